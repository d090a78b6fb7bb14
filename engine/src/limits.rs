//! The limits on each item that a grammar sets for itself.

use bincode::{Decode, Encode};

#[derive(Clone, Copy, Debug, Default, Encode, Decode)]
pub struct Limits {
    /// In bytes.
    pub memory: Option<u64>,
    /// Skimming starts at this many bytes, or at this many events of the solver.
    pub skim_bytes: Option<u64>,
    pub skim_events: Option<u64>,
    pub skim_effort: Option<u64>,
}

impl Limits {
    pub fn memory_limit(self) -> Option<usize> {
        self.memory?.try_into().ok()
    }
}
