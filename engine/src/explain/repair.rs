//! Repairs: the least that would have to change for a sentence to parse.
//!
//! A repair names the word at fault. It also shows which analysis was meant, and so which miss is
//! the one to read.

use super::draft::Draft;
use super::edits::{Change, ChangeKind, edits};
use super::likeness::Outline;
use super::mending::mend;
use super::substitutes::Vocabulary;
use super::trial::Trial;
use crate::error::Error;
use crate::fault::{Fault, FaultKind};
use crate::morphology::alignment::Alignment;
use crate::parser::Parser;
use crate::solver::diagnosis::{Diagnosed, FAULT};

/// The most changes in one repair.
const CHANGES: usize = 3;
/// The most repairs that are reported.
const REPAIRS: usize = 3;
/// What it costs a miss to differ from the repaired sentence's f-structure in one fact.
const UNLIKE: u32 = FAULT / 2;

/// A sentence that parses, and is nearly the one that does not.
#[derive(Debug)]
#[non_exhaustive]
pub struct Repair {
    /// That sentence.
    pub sentence: String,
    /// What makes it of the other. Changes of order come first, and the rest from left to right.
    pub changes: Vec<Change>,
}

impl Repair {
    /// Whether a word that it changes has a part in `fault`.
    fn bears_on(&self, fault: &Fault) -> bool {
        fault.evidence.iter().any(|own| self.changes.iter().any(|change| change.span == own.span))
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
    let faults = misses.first().map(|nearest| &nearest.miss.faults[..]);
    let lone = faults.filter(|faults| faults.len() == 1).map(|faults| faults[0].kind);
    // No edit supplies an argument or removes one. It could only make another sentence that has no need to.
    if lone == Some(FaultKind::Incomplete) {
        return Ok(Vec::new());
    }
    let Parser { workspace, lexicon, .. } = &mut *trial.parser;
    let (tables, mut vocabulary) = (workspace.tables, Vocabulary::new(workspace, lexicon)?);
    let draft = Draft::of(alignment, &mut vocabulary)?;
    let mut edits = edits(&draft, suspects, &mut vocabulary)?;
    let mut most = faults.map_or(CHANGES - 1, |faults| CHANGES.min(faults.len() + 1));
    if lone == Some(FaultKind::Incoherent) {
        edits.retain(|edit| edit.kind != ChangeKind::Order);
        most = 1;
    }

    let outlines: Vec<Outline> = misses.iter().map(|own| Outline::of(&own.miss.f_structure)).collect();
    let mut ranked = Vec::new();
    for (variant, analyses) in mend(trial, &draft, &edits, most)? {
        let change = |&number: &usize| edits[number].change(&draft, alignment, &tables, &analyses[0].tree);
        let mut changes: Vec<Change> = variant.edits.iter().map(change).collect();
        changes.sort_by_key(|change| (change.kind != ChangeKind::Order, change.span.start));
        let meant: Vec<Outline> = analyses.iter().map(|analysis| Outline::of(&analysis.f_structure)).collect();
        let unlikeness = |(diagnosed, outline): (&Diagnosed, &Outline)| {
            diagnosed.cost + UNLIKE * meant.iter().map(|own| own.distance(outline)).min().unwrap_or(0)
        };
        let costs: Vec<u32> = misses.iter().zip(&outlines).map(unlikeness).collect();
        let respelling = strsim::osa_distance(&alignment.sentence, &variant.sentence);
        let rank = (variant.cost, costs.iter().copied().min(), respelling);
        ranked.push((rank, costs, Repair { sentence: variant.sentence, changes }));
    }
    ranked.sort_by_key(|(rank, ..)| *rank);
    if let Some((_, costs, best)) = ranked.first() {
        for (diagnosed, &cost) in misses.iter_mut().zip(costs) {
            diagnosed.cost = cost;
            diagnosed.miss.faults.sort_by_key(|fault| !best.bears_on(fault));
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
