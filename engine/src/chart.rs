//! The context-free chart: recognises a lattice of words with the rules' backbones.
//!
//! It works from left to right. A rule is begun only if its mother can be the left corner of
//! something expected here, and continued only if the next word can begin what it needs next.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Holder};
use crate::error::Error;
use crate::forest::{Forest, Step};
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

/// A whole constituent of a category, or a rule that has reached a backbone state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Progress {
    Whole(u32),
    Partial(u32),
}

#[derive(Clone, Copy)]
pub struct Item {
    pub progress: Progress,
    pub from: u32,
}

/// A set of categories for each position.
#[derive(Default)]
struct CategorySets {
    bits: Vec<u64>,
    width: usize,
}

impl CategorySets {
    fn reset(&mut self, positions: u32, categories: usize, fill: bool) {
        self.width = categories.div_ceil(64);
        self.bits.clear();
        self.bits.resize(self.width * positions as usize, if fill { !0 } else { 0 });
    }

    fn has(&self, position: u32, category: u32) -> bool {
        self.bits[position as usize * self.width + category as usize / 64] >> (category % 64) & 1 != 0
    }

    fn add(&mut self, position: u32, category: u32) -> bool {
        let new = !self.has(position, category);
        self.bits[position as usize * self.width + category as usize / 64] |= 1 << (category % 64);
        new
    }
}

/// A partial item that needs some category next, the state that it then reaches, and the
/// previous one that needs the same category at the same position.
#[derive(Clone, Copy)]
struct Waiting {
    item: u32,
    from: u32,
    target: u32,
    previous: u32,
}

/// Finds the items that end at the current position, without hashing and without being cleared.
struct Ending {
    categories: usize,
    /// For each category and then each state: when it last got a row of `cells`, and where that begins.
    rows: Vec<(u64, usize)>,
    /// A row has a cell for each start. One that is below `first_item` is left from an earlier position.
    cells: Vec<u32>,
    first_item: u32,
    now: u64,
    width: usize,
    used: usize,
}

impl Ending {
    fn new(categories: usize, states: usize) -> Ending {
        let rows = vec![(0, 0); categories + states];
        Ending { categories, rows, cells: Vec::new(), first_item: 0, now: 0, width: 0, used: 0 }
    }

    fn begin(&mut self, position: u32, first_item: u32) {
        if position == 0 {
            self.cells.clear();
        }
        (self.first_item, self.now, self.width, self.used) = (first_item, self.now + 1, position as usize + 1, 0);
    }

    /// The item, or else the cell to put it in.
    #[inline(always)]
    fn find(&mut self, progress: Progress, from: u32) -> Result<u32, &mut u32> {
        let row = &mut self.rows[match progress {
            Progress::Whole(category) => category as usize,
            Progress::Partial(state) => self.categories + state as usize,
        }];
        if row.0 != self.now {
            *row = (self.now, self.used);
            self.used += self.width;
            if self.cells.len() < self.used {
                self.cells.resize(self.used, NONE);
            }
        }
        let cell = &mut self.cells[row.1 + from as usize];
        if (self.first_item..NONE).contains(cell) { Ok(*cell) } else { Err(cell) }
    }
}

pub struct Chart<'g> {
    tables: Tables<'g>,
    has_empty_nodes: bool,
    pub forest: Forest,
    pub items: Vec<Item>,
    /// For each position, the first of the items that end there.
    pub first_items: Vec<usize>,
    ending: Ending,
    waiting: Vec<Waiting>,
    last_waiting: FxHashMap<(u32, u32), u32>,
    /// The categories that the words at each position can begin.
    possible: CategorySets,
    expected: CategorySets,
    /// Empty constituents at the current position that have left the agenda.
    empties: FxHashMap<u32, u32>,
    stack: Vec<u32>,
    /// The item of each step that ends at the current position.
    owners: Vec<u32>,
}

