//! Gives each schema its origin as it is expanded, if origins were asked for.

use super::expander::Expander;
use crate::model::description::Schema;
use crate::origin::attributed;
use crate::xle::syntax::{Expr, Kind};

impl Expander<'_> {
    /// `schema` is the expansion of `expr`. What is negated is one constraint, whatever is inside it.
    pub fn attribute(&mut self, schema: Schema, expr: &Expr) -> Schema {
        let is_template =
            |parts: &[Expr]| parts[0].name().is_some_and(|name| self.definitions.templates.contains_key(&name));
        let has_parts = match &*expr.kind {
            Kind::Sequence(_) | Kind::Braces(_) => true,
            Kind::Call(parts) => is_template(parts),
            _ => false,
        };
        match &mut self.tracer {
            Some(tracer) if !has_parts && !self.context.constraining && !schema.has_rewrites() => {
                let calls = self.calls.iter().map(|call| (call.kind, &call.name, call.span));
                attributed(schema, tracer.number(expr.span, calls))
            }
            _ => schema,
        }
    }
}
