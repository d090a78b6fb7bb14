//! Tests that name the end of a path, and are judged again with that end in the path's place.

use super::description::{Description, Site};
use super::literal::{Literal, Test};
use super::path::Path;
use super::structure::Value;
use crate::syntax::Designator::{self, *};
use crate::syntax::{Name, Relation, Schema};

fn whole(side: &Designator) -> (&Designator, &[Name]) {
    if let Restricted(whole, less) = side { (whole, less) } else { (side, &[]) }
}

/// It and the designators inside it, inner ones first.
fn inside(designator: &Designator) -> Vec<&Designator> {
    let parts: Vec<&Designator> = match designator {
        Attribute(start, _) | OutsideIn(start, _) | InsideOut(start, _) | Restricted(start, _) => vec![start],
        Variable(owner, name) => vec![owner, name],
        Listed(members) => members.iter().collect(),
        _ => Vec::new(),
    };
    parts.into_iter().flat_map(inside).chain([designator]).collect()
}

fn sides(schema: &Schema) -> Vec<&Designator> {
    match schema {
        Schema::Exists(only) => vec![only],
        Schema::Relate(left, _, right) => vec![left, right],
        _ => Vec::new(),
    }
}

/// The paths whose ends a test names, in order.
fn named(schema: &Schema) -> Vec<&Designator> {
    let mut paths = Vec::new();
    for part in sides(schema).into_iter().flat_map(inside) {
        if let Variable(owner, name) = part {
            paths.extend([&**name, owner]);
        }
    }
    match schema {
        Schema::Relate(part, Relation::Begins, _) => paths.push(part),
        Schema::Relate(left, Relation::Equals | Relation::Subsumes, right)
            if [left, right].iter().any(|side| matches!(side, Restricted(..) | Listed(_))) =>
        {
            paths.extend([left, right].map(|side| whole(side).0).into_iter().filter(|side| side.is_uncertain()))
        }
        _ => {}
    }
    paths
}

impl<'a> Description<'a> {
    /// The truth of a test that has an end still to name, or that comes to several literals.
    pub fn holds_with_ends(&self, schema: &'a Schema, sign: bool, site: Site) -> Option<bool> {
        if let Some(path) = named(schema).into_iter().find(|path| self.end_of(path).is_none()) {
            return Some(self.at_ends(
                Test::Names(path, schema, site),
                sign,
                self.side(path, None, site),
                schema,
                site,
            ));
        }
        let Schema::Relate(left, relation, right) = schema else { return None };
        let literal = |test, sign, sides| self.literal(Literal { test, sign, sides }, &mut Vec::new());
        let exists = |owner, last, sign| literal(Test::Exists, sign, vec![self.side(owner, last, site)]);
        let truths: Vec<bool> = if let Listed(members) = right {
            let elements = self.side(left, Some("$"), site);
            let is_present = |member| literal(Test::Equal, sign, vec![self.side(member, None, site), elements.clone()]);
            let strangers = self.at_ends(Test::Stranger(right, schema, site), !sign, elements.clone(), schema, site);
            let present = members.iter().filter(|_| *relation == Relation::Equals).map(is_present);
            present.chain([exists(left, None, sign), strangers]).collect()
        } else {
            let [(left, own), (right, other)] = [left, right].map(whole);
            let (test, owner, absent) = match relation {
                _ if own.is_empty() && other.is_empty() => return None,
                Relation::Outscopes => (Test::OutscopesBut([own, other]), left, &[][..]),
                Relation::Subsumes => (Test::SubsumesBut(own), left, other),
                _ if own.is_empty() => (Test::EqualBut([own, other]), left, other),
                _ => (Test::EqualBut([own, other]), right, if other.is_empty() { own } else { &[] }),
            };
            let absent = absent.iter().filter(|name| *relation != Relation::Subsumes || !own.contains(name));
            let lacks = Vec::from_iter(absent.map(|&name| exists(owner, Some(name), !sign)));
            let lacks = match sign {
                true => !lacks.contains(&false) || exists(owner, Some("$"), true),
                false => lacks.contains(&true) && exists(owner, Some("$"), false),
            };
            vec![literal(test, sign, [left, right].map(|side| self.side(side, None, site)).into()), lacks]
        };
        Some(if sign { !truths.contains(&false) } else { truths.contains(&true) })
    }

    /// What the paths of a test start from, and the ends that it has named.
    fn fixed(&self, schema: &'a Schema) -> impl Iterator<Item = &'a Designator> {
        let is_fixed = |part: &&Designator| matches!(part, Up | Down | Owner | Owned) || self.end_of(part).is_some();
        sides(schema).into_iter().flat_map(inside).filter(is_fixed)
    }

    /// The fixed values are carried along, so that they enter the same conjuncts as the path does.
    fn at_ends(&self, test: Test<'a>, sign: bool, path: (Value, Path<'a>), schema: &'a Schema, site: Site) -> bool {
        let carried = self.fixed(schema).map(|part| self.side(part, None, site));
        self.literal(Literal { test, sign, sides: [path].into_iter().chain(carried).collect() }, &mut Vec::new())
    }

    /// Goes on with a test whose path has arrived at the first of `values`.
    pub fn resume(&self, test: Test<'a>, sign: bool, values: &[Value]) -> bool {
        let (Test::Names(named, schema, site) | Test::Stranger(named, schema, site)) = test else { unreachable!() };
        let (before, fixed) = (self.ends.borrow().len(), Vec::from_iter(self.fixed(schema)));
        self.ends.borrow_mut().extend(fixed.into_iter().zip(values[1..].iter().copied()));
        let truth = if let (Test::Stranger(..), Listed(members)) = (test, named) {
            let mut differs = members.iter().map(|member| {
                let sides = vec![(values[0], Path::new(Vec::new())), self.side(member, None, site)];
                self.literal(Literal { test: Test::Equal, sign: !sign, sides }, &mut Vec::new())
            });
            if sign { differs.all(|truth| truth) } else { differs.any(|truth| truth) }
        } else {
            self.ends.borrow_mut().push((named, values[0]));
            self.holds(schema, sign, site)
        };
        self.ends.borrow_mut().truncate(before);
        truth
    }
}
