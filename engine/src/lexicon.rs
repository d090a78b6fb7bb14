//! Look-up in the lexicon: by headword for parsing, by predicate for generation.

use std::collections::BTreeSet;

use roaring::RoaringBitmap;

use crate::error::Error;
use crate::image::index::Index;
use crate::image::instruction::Instruction;
use crate::image::metadata::Metadata;
use crate::image::symbol::Symbol;
use crate::image::tables::{Entry, NONE, Run, Tables};
use crate::image::token_class::TokenClass;
use crate::morphology::segmentation::Vocabulary;
use crate::symbols::Symbols;

/// An entry as it applies to one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    pub stem: Symbol,
    pub category: u32,
    pub program: u32,
    pub predicate: Symbol,
    pub is_morpheme: bool,
}

pub struct Lexicon<'g> {
    tables: Tables<'g>,
    metadata: &'g Metadata,
    headwords: Index<'g>,
    predicates: Index<'g>,
}

impl<'g> Lexicon<'g> {
    pub fn new(tables: Tables<'g>, metadata: &'g Metadata) -> Lexicon<'g> {
        Lexicon {
            tables,
            metadata,
            headwords: Index::of(tables.headword_index),
            predicates: Index::of(tables.predicate_index),
        }
    }

    /// The entries of `headword`, or else those of its class, or else those of `-unknown`.
    fn entries(&self, headword: &str) -> Run {
        self.headwords.get(headword).map(Run::unpack).or_else(|| self.class_entries(headword)).unwrap_or_else(|| {
            let (start, end) = self.metadata.unknown[usize::from(headword.starts_with(char::is_uppercase))];
            Run { start, end }
        })
    }

    fn class_entries(&self, token: &str) -> Option<Run> {
        let mut classes = self.metadata.classes.iter();
        classes.find(|(class, _)| TokenClass::of(token) == Some(*class)).map(|&(_, (start, end))| Run { start, end })
    }

    fn apply(&self, entry: &Entry, text: &str, symbols: &mut Symbols<'_>) -> Option<Word> {
        let category = match entry.category {
            NONE => self.tables.category_named(&self.tables.spelling(entry.pattern).replace("%stem", text))?,
            category => category,
        };
        let stem = if entry.word == NONE { symbols.intern(text) } else { entry.word };
        Some(Word {
            stem,
            category,
            program: entry.program,
            predicate: entry.predicate,
            is_morpheme: entry.morpheme != 0,
        })
    }

    /// Adds the words of those of `entries` that are for morphemes, or else for tokens.
    fn add(
        &self,
        entries: Run,
        is_morpheme: bool,
        text: &str,
        symbols: &mut Symbols<'_>,
        words: &mut Vec<Word>,
    ) -> Result<bool, Error> {
        let (entries, before) = (self.tables.entries.read(entries), words.len());
        if let Some(faulty) = entries.first().filter(|entry| entry.program == NONE) {
            return Err(Error::FaultyEntry(self.tables.spelling(faulty.pattern).to_owned()));
        }
        let entries = entries.iter().filter(|entry| (entry.morpheme != 0) == is_morpheme);
        words.extend(entries.filter_map(|entry| self.apply(entry, text, symbols)));
        Ok(words.len() > before)
    }

    /// Adds the words that the token `text` can be, and says whether it has any but those of
    /// `-token`, which only a `single` token matches.
    pub fn token(
        &self,
        text: &str,
        single: bool,
        symbols: &mut Symbols<'_>,
        words: &mut Vec<Word>,
    ) -> Result<bool, Error> {
        let (is_known, (start, end)) =
            (self.add(self.entries(text), false, text, symbols, words)?, self.metadata.token);
        self.add(if single { Run { start, end } } else { Run::default() }, false, text, symbols, words)?;
        Ok(is_known)
    }

    /// Adds the words of a stem or a tag, and says whether there are any. A tag has no default.
    pub fn morpheme(
        &self,
        text: &str,
        is_stem: bool,
        symbols: &mut Symbols<'_>,
        words: &mut Vec<Word>,
    ) -> Result<bool, Error> {
        let entries = if is_stem { self.entries(text) } else { self.own_entries(text) };
        self.add(entries, true, text, symbols, words)
    }

    fn own_entries(&self, headword: &str) -> Run {
        self.headwords.get(headword).map_or(Run::default(), Run::unpack)
    }

    /// Whether `text` has an entry of its own as a whole token.
    pub fn has_token(&self, text: &str) -> bool {
        self.tables.entries.read(self.own_entries(text)).iter().any(|entry| entry.morpheme == 0)
    }

    /// Whether some entry has a semantic form of this name.
    pub fn has_predicate(&self, predicate: &str) -> bool {
        self.predicates.contains(predicate)
    }

    fn postings(&self, predicate: &str) -> RoaringBitmap {
        let bytes = self.predicates.get(predicate).map(|run| self.tables.postings.read(Run::unpack(run)));
        bytes.and_then(|bytes| RoaringBitmap::deserialize_from(bytes).ok()).unwrap_or_default()
    }

    /// Every word that might serve an f-structure with these `predicates`. Any of its `atoms`
    /// may be the stem of a default entry.
    pub fn candidates(&self, predicates: &[Symbol], atoms: &[Symbol], symbols: &mut Symbols<'_>) -> Vec<Word> {
        let mut listed = self.postings("");
        for &predicate in predicates {
            let name = symbols.name(predicate);
            listed |= self.postings(name);
            for (start, _) in name.char_indices().filter(|_| self.metadata.uses.compounds) {
                let parts = name[start..].char_indices().map(|(at, c)| &name[start..start + at + c.len_utf8()]);
                parts.take_while(|part| self.predicates.begins(part)).for_each(|part| listed |= self.postings(part));
            }
        }
        let entries = listed.iter().map(|entry| self.tables.entries.at(entry));
        let mut words: Vec<Word> =
            entries.filter_map(|entry| self.apply(entry, self.tables.spelling(entry.word), symbols)).collect();
        let (start, end) = self.metadata.token;
        if start == end
            && self.metadata.classes.is_empty()
            && self.metadata.unknown.iter().all(|(start, end)| start == end)
        {
            return words;
        }
        let given = predicates.iter().chain(atoms).map(|&stem| symbols.name(stem).to_owned());
        let runs = self.metadata.unknown.into_iter().chain([self.metadata.token]);
        let mut defaults = runs.flat_map(|(start, end)| self.tables.entries.read(Run { start, end }));
        let wholes: BTreeSet<String> =
            given.chain(defaults.clone().flat_map(|entry| self.stems_in_categories(entry))).collect();
        let builds_names = defaults.any(|entry| self.concatenates(entry));
        let parts = wholes.iter().filter(|_| builds_names).flat_map(|whole| substrings(whole));
        for text in parts.chain(wholes.iter().map(String::as_str)).collect::<BTreeSet<&str>>() {
            let runs = [self.entries(text), Run { start, end }];
            let defaults = runs.iter().flat_map(|&run| self.tables.entries.read(run));
            let defaults =
                defaults.filter(|entry| entry.word == NONE && (wholes.contains(text) || self.concatenates(entry)));
            words.extend(defaults.filter_map(|entry| self.apply(entry, text, symbols)));
        }
        words
    }

    /// The stems for which an entry such as `LABEL[%stem]` has a category of the grammar.
    fn stems_in_categories(&self, entry: &Entry) -> impl Iterator<Item = String> {
        let pattern =
            (entry.category == NONE).then(|| self.tables.spelling(entry.pattern).split_once("%stem")).flatten();
        pattern.into_iter().flat_map(|(before, after)| {
            let names = (0..self.tables.categories.len() as u32).map(|category| self.tables.category_name(category));
            names.filter_map(move |name| Some(name.strip_prefix(before)?.strip_suffix(after)?.to_owned()))
        })
    }

    /// Whether the entry uses CONCAT, so that its stem may be only part of a name in the f-structure.
    fn concatenates(&self, entry: &Entry) -> bool {
        let code = if entry.program == NONE { &[] } else { self.tables.code_of(entry.program) };
        code.iter().any(|&words| matches!(Instruction::decode(words), Instruction::Concat { .. }))
    }
}

impl Vocabulary for Lexicon<'_> {
    fn knows(&self, token: &str) -> bool {
        self.headwords.contains(token) || self.class_entries(token).is_some()
    }

    fn begins_word(&self, prefix: &str) -> bool {
        self.headwords.begins(prefix)
    }
}

/// The beginnings and the ends of `text`, and the runs of letters and digits inside it.
fn substrings(text: &str) -> impl Iterator<Item = &str> {
    let ends = text.char_indices().skip(1).flat_map(|(at, _)| [&text[..at], &text[at..]]);
    ends.chain(text.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()))
}
