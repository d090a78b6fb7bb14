//! Puts coverage probes on rules and disjuncts as they are expanded, if probes were asked for.
//!
//! What is negated or off-path is only tested, never used, and so gets none.

use std::rc::Rc;

use super::expander::Expander;
use super::predicate::{Predicate, annotate};
use crate::model::Name;
use crate::model::description::Schema;
use crate::model::grammar::Lexicon;
use crate::model::regular::Regular;
use crate::probe::Probes;
use crate::source::Span;
use crate::xle::syntax::{Expr, Kind, LexicalEntry};

/// Whether a daughter is among the things that `daughters` names.
fn has_daughter(daughters: &Predicate<Name>) -> bool {
    match daughters {
        Regular::Term(term) => term.symbol.is_some(),
        Regular::Any(_) => true,
        _ => daughters.parts().iter().any(has_daughter),
    }
}

impl<'a> Expander<'a> {
    pub fn probe_into(&mut self, probes: Option<&'a mut Probes>) {
        self.probes = probes;
        if let Some(probes) = &mut self.probes {
            self.definitions.rules.values().for_each(|rule| probes.declare_rule(&rule.name, rule.span, rule.body.span));
        }
    }

    /// Gives a probe to each entry of `lexicon`, which was built from `sections`.
    pub fn probe_entries(&mut self, lexicon: &mut Lexicon, sections: &[Vec<LexicalEntry>]) {
        if let Some(probes) = &mut self.probes {
            let subentries = sections.iter().flatten().flat_map(|entry| &entry.subentries);
            probes.mark_entries(lexicon, subentries.map(|subentry| [subentry.span, subentry.schemata.span]));
        }
    }

    fn active_probes(&mut self) -> Option<&mut Probes> {
        self.probes.as_deref_mut().filter(|_| !self.context.constraining && !self.context.off_path)
    }

    /// The `daughters` of the rule at `span`, with its probe.
    pub fn probe_rule(&mut self, span: Span, mut daughters: Predicate<Name>) -> Predicate<Name> {
        if let Some(mark) = self.active_probes().and_then(|probes| probes.rule(span)) {
            attach(&mut daughters, mark);
        }
        daughters
    }

    /// Expands `part`, and gives it a probe if `whole` can do without it.
    pub fn probe_operand(
        &mut self,
        whole: &Expr,
        part: &Expr,
        expand: fn(&mut Self, &Expr) -> Predicate<Name>,
    ) -> Predicate<Name> {
        let mut daughters = expand(self, part);
        let span = match &*whole.kind {
            Kind::Braces(parts) if parts.len() > 1 => part.span,
            Kind::Parentheses(_) | Kind::Repeat { min: 0, .. } => whole.span,
            _ => return daughters,
        };
        if let Some(probes) = self.active_probes().filter(|_| can_carry_marks(&daughters)) {
            attach(&mut daughters, probes.disjunct(span));
        }
        daughters
    }

    /// Expands the disjunct `part`, and gives it a probe. A constant has to stay one, because
    /// conditions on parameters are decided by that.
    pub fn probe_disjunct(&mut self, part: &Expr, expand: fn(&mut Self, &Expr) -> Schema) -> Schema {
        let schema = expand(self, part);
        match (self.active_probes(), schema.truth()) {
            (Some(probes), None) => return Schema::all([schema, probes.disjunct(part.span)]),
            (Some(probes), Some(true)) => probes.exempt_disjunct(part.span),
            _ => {}
        }
        schema
    }
}

fn is_open(schemata: &[Rc<Schema>]) -> bool {
    schemata.iter().any(|schema| schema.truth().is_none())
}

fn can_carry_marks(daughters: &Predicate<Name>) -> bool {
    let mut has_annotation = false;
    daughters.for_each_term(&mut |term| has_annotation |= is_open(&term.schemata));
    has_annotation || has_daughter(daughters)
}

/// Marks every daughter and every annotated epsilon. A new epsilon would change what the regular
/// operators match.
fn attach(daughters: &mut Predicate<Name>, mark: Schema) {
    fn to_epsilons(daughters: &mut Predicate<Name>, mark: &Rc<Schema>) {
        match daughters {
            Regular::Term(term) if term.symbol.is_none() && is_open(&term.schemata) => term.schemata.push(mark.clone()),
            Regular::Binary(_, operands) => to_epsilons(&mut operands[0], mark),
            _ => daughters.parts_mut().iter_mut().for_each(|part| to_epsilons(part, mark)),
        }
    }
    let mark = Rc::new(mark);
    annotate(daughters, &mark);
    to_epsilons(daughters, &mark);
}
