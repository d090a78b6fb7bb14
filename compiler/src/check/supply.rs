//! What a grammar can supply anywhere, and the requirements that this leaves unmet.

use std::collections::BTreeSet;

use crate::diagnostic::suggestion;
use crate::model::Name;
use crate::model::description::{Designator, Form, Relation, Schema, Segment};
use crate::model::grammar::Grammar;
use crate::usage::is_built_in;

/// What the defining schemata of the whole grammar could give an f-structure.
#[derive(Default)]
pub struct Supply {
    /// Attributes that are equated with another designator, or given a PRED or members.
    linked: BTreeSet<Name>,
    /// Attributes that have anything defined at or under them.
    pub defined: BTreeSet<Name>,
    values: BTreeSet<(Name, Name)>,
    /// Every atom that is a value, for a variable attribute could be any of them.
    atoms: BTreeSet<Name>,
    has_variable_attributes: bool,
}

impl Supply {
    pub fn of(grammar: &Grammar) -> Supply {
        let mut supply = Supply::default();
        grammar.for_each_description(&mut |schema| supply.add(schema));
        supply
    }

    fn add(&mut self, schema: &Schema) {
        match schema {
            Schema::All(parts) | Schema::Any(parts) => parts.iter().for_each(|part| self.add(part)),
            Schema::Concat(parts) => parts.iter().for_each(|part| self.add_side(part, &Designator::Stem)),
            Schema::Relate(Relation::Equal | Relation::Member(_) | Relation::Subsumes, [a, b]) => {
                self.add_side(a, b);
                self.add_side(b, a);
            }
            _ => {}
        }
    }

    fn add_side(&mut self, path: &Designator, value: &Designator) {
        self.has_variable_attributes |= path.split().1.iter().any(|segment| matches!(segment, Segment::Variable(_)));
        path.for_each_move(&mut |term| term.schemata.iter().for_each(|schema| self.add(schema)));
        path.for_each_attribute(&mut |name| self.defined.extend([name.clone()]));
        let value = if let Designator::Instance(base) = value { base } else { value };
        match (value, path.last_attribute()) {
            (Designator::Atom(atom), Some((attribute, ..))) => {
                self.values.insert((attribute.clone(), atom.clone()));
                self.atoms.insert(atom.clone());
            }
            _ => path.for_each_attribute(&mut |name| self.linked.extend([name.clone()])),
        }
    }

    fn lacks_argument(&self, form: &Form) -> Option<String> {
        let is_variable = |name: &Name| self.has_variable_attributes && self.atoms.contains(name);
        let needs = form
            .thematic
            .iter()
            .map(|argument| (argument, &self.linked))
            .chain(form.nonthematic.iter().map(|argument| (argument, &self.defined)));
        let mut missing = needs.filter_map(|(argument, supplied)| {
            Some(argument.last_attribute()?.0).filter(|name| !supplied.contains(*name) && !is_variable(name))
        });
        missing.next().map(|name| {
            format!(
                "nothing in the grammar supplies its {name}{}",
                suggestion(name, self.linked.iter().map(|name| &**name))
            )
        })
    }

    /// Why no solution of `schema` can be complete, if none can.
    pub fn lack(&self, schema: &Schema) -> Option<String> {
        let is_free = |name: &Name| {
            self.linked.contains(name) || is_built_in(name) || self.has_variable_attributes && self.atoms.contains(name)
        };
        match schema {
            Schema::All(parts) => parts.iter().find_map(|part| self.lack(part)),
            Schema::Any(parts) => parts.iter().map(|part| self.lack(part)).collect::<Option<Vec<_>>>()?.pop(),
            Schema::Exists(path) => {
                let (name, ..) =
                    path.last_attribute().filter(|(name, ..)| !is_free(name) && !self.defined.contains(*name))?;
                Some(format!("nothing in the grammar defines {name}"))
            }
            Schema::Not(inner) => {
                let Schema::Not(positive) = &**inner else { return None };
                let Schema::Relate(Relation::Equal, [path, Designator::Atom(atom)]) = &**positive else { return None };
                let (name, ..) = path
                    .last_attribute()
                    .filter(|(name, ..)| !is_free(name) && !self.values.contains(&((*name).clone(), atom.clone())))?;
                Some(format!("nothing in the grammar defines {name} as {atom}"))
            }
            _ => self.lacks_argument(schema.pred_equation()?.1),
        }
    }
}
