//! The rules that have got part of the way, and wait for their next daughter.

use rustc_hash::FxHashMap;

use crate::image::tables::Run;

/// A partial item that needs some category next, and the state that it then reaches.
#[derive(Clone, Copy)]
pub struct Waiting {
    pub item: u32,
    pub from: u32,
    pub target: u32,
}

/// The items that wait at each position, by the category that they need.
pub struct Waiters {
    /// Those of the current position, and the categories that have any.
    current: Vec<Vec<Waiting>>,
    awaited: Vec<u32>,
    earlier: Vec<Waiting>,
    runs: FxHashMap<(u32, u32), Run>,
}

impl Waiters {
    pub fn new(categories: usize) -> Waiters {
        let (awaited, earlier, runs) = Default::default();
        Waiters { current: vec![Vec::new(); categories], awaited, earlier, runs }
    }

    pub fn footprint(&self) -> usize {
        size_of_val(&self.earlier[..])
    }

    pub fn clear(&mut self) {
        self.awaited.drain(..).for_each(|category| self.current[category as usize].clear());
        self.earlier.clear();
        self.runs.clear();
    }

    /// Says whether it is the first to wait for `category` here.
    pub fn add(&mut self, category: u32, waiting: Waiting) -> bool {
        let own = &mut self.current[category as usize];
        own.push(waiting);
        self.awaited.extend((own.len() == 1).then_some(category));
        own.len() == 1
    }

    pub fn leave(&mut self, position: u32) {
        for category in self.awaited.drain(..) {
            let run = Run::append(&mut self.earlier, self.current[category as usize].drain(..));
            self.runs.insert((position, category), run);
        }
    }

    pub fn at(&self, from: u32, position: u32, category: u32) -> &[Waiting] {
        if from == position {
            return &self.current[category as usize];
        }
        self.runs.get(&(from, category)).map_or(&[], |run| run.of(&self.earlier))
    }
}
