//! Standard output for commands whose exit status is their verdict.

use std::io::Write;

use crate::failure::{Failure, tell};

pub struct Console {
    pub is_json: bool,
}

impl Console {
    /// A reader that stops early must not turn a failure into a success, so the run goes on.
    pub fn print(&self, text: &str) -> Result<(), Failure> {
        match std::io::stdout().write_all(text.as_bytes()).map_err(Failure::from) {
            Err(Failure::ClosedPipe) => Ok(()),
            result => result,
        }
    }

    /// Writes what is about the whole run. JSON Lines has only items, so there it goes to standard error.
    pub fn summarise(&self, text: String) -> Result<(), Failure> {
        if self.is_json {
            tell(text);
            return Ok(());
        }
        self.print(&(text + "\n"))
    }
}
