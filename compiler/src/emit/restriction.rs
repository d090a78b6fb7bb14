//! Tests of a restricted structure, as tests of the whole one. Making the restricted one would define it.

use crate::model::Name;
use crate::model::description::{Designator, Relation, Schema, Segment};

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
    match Schema::all(absent) {
        absent if absent == Schema::TRUE => absent,
        absent => Schema::any([absent, Schema::Exists(restricted.clone().some_member())]),
    }
}

/// An elementary test with one restriction less, unless it has none or compares two structures.
pub fn lowered(schema: &Schema) -> Option<Schema> {
    let is_restricted = |designator: &Designator| !parts(designator).1.is_empty();
    if let Some(schema) = through_paths(schema) {
        return Some(schema);
    } else if !schema.designators().iter().any(is_restricted) {
        return None;
    }
    let mut wholes = schema.clone();
    wholes.edit_designators(&mut |designator| *designator = parts(designator).0.clone());
    Some(match schema {
        Schema::Relate(Relation::Member(_), [member, Designator::Closed(members)]) => {
            Schema::any(members.iter().map(|other| Schema::equal(member.clone(), other.clone())))
        }
        Schema::Relate(Relation::Member(_), [member, set]) if is_restricted(member) => {
            Schema::equal(member.clone(), parts(set).0.clone().some_member())
        }
        Schema::Relate(Relation::Subsumes, [Designator::Closed(_), _] | [_, Designator::Closed(_)]) => wholes,
        Schema::Relate(Relation::Equal | Relation::Subsumes | Relation::Outscopes, _) => return None,
        Schema::Relate(Relation::HeadPrecedes, sides)
            if sides.iter().any(|side| parts(side).1.contains(&"PRED".into())) =>
        {
            Schema::FALSE
        }
        Schema::Relate(Relation::Less, _) | Schema::Concat(_) => Schema::FALSE,
        _ => wholes,
    })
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
