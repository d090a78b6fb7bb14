//! The bound on each edge's work and classes while a sentence is skimmed.
//!
//! Leaving out a derivation or a class loses solutions and never adds one, so what is left is sound.

use crate::image::tables::NONE;

pub struct Beam {
    /// An edge tries no further step once it has this many derivations.
    effort: usize,
    /// An edge keeps this many classes, so that a step has at most `effort` pairs to try.
    width: usize,
    pub has_dropped: bool,
}

impl Beam {
    /// Without an effort, nothing is ever left out.
    pub fn new(effort: Option<usize>) -> Beam {
        Beam {
            effort: effort.unwrap_or(usize::MAX),
            width: effort.map_or(usize::MAX, usize::isqrt),
            has_dropped: false,
        }
    }

    /// Whether to leave out the next step of an edge that has this many derivations.
    #[inline]
    pub fn skips(&mut self, derivations: usize) -> bool {
        self.has_dropped |= derivations >= self.effort;
        derivations >= self.effort
    }

    /// Keeps the first classes that were found, and doomed ones only if there is room. Each derivation
    /// comes with the place of its class.
    #[inline]
    pub fn narrow<C, D>(&mut self, classes: &mut Vec<C>, derivations: &mut Vec<(u32, D)>) {
        if classes.len() <= self.width {
            return;
        }
        self.has_dropped = true;
        let mut is_doomed = vec![true; classes.len()];
        derivations.iter().for_each(|&(place, _)| is_doomed[place as usize] = false);
        let mut kept: Vec<usize> = (0..classes.len()).collect();
        kept.sort_by_key(|&place| is_doomed[place]);
        kept.truncate(self.width);
        kept.sort_unstable();
        let mut places = vec![NONE; classes.len()];
        for (new, old) in kept.into_iter().enumerate() {
            classes.swap(new, old);
            places[old] = new as u32;
        }
        classes.truncate(self.width);
        derivations.retain_mut(|(place, _)| {
            *place = places[*place as usize];
            *place != NONE
        });
    }
}
