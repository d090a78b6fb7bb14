//! Runs a word grammar over a sequence of morphs, on the chart and the solver.
//!
//! Entries that have the same features share their programs, with the item and the gloss as
//! parameters. Unification can tell such a parameter only from the atoms of the grammar and from
//! other parameters, so any other spelling is replaced by its rank in the word. Words with
//! different roots then have one *shape*, and share the solver's steps and its verdict.

use smallvec::SmallVec;

use super::morphs::Morphs;
use crate::budget::Budget;
use crate::chart::{Chart, Placed};
use crate::daughters;
use crate::error::Error;
use crate::image::metadata::Uses;
use crate::image::symbol::Symbol;
use crate::image::tables::{Morph, Tables};
use crate::image::two_level;
use crate::interner::Interner;
use crate::lexicon::Word;
use crate::solver::edge::Solver;

/// The verdicts are forgotten once their shapes have this many morphs in all.
const MAX_REMEMBERED: usize = 1 << 20;

/// A morph's first entry, its gloss and its item.
type Shaped = [u32; 3];

pub struct WordGrammar<'g> {
    pub settings: &'g two_level::WordGrammar,
    chart: Chart<'g>,
    pub solver: Solver<'g>,
    words: Vec<Placed>,
    shapes: Interner<Shaped>,
    verdicts: Vec<Option<bool>>,
}

impl<'g> WordGrammar<'g> {
    pub fn new(tables: Tables<'g>, settings: &'g two_level::WordGrammar) -> WordGrammar<'g> {
        let uses = Uses { empty_nodes: settings.has_empty_nodes, ..Uses::default() };
        let (chart, solver) = (Chart::new(tables, uses.empty_nodes), Solver::new(tables, uses));
        WordGrammar { settings, chart, solver, words: Vec::new(), shapes: Interner::default(), verdicts: Vec::new() }
    }

    /// Whether `sequence` has a parse.
    pub fn accepts(&mut self, morphs: Morphs<'g>, sequence: &[u32], budget: &mut Budget) -> Result<bool, Error> {
        if self.shapes.size() > MAX_REMEMBERED {
            (self.shapes, self.verdicts) = Default::default();
        }
        let (shape, first_free) = (self.shape(morphs, sequence), self.solver.tables.symbols.size() as Symbol);
        let number = self.shapes.intern(&shape) as usize;
        self.verdicts.resize(self.shapes.count(), None);
        if let Some(verdict) = self.verdicts[number] {
            return Ok(verdict);
        }
        self.solver.bound_memory();
        self.words.clear();
        for (at, (&morph, &[_, gloss, item])) in sequence.iter().zip(&shape).enumerate() {
            let mut symbol = |value: Symbol| match value.checked_sub(first_free) {
                Some(rank) => self.solver.symbols_mut().intern(&format!("\n{rank}")),
                None => value,
            };
            let (item, gloss) = (symbol(item), symbol(gloss));
            self.place(morphs.record(morph), at, item, gloss);
        }
        // Few words need a category within itself, and the search without any is much smaller.
        let laps = [0, self.settings.laps];
        let verdict = self.solve(sequence.len(), &laps[usize::from(laps[1] == 0)..], budget)?.is_some();
        self.verdicts[number] = Some(verdict);
        Ok(verdict)
    }

    fn shape(&self, morphs: Morphs<'g>, sequence: &[u32]) -> SmallVec<[Shaped; 8]> {
        let shaped = |record: &Morph| [record.entries.start, record.gloss_atom, record.item_atom];
        let mut shape: SmallVec<[Shaped; 8]> = sequence.iter().map(|&morph| shaped(morphs.record(morph))).collect();
        let (first_free, mut met) = (self.solver.tables.symbols.size(), SmallVec::<[Symbol; 16]>::new());
        for field in [1, 2] {
            for atom in shape.iter_mut().map(|morph| &mut morph[field]).filter(|atom| **atom as usize >= first_free) {
                let rank = met.iter().position(|other| other == atom).unwrap_or_else(|| {
                    met.push(*atom);
                    met.len() - 1
                });
                *atom = (first_free + rank) as Symbol;
            }
        }
        shape
    }

    /// The class of all the parses of `sequence`, with the real items and glosses in them.
    pub fn parse(&mut self, morphs: Morphs<'g>, sequence: &[u32], budget: &mut Budget) -> Result<Option<u32>, Error> {
        self.solver.bound_memory();
        self.words.clear();
        for (at, record) in sequence.iter().map(|&morph| morphs.record(morph)).enumerate() {
            let [item, gloss] =
                [record.item, record.gloss].map(|text| self.solver.symbols_mut().intern(morphs.text(text)));
            self.place(record, at, item, gloss);
        }
        self.solve(sequence.len(), &[self.settings.laps], budget)
    }

    fn place(&mut self, morph: &Morph, at: usize, stem: Symbol, predicate: Symbol) {
        self.words.extend(self.solver.tables.entries.read(morph.entries).iter().map(|entry| {
            let word = Word { stem, category: entry.category, program: entry.program, predicate, is_morpheme: true };
            Placed { from: at as u32, to: at as u32 + 1, word }
        }));
    }

    /// The solutions under the first of `laps` that allows any.
    fn solve(&mut self, length: usize, laps: &[u32], budget: &mut Budget) -> Result<Option<u32>, Error> {
        let root = self.settings.root;
        let Some(item) = self.chart.recognize(&self.words, length as u32, root, budget)? else { return Ok(None) };
        for &laps in laps {
            self.solver.begin(0);
            if let Some(edge) = daughters::solve(&mut self.solver, &self.chart, item, laps, &self.words, None, budget)?
                && let Some(class) = self.solver.close(&[edge], root, budget)?
            {
                return Ok(Some(class));
            }
        }
        Ok(None)
    }
}
