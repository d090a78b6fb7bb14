//! The morphs of one lexicon, as they lie in the image.

use super::results::Morph;
use crate::image::storage::Lexical;
use crate::image::tables::{self, Run, Tables};
use crate::image::two_level::Lexicon;

#[derive(Clone, Copy)]
pub struct Morphs<'g> {
    pub lexicon: &'g Lexicon,
    pub records: Lexical<'g, tables::Morph>,
    pub words: &'g [u32],
    text: Lexical<'g, u8>,
}

impl<'g> Morphs<'g> {
    pub fn new(tables: &Tables<'g>, lexicon: &'g Lexicon) -> Morphs<'g> {
        Morphs { lexicon, records: tables.morphs, words: tables.words, text: tables.morph_text }
    }

    pub fn record(&self, morph: u32) -> &'g tables::Morph {
        self.records.at(morph)
    }

    pub fn text(&self, text: Run) -> &'g str {
        std::str::from_utf8(self.text.read(text)).unwrap_or("\u{fffd}")
    }

    /// Adds one field of each of `morphs` to `text`.
    pub fn spell(&self, morphs: &[u32], field: impl Fn(&tables::Morph) -> Run, text: &mut String) {
        morphs.iter().for_each(|&morph| text.push_str(self.text(field(self.record(morph)))));
    }

    pub fn shown(&self, morph: u32) -> Morph<'g> {
        let record = self.record(morph);
        let sublexicon = &self.lexicon.sublexicons[record.sublexicon as usize].name;
        Morph { item: self.text(record.item), gloss: self.text(record.gloss), sublexicon }
    }

    /// Those that have this gloss, sorted by sublexicon.
    pub fn glossed(&self, gloss: &str) -> &'g [u32] {
        let all = &self.words[self.lexicon.by_gloss.start as usize..self.lexicon.by_gloss.end as usize];
        let own = |&morph: &u32| self.text.read(self.record(morph).gloss);
        let rest = &all[all.partition_point(|morph| own(morph) < gloss.as_bytes())..];
        &rest[..rest.partition_point(|morph| own(morph) == gloss.as_bytes())]
    }
}
