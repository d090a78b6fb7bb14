//! Parsing: from a sentence to its counted and ranked analyses.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crate::budget::{Budget, Holder};
use crate::chart::{Chart, Placed};
use crate::cost::{Cost, Meter, Spender};
use crate::count::Count;
use crate::daughters;
use crate::error::Error;
use crate::fstructure::FStructure;
use crate::grammar::Grammar;
use crate::lexicon::Lexicon;
use crate::morphology::plugin::{Analyzer, Tokenizer};
use crate::morphology::workspace::Workspace;
use crate::optimality::{OptimalityOrder, Scale};
use crate::packed::facts::Packed;
use crate::packed::unpack::Unpacked;
use crate::skimming::Skimming;
use crate::solver::edge::{Beam, Solver};
use crate::solver::ranking::Ranking;
use crate::solver::replay::Replayed;
use crate::tree::Tree;

/// Up to this many analyses are spelt out one by one where their forest would say less.
const SPELT_OUT: u64 = 100;

/// Parses sentences with one grammar. It reuses its memory, so keep one for each thread.
pub struct Parser<'g> {
    pub(crate) grammar: &'g Grammar,
    pub(crate) lexicon: Lexicon<'g>,
    pub(crate) workspace: Workspace<'g>,
    pub(crate) chart: Chart<'g>,
    pub(crate) solver: Solver<'g>,
    pub(crate) ranking: Ranking,
    words: Vec<Placed>,
    pub(crate) timeout: Option<Duration>,
    interrupt: Option<Arc<AtomicBool>>,
    memory_limit: Option<usize>,
    skimming: Option<Skimming>,
    meter: Option<Meter>,
    pub(crate) budget: Budget,
}

/// The result for one sentence. Its analyses are built only when they are asked for.
pub struct Parse<'p, 'g> {
    pub(crate) parser: &'p mut Parser<'g>,
    /// The class of all solutions.
    pub(crate) root: Option<u32>,
    reparsed: bool,
    skimmed: bool,
    unknown_words: Vec<String>,
}

/// One solution for a sentence.
#[derive(Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// Its c-structure.
    pub tree: Tree,
    /// Its f-structure.
    pub f_structure: FStructure,
    /// Its optimality marks in alphabetical order, each as often as it occurs.
    pub marks: Vec<String>,
    /// Whether no analysis ranks above it.
    pub optimal: bool,
}

#[doc(hidden)]
impl From<Analysis> for Unpacked {
    fn from(Analysis { tree, f_structure, marks, optimal }: Analysis) -> Unpacked {
        Unpacked { tree: Some(tree), f_structure, marks, optimal }
    }
}

impl<'g> Parser<'g> {
    /// A parser with the grammar's own optimality order, limits and skimming.
    pub fn new(grammar: &'g Grammar) -> Parser<'g> {
        let (tables, metadata) = (grammar.tables(), &grammar.metadata);
        let mut parser = Parser {
            grammar,
            lexicon: Lexicon::new(tables, metadata),
            workspace: Workspace::new(tables, &metadata.morphology),
            chart: Chart::new(tables, metadata.uses.empty_nodes),
            solver: Solver::new(tables, metadata.uses),
            ranking: Ranking::default(),
            words: Vec::new(),
            timeout: grammar.timeout(),
            interrupt: None,
            memory_limit: grammar.memory_limit(),
            skimming: grammar.skimming(),
            meter: None,
            budget: Budget::default(),
        };
        parser.set_order(&grammar.parse_order());
        parser
    }

    /// Limits the time for each sentence, its analyses included.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// Gives up with [`Error::Interrupted`] while `interrupt` is set, as by another thread or a signal.
    pub fn set_interrupt(&mut self, interrupt: Option<Arc<AtomicBool>>) {
        self.interrupt = interrupt;
    }

    /// Limits the bytes of each sentence's chart and solutions. They are counted so that it does not
    /// matter what was parsed before.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.memory_limit = bytes;
    }

    /// Has a sentence that costs too much give some of its analyses instead of an error.
    pub fn set_skimming(&mut self, skimming: Option<Skimming>) {
        self.skimming = skimming;
    }

    /// Starts afresh, or stops, measuring the [`costs`](Parser::costs).
    pub fn set_profiling(&mut self, is_on: bool) {
        self.meter = is_on.then(Meter::default);
    }

