//! The check that a sentence is among the strings that its own f-structures generate.

use ambigram_engine::{Error, Generator};

use crate::load::Loaded;
use crate::parsed::Parsed;

/// The longest packed form that is quoted, in bytes.
const QUOTED: usize = 400;

/// `text` with its first letter in each case, since that is the tokenizer's affair.
pub fn spellings(text: &str) -> Vec<String> {
    let (before, rest) = text.split_at(text.find(char::is_alphanumeric).unwrap_or(0));
    let mut characters = rest.chars();
    let cases =
        characters.next().into_iter().flat_map(|c| [c.to_lowercase().to_string(), c.to_uppercase().to_string()]);
    cases.map(|first| format!("{before}{first}{}", characters.as_str())).chain([text.to_owned()]).collect()
}

/// What went wrong, if `item` does not come back. `parsed` is its parse, and has analyses.
pub fn check(
    loaded: &Loaded,
    generator: &mut Generator<'_>,
    item: &str,
    parsed: &Parsed,
) -> Result<Option<String>, Error> {
    let category = parsed.category.as_deref().unwrap_or(loaded.grammar.root_category());
    let f_structures = || parsed.analyses.iter().map(|analysis| &analysis.f_structure);
    let wanted = spellings(loaded.split_category(item).1);
    // The first analysis is nearly always enough.
    for f_structure in f_structures() {
        let strings = generator.generate_all(category, [f_structure])?;
        if wanted.iter().any(|spelling| strings.contains(spelling)) {
            return Ok(None);
        }
    }
    let strings = generator.generate_all(category, f_structures())?;
    Ok(Some(match f_structures().next().filter(|_| strings.is_empty()) {
        Some(first) => {
            let obstacles = generator.explain(category, first)?;
            obstacles.iter().fold("regenerates nothing".into(), |text, obstacle| format!("{text}\n  {obstacle}"))
        }
        None => {
            let shown = strings.packed(QUOTED).or_else(|| strings.iter().next().map(|first| format!("{first}, …")));
            format!("regenerates only as: {}", shown.unwrap_or_default())
        }
    }))
}
