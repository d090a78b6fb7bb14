//! The one form that every transducer format is read into.

pub const EPSILON: u32 = 0;
/// Any symbol outside the alphabet.
pub const UNKNOWN: u32 = 1;
/// Any symbol outside the alphabet, the same on both sides.
pub const IDENTITY: u32 = 2;

/// The upper side is the lexical one. Both sides are indexes into the symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Arc {
    pub upper: u32,
    pub lower: u32,
    pub target: u32,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    pub arcs: Vec<Arc>,
    pub accepts: bool,
}

/// State 0 is the start. The first three symbols only hold the places of the constants.
#[derive(Clone, Debug)]
pub struct Transducer {
    pub symbols: Vec<String>,
    pub states: Vec<State>,
}
