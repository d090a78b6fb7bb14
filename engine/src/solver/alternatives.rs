//! Atoms with alternatives, such as `1|2`: one value, which unification narrows.
//!
//! Such a value is a node with a goal that lists the atoms still open to it. When one is left the
//! node becomes that atom. Until then the goal asks nothing, so it adds no solutions.

use smallvec::SmallVec;

use super::graph::{ALTERNATIVES, CLOSED, FILLED, Goal, GoalKind, Graph, Solved, Stop, UNIQUE, Value};
use crate::image::symbol::Symbol;
use crate::image::tables::NONE;
use crate::symbols::Symbols;

impl Graph<'_> {
    /// A new value that is one of `atoms`.
    pub fn add_alternatives(&mut self, atoms: &[Symbol]) -> Value {
        let mut goal = Goal::new(GoalKind::Among, &[self.add_node(ALTERNATIVES | FILLED)]);
        goal.values.extend(atoms.iter().copied().map(Value::of_atom));
        goal.values[1..].sort_unstable();
        self.goals.push(goal);
        self.goals[self.goals.len() - 1].values[0]
    }

    /// The atoms that are still open to `value`, if it has alternatives.
    pub fn alternatives(&self, value: Value) -> Option<&[Value]> {
        let goals = (self.flags(value) & ALTERNATIVES != 0).then_some(&self.goals)?;
        let own = goals.iter().find(|goal| goal.kind == GoalKind::Among && self.find(goal.values[0]) == value)?;
        Some(&own.values[1..])
    }

    /// The alternatives of `value` as an f-structure shows them, in alphabetical order.
    pub fn spell_alternatives(&self, value: Value, symbols: &Symbols<'_>) -> Option<String> {
        let atoms = self.alternatives(value)?.iter().filter_map(|value| value.atom());
        let mut names: Vec<&str> = atoms.map(|atom| symbols.name(atom)).collect();
        names.sort_unstable();
        Some(names.join("|"))
    }

    /// Draws the consequences of whatever has been unified with the node of goal `index`, and says
    /// whether that goal is done with.
    pub fn narrow(&mut self, index: usize) -> Solved<bool> {
        let (value, atoms) = (self.find(self.goals[index].values[0]), &self.goals[index].values[1..]);
        let Some(node) = value.node().map(|node| self.nodes[node]) else {
            return if atoms.contains(&value) { Ok(true) } else { Err(Stop::Clash) };
        };
        if node.first != NONE || node.flags & (UNIQUE | CLOSED) != 0 {
            return Err(Stop::Clash);
        }
        let (atoms, is_here) = (SmallVec::<[Value; 4]>::from_slice(atoms), |own: &Value| self.find(*own) == value);
        let is_twin = |goal: &Goal| goal.kind == GoalKind::Among && is_here(&goal.values[0]);
        let spells_name = |goal: &Goal| match goal.kind {
            GoalKind::Select { .. } => is_here(&goal.values[0]),
            kind => matches!(kind, GoalKind::Concat) && goal.values.iter().any(is_here),
        };
        if let Some(twin) = (index + 1..self.goals.len()).find(|&other| is_twin(&self.goals[other])) {
            self.goals[twin].values.retain(|own| own.node().is_some() || atoms.contains(own));
            return Ok(true);
        }
        match atoms[..] {
            [] => Err(Stop::Clash),
            [only] => self.equate(value, only).map(|()| true),
            // The name of an attribute has to be one atom, so here each alternative is a solution.
            _ if self.goals.iter().any(spells_name) => {
                let set = self.add_node(FILLED);
                atoms.iter().try_for_each(|&atom| self.insert(atom, set))?;
                self.nodes[set.0 as usize].flags |= CLOSED;
                self.insert(value, set).map(|()| true)
            }
            _ => Ok(false),
        }
    }
}
