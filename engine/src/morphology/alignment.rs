//! The stretch of the sentence that lies between two positions of its lattice.
//!
//! Transducers keep no offsets, so tokens are matched against the text, whatever their case. One
//! that is spelt otherwise there, as half of a contraction is, stands for the word in its place.

use std::ops::Range;

use super::lattice::{Lattice, Levels};
use super::workspace::{Kind, Lexeme, Workspace, kind_of};
use crate::error::Error;
use crate::image::morphology::UP;
use crate::packed::surface::spelt;

/// Some bytes of a sentence.
pub type Span = Range<usize>;

/// A quotation with more words than this keeps only its ends.
const QUOTED_WORDS: usize = 7;

pub struct Alignment {
    pub sentence: String,
    /// For each position, the token that it is inside, or else an empty span.
    positions: Vec<Span>,
    pub tokens: Vec<(Lexeme, Span)>,
}

/// The words of `span` on one line. Of more than seven it keeps only the ends.
pub fn excerpt(sentence: &str, span: &Span) -> String {
    let words: Vec<&str> = sentence.get(span.clone()).unwrap_or("").split_whitespace().collect();
    match words.len() {
        count if count > QUOTED_WORDS => format!("{} … {}", words[..3].join(" "), words[count - 3..].join(" ")),
        _ => words.join(" "),
    }
}

fn leaving(lattice: &Lattice, position: u32) -> &[(u32, u32, Lexeme)] {
    let edges = &lattice.edges[lattice.edges.partition_point(|edge| edge.0 < position)..];
    &edges[..edges.partition_point(|edge| edge.0 == position)]
}

fn after_space(sentence: &str, offset: usize) -> usize {
    sentence.len() - sentence[offset..].trim_start().len()
}

/// Where `form` ends, if it is what comes next.
fn after_form(sentence: &str, offset: usize, form: &str) -> Option<usize> {
    let start = after_space(sentence, offset);
    spelt(&sentence[start..], form).map(|length| start + length)
}

/// Where as many words end as `form` has.
fn after_words(sentence: &str, offset: usize, form: &str) -> usize {
    form.split_whitespace().fold(offset, |offset, _| {
        let start = after_space(sentence, offset);
        let is_break = |&(_, c): &(usize, char)| c.is_whitespace() || ".,;:!?".contains(c);
        sentence[start..].char_indices().skip(1).find(is_break).map_or(sentence.len(), |(at, _)| start + at)
    })
}

