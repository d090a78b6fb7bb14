//! Words in the wrong order. They often make only a tree that nobody meant, whose faults mislead.

use super::trial::Trial;
use crate::error::Error;
use crate::morphology::alignment::Span;
use crate::solver::diagnosis::{Diagnosed, FAULT};
use crate::solver::nearest::Nearest;

/// Each exchange takes a search of its own, so none is tried in a sentence with more words than this.
const MOST_WORDS: usize = 15;

/// Two neighbouring words whose exchange brings a sentence nearer to being well-formed than any miss is.
#[derive(Debug)]
#[non_exhaustive]
pub struct Transposition {
    /// The two words, in the sentence as it was given.
    pub spans: [Span; 2],
    /// The sentence with them exchanged.
    pub sentence: String,
    /// The message of the one fault that is left then, if there is any.
    pub remaining: Option<String>,
}

/// Each exchange of two neighbours. Punctuation stays where it is.
fn exchanges(sentence: &str) -> Vec<Transposition> {
    let (mut words, mut start) = (Vec::<Span>::new(), 0);
    for piece in sentence.split_inclusive(char::is_whitespace) {
        let word = piece.trim_end().trim_end_matches(['.', ',', ';', ':', '!', '?']);
        words.extend((!word.is_empty()).then_some(start..start + word.len()));
        start += piece.len();
    }
    let exchange = |pair: &[Span]| {
        let (first, second) = (pair[0].clone(), pair[1].clone());
        let parts =
            [0..first.start, second.clone(), first.end..second.start, first.clone(), second.end..sentence.len()];
        Transposition { spans: [first, second], sentence: parts.map(|part| &sentence[part]).concat(), remaining: None }
    };
    words.windows(2).filter(|_| words.len() <= MOST_WORDS).map(exchange).collect()
}

/// The best exchange, if it leaves at most one fault and costs less than the `nearest` miss, as a fault itself.
/// One that leaves that miss's chief fault has not found the cause.
pub fn transposition(
    trial: &mut Trial<'_, '_>,
    sentence: &str,
    nearest: Option<&Diagnosed>,
) -> Result<Option<Transposition>, Error> {
    let (mut best, mut limit) = (None, nearest.map_or(u32::MAX, |nearest| nearest.cost));
    if limit < 2 * FAULT {
        return Ok(None);
    }
    for mut candidate in exchanges(sentence) {
        let attempt = trial.attempt(&candidate.sentence)?;
        let alignment = trial.align(&attempt, &candidate.sentence)?;
        let Nearest { is_faultless, misses } = trial.nearest(&attempt, &alignment, 1)?;
        let cost = match misses.first() {
            None if is_faultless => FAULT,
            Some(first) if nearest.is_some_and(|nearest| first.has(&nearest.miss.faults[0])) => continue,
            Some(first) if first.miss.faults.len() == 1 => FAULT + first.cost,
            _ => continue,
        };
        if cost < limit {
            candidate.remaining = misses.first().map(|first| first.miss.faults[0].message.clone());
            (best, limit) = (Some(candidate), cost);
        }
    }
    Ok(best)
}
