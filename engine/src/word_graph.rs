//! Finite sets of symbol sequences, as hash-consed minimal acyclic automata.
//!
//! A set is the number of its start node, so equal sets are equal numbers, and a sequence that
//! arises in several ways is there once.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::{Budget, check_size, deeper};
use crate::error::Error;
use crate::image::tables::NONE;
use crate::interner::{Interner, NOTHING};

/// The last arc of a node where a sequence can end.
pub const ENDS: (u32, u32) = (NONE, NOTHING);

type Arcs = SmallVec<[(u32, u32); 8]>;

#[derive(Default)]
pub struct WordGraph {
    /// Arcs are sorted by symbol, and lead to nodes with lower numbers.
    nodes: Interner<(u32, u32)>,
    unions: FxHashMap<(u32, u32), u32>,
    products: FxHashMap<(u32, u32), u32>,
}

impl WordGraph {
    pub fn arcs(&self, node: u32) -> &[(u32, u32)] {
        self.nodes.get(node)
    }

    pub fn size(&self) -> u32 {
        self.nodes.count() as u32
    }

    pub fn node(&mut self, arcs: &[(u32, u32)]) -> u32 {
        self.nodes.intern(arcs)
    }

    /// Forgets all but `sets`, which get new numbers.
    pub fn keep_only<'s>(&mut self, sets: impl Iterator<Item = &'s mut u32>) {
        let (old, sets) = (std::mem::take(self), Vec::from_iter(sets));
        let mut is_kept = vec![false; old.size() as usize];
        sets.iter().for_each(|set| is_kept[**set as usize] = true);
        for node in (0..is_kept.len()).rev() {
            if is_kept[node] {
                old.arcs(node as u32).iter().for_each(|arc| is_kept[arc.1 as usize] = true);
            }
        }
        let mut numbers = vec![NOTHING; is_kept.len()];
        for node in (0..is_kept.len()).filter(|&node| is_kept[node]) {
            let arcs = old.arcs(node as u32).iter().map(|&(symbol, target)| (symbol, numbers[target as usize]));
            numbers[node] = self.node(&Arcs::from_iter(arcs));
        }
        sets.into_iter().for_each(|set| *set = numbers[*set as usize]);
    }

    /// The set of one sequence.
    pub fn only(&mut self, symbols: &[u32]) -> u32 {
        let end = self.node(&[ENDS]);
        symbols.iter().rev().fold(end, |rest, &symbol| self.node(&[(symbol, rest)]))
    }

    pub fn union(&mut self, a: u32, b: u32, budget: &mut Budget) -> Result<u32, Error> {
        let (a, b) = (a.min(b), a.max(b));
        if a == NOTHING || a == b {
            return Ok(b);
        } else if let Some(&union) = self.unions.get(&(a, b)) {
            return Ok(union);
        }
        budget.tick()?;
        check_size(self.nodes.size())?;
        let mut arcs = Arcs::from_slice(self.arcs(a));
        for (symbol, target) in Arcs::from_slice(self.arcs(b)) {
            match arcs.binary_search_by_key(&symbol, |arc| arc.0) {
                Ok(at) => arcs[at].1 = deeper(|| self.union(arcs[at].1, target, budget))?,
                Err(at) => arcs.insert(at, (symbol, target)),
            }
        }
        let union = self.node(&arcs);
        self.unions.insert((a, b), union);
        Ok(union)
    }

    /// Each sequence of `first` followed by each of `rest`. It copies `first` and shares `rest`.
    pub fn product(&mut self, first: u32, rest: u32, budget: &mut Budget) -> Result<u32, Error> {
        if first == NOTHING || rest == NOTHING {
            return Ok(NOTHING);
        } else if self.arcs(first) == [ENDS] {
            return Ok(rest);
        } else if let Some(&product) = self.products.get(&(first, rest)) {
            return Ok(product);
        }
        budget.tick()?;
        check_size(self.nodes.size())?;
        let mut arcs = Arcs::from_slice(self.arcs(first));
        let ends = arcs.last() == Some(&ENDS);
        arcs.truncate(arcs.len() - usize::from(ends));
        for arc in &mut arcs {
            arc.1 = deeper(|| self.product(arc.1, rest, budget))?;
        }
        let longer = self.node(&arcs);
        let product = if ends { self.union(longer, rest, budget)? } else { longer };
        self.products.insert((first, rest), product);
        Ok(product)
    }

    /// The sequences of `set` backwards, in the graph `into`.
    pub fn reverse(&self, set: u32, into: &mut WordGraph, budget: &mut Budget) -> Result<u32, Error> {
        let mut sources: FxHashMap<u32, Vec<(u32, u32)>> = FxHashMap::default();
        let mut stack = vec![set];
        while let Some(node) = stack.pop() {
            for &(symbol, target) in self.arcs(node) {
                stack.extend(Some(target).filter(|target| !sources.contains_key(target)));
                sources.entry(target).or_default().push((symbol, node));
            }
        }
        let ends = sources.get(&NOTHING).into_iter().flatten().map(|&(_, node)| node).collect();
        into.determinize(ends, budget, &mut |subset: &Vec<u32>| {
            let mut arcs: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
            subset
                .iter()
                .filter_map(|node| sources.get(node))
                .flatten()
                .for_each(|&(symbol, source)| arcs.entry(symbol).or_default().push(source));
            (arcs, subset.contains(&set))
        })
    }

    /// The same set in the graph `into`.
    pub fn copy(&self, set: u32, into: &mut WordGraph, budget: &mut Budget) -> Result<u32, Error> {
        into.determinize(vec![set], budget, &mut |only: &Vec<u32>| {
            let arcs = self.arcs(only[0]);
            (
                arcs.iter().filter(|&&arc| arc != ENDS).map(|&(symbol, next)| (symbol, vec![next])).collect(),
                arcs.contains(&ENDS),
            )
        })
    }

    /// Builds the set of an acyclic automaton, whose `step` gives the arcs from some states and
    /// says whether a sequence can end in one of them.
    fn determinize(&mut self, start: Vec<u32>, budget: &mut Budget, step: &mut Step<'_>) -> Result<u32, Error> {
        self.subset(start, &mut FxHashMap::default(), budget, step)
    }

    fn subset(
        &mut self,
        mut states: Vec<u32>,
        known: &mut FxHashMap<Vec<u32>, u32>,
        budget: &mut Budget,
        step: &mut Step<'_>,
    ) -> Result<u32, Error> {
        states.sort_unstable();
        states.dedup();
        if let Some(&node) = known.get(&states) {
            return Ok(node);
        }
        budget.tick()?;
        check_size(known.len() * 10)?;
        let ((successors, ends), mut arcs) = (step(&states), Arcs::new());
        for (symbol, targets) in successors {
            let target = deeper(|| self.subset(targets, known, budget, step))?;
            arcs.extend((target != NOTHING).then_some((symbol, target)));
        }
        arcs.extend(ends.then_some(ENDS));
        let node = self.node(&arcs);
        known.insert(states, node);
        Ok(node)
    }
}

type Step<'a> = dyn FnMut(&Vec<u32>) -> (BTreeMap<u32, Vec<u32>>, bool) + 'a;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_keeps_the_given_sets_and_nothing_else() {
        let mut graph = WordGraph::default();
        let [_, first, second] = [&[7, 8, 9][..], &[1, 2], &[3, 2]].map(|symbols| graph.only(symbols));
        let mut both = graph.union(first, second, &mut Budget::default()).unwrap();
        graph.keep_only([&mut both].into_iter());
        assert_eq!(graph.size(), 4);
        let rest = graph.only(&[2]);
        assert_eq!(graph.arcs(both), [(1, rest), (3, rest)]);
    }
}
