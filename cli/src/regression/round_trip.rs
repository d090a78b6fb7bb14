//! The check that a sentence is among the strings that its own f-structures generate.

use ambigram_engine::{Error, Generator};

use super::observation::Observation;

/// The most strings that are searched for the sentence.
const SEARCHED: usize = 100_000;
/// The longest packed form that is quoted, in bytes.
const QUOTED: usize = 400;

/// Spacing and the case of the first letter are the tokenizer's affair, so they do not count.
fn spelling(text: &str) -> String {
    let mut characters = text.chars().filter(|c| !c.is_whitespace());
    let mut spelling = String::new();
    for c in characters.by_ref() {
        spelling.extend(c.to_lowercase());
        if c.is_alphanumeric() {
            break;
        }
    }
    spelling.extend(characters);
    spelling
}

/// What went wrong, if `phrase` does not come back. `observation` is its parse, and has analyses.
pub fn check(generator: &mut Generator<'_>, phrase: &str, observation: &Observation) -> Result<Option<String>, Error> {
    let Observation { category, f_structures, .. } = observation;
    let (wanted, mut searched) = (spelling(phrase), 0);
    // One analysis is nearly always enough, and has far fewer strings than all together.
    for f_structure in f_structures {
        let strings = generator.generate_all(category, [f_structure])?;
        for string in strings.iter() {
            if spelling(&string) == wanted {
                return Ok(None);
            }
            searched += 1;
            if searched == SEARCHED {
                return Err(Error::Limit("the sentence is not among the first 100,000 strings that it regenerates"));
            }
        }
    }
    let strings = generator.generate_all(category, f_structures)?;
    Ok(Some(match f_structures.first().filter(|_| strings.is_empty()) {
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
