//! The arguments that the commands which run a grammar share.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use ambigram_compiler::text::Charset;
use clap::{Args, ValueEnum};

use super::batch::Limits;

#[derive(Args, Clone)]
pub struct Reading {
    /// The encoding of files that are not Unicode, such as iso-8859-9
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<String>,
}

fn encoding(name: &str) -> Result<String, String> {
    Charset::chosen(name).map(|_| name.to_owned())
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For reading
    Text,
    /// One JSON object for each item
    Jsonl,
}

/// What every command that runs a grammar takes.
#[derive(Args, Clone)]
pub struct Run<F: ValueEnum + Send + Sync + 'static = Format> {
    /// An image, or a grammar's root file: XLFG if it ends in .xlfg
    pub grammar: PathBuf,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: F,
    /// How many items to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// The time allowed for each item
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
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
    #[command(flatten)]
    pub limits: Limits,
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

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

fn ranking(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(mark, rank)| (mark.into(), rank.into()))
        .ok_or("expected MARK=RANK, such as Archaic=NOGOOD")
}
