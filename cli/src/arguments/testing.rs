//! The arguments of `test` and `diff`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::run::Run;

#[derive(Clone, Copy, ValueEnum)]
pub enum Layout {
    /// Judge by punctuation, indentation and the rest of the file
    Auto,
    /// Each line is an item
    Lines,
    /// An item goes on until a blank line, a comment or a count
    Paragraphs,
}

/// What the commands that read test files take.
#[derive(Args)]
pub struct Suite {
    /// Files in XLE's test format
    #[arg(required = true, value_name = "TESTFILE")]
    pub files: Vec<PathBuf>,
    /// How to read lines that have no blank line between them
    #[arg(long, value_enum, default_value = "auto")]
    pub layout: Layout,
    /// Save and compare the f-structures of sentences with at most this many optimal analyses
    #[arg(long, value_name = "N", default_value = "100")]
    pub analyses: NonZeroUsize,
}

#[derive(Args)]
#[command(mut_args(|arg| match arg.get_id().as_str() {
    "files" => arg.required(false).help("Files in XLE's test format, or PC-KIMMO's .gen, .rec, .pai and .syn files [default for those: DATA]"),
    _ => arg,
}))]
pub struct Test {
    #[command(flatten)]
    pub run: Run,
    #[command(flatten)]
    pub suite: Suite,
    /// Save the counts and the f-structures, for a later run to be compared with
    #[arg(long, value_name = "BASELINE")]
    pub save: Option<PathBuf>,
    /// Fail a sentence whose counts or f-structures differ from those that --save wrote
    #[arg(long, value_name = "BASELINE")]
    pub against: Option<PathBuf>,
    /// Fail a sentence that parses but is not generated again from its f-structures
    #[arg(long)]
    pub regenerate: bool,
    /// List the rules, disjuncts and entries that no sentence used
    #[arg(long)]
    pub coverage: bool,
    /// Write a report in JUnit's XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Write TESTFILE.new, a copy with this run's results
    #[arg(long)]
    pub new: bool,
    /// Write TESTFILE.stats, with counts and times
    #[arg(long)]
    pub stats: bool,
    /// Write TESTFILE.errors, with the items that failed
    #[arg(long)]
    pub errors: bool,
    /// Run comparison files without the word grammar
    #[arg(long)]
    pub no_grammar: bool,
}

#[derive(Args)]
#[command(mut_args(|arg| match arg.get_id().as_str() {
    "grammar" => arg.value_name("OLD").help("The grammar before the change: an image, or a root file"),
    _ => arg,
}))]
pub struct Diff {
    #[command(flatten)]
    pub run: Run,
    /// The grammar after the change
    pub new: PathBuf,
    #[command(flatten)]
    pub suite: Suite,
}
