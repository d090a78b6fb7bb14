//! Summaries: the visible part of a graph, as canonical words.
//!
//! The *core* is the weight, the nodes with their edges, the open goals and the open checks.
//! The *markers* are pairs of a node and an attribute that may have been hidden there. They are
//! kept apart so that solutions which differ only in what they hide fall into one class.

use std::ops::Range;

use smallvec::SmallVec;

use super::demand::Demands;
use super::graph::{Check, Edge, Goal, GoalKind, Graph, Label, Value};
use super::machine::Constituent;
use super::members::SetPlan;
use super::visibility::Visibility;
use crate::image::formula::{Formula, Probe, take};
use crate::image::instruction::SurfaceScope;
use crate::image::symbol::{self, Symbol};
use crate::image::tables::{NONE, step};

/// A node's number above an attribute, in one word so that lists of them sort and hash quickly.
pub type Marker = u64;

fn marker(number: u32, attribute: Symbol) -> Marker {
    u64::from(number) << 32 | u64::from(attribute)
}

/// Positions on the left rank below those in the daughter, and those below any new ones.
pub const POSITIONS_PER_SIDE: u32 = 1 << 24;

fn label_word(label: Label, flag: bool) -> u32 {
    let (tag, payload) = match label {
        Label::Attribute(attribute) => (0, attribute),
        Label::Member(map) => (1, map),
        Label::Copy(map) => (2, map),
        Label::Subsumes(map) => (3, map),
        Label::Restriction(list) => (4, list),
    };
    payload << 4 | tag << 1 | u32::from(flag)
}

#[inline]
fn label_of(word: u32, mut map: impl FnMut(u32) -> u32) -> Label {
    match word >> 1 & 7 {
        0 => Label::Attribute(word >> 4),
        1 => Label::Member(map(word >> 4)),
        2 => Label::Copy(map(word >> 4)),
        3 => Label::Subsumes(map(word >> 4)),
        _ => Label::Restriction(word >> 4),
    }
}

fn kind_word(kind: GoalKind) -> u32 {
    match kind {
        GoalKind::Search(path) => path << 3,
        GoalKind::OneOf => 1,
        GoalKind::Select { optional, governs } => 2 | u32::from(optional) | u32::from(governs) << 3,
        GoalKind::Among => 1 | 1 << 3,
        GoalKind::Concat => 4,
        GoalKind::Outscope => 5,
        GoalKind::Ordered(scope) => 5 + scope as u32,
    }
}

fn kind_of(word: u32) -> GoalKind {
    match word & 7 {
        0 => GoalKind::Search(word >> 3),
        1 if word == 1 => GoalKind::OneOf,
        1 => GoalKind::Among,
        2 | 3 => GoalKind::Select { optional: word & 1 != 0, governs: word >> 3 != 0 },
        4 => GoalKind::Concat,
        5 => GoalKind::Outscope,
        6 => GoalKind::Ordered(SurfaceScope::LaterIsWider),
        _ => GoalKind::Ordered(SurfaceScope::EarlierIsWider),
    }
}

/// The weight, the number of nodes, and the number of maps.
const HEADER: usize = 3;

/// Adds a summary to the graph, as input number `side`.
pub fn load(graph: &mut Graph<'_>, core: &[u32], mut markers: &[Marker], side: usize) -> Constituent {
    let (weight, size, mut words) = (core[0], core[1], &core[HEADER..]);
    let (first_node, first_map) = (graph.nodes.len() as u32, graph.maps);
    graph.maps += core[2];
    let mut value_of = |word: u32| match Value(word) {
        value if value.node().is_some() => Value(word + first_node),
        value if value.position().is_some() => Value(word + side as u32 * POSITIONS_PER_SIDE),
        value => value,
    };
    graph.edges.reserve(markers.len() + words.len() / 2);
    for number in 0..size {
        let header = take(&mut words);
        let node = graph.add_node(header as u8).0 as usize;
        let own;
        (own, markers) = markers.split_at(markers.iter().take_while(|&marker| marker >> 32 == number.into()).count());
        graph.attach_markers(node, own.iter().map(|&marker| marker as Symbol), Value::of_marker(side, number));
        let edges;
        (edges, words) = words.split_at(2 * (header >> 8) as usize);
        for edge in edges.chunks_exact(2).rev() {
            let label = label_of(edge[0], |map| if map == 0 { graph.new_map() } else { first_map + map });
            graph.attach(node, label, value_of(edge[1]), edge[0] & 1 != 0);
        }
    }
    for _ in 0..take(&mut words) {
        let mut goal = Goal::new(kind_of(take(&mut words)), &[]);
        goal.values.extend((0..take(&mut words)).map(|_| value_of(take(&mut words))));
        goal.itinerary.extend((0..take(&mut words)).map(|_| take(&mut words)));
        graph.goals.push(goal);
    }
    graph.loaded_nodes[side..].fill(graph.nodes.len() as u32);
    graph.loaded_maps = graph.maps;
    while !words.is_empty() {
        let formula = Formula::decode(&mut words, &mut value_of);
        graph.checks.push(Check { formula, is_provisional: take(&mut words) != 0 });
    }
    Constituent { node: Value(first_node), weight }
}

