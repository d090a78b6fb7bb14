//! Reads logical constraints, as tests of the value `^`.

use super::features::Fact;
use super::scanner::{Context, Scanner, names};
use crate::diagnostic::Finding;
use crate::kimmo::cursor::Read;
use crate::model::Name;
use crate::model::description::{Designator, Schema};

const MAX_SIZE: usize = 10_000;

/// From the loosest to the tightest.
const OPERATORS: [&str; 4] = ["<->", "->", "/", "&"];

pub fn along(start: &Designator, path: &[Name]) -> Designator {
    path.iter().fold(start.clone(), |owner, name| owner.attribute(name))
}

/// The atom that stands for a default.
pub fn default_atom(name: &str) -> Designator {
    Designator::Atom(format!("!{name}").into())
}

/// `test` as a test of `subject`.
pub fn about(mut test: Schema, subject: &Designator) -> Schema {
    test.edit_designators(&mut |designator| {
        if let (Designator::Up, segments) = designator.split() {
            *designator = Designator::join(subject, segments);
        }
    });
    test
}

/// A default that nothing has overridden counts as the value.
fn is_atom(subject: Designator, name: &str) -> Schema {
    let by_default = Schema::equal(subject.clone().default_value(), default_atom(name));
    Schema::Any(vec![Schema::equal(subject, Designator::Atom(name.into())), by_default])
}

fn is_present(subject: Designator) -> Schema {
    Schema::Any(vec![Schema::Exists(subject.clone().default_value()), Schema::Exists(subject)])
}

impl Scanner<'_, '_> {
    pub fn test(&mut self) -> Read<Schema> {
        let context = std::mem::replace(&mut self.context, Context::Logic);
        let test = self.expression(&Designator::Up, 0);
        self.context = context;
        test
    }

    fn expression(&mut self, subject: &Designator, level: usize) -> Read<Schema> {
        let Some(&operator) = OPERATORS.get(level) else { return self.nested(|this| this.factor(subject)) };
        let mut left = self.expression(subject, level + 1)?;
        while self.cursor.eat(operator) {
            let span = self.cursor.here();
            // Implications group to the right.
            let right =
                self.nested(|this| this.expression(subject, if operator == "->" { level } else { level + 1 }))?;
            left = match operator {
                "&" => Schema::all([left, right]),
                "/" => Schema::any([left, right]),
                "->" => Schema::any([left.negated(), right]),
                _ => Schema::any([Schema::all([left.clone(), right.clone()]), Schema::any([left, right]).negated()]),
            };
            let mut size = 0;
            left.walk(&mut |_| size += 1);
            if size > MAX_SIZE {
                return Err(Finding::error(span, "this constraint has more than 10,000 parts when it is written out"));
            }
        }
        Ok(left)
    }

    fn factor(&mut self, subject: &Designator) -> Read<Schema> {
        if self.cursor.eat("~") {
            return Ok(self.nested(|this| this.factor(subject))?.negated());
        } else if self.cursor.eat("(") {
            let inner = self.expression(subject, 0)?;
            return self.expect(")").map(|()| inner);
        } else if self.cursor.eat("[") {
            let mut parts = Vec::new();
            while !self.cursor.eat("]") {
                parts.push(self.contained(subject)?);
            }
            return Ok(if parts.is_empty() { is_present(subject.clone()) } else { Schema::all(parts) });
        } else if self.cursor.eat("{") {
            let mut parts = Vec::new();
            while !self.cursor.eat("}") {
                parts.push(self.expression(subject, 0)?);
            }
            return Ok(Schema::any(parts));
        }
        let name =
            self.symbol().ok_or_else(|| self.cursor.expected("a feature structure, a value or a constraint's name"))?;
        Ok(self
            .tests
            .get(name.text)
            .map_or_else(|| is_atom(subject.clone(), name.text), |test| about(test.clone(), subject)))
    }

    /// One item between brackets.
    fn contained(&mut self, subject: &Designator) -> Read<Schema> {
        if self.sees("<") {
            let inner = along(subject, &names(&self.path()?));
            return self.expect("=").and_then(|()| self.expression(&inner, 0));
        }
        let name = self.name("a feature or `]`")?;
        if self.cursor.eat(":") {
            return self.expression(&subject.clone().attribute(name.text), 0);
        }
        let holds = |(path, fact): (Vec<Name>, Fact)| match fact {
            Fact::Atom(name) | Fact::Default(name) => is_atom(along(subject, &path), &name),
            Fact::Shared(other) => Schema::equal(along(subject, &path), along(subject, &other)),
            Fact::Empty => Schema::TRUE,
        };
        Ok(Schema::any(
            self.template(name)?.iter().map(|features| Schema::all(features.facts().into_iter().map(holds))),
        ))
    }
}
