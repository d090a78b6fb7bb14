//! One item as a file holds it: its analyses, packed or listed, and what is said about them.

use std::borrow::Cow;
use std::fmt::Display;

use ambigram_engine::packed::facts::{Packed, Raw};
use ambigram_engine::packed::unpack::Unpacked;

use super::names::Names;
use super::record::Setback;

/// How deep terms, brackets and drawn matrices may be nested.
pub const MAX_NESTING: usize = 500;
/// The most analyses that are taken out of a packed f-structure unless a number is given.
pub const MAX_ANALYSES: usize = 100_000;

/// What is known of an item apart from its analyses.
#[derive(Default)]
pub struct Heading {
    /// The file and line that it was read from.
    pub place: String,
    pub sentence: Option<String>,
    /// The category of its analyses, where that was given outright.
    pub category: Option<String>,
    /// The optimal and unoptimal counts of its parse.
    pub counts: Option<[String; 2]>,
    /// XLE's properties.
    pub properties: Vec<Raw>,
}

pub enum Content {
    Packed {
        packed: Packed,
        names: Names,
        /// Why it can be passed on but not unpacked.
        obscurity: Option<String>,
    },
    Listed(Vec<Unpacked>),
}

pub struct Document {
    pub heading: Heading,
    pub content: Content,
}

/// Whether the c-structures of a JSON item are wanted. They are half of its text.
#[derive(Clone, Copy)]
pub enum Trees {
    Read,
    Skipped,
}

/// What is wrong with an item's text. The line counts from 0, at the item's first.
pub struct Fault {
    pub line: usize,
    pub cause: String,
}

impl Fault {
    /// A fault at the byte `at` of `text`.
    pub fn at(text: &str, at: usize, cause: impl Display) -> Fault {
        Fault { line: text.as_bytes()[..at].iter().filter(|&&byte| byte == b'\n').count(), cause: cause.to_string() }
    }

    /// `expected` should have come at the byte `at`.
    pub fn expected(text: &str, at: usize, expected: &str) -> Fault {
        let found: String = text[at..].lines().next().unwrap_or("").chars().take(20).collect();
        match found.trim_end() {
            "" => Fault::at(text, text[..at].trim_end().len(), format!("expected {expected}, but the text ends")),
            found => Fault::at(text, at, format!("expected {expected}, but found `{found}`")),
        }
    }
}

/// A fault of the item as a whole.
impl From<String> for Fault {
    fn from(cause: String) -> Fault {
        Fault { line: 0, cause }
    }
}

pub fn property(name: &str, value: impl Display) -> Raw {
    Raw::Compound(name.into(), vec![Raw::Atom(value.to_string())])
}

impl Heading {
    /// What names the item in a result.
    pub fn label(&self) -> &str {
        self.sentence.as_ref().unwrap_or(&self.place)
    }

    /// The sentence without the category that a record's `input` may have before it.
    pub fn phrase(&self) -> Option<&str> {
        let sentence = self.sentence.as_deref()?;
        let rest = self.category.as_ref().and_then(|own| sentence.trim_start().strip_prefix(own)?.strip_prefix(':'));
        Some(rest.map_or(sentence, str::trim_start))
    }

    pub fn property(&self, name: &str) -> Option<&str> {
        self.properties.iter().find_map(|property| match property {
            Raw::Compound(own, values) if own == name => match &values[..] {
                [Raw::Atom(value)] => Some(value.as_str()),
                _ => None,
            },
            _ => None,
        })
    }

    /// `analyses` in packed form, with their tokens.
    pub fn pack(&self, analyses: &[Unpacked]) -> Packed {
        let mut packed = Packed::of_analyses(analyses);
        self.phrase().iter().for_each(|sentence| packed.add_tokens(sentence));
        packed
    }
}

impl Content {
    pub fn of_packed(packed: Packed) -> Content {
        Content::Packed { names: Names::of(&packed), packed, obscurity: None }
    }

    /// The first `wanted` analyses, or all of them if they are not too many.
    pub fn into_analyses(self, heading: &Heading, wanted: Option<usize>) -> Result<Vec<Unpacked>, Setback> {
        let (place, most) = (&heading.place, wanted.unwrap_or(usize::MAX));
        match self {
            Content::Listed(analyses) => Ok(analyses.into_iter().take(most).collect()),
            Content::Packed { obscurity: Some(reason), .. } => Err(Setback::error(format!("{place}: {reason}"))),
            Content::Packed { packed, .. } if most > MAX_ANALYSES && packed.has_more_than(MAX_ANALYSES) => {
                let message =
                    format!("{place}: it packs more than 100,000 analyses; take the first N with --analyses N");
                Err(Setback { status: "limit", message })
            }
            Content::Packed { packed, .. } => {
                let fault = |number, cause| Setback::error(format!("{place}: in analysis {number}, {cause}"));
                let numbered = packed.analyses().take(most).zip(1..);
                numbered.map(|(analysis, number)| analysis.map_err(|cause| fault(number, cause))).collect()
            }
        }
    }

    /// A packed form holds optimal analyses only.
    pub fn into_packed(self, heading: &Heading) -> (Packed, Names) {
        match self {
            Content::Packed { packed, names, .. } => (packed, names),
            Content::Listed(mut analyses) => {
                keep_best(&mut analyses);
                let packed = heading.pack(&analyses);
                let names = Names::of(&packed);
                (packed, names)
            }
        }
    }
}

/// Drops the unoptimal analyses, unless there are no others.
pub fn keep_best(analyses: &mut Vec<Unpacked>) {
    if analyses.iter().any(|analysis| analysis.optimal) {
        analyses.retain(|analysis| analysis.optimal);
    }
}

/// `text` on one line, for a comment or a caption.
pub fn one_line(text: &str) -> Cow<'_, str> {
    let is_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    if text.contains(is_break) { text.replace(is_break, " ").into() } else { text.into() }
}
