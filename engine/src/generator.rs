//! Generation: from an f-structure to the packed set of its optimal strings.

use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, deeper};
use crate::error::Error;
use crate::forest::Unfolded;
use crate::fstructure::FStructure;
use crate::generation::coverage::Coverage;
use crate::generation::input::Input;
use crate::generation::matching::Matcher;
use crate::generation::site::Sites;
use crate::generation::skeleton::Skeleton;
use crate::generation::strings::Strings;
use crate::generation::word_graph::WordGraph;
use crate::grammar::Grammar;
use crate::image::tables::NONE;
use crate::interner::NOTHING;
use crate::lexicon::Lexicon;
use crate::optimality::{OptimalityOrder, Scale};
use crate::solver::edge::{EdgeKey, Solver, Step};
use crate::solver::machine::Role;
use crate::solver::ranking::Ranking;

/// A cycle that supplies no new fact is followed this often. If the last lap still gives new
/// optimal strings, the set is taken to be infinite.
const LAPS: u32 = 2;

/// Generates with one grammar. It reuses its memory, so keep one for each thread.
pub struct Generator<'g> {
    grammar: &'g Grammar,
    lexicon: Lexicon<'g>,
    solver: Solver<'g>,
    ranking: Ranking,
    timeout: Option<Duration>,
    budget: Budget,
}

impl<'g> Generator<'g> {
    /// A generator with the grammar's own GENOPTIMALITYORDER and timeout.
    pub fn new(grammar: &'g Grammar) -> Generator<'g> {
        let tables = grammar.tables();
        let mut generator = Generator {
            grammar,
            lexicon: Lexicon::new(tables, &grammar.metadata),
            solver: Solver::new(tables, grammar.metadata.uses),
            ranking: Ranking::default(),
            timeout: grammar.timeout(),
            budget: Budget::default(),
        };
        generator.set_order(&grammar.generation_order());
        generator
    }

    /// Limits the time for each call.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// Ranks by `order` from now on.
    pub fn set_order(&mut self, order: &OptimalityOrder) {
        self.solver.scale = Scale::new(order, self.solver.symbols());
    }

    /// The optimal sentences whose f-structure is exactly `f_structure`.
    pub fn generate(&mut self, f_structure: &FStructure) -> Result<Strings, Error> {
        self.generate_all(self.grammar.root_category(), [f_structure])
    }

    /// The optimal phrases of `category` for each of `f_structures`, all in one set.
    pub fn generate_all<'f>(
        &mut self,
        category: &str,
        f_structures: impl IntoIterator<Item = &'f FStructure>,
    ) -> Result<Strings, Error> {
        let root = match category == self.grammar.root_category() {
            true => self.grammar.metadata.root,
            false => {
                self.solver.tables.category_named(category).ok_or_else(|| Error::UnknownCategory(category.into()))?
            }
        };
        self.budget = Budget::starting_now(self.timeout);
        self.solver.bound_memory();
        let (mut backwards, mut all, mut infinite) = (WordGraph::default(), NOTHING, false);
        for f_structure in f_structures {
            let Some(class) = self.solve(f_structure, root)? else { continue };
            self.ranking.rank(&self.solver, class);
            let (solver, ranking, budget) = (&self.solver, &self.ranking, &mut self.budget);
            let mut words = |repeats| {
                Words { solver, ranking, repeats, known: FxHashMap::default() }.of(class, &mut backwards, budget)
            };
            let set = words(true)?;
            infinite |= solver.steps.iter().any(|step| step.repeats) && words(false)? != set;
            all = backwards.union(all, set, budget)?;
        }
        let mut graph = WordGraph::default();
        let root = backwards.reverse(all, &mut graph, &mut self.budget)?;
        Ok(Strings::new(graph, root, infinite, |symbol| self.solver.symbols().name(symbol).to_owned()))
    }

    /// The class of all the well-formed realisations.
    fn solve(&mut self, f_structure: &FStructure, root: u32) -> Result<Option<u32>, Error> {
        let (solver, budget) = (&mut self.solver, &mut self.budget);
        let tables = solver.tables;
        let input = Input::new(f_structure, solver.symbols_mut());
        let mut words = self.lexicon.candidates(&input.predicates, &input.atoms, solver.symbols_mut());
        words.sort_by_key(|word| word.category);
        let skeleton = Skeleton::build(root, &words, &mut Matcher::new(Sites::new(tables, &input)), solver, budget)?;
        let coverage = Coverage::build(tables, &input, &skeleton, budget)?;
        let chart = coverage.forest.unfold(&coverage.roots(), LAPS, budget)?;
        for pass in solver.scale.passes() {
            solver.begin(pass);
            let sentences = add_edges(solver, &chart, &coverage, &skeleton, budget)?;
            if let Some(class) = solver.close(&sentences, root, budget)? {
                return Ok(Some(class));
            }
        }
        Ok(None)
    }
}

/// Solves the whole chart, and returns the edges of its roots.
fn add_edges(
    solver: &mut Solver<'_>,
    chart: &Unfolded,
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
                    repeats: node.laps == LAPS,
                });
            }
        }
        edges.push(solver.add(&steps, demand, budget)?);
    }
    Ok(chart.roots.iter().filter_map(|&root| edges[root as usize]).collect())
}

/// The words of each class's optimal derivations. They are kept backwards, because a step
/// adds a daughter on the right, and so everything to its left can then be shared.
struct Words<'a, 'g> {
    solver: &'a Solver<'g>,
    ranking: &'a Ranking,
    /// Whether to take the last lap of cycles.
    repeats: bool,
    known: FxHashMap<u32, u32>,
}

impl Words<'_, '_> {
    fn of(&mut self, class: u32, graph: &mut WordGraph, budget: &mut Budget) -> Result<u32, Error> {
        if class == NONE {
            return Ok(graph.only(&[]));
        } else if let Some(&set) = self.known.get(&class) {
            return Ok(set);
        }
        let (solver, ranking, mut set) = (self.solver, self.ranking, NOTHING);
        for derivation in ranking.optimal_derivations(solver, class) {
            let step = &solver.steps[derivation.step as usize];
            let own = match step.action.role {
                _ if step.repeats && !self.repeats => NOTHING,
                Role::Word => graph.only(&[step.action.stem]),
                _ => deeper(|| {
                    let (left, daughter) =
                        (self.of(derivation.left, graph, budget)?, self.of(derivation.daughter, graph, budget)?);
                    graph.product(daughter, left, budget)
                })?,
            };
            set = graph.union(set, own, budget)?;
        }
        self.known.insert(class, set);
        Ok(set)
    }
}
