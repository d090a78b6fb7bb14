//! Tells apart the candidates that one log allows, and notices those that belong to another log.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::num::NonZeroU64;

use crate::solver::goal::Move;
use crate::solver::graph::{Goal, GoalKind, Graph, Label, Solved, Value};
use crate::solver::machine::Machine;
use crate::solver::summary;
use crate::solver::uncertainty::Reports;

#[derive(Default)]
pub struct Pedigree {
    /// The place in the analysis of the step that is being run, and its number.
    pub step: (usize, u32),
    /// A sum of hashes of the steps and of each goal's moves, so the order in which goals take turns does not count.
    pub identity: u64,
    /// It has passed a scout's report by, or settled a goal that its step's class leaves waiting.
    pub has_strayed: bool,
}

impl Pedigree {
    /// Adds `cause` with the choices that it has just logged, and gives the new goals their lineage from that.
    fn note(&mut self, machine: &mut Machine<'_>, cause: impl Hash) {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        let event = hasher.hash_one((cause, std::mem::take(&mut machine.log)));
        for (rank, goal) in machine.graph.goals.iter_mut().filter(|goal| goal.lineage.is_none()).enumerate() {
            goal.lineage = NonZeroU64::new(hasher.hash_one((event, rank)));
        }
        self.identity = self.identity.wrapping_add(event);
    }

    pub fn note_step(&mut self, machine: &mut Machine<'_>) {
        self.note(machine, self.step);
    }

    /// Makes a move of goal `index`, which has this `rank` among that goal's moves of the same name.
    pub fn take(&mut self, machine: &mut Machine<'_>, index: usize, rank: usize, chosen: Move) -> Solved {
        let goal = &machine.graph.goals[index];
        let cause = (goal.lineage, rank);
        self.has_strayed |= machine.moves(goal, Reports::Trusted).iter().all(|other| other.word != chosen.word);
        machine.take(index, chosen)?;
        self.note(machine, cause);
        Ok(())
    }

    /// Holds the goals of the constituent at `root` against the searches and closed choices in its class's `core`.
    pub fn compare(&mut self, graph: &Graph<'_>, root: Value, first_goal: usize, core: &[u32]) {
        if self.has_strayed || graph.goals.len() <= first_goal {
            return;
        }
        let mut outline = Graph::new(graph.tables);
        let mut stack = vec![(summary::load(&mut outline, core, &[], 0).node, graph.find(root))];
        // Known for the nodes that attributes lead to.
        let mut images = vec![None; outline.nodes.len()];
        while let Some((own, image)) = stack.pop() {
            let Some(node) = own.node().filter(|&node| images[node].is_none()) else { continue };
            images[node] = Some(image);
            stack.extend(outline.edges_of(node).filter_map(|edge| match edge.label {
                Label::Attribute(attribute) => Some((edge.value, graph.read(image.node()?, attribute)?)),
                _ => None,
            }));
        }
        let is_image = |own: Value, other: Value| {
            own.node().map_or(Some(own), |node| images[node]).is_none_or(|image| image == graph.find(other))
        };
        let is_like = |own: &Goal, other: &Goal| {
            own.kind == other.kind && (0..2).all(|at| is_image(own.values[at], other.values[at]))
        };
        let mut waiting =
            outline.goals.iter().filter(|goal| matches!(goal.kind, GoalKind::Search(_) | GoalKind::OneOf));
        self.has_strayed = waiting.any(|own| !graph.goals[first_goal..].iter().any(|other| is_like(own, other)));
    }
}
