//! Runs the rules' annotated automata along a pruned chart, and has the solver try each step.
//!
//! The chart knows only categories. Here each of its items becomes one edge for each state of
//! the annotated rule that survives, so a clash in a rule's first daughter ends that branch,
//! and the daughters after it are never solved for its sake.

use std::time::Instant;

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::chart::{Chart, EMPTY, Placed, Progress};
use crate::cost::Meter;
use crate::error::Error;
use crate::forest::{self, Visitor};
use crate::image::instruction::{Instruction, Operand};
use crate::image::symbol::Symbol;
use crate::image::tables::{NONE, Run, Tables, arcs_reading};
use crate::optimality::{Profile, add_profile};
use crate::solver::edge::{EdgeKey, Solver, Step};
use crate::solver::machine::{Action, Role};

/// The edge of the item `root`, if it has solutions in which no cycle is gone round more than `laps` times.
pub fn solve(
    solver: &mut Solver<'_>,
    chart: &Chart<'_>,
    root: u32,
    laps: u32,
    words: &[Placed],
    meter: Option<&mut Meter>,
    budget: &mut Budget,
) -> Result<Option<EdgeKey>, Error> {
    let mut annotator = Annotator {
        pruner: solver.scale.prunes_chart().then(Pruner::default),
        solver,
        chart,
        words,
        meter,
        nodes: Vec::new(),
        edges: Vec::new(),
        candidates: Vec::new(),
        steps: Vec::new(),
    };
    let roots = chart.forest().visit(&[root], laps, &mut annotator, budget)?;
    Ok(roots.first().and_then(|&root| annotator.nodes[root as usize].edges.of(&annotator.edges).first()?.1))
}

struct Node {
    /// The category that it is, or that it is the beginning of.
    mother: u32,
    edges: Run,
}

struct Annotator<'a, 'g> {
    solver: &'a mut Solver<'g>,
    chart: &'a Chart<'a>,
    words: &'a [Placed],
    meter: Option<&'a mut Meter>,
    pruner: Option<Pruner>,
    nodes: Vec<Node>,
    /// Each with the state that it has reached, or `NONE` if it is whole.
    edges: Vec<(u32, Option<EdgeKey>)>,
    candidates: Vec<Candidate>,
    steps: Vec<Step>,
}

impl Visitor for Annotator<'_, '_> {
    fn visit(&mut self, item: u32, _: u32, steps: &[forest::Step], budget: &mut Budget) -> Result<u32, Error> {
        let progress = self.chart.items()[item as usize].progress;
        let mother = progress.category(&self.solver.tables);
        let completes = if matches!(progress, Progress::Whole(_)) { mother } else { NONE };
        let began = self.meter.is_some().then(|| (Instant::now(), self.solver.classes.len()));
        self.candidates.clear();
        let middle = (completes == NONE).then(|| self.chart.end_of(item));
        steps.iter().for_each(|step| self.offer(step, mother, middle));
        let start = self.edges.len() as u32;
        let added = self.add_edges(mother, completes, budget);
        if let (Some(meter), Some(began)) = (&mut self.meter, began) {
            meter.charge_item(self.solver, mother, steps, self.words, began);
        }
        added?;
        let edges = Run { start, end: self.edges.len() as u32 };
        if edges.is_empty() {
            return Ok(NONE);
        }
        if completes != NONE {
            let from = self.chart.items()[item as usize].from;
            self.solver.starts.extend(self.edges[start as usize].1.map(|edge| (edge, from)));
        }
        self.nodes.push(Node { mother, edges });
        Ok(self.nodes.len() as u32 - 1)
    }

    fn may_follow(&self, left: u32, daughter: u32) -> bool {
        let (tables, Progress::Whole(read)) = (&self.solver.tables, self.chart.items()[daughter as usize].progress)
        else {
            return false;
        };
        let mut edges = self.nodes[left as usize].edges.of(&self.edges).iter();
        edges.any(|&(state, _)| !arcs_reading(tables.states[state as usize].arcs.of(tables.arcs), read).is_empty())
    }
}

