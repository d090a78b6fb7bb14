//! What a step must come to in generation, if it is to supply the facts that it was matched with.

use super::graph::{Check, GoalKind, Solved, Value};
use super::machine::Machine;
use crate::image::formula::{Formula, Literal, Probe, Test};
use crate::image::symbol::Symbol;

/// In an itinerary: the path ends here.
pub const ARRIVES: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub enum Expected {
    /// The register is this atom, or else it is not.
    Atom { register: u32, atom: Symbol, holds: bool },
    /// It has a value, if only in each conjunct.
    Defined { register: u32 },
    /// It is an atom itself, whatever its copies are; or else it is not.
    Atomic { register: u32, holds: bool },
    /// Something gives this attribute of it a value.
    Attribute { register: u32, attribute: Symbol },
    /// The next transition, or [`ARRIVES`], in the itinerary of the program's `search`th uncertainty.
    Leg { search: u32, transition: u32 },
}

impl Expected {
    pub fn encode(self) -> [u32; 2] {
        let (tag, first, second) = match self {
            Expected::Atom { register, atom, holds } => (u32::from(holds), register, atom),
            Expected::Defined { register } => (2, register, 0),
            Expected::Atomic { register, holds } => (3, register, holds.into()),
            Expected::Attribute { register, attribute } => (4, register, attribute),
            Expected::Leg { search, transition } => (5, search, transition),
        };
        [first << 3 | tag, second]
    }

    fn decode(words: &[u32]) -> Expected {
        let (register, second) = (words[0] >> 3, words[1]);
        match words[0] & 7 {
            2 => Expected::Defined { register },
            3 => Expected::Atomic { register, holds: second != 0 },
            4 => Expected::Attribute { register, attribute: second },
            5 => Expected::Leg { search: register, transition: second },
            tag => Expected::Atom { register, atom: second, holds: tag != 0 },
        }
    }
}

impl Machine<'_> {
    /// Holds a program that has just run to `words`. Its goals are those from `first_goal` on.
    pub(super) fn expect(
        &mut self,
        words: &[u32],
        first_goal: usize,
        mut value_of: impl FnMut(&mut Self, u32) -> Value,
    ) -> Solved {
        for expected in words.chunks_exact(2).map(Expected::decode) {
            let mut probe = |register| Probe::at(value_of(self, register));
            let formula = match expected {
                Expected::Atom { register, atom, holds } => {
                    let probes = [probe(register), Probe::at(Value::of_atom(atom))];
                    Formula::Literal(Literal { test: Test::Equal, negated: !holds, probes })
                }
                Expected::Defined { register } => Formula::unary(Test::Exists, false, probe(register)),
                Expected::Atomic { register, holds } => Formula::unary(Test::Atomic, !holds, probe(register)),
                Expected::Attribute { register, attribute } => {
                    let owner = probe(register).from;
                    Formula::unary(Test::Exists, false, Probe::at(self.graph.get(owner, attribute)?))
                }
                Expected::Leg { search, transition } => {
                    let goals = self.graph.goals[first_goal..].iter_mut();
                    if let Some(goal) =
                        goals.filter(|goal| matches!(goal.kind, GoalKind::Search(_))).nth(search as usize)
                    {
                        goal.itinerary.push(transition);
                    }
                    continue;
                }
            };
            self.graph.checks.push(Check::new(formula));
        }
        Ok(())
    }
}
