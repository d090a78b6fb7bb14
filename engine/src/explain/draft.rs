//! A sentence as words that can be changed, and the text that some edits make of it.

use super::substitutes::Vocabulary;
use crate::error::Error;
use crate::morphology::alignment::{Alignment, Span};
use crate::morphology::workspace::Lexeme;
use crate::normal_form::normal_form;

/// What is done to one word.
#[derive(Clone, PartialEq, Eq)]
pub enum Action {
    Replace(String),
    /// It goes just beyond the word with this number.
    Move(usize),
    /// Another is put before it. One past the last word stands for the end.
    Insert(String),
    Delete,
}

pub struct Slot {
    pub span: Span,
    /// Without the capital that it has only for being first.
    pub spelling: String,
    /// Its stems and tags, or the token itself, in each way that the lexicon knows.
    pub readings: Vec<Vec<Lexeme>>,
}

pub struct Draft {
    pub slots: Vec<Slot>,
    begins_with_capital: bool,
    /// The script puts no spaces between words.
    is_unspaced: bool,
}

pub fn is_punctuation(word: &str) -> bool {
    !word.contains(char::is_alphanumeric)
}

fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

impl Draft {
    /// Of rival tokenizations it takes the shortest known token at each place.
    pub fn of(alignment: &Alignment, vocabulary: &mut Vocabulary<'_, '_>) -> Result<Draft, Error> {
        let (sentence, mut tokens) = (&alignment.sentence, Vec::new());
        for (token, span) in alignment.tokens.iter().filter(|(_, span)| !span.is_empty()) {
            tokens.push((span, vocabulary.readings(*token)?, vocabulary.text_of(*token).to_owned()));
        }
        tokens.sort_by_key(|(span, readings, _)| (span.start, readings.is_empty(), span.end));
        let (mut slots, mut begins_with_capital) = (Vec::<Slot>::new(), false);
        for variants in tokens.chunk_by(|a, b| a.0 == b.0) {
            let span = variants[0].0.clone();
            if slots.last().is_some_and(|last| span.start < last.span.end) {
                continue;
            }
            let written = &sentence[span.clone()];
            let known = variants.iter().filter(|(_, readings, _)| slots.is_empty() && !readings.is_empty());
            let small = known.map(|own| own.2.as_str()).find(|&own| own != written && capitalised(own) == written);
            begins_with_capital |= small.is_some();
            let readings = variants.iter().flat_map(|own| own.1.clone()).collect();
            slots.push(Slot { span, spelling: small.unwrap_or(written).into(), readings });
        }
        let words = slots.iter().filter(|slot| !is_punctuation(&slot.spelling)).count();
        let is_unspaced = words > 1 && !sentence.trim().contains(char::is_whitespace);
        Ok(Draft { slots, begins_with_capital, is_unspaced })
    }

    /// `spelling` as it is written in the place of word `at`.
    pub fn written(&self, at: usize, spelling: &str) -> String {
        let spelling = normal_form(spelling);
        if at == 0 && self.begins_with_capital { capitalised(&spelling) } else { spelling.into_owned() }
    }

    /// The sentence after `edits`, each of which has the number of its word.
    pub fn text<'e>(&'e self, edits: impl IntoIterator<Item = (usize, &'e Action)>) -> String {
        let mut words: Vec<(Option<usize>, &str)> =
            self.slots.iter().enumerate().map(|(at, slot)| (Some(at), slot.spelling.as_str())).collect();
        for (at, action) in edits {
            let place = |words: &[(Option<usize>, &str)], at| words.iter().position(|word| word.0 == Some(at));
            match (action, place(&words, at)) {
                (Action::Insert(word), place) => words.insert(place.unwrap_or(words.len()), (None, word)),
                (Action::Replace(word), Some(place)) => words[place].1 = word,
                (Action::Delete, Some(place)) => words[place].1 = "",
                (&Action::Move(beyond), Some(from)) => {
                    let word = words.remove(from);
                    words.insert(place(&words, beyond).map_or(from, |own| own + usize::from(beyond > at)), word);
                }
                (_, None) => {}
            }
        }
        words.retain(|word| !word.1.is_empty());
        let mut text = words.first().map_or(String::new(), |first| self.written(0, first.1));
        for pair in words.windows(2) {
            text.extend([if self.are_joined(pair[0], pair[1]) { "" } else { " " }, &normal_form(pair[1].1)]);
        }
        text
    }

    /// Whether no space comes between two words, each with its number unless it is new.
    fn are_joined(&self, (left, first): (Option<usize>, &str), (right, second): (Option<usize>, &str)) -> bool {
        let was_joined = |at: usize| at > 0 && self.slots[at - 1].span.end == self.slots[at].span.start;
        match (left, right) {
            _ if self.is_unspaced => true,
            (Some(left), Some(right)) if left + 1 == right && first == self.slots[left].spelling => was_joined(right),
            _ => is_punctuation(second) && right.is_none_or(was_joined),
        }
    }
}
