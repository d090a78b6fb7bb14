//! Schemata that have a meaning, but hardly the one that their author had in mind.

use super::expander::Expander;
use crate::diagnostic::Finding;
use crate::model::Name;
use crate::model::description::{Designator, Relation, Schema};
use crate::source::Span;

/// The local names that `schema` tests and never defines.
pub fn unbound_names(schema: &Schema) -> Vec<Name> {
    fn note(schema: &Schema, names: &mut Vec<Name>) {
        schema.for_each_designator(&mut |designator| {
            if let Designator::Local(name) = designator {
                names.push(name.clone());
            }
        });
    }
    fn note_defined(schema: &Schema, names: &mut Vec<Name>) {
        match schema {
            Schema::All(parts) | Schema::Any(parts) => parts.iter().for_each(|part| note_defined(part, names)),
            Schema::Relate(Relation::Equal | Relation::Member(_) | Relation::Subsumes, _) | Schema::Concat(_) => {
                note(schema, names)
            }
            _ => {}
        }
    }
    let (mut unbound, mut defined) = (Vec::new(), Vec::new());
    note(schema, &mut unbound);
    if !unbound.is_empty() {
        note_defined(schema, &mut defined);
        schema.for_each_designator(&mut |designator| {
            designator.for_each_move(&mut |term| term.schemata.iter().for_each(|off_path| note(off_path, &mut defined)))
        });
        unbound.retain(|name| !defined.contains(name) && !name.starts_with('\0'));
    }
    unbound
}

impl Expander<'_> {
    /// A warning that XLE would not give, and which must therefore never become an error.
    pub fn advise(&mut self, span: Span, message: impl Into<String>) {
        if !self.parameters.warnings_are_errors {
            self.report.add(Finding::warning(span, message).noting(Expander::chain(&self.calls)));
        }
    }

    pub fn advise_on_name(&mut self, name: &Name, span: Span) {
        let is_like_stem = name.eq_ignore_ascii_case("stem") || name.starts_with("stem-");
        if self.unbound.contains(name) {
            self.advise(span, format!("%{name} is only ever tested, so it has no value; a test cannot give it one"));
        } else if is_like_stem && self.context.in_lexicon {
            self.advise(
                span,
                format!("%{name} is an ordinary local name; the headword is %stem, and CONCAT adds to it"),
            );
        }
    }

    pub fn advise_on_relation(&mut self, relation: Relation, sides: &[Designator; 2], span: Span) {
        let is_word = |name: &Name| name.parse::<i64>().is_err();
        match (relation, sides) {
            (Relation::Member(_), [_, Designator::Atom(name)]) => {
                self.advise(span, format!("{name} is a symbol, so it has no members; a closed set is written {{a b}}"))
            }
            (Relation::Less, [_, Designator::Atom(name)] | [Designator::Atom(name), _]) if is_word(name) => {
                self.advise(span, format!("{name} is not an integer, so this comparison is false"))
            }
            _ => {}
        }
    }

    pub fn advise_on_argument(&mut self, argument: &Designator, span: Span) {
        if let Designator::Atom(name) = argument
            && self.settings.governable.matches(name)
        {
            self.advise(span, format!("this {name} is only a symbol; the function is written (^ {name})"));
        }
    }
}
