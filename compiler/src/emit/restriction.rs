//! Tests of a restricted structure, as tests of the whole one. Making the restricted one would define it.

use std::rc::Rc;

use super::store::Emitted;
use super::survey::Survey;
use crate::model::Name;
use crate::model::description::{Designator, Move, Relation, Schema, Segment, Uncertainty};
use crate::model::regular::Regular;

/// The whole structure, and the attributes that are taken away from it.
pub fn parts(designator: &Designator) -> (&Designator, &[Name]) {
    match designator {
        Designator::Restricted(whole, names) => (whole, names),
        _ => (designator, &[]),
    }
}

/// What a restriction denotes cannot have the `attributes` that were taken away. The members of a set keep theirs.
pub fn lacking<'a>(restricted: &Designator, attributes: impl IntoIterator<Item = &'a Name>) -> Schema {
    let absent = attributes.into_iter().map(|name| Schema::Exists(restricted.clone().attribute(name)).negated());
    Schema::any([Schema::all(absent), Schema::Exists(restricted.clone().some_member())])
}

/// Attaches `schema` to the last move of each string of `path`, and says whether it could.
fn annotate_ends(path: &mut Uncertainty, schema: &Rc<Schema>) -> bool {
    match path {
        Regular::Term(term) | Regular::Any(term) => {
            term.schemata.push(schema.clone());
            true
        }
        Regular::Union(parts) => parts.iter_mut().all(|part| annotate_ends(part, schema)),
        Regular::Sequence(parts) => parts.last_mut().is_some_and(|last| annotate_ends(last, schema)),
        Regular::Repeat { body, min: min @ 1.., max } => {
            let (mut last, rest) = (Uncertainty::clone(body), (*min - 1, max.map(|max| max - 1)));
            let is_annotated = annotate_ends(&mut last, schema);
            *path = Regular::Sequence(vec![Uncertainty::clone(body).repeat(rest.0, rest.1), last]);
            is_annotated
        }
        _ => false,
    }
}

/// A side of a comparison that must lack `attributes`, and what is to be tested beside the comparison.
/// An uncertainty carries that test itself, so that one and the same end passes both.
pub fn without(side: &Designator, attributes: &[Name]) -> (Designator, Schema) {
    let (start, segments) = side.split();
    let Some((last, before)) = segments.split_last().filter(|_| side.is_uncertain()) else {
        return (side.clone(), lacking(side, attributes));
    };
    let (mut path, inside_out) = match last {
        Segment::Attribute(name) => (Move::Existing(name.clone()).alone(), false),
        Segment::Uncertain { path, inside_out } => (path.clone(), *inside_out),
        Segment::Variable(_) => return (side.clone(), lacking(side, attributes)),
    };
    let end = if inside_out { Designator::Up } else { Designator::Down };
    match annotate_ends(&mut path, &Rc::new(lacking(&end, attributes))) {
        true => (Designator::join(start, before).then(Segment::Uncertain { path, inside_out }), Schema::TRUE),
        false => (side.clone(), lacking(side, attributes)),
    }
}

/// An elementary test with one restriction less, unless it has none or is an equation between structures.
pub fn lowered(schema: &Schema, survey: &Survey) -> Option<Emitted<Schema>> {
    let is_restricted = |designator: &Designator| !parts(designator).1.is_empty();
    if let Some(schema) = through_paths(schema) {
        return Some(Ok(schema));
    } else if !schema.designators().iter().any(is_restricted) {
        return None;
    }
    let mut wholes = schema.clone();
    wholes.edit_designators(&mut |designator| *designator = parts(designator).0.clone());
    Some(Ok(match schema {
        Schema::Relate(Relation::Equal, _) => return None,
        Schema::Relate(Relation::Member(_), [member, Designator::Closed(members)]) => {
            Schema::any(members.iter().map(|other| Schema::equal(member.clone(), other.clone())))
        }
        Schema::Relate(Relation::Member(_), [member, set]) if is_restricted(member) => {
            Schema::equal(member.clone(), parts(set).0.clone().some_member())
        }
        Schema::Relate(Relation::Subsumes, [Designator::Closed(_), _] | [_, Designator::Closed(_)]) => wholes,
        Schema::Relate(Relation::Subsumes, [general, specific]) => return Some(subsumption(general, specific, survey)),
        Schema::Relate(Relation::HeadPrecedes, sides)
            if sides.iter().any(|side| parts(side).1.contains(&"PRED".into())) =>
        {
            Schema::FALSE
        }
        Schema::Relate(Relation::Less, _) | Schema::Concat(_) => Schema::FALSE,
        _ => wholes,
    }))
}

/// A path that leaves a restricted structure by an attribute finds nothing, or what it finds in the whole.
fn through_paths(schema: &Schema) -> Option<Schema> {
    let leaves = |designator: &Designator| {
        matches!(designator.split(), (Designator::Restricted(..), [Segment::Attribute(_), ..]))
    };
    if schema.designators().is_empty() || !schema.mentions(leaves) {
        return None;
    }
    let (mut schema, mut is_absent) = (schema.clone(), false);
    schema.edit_deeply(&mut |designator| {
        if let (Designator::Restricted(whole, names), segments @ [Segment::Attribute(first), ..]) = designator.split() {
            is_absent |= names.contains(first);
            *designator = Designator::join(whole, segments);
        }
    });
    Some(if is_absent { Schema::FALSE } else { schema })
}

fn subsumption(general: &Designator, specific: &Designator, survey: &Survey) -> Emitted<Schema> {
    let subsumes = |general, specific| Schema::Relate(Relation::Subsumes, [general, specific]);
    let (whole, excluded) = parts(general);
    if excluded.is_empty() {
        let (general, rest) = without(general, parts(specific).1);
        return Ok(Schema::all([subsumes(general, parts(specific).0.clone()), rest]));
    } else if whole.is_uncertain() || parts(specific).0.is_uncertain() {
        return Err("where a restricted structure is tested for subsuming another, neither can be uncertain; \
                    give the uncertainty's end a local name"
            .into());
    } else if survey.ranges.variable_attributes().is_none() {
        return Err("a test of what a restricted structure subsumes needs the grammar's attributes, \
                    and a variable one may come from %stem, FN or CONCAT"
            .into());
    }
    let keeps = |name: &Name| {
        let [own, other] = [whole, specific].map(|side| side.clone().attribute(name));
        Schema::any([Schema::Exists(own.clone()).negated(), subsumes(own, other)])
    };
    let kept = survey.attributes.iter().filter(|name| !excluded.contains(name)).map(keeps);
    let is_set = Schema::Exists(whole.clone().some_member());
    let exist = [whole, specific].map(|side| Schema::Exists(side.clone()));
    Ok(Schema::any([
        Schema::all([is_set.clone(), subsumes(whole.clone(), specific.clone())]),
        Schema::all(exist.into_iter().chain([is_set.negated()]).chain(kept)),
    ]))
}
