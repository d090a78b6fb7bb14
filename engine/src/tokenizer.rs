//! The tokenizer of a grammar that names none, in both directions.
//!
//! It splits at white space and splits off punctuation. It never changes case, and it leaves
//! whole a word with a hyphen or an inner apostrophe, and a number such as `3.50`.

/// A token between two positions. Positions are in text order, and begin at 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token<'t> {
    pub from: u32,
    pub to: u32,
    pub text: &'t str,
}

fn is_punctuation(c: char) -> bool {
    ".,;:!?\"()[]{}/¿¡«»“”„—…".contains(c)
}

/// The tokens of `text`, as a lattice sorted by `from`: a few spellings can be split in two ways.
pub fn tokenize(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut position = 0;
    for chunk in text.split_whitespace() {
        let pieces = pieces(chunk);
        let mut offset = 0;
        for (at, piece) in pieces.iter().enumerate() {
            let from = position + at as u32;
            tokens.push(Token { from, to: from + 1, text: piece });
            let whole = match pieces[at..] {
                [word, "'", ..] if word.ends_with(['s', 'S']) => 2,
                [left, "/", right, ..] if left.len() > 1 && right.len() > 1 => 3,
                _ => 0,
            };
            if whole > 0 {
                let length: usize = pieces[at..at + whole].iter().map(|piece| piece.len()).sum();
                tokens.push(Token { from, to: from + whole as u32, text: &chunk[offset..offset + length] });
            }
            offset += piece.len();
        }
        position += pieces.len() as u32;
    }
    tokens
}

/// The finest division of a stretch without white space.
fn pieces(chunk: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut previous = None;
    for (at, c) in chunk.char_indices() {
        let end = at + c.len_utf8();
        let next = chunk[end..].chars().next();
        let digit = |c: Option<char>| c.is_some_and(|c| c.is_ascii_digit());
        let splits = match c {
            '.' | ',' | ':' if digit(previous) && digit(next) => false,
            '\'' => matches!(previous, Some('s' | 'S')) && next.is_none_or(is_punctuation),
            _ => is_punctuation(c),
        };
        if splits {
            pieces.extend([&chunk[start..at], &chunk[at..end]].into_iter().filter(|piece| !piece.is_empty()));
            start = end;
        }
        previous = Some(c);
    }
    pieces.extend(Some(&chunk[start..]).filter(|piece| !piece.is_empty()));
    pieces
}

/// The sentences of running text. One ends at `.`, `!` or `?`, with any closing marks, before white space.
pub fn sentences(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let ends_sentence = |&(at, c): &(usize, char)| {
            c.is_whitespace() && text[..at].trim_end_matches(['"', ')', '”', '»', '\'']).ends_with(['.', '!', '?'])
        };
        let sentence;
        (sentence, text) = text.split_at(text.char_indices().find(ends_sentence).map_or(text.len(), |(at, _)| at));
        (!sentence.is_empty()).then_some(sentence)
    })
}

/// Whether generated text has a space between two tokens.
pub fn is_spaced(left: &str, right: &str) -> bool {
    !matches!(right, "." | "," | ";" | ":" | "!" | "?" | ")" | "]" | "»" | "”" | "…")
        && !matches!(left, "(" | "[" | "¿" | "¡" | "«" | "“" | "„")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn readings(text: &str) -> Vec<String> {
        fn from(tokens: &[Token<'_>], at: u32) -> Vec<String> {
            let paths: Vec<String> = tokens
                .iter()
                .filter(|token| token.from == at)
                .flat_map(|token| from(tokens, token.to).into_iter().map(|rest| format!("{}@{rest}", token.text)))
                .collect();
            if paths.is_empty() { vec![String::new()] } else { paths }
        }
        from(&tokenize(text), 0)
    }

    #[test]
    fn splits_off_punctuation_and_keeps_case() {
        assert_eq!(readings("  Owls, too (rarely)!"), ["Owls@,@too@(@rarely@)@!@"]);
        assert_eq!(readings("¿Dónde? \"Aquí\"."), ["¿@Dónde@?@\"@Aquí@\"@.@"]);
        assert_eq!(readings("Dr. Who"), ["Dr@.@Who@"]);
    }

    #[test]
    fn keeps_hyphens_apostrophes_and_numbers_whole() {
        assert_eq!(readings("oku -du. isn't far-off 2.75, 12,000."), ["oku@-du@.@isn't@far-off@2.75@,@12,000@.@"]);
    }

    #[test]
    fn offers_both_readings_where_there_are_two() {
        assert_eq!(readings("owls' eggs"), ["owls@'@eggs@", "owls'@eggs@"]);
        assert_eq!(readings("he/she x/y"), ["he@/@she@x@/@y@", "he/she@x@/@y@"]);
    }
}
