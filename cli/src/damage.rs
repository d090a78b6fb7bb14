//! Finds damage in the parts of an image that are too large to check on opening.
//!
//! The engine panics before it uses a damaged block, which becomes an error here. What the run never
//! reads is checked beside it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use ambigram_engine::{Grammar, OpenError};

use crate::failure::{Failure, tell};

/// So that the first results do not wait for a core.
const DELAY: Duration = Duration::from_millis(50);

pub fn refusal(path: &Path, error: &OpenError) -> Failure {
    Failure::Message(format!("{}: {error}; compile it again from its sources", path.display()))
}

fn end_if_damaged(grammar: &Grammar, path: &Path) {
    if let Err(error) = grammar.verify() {
        tell(refusal(path, &error));
        std::process::exit(2);
    }
}

/// Ends the process with a message if the image at `path` turns out to be damaged.
pub fn watch(grammar: &Grammar, path: &Path) {
    if grammar.is_verified() {
        return;
    }
    let watched = || -> (Grammar, PathBuf) { (grammar.clone(), path.to_owned()) };
    let ((grammar, path), (own, own_path), earlier) = (watched(), watched(), std::panic::take_hook());
    std::panic::set_hook(Box::new(move |panic| {
        end_if_damaged(&grammar, &path);
        earlier(panic);
    }));
    std::thread::spawn(move || {
        std::thread::sleep(DELAY);
        end_if_damaged(&own, &own_path);
    });
}
