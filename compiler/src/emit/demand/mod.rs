//! The first guess at what is visible of each category and rule state.
//!
//! It is the paths that the rules name, and the words beside a daughter, carried down through the equations.
//! The solver adds whatever else a sentence needs, so the guess affects speed and never the result.

mod sisters;
pub mod touches;

use std::collections::BTreeSet;

use ambigram_engine::image::symbol;
use ambigram_engine::image::tables::{Arc, DemandBranch, Run, TablesBuilder};
use rustc_hash::FxHashMap;

use self::sisters::{Fusion, demand_for_sisters, of_words};
use self::touches::{Path, Paths, Touches, all_arcs, moved, spread};
use super::store::Store;
use crate::model::grammar::Grammar;

/// Fills in the demands of the categories and states. `touches` is by program.
pub fn write(store: &mut Store, grammar: &Grammar, touches: &FxHashMap<u32, Touches>) {
    let (fusion, words, tables) = (Fusion::of(grammar, store), of_words(grammar, store), &mut store.tables);
    let mut of_categories = vec![Paths::new(); tables.categories.len()];
    // What the rest of its own rule names, from each state on.
    let mut of_states = vec![Paths::new(); tables.states.len()];
    let arcs_of = |state: usize| -> &[Arc] { tables.states[state].arcs.of(&tables.arcs) };
    spread(|| {
        let mut grew = false;
        for state in (0..tables.states.len()).rev() {
            for arc in arcs_of(state) {
                let later = of_states[arc.target as usize].iter().chain(&touches[&arc.program].up);
                let new: Vec<Path> = later.filter(|path| !of_states[state].contains(*path)).cloned().collect();
                grew |= !new.is_empty();
                of_states[state].extend(new);
            }
        }
        grew
    });
    let uses: BTreeSet<_> = all_arcs(tables).map(|(mother, _, arc)| (mother, arc.category, arc.program)).collect();
    uses.iter().for_each(|&(_, daughter, program)| {
        of_categories[daughter as usize].extend(touches[&program].down.iter().cloned())
    });
    let equations = uses.iter().flat_map(|&(mother, daughter, program)| {
        touches[&program].equations.iter().map(move |pair| (mother, daughter as usize, pair))
    });
    let equations: BTreeSet<(usize, usize, &(Path, Path))> = equations.collect();
    fusion.demand(tables, touches, &mut of_categories, &mut of_states);
    demand_for_sisters(tables, touches, &words, &mut of_categories, &mut of_states);
    spread(|| {
        let mut grew = false;
        for &(mother, daughter, (up, down)) in &equations {
            let named = [&of_categories[mother], &of_states[tables.categories[mother].start as usize]];
            let mut new: Vec<Path> = named.into_iter().flat_map(|paths| moved(paths, up, down)).collect();
            new.retain(|path| !of_categories[daughter].contains(path));
            grew |= !new.is_empty();
            of_categories[daughter].extend(new);
        }
        grew
    });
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
