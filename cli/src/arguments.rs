//! The command line.

mod morph;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

pub use morph::{DescriptionFiles, Details, Direction, FeatureNodes, Forms, MorphFormat, TreeStyle};

/// Parses and generates with Lexical-Functional Grammars written for XLE.
#[derive(Parser)]
#[command(
    name = "ambigram",
    version,
    after_help = "Start with:\n  ambigram new mine\n  ambigram parse mine/english.lfg \"the owl hunts\""
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a grammar into an image, which opens at once
    #[command(
        after_help = "Examples:\n  ambigram compile english.lfg -o english.amb\n  ambigram compile --rules english.rul --lexicon english.lex -o english.amb"
    )]
    Compile(Compile),
    /// Look for slips: undefined, unused and misspelt names, and entries that can never be complete
    #[command(after_help = "Example:\n  ambigram check english.lfg")]
    Check(Check),
    /// Count, rank and show the analyses of sentences
    #[command(
        after_help = "Examples:\n  ambigram parse english.amb \"the owl hunts\" \"NP: a small mouse\"\n  ambigram parse english.amb --input sentences.txt --format jsonl\n  ambigram parse english.amb \"the owl hunts\" --format svg > owl.svg"
    )]
    Parse(Parse),
    /// Generate the strings of f-structures
    #[command(
        after_help = "Examples:\n  ambigram parse english.amb \"the owl hunts\" --format prolog | ambigram generate english.amb\n  ambigram generate english.amb meaning.pl --remove TENSE --add TENSE --strings all"
    )]
    Generate(Generate),
    /// Parse sentences, then generate from every optimal analysis
    #[command(after_help = "Example:\n  ambigram regenerate english.amb \"the small grey owl hunts\"")]
    Regenerate(Regenerate),
    /// Rewrite f-structures from XLE's Prolog, JSON or the compact form in any format
    #[command(
        after_help = "Examples:\n  ambigram convert S1.pl --format jsonl\n  echo \"[PRED 'sleep<SUBJ>' SUBJ [PRED 'owl']]\" | ambigram convert --format latex"
    )]
    Convert(Convert),
    /// Run the grammar's analysers, a single transducer or a PC-KIMMO description on words
    #[command(subcommand)]
    Morph(Direction),
    /// Show the lattice of tokens, stems and tags that a sentence gives the chart
    #[command(after_help = "Example:\n  ambigram tokens english.amb \"The mice slept.\"")]
    Tokens(Tokens),
    /// Parse the sentences of XLE test files, and compare the counts; or run PC-KIMMO comparison files
    #[command(
        after_help = "Examples:\n  ambigram test english.lfg sentences.lfg --regenerate --coverage\n  ambigram test english.lfg sentences.lfg --save baseline.jsonl\n  ambigram test english.lfg sentences.lfg --against baseline.jsonl --junit report.xml"
    )]
    Test(Test),
    /// Show the sentences that two grammars analyse differently, and the facts that changed
    #[command(after_help = "Example:\n  ambigram diff before.amb english.lfg sentences.lfg")]
    Diff(Diff),
    /// Write out an English grammar to start from
    #[command(after_help = "Example:\n  ambigram new mine")]
    New(New),
}

#[derive(Args)]
pub struct Tokens {
    #[command(flatten)]
    pub run: Run,
    #[command(flatten)]
    pub sentences: Sentences,
}

#[derive(Args, Clone)]
pub struct Reading {
    /// The encoding of source files that are not Unicode, such as iso-8859-9
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
}

#[derive(Args)]
pub struct Compile {
    /// The grammar's root file, a PC-KIMMO take file, or an image to bring up to date
    #[arg(required_unless_present = "rules", value_name = "SOURCE")]
    pub sources: Vec<PathBuf>,
    /// Where to write the image
    #[arg(short, long, value_name = "IMAGE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub description: DescriptionFiles,
}

#[derive(Args)]
pub struct Check {
    /// The grammar's root file, or an image
    pub grammar: PathBuf,
    /// Exit with 1 if there is any warning
    #[arg(long)]
    pub strict: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For reading
    Text,
    /// One JSON object for each item
    Jsonl,
}

/// The formats of trees and f-structures.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum AnalysisFormat {
    /// For reading
    Text,
    /// One JSON object for each item, with a list of analyses
    Jsonl,
    /// One JSON object for each item, with all its optimal analyses packed
    JsonlPacked,
    /// XLE's Prolog format, with all the optimal analyses packed
    Prolog,
    /// XLE's Prolog format, with one term for each analysis
    PrologUnpacked,
    /// F-structures as one would type them: [PRED 'owl' NUM sg]
    Compact,
    /// Trees and matrices as one picture
    Svg,
    /// Trees and matrices as a LaTeX document
    Latex,
    /// Trees in brackets, one a line
    Brackets,
    /// Dependency triples
    Triples,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Part {
    Tree,
    Fstructure,
}

