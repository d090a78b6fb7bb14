//! The `ambigram` command. This library serves its binary and the fuzz targets, and is no interface for
//! other programs: those use `ambigram-engine` and `ambigram-compiler`.

mod arguments;
mod batch;
mod commands;
mod comparison_file;
mod counts;
mod damage;
mod decoding;
mod destination;
mod explanation;
mod failure;
mod format;
mod input;
mod load;
mod parsed;
mod profile;
#[doc(hidden)]
pub mod readers;
mod regression;
mod shell;
mod test_file;
mod workbench;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use failure::Failure;

#[doc(hidden)]
pub fn run() -> ExitCode {
    let outcome = match Arguments::parse_from(arguments::with_long_flags(std::env::args_os().collect())).command {
        Command::Compile(arguments) => commands::compile::compile(&arguments),
        Command::Check(arguments) => commands::compile::check(&arguments),
        Command::Parse(arguments) => commands::parse::run(&arguments),
        Command::Explain(arguments) => commands::explain::run(&arguments),
        Command::Generate(arguments) => commands::generate::generate(&arguments),
        Command::Regenerate(arguments) => commands::generate::regenerate(&arguments),
        Command::Convert(arguments) => commands::convert::run(&arguments),
        Command::Morph(direction) => commands::morph::run(&direction),
        Command::Tokens(arguments) => commands::tokens::run(&arguments),
        Command::Test(arguments) => commands::test::run(&arguments),
        Command::Diff(arguments) => commands::diff::run(&arguments),
        Command::Serve(arguments) => workbench::server::run(&arguments),
        Command::Shell(arguments) => match shell::startup::run(&arguments) {
            Ok(status) => return status,
            Err(failure) => Err(failure),
        },
        Command::New(arguments) => commands::new::run(&arguments),
        Command::Info(arguments) => commands::info::run(&arguments),
        Command::Completions(arguments) => commands::completions::run(&arguments),
    };
    match outcome {
        Ok(true) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(failure) => {
            failure::tell(failure);
            ExitCode::from(2)
        }
    }
}
