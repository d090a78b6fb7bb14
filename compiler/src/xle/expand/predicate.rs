//! The regular operators, which rules and paths share.

use std::rc::Rc;

use super::expander::{Context, Expander};
use crate::model::description::{Schema, Term};
use crate::model::regular::{Operator, Regular};
use crate::xle::syntax::{Expr, Infix, Kind};

pub type Predicate<S> = Regular<Term<S>>;

fn any<S>() -> Predicate<S> {
    Regular::Any(Term::bare(None))
}

fn complement<S>(predicate: Predicate<S>) -> Predicate<S> {
    Regular::binary(Operator::Difference, any().repeat(0, None), predicate)
}

/// Attaches `schema` to every symbol that `predicate` matches.
pub fn annotate<S>(predicate: &mut Predicate<S>, schema: &Rc<Schema>) {
    match predicate {
        Regular::Term(Term { symbol: None, .. }) => {}
        Regular::Term(term) | Regular::Any(term) => term.schemata.push(schema.clone()),
        Regular::Binary(Operator::Difference, operands) => annotate(&mut operands[0], schema),
        _ => predicate.parts_mut().iter_mut().for_each(|part| annotate(part, schema)),
    }
}

impl Expander<'_> {
    /// Expands `expr` if it is one of the regular operators, with `operand` for its parts.
    pub fn operator<S>(
        &mut self,
        expr: &Expr,
        operand: &mut dyn FnMut(&mut Self, &Expr) -> Predicate<S>,
    ) -> Option<Predicate<S>> {
        if !self.has_room(expr.span) {
            return Some(Regular::nothing());
        }
        let negative = Context { constraining: true, ..self.context };
        Some(match &*expr.kind {
            Kind::Any => any(),
            Kind::Sequence(parts) if parts.len() == 1 => operand(self, &parts[0]),
            Kind::Sequence(parts) => Regular::Sequence(parts.iter().map(|part| operand(self, part)).collect()),
            Kind::Braces(parts) => Regular::Union(parts.iter().map(|part| operand(self, part)).collect()),
            Kind::Parentheses(part) => operand(self, part).repeat(0, Some(1)),
            Kind::Repeat { body, min, max } => operand(self, body).repeat(*min, *max),
            Kind::Not(part) => complement(self.within(negative, |this| operand(this, part))),
            Kind::TermComplement(part) => {
                Regular::binary(Operator::Difference, any(), self.within(negative, |this| operand(this, part)))
            }
            Kind::Infix(order @ (Infix::Precedes | Infix::Follows), sides) => {
                let [first, second] =
                    if *order == Infix::Precedes { [&sides[0], &sides[1]] } else { [&sides[1], &sides[0]] };
                let [first, second] = self.within(negative, |this| [operand(this, first), operand(this, second)]);
                let gap = || any().repeat(0, None);
                complement(Regular::Sequence(vec![gap(), second, gap(), first, gap()]))
            }
            Kind::Infix(infix, [left, right]) => {
                let (operator, context) = match infix {
                    Infix::Difference => (Operator::Difference, negative),
                    Infix::Intersection => (Operator::Intersection, self.context),
                    Infix::Ignore => (Operator::Ignore, self.context),
                    _ => (Operator::Shuffle, self.context),
                };
                Regular::binary(operator, operand(self, left), self.within(context, |this| operand(this, right)))
            }
            _ => return None,
        })
    }

    pub fn is_epsilon(&self, expr: &Expr) -> bool {
        matches!(&*expr.bare().kind, Kind::Symbol { name, escaped: false } if *name == self.parameters.epsilon)
    }
}
