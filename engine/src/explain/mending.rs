//! The search for the cheapest edits after which a sentence parses.
//!
//! It tries each single edit. If that is not enough, it goes on from the few edited sentences whose
//! nearest misses are nearest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::edits::{CHEAPEST, ChangeKind, Edit};
use super::trial::Trial;
use crate::error::Error;
use crate::parser::Analysis;

/// The search ends after this much of a trial's work, which is about a second.
const EFFORT: usize = 1_500_000;
/// The most sentences whose edits are tried.
const EXPANSIONS: usize = 12;
/// The search goes on from at most this many edits of one kind to one word, lest one paradigm crowd out the rest.
const RIVALS: usize = 2;
/// What costs this much more than the cheapest repair is still worth a mention.
const SLACK: u32 = 3;
/// How many clashes an edited sentence may have, if the search is to go on from it.
const CLASHES: u8 = 3;
/// How many analyses of a repaired sentence are kept.
const ANALYSES: usize = 4;

/// Some edits, and the sentence that they make.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variant {
    pub cost: u32,
    /// By their numbers.
    pub edits: Vec<usize>,
    pub sentence: String,
}

struct Search<'a, 'p, 'g> {
    trial: &'a mut Trial<'p, 'g>,
    draft: &'a Draft,
    edits: &'a [Edit],
    /// The trial's work at which to stop.
    last_work: usize,
    /// The least cost at which each sentence has been tried.
    tried: FxHashMap<String, u32>,
    found: Vec<(Variant, Vec<Analysis>)>,
}

/// The cheapest variants with up to `most` of the `edits` that parse, with some analyses of each.
pub fn mend(
    trial: &mut Trial<'_, '_>,
    draft: &Draft,
    edits: &[Edit],
    most: usize,
) -> Result<Vec<(Variant, Vec<Analysis>)>, Error> {
    let (last_work, tried) = (trial.work + EFFORT, FxHashMap::from_iter([(draft.text([]), 0)]));
    let mut search = Search { trial, draft, edits, last_work, tried, found: Vec::new() };
    match search.run(most) {
        Ok(()) | Err(Error::Timeout | Error::Limit(_)) => {}
        Err(error) => return Err(error),
    }
    let (bound, mut found) = (search.bound(), search.found);
    found.retain(|(variant, _)| variant.cost <= bound);
    Ok(found)
}

impl Search<'_, '_, '_> {
    /// The most that a repair may cost.
    fn bound(&self) -> u32 {
        self.found.iter().map(|(variant, _)| variant.cost + SLACK).min().unwrap_or(u32::MAX)
    }

    /// Whether one more edit of `variant` could be as good as what has been found.
    fn is_promising(&self, variant: &Variant) -> bool {
        variant.cost + CHEAPEST + SLACK <= self.bound() && self.trial.work < self.last_work
    }

    fn run(&mut self, most: usize) -> Result<(), Error> {
        // Each has its cost with that of its faults, and the latter alone.
        let mut frontier = BinaryHeap::from([Reverse((0, u32::MAX, Variant::default()))]);
        for _ in 0..EXPANSIONS {
            let mut best = std::iter::from_fn(|| frontier.pop()).map(|Reverse(own)| own);
            let Some((_, faults, variant)) = best.find(|own| self.is_promising(&own.2)) else { break };
            let mut nearer: FxHashMap<(usize, ChangeKind), Vec<_>> = FxHashMap::default();
            for (edit, next) in self.expand(&variant)? {
                if next.edits.len() < most
                    && self.is_promising(&next)
                    && let Some(left) = self.trial.distance(&next.sentence, CLASHES)?.filter(|&left| left < faults)
                {
                    let Edit { at, kind, .. } = self.edits[edit];
                    nearer.entry((at, kind)).or_default().push((next.cost + left, left, next));
                }
            }
            for mut rivals in nearer.into_values() {
                rivals.sort_unstable();
                frontier.extend(rivals.into_iter().take(RIVALS).map(Reverse));
            }
        }
        Ok(())
    }

    /// Tries each further edit of `variant`. It returns those that make a tree but no analysis.
    fn expand(&mut self, variant: &Variant) -> Result<Vec<(usize, Variant)>, Error> {
        let (all, mut treeless, mut failed) = (self.edits, FxHashSet::default(), Vec::new());
        for (number, edit) in all.iter().enumerate() {
            // Where one function word makes no tree, nor will another of its category.
            let (cost, place) = (variant.cost + edit.cost, edit.category.map(|own| (edit.at, edit.kind, own)));
            if cost > self.bound()
                || self.trial.work >= self.last_work
                || place.is_some_and(|place| treeless.contains(&place))
                || !variant.edits.iter().all(|&earlier| edit.goes_with(&all[earlier]))
            {
                continue;
            }
            let edits = [&variant.edits[..], &[number]].concat();
            let sentence = self.draft.text(edits.iter().map(|&own| (all[own].at, &all[own].action)));
            if self.tried.get(&sentence).is_some_and(|&earlier| earlier <= cost) {
                continue;
            }
            self.tried.insert(sentence.clone(), cost);
            let attempt = match self.trial.attempt(&sentence) {
                Err(Error::FaultyEntry(_)) => continue,
                attempt => attempt?,
            };
            if attempt.item.is_none() {
                treeless.extend(place.filter(|_| attempt.unknown.is_empty()));
                continue;
            }
            let (analyses, next) = (self.trial.analyses(&sentence, ANALYSES)?, Variant { cost, edits, sentence });
            if analyses.is_empty() {
                failed.push((number, next));
            } else {
                self.found.retain(|(earlier, _)| earlier.sentence != next.sentence);
                self.found.push((next, analyses));
            }
        }
        Ok(failed)
    }
}
