//! Finds the stage at which a sentence fails, and what went wrong there.

use std::time::Duration;

use super::backbone::{Constituents, NoTree, reachable};
use super::repair::{Repair, repairs};
use super::transposition::{Transposition, transposition};
use super::trial::{Attempt, Trial};
use super::words::{BadWord, Inspector};
use crate::chart::Placed;
use crate::error::Error;
use crate::fault::Miss;
use crate::morphology::alignment::Alignment;
use crate::parser::Parser;
use crate::solver::diagnosis::{Diagnosed, FAULT};

/// How many clashes each round of the search allows.
const ROUNDS: [u8; 7] = [0, 1, 2, 3, 4, 6, 8];
/// How long the searches go on in all when the parser has no timeout.
const PATIENCE: Duration = Duration::from_secs(20);
/// A round that has found the nearest miss is followed by one for further misses only if it had
/// fewer derivations than this.
const SMALL_FOREST: usize = 5_000;
/// Repairs are sought first near the words that this many of the nearest misses blame.
const SUSPECT_MISSES: usize = 3;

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
    /// The nearest first, or with a repair those most like it. There are none if every tree has more than eight clashes.
    pub misses: Vec<Miss>,
    /// The search ran out of time or room, so there may be nearer ones.
    pub is_cut_short: bool,
    /// A change of word order that is a better account than the misses.
    pub transposition: Option<Transposition>,
    /// The smallest changes that make the sentence parse, the best first.
    pub repairs: Vec<Repair>,
}

/// Explains the failures of one grammar. Keep one for each thread.
pub struct Explainer<'g> {
    parser: Parser<'g>,
    is_repairing: bool,
}

