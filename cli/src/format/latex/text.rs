//! Text that stays text in LaTeX, in any script.

use crate::format::script::{has_italics, is_right_to_left, script};

/// The signs of LFG and of logic, which text fonts lack.
const SIGNS: [(char, &str); 16] = [
    ('≠', "neq"),
    ('≤', "leq"),
    ('≥', "geq"),
    ('∈', "in"),
    ('∅', "emptyset"),
    ('∀', "forall"),
    ('∃', "exists"),
    ('∧', "wedge"),
    ('∨', "vee"),
    ('⊸', "multimap"),
    ('←', "leftarrow"),
    ('→', "rightarrow"),
    ('↑', "uparrow"),
    ('↓', "downarrow"),
    ('⟨', "langle"),
    ('⟩', "rangle"),
];

/// Adds `plain` so that TeX sets it as it is.
pub fn escape(mut plain: &str, text: &mut String) {
    while let Some(start) = plain.find(is_right_to_left) {
        let (before, rest) = plain.split_at(start);
        let end = rest.find(|c: char| c.is_alphanumeric() && !is_right_to_left(c)).unwrap_or(rest.len());
        let phrase = rest[..end].trim_end_matches(|c| !is_right_to_left(c));
        characters(before, text);
        text.push_str("\\rtl{");
        characters(phrase, text);
        text.push('}');
        plain = &rest[phrase.len()..];
    }
    characters(plain, text);
}

fn characters(plain: &str, text: &mut String) {
    let (mut open, mut previous) = (None, None);
    for c in plain.chars() {
        // Joiners belong to the letters around them.
        let own = if matches!(c, '\u{200c}' | '\u{200d}') { open } else { script(c).filter(|name| !has_italics(name)) };
        if own != open {
            text.extend(open.map(|_| '}'));
            own.iter().for_each(|name| text.extend(["\\script{", name, "}{"]));
            open = own;
        }
        // Two of these would make a ligature.
        if previous.replace(c) == Some(c) && "-,<>".contains(c) {
            text.push_str("\\/");
        }
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => text.extend(['\\', c]),
            '\\' => text.push_str("\\textbackslash{}"),
            '^' => text.push_str("\\textasciicircum{}"),
            '~' => text.push_str("\\textasciitilde{}"),
            '<' => text.push_str("\\textless{}"),
            '>' => text.push_str("\\textgreater{}"),
            '|' => text.push_str("\\textbar{}"),
            '`' => text.push_str("\\textasciigrave{}"),
            '\'' => text.push_str("\\textquotesingle{}"),
            '"' => text.push_str("\\textquotedbl{}"),
            // These would be taken for an option of `\\`.
            '[' | ']' | '*' => text.extend(['{', c, '}']),
            _ if c.is_control() => text.push(' '),
            _ if let Some((_, name)) = SIGNS.iter().find(|sign| sign.0 == c) => text.extend(["$\\", name, "$"]),
            _ => text.push(c),
        }
    }
    text.extend(open.map(|_| '}'));
}
