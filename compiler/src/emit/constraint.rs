//! Constraining schemata as formulas.

use ambigram_engine::image::formula::{Formula, Literal, Probe, Test};
use ambigram_engine::image::instruction::{DOWN, Operand, UP};
use ambigram_engine::image::tables::NONE;

use super::store::{CATEGORY_FACT, Emitted, HEAD, Store};
use super::survey::projections_of;
use super::{cases, path, restriction};
use crate::model::Name;
use crate::model::description::{Designator, Move, Relation, Schema, Segment};
use crate::model::regular::Regular;

pub type Check = Formula<Operand>;

/// Supplies the values that a formula starts from.
pub trait Scope {
    fn store(&mut self) -> &mut Store;

    /// The operand for `start` followed by `segments`, which are none or end in a variable attribute.
    fn anchor(&mut self, start: &Designator, segments: &[Segment]) -> Emitted<Operand>;

    /// The symbol that `parts` spell together.
    fn concatenation(&mut self, parts: &[Designator]) -> Emitted<Operand>;

    /// Whether there is a program, with its nodes and with registers for what it works out.
    fn has_registers(&self) -> bool;
}

/// The scope of an off-path constraint in a constraining path.
struct Guard<'a>(&'a mut Store);

const GUARD_LIMIT: &str = "under negation, an off-path constraint can use only <-, -> and symbols";

impl Scope for Guard<'_> {
    fn store(&mut self) -> &mut Store {
        self.0
    }

    fn anchor(&mut self, start: &Designator, segments: &[Segment]) -> Emitted<Operand> {
        match (start, segments) {
            (Designator::Up, []) => Ok(Operand::Register(UP)),
            (Designator::Down, []) => Ok(Operand::Register(DOWN)),
            (Designator::Atom(name), []) => Ok(Operand::Symbol(self.0.symbol(name))),
            _ => Err(GUARD_LIMIT.into()),
        }
    }

    fn concatenation(&mut self, _: &[Designator]) -> Emitted<Operand> {
        Err(GUARD_LIMIT.into())
    }

    fn has_registers(&self) -> bool {
        false
    }
}

pub fn probe(scope: &mut dyn Scope, designator: &Designator) -> Emitted<Probe<Operand>> {
    let (start, segments) = match designator {
        Designator::Instance(base) => base.split(),
        _ => designator.split(),
    };
    let fixed = segments.iter().rposition(|segment| matches!(segment, Segment::Variable(_))).map_or(0, |at| at + 1);
    let from = scope.anchor(start, &segments[..fixed])?;
    let mut guard = |store: &mut Store, _: &Move, schema: &Schema| {
        if *schema == Schema::TRUE {
            return Ok(NONE);
        }
        let guard = formula(&mut Guard(store), schema)?;
        Ok(store.formula(&guard))
    };
    Ok(Probe { from, path: path::emit(scope.store(), &segments[fixed..], false, &mut guard)? })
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

fn restricted_equality(scope: &mut dyn Scope, sides: [&Designator; 2]) -> Emitted<Check> {
    let sides = sides.map(restriction::parts);
    let excluded = [sides[0].1, sides[1].1].concat();
    let list = scope.store().symbol_list(&excluded);
    let [left, right] = sides.map(|(whole, names)| match names {
        [] => restriction::without(whole, &excluded),
        _ => (whole.clone(), Schema::TRUE),
    });
    let equal = comparison(scope, Test::EqualBut(list), &left.0, &right.0)?;
    Ok(Formula::join(true, [equal, formula(scope, &left.1)?, formula(scope, &right.1)?]))
}

/// The list of a closed set's members, if they are all symbols.
fn atoms(store: &mut Store, members: &[Designator]) -> Option<u32> {
    let name = |member: &Designator| match member {
        Designator::Atom(name) => Some(name.clone()),
        Designator::Instance(base) => {
            if let Designator::Atom(name) = &**base {
                Some(name.clone())
            } else {
                None
            }
        }
        _ => None,
    };
    Some(store.symbol_list(members.iter().map(name).collect::<Option<Vec<Name>>>()?))
}

fn subset(scope: &mut dyn Scope, set: &Designator, members: &[Designator]) -> Emitted<Check> {
    let Some(list) = atoms(scope.store(), members) else {
        let cases = cases::subset(set, members, &scope.store().survey.ranges)?;
        return formula(scope, &cases);
    };
    Ok(Formula::join(
        true,
        [unary(scope, Test::Exists, set)?, unary(scope, Test::Outside(list), &set.clone().some_member())?.negate()],
    ))
}

/// The formula that is true where `schema` already holds.
pub fn formula(scope: &mut dyn Scope, schema: &Schema) -> Emitted<Check> {
    if let Some(construct) = schema.refusal_as_constraint() {
        return Err(format!("{construct} cannot be negated or made constraining"));
    }
    let (has_registers, survey) = (scope.has_registers(), &scope.store().survey);
    if let Some(simpler) =
        restriction::lowered(schema, survey).or_else(|| cases::of(schema, &survey.ranges, has_registers))
    {
        return formula(scope, &simpler?);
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
            (Relation::Equal, Designator::Restricted(..), _) | (Relation::Equal, _, Designator::Restricted(..)) => {
                restricted_equality(scope, [left, right])
            }
            (Relation::Equal, set, Designator::Closed(members))
            | (Relation::Equal, Designator::Closed(members), set) => {
                let present =
                    members.iter().map(|member| binary(scope, Test::Equal, member, &set.clone().some_member()));
                let present = present.collect::<Emitted<Vec<_>>>()?;
                Ok(Formula::join(true, present.into_iter().chain([subset(scope, set, members)?])))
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
            (Relation::Member(_), ..) => binary(scope, Test::Equal, left, &right.clone().some_member()),
            (Relation::Subsumes, _, Designator::Closed(members)) => subset(scope, left, members),
            (Relation::Subsumes, Designator::Closed(members), _) => {
                let present =
                    members.iter().map(|member| binary(scope, Test::Equal, member, &right.clone().some_member()));
                Ok(Formula::join(true, present.collect::<Emitted<Vec<_>>>()?))
            }
            (Relation::Subsumes, ..) => comparison(scope, Test::Subsumes, left, right),
            (Relation::Outscopes, ..) => comparison(scope, Test::Outscopes, left, right),
            (Relation::HeadPrecedes, ..) => {
                binary(scope, Test::Less, &left.clone().attribute(HEAD), &right.clone().attribute(HEAD))
            }
            _ => binary(scope, Test::Less, left, right),
        },
        Schema::Concat(parts) => {
            let Some((whole, parts)) = parts.split_last() else { return Ok(Formula::constant(true)) };
            let probes = [Probe::at(scope.concatenation(parts)?), probe(scope, whole)?];
            Ok(Formula::Literal(Literal { test: Test::Equal, negated: false, probes }))
        }
        // The solver keeps a node's marks as its attributes.
        Schema::Mark { mark, on_mother } if scope.has_registers() => {
            let node = if *on_mother { Designator::MotherNode } else { Designator::OwnNode };
            let segment = match mark {
                Designator::Atom(name) => Segment::Attribute(name.clone()),
                other => Segment::Variable(other.clone()),
            };
            formula(scope, &Schema::Exists(node.then(segment)))
        }
        // These say nothing about the structure, so as conditions they hold.
        Schema::Mark { .. } | Schema::Complete(_) | Schema::Origin(_) => Ok(Formula::constant(true)),
    }
}
