//! The nearest misses of a sentence, from the classes of a lenient solver.
//!
//! Inside and outside costs give the cheapest solution through each step that has a fault. So a
//! million trees with one error in common make one candidate, and each other error gets its own.

use rustc_hash::FxHashMap;

use super::allowance::Allowance;
use super::diagnosis::{Diagnosed, FAULT, INSIDE_A_WORD};
use super::edge::{Derivation, Solver};
use super::extent::Extent;
use crate::budget::Budget;
use crate::error::Error;
use crate::image::metadata::Uses;
use crate::image::tables::{NONE, Tables};
use crate::morphology::alignment::Alignment;
use crate::optimality::Scale;

/// The most solutions that are rebuilt in full.
const CANDIDATES: usize = 120;

/// A miss that costs this much more than the nearest is not near.
const REACH: u32 = 2 * FAULT;

/// A cost, and the derivation that it is reached by.
type Way = (u32, u32);

const UNREACHED: Way = (u32::MAX, NONE);

struct Costs<'a, 'g> {
    solver: &'a Solver<'g>,
    root: u32,
    /// By derivation: the cost of its own faults, and its class.
    own: Vec<(u32, u32)>,
    inside: Vec<Way>,
    outside: Vec<Way>,
}

fn parts(derivation: &Derivation) -> impl Iterator<Item = usize> + use<> {
    [derivation.left, derivation.daughter].into_iter().filter(|&class| class != NONE).map(|class| class as usize)
}

impl<'a, 'g> Costs<'a, 'g> {
    fn new(solver: &'a Solver<'g>, extents: &[Option<Extent>], alignment: &Alignment) -> Costs<'a, 'g> {
        let (own, ways) = (vec![(0, NONE); solver.derivations.len()], vec![UNREACHED; extents.len()]);
        let mut costs = Costs { solver, root: extents.len() as u32 - 1, own, inside: ways.clone(), outside: ways };
        let used = || extents.iter().enumerate().filter_map(|(class, extent)| Some((class, (*extent)?)));
        for (class, Extent { from, to, .. }) in used() {
            let surcharge = if alignment.is_one_word(&alignment.span(from, to)) { INSIDE_A_WORD } else { 0 };
            for at in solver.classes[class].derivations.indices() {
                let tally = solver.combiner.outcomes[solver.derivations[at as usize].outcome as usize].faults;
                let cost = FAULT * u32::from(tally.total) + surcharge * u32::from(tally.certain);
                costs.own[at as usize] = (cost, class as u32);
                costs.inside[class] = costs.inside[class].min((costs.below(at), at));
            }
        }
        costs.outside[costs.root as usize] = (0, NONE);
        for at in used().rev().flat_map(|(class, _)| solver.classes[class].derivations.indices()) {
            let through = costs.through(at);
            for part in parts(&solver.derivations[at as usize]) {
                costs.outside[part] = costs.outside[part].min((through - costs.inside[part].0, at));
            }
        }
        costs
    }

    fn below(&self, at: u32) -> u32 {
        let parts = parts(&self.solver.derivations[at as usize]);
        self.own[at as usize].0 + parts.map(|part| self.inside[part].0).sum::<u32>()
    }

    fn through(&self, at: u32) -> u32 {
        self.below(at) + self.outside[self.own[at as usize].1 as usize].0
    }

    /// For each outcome with a fault, the derivation with which it costs least. The cheapest come first.
    fn candidates(&self) -> Vec<Way> {
        let mut best: FxHashMap<u32, Way> = FxHashMap::default();
        for (_, at) in self.own.iter().zip(0..).filter(|(own, _)| own.0 > 0) {
            let way = best.entry(self.solver.derivations[at as usize].outcome).or_insert(UNREACHED);
            *way = (self.through(at), at).min(*way);
        }
        let mut candidates: Vec<Way> = best.into_values().collect();
        candidates.sort_unstable();
        candidates
    }

    /// The cheapest solution with the derivation `at`, as classes and their derivations, parts before wholes.
    fn solution(&self, at: u32) -> Vec<(u32, Derivation)> {
        let class_of = |at: u32| self.own[at as usize].1;
        let above = |&at: &u32| Some(self.outside[class_of(at) as usize].1).filter(|&above| above != NONE);
        let mut spine: FxHashMap<u32, u32> =
            std::iter::successors(Some(at), above).map(|at| (class_of(at), at)).collect();
        let (mut solution, mut stack) = (Vec::new(), vec![self.root]);
        while let Some(class) = stack.pop() {
            let at = spine.remove(&class).unwrap_or(self.inside[class as usize].1);
            let derivation = self.solver.derivations[at as usize];
            stack.extend(parts(&derivation).map(|part| part as u32));
            solution.push((class, derivation));
        }
        solution.reverse();
        solution
    }
}

/// What a lenient solver found.
#[derive(Default)]
pub struct Nearest {
    /// Some solution has no fault. Then the only miss, if any, is one that loses before CSTRUCTURE.
    pub is_faultless: bool,
    /// The nearest first. None has all the faults of an earlier one.
    pub misses: Vec<Diagnosed>,
}

impl<'g> Solver<'g> {
    /// A solver that counts faults instead of rejecting them, those of the marks that `scale` rules out among them.
    pub fn lenient(tables: Tables<'g>, uses: Uses, scale: Scale) -> Solver<'g> {
        let mut solver = Solver::new(tables, uses);
        let conflict = Some(solver.symbols_mut().intern("… ≠ …"));
        solver.combiner.machine.graph.allowance = Allowance { conflict, scale, ..Allowance::default() };
        solver
    }

    /// What the cheapest solution in the class `root` costs by the forest's count of faults.
    pub fn least_cost(&self, root: u32, end: u32, alignment: &Alignment) -> u32 {
        Costs::new(self, &self.extents(root, end), alignment).inside[root as usize].0
    }

    /// The misses in the class `root`, over a lattice that ends at `end`.
    pub fn nearest(
        &mut self,
        root: u32,
        end: u32,
        alignment: &Alignment,
        budget: &mut Budget,
    ) -> Result<Nearest, Error> {
        let extents = self.extents(root, end);
        let costs = Costs::new(self, &extents, alignment);
        let least = costs.inside[root as usize];
        let is_faultless = least.0 == 0;
        let candidates = if is_faultless { vec![least] } else { costs.candidates() };
        let solutions: Vec<_> = candidates.iter().take(CANDIDATES).map(|&(_, at)| costs.solution(at)).collect();
        let mut found = Vec::new();
        for solution in solutions {
            found.extend(self.diagnose(&solution, &extents, alignment, is_faultless, budget)?);
        }
        found.sort_by_key(|diagnosed| diagnosed.cost);
        let (furthest, mut misses) = (found.first().map_or(0, |first| first.cost + REACH), Vec::<Diagnosed>::new());
        for diagnosed in found.into_iter().take_while(|diagnosed| diagnosed.cost <= furthest) {
            if !misses.iter().any(|earlier| earlier.miss.faults.iter().all(|fault| diagnosed.has(fault))) {
                misses.push(diagnosed);
            }
        }
        for at in 0..misses.len() {
            let share = |fault| misses.iter().filter(|other| other.has(fault)).count();
            let shares: Vec<usize> = misses[at].miss.faults.iter().map(share).collect();
            misses[at].order_faults(&shares);
        }
        Ok(Nearest { is_faultless, misses })
    }
}
