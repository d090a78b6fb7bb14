//! What is left of a path, and the moves that it can make in a structure.

use std::collections::{BTreeMap, BTreeSet};

use super::structure::{Structure, Value};
use crate::syntax::{Name, Route, Schema};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step<'a> {
    /// An attribute or `$`.
    pub name: Name,
    pub climbs: bool,
    pub constructs: bool,
    pub off_path: Option<&'a Schema>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leg<'a> {
    Step(Step<'a>),
    /// A route, and whether it is inside-out.
    Once(&'a Route, bool),
    AnyNumber(&'a Route, bool),
}

impl Leg<'_> {
    pub fn attribute(name: Name, constructs: bool) -> Leg<'static> {
        Leg::Step(Step { name, climbs: false, constructs, off_path: None })
    }
}

/// What a path has to do next because of how it came here.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Duty {
    None,
    /// It was distributed into a member.
    Descend,
    /// It left a member for its set without a `$`.
    Climb,
}

/// A language of steps, as a union of sequences.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path<'a> {
    sequences: BTreeSet<Vec<Leg<'a>>>,
    duty: Duty,
}

#[derive(Clone, PartialEq)]
pub enum Move<'a> {
    End,
    /// The step, where it leads unless that has to be made, and the rest of the path.
    Take(Step<'a>, Option<Value>, Path<'a>),
    /// The path goes on in every member of this set.
    Distribute(Path<'a>),
    /// The path goes on from a set that this is a member of.
    Leave(Value, Path<'a>),
}

impl<'a> Path<'a> {
    pub fn new(legs: Vec<Leg<'a>>) -> Path<'a> {
        Path { sequences: [legs].into(), duty: Duty::None }
    }

    pub fn is_over(&self) -> bool {
        self.sequences.iter().all(Vec::is_empty)
    }

    pub fn climbs(&self) -> bool {
        self.sequences.iter().flatten().any(|leg| match *leg {
            Leg::Step(Step { climbs, .. }) | Leg::Once(_, climbs) | Leg::AnyNumber(_, climbs) => climbs,
        })
    }

    /// Whether it has the empty string, and the rest of it after each first step.
    fn firsts(&self) -> (bool, BTreeMap<Step<'a>, Path<'a>>) {
        let (mut ends, mut firsts) = (false, BTreeMap::new());
        let (mut pending, mut seen): (Vec<_>, _) = (self.sequences.iter().cloned().collect(), BTreeSet::new());
        while let Some(legs) = pending.pop() {
            let Some((&first, rest)) = legs.split_first() else {
                ends = true;
                continue;
            };
            if !seen.insert(legs.clone()) {
                continue;
            }
            let beginnings = match first {
                Leg::Step(step) => {
                    let empty = || Path { sequences: BTreeSet::new(), duty: Duty::None };
                    firsts.entry(step).or_insert_with(empty).sequences.insert(rest.to_vec());
                    continue;
                }
                Leg::AnyNumber(body, climbs) => vec![Vec::new(), vec![Leg::Once(body, climbs), first]],
                Leg::Once(route, climbs) => unfold(route, climbs),
            };
            pending.extend(beginnings.iter().map(|beginning| [beginning, rest].concat()));
        }
        (ends, firsts)
    }

    /// The attribute that it must take next, if it has no choice.
    pub fn forced(&self) -> Option<(Name, Path<'a>)> {
        let (ends, mut firsts) = self.firsts();
        let (step, rest) = firsts.pop_first().filter(|_| !ends && firsts.is_empty() && self.duty == Duty::None)?;
        (!step.climbs && step.off_path.is_none()).then_some((step.name, rest))
    }

    pub fn moves(&self, structure: &Structure<'_>, at: Value) -> Vec<Move<'a>> {
        let (at, (ends, firsts)) = (structure.find(at), self.firsts());
        let mut moves = Vec::from_iter((ends && self.duty == Duty::None).then_some(Move::End));
        if structure.node(at).is_none() {
            return moves;
        }
        let obliged = |duty| Path { duty, ..self.clone() };
        for (&step, rest) in &firsts {
            let distributes = !step.climbs && step.name != "$" && structure.distributes(step.name);
            let places = match (step.climbs, step.name) {
                _ if self.duty == Duty::Descend && !distributes || self.duty == Duty::Climb && !step.climbs => continue,
                (true, "$") => structure.containers(at),
                (true, name) => {
                    structure.values().into_iter().filter(|&v| structure.read(v, name) == Some(at)).collect()
                }
                (false, "$") => structure.members(at).into_iter().collect(),
                _ if distributes && structure.is_set(at) => {
                    let distribute = Move::Distribute(obliged(Duty::Descend));
                    moves.extend((!moves.contains(&distribute)).then_some(distribute));
                    continue;
                }
                _ if step.constructs => {
                    moves.push(Move::Take(step, None, rest.clone()));
                    continue;
                }
                (false, name) => structure.read(at, name).into_iter().collect(),
            };
            moves.extend(places.into_iter().map(|place| Move::Take(step, Some(place), rest.clone())));
        }
        let climbed: Vec<Name> = firsts.keys().filter(|step| step.climbs).map(|step| step.name).collect();
        if !climbed.is_empty() && !climbed.contains(&"$") && self.duty != Duty::Descend {
            moves.extend(structure.containers(at).into_iter().map(|set| Move::Leave(set, obliged(Duty::Climb))));
        }
        moves
    }
}

/// A route as a union of sequences of its parts. An inside-out one is read from the right.
fn unfold(route: &Route, climbs: bool) -> Vec<Vec<Leg<'_>>> {
    let once = |part| Leg::Once(part, climbs);
    match route {
        Route::Step(name, off_path) => {
            vec![vec![Leg::Step(Step { name, climbs, constructs: false, off_path: off_path.as_deref() })]]
        }
        Route::Sequence(parts) if climbs => vec![parts.iter().rev().map(once).collect()],
        Route::Sequence(parts) => vec![parts.iter().map(once).collect()],
        Route::Union(parts) => parts.iter().map(|part| vec![once(part)]).collect(),
        Route::Optional(body) => vec![Vec::new(), vec![once(body)]],
        Route::Star(body) => vec![vec![Leg::AnyNumber(body, climbs)]],
        Route::Plus(body) => vec![vec![once(body), Leg::AnyNumber(body, climbs)]],
    }
}
