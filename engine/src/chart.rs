//! The context-free chart: recognises a lattice of words with the rules' backbones.
//!
//! It works from left to right. A rule is begun only if its mother can be the left corner of
//! something expected here, and continued only if the next word can begin what it needs next.

mod category_sets;
mod ending;
mod waiters;

use rustc_hash::FxHashMap;

use self::category_sets::CategorySets;
use self::ending::Ending;
pub use self::ending::{Item, Progress};
use self::waiters::{Waiters, Waiting};
use crate::budget::{Budget, Holder, check_size};
use crate::error::Error;
use crate::forest::Forest;
use crate::image::tables::{NONE, Tables};
use crate::lexicon::Word;

/// A word between two positions of the lattice.
#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub from: u32,
    pub to: u32,
    pub word: Word,
}

/// The label of a step that is a constituent without daughters. A word's label is its index.
pub const EMPTY: u32 = NONE;

pub struct Chart<'g> {
    tables: Tables<'g>,
    /// For each position, the first of the items that end there.
    pub first_items: Vec<usize>,
    ending: Ending<'g>,
    waiters: Waiters,
    expected: CategorySets,
    /// The categories of the whole constituents that begin at each position.
    found: CategorySets,
    /// Empty constituents at the current position that have left the agenda.
    empties: FxHashMap<u32, u32>,
    stack: Vec<u32>,
}

impl<'g> Chart<'g> {
    pub fn new(tables: Tables<'g>, has_empty_nodes: bool) -> Chart<'g> {
        Chart {
            tables,
            first_items: Vec::new(),
            ending: Ending::new(tables, has_empty_nodes),
            waiters: Waiters::new(tables.categories.len()),
            expected: CategorySets::default(),
            found: CategorySets::default(),
            empties: FxHashMap::default(),
            stack: Vec::new(),
        }
    }

    pub fn forest(&self) -> &Forest {
        &self.ending.forest
    }

    pub fn items(&self) -> &[Item] {
        &self.ending.items
    }

    /// The position at which an item ends.
    pub fn end_of(&self, item: u32) -> u32 {
        self.first_items.partition_point(|&first| first <= item as usize) as u32 - 1
    }

    #[inline]
    pub fn has_constituent_from(&self, position: u32, category: u32) -> bool {
        self.found.has(position, category)
    }

    /// Builds the chart of `words`, which are sorted by `to`, and returns the item of `root`
    /// from position 0 to `end`.
    pub fn recognize(
        &mut self,
        words: &[Placed],
        end: u32,
        root: u32,
        budget: &mut Budget,
    ) -> Result<Option<u32>, Error> {
        self.ending.forest.clear();
        self.ending.items.clear();
        self.first_items.clear();
        self.waiters.clear();
        // An empty node can begin anywhere, which defeats both filters.
        let (categories, has_empty_nodes) = (self.tables.categories.len(), self.ending.has_empty_nodes);
        self.ending.possible.reset(end + 1, categories, has_empty_nodes);
        self.expected.reset(end + 1, categories, has_empty_nodes);
        self.found.reset(end + 1, categories, false);
        for placed in words {
            self.allow(placed.from, placed.word.category);
        }
        self.expect(0, root);
        let mut words = words.iter().zip(0..).peekable();
        for position in 0..=end {
            self.ending.begin(position);
            self.empties.clear();
            let mut next = self.items().len();
            self.first_items.push(next);
            while let Some((placed, label)) = words.next_if(|(placed, _)| placed.to == position) {
                if self.expected.has(placed.from, placed.word.category) {
                    self.ending.add_leaf(placed.word.category, placed.from, label);
                }
            }
            if has_empty_nodes {
                for (_, category) in self.tables.categories.iter().zip(0..).filter(|(c, _)| !c.empty.is_empty()) {
                    self.ending.add_leaf(category, position, EMPTY);
                }
            }
            while let Some(&Item { progress, from }) = self.items().get(next) {
                budget.tick()?;
                match progress {
                    Progress::Whole(category) => self.complete(next as u32, category, from, position),
                    Progress::Partial(state) => self.wait(next as u32, state, from, position),
                }
                check_size(self.forest().size())?;
                next += 1;
            }
            self.ending.forest.gather();
            self.waiters.leave(position);
            budget.hold(Holder::Chart, self.forest().footprint() + self.waiters.footprint())?;
        }
        let row = self.ending.row_of(root);
        Ok(self.ending.find(row, 0))
    }

    fn allow(&mut self, position: u32, category: u32) {
        let possible = &mut self.ending.possible;
        self.stack.push(category);
        while let Some(category) = self.stack.pop() {
            if possible.add(position, category) {
                let begins = self.tables.categories[category as usize].begins.of(self.tables.backbone_arcs);
                self.stack.extend(begins.iter().map(|arc| arc.category).filter(|&c| !possible.has(position, c)));
            }
        }
    }

    fn expect(&mut self, position: u32, category: u32) {
        self.stack.push(category);
        while let Some(category) = self.stack.pop() {
            if self.expected.add(position, category) {
                let corners = self.tables.categories[category as usize].corners.of(self.tables.words);
                self.stack.extend(corners.iter().filter(|&&corner| self.ending.possible.has(position, corner)));
            }
        }
    }

    fn complete(&mut self, item: u32, category: u32, from: u32, position: u32) {
        self.found.add(from, category);
        for arc in self.tables.categories[category as usize].begins.of(self.tables.backbone_arcs) {
            if self.expected.has(from, arc.category) {
                self.ending.advance(Waiting { item: NONE, from, target: arc.target }, item);
            }
        }
        for &waiting in self.waiters.at(from, position, category).iter().rev() {
            self.ending.advance(waiting, item);
        }
        if from == position {
            self.empties.insert(category, item);
        }
    }

    fn wait(&mut self, item: u32, state: u32, from: u32, position: u32) {
        for arc in self.tables.backbone_states[state as usize].arcs.of(self.tables.backbone_arcs) {
            if !self.ending.possible.has(position, arc.category) {
                continue;
            }
            let waiting = Waiting { item, from, target: arc.target };
            if self.waiters.add(arc.category, waiting) {
                self.expect(position, arc.category);
            }
            if let Some(&empty) = self.empties.get(&arc.category) {
                self.ending.advance(waiting, empty);
            }
        }
    }
}
