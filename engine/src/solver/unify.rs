//! Unification, with distribution over sets, subsumption and restriction.
//!
//! Those three are kept as edges, and each new fact is passed along them once. A loaded
//! summary is already saturated, so nothing old is passed again and hidden parts stay hidden.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::graph::*;
use crate::image::symbol::{self, Symbol};
use crate::image::tables::NONE;

type Edges = SmallVec<[Edge; 8]>;

impl Graph<'_> {
    pub fn equate(&mut self, left: Value, right: Value) -> Solved {
        self.merge(left, right)?;
        self.saturate()
    }

    #[inline]
    pub fn put(&mut self, owner: Value, attribute: Symbol, value: Value) -> Solved {
        self.add_attribute(owner, attribute, value, false)?;
        self.saturate()
    }

    /// The value of an attribute, which is created if need be.
    pub fn get(&mut self, owner: Value, attribute: Symbol) -> Solved<Value> {
        let Some(node) = self.find(owner).node() else {
            return self.clash_with_structure(owner, attribute).map(|()| self.add_node(0));
        };
        if let Some(at) = self.edge_index(node, Label::Attribute(attribute))
            && !self.edges[at].value.is_marker()
        {
            return Ok(self.edges[at].value);
        }
        let value = self.add_node(0);
        self.put(owner, attribute, value)?;
        Ok(value)
    }

    pub fn govern(&mut self, owner: Value, attribute: Symbol) -> Solved {
        let value = self.get(owner, attribute)?;
        self.add_attribute(owner, attribute, value, true)?;
        self.saturate()
    }

    pub fn insert(&mut self, member: Value, set: Value) -> Solved {
        let map = self.new_map();
        self.add_member(set, map, member, false, &[])?;
        self.saturate()
    }

    pub fn subsume(&mut self, general: Value, specific: Value) -> Solved {
        let label = Label::Subsumes(self.new_map());
        self.add_link(general, label, specific, &[]);
        self.saturate()
    }

    pub fn restrict(&mut self, left: Value, right: Value, list: u32) -> Solved {
        self.add_link(left, Label::Restriction(list), right, &[]);
        self.add_link(right, Label::Restriction(list), left, &[]);
        self.saturate()
    }

    /// What distribution into one member makes of `value`.
    pub fn distribute(&mut self, value: Value, map: u32) -> Solved<Value> {
        let image = self.image_under(Label::Copy(map), value);
        self.saturate()?;
        Ok(image)
    }

    #[inline]
    fn saturate(&mut self) -> Solved {
        while let Some(task) = self.agenda.pop() {
            self.perform(task)?;
        }
        Ok(())
    }

    fn perform(&mut self, task: Task) -> Solved {
        if self.nodes.len() > self.node_limit {
            return Err(Stop::Overflow);
        }
        match task {
            Task::Equate(left, right) => self.merge(left, right),
            Task::PutImage { map, owner, attribute, value, governed } => {
                let image = self.image_under(map, value);
                self.add_attribute(owner, attribute, image, governed)
            }
            Task::Inherit { set, member } => {
                let map = self.new_map();
                self.add_member(set, map, member, true, &[])
            }
            Task::Fill(value) => {
                self.find(value).node().into_iter().for_each(|node| self.fill(node));
                Ok(())
            }
        }
    }

    /// Whether a link shares `value` itself, there being nothing that a copy could add to it.
    pub(super) fn is_shared(&self, label: Label, value: Value) -> bool {
        let closed = if matches!(label, Label::Copy(_)) { CLOSED } else { 0 };
        value.node().is_none() || self.flags(value) & (UNIQUE | ALTERNATIVES | closed) != 0
    }

    fn image_under(&mut self, label: Label, value: Value) -> Value {
        let value = self.find(value);
        let (Label::Copy(map) | Label::Subsumes(map), Some(node), false) =
            (label, value.node(), self.is_shared(label, value))
        else {
            return value;
        };
        self.image(node, map).unwrap_or_else(|| {
            let image = self.add_node(0);
            self.add_link(value, label, image, &[]);
            image
        })
    }

    fn relations(&self, node: usize) -> Edges {
        if self.nodes[node].flags & (SET | LINKED) == 0 {
            return Edges::new();
        }
        self.edges_of(node).filter(|edge| !matches!(edge.label, Label::Attribute(_))).collect()
    }

    #[inline]
    fn fill(&mut self, node: usize) {
        let flags = self.nodes[node].flags;
        self.nodes[node].flags |= FILLED;
        if flags & (FILLED | LINKED) == LINKED {
            let links = self.relations(node);
            let links = links.iter().filter(|link| !matches!(link.label, Label::Member(_)));
            self.agenda.extend(links.map(|link| Task::Fill(link.value)));
        }
    }

    #[inline]
    fn add_attribute(&mut self, owner: Value, attribute: Symbol, value: Value, governed: bool) -> Solved {
        if attribute == symbol::DEFAULT {
            self.add_default(owner, value);
            return Ok(());
        }
        let Some(node) = self.find(owner).node() else {
            return if self.note_miss(value, attribute) { Ok(()) } else { self.clash_with_structure(owner, attribute) };
        };
        let label = Label::Attribute(attribute);
        match self.edge_index(node, label) {
            // Sets that were summarised apart keep both markers, and neither needs its members. So with SINGLE.
            Some(at) if matches!(attribute, symbol::EACH | symbol::SINGLE) && self.edges[at].value != value => {
                if self.edges_of(node).any(|edge| edge.label == label && edge.value == value) {
                    return Ok(());
                }
                self.attach(node, label, value, false);
            }
            Some(at) => {
                let old = self.edges[at];
                if old.value != value {
                    let was_hidden = self.note_miss(old.value, attribute);
                    if self.note_miss(value, attribute) {
                        return Ok(());
                    } else if was_hidden {
                        self.edges[at].value = value;
                    } else if old.value.node().is_none() && value.node().is_none() {
                        return self.clash_at(node, at, value);
                    } else {
                        self.agenda.push(Task::Equate(old.value, value));
                    }
                }
                if old.flag || !governed {
                    return Ok(());
                }
                self.edges[at].flag = true;
            }
            None if self.nodes[node].flags & UNIQUE != 0 => {
                return if self.note_miss(value, attribute) {
                    Ok(())
                } else {
                    self.clash_with_structure(owner, attribute)
                };
            }
            None => {
                self.attach(node, label, value, governed);
                if attribute == symbol::SINGLE && self.nodes[node].flags & SET != 0 {
                    self.require_searches_to_wait(node);
                }
                if !value.is_marker() {
                    self.fill(node);
                }
            }
        }
        if self.nodes[node].flags & (SET | LINKED) != 0 {
            for relation in self.relations(node) {
                if relation.flag && value.node().is_some() {
                    self.require_each_owner(node);
                }
                self.pass_on(Edge { label, value, flag: governed, next: NONE }, relation.label, relation.value);
            }
        }
        Ok(())
    }

    /// Passes one attribute or member along one relation to `target`.
    fn pass_on(&mut self, fact: Edge, relation: Label, target: Value) {
        let Edge { value, flag: governed, .. } = fact;
        let attribute = match (fact.label, relation) {
            _ if fact.is_report() => return,
            (Label::Attribute(attribute), _) => attribute,
            (Label::Member(_), Label::Member(_)) => return,
            // Members are shared, not copied: a member that refers to its owner would be copied without end.
            (Label::Member(_), _) => return self.agenda.push(Task::Inherit { set: target, member: value }),
            _ => return,
        };
        let flags = self.tables.flags(attribute);
        let map = match relation {
            Label::Member(_) if flags & symbol::NONDISTRIBUTIVE != 0 || self.note_miss(value, attribute) => return,
            Label::Member(map) => Label::Copy(map),
            Label::Restriction(list) => {
                let excluded = flags & symbol::CATEGORY_FACT != 0 || self.tables.list(list).contains(&attribute);
                // The two sides have different PREDs, so each must check a function for itself.
                if excluded || self.note_miss(value, attribute) {
                    return;
                }
                relation
            }
            _ => relation,
        };
        self.agenda.push(Task::PutImage { map, owner: target, attribute, value, governed });
    }

    /// Passes everything that `node` has along a new relation, except what `passed` already did.
    fn pass_all(&mut self, node: usize, relation: Label, target: Value, passed: &[Edge]) {
        let is_passed = |edge: &Edge| {
            matches!(edge.label, Label::Attribute(attribute) if attribute != symbol::EACH)
                && passed.iter().any(|old| old.label == edge.label && old.flag >= edge.flag)
        };
        let facts: Edges = self.edges_of(node).filter(|edge| !is_passed(edge)).collect();
        for fact in facts {
            self.pass_on(fact, relation, target);
        }
    }

    fn add_link(&mut self, source: Value, label: Label, target: Value, passed: &[Edge]) {
        let (source, target) = (self.find(source), self.find(target));
        let (Some(node), false) = (source.node(), self.is_shared(label, source)) else {
            return self.agenda.push(Task::Equate(source, target));
        };
        match label {
            Label::Copy(map) | Label::Subsumes(map) => {
                if let Some(image) = self.image(node, map) {
                    return self.agenda.push(Task::Equate(image, target));
                }
            }
            _ if source == target || self.edges_of(node).any(|edge| (edge.label, edge.value) == (label, target)) => {
                return;
            }
            _ => {}
        }
        self.attach(node, label, target, false);
        self.nodes[node].flags |= LINKED;
        if self.nodes[node].flags & FILLED != 0 {
            self.agenda.push(Task::Fill(target));
        }
        self.pass_all(node, label, target, passed);
    }

    fn add_member(&mut self, set: Value, map: u32, member: Value, inherited: bool, passed: &[Edge]) -> Solved {
        let (set, member) = (self.find(set), self.find(member));
        let Some(node) = set.node().filter(|&node| self.nodes[node].flags & UNIQUE == 0) else {
            return self.clash_with_structure(set, symbol::EACH);
        };
        if self.members(node).any(|(_, other)| other == member) {
            return Ok(());
        }
        if self.nodes[node].flags & CLOSED != 0 {
            self.goals.push(self.choice(member, set));
            return Ok(());
        }
        self.require_searches_to_wait(node);
        let label = Label::Member(map);
        for link in self.relations(node) {
            self.pass_on(Edge { label, value: member, flag: inherited, next: NONE }, link.label, link.value);
        }
        self.attach(node, label, member, inherited);
        self.nodes[node].flags |= SET;
        self.fill(node);
        if inherited
            && self.edges_of(node).any(|edge| matches!(edge.label, Label::Attribute(_)) && edge.value.node().is_some())
        {
            self.require_each_owner(node);
        }
        self.pass_all(node, label, member, passed);
        Ok(())
    }

    /// The goal that `value` be a member of a closed set. Each conjunct that has such a value chooses for itself.
    pub fn choice(&self, value: Value, set: Value) -> Goal {
        let open = self.find(value).node().filter(|&node| self.nodes[node].flags & UNIQUE == 0);
        open.into_iter().for_each(|node| self.require_each_owner(node));
        Goal::new(GoalKind::OneOf, &[value, set])
    }

    /// Records a miss if `inner` is in a conjunct that may stand for several. An inherited member needs that too:
    /// it is shared, so it gets what its set distributes from every conjunct, and those may differ in what they hide.
    fn require_each_owner(&self, inner: usize) {
        let is_summarised = |node: usize| {
            self.nodes[node].flags & SET != 0 && self.edge_index(node, Label::Attribute(symbol::EACH)).is_some()
        };
        for coordination in self.live_nodes().filter(|&node| node != inner && is_summarised(node)) {
            let loaded = self.members(coordination).filter(|&(map, _)| map <= self.loaded_maps);
            let mut reached = Vec::from_iter(loaded.filter_map(|(_, member)| member.node()));
            let mut next = 0;
            while let Some(&node) = reached.get(next) {
                next += 1;
                for value in self.edges_of(node).filter_map(|edge| edge.value.node()) {
                    reached.extend((!reached.contains(&value)).then_some(value));
                }
            }
            if reached.contains(&inner) {
                self.require_each_member(coordination);
            }
        }
    }

    fn merge(&mut self, left: Value, right: Value) -> Solved {
        let (given, left, right) = ([left, right], self.find(left), self.find(right));
        if left == right {
            return Ok(());
        }
        // The more specific value survives, and otherwise the one that has edges.
        let rigidity = |value: Value| match value.node().map(|node| self.nodes[node]) {
            None => 4,
            Some(node) if node.flags & UNIQUE != 0 => 3,
            Some(node) if node.flags & (CLOSED | ALTERNATIVES) != 0 => 2,
            Some(node) => u8::from(node.first != NONE),
        };
        // A set outlives a value that it may have distributed, whose copies are then its members.
        let is_overruled = || self.flags(left) & (LINKED | SET) == LINKED && self.flags(right) & SET != 0;
        let (kept, gone) = match rigidity(left).cmp(&rigidity(right)) {
            Ordering::Less => (right, left),
            Ordering::Equal if is_overruled() => (right, left),
            _ => (left, right),
        };
        let Some(old) = gone.node().filter(|_| rigidity(gone) < 3) else { return self.clash_between(given) };
        let Node { first, flags, .. } = self.nodes[old];
        let edges: SmallVec<[Edge; 16]> = if first == NONE { SmallVec::new() } else { self.edges_of(old).collect() };
        if flags & CLOSED != 0 {
            let size = |node| self.members(node).count();
            if kept.node().is_none_or(|node| self.nodes[node].flags & CLOSED == 0 || size(node) != size(old)) {
                return self.clash_between(given);
            }
        }
        self.nodes[old].forward = kept;
        if let Some(node) = kept.node().filter(|_| flags & FILLED != 0) {
            self.fill(node);
        }
        for edge in &edges {
            if let Label::Attribute(attribute) = edge.label
                && !(kept.node().is_none() && self.note_miss(edge.value, attribute))
            {
                self.add_attribute(kept, attribute, edge.value, edge.flag)?;
            }
        }
        if flags & (SET | LINKED) != 0 {
            for edge in edges.iter().rev() {
                match edge.label {
                    Label::Attribute(_) => {}
                    Label::Member(map) => self.add_member(kept, map, edge.value, edge.flag, &edges)?,
                    link => self.add_link(kept, link, edge.value, &edges),
                }
            }
        }
        Ok(())
    }
}
