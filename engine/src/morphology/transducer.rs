//! Applies one transducer to a set of strings, from either side.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::{Budget, check_size, deeper};
use crate::error::Error;
use crate::image::morphology::{EPSILON, FIRST_FLAG, IDENTITY, Label, UNKNOWN};
use crate::image::tables::{Flag, NONE, NetworkArc, Tables, Transducer};
use crate::interner::{Interner, NOTHING};
use crate::word_graph::{ENDS, WordGraph};

/// A transducer as it is read from one side.
#[derive(Clone, Copy)]
pub struct Side<'g> {
    states: &'g [u32],
    arcs: &'g [NetworkArc],
    flags: &'g [Flag],
    alphabet: &'g [Label],
    /// The multi-character symbols that it reads, the longest first.
    pub symbols: &'g [Label],
}

impl<'g> Side<'g> {
    pub fn new(tables: &Tables<'g>, transducer: u32, direction: usize) -> Side<'g> {
        let Transducer { states, symbols, alphabet } = tables.transducers[transducer as usize];
        Side {
            states: states[direction].of(tables.network_states),
            arcs: tables.network_arcs,
            flags: tables.diacritics,
            alphabet: alphabet.of(tables.words),
            symbols: symbols[direction].of(tables.words),
        }
    }

    pub fn knows(&self, label: Label) -> bool {
        self.alphabet.binary_search(&label).is_ok()
    }

    pub fn accepts(&self, state: u32) -> bool {
        self.states[state as usize] & 1 != 0
    }

    fn with_input(&self, state: u32, first: Label, last: Label) -> &'g [NetworkArc] {
        let arcs = &self.arcs[self.states[state as usize] as usize >> 1..self.states[state as usize + 1] as usize >> 1];
        let arcs = &arcs[arcs.partition_point(|arc| arc.input < first)..];
        &arcs[..arcs.iter().take_while(|arc| arc.input <= last).count()]
    }

    /// The arcs that read nothing.
    pub fn silent(&self, state: u32) -> &'g [NetworkArc] {
        self.with_input(state, EPSILON, EPSILON)
    }

    pub fn reading(&self, state: u32, label: Label) -> &'g [NetworkArc] {
        match self.with_input(state, label, label) {
            [] if !self.knows(label) => self.with_input(state, UNKNOWN, IDENTITY),
            _ if label == EPSILON => &[],
            arcs => arcs,
        }
    }
}

/// A node of the input, a state, and the settings of the flags.
type Place = (u32, u32, u32);

/// The memory that look-ups reuse.
#[derive(Default)]
pub struct Lookup {
    known: FxHashMap<Place, u32>,
    path: Vec<Place>,
    /// Sorted pairs of a feature and its value, which is negated by an odd number.
    settings: Interner<(u32, u32)>,
    effort: usize,
    /// How often a cycle that reads nothing has been cut short.
    pub cuts: usize,
}

pub struct Application<'a, 'g> {
    pub side: Side<'g>,
    pub graph: &'a mut WordGraph,
    pub budget: &'a mut Budget,
    pub lookup: &'a mut Lookup,
    /// Where a letter may be kept or put in the other case, only keep it.
    pub keeps_case: bool,
}

impl Application<'_, '_> {
    /// The outputs for all of `set`. No path goes round a cycle that reads nothing.
    pub fn to(mut self, set: u32) -> Result<u32, Error> {
        self.lookup.known.clear();
        self.lookup.path.clear();
        self.lookup.effort = 0;
        if set == NOTHING { Ok(NOTHING) } else { self.from((set, 0, NOTHING)) }
    }

