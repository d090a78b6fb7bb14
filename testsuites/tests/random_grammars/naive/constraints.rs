//! Judges a finished model: its constraints, completeness, coherence and scope.
//!
//! Negation is pushed down to the literals, since it distributes over a set.

use std::collections::BTreeSet;

use super::description::{Description, Site};
use super::literal::{Literal, Test, quantify};
use super::path::{Leg, Path};
use super::structure::{HEAD, Kind, Value};
use crate::syntax::{Designator, Name, Relation, Schema};

impl<'a> Description<'a> {
    pub fn is_well_formed(&self) -> bool {
        let is_complete = |&(value, thematic): &(Value, bool)| match thematic {
            true => self.has_predicate(value, &[]),
            false => self.is_present(value, &[]),
        };
        self.constraints.iter().all(|&(schema, site)| self.holds(schema, true, site))
            && self.exclusions.iter().all(|parts| parts.iter().any(|&(schema, site)| self.holds(schema, false, site)))
            && self.is_completed()
            && self.arguments.iter().all(is_complete)
            && self.structure.values().into_iter().all(|value| self.is_coherent(value))
            && self.scope().iter().all(|(wide, narrow)| wide != narrow)
    }

    /// Whether `test` holds of each of `values`, there being some and no cycle.
    fn throughout(
        &self,
        values: Vec<(usize, Value)>,
        from: Value,
        trail: &[Value],
        test: fn(&Self, Value, &[Value]) -> bool,
    ) -> bool {
        let longer = [trail, &[self.structure.find(from)]].concat();
        !values.is_empty()
            && values.into_iter().all(|(_, value)| !longer.contains(&value) && test(self, value, &longer))
    }

    fn is_present(&self, value: Value, trail: &[Value]) -> bool {
        self.structure.exists(value)
            || self.throughout(self.structure.copies(value, true), value, trail, Self::is_present)
    }

    fn has_predicate(&self, value: Value, trail: &[Value]) -> bool {
        let structure = &self.structure;
        if structure.is_set(value) {
            return self.throughout(structure.conjuncts(value), value, trail, Self::has_predicate);
        }
        structure.find(value) == Value::Atom("NULL")
            || structure.node(value).is_some_and(|node| node.kind == Kind::Form)
            || structure.read(value, "PRED").is_some_and(|pred| self.is_present(pred, &[]))
            || self.throughout(structure.copies(value, true), value, trail, Self::has_predicate)
    }

    /// What is passed on to members or copies is judged there.
    fn is_coherent(&self, owner: Value) -> bool {
        let structure = &self.structure;
        let is_passed_on = structure.copies(owner, true).iter().any(|copy| copy.1 != owner);
        let Some(node) = structure.node(owner).filter(|_| !is_passed_on) else { return true };
        node.attributes.iter().all(|(attribute, &value)| {
            let absent = Literal { test: Test::Exists, sign: false, sides: vec![(value, Path::new(Vec::new()))] };
            let is_ungoverned = self.grammar.governable.contains(attribute) && !node.governed.contains(attribute);
            let is_semantic = self.grammar.semantic.contains(attribute);
            !(is_ungoverned || is_semantic)
                || structure.is_set(owner) && structure.distributes(attribute)
                || structure.find(value) == Value::Atom("NULL")
                || self.literal(absent, &mut Vec::new())
                || self.has_predicate(owner, &[]) == is_semantic && (!is_semantic || self.has_predicate(value, &[]))
        })
    }

    /// The pairs of a wider and a narrower structure, transitively closed.
    pub fn scope(&self) -> BTreeSet<(Value, Value)> {
        let found = |&(left, relation, right)| (self.structure.find(left), relation, self.structure.find(right));
        let relations: Vec<(Value, Relation, Value)> = self.scope_relations.iter().map(found).collect();
        let mut pairs = BTreeSet::new();
        for &(left, relation, right) in &relations {
            if relation == Relation::Outscopes {
                pairs.insert((left, right));
                continue;
            }
            for &(later, ..) in relations.iter().filter(|other| (other.1, other.2) == (relation, right)) {
                let head = |value| (value, Path::new(vec![Leg::attribute(HEAD, false)]));
                let precedes = Literal { test: Test::Before, sign: true, sides: vec![head(left), head(later)] };
                if self.literal(precedes, &mut Vec::new()) {
                    pairs.insert(if relation == Relation::InAboveLater { (left, later) } else { (later, left) });
                }
            }
        }
        for _ in 0..relations.len() {
            let known = pairs.clone();
            pairs.extend(known.iter().flat_map(|a| known.iter().filter(|b| a.1 == b.0).map(|b| (a.0, b.1))));
        }
        pairs
    }

