//! Reads a closed description out as an f-structure.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::Closure;
use crate::fstructure::{FStructure, FormId, SemanticForm, UnitId, Value};
use crate::packed::facts::Term;

impl Closure {
    /// The f-structure of variable 0, and the unit of each node in it.
    pub fn read(&mut self) -> (FStructure, FxHashMap<usize, UnitId>) {
        let (result, root) = (FStructure::new(), self.node(&Term::Variable(0)));
        let values = FxHashMap::from_iter([(root, Value::Unit(result.root()))]);
        let units = VecDeque::from([(root, result.root())]);
        let mut reader = Reader { closure: self, result, values, units, forms: VecDeque::new() };
        // Units come first, so that the arguments of forms find the units that show.
        loop {
            if let Some((node, unit)) = reader.units.pop_front() {
                reader.read_unit(node, unit);
            } else if let Some((node, form)) = reader.forms.pop_front() {
                reader.read_form(node, form);
            } else {
                break;
            }
        }
        let unit_of =
            |node| if let Value::Unit(unit) = reader.values[&reader.shown(node)?] { Some(unit) } else { None };
        let units: FxHashMap<usize, UnitId> =
            (0..self.nodes.len()).filter_map(|node| Some((node, unit_of(node)?))).collect();
        let mut result = reader.result;
        for (wide, narrow) in &self.scopes {
            if let (Some(&wide), Some(&narrow)) = (units.get(wide), units.get(narrow))
                && wide != narrow
                && !result[wide].outscopes.contains(&narrow)
            {
                result[wide].outscopes.push(narrow);
            }
        }
        (result, units)
    }
}

struct Reader<'c> {
    closure: &'c Closure,
    result: FStructure,
    values: FxHashMap<usize, Value>,
    /// What has been reached and not yet read.
    units: VecDeque<(usize, UnitId)>,
    forms: VecDeque<(usize, FormId)>,
}

impl Reader<'_> {
    fn value(&mut self, node: usize) -> Value {
        let node = self.closure.find(node);
        let make = || match (&self.closure.nodes[node].atom, &self.closure.nodes[node].form) {
            (Some(name), _) => match name.strip_suffix('_').filter(|base| !base.is_empty()) {
                Some(base) => Value::Instance(base.into()),
                None => Value::Atom(name.clone()),
            },
            (_, Some(_)) => {
                let form = self.result.add_form(SemanticForm::new(""));
                self.forms.push_back((node, form));
                Value::Form(form)
            }
            _ => {
                let unit = self.result.add_unit();
                self.units.push_back((node, unit));
                Value::Unit(unit)
            }
        };
        self.values.entry(node).or_insert_with(make).clone()
    }

    /// The node that shows for `node`: itself, or else the nearest of its copies that does.
    fn shown(&self, node: usize) -> Option<usize> {
        let node = self.closure.find(node);
        if self.values.contains_key(&node) {
            return Some(node);
        }
        let (mut candidates, mut next) = (IndexSet::from([node]), 0);
        while let Some(node) = candidates.get_index(next).copied().filter(|node| !self.values.contains_key(node)) {
            candidates.extend(self.closure.copies.get(&node).into_iter().flatten());
            next += 1;
        }
        candidates.get_index(next).copied()
    }

    fn read_unit(&mut self, node: usize, unit: UnitId) {
        let (closure, node) = (self.closure, &self.closure.nodes[node]);
        let mut shown: Vec<_> = node.attributes.iter().filter(|(_, own)| closure.shows(**own)).collect();
        shown.sort_by_key(|(name, _)| *name != "PRED");
        self.result[unit].attributes = shown.into_iter().map(|(name, &own)| (name.clone(), self.value(own))).collect();
        let members: IndexSet<Value> = node.members.iter().map(|&member| self.value(member)).collect();
        self.result[unit].members = members.into_iter().collect();
    }

    fn read_form(&mut self, node: usize, form: FormId) {
        let Some((parts, thematic)) = &self.closure.nodes[node].form else { return };
        let mut parts: Vec<Value> = parts.iter().map(|&part| self.value(self.shown(part).unwrap_or(part))).collect();
        self.result[form].nonthematic = parts.split_off(1 + thematic);
        self.result[form].thematic = parts.split_off(1);
        self.result[form].function = parts.swap_remove(0);
    }
}
