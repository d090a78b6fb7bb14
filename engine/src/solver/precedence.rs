//! Where one value takes precedence over another: defaults, and priority union.
//!
//! Neither is monotonic, so both act on the structure as it stands at their own step.

use rustc_hash::FxHashMap;

use super::graph::{FILLED, Graph, Label, Solved, Stop, Value};
use crate::budget::deeper;
use crate::image::symbol::{self, Symbol};

/// What has been made of each pair of a lower and an upper value.
type Overlaid = FxHashMap<[Option<Value>; 2], Value>;

impl Graph<'_> {
    /// Gives `owner` a default. That leaves it a variable, so any value overrides the default.
    /// Two different defaults cancel each other.
    #[cold]
    pub(super) fn add_default(&mut self, owner: Value, default: Value) {
        let Some(node) = self.find(owner).node() else { return };
        match self.read(node, symbol::DEFAULT) {
            None => self.attach(node, Label::Attribute(symbol::DEFAULT), default, false),
            Some(old) if old != default => _ = self.detach(node, symbol::DEFAULT),
            Some(_) => {}
        }
    }

    /// The default of a value that is still a variable, and otherwise the value itself.
    pub fn or_default(&self, value: Value) -> Value {
        let variable = value.node().filter(|_| self.flags(value) & FILLED == 0);
        variable.and_then(|node| self.read(node, symbol::DEFAULT)).unwrap_or(value)
    }

    /// Replaces an attribute's value by a new one that has all of `upper`, and whatever of the
    /// old value does not conflict with that.
    pub fn overlay(&mut self, owner: Value, attribute: Symbol, upper: Value) -> Solved {
        let lower = self.get(owner, attribute)?;
        let result = self.overlaid([Some(self.find(lower)), Some(self.find(upper))], &mut Overlaid::default());
        let node = self.find(owner).node().ok_or(Stop::Clash)?;
        let at = self.edge_index(node, Label::Attribute(attribute)).ok_or(Stop::Clash)?;
        self.edges[at].value = result;
        Ok(())
    }

    fn overlaid(&mut self, [lower, upper]: [Option<Value>; 2], made: &mut Overlaid) -> Value {
        let is_filled = |value: Option<Value>| value.is_some_and(|value| self.flags(value) & FILLED != 0);
        let is_complex = |value: Option<Value>| is_filled(value) && value.and_then(Value::node).is_some();
        let layers = match (lower, upper) {
            _ if is_complex(lower) && is_complex(upper) => [lower, upper],
            (Some(_), _) if upper.is_none() || is_filled(lower) && !is_filled(upper) => [None, lower],
            _ => [None, upper],
        };
        let known = layers[1].filter(|value| value.node().is_none()).or_else(|| made.get(&layers).copied());
        if let Some(known) = known {
            return known;
        }
        let result = self.add_node(if is_filled(layers[1]) { FILLED } else { 0 });
        made.insert(layers, result);
        let nodes = layers.map(|layer| layer.and_then(Value::node));
        let edges = nodes.iter().flatten().flat_map(|&node| self.edges_of(node));
        let mut attributes: Vec<Symbol> =
            edges.filter_map(|edge| if let Label::Attribute(name) = edge.label { Some(name) } else { None }).collect();
        attributes.sort_unstable();
        attributes.dedup();
        for attribute in attributes {
            // A hidden value reads as absent. That is a miss, so this result is not used.
            let values = nodes.map(|node| self.read(node?, attribute));
            if values != [None; 2] {
                let value = deeper(|| self.overlaid(values, made));
                self.attach(result.0 as usize, Label::Attribute(attribute), value, false);
            }
        }
        result
    }
}
