//! The summary of a set: its distinct leaf members.
//!
//! Unless a demand wants them one by one, members are only ever distributed into. Two that look
//! alike will then fare alike, and a nested set adds nothing to its own members. Without this,
//! coordination would have a class for each bracketing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::demand::Demands;
use super::graph::{CLOSED, Edge, GoalKind, Graph, LINKED, Label, SET, Value};
use super::visibility::Visibility;
use crate::budget::deeper;
use crate::image::symbol;

/// What is visible of one member, as far as nothing else refers to it.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    shape: Vec<u32>,
    /// The nodes that it shares with the rest of the graph.
    shared: Vec<Value>,
}

/// How the sets of one graph are to be written.
#[derive(Default)]
pub struct SetPlan {
    /// For each kept set, its member edges in a canonical order.
    pub members: FxHashMap<usize, Vec<Edge>>,
    /// The sets that no longer have their members one by one.
    pub summarised: Vec<usize>,
    /// The nodes of dropped members, with the nodes that stand for them.
    pub aliases: FxHashMap<usize, usize>,
    /// The maps of distribution that still have copies.
    pub live_maps: FxHashSet<u32>,
}

pub struct Planner<'a, 'g> {
    graph: &'a Graph<'g>,
    demands: &'a Demands,
    visibility: &'a Visibility,
    references: Vec<u32>,
    /// The checks that concern one node alone, without its number.
    own_checks: FxHashMap<usize, Vec<Vec<u32>>>,
    plan: SetPlan,
}

impl<'a, 'g> Planner<'a, 'g> {
    pub fn new(graph: &'a Graph<'g>, demands: &'a Demands, visibility: &'a Visibility) -> Planner<'a, 'g> {
        let references = vec![0; graph.nodes.len()];
        let mut planner = Planner {
            graph,
            demands,
            visibility,
            references,
            own_checks: FxHashMap::default(),
            plan: SetPlan::default(),
        };
        let edges: Vec<Edge> = graph.live_nodes().flat_map(|node| planner.shown_edges(node)).collect();
        for edge in &edges {
            if let Label::Copy(map) = edge.label {
                planner.plan.live_maps.insert(map);
            }
        }
        for edge in edges {
            let has_copies = matches!(edge.label, Label::Member(map) if planner.plan.live_maps.contains(&map));
            // Each scout is claimed by itself, so members that have one are never alike.
            planner.refer(edge.value, 1 + u32::from(has_copies || edge.is_report()));
        }
        for (goal, _) in graph.goals.iter().zip(&visibility.live).filter(|(_, live)| **live) {
            goal.values.iter().for_each(|&value| planner.refer(graph.find(value), 2));
        }
        planner
    }

    fn refer(&mut self, value: Value, times: u32) {
        if let Some(node) = value.node() {
            self.references[node] += times;
        }
    }

    /// The visible edges of a node, with dissolved sets replaced by their members.
    fn shown_edges(&self, node: usize) -> Vec<Edge> {
        let shown = |edge: &Edge| self.visibility.shows(self.graph, self.demands, node, edge);
        let mut edges: Vec<Edge> = self.graph.edges_of(node).filter(shown).collect();
        while let Some(at) = edges.iter().position(|edge| self.visibility.is_dissolved(edge.value)) {
            let nested = edges.remove(at).value.0 as usize;
            edges.extend(self.graph.edges_of(nested).filter(|edge| matches!(edge.label, Label::Member(_))));
        }
        edges
    }

    fn can_summarise(&self, node: usize) -> bool {
        self.visibility.keeps(node)
            && self.graph.nodes[node].flags & (SET | CLOSED) == SET
            && !self.visibility.wants(self.demands, node, symbol::EACH)
    }

