//! XLE's text-specified transducers: lines such as `geese : /goose/ +N +Pl`.

use super::text::Fault;
use crate::escape::characters;
use crate::transducer::network::{Builder, Transducer};

/// What stands before and after the first colon that has no backquote.
pub fn fields(line: &str) -> Option<(&str, &str)> {
    let (at, ..) = characters(line, '`').find(|&(_, c, is_escaped)| c == ':' && !is_escaped)?;
    Some((&line[..at], &line[at + 1..]))
}

/// A stem's characters are symbols, and so is each tag.
fn analysis<'t>(field: &'t str, builder: &mut Builder) -> Result<Vec<u32>, Fault<'t>> {
    let (mut symbols, mut tag, mut stem_start) = (Vec::new(), String::new(), None);
    for (at, c, is_escaped) in characters(field, '`') {
        match (c, stem_start) {
            ('/', Some(_)) if !is_escaped => stem_start = None,
            (_, Some(_)) => symbols.push(builder.letter(c)),
            ('/', None) if !is_escaped && tag.is_empty() => stem_start = Some(at),
            (' ' | '\t', None) if !is_escaped => {
                symbols.extend((!tag.is_empty()).then(|| builder.symbol(&std::mem::take(&mut tag))))
            }
            _ => tag.push(c),
        }
    }
    symbols.extend((!tag.is_empty()).then(|| builder.symbol(&tag)));
    stem_start.map_or(Ok(symbols), |at| Err((&field[at..], "this stem has no closing /".into())))
}

pub fn read(text: &str) -> Result<Transducer, Fault<'_>> {
    let mut builder = Builder::starting_at(0);
    for line in text.lines().map(str::trim_start).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let malformed = || (line, "a line of a text-specified transducer is `word : /stem/ +Tag`".to_owned());
        let (word, field) = fields(line).ok_or_else(malformed)?;
        let mut word: Vec<(usize, char, bool)> = characters(word, '`').collect();
        while word.pop_if(|&mut (_, c, is_escaped)| c.is_whitespace() && !is_escaped).is_some() {}
        let lower: Vec<u32> = word.iter().map(|&(_, c, _)| builder.letter(c)).collect();
        let upper = analysis(field, &mut builder)?;
        if lower.is_empty() || upper.is_empty() {
            return Err(malformed());
        }
        builder.pair(&upper, &lower);
    }
    Ok(builder.finish())
}
