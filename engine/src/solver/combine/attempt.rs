//! One run of a step: its program, the choices that hiding forces, and the summary of what is left.

use std::cell::{Cell, RefCell};

use super::{Combiner, Outcome, Summary};
use crate::image::formula::Formula;
use crate::image::symbol;
use crate::solver::check::Judge;
use crate::solver::graph::{Check, FILLED, Goal, GoalKind, SET, Solved, Stop};
use crate::solver::machine::{Action, Constituent, Role};
use crate::solver::members::{Planner, SetPlan};
use crate::solver::scout::Survey;
use crate::solver::summary::{POSITIONS_PER_SIDE, View};

/// How many moves the searches of one step may make, beyond one for each search at each node.
const MAX_MOVES: usize = 300;

impl Combiner<'_> {
    /// Gives no outcome if there were misses.
    pub(super) fn attempt(&mut self, action: Action, inputs: [Summary; 2], demand: u32) -> Solved<Option<Outcome>> {
        let machine = &mut self.machine;
        machine.clear();
        machine.graph.allowance.begin(action.spare);
        (machine.keeps_checks, machine.keeps_order) = (true, machine.uses.explicit_scope);
        machine.here = 2 * POSITIONS_PER_SIDE;
        let [left, daughter] = [0, 1].map(|side| self.load(inputs[side], side));
        let machine = &mut self.machine;
        let (forks, expected) = match self.lists.get(action.route) {
            [forks, rest @ ..] => rest.split_at(*forks as usize),
            [] => (&[][..], &[][..]),
        };
        machine.script.extend(forks.iter().rev());
        let mut root = machine.apply(action, left, daughter, expected)?;
        // All solutions must end in one class, although generated strings differ in length.
        if action.role == Role::Root {
            root.weight = 0;
        }
        machine.wake()?;
        self.resolve_hidden_goals(root, demand)?;
        while self.demands.has_reports && self.send_scouts(root, daughter, demand)? {
            self.resolve_hidden_goals(root, demand)?;
        }
        let graph = &self.machine.graph;
        let is_shown = |node, report| self.visibility.shows_report(graph, &self.demands, node, report);
        if self.demands.has_reports && graph.has_lost_scout(is_shown) {
            return if graph.has_missed() { Ok(None) } else { Err(Stop::Clash) };
        }
        self.machine.complete_designators();
        let doomed = self.hide(root, demand)?;
        if self.machine.graph.has_missed() || doomed && action.role == Role::Root {
            return Ok(None);
        }
        let graph = &self.machine.graph;
        if !graph.allowance.admits_marks(&self.machine.marks) {
            return Err(Stop::Clash);
        }
        let sets = if self.keeps_a_set() {
            Planner::new(graph, &self.demands, &self.visibility).plan()
        } else {
            SetPlan::default()
        };
        self.writer.write(&View { graph, demands: &self.demands, visibility: &self.visibility, sets: &sets }, root);
        let summary =
            Summary { core: self.cores.intern(&self.writer.core), markers: self.markers.intern(&self.writer.markers) };
        self.machine.marks.sort_unstable();
        let (marks, log) = (self.lists.intern(&self.machine.marks), self.lists.intern(&self.machine.log));
        Ok(Some(Outcome { summary, doomed, faults: graph.allowance.tally.get(), marks, log }))
    }

    fn keeps_a_set(&self) -> bool {
        self.machine
            .graph
            .nodes
            .iter()
            .enumerate()
            .any(|(index, node)| node.flags & SET != 0 && self.visibility.keeps(index))
    }

    fn mark(&mut self, root: Constituent, demand: u32, dissolved: &[usize]) {
        self.visibility.mark(
            &self.machine.graph,
            &mut self.demands,
            root.node,
            demand,
            dissolved,
            self.machine.uses.inside_out,
        );
    }

    /// Makes the choices of the goals whose nodes are about to be hidden.
    fn resolve_hidden_goals(&mut self, root: Constituent, demand: u32) -> Solved {
        for _ in 0..MAX_MOVES + self.machine.graph.nodes.len() * self.machine.graph.goals.len() {
            if self.machine.graph.ungoverned().is_some() && !self.machine.graph.has_missed() {
                self.machine.graph.excuse_incoherence()?;
            }
            self.mark(root, demand, &[]);
            let machine = &self.machine;
            let (graph, live) = (&machine.graph, &self.visibility.live);
            let due = || (0..graph.goals.len()).filter(|&index| !live[index]);
            // A goal goes after the searches that will tell it where it is, and after a fresh
            // search, which may make the attribute that a declining one waits for.
            let lateness = |&index: &usize| {
                let goal = &graph.goals[index];
                let feeds = |other: &Goal| {
                    matches!(other.kind, GoalKind::Search(_))
                        && graph.find(other.values[1]) == graph.find(goal.values[0])
                };
                (
                    goal.kind == GoalKind::OneOf,
                    goal.has_declined,
                    due().any(|other| other != index && feeds(&graph.goals[other])),
                )
            };
            let mut order: Vec<usize> = due()
                .filter(|&index| matches!(graph.goals[index].kind, GoalKind::Search(_) | GoalKind::OneOf))
                .collect();
            order.sort_by_cached_key(lateness);
            let next = order.into_iter().find_map(|index| {
                let goal = &graph.goals[index];
                let moves = machine.fresh_moves(goal);
                (!moves.is_empty() || !goal.has_declined).then_some((index, moves))
            });
            let Some((index, moves)) = next else { return Ok(()) };
            let machine = &mut self.machine;
            // A lenient solver keeps a goal that has no way on, and counts it as a fault.
            let may_decline = machine.may_decline(&machine.graph.goals[index])
                || moves.is_empty() && machine.graph.allowance.is_lenient();
            match moves.get(machine.chooser.choose(moves.len() + usize::from(may_decline)).ok_or(Stop::Clash)?) {
                Some(&chosen) => {
                    let at = machine.graph.find(machine.graph.goals[index].values[0]);
                    if machine.graph.has_all_its_ways(&machine.graph.goals[index])
                        && self.visibility.is_open(at)
                        && machine.descends(&[chosen])
                    {
                        machine.graph.take_as_single(at);
                    }
                    machine.take(index, chosen)?
                }
                None => machine.decline(index, &moves),
            }
        }
        Err(Stop::Overflow)
    }

    /// Makes the reports that the demand asks for, and says whether there were any to make.
    fn send_scouts(&mut self, root: Constituent, daughter: Option<Constituent>, demand: u32) -> Solved<bool> {
        let graph = &self.machine.graph;
        let daughter = daughter.and_then(|daughter| graph.read(graph.find(daughter.node).node()?, symbol::PHI));
        let posts =
            Survey { graph, demands: &self.demands, visibility: &self.visibility, daughter }.posts(root.node, demand);
        posts.iter().try_for_each(|post| self.machine.man(post))?;
        Ok(!posts.is_empty())
    }

    /// Settles everything that concerns the hidden part, and says whether that part is ill-formed.
    fn hide(&mut self, root: Constituent, demand: u32) -> Solved<bool> {
        if self.machine.uses.explicit_scope {
            self.machine.graph.close_scope()?;
            self.mark(root, demand, &[]);
        }
        let graph = &self.machine.graph;
        let is_nested = |node| graph.members(node).any(|(_, member)| graph.flags(member) & SET != 0);
        if (0..graph.nodes.len())
            .any(|node| graph.nodes[node].flags & SET != 0 && self.visibility.keeps(node) && is_nested(node))
        {
            let dissolved = Planner::new(graph, &self.demands, &self.visibility).dissolvable();
            self.mark(root, demand, &dissolved);
        }
        let (graph, visibility) = (&mut self.machine.graph, &self.visibility);
        let mut doomed = graph
            .goals
            .iter()
            .zip(&visibility.live)
            .any(|(goal, live)| !live && goal.must_be_met() && !graph.allowance.admits(false));
        graph.check_hidden_functions(|graph, node, edge| !visibility.shows(graph, &self.demands, node, edge));
        let mut checks = std::mem::take(&mut graph.checks);
        let assumed = Cell::new(false);
        let is_frozen = |node| {
            assumed.set(assumed.get() || !visibility.keeps(node));
            !visibility.keeps(node)
        };
        let presumed = RefCell::new(Vec::new());
        let stays_absent = |node: usize, attribute| {
            let stays =
                graph.nodes[node].flags & FILLED != 0 && visibility.would_hide(graph, &self.demands, node, attribute);
            assumed.set(assumed.get() || stays);
            presumed.borrow_mut().extend(stays.then_some((node, attribute)));
            stays
        };
        let mut judge = Judge::new(graph, &self.machine.symbols, &is_frozen).presuming(&stays_absent);
        let given = checks.len();
        for at in 0..given {
            assumed.set(checks[at].is_provisional);
            let rest = judge.simplify(&checks[at].formula);
            let check = |formula| Check { formula, is_provisional: assumed.get() };
            match rest {
                Formula::All(parts) => checks.extend(parts.into_iter().map(check)),
                Formula::Any(parts) if parts.is_empty() => {
                    let mut open_minded = Judge::new(graph, &self.machine.symbols, &|_| false);
                    let is_certain = !checks[at].is_provisional
                        && open_minded.simplify(&checks[at].formula).truth() == Some(false)
                        && !graph.has_missed();
                    match graph.allowance.admits(is_certain) {
                        true => {}
                        false if is_certain => return Err(Stop::Clash),
                        false => doomed = true,
                    }
                }
                open => checks.push(check(open)),
            }
        }
        checks.drain(..given);
        drop(judge);
        graph.checks = checks;
        presumed.into_inner().into_iter().for_each(|(node, attribute)| graph.presume_absent(node, attribute));
        Ok(doomed)
    }
}
