//! What becomes of a clash. Ordinarily it ends the step; a lenient solver notes it and goes on.

use super::graph::{Graph, Label, Slip, Solved, Stop, UNIQUE, Value};
use crate::image::symbol::{self, Symbol};

impl Graph<'_> {
    /// Whether `value` is the stand-in for two that clashed.
    #[inline]
    pub fn is_conflict(&self, value: Value) -> bool {
        self.allowance.conflict.is_some_and(|conflict| value == Value::of_atom(conflict))
    }

    #[inline]
    fn conflict(&self) -> Solved<Value> {
        self.allowance.conflict.map(Value::of_atom).ok_or(Stop::Clash)
    }

    fn commit(&mut self, slip: Slip) -> Solved {
        self.allowance.admits(true).then(|| self.slips.push(slip)).ok_or(Stop::Clash)
    }

    /// The edge `at` of `node` has one atom, and is given another.
    #[inline]
    pub(super) fn clash_at(&mut self, node: usize, at: usize, value: Value) -> Solved {
        let conflict = self.conflict()?;
        // The attributes of a c-structure node are the compiler's own bookkeeping.
        if self.edge_index(node, Label::Attribute(symbol::PHI)).is_some() {
            return Err(Stop::Clash);
        }
        self.replace_value(Some((node, at)), [self.edges[at].value, value], conflict)
    }

    /// Two values cannot be one. They are given as they were stored, before [`Graph::find`].
    #[inline]
    pub(super) fn clash_between(&mut self, given: [Value; 2]) -> Solved {
        let conflict = self.conflict()?;
        let holder = given.iter().filter(|value| value.node().is_some()).find_map(|&value| self.holder_of(value));
        self.replace_value(holder, given.map(|value| self.find(value)), conflict)
    }

    #[cold]
    fn replace_value(&mut self, holder: Option<(usize, usize)>, values: [Value; 2], conflict: Value) -> Solved {
        if !values.contains(&conflict) {
            let slot = holder.and_then(|(node, at)| match self.edges[at].label {
                Label::Attribute(attribute) => Some((Value::of_node(node), attribute)),
                _ => None,
            });
            self.commit(Slip::Clash { slot, values })?;
        }
        holder.into_iter().for_each(|(_, at)| self.edges[at].value = conflict);
        Ok(())
    }

    /// An f-structure and its edge, in which `value` itself is stored.
    #[cold]
    fn holder_of(&self, value: Value) -> Option<(usize, usize)> {
        let holds = |&at: &usize| {
            let edge = self.edges[at];
            edge.value == value
                && matches!(edge.label, Label::Attribute(name) if self.tables.flags(name) & symbol::INTERNAL == 0)
        };
        self.live_nodes().filter(|&node| self.nodes[node].flags & UNIQUE == 0).find_map(|node| {
            let edges = std::iter::successors(Some(self.nodes[node].first as usize), |&at| {
                self.edges.get(at).map(|edge| edge.next as usize)
            });
            edges.take_while(|&at| at < self.edges.len()).find(holds).map(|at| (node, at))
        })
    }

    /// A symbol or a semantic form is given an attribute, or with `EACH` a member.
    #[inline]
    pub(super) fn clash_with_structure(&mut self, owner: Value, attribute: Symbol) -> Solved {
        let (conflict, value) = (self.conflict()?, self.find(owner));
        let is_known = |slip: &Slip| matches!(slip, Slip::NoStructure { value: known, .. } if *known == value);
        if value == conflict || self.slips.last().is_some_and(is_known) {
            return Ok(());
        }
        self.commit(Slip::NoStructure { value, attribute })
    }

    /// Goal `index` cannot be met. It is for the caller to remove.
    #[inline]
    pub(super) fn clash_in_goal(&mut self, index: usize, stop: Stop) -> Solved {
        let conflict = self.conflict().ok().filter(|_| stop == Stop::Clash).ok_or(stop)?;
        match self.goals[index].values.iter().any(|&value| self.find(value) == conflict) {
            true => Ok(()),
            false => self.commit(Slip::Goal(self.goals[index].clone())),
        }
    }

    /// Licenses the functions that nothing can govern any more, each as a fault.
    #[inline]
    pub(super) fn excuse_incoherence(&mut self) -> Solved {
        self.conflict()?;
        while let Some((node, edge)) = self.ungoverned() {
            let at =
                self.edge_index(node, edge.label).filter(|&at| !self.edges[at].flag && self.allowance.admits(true));
            self.edges[at.ok_or(Stop::Clash)?].flag = true;
        }
        Ok(())
    }
}
