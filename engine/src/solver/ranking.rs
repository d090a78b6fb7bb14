//! Counting and ranking, as dynamic programmes over the classes, and the lazy list of the best.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::edge::{Derivation, Solver};
use crate::budget::deeper;
use crate::count::Count;
use crate::image::tables::NONE;
use crate::optimality::{Profile, add_profile};

/// The solutions of one class.
pub struct Score {
    pub best: Profile,
    pub optimal: Count,
    pub total: Count,
    /// Some optimal solution carries an ungrammatical mark.
    pub starred: bool,
    best_derivation: u32,
}

/// A derivation, and which of the solutions of its parts it uses. Ordered best first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    profile: Profile,
    derivation: u32,
    ranks: [u32; 2],
}

/// The solutions of a class that have been listed, and the frontier of the rest.
#[derive(Default)]
struct Listing {
    listed: Vec<Candidate>,
    frontier: BinaryHeap<Reverse<Candidate>>,
    /// How many of the listed have had their successors put on the frontier.
    expanded: usize,
}

#[derive(Default)]
pub struct Ranking {
    /// For each class, its place in `scores`, or `NONE` if no solution of the root uses it.
    places: Vec<u32>,
    scores: Vec<Score>,
    listings: FxHashMap<u32, Listing>,
}

fn parts(derivation: &Derivation) -> impl Iterator<Item = u32> {
    [derivation.left, derivation.daughter].into_iter().filter(|&class| class != NONE)
}

impl Ranking {
    pub fn rank(&mut self, solver: &Solver<'_>, root: u32) {
        self.scores.clear();
        self.listings.clear();
        self.places.clear();
        self.places.resize(root as usize + 1, NONE);
        self.places[root as usize] = 0;
        for class in (0..=root as usize).rev() {
            if self.places[class] != NONE {
                let derivations = solver.classes[class].derivations.of(&solver.derivations);
                derivations.iter().flat_map(parts).for_each(|part| self.places[part as usize] = 0);
            }
        }
        for class in 0..=root as usize {
            if self.places[class] != NONE {
                let score = self.score_class(solver, class);
                self.places[class] = self.scores.len() as u32;
                self.scores.push(score);
            }
        }
    }

