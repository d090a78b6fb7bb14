//! Demands: the paths into a constituent that something outside it is known to touch.
//!
//! A demand is a hash-consed trie of attributes. The members of a set, and the copies of a
//! node, have the demand of that set or node.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::deeper;
use crate::image::symbol::{self, Symbol};
use crate::image::tables::{DemandBranch, NONE, Tables, step};
use crate::interner::{Interner, NOTHING};

/// The demand that hides nothing.
pub const EVERYTHING: u32 = u32::MAX - 1;

/// Later demands are searched without one, so that shortcuts take no more than a few megabytes.
const MOST_SHORTCUTS: usize = 1 << 14;

type Branches = SmallVec<[DemandBranch; 8]>;

#[derive(Default)]
pub struct Demands {
    tries: Interner<DemandBranch>,
    /// For each trie and each low byte of an attribute, the first branch that has it, counted from 1.
    shortcuts: Vec<[u8; 256]>,
    unions: FxHashMap<(u32, u32), u32>,
    imported: FxHashMap<u32, u32>,
    inherited: FxHashMap<u32, u32>,
    /// Whether any demand has asked for a scout's report.
    pub has_reports: bool,
}

impl Demands {
    fn intern(&mut self, branches: &[DemandBranch]) -> u32 {
        let demand = self.tries.intern(branches);
        if self.shortcuts.len() <= demand as usize && self.shortcuts.len() < MOST_SHORTCUTS {
            self.shortcuts.resize(demand as usize + 1, [0; 256]);
            for (at, branch) in branches.iter().enumerate().rev() {
                self.shortcuts[demand as usize][usize::from(branch.attribute as u8)] = (at + 1).min(255) as u8;
            }
        }
        demand
    }

    /// The first guess that the compiler stored.
    pub fn import(&mut self, tables: &Tables<'_>, stored: u32) -> u32 {
        if stored == NONE {
            return EVERYTHING;
        } else if let Some(&demand) = self.imported.get(&stored) {
            return demand;
        }
        let branches = tables.demands[stored as usize].of(tables.demand_branches).iter();
        let branches: Branches =
            branches.map(|branch| DemandBranch { below: self.import(tables, branch.below), ..*branch }).collect();
        let demand = self.intern(&branches);
        self.imported.insert(stored, demand);
        demand
    }

    /// What is wanted of the value of `attribute`, if that is wanted at all.
    #[inline(always)]
    pub fn below(&self, demand: u32, attribute: Symbol) -> Option<u32> {
        if demand == EVERYTHING {
            return Some(EVERYTHING);
        }
        let branches = self.tries.get(demand);
        if let Some(shortcuts) = self.shortcuts.get(demand as usize) {
            let first = branches[usize::from(shortcuts[usize::from(attribute as u8)]).checked_sub(1)?];
            if first.attribute == attribute {
                return Some(first.below);
            }
        }
        branches.binary_search_by_key(&attribute, |branch| branch.attribute).ok().map(|at| branches[at].below)
    }

    pub fn branches(&self, demand: u32) -> &[DemandBranch] {
        if demand == EVERYTHING { &[] } else { self.tries.get(demand) }
    }

    /// What the members and copies of a node inherit of its demand: all but the reports on attributes.
    #[inline]
    pub fn inherited(&mut self, tables: &Tables<'_>, demand: u32) -> u32 {
        if !self.has_reports || demand == EVERYTHING {
            return demand;
        } else if let Some(&inherited) = self.inherited.get(&demand) {
            return inherited;
        }
        let mut branches = Branches::from_slice(self.tries.get(demand));
        branches.retain(|branch| {
            symbol::scouted_transition(branch.attribute)
                .is_none_or(|at| tables.transitions[at as usize].kind == step::MEMBER)
        });
        branches.iter_mut().for_each(|branch| branch.below = deeper(|| self.inherited(tables, branch.below)));
        let inherited = self.intern(&branches);
        self.inherited.insert(demand, inherited);
        inherited
    }

    /// `demand` with each report that ends a path replaced by what that report is about.
    pub fn unscouted(&mut self, tables: &Tables<'_>, demand: u32) -> u32 {
        Branches::from_slice(self.branches(demand)).into_iter().fold(
            NOTHING,
            |union, DemandBranch { attribute, below }| {
                let report = symbol::scouted_transition(attribute).filter(|_| below == NOTHING);
                let attribute = report.map_or(attribute, |at| tables.transitions[at as usize].touches());
                let branch = DemandBranch { attribute, below: deeper(|| self.unscouted(tables, below)) };
                let only = self.intern(&[branch]);
                self.union(union, only)
            },
        )
    }

    pub fn of_path(&mut self, path: &[Symbol]) -> u32 {
        self.has_reports |= path.last().is_some_and(|&last| symbol::scouted_transition(last).is_some());
        path.iter().rev().fold(NOTHING, |below, &attribute| self.intern(&[DemandBranch { attribute, below }]))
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
        let union = self.intern(&branches);
        self.unions.insert((a, b), union);
        union
    }
}
