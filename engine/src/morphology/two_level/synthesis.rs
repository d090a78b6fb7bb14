//! From glosses to the sequences of morphs that have them. Morphs without a gloss come free.

use super::morphs::Morphs;
use super::search::Search;
use crate::budget::deeper;
use crate::error::Error;
use crate::image::tables::NONE;
use crate::image::two_level::INITIAL;
use crate::morphology::walk::Form;

/// The words of `text`. One that is written between `<` and `>` may have spaces in it.
pub fn glosses(mut text: &str) -> Vec<&str> {
    let mut glosses = Vec::new();
    loop {
        text = text.trim_ascii_start();
        let closed = text.find('>').filter(|_| text.starts_with('<')).unwrap_or(0);
        let end = text[closed..].find(|c: char| c.is_ascii_whitespace()).map_or(text.len(), |end| closed + end);
        if end == 0 {
            return glosses;
        }
        glosses.push(&text[..end]);
        text = &text[end..];
    }
}

/// `glossed` has the morphs for each gloss. The sequences include the silent morphs.
pub fn sequences<'g>(search: &mut Search<'g>, morphs: Morphs<'g>, glossed: &[&[u32]]) -> Result<Vec<Form>, Error> {
    search.restart();
    let free = morphs.glossed("");
    let mut synthesis = Synthesis { search, morphs, free, glossed, sequence: Form::new(), sequences: Vec::new() };
    synthesis.visit(INITIAL, 0)?;
    Ok(synthesis.sequences)
}

struct Synthesis<'a, 'g> {
    search: &'a mut Search<'g>,
    morphs: Morphs<'g>,
    free: &'g [u32],
    glossed: &'a [&'a [u32]],
    sequence: Form,
    sequences: Vec<Form>,
}

impl Synthesis<'_, '_> {
    fn visit(&mut self, alternation: u32, read: usize) -> Result<(), Error> {
        let Some(entered) = self.search.enter([alternation, 0, read as u32, 0])? else { return Ok(()) };
        let (morphs, next) = (self.morphs, self.glossed.get(read).copied().unwrap_or_default());
        for &sublexicon in &morphs.lexicon.alternations[alternation as usize] {
            for (candidates, after) in [(self.free, read), (next, read + 1)] {
                let first = candidates.partition_point(|&morph| morphs.record(morph).sublexicon < sublexicon);
                for &morph in candidates[first..].iter().take_while(|&&m| morphs.record(m).sublexicon == sublexicon) {
                    self.sequence.push(morph);
                    match morphs.record(morph).next {
                        NONE if after < self.glossed.len() => {}
                        NONE => {
                            self.search.found += 1;
                            self.sequences.push(self.sequence.clone());
                        }
                        next => deeper(|| self.visit(next, after))?,
                    }
                    self.sequence.pop();
                }
            }
        }
        self.search.leave(entered);
        Ok(())
    }
}
