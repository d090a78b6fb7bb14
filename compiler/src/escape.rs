//! Escape characters: XLE's backquote, XLFG's backslash and xfst's percent sign.

/// The characters of `text` with their offsets, and whether `escape` stood before each.
pub fn characters(text: &str, escape: char) -> impl Iterator<Item = (usize, char, bool)> {
    let mut characters = text.char_indices();
    std::iter::from_fn(move || {
        let (at, c) = characters.next()?;
        Some(if c == escape { (at, characters.next().map_or(c, |next| next.1), true) } else { (at, c, false) })
    })
}

/// `text` with each `escape` giving way to the character after it.
pub fn unescaped(text: &str, escape: char) -> String {
    characters(text, escape).map(|(_, c, _)| c).collect()
}
