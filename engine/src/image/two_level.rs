//! A two-level description in an image: its rules, its lexicons and its word grammar.
//!
//! What is small is here, in the metadata. The morphs, the network and the word grammar's rules
//! are the tables of a second image inside the first, so their categories are their own.

use std::cmp::Reverse;
use std::ops::Range;

use bincode::{Decode, Encode};

use super::container::Container;
use super::tables::{Morph, Run, Tables};
use crate::normal_form::pieces;

/// A symbol of the alphabet, by its number.
pub type Letter = u32;

/// The letter that stands for nothing. As a label of the network it is epsilon.
pub const NULL: Letter = 0;

/// The attribute of a word grammar's f-structure that holds the constituent's features.
pub const FEATURES: &str = "features";

/// The alternation in which every word begins.
pub const INITIAL: u32 = 0;

#[derive(Clone, Debug, Default, Encode, Decode)]
pub struct Alphabet {
    /// NULL is first and the boundary is last. NULL is empty if it has no spelling.
    pub letters: Vec<String>,
    /// The letters that begin with each byte, the longest first.
    by_first_byte: Vec<Vec<Letter>>,
}

impl Alphabet {
    pub fn new(letters: Vec<String>) -> Alphabet {
        let mut by_first_byte = vec![Vec::new(); 256];
        for (spelling, letter) in letters[..letters.len() - 1].iter().zip(0..).filter(|(text, _)| !text.is_empty()) {
            by_first_byte[usize::from(spelling.as_bytes()[0])].push(letter);
        }
        for candidates in &mut by_first_byte {
            candidates.sort_by_key(|&letter| Reverse(letters[letter as usize].len()));
        }
        Alphabet { letters, by_first_byte }
    }

    /// Cuts `text` by the longest match from the left. The error is a character that begins no letter.
    pub fn cut(&self, mut text: &str, letters: &mut impl Extend<Letter>) -> Result<(), char> {
        while let Some(&first) = text.as_bytes().first() {
            let length = |&letter: &Letter| {
                let spelling = &self.letters[letter as usize];
                (spelling.len() == 1 || text.starts_with(spelling)).then_some((letter, spelling.len()))
            };
            let Some((letter, length)) = self.by_first_byte[usize::from(first)].iter().find_map(length) else {
                let c = text.chars().next().unwrap_or_default();
                let knows = |c: char| self.letters.iter().any(|letter| letter.chars().eq([c]));
                let pieces: String = pieces(c, &knows).ok_or(c)?.into_iter().collect();
                self.cut(&pieces, letters)?;
                text = &text[c.len_utf8()..];
                continue;
            };
            letters.extend([letter]);
            text = &text[length..];
        }
        Ok(())
    }

    /// The spelling of `letters` without their NULLs.
    pub fn spell(&self, letters: impl IntoIterator<Item = Letter>) -> String {
        letters.into_iter().filter(|&letter| letter != NULL).map(|letter| &*self.letters[letter as usize]).collect()
    }
}

/// A feasible pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Encode, Decode)]
pub struct Pair {
    pub lexical: Letter,
    pub surface: Letter,
}

/// One rule as an automaton over the feasible pairs. It starts in state 1, and state 0 is dead.
#[derive(Clone, Debug, Encode, Decode)]
pub struct Rule {
    /// Its place in the source, from 1. Rules that are turned off leave gaps.
    pub number: u32,
    pub name: String,
    /// For each pair its column. A pair that has none is refused in every state.
    pub columns: Vec<Option<u32>>,
    /// For each state from 1 on, the next state in each column.
    pub rows: Vec<Vec<u32>>,
    pub is_final: Vec<bool>,
}

#[derive(Clone, Debug, Default, Encode, Decode)]
pub struct Rules {
    pub alphabet: Alphabet,
    pub pairs: Vec<Pair>,
    /// For each letter, the pairs that have it on the lexical side.
    pub of_lexical: Vec<Vec<u32>>,
    /// The pair that the rules read before and after a word, if any of them names it.
    pub boundary: Option<u32>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug, Encode, Decode)]
pub struct Sublexicon {
    pub name: String,
    /// Its morphs, which are sorted by their letters.
    pub morphs: Range<u32>,
}

