//! One generation, from an f-structure to a set of texts.

use super::audit;
use super::coverage::{Coverage, Spans};
use super::input::Input;
use super::matching::Matcher;
use super::site::Sites;
use super::skeleton::{Extent, Skeleton};
use super::strings::Strings;
use super::underspecification::Underspecification;
use super::wording::{Lexemes, Wording};
use crate::budget::Budget;
use crate::error::Error;
use crate::forest::Unfolded;
use crate::fstructure::FStructure;
use crate::grammar::Grammar;
use crate::image::morphology::{DOWN, Part, Pipeline, Stock};
use crate::image::symbol::Symbol;
use crate::image::tables::NONE;
use crate::interner::NOTHING;
use crate::lexicon::Lexicon;
use crate::morphology::realisation::{BETWEEN, WordAutomaton};
use crate::morphology::segmentation;
use crate::morphology::workspace::{Kind, Lexeme, Workspace, kind_of};
use crate::solver::edge::{EdgeKey, Solver, Step};
use crate::solver::ranking::Ranking;
use crate::tokenizer;
use crate::word_graph::WordGraph;

/// A cycle that supplies no new fact is followed this often at first. If the last lap still gives
/// new optimal strings, the set is taken to be infinite.
const FIRST_LAPS: u32 = 2;
/// The search for an infinite set's shortest strings ends at this many laps, or nodes of its graph.
const MOST_LAPS: u32 = 100;
const MOST_NODES: u32 = 20_000;

/// The grammar specialised to one input.
pub struct Specialised<'a> {
    pub input: Input,
    looseness: &'a Underspecification,
    pub skeleton: Skeleton,
    /// The attributes that were wanted where the input lacks them.
    pub wanted: Vec<Symbol>,
    lexemes: Lexemes,
}

/// Sequences of lexemes, each backwards.
#[derive(Default)]
pub struct Found {
    graph: WordGraph,
    set: u32,
    /// Those that need no cycle's last lap.
    settled: u32,
    infinite: bool,
    /// How many more laps than [`FIRST_LAPS`] are allowed.
    more_laps: u32,
}

impl Found {
    /// An empty one that allows more laps, unless this one is finite or large already.
    pub fn deepened(&self) -> Option<Found> {
        let laps = FIRST_LAPS + self.more_laps;
        // Without settled strings, a preference mark makes each lap outrank the one before.
        (self.infinite && self.settled != NOTHING && laps < MOST_LAPS && self.graph.size() < MOST_NODES)
            .then(|| Found { more_laps: self.more_laps + 1 + laps / 8, ..Found::default() })
    }
}

pub struct Realiser<'g> {
    pub lexicon: Lexicon<'g>,
    pub solver: Solver<'g>,
    ranking: Ranking,
    pub workspace: Workspace<'g>,
    automaton: WordAutomaton<'g>,
    budget: Budget,
}

