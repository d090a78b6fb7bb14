//! A transducer of the image, as it is read from one of its sides.

use crate::image::morphology::{EPSILON, FIRST_FLAG, IDENTITY, Label, UNKNOWN};
use crate::image::storage::Lexical;
use crate::image::tables::{Flag, NetworkArc, Tables, Transducer};
use crate::normal_form::pieces;

#[derive(Clone, Copy)]
pub struct Side<'g> {
    states: Lexical<'g, u32>,
    arcs: Lexical<'g, NetworkArc>,
    flags: &'g [Flag],
    alphabet: &'g [Label],
    /// The multi-character symbols that it reads, each after its first character. They are sorted
    /// by that, and then the longest is first.
    symbols: &'g [[Label; 2]],
}

impl<'g> Side<'g> {
    pub fn new(tables: &Tables<'g>, transducer: u32, direction: usize) -> Side<'g> {
        let Transducer { states, symbols, alphabet } = tables.transducers[transducer as usize];
        Side {
            states: tables.network_states.part(states[direction]),
            arcs: tables.network_arcs,
            flags: tables.diacritics,
            alphabet: alphabet.of(tables.words),
            symbols: symbols[direction].of(tables.words).as_chunks().0,
        }
    }

    pub fn knows(&self, label: Label) -> bool {
        self.alphabet.binary_search(&label).is_ok()
    }

    /// `labels` with accents apart from their letters, where it has them so.
    pub fn respelt<Labels: Default + Extend<Label>>(&self, labels: &[Label]) -> Labels {
        let mut respelt = Labels::default();
        for &label in labels {
            match char::from_u32(label).and_then(|c| pieces(c, &|c| self.knows(c.into()))) {
                Some(pieces) => respelt.extend(pieces.into_iter().map(Label::from)),
                None => respelt.extend([label]),
            }
        }
        respelt
    }

    #[inline]
    pub fn accepts(&self, state: u32) -> bool {
        self.states.at(state) & 1 != 0
    }

    /// The flag diacritic that an arc has as its output, if any.
    pub fn flag(&self, arc: &NetworkArc) -> Option<Flag> {
        arc.output.checked_sub(FIRST_FLAG).map(|flag| self.flags[flag as usize])
    }

    /// The multi-character symbols that begin with `first`, the longest first.
    #[inline]
    pub fn symbols_beginning(&self, first: char) -> impl Iterator<Item = Label> {
        let symbols = &self.symbols[self.symbols.partition_point(|entry| entry[0] < first.into())..];
        symbols.iter().take_while(move |entry| entry[0] == Label::from(first)).map(|entry| entry[1])
    }

    #[inline]
    pub fn arcs(&self, state: u32) -> &'g [NetworkArc] {
        let bounds = self.states.read(state as usize..state as usize + 2);
        self.arcs.read(bounds[0] as usize >> 1..bounds[1] as usize >> 1)
    }

    /// The arcs that read nothing.
    pub fn silent(&self, state: u32) -> &'g [NetworkArc] {
        let arcs = self.arcs(state);
        &arcs[..arcs.partition_point(|arc| arc.input == EPSILON)]
    }

    pub fn reading(&self, state: u32, label: Label) -> &'g [NetworkArc] {
        let arcs = self.arcs(state);
        // The arcs for symbols outside the alphabet come last.
        let has_others = arcs.last().is_some_and(|arc| arc.input >= UNKNOWN);
        let (first, last) = match label {
            _ if has_others && !self.knows(label) => (UNKNOWN, IDENTITY),
            EPSILON => return &[],
            _ => (label, label),
        };
        let arcs = &arcs[arcs.partition_point(|arc| arc.input < first)..];
        &arcs[..arcs.iter().take_while(|arc| arc.input <= last).count()]
    }
}

/// What an arc writes on reading `input`. Any symbol at all is written as a question mark.
pub fn output(arc: &NetworkArc, input: Label) -> Label {
    match arc.output {
        IDENTITY => input,
        UNKNOWN => '?'.into(),
        FIRST_FLAG.. => EPSILON,
        output => output,
    }
}
