//! Tests that name the end of a path, and are judged again with that end in the path's place.

use super::description::{Description, Site};
use super::literal::{Literal, Test, quantify};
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

/// The paths whose ends a test names, in order, and whether each must be a symbol.
fn named(schema: &Schema) -> Vec<(&Designator, bool)> {
    let mut paths = Vec::new();
    for part in sides(schema).into_iter().flat_map(inside) {
        if let Variable(_, name) = part {
            paths.push((&**name, true));
        }
    }
    match schema {
        Schema::Relate(part, Relation::Begins, _) => paths.push((part, true)),
        Schema::Relate(left, Relation::Equals | Relation::Subsumes, right)
            if [left, right].iter().any(|side| matches!(side, Restricted(..) | Listed(_))) =>
        {
            let uncertain = [left, right].map(|side| whole(side).0).into_iter().filter(|side| side.is_uncertain());
            paths.extend(uncertain.map(|side| (side, false)))
        }
        _ => {}
    }
    paths
}

impl<'a> Description<'a> {
    /// The truth of a test that has an end still to name, or that comes to several literals.
    pub fn holds_with_ends(&self, schema: &'a Schema, sign: bool, site: Site) -> Option<bool> {
        let literal = |test, sign, sides| self.literal(Literal { test, sign, sides }, &mut Vec::new());
        if let Some((path, is_symbol)) = named(schema).into_iter().find(|(path, _)| self.end_of(path).is_none()) {
            return Some(literal(Test::Names(path, is_symbol, schema, site), sign, vec![self.side(path, None, site)]));
        }
        let Schema::Relate(left, relation, right) = schema else { return None };
        let exists = |owner, last, sign| literal(Test::Exists, sign, vec![self.side(owner, last, site)]);
        let truths: Vec<bool> = if let Listed(members) = right {
            let elements = self.side(left, Some("$"), site);
            let is_present = |member| literal(Test::Equal, sign, vec![self.side(member, None, site), elements.clone()]);
            let strangers =
                literal(Test::Stranger(members, *relation == Relation::Subsumes, site), !sign, vec![elements.clone()]);
            let present = members.iter().filter(|_| *relation == Relation::Equals).map(is_present);
            present.chain([literal(Test::Set, sign, vec![self.side(left, None, site)]), strangers]).collect()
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

    /// Goes on with a test whose path has arrived at `end`.
    pub fn resume(&self, test: Test<'a>, sign: bool, end: Value) -> bool {
        match test {
            Test::Names(_, true, ..) if !matches!(end, Value::Atom(_)) => !sign,
            Test::Names(path, _, schema, site) => {
                self.ends.borrow_mut().push((path, end));
                let truth = self.holds(schema, sign, site);
                self.ends.borrow_mut().pop();
                truth
            }
            Test::Stranger(members, subsumes, site) => {
                let differs = members.iter().map(|member| {
                    let sides = vec![(end, Path::new(Vec::new())), self.side(member, None, site)];
                    let test = if subsumes && !matches!(member, Atom(_)) { Test::Subsumes } else { Test::Equal };
                    self.literal(Literal { test, sign: !sign, sides }, &mut Vec::new())
                });
                quantify(sign, differs)
            }
            _ => unreachable!("no other test names an end"),
        }
    }
}