impl<'g> Realiser<'g> {
    pub fn new(grammar: &'g Grammar) -> Realiser<'g> {
        let (tables, metadata) = (grammar.tables(), &grammar.metadata);
        let workspace = Workspace::new(tables, &metadata.morphology);
        Realiser {
            lexicon: Lexicon::new(tables, metadata),
            solver: Solver::new(tables, metadata.uses),
            ranking: Ranking::default(),
            automaton: WordAutomaton::new(&workspace),
            workspace,
            budget: Budget::default(),
        }
    }

    pub fn begin(&mut self, budget: Budget) {
        self.solver.bound_memory();
        self.workspace.begin(budget.clone());
        self.budget = budget;
    }

    pub fn specialise<'a>(
        &mut self,
        f_structure: &FStructure,
        root: u32,
        looseness: &'a Underspecification,
        extent: Extent,
    ) -> Result<Specialised<'a>, Error> {
        let (solver, tables) = (&mut self.solver, self.workspace.tables);
        let input = Input::new(f_structure, looseness, &tables, solver.symbols_mut());
        let mut words = self.lexicon.candidates(&input.predicates, &input.atoms, solver.symbols_mut());
        words.sort_by_key(|word| word.category);
        let mut matcher = Matcher::new(Sites::new(tables, &input, looseness));
        let skeleton = Skeleton::build(root, &words, extent, &mut matcher, solver, &mut self.budget)?;
        let (wanted, mut lexemes) = (matcher.sites.wanted, Lexemes::default());
        for word in &skeleton.words {
            lexemes.entry((word.stem, word.category)).or_insert_with(|| {
                let text = solver.symbols().name(word.stem);
                if word.is_morpheme { self.workspace.morpheme(text) } else { self.workspace.lexeme(Kind::Token, text) }
            });
        }
        Ok(Specialised { input, looseness, skeleton, wanted, lexemes })
    }

    /// Whether the analysers have a word that is `stem` and some of the lexicon's tags.
    pub fn has_stem(&mut self, stem: &str) -> Result<bool, Error> {
        let words = self.lexicon.candidates(&[], &[], self.solver.symbols_mut());
        let texts = words.iter().filter(|word| word.is_morpheme).map(|word| self.solver.symbols().name(word.stem));
        let mut morphemes: Vec<Lexeme> = texts.map(|text| self.workspace.morpheme(text)).collect();
        morphemes.retain(|&morpheme| kind_of(morpheme) == Kind::Tag);
        morphemes.push(self.workspace.morpheme(stem));
        let spans = self.automaton.spans(&morphemes, &mut self.workspace)?;
        let goes_on = |state| state == BETWEEN || spans.iter().flatten().any(|tag| tag.0 == state);
        Ok(spans.last().into_iter().flatten().any(|own| goes_on(own.1)))
    }

    pub fn spans(&mut self, specialised: &Specialised<'_>) -> Result<Spans, Error> {
        let mut morphemes: Vec<Lexeme> =
            specialised.lexemes.values().copied().filter(|&lexeme| kind_of(lexeme) != Kind::Token).collect();
        morphemes.sort_unstable();
        morphemes.dedup();
        let spans = self.automaton.spans(&morphemes, &mut self.workspace)?;
        let of = |lexeme| morphemes.binary_search(lexeme).map_or(vec![(BETWEEN, BETWEEN)], |at| spans[at].clone());
        Ok(specialised.lexemes.iter().map(|(&word, lexeme)| (word, of(lexeme))).collect())
    }

    /// Adds the optimal realisations of one input to `found`, and says whether it has any.
    pub fn realise(&mut self, specialised: &Specialised<'_>, root: u32, found: &mut Found) -> Result<bool, Error> {
        let spans = self.spans(specialised)?;
        let (solver, budget, skeleton) = (&mut self.solver, &mut self.budget, &specialised.skeleton);
        let coverage = Coverage::build(solver.tables, &specialised.input, skeleton, &spans, budget)?;
        let laps = FIRST_LAPS + found.more_laps;
        let chart = coverage.forest.unfold(&coverage.roots(), laps, budget)?;
        let is_doubtful = specialised.input.is_doubtful
            || chart.steps.iter().any(|step| skeleton.steps[step.label as usize].is_doubtful);
        for pass in solver.scale.passes() {
            solver.begin(pass);
            let sentences = add_edges(solver, &chart, laps, is_doubtful, &coverage, skeleton, budget)?;
            let Some(class) = solver.close(&sentences, root, budget)? else { continue };
            if is_doubtful && !audit::sift(solver, class, &specialised.input, specialised.looseness, budget)? {
                continue;
            }
            self.ranking.rank(solver, class);
            let mut words = |repeats| {
                Wording::new(solver, &self.ranking, &specialised.lexemes, repeats).of(class, &mut found.graph, budget)
            };
            let set = words(true)?;
            let settled = if solver.steps.iter().any(|step| step.repeats) { words(false)? } else { set };
            found.infinite |= settled != set;
            found.settled = found.graph.union(found.settled, settled, budget)?;
            found.set = found.graph.union(found.set, set, budget)?;
            return Ok(true);
        }
        Ok(false)
    }

    pub fn spell_out(&mut self, found: &Found) -> Result<Strings, Error> {
        self.texts(found, found.set)
    }

    /// Whether the last lap of the cycles gave none of the first `wanted` of `strings`.
    pub fn has_settled(&mut self, found: &Found, strings: &Strings, wanted: usize) -> Result<bool, Error> {
        Ok(self.texts(found, found.settled)?.iter().take(wanted).eq(strings.iter().take(wanted)))
    }

    /// Runs the morphology and the tokenizer backwards.
    fn texts(&mut self, found: &Found, set: u32) -> Result<Strings, Error> {
        let (workspace, mut graph) = (&mut self.workspace, WordGraph::default());
        let (root, is_text) = if workspace.config.pipelines[DOWN] == Pipeline::default() {
            (found.graph.reverse(set, &mut graph, &mut self.budget)?, false)
        } else {
            let lexemes = found.graph.reverse(set, &mut workspace.graph, &mut self.budget)?;
            let tokens = workspace.inflect(lexemes, &mut self.automaton, &self.lexicon)?;
            let tokens = workspace.capitalised(tokens)?;
            let texts = workspace.texts(tokens)?;
            (workspace.graph.copy(texts.unwrap_or(tokens), &mut graph, &mut self.budget)?, texts.is_some())
        };
        let is_spaced = match workspace.config.pipelines[DOWN].tokenize.concat()[..] {
            _ if is_text => |_: &str, _: &str| true,
            [Part::Tokenizer(Stock::Lexical)] => segmentation::is_spaced,
            _ => tokenizer::is_spaced,
        };
        Ok(Strings::new(graph, root, found.infinite && root != NOTHING, is_spaced, |lexeme| {
            workspace.text_of(lexeme).to_owned()
        }))
    }
}

/// Solves the whole chart, and returns the edges of its roots.
fn add_edges(
    solver: &mut Solver<'_>,
    chart: &Unfolded,
    laps: u32,
    hides_nothing: bool,
    coverage: &Coverage<'_>,
    skeleton: &Skeleton,
    budget: &mut Budget,
) -> Result<Vec<EdgeKey>, Error> {
    let tables = solver.tables;
    let (mut edges, mut steps): (Vec<Option<EdgeKey>>, Vec<Step>) = Default::default();
    for node in &chart.nodes {
        let goal = skeleton.goals[coverage.items[node.item as usize].goal as usize];
        let state = tables.states.get(goal.state as usize);
        let (completes, demand) = state
            .map_or((goal.category, tables.categories[goal.category as usize].demand), |state| (NONE, state.demand));
        steps.clear();
        for step in node.steps.of(&chart.steps) {
            let [left, daughter] = [step.left, step.daughter].map(|part| edges.get(part as usize).copied());
            if left != Some(None) && daughter != Some(None) {
                let action = skeleton.steps[step.label as usize].action;
                steps.push(Step {
                    left: left.flatten(),
                    daughter: daughter.flatten(),
                    action,
                    completes,
                    repeats: node.laps == laps,
                });
            }
        }
        edges.push(solver.add(&steps, if hides_nothing { NONE } else { demand }, budget)?);
    }
    Ok(chart.roots.iter().filter_map(|&root| edges[root as usize]).collect())
}
