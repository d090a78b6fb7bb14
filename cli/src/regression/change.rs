//! How the analyses of one sentence differ between two runs.

use std::cmp::Ordering;
use std::fmt;

use indexmap::IndexMap;

use super::snapshot::{Facts, Snapshot};
use crate::counts::Counts;
use crate::format::json::Json;
use crate::format::record::counted;

/// The most lines of facts that are shown for one sentence as text.
const LINES_SHOWN: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// It had no analysis, and now has some.
    Gained,
    Lost,
    Counts,
    /// The counts are equal, and the f-structures are not.
    Facts,
}

/// What became of one f-structure.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fate {
    Changed,
    Added,
    Removed,
}

/// The facts by which an f-structure differs from the most similar one of the other run.
#[derive(PartialEq, Eq, Hash)]
struct Difference {
    fate: Fate,
    old_facts: Facts,
    new_facts: Facts,
}

pub struct Change {
    kind: Kind,
    old: Counts,
    new: Counts,
    /// Each with the number of f-structures that differ in just that way.
    differences: IndexMap<Difference, usize>,
}

/// What each of two sorted lists has and the other lacks, repeats counted.
fn unshared<'a, T: Ord>(mut left: &'a [T], mut right: &'a [T]) -> [Vec<&'a T>; 2] {
    let mut only = [Vec::new(), Vec::new()];
    while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) {
        match a.cmp(b) {
            Ordering::Equal => (left, right) = (left_rest, right_rest),
            Ordering::Less => {
                only[0].push(a);
                left = left_rest;
            }
            Ordering::Greater => {
                only[1].push(b);
                right = right_rest;
            }
        }
    }
    only[0].extend(left);
    only[1].extend(right);
    only
}

fn distance(old: &Facts, new: &Facts) -> usize {
    unshared(old, new).iter().map(Vec::len).sum()
}

/// Pairs off the f-structures that have no equal, the closest first. Neither list is empty.
fn differences(old: &[Facts], new: &[Facts]) -> IndexMap<Difference, usize> {
    let mut found = IndexMap::new();
    let mut note = |fate, old: &Facts, new: &Facts| {
        let [old_facts, new_facts] = unshared(old, new).map(|facts| facts.into_iter().cloned().collect());
        *found.entry(Difference { fate, old_facts, new_facts }).or_insert(0) += 1;
    };
    let [gone, come] = unshared(old, new);
    let mut pairs = Vec::new();
    for (a, old) in gone.iter().enumerate() {
        pairs.extend(come.iter().enumerate().map(|(b, new)| (distance(old, new), a, b)));
    }
    pairs.sort_unstable();
    let [mut gone, mut come] = [gone, come].map(|side| side.into_iter().map(Some).collect::<Vec<_>>());
    for (_, a, b) in pairs {
        if let (Some(old), Some(new)) = (gone[a], come[b]) {
            note(Fate::Changed, old, new);
            (gone[a], come[b]) = (None, None);
        }
    }
    for old in gone.into_iter().flatten() {
        note(Fate::Removed, old, new.iter().min_by_key(|new| distance(old, new)).unwrap_or(old));
    }
    for new in come.into_iter().flatten() {
        note(Fate::Added, old.iter().min_by_key(|old| distance(old, new)).unwrap_or(new), new);
    }
    found
}

impl Change {
    /// None if nothing that both runs recorded has changed.
    fn between(old: &Snapshot, new: &Snapshot) -> Option<Change> {
        let differences = match (&old.fstructures, &new.fstructures) {
            (Some(old), Some(new)) if !old.is_empty() && !new.is_empty() => differences(old, new),
            _ => IndexMap::new(),
        };
        let kind = match (old.counts.is_zero(), new.counts.is_zero()) {
            (true, false) => Kind::Gained,
            (false, true) => Kind::Lost,
            _ if old.counts != new.counts => Kind::Counts,
            _ if !differences.is_empty() => Kind::Facts,
            _ => return None,
        };
        Some(Change { kind, old: old.counts.clone(), new: new.counts.clone(), differences })
    }

    fn json(&self, json: &mut Json) {
        let kind = match self.kind {
            Kind::Gained => "gained",
            Kind::Lost => "lost",
            Kind::Counts => "counts",
            Kind::Facts => "facts",
        };
        json.key("change").object(|json| {
            json.key("kind").string(kind);
            json.key("old").string(&self.old.to_string());
            json.key("new").string(&self.new.to_string());
            json.key("fstructures").array(&self.differences, |json, (difference, count)| {
                json.object(|json| {
                    json.key("fate").string(difference.fate.name());
                    json.key("count").literal(count);
                    json.key("old_facts").strings(&difference.old_facts);
                    json.key("new_facts").strings(&difference.new_facts);
                });
            });
        });
    }
}

