//! Tests that compare two whole structures: subsumption, restricted equality and scope.
//!
//! Any growth of either structure can overturn such a test. So both stay wholly visible while
//! any part of them is, and the test is decided when the last part is hidden. A quantified test
//! waits in the same way, but unless it compares, only the values that it starts from must stay.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::graph::{FILLED, GoalKind, Graph, Label, UNIQUE, Value};
use crate::budget::deeper;
use crate::image::formula::{Formula, Test};
use crate::image::symbol::{self, Symbol};
use crate::image::tables::NONE;

/// What must stay visible for the tests that cannot be decided yet.
#[derive(Default)]
pub struct Waiting {
    pub wholes: Vec<Value>,
    pub starts: Vec<Value>,
}

impl Graph<'_> {
    /// A test must wait if it leads to a node that `is_open`. `may_climb` is whether the grammar has inside-out paths.
    pub fn still_compared(&self, may_climb: bool, is_open: impl Fn(usize) -> bool) -> Waiting {
        let mut waiting = Waiting::default();
        for check in &self.checks {
            check.formula.for_each_quantified(&mut |test| {
                let starts = Vec::from_iter(test.values.iter().map(|&value| self.advance(value).from));
                let reached = self.reached_from(&starts, may_climb);
                match reached.iter().any(|&node| is_open(node)) {
                    true if test.compares => waiting.wholes.extend(reached.into_iter().map(Value::of_node)),
                    true => waiting.starts.extend(starts),
                    false => {}
                }
            });
            check.formula.for_each_literal(&mut |literal| {
                let probes = literal.probes.map(|probe| self.advance(probe));
                let is_guarded = probes.iter().any(|probe| self.compares_on_the_way(probe.path));
                if !literal.test.is_structural() && !is_guarded {
                    return;
                }
                // Which structures such a path compares is not known until it is followed.
                let climbs = is_guarded || probes.iter().any(|probe| self.path_state(probe.path).climbs != 0);
                let sides = probes.map(|probe| probe.from);
                let reached = self.reached_from(&sides, climbs);
                match reached.iter().any(|&node| is_open(node)) {
                    true if climbs => waiting.wholes.extend(reached.into_iter().map(Value::of_node)),
                    true => waiting.wholes.extend(sides),
                    false => {}
                }
            });
        }
        waiting
    }

    /// Whether an off-path constraint of a tested path compares whole structures, or is quantified.
    fn compares_on_the_way(&self, path: u32) -> bool {
        let (mut states, mut next, mut found): (SmallVec<[u32; 8]>, _, _) = (smallvec![path], 0, false);
        while let Some(&state) = states.get(next).filter(|_| !found) {
            next += 1;
            for transition in self.path_state(state).transitions.of(self.tables.transitions) {
                let mut visit = |state| states.extend((!states.contains(&state)).then_some(state));
                visit(transition.target);
                if transition.off_path != NONE {
                    let guard = Formula::decode(&mut &self.tables.words[transition.off_path as usize..], &mut |_| ());
                    guard.for_each_literal(&mut |literal| found |= literal.test.is_structural());
                    guard.for_each_quantified(&mut |_| found = true);
                    guard.for_each_probe(&mut |probe| visit(probe.path));
                }
            }
        }
        found
    }

    /// The nodes under `starts`, and if it `climbs` those that an inside-out path could reach from them.
    fn reached_from(&self, starts: &[Value], climbs: bool) -> Vec<usize> {
        let (mut stack, mut seen, mut reached) = (starts.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(value) = stack.pop() {
            let Some(node) = value.node().filter(|&node| seen.insert(node)) else { continue };
            reached.push(node);
            stack.extend(self.edges_of(node).map(|edge| edge.value));
            for goal in self.goals.iter().filter(|goal| goal.values.iter().any(|&own| self.find(own) == value)) {
                stack.extend(goal.values.iter().map(|&other| self.find(other)));
            }
            if climbs {
                stack.extend(self.parents(node, |label, inherited| match label {
                    Label::Attribute(attribute) => self.tables.flags(attribute) & symbol::CLIMBED != 0,
                    Label::Member(_) => !inherited,
                    _ => false,
                }));
            }
        }
        reached
    }

    /// Decides a structural test of two values that are final.
    pub fn compare_wholly(&self, test: Test, left: Value, right: Value) -> bool {
        let subsumes =
            |excluded| self.flags(left) & FILLED != 0 && self.subsumes(left, right, excluded, &mut Vec::new());
        match test {
            Test::Subsumes => subsumes(&[]),
            Test::SubsumesBut(list) => subsumes(self.tables.list(list)),
            Test::EqualBut(list) => self.are_equal_but(left, right, self.tables.list(list)),
            Test::OutscopesBut(lists) => {
                let [own, other] = [0, 1].map(|side| self.tables.list(self.tables.list(lists)[side]));
                self.outscopes(&self.restrictions_of(left, own), &self.restrictions_of(right, other))
            }
            _ => self.outscopes(&[left], &[right]),
        }
    }

    fn outscopes(&self, wide: &[Value], narrow: &[Value]) -> bool {
        let mut relations = self.goals.iter().filter(|goal| goal.kind == GoalKind::Outscope);
        relations.any(|goal| wide.contains(&self.find(goal.values[0])) && narrow.contains(&self.find(goal.values[1])))
    }

    /// The structures that are `whole` without the `excluded` attributes: itself, or any that restriction ties to it.
    fn restrictions_of(&self, whole: Value, excluded: &[Symbol]) -> Vec<Value> {
        let (mut tied, mut next) = (vec![whole], 0);
        while let Some(value) = tied.get(next).filter(|_| !excluded.is_empty()) {
            next += 1;
            for edge in value.node().into_iter().flat_map(|node| self.edges_of(node)) {
                let is_new = matches!(edge.label, Label::Restriction(_)) && !tied.contains(&edge.value);
                tied.extend(is_new.then_some(edge.value));
            }
        }
        let lacks = |value| self.rest(value, excluded) == self.rest(value, &[]);
        tied.retain(|&value| lacks(value) && (value == whole || self.are_equal_but(value, whole, excluded)));
        tied
    }

    /// The attributes that have values, and the members, which have `None` for an attribute.
    fn contents(&self, value: Value) -> Vec<(Option<Symbol>, Value)> {
        let edges = value.node().into_iter().flat_map(|node| self.edges_of(node));
        let contents = edges.filter(|edge| !edge.is_report()).filter_map(|edge| match edge.label {
            Label::Member(_) => Some((None, edge.value)),
            Label::Attribute(attribute) if attribute == symbol::EACH && self.note_miss(edge.value, attribute) => None,
            Label::Attribute(attribute) if self.tables.flags(attribute) & symbol::INTERNAL != 0 => None,
            Label::Attribute(attribute) if !self.note_miss(edge.value, attribute) => {
                Some((Some(attribute), edge.value))
            }
            _ => None,
        });
        contents.filter(|&(_, value)| self.flags(value) & FILLED != 0).collect()
    }

    fn is_constant(&self, value: Value) -> bool {
        value.node().is_none() || self.flags(value) & UNIQUE != 0
    }

    /// `assumed` holds the pairs that are being compared or have passed, so that cycles end.
    fn subsumes(
        &self,
        general: Value,
        specific: Value,
        excluded: &[Symbol],
        assumed: &mut Vec<(Value, Value)>,
    ) -> bool {
        if self.is_constant(general) || self.is_constant(specific) {
            return self.uninstantiated(general) == self.uninstantiated(specific);
        } else if general == specific || assumed.contains(&(general, specific)) {
            return true;
        }
        let (known, offered) = (assumed.len(), self.contents(specific));
        assumed.extend(excluded.is_empty().then_some((general, specific)));
        let holds = self.flags(specific) & FILLED != 0
            && self.rest(general, excluded).into_iter().all(|(attribute, value)| {
                let mut candidates = offered.iter().filter(|(other, _)| *other == attribute);
                candidates.any(|&(_, other)| deeper(|| self.subsumes(value, other, &[], assumed)))
            });
        if !holds {
            assumed.truncate(known);
        }
        holds
    }

    /// The contents apart from the `excluded` attributes, in order.
    fn rest(&self, value: Value, excluded: &[Symbol]) -> Vec<(Option<Symbol>, Value)> {
        let mut contents = self.contents(value);
        contents.retain(|(attribute, _)| attribute.is_none_or(|attribute| !excluded.contains(&attribute)));
        contents.sort_unstable();
        contents.dedup();
        contents
    }

    fn are_equal_but(&self, left: Value, right: Value, excluded: &[Symbol]) -> bool {
        let is_structure = |value| self.flags(value) & FILLED != 0 && !self.is_constant(value);
        is_structure(left) && is_structure(right) && self.rest(left, excluded) == self.rest(right, excluded)
    }
}