impl<'g> Chart<'g> {
    pub fn new(tables: Tables<'g>, has_empty_nodes: bool) -> Chart<'g> {
        Chart {
            tables,
            has_empty_nodes,
            forest: Forest::default(),
            items: Vec::new(),
            first_items: Vec::new(),
            ending: Ending::new(tables.categories.len(), tables.backbone_states.len()),
            waiting: Vec::new(),
            last_waiting: FxHashMap::default(),
            possible: CategorySets::default(),
            expected: CategorySets::default(),
            empties: FxHashMap::default(),
            stack: Vec::new(),
            owners: Vec::new(),
        }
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
        self.forest.clear();
        self.items.clear();
        self.first_items.clear();
        self.waiting.clear();
        self.last_waiting.clear();
        // An empty node can begin anywhere, which defeats both filters.
        let categories = self.tables.categories.len();
        self.possible.reset(end + 1, categories, self.has_empty_nodes);
        self.expected.reset(end + 1, categories, self.has_empty_nodes);
        for placed in words {
            self.allow(placed.from, placed.word.category);
        }
        self.expect(0, root);
        let mut words = words.iter().zip(0..).peekable();
        for position in 0..=end {
            self.ending.begin(position, self.items.len() as u32);
            self.empties.clear();
            self.owners.clear();
            let mut next = self.items.len();
            self.first_items.push(next);
            while let Some((placed, label)) = words.next_if(|(placed, _)| placed.to == position) {
                if self.expected.has(placed.from, placed.word.category) {
                    self.add(
                        Progress::Whole(placed.word.category),
                        placed.from,
                        Step { left: NONE, daughter: NONE, label },
                    )?;
                }
            }
            if self.has_empty_nodes {
                for (_, category) in self.tables.categories.iter().zip(0..).filter(|(c, _)| !c.empty.is_empty()) {
                    self.add(Progress::Whole(category), position, Step { left: NONE, daughter: NONE, label: EMPTY })?;
                }
            }
            while let Some(&Item { progress, from }) = self.items.get(next) {
                budget.tick()?;
                match progress {
                    Progress::Whole(category) => self.complete(next as u32, category, from, position)?,
                    Progress::Partial(state) => self.wait(next as u32, state, from, position)?,
                }
                next += 1;
            }
            self.forest.gather(self.first_items[position as usize], &self.owners);
            budget.hold(Holder::Chart, self.forest.footprint() + size_of_val(&self.waiting[..]))?;
        }
        Ok(self.ending.find(Progress::Whole(root), 0).ok())
    }

    fn allow(&mut self, position: u32, category: u32) {
        self.stack.push(category);
        while let Some(category) = self.stack.pop() {
            if self.possible.add(position, category) {
                let begins = self.tables.categories[category as usize].begins.of(self.tables.backbone_arcs);
                self.stack.extend(begins.iter().map(|arc| arc.category).filter(|&c| !self.possible.has(position, c)));
            }
        }
    }

    fn expect(&mut self, position: u32, category: u32) {
        self.stack.push(category);
        while let Some(category) = self.stack.pop() {
            if self.expected.add(position, category) {
                let corners = self.tables.categories[category as usize].corners.of(self.tables.words);
                self.stack.extend(corners.iter().filter(|&&corner| self.possible.has(position, corner)));
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, progress: Progress, from: u32, step: Step) -> Result<(), Error> {
        let item = self.ending.find(progress, from).unwrap_or_else(|cell| {
            self.items.push(Item { progress, from });
            *cell = self.forest.add_item();
            let is_cyclic =
                matches!(progress, Progress::Whole(own) if self.tables.categories[own as usize].cyclic != 0);
            if !is_cyclic && !self.has_empty_nodes {
                self.forest.declare_acyclic(*cell);
            }
            *cell
        });
        self.owners.push(item);
        self.forest.add_step(item, step)
    }

    /// Takes an arc to `target`, which may end the rule, continue it, or both.
    #[inline(always)]
    fn advance(&mut self, step: Step, from: u32, target: u32, position: u32) -> Result<(), Error> {
        let state = &self.tables.backbone_states[target as usize];
        if state.accepts != 0 {
            self.add(Progress::Whole(state.mother), from, step)?;
        }
        if state.arcs.of(self.tables.backbone_arcs).iter().any(|arc| self.possible.has(position, arc.category)) {
            self.add(Progress::Partial(target), from, step)?;
        }
        Ok(())
    }

    fn complete(&mut self, item: u32, category: u32, from: u32, position: u32) -> Result<(), Error> {
        for arc in self.tables.categories[category as usize].begins.of(self.tables.backbone_arcs) {
            if self.expected.has(from, arc.category) {
                self.advance(Step { left: NONE, daughter: item, label: 0 }, from, arc.target, position)?;
            }
        }
        let mut at = self.last_waiting.get(&(from, category)).copied().unwrap_or(NONE);
        while let Some(&waiting) = self.waiting.get(at as usize) {
            self.advance(
                Step { left: waiting.item, daughter: item, label: 0 },
                waiting.from,
                waiting.target,
                position,
            )?;
            at = waiting.previous;
        }
        if from == position {
            self.empties.insert(category, item);
        }
        Ok(())
    }

    fn wait(&mut self, item: u32, state: u32, from: u32, position: u32) -> Result<(), Error> {
        for arc in self.tables.backbone_states[state as usize].arcs.of(self.tables.backbone_arcs) {
            if !self.possible.has(position, arc.category) {
                continue;
            }
            self.expect(position, arc.category);
            let previous = self.last_waiting.insert((position, arc.category), self.waiting.len() as u32);
            self.waiting.push(Waiting { item, from, target: arc.target, previous: previous.unwrap_or(NONE) });
            if let Some(&empty) = self.empties.get(&arc.category) {
                self.advance(Step { left: item, daughter: empty, label: 0 }, from, arc.target, position)?;
            }
        }
        Ok(())
    }
}