/// A path by which a demand reaches node `target` of a core, and how many members, copies or
/// floating nodes are on the way.
pub fn path_to(core: &[u32], target: u32) -> (Vec<Symbol>, usize) {
    // Nodes are numbered breadth first, so the first edge into each is from an earlier node.
    let mut entries: Vec<Option<(u32, Label)>> = vec![None; core[1] as usize];
    let mut words = &core[HEADER..];
    for number in 0..target {
        for _ in 0..take(&mut words) >> 8 {
            let (label, value) = (label_of(take(&mut words), |map| map), Value(take(&mut words)));
            if let Some(node) = value.node().filter(|&node| node > number as usize) {
                entries[node].get_or_insert((number, label));
            }
        }
    }
    let (mut path, mut at, mut jumps) = (Vec::new(), target, 0);
    while let Some((parent, label)) = entries[at as usize] {
        match label {
            Label::Attribute(attribute) => path.push(attribute),
            _ => jumps += 1,
        }
        at = parent;
    }
    path.extend((at != 0).then_some(symbol::FLOATING));
    path.reverse();
    (path, jumps + usize::from(at != 0))
}

/// Writes summaries, and keeps its buffers between them.
#[derive(Default)]
pub struct Writer {
    pub core: Vec<u32>,
    pub markers: Vec<Marker>,
    numbers: Vec<u32>,
    order: Vec<usize>,
    written: usize,
    maps: Vec<u32>,
    /// The positions met; on a second pass they are sorted, and written as their ranks.
    positions: Vec<u32>,
    edges: Vec<Edge>,
    checks: Vec<u32>,
}

/// A graph, and the decisions about what to write of it.
pub struct View<'a, 'g> {
    pub graph: &'a Graph<'g>,
    pub demands: &'a Demands,
    pub visibility: &'a Visibility,
    pub sets: &'a SetPlan,
}

impl Writer {
    pub fn write(&mut self, view: &View<'_, '_>, root: Constituent) {
        self.positions.clear();
        self.pass(view, root);
        if !self.positions.is_empty() {
            self.positions.sort_unstable();
            self.pass(view, root);
        }
    }

    fn pass(&mut self, view: &View<'_, '_>, root: Constituent) {
        let graph = view.graph;
        self.core.clear();
        self.core.extend([root.weight, 0, 0]);
        self.markers.clear();
        self.numbers.clear();
        self.numbers.resize(graph.nodes.len(), NONE);
        self.order.clear();
        self.written = 0;
        self.maps.clear();
        self.write_from(view, root.node);

        let mut goals: Vec<&Goal> =
            graph.goals.iter().zip(&view.visibility.live).filter(|(_, live)| **live).map(|(goal, _)| goal).collect();
        let number = |value: &Value| graph.find(*value).node().map_or(graph.find(*value).0, |node| self.numbers[node]);
        goals.sort_by(|a, b| {
            a.kind.cmp(&b.kind).then_with(|| a.values.iter().map(number).cmp(b.values.iter().map(number)))
        });
        goals.iter().flat_map(|goal| &goal.values).for_each(|&value| self.write_from(view, value));
        for check in graph.checks.iter().filter(|_| graph.has_comparisons) {
            let mut write = |value: &Probe<Value>| self.write_from(view, value.from);
            check.formula.for_each_quantified(&mut |test| test.values.iter().for_each(&mut write));
        }
        for node in 0..graph.nodes.len() {
            if view.visibility.keeps(node) && self.numbers[node] == NONE && !view.sets.aliases.contains_key(&node) {
                self.write_from(view, Value::of_node(node));
            }
        }
        (self.core[1], self.core[2]) = (self.order.len() as u32, self.maps.len() as u32);

        self.core.push(goals.len() as u32);
        for goal in goals {
            self.core.extend([kind_word(goal.kind), goal.values.len() as u32]);
            for &value in &goal.values {
                let word = self.word_of(view, value);
                self.core.push(word);
            }
            self.core.push(goal.itinerary.len() as u32);
            self.core.extend(&goal.itinerary);
        }
        self.write_checks(view);

        for &node in view.sets.aliases.keys() {
            let number = self.word_of(view, Value::of_node(node));
            self.collect_edges(view, node, number);
        }
        for &set in &view.sets.summarised {
            let number = self.word_of(view, Value::of_node(set));
            self.markers.push(marker(number, symbol::EACH));
        }
        self.markers.sort_unstable();
        self.markers.dedup();
    }