impl Fate {
    fn name(self) -> &'static str {
        match self {
            Fate::Changed => "changed",
            Fate::Added => "added",
            Fate::Removed => "removed",
        }
    }
}

/// The path of the unit and the name of its predicate, if `fact` gives one.
fn predicate(fact: &str) -> Option<(&str, &str)> {
    fact.split_once(" PRED = '")
}

/// `fact` as it would be if the unit at `from` were at `to`, if it is about that unit.
fn moved(fact: &str, from: &str, to: &str) -> Option<String> {
    let rest = fact.strip_prefix(from).filter(|rest| rest.starts_with(' '))?;
    Some(format!("{to}{}", rest.replace(&format!("= ({from} "), &format!("= ({to} "))))
}

/// A line for each fact, but only one for all the facts that moved along with a unit.
fn fact_lines(mut old: Facts, mut new: Facts) -> Vec<String> {
    let (mut lines, mut units) = (Vec::new(), old.clone());
    units.retain(|fact| predicate(fact).is_some());
    units.sort_by_key(|fact| predicate(fact).map(|(path, _)| path.len()));
    for fact in &units {
        let Some((from, name)) = predicate(fact).filter(|_| old.contains(fact)) else { continue };
        let mut targets = new.iter().filter_map(|fact| predicate(fact)).filter(|(_, other)| *other == name);
        let Some(to) = targets.next().map(|(to, _)| to.to_owned()) else { continue };
        old.retain(|fact| {
            let twin = moved(fact, from, &to).and_then(|twin| new.iter().position(|other| *other == twin));
            twin.map(|at| new.remove(at)).is_none()
        });
        lines.push(format!("  moved {from} -> {to}"));
    }
    lines.extend(old.iter().map(|fact| format!("  - {fact}")));
    lines.extend(new.iter().map(|fact| format!("  + {fact}")));
    lines
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Change { old, new, .. } = self;
        match self.kind {
            Kind::Gained => write!(f, "gained: {old} -> {new}")?,
            Kind::Lost => write!(f, "lost: {old} -> {new}")?,
            Kind::Counts => write!(f, "counts changed: {old} -> {new}")?,
            Kind::Facts => write!(f, "facts changed, with the count still {new}")?,
        }
        let mut lines = Vec::new();
        for (Difference { fate, old_facts, new_facts }, count) in &self.differences {
            let relation = match fate {
                Fate::Changed => ":",
                _ if old_facts.is_empty() && new_facts.is_empty() => ", the same as another",
                _ => ", compared with the most similar:",
            };
            lines.push(format!("{} {}{relation}", counted(count, "f-structure"), fate.name()));
            lines.extend(fact_lines(old_facts.clone(), new_facts.clone()));
        }
        lines.iter().take(LINES_SHOWN).try_for_each(|line| write!(f, "\n{line}"))?;
        if lines.len() > LINES_SHOWN {
            write!(f, "\n… and {}; --format jsonl has them all", counted(lines.len() - LINES_SHOWN, "more line"))?;
        }
        Ok(())
    }
}

/// How many sentences changed in each way.
#[derive(Default)]
pub struct Tally {
    kinds: Vec<Kind>,
    /// The sentences with too many analyses for their facts to be compared.
    by_counts_only: usize,
}

/// The result of comparing two runs on one sentence.
pub struct Comparison {
    pub change: Option<Change>,
    by_counts_only: bool,
}

impl Comparison {
    pub fn of(old: &Snapshot, new: &Snapshot) -> Comparison {
        let change = Change::between(old, new);
        let by_counts_only = change.is_none() && (old.fstructures.is_none() || new.fstructures.is_none());
        Comparison { change, by_counts_only }
    }

    pub fn json(&self, json: &mut Json) {
        self.change.iter().for_each(|change| change.json(json));
        if self.by_counts_only {
            json.key("facts_compared").literal(false);
        }
    }
}

impl Tally {
    pub fn add(&mut self, comparison: &Comparison) {
        self.kinds.extend(comparison.change.iter().map(|change| change.kind));
        self.by_counts_only += usize::from(comparison.by_counts_only);
    }

    pub fn is_unchanged(&self) -> bool {
        self.kinds.is_empty()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [gained, lost, counts, facts] = [Kind::Gained, Kind::Lost, Kind::Counts, Kind::Facts]
            .map(|kind| self.kinds.iter().filter(|&&other| other == kind).count());
        write!(f, "{gained} gained, {lost} lost, {counts} with other counts, {facts} with other facts")?;
        match self.by_counts_only {
            0 => Ok(()),
            count => write!(f, "; {count} compared by counts alone, having more analyses than --analyses"),
        }
    }
}