    fn from(&mut self, place: Place) -> Result<u32, Error> {
        let (node, state, settings) = place;
        if let Some(&set) = self.lookup.known.get(&place) {
            return Ok(set);
        } else if self.lookup.path.iter().rev().take_while(|earlier| earlier.0 == node).any(|&earlier| earlier == place)
        {
            self.lookup.cuts += 1;
            return Ok(NOTHING);
        }
        self.budget.tick()?;
        self.lookup.effort += 1;
        check_size(self.lookup.effort * 5)?;
        let side = self.side;
        self.lookup.path.push(place);
        let mut set = NOTHING;
        for &(label, next) in &SmallVec::<[(u32, u32); 4]>::from_slice(self.graph.arcs(node)) {
            if (label, next) == ENDS {
                let end = if side.accepts(state) { self.graph.only(&[]) } else { NOTHING };
                set = self.graph.union(set, end, self.budget)?;
                continue;
            }
            let arcs = side.reading(state, label);
            for arc in arcs {
                if !(self.keeps_case && is_needless_recasing(arc, arcs)) {
                    set = self.take(
                        set,
                        if arc.input == IDENTITY { label } else { arc.output },
                        (next, arc.target, settings),
                    )?;
                }
            }
        }
        // What lies beyond a symbol does not depend on the path to here, so only later cuts count.
        let cuts = self.lookup.cuts;
        for arc in side.silent(state) {
            set = match arc.output.checked_sub(FIRST_FLAG) {
                None => self.take(set, arc.output, (node, arc.target, settings))?,
                Some(flag) => match self.apply_flag(side.flags[flag as usize], settings) {
                    Some(settings) => self.take(set, EPSILON, (node, arc.target, settings))?,
                    None => set,
                },
            };
        }
        self.lookup.path.pop();
        if cuts == self.lookup.cuts || self.lookup.path.last().is_none_or(|previous| previous.0 != node) {
            self.lookup.known.insert(place, set);
        }
        Ok(set)
    }

    /// Adds to `set` the outputs from `next`, each after `output`.
    fn take(&mut self, set: u32, output: Label, next: Place) -> Result<u32, Error> {
        let rest = match (deeper(|| self.from(next))?, output) {
            (rest, _) if rest == NOTHING || output == EPSILON => rest,
            (rest, UNKNOWN) => self.graph.node(&[('?'.into(), rest)]),
            (rest, _) => self.graph.node(&[(output, rest)]),
        };
        self.graph.union(set, rest, self.budget)
    }

    /// The settings after a flag diacritic, unless it blocks the path.
    fn apply_flag(&mut self, Flag { operation, feature, value }: Flag, settings: u32) -> Option<u32> {
        let mut pairs = SmallVec::<[(u32, u32); 8]>::from_slice(self.lookup.settings.get(settings));
        let old = pairs.iter().position(|pair| pair.0 == feature).map(|at| pairs.remove(at).1);
        let (wanted, has_value) = (value.wrapping_mul(2), value != NONE);
        let is_compatible = old.is_none_or(|old| old == wanted || old & 1 != 0 && old != wanted + 1);
        let new = match char::from(operation as u8) {
            'P' => Some(wanted),
            'N' => Some(wanted + 1),
            'C' => None,
            'U' => Some(is_compatible.then_some(wanted)?),
            'R' => return (if has_value { old == Some(wanted) } else { old.is_some() }).then_some(settings),
            'D' => return (old.is_none() || has_value && !is_compatible).then_some(settings),
            _ => return (old == pairs.iter().find(|pair| pair.0 == value).map(|pair| pair.1)).then_some(settings),
        };
        pairs.extend(new.map(|new| (feature, new)));
        pairs.sort_unstable();
        Some(self.lookup.settings.intern(&pairs))
    }
}

fn is_needless_recasing(arc: &NetworkArc, arcs: &[NetworkArc]) -> bool {
    let [input, output] =
        [arc.input, arc.output].map(|label| char::from_u32(label).and_then(|c| c.to_lowercase().next()));
    arc.input != arc.output
        && input.is_some()
        && input == output
        && arcs.iter().any(|other| (other.output, other.target) == (arc.input, arc.target))
}
