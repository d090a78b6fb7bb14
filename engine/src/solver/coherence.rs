//! Coherence, and the conditions on semantic functions.
//!
//! Both are properties of an attribute in its f-structure. They stay implicit in the graph
//! while the attribute is visible, and become ordinary checks when it is hidden.

use super::graph::{Check, Edge, FILLED, FORM, Goal, GoalKind, Graph, Label, Miss, SET, Value};
use crate::image::formula::{Formula, Probe, Test};
use crate::image::symbol;
use crate::image::tables::{Transition, step};

impl Graph<'_> {
    /// The properties of an attribute with a real value; none for any other edge.
    fn function_flags(&self, edge: &Edge) -> u32 {
        match edge.label {
            Label::Attribute(attribute) if !edge.value.is_marker() && edge.value.atom() != Some(symbol::NULL) => {
                self.tables.flags(attribute) & !if edge.flag { symbol::GOVERNABLE } else { 0 }
            }
            _ => 0,
        }
    }

    /// The edges of governable and semantic functions, with their owners.
    fn function_edges(&self) -> impl Iterator<Item = (usize, Edge)> {
        let live = self.functions.iter().filter(|&&(node, _)| self.nodes[node].forward == Value::of_node(node));
        live.map(|&(node, at)| (node, Edge { value: self.find(self.edges[at].value), ..self.edges[at] }))
    }

    /// A function beside a PRED that nothing can license any more, with its owner.
    pub fn ungoverned(&self) -> Option<(usize, Edge)> {
        self.function_edges().find(|&(node, edge)| {
            self.function_flags(&edge) & (symbol::GOVERNABLE | symbol::GOVERNED_FROM_AFAR) == symbol::GOVERNABLE
                && self.flags(edge.value) & FILLED != 0
                && (self.nodes[node].flags & SET == 0 || self.function_flags(&edge) & symbol::NONDISTRIBUTIVE != 0)
                && self.read(node, symbol::PRED).is_some_and(|pred| self.flags(pred) & FORM != 0)
        })
    }

    /// Whether coherence leaves a search no way on but those that it has now.
    pub fn has_all_its_ways(&self, goal: &Goal) -> bool {
        let (GoalKind::Search(path), Some(node)) = (goal.kind, self.find(goal.values[0]).node()) else { return false };
        let target = self.find(goal.values[1]);
        let value_of = |attribute| self.edge_index(node, Label::Attribute(attribute)).map(|at| self.edges[at]);
        let is_final = |transition: &Transition| match transition.kind {
            step::CONSTRUCTIVE => true,
            step::EXISTING => {
                let flags = self.tables.flags(transition.attribute);
                value_of(transition.attribute).is_some_and(|edge| !edge.value.is_marker())
                    || flags & (symbol::GOVERNABLE | symbol::GOVERNED_FROM_AFAR) == symbol::GOVERNABLE
            }
            _ => false,
        };
        // Only a function with a real value is incoherent.
        self.flags(target) & FILLED != 0
            && target.atom() != Some(symbol::NULL)
            && self.nodes[node].flags & SET == 0
            && value_of(symbol::PRED).is_some_and(|pred| self.flags(self.find(pred.value)) & FORM != 0)
            && self.path_state(path).transitions.of(self.tables.transitions).iter().all(is_final)
    }

    /// Records that a search with all its ways has gone on from a node that is still visible. In a
    /// set each member would have had its own route, so it is a miss if the node becomes one.
    pub fn take_as_single(&mut self, at: Value) {
        let label = Label::Attribute(symbol::SINGLE);
        if let Some(node) = at.node().filter(|&node| self.edge_index(node, label).is_none()) {
            self.attach(node, label, Value::of_atom(symbol::PLUS), false);
        }
    }

    pub(super) fn require_searches_to_wait(&self, set: usize) {
        for edge in self.edges_of(set).filter(|edge| edge.label == Label::Attribute(symbol::SINGLE)) {
            self.note_miss(edge.value, symbol::SINGLE);
        }
    }

    /// The misses that stand even after a clash, which the one route may have caused.
    pub fn hasty_searches(&mut self) -> impl Iterator<Item = Miss> {
        self.misses.get_mut().iter().copied().filter(|miss| miss.attribute == symbol::SINGLE)
    }

    /// Adds the checks for the edges that `is_hidden` says nothing will touch again.
    pub fn check_hidden_functions(&mut self, is_hidden: impl Fn(&Self, usize, &Edge) -> bool) {
        let mut checks = std::mem::take(&mut self.checks);
        for (node, edge) in self.function_edges() {
            let flags = self.function_flags(&edge);
            if flags & (symbol::GOVERNABLE | symbol::SEMANTIC) == 0 || !is_hidden(self, node, &edge) {
                continue;
            }
            // What is passed on to members or copies is checked there.
            let distributed = self.nodes[node].flags & SET != 0 && flags & symbol::NONDISTRIBUTIVE == 0;
            if distributed || self.copies(node, true).next().is_some() {
                continue;
            }
            let absent = Formula::unary(Test::Exists, true, Probe::at(edge.value));
            let predicated = |value, negated| Formula::unary(Test::Predicated, negated, Probe::at(value));
            let owner = Value::of_node(node);
            if flags & symbol::GOVERNABLE != 0 && flags & symbol::NEEDS_GOVERNOR != 0 {
                checks.push(Check::provisional(absent.clone()));
            } else if flags & symbol::GOVERNABLE != 0 {
                checks.push(Check::provisional(Formula::Any(vec![absent.clone(), predicated(owner, true)])));
            }
            if flags & symbol::SEMANTIC != 0 {
                let both = Formula::All(vec![predicated(owner, false), predicated(edge.value, false)]);
                checks.push(Check::provisional(Formula::Any(vec![absent, both])));
            }
        }
        self.checks = checks;
    }
}