impl Annotator<'_, '_> {
    /// Adds a candidate for each annotated arc that one step of the chart can stand for.
    /// `middle` is where the step ends, unless it is its rule's last.
    fn offer(&mut self, step: &forest::Step, mother: u32, middle: Option<u32>) {
        let Tables { categories, states, arcs, words, .. } = self.solver.tables;
        let category = &categories[mother as usize];
        let mut offer = |target, parts, action| self.candidates.push(Candidate { target, parts, action });
        let Some(daughter) = self.nodes.get(step.daughter as usize) else {
            return match step.label {
                EMPTY => (category.empty.of(words).iter())
                    .for_each(|&program| offer(NONE, [NONE; 2], Action::new(Role::Empty, program))),
                word => offer(NONE, [NONE; 2], Action::of_word(self.words[word as usize].word)),
            };
        };
        for left in self.nodes.get(step.left as usize).map_or(NONE - 1..NONE, |left| left.edges.indices()) {
            let (state, left) = self.edges.get(left as usize).map_or((category.start, NONE), |edge| (edge.0, left));
            let reading = arcs_reading(states[state as usize].arcs.of(arcs), daughter.mother);
            // Under CSTRUCTURE marks, a step that will clash still competes.
            let reading = match self.edges[daughter.edges.start as usize].1 {
                Some(edge) if left == NONE && self.pruner.is_none() => self.solver.openings(state, reading, edge),
                _ => reading,
            };
            for arc in reading {
                let (target, parts) = (&states[arc.target as usize], [left, daughter.edges.start]);
                let goes_on =
                    |at| target.arcs.of(arcs).iter().any(|next| self.chart.has_constituent_from(at, next.category));
                if middle.is_some_and(goes_on) {
                    offer(arc.target, parts, Action::new(Role::Daughter, arc.program));
                } else if middle.is_none() && target.accepts != 0 {
                    offer(NONE, parts, Action::new(Role::LastDaughter, arc.program));
                }
            }
        }
    }

    /// Solves one edge for each target of the candidates.
    fn add_edges(&mut self, mother: u32, completes: u32, budget: &mut Budget) -> Result<(), Error> {
        self.candidates.sort_by_key(|candidate| candidate.target);
        for group in self.candidates.chunk_by(|a, b| a.target == b.target) {
            let target = group[0].target;
            let best = self.pruner.as_mut().map(|pruner| pruner.best(self.solver, group));
            self.steps.clear();
            for (at, &Candidate { parts, action, .. }) in group.iter().enumerate() {
                let [left, daughter] = parts.map(|part| self.edges.get(part as usize).map(|edge| edge.1));
                if left != Some(None) && daughter != Some(None) && best.as_ref().is_none_or(|best| best[at]) {
                    let (left, daughter) = (left.flatten(), daughter.flatten());
                    self.steps.push(Step { left, daughter, action, completes, repeats: false });
                }
            }
            let tables = &self.solver.tables;
            let demand = tables
                .states
                .get(target as usize)
                .map_or(tables.categories[mother as usize].demand, |state| state.demand);
            let edge = self.solver.add(&self.steps, demand, budget)?;
            // A failed edge still competes under CSTRUCTURE marks, which come before unification.
            if edge.is_some() || self.pruner.is_some() {
                self.edges.push((target, edge));
            }
        }
        Ok(())
    }
}

/// A step to the state `target`, or to the whole constituent. Its parts are edges or `NONE`.
struct Candidate {
    target: u32,
    parts: [u32; 2],
    action: Action,
}

/// Applies the marks before CSTRUCTURE: of an edge's subtrees, only the best go on.
#[derive(Default)]
struct Pruner {
    /// `None` for an edge whose subtrees are all switched off in this pass. Those do not compete.
    of_edges: Vec<Option<Profile>>,
    of_programs: FxHashMap<u32, Vec<Symbol>>,
}

impl Pruner {
    /// Which of the next edge's candidates are among its best.
    fn best(&mut self, solver: &Solver<'_>, candidates: &[Candidate]) -> Vec<bool> {
        let profile = |candidate: &Candidate| {
            let program = candidate.action.program;
            let marks = self.of_programs.entry(program).or_insert_with(|| certain_marks(&solver.tables, program));
            let mut profile = solver.allows(marks).then(|| solver.scale.profile(marks, true))?;
            for part in candidate.parts.iter().filter_map(|&part| self.of_edges.get(part as usize)) {
                add_profile(&mut profile, part.as_ref()?);
            }
            Some(profile)
        };
        let profiles: Vec<Option<Profile>> = candidates.iter().map(profile).collect();
        let best = profiles.iter().flatten().min().cloned();
        let verdicts = profiles.iter().map(|profile| *profile == best).collect();
        self.of_edges.push(best);
        verdicts
    }
}

/// The marks of a program that are outside every disjunction.
fn certain_marks(tables: &Tables<'_>, program: u32) -> Vec<Symbol> {
    let (mut marks, mut disjunction_ends) = (Vec::new(), 0);
    for (&words, at) in tables.code_of(program).iter().zip(0..) {
        match Instruction::decode(words) {
            Instruction::Fork { skip } | Instruction::Jump { skip } => {
                disjunction_ends = disjunction_ends.max(at + 1 + skip)
            }
            Instruction::Mark { mark: Operand::Symbol(mark), .. }
                if at >= disjunction_ends && !marks.contains(&mark) =>
            {
                marks.push(mark)
            }
            _ => {}
        }
    }
    marks
}
