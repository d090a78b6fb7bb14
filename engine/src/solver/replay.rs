//! Rebuilds one analysis in full, by running its steps again with nothing hidden.
//!
//! A step's log fixes its disjuncts and its moves, but not which goal made a move or which member it took.
//! Where that leaves a choice, the candidates are checked in full and handed out one each.

mod pedigree;

use rustc_hash::FxHashSet;

use self::pedigree::Pedigree;
use super::check::Judge;
use super::combine::Combiner;
use super::edge::{Derivation, Solver};
use super::extract::extract;
use super::graph::{Solved, Stop, Value};
use super::machine::{Constituent, Machine, Role};
use super::uncertainty::Reports;
use crate::budget::Budget;
use crate::error::Error;
use crate::fstructure::FStructure;
use crate::image::tables::NONE;
use crate::tree::Tree;

/// The identities of the candidates that have been handed out.
#[derive(Default)]
pub struct Replayed(FxHashSet<u64>);

/// A constituent under construction.
struct Built {
    constituent: Constituent,
    /// Its nodes in the tree: the daughters so far, or itself once it is whole.
    nodes: Vec<usize>,
    /// Its open goals are the graph's from this one on.
    first_goal: usize,
}

pub(super) struct Rebuilt {
    pub tree: Tree,
    /// The f-structure of each phrasal node; the root's is last.
    pub projections: Vec<(usize, Value)>,
    /// Only if it was verified.
    pedigree: Pedigree,
}

impl Solver<'_> {
    /// `derivations` has parts before wholes.
    pub fn replay(
        &mut self,
        derivations: &[Derivation],
        replayed: &mut Replayed,
        budget: &mut Budget,
    ) -> Result<(Tree, FStructure), Error> {
        self.combiner.machine.chooser.restart();
        let mut rebuilt = self.run_steps(derivations, false).ok();
        if self.combiner.machine.chooser.has_chosen() {
            rebuilt = self.next_valid(derivations, replayed, budget)?;
        }
        let Rebuilt { mut tree, projections, .. } = rebuilt.ok_or(Error::Replay)?;
        let machine = &self.combiner.machine;
        let values: Vec<Value> = projections.iter().map(|&(_, value)| value).collect();
        let (f_structure, units) = extract(&machine.graph, &machine.symbols, &values);
        projections.iter().zip(units).for_each(|(&(node, _), unit)| tree.set_unit(node, unit));
        Ok((tree, f_structure))
    }

    /// Prefers a candidate that has not been handed out, and of those one that has not strayed.
    fn next_valid(
        &mut self,
        derivations: &[Derivation],
        replayed: &mut Replayed,
        budget: &mut Budget,
    ) -> Result<Option<Rebuilt>, Error> {
        for (may_stray, may_repeat) in [(false, false), (true, false), (true, true)] {
            self.combiner.machine.chooser.restart();
            loop {
                budget.tick()?;
                if let Ok(rebuilt) = self.run_steps(derivations, true)
                    && (may_stray || !rebuilt.pedigree.has_strayed)
                    && (replayed.0.insert(rebuilt.pedigree.identity) || may_repeat)
                {
                    return Ok(Some(rebuilt));
                } else if !self.combiner.machine.chooser.advance() {
                    break;
                }
            }
        }
        Ok(None)
    }

    pub(super) fn run_steps(&mut self, derivations: &[Derivation], verify: bool) -> Solved<Rebuilt> {
        let Combiner { machine, lists, outcomes, cores, .. } = &mut self.combiner;
        machine.clear();
        (machine.keeps_checks, machine.keeps_order, machine.here) = (verify, true, 0);
        let mut rebuilt = Rebuilt { tree: Tree::empty(), projections: Vec::new(), pedigree: Pedigree::default() };
        let mut stack: Vec<Built> = Vec::new();
        for (place, derivation) in derivations.iter().enumerate() {
            let step = self.steps[derivation.step as usize];
            // A trace is there to find faults, so it needs every check and lets every clash pass.
            if let Some(trace) = &mut machine.trace {
                (trace.steps, machine.keeps_checks) = (trace.steps + 1, true);
                machine.graph.allowance.begin(u8::MAX);
            }
            let daughter = stack.pop_if(|_| derivation.daughter != NONE);
            let left = stack.pop_if(|_| derivation.left != NONE);
            let first_goal =
                left.as_ref().or(daughter.as_ref()).map_or(machine.graph.goals.len(), |built| built.first_goal);
            machine.script.extend(lists.get(outcomes[derivation.outcome as usize].log).iter().rev());
            let [left_part, daughter_part] =
                [&left, &daughter].map(|part| part.as_ref().map(|built| built.constituent));
            machine.log.clear();
            let constituent = machine.apply(step.action, left_part, daughter_part, &[])?;
            let down = daughter_part.map(|daughter| machine.f_structure_of(daughter.node)).transpose()?;
            rebuilt.pedigree.step = (place, derivation.step);
            machine.follow_script(first_goal, constituent.node, down, verify.then_some(&mut rebuilt.pedigree))?;
            if verify {
                let core = cores.get(outcomes[derivation.outcome as usize].summary.core);
                rebuilt.pedigree.compare(&machine.graph, constituent.node, first_goal, core);
            }

            let mut nodes = left.map_or_else(Vec::new, |left| left.nodes);
            nodes.extend(daughter.into_iter().flat_map(|daughter| daughter.nodes));
            if step.action.role == Role::Word {
                nodes.push(rebuilt.tree.add(machine.symbols.name(step.action.stem), Vec::new(), true));
            }
            if self.tables.categories.get(step.completes as usize).is_some_and(|category| category.spliced == 0) {
                let node =
                    rebuilt.tree.add(self.tables.category_name(step.completes), std::mem::take(&mut nodes), false);
                rebuilt.projections.push((node, machine.f_structure_of(constituent.node)?));
                nodes.push(node);
            }
            stack.push(Built { constituent, nodes, first_goal });
        }
        machine.graph.close_scope()?;
        if verify && !machine.is_well_formed() {
            return Err(Stop::Clash);
        }
        Ok(rebuilt)
    }
}

