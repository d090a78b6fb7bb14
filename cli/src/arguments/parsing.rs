//! The arguments of `parse`, `tokens` and `convert`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::batch::Delivery;
use super::run::{Reading, Run, Sentences};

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
    /// The c-structure
    Tree,
    /// The attribute-value matrix
    Fstructure,
    /// The graph of predicates and their thematic roles or functions; not in latex
    Arguments,
}

/// How analyses are written, beyond their format.
#[derive(Args)]
pub struct Writing {
    /// Write only this part of each analysis, in text, jsonl, svg or latex
    #[arg(long, value_enum, value_name = "PART")]
    pub only: Option<Part>,
    /// Draw the stems and tags under each word, in text, svg or latex
    #[arg(long)]
    pub morphemes: bool,
    /// Write each item to a file of its own in this folder: S1.pl, S2.pl and so on
    #[arg(long, value_name = "DIR")]
    pub output_dir: Option<PathBuf>,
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
    #[command(flatten)]
    pub delivery: Delivery,
    /// Say which rules and entries cost the most time
    #[arg(long)]
    pub profile: bool,
}

#[derive(Args)]
pub struct Tokens {
    #[command(flatten)]
    pub run: Run,
    #[command(flatten)]
    pub sentences: Sentences,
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
