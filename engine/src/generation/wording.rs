//! The words of each class's optimal derivations.
//!
//! They are kept backwards, because a step adds a daughter on the right, and so everything to its
//! left can then be shared.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, deeper};
use crate::error::Error;
use crate::image::symbol::Symbol;
use crate::image::tables::NONE;
use crate::interner::NOTHING;
use crate::morphology::workspace::Lexeme;
use crate::solver::edge::Solver;
use crate::solver::machine::Role;
use crate::solver::ranking::Ranking;
use crate::word_graph::WordGraph;

/// The lexeme of each word, by its stem and category.
pub type Lexemes = FxHashMap<(Symbol, u32), Lexeme>;

pub struct Wording<'a, 'g> {
    solver: &'a Solver<'g>,
    ranking: &'a Ranking,
    lexemes: &'a Lexemes,
    /// Whether to take the last lap of cycles.
    repeats: bool,
    known: FxHashMap<u32, u32>,
}

impl<'a, 'g> Wording<'a, 'g> {
    pub fn new(solver: &'a Solver<'g>, ranking: &'a Ranking, lexemes: &'a Lexemes, repeats: bool) -> Wording<'a, 'g> {
        Wording { solver, ranking, lexemes, repeats, known: FxHashMap::default() }
    }

    pub fn of(&mut self, class: u32, graph: &mut WordGraph, budget: &mut Budget) -> Result<u32, Error> {
        if class == NONE {
            return Ok(graph.only(&[]));
        } else if let Some(&set) = self.known.get(&class) {
            return Ok(set);
        }
        let (solver, ranking, mut set) = (self.solver, self.ranking, NOTHING);
        for derivation in ranking.optimal_derivations(solver, class) {
            let step = &solver.steps[derivation.step as usize];
            let own = match step.action.role {
                _ if step.repeats && !self.repeats => NOTHING,
                Role::Word => graph.only(&[self.lexemes[&(step.action.stem, step.completes)]]),
                _ => deeper(|| {
                    let (left, daughter) =
                        (self.of(derivation.left, graph, budget)?, self.of(derivation.daughter, graph, budget)?);
                    graph.product(daughter, left, budget)
                })?,
            };
            set = graph.union(set, own, budget)?;
        }
        self.known.insert(class, set);
        Ok(set)
    }
}
