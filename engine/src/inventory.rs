//! What a grammar holds: its categories, its headwords, and the sizes of its tables.

use fst::{IntoStreamer, Streamer};

use crate::grammar::Grammar;
use crate::image::index::Index;
use crate::image::tables::NONE;

/// How much a grammar has of each thing, after templates, macros and lexical rules are expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inventory {
    /// The categories that have a rule.
    pub rules: usize,
    /// The states of the rules' automata.
    pub states: usize,
    /// Their arcs.
    pub arcs: usize,
    /// The words, stems and tags that the lexicon lists.
    pub headwords: usize,
    /// The subentries of those, and of the defaults.
    pub entries: usize,
    /// The finite-state networks of the morphology.
    pub transducers: usize,
}

impl Grammar {
    /// The names of the categories that its rules and entries mention.
    pub fn categories(&self) -> impl Iterator<Item = &str> {
        let tables = self.tables();
        tables.categories.iter().map(move |category| tables.spelling(category.name))
    }

    /// The first `most` of the headwords that begin with `prefix`, in the order of their bytes.
    pub fn headwords(&self, prefix: &str, most: usize) -> Vec<String> {
        let headwords = Index::of(self.tables().headword_index).whole();
        let (mut stream, mut found) = (headwords.range().ge(prefix).into_stream(), Vec::new());
        while let Some((word, _)) =
            stream.next().filter(|(word, _)| word.starts_with(prefix.as_bytes()) && found.len() < most)
        {
            found.push(String::from_utf8_lossy(word).into_owned());
        }
        found
    }

    /// Counts its parts.
    pub fn inventory(&self) -> Inventory {
        let tables = self.tables();
        Inventory {
            rules: tables.categories.iter().filter(|category| category.start != NONE).count(),
            states: tables.states.len(),
            arcs: tables.arcs.len(),
            headwords: Index::of(tables.headword_index).size(),
            entries: tables.entries.size(),
            transducers: tables.transducers.len(),
        }
    }
}
