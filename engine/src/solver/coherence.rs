//! Coherence, and the conditions on semantic functions.
//!
//! Both are properties of an attribute in its f-structure. They stay implicit in the graph
//! while the attribute is visible, and become ordinary checks when it is hidden.

use super::graph::{Check, Edge, FILLED, FORM, Goal, GoalKind, Graph, Label, SET, Value};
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

    /// Whether some PRED has beside it a function that nothing can license any more.
    pub fn is_incoherent(&self) -> bool {
        self.live_nodes().any(|node| {
            let is_ungoverned = |edge: Edge| {
                self.function_flags(&edge) & (symbol::GOVERNABLE | symbol::GOVERNED_FROM_AFAR) == symbol::GOVERNABLE
                    && self.flags(edge.value) & FILLED != 0
            };
            self.edges_of(node).any(is_ungoverned)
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

    /// Adds the checks for the edges that `is_hidden` says nothing will touch again.
    pub fn check_hidden_functions(&mut self, is_hidden: impl Fn(&Self, usize, &Edge) -> bool) {
        let mut checks = std::mem::take(&mut self.checks);
        for node in self.live_nodes() {
            for edge in self.edges_of(node) {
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
                if flags & symbol::GOVERNABLE != 0 {
                    checks.push(Check::provisional(Formula::Any(vec![absent.clone(), predicated(owner, true)])));
                }
                if flags & symbol::SEMANTIC != 0 {
                    let both = Formula::All(vec![predicated(owner, false), predicated(edge.value, false)]);
                    checks.push(Check::provisional(Formula::Any(vec![absent, both])));
                }
            }
        }
        self.checks = checks;
    }
}
