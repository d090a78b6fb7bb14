//! From a lexical form to its surface forms, by the rules alone.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::results::Cause;
use super::search::Search;
use crate::budget::deeper;
use crate::error::Error;
use crate::image::two_level::{Letter, NULL};

pub type Surfaces = IndexSet<String, FxBuildHasher>;

/// Adds the surface forms of `input`. Insertions are tried first, and pairs in their declared order.
pub fn generate(search: &mut Search<'_>, input: &[Letter], surfaces: &mut Surfaces) -> Result<(), Error> {
    search.restart();
    search.start().map_or(Ok(()), |state| Generation { search, input, surfaces }.visit(0, state))
}

struct Generation<'a, 'g> {
    search: &'a mut Search<'g>,
    input: &'a [Letter],
    surfaces: &'a mut Surfaces,
}

impl Generation<'_, '_> {
    fn visit(&mut self, read: usize, state: u32) -> Result<(), Error> {
        let Some(entered) = self.search.enter([0, 0, read as u32, state])? else { return Ok(()) };
        let rules = self.search.rules;
        self.take_each(NULL, read, read, state)?;
        match self.input.get(read) {
            Some(&letter) if rules.of_lexical[letter as usize].is_empty() => {
                self.search.block(read, || Cause::NoPair(rules.alphabet.letters[letter as usize].clone()));
            }
            Some(&letter) => self.take_each(letter, read, read + 1, state)?,
            None if self.search.closes(state, read) => {
                self.search.found += 1;
                self.surfaces.insert(rules.alphabet.spell(self.search.path.iter().map(|pair| pair.surface)));
            }
            None => {}
        }
        self.search.leave(entered);
        Ok(())
    }

    fn take_each(&mut self, lexical: Letter, read: usize, after: usize, state: u32) -> Result<(), Error> {
        for &pair in &self.search.rules.of_lexical[lexical as usize] {
            if let Some(next) = self.search.take(state, pair, read) {
                deeper(|| self.visit(after, next))?;
                self.search.path.pop();
            }
        }
        Ok(())
    }
}
