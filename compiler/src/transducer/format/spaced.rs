//! xfst's spaced text, where an upper line and a lower line make a pair, and its plain word lists.

use super::text::{Fault, content_lines};
use crate::escape::characters;
use crate::transducer::network::{Builder, EPSILON, Transducer};

/// Most of its symbols are single characters, which sets it apart from prose.
pub fn is_spaced(text: &str) -> bool {
    let symbols =
        content_lines(text, &['#', '!']).flat_map(str::split_whitespace).filter(|name| !name.starts_with('+'));
    symbols.take(1000).map(|name| if name.chars().count() == 1 { 1 } else { -1 }).sum::<i32>() > 0
}

/// `0` is epsilon, and `%` makes the next character an ordinary one.
fn symbols(line: &str, builder: &mut Builder) -> Vec<u32> {
    let characters: Vec<(usize, char, bool)> = characters(line, '%').collect();
    let names = characters.split(|&(_, c, is_escaped)| !is_escaped && matches!(c, ' ' | '\t'));
    let symbol = |name: &[(usize, char, bool)]| match name {
        [(_, '0', false)] => EPSILON,
        _ => builder.symbol(&name.iter().map(|&(_, c, _)| c).collect::<String>()),
    };
    names.filter(|name| !name.is_empty()).map(symbol).collect()
}

/// A line that stands alone between blank lines is paired with itself.
pub fn read(text: &str) -> Result<Transducer, Fault<'_>> {
    let mut builder = Builder::starting_at(0);
    let lines: Vec<&str> = text.lines().filter(|line| !line.starts_with('#')).collect();
    for block in lines.split(|line| line.trim().is_empty()) {
        if block.len() > 1 && block.len() % 2 == 1 {
            let message = "in spaced text, an upper line and a lower line are followed by a blank line";
            return Err((block[2], message.into()));
        }
        for pair in block.chunks(2) {
            let [upper, lower] = [pair[0], pair[pair.len() - 1]].map(|line| symbols(line, &mut builder));
            builder.pair(&upper, &lower);
        }
    }
    Ok(builder.finish())
}

/// One word on each line, as for `read text`.
pub fn read_words(text: &str) -> Transducer {
    let mut builder = Builder::starting_at(0);
    for word in text.lines().filter(|line| !line.is_empty()) {
        let symbols = builder.letters(word);
        builder.pair(&symbols, &symbols);
    }
    builder.finish()
}
