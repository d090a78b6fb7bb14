//! Transducers in the image: the arcs twice over, sorted for look-up from each side.

use std::cmp::Reverse;
use std::ops::BitOr;

use ambigram_engine::image::morphology::{self as labels, DOWN, EPSILON, FIRST_FLAG, Label, UP, label_of_symbol};
use ambigram_engine::image::tables::{
    self, END_AHEAD, Flag, NONE, NetworkArc, Run, TablesBuilder, bit_ahead, pair_ahead,
};
use rustc_hash::FxHashSet;

use super::store::Store;
use crate::transducer::network::{Arc, Transducer, flag_diacritic};

/// A state with more arcs than this that read nothing has them bundled.
const MOST_SILENT: usize = 24;

fn label(store: &mut Store, symbol: &str) -> Label {
    if let Some((operation, feature, value)) = flag_diacritic(symbol) {
        let flag = Flag {
            operation: operation.into(),
            feature: store.symbol(feature),
            value: value.map_or(NONE, |value| store.symbol(value)),
        };
        return FIRST_FLAG + Run::append(&mut store.tables.diacritics, [flag]).start;
    }
    symbol.parse::<char>().map_or_else(|_| label_of_symbol(store.symbol(symbol)), Label::from)
}

/// Each state's arcs as pairs of an input and an output. As in xfst and foma, a flag is obeyed on
/// the side that is read and passed over on the other. It gets an arc of its own, which may need a
/// new state.
fn oriented(transducer: &Transducer, labels: &[Label], direction: usize) -> Vec<Vec<NetworkArc>> {
    let mut states = vec![Vec::new(); transducer.states.len()];
    for (source, state) in transducer.states.iter().enumerate() {
        for &Arc { upper, lower, target } in &state.arcs {
            let sides = if direction == UP { [lower, upper] } else { [upper, lower] };
            let [input, output] = sides.map(|symbol| labels[symbol as usize]);
            let output = if output >= FIRST_FLAG { EPSILON } else { output };
            let arc = match (input >= FIRST_FLAG, output) {
                (false, _) => NetworkArc { input, output, target, ahead: 0, pairs: 0 },
                (true, EPSILON) => NetworkArc { input: EPSILON, output: input, target, ahead: 0, pairs: 0 },
                (true, _) => {
                    states.push(vec![NetworkArc { input: EPSILON, output, target, ahead: 0, pairs: 0 }]);
                    NetworkArc { input: EPSILON, output: input, target: states.len() as u32 - 1, ahead: 0, pairs: 0 }
                }
            };
            states[source].push(arc);
        }
    }
    states
}

/// For each state, the `bits` of the arcs that can read next, after any that read nothing, and `end` if it can stop.
fn look_aheads(states: &[(Vec<NetworkArc>, bool)], end: u32, bits: impl Fn(&NetworkArc) -> u32) -> Vec<u32> {
    let own = |(arcs, accepts): &(Vec<NetworkArc>, bool)| {
        arcs.iter().filter(|arc| arc.input != EPSILON).map(&bits).fold(if *accepts { end } else { 0 }, BitOr::bitor)
    };
    let (mut aheads, mut sources): (Vec<u32>, _) = (states.iter().map(own).collect(), vec![Vec::new(); states.len()]);
    for (source, (arcs, _)) in states.iter().enumerate() {
        arcs.iter().filter(|arc| arc.input == EPSILON).for_each(|arc| sources[arc.target as usize].push(source));
    }
    let mut grown: Vec<usize> = (0..states.len()).collect();
    while let Some(target) = grown.pop() {
        for &source in &sources[target] {
            grown.extend((aheads[target] & !aheads[source] != 0).then_some(source));
            aheads[source] |= aheads[target];
        }
    }
    aheads
}

fn is_wild(arc: &NetworkArc) -> bool {
    matches!(arc.input, labels::UNKNOWN | labels::IDENTITY)
}

