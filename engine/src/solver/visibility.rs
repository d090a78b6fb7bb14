//! Which part of the graph a summary keeps: what the demand reaches, and what open goals need.

use super::comparison::Waiting;
use super::conjuncts::inputs;
use super::demand::{Demands, EVERYTHING};
use super::graph::{Edge, FILLED, Goal, GoalKind, Graph, LINKED, Label, Value};
use crate::image::symbol::{self, Symbol};
use crate::image::tables::NONE;
use crate::interner::NOTHING;

#[derive(Default)]
pub struct Visibility {
    /// For each node the demand on it, or `NONE` if it is hidden.
    demand: Vec<u32>,
    /// Nested sets that give way to their members.
    dissolved: Vec<usize>,
    /// Which goals stay open.
    pub live: Vec<bool>,
    stack: Vec<usize>,
    climbs: bool,
}

/// Whether the choices and tests about a value of `owner` are made in its copies. A later copy of `owner` must then copy it too.
#[cold]
fn is_pattern(graph: &Graph<'_>, owner: usize, value: Value) -> bool {
    if graph.has_copies(value, false) {
        return graph.has_copies(Value::of_node(owner), false);
    }
    graph.flags(value) & FILLED == 0 && graph.has_copies(value, true)
}

impl Visibility {
    #[inline]
    pub fn keeps(&self, node: usize) -> bool {
        self.demand[node] != NONE
    }

    /// Whether `value` is a node that is kept, and so may yet be touched.
    pub fn is_open(&self, value: Value) -> bool {
        value.node().is_some_and(|node| self.keeps(node))
    }

    pub fn is_dissolved(&self, value: Value) -> bool {
        value.node().is_some_and(|node| self.dissolved.contains(&node))
    }

    /// Whether the demand on a kept node names `attribute`.
    pub fn wants(&self, demands: &Demands, node: usize, attribute: Symbol) -> bool {
        demands.below(self.demand[node], attribute).is_some()
    }

    /// Whether a kept node would hide an atom as the value of `attribute`.
    pub fn would_hide(&self, graph: &Graph<'_>, demands: &Demands, node: usize, attribute: Symbol) -> bool {
        self.demand_along(graph, demands, node, Label::Attribute(attribute)).is_none()
    }

    /// A report gives way to a demand for what it is about.
    pub fn shows_report(&self, graph: &Graph<'_>, demands: &Demands, node: usize, report: Symbol) -> bool {
        self.keeps(node) && self.demand_along(graph, demands, node, Label::Attribute(report)).is_some()
    }

    #[inline(always)]
    fn demand_along(&self, graph: &Graph<'_>, demands: &Demands, node: usize, label: Label) -> Option<u32> {
        let Label::Attribute(attribute) = label else { return Some(self.demand[node]) };
        if let Some(transition) = symbol::scouted_transition(attribute)
            && self.wants(demands, node, graph.tables.transitions[transition as usize].touches())
        {
            return None;
        }
        demands
            .below(self.demand[node], attribute)
            .or_else(|| (graph.tables.flags(attribute) & symbol::ALWAYS_VISIBLE != 0).then_some(NOTHING))
    }

    #[inline(always)]
    fn demand_of(&self, graph: &Graph<'_>, demands: &Demands, node: usize, edge: &Edge) -> Option<u32> {
        match self.demand_along(graph, demands, node, edge.label) {
            None if graph.flags(edge.value) & LINKED != 0 && is_pattern(graph, node, edge.value) => Some(NOTHING),
            demand => demand,
        }
    }

    /// An inside-out path from a visible node must find every parent that it has.
    fn leads_up(&self, graph: &Graph<'_>, edge: &Edge) -> bool {
        self.climbs
            && self.is_open(edge.value)
            && match edge.label {
                Label::Attribute(attribute) => graph.tables.flags(attribute) & symbol::CLIMBED != 0,
                Label::Member(_) => !edge.flag,
                _ => false,
            }
    }

    #[inline(always)]
    pub fn shows(&self, graph: &Graph<'_>, demands: &Demands, node: usize, edge: &Edge) -> bool {
        self.keeps(node)
            && !edge.value.is_marker()
            && edge.label != Label::Attribute(symbol::SINGLE)
            && (self.demand_of(graph, demands, node, edge).is_some() || self.leads_up(graph, edge))
    }

