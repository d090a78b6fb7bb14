//! Quantified tests: those that bind the end of a path, to use it twice or as a name.
//!
//! The graph holds the variables while such a test is judged, since its paths can name them. What is
//! left of the test cannot outlive them, so it serves only to tell that the test is undecided.

use super::{Condition, Judge, verdict};
use crate::budget::deeper;
use crate::image::formula::{Formula, Literal, Probe, Quantified, Test};
use crate::image::instruction::{FIXED_REGISTERS, Operand};
use crate::image::symbol::{self, Symbol};
use crate::image::tables::{END, NONE};
use crate::solver::graph::{Graph, Value};

/// A body of a quantified test, as it stood for some values of its variables.
pub struct Instance {
    pub variables: Vec<Probe<Value>>,
    pub body: Condition,
    pub truth: Option<bool>,
}

impl Graph<'_> {
    pub fn with_variables<T>(&self, variables: Vec<Probe<Value>>, work: impl FnOnce() -> T) -> T {
        let outer = self.variables.replace(variables);
        let result = work();
        self.variables.replace(outer);
        result
    }

    /// The attribute of a transition, which may be the value of a variable.
    #[inline]
    pub fn attribute_for(&self, written: Symbol) -> Symbol {
        let named = |number: u32| self.variables.borrow()[number as usize].from.atom().unwrap_or(NONE);
        symbol::variable_in(written).map_or(written, named)
    }

    /// The values of the last `count` variables.
    pub fn latest_variables(&self, count: usize) -> Vec<Value> {
        let variables = self.variables.borrow();
        variables[variables.len() - count..].iter().map(|variable| variable.from).collect()
    }

    /// A formula of the image, with `arrow` giving `<-` and `->`.
    pub(super) fn instantiate(&self, formula: u32, arrow: impl Fn(u32) -> Value) -> Condition {
        let formula = Formula::decode(&mut &self.tables.words[formula as usize..], &mut Operand::from_word);
        formula.map(&|Probe { from, path }| match from {
            Operand::Symbol(symbol) => Probe { from: Value::of_atom(symbol), path },
            Operand::Register(register @ ..FIXED_REGISTERS) => Probe { from: arrow(register), path },
            Operand::Register(register) => {
                let variable = self.variables.borrow()[(register - FIXED_REGISTERS) as usize];
                if path == END { variable } else { Probe { path, ..variable } }
            }
            _ => unreachable!("a quantified test has the rest among its values"),
        })
    }
}

impl Judge<'_, '_> {
    pub(super) fn decide(&mut self, test: &Quantified<Value>) -> Option<bool> {
        self.body(test.body, test.negated, test.values.clone()).truth()
    }

    /// Those that judging `test` goes through, inner ones first.
    pub fn instances(mut self, test: &Quantified<Value>) -> Vec<Instance> {
        self.instances = Some(Vec::new());
        self.decide(test);
        self.instances.unwrap_or_default()
    }

    fn body(&mut self, body: u32, negated: bool, variables: Vec<Probe<Value>>) -> Condition {
        let graph = self.graph;
        graph.with_variables(variables, || {
            let body = graph.instantiate(body, |_| unreachable!("only an off-path constraint has arrows"));
            let body = if negated { body.negate() } else { body };
            let rest = deeper(|| self.simplify(&body));
            if let Some(instances) = &mut self.instances {
                instances.push(Instance { variables: graph.variables.borrow().clone(), body, truth: rest.truth() });
            }
            rest
        })
    }

    /// Once a variable's path has entered a conjunct, the rest of its test keeps to that one.
    pub(super) fn within(&mut self, map: u32, literal: Literal<Value>) -> Condition {
        self.conjuncts.push(map);
        let rest = self.literal(literal);
        self.conjuncts.pop();
        rest
    }

    /// Applies a test that uses variables, now that its probe has arrived.
    pub(super) fn bind(&mut self, literal: Literal<Value>) -> Condition {
        let value = literal.probes[0].from;
        match literal.test {
            _ if self.graph.has_copies(value, false) => self.in_copies(literal, 0, false),
            Test::Names(_) | Test::Spells(_) if value.atom().is_none() => match self.is_settled(value) {
                true => verdict(&literal, false),
                false => Formula::Literal(literal),
            },
            Test::Binds(body) | Test::Names(body) => {
                let variables = [&self.graph.variables.borrow()[..], &[Probe::at(value)]].concat();
                self.body(body, literal.negated, variables)
            }
            Test::Spells(count) => {
                let name = |value: &Value| value.atom().map_or("", |atom| self.symbols.name(atom));
                let parts = self.graph.latest_variables(count as usize);
                verdict(&literal, String::from_iter(parts.iter().map(name)) == name(&value))
            }
            _ => unreachable!("no other test uses variables"),
        }
    }
}