    /// Writes each distinct check once, in the order of their words.
    fn write_checks(&mut self, view: &View<'_, '_>) {
        let (mut words, mut places) = (std::mem::take(&mut self.checks), SmallVec::<[Range<usize>; 16]>::new());
        words.clear();
        for check in &view.graph.checks {
            let start = words.len();
            check.encode(&mut words, &mut |value| self.word_of(view, value));
            places.push(start..words.len());
        }
        places.sort_unstable_by_key(|place| &words[place.clone()]);
        places.dedup_by_key(|place| &words[place.clone()]);
        places.into_iter().for_each(|place| self.core.extend_from_slice(&words[place]));
        self.checks = words;
    }

    /// For each node of the summary just written, the nodes of the graph that it stands for.
    pub fn originals(&self, sets: &SetPlan) -> Vec<Vec<usize>> {
        let mut originals: Vec<Vec<usize>> = self.order.iter().map(|&node| vec![node]).collect();
        let mut merged: Vec<usize> = sets.aliases.keys().copied().collect();
        merged.sort_unstable();
        for node in merged {
            let kept = std::iter::successors(Some(node), |node| sets.aliases.get(node).copied()).last().unwrap_or(node);
            originals[self.numbers[kept] as usize].push(node);
        }
        originals
    }

    /// Numbers a node when it is first met.
    #[inline(always)]
    fn word_of(&mut self, view: &View<'_, '_>, value: Value) -> u32 {
        if value.atom().is_some() { value.0 } else { self.number(view, value) }
    }

    fn number(&mut self, view: &View<'_, '_>, value: Value) -> u32 {
        let value = view.graph.find(value);
        if let Some(position) = value.position() {
            let rank = self.positions.iter().position(|&other| other == position).unwrap_or_else(|| {
                self.positions.push(position);
                0
            });
            return Value::of_position(rank as u32).0;
        }
        let Some(mut node) = value.node() else { return value.0 };
        while let Some(&alias) = view.sets.aliases.get(&node) {
            node = alias;
        }
        if self.numbers[node] == NONE {
            self.numbers[node] = self.order.len() as u32;
            self.order.push(node);
        }
        self.numbers[node]
    }

    /// Gathers a node's visible edges in order, and leaves markers for the others.
    fn collect_edges(&mut self, view: &View<'_, '_>, node: usize, number: u32) {
        self.edges.clear();
        let planned = view.sets.members.get(&node);
        for edge in view.graph.edges_of(node) {
            match edge.label {
                Label::Attribute(report) if edge.is_report() => self.collect_report(view, node, number, report, edge),
                Label::Attribute(attribute) if !view.visibility.shows(view.graph, view.demands, node, &edge) => {
                    self.markers.push(marker(number, attribute));
                }
                Label::Member(_) if planned.is_some() => {}
                _ => self.edges.push(edge),
            }
        }
        self.edges.sort_unstable_by_key(|edge| edge.label);
        self.edges.extend(planned.into_iter().flatten());
    }

    /// A hidden report needs no marker, since what it is about has one. A scouted member gets
    /// markers for what the scout looked for, so that adding one of those is a miss.
    fn collect_report(&mut self, view: &View<'_, '_>, node: usize, number: u32, report: Symbol, edge: Edge) {
        let graph = view.graph;
        if view.visibility.shows_report(graph, view.demands, node, report) {
            self.edges.push(edge);
            let entered = symbol::scouted_transition(report)
                .filter(|&at| graph.tables.transitions[at as usize].kind == step::MEMBER);
            let followed = entered.into_iter().flat_map(|transition| graph.followed_after(transition));
            let absent = followed.filter(|&attribute| graph.edge_index(node, Label::Attribute(attribute)).is_none());
            self.markers.extend(absent.map(|attribute| marker(number, attribute)));
        }
    }

    fn write_from(&mut self, view: &View<'_, '_>, start: Value) {
        self.word_of(view, start);
        while let Some(&node) = self.order.get(self.written) {
            self.collect_edges(view, node, self.written as u32);
            self.written += 1;
            self.core.push(u32::from(view.graph.nodes[node].flags) | (self.edges.len() as u32) << 8);
            for at in 0..self.edges.len() {
                let Edge { label, value, flag, .. } = self.edges[at];
                let label = match label {
                    Label::Member(map) if !view.sets.live_maps.contains(&map) => Label::Member(0),
                    Label::Attribute(_) | Label::Restriction(_) => label,
                    _ => label_of(label_word(label, false), |map| self.number_map(map)),
                };
                let word = self.word_of(view, value);
                self.core.extend([label_word(label, flag), word]);
            }
        }
    }

    fn number_map(&mut self, map: u32) -> u32 {
        let at = self.maps.iter().position(|&other| other == map).unwrap_or_else(|| {
            self.maps.push(map);
            self.maps.len() - 1
        });
        at as u32 + 1
    }
}
