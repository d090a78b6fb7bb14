//! Takes out the solutions whose whole f-structure is not the one that was wanted.

use super::combine::Summary;
use super::edge::Solver;
use super::extract::{Whole, extract_whole};
use super::graph::Value;
use crate::budget::Budget;
use crate::error::Error;
use crate::image::symbol;

impl Solver<'_> {
    /// The f-structure of each derivation of `root`, in a forest that was solved with nothing hidden.
    pub fn wholes(&mut self, root: u32, budget: &mut Budget) -> Result<Vec<Whole>, Error> {
        let (class, mut wholes) = (self.classes[root as usize], Vec::new());
        let derivations = class.derivations.of(&self.derivations);
        for alike in derivations.chunk_by(|a, b| (a.step, a.daughter) == (b.step, b.daughter)) {
            let action = self.steps[alike[0].step as usize].action;
            let inputs = [Summary::default(), self.classes[alike[0].daughter as usize].summary];
            self.combiner.revisit(action, inputs, class.demand, budget, |combiner, outcome| {
                if alike.iter().any(|derivation| derivation.outcome == outcome) {
                    // The sentence's node is the first that the step loads.
                    let (machine, sentence) = (&combiner.machine, Value::of_node(0));
                    let own = machine.graph.find(sentence).node().and_then(|at| machine.graph.read(at, symbol::PHI));
                    wholes.push(extract_whole(&machine.graph, &machine.symbols, own));
                }
            })?;
        }
        Ok(wholes)
    }

    /// Leaves `root` only the derivations that are marked in `kept`.
    pub fn sift(&mut self, root: u32, kept: &[bool]) {
        let run = &mut self.classes[root as usize].derivations;
        let all = std::mem::replace(&mut run.end, run.start);
        for (at, _) in (run.start..all).zip(kept).filter(|(_, is_kept)| **is_kept) {
            self.derivations[run.end as usize] = self.derivations[at as usize];
            run.end += 1;
        }
    }
}
