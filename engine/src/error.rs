//! The ways in which opening a grammar, or one item's work, can fail.

use std::path::PathBuf;

/// Why an image could not be opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    /// The file could not be read.
    #[error("cannot read {}: {source}", path.display())]
    #[non_exhaustive]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// The bytes are not a whole, sound image.
    #[error("the image cannot be used, because {reason}")]
    #[non_exhaustive]
    Damaged {
        /// What is wrong, as a clause.
        reason: String,
    },
    /// The image has another format version. The compiler can rebuild an earlier one.
    #[error("the image has format version {found}, and this release reads version {expected}")]
    #[non_exhaustive]
    Version {
        /// The image's version.
        found: u32,
        /// The version that this engine reads.
        expected: u32,
    },
}

/// Why one sentence or f-structure got no result. Having no analysis is a result, not an error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The time allowed for the item ran out.
    #[error("the time limit ran out")]
    Timeout,
    /// The flag that was given to `set_interrupt` was set.
    #[error("the work was interrupted")]
    Interrupted,
    /// The item passed the limit that the text names.
    #[error("{0}")]
    Limit(&'static str),
    /// The grammar has no category of this name.
    #[error("the grammar has no category {0}")]
    UnknownCategory(String),
    /// A word's entry had an error when it was compiled. The text says where.
    #[error("{0}")]
    FaultyEntry(String),
    /// An optimality order is not well formed, for the reason given.
    #[error("bad optimality order: {0}")]
    BadOrder(String),
    /// The generator cannot be allowed to add this, for the reason given.
    #[error("{0}")]
    BadAddition(&'static str),
    /// The sentence has no discriminant with this id.
    #[error("the sentence has no discriminant {0}")]
    UnknownDiscriminant(usize),
    /// A counted analysis could not be rebuilt. This is a fault in the engine.
    #[error("an analysis could not be rebuilt from its derivation; this is a fault in Ambigram")]
    Replay,
}
