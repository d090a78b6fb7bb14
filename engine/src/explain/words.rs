//! Tokens that make no word: unknown ones with near spellings, and tags that no rule accepts.

use std::collections::BTreeSet;

use fst::Streamer;
use rustc_hash::FxHashMap;

use super::backbone::Constituents;
use crate::budget::Budget;
use crate::chart::Placed;
use crate::error::Error;
use crate::image::index::Index;
use crate::image::tables::NONE;
use crate::lexicon::Lexicon;
use crate::morphology::alignment::{Alignment, Span};
use crate::morphology::workspace::{Kind, Lexeme, Workspace, kind_of};
use crate::packed::surface::is_sublexical;
use crate::symbols::Symbols;

const NEAR_SPELLINGS: usize = 5;
const READINGS: usize = 12;
/// The morphology is asked about the misspellings of a word only up to this many characters.
const LONGEST_WORD: usize = 40;
/// How many of the headwords' commonest letters those misspellings may put in.
const ALPHABET: usize = 80;

/// A token that is no word of any category.
#[derive(Debug)]
#[non_exhaustive]
pub struct BadWord {
    /// Where it is.
    pub span: Span,
    /// Its spelling.
    pub token: String,
    /// Words that are spelt nearly like it, the nearest first, if it has no readings.
    pub near: Vec<String>,
    /// What the morphology makes of it. An unknown word has none.
    pub readings: Vec<Reading>,
}

/// A stem with tags that no sublexical rule accepts.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The stems and tags, each with its categories. One that has no entry has none.
    pub morphemes: Vec<(String, Vec<String>)>,
    /// How many of them some rule can read.
    pub accepted: usize,
    /// The categories that such a rule could read next.
    pub expected: Vec<String>,
}

pub struct Inspector<'a, 'g> {
    pub workspace: &'a mut Workspace<'g>,
    pub lexicon: &'a Lexicon<'g>,
    pub symbols: &'a mut Symbols<'g>,
    pub budget: &'a mut Budget,
}

fn overlap(a: &Span, b: &Span) -> bool {
    a.start < b.end && b.start < a.end
}

/// The strings that are one deletion, swap, change or insertion away from `word`.
fn misspellings(word: &[char], alphabet: &[char]) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    for at in 0..=word.len() {
        let (before, after) = word.split_at(at);
        let mut add = |middle: &[char], skipped: usize| {
            found.extend(
                after.get(skipped..).map(|rest| [before, middle, rest].concat().into_iter().collect::<String>()),
            );
        };
        add(&[], 1);
        if let [first, second, ..] = *after {
            add(&[second, first], 2);
        }
        for &letter in alphabet {
            add(&[letter], 0);
            add(&[letter], 1);
        }
    }
    found
}

impl Inspector<'_, '_> {
    /// The tokens that no constituent covers. Of rival tokenizations, that with the `unknown` ones is shown.
    pub fn bad_words(
        &mut self,
        constituents: &Constituents<'_>,
        alignment: &Alignment,
        unknown: &[String],
    ) -> Result<Vec<BadWord>, Error> {
        let mut is_covered = vec![false; alignment.sentence.len()];
        constituents.covered(alignment).into_iter().for_each(|span| is_covered[span].fill(true));
        let is_bare = |span: &Span| {
            alignment.sentence[span.clone()]
                .char_indices()
                .any(|(at, c)| !c.is_whitespace() && !is_covered[span.start + at])
        };
        let mut bare: Vec<&(Lexeme, Span)> = alignment.tokens.iter().filter(|(_, span)| is_bare(span)).collect();
        bare.sort_by_key(|(token, span)| {
            (!unknown.iter().any(|own| own == self.workspace.text_of(*token)), span.len())
        });
        let mut words: Vec<BadWord> = Vec::new();
        for (_, span) in &bare {
            if words.iter().any(|word| overlap(&word.span, span)) {
                continue;
            }
            let mut readings = Vec::new();
            for (variant, _) in bare.iter().filter(|(_, own)| own == span) {
                readings.extend(self.analyses(*variant)?);
            }
            readings.sort_unstable();
            readings.dedup();
            let mut readings = readings.iter().map(|own| self.reading(own)).collect::<Result<Vec<_>, _>>()?;
            readings.sort_by(|a, b| b.accepted.cmp(&a.accepted).then_with(|| a.morphemes.cmp(&b.morphemes)));
            readings.truncate(READINGS);
            let token = alignment.sentence[span.clone()].to_owned();
            let near = match words.iter().find(|word| word.token == token) {
                Some(earlier) => earlier.near.clone(),
                None if readings.is_empty() => self.near(&token)?,
                None => Vec::new(),
            };
            words.push(BadWord { span: span.clone(), token, near, readings });
        }
        words.sort_by_key(|word| word.span.start);
        Ok(words)
    }

