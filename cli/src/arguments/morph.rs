//! The options of `morph`, and those that name the files of a PC-KIMMO description.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};

use super::batch::Delivery;
use super::run::{Format, Run};

#[derive(Subcommand)]
pub enum Direction {
    /// From words to their stems and tags, or to their lexical forms and glosses
    #[command(
        after_help = "Examples:\n  ambigram morph analyze english.amb mice\n  ambigram morph analyze english.tak unhappier --tree --features\n  ambigram morph analyze english.tak --input words.txt --format kimmo > words.rec"
    )]
    Analyze(Analyze),
    /// From stems and tags to words, or from lexical forms by two-level rules
    #[command(
        after_help = "Examples:\n  ambigram morph generate english.amb mouse+Noun+Pl\n  ambigram morph generate english.tak fox+s --trace"
    )]
    Generate(Forms),
    /// From the glosses of a PC-KIMMO lexicon to words
    #[command(after_help = "Example:\n  ambigram morph synthesize english.tak \"fox +PL\"")]
    Synthesize(Forms),
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MorphFormat {
    /// For reading
    Text,
    /// One JSON object for each item
    Jsonl,
    /// PC-KIMMO's layout, which is also that of its comparison files
    Kimmo,
}

/// PC-KIMMO's layout has the same frame as text: the input, its results, and a blank line.
impl From<MorphFormat> for Format {
    fn from(format: MorphFormat) -> Format {
        if format == MorphFormat::Jsonl { Format::Jsonl } else { Format::Text }
    }
}

#[derive(Args)]
pub struct Forms {
    #[command(flatten)]
    pub run: Run<MorphFormat>,
    /// The forms [default: the lines of standard input]
    #[arg(value_name = "FORM")]
    pub forms: Vec<String>,
    /// Read the forms from a file, one a line
    #[arg(long, value_name = "FILE", conflicts_with = "forms")]
    pub input: Option<PathBuf>,
    /// Leave out the word grammar
    #[arg(long, help_heading = "PC-KIMMO descriptions")]
    pub no_grammar: bool,
    /// Show which rule blocked each path, in which state and at which pair
    #[arg(long, help_heading = "PC-KIMMO descriptions")]
    pub trace: bool,
    #[command(flatten)]
    pub delivery: Delivery,
}

#[derive(Args)]
pub struct Analyze {
    #[command(flatten)]
    pub forms: Forms,
    #[command(flatten)]
    pub details: Details,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TreeStyle {
    /// A picture
    Full,
    /// Brackets
    Flat,
    /// One node on each line
    Indented,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FeatureNodes {
    /// The whole word
    Top,
    /// Every node of the tree
    All,
}

/// What is shown of each result, beyond its form and its gloss.
#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "PC-KIMMO descriptions")]
pub struct Details {
    /// Show the word grammar's trees
    #[arg(long, value_enum, value_name = "STYLE", num_args = 0..=1, require_equals = true, default_missing_value = "full")]
    pub tree: Option<TreeStyle>,
    /// Show the word grammar's features
    #[arg(long, value_enum, value_name = "NODES", num_args = 0..=1, require_equals = true, default_missing_value = "top")]
    pub features: Option<FeatureNodes>,
    /// Run the features on, instead of giving each a line
    #[arg(long, requires = "features")]
    pub flat_features: bool,
    /// Show at most this many parses of each result
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    pub parses: u32,
    /// Show each morph's item, gloss and sublexicon in a column
    #[arg(long)]
    pub alignment: bool,
}

impl Details {
    pub fn shows_parses(&self) -> bool {
        self.tree.is_some() || self.features.is_some()
    }

    pub fn are_wanted(&self) -> bool {
        self.shows_parses() || self.alignment
    }
}

#[derive(Args)]
#[command(next_help_heading = "A PC-KIMMO description without a take file")]
pub struct DescriptionFiles {
    /// The two-level rules
    #[arg(long, value_name = "FILE", conflicts_with = "sources")]
    pub rules: Option<PathBuf>,
    /// The main lexicon file
    #[arg(long, value_name = "FILE", requires = "rules", conflicts_with = "sources")]
    pub lexicon: Option<PathBuf>,
    /// The main lexicon file for synthesis, if that is another
    #[arg(long, value_name = "FILE", requires = "rules", conflicts_with = "sources")]
    pub synthesis_lexicon: Option<PathBuf>,
    /// The word grammar
    #[arg(long, value_name = "FILE", requires = "rules", conflicts_with = "sources")]
    pub grammar: Option<PathBuf>,
}
