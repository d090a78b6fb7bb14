//! What a two-level description gives for one input.

use std::fmt;

use crate::morphology::walk::Form;

/// The results for one input, and what is to be said about them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found<T> {
    /// Each distinct result once.
    pub results: Vec<T>,
    /// There are endlessly many results, and those that go round a cycle are left out.
    pub is_bounded: bool,
    /// The character that is not in the alphabet, or the gloss that no entry has.
    pub unknown: Option<String>,
    /// With tracing on, the dead ends of the search, those that got furthest first.
    pub blocked: Vec<Blocked>,
}

/// A lexical form and its gloss.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The form and then the gloss.
    pub(super) text: String,
    pub(super) form_length: usize,
    /// A sequence of morphs that spells them, and any others that do.
    pub(super) morphs: Form,
    pub(super) homographs: Vec<Form>,
}

impl Reading {
    /// The lexical items in a row, without their NULLs.
    pub fn form(&self) -> &str {
        &self.text[..self.form_length]
    }

    /// The glosses in a row.
    pub fn gloss(&self) -> &str {
        &self.text[self.form_length..]
    }
}

/// An entry of a two-level lexicon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Morph<'g> {
    /// Its lexical item, as it is written.
    pub item: &'g str,
    /// Its gloss, which may be empty.
    pub gloss: &'g str,
    /// The name of its sublexicon.
    pub sublexicon: &'g str,
}

/// A dead end of a search.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Blocked {
    /// The lexical side of the pairs that led there, NULLs included.
    pub lexical: String,
    /// Their surface side. It is empty in synthesis before the rules have run.
    pub surface: String,
    /// What stopped it.
    pub cause: Cause,
}

/// Why a search could not go on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// A rule has no transition, or has not reached a final state when the word ends.
    #[non_exhaustive]
    Rule {
        /// Its place in the rules file, from 1.
        number: u32,
        /// Its name.
        name: String,
        /// The state that it is in.
        state: u32,
        /// The lexical and the surface letter that it refuses; none if the word has ended.
        pair: Option<[String; 2]>,
    },
    /// No feasible pair has this lexical letter.
    NoPair(String),
    /// The word grammar has no parse for the morphs with these glosses.
    WordGrammar(String),
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cause::Rule { number, name, state, pair: Some([lexical, surface]) } => {
                write!(f, "rule {number} \"{name}\" blocks {lexical}:{surface} in state {state}")
            }
            Cause::Rule { number, name, state, pair: None } => {
                write!(f, "rule {number} \"{name}\" ends in state {state}, which is not final")
            }
            Cause::NoPair(letter) => write!(f, "no feasible pair has {letter} on the lexical side"),
            Cause::WordGrammar(gloss) => write!(f, "the word grammar has no parse for {gloss}"),
        }
    }
}