    /// Finds what `demand` keeps of the structure under `root`.
    pub fn mark(
        &mut self,
        graph: &Graph<'_>,
        demands: &mut Demands,
        root: Value,
        demand: u32,
        dissolved: &[usize],
        climbs: bool,
    ) {
        self.demand.clear();
        self.demand.resize(graph.nodes.len(), NONE);
        self.live.clear();
        self.live.resize(graph.goals.len(), false);
        self.dissolved.clear();
        self.dissolved.extend(dissolved);
        self.climbs = climbs;
        self.spread(graph, demands, graph.find(root), demand);
        let floating = demands.below(demand, symbol::FLOATING).unwrap_or(NOTHING);
        let mut grew = climbs || graph.has_comparisons || !graph.goals.is_empty();
        while std::mem::take(&mut grew) {
            if graph.has_comparisons {
                let Waiting { wholes, starts } = graph.still_compared(climbs, |node| self.keeps(node));
                for (values, demand) in [(wholes, EVERYTHING), (starts, floating)] {
                    for node in values.into_iter().filter_map(Value::node) {
                        let before = self.demand[node];
                        self.spread(graph, demands, Value::of_node(node), demand);
                        grew |= self.demand[node] != before;
                    }
                }
            }
            for (index, goal) in graph.goals.iter().enumerate() {
                if !self.live[index] && self.can_wait(graph, demands, goal) {
                    (self.live[index], grew) = (true, true);
                    goal.values.iter().for_each(|&value| self.spread(graph, demands, graph.find(value), floating));
                }
            }
            for node in graph.live_nodes().filter(|_| climbs) {
                if !self.keeps(node)
                    && !dissolved.contains(&node)
                    && graph.edges_of(node).any(|edge| self.leads_up(graph, &edge))
                {
                    self.spread(graph, demands, Value::of_node(node), floating);
                    grew = true;
                }
            }
        }
    }

    fn can_wait(&self, graph: &Graph<'_>, demands: &Demands, goal: &Goal) -> bool {
        let is_open = |&value: &Value| self.is_open(graph.find(value));
        match goal.kind {
            // One that has declined can wait too: another search may have ended at its node since, and opened it.
            GoalKind::Search(_) => {
                let may_become_a_set = || self.wants(demands, graph.find(goal.values[0]).0 as usize, symbol::SINGLE);
                !goal.urgent
                    && !goal.enters_member
                    && is_open(&goal.values[0])
                    && (!graph.has_all_its_ways(goal) || may_become_a_set())
            }
            GoalKind::OneOf | GoalKind::Among => is_open(&goal.values[0]),
            GoalKind::Select { .. } | GoalKind::Concat => {
                let inputs = inputs(goal.kind, &goal.values);
                inputs.iter().any(is_open) || graph.has_copy(inputs, |copy| self.is_open(copy))
            }
            GoalKind::Outscope | GoalKind::Ordered(_) => goal.values.iter().all(is_open),
        }
    }

    fn spread(&mut self, graph: &Graph<'_>, demands: &mut Demands, start: Value, demand: u32) {
        self.reach(graph, demands, start, demand);
        while let Some(node) = self.stack.pop() {
            for edge in graph.edges_of(node).filter(|edge| edge.value.node().is_some() || edge.value.is_marker()) {
                match (self.demand_of(graph, demands, node, &edge), edge.label) {
                    (Some(_), Label::Attribute(attribute)) if graph.note_miss(edge.value, attribute) => {}
                    (Some(demand), Label::Attribute(_)) => self.reach(graph, demands, edge.value, demand),
                    (Some(demand), _) => {
                        let demand = demands.inherited(&graph.tables, demand);
                        self.reach(graph, demands, edge.value, demand);
                    }
                    (None, _) => {}
                }
            }
        }
    }

    fn reach(&mut self, graph: &Graph<'_>, demands: &mut Demands, value: Value, demand: u32) {
        let Some(node) = value.node() else { return };
        if self.dissolved.contains(&node) {
            return graph.members(node).for_each(|(_, member)| self.reach(graph, demands, member, demand));
        }
        let old = self.demand[node];
        self.demand[node] = match old {
            NONE => demand,
            EVERYTHING => old,
            _ => demands.union(old, demand),
        };
        if self.demand[node] != old {
            self.stack.push(node);
        }
    }
}
