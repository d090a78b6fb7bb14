//! A tokenizer that lets the lexicon say where words end, in both directions.
//!
//! A listed form may hold spaces or punctuation, as `emergency exit`, `l'` and `-t-il` do. Text is
//! cut in every way that leaves the least of it to words that the lexicon does not have.

use std::collections::BTreeSet;

use crate::tokenizer::{self, Token, tokenize};

const APOSTROPHES: [char; 2] = ['\'', '’'];

/// What the tokenizer asks of a lexicon.
pub trait Vocabulary {
    /// Whether `token` is listed, or is of a class that is.
    fn knows(&self, token: &str) -> bool;

    fn begins_word(&self, prefix: &str) -> bool;
}

fn offset(text: &str, part: &str) -> usize {
    part.as_ptr() as usize - text.as_ptr() as usize
}

/// The stretches of `text` that might be tokens, known or not.
fn candidates(text: &str, vocabulary: &impl Vocabulary) -> BTreeSet<(usize, usize)> {
    let mut stretches = BTreeSet::new();
    let pairs = text.chars().zip(text.char_indices().skip(1));
    let inner = pairs.filter(|(left, (_, right))| !(left.is_alphanumeric() && right.is_alphanumeric()));
    let cuts: Vec<usize> = [0].into_iter().chain(inner.map(|(_, (at, _))| at)).chain([text.len()]).collect();
    for (index, &start) in cuts.iter().enumerate() {
        let ends = cuts[index + 1..].iter().take_while(|&&end| vocabulary.begins_word(&text[start..end]));
        stretches.extend(ends.filter(|&&end| vocabulary.knows(&text[start..end])).map(|&end| (start, end)));
    }
    // An unknown word is a token of the plain tokenizer, less any clitic at an apostrophe.
    for token in tokenize(text).into_iter().filter(|token| token.to == token.from + 1) {
        let start = offset(text, token.text);
        let end = start + token.text.len();
        let apostrophes =
            || token.text.match_indices(APOSTROPHES).map(|(at, sign)| (start + at, start + at + sign.len()));
        stretches.insert((start, end));
        stretches.extend(apostrophes().flat_map(|(before, after)| [(start, before), (after, end)]));
    }
    for chunk in text.split(' ') {
        let address = chunk.trim_matches(|c: char| !c.is_alphanumeric() && c != '/');
        let start = offset(text, address);
        stretches.extend(vocabulary.knows(address).then_some((start, start + address.len())));
    }
    stretches.retain(|(start, end)| start < end);
    stretches
}

/// The tokens of `text`, whose words have single spaces between them. Positions are byte offsets.
pub fn segment<'t>(text: &'t str, vocabulary: &impl Vocabulary) -> Vec<Token<'t>> {
    let weigh = |(start, end): (usize, usize)| {
        let (token, next) = (&text[start..end], end + usize::from(text[end..].starts_with(' ')));
        let cost = if vocabulary.knows(token) { 0 } else { token.len() + 1 };
        (Token { from: start as u32, to: next as u32, text: token }, cost)
    };
    let mut tokens: Vec<(Token<'t>, usize)> = candidates(text, vocabulary).into_iter().map(weigh).collect();
    // The least cost of what follows each position.
    let mut least = vec![usize::MAX; text.len()];
    least.push(0);
    for (token, cost) in tokens.iter().rev() {
        least[token.from as usize] = least[token.from as usize].min(least[token.to as usize].saturating_add(*cost));
    }
    tokens.retain(|(token, cost)| least[token.to as usize].checked_add(*cost) == Some(least[token.from as usize]));
    tokens.into_iter().map(|(token, _)| token).collect()
}

/// Whether generated text has a space between two tokens. Elided words and clitics have none.
pub fn is_spaced(left: &str, right: &str) -> bool {
    let is_elided = left
        .strip_suffix(APOSTROPHES)
        .is_some_and(|word| word.ends_with(char::is_alphabetic) && (word.len() == 1 || !word.ends_with(['s', 'S'])));
    let is_clitic = right.strip_prefix(['\'', '’', '-']).is_some_and(|word| word.starts_with(char::is_alphabetic));
    tokenizer::is_spaced(left, right) && !is_elided && !is_clitic
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Vocabulary for &[&str] {
        fn knows(&self, token: &str) -> bool {
            self.contains(&token)
        }

        fn begins_word(&self, prefix: &str) -> bool {
            self.iter().any(|word| word.starts_with(prefix))
        }
    }

    fn readings(text: &str, words: &[&str]) -> Vec<String> {
        let (tokens, mut open, mut whole) = (segment(text, &words), vec![(0, String::new())], Vec::new());
        while let Some((at, before)) = open.pop() {
            let nexts = tokens.iter().filter(|token| token.from == at);
            open.extend(nexts.map(|token| (token.to, format!("{before}{}@", token.text))));
            whole.extend((at as usize == text.len()).then_some(before));
        }
        whole.sort();
        whole
    }

    #[test]
    fn cuts_where_the_lexicon_has_words() {
        let words = ["l'", "eau", "coule", "-t-elle", "?", "M.", "de", "vie", "eau de vie"];
        assert_eq!(readings("l'eau coule-t-elle?", &words), ["l'@eau@coule@-t-elle@?@"]);
        assert_eq!(readings("M. eau de vie", &words), ["M.@eau de vie@", "M.@eau@de@vie@"]);
    }

    #[test]
    fn leaves_unknown_words_whole() {
        let words = ["l'", "eau", "de", "'s"];
        assert_eq!(readings("l'xyz deau eau-de", &words), ["l'@xyz@deau@eau-de@"]);
        assert_eq!(readings("Kim's d'eau.", &words), ["Kim@'s@d'eau@.@"]);
    }
}
