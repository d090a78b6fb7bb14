//! Constraining schemata as formulas.

use std::collections::BTreeSet;

use ambigram_engine::image::formula::{Formula, Literal, Probe, Quantified, Test};
use ambigram_engine::image::instruction::{DOWN, FIXED_REGISTERS, Operand, UP};
use ambigram_engine::image::tables::NONE;

use super::binding::{self, Binding};
use super::store::{CATEGORY_FACT, Emitted, HEAD, Store};
use super::survey::projections_of;
use super::{path, restriction};
use crate::model::Name;
use crate::model::description::{Designator, Move, Relation, Schema, Segment};
use crate::model::regular::Regular;

pub type Check = Formula<Operand>;

/// Supplies the values that a formula starts from.
pub trait Scope {
    fn store(&mut self) -> &mut Store;

    /// The operand for the start of a path.
    fn anchor(&mut self, start: &Designator) -> Emitted<Operand>;

    /// Whether `*` and `M*` are at hand.
    fn has_nodes(&self) -> bool;

    /// How many variables are bound, inside a quantified test.
    fn variables(&self) -> Option<usize> {
        None
    }
}

/// The scope of a formula that is stored apart: an off-path constraint in a constraining path, or with
/// `variables` the body of a quantified test.
struct Apart<'a> {
    store: &'a mut Store,
    variables: Option<usize>,
}

impl Scope for Apart<'_> {
    fn store(&mut self) -> &mut Store {
        self.store
    }

    fn anchor(&mut self, start: &Designator) -> Emitted<Operand> {
        match start {
            Designator::Up => Ok(Operand::Register(UP)),
            Designator::Down => Ok(Operand::Register(DOWN)),
            Designator::Atom(name) => Ok(Operand::Symbol(self.store.symbol(name))),
            Designator::Local(name) if let Some(number) = binding::number_of(name) => {
                Ok(Operand::Register(FIXED_REGISTERS + number))
            }
            _ if self.variables.is_some() => Err("a closed set cannot be tested in this way".into()),
            _ => {
                Err("under negation, the paths of an off-path constraint must start from <-, -> or a local name".into())
            }
        }
    }

    fn has_nodes(&self) -> bool {
        false
    }

    fn variables(&self) -> Option<usize> {
        self.variables
    }
}

/// Stores the formula of `schema` apart.
fn stored(store: &mut Store, variables: Option<usize>, schema: &Schema) -> Emitted<u32> {
    let body = formula(&mut Apart { store, variables }, schema)?;
    Ok(store.formula(&body))
}

pub fn probe(scope: &mut dyn Scope, designator: &Designator) -> Emitted<Probe<Operand>> {
    let (start, segments) = match designator {
        Designator::Instance(base) => base.split(),
        _ => designator.split(),
    };
    let from = scope.anchor(start)?;
    let mut guard = |store: &mut Store, _: &Move, schema: &Schema| {
        if *schema == Schema::TRUE { Ok(NONE) } else { stored(store, None, schema) }
    };
    Ok(Probe { from, path: path::emit(scope.store(), segments, false, &mut guard)? })
}

fn unary(scope: &mut dyn Scope, test: Test, designator: &Designator) -> Emitted<Check> {
    Ok(Formula::unary(test, false, probe(scope, designator)?))
}

fn binary(scope: &mut dyn Scope, test: Test, left: &Designator, right: &Designator) -> Emitted<Check> {
    Ok(Formula::Literal(Literal { test, negated: false, probes: [probe(scope, left)?, probe(scope, right)?] }))
}

/// A test of two whole structures.
fn comparison(scope: &mut dyn Scope, test: Test, left: &Designator, right: &Designator) -> Emitted<Check> {
    scope.store().survey.uses.comparisons = true;
    binary(scope, test, left, right)
}

