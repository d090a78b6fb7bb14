//! Constraints that test a structure without adding to it, in negation normal form.
//!
//! A formula is over operands in the image and over values in the solver. Negation stays on
//! the literals because a negative constraint distributes over a set just as a positive one does.

use super::tables::END;

/// Where a test looks: whatever `from` leads to by the paths of state `path`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Probe<T> {
    pub from: T,
    pub path: u32,
}

impl<T> Probe<T> {
    pub fn at(from: T) -> Probe<T> {
        Probe { from, path: END }
    }

    fn decode(words: &mut &[u32], term_of: &mut impl FnMut(u32) -> T) -> Probe<T> {
        Probe { from: term_of(take(words)), path: take(words) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// The designator has a denotation.
    Exists,
    /// A nonthematic argument is present. Unlike `Exists`, it may be met in a subsumee.
    Present,
    /// It has a PRED, as a thematic argument must.
    Predicated,
    Equal,
    /// The left number or position is below the right one.
    Less,
    /// It is one of the symbols in a list.
    Among(u32),
    /// It is anything but one of the symbols in a list.
    Outside(u32),
    /// It has one of the category facts in a list.
    Category(u32),
    /// The right has all that the left has.
    Subsumes,
    /// They have the same members and values, apart from the attributes in a list.
    EqualBut(u32),
    /// The right is in the scope of the left.
    Outscopes,
    /// It is an atom itself, and not just in its copies. Only the generator asks this.
    Atomic,
    /// It is a set, if only an empty closed one.
    Set,
    /// The right has all that the left has, apart from the attributes in a list.
    SubsumesBut(u32),
    /// As `Outscopes`, of the structures that the two are restricted to. Its list has a list of attributes for each.
    OutscopesBut(u32),
    /// A formula holds with it as the next variable. This test and the two below stand only in a [`Quantified`].
    Binds(u32),
    /// The same, and it is a symbol, which a path can then have as an attribute.
    Names(u32),
    /// It is what so many of the last variables spell together.
    Spells(u32),
}

impl Test {
    pub fn is_binary(self) -> bool {
        matches!(self, Test::Equal | Test::Less) || self.is_structural()
    }

    /// Whether it looks at the whole of two structures.
    pub fn is_structural(self) -> bool {
        use Test::*;
        matches!(self, Subsumes | SubsumesBut(_) | EqualBut(_) | Outscopes | OutscopesBut(_))
    }

    pub fn uses_variables(self) -> bool {
        matches!(self, Test::Binds(_) | Test::Names(_) | Test::Spells(_))
    }
}

/// A test, or its negation. Only a binary test has a second probe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Literal<T> {
    pub test: Test,
    pub negated: bool,
    pub probes: [Probe<T>; 2],
}

impl<T> Literal<T> {
    pub fn arity(&self) -> usize {
        1 + usize::from(self.test.is_binary())
    }
}

/// A test with variables, or its negation. It is decided all at once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Quantified<T> {
    /// A formula in the image, whose registers after the fixed ones are the variables.
    pub body: u32,
    /// Those of the first variables. No path goes on from one that has a path of its own.
    pub values: Vec<Probe<T>>,
    pub negated: bool,
    /// Some test in it is structural.
    pub compares: bool,
}

/// The empty `All` is true, and the empty `Any` is false.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula<T> {
    Literal(Literal<T>),
    All(Vec<Formula<T>>),
    Any(Vec<Formula<T>>),
    Quantified(Box<Quantified<T>>),
}

const QUANTIFIED: u32 = 29;
const ALL: u32 = 30;
const ANY: u32 = 31;
/// The first word of a formula has its code in this many bits.
const CODE: u32 = 5;

impl<T: Copy + PartialEq> Formula<T> {
    pub fn constant(truth: bool) -> Formula<T> {
        if truth { Formula::All(Vec::new()) } else { Formula::Any(Vec::new()) }
    }

    pub fn unary(test: Test, negated: bool, probe: Probe<T>) -> Formula<T> {
        Formula::Literal(Literal { test, negated, probes: [probe; 2] })
    }

