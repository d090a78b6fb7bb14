//! What the depth-first searches share: the rules' states, the trace, and the guard against cycles.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::results::{Blocked, Cause};
use crate::budget::Budget;
use crate::error::Error;
use crate::image::product::{Product, Refusal};
use crate::image::two_level::{Letter, Pair, Rules};

const MAX_RESULTS: usize = 100_000;
const MAX_STEPS: usize = 10_000_000;
/// A search that has met a cycle has no last result, so it stops at this share of either limit.
const ENDLESS_SHARE: usize = 100;
const MAX_BLOCKED: usize = 10_000;
const MAX_FOOTPRINT: usize = 64 << 20;

/// Everything on which the rest of a search depends: a place in the lexicon, one in the input, and the rules' state.
pub type Place = [u32; 4];

enum Mark {
    /// It is on the current path, which has come back to it this often.
    Open(usize),
    Dead,
}

/// A place, with the counts of results and of cuts when it was entered.
pub struct Entered(Place, usize, usize);

pub struct Search<'g> {
    pub rules: &'g Rules,
    product: Product<'g>,
    pub budget: Budget,
    /// The pairs of the current path.
    pub path: Vec<Pair>,
    marks: FxHashMap<Place, Mark>,
    /// How often the path has come back to a place that is still open.
    cuts: usize,
    has_cut: bool,
    steps: usize,
    /// How many results there have been. The searches count them.
    pub found: usize,
    pub is_bounded: bool,
    /// With tracing on, each dead end with how much of the input it had read.
    pub trace: Option<IndexMap<Blocked, usize>>,
}

impl<'g> Search<'g> {
    pub fn new(rules: &'g Rules) -> Search<'g> {
        let (budget, path, marks, cuts, has_cut, steps, found, is_bounded, trace) = Default::default();
        Search {
            rules,
            product: Product::new(rules),
            budget,
            path,
            marks,
            cuts,
            has_cut,
            steps,
            found,
            is_bounded,
            trace,
        }
    }

    /// Call it before each item.
    pub fn begin(&mut self, budget: Budget) {
        if self.product.footprint() > MAX_FOOTPRINT {
            self.product = Product::new(self.rules);
        }
        (self.budget, self.is_bounded) = (budget, false);
        self.trace.iter_mut().for_each(IndexMap::clear);
    }

    /// Call it before each search.
    pub fn restart(&mut self) {
        self.marks.clear();
        self.marks.shrink_to(1024);
        self.path.clear();
        (self.cuts, self.has_cut, self.steps, self.found) = (0, false, 0, 0);
    }

    /// Opens a place, unless it is known to lead nowhere or the path has been there already.
    pub fn enter(&mut self, place: Place) -> Result<Option<Entered>, Error> {
        self.budget.tick()?;
        self.steps += 1;
        if self.has_cut && (self.found >= MAX_RESULTS / ENDLESS_SHARE || self.steps > MAX_STEPS) {
            self.is_bounded = true;
            return Ok(None);
        } else if self.found > MAX_RESULTS {
            return Err(Error::Limit("the description gives more than 100,000 results for one form"));
        } else if self.steps > MAX_STEPS {
            return Err(Error::Limit("the search for one form took more than 10 million steps"));
        }
        match self.marks.entry(place) {
            Entry::Vacant(vacant) => {
                vacant.insert(Mark::Open(0));
                return Ok(Some(Entered(place, self.found, self.cuts)));
            }
            Entry::Occupied(mark) => {
                if let Mark::Open(returns) = mark.into_mut() {
                    *returns += 1;
                    (self.cuts, self.has_cut) = (self.cuts + 1, true);
                }
            }
        }
        Ok(None)
    }

    pub fn leave(&mut self, Entered(place, found, cuts): Entered) {
        let returns = if let Some(Mark::Open(returns)) = self.marks.remove(&place) { returns } else { 0 };
        self.cuts -= returns;
        if self.found > found {
            self.is_bounded |= returns > 0;
        } else if self.cuts == cuts {
            // No cut at an earlier place took anything from it, so it is dead on every path.
            self.marks.insert(place, Mark::Dead);
        }
    }

    /// The rules' state after the opening boundary.
    pub fn start(&mut self) -> Option<u32> {
        self.product.start().map_err(|refusal| self.refuse(refusal, 0)).ok()
    }

    /// Takes a pair when `read` letters of the input are behind. The caller pops it from the path.
    pub fn take(&mut self, state: u32, pair: u32, read: usize) -> Option<u32> {
        let next = self.product.step(state, pair).map_err(|refusal| self.refuse(refusal, read)).ok()?;
        self.path.push(self.rules.pairs[pair as usize]);
        Some(next)
    }

    /// Whether the word can end here.
    pub fn closes(&mut self, state: u32, read: usize) -> bool {
        self.product.close(state).map_err(|refusal| self.refuse(refusal, read)).is_ok()
    }

    fn refuse(&mut self, Refusal { rule, state, pair }: Refusal, read: usize) {
        let (rules, rule) = (self.rules, &self.rules.rules[rule as usize]);
        let spelt =
            |pair: Pair| [pair.lexical, pair.surface].map(|letter| rules.alphabet.letters[letter as usize].clone());
        self.block(read, || Cause::Rule {
            number: rule.number,
            name: rule.name.clone(),
            state,
            pair: pair.map(|pair| spelt(rules.pairs[pair as usize])),
        });
    }

    /// Notes that the current path ends here.
    pub fn block(&mut self, read: usize, cause: impl FnOnce() -> Cause) {
        if let Some(trace) = self.trace.as_mut().filter(|trace| trace.len() < MAX_BLOCKED) {
            let letters = &self.rules.alphabet.letters;
            let side =
                |side: fn(&Pair) -> Letter| self.path.iter().map(|pair| &*letters[side(pair) as usize]).collect();
            let (lexical, surface) = (side(|pair| pair.lexical), side(|pair| pair.surface));
            trace.insert(Blocked { lexical, surface, cause: cause() }, read);
        }
    }

    /// The dead ends so far, those that got furthest first.
    pub fn blocked(&mut self) -> Vec<Blocked> {
        let Some(trace) = &mut self.trace else { return Vec::new() };
        trace.sort_by_cached_key(|_, &read| Reverse(read));
        trace.drain(..).map(|(blocked, _)| blocked).collect()
    }
}