/// Equality, subsumption or scope, with at least one restricted side.
fn restricted(scope: &mut dyn Scope, relation: Relation, sides: [&Designator; 2]) -> Emitted<Check> {
    let ([(left, own), (right, other)], store) = (sides.map(restriction::parts), scope.store());
    let (test, absent) = match relation {
        Relation::Equal => {
            let absent = if own.is_empty() { (left, other) } else { (right, if other.is_empty() { own } else { &[] }) };
            (
                Test::EqualBut(store.symbol_list(BTreeSet::from_iter(own.iter().chain(other)))),
                restriction::lacking(absent.0, absent.1),
            )
        }
        Relation::Subsumes => {
            let absent = other.iter().filter(|name| !own.contains(name));
            (Test::SubsumesBut(store.symbol_list(own)), restriction::lacking(left, absent))
        }
        _ => {
            let lists = [own, other].map(|names: &[Name]| store.symbol_list(names));
            (Test::OutscopesBut(store.list(&lists)), Schema::TRUE)
        }
    };
    Ok(Formula::join(true, [comparison(scope, test, left, right)?, formula(scope, &absent)?]))
}

/// The list of a closed set's members, if they are all symbols.
fn atoms(store: &mut Store, members: &[Designator]) -> Option<u32> {
    Some(store.symbol_list(members.iter().map(binding::symbol_of).collect::<Option<Vec<_>>>()?))
}

/// The test that `set` is one, and has no member that passes `is_stranger`.
fn without_strangers(scope: &mut dyn Scope, set: &Designator, is_stranger: Test) -> Emitted<Check> {
    let has_stranger = unary(scope, is_stranger, &set.clone().some_member())?;
    Ok(Formula::join(true, [unary(scope, Test::Set, set)?, has_stranger.negate()]))
}

fn has_members(scope: &mut dyn Scope, set: &Designator, members: &[Designator]) -> Emitted<Check> {
    let has = |member: &Designator| Schema::equal(member.clone(), set.clone().some_member());
    formula(scope, &Schema::all(members.iter().map(has)))
}

/// A test with variables, as a closure over the values that its paths start from.
fn quantified(scope: &mut dyn Scope, schema: &Schema) -> Emitted<Check> {
    let (starts, closed) = binding::closed(schema)?;
    let value = |start: &Designator| match start {
        Designator::Path(..) => probe(scope, start),
        _ => scope.anchor(start).map(Probe::at),
    };
    let values = starts.iter().map(value).collect::<Emitted<_>>()?;
    let store = scope.store();
    store.survey.uses.comparisons = false;
    let body = stored(store, Some(starts.len()), &closed);
    let compares = std::mem::replace(&mut store.survey.uses.comparisons, true);
    Ok(Formula::Quantified(Box::new(Quantified { body: body?, values, negated: false, compares })))
}

/// Binds the next variables of a quantified test, after the `known` ones.
fn bind(scope: &mut dyn Scope, binding: Binding, known: usize) -> Emitted<Check> {
    match binding {
        Binding::End { path, rest } => {
            let body = stored(scope.store(), Some(known + 1), &rest)?;
            unary(scope, Test::Binds(body), &path)
        }
        Binding::Member { set, rest, required } => {
            let body = stored(scope.store(), Some(known + 1), &rest.negated())?;
            Ok(Formula::join(
                true,
                [has_members(scope, &set, &required)?, without_strangers(scope, &set, Test::Binds(body))?],
            ))
        }
        Binding::Attribute { name, rest } => {
            let body = stored(scope.store(), Some(known + 1), &rest)?;
            unary(scope, Test::Names(body), &name)
        }
        Binding::Parts { parts, whole } => {
            let spells = unary(scope, Test::Spells(parts.len() as u32), &whole)?;
            parts.iter().rev().try_fold(spells, |body, part| {
                let body = scope.store().formula(&body);
                unary(scope, Test::Names(body), part)
            })
        }
    }
}

