//! What each rule and entry costs a parser, measured only when that is asked for.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::chart::{EMPTY, Item, Placed};
use crate::forest::Step;
use crate::image::tables::{NONE, Tables};
use crate::solver::edge::Solver;

/// Something that a parser spends time on.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Spender {
    /// Tokenizing, the morphology, and finding entries.
    LookUp,
    /// The rule of this category.
    Rule(String),
    /// The entries of a word or stem, and their category.
    Entry(String, String),
}

/// What one [`Spender`] has cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// Its share of building the chart, and all of solving its schemata.
    pub time: Duration,
    /// How many constituents, whole or begun, were solved for it.
    pub constituents: u64,
    /// How many kinds of solution those had, which the rules above must each try.
    pub classes: u64,
}

impl std::ops::AddAssign for Cost {
    fn add_assign(&mut self, other: Cost) {
        self.time += other.time;
        self.constituents += other.constituents;
        self.classes += other.classes;
    }
}

#[derive(Default)]
pub struct Meter {
    look_up: Cost,
    /// By category.
    rules: FxHashMap<u32, Cost>,
    /// By spelling, since the symbol of an unknown word does not last.
    entries: FxHashMap<(String, u32), Cost>,
}

impl Meter {
    pub fn charge_look_up(&mut self, started: Instant) {
        self.look_up.time += started.elapsed();
    }

    /// Shares the time of a chart among the rules, by how many of its items each has.
    pub fn charge_chart(&mut self, tables: &Tables<'_>, items: &[Item], started: Instant) {
        let share = started.elapsed() / items.len().max(1) as u32;
        for item in items {
            let mother = item.progress.category(tables);
            let has_rule = tables.categories[mother as usize].start != NONE;
            (if has_rule { self.rules.entry(mother).or_default() } else { &mut self.look_up }).time += share;
        }
    }

    /// Closing a sentence settles its open uncertainties, and may solve any part again for their sake.
    pub fn charge_closing(&mut self, root: u32, started: Instant) {
        self.rules.entry(root).or_default().time += started.elapsed();
    }

    /// Shares the solving of one item among its steps. It `began` at a time and with a number of classes.
    pub fn charge_item(
        &mut self,
        solver: &Solver<'_>,
        mother: u32,
        steps: &[Step],
        words: &[Placed],
        began: (Instant, usize),
    ) {
        let (time, classes) = (began.0.elapsed(), (solver.classes.len() - began.1) as u64);
        let stem = |step: &Step| words[step.label as usize].word.stem;
        let mut stems: Vec<_> =
            steps.iter().filter(|step| step.daughter == NONE && step.label != EMPTY).map(stem).collect();
        let has_rule = stems.len() < steps.len();
        stems.sort_unstable();
        stems.dedup();
        let shares = stems.len() as u32 + u32::from(has_rule);
        let share = Cost { time: time / shares.max(1), constituents: 1, classes };
        if has_rule {
            *self.rules.entry(mother).or_default() += share;
        }
        for stem in stems {
            *self.entries.entry((solver.symbols().name(stem).into(), mother)).or_default() += share;
        }
    }

    pub fn costs(&self, tables: &Tables<'_>) -> Vec<(Spender, Cost)> {
        let name = |category: u32| tables.category_name(category).to_owned();
        let rules = self.rules.iter().map(|(&category, &cost)| (Spender::Rule(name(category)), cost));
        let entries = self.entries.iter().map(|((stem, of), &cost)| (Spender::Entry(stem.clone(), name(*of)), cost));
        rules.chain(entries).chain([(Spender::LookUp, self.look_up)]).collect()
    }
}
