//! Where edges lie in the string, as far as their steps tell.
//!
//! The solver keeps no positions. But a step's parts meet one another and the ends of their whole,
//! and a word ends after it starts, which is enough to put all the boundaries in order.

use rustc_hash::FxHashMap;

use crate::solver::edge::{EdgeKey, Step};
use crate::solver::machine::Role;

#[derive(Default)]
pub struct Places {
    /// An edge starts at the boundary `2n` and ends at `2n + 1`.
    numbers: FxHashMap<EdgeKey, usize>,
    /// A union-find forest over the boundaries.
    parents: Vec<usize>,
    /// For each boundary, the most words that come before it.
    ranks: Vec<u32>,
}

impl Places {
    /// `steps` are the steps in use, each with its edge.
    pub fn of(steps: &[(EdgeKey, Step)]) -> Places {
        let (mut places, mut words) = (Places::default(), Vec::new());
        for (edge, step) in steps {
            let start = places.start(*edge);
            let mut reached = start;
            for part in [step.left, step.daughter].into_iter().flatten() {
                let own = places.start(part);
                places.join(reached, own);
                reached = own + 1;
            }
            if step.action.role == Role::Word {
                words.push((reached, start + 1))
            } else {
                places.join(reached, start + 1)
            }
        }
        let words: Vec<_> = words.into_iter().map(|(start, end)| (places.find(start), places.find(end))).collect();
        let mut ranks = vec![0; places.parents.len()];
        for _ in 0..words.len() {
            let mut has_moved = false;
            for &(start, end) in &words {
                has_moved |= ranks[end] <= ranks[start];
                ranks[end] = ranks[end].max(ranks[start] + 1);
            }
            if !has_moved {
                break;
            }
        }
        places.ranks = (0..ranks.len()).map(|boundary| ranks[places.find(boundary)]).collect();
        places
    }

    fn start(&mut self, edge: EdgeKey) -> usize {
        let next = self.parents.len();
        *self.numbers.entry(edge).or_insert_with(|| {
            self.parents.extend([next, next + 1]);
            next
        })
    }

    fn find(&mut self, mut boundary: usize) -> usize {
        while self.parents[boundary] != boundary {
            self.parents[boundary] = self.parents[self.parents[boundary]];
            boundary = self.parents[boundary];
        }
        boundary
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a] = b;
    }

    /// A number that rises from left to right.
    pub fn end(&self, edge: EdgeKey) -> u32 {
        self.ranks[self.numbers[&edge] + 1]
    }

    pub fn is_empty(&self, edge: EdgeKey) -> bool {
        self.ranks[self.numbers[&edge]] == self.end(edge)
    }
}
