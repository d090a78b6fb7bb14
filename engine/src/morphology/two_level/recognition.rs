//! From a surface form to sequences of morphs, by walking the letter trees and the rules together.
//!
//! The network gives the same sequences far faster. This search is for a trace, for a form with a
//! NULL in it, for a word that meets a cycle, and for a description that was too large to intersect.

use super::morphs::Morphs;
use super::search::Search;
use crate::budget::deeper;
use crate::error::Error;
use crate::image::tables::NONE;
use crate::image::two_level::{Branch, INITIAL, Letter, NULL};
use crate::morphology::walk::Form;

pub fn recognize<'g>(
    search: &mut Search<'g>,
    morphs: Morphs<'g>,
    input: &[Letter],
    sequences: &mut Vec<Form>,
) -> Result<(), Error> {
    search.restart();
    let Some(state) = search.start() else { return Ok(()) };
    Recognition { search, morphs, input, sequence: Form::new(), sequences }.alternate(INITIAL, 0, state)
}

struct Recognition<'a, 'g> {
    search: &'a mut Search<'g>,
    morphs: Morphs<'g>,
    input: &'a [Letter],
    sequence: Form,
    sequences: &'a mut Vec<Form>,
}

impl Recognition<'_, '_> {
    fn alternate(&mut self, alternation: u32, read: usize, state: u32) -> Result<(), Error> {
        let lexicon = self.morphs.lexicon;
        for &sublexicon in &lexicon.alternations[alternation as usize] {
            let branch = Branch::root(&lexicon.sublexicons[sublexicon as usize]);
            if !branch.morphs.is_empty() {
                deeper(|| self.visit(branch, read, state))?;
            }
        }
        Ok(())
    }

    fn visit(&mut self, branch: Branch, read: usize, state: u32) -> Result<(), Error> {
        let place = [branch.morphs.start, branch.depth, read as u32, state];
        let Some(entered) = self.search.enter(place)? else { return Ok(()) };
        let (records, words) = (self.morphs.records, self.morphs.words);
        let (ended, branches) = branch.split(move |run| records.read(run), words);
        for morph in ended {
            let (record, length) = (self.morphs.record(morph), self.sequence.len());
            self.sequence.extend((!record.is_silent()).then_some(morph));
            if record.next != NONE {
                self.alternate(record.next, read, state)?;
            } else if read == self.input.len() && self.search.closes(state, read) {
                self.search.found += 1;
                self.sequences.push(self.sequence.clone());
            }
            self.sequence.truncate(length);
        }
        let rules = self.search.rules;
        for (letter, next) in branches.chain([(NULL, branch)]) {
            for &pair in &rules.of_lexical[letter as usize] {
                let surface = rules.pairs[pair as usize].surface;
                let afters =
                    [(surface == NULL).then_some(read), (self.input.get(read) == Some(&surface)).then_some(read + 1)];
                for after in afters.into_iter().flatten() {
                    if let Some(state) = self.search.take(state, pair, read) {
                        deeper(|| self.visit(next, after, state))?;
                        self.search.path.pop();
                    }
                }
            }
        }
        self.search.leave(entered);
        Ok(())
    }
}
