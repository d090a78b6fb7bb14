//! The ways in which a right-hand side can annotate one string of categories.

use std::collections::BTreeSet;

use crate::syntax::{Designator, Name, Operator, Predicate, Schema};

/// A daughter or an epsilon, with its schemata.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    is_daughter: bool,
    schemata: BTreeSet<Schema>,
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Match {
    items: Vec<Item>,
    excluded: Vec<Vec<BTreeSet<Schema>>>,
}

/// One reading of a rule. Equal readings are one, as a rule denotes a set of annotated strings.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Reading {
    /// The schemata of each daughter. Each has local names of its own. An empty node has one list.
    pub schemata: Vec<Vec<Schema>>,
    /// The annotations of the string in a complement; none of them may hold throughout.
    pub excluded: Vec<Vec<BTreeSet<Schema>>>,
}

pub fn readings(body: &Predicate, categories: &[Name]) -> BTreeSet<Reading> {
    let with_head = |schemata: BTreeSet<Schema>| {
        let is_head = !schemata.iter().any(|schema| schema.mentions(|d| *d == Designator::Down));
        schemata.into_iter().chain(is_head.then(|| Designator::Up.equals(Designator::Down))).collect()
    };
    let read = |found: Match| Reading {
        schemata: match categories {
            [] => vec![found.items.iter().flat_map(|item| item.schemata.clone()).collect()],
            _ => shifted(&found.items).into_iter().map(with_head).collect(),
        },
        excluded: found.excluded,
    };
    matches(body, categories).into_iter().map(read).collect()
}

/// Gives the schemata of each epsilon to the next daughter, or at the end to the last one.
fn shifted(items: &[Item]) -> Vec<BTreeSet<Schema>> {
    let (mut daughters, mut waiting) = (Vec::new(), BTreeSet::new());
    for item in items {
        waiting.extend(item.schemata.iter().cloned());
        daughters.extend(item.is_daughter.then(|| std::mem::take(&mut waiting)));
    }
    if let Some(last) = daughters.last_mut() {
        last.append(&mut waiting);
    }
    daughters
}

fn only(items: Vec<Item>) -> BTreeSet<Match> {
    [Match { items, excluded: Vec::new() }].into()
}

fn matches(predicate: &Predicate, string: &[Name]) -> BTreeSet<Match> {
    match predicate {
        Predicate::Term("e", schemata) if string.is_empty() && schemata.is_empty() => only(Vec::new()),
        Predicate::Term(category, schemata) => match (*category, string) {
            ("e", []) | ("?", [_]) => only(vec![item(string, schemata)]),
            (_, [daughter]) if daughter == category => only(vec![item(string, schemata)]),
            _ => BTreeSet::new(),
        },
        Predicate::Sequence(parts) => sequence(parts, string),
        Predicate::Union(parts) => parts.iter().flat_map(|part| matches(part, string)).collect(),
        Predicate::Repeat(body, min, max) => repeat(body, *min, *max, string),
        Predicate::NonEmpty(body) if !string.is_empty() => matches(body, string),
        Predicate::Complement(body) => complement(body, string),
        Predicate::TermComplement(body) if string.len() == 1 => complement(body, string),
        Predicate::Binary(operator, parts) => binary(*operator, &parts[0], &parts[1], string),
        _ => BTreeSet::new(),
    }
}

fn item(string: &[Name], schemata: &[Schema]) -> Item {
    Item { is_daughter: !string.is_empty(), schemata: schemata.iter().cloned().collect() }
}

/// Every way to cut the string in two, with at least `least` daughters in the first part.
fn cuts(
    string: &[Name],
    least: usize,
    first: &Predicate,
    rest: impl Fn(&[Name]) -> BTreeSet<Match>,
) -> BTreeSet<Match> {
    let mut found = BTreeSet::new();
    for cut in least..=string.len() {
        let starts = matches(first, &string[..cut]);
        let ends = if starts.is_empty() { BTreeSet::new() } else { rest(&string[cut..]) };
        for (start, end) in starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end))) {
            assert!(start.excluded.is_empty() && end.excluded.is_empty(), "annotated complements span whole rules");
            found.extend(only([&start.items[..], &end.items].concat()));
        }
    }
    found
}

