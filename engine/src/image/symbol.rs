//! Symbols: the numbers that stand for attributes, atoms, words and marks, and their properties.

/// An index into the symbol table.
pub type Symbol = u32;

/// The f-structure of a c-structure node.
pub const PHI: Symbol = 0;
pub const PRED: Symbol = 1;
pub const FN: Symbol = 2;
pub const SFID: Symbol = 3;
pub const BASE: Symbol = 4;
pub const NULL: Symbol = 5;
pub const PLUS: Symbol = 6;
pub const MOTHER: Symbol = 7;
pub const LEFT_SISTER: Symbol = 8;
pub const RIGHT_SISTER: Symbol = 9;
pub const WEIGHT: Symbol = 10;
/// The position of the word that gave an f-structure its PRED.
pub const HEAD: Symbol = 11;
/// In a demand: the members of this set are needed one by one.
pub const EACH: Symbol = 12;
/// In a demand: the nodes that only an unresolved goal keeps visible.
pub const FLOATING: Symbol = 13;
/// The atom that a variable stands for unless it gets a value.
pub const DEFAULT: Symbol = 14;
/// A search has left this node, taking it for no set. In a demand: searches must wait here.
pub const SINGLE: Symbol = 15;
/// In a semantic form: the roles of its thematic arguments, as one atom with a line for each.
pub const ROLES: Symbol = 16;

/// The spellings of the symbols above, in order. No grammar can spell one that begins with NUL.
pub const RESERVED: [&str; 17] = [
    "\0phi",
    "PRED",
    "FN",
    "SFID",
    "BASE",
    "NULL",
    "+",
    "MOTHER",
    "LEFT_SISTER",
    "RIGHT_SISTER",
    "WEIGHT",
    "\0head",
    "\0each",
    "\0floating",
    "\0default",
    "\0single",
    "\0roles",
];

pub const GOVERNABLE: u32 = 1;
pub const SEMANTIC: u32 = 1 << 1;
pub const NONDISTRIBUTIVE: u32 = 1 << 2;
/// Some inside-out path climbs this attribute.
pub const CLIMBED: u32 = 1 << 3;
/// Something other than the local PRED may license this function, so incoherence shows late.
pub const GOVERNED_FROM_AFAR: u32 = 1 << 4;
/// Never hidden in a summary.
pub const ALWAYS_VISIBLE: u32 = 1 << 5;
/// The solver's own bookkeeping, which no f-structure shows.
pub const INTERNAL: u32 = 1 << 6;
pub const PROJECTION: u32 = 1 << 7;
/// Records the category of a node, for CAT. Restriction does not share it.
pub const CATEGORY_FACT: u32 = 1 << 8;
pub const EXTERNAL: u32 = 1 << 9;
/// An atom that some value has among its alternatives.
pub const ALTERNATIVE: u32 = 1 << 11;
/// A governable function that is incoherent even where there is no PRED.
pub const NEEDS_GOVERNOR: u32 = 1 << 12;

const FIRST_REPORT: Symbol = 1 << 27;

/// The solver's attribute for a scout's report on one transition of a path. It has no spelling.
pub fn report_on(transition: u32) -> Symbol {
    FIRST_REPORT | transition
}

#[inline]
pub fn scouted_transition(attribute: Symbol) -> Option<u32> {
    (attribute >> 27 == 1).then_some(attribute ^ FIRST_REPORT)
}

const FIRST_VARIABLE: Symbol = 1 << 26;

/// In a path of a quantified test: the attribute that one of its variables names. It has no spelling.
pub fn named_by(variable: u32) -> Symbol {
    FIRST_VARIABLE | variable
}

#[inline]
pub fn variable_in(attribute: Symbol) -> Option<u32> {
    (attribute >> 26 == 1).then_some(attribute ^ FIRST_VARIABLE)
}
