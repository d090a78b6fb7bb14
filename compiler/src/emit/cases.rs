//! A test with variables in it, as one case for each value that they can take.
//!
//! This serves where no register could hold a variable attribute or a CONCAT: after an uncertainty, which
//! a test follows to every end at once, and off a negated path. It serves the members of a closed set too.

use std::collections::BTreeSet;

use super::range::Ranges;
use super::store::Emitted;
use crate::model::Name;
use crate::model::description::{Designator, Relation, Schema, Segment};

const MAX_CASES: usize = 4096;

const UNLISTED: &str = "a test here of a variable attribute or CONCAT needs the values that can stand in it, \
                        and those may come from %stem, FN or another CONCAT; give the uncertainty's end a local name";

fn has_uncertainty(designator: &Designator) -> bool {
    let mut found = false;
    designator.walk(&mut |part| found |= part.is_uncertain());
    found
}

/// The cases of an elementary test, if it needs them. Off a negated path there are no registers at all.
pub fn of(schema: &Schema, ranges: &Ranges, has_registers: bool) -> Option<Emitted<Schema>> {
    let is_unreachable = |designator: &Designator| {
        let (start, segments) = designator.split();
        let last = segments.iter().rposition(|segment| matches!(segment, Segment::Variable(_)));
        last.is_some_and(|last| !has_registers || has_uncertainty(&Designator::join(start, &segments[..=last])))
    };
    match schema {
        Schema::Concat(all) => {
            let (whole, parts) = all.split_last()?;
            (!has_registers || parts.iter().any(has_uncertainty)).then(|| concatenation(parts, whole, ranges))
        }
        _ if schema.designators().is_empty() => None,
        _ => schema.mentions(is_unreachable).then(|| selection(schema, ranges)),
    }
}

/// Every way to take one value from each range.
fn combinations(ranges: &[BTreeSet<Name>]) -> Emitted<Vec<Vec<Name>>> {
    if ranges.iter().map(BTreeSet::len).fold(1, usize::saturating_mul) > MAX_CASES {
        return Err("the variable attributes or the CONCAT of a test here can take more than 4,096 values".into());
    }
    Ok(ranges.iter().fold(vec![Vec::new()], |starts, range| {
        let longer = |start: Vec<Name>| range.iter().map(move |name| [&start[..], std::slice::from_ref(name)].concat());
        starts.into_iter().flat_map(longer).collect()
    }))
}

fn having(variables: &[Designator], values: &[Name]) -> Schema {
    let pairs = variables.iter().zip(values).filter(|(variable, _)| !matches!(variable, Designator::Atom(_)));
    Schema::all(pairs.map(|(variable, value)| Schema::equal(variable.clone(), Designator::Atom(value.clone()))))
}

/// `schema` with an attribute in place of each variable one, as `choose` gives them.
fn selected(schema: &Schema, mut choose: impl FnMut(&Designator) -> Name) -> Schema {
    let mut schema = schema.clone();
    schema.edit_deeply(&mut |designator| {
        let Designator::Path(_, segments) = designator else { return };
        for segment in segments {
            if let Segment::Variable(name) = segment {
                *segment = Segment::Attribute(choose(name));
            }
        }
    });
    schema
}

fn selection(schema: &Schema, ranges: &Ranges) -> Emitted<Schema> {
    let (mut variables, mut is_nested) = (Vec::new(), false);
    selected(schema, |variable| {
        variable.walk(&mut |part| is_nested |= part.split().1.contains(&Segment::Attribute("".into())));
        variables.push(variable.clone());
        "".into()
    });
    let ranges: Option<Vec<_>> = variables.iter().map(|variable| ranges.of(variable)).collect();
    let case = |values: Vec<Name>| {
        let mut rest = values.iter().cloned();
        Schema::all([having(&variables, &values), selected(schema, |_| rest.next().unwrap_or_default())])
    };
    Ok(Schema::any(combinations(&ranges.filter(|_| !is_nested).ok_or(UNLISTED)?)?.into_iter().map(case)))
}

/// The test that `set` has no member but `members`, of which some are variables.
pub fn subset(set: &Designator, members: &[Designator], ranges: &Ranges) -> Emitted<Schema> {
    let ranges: Option<Vec<_>> = members.iter().map(|member| ranges.of_symbol(member)).collect();
    let ranges =
        ranges.ok_or("in a test, a closed set can hold only symbols, and paths to those that the grammar spells")?;
    let symbols: BTreeSet<Name> = ranges.into_iter().flatten().collect();
    let symbols: Vec<Designator> = symbols.into_iter().map(Designator::Atom).collect();
    let is_allowed = |symbol: &Designator| {
        let is_absent = Schema::equal(symbol.clone(), set.clone().some_member()).negated();
        Schema::any(members.iter().map(|member| Schema::equal(member.clone(), symbol.clone())).chain([is_absent]))
    };
    let within = Schema::Relate(Relation::Subsumes, [set.clone(), Designator::Closed(symbols.clone())]);
    Ok(Schema::all(symbols.iter().map(is_allowed).chain([within])))
}

fn substrings(text: &str) -> impl Iterator<Item = Name> {
    let cuts = move || text.char_indices().map(|(at, _)| at).chain([text.len()]);
    cuts().flat_map(move |from| cuts().filter(move |&to| to >= from).map(move |to| text[from..to].into()))
}

fn concatenation(parts: &[Designator], whole: &Designator, ranges: &Ranges) -> Emitted<Schema> {
    let wholes = ranges.of(whole);
    let range = |part| {
        let pieces = || Some(wholes.as_ref()?.iter().flat_map(|whole| substrings(whole)).collect());
        ranges.of(part).or_else(pieces).ok_or(UNLISTED)
    };
    let case = |values: Vec<Name>| {
        let joined: Name = values.concat().into();
        let is_possible = wholes.as_ref().is_none_or(|wholes| wholes.contains(&joined));
        is_possible.then(|| Schema::all([having(parts, &values), having(std::slice::from_ref(whole), &[joined])]))
    };
    let ranges = parts.iter().map(range).collect::<Result<Vec<_>, _>>()?;
    Ok(Schema::any(combinations(&ranges)?.into_iter().filter_map(case)))
}