    /// The readings of a token that have stems and tags.
    fn analyses(&mut self, token: Lexeme) -> Result<Vec<Vec<Lexeme>>, Error> {
        let readings = self.workspace.readings(token)?;
        let mut sequences = self.workspace.sequences(readings)?;
        sequences.retain(|sequence| sequence.iter().any(|&lexeme| matches!(kind_of(lexeme), Kind::Stem | Kind::Tag)));
        Ok(sequences)
    }

    fn reading(&mut self, lexemes: &[Lexeme]) -> Result<Reading, Error> {
        let (tables, mut morphemes, mut placed) = (self.workspace.tables, Vec::new(), Vec::new());
        for (&lexeme, from) in lexemes.iter().zip(0..) {
            let mut words = Vec::new();
            self.workspace.look_up(lexeme, self.lexicon, self.symbols, &mut words)?;
            let categories: BTreeSet<&str> = words.iter().map(|word| tables.category_name(word.category)).collect();
            morphemes.push((self.workspace.text_of(lexeme).into(), categories.into_iter().map(String::from).collect()));
            placed.extend(words.into_iter().map(|word| Placed { from, to: from + 1, word }));
        }
        let rules: Vec<u32> = (0..).zip(tables.categories).filter(|own| own.1.start != NONE).map(|own| own.0).collect();
        let constituents = Constituents::of(tables, &placed, lexemes.len() as u32, self.budget)?;
        let (accepted, mut expected) = constituents.progress(&rules, |_| true);
        expected.retain(|name| accepted > 0 && is_sublexical(name));
        Ok(Reading { morphemes, accepted: accepted as usize, expected })
    }

    /// Whether the morphology makes `form` into stems and tags that all have entries.
    fn is_inflected(&mut self, form: &str) -> Result<bool, Error> {
        let token = self.workspace.lexeme(Kind::Token, form);
        let (analyses, mut words) = (self.analyses(token)?, Vec::new());
        let mut has_entry =
            |&lexeme: &Lexeme| self.workspace.look_up(lexeme, self.lexicon, self.symbols, &mut words) == Ok(true);
        Ok(analyses.iter().any(|analysis| analysis.iter().all(&mut has_entry)))
    }

    fn near(&mut self, token: &str) -> Result<Vec<String>, Error> {
        let lower = token.to_lowercase();
        let letters: Vec<char> = lower.chars().collect();
        let reach = letters.len().div_ceil(4).min(2);
        let distance = |other: &str| strsim::osa_distance(&lower, &other.to_lowercase());
        let (mut found, mut counts) = (BTreeSet::new(), FxHashMap::<char, usize>::default());
        let index = Index::of(self.workspace.tables.headword_index).whole();
        let mut headwords = index.keys();
        while let Some(headword) = headwords.next().map(|bytes| std::str::from_utf8(bytes).unwrap_or("")) {
            headword.chars().filter(|c| c.is_alphabetic()).for_each(|letter| *counts.entry(letter).or_default() += 1);
            let is_near = headword.chars().count().abs_diff(letters.len()) <= reach && distance(headword) <= reach;
            found.extend((is_near && self.lexicon.has_token(headword)).then(|| headword.to_owned()));
        }
        if letters.len() <= LONGEST_WORD {
            let mut alphabet: Vec<char> = counts.keys().copied().collect();
            alphabet.sort_by_key(|letter| (std::cmp::Reverse(counts[letter]), *letter));
            alphabet.truncate(ALPHABET);
            // Endings may have letters that no headword has.
            alphabet.extend('a'..='z');
            let written: Vec<char> = token.chars().collect();
            for form in &misspellings(&letters, &alphabet) | &misspellings(&written, &alphabet) {
                self.budget.tick()?;
                found.extend((!form.is_empty() && self.is_inflected(&form)?).then_some(form));
            }
        }
        // A word is no near spelling of another with which it has no letter in common.
        found.retain(|other| other != token && distance(other) < letters.len().max(other.chars().count()));
        let mut near: Vec<String> = found.into_iter().collect();
        near.sort_by_cached_key(|other| (distance(other), strsim::osa_distance(token, other)));
        let least = near.first().map_or(0, |first| distance(first));
        Ok(near.into_iter().take_while(|other| distance(other) == least).take(NEAR_SPELLINGS).collect())
    }
}
