//! Constraints and the conditions of `if`: comparisons, existentials, `$2`, and their connectives.

use super::scanner::{Read, Scanner};
use super::structure::atom;
use crate::diagnostic::Finding;
use crate::model::description::{Designator, Schema};
use crate::xlfg::syntax::daughter;

const UNEQUAL: [&str; 6] = ["≠", "!=", "\u{338}=", "=\u{338}", "~=", "¬="];
const AND: [&str; 4] = ["∧", "&&", "&", "and"];
const OR: [&str; 3] = ["∨", "||", "or"];

/// The attribute that `designator` ends in, if that is PRED, LEXEME or SUBCAT, and its owner.
pub fn predicate_path(designator: &Designator) -> Option<(&str, Designator)> {
    let (name, start, before) = designator.last_attribute()?;
    matches!(&**name, "PRED" | "LEXEME" | "SUBCAT").then(|| (&**name, Designator::join(start, before)))
}

/// What one side of a comparison can be. A predicate is compared by its lexeme alone.
fn candidates(side: &Designator, other: &Designator) -> Vec<Designator> {
    match (predicate_path(side), side) {
        (Some(("LEXEME", owner)), _) => vec![side.clone(), owner.attribute("PRED").attribute("FN")],
        (Some(_), _) => vec![side.clone().attribute("FN")],
        (_, Designator::Atom(name)) if predicate_path(other).is_some() => {
            vec![atom(name.split('<').next().unwrap_or(name).trim().into())]
        }
        (_, Designator::Alternatives(names)) => names.iter().cloned().map(Designator::Atom).collect(),
        _ => vec![side.clone()],
    }
}

impl Scanner<'_> {
    pub fn starts_connective(&mut self) -> bool {
        let others = [&UNEQUAL[..], &AND, &OR];
        self.look(|this| this.accept_equal() || others.iter().any(|signs| this.accept_any(signs)))
    }

    /// `==`, or `=c` unless the `c` is a value.
    fn accept_equal(&mut self) -> bool {
        let is_constraining = |this: &mut Self| this.accept("=c") && !matches!(this.peek(), Some(';' | '|' | '}'));
        self.accept("==") || self.look(is_constraining) && self.accept("=c")
    }

    pub fn condition(&mut self) -> Read<Schema> {
        let mut disjuncts = Vec::new();
        while disjuncts.is_empty() || self.accept_any(&OR) {
            let mut conjuncts = vec![self.nested(Self::elementary_condition)?];
            while self.accept_any(&AND) {
                conjuncts.push(self.nested(Self::elementary_condition)?);
            }
            disjuncts.push(Schema::all(conjuncts));
        }
        Ok(Schema::any(disjuncts))
    }

    fn elementary_condition(&mut self) -> Read<Schema> {
        let start = self.start();
        if self.accept_any(&["¬", "~", "not"]) || self.starts_negation() && self.accept("!") {
            return self.nested(Self::elementary_condition).map(Schema::negated);
        } else if self.starts_presence() {
            return self.presence().map(|number| Schema::Exists(daughter(number)));
        } else if !self.starts_designator() && self.accept("(") {
            let inner = self.condition()?;
            return self.expect(")").map(|()| inner);
        }
        let (is_designator, left) = (self.starts_designator(), self.constant()?);
        let is_equal = self.accept_equal();
        if !is_equal && !self.accept_any(&UNEQUAL) {
            return match predicate_path(&left) {
                _ if !is_designator => Err(Finding::error(self.since(start), "expected a path, or a comparison")),
                Some(("LEXEME", owner)) => Ok(Schema::any([left.clone(), owner.attribute("PRED")].map(Schema::Exists))),
                _ => Ok(Schema::Exists(left)),
            };
        }
        let right = self.constant()?;
        let (lefts, rights) = (candidates(&left, &right), candidates(&right, &left));
        let pairs = lefts.iter().flat_map(|left| rights.iter().map(|right| Schema::equal(left.clone(), right.clone())));
        let comparison = Schema::any(pairs);
        Ok(if is_equal { comparison } else { comparison.negated() })
    }

    pub fn starts_presence(&mut self) -> bool {
        self.look(|this| this.accept("$") && this.peek().is_some_and(|c| c.is_ascii_digit()))
    }

    /// The number in `$2`.
    pub fn presence(&mut self) -> Read<usize> {
        let start = self.start();
        if !self.starts_presence() {
            return Err(self.expected("a constituent such as `$2`"));
        }
        self.accept("$");
        self.daughter_number(start)
    }

    fn constant(&mut self) -> Read<Designator> {
        let start = self.start();
        if matches!(self.peek(), Some('[' | '{')) {
            return Err(Finding::error(self.span(start, start + 1), "only paths, atoms and literals can be compared"));
        }
        let constant = if self.starts_designator() { self.designator()? } else { self.atoms()? };
        match predicate_path(&constant) {
            Some(("SUBCAT", _)) => Err(Finding::error(self.since(start), "a SUBCAT cannot be tested")),
            _ => Ok(constant),
        }
    }
}