#[derive(Clone, Debug, Default, Encode, Decode)]
pub struct Lexicon {
    pub sublexicons: Vec<Sublexicon>,
    /// The sublexicons of each.
    pub alternations: Vec<Vec<u32>>,
    /// In `words`: the morphs, sorted by gloss and then by sublexicon.
    pub by_gloss: Range<u32>,
}

#[derive(Clone, Debug, Default, Encode, Decode)]
pub struct WordGrammar {
    pub root: u32,
    /// Some rule has no daughters. It uses no other construct that the solver must be told of.
    pub has_empty_nodes: bool,
    /// How often a category may recur within itself over the same morphs.
    pub laps: u32,
    /// The attributes that are shown before the others.
    pub attribute_order: Vec<String>,
}

#[derive(Clone, Debug, Default, Encode, Decode)]
pub struct Description {
    /// Its own image, in the section `embedded`.
    pub image: Range<u32>,
    pub rules: Rules,
    /// The first is for recognition, and is also transducer 0 unless that grew too large. The last is for synthesis.
    pub lexicons: Vec<Lexicon>,
    pub word_grammar: Option<WordGrammar>,
    /// It is the whole grammar, and not an analyser of one.
    pub stands_alone: bool,
    /// The comment character and the encoding of its sources, which files of forms share.
    pub comment: char,
    pub encoding: Option<String>,
}

impl Description {
    /// Its own image, not yet checked. It is `None` if that lies outside the host's.
    pub fn image<'a>(&self, host: &Tables<'a>) -> Option<&'a [u8]> {
        host.embedded.as_it_is().get(self.image.start as usize..self.image.end as usize)
    }

    /// Its own tables, unless they are malformed.
    pub fn tables<'a>(&self, host: &Tables<'a>) -> Option<Tables<'a>> {
        let image = self.image(host)?;
        Tables::view(image, &Container::read(image).ok()?, host.embedded.unchecked, 0)
    }
}

/// A node of a sublexicon's letter tree: the morphs that share their first `depth` letters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Branch {
    pub morphs: Run,
    pub depth: u32,
}

impl Branch {
    pub fn root(sublexicon: &Sublexicon) -> Branch {
        Branch { morphs: Run { start: sublexicon.morphs.start, end: sublexicon.morphs.end }, depth: 0 }
    }

    /// The morphs that end here, and the branch for each letter with which the others go on.
    pub fn split<'m>(
        self,
        morphs: impl Fn(Run) -> &'m [Morph] + Copy,
        words: &[u32],
    ) -> (Range<u32>, impl Iterator<Item = (Letter, Branch)>) {
        let Branch { morphs: Run { start, end }, depth } = self;
        let letter = move |morph: &Morph| morph.letters.of(words).get(depth as usize).copied();
        let end_of = move |start, wanted| {
            start + morphs(Run { start, end }).partition_point(|morph| letter(morph) == wanted) as u32
        };
        let ended = start..end_of(start, None);
        let mut next = ended.end;
        let branches = std::iter::from_fn(move || {
            let (start, first) = (next, letter(morphs(Run { start: next, end }).first()?)?);
            next = end_of(start, Some(first));
            Some((first, Branch { morphs: Run { start, end: next }, depth: depth + 1 }))
        });
        (ended, branches)
    }
}

impl Morph {
    /// Whether it has neither letters nor a gloss, and so is left out of an analysis.
    pub fn is_silent(&self) -> bool {
        self.letters.is_empty() && self.gloss.is_empty()
    }
}

/// A gloss as stems and tags, each with whether it is a tag. White space separates them, and a
/// tag has a plus sign at one end: `mouse+N+Pl` is a stem and two tags, and `Neg+` is a tag.
pub fn stems_and_tags(gloss: &str) -> Vec<(&str, bool)> {
    let mut parts = Vec::new();
    for word in gloss.split_whitespace() {
        if word.ends_with('+') && !word.starts_with('+') {
            parts.extend(word.split_inclusive('+'));
        } else {
            let starts = word.match_indices('+').map(|(at, _)| at).filter(|&at| at > 0);
            let mut start = 0;
            parts.extend(starts.chain([word.len()]).map(|end| &word[std::mem::replace(&mut start, end)..end]));
        }
    }
    parts.into_iter().map(|part| (part, part.len() > 1 && part.contains('+'))).collect()
}
