//! One spelling for text that looks the same: accents composed (NFC), and plain spaces for no-break ones.
//!
//! Sources and input are both brought to it. An alphabet that keeps accents apart from their letters
//! is given them apart again, by [`pieces`].

use std::borrow::Cow;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

const NO_BREAK_SPACE: char = '\u{a0}';
/// Greek's question mark and varia. NFC would make them `;` and a backquote, which are notation.
const KEPT: [char; 2] = ['\u{37e}', '\u{1fef}'];

/// `text` in the normal form.
#[inline]
pub fn normal_form(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || !text.contains(NO_BREAK_SPACE) && is_nfc_quick(text.chars()) == IsNormalized::Yes {
        return Cow::Borrowed(text);
    }
    let mut normal = String::with_capacity(text.len());
    for stretch in text.split_inclusive(KEPT) {
        let body = stretch.strip_suffix(KEPT).unwrap_or(stretch);
        normal.extend(body.nfc().map(|c| if c == NO_BREAK_SPACE { ' ' } else { c }));
        normal.push_str(&stretch[body.len()..]);
    }
    Cow::Owned(normal)
}

/// Whether `text` has an accent by itself, as a rule that treats accents as symbols does.
pub fn has_lone_accent(text: &str) -> bool {
    let joins = |c: char| is_nfc_quick([c].into_iter()) == IsNormalized::Maybe;
    text.chars().zip(text.chars().skip(1)).any(|(before, c)| {
        !c.is_ascii() && before.is_ascii() && !before.is_ascii_alphabetic() && before != '=' && joins(c)
    })
}

/// A letter and its accents that together spell `c`, for an alphabet that lacks `c` and `knows` the accents.
pub fn pieces(c: char, knows: &impl Fn(char) -> bool) -> Option<Vec<char>> {
    if c.is_ascii() || knows(c) {
        return None;
    }
    let all: Vec<char> = [c].into_iter().nfd().collect();
    (1..all.len()).rev().filter(|&at| knows(all[at])).find_map(|at| {
        let mut spelling = Vec::new();
        for rest in [&all[..at], &all[at + 1..]].concat().into_iter().nfc() {
            let is_simple = [rest].into_iter().nfd().eq([rest]);
            spelling.extend(if is_simple || knows(rest) { vec![rest] } else { pieces(rest, knows)? });
        }
        spelling.push(all[at]);
        Some(spelling)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accents_compose_and_notation_does_not_appear() {
        assert_eq!(normal_form("e\u{301}te\u{301}\u{a0}\u{37e}a\u{300}"), "été \u{37e}à");
    }

    #[test]
    fn a_letter_is_taken_apart_no_further_than_the_alphabet_needs() {
        let within = |alphabet: &'static str| move |c| alphabet.contains(c);
        assert_eq!(pieces('ệ', &within("ê\u{323}")), Some(vec!['ê', '\u{323}']));
        assert_eq!(pieces('ệ', &within("e\u{302}\u{323}")), Some(vec!['e', '\u{323}', '\u{302}']));
        assert_eq!(pieces('ệ', &within("e\u{302}")), None);
        assert_eq!(pieces('é', &within("ée\u{301}")), None);
    }
}
