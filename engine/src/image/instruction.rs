//! Constraint programs: a functional description as code for a small register machine.
//!
//! A register that has not been written holds a fresh variable. Parsing, generation and the
//! rebuilding of an f-structure all run the same code.

use super::symbol::Symbol;

/// The c-structure node `M*`. In an off-path program, the local names that it captured.
pub const MOTHER_NODE: u32 = 0;
/// The c-structure node `*`.
pub const OWN_NODE: u32 = 1;
/// `^`, or `<-` off the path.
pub const UP: u32 = 2;
/// `!`, or `->` off the path.
pub const DOWN: u32 = 3;
/// How many registers have a fixed meaning.
pub const FIXED_REGISTERS: u32 = 4;

/// The program that does nothing.
pub const EMPTY_PROGRAM: u32 = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operand {
    Register(u32),
    Symbol(Symbol),
    /// The headword of the entry.
    Stem,
    /// The name of the entry's semantic form.
    Predicate,
    /// The place of this constituent in the string.
    Here,
}

impl Operand {
    pub fn to_word(self) -> u32 {
        match self {
            Operand::Register(register) => register << 2,
            Operand::Symbol(symbol) => symbol << 2 | 1,
            Operand::Stem => 2,
            Operand::Predicate => 6,
            Operand::Here => 3,
        }
    }

    #[inline]
    pub fn from_word(word: u32) -> Operand {
        match word & 3 {
            0 => Operand::Register(word >> 2),
            1 => Operand::Symbol(word >> 2),
            2 if word == 2 => Operand::Stem,
            2 => Operand::Predicate,
            _ => Operand::Here,
        }
    }
}

/// How a member's place in the string bears on its scope among the others of its set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum SurfaceScope {
    None = 0,
    /// `$<h<s`
    LaterIsWider = 1,
    /// `$<h>s`
    EarlierIsWider = 2,
}

/// One step of a program. A `list` or `formula` is an offset into the image's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// `(owner attribute) = value`
    Put {
        owner: Operand,
        attribute: Symbol,
        value: Operand,
    },
    Equate {
        left: Operand,
        right: Operand,
    },
    /// `member $ set`
    Insert {
        member: Operand,
        set: Operand,
        scope: SurfaceScope,
    },
    /// `general << specific`
    Subsume {
        general: Operand,
        specific: Operand,
    },
    /// A new semantic form; `list` alternates its components' attributes and operands.
    Form {
        result: Operand,
        list: u32,
    },
    /// A new instance of a symbol.
    Instance {
        result: Operand,
        base: Operand,
    },
    /// A new closed set of the operands in `list`.
    Closed {
        result: Operand,
        list: u32,
    },
    /// A new atomic value that is one of the symbols in `list`, for unification to narrow.
    Among {
        result: Operand,
        list: u32,
    },
    /// Licenses a governable function of `owner`.
    Govern {
        owner: Operand,
        attribute: Symbol,
    },
    /// `(from path) = to`, for a path that is not one string. Off-path programs get `captured`.
    Search {
        from: Operand,
        path: u32,
        to: Operand,
        captured: u32,
    },
    /// `(owner name) = value`, where the attribute is itself a value. An `optional` one
    /// serves COMPLETE or the start of a tested search, and it is no fault if the name never arrives. One that `governs`
    /// is an argument of a semantic form.
    Select {
        owner: Operand,
        name: Operand,
        value: Operand,
        optional: bool,
        governs: bool,
    },
    /// The last operand in `list` is the others, joined.
    Concat {
        list: u32,
    },
    /// `left` and `right` share every attribute but those in `list`.
    Restrict {
        left: Operand,
        right: Operand,
        list: u32,
    },
    Outscope {
        wide: Operand,
        narrow: Operand,
    },
    Check {
        formula: u32,
    },
    /// Tests the structure as it stands, whatever is added to it later.
    Require {
        formula: u32,
    },
    /// Replaces `(owner attribute)` by its priority union with `value`, which wins conflicts.
    Overlay {
        owner: Operand,
        attribute: Symbol,
        value: Operand,
    },
    /// Settles the constraints on `(from path)` within the subtree.
    Complete {
        from: Operand,
        path: u32,
    },
    /// Puts an optimality mark on a c-structure node.
    Mark {
        node: Operand,
        mark: Operand,
    },
    /// Moves a value that an earlier stage left on the mother node into a register.
    Resume {
        attribute: Symbol,
        register: u32,
    },
    /// Either goes on, or skips the next `skip` instructions.
    Fork {
        skip: u32,
    },
    Jump {
        skip: u32,
    },
    Fail,
    /// Numbers the schema that the next instructions come from. Only a grammar for explanations has any.
    Origin {
        origin: u32,
    },
}

