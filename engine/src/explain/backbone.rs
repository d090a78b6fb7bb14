//! What the rules' categories alone make of words that have no tree: the largest constituents,
//! and how far a reading from the left gets.

use super::repair::Repair;
use crate::bitset::BitSet;
use crate::budget::Budget;
use crate::chart::{Chart, Item, Placed, Progress};
use crate::error::Error;
use crate::image::tables::{NONE, Tables};
use crate::morphology::alignment::{Alignment, Span};
use crate::packed::surface::is_sublexical;

/// What was found of a sentence that has no tree.
#[derive(Debug)]
#[non_exhaustive]
pub struct NoTree {
    /// The category that was asked for.
    pub category: String,
    /// The fewest constituents that cover the sentence. Their schemata have not been tried.
    pub pieces: Vec<Piece>,
    /// How many bytes of the sentence could begin that category.
    pub reached: usize,
    /// The word that cannot come next, unless the sentence ends there.
    pub next: Option<Piece>,
    /// The categories that could come next.
    pub expected: Vec<String>,
    /// The smallest changes that make the sentence parse, the best first.
    pub repairs: Vec<Repair>,
}

/// Some words that are a constituent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Piece {
    /// The words.
    pub span: Span,
    /// Their categories, mothers before daughters.
    pub categories: Vec<String>,
}

/// The categories that a tree of `root` can have.
pub fn reachable(tables: &Tables<'_>, root: u32) -> BitSet {
    let mut reached = BitSet::default();
    let mut grew = reached.insert(root);
    while std::mem::take(&mut grew) {
        for state in tables.backbone_states {
            if reached.has(state.mother) {
                state.arcs.of(tables.backbone_arcs).iter().for_each(|arc| grew |= reached.insert(arc.category));
            }
        }
    }
    reached
}

/// Every item of a chart that is filtered by nothing.
pub struct Constituents<'g> {
    tables: Tables<'g>,
    /// By the position where they end.
    ending: Vec<Vec<Item>>,
}