    /// The nested sets that nothing refers to but the set that holds them.
    pub fn dissolvable(&self) -> Vec<usize> {
        let graph = self.graph;
        let mut climbs = graph
            .goals
            .iter()
            .any(|goal| matches!(goal.kind, GoalKind::Search(path) if graph.path_state(path).climbs != 0));
        graph.checks.iter().for_each(|check| {
            check.formula.for_each_probe(&mut |probe| climbs |= graph.path_state(probe.path).climbs != 0);
            check.formula.for_each_quantified(&mut |_| climbs = true);
        });
        let sets = graph.live_nodes().filter(|&node| !climbs && self.can_summarise(node));
        let members = sets.flat_map(|set| graph.members(set).filter_map(|(_, member)| member.node()));
        members
            .filter(|&node| self.references[node] == 1 && graph.nodes[node].flags & (SET | CLOSED | LINKED) == SET)
            .filter(|&node| !self.shown_edges(node).iter().any(Edge::is_report))
            .collect()
    }

    /// Call it once the checks mention only kept nodes.
    pub fn plan(mut self) -> SetPlan {
        let graph = self.graph;
        for check in &graph.checks {
            let (mut nodes, mut words) = (Vec::new(), Vec::new());
            check.encode(&mut words, &mut |value| {
                nodes.extend(value.node());
                value.node().map_or(value.0, |_| 0)
            });
            nodes.dedup();
            match nodes[..] {
                [only] => self.own_checks.entry(only).or_default().push(words),
                _ => nodes.iter().for_each(|&node| self.references[node] += 2),
            }
        }
        for checks in self.own_checks.values_mut() {
            checks.sort();
            checks.dedup();
        }
        for node in graph.live_nodes().filter(|&node| self.visibility.keeps(node) && graph.nodes[node].flags & SET != 0)
        {
            self.plan_set(node);
        }
        self.plan
    }

    fn plan_set(&mut self, set: usize) {
        if self.plan.members.contains_key(&set) {
            return;
        }
        self.plan.members.insert(set, Vec::new());
        let mut members = Vec::new();
        for edge in self.shown_edges(set).into_iter().filter(|edge| matches!(edge.label, Label::Member(_))) {
            let (mut likeness, mut nodes) =
                (Likeness { shape: vec![edge.flag.into()], ..Likeness::default() }, Vec::new());
            self.describe(edge.value, &mut likeness, &mut nodes);
            members.push((likeness, nodes, edge));
        }
        members.sort_by(|a, b| a.0.cmp(&b.0));
        let can_summarise = self.can_summarise(set);
        let mut summarised = self.graph.members(set).any(|(_, member)| self.visibility.is_dissolved(member));
        members.dedup_by(|(likeness, nodes, _), (kept_likeness, kept_nodes, _)| {
            // With no nodes of its own, it is the very same member again.
            let merges = likeness == kept_likeness && (can_summarise || nodes.is_empty());
            if merges {
                summarised |= !nodes.is_empty();
                self.plan.aliases.extend(nodes.iter().copied().zip(kept_nodes.iter().copied()));
            }
            merges
        });
        if summarised {
            self.plan.summarised.push(set);
        }
        self.plan.members.insert(set, members.into_iter().map(|(_, _, edge)| edge).collect());
    }

    fn describe(&mut self, value: Value, likeness: &mut Likeness, nodes: &mut Vec<usize>) {
        let Some(node) = value.node() else { return likeness.shape.push(value.0) };
        let flags = self.graph.nodes[node].flags;
        if self.references[node] != 1 || flags & LINKED != 0 || nodes.contains(&node) {
            likeness.shape.push(0);
            return likeness.shared.push(value);
        }
        nodes.push(node);
        let mut edges = self.shown_edges(node);
        edges.retain(|edge| matches!(edge.label, Label::Attribute(_)));
        edges.sort_by_key(|edge| edge.label);
        if flags & SET != 0 {
            deeper(|| self.plan_set(node));
            edges.extend(&self.plan.members[&node]);
        }
        let checks = self.own_checks.get(&node).map_or(&[][..], Vec::as_slice);
        likeness.shape.extend([1, flags.into(), edges.len() as u32, checks.len() as u32]);
        likeness.shape.extend(checks.iter().flatten());
        for edge in edges {
            let attribute = if let Label::Attribute(attribute) = edge.label { attribute + 1 } else { 0 };
            likeness.shape.push(attribute << 1 | u32::from(edge.flag));
            deeper(|| self.describe(edge.value, likeness, nodes));
        }
    }
}
