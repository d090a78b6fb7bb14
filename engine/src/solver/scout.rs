//! Scouts: how an uncertainty that can reach everywhere gets into parts that are hidden.
//!
//! If every search had to see what it walks through, such a path would keep whole f-structures
//! visible, and there would be a class for each. So when a demand says that a search may later
//! take some transition, and the edge for it is being hidden, the step has two outcomes. In one
//! a scout takes the transition now, with a fresh variable as its target; in the other none
//! does. Either way a *report* stays behind, as an attribute named after the transition. The
//! real search claims the scout's target instead of walking on. A scout that is never claimed
//! voids its solution, so each whole path is counted once.
//!
//! A report on an attribute sits on the owner, and one on a member sits on that member. Whatever
//! a report cannot answer, such as a second search on the same way, is an ordinary miss.

use super::demand::Demands;
use super::graph::{FILLED, Goal, GoalKind, Graph, LINKED, Label, PROMISED, SET, Solved, Stop, UNIQUE, Value};
use super::machine::Machine;
use super::uncertainty::{Report, Way};
use super::visibility::Visibility;
use crate::image::symbol::{self, Symbol};
use crate::image::tables::step;
use crate::interner::NOTHING;

/// The tag of a log's word that records a report. A path of attributes follows, after its length.
const REPORT: u32 = 9 << 28;
const SENT: u32 = 1 << 27;

/// A place that needs a report.
pub struct Post {
    transition: u32,
    node: usize,
    /// From the mother's c-structure node. A member is always the daughter's f-structure.
    path: Vec<Symbol>,
    /// Another member of its set has a scout waiting, so one from here would be lost.
    is_taken: bool,
}

/// Finds the places that a demand wants reports on.
pub struct Survey<'a, 'g> {
    pub graph: &'a Graph<'g>,
    pub demands: &'a Demands,
    pub visibility: &'a Visibility,
    pub daughter: Option<Value>,
}

impl Survey<'_, '_> {
    pub fn posts(&self, root: Value, demand: u32) -> Vec<Post> {
        let (graph, mut posts) = (self.graph, Vec::<Post>::new());
        let mut stack = vec![(graph.find(root), demand, Vec::new())];
        while let Some((value, demand, path)) = stack.pop() {
            let Some(node) = value.node().filter(|&node| self.visibility.keeps(node)) else { continue };
            for branch in self.demands.branches(demand) {
                if let Some(transition) = symbol::scouted_transition(branch.attribute)
                    && let Some(own) = self.post_for(node, transition)
                    && !posts.iter().any(|post| (post.transition, post.node) == (transition, own))
                {
                    let is_waiting = |member| matches!(graph.report(member, transition), Some(Report::Waiting));
                    let has = |test: &dyn Fn(usize) -> bool| graph.own_members(node).any(test);
                    let is_taken = own != node && has(&|member| member == own) && has(&is_waiting);
                    posts.push(Post { transition, node: own, path: path.clone(), is_taken });
                }
                if branch.below != NOTHING
                    && let Some(at) = graph.edge_index(node, Label::Attribute(branch.attribute))
                {
                    let path = [path.as_slice(), &[branch.attribute]].concat();
                    stack.push((graph.find(graph.edges[at].value), branch.below, path));
                }
            }
        }
        posts
    }

    /// The node that lacks a report on `transition` out of `node`, if this step can make one.
    fn post_for(&self, node: usize, transition: u32) -> Option<usize> {
        let (graph, record) = (self.graph, self.graph.tables.transitions[transition as usize]);
        if self.visibility.wants(self.demands, node, record.touches()) {
            return None;
        } else if record.kind == step::MEMBER {
            return self.new_member(node, transition);
        }
        let edge = graph.edges_of(node).find(|edge| edge.label == Label::Attribute(record.attribute))?;
        let is_spread = graph.nodes[node].flags & SET != 0 && graph.distributes(record.attribute);
        if is_spread || graph.report(node, transition).is_some() {
            return None;
        } else if edge.value.is_marker() {
            graph.advise(edge.value, symbol::report_on(transition));
            return None;
        }
        (!self.visibility.shows(graph, self.demands, node, &edge)).then_some(node)
    }

    /// A scout enters a member although that stays visible. This is sound while nothing but
    /// distribution reaches the member, and nothing that the scout could follow is distributed.
    fn new_member(&self, set: usize, transition: u32) -> Option<usize> {
        let graph = self.graph;
        let mut found = None;
        for member in graph.members(set).filter_map(|(_, member)| member.node()) {
            if graph.report(member, transition).is_some() {
            } else if self.daughter.map(|daughter| graph.find(daughter)) == Some(Value::of_node(member)) {
                found = Some(member);
            } else {
                graph.advise(Value::of_node(member), symbol::report_on(transition));
            }
        }
        let member = found.filter(|&member| graph.nodes[member].flags & (UNIQUE | LINKED) == 0)?;
        let shown = graph.live_nodes().flat_map(|node| {
            graph.edges_of(node).filter(move |edge| self.visibility.shows(graph, self.demands, node, edge))
        });
        let is_private = shown.filter(|edge| edge.value == Value::of_node(member)).count() == 1;
        let mut followed = graph.followed_after(transition);
        (is_private && !followed.any(|attribute| self.visibility.wants(self.demands, member, attribute)))
            .then_some(member)
    }
}

