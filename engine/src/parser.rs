//! Parsing: from a sentence to its counted and ranked analyses.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::budget::Budget;
use crate::chart::{Chart, Placed};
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
use crate::solver::edge::Solver;
use crate::solver::ranking::Ranking;
use crate::solver::replay::Replayed;
use crate::tree::Tree;

/// Up to this many analyses are spelt out one by one where their forest would say less.
const SPELT_OUT: u64 = 100;

/// Parses sentences with one grammar. It reuses its memory, so keep one for each thread.
pub struct Parser<'g> {
    grammar: &'g Grammar,
    lexicon: Lexicon<'g>,
    workspace: Workspace<'g>,
    chart: Chart<'g>,
    solver: Solver<'g>,
    ranking: Ranking,
    words: Vec<Placed>,
    timeout: Option<Duration>,
    interrupt: Option<Arc<AtomicBool>>,
    budget: Budget,
}

/// The result for one sentence. Its analyses are built only when they are asked for.
pub struct Parse<'p, 'g> {
    parser: &'p mut Parser<'g>,
    /// The class of all solutions.
    root: Option<u32>,
    reparsed: bool,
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
    /// A parser with the grammar's own optimality order and timeout.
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

    fn parse_category(&mut self, sentence: &str, category: u32, reparse: Option<u32>) -> Result<Parse<'_, 'g>, Error> {
        self.budget = Budget::starting_now(self.timeout).or_until(self.interrupt.clone());
        self.solver.bound_memory();
        self.solver.begin(0);
        let (end, unknown_words) = self.look_up(sentence)?;
        let (mut root, mut reparsed) = (self.solve(category, end)?, false);
        if let (None, Some(reparse)) = (root, reparse) {
            root = self.solve(reparse, end)?;
            reparsed = root.is_some();
        }
        if let Some(root) = root {
            self.ranking.rank(&self.solver, root);
        }
        Ok(Parse { parser: self, root, reparsed, unknown_words })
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

    fn solve(&mut self, category: u32, end: u32) -> Result<Option<u32>, Error> {
        let budget = &mut self.budget;
        let Some(root) = self.chart.recognize(&self.words, end, category, budget)? else { return Ok(None) };
        for pass in self.solver.scale.passes() {
            self.solver.begin(pass);
            if let Some(edge) = daughters::solve(&mut self.solver, &self.chart, root, 0, &self.words, budget)?
                && let Some(class) = self.solver.close(&[edge], category, budget)?
            {
                return Ok(Some(class));
            }
        }
        Ok(None)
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
        let (Parser { solver, ranking, budget, .. }, root) = (&mut *self.parser, self.root);
        let mut replayed = Replayed::default();
        (0..u32::MAX).map_while(move |rank| {
            let (derivations, profile) = ranking.solution(solver, root?, rank)?;
            let optimal = profile == ranking.score(root?).best;
            let marks = derivations.iter().flat_map(|derivation| solver.marks(derivation));
            let mut marks: Vec<String> = marks.map(|&mark| solver.symbols().name(mark).to_owned()).collect();
            marks.sort();
            let rebuilt = budget.tick().and_then(|()| solver.replay(&derivations, &mut replayed, budget));
            Some(rebuilt.map(|(tree, f_structure)| Analysis { tree, f_structure, marks, optimal }))
        })
    }
}