    /// Whether `schema`, taken as a constraint, has the truth value `sign`.
    pub fn holds(&self, schema: &'a Schema, sign: bool, site: Site) -> bool {
        if let Some(truth) = self.holds_with_ends(schema, sign, site) {
            return truth;
        }
        let ancestor = |mothers| (0..mothers).try_fold(site.place, |place, _| self.places[place].mother);
        let (test, sides) = match schema {
            Schema::All(parts) => return quantify(sign, parts.iter().map(|part| self.holds(part, sign, site))),
            Schema::Any(parts) => return quantify(!sign, parts.iter().map(|part| self.holds(part, sign, site))),
            Schema::Not(part) => return self.holds(part, !sign, site),
            Schema::Heavier(mothers, weight) => {
                return sign == ancestor(*mothers).is_some_and(|place| self.places[place].weight > *weight);
            }
            Schema::Relative(mothers, relative) => {
                return sign == ancestor(*mothers).is_some_and(|place| self.has_relative(place, relative));
            }
            Schema::Mark(mark, node) => {
                let place = ancestor(usize::from(*node == Designator::Mother));
                return sign == place.is_some_and(|place| self.marks.contains(&(place, mark)));
            }
            Schema::Restrict([left, right]) => {
                (Test::EqualBut([&left.1, &right.1]), vec![(&left.0, None), (&right.0, None)])
            }
            Schema::Exists(only) => (Test::Exists, vec![(only, None)]),
            Schema::Category(only, categories) => (Test::Category(categories), vec![(only, None)]),
            Schema::Relate(left, relation, right) => match (relation, right) {
                (Relation::Equals | Relation::MustEqual, _) => (Test::Equal, vec![(left, None), (right, None)]),
                (Relation::Begins, _) => (Test::Begins, vec![(left, None), (right, None)]),
                (Relation::Subsumes, _) => (Test::Subsumes, vec![(left, None), (right, None)]),
                (Relation::Outscopes, _) => (Test::Outscopes, vec![(left, None), (right, None)]),
                (Relation::HeadPrecedes, _) => (Test::Before, vec![(left, Some(HEAD)), (right, Some(HEAD))]),
                (_, Designator::Closed(names)) => (Test::Among(names), vec![(left, None)]),
                _ => (Test::Equal, vec![(left, None), (right, Some("$"))]),
            },
            _ => return sign,
        };
        let sides = sides.into_iter().map(|(designator, last)| self.side(designator, last, site)).collect();
        self.literal(Literal { test, sign, sides }, &mut Vec::new())
    }

    fn has_relative(&self, place: usize, relative: Name) -> bool {
        let mother = self.places[place].mother;
        let candidates = match relative {
            "LEFT_SISTER" => &self.places[..place],
            "RIGHT_SISTER" => &self.places[place + 1..],
            _ => return mother.is_some(),
        };
        candidates.iter().any(|other| other.mother == mother)
    }

    /// Where a designator starts, and its path with `last` added.
    pub fn side(&self, designator: &'a Designator, last: Option<Name>, site: Site) -> (Value, Path<'a>) {
        let (start, mut legs) = self.split(designator, site, false);
        legs.extend(last.map(|name| Leg::attribute(name, false)));
        let start = match start {
            Designator::Instance(base) => Value::Atom(base),
            // A local name that nothing defines is no symbol of the grammar, and has no attribute.
            _ => self.given(start, site).unwrap_or(Value::Atom("")),
        };
        (start, Path::new(legs))
    }
}
