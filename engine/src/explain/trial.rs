//! Tries a sentence, and variants of it, as one category and within one budget.

use crate::budget::Budget;
use crate::chart::Placed;
use crate::daughters;
use crate::error::Error;
use crate::morphology::alignment::Alignment;
use crate::morphology::lattice::Levels;
use crate::parser::{Analysis, Parser};
use crate::solver::edge::Solver;
use crate::solver::nearest::Nearest;

/// The work of looking a word up, in the same unit as an item of the chart or a derivation.
const LOOK_UP: usize = 4;

pub struct Trial<'p, 'g> {
    pub parser: &'p mut Parser<'g>,
    /// It is lenient. The words of an [`Attempt`] have its symbols.
    pub solver: Solver<'g>,
    pub category: u32,
    pub budget: Budget,
    /// How much has been done. Unlike the time, it is the same on every machine.
    pub work: usize,
}

/// A sentence that has been looked up. It can be solved until the next one takes over the chart.
pub struct Attempt {
    pub levels: Levels,
    pub words: Vec<Placed>,
    pub unknown: Vec<String>,
    /// The chart's item for its trees, if it has any.
    pub item: Option<u32>,
}

impl<'p, 'g> Trial<'p, 'g> {
    pub fn new(parser: &'p mut Parser<'g>, category: u32, budget: Budget) -> Trial<'p, 'g> {
        let solver = Solver::lenient(parser.solver.tables, parser.grammar.metadata.uses, parser.solver.scale.clone());
        Trial { parser, solver, category, budget, work: 0 }
    }

    pub fn attempt(&mut self, sentence: &str) -> Result<Attempt, Error> {
        let (Parser { lexicon, workspace, chart, .. }, mut words) = (&mut *self.parser, Vec::new());
        workspace.begin(self.budget.clone());
        let levels = workspace.levels(sentence, lexicon)?;
        let unknown = workspace.place(&levels, lexicon, self.solver.symbols_mut(), &mut words)?;
        words.sort_by_key(|placed| placed.to);
        let item = chart.recognize(&words, levels.lexemes.end, self.category, &mut self.budget)?;
        self.work += LOOK_UP * levels.lexemes.edges.len() + chart.items().len();
        Ok(Attempt { levels, words, unknown, item })
    }

    pub fn align(&mut self, attempt: &Attempt, sentence: &str) -> Result<Alignment, Error> {
        self.parser.workspace.align(&attempt.levels, sentence)
    }

    /// The class of the solutions with at most `allowed` clashes.
    fn solve(&mut self, attempt: &Attempt, allowed: u8) -> Result<Option<u32>, Error> {
        let (Trial { parser, solver, category, budget, work }, Some(item)) = (self, attempt.item) else {
            return Ok(None);
        };
        solver.begin(0);
        solver.faults_allowed = allowed;
        let edge = daughters::solve(solver, &parser.chart, item, 0, &attempt.words, None, budget)?;
        *work += solver.derivations.len();
        edge.map_or(Ok(None), |edge| solver.close(&[edge], *category, budget))
    }

    /// The misses with at most `allowed` clashes.
    pub fn nearest(&mut self, attempt: &Attempt, alignment: &Alignment, allowed: u8) -> Result<Nearest, Error> {
        match self.solve(attempt, allowed)? {
            Some(root) => self.solver.nearest(root, attempt.levels.lexemes.end, alignment, &mut self.budget),
            None => Ok(Nearest::default()),
        }
    }

    /// Roughly what the nearest miss of `sentence` costs, if it has at most `allowed` clashes. No miss is rebuilt.
    pub fn distance(&mut self, sentence: &str, allowed: u8) -> Result<Option<u32>, Error> {
        let attempt = self.attempt(sentence)?;
        let Some(root) = self.solve(&attempt, allowed)? else { return Ok(None) };
        let alignment = self.align(&attempt, sentence)?;
        Ok(Some(self.solver.least_cost(root, attempt.levels.lexemes.end, &alignment)))
    }

    /// The first `wanted` analyses by the ordinary parser, unless they are marked as ungrammatical.
    pub fn analyses(&mut self, sentence: &str, wanted: usize) -> Result<Vec<Analysis>, Error> {
        let mut parse = self.parser.parse_within(self.budget.clone(), sentence, self.category, None)?;
        self.work += parse.parser.chart.items().len() + parse.parser.solver.derivations.len();
        let wanted = if parse.is_ungrammatical() { 0 } else { wanted };
        parse.analyses().take(wanted).collect()
    }
}
