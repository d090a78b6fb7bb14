//! Two-level rules run in parallel: the product of their automata, built only where it is visited.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::two_level::Rules;
use crate::interner::Interner;

/// Which rule refuses, by its index, and the state that it is in.
#[derive(Clone, Copy)]
pub struct Refusal {
    pub rule: u32,
    pub state: u32,
    /// `None` if the word has ended and the state is not final.
    pub pair: Option<u32>,
}

pub struct Product<'r> {
    rules: &'r Rules,
    /// The state of each rule.
    states: Interner,
    moves: FxHashMap<(u32, u32), Result<u32, Refusal>>,
}

impl<'r> Product<'r> {
    pub fn new(rules: &'r Rules) -> Product<'r> {
        Product { rules, states: Interner::default(), moves: FxHashMap::default() }
    }

    /// Roughly how many bytes it remembers.
    pub fn footprint(&self) -> usize {
        4 * self.states.size() + 32 * self.moves.len()
    }

    /// The state after the opening boundary.
    pub fn start(&mut self) -> Result<u32, Refusal> {
        let start = self.states.intern(&SmallVec::<[u32; 64]>::from_elem(1, self.rules.rules.len()));
        self.rules.boundary.map_or(Ok(start), |boundary| self.step(start, boundary))
    }

    pub fn step(&mut self, from: u32, pair: u32) -> Result<u32, Refusal> {
        *self.moves.entry((from, pair)).or_insert_with(|| {
            let mut states = SmallVec::<[u32; 64]>::from_slice(self.states.get(from));
            for ((state, rule), index) in states.iter_mut().zip(&self.rules.rules).zip(0..) {
                let next = rule.columns[pair as usize].map(|column| rule.rows[*state as usize - 1][column as usize]);
                *state =
                    next.filter(|&next| next != 0).ok_or(Refusal { rule: index, state: *state, pair: Some(pair) })?;
            }
            Ok(self.states.intern(&states))
        })
    }

    /// Reads the closing boundary, after which every rule must be in a final state.
    pub fn close(&mut self, from: u32) -> Result<(), Refusal> {
        let last = self.rules.boundary.map_or(Ok(from), |boundary| self.step(from, boundary))?;
        let mut states = self.states.get(last).iter().zip(&self.rules.rules).zip(0..);
        match states.find(|((state, rule), _)| !rule.is_final[**state as usize - 1]) {
            Some(((&state, _), rule)) => Err(Refusal { rule, state, pair: None }),
            None => Ok(()),
        }
    }
}
