//! Rebuilds one analysis in full, by running its steps again with nothing hidden.
//!
//! A step's log fixes its disjuncts and its moves, but not which member of a set a move took.
//! Where that leaves a choice, the candidates are checked in full and handed out one each.

use rustc_hash::FxHashMap;

use super::check::Judge;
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

/// For derivations that the logs cannot tell apart, how many have been rebuilt.
#[derive(Default)]
pub struct Replayed(FxHashMap<Vec<(u32, u32)>, usize>);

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
            let key = derivations.iter().map(|d| (d.step, self.combiner.outcomes[d.outcome as usize].log)).collect();
            let seen = replayed.0.entry(key).or_default();
            rebuilt = match self.nth_valid(derivations, *seen, budget)? {
                None => self.nth_valid(derivations, 0, budget)?,
                found => found,
            };
            *seen += 1;
        }
        let Rebuilt { mut tree, projections } = rebuilt.ok_or(Error::Replay)?;
        let machine = &self.combiner.machine;
        let values: Vec<Value> = projections.iter().map(|&(_, value)| value).collect();
        let (f_structure, units) = extract(&machine.graph, &machine.symbols, &values);
        projections.iter().zip(units).for_each(|(&(node, _), unit)| tree.set_unit(node, unit));
        Ok((tree, f_structure))
    }

    fn nth_valid(
        &mut self,
        derivations: &[Derivation],
        mut skip: usize,
        budget: &mut Budget,
    ) -> Result<Option<Rebuilt>, Error> {
        self.combiner.machine.chooser.restart();
        loop {
            budget.tick()?;
            if let Ok(rebuilt) = self.run_steps(derivations, true) {
                if skip == 0 {
                    return Ok(Some(rebuilt));
                }
                skip -= 1;
            }
            if !self.combiner.machine.chooser.advance() {
                return Ok(None);
            }
        }
    }

    pub(super) fn run_steps(&mut self, derivations: &[Derivation], verify: bool) -> Solved<Rebuilt> {
        let (machine, lists, outcomes) = (&mut self.combiner.machine, &self.combiner.lists, &self.combiner.outcomes);
        machine.clear();
        (machine.keeps_checks, machine.keeps_order, machine.here) = (verify, true, 0);
        let mut rebuilt = Rebuilt { tree: Tree::empty(), projections: Vec::new() };
        let mut stack: Vec<Built> = Vec::new();
        for derivation in derivations {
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
            let constituent = machine.apply(step.action, left_part, daughter_part, &[])?;
            let down = daughter_part.map(|daughter| machine.f_structure_of(daughter.node)).transpose()?;
            machine.follow_script(first_goal, constituent.node, down)?;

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
    fn follow_script(&mut self, first_goal: usize, mother: Value, down: Option<Value>) -> Solved {
        self.wake()?;
        while let Some(word) = self.script.pop() {
            if self.man_again(word, mother, down)? {
                continue;
            }
            let mut candidates = Vec::new();
            for (index, goal) in self.graph.goals.iter().enumerate().skip(first_goal) {
                candidates.extend(
                    self.moves(goal, Reports::Offered)
                        .into_iter()
                        .filter(|chosen| chosen.word == word)
                        .map(|chosen| (index, chosen)),
                );
            }
            let (index, chosen) = candidates[self.chooser.choose(candidates.len()).ok_or(Stop::Clash)?];
            self.take(index, chosen)?;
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
