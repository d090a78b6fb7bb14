//! Tries one step on every pair of its parts' classes, and files the outcomes under their classes.

use std::ops::Range;

use super::precedents::{FEWEST_PAIRS, Pair};
use super::{Derivation, EdgeKey, Solver, Step};
use crate::budget::{Budget, Holder};
use crate::error::Error;
use crate::image::tables::{NONE, Run};
use crate::interner::NOTHING;
use crate::solver::combine::{OUTCOME_BYTES, Summary, Verdict};
use crate::solver::machine::Action;
use crate::solver::quick_check::{Expectation, blocks_clash};

/// What a class takes, with its score and without its summary.
const CLASS_BYTES: usize = 128;

/// The one class of a part that a step does not have.
const ABSENT: Range<u32> = NONE - 1..NONE;

/// What trying a step's pairs has shown.
#[derive(Clone, Copy)]
struct Trial {
    /// It may have outcomes.
    is_alive: bool,
    has_missed: bool,
}

impl Solver<'_> {
    /// Says whether the step may have outcomes.
    pub(super) fn attempt_step(&mut self, index: u32, demand: u32, budget: &mut Budget) -> Result<bool, Error> {
        let Step { left, daughter, action, .. } = self.steps[index as usize];
        let classes = [left, daughter].map(|part| part.map_or(ABSENT, |part| self.edges[part].classes.indices()));
        if self.faults_allowed != 0 || classes[0].len() * classes[1].len() < FEWEST_PAIRS {
            return Ok(self.try_pairs(index, classes, demand, None, budget)?.is_alive);
        }
        let case = (action, demand, [left, daughter].map(|part| part.map_or(NOTHING, |part| self.lineup(part))));
        let Some(&known) = self.precedents.steps.get(&case) else {
            let mut pairs = std::mem::take(&mut self.precedents.pairs);
            let start = pairs.len();
            let trial = self.try_pairs(index, classes, demand, Some(&mut pairs), budget);
            match trial {
                Ok(Trial { has_missed: false, .. }) => {
                    self.precedents.steps.insert(case, Run { start: start as u32, end: pairs.len() as u32 });
                }
                _ => pairs.truncate(start),
            }
            self.precedents.pairs = pairs;
            return Ok(trial?.is_alive);
        };
        let mut is_alive = false;
        for at in known.indices() {
            let Pair { ranks, outcomes } = self.precedents.pairs[at as usize];
            is_alive |= self.found_outcomes(index, [0, 1].map(|side| classes[side].start + ranks[side]), outcomes, 0);
        }
        budget.tick()?;
        budget.hold(Holder::Solver, self.held)?;
        Ok(is_alive)
    }

    /// Adds the pairs that have outcomes to `record`.
    fn try_pairs(
        &mut self,
        index: u32,
        [lefts, daughters]: [Range<u32>; 2],
        demand: u32,
        mut record: Option<&mut Vec<Pair>>,
        budget: &mut Budget,
    ) -> Result<Trial, Error> {
        let Step { left, daughter, action, .. } = self.steps[index as usize];
        let mut trial = Trial { is_alive: false, has_missed: false };
        for left_class in lefts.clone() {
            budget.tick()?;
            let (before, spent) = self
                .classes
                .get(left_class as usize)
                .map_or_else(Default::default, |class| (class.summary, class.clashes));
            let mut expectation = daughter.and_then(|_| self.combiner.expectation(action.program, before));
            let mut rest = daughters.clone();
            while let Some(daughter_class) = self.next_daughter(&mut rest, daughter, expectation) {
                let spent = spent + self.classes.get(daughter_class as usize).map_or(0, |class| class.clashes);
                let Some(spare) = self.faults_allowed.checked_sub(spent) else { continue };
                match expectation.filter(|_| spare == 0) {
                    Some(Expectation::Impossible) => continue,
                    Some(Expectation::Like(expected))
                        if self.combiner.rules_out(expected, self.classes[daughter_class as usize].summary.core) =>
                    {
                        continue;
                    }
                    _ => budget.tick()?,
                }
                let parts = [left_class, daughter_class].map(|class| self.classes.get(class as usize).copied());
                let inputs = parts.map(|part| part.map_or(Summary::default(), |class| class.summary));
                let combined = self.combiner.combine(Action { spare, ..action }, inputs, demand, budget)?;
                let mut further = combined.advice;
                for (further, part) in further.iter_mut().zip(parts).filter(|(further, _)| **further != NOTHING) {
                    if part.is_none_or(|class| self.combiner.demands.union(class.demand, *further) == class.demand) {
                        *further = NOTHING;
                    }
                }
                let outcomes = match (further, combined.verdict) {
                    ([NOTHING, NOTHING], Verdict::Outcomes(outcomes)) => outcomes,
                    ([NOTHING, NOTHING], Verdict::Missed(further)) | (further, _) => {
                        self.patience -= 1;
                        for (part, further) in
                            [left, daughter].into_iter().zip(further).filter(|(_, further)| *further != NOTHING)
                        {
                            part.into_iter().for_each(|part| self.demand_more(part, further));
                        }
                        trial = Trial { is_alive: true, has_missed: true };
                        if self.patience == 0 {
                            return Ok(trial);
                        }
                        continue;
                    }
                };
                if !outcomes.is_empty() {
                    let ranks = [left_class - lefts.start, daughter_class - daughters.start];
                    record.iter_mut().for_each(|record| record.push(Pair { ranks, outcomes }));
                    trial.is_alive |= self.found_outcomes(index, [left_class, daughter_class], outcomes, spent);
                } else if expectation.is_none() && daughter.is_some() {
                    expectation = Some(self.combiner.learn_expectation(action.program, before));
                }
            }
            budget.hold(Holder::Solver, self.held)?;
        }
        Ok(trial)
    }

    /// Takes the next of the `rest` of an edge's classes. Most that would clash are passed over in one sweep.
    #[inline(always)]
    fn next_daughter(
        &mut self,
        rest: &mut Range<u32>,
        edge: Option<EdgeKey>,
        expectation: Option<Expectation>,
    ) -> Option<u32> {
        let (Some(edge), Some(expectation), 0) = (edge, expectation, self.faults_allowed) else { return rest.next() };
        let Expectation::Like(expected) = expectation else { return None };
        let (edge, combiner) = (&mut self.edges[edge], &mut self.combiner);
        if edge.heads.is_empty() {
            let heads = edge.classes.of(&self.classes).iter().map(|class| {
                let offer = combiner.offer(class.summary.core);
                combiner.signatures.head(offer)
            });
            edge.heads = Run::append(&mut self.heads, heads);
        }
        let (heads, expected) = (edge.heads.of(&self.heads), combiner.signatures.head(expected));
        rest.nth(heads[heads.len() - rest.len()..].iter().position(|head| !blocks_clash(head, &expected))?)
    }

    /// Says whether the pass allows any of them.
    #[inline]
    fn found_outcomes(&mut self, step: u32, parts: [u32; 2], outcomes: Run, spent: u8) -> bool {
        let is_doomed = |&part: &u32| self.classes.get(part as usize).is_some_and(|class| class.derivations.is_empty());
        let has_doomed_part = parts.iter().any(is_doomed);
        let [left, daughter] = parts.map(|class| if class == ABSENT.start { NONE } else { class });
        outcomes.indices().fold(false, |any, outcome| {
            self.found_outcome(Derivation { step, left, daughter, outcome }, has_doomed_part, spent) | any
        })
    }

    fn found_outcome(&mut self, derivation: Derivation, has_doomed_part: bool, spent: u8) -> bool {
        let outcome = self.combiner.outcomes[derivation.outcome as usize];
        if outcome.marks != NOTHING && !self.allows(self.marks(&derivation)) {
            return false;
        }
        let (Summary { core, markers }, clashes) = (outcome.summary, spent + outcome.faults.certain);
        self.held += OUTCOME_BYTES;
        if self.places.len() <= core as usize {
            self.places.resize(self.combiner.cores.count(), NONE);
        }
        let place = &mut self.places[core as usize];
        match self.found.get_mut(*place as usize).filter(|found| found.0.core == core) {
            Some((found, fewest)) => {
                (found.markers, *fewest) = (self.combiner.unite_markers(found.markers, markers), clashes.min(*fewest))
            }
            None => {
                *place = self.found.len() as u32;
                self.found.push((outcome.summary, clashes));
                self.held += CLASS_BYTES + size_of_val(self.combiner.cores.get(core));
            }
        }
        if !outcome.doomed && !has_doomed_part {
            self.found_derivations.push((*place, derivation));
        }
        true
    }
}