fn next_labels(states: &[(Vec<NetworkArc>, bool)]) -> Vec<u32> {
    look_aheads(states, END_AHEAD, |arc| if is_wild(arc) { !END_AHEAD } else { bit_ahead(arc.input) })
}

/// Arcs that read nothing cannot be searched, only tried. Where a state has many, as before the tags of
/// all suffixes, those with like look-aheads are moved behind one arc, whose look-ahead rules them out together.
fn bundle(states: &mut Vec<(Vec<NetworkArc>, bool)>) {
    let aheads = next_labels(states);
    for state in 0..aheads.len() {
        let count = states[state].0.iter().filter(|arc| arc.input == EPSILON).count();
        if count <= MOST_SILENT {
            continue;
        }
        let mut silent: Vec<NetworkArc> = states[state].0.extract_if(.., |arc| arc.input == EPSILON).collect();
        silent.sort_unstable_by_key(|&arc| (aheads[arc.target as usize], arc));
        for bundled in silent.chunks(count.isqrt()) {
            let target = states.len() as u32;
            states.push((bundled.to_vec(), false));
            states[state].0.push(NetworkArc { input: EPSILON, output: EPSILON, target, ahead: 0, pairs: 0 });
        }
    }
}

/// Writes one direction of a network, given each state's arcs and whether it is final.
pub fn write_states(tables: &mut TablesBuilder, mut states: Vec<(Vec<NetworkArc>, bool)>) -> Run {
    bundle(&mut states);
    let aheads = next_labels(&states);
    let pairs = look_aheads(&states, pair_ahead(END_AHEAD, END_AHEAD), |arc| match is_wild(arc) {
        true => !0,
        false => pair_ahead(bit_ahead(arc.input), aheads[arc.target as usize]),
    });
    let start = tables.network_states.len() as u32;
    for (mut arcs, accepts) in states {
        arcs.sort_unstable();
        let arcs = arcs.into_iter().map(|arc| NetworkArc {
            ahead: aheads[arc.target as usize],
            pairs: pairs[arc.target as usize],
            ..arc
        });
        tables.network_states.push(Run::append(&mut tables.network_arcs, arcs).start << 1 | u32::from(accepts));
    }
    tables.network_states.push((tables.network_arcs.len() as u32) << 1);
    Run { start, end: tables.network_states.len() as u32 }
}

pub fn write(store: &mut Store, transducer: &Transducer) {
    let named = transducer.symbols[3..].iter().map(|symbol| label(store, symbol));
    let labels: Vec<Label> = [EPSILON, labels::UNKNOWN, labels::IDENTITY].into_iter().chain(named).collect();
    let tables = &mut store.tables;
    let mut record = tables::Transducer::default();
    for direction in [UP, DOWN] {
        let states = oriented(transducer, &labels, direction);
        let inputs = states.iter().flatten().map(|arc| arc.input);
        let is_read: FxHashSet<Label> = inputs.filter(|&input| labels::symbol_of_label(input).is_some()).collect();
        let accepts = transducer.states.iter().map(|state| state.accepts).chain(std::iter::repeat(false));
        record.states[direction] = write_states(tables, states.into_iter().zip(accepts).collect());
        // A boundary is never spelt out in text.
        let is_spelt = |name: &str| direction == DOWN || !matches!(name, "TB" | "TEXTBREAK");
        let named =
            transducer.symbols.iter().zip(&labels).filter(|(name, label)| is_read.contains(label) && is_spelt(name));
        let mut symbols: Vec<_> =
            named.filter_map(|(name, &label)| Some((name.chars().next()?, Reverse(name.len()), label))).collect();
        symbols.sort_unstable();
        let words = symbols.into_iter().flat_map(|(first, _, label)| [first.into(), label]);
        record.symbols[direction] = Run::append(&mut tables.words, words);
    }
    let mut alphabet: Vec<Label> = labels[3..].iter().copied().filter(|&label| label < FIRST_FLAG).collect();
    alphabet.sort_unstable();
    record.alphabet = Run::append(&mut tables.words, alphabet);
    tables.transducers.push(record);
}
