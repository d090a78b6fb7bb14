//! The arguments of `serve`.

use std::path::PathBuf;

use clap::Args;

use super::run::Run;
use super::testing::Layout;

#[derive(Args)]
#[command(mut_args(|arg| match arg.get_id().as_str() {
    "format" => arg.help("How to write the page's address"),
    "jobs" => arg.help("How many test sentences to parse at once [default: one for each core]"),
    "timeout" => arg.help("The time allowed for each request [default: 30, or the grammar's own if that is less]"),
    _ => arg,
}))]
pub struct Serve {
    #[command(flatten)]
    pub run: Run,
    /// Files in XLE's test format, for the page to offer
    #[arg(value_name = "TESTFILE")]
    pub files: Vec<PathBuf>,
    /// How to read lines of a test file that have no blank line between them
    #[arg(long, value_enum, default_value = "auto")]
    pub layout: Layout,
    /// The port on 127.0.0.1, or 0 for any that is free [default: 8642 if that is free]
    #[arg(long)]
    pub port: Option<u16>,
}
