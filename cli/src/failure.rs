//! Why a command could not run.

use std::io::{self, Write};
use std::path::Path;

use ambigram_compiler::Diagnostics;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("error: {0}")]
    Message(String),
    #[error("{}", summarise(.0))]
    Grammar(#[from] Diagnostics),
    /// Whoever read the output has stopped, which is no fault.
    #[error("the output was closed")]
    ClosedPipe,
}

/// Whether every item succeeded, or why the command could not run.
pub type Outcome = Result<bool, Failure>;

fn summarise(diagnostics: &Diagnostics) -> String {
    match diagnostics.iter().filter(|diagnostic| diagnostic.severity == ambigram_compiler::Severity::Error).count() {
        1 => diagnostics.to_string(),
        errors => format!("{diagnostics}\n\nerror: the grammar has {errors} errors"),
    }
}

impl Failure {
    pub fn cannot(verb: &str, path: &Path, error: io::Error) -> Failure {
        Failure::Message(format!("cannot {verb} {}: {error}", path.display()))
    }
}

/// A failure to write the results.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::Message(format!("cannot write the output: {error}")),
        }
    }
}

/// Writes a line to standard error, where a failure has nowhere to be reported.
pub fn tell(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
