//! The chart's items, which are made position by position.

use super::category_sets::CategorySets;
use super::waiters::Waiting;
use crate::forest::{Forest, Step};
use crate::image::tables::{NONE, Tables};

/// A whole constituent of a category, or a rule that has reached a backbone state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Progress {
    Whole(u32),
    Partial(u32),
}

impl Progress {
    /// The category that it is, or is the beginning of.
    pub fn category(self, tables: &Tables<'_>) -> u32 {
        match self {
            Progress::Whole(category) => category,
            Progress::Partial(state) => tables.backbone_states[state as usize].mother,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Item {
    pub progress: Progress,
    pub from: u32,
}

/// What reaching a state makes at the current position: rows of cells for the whole constituent and
/// for the rule so far, each `NO_ROW` if there is none.
#[derive(Clone, Copy, Default)]
struct Reach {
    when: u64,
    whole: u32,
    partial: u32,
}

const NO_ROW: u32 = NONE;

/// Makes the items that end at the current position, and finds them again without hashing.
pub struct Ending<'g> {
    tables: Tables<'g>,
    pub has_empty_nodes: bool,
    position: u32,
    /// Counts positions over all sentences, so that nothing need be cleared.
    now: u64,
    /// For each category: when it last got a row of `cells`, and where that begins.
    rows: Vec<(u64, u32)>,
    reaches: Vec<Reach>,
    /// A row has a cell for each start. One that is below `first_item` is left from an earlier position.
    cells: Vec<u32>,
    used: u32,
    first_item: u32,
    /// The categories that the words at each position can begin.
    pub possible: CategorySets,
    pub forest: Forest,
    pub items: Vec<Item>,
}

impl<'g> Ending<'g> {
    pub fn new(tables: Tables<'g>, has_empty_nodes: bool) -> Ending<'g> {
        Ending {
            tables,
            has_empty_nodes,
            position: 0,
            now: 0,
            rows: vec![(0, 0); tables.categories.len()],
            reaches: vec![Reach::default(); tables.backbone_states.len()],
            cells: Vec::new(),
            used: 0,
            first_item: 0,
            possible: CategorySets::default(),
            forest: Forest::default(),
            items: Vec::new(),
        }
    }

    pub fn begin(&mut self, position: u32) {
        if position == 0 {
            self.cells.clear();
        }
        (self.position, self.first_item, self.now, self.used) = (position, self.items.len() as u32, self.now + 1, 0);
    }

    fn new_row(&mut self) -> u32 {
        let row = self.used;
        self.used += self.position + 1;
        if self.cells.len() < self.used as usize {
            self.cells.resize(self.used as usize, NONE);
        }
        row
    }

    pub fn row_of(&mut self, category: u32) -> u32 {
        if self.rows[category as usize].0 != self.now {
            self.rows[category as usize] = (self.now, self.new_row());
        }
        self.rows[category as usize].1
    }

    #[inline(never)]
    fn reach(&mut self, target: u32) -> Reach {
        let state = self.tables.backbone_states[target as usize];
        let arcs = state.arcs.of(self.tables.backbone_arcs);
        let goes_on = arcs.iter().any(|arc| self.possible.has(self.position, arc.category));
        let whole = if state.accepts != 0 { self.row_of(state.mother) } else { NO_ROW };
        let reach = Reach { when: self.now, whole, partial: if goes_on { self.new_row() } else { NO_ROW } };
        self.reaches[target as usize] = reach;
        reach
    }

    #[inline(always)]
    pub fn find(&self, row: u32, from: u32) -> Option<u32> {
        Some(self.cells[(row + from) as usize]).filter(|item| (self.first_item..NONE).contains(item))
    }

    #[inline(never)]
    fn make(&mut self, row: u32, progress: Progress, from: u32) -> u32 {
        let is_cyclic = matches!(progress, Progress::Whole(own) if self.tables.categories[own as usize].cyclic != 0);
        let item = self.forest.add_item(!is_cyclic && !self.has_empty_nodes);
        self.items.push(Item { progress, from });
        self.cells[(row + from) as usize] = item;
        item
    }

    /// Adds a word or an empty constituent.
    pub fn add_leaf(&mut self, category: u32, from: u32, label: u32) {
        let row = self.row_of(category);
        let item = self.find(row, from).unwrap_or_else(|| self.make(row, Progress::Whole(category), from));
        self.forest.add_step(item, Step { left: NONE, daughter: NONE, label });
    }

    /// Takes an arc to `target`, which may end the rule, continue it, or both.
    #[inline(always)]
    pub fn advance(&mut self, Waiting { item: left, from, target }: Waiting, daughter: u32) {
        let mut reach = self.reaches[target as usize];
        if reach.when != self.now {
            reach = self.reach(target);
        }
        let step = Step { left, daughter, label: 0 };
        if reach.whole != NO_ROW {
            let item = match self.find(reach.whole, from) {
                Some(item) => item,
                None => {
                    self.make(reach.whole, Progress::Whole(self.tables.backbone_states[target as usize].mother), from)
                }
            };
            self.forest.add_step(item, step);
        }
        if reach.partial != NO_ROW {
            let item = match self.find(reach.partial, from) {
                Some(item) => item,
                None => self.make(reach.partial, Progress::Partial(target), from),
            };
            self.forest.add_step(item, step);
        }
    }
}
