//! Finds the stage at which a sentence fails, and what went wrong there.

use std::time::Duration;

use super::backbone::{Constituents, NoTree, reachable};
use super::transposition::{Transposition, transpositions};
use super::words::{BadWord, Inspector};
use crate::budget::Budget;
use crate::chart::Placed;
use crate::daughters;
use crate::error::Error;
use crate::fault::Miss;
use crate::morphology::alignment::Alignment;
use crate::parser::Parser;
use crate::solver::diagnosis::{Diagnosed, FAULT};
use crate::solver::edge::Solver;
use crate::solver::nearest::Nearest;

/// How many clashes each round of the search allows.
const ROUNDS: [u8; 7] = [0, 1, 2, 3, 4, 6, 8];
/// How long the search goes on when the parser has no timeout.
const PATIENCE: Duration = Duration::from_secs(10);
/// A round that has found the nearest miss is followed by one for further misses only if it had
/// fewer derivations than this.
const SMALL_FOREST: usize = 5_000;

/// Why a sentence has no analysis.
#[derive(Debug)]
#[non_exhaustive]
pub enum Failure {
    /// Some tokens make no word of any category.
    Words(Vec<BadWord>),
    /// The words make no tree.
    NoTree(NoTree),
    /// There are trees, and none has a well-formed f-structure.
    NoFStructure(NearMisses),
}

impl Failure {
    /// `unknown_word`, `tags`, `no_tree` or `no_fstructure`.
    pub fn stage(&self) -> &'static str {
        match self {
            Failure::Words(words) if words.iter().any(|word| word.readings.is_empty()) => "unknown_word",
            Failure::Words(_) => "tags",
            Failure::NoTree(_) => "no_tree",
            Failure::NoFStructure(_) => "no_fstructure",
        }
    }
}

/// The analyses that come nearest to being well-formed.
#[derive(Debug)]
#[non_exhaustive]
pub struct NearMisses {
    /// The nearest first. There are none if every tree has more than eight clashes.
    pub misses: Vec<Miss>,
    /// The search ran out of time or room, so there may be nearer ones.
    pub is_cut_short: bool,
    /// A change of word order that is a better account than the misses.
    pub transposition: Option<Transposition>,
}

/// Explains the failures of one grammar. Keep one for each thread.
pub struct Explainer<'g> {
    parser: Parser<'g>,
}

/// A sentence that has been looked up.
struct Attempt<'g> {
    solver: Solver<'g>,
    category: u32,
    words: Vec<Placed>,
    unknown: Vec<String>,
    end: u32,
    alignment: Alignment,
}

