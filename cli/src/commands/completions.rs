//! `completions`: a script that lets the user's shell complete this program's arguments.

use std::io::Write;

use clap::CommandFactory;

use crate::arguments::{Arguments, Completions};
use crate::failure::Outcome;

pub fn run(Completions { shell }: &Completions) -> Outcome {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(*shell, &mut Arguments::command(), "ambigram", &mut script);
    std::io::stdout().write_all(&script)?;
    Ok(true)
}
