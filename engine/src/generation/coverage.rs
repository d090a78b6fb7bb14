//! The generation chart: the skeleton's goals, told apart by the facts that they account for.
//!
//! An item is refused if it lacks a fact that nothing outside it could supply. So a phrase
//! moves up only with all its modifiers, and their subsets add up instead of multiplying.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::input::Input;
use super::skeleton::Skeleton;
use crate::bitset::BitSet;
use crate::budget::{Budget, Holder, check_size};
use crate::error::Error;
use crate::forest::{Forest, Step};
use crate::image::symbol::Symbol;
use crate::image::tables::{NONE, Tables};
use crate::interner::{Interner, NOTHING};
use crate::morphology::realisation::BETWEEN;
use crate::solver::machine::Role;

/// For each word, by its stem and category, the pairs of states of the word automaton that it can stand between.
pub type Spans = FxHashMap<(Symbol, u32), Vec<(u32, u32)>>;

const WHOLE_WORDS: (u32, u32) = (BETWEEN, BETWEEN);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Item {
    pub goal: u32,
    facts: BitSet,
    /// The categories of the non-branching chain that it tops, among those that could recur.
    chain: u32,
    /// It has no words, so its sister's chain goes on past it.
    is_empty: bool,
    /// The states of the word automaton before and after it.
    span: (u32, u32),
}

pub struct Coverage<'a> {
    tables: Tables<'a>,
    input: &'a Input,
    skeleton: &'a Skeleton,
    /// Its steps are labelled with the skeleton's.
    pub forest: Forest,
    pub items: IndexSet<Item, FxBuildHasher>,
    chains: Interner,
    has_empty_nodes: bool,
    /// What can be supplied outside each goal: by anything, or by whatever lacks one resource.
    outside: FxHashMap<Option<u32>, Vec<Option<BitSet>>>,
}

impl<'a> Coverage<'a> {
    pub fn build(
        tables: Tables<'a>,
        input: &'a Input,
        skeleton: &'a Skeleton,
        spans: &Spans,
        budget: &mut Budget,
    ) -> Result<Coverage<'a>, Error> {
        let (forest, items, chains, outside) = Default::default();
        let has_empty_nodes = skeleton.steps.iter().any(|step| step.action.role == Role::Empty);
        let mut chart = Coverage { tables, input, skeleton, forest, items, chains, has_empty_nodes, outside };
        let mut uses = vec![Vec::new(); skeleton.goals.len()];
        for (step, label) in skeleton.steps.iter().zip(0..) {
            match step.daughter {
                NONE => {
                    let own = spans.get(&(step.action.stem, skeleton.goals[step.target as usize].category));
                    for &span in own.map_or(&[WHOLE_WORDS][..], Vec::as_slice) {
                        chart.add(Step { left: NONE, daughter: NONE, label }, span)?;
                    }
                }
                _ => [step.left, step.daughter]
                    .into_iter()
                    .filter(|&part| part != NONE)
                    .for_each(|part| uses[part as usize].push(label)),
            }
        }
        // Each item meets those that were taken up before it, so each pair is tried once.
        let mut taken: Vec<Vec<u32>> = vec![Vec::new(); skeleton.goals.len()];
        let mut item = 0;
        while let Some(goal) = chart.items.get_index(item as usize).map(|item| item.goal) {
            for &label in &uses[goal as usize] {
                let step = &skeleton.steps[label as usize];
                let partners = taken.get(if step.left == goal { step.daughter } else { step.left } as usize);
                for &partner in partners.map_or(&[NONE][..], Vec::as_slice) {
                    budget.tick()?;
                    let (left, daughter) = if step.left == goal { (item, partner) } else { (partner, item) };
                    let (first, last) = (
                        chart.items[if left == NONE { daughter } else { left } as usize].span,
                        chart.items[daughter as usize].span,
                    );
                    if left == NONE || first.1 == last.0 {
                        chart.add(Step { left, daughter, label }, (first.0, last.1))?;
                    }
                }
            }
            taken[goal as usize].push(item);
            item += 1;
            // The forest is copied as it is unfolded.
            budget.hold(Holder::Chart, 2 * chart.forest.footprint() + chart.items.len() * size_of::<Item>())?;
        }
        chart.forest.gather();
        Ok(chart)
    }

    /// The items of the root that account for the whole input.
    pub fn roots(&self) -> Vec<u32> {
        let is_whole = |item: &Item| {
            item.goal == 0 && item.span == WHOLE_WORDS && self.input.required.is_covered_by(&item.facts, &item.facts)
        };
        self.items.iter().zip(0..).filter(|(item, _)| is_whole(item)).map(|(_, number)| number).collect()
    }

    fn add(&mut self, step: Step, span: (u32, u32)) -> Result<(), Error> {
        let Some(item) = self.combine(step, span) else { return Ok(()) };
        let number = match self.items.get_index_of(&item) {
            Some(number) => number as u32,
            None if self.can_finish(&item) => {
                self.items.insert(item);
                check_size(self.items.len() * 5)?;
                self.forest.add_item(false)
            }
            None => return Ok(()),
        };
        self.forest.add_step(number, step);
        check_size(self.forest.size())
    }

    fn combine(&mut self, Step { left, daughter, label }: Step, span: (u32, u32)) -> Option<Item> {
        let (step, input) = (&self.skeleton.steps[label as usize], self.input);
        let [left, daughter] = [left, daughter].map(|part| self.items.get_index(part as usize));
        let mut facts = step.facts.clone();
        for (part, is_earlier) in [(daughter, false), (left, true)] {
            let Some(part) = part else { continue };
            let is_misordered = |&(first, second): &(u32, u32)| part.facts.has(first) && facts.has(second);
            if facts.meets_within(&part.facts, &input.resources)
                || is_earlier && input.misorders.iter().any(is_misordered)
            {
                return None;
            }
            facts.add_all(&part.facts);
        }
        let goal = self.skeleton.goals[step.target as usize];
        let is_empty = step.action.role != Role::Word && [left, daughter].iter().flatten().all(|part| part.is_empty);
        let mut chain = NOTHING;
        if self.has_empty_nodes || goal.state == NONE && self.tables.categories[goal.category as usize].cyclic != 0 {
            let pairs = [(left, daughter), (daughter, left)].into_iter();
            let only = pairs.filter_map(|(part, sister)| part.filter(|_| sister.is_none_or(|sister| sister.is_empty)));
            let mut categories: Vec<u32> = only.flat_map(|part| self.chains.get(part.chain)).copied().collect();
            categories.sort_unstable();
            categories.dedup();
            if goal.state == NONE {
                categories.insert(categories.binary_search(&goal.category).err()?, goal.category);
            }
            chain = self.chains.intern(&categories);
        }
        Some(Item { goal: step.target, facts, chain, is_empty, span })
    }

    /// Whether the rest of a tree could supply all that `item` lacks. Where word order is free,
    /// a second realisation of the same unit seems able to; it is ruled out by asking what can be
    /// supplied without the resources that the item has used, once the chart is large enough to repay that.
    fn can_finish(&mut self, item: &Item) -> bool {
        let (skeleton, input) = (self.skeleton, self.input);
        let is_large = self.items.len() > skeleton.steps.len();
        let used = input.resources.iter().filter(|&fact| is_large && item.facts.has(fact) && input.required.has(fact));
        [None].into_iter().chain(used.map(Some)).all(|without| {
            let outside = self.outside.entry(without).or_insert_with(|| skeleton.outside(without));
            outside[item.goal as usize]
                .as_ref()
                .is_some_and(|outside| input.required.is_covered_by(&item.facts, outside))
        })
    }
}
