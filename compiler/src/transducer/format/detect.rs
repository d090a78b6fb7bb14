//! Tells a transducer file's format from its contents. Its name says nothing: `.fst` is used for all.

use super::text::content_lines;
use super::{att, foma, hfst, spaced, specified, xerox};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Foma,
    Hfst,
    Xerox,
    Concealed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Specified,
    Att,
    Prolog,
    Spaced,
    /// One word on each line. Only a script can say that a file is this.
    Words,
    Lexc,
    Script,
    Regex,
}

const LEXC_OPENERS: [&str; 6] = ["Multichar_Symbols", "LEXICON", "Definitions", "Declarations", "Alphabets", "NOFLAGS"];
const SCRIPT_OPENERS: [&str; 12] =
    ["define", "def", "regex", "re", "read", "load", "source", "clear", "set", "echo", "list", "system"];

pub fn binary(bytes: &[u8]) -> Option<Binary> {
    match xerox::version(bytes) {
        _ if bytes.starts_with(foma::GZIP) || bytes.starts_with(foma::MAGIC) => Some(Binary::Foma),
        _ if bytes.starts_with(hfst::MAGIC) => Some(Binary::Hfst),
        Some(xerox::CONCEALED) => Some(Binary::Concealed),
        Some(_) => Some(Binary::Xerox),
        None => hfst::is_headerless(bytes).then_some(Binary::Hfst),
    }
}

pub fn notation(text: &str) -> Option<Notation> {
    let lines = || content_lines(text, &['#', '!']);
    let has_stem = |line: &str| specified::fields(line).is_some_and(|(_, rest)| rest.trim_start().starts_with('/'));
    // A list of overrides may have nothing in it yet.
    let Some(first) = lines().next() else {
        return (!text.trim().is_empty()).then_some(Notation::Specified);
    };
    let word = first.split(|c: char| c.is_whitespace() || c == '!').next().unwrap_or(first);
    Some(match () {
        _ if text.contains('\0') => return None,
        _ if lines().find(|line| !line.starts_with('%')).is_some_and(|line| line.starts_with("network(")) => {
            Notation::Prolog
        }
        _ if att::is_att(text) => Notation::Att,
        _ if has_stem(first) => Notation::Specified,
        _ if LEXC_OPENERS.iter().any(|opener| opener.eq_ignore_ascii_case(word)) => Notation::Lexc,
        _ if SCRIPT_OPENERS.contains(&word) => Notation::Script,
        _ if lines().last().is_some_and(|last| last.len() > 1 && last.ends_with(';')) => Notation::Regex,
        _ if lines().all(|line| specified::fields(line).is_some()) => Notation::Specified,
        _ if spaced::is_spaced(text) => Notation::Spaced,
        _ if lines().any(has_stem) => Notation::Specified,
        _ => return None,
    })
}
