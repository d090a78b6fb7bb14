//! The arguments of `explain`.

use std::num::NonZeroUsize;

use clap::Args;

use super::{Run, Sentences};

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub run: Run,
    #[command(flatten)]
    pub sentences: Sentences,
    /// Show at most this many near misses of a sentence that has no f-structure
    #[arg(long, value_name = "N", default_value = "3")]
    pub misses: NonZeroUsize,
    /// Do not look for the changes that would make a sentence parse, which is quicker
    #[arg(long)]
    pub no_repairs: bool,
    /// Compare at most this many analyses of an ambiguous sentence, best first
    #[arg(long, value_name = "N", default_value_t = 8)]
    pub analyses: usize,
    /// Keep only the analyses that have these discriminants, by number
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub require: Vec<usize>,
    /// Keep only the analyses that lack these discriminants
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub forbid: Vec<usize>,
    /// In text, list every discriminant, and draw the tree and f-structure of each miss and analysis
    #[arg(long)]
    pub full: bool,
}