impl<'g> Explainer<'g> {
    /// An explainer with the optimality order, the timeout and the plug-ins of `parser`.
    pub fn new(parser: Parser<'g>) -> Explainer<'g> {
        Explainer { parser }
    }

    /// Why `sentence` has no analysis as `category`, or as the root category, with at most `misses`
    /// near misses. It is `None` if there is an analysis. The REPARSECAT is not tried.
    pub fn explain(&mut self, category: Option<&str>, sentence: &str, misses: usize) -> Result<Option<Failure>, Error> {
        let name = category.unwrap_or(self.parser.grammar.root_category());
        if !self.parser.parse_as(name, sentence)?.optimal().is_zero() {
            return Ok(None);
        }
        let (tables, mut budget) = (self.parser.solver.tables, self.parser.new_budget(None));
        let category = tables.category_named(name).ok_or_else(|| Error::UnknownCategory(name.into()))?;
        let (attempt, item) = self.attempt(category, sentence, &mut budget)?;
        if let Some(item) = item {
            return self.search(attempt, item, misses).map(Some);
        }
        let Attempt { mut solver, mut words, unknown, end, alignment, .. } = attempt;
        let Parser { grammar, lexicon, workspace, .. } = &mut self.parser;

        // A `-token` that serves only for fragments would make every token a word.
        let (usable, (start, stop)) = (reachable(&tables, category), grammar.metadata.token);
        let defaults = &tables.entries[start as usize..stop as usize];
        words.retain(|Placed { word, .. }| {
            usable.has(word.category)
                || !defaults.iter().any(|entry| (entry.category, entry.program) == (word.category, word.program))
        });
        let constituents = Constituents::of(tables, &words, end, &mut budget)?;
        let mut inspector = Inspector { workspace, lexicon, symbols: solver.symbols_mut(), budget: &mut budget };
        let bad_words = inspector.bad_words(&constituents, &alignment, &unknown)?;
        Ok(Some(match bad_words.is_empty() {
            true => Failure::NoTree(constituents.without_tree(category, &usable, &alignment)),
            false => Failure::Words(bad_words),
        }))
    }

    /// Looks `sentence` up and fills the chart. The item is that of its trees, if it has any.
    fn attempt(
        &mut self,
        category: u32,
        sentence: &str,
        budget: &mut Budget,
    ) -> Result<(Attempt<'g>, Option<u32>), Error> {
        let Parser { grammar, lexicon, workspace, chart, solver: strict, .. } = &mut self.parser;
        let (mut solver, mut words) =
            (Solver::lenient(strict.tables, grammar.metadata.uses, strict.scale.clone()), Vec::new());
        workspace.begin(budget.clone());
        let levels = workspace.levels(sentence, lexicon)?;
        let unknown = workspace.place(&levels, lexicon, solver.symbols_mut(), &mut words)?;
        words.sort_by_key(|placed| placed.to);
        let (end, alignment) = (levels.lexemes.end, workspace.align(&levels, sentence)?);
        let item = chart.recognize(&words, end, category, budget)?;
        Ok((Attempt { solver, category, words, unknown, end, alignment }, item))
    }

    /// The best exchange of two words, if it leaves at most one fault and costs less than the `nearest` miss, as a fault itself.
    /// One that leaves that miss's chief fault has not found the cause.
    fn transpose(
        &mut self,
        category: u32,
        sentence: &str,
        nearest: Option<&Diagnosed>,
        budget: &mut Budget,
    ) -> Result<Option<Transposition>, Error> {
        let (mut best, mut limit) = (None, nearest.map_or(u32::MAX, |nearest| nearest.cost));
        for mut candidate in transpositions(sentence) {
            let (mut attempt, Some(item)) = self.attempt(category, &candidate.sentence, budget)? else { continue };
            let Some(Nearest { is_faultless, misses }) = self.round(&mut attempt, item, 1, budget)? else { continue };
            let cost = match misses.first() {
                None if is_faultless => FAULT,
                Some(first) if nearest.is_some_and(|nearest| first.has(&nearest.miss.faults[0])) => continue,
                Some(first) if first.miss.faults.len() == 1 => FAULT + first.cost,
                _ => continue,
            };
            if cost < limit {
                candidate.remaining = misses.first().map(|first| first.miss.faults[0].message.clone());
                (best, limit) = (Some(candidate), cost);
            }
        }
        Ok(best)
    }

    /// Allows more and more clashes, until no miss with yet more could be nearer than one in hand.
    fn search(&mut self, mut attempt: Attempt<'g>, item: u32, wanted: usize) -> Result<Failure, Error> {
        let mut budget = self.parser.new_budget(Some(PATIENCE));
        let (mut found, mut is_settled, mut is_cut_short) = (Vec::new(), false, false);
        for allowed in ROUNDS {
            match self.round(&mut attempt, item, allowed, &mut budget) {
                Err(Error::Timeout | Error::Limit(_)) => {
                    is_cut_short = !is_settled;
                    break;
                }
                Err(error) => return Err(error),
                Ok(Some(Nearest { is_faultless: true, misses })) => {
                    found = misses;
                    break;
                }
                Ok(nearest) => {
                    found = nearest.map(|nearest| nearest.misses).filter(|own| !own.is_empty()).unwrap_or(found)
                }
            }
            let has_nearest = found.first().is_some_and(|first| first.cost < FAULT * (u32::from(allowed) + 1));
            let has_enough = found.len() >= wanted || attempt.solver.derivations.len() >= SMALL_FOREST;
            if is_settled || has_nearest && has_enough {
                break;
            }
            is_settled = has_nearest;
        }
        let nearest = found.first();
        let transposed = (nearest.is_none_or(|nearest| nearest.cost >= 2 * FAULT) && !is_cut_short)
            .then(|| self.transpose(attempt.category, &attempt.alignment.sentence, nearest, &mut budget));
        let transposition = match transposed {
            None | Some(Err(Error::Timeout | Error::Limit(_))) => None,
            Some(result) => result?,
        };
        let misses = found.into_iter().take(wanted).map(|diagnosed| diagnosed.miss).collect();
        Ok(Failure::NoFStructure(NearMisses { misses, is_cut_short, transposition }))
    }

    fn round(
        &self,
        Attempt { solver, category, words, end, alignment, .. }: &mut Attempt<'g>,
        item: u32,
        allowed: u8,
        budget: &mut Budget,
    ) -> Result<Option<Nearest>, Error> {
        solver.begin(0);
        solver.faults_allowed = allowed;
        let Some(edge) = daughters::solve(solver, &self.parser.chart, item, 0, words, None, budget)? else {
            return Ok(None);
        };
        let Some(root) = solver.close(&[edge], *category, budget)? else { return Ok(None) };
        solver.nearest(root, *end, alignment, budget).map(Some)
    }
}
