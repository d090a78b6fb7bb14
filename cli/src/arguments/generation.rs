//! The arguments of `generate` and `regenerate`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;

use super::batch::Delivery;
use super::run::{Run, Sentences};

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
    #[command(flatten)]
    pub delivery: Delivery,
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
    #[command(flatten)]
    pub delivery: Delivery,
}

fn number_or_all(text: &str) -> Result<usize, &'static str> {
    if text == "all" { Ok(usize::MAX) } else { text.parse().map_err(|_| "expected a whole number, or `all`") }
}
