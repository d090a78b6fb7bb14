//! Hash-consing of word sequences, so that equal ones get one number and one copy.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::image::tables::Run;

/// The number of the empty sequence.
pub const NOTHING: u32 = 0;

pub struct Interner<T = u32> {
    words: Vec<T>,
    runs: Vec<Run>,
    table: HashTable<(u64, u32)>,
}

impl<T: Copy + Eq + std::hash::Hash> Default for Interner<T> {
    fn default() -> Interner<T> {
        Interner { words: Vec::new(), runs: vec![Run::default()], table: HashTable::new() }
    }
}

impl<T: Copy + Eq + std::hash::Hash> Interner<T> {
    pub fn intern(&mut self, words: &[T]) -> u32 {
        if words.is_empty() {
            return NOTHING;
        }
        let hash = FxBuildHasher.hash_one(words);
        if let Some(&(_, id)) = self.table.find(hash, |&(other, id)| other == hash && self.get(id) == words) {
            return id;
        }
        let id = self.runs.len() as u32;
        self.runs.push(Run::append(&mut self.words, words.iter().copied()));
        self.table.insert_unique(hash, (hash, id), |&(hash, _)| hash);
        id
    }

    /// Forgets every sequence, and keeps the memory.
    pub fn clear(&mut self) {
        self.words.clear();
        self.runs.truncate(1);
        self.table.clear();
    }

    pub fn get(&self, id: u32) -> &[T] {
        self.runs[id as usize].of(&self.words)
    }

    /// How many sequences it holds.
    pub fn count(&self) -> usize {
        self.runs.len()
    }

    /// How many words it holds.
    pub fn size(&self) -> usize {
        self.words.len()
    }
}