impl Machine<'_> {
    /// Chooses whether a scout goes.
    pub fn man(&mut self, post: &Post) -> Solved {
        let is_sent = !post.is_taken && self.chooser.choose(2) == Some(1);
        self.log.extend([REPORT | if is_sent { SENT } else { 0 } | post.transition, post.path.len() as u32]);
        self.log.extend(&post.path);
        self.leave_report(post.node, post.transition, is_sent)
    }

    /// If `word` of the script records a report, makes that report again.
    pub fn man_again(&mut self, word: u32, mother: Value, daughter: Option<Value>) -> Solved<bool> {
        if word >> 28 != REPORT >> 28 {
            return Ok(false);
        }
        let (transition, mut at) = (word & (SENT - 1), Some(self.graph.find(mother)));
        for _ in 0..self.script.pop().unwrap_or(0) {
            let attribute = self.script.pop().ok_or(Stop::Clash)?;
            at = at.and_then(|owner| self.graph.read(owner.node()?, attribute));
        }
        if self.graph.tables.transitions[transition as usize].kind == step::MEMBER {
            at = daughter.map(|daughter| self.graph.find(daughter));
        }
        self.leave_report(at.and_then(Value::node).ok_or(Stop::Clash)?, transition, word & SENT != 0)?;
        Ok(true)
    }

    fn leave_report(&mut self, node: usize, transition: u32, is_sent: bool) -> Solved {
        let (graph, null) = (&mut self.graph, Value::of_atom(symbol::NULL));
        let label = Label::Attribute(symbol::report_on(transition));
        if !is_sent {
            graph.attach(node, label, null, false);
            return Ok(());
        }
        // The target may become an atom, so a node of its own holds it.
        let (holder, target, at) = (graph.add_node(FILLED), graph.add_node(PROMISED), Value::of_node(node));
        graph.attach(holder.0 as usize, Label::Attribute(symbol::PHI), target, false);
        graph.attach(node, label, holder, false);
        let record = graph.tables.transitions[transition as usize];
        let is_member = record.kind == step::MEMBER;
        let next = if is_member { at } else { graph.read(node, record.attribute).ok_or(Stop::Clash)? };
        let scout = Goal::new(GoalKind::Search(record.target), &[at, target, null]);
        let successors = self.go(Way::Follow { transition, next }, at, record.target, &scout)?;
        self.graph.goals.extend(successors.into_iter().map(|goal| Goal {
            enters_member: is_member,
            trail: Vec::new(),
            ..goal
        }));
        self.wake()
    }
}

impl Graph<'_> {
    /// Ends a path at `end`. In a cyclic structure a scout can come round to its own report, and
    /// that is no path at all.
    pub fn arrive(&mut self, end: Value, target: Value) -> Solved {
        let (end, target) = (self.find(end), self.find(target));
        let promised = self.flags(end) & self.flags(target) & PROMISED;
        if promised != 0 && end == target {
            return Err(Stop::Clash);
        }
        for node in [end, target].into_iter().filter_map(Value::node) {
            self.nodes[node].flags &= !PROMISED | promised;
        }
        self.equate(end, target)
    }

    /// Those that the set has not merely inherited.
    fn own_members(&self, set: usize) -> impl Iterator<Item = usize> {
        let own = self.edges_of(set).filter(|edge| matches!(edge.label, Label::Member(_)) && !edge.flag);
        own.filter_map(|edge| edge.value.node())
    }

    /// Whether some scout can no longer be claimed: its report is hidden, or a set has two of
    /// them on one transition, and a second search there would be a miss.
    pub fn has_lost_scout(&self, is_shown: impl Fn(usize, Symbol) -> bool) -> bool {
        let waiting = |node: usize| {
            let attributes = self.edges_of(node).filter_map(|edge| match edge.label {
                Label::Attribute(attribute) => symbol::scouted_transition(attribute),
                _ => None,
            });
            attributes.filter(move |&transition| matches!(self.report(node, transition), Some(Report::Waiting)))
        };
        self.live_nodes().any(|node| {
            let mut entered: Vec<u32> = self.own_members(node).flat_map(waiting).collect();
            entered.retain(|&transition| self.tables.transitions[transition as usize].kind == step::MEMBER);
            entered.sort_unstable();
            entered.windows(2).any(|pair| pair[0] == pair[1])
                || waiting(node).any(|transition| !is_shown(node, symbol::report_on(transition)))
        })
    }
}
