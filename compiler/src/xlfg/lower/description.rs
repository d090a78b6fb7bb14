//! F-structures, macros and statements as schemata.

use ambigram_engine::image::instruction::SurfaceScope;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inventory::Inventory;
use super::placement::Clause;
use crate::diagnostic::{Finding, Report, suggestion};
use crate::model::Name;
use crate::model::description::{Designator, Relation, Schema};
use crate::origin::{Tracer, attributed};
use crate::source::Span;
use crate::xlfg::syntax::{Content, Feature, Named, Project, Statement, Structure, daughter_number};

/// The most macro calls in one rule or entry, and the deepest chain of them.
const MAX_CALLS: usize = 100_000;
const MAX_CALL_DEPTH: usize = 200;

/// Makes an f-structure exist although it has no features.
const EMPTY: &str = "\0empty";

/// On an f-structure that some constituent projects, as opposed to one that a head only describes.
pub const OVERT: &str = "\0overt";

/// Gives `owner` an attribute that matters only by being there.
pub fn present(owner: &Designator, attribute: &str) -> Schema {
    Schema::equal(owner.clone().attribute(attribute), Designator::Atom("+".into()))
}

pub struct Lowerer<'p> {
    pub project: &'p Project,
    pub inventory: &'p Inventory<'p>,
    pub report: &'p mut Report,
    pub tracer: Option<&'p mut Tracer>,
    macros: FxHashMap<&'p str, &'p (Named, Structure)>,
    pub used_macros: FxHashSet<Name>,
    calls: Vec<Named>,
    call_count: usize,
    numbers: usize,
    /// In an entry, its first lexeme once there is one. That is left out of the description, so
    /// that entries can share it.
    parameter: Option<Option<Name>>,
    pub is_in_compound: bool,
}

