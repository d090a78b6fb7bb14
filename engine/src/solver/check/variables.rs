//! Quantified tests: those that bind the end of a path, to use it twice or as a name.
//!
//! What is left of such a test refers to variables that are gone once it returns. So it serves only
//! to tell that the test is undecided, and what it waits for.

use super::{Condition, Judge, verdict};
use crate::budget::deeper;
use crate::image::formula::{Formula, Literal, Probe, Quantified, Test};
use crate::image::instruction::Operand;
use crate::image::tables::END;
use crate::solver::graph::{SET, Value};

impl Judge<'_, '_> {
    pub(super) fn unfold(&mut self, test: &Quantified<Value>) -> Condition {
        self.body(test.body, test.negated, test.values.clone())
    }

    fn variables(&self) -> &[Probe<Value>] {
        self.variables.as_deref().unwrap_or_default()
    }

    fn latest(&self, count: usize) -> Vec<Value> {
        self.variables()[self.variables().len() - count..].iter().map(|variable| variable.from).collect()
    }

    fn with(&mut self, variables: Vec<Probe<Value>>, formula: &Condition) -> Condition {
        let outer = self.variables.replace(variables);
        let rest = deeper(|| self.simplify(formula));
        self.variables = outer;
        rest
    }

    fn body(&mut self, body: u32, negated: bool, variables: Vec<Probe<Value>>) -> Condition {
        let body = Formula::decode(&mut &self.graph.tables.words[body as usize..], &mut Operand::from_word);
        let body = body.map(&|Probe { from, path }| match from {
            Operand::Symbol(symbol) => Probe { from: Value::of_atom(symbol), path },
            Operand::Register(number) if path == END => variables[number as usize],
            Operand::Register(number) => Probe { path, ..variables[number as usize] },
            _ => unreachable!("a quantified test has the rest among its values"),
        });
        self.with(variables, &if negated { body.negate() } else { body })
    }

    fn body_with(&mut self, body: u32, negated: bool, value: Value) -> Condition {
        self.body(body, negated, [self.variables(), &[Probe::at(value)]].concat())
    }

    /// The variables go with a probe into one conjunct, where they can.
    pub(super) fn under_map(&mut self, map: u32, literal: Literal<Value>) -> Condition {
        let graph = self.graph;
        let image = |&Probe { from, path }: &Probe<Value>| Probe {
            from: graph.find(from).node().and_then(|node| graph.image(node, map)).unwrap_or(from),
            path,
        };
        self.with(self.variables().iter().map(image).collect(), &Formula::Literal(literal))
    }

    pub(super) fn bind(&mut self, literal: Literal<Value>, body: u32) -> Condition {
        let value = literal.probes[0].from;
        if self.has_copies(value, false) {
            return self.in_copies(literal, 0, false);
        }
        self.body_with(body, literal.negated, value)
    }

    /// What becomes of a literal that needs `value` to be a symbol, which it is not yet.
    fn without_symbol(&self, literal: Literal<Value>, value: Value) -> Condition {
        match self.is_settled(value) {
            true => verdict(&literal, false),
            false => Formula::unary(Test::Atomic, literal.negated, Probe::at(value)),
        }
    }

    pub(super) fn select(&mut self, literal: Literal<Value>, body: u32) -> Condition {
        let (graph, owner, name) = (self.graph, literal.probes[0].from, self.latest(1)[0]);
        let Some(attribute) = name.atom() else { return self.without_symbol(literal, name) };
        match owner.node().and_then(|node| graph.read(node, attribute)) {
            Some(value) => self.body_with(body, literal.negated, value),
            None if self.has_copies(owner, false) => self.in_copies(literal, 0, false),
            None if graph.flags(owner) & SET != 0 && graph.distributes(attribute) => {
                self.expand(literal, 0, false, |judge| judge.in_members(literal, 0, END))
            }
            None if self.is_settled(owner) => verdict(&literal, false),
            None => Formula::Literal(literal),
        }
    }

    pub(super) fn spell(&mut self, literal: Literal<Value>, count: usize) -> Condition {
        let (whole, parts) = (literal.probes[0].from, self.latest(count));
        if self.has_copies(whole, false) {
            return self.in_copies(literal, 0, false);
        } else if let Some(&unknown) = parts.iter().chain([&whole]).find(|value| value.atom().is_none()) {
            return self.without_symbol(literal, unknown);
        }
        let text = |values: &[Value]| {
            String::from_iter(values.iter().filter_map(|value| value.atom()).map(|atom| self.symbols.name(atom)))
        };
        verdict(&literal, text(&parts) == text(&[whole]))
    }
}
