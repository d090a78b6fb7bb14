//! The first guess at what is visible of each category and rule state.
//!
//! It is the paths that the rules name, and the words beside a daughter, carried down through the equations.
//! The solver adds whatever else a sentence needs, so the guess affects speed and never the result.

use std::collections::BTreeSet;

use ambigram_engine::image::symbol::{self, Symbol};
use ambigram_engine::image::tables::{Arc, DemandBranch, Run, TablesBuilder};
use rustc_hash::FxHashMap;

use super::store::Store;
use crate::model::description::{Designator, Relation, Schema, Segment};
use crate::model::grammar::Grammar;

/// Longer paths are left for the solver to find, since a cycle of equations would have no end.
const DEPTH: usize = 3;

/// A category whose words name more paths than this is left for the solver, which finds those that a sentence needs.
const MOST_BROUGHT: usize = 40;

type Path = Vec<Symbol>;
type Paths = BTreeSet<Path>;

/// The paths that one daughter's schemata name.
#[derive(Default)]
pub struct Touches {
    up: Paths,
    down: Paths,
    /// Pairs of a path from `^` and a path from `!` that are equal.
    equations: Vec<(Path, Path)>,
}

impl Touches {
    pub fn of(schema: &Schema, store: &mut Store) -> Touches {
        let mut touches = Touches::default();
        let mut path_of = |designator: &Designator| -> Path {
            let names = designator
                .split()
                .1
                .iter()
                .map_while(|s| if let Segment::Attribute(name) = s { Some(name) } else { None });
            names.take(DEPTH).map(|name| store.symbol(name)).collect()
        };
        schema.for_each_designator(&mut |designator| match designator.split().0 {
            Designator::Up => drop(touches.up.insert(path_of(designator))),
            Designator::Down => drop(touches.down.insert(path_of(designator))),
            _ => {}
        });
        schema.walk(&mut |part| {
            let Schema::Relate(Relation::Equal, [a, b]) = part else { return };
            for (up, down) in [(a, b), (b, a)] {
                let pair = (path_of(up), path_of(down));
                if (up.split().0, down.split().0) == (&Designator::Up, &Designator::Down)
                    && (pair.0.len(), pair.1.len()) == (up.split().1.len(), down.split().1.len())
                {
                    touches.equations.push(pair);
                }
            }
        });
        touches
    }
}

/// Every arc of every rule, after its mother and the state that it leaves.
fn all_arcs(tables: &TablesBuilder) -> impl Iterator<Item = (usize, usize, &Arc)> {
    let states = tables.states.iter().enumerate();
    states.flat_map(|(state, own)| own.arcs.of(&tables.arcs).iter().map(move |arc| (own.mother as usize, state, arc)))
}

/// The categories of words that fuse with their co-heads, and the paths that their entries name.
/// Left to the solver, each of those paths would cost a miss.
pub struct Fusion {
    categories: BTreeSet<usize>,
    paths: Paths,
}

impl Fusion {
    pub fn of(grammar: &Grammar, store: &mut Store) -> Fusion {
        let names = &grammar.settings.fusing_categories;
        let entries = grammar.lexicon.entries().filter(|entry| names.contains(&entry.category));
        let descriptions: BTreeSet<usize> = entries.map(|entry| entry.description).collect();
        let paths_of = |description| Touches::of(&grammar.lexicon.descriptions[description], store).up;
        let paths = descriptions.into_iter().flat_map(paths_of).collect();
        Fusion { categories: names.iter().map(|name| store.category(name) as usize).collect(), paths }
    }

