//! Judges a finished model: its constraints, completeness, coherence and scope.
//!
//! A constraint on a set must hold of every member whatever its sign, so negation is pushed down
//! to the literals. A constraint on what a set has distributed must hold of every copy.

use std::collections::BTreeSet;

use super::description::{Description, Site};
use super::path::{Leg, Move, Path};
use super::structure::{HEAD, Kind, Value};
use crate::syntax::{Designator, Name, Relation, Schema};

#[derive(Clone, Copy, PartialEq)]
enum Test<'a> {
    Exists,
    Equal,
    Before,
    Begins,
    Among(&'a [Name]),
    Category(&'a [Name]),
    Subsumes,
    Outscopes,
    EqualBut([&'a [Name]; 2]),
}

#[derive(Clone, PartialEq)]
struct Literal<'a> {
    test: Test<'a>,
    /// Whether the test is to succeed.
    sign: bool,
    sides: Vec<(Value, Path<'a>)>,
}

/// Whether all of `truths` hold, or else whether any does.
fn quantify(all: bool, mut truths: impl Iterator<Item = bool>) -> bool {
    if all { truths.all(|truth| truth) } else { truths.any(|truth| truth) }
}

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
        let mut rows = vec![Some(Vec::new())];
        for (designator, last) in sides {
            let extend = |row: &Option<Vec<_>>, (start, mut legs): (Value, Vec<Leg<'a>>)| {
                legs.extend(last.map(|name| Leg::attribute(name, false)));
                Some([row.clone()?, vec![(start, Path::new(legs))]].concat())
            };
            let options = self.starts_and_legs(designator, site);
            rows = rows.iter().flat_map(|row| options.iter().map(|option| extend(row, option.clone()?))).collect();
        }
        rows.into_iter()
            .all(|row| row.map_or(!sign, |sides| self.literal(Literal { test, sign, sides }, &mut Vec::new())))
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

    /// One for each conjunct that a variable attribute is read in, which is `None` if it has no name there.
    fn starts_and_legs(&self, designator: &'a Designator, site: Site) -> Vec<Option<(Value, Vec<Leg<'a>>)>> {
        match self.split(designator, site, false) {
            (Designator::Instance(base), legs) => vec![Some((Value::Atom(base), legs))],
            (Designator::Variable(owner, name), after) => {
                let Designator::Attribute(holder, feature) = &**name else { unreachable!("a name is a feature") };
                let [owner, holder] = [owner, holder].map(|anchor| self.given(anchor, site).expect("it is ^ or !"));
                let path = |(owner, name)| (owner, [&[Leg::attribute(name, false)], &after[..]].concat());
                self.names(owner, holder, feature, &[]).into_iter().map(|named| named.map(path)).collect()
            }
            (start, legs) => vec![self.given(start, site).map(|start| (start, legs))],
        }
    }

    /// The values of `feature` in `holder` or in its conjuncts, each with what `owner` is there.
    fn names(&self, owner: Value, holder: Value, feature: Name, trail: &[Value]) -> Vec<Option<(Value, Name)>> {
        let (structure, holder) = (&self.structure, self.structure.find(holder));
        let further = [structure.conjuncts(holder), structure.copies(holder, false)].concat();
        match structure.read(holder, feature).map(|value| structure.uninstantiated(value)) {
            Some(Value::Atom(name)) => vec![Some((owner, name))],
            _ if further.is_empty() || trail.contains(&holder) => vec![None],
            _ => Vec::from_iter(further.into_iter().flat_map(|(map, next)| {
                self.names(
                    structure.known_image(map, owner).unwrap_or(owner),
                    next,
                    feature,
                    &[trail, &[holder]].concat(),
                )
            })),
        }
    }

    fn literal(&self, mut literal: Literal<'a>, trail: &mut Vec<(Literal<'a>, bool)>) -> bool {
        let (structure, is_binary) = (&self.structure, literal.sides.len() == 2);
        for (at, path) in &mut literal.sides {
            *at = structure.find(*at);
            // Two paths go as far as they can before they are distributed, so that they meet in one conjunct.
            while let Some((attribute, rest)) = path.forced().filter(|_| is_binary)
                && let Some(next) = structure.read(*at, attribute)
            {
                (*at, *path) = (next, rest);
            }
        }
        let open = literal.sides.iter().position(|(_, path)| !path.is_over());
        let has_copies = |&side: &usize| {
            let (at, path) = &literal.sides[side];
            open.is_none_or(|open| open == side) && !path.climbs() && !structure.copies(*at, false).is_empty()
        };
        // A value that is among its own copies is judged itself the second time round.
        let copied = (0..literal.sides.len()).find(has_copies).filter(|_| !trail.contains(&(literal.clone(), true)));
        if trail.contains(&(literal.clone(), false)) {
            return !literal.sign;
        }
        trail.push((literal.clone(), copied.is_some()));
        let truth = match (copied, open) {
            (Some(side), _) => {
                let (at, path) = &literal.sides[side];
                self.in_each(&literal, side, structure.copies(*at, false), path, trail)
            }
            (None, Some(side)) => self.walk(&literal, side, trail),
            (None, None) => self.test(&literal, trail),
        };
        trail.pop();
        truth
    }

    fn in_each(
        &self,
        literal: &Literal<'a>,
        side: usize,
        targets: Vec<(usize, Value)>,
        path: &Path<'a>,
        trail: &mut Vec<(Literal<'a>, bool)>,
    ) -> bool {
        targets.into_iter().all(|(map, target)| {
            let mut part = literal.clone();
            part.sides.iter_mut().for_each(|(at, _)| *at = self.structure.known_image(map, *at).unwrap_or(*at));
            part.sides[side] = (target, path.clone());
            self.literal(part, trail)
        })
    }

    fn walk(&self, literal: &Literal<'a>, side: usize, trail: &mut Vec<(Literal<'a>, bool)>) -> bool {
        let (at, path) = &literal.sides[side];
        let truths = path.moves(&self.structure, *at).into_iter().map(|chosen| {
            let (next, rest, guard) = match chosen {
                Move::End => (*at, Path::new(Vec::new()), None),
                Move::Leave(set, rest) => (set, rest, None),
                Move::Distribute(rest) => {
                    return self.in_each(literal, side, self.structure.conjuncts(*at), &rest, trail);
                }
                Move::Take(step, next, rest) => {
                    let next = next.expect("a constraint makes nothing");
                    let site =
                        Site { place: 0, scope: 0, arrows: Some(if step.climbs { (next, *at) } else { (*at, next) }) };
                    (next, rest, step.off_path.map(|schema| self.holds(schema, literal.sign, site)))
                }
            };
            let mut further = literal.clone();
            further.sides[side] = (next, rest);
            quantify(literal.sign, guard.into_iter().chain([self.literal(further, trail)]))
        });
        let truth = quantify(!literal.sign, truths);
        let copies = self.structure.copies(*at, false);
        // A value is also found where its copies are.

        match path.climbs() && !copies.is_empty() && truth != literal.sign {
            true => self.in_each(literal, side, copies, path, trail),
            false => truth,
        }
    }

    fn test(&self, literal: &Literal<'a>, trail: &mut Vec<(Literal<'a>, bool)>) -> bool {
        let structure = &self.structure;
        let values: Vec<Value> = literal.sides.iter().map(|side| structure.uninstantiated(side.0)).collect();
        literal.sign
            == match (literal.test, &values[..]) {
                (Test::Category(_), &[set]) if structure.is_set(set) => {
                    return self.in_each(literal, 0, structure.conjuncts(set), &literal.sides[0].1, trail);
                }
                (Test::Category(categories), &[value]) => structure.node(value).is_some_and(|node| {
                    node.categories.iter().any(|own| categories.contains(own) || categories == ["?"])
                }),
                (Test::Exists, &[value]) => structure.exists(value),
                (Test::Among(names), [Value::Atom(name)]) => names.contains(name),
                (Test::Equal, [left, right]) => left == right,
                (Test::Subsumes, &[left, right]) => structure.subsumes(left, right, &[]),
                (Test::Outscopes, &[left, right]) => self.scope().contains(&(left, right)),
                (Test::EqualBut(less), &[left, right]) => structure.are_equal_but(left, right, &less.concat()),
                (Test::Begins, [Value::Atom(left), Value::Atom(right)]) => right.strip_suffix('x') == Some(left),
                (Test::Before, [Value::Atom(left), Value::Atom(right)]) => left < right,
                _ => false,
            }
    }
}