impl Workspace<'_> {
    /// How much of the sentence comes before each position of its tokens.
    fn token_offsets(&self, tokens: &Lattice, sentence: &str) -> Vec<usize> {
        // Each is the lesser the surer it is.
        let mut offsets: Vec<(usize, usize)> = vec![(usize::MAX, 0); tokens.end as usize + 1];
        offsets[0] = (0, 0);
        for &(from, to, token) in &tokens.edges {
            let ((guesses, offset), form) = (offsets[from as usize], self.text_of(token));
            let goes_on_at =
                |at| leaving(tokens, to).iter().any(|next| after_form(sentence, at, self.text_of(next.2)).is_some());
            let whole = after_words(sentence, offset, form);
            let found = match after_form(sentence, offset, form) {
                // It is spelt longer there, as `a` is in `an owl`.
                Some(end) if end < whole && !goes_on_at(end) && goes_on_at(whole) => (guesses, whole),
                Some(end) => (guesses, end),
                None if goes_on_at(offset) => (guesses.saturating_add(1), offset),
                None => (guesses.saturating_add(1), whole),
            };
            offsets[to as usize] = offsets[to as usize].min(found);
        }
        offsets[tokens.end as usize].1 = sentence.trim_end().len();
        offsets.into_iter().map(|(_, offset)| offset).collect()
    }

    pub fn align(&mut self, levels: &Levels, sentence: &str) -> Result<Alignment, Error> {
        let (Levels { tokens, lexemes, .. }, boundary) = (levels, self.kept_boundary(UP));
        let offsets = self.token_offsets(tokens, sentence);
        let mut positions: Vec<Option<Span>> = vec![None; lexemes.end as usize + 1];
        (positions[0], positions[lexemes.end as usize]) = (Some(0..0), offsets.last().map(|&end| end..end));
        for position in 0..lexemes.end {
            let own = positions[position as usize].get_or_insert(0..0).clone();
            let next_tokens = tokens.edges.iter().filter(|edge| own.is_empty() && offsets[edge.0 as usize] == own.end);
            for &(_, to, token) in next_tokens {
                let (end, readings) = (offsets[to as usize].max(own.end), self.readings(token)?);
                for reading in self.sequences(readings)? {
                    let (mut path, lexemes_read) = (vec![position], reading.iter().chain(&boundary));
                    let is_there = lexemes_read.into_iter().all(|lexeme| {
                        let edge = leaving(lexemes, path[path.len() - 1]).iter().find(|edge| edge.2 == *lexeme);
                        edge.map(|edge| path.push(edge.1)).is_some()
                    });
                    for (at, &passed) in path.iter().enumerate().skip(1).filter(|_| is_there) {
                        let start = if at < reading.len() { own.end } else { end };
                        positions[passed as usize].get_or_insert(start..end);
                    }
                }
            }
            // What is left belongs to multiwords, whose tags are taken to cover nothing.
            for &(_, to, lexeme) in leaving(lexemes, position) {
                let form = if kind_of(lexeme) == Kind::Tag || !own.is_empty() { "" } else { self.text_of(lexeme) };
                let spelt = after_form(sentence, own.end, form).filter(|_| !form.is_empty());
                let end = spelt.unwrap_or_else(|| after_words(sentence, own.end, form));
                positions[to as usize].get_or_insert(end..end);
            }
        }
        let positions = positions.into_iter().map(Option::unwrap_or_default).collect();
        let mut alignment = Alignment { sentence: sentence.into(), positions, tokens: Vec::new() };
        let placed = |&(from, to, token): &(u32, u32, Lexeme)| {
            (token, alignment.words(offsets[from as usize]..offsets[to as usize]))
        };
        alignment.tokens = tokens.edges.iter().map(placed).collect();
        Ok(alignment)
    }
}

impl Alignment {
    /// `span` without white space at its start. What covers no text shares the word before it.
    fn words(&self, span: Span) -> Span {
        let start = after_space(&self.sentence, span.start);
        match start < span.end {
            true => start..span.end,
            false => self.sentence[..span.end].trim_end_matches(|c: char| !c.is_whitespace()).len()..span.end,
        }
    }

    /// The whole tokens that the lattice between two positions comes from.
    pub fn span(&self, from: u32, to: u32) -> Span {
        let span = self.positions[from as usize].start..self.positions[to as usize].end;
        if from == to { span.start..span.start } else { self.words(span) }
    }

    /// Whether a position is between tokens, rather than between the morphemes of one.
    pub fn is_boundary(&self, position: u32) -> bool {
        self.positions[position as usize].is_empty()
    }

    pub fn is_one_word(&self, span: &Span) -> bool {
        self.tokens.iter().any(|(_, own)| own == span)
    }

    /// Which words `span` has, counted by white space: ` (word 3)` or ` (words 3–5)`.
    pub fn numbers(&self, span: &Span) -> String {
        let count = |end: usize| self.sentence[..end].split_whitespace().count();
        let starts_word = span.start == 0 || self.sentence[..span.start].ends_with(char::is_whitespace);
        match (count(span.start) + usize::from(starts_word), count(span.end)) {
            (first, last) if first < last => format!(" (words {first}–{last})"),
            (first, _) => format!(" (word {first})"),
        }
    }

    /// The quotation, with its place if the same words are also elsewhere.
    pub fn cite(&self, span: &Span) -> String {
        let text = &self.sentence[span.clone()];
        let is_echo = |(_, own): &(Lexeme, Span)| {
            let rest = self.sentence[own.start..].strip_prefix(text);
            own.start != span.start && rest.is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        let is_vague = text.split_whitespace().nth(QUOTED_WORDS).is_some() || self.tokens.iter().any(is_echo);
        format!("“{}”{}", excerpt(&self.sentence, span), if is_vague { self.numbers(span) } else { String::new() })
    }
}