    /// The marks of all the solutions, with repeats.
    pub fn marks<'s>(&'s self, solver: &'s Solver<'_>) -> impl Iterator<Item = u32> {
        let used = self.places.iter().zip(&solver.classes).filter(|(place, _)| **place != NONE);
        used.flat_map(|(_, class)| class.derivations.of(&solver.derivations))
            .flat_map(|derivation| solver.marks(derivation))
            .copied()
    }

    pub fn score(&self, class: u32) -> &Score {
        &self.scores[self.places[class as usize] as usize]
    }

    fn score_class(&self, solver: &Solver<'_>, class: usize) -> Score {
        let of_nothing = |count: Count| Score {
            best: Profile::new(),
            optimal: count.clone(),
            total: count,
            starred: false,
            best_derivation: NONE,
        };
        let (absent, mut score, mut profile) = (of_nothing(Count::ONE), of_nothing(Count::ZERO), Profile::new());
        for at in solver.classes[class].derivations.indices() {
            let derivation = &solver.derivations[at as usize];
            let [left, daughter] = [derivation.left, derivation.daughter]
                .map(|part| if part == NONE { &absent } else { self.score(part) });
            score.total.add_product(&left.total, &daughter.total);
            self.best_profile(solver, derivation, &mut profile);
            if score.best_derivation == NONE || profile < score.best {
                score.best.clone_from(&profile);
                (score.optimal, score.starred, score.best_derivation) = (Count::ZERO, false, at);
            }
            if profile == score.best {
                score.optimal.add_product(&left.optimal, &daughter.optimal);
                score.starred |= left.starred
                    || daughter.starred
                    || solver.marks(derivation).iter().any(|&mark| solver.scale.is_ungrammatical(mark));
            }
        }
        score
    }

    /// Sets `profile` to that of the best solution through `derivation`.
    #[inline]
    fn best_profile(&self, solver: &Solver<'_>, derivation: &Derivation, profile: &mut Profile) {
        match solver.marks(derivation) {
            [] if !profile.is_empty() => profile.fill(0),
            marks => *profile = solver.scale.profile(marks, false),
        }
        parts(derivation).for_each(|part| add_profile(profile, &self.score(part).best));
    }

    /// The derivations of `class` that its optimal solutions use.
    pub fn optimal_derivations<'s>(
        &'s self,
        solver: &'s Solver<'_>,
        class: u32,
    ) -> impl Iterator<Item = &'s Derivation> {
        let mut profile = Profile::new();
        solver.classes[class as usize].derivations.of(&solver.derivations).iter().filter(move |derivation| {
            self.best_profile(solver, derivation, &mut profile);
            profile == self.score(class).best
        })
    }

    /// The derivations of the solution of `class` that has this `rank`, parts before wholes,
    /// and its profile. It is `None` past the last solution.
    pub fn solution(&mut self, solver: &Solver<'_>, class: u32, rank: u32) -> Option<(Vec<Derivation>, Profile)> {
        let profile = self.candidate(solver, class, rank)?.profile;
        let (mut derivations, mut stack) = (Vec::new(), vec![(class, rank)]);
        while let Some((class, rank)) = stack.pop() {
            let candidate = self.candidate(solver, class, rank)?;
            let derivation = solver.derivations[candidate.derivation as usize];
            stack.extend(
                [derivation.left, derivation.daughter].into_iter().zip(candidate.ranks).filter(|part| part.0 != NONE),
            );
            derivations.push(derivation);
        }
        derivations.reverse();
        Some((derivations, profile))
    }

    fn combine(&mut self, solver: &Solver<'_>, at: u32, ranks: [u32; 2]) -> Option<Candidate> {
        let derivation = &solver.derivations[at as usize];
        let mut profile = solver.scale.profile(solver.marks(derivation), false);
        for (class, rank) in [derivation.left, derivation.daughter].into_iter().zip(ranks) {
            match class {
                NONE if rank > 0 => return None,
                NONE => {}
                _ => add_profile(&mut profile, &deeper(|| self.candidate(solver, class, rank))?.profile),
            }
        }
        Some(Candidate { profile, derivation: at, ranks })
    }

    /// Huang and Chiang's lazy k-best.
    fn candidate(&mut self, solver: &Solver<'_>, class: u32, rank: u32) -> Option<Candidate> {
        if rank == 0 {
            let score = self.score(class);
            return Some(Candidate { profile: score.best.clone(), derivation: score.best_derivation, ranks: [0; 2] });
        }
        let mut listing = self.listings.remove(&class).unwrap_or_else(|| {
            let firsts =
                solver.classes[class as usize].derivations.indices().filter_map(|at| self.combine(solver, at, [0; 2]));
            Listing { frontier: firsts.map(Reverse).collect(), ..Listing::default() }
        });
        while listing.listed.len() <= rank as usize {
            if let Some(&Candidate { derivation, ranks: [left, daughter], .. }) = listing.listed.get(listing.expanded) {
                listing.expanded += 1;
                // Each pair of ranks has exactly one predecessor.
                let successors = [Some([left, daughter + 1]), (daughter == 0).then_some([left + 1, 0])];
                listing.frontier.extend(
                    successors
                        .into_iter()
                        .flatten()
                        .filter_map(|ranks| self.combine(solver, derivation, ranks))
                        .map(Reverse),
                );
            }
            let Some(Reverse(next)) = listing.frontier.pop() else { break };
            listing.listed.push(next);
        }
        let candidate = listing.listed.get(rank as usize).cloned();
        self.listings.insert(class, listing);
        candidate
    }
}
