//! What a batch needs to know about its items before it has them.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::items::{has_text, items};
use super::lines::Items;
use crate::arguments::Sentences;
use crate::decoding::Decoding;
use crate::failure::Failure;

/// Opens the files once more, and counts their items.
type Census = Box<dyn FnOnce(&[PathBuf]) -> Option<u64> + Send>;

pub struct Origin {
    /// What one item is called.
    pub noun: &'static str,
    /// With `-` for standard input. There are none for items on the command line.
    pub files: Vec<PathBuf>,
    census: Option<Census>,
}

impl Origin {
    /// `files`, or else standard input.
    pub fn of_files(
        noun: &'static str,
        files: Vec<PathBuf>,
        census: impl FnOnce(&[PathBuf]) -> Option<u64> + Send + 'static,
    ) -> Origin {
        let files = if files.is_empty() { vec!["-".into()] } else { files };
        Origin { noun, files, census: Some(Box::new(census)) }
    }

    /// That of [`items`].
    pub fn of_lines(
        noun: &'static str,
        given: &[String],
        path: Option<&Path>,
        decoding: Decoding,
        is_item: impl Fn(&str) -> bool + Send + 'static,
    ) -> Origin {
        if !given.is_empty() {
            return Origin { noun, files: Vec::new(), census: None };
        }
        let files = path.into_iter().map(Path::to_owned).collect();
        Origin::of_files(noun, files, move |files| count(items(&[], Some(&files[0]), decoding.quietly(), is_item)))
    }

    /// That of [`sentences`](super::sentences). Running text would have to be broken twice to be counted.
    pub fn of_sentences(sentences: &Sentences, decoding: Decoding) -> Origin {
        let origin = Origin::of_lines("sentence", &sentences.sentences, sentences.input.as_deref(), decoding, has_text);
        Origin { census: origin.census.filter(|_| !sentences.running_text), ..origin }
    }

    /// Whether someone is typing the items.
    pub fn is_typed(&self) -> bool {
        self.files.iter().any(|file| file == "-") && io::stdin().is_terminal()
    }

    /// How many items there are, if they can be read twice.
    pub fn count(self) -> Option<u64> {
        self.census.filter(|_| self.files.iter().all(|file| is_rereadable(file)))?(&self.files)
    }
}

/// How many items there are, if all can be read.
pub fn count<T>(items: Result<Items<'_, T>, Failure>) -> Option<u64> {
    items.ok()?.try_fold(0, |count, item| item.ok().map(|_| count + 1))
}

/// A name such as `/dev/stdin` may lead to a regular file, and yet share its position with the first reading.
fn is_rereadable(file: &Path) -> bool {
    file != "-" && file.is_file() && !file.starts_with("/dev/fd") && file != "/dev/stdin"
}