    /// What each rule and entry has cost since profiling began, in no order.
    pub fn costs(&self) -> Vec<(Spender, Cost)> {
        self.meter.as_ref().map_or_else(Vec::new, |meter| meter.costs(&self.solver.tables))
    }

    /// Ranks by `order` from now on.
    pub fn set_order(&mut self, order: &OptimalityOrder) {
        self.solver.scale = Scale::new(order, self.solver.symbols());
    }

    /// Has `tokenizer` split sentences from now on.
    pub fn set_tokenizer(&mut self, tokenizer: Arc<dyn Tokenizer>) {
        self.workspace.tokenizer = Some(tokenizer);
    }

    /// Asks `analyzer` about each token before the grammar's own analysers.
    pub fn set_analyzer(&mut self, analyzer: Arc<dyn Analyzer>) {
        self.workspace.analyzer = Some(analyzer);
        self.workspace.analysed.clear();
    }

    /// Parses `sentence` as the root category, or failing that as the REPARSECAT.
    pub fn parse(&mut self, sentence: &str) -> Result<Parse<'_, 'g>, Error> {
        self.parse_category(sentence, self.grammar.metadata.root, self.grammar.metadata.reparse)
    }

    /// Parses `phrase` as the category named `category`.
    pub fn parse_as(&mut self, category: &str, phrase: &str) -> Result<Parse<'_, 'g>, Error> {
        let root =
            self.solver.tables.category_named(category).ok_or_else(|| Error::UnknownCategory(category.into()))?;
        self.parse_category(phrase, root, None)
    }

    /// The limits for work that starts now. `patience` serves if there is no timeout.
    pub(crate) fn new_budget(&self, patience: Option<Duration>) -> Budget {
        Budget::starting_now(self.timeout.or(patience)).within(self.memory_limit).or_until(self.interrupt.clone())
    }

    /// The solution of the ranked class `root` that has this rank, if there are so many.
    pub(crate) fn analysis(
        &mut self,
        root: u32,
        rank: u32,
        replayed: &mut Replayed,
    ) -> Option<Result<Analysis, Error>> {
        let Parser { solver, ranking, budget, .. } = self;
        let (derivations, profile) = ranking.solution(solver, root, rank)?;
        let optimal = profile == ranking.score(root).best;
        let marks = derivations.iter().flat_map(|derivation| solver.marks(derivation));
        let mut marks: Vec<String> = marks.map(|&mark| solver.symbols().name(mark).to_owned()).collect();
        marks.sort();
        let rebuilt = budget.tick().and_then(|()| solver.replay(&derivations, replayed, budget));
        Some(rebuilt.map(|(tree, f_structure)| Analysis { tree, f_structure, marks, optimal }))
    }

    fn parse_category(&mut self, sentence: &str, category: u32, reparse: Option<u32>) -> Result<Parse<'_, 'g>, Error> {
        self.parse_within(self.new_budget(None), sentence, category, reparse)
    }

    pub(crate) fn parse_within(
        &mut self,
        budget: Budget,
        sentence: &str,
        category: u32,
        reparse: Option<u32>,
    ) -> Result<Parse<'_, 'g>, Error> {
        self.budget = budget;
        self.solver.bound_memory();
        self.solver.begin(0);
        let (started, looked_up) = (self.meter.is_some().then(Instant::now), self.look_up(sentence));
        if let (Some(meter), Some(started)) = (&mut self.meter, started) {
            meter.charge_look_up(started);
        }
        let ((end, unknown_words), mut skimmed) = (looked_up?, false);
        let (mut root, mut reparsed) = (self.solve(category, end, &mut skimmed)?, false);
        if let (None, Some(reparse)) = (root, reparse) {
            root = self.solve(reparse, end, &mut skimmed)?;
            reparsed = root.is_some();
        }
        if let Some(root) = root {
            self.ranking.rank(&self.solver, root);
        }
        Ok(Parse { parser: self, root, reparsed, skimmed, unknown_words })
    }

    /// Fills `words`, and returns the last position and the unknown tokens.
    fn look_up(&mut self, sentence: &str) -> Result<(u32, Vec<String>), Error> {
        self.workspace.begin(self.budget.clone());
        self.words.clear();
        let levels = self.workspace.levels(sentence, &self.lexicon)?;
        let unknown = self.workspace.place(&levels, &self.lexicon, self.solver.symbols_mut(), &mut self.words)?;
        self.words.sort_by_key(|placed| placed.to);
        Ok((levels.lexemes.end, unknown))
    }

