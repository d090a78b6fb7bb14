//! Where each class lies in the lattice, and the category that it is or begins.

use rustc_hash::FxHashMap;

use super::edge::{EdgeKey, Solver};
use crate::image::tables::NONE;

#[derive(Clone, Copy)]
pub struct Extent {
    pub from: u32,
    pub to: u32,
    /// `NONE` for the class that closes the sentence.
    pub category: u32,
}

impl Solver<'_> {
    /// By class, for those that some solution of `root` uses. The lattice ends at `end`.
    pub fn extents(&self, root: u32, end: u32) -> Vec<Option<Extent>> {
        let starts: FxHashMap<EdgeKey, u32> = self.starts.iter().copied().collect();
        let mut extents = vec![None; root as usize + 1];
        extents[root as usize] = Some(Extent { from: 0, to: end, category: NONE });
        for class in (0..=root as usize).rev() {
            let Some(mut own) = extents[class] else { continue };
            for derivation in self.classes[class].derivations.of(&self.derivations) {
                let step = &self.steps[derivation.step as usize];
                own.category = if step.completes == NONE { own.category } else { step.completes };
                let middle = step.daughter.and_then(|edge| starts.get(&edge).copied()).unwrap_or(own.to);
                let parts = [
                    (derivation.left, Extent { to: middle, ..own }),
                    (derivation.daughter, Extent { from: middle, to: own.to, category: NONE }),
                ];
                for (part, extent) in parts.into_iter().filter(|part| part.0 != NONE) {
                    extents[part as usize] = Some(extent);
                }
            }
            extents[class] = Some(own);
        }
        extents
    }
}
