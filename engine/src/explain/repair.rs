//! Repairs: the least that would have to change for a sentence to parse.
//!
//! A repair names the word at fault. It also shows which analysis was meant, and so which miss is
//! the one to read.

use std::cmp::Reverse;

use super::draft::Draft;
use super::edits::{CHEAPEST, Change, ChangeKind, Edit, edits};
use super::likeness::Outline;
use super::mending::mend;
use super::substitutes::Vocabulary;
use super::trial::Trial;
use crate::error::Error;
use crate::fault::{Fault, FaultKind};
use crate::morphology::alignment::Alignment;
use crate::parser::Parser;
use crate::solver::diagnosis::{Diagnosed, FAULT};
use crate::tree::Tree;

/// The most changes in one repair.
const CHANGES: usize = 3;
/// The most repairs that are reported.
const REPAIRS: usize = 3;
/// What it costs a miss to differ from the repaired sentence in one fact. That says more than a fault does.
const UNLIKE: u32 = 2 * FAULT;

/// A sentence that parses, and is nearly the one that does not.
#[derive(Debug)]
#[non_exhaustive]
pub struct Repair {
    /// That sentence.
    pub sentence: String,
    /// What makes it of the other. Changes of order come first, and the rest from left to right.
    pub changes: Vec<Change>,
}

fn leaves(tree: &Tree) -> Vec<(&str, &str)> {
    let (mut leaves, mut stack) = (Vec::new(), vec![(tree.root(), "")]);
    while let Some((node, category)) = stack.pop() {
        leaves.extend(node.is_word().then(|| (node.label(), category)));
        stack.extend(node.children().rev().map(|daughter| (daughter, node.label())));
    }
    leaves
}

/// Whether the word that is changed has a part in `fault`.
fn bears_on(change: &Change, fault: &Fault) -> bool {
    fault.evidence.iter().any(|own| own.span == change.span)
}

/// Which edits may mend a sentence with these misses, and how many at once. A miss with one plain
/// fault is a good account already, and an elaborate repair would only make some other sentence.
fn licence(misses: &[Diagnosed]) -> (fn(&Edit) -> bool, usize) {
    let has_only = |own: &Diagnosed, kind| matches!(&own.miss.faults[..], [only] if only.kind == kind);
    let Some(nearest) = misses.first() else { return (|_| true, CHANGES - 1) };
    if has_only(nearest, FaultKind::Incomplete) {
        // An argument that is lacking may be elsewhere, but no other form or function word supplies it.
        (|edit| edit.kind == ChangeKind::Order, 1)
    } else if has_only(nearest, FaultKind::Clash) && nearest.cost == FAULT {
        (|edit| edit.remoteness == 0, 1)
    } else if misses.iter().any(|own| has_only(own, FaultKind::Incoherent)) {
        // An argument too many is not explained by making it into something else.
        (|edit| !matches!(edit.kind, ChangeKind::Order | ChangeKind::Missing), CHANGES - 1)
    } else {
        (|_| true, CHANGES.min(nearest.miss.faults.len() + 1))
    }
}

/// The best repairs of a sentence, which is looked at first around the offsets `suspects`.
/// The `misses` are then put in the order of their likeness to the first repair.
pub fn repairs(
    trial: &mut Trial<'_, '_>,
    alignment: &Alignment,
    suspects: &[usize],
    misses: &mut [Diagnosed],
) -> Result<Vec<Repair>, Error> {
    let Parser { workspace, lexicon, .. } = &mut *trial.parser;
    let (tables, mut vocabulary) = (workspace.tables, Vocabulary::new(workspace, lexicon)?);
    let draft = Draft::of(alignment, &mut vocabulary)?;
    let mut edits = edits(&draft, suspects, &mut vocabulary)?;
    let (is_allowed, most) = licence(misses);
    edits.retain(is_allowed);

    let outlines: Vec<Outline> = misses.iter().map(|own| Outline::of(&own.miss.f_structure)).collect();
    let mut ranked = Vec::new();
    for (variant, analyses) in mend(trial, &draft, &edits, most)? {
        let meant: Vec<Outline> = analyses.iter().map(|analysis| Outline::of(&analysis.f_structure)).collect();
        let unlikeness = |(diagnosed, outline): (&Diagnosed, &Outline)| {
            diagnosed.cost + UNLIKE * meant.iter().map(|own| own.distance(outline)).min().unwrap_or(0)
        };
        let costs: Vec<u32> = misses.iter().zip(&outlines).map(unlikeness).collect();
        let likest = (0..costs.len()).min_by_key(|&at| costs[at]);
        let (missed, repaired) =
            (likest.map_or(Vec::new(), |at| leaves(&misses[at].miss.tree)), leaves(&analyses[0].tree));
        let change = |&number: &usize| edits[number].change(&draft, alignment, &tables, [&missed, &repaired]);
        let mut changes: Vec<Change> = variant.edits.iter().map(change).collect();
        changes.sort_by_key(|change| (change.kind != ChangeKind::Order, change.span.start));
        // Of two words that disagree, the second is the one at which a reader stumbles.
        let (start, respelling) = (changes[0].span.start, strsim::osa_distance(&alignment.sentence, &variant.sentence));
        // A word put in that contradicts nothing is a better account than another form that does.
        let is_faithful = likest.is_some_and(|at| meant.iter().any(|own| own.keeps(&outlines[at])));
        let only_adds = is_faithful && matches!(&changes[..], [only] if only.kind == ChangeKind::Missing);
        let discounted = if only_adds { CHEAPEST } else { variant.cost };
        let rank = (discounted, !is_faithful, variant.cost, likest.map(|at| costs[at]), Reverse(start), respelling);
        ranked.push((rank, costs, Repair { sentence: variant.sentence, changes }));
    }
    ranked.sort_by_key(|(rank, ..)| *rank);
    if let Some((_, costs, best)) = ranked.first() {
        for (diagnosed, &cost) in misses.iter_mut().zip(costs) {
            diagnosed.cost = cost;
            let first_change = |fault: &Fault| best.changes.iter().take_while(|own| !bears_on(own, fault)).count();
            diagnosed.miss.faults.sort_by_key(first_change);
        }
        misses.sort_by_key(|diagnosed| diagnosed.cost);
    }

    // Other forms of the same words say nothing new.
    let mut repairs: Vec<Repair> = Vec::new();
    let places = |repair: &Repair| Vec::from_iter(repair.changes.iter().map(|own| (own.kind, own.span.start)));
    for (.., repair) in ranked {
        if repairs.len() < REPAIRS && !repairs.iter().any(|earlier| places(earlier) == places(&repair)) {
            repairs.push(repair);
        }
    }
    Ok(repairs)
}