impl<'p> Lowerer<'p> {
    pub fn new(project: &'p Project, inventory: &'p Inventory<'p>, report: &'p mut Report) -> Lowerer<'p> {
        let mut macros = FxHashMap::default();
        for definition @ (name, _) in &project.macros {
            if let Some((earlier, _)) = macros.insert(&*name.name, definition) {
                let warning = format!("the macro @{} is defined again, and the last is used", name.name);
                report.add(Finding::warning(name.span, warning).noting([("it was defined".into(), earlier.span)]));
            }
        }
        let (used_macros, calls, call_count, numbers, parameter, is_in_compound) = Default::default();
        Lowerer {
            project,
            inventory,
            report,
            tracer: None,
            macros,
            used_macros,
            calls,
            call_count,
            numbers,
            parameter,
            is_in_compound,
        }
    }

    /// Lowers one rule or entry with `lower`, and also gives the entry's parameter.
    pub fn item<T>(&mut self, is_entry: bool, lower: impl FnOnce(&mut Self) -> T) -> (T, Option<Name>) {
        (self.numbers, self.call_count, self.parameter) = (0, 0, is_entry.then_some(None));
        let lowered = lower(self);
        (lowered, self.parameter.take().flatten())
    }

    pub fn as_parameter(&mut self, name: &Designator) -> Designator {
        match (&mut self.parameter, name) {
            (Some(parameter), Designator::Atom(own)) if parameter.as_ref().is_none_or(|first| first == own) => {
                *parameter = Some(own.clone());
                Designator::Predicate
            }
            _ => name.clone(),
        }
    }

    pub fn fresh_number(&mut self) -> usize {
        self.numbers += 1;
        self.numbers
    }

    pub fn local(&mut self) -> Designator {
        Designator::Local(self.fresh_number().to_string().into())
    }

    /// The number of what is written at `span` within the open macros, if origins were asked for.
    fn origin(&mut self, span: Span) -> Option<u32> {
        Some(self.tracer.as_mut()?.number(span, self.calls.iter().map(|call| ("macro", &call.name, call.span))))
    }

    fn attribute(&mut self, schema: Schema, span: Span) -> Schema {
        self.origin(span).into_iter().fold(schema, attributed)
    }

    pub fn structure(&mut self, owner: &Designator, structure: &Structure) -> Schema {
        Schema::all(structure.iter().map(|feature| self.feature(owner, feature)).collect::<Vec<_>>())
    }

    /// A structure as the value of `owner`, which exists even if nothing is said of it.
    fn value(&mut self, owner: &Designator, structure: &Structure) -> Schema {
        Some(self.structure(owner, structure)).filter(|own| *own != Schema::TRUE).unwrap_or(present(owner, EMPTY))
    }

    pub fn feature(&mut self, owner: &Designator, feature: &Feature) -> Schema {
        match feature {
            Feature::Atomic(attribute, value) => Schema::equal(owner.clone().attribute(attribute), value.clone()),
            Feature::Embedded(attribute, structure) => self.value(&owner.clone().attribute(attribute), structure),
            Feature::Predicate(predicate) => {
                let schema = self.predicate(owner, predicate);
                self.attribute(schema, predicate.span)
            }
            Feature::Either(structures) => {
                Schema::any(structures.iter().map(|structure| self.structure(owner, structure)).collect::<Vec<_>>())
            }
            Feature::Members(structures) => {
                let insert = |structure| {
                    let (member, relation) = (self.local(), Relation::Member(SurfaceScope::None));
                    [Schema::Relate(relation, [member.clone(), owner.clone()]), self.value(&member, structure)]
                };
                Schema::all(structures.iter().flat_map(insert).collect::<Vec<_>>())
            }
            Feature::Macro(call) => self.call(owner, call),
        }
    }

    fn call(&mut self, owner: &Designator, call: &Named) -> Schema {
        let (name, definition) = (&call.name, self.macros.get(&*call.name).copied());
        self.call_count += 1;
        let (span, fault) = match definition {
            None => (call.span, format!("undefined macro @{name}{}", suggestion(name, self.macros.keys().copied()))),
            _ if self.calls.iter().any(|open| open.name == *name) => {
                (call.span, format!("the macro @{name} is defined in terms of itself"))
            }
            _ if self.call_count > MAX_CALLS || self.calls.len() == MAX_CALL_DEPTH => {
                let first = self.calls.first().unwrap_or(call);
                (first.span, format!("the macro @{} expands to more than can be compiled", first.name))
            }
            Some((defined, body)) => {
                self.used_macros.insert(name.clone());
                self.calls.push(call.clone());
                let schema = self.structure(owner, body);
                let schema = self.attribute(schema, defined.span);
                self.calls.pop();
                return schema;
            }
        };
        let calls = self.calls.iter().rev().take(10);
        let notes = calls.map(|open| (format!("in the macro @{}, called", open.name), open.span));
        self.report.add(Finding::error(span, fault).noting(notes));
        Schema::TRUE
    }

    pub fn clauses(&mut self, statements: &[Statement]) -> Vec<Clause> {
        statements.iter().map(|statement| self.clause(statement)).collect()
    }

    fn clause(&mut self, statement: &Statement) -> Clause {
        match statement {
            Statement::Plain { schema, content, span } => {
                let said = match content {
                    Some((owner, Content::Structure(structure))) => self.value(owner, structure),
                    Some((owner, Content::Capture(source))) => self.capture(owner, source, *span),
                    None => self.overtness(schema),
                };
                Clause::Plain(Schema::all([schema.clone(), said]), self.origin(*span))
            }
            Statement::If { names, condition, then, otherwise } => Clause::If {
                names: names.clone(),
                condition: condition.clone(),
                branches: [self.clauses(then), self.clauses(otherwise)],
            },
            Statement::With { binding, body } => Clause::With { binding: binding.clone(), body: self.clauses(body) },
        }
    }

    /// An expletive has no PRED, so what shows that it is there is that a rule gave it a function.
    fn overtness(&self, schema: &Schema) -> Schema {
        let equation = if let Schema::All(parts) = schema { parts.last() } else { Some(schema) };
        match equation.filter(|_| self.inventory.is_checked && self.inventory.has_nonthematic) {
            Some(Schema::Relate(Relation::Equal, sides)) if sides.iter().any(|side| !side.split().1.is_empty()) => {
                Schema::all(sides.iter().filter(|side| daughter_number(side).is_some()).map(|own| present(own, OVERT)))
            }
            _ => Schema::TRUE,
        }
    }
}