    /// Its value, if it is a constant.
    pub fn truth(&self) -> Option<bool> {
        match self {
            Formula::All(parts) if parts.is_empty() => Some(true),
            Formula::Any(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    /// The conjunction (`all`) or disjunction of `parts`, which are drawn only until it is decided.
    pub fn join(all: bool, parts: impl IntoIterator<Item = Formula<T>>) -> Formula<T> {
        let mut kept = Vec::new();
        for part in parts {
            match (part.truth(), part) {
                (Some(truth), _) if truth == all => {}
                (Some(truth), _) => return Formula::constant(truth),
                (_, Formula::All(inner)) if all => kept.extend(inner),
                (_, Formula::Any(inner)) if !all => kept.extend(inner),
                (_, part) if kept.contains(&part) => {}
                (_, part) => kept.push(part),
            }
        }
        match (kept.len(), all) {
            (1, _) => kept.swap_remove(0),
            (_, true) => Formula::All(kept),
            (_, false) => Formula::Any(kept),
        }
    }

    pub fn negate(&self) -> Formula<T> {
        match self {
            Formula::Literal(literal) => Formula::Literal(Literal { negated: !literal.negated, ..*literal }),
            Formula::All(parts) => Formula::Any(parts.iter().map(Formula::negate).collect()),
            Formula::Any(parts) => Formula::All(parts.iter().map(Formula::negate).collect()),
            Formula::Quantified(test) => {
                Formula::Quantified(Box::new(Quantified { negated: !test.negated, ..(**test).clone() }))
            }
        }
    }

    pub fn map<U>(&self, map: &impl Fn(Probe<T>) -> Probe<U>) -> Formula<U> {
        match self {
            &Formula::Literal(Literal { test, negated, probes }) => {
                Formula::Literal(Literal { test, negated, probes: probes.map(map) })
            }
            Formula::All(parts) => Formula::All(parts.iter().map(|part| part.map(map)).collect()),
            Formula::Any(parts) => Formula::Any(parts.iter().map(|part| part.map(map)).collect()),
            Formula::Quantified(test) => {
                let Quantified { body, negated, compares, .. } = **test;
                let values = test.values.iter().copied().map(map).collect();
                Formula::Quantified(Box::new(Quantified { body, values, negated, compares }))
            }
        }
    }

    /// Visits its literals and its quantified tests.
    fn for_each_test<'a>(&'a self, visit: &mut impl FnMut(&'a Formula<T>)) {
        match self {
            Formula::All(parts) | Formula::Any(parts) => parts.iter().for_each(|part| part.for_each_test(visit)),
            test => visit(test),
        }
    }

    pub fn for_each_literal(&self, visit: &mut impl FnMut(&Literal<T>)) {
        self.for_each_test(&mut |test| {
            if let Formula::Literal(literal) = test {
                visit(literal);
            }
        });
    }

    pub fn for_each_quantified<'a>(&'a self, visit: &mut impl FnMut(&'a Quantified<T>)) {
        self.for_each_test(&mut |test| {
            if let Formula::Quantified(quantified) = test {
                visit(quantified);
            }
        });
    }

    pub fn for_each_probe(&self, visit: &mut impl FnMut(Probe<T>)) {
        self.for_each_literal(&mut |literal| literal.probes[..literal.arity()].iter().for_each(|&probe| visit(probe)));
    }

    pub fn encode(&self, words: &mut Vec<u32>, word_of: &mut impl FnMut(T) -> u32) {
        match self {
            Formula::Literal(literal) => {
                let (code, list) = match literal.test {
                    Test::Exists => (0, None),
                    Test::Present => (1, None),
                    Test::Predicated => (2, None),
                    Test::Equal => (3, None),
                    Test::Less => (4, None),
                    Test::Atomic => (11, None),
                    Test::Set => (17, None),
                    Test::Among(list) => (5, Some(list)),
                    Test::Outside(list) => (6, Some(list)),
                    Test::Category(list) => (7, Some(list)),
                    Test::Subsumes => (8, None),
                    Test::EqualBut(list) => (9, Some(list)),
                    Test::Outscopes => (10, None),
                    Test::SubsumesBut(list) => (12, Some(list)),
                    Test::OutscopesBut(lists) => (13, Some(lists)),
                    Test::Binds(body) => (14, Some(body)),
                    Test::Names(body) => (15, Some(body)),
                    Test::Spells(count) => (16, Some(count)),
                };
                words.push(code | u32::from(literal.negated) << CODE);
                words.extend(list);
                for probe in &literal.probes[..literal.arity()] {
                    words.extend([word_of(probe.from), probe.path]);
                }
            }
            Formula::All(parts) | Formula::Any(parts) => {
                let code = if matches!(self, Formula::All(_)) { ALL } else { ANY };
                words.push(code | (parts.len() as u32) << CODE);
                parts.iter().for_each(|part| part.encode(words, word_of));
            }
            Formula::Quantified(test) => {
                let rest = (test.values.len() as u32) << 2 | u32::from(test.compares) << 1 | u32::from(test.negated);
                words.extend([QUANTIFIED | rest << CODE, test.body]);
                words.extend(test.values.iter().flat_map(|value| [word_of(value.from), value.path]));
            }
        }
    }

    /// Reads one formula from the front of `words`.
    pub fn decode(words: &mut &[u32], term_of: &mut impl FnMut(u32) -> T) -> Formula<T> {
        let head = take(words);
        let rest = head >> CODE;
        let test = match head % (1 << CODE) {
            QUANTIFIED => {
                let (body, values) = (take(words), (0..rest >> 2).map(|_| Probe::decode(words, term_of)).collect());
                let (negated, compares) = (rest & 1 != 0, rest & 2 != 0);
                return Formula::Quantified(Box::new(Quantified { body, values, negated, compares }));
            }
            ALL => return Formula::All((0..rest).map(|_| Formula::decode(words, term_of)).collect()),
            ANY => return Formula::Any((0..rest).map(|_| Formula::decode(words, term_of)).collect()),
            0 => Test::Exists,
            1 => Test::Present,
            2 => Test::Predicated,
            3 => Test::Equal,
            4 => Test::Less,
            5 => Test::Among(take(words)),
            6 => Test::Outside(take(words)),
            11 => Test::Atomic,
            17 => Test::Set,
            7 => Test::Category(take(words)),
            8 => Test::Subsumes,
            9 => Test::EqualBut(take(words)),
            12 => Test::SubsumesBut(take(words)),
            13 => Test::OutscopesBut(take(words)),
            14 => Test::Binds(take(words)),
            15 => Test::Names(take(words)),
            16 => Test::Spells(take(words)),
            _ => Test::Outscopes,
        };
        let first = Probe::decode(words, term_of);
        let second = if test.is_binary() { Probe::decode(words, term_of) } else { first };
        Formula::Literal(Literal { test, negated: rest != 0, probes: [first, second] })
    }
}

/// Removes and returns the first word.
pub fn take(words: &mut &[u32]) -> u32 {
    let word = words[0];
    *words = &words[1..];
    word
}