    /// Adds the paths to co-heads, and to the states between them, in the rules that such a word can head.
    fn demand(
        &self,
        tables: &TablesBuilder,
        touches: &FxHashMap<u32, Touches>,
        of_categories: &mut [Paths],
        of_states: &mut [Paths],
    ) {
        let is_head =
            |arc: &Arc| touches[&arc.program].equations.iter().any(|(up, down)| up.is_empty() && down.is_empty());
        // The categories that such a word can head, and the states that have a head before or after them.
        let (mut headed, mut follow, mut precede) = (self.categories.clone(), BTreeSet::new(), BTreeSet::new());
        let mut grew = !headed.is_empty();
        while std::mem::take(&mut grew) {
            for (mother, state, arc) in all_arcs(tables) {
                let (is_head, target) = (is_head(arc), arc.target as usize);
                grew |= is_head && headed.contains(&(arc.category as usize)) && headed.insert(mother);
                grew |= (is_head || follow.contains(&state)) && follow.insert(target);
                grew |= (is_head || precede.contains(&target)) && precede.insert(state);
            }
        }
        for (_, state, arc) in all_arcs(tables).filter(|(mother, ..)| headed.contains(mother)) {
            if is_head(arc) && (follow.contains(&state) || precede.contains(&(arc.target as usize))) {
                of_categories[arc.category as usize].extend(self.paths.iter().cloned());
            }
            if follow.contains(&state) && precede.contains(&state) {
                of_states[state].extend(self.paths.iter().cloned());
            }
        }
    }
}

/// For each category, the paths that its entries name. A PRED is left out, since it would tell every word apart.
pub fn of_words(grammar: &Grammar, store: &mut Store) -> FxHashMap<usize, Paths> {
    let entries: BTreeSet<_> = grammar.lexicon.entries().map(|entry| (entry.description, &entry.category)).collect();
    let mut named: FxHashMap<usize, Paths> = FxHashMap::default();
    for (description, category) in entries {
        let paths = Touches::of(&grammar.lexicon.descriptions[description], store).up.into_iter();
        let own = named.entry(store.category(category) as usize).or_default();
        own.extend(paths.filter(|path| !path.contains(&symbol::PRED)));
    }
    named.retain(|_, paths| paths.len() <= MOST_BROUGHT);
    named
}

/// Each of `paths` that begins with `from`, with `to` in its place.
fn moved(paths: &Paths, from: &Path, to: &Path) -> Vec<Path> {
    let rests = paths.range(from.clone()..).map_while(|path| path.strip_prefix(from.as_slice()));
    rests.map(|rest| [to, rest].concat()).filter(|path| path.len() <= DEPTH).collect()
}

/// Adds `new` while there is room, and says whether there was any.
fn bring(paths: &mut Paths, new: impl IntoIterator<Item = Path>) -> bool {
    new.into_iter().fold(false, |grew, path| (paths.len() < MOST_BROUGHT && paths.insert(path)) | grew)
}

/// Demands of each daughter what the words of its sisters name, as a verb names its subject's number.
fn demand_for_sisters(
    tables: &TablesBuilder,
    touches: &FxHashMap<u32, Touches>,
    words: &FxHashMap<usize, Paths>,
    of_categories: &mut [Paths],
    of_states: &mut [Paths],
) {
    let mut brought: Vec<Paths> =
        (0..of_categories.len()).map(|own| words.get(&own).cloned().unwrap_or_default()).collect();
    let (mut before, mut after) = (vec![Paths::new(); of_states.len()], vec![Paths::new(); of_states.len()]);
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (mother, state, arc) in all_arcs(tables) {
            let (equations, target) = (&touches[&arc.program].equations, arc.target as usize);
            let own: Vec<Path> =
                equations.iter().flat_map(|(up, down)| moved(&brought[arc.category as usize], down, up)).collect();
            let (earlier, later) = (before[state].clone(), after[target].clone());
            grew |= bring(&mut before[target], earlier.into_iter().chain(own.iter().cloned()));
            grew |= bring(&mut after[state], later.into_iter().chain(own.iter().cloned()));
            grew |= bring(&mut brought[mother], own);
        }
    }
    for (_, state, arc) in all_arcs(tables) {
        for (up, down) in &touches[&arc.program].equations {
            let sisters = [&before[state], &after[arc.target as usize]];
            of_categories[arc.category as usize].extend(sisters.into_iter().flat_map(|paths| moved(paths, up, down)));
        }
    }
    for (state, later) in after.into_iter().enumerate() {
        // The start's demand stands for the whole rule, and no edge has it.
        if tables.categories[tables.states[state].mother as usize].start as usize != state {
            of_states[state].extend(later);
        }
    }
}

