//! Runs the rules' annotated automata along a pruned chart, and has the solver try each step.
//!
//! The chart knows only categories. Here each of its items becomes one edge for each state of
//! the annotated rule that survives, so a clash in a rule's first daughter ends that branch.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::chart::{EMPTY, Item, Placed, Progress};
use crate::error::Error;
use crate::forest::Unfolded;
use crate::image::instruction::{Instruction, Operand};
use crate::image::symbol::Symbol;
use crate::image::tables::{NONE, Run, Tables, arcs_reading};
use crate::optimality::{Profile, add_profile};
use crate::solver::edge::{EdgeKey, Solver, Step};
use crate::solver::machine::{Action, Role};

/// The edge of the root item, if it has solutions.
pub fn solve(
    solver: &mut Solver<'_>,
    chart: &Unfolded,
    items: &[Item],
    words: &[Placed],
    budget: &mut Budget,
) -> Result<Option<EdgeKey>, Error> {
    let tables = solver.tables;
    let mut pruner = solver.scale.prunes_chart().then(Pruner::default);
    // For each node, its edges, each with the state that it has reached or `NONE` if whole.
    let (mut runs, mut edges): (Vec<Run>, Vec<(u32, Option<EdgeKey>)>) = Default::default();
    let (mut candidates, mut steps) = (Vec::new(), Vec::new());
    for node in &chart.nodes {
        let (mother, completes) = match items[node.item as usize].progress {
            Progress::Whole(category) => (category, category),
            Progress::Partial(state) => (tables.backbone_states[state as usize].mother, NONE),
        };
        let category = tables.categories[mother as usize];
        candidates.clear();
        for step in node.steps.of(&chart.steps) {
            let mut offer = |target, parts, action| candidates.push(Candidate { target, parts, action });
            match (step.daughter, step.label) {
                (NONE, EMPTY) => category
                    .empty
                    .of(tables.words)
                    .iter()
                    .for_each(|&program| offer(NONE, [NONE; 2], Action::new(Role::Empty, program))),
                (NONE, word) => offer(NONE, [NONE; 2], Action::of_word(words[word as usize].word)),
                (daughter, _) => {
                    let (Some(edge), Progress::Whole(read)) = (
                        runs[daughter as usize].indices().next(),
                        items[chart.nodes[daughter as usize].item as usize].progress,
                    ) else {
                        continue;
                    };
                    let lefts = runs.get(step.left as usize).map_or(NONE - 1..NONE, |run| run.indices());
                    for left in lefts {
                        let (state, left) =
                            edges.get(left as usize).map_or((category.start, NONE), |&(state, _)| (state, left));
                        for arc in arcs_reading(tables.states[state as usize].arcs.of(tables.arcs), read) {
                            let target = tables.states[arc.target as usize];
                            if completes == NONE && !target.arcs.is_empty() {
                                offer(arc.target, [left, edge], Action::new(Role::Daughter, arc.program));
                            } else if completes != NONE && target.accepts != 0 {
                                offer(NONE, [left, edge], Action::new(Role::LastDaughter, arc.program));
                            }
                        }
                    }
                }
            }
        }
        candidates.sort_by_key(|candidate| candidate.target);
        let start = edges.len() as u32;
        for group in candidates.chunk_by(|a, b| a.target == b.target) {
            let target = group[0].target;
            let best = pruner.as_mut().map(|pruner| pruner.best(solver, group));
            steps.clear();
            for (at, candidate) in group.iter().enumerate() {
                let [left, daughter] = candidate.parts.map(|part| edges.get(part as usize).map(|edge| edge.1));
                if left != Some(None) && daughter != Some(None) && best.as_ref().is_none_or(|best| best[at]) {
                    steps.push(Step {
                        left: left.flatten(),
                        daughter: daughter.flatten(),
                        action: candidate.action,
                        completes,
                        repeats: false,
                    });
                }
            }
            let demand = tables.states.get(target as usize).map_or(category.demand, |state| state.demand);
            let edge = solver.add(&steps, demand, budget)?;
            // A failed edge still competes under CSTRUCTURE marks, which come before unification.
            if edge.is_some() || pruner.is_some() {
                edges.push((target, edge));
            }
        }
        runs.push(Run { start, end: edges.len() as u32 });
    }
    Ok(chart.roots.first().and_then(|&root| runs[root as usize].of(&edges).first()?.1))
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
    of_edges: Vec<Profile>,
    of_programs: FxHashMap<u32, Vec<Symbol>>,
}

impl Pruner {
    /// Which of the next edge's candidates are among its best.
    fn best(&mut self, solver: &Solver<'_>, candidates: &[Candidate]) -> Vec<bool> {
        let profile = |candidate: &Candidate| {
            let program = candidate.action.program;
            let marks = self.of_programs.entry(program).or_insert_with(|| certain_marks(&solver.tables, program));
            let mut profile = solver.scale.profile(marks, true);
            candidate
                .parts
                .iter()
                .filter_map(|&part| self.of_edges.get(part as usize))
                .for_each(|part| add_profile(&mut profile, part));
            profile
        };
        let profiles: Vec<Profile> = candidates.iter().map(profile).collect();
        let best = profiles.iter().min().cloned().unwrap_or_default();
        let verdicts = profiles.iter().map(|profile| *profile == best).collect();
        self.of_edges.push(best);
        verdicts
    }
}

/// The marks of a program that are outside every disjunction.
fn certain_marks(tables: &Tables<'_>, program: u32) -> Vec<Symbol> {
    let (mut marks, mut disjunction_ends) = (Vec::new(), 0);
    for (&words, at) in tables.programs[program as usize].code.of(tables.code).iter().zip(0..) {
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