/// How analyses are written, beyond their format.
#[derive(Args)]
pub struct Writing {
    /// Draw only this part of each analysis, in text, svg or latex
    #[arg(long, value_enum, value_name = "PART")]
    pub only: Option<Part>,
    /// Draw the stems and tags under each word, in text, svg or latex
    #[arg(long)]
    pub morphemes: bool,
    /// Write each item to a file of its own in this folder: S1.pl, S2.pl and so on
    #[arg(long, value_name = "DIR")]
    pub output_dir: Option<PathBuf>,
}

/// What every command that runs a grammar takes.
#[derive(Args, Clone)]
pub struct Run<F: ValueEnum + Send + Sync + 'static = Format> {
    /// An image, or a grammar's root file
    pub grammar: PathBuf,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: F,
    /// How many items to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// The time allowed for each item
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Rank analyses by this instead of the OPTIMALITYORDER, such as "Rare NOGOOD +Short"
    #[arg(long, value_name = "ORDER", allow_hyphen_values = true)]
    pub optimality_order: Option<String>,
    /// Rank generated strings by this instead of the GENOPTIMALITYORDER
    #[arg(long, value_name = "ORDER", allow_hyphen_values = true)]
    pub gen_optimality_order: Option<String>,
    /// Give MARK the rank of another mark or of a keyword such as NOGOOD or NEUTRAL; repeatable
    #[arg(long, value_name = "MARK=RANK", value_parser = ranking)]
    pub rank: Vec<(String, String)>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Sentences {
    /// Sentences, each perhaps after a category and a colon [default: the lines of standard input]
    #[arg(value_name = "SENTENCE")]
    pub sentences: Vec<String>,
    /// Read the sentences from a file, one a line
    #[arg(long, value_name = "FILE", conflicts_with = "sentences")]
    pub input: Option<PathBuf>,
    /// Take the input as running text, and break it into sentences with the grammar's BREAKTEXT
    #[arg(long)]
    pub running_text: bool,
}

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    pub run: Run<AnalysisFormat>,
    #[command(flatten)]
    pub sentences: Sentences,
    /// Show at most this many analyses of each sentence, best first. A packed format has all the optimal ones
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub analyses: usize,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
pub struct Convert {
    /// Files of f-structures, whose format is told from their content [default: standard input]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// How to write them
    #[arg(long, visible_alias = "to", value_enum, default_value = "text")]
    pub format: AnalysisFormat,
    /// Write at most this many analyses of each item, unless the format is packed [default: all]
    #[arg(long, value_name = "N")]
    pub analyses: Option<usize>,
    #[command(flatten)]
    pub writing: Writing,
    /// How many items to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Listing {
    /// List at most this many strings for each item, shortest first, or `all`
    #[arg(long, value_name = "N", default_value = "20", value_parser = number_or_all)]
    pub strings: usize,
    /// List only the shortest string
    #[arg(long, conflicts_with = "strings")]
    pub shortest: bool,
    /// Give only the packed form, such as `the {owl|bat} hunts`
    #[arg(long, conflicts_with_all = ["strings", "shortest"])]
    pub packed: bool,
}

/// How far an input may differ from the f-structures of its strings, as in XLE's `set-gen-adds`.
#[derive(Args)]
pub struct Additions {
    /// Let the grammar supply these: attributes, ATTRIBUTE=value, INTERNALATTRIBUTES or EXTERNALATTRIBUTES
    #[arg(long, value_name = "LIST")]
    pub add: Vec<String>,
    /// Let the grammar supply only these, and those of --add
    #[arg(long, value_name = "LIST")]
    pub addonly: Vec<String>,
    /// Let the grammar supply every feature but these
    #[arg(long, value_name = "LIST", conflicts_with = "addonly")]
    pub dontadd: Vec<String>,
    /// Take these out of the input first
    #[arg(long, value_name = "LIST")]
    pub remove: Vec<String>,
}

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub run: Run,
    /// Files of f-structures in XLE's Prolog, JSON or the compact form [default: standard input]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// One more such file
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Generate phrases of this category [default: the one that the input names, or the root category]
    #[arg(long, value_name = "CATEGORY")]
    pub category: Option<String>,
    /// Generate from at most this many analyses of each item [default: all the optimal ones]
    #[arg(long, value_name = "N")]
    pub analyses: Option<NonZeroUsize>,
    #[command(flatten)]
    pub additions: Additions,
    #[command(flatten)]
    pub listing: Listing,
}

#[derive(Args)]
pub struct Regenerate {
    #[command(flatten)]
    pub run: Run,
    #[command(flatten)]
    pub sentences: Sentences,
    #[command(flatten)]
    pub additions: Additions,
    #[command(flatten)]
    pub listing: Listing,
}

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

#[derive(Args)]
pub struct New {
    /// The folder to write into
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

fn number_or_all(text: &str) -> Result<usize, &'static str> {
    if text == "all" { Ok(usize::MAX) } else { text.parse().map_err(|_| "expected a whole number, or `all`") }
}

fn ranking(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(mark, rank)| (mark.into(), rank.into()))
        .ok_or("expected MARK=RANK, such as Archaic=NOGOOD")
}
