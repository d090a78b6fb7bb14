//! Transducers in the image: the arcs twice over, sorted for look-up from each side.

use std::cmp::Reverse;
use std::ops::BitOr;

use ambigram_engine::image::morphology::{self as labels, DOWN, EPSILON, FIRST_FLAG, Label, UP, label_of_symbol};
use ambigram_engine::image::tables::{self, END_AHEAD, Flag, NONE, NetworkArc, Run, TablesBuilder, bit_ahead};
use rustc_hash::FxHashSet;

use super::store::Store;
use crate::transducer::network::{Arc, Transducer, flag_diacritic};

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
                (false, _) => NetworkArc { input, output, target, ahead: 0 },
                (true, EPSILON) => NetworkArc { input: EPSILON, output: input, target, ahead: 0 },
                (true, _) => {
                    states.push(vec![NetworkArc { input: EPSILON, output, target, ahead: 0 }]);
                    NetworkArc { input: EPSILON, output: input, target: states.len() as u32 - 1, ahead: 0 }
                }
            };
            states[source].push(arc);
        }
    }
    states
}

/// For each state, what can be read next, after any arcs that read nothing.
fn look_aheads(states: &[(Vec<NetworkArc>, bool)]) -> Vec<u32> {
    let bit = |arc: &NetworkArc| match arc.input {
        EPSILON => 0,
        labels::UNKNOWN | labels::IDENTITY => !END_AHEAD,
        input => bit_ahead(input),
    };
    let own = |(arcs, accepts): &(Vec<NetworkArc>, bool)| {
        arcs.iter().map(bit).fold(if *accepts { END_AHEAD } else { 0 }, BitOr::bitor)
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

/// Writes one direction of a network, given each state's arcs and whether it is final.
pub fn write_states(tables: &mut TablesBuilder, states: Vec<(Vec<NetworkArc>, bool)>) -> Run {
    let (start, aheads) = (tables.network_states.len() as u32, look_aheads(&states));
    for (mut arcs, accepts) in states {
        arcs.sort_unstable();
        let arcs = arcs.into_iter().map(|arc| NetworkArc { ahead: aheads[arc.target as usize], ..arc });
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