impl<'g> Explainer<'g> {
    /// An explainer with the optimality order, the timeout and the plug-ins of `parser`.
    pub fn new(parser: Parser<'g>) -> Explainer<'g> {
        Explainer { parser, is_repairing: true }
    }

    /// Whether to look for repairs, as it does at first. They take most of the time.
    pub fn set_repairing(&mut self, is_on: bool) {
        self.is_repairing = is_on;
    }

    /// Why `sentence` has no analysis as `category`, or as the root category, with at most `misses`
    /// near misses. It is `None` if there is an analysis. The REPARSECAT is not tried.
    pub fn explain(&mut self, category: Option<&str>, sentence: &str, misses: usize) -> Result<Option<Failure>, Error> {
        let name = category.unwrap_or(self.parser.grammar.root_category());
        if !self.parser.parse_as(name, sentence)?.optimal().is_zero() {
            return Ok(None);
        }
        self.explain_failed(category, sentence, misses)
    }

    /// The same for a sentence that has already failed to parse. It is parsed again only if some tree seems faultless.
    pub fn explain_failed(
        &mut self,
        category: Option<&str>,
        sentence: &str,
        misses: usize,
    ) -> Result<Option<Failure>, Error> {
        let (name, tables) = (category.unwrap_or(self.parser.grammar.root_category()), self.parser.solver.tables);
        let category = tables.category_named(name).ok_or_else(|| Error::UnknownCategory(name.into()))?;
        let (budget, patience) = (self.parser.new_budget(None), self.parser.new_budget(Some(PATIENCE)));
        let mut trial = Trial::new(&mut self.parser, category, budget);
        let attempt = trial.attempt(sentence)?;
        let alignment = trial.align(&attempt, sentence)?;
        if attempt.item.is_none() {
            let mut failure = without_tree(&mut trial, attempt, &alignment)?;
            if let Failure::NoTree(no_tree) = &mut failure
                && self.is_repairing
            {
                trial.budget = patience;
                no_tree.repairs = if_affordable(repairs(&mut trial, &alignment, &[no_tree.reached], &mut []))?;
            }
            return Ok(Some(failure));
        }
        // Misses can be far slower to find than repairs, so they must leave some time.
        trial.budget = patience.portion(None);
        // Any miss may turn out to be the one that is most like a repair.
        let wanted = if self.is_repairing { usize::MAX } else { misses };
        let Search { mut found, is_faultless, is_cut_short } = search(&mut trial, &attempt, &alignment, wanted)?;
        if is_faultless && !trial.parser.parse_as(name, sentence)?.optimal().is_zero() {
            return Ok(None);
        }
        let transposition = match is_cut_short {
            true => None,
            false => if_affordable(transposition(&mut trial, sentence, found.first()))?,
        };
        trial.budget = patience;
        let repairs = match self.is_repairing {
            true => if_affordable(repairs(&mut trial, &alignment, &suspects(&found), &mut found))?,
            false => Vec::new(),
        };
        let misses = found.into_iter().take(misses).map(|diagnosed| diagnosed.miss).collect();
        Ok(Some(Failure::NoFStructure(NearMisses { misses, is_cut_short, transposition, repairs })))
    }
}

/// Where the words begin that the nearest misses blame.
fn suspects(misses: &[Diagnosed]) -> Vec<usize> {
    let faults = misses.iter().take(SUSPECT_MISSES).flat_map(|diagnosed| &diagnosed.miss.faults);
    faults.flat_map(|fault| &fault.evidence).map(|own| own.span.start).collect()
}

/// An explanation does without what it has no time or room for.
fn if_affordable<T: Default>(result: Result<T, Error>) -> Result<T, Error> {
    match result {
        Err(Error::Timeout | Error::Limit(_)) => Ok(T::default()),
        result => result,
    }
}

fn without_tree(trial: &mut Trial<'_, '_>, attempt: Attempt, alignment: &Alignment) -> Result<Failure, Error> {
    let (Trial { parser, solver, category, budget, .. }, Attempt { levels, mut words, unknown, .. }) = (trial, attempt);
    let (Parser { grammar, lexicon, workspace, .. }, tables) = (&mut **parser, solver.tables);

    // A `-token` that serves only for fragments would make every token a word.
    let (usable, (start, stop)) = (reachable(&tables, *category), grammar.metadata.token);
    let defaults = tables.entries.read(start as usize..stop as usize);
    words.retain(|Placed { word, .. }| {
        usable.has(word.category)
            || !defaults.iter().any(|entry| (entry.category, entry.program) == (word.category, word.program))
    });
    let constituents = Constituents::of(tables, &words, levels.lexemes.end, budget)?;
    let mut inspector = Inspector { workspace, lexicon, symbols: solver.symbols_mut(), budget };
    let bad_words = inspector.bad_words(&constituents, alignment, &unknown)?;
    Ok(match bad_words.is_empty() {
        true => Failure::NoTree(constituents.without_tree(*category, &usable, alignment)),
        false => Failure::Words(bad_words),
    })
}

#[derive(Default)]
struct Search {
    found: Vec<Diagnosed>,
    is_faultless: bool,
    is_cut_short: bool,
}

/// Allows more and more clashes, until no miss with yet more could be nearer than one in hand.
fn search(trial: &mut Trial<'_, '_>, attempt: &Attempt, alignment: &Alignment, wanted: usize) -> Result<Search, Error> {
    let (mut search, mut is_settled) = (Search::default(), false);
    for allowed in ROUNDS {
        let Some(nearest) = if_affordable(trial.nearest(attempt, alignment, allowed).map(Some))? else {
            search.is_cut_short = !is_settled;
            break;
        };
        search.is_faultless = nearest.is_faultless;
        if nearest.is_faultless || !nearest.misses.is_empty() {
            search.found = nearest.misses;
        }
        let has_nearest = search.found.first().is_some_and(|first| first.cost < FAULT * (u32::from(allowed) + 1));
        let has_enough = search.found.len() >= wanted || trial.solver.derivations.len() >= SMALL_FOREST;
        if search.is_faultless || is_settled || has_nearest && has_enough {
            break;
        }
        is_settled = has_nearest;
    }
    Ok(search)
}
