//! Demands: the paths into a constituent that something outside it is known to touch.
//!
//! A demand is a hash-consed trie of attributes. The members of a set, and the copies of a
//! node, have the demand of that set or node.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::deeper;
use crate::image::symbol::Symbol;
use crate::image::tables::{DemandBranch, Tables};
use crate::interner::{Interner, NOTHING};

/// The demand that hides nothing.
pub const EVERYTHING: u32 = u32::MAX - 1;

type Branches = SmallVec<[DemandBranch; 8]>;

#[derive(Default)]
pub struct Demands {
    tries: Interner<DemandBranch>,
    unions: FxHashMap<(u32, u32), u32>,
    imported: FxHashMap<u32, u32>,
}

impl Demands {
    /// The first guess that the compiler stored.
    pub fn import(&mut self, tables: &Tables<'_>, stored: u32) -> u32 {
        if let Some(&demand) = self.imported.get(&stored) {
            return demand;
        }
        let branches = tables.demands[stored as usize].of(tables.demand_branches).iter();
        let branches: Branches =
            branches.map(|branch| DemandBranch { below: self.import(tables, branch.below), ..*branch }).collect();
        let demand = self.tries.intern(&branches);
        self.imported.insert(stored, demand);
        demand
    }

    /// What is wanted of the value of `attribute`, if that is wanted at all.
    #[inline]
    pub fn below(&self, demand: u32, attribute: Symbol) -> Option<u32> {
        if demand == EVERYTHING {
            return Some(EVERYTHING);
        }
        let branches = self.tries.get(demand);
        branches.binary_search_by_key(&attribute, |branch| branch.attribute).ok().map(|at| branches[at].below)
    }

    pub fn of_path(&mut self, path: &[Symbol]) -> u32 {
        path.iter().rev().fold(NOTHING, |below, &attribute| self.tries.intern(&[DemandBranch { attribute, below }]))
    }

    pub fn union(&mut self, a: u32, b: u32) -> u32 {
        let (a, b) = (a.min(b), a.max(b));
        if a == b || a == NOTHING || b == EVERYTHING {
            return b;
        }
        if let Some(&union) = self.unions.get(&(a, b)) {
            return union;
        }
        let mut branches = Branches::from_slice(self.tries.get(a));
        for branch in Branches::from_slice(self.tries.get(b)) {
            match branches.binary_search_by_key(&branch.attribute, |other| other.attribute) {
                Ok(at) => branches[at].below = deeper(|| self.union(branches[at].below, branch.below)),
                Err(at) => branches.insert(at, branch),
            }
        }
        let union = self.tries.intern(&branches);
        self.unions.insert((a, b), union);
        union
    }
}