/// Fills in the demands of the categories and states. `touches` is by program.
pub fn write(
    tables: &mut TablesBuilder,
    touches: &FxHashMap<u32, Touches>,
    words: &FxHashMap<usize, Paths>,
    fusion: &Fusion,
) {
    let mut of_categories = vec![Paths::new(); tables.categories.len()];
    // What the rest of its own rule names, from each state on.
    let mut of_states = vec![Paths::new(); tables.states.len()];
    let arcs_of = |state: usize| -> &[Arc] { tables.states[state].arcs.of(&tables.arcs) };
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for state in (0..tables.states.len()).rev() {
            for arc in arcs_of(state) {
                let later = of_states[arc.target as usize].iter().chain(&touches[&arc.program].up);
                let new: Vec<Path> = later.filter(|path| !of_states[state].contains(*path)).cloned().collect();
                grew |= !new.is_empty();
                of_states[state].extend(new);
            }
        }
    }
    let uses: BTreeSet<_> = all_arcs(tables).map(|(mother, _, arc)| (mother, arc.category, arc.program)).collect();
    uses.iter().for_each(|&(_, daughter, program)| {
        of_categories[daughter as usize].extend(touches[&program].down.iter().cloned())
    });
    let equations = uses.iter().flat_map(|&(mother, daughter, program)| {
        touches[&program].equations.iter().map(move |pair| (mother, daughter as usize, pair))
    });
    let equations: BTreeSet<(usize, usize, &(Path, Path))> = equations.collect();
    fusion.demand(tables, touches, &mut of_categories, &mut of_states);
    demand_for_sisters(tables, touches, words, &mut of_categories, &mut of_states);
    grew = true;
    while std::mem::take(&mut grew) {
        for &(mother, daughter, (up, down)) in &equations {
            let named = [&of_categories[mother], &of_states[tables.categories[mother].start as usize]];
            let mut new: Vec<Path> = named.into_iter().flat_map(|paths| moved(paths, up, down)).collect();
            new.retain(|path| !of_categories[daughter].contains(path));
            grew |= !new.is_empty();
            of_categories[daughter].extend(new);
        }
    }
    let mut tries = FxHashMap::default();
    let mut demand = |tables: &mut TablesBuilder, paths: &Paths| {
        let paths: Vec<Path> = paths.iter().map(|path| [&[symbol::PHI], path.as_slice()].concat()).collect();
        trie(tables, &mut tries, &paths, 0)
    };
    for (category, paths) in of_categories.iter().enumerate() {
        tables.categories[category].demand = demand(tables, paths);
    }
    for (state, paths) in of_states.iter().enumerate() {
        let mother = tables.states[state].mother as usize;
        tables.states[state].demand = match paths.is_empty() {
            true => tables.categories[mother].demand,
            false => demand(tables, &(paths | &of_categories[mother])),
        };
    }
}

/// The trie of sorted `paths` that agree before `depth`.
fn trie(
    tables: &mut TablesBuilder,
    known: &mut FxHashMap<Vec<DemandBranch>, u32>,
    paths: &[Path],
    depth: usize,
) -> u32 {
    let groups = paths.chunk_by(|a, b| a.get(depth) == b.get(depth)).filter(|group| group[0].len() > depth);
    let branches = groups
        .map(|group| DemandBranch { attribute: group[0][depth], below: trie(tables, known, group, depth + 1) })
        .collect();
    *known.entry(branches).or_insert_with_key(|branches| {
        let run = Run::append(&mut tables.demand_branches, branches.iter().copied());
        tables.demands.push(run);
        tables.demands.len() as u32 - 1
    })
}