    /// The class of all solutions. It sets `skimmed` if some may have been left out.
    fn solve(&mut self, category: u32, end: u32, skimmed: &mut bool) -> Result<Option<u32>, Error> {
        let Parser { chart, solver, words, meter, budget, skimming, .. } = self;
        budget.hold(Holder::Solver, 0)?;
        let (started, root) = (meter.is_some().then(Instant::now), chart.recognize(words, end, category, budget));
        if let (Some(meter), Some(started)) = (meter.as_mut(), started) {
            meter.charge_chart(&solver.tables, chart.items(), started);
        }
        let Some(root) = root? else { return Ok(None) };
        let mut attempt = |budget: &mut Budget, effort| {
            solver.beam = Beam::new(effort);
            for pass in solver.scale.passes() {
                solver.begin(pass);
                let Some(edge) = daughters::solve(solver, chart, root, 0, words, meter.as_mut(), budget)? else {
                    continue;
                };
                let (started, closed) = (meter.is_some().then(Instant::now), solver.close(&[edge], category, budget));
                if let (Some(meter), Some(started)) = (meter.as_mut(), started) {
                    meter.charge_closing(category, started);
                }
                if closed != Ok(None) {
                    return closed;
                }
            }
            Ok(None)
        };
        let class = match skimming {
            Some(skimming) => skimming.persist(budget, attempt)?,
            None => attempt(budget, None)?,
        };
        *skimmed |= solver.beam.has_dropped;
        Ok(class)
    }
}

impl Parse<'_, '_> {
    /// How many analyses no other outranks.
    pub fn optimal(&self) -> Count {
        self.root.map_or(Count::ZERO, |root| self.parser.ranking.score(root).optimal.clone())
    }

    /// How many analyses lose to another.
    pub fn unoptimal(&self) -> Count {
        self.root
            .map(|root| self.parser.ranking.score(root))
            .map_or(Count::ZERO, |score| score.total.minus(&score.optimal))
    }

    /// Whether an optimal analysis carries a mark that is declared ungrammatical.
    pub fn is_ungrammatical(&self) -> bool {
        self.root.is_some_and(|root| self.parser.ranking.score(root).starred)
    }

    /// Whether the analyses are of the REPARSECAT, the root category having none.
    pub fn is_reparsed(&self) -> bool {
        self.reparsed
    }

    /// Whether skimming left something out, so that there may be more analyses, and better ones.
    pub fn is_skimmed(&self) -> bool {
        self.skimmed
    }

    /// The tokens that the lexicon does not have, each once. Only `-token` can match them.
    pub fn unknown_words(&self) -> &[String] {
        &self.unknown_words
    }

    /// How many subtrees survived unification, as a measure of the work.
    pub fn subtrees(&self) -> usize {
        self.parser.solver.steps.len()
    }

    /// The marks that any analysis carries, each once, in alphabetical order.
    pub fn marks(&self) -> Vec<String> {
        let Parser { solver, ranking, .. } = &*self.parser;
        let marks: BTreeSet<u32> = self.root.into_iter().flat_map(|_| ranking.marks(solver)).collect();
        marks
            .into_iter()
            .map(|mark| solver.symbols().name(mark).to_owned())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// All the optimal analyses as contexted facts, in polynomial size.
    #[doc(hidden)]
    pub fn packed(&mut self) -> Result<Packed, Error> {
        let count = self.optimal().to_u64().unwrap_or(u64::MAX);
        if count > 1 {
            let packed = self.packed_forest()?;
            if count > SPELT_OUT || packed.is_explicit() {
                return Ok(packed);
            }
        }
        let analyses = self.analyses().take(count as usize).map(|analysis| analysis.map(Unpacked::from));
        Ok(Packed::of_analyses(&analyses.collect::<Result<Vec<_>, _>>()?))
    }

    /// The same, always straight from the forest, which may leave some facts to be worked out.
    #[doc(hidden)]
    pub fn packed_forest(&mut self) -> Result<Packed, Error> {
        let Parser { solver, ranking, budget, .. } = &mut *self.parser;
        self.root.map_or(Ok(Packed::default()), |root| solver.pack(ranking, root, budget))
    }

    /// The analyses, best first. There may be astronomically many, so take only some.
    pub fn analyses(&mut self) -> impl Iterator<Item = Result<Analysis, Error>> {
        let mut replayed = Replayed::default();
        (0..u32::MAX).map_while(move |rank| self.parser.analysis(self.root?, rank, &mut replayed))
    }
}