fn sequence(parts: &[Predicate], string: &[Name]) -> BTreeSet<Match> {
    match parts {
        [] if string.is_empty() => only(Vec::new()),
        [] => BTreeSet::new(),
        [last] => matches(last, string),
        [first, rest @ ..] => cuts(string, 0, first, |string| sequence(rest, string)),
    }
}

/// The body of an unbounded repetition has no annotated epsilon on its own.
fn repeat(body: &Predicate, min: usize, max: Option<usize>, string: &[Name]) -> BTreeSet<Match> {
    let mut found = if min == 0 { sequence(&[], string) } else { BTreeSet::new() };
    if max != Some(0) {
        let rest = |string: &[Name]| repeat(body, min.saturating_sub(1), max.map(|max| max - 1), string);
        found.extend(cuts(string, usize::from(min == 0 && max.is_none()), body, rest));
    }
    found
}

fn complement(body: &Predicate, string: &[Name]) -> BTreeSet<Match> {
    let excluded: Vec<_> = matches(body, string).iter().map(|found| shifted(&found.items)).collect();
    let is_certain = excluded.iter().any(|annotation| annotation.iter().all(BTreeSet::is_empty));
    let items = vec![Item { is_daughter: true, ..Item::default() }; string.len()];
    (!is_certain).then_some(Match { items, excluded }).into_iter().collect()
}

fn binary(operator: Operator, left: &Predicate, right: &Predicate, string: &[Name]) -> BTreeSet<Match> {
    let anything = || Predicate::bare("?").repeated(0, None);
    match operator {
        Operator::Intersection => intersection(matches(left, string), || matches(right, string)),
        Operator::Difference => intersection(matches(left, string), || complement(right, string)),
        Operator::Follows => binary(Operator::Precedes, right, left, string),
        Operator::Precedes => complement(
            &Predicate::Sequence(vec![anything(), right.clone(), anything(), left.clone(), anything()]),
            string,
        ),
        // What is ignored is always a single daughter here, so to insert it is to shuffle it in.
        Operator::Ignore => binary(Operator::Shuffle, left, &right.clone().repeated(0, None), string),
        Operator::Shuffle => {
            (0..1u32 << string.len()).flat_map(|sides| shuffle([left, right], string, sides)).collect()
        }
    }
}

/// Only the left operand has epsilons.
fn intersection(lefts: BTreeSet<Match>, rights: impl Fn() -> BTreeSet<Match>) -> BTreeSet<Match> {
    let rights = if lefts.is_empty() { BTreeSet::new() } else { rights() };
    let both = |left: &Match, right: &Match| {
        let mut both = left.clone();
        for (item, other) in both.items.iter_mut().filter(|item| item.is_daughter).zip(&right.items) {
            item.schemata.extend(other.schemata.iter().cloned());
        }
        both.excluded.extend(right.excluded.iter().cloned());
        both
    };
    lefts.iter().flat_map(|left| rights.iter().map(|right| both(left, right))).collect()
}

/// The matches in which the bits of `sides` say which operand has each daughter.
fn shuffle(operands: [&Predicate; 2], string: &[Name], sides: u32) -> Vec<Match> {
    fn weave(strands: [&[Item]; 2], sides: u32, woven: &mut Vec<Item>, found: &mut Vec<Match>) {
        if strands.iter().all(|strand| strand.is_empty()) {
            found.extend(only(woven.clone()));
        }
        for side in 0..2 {
            let Some((item, rest)) = strands[side].split_first() else { continue };
            if !item.is_daughter || sides as usize & 1 == side {
                let mut strands = strands;
                strands[side] = rest;
                woven.push(item.clone());
                weave(strands, sides >> u32::from(item.is_daughter), woven, found);
                woven.pop();
            }
        }
    }
    let strands = |side: usize| {
        let own = (0..string.len()).filter(|at| (sides >> at) as usize & 1 == side).map(|at| string[at]);
        matches(operands[side], &own.collect::<Vec<_>>())
    };
    let mut found = Vec::new();
    for right in strands(1) {
        strands(0).iter().for_each(|left| weave([&left.items, &right.items], sides, &mut Vec::new(), &mut found));
    }
    found
}