impl Machine<'_> {
    /// Makes the moves that the rest of the script names.
    fn follow_script(
        &mut self,
        first_goal: usize,
        mother: Value,
        down: Option<Value>,
        mut pedigree: Option<&mut Pedigree>,
    ) -> Solved {
        self.wake()?;
        pedigree.iter_mut().for_each(|pedigree| pedigree.note_step(self));
        while let Some(word) = self.script.pop() {
            if self.man_again(word, mother, down)? {
                self.log.push(word);
                pedigree.iter_mut().for_each(|pedigree| pedigree.note_step(self));
                continue;
            }
            let mut candidates = Vec::new();
            for (index, goal) in self.graph.goals.iter().enumerate().skip(first_goal) {
                let moves = self.moves(goal, Reports::Offered).into_iter().filter(|chosen| chosen.word == word);
                candidates.extend(moves.enumerate().map(|(rank, chosen)| (index, rank, chosen)));
            }
            let (index, rank, chosen) = candidates[self.chooser.choose(candidates.len()).ok_or(Stop::Clash)?];
            match &mut pedigree {
                Some(pedigree) => pedigree.take(self, index, rank, chosen)?,
                None => self.take(index, chosen)?,
            }
        }
        self.complete_designators();
        Ok(())
    }

    fn is_well_formed(&mut self) -> bool {
        self.graph.check_hidden_functions(|_, _, _| true);
        let mut judge = Judge::new(&self.graph, &self.symbols, &|_| true);
        !self.graph.goals.iter().any(|goal| goal.must_be_met())
            && !self.graph.has_lost_scout(|_, _| false)
            && self.graph.checks.iter().all(|check| judge.simplify(&check.formula).truth() == Some(true))
    }
}
