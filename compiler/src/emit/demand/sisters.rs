//! What the words beside a daughter will ask of it.
//!
//! [`demand_for_sisters`] follows the equations, for the few paths that ordinary words name. The parts of a
//! complex predicate name too many for that, and PRED among them, so a [`Fusion`] gives all to every co-head.

use std::collections::BTreeSet;

use ambigram_engine::image::symbol;
use ambigram_engine::image::tables::{Arc, TablesBuilder};
use rustc_hash::FxHashMap;

use super::touches::{Path, Paths, Touches, all_arcs, moved, spread};
use crate::emit::store::Store;
use crate::model::grammar::Grammar;

/// A category whose words name more paths than this is left for the solver, which finds those that a sentence needs.
const MOST_BROUGHT: usize = 40;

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
    pub fn demand(
        &self,
        tables: &TablesBuilder,
        touches: &FxHashMap<u32, Touches>,
        of_categories: &mut [Paths],
        of_states: &mut [Paths],
    ) {
        if self.categories.is_empty() {
            return;
        }
        let is_head =
            |arc: &Arc| touches[&arc.program].equations.iter().any(|(up, down)| up.is_empty() && down.is_empty());
        // The categories that such a word can head, and the states that have a head before or after them.
        let (mut headed, mut follow, mut precede) = (self.categories.clone(), BTreeSet::new(), BTreeSet::new());
        spread(|| {
            let mut grew = false;
            for (mother, state, arc) in all_arcs(tables) {
                let (is_head, target) = (is_head(arc), arc.target as usize);
                grew |= is_head && headed.contains(&(arc.category as usize)) && headed.insert(mother);
                grew |= (is_head || follow.contains(&state)) && follow.insert(target);
                grew |= (is_head || precede.contains(&target)) && precede.insert(state);
            }
            grew
        });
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

/// Adds `new` while there is room, and says whether there was any.
fn bring(paths: &mut Paths, new: impl IntoIterator<Item = Path>) -> bool {
    new.into_iter().fold(false, |grew, path| (paths.len() < MOST_BROUGHT && paths.insert(path)) | grew)
}

/// Demands of each daughter what the words of its sisters name, as a verb names its subject's number.
pub fn demand_for_sisters(
    tables: &TablesBuilder,
    touches: &FxHashMap<u32, Touches>,
    words: &FxHashMap<usize, Paths>,
    of_categories: &mut [Paths],
    of_states: &mut [Paths],
) {
    let mut brought: Vec<Paths> =
        (0..of_categories.len()).map(|own| words.get(&own).cloned().unwrap_or_default()).collect();
    let (mut before, mut after) = (vec![Paths::new(); of_states.len()], vec![Paths::new(); of_states.len()]);
    spread(|| {
        let mut grew = false;
        for (mother, state, arc) in all_arcs(tables) {
            let (equations, target) = (&touches[&arc.program].equations, arc.target as usize);
            let own: Vec<Path> =
                equations.iter().flat_map(|(up, down)| moved(&brought[arc.category as usize], down, up)).collect();
            let (earlier, later) = (before[state].clone(), after[target].clone());
            grew |= bring(&mut before[target], earlier.into_iter().chain(own.iter().cloned()));
            grew |= bring(&mut after[state], later.into_iter().chain(own.iter().cloned()));
            grew |= bring(&mut brought[mother], own);
        }
        grew
    });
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
