//! Characters that come in when a grammar is copied from a paper or a word processor.

/// Each with what to type for it.
#[rustfmt::skip]
const PRINTED: [(char, &str); 27] = [
    ('→', "-->"), ('⟶', "-->"), ('\u{f0e0}', "-->"), ('\u{f0ae}', "-->"), ('↑', "^"), ('\u{f0ad}', "^"),
    ('↓', "!"), ('\u{f0af}', "!"), ('∈', "$"), ('∉', "~$"), ('‘', "'"), ('’', "'"), ('“', "\""), ('”', "\""),
    ('≠', "~="), ('¬', "~"), ('⟨', "<"), ('⟩', ">"), ('∨', "|"), ('⊑', "<<"), ('⊒', ">>"), ('∗', "*"),
    ('〈', "<"), ('〉', ">"), ('–', "--"), ('—', "--"), ('−', "-"),
];
/// These occur in real words too.
const SPELLING: [char; 5] = ['〈', '〉', '–', '—', '−'];

/// Whether `c` can only be notation that was printed, and so is no part of a name.
pub fn is_printed_notation(c: char) -> bool {
    !c.is_ascii() && PRINTED.iter().any(|pair| pair.0 == c) && !SPELLING.contains(&c)
}

/// A clause that says what to type in XLE's notation, for the printed character of the line that is nearest
/// to the fault at `at`. It is empty if there is none.
pub fn advice(text: &str, at: usize) -> String {
    let (before, after) = text.split_at(at);
    let (before, after) = (before.rsplit('\n').next().unwrap_or(""), after.split('\n').next().unwrap_or(""));
    let ascii = |c: char| PRINTED.iter().find(|pair| pair.0 == c);
    if let Some((_, typed)) = after.chars().next().and_then(ascii) {
        return format!("; write {typed} for it");
    }
    let outside_comments = |c: &char| *c != '"';
    let mut near = before.chars().rev().take_while(outside_comments).chain(after.chars().take_while(outside_comments));
    near.find_map(ascii).map_or(String::new(), |(printed, typed)| format!("; write {typed} for `{printed}`"))
}