impl<'g> Constituents<'g> {
    /// `words` are sorted by their ends.
    pub fn of(tables: Tables<'g>, words: &[Placed], end: u32, budget: &mut Budget) -> Result<Constituents<'g>, Error> {
        // A chart that must allow for empty nodes expects every category everywhere.
        let mut chart = Chart::new(tables, true);
        chart.recognize(words, end, 0, budget)?;
        let ends = chart.first_items.iter().skip(1).copied().chain([chart.items().len()]);
        let ending =
            chart.first_items.iter().zip(ends).map(|(&first, end)| chart.items()[first..end].to_vec()).collect();
        Ok(Constituents { tables, ending })
    }

    /// The constituents that end at `to` and are no mere parts of words, as starts and categories.
    fn wholes(&self, to: u32) -> impl DoubleEndedIterator<Item = (u32, u32)> {
        self.ending[to as usize].iter().filter_map(move |item| match item.progress {
            Progress::Whole(category) if item.from < to && !is_sublexical(self.tables.category_name(category)) => {
                Some((item.from, category))
            }
            _ => None,
        })
    }

    /// The stretches of whole tokens that constituents make up.
    pub fn covered(&self, alignment: &Alignment) -> Vec<Span> {
        // For each position, the earliest boundary from which constituents lead to it.
        let (mut starts, mut spans) = (Vec::<Option<u32>>::new(), Vec::new());
        for to in 0..self.ending.len() as u32 {
            let start = self.wholes(to).filter_map(|(from, _)| starts[from as usize]).min();
            spans.extend(start.filter(|_| alignment.is_boundary(to)).map(|start| alignment.span(start, to)));
            starts.push(if alignment.is_boundary(to) { Some(to) } else { start });
        }
        spans
    }

    /// The last position that `may_stop` accepts and up to which the words can begin one of
    /// `goals`, with the categories that the open rules await there.
    pub fn progress(&self, goals: &[u32], may_stop: impl Fn(u32) -> bool) -> (u32, Vec<String>) {
        let tables = &self.tables;
        let corners = |category: u32| tables.categories[category as usize].corners.of(tables.words).iter().copied();
        let (mut expected, mut furthest) = (Vec::<BitSet>::new(), (0, BitSet::default()));
        let mut due: Vec<u32> = goals.iter().copied().flat_map(corners).collect();
        for (items, position) in self.ending.iter().zip(0..) {
            let (mut awaited, mut is_reached) = (BitSet::default(), position == 0);
            expected.push(BitSet::default());
            for item in items.iter().filter(|item| item.from < position) {
                match item.progress {
                    Progress::Whole(category) => is_reached |= expected[item.from as usize].has(category),
                    Progress::Partial(state) => {
                        let state = &tables.backbone_states[state as usize];
                        if item.from == 0 && goals.contains(&state.mother)
                            || expected[item.from as usize].has(state.mother)
                        {
                            due.extend(state.arcs.of(tables.backbone_arcs).iter().map(|arc| arc.category));
                        }
                    }
                }
            }
            due.iter().for_each(|&category| _ = awaited.insert(category));
            while let Some(category) = due.pop() {
                if expected[position as usize].insert(category) {
                    due.extend(corners(category));
                }
            }
            if is_reached && may_stop(position) {
                furthest = (position, awaited);
            }
        }
        let mut names: Vec<String> = furthest.1.iter().map(|category| tables.category_name(category).into()).collect();
        names.sort();
        (furthest.0, names)
    }

    /// What the words from `from` to `to` can be. Categories that `usable` lacks serve only for want of others.
    fn piece(&self, from: u32, to: u32, usable: &BitSet, alignment: &Alignment) -> Piece {
        let is_node = |category: u32| self.tables.categories[category as usize].spliced == 0;
        let mut own: Vec<u32> =
            self.wholes(to).rev().filter(|whole| whole.0 == from && is_node(whole.1)).map(|whole| whole.1).collect();
        if own.iter().any(|&category| usable.has(category)) {
            own.retain(|&category| usable.has(category));
        }
        let categories = own.into_iter().map(|category| self.tables.category_name(category).into()).collect();
        Piece { span: alignment.span(from, to), categories }
    }

    fn pieces(&self, usable: &BitSet, alignment: &Alignment) -> Vec<Piece> {
        // For each position, the fewest pieces up to it, and where the last of them starts.
        let mut best: Vec<Option<(u32, u32)>> = vec![Some((0, NONE))];
        for to in 1..self.ending.len() as u32 {
            let counts = |&(from, category): &(u32, u32)| {
                self.tables.categories[category as usize].spliced == 0
                    && (usable.has(category)
                        || self.tables.categories[category as usize].start == NONE
                        || alignment.is_one_word(&alignment.span(from, to)))
            };
            let ways = self.wholes(to).filter(counts).filter_map(|(from, _)| Some((best[from as usize]?.0 + 1, from)));
            best.push(ways.min_by_key(|&(count, from)| (count, std::cmp::Reverse(from))));
        }
        let (mut pieces, mut to) = (Vec::new(), best.iter().rposition(Option::is_some).unwrap_or(0) as u32);
        while let Some((_, from)) = best[to as usize].filter(|way| way.1 != NONE) {
            pieces.push(self.piece(from, to, usable, alignment));
            to = from;
        }
        pieces.reverse();
        pieces
    }

    pub fn without_tree(&self, root: u32, usable: &BitSet, alignment: &Alignment) -> NoTree {
        let (position, mut expected) = self.progress(&[root], |position| alignment.is_boundary(position));
        let has_tokens = !alignment.tokens.is_empty();
        expected.retain(|name| !is_sublexical(name));
        let starts_here = |&to: &u32| self.wholes(to).any(|(from, _)| from == position);
        let ends = || (position + 1..self.ending.len() as u32).filter(starts_here);
        let next = ends().find(|&to| alignment.is_boundary(to)).or(ends().next());
        NoTree {
            category: self.tables.category_name(root).into(),
            pieces: self.pieces(usable, alignment),
            reached: if has_tokens { alignment.span(0, position).end } else { 0 },
            next: next.map(|to| self.piece(position, to, usable, alignment)),
            expected,
            repairs: Vec::new(),
        }
    }
}
