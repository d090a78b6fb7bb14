//! What came of earlier steps whose parts had the same classes.
//!
//! Few edges have a list of classes, or *lineup*, that no other has had. So most steps need not try any pair.

use rustc_hash::FxHashMap;

use super::{EdgeKey, Solver};
use crate::image::tables::{Arc, Run};
use crate::interner::{Interner, NOTHING};
use crate::solver::combine::Summary;
use crate::solver::machine::Action;
use crate::solver::quick_check::Expectation;

/// Fewer pairs than this are as soon tried as looked up.
pub const FEWEST_PAIRS: usize = 4;
/// Likewise for the arcs that can begin a rule.
const FEWEST_ARCS: usize = 2;

/// Two classes, by their ranks in their lineups, and what a step makes of them.
#[derive(Clone, Copy)]
pub struct Pair {
    pub ranks: [u32; 2],
    pub outcomes: Run,
}

#[derive(Default)]
pub struct Precedents {
    /// Each is a demand, then the core and the markers of each class.
    lineups: Interner,
    scratch: Vec<u32>,
    /// From an action, a demand and two lineups to the pairs that have outcomes.
    pub steps: FxHashMap<(Action, u32, [u32; 2]), Run>,
    pub pairs: Vec<Pair>,
    /// From a rule's start, a category and a lineup to the arcs that might take it.
    openings: FxHashMap<[u32; 3], Run>,
    arcs: Vec<Arc>,
}

impl Precedents {
    pub fn forget(&mut self) {
        self.lineups.clear();
        self.steps.clear();
        self.pairs.clear();
        self.openings.clear();
        self.arcs.clear();
    }

    /// Roughly how many bytes it takes.
    pub fn footprint(&self) -> usize {
        let entries = self.lineups.count() + self.steps.len() + self.openings.len() / 2;
        4 * self.lineups.size() + 64 * entries + size_of_val(&self.pairs[..]) + size_of_val(&self.arcs[..])
    }
}

impl Solver<'_> {
    #[inline]
    pub(super) fn lineup(&mut self, edge: EdgeKey) -> u32 {
        let (edge, Precedents { lineups, scratch, .. }) = (&mut self.edges[edge], &mut self.precedents);
        if edge.lineup == NOTHING {
            let classes = edge.classes.of(&self.classes);
            scratch.clear();
            scratch.extend(classes.first().map(|class| class.demand));
            scratch.extend(classes.iter().flat_map(|class| [class.summary.core, class.summary.markers]));
            edge.lineup = lineups.intern(scratch);
        }
        edge.lineup
    }

    /// Of the `arcs` that read one category from the state `start`, those that are not sure to clash with `daughter`.
    pub fn openings<'a>(&'a mut self, start: u32, arcs: &'a [Arc], daughter: EdgeKey) -> &'a [Arc] {
        if arcs.len() < FEWEST_ARCS || self.faults_allowed != 0 {
            return arcs;
        }
        let case = [start, arcs[0].category, self.lineup(daughter)];
        let (classes, combiner) = (self.edges[daughter].classes.of(&self.classes), &mut self.combiner);
        let may_pass = |arc: &Arc| {
            let known = combiner.expectation(arc.program, Summary::default());
            match known.unwrap_or_else(|| combiner.learn_expectation(arc.program, Summary::default())) {
                Expectation::Impossible => false,
                Expectation::Like(own) => classes.iter().any(|class| !combiner.rules_out(own, class.summary.core)),
            }
        };
        let Precedents { openings, arcs: kept, .. } = &mut self.precedents;
        openings.entry(case).or_insert_with(|| Run::append(kept, arcs.iter().copied().filter(may_pass))).of(kept)
    }
}
