//! One test of the ends of some paths.
//!
//! A test of a set must hold of every member whatever its sign. A test of what a set has distributed
//! must hold of every copy.

use super::description::{Description, Site};
use super::path::{Move, Path};
use super::structure::Value;
use crate::syntax::{Designator, Name, Schema};

#[derive(Clone, Copy, PartialEq)]
pub enum Test<'a> {
    Exists,
    Equal,
    Before,
    Begins,
    Among(&'a [Name]),
    Category(&'a [Name]),
    Subsumes,
    Outscopes,
    EqualBut([&'a [Name]; 2]),
    SubsumesBut(&'a [Name]),
    OutscopesBut([&'a [Name]; 2]),
    Set,
    /// The schema holds with the end of this path named, which may have to be a symbol.
    Names(&'a Designator, bool, &'a Schema, Site),
    /// It equals none of these, or if it only has to subsume one, subsumes none.
    Stranger(&'a [Designator], bool, Site),
}

#[derive(Clone, PartialEq)]
pub struct Literal<'a> {
    pub test: Test<'a>,
    /// Whether the test is to succeed.
    pub sign: bool,
    pub sides: Vec<(Value, Path<'a>)>,
}

/// Whether all of `truths` hold, or else whether any does.
pub fn quantify(all: bool, mut truths: impl Iterator<Item = bool>) -> bool {
    if all { truths.all(|truth| truth) } else { truths.any(|truth| truth) }
}

impl<'a> Description<'a> {
    pub fn literal(&self, mut literal: Literal<'a>, trail: &mut Vec<(Literal<'a>, bool)>) -> bool {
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
        // Once a named path has entered a conjunct, the rest of its test keeps to that one.
        let entered = Vec::from_iter(targets.iter().copied().filter(|own| self.entered.borrow().contains(&own.0)));
        let names = matches!(literal.test, Test::Names(..) | Test::Stranger(..));
        (if entered.is_empty() { targets } else { entered }).into_iter().all(|(map, target)| {
            let mut part = literal.clone();
            part.sides.iter_mut().for_each(|(at, _)| *at = self.structure.known_image(map, *at).unwrap_or(*at));
            part.sides[side] = (target, path.clone());
            self.entered.borrow_mut().extend(names.then_some(map));
            let truth = self.literal(part, trail);
            self.entered.borrow_mut().pop_if(|_| names);
            truth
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
                (Test::Names(..) | Test::Stranger(..), &[end]) => return self.resume(literal.test, literal.sign, end),
                (Test::Set, &[value]) => structure.is_set(value),
                (Test::Category(_), &[set]) if structure.is_set(set) => {
                    return self.in_each(literal, 0, structure.conjuncts(set), &literal.sides[0].1, trail);
                }
                (Test::Category(categories), &[value]) => structure.node(value).is_some_and(|node| {
                    node.categories.iter().any(|own| categories.contains(own) || categories == ["?"])
                }),
                (Test::Exists, &[value]) => structure.exists(value),
                (Test::Among(names), [Value::Atom(name)]) => names.contains(name),
                (Test::Equal, [left, right]) => left == right,
                (Test::Subsumes, &[left, right]) => structure.subsumes(left, right, &[], &[]),
                (Test::SubsumesBut(less), &[left, right]) => structure.subsumes(left, right, less, &[]),
                (Test::OutscopesBut(less), &[left, right]) => self.scope().into_iter().any(|(wide, narrow)| {
                    structure.is_restriction(wide, left, less[0]) && structure.is_restriction(narrow, right, less[1])
                }),
                (Test::Outscopes, &[left, right]) => self.scope().contains(&(left, right)),
                (Test::EqualBut(less), &[left, right]) => structure.are_equal_but(left, right, &less.concat()),
                (Test::Begins, [Value::Atom(left), Value::Atom(right)]) => right.strip_suffix('x') == Some(left),
                (Test::Before, [Value::Atom(left), Value::Atom(right)]) => left < right,
                _ => false,
            }
    }
}