impl Instruction {
    pub fn encode(self) -> [u32; 4] {
        use Instruction::*;
        let w = Operand::to_word;
        match self {
            Put { owner, attribute, value } => [0, w(owner), attribute, w(value)],
            Equate { left, right } => [1, w(left), w(right), 0],
            Insert { member, set, scope } => [2, w(member), w(set), scope as u32],
            Subsume { general, specific } => [3, w(general), w(specific), 0],
            Form { result, list } => [4, w(result), list, 0],
            Instance { result, base } => [5, w(result), w(base), 0],
            Closed { result, list } => [6, w(result), list, 0],
            Govern { owner, attribute } => [7, w(owner), attribute, 0],
            Search { from, path, to, captured } => [8 | captured << 8, w(from), path, w(to)],
            Select { owner, name, value, optional, governs } => {
                [9 | u32::from(optional) << 8 | u32::from(governs) << 9, w(owner), w(name), w(value)]
            }
            Concat { list } => [10, list, 0, 0],
            Restrict { left, right, list } => [11, w(left), w(right), list],
            Outscope { wide, narrow } => [12, w(wide), w(narrow), 0],
            Check { formula } => [13, formula, 0, 0],
            Complete { from, path } => [14, w(from), path, 0],
            Mark { node, mark } => [15, w(node), w(mark), 0],
            Resume { attribute, register } => [16, attribute, register, 0],
            Fork { skip } => [17, skip, 0, 0],
            Jump { skip } => [18, skip, 0, 0],
            Fail => [19, 0, 0, 0],
            Origin { origin } => [23, origin, 0, 0],
            Among { result, list } => [22, w(result), list, 0],
            Require { formula } => [20, formula, 0, 0],
            Overlay { owner, attribute, value } => [21, w(owner), attribute, w(value)],
        }
    }

    #[inline(always)]
    pub fn decode([code, a, b, c]: [u32; 4]) -> Instruction {
        use Instruction::*;
        let o = Operand::from_word;
        match code & 0xff {
            0 => Put { owner: o(a), attribute: b, value: o(c) },
            1 => Equate { left: o(a), right: o(b) },
            2 => {
                let scope = match c {
                    0 => SurfaceScope::None,
                    1 => SurfaceScope::LaterIsWider,
                    _ => SurfaceScope::EarlierIsWider,
                };
                Insert { member: o(a), set: o(b), scope }
            }
            3 => Subsume { general: o(a), specific: o(b) },
            4 => Form { result: o(a), list: b },
            5 => Instance { result: o(a), base: o(b) },
            6 => Closed { result: o(a), list: b },
            7 => Govern { owner: o(a), attribute: b },
            8 => Search { from: o(a), path: b, to: o(c), captured: code >> 8 },
            9 => Select { owner: o(a), name: o(b), value: o(c), optional: code >> 8 & 1 != 0, governs: code >> 9 != 0 },
            10 => Concat { list: a },
            11 => Restrict { left: o(a), right: o(b), list: c },
            12 => Outscope { wide: o(a), narrow: o(b) },
            13 => Check { formula: a },
            14 => Complete { from: o(a), path: b },
            15 => Mark { node: o(a), mark: o(b) },
            16 => Resume { attribute: a, register: b },
            17 => Fork { skip: a },
            18 => Jump { skip: a },
            20 => Require { formula: a },
            21 => Overlay { owner: o(a), attribute: b, value: o(c) },
            22 => Among { result: o(a), list: b },
            23 => Origin { origin: a },
            _ => Fail,
        }
    }
}
