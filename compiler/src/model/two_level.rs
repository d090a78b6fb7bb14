//! A two-level lexicon: morphs in sublexicons, each with the sublexicons that may follow it.

use ambigram_engine::image::two_level::Letter;

use super::Name;

pub struct Morph {
    /// As it is written, NULLs included.
    pub item: Name,
    /// The item without its NULLs.
    pub letters: Vec<Letter>,
    pub gloss: Name,
    pub sublexicon: u32,
    /// The alternation that follows, or `None` at the end of a word.
    pub next: Option<u32>,
    pub has_features: bool,
    /// Its headword in the word grammar, whose entries have its item as their stem and its gloss as their predicate.
    pub headword: Option<Name>,
}

#[derive(Default)]
pub struct MorphLexicon {
    pub sublexicons: Vec<Name>,
    /// The sublexicons of each. Every word begins in the first.
    pub alternations: Vec<Vec<u32>>,
    pub morphs: Vec<Morph>,
}
