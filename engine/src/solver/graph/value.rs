//! What an edge of the graph can lead to, in one word.

use crate::image::symbol::Symbol;

/// A node, an atom, a position in the string, or a marker for something hidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

const PAYLOAD: u32 = (1 << 30) - 1;

impl Value {
    pub fn of_node(index: usize) -> Value {
        Value(index as u32)
    }

    pub fn of_atom(symbol: Symbol) -> Value {
        Value(1 << 30 | symbol)
    }

    pub fn of_position(rank: u32) -> Value {
        Value(2 << 30 | rank)
    }

    /// Stands for what the summary on `side` may have hidden at its node `node`.
    pub fn of_marker(side: usize, node: u32) -> Value {
        Value(3 << 30 | node << 1 | side as u32)
    }

    fn payload(self, tag: u32) -> Option<u32> {
        (self.0 >> 30 == tag).then_some(self.0 & PAYLOAD)
    }

    pub fn node(self) -> Option<usize> {
        self.payload(0).map(|index| index as usize)
    }

    pub fn atom(self) -> Option<Symbol> {
        self.payload(1)
    }

    pub fn position(self) -> Option<u32> {
        self.payload(2)
    }

    /// The side and the node of a marker.
    pub fn marker(self) -> Option<(usize, u32)> {
        self.payload(3).map(|payload| (payload as usize & 1, payload >> 1))
    }

    pub fn is_marker(self) -> bool {
        self.0 >> 30 == 3
    }
}
