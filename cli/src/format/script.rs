//! What typesetting needs to know about writing systems: their names, widths and directions.

use unicode_width::UnicodeWidthChar;

/// The first and last character, the name that OpenType and the Noto fonts use, and the width of
/// a broad letter in ems.
const SCRIPTS: &[(char, char, &str, f32)] = &[
    ('\u{370}', '\u{3ff}', "Greek", 0.62),
    ('\u{400}', '\u{52f}', "Cyrillic", 0.66),
    ('\u{530}', '\u{58f}', "Armenian", 0.7),
    ('\u{590}', '\u{5ff}', "Hebrew", 0.6),
    ('\u{600}', '\u{6ff}', "Arabic", 0.62),
    ('\u{700}', '\u{74f}', "Syriac", 0.65),
    ('\u{750}', '\u{77f}', "Arabic", 0.62),
    ('\u{780}', '\u{7bf}', "Thaana", 0.65),
    ('\u{900}', '\u{97f}', "Devanagari", 0.66),
    ('\u{980}', '\u{9ff}', "Bengali", 0.68),
    ('\u{a00}', '\u{a7f}', "Gurmukhi", 0.66),
    ('\u{a80}', '\u{aff}', "Gujarati", 0.66),
    ('\u{b00}', '\u{b7f}', "Oriya", 0.75),
    ('\u{b80}', '\u{bff}', "Tamil", 1.0),
    ('\u{c00}', '\u{c7f}', "Telugu", 0.85),
    ('\u{c80}', '\u{cff}', "Kannada", 0.85),
    ('\u{d00}', '\u{d7f}', "Malayalam", 0.95),
    ('\u{d80}', '\u{dff}', "Sinhala", 0.9),
    ('\u{e00}', '\u{e7f}', "Thai", 0.62),
    ('\u{e80}', '\u{eff}', "Lao", 0.65),
    ('\u{f00}', '\u{fff}', "Tibetan", 0.65),
    ('\u{1000}', '\u{109f}', "Myanmar", 0.95),
    ('\u{10a0}', '\u{10ff}', "Georgian", 0.7),
    ('\u{1100}', '\u{11ff}', "CJK", 1.0),
    ('\u{1200}', '\u{139f}', "Ethiopic", 0.8),
    ('\u{13a0}', '\u{13ff}', "Cherokee", 0.75),
    ('\u{1780}', '\u{17ff}', "Khmer", 0.8),
    ('\u{1f00}', '\u{1fff}', "Greek", 0.62),
    ('\u{2e80}', '\u{9fff}', "CJK", 1.0),
    ('\u{ac00}', '\u{d7ff}', "CJK", 1.0),
    ('\u{fb50}', '\u{fdff}', "Arabic", 0.62),
    ('\u{ff00}', '\u{ffef}', "CJK", 1.0),
    ('\u{20000}', '\u{3ffff}', "CJK", 1.0),
];

fn entry(c: char) -> Option<&'static (char, char, &'static str, f32)> {
    SCRIPTS.iter().find(|(first, last, ..)| (*first..=*last).contains(&c))
}

/// It is `None` for Latin letters, for symbols, and for the rarer scripts.
pub fn script(c: char) -> Option<&'static str> {
    entry(c).map(|entry| entry.2)
}

pub fn is_right_to_left(c: char) -> bool {
    matches!(c, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
}

/// The width of `text` in ems. The viewer chooses the font, so this errs on the wide side of Times.
pub fn width(text: &str) -> f32 {
    let of = |c: char| match (c, c.width().unwrap_or(1), entry(c)) {
        // Indic vowel signs take room, although terminals give them none.
        ('\u{900}'..='\u{dff}', 0, Some(entry)) => entry.3 * 0.4,
        (_, 0, _) => 0.0,
        (_, _, Some(entry)) => entry.3,
        (_, 2, _) => 1.2,
        (' ' | 'i' | 'j' | 'l' | 't' | '.' | ',' | ':' | ';' | '\'' | '|' | '/', ..) => 0.3,
        ('f' | 'r' | 'I' | '-' | '(' | ')' | '[' | ']' | '!' | '‘' | '’', ..) => 0.37,
        ('s' | 'J', ..) => 0.42,
        ('a' | 'c' | 'e' | 'z', ..) => 0.48,
        ('m' | 'w', ..) => 0.8,
        ('M' | 'W' | '@' | '%' | '…', ..) => 0.98,
        ('S' | 'P' | 'F' | '+' | '<' | '>' | '=', ..) => 0.6,
        ('B' | 'C' | 'E' | 'L' | 'R' | 'T' | 'Z', ..) => 0.68,
        _ if c.is_lowercase() || c.is_ascii_digit() || c == '_' => 0.54,
        _ => 0.77,
    };
    text.chars().map(of).sum()
}

/// Whether the script of this name has italics, and comes in the fonts that have Latin.
pub fn has_italics(script: &str) -> bool {
    matches!(script, "Greek" | "Cyrillic")
}
