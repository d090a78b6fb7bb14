//! The arguments of `shell`, which XLE's users write with single dashes.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;

use super::run::Reading;

#[derive(Args)]
pub struct Shell {
    /// An image or a grammar's root file to give to create-parser
    pub grammar: Option<PathBuf>,
    /// Run this script, after the start-up files; repeatable
    #[arg(short, long = "file", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Run these commands, after any script; repeatable
    #[arg(short = 'e', long = "execute", value_name = "COMMANDS")]
    pub scripts: Vec<String>,
    /// Draw no analysis after `parse` at the prompt. It can be written -noTk, as in XLE
    #[arg(long = "noTk")]
    pub no_tk: bool,
    /// Read neither ~/.xlerc nor ./xlerc
    #[arg(long)]
    pub no_xlerc: bool,
    /// How many items of a test file to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub reading: Reading,
}

/// The program's arguments, with a second dash before the shell's `-noTk`.
pub fn with_long_flags(mut words: Vec<OsString>) -> Vec<OsString> {
    if words.get(1).is_some_and(|command| command == "shell") {
        words.iter_mut().filter(|word| word.eq_ignore_ascii_case("-noTk")).for_each(|word| *word = "--noTk".into());
    }
    words
}
