//! The analyses that have some facts and lack others, and how many of those have each fact.
//!
//! An analysis reports a fact at most once. So those that have all the required facts are those
//! that have the most of them, and keeping them is a fold like the ranking by marks.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::forest::{Forest, Link};
use crate::bitset::BitSet;
use crate::count::Count;
use crate::image::tables::{NONE, Run};
use crate::optimality::add_profile;
use crate::solver::edge::{Class, Derivation, Solver};
use crate::solver::ranking::Ranking;

/// A set of analyses: how many there are, and a checksum by which equal sets are known.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Share {
    pub count: Count,
    checksum: u64,
}

impl Share {
    const NONE: Share = Share { count: Count::ZERO, checksum: 0 };

    fn of_link(number: usize) -> Share {
        let hash = FxBuildHasher.hash_one(number);
        Share { count: Count::ONE, checksum: FxBuildHasher.hash_one(hash ^ hash >> 29) | 1 }
    }

    fn add(&mut self, other: &Share) {
        *self = Share { count: self.count.plus(&other.count), checksum: self.checksum.wrapping_add(other.checksum) };
    }

    fn times(&self, other: &Share) -> Share {
        Share { count: self.count.times(&other.count), checksum: self.checksum.wrapping_mul(other.checksum) }
    }
}

pub struct Selection {
    /// By node, the links that the selected analyses use.
    kept: Vec<Vec<usize>>,
    pub total: Count,
    /// By fact, the selected analyses that have it.
    pub shares: Vec<Share>,
}

impl Selection {
    pub fn new(forest: &Forest, required: &BitSet, forbidden: &BitSet) -> Selection {
        let (mut most, mut kept) = (Vec::<Option<usize>>::new(), Vec::new());
        for (_, links) in &forest.nodes {
            let score = |at: u32| {
                let link = &forest.links[at as usize];
                let facts =
                    Some(forest.facts_of(link)).filter(|facts| !facts.iter().any(|&fact| forbidden.has(fact)))?;
                let own = facts.iter().filter(|&&fact| required.has(fact)).count();
                Some((link.parts().try_fold(own, |sum, part| Some(sum + most[part]?))?, at as usize))
            };
            let scores: Vec<(usize, usize)> = links.indices().filter_map(score).collect();
            let best = scores.iter().map(|score| score.0).max();
            kept.push(
                scores.into_iter().filter(|score| Some(score.0) == best).map(|score| score.1).collect::<Vec<_>>(),
            );
            most.push(best);
        }
        if most.last() != Some(&Some(required.iter().count())) {
            kept.iter_mut().for_each(Vec::clear);
        }
        let mut selection = Selection { kept, total: Count::ZERO, shares: vec![Share::NONE; forest.facts.len()] };
        selection.count(forest);
        selection
    }

    /// Inside and outside sums. It also drops the links of nodes that the root does not reach.
    fn count(&mut self, forest: &Forest) {
        let mut inside: Vec<Share> = Vec::new();
        let below = |at: usize, inside: &[Share]| {
            forest.links[at].parts().fold(Share::of_link(at), |share, part| share.times(&inside[part]))
        };
        for links in &self.kept {
            let mut sum = Share::NONE;
            links.iter().for_each(|&at| sum.add(&below(at, &inside)));
            inside.push(sum);
        }
        let (root, mut outside) = (inside.len() - 1, vec![Share::NONE; inside.len()]);
        (self.total, outside[root]) = (inside[root].count.clone(), Share { count: Count::ONE, checksum: 1 });
        for node in (0..=root).rev() {
            if outside[node].count.is_zero() {
                self.kept[node].clear();
            }
            for &at in &self.kept[node] {
                let (link, above) = (&forest.links[at], outside[node].times(&Share::of_link(at)));
                let through = outside[node].times(&below(at, &inside));
                forest.facts_of(link).iter().for_each(|&fact| self.shares[fact as usize].add(&through));
                for (place, part) in link.parts().enumerate() {
                    let sister = link.parts().enumerate().find(|other| other.0 != place);
                    outside[part].add(&sister.map_or(above.clone(), |(_, sister)| above.times(&inside[sister])));
                }
            }
        }
    }

    /// Gives the solver a class for each node, from the class `first` on, so that ranking and
    /// rebuilding see only the selected analyses. Returns the root, unless none is selected.
    pub fn install(&self, forest: &Forest, solver: &mut Solver<'_>, first: u32) -> Option<u32> {
        if let Some(earlier) = solver.classes.get(first as usize) {
            solver.derivations.truncate(earlier.derivations.start as usize);
            solver.classes.truncate(first as usize);
        }
        for (&(class, _), links) in forest.nodes.iter().zip(&self.kept) {
            let derivations = links.iter().map(|&at| installed(&forest.links[at], first));
            let derivations = Run::append(&mut solver.derivations, derivations);
            solver.classes.push(Class { derivations, ..solver.classes[class as usize] });
        }
        (!self.total.is_zero()).then_some(solver.classes.len() as u32 - 1)
    }

    /// The facts of one installed solution, which has parts before wholes.
    pub fn facts_of(&self, forest: &Forest, solution: &[Derivation], first: u32) -> Vec<u32> {
        let (mut facts, mut stack) = (Vec::new(), vec![forest.nodes.len() - 1]);
        for derivation in solution.iter().rev() {
            let key = |own: &Derivation| [own.step, own.left, own.daughter, own.outcome];
            let mut links = stack.pop().into_iter().flat_map(|node| &self.kept[node]).map(|&at| &forest.links[at]);
            if let Some(link) = links.find(|link| key(&installed(link, first)) == key(derivation)) {
                facts.extend(forest.facts_of(link));
                stack.extend(link.parts());
            }
        }
        facts
    }

    /// For each number of ranks from 0 on, how many analyses are as good as the best on that many.
    pub fn survivors(&self, forest: &Forest, solver: &Solver<'_>, ranking: &Ranking, first: u32) -> Vec<Count> {
        let mut counts: Vec<Vec<Count>> = Vec::new();
        for (links, class) in self.kept.iter().zip(first..) {
            let mut own = Vec::new();
            for link in links.iter().map(|&at| &forest.links[at]) {
                let (best, mut profile) =
                    (&ranking.score(class).best, solver.scale.profile(solver.marks(&link.derivation), false));
                link.parts().for_each(|part| add_profile(&mut profile, &ranking.score(first + part as u32).best));
                own.resize(best.len() + 1, Count::ZERO);
                for ranks in 0..=profile.iter().zip(best).take_while(|(a, b)| a == b).count() {
                    let ways = link.parts().fold(Count::ONE, |ways, part| ways.times(&counts[part][ranks]));
                    own[ranks] = own[ranks].plus(&ways);
                }
            }
            counts.push(own);
        }
        counts.pop().unwrap_or_default()
    }
}

fn installed(link: &Link, first: u32) -> Derivation {
    let [left, daughter] =
        [link.derivation.left, link.derivation.daughter].map(|node| if node == NONE { NONE } else { first + node });
    Derivation { left, daughter, ..link.derivation }
}