/// The formula that is true where `schema` already holds.
pub fn formula(scope: &mut dyn Scope, schema: &Schema) -> Emitted<Check> {
    if let Some(construct) = schema.refusal_as_constraint() {
        return Err(format!("{construct} cannot be negated or made constraining"));
    }
    if let Some(simpler) = restriction::lowered(schema) {
        return formula(scope, &simpler);
    } else if binding::is_needed(schema) {
        let outermost = scope.variables().and_then(|known| Some((binding::outermost(schema, known)?, known)));
        return match outermost {
            _ if binding::lacks_a_name(schema) => Ok(Formula::constant(false)),
            Some((binding, known)) => bind(scope, binding, known),
            None => quantified(scope, schema),
        };
    }
    let mut join = |all, parts: &[Schema]| {
        Ok(Formula::join(all, parts.iter().map(|part| formula(scope, part)).collect::<Emitted<Vec<_>>>()?))
    };
    match schema {
        Schema::All(parts) => join(true, parts),
        Schema::Any(parts) => join(false, parts),
        Schema::Not(inner) => Ok(formula(scope, inner)?.negate()),
        Schema::Already(inner) => formula(scope, inner),
        Schema::Exists(designator) => unary(scope, Test::Exists, designator),
        Schema::Category(designator, categories) => {
            let list =
                scope.store().symbol_list(categories.iter().map(|category| format!("{CATEGORY_FACT}{category}")));
            let inverses: Vec<_> = projections_of(designator).map(|name| Move::Parent(name.clone()).alone()).collect();
            let back = (!inverses.is_empty())
                .then_some(Segment::Uncertain { path: Regular::Sequence(inverses), inside_out: true });
            unary(scope, Test::Category(list), &Designator::join(designator, back.as_slice()))
        }
        Schema::Relate(relation, [left, right]) => match (relation, left, right) {
            (_, Designator::Restricted(..), _) | (_, _, Designator::Restricted(..)) => {
                restricted(scope, *relation, [left, right])
            }
            (Relation::Equal, set, closed @ Designator::Closed(members))
            | (Relation::Equal, closed @ Designator::Closed(members), set) => {
                let within = Schema::Relate(Relation::Subsumes, [set.clone(), closed.clone()]);
                Ok(Formula::join(true, [has_members(scope, set, members)?, formula(scope, &within)?]))
            }
            // A new instance could never be equal, so the comparison is by name.
            (Relation::Equal, other, Designator::Form(form)) | (Relation::Equal, Designator::Form(form), other) => {
                binary(scope, Test::Equal, &other.clone().attribute("FN"), &form.function)
            }
            (Relation::Equal, ..) => binary(scope, Test::Equal, left, right),
            (Relation::Member(_), _, Designator::Closed(members)) => match atoms(scope.store(), members) {
                Some(list) => unary(scope, Test::Among(list), left),
                None => formula(
                    scope,
                    &Schema::Any(members.iter().map(|member| Schema::equal(left.clone(), member.clone())).collect()),
                ),
            },
            (Relation::Member(_), ..) => has_members(scope, right, std::slice::from_ref(left)),
            (Relation::Subsumes, _, Designator::Closed(members)) => {
                let list = scope.store().symbol_list(members.iter().filter_map(binding::symbol_of));
                without_strangers(scope, left, Test::Outside(list))
            }
            (Relation::Subsumes, Designator::Closed(members), _) => has_members(scope, right, members),
            (Relation::Subsumes, ..) => comparison(scope, Test::Subsumes, left, right),
            (Relation::Outscopes, ..) => comparison(scope, Test::Outscopes, left, right),
            (Relation::HeadPrecedes, ..) => {
                binary(scope, Test::Less, &left.clone().attribute(HEAD), &right.clone().attribute(HEAD))
            }
            _ => binary(scope, Test::Less, left, right),
        },
        // The solver keeps a node's marks as its attributes.
        Schema::Mark { mark, on_mother } if scope.has_nodes() => {
            let node = if *on_mother { Designator::MotherNode } else { Designator::OwnNode };
            let segment = match mark {
                Designator::Atom(name) => Segment::Attribute(name.clone()),
                other => Segment::Variable(other.clone()),
            };
            formula(scope, &Schema::Exists(node.then(segment)))
        }
        // These say nothing about the structure, so as conditions they hold.
        Schema::Mark { .. } | Schema::Complete(_) | Schema::Origin(_) | Schema::Concat(_) => {
            Ok(Formula::constant(true))
        }
    }
}
