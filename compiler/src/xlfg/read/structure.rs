//! F-structures in brackets, and atomic values.

use super::scanner::{LITERAL_QUOTES, Read, Scanner, unescaped};
use crate::diagnostic::Finding;
use crate::model::Name;
use crate::model::description::Designator;
use crate::xlfg::syntax::{Feature, Named, Structure};

/// `_THIS_` is the word as it was found.
pub fn atom(name: Name) -> Designator {
    if &*name == "_THIS_" { Designator::Stem } else { Designator::Atom(name) }
}

impl Scanner<'_> {
    pub fn macro_name(&mut self) -> Read<Named> {
        self.expect("@")?;
        let name = if self.starts_quoted_name() { self.identifier()? } else { self.word() };
        name.ok_or_else(|| self.expected("the name of a macro"))
    }

    /// Features up to `close`, with or without commas between them.
    pub fn features(&mut self, close: &str) -> Read<Structure> {
        let mut features = Structure::new();
        while !self.accept(close) {
            if self.peek().is_some_and(|c| "[{(@".contains(c)) {
                features.push(self.unnamed_feature()?);
            } else {
                let attribute = self.attribute(&format!("a feature or `{close}`"))?;
                self.expect(":")?;
                features.push(self.feature(attribute.name)?);
            }
            self.accept(",");
        }
        Ok(features)
    }

    fn feature(&mut self, attribute: Name) -> Read<Feature> {
        if matches!(&*attribute, "PRED" | "LEXEME" | "SUBCAT") {
            self.predicate(&attribute).map(Feature::Predicate)
        } else if self.peek().is_some_and(|c| "[{(@".contains(c)) {
            Ok(Feature::Embedded(attribute, vec![self.unnamed_feature()?]))
        } else {
            Ok(Feature::Atomic(attribute, self.atoms()?))
        }
    }

    /// A macro, a set, or one or more whole structures.
    pub fn unnamed_feature(&mut self) -> Read<Feature> {
        self.nested(|this| match this.peek() {
            Some('@') => this.macro_name().map(Feature::Macro),
            Some('{') => this.list("{", "}").map(Feature::Members),
            Some('(') => {
                let (start, alternatives) = (this.start(), this.list("(", ")")?);
                match alternatives.is_empty() {
                    true => Err(Finding::error(this.since(start), "distributed features need at least one structure")),
                    false => Ok(Feature::Either(alternatives)),
                }
            }
            _ => this.alternatives(),
        })
    }

    fn list(&mut self, open: &str, close: &str) -> Read<Vec<Structure>> {
        self.expect(open)?;
        let mut structures = Vec::new();
        while !self.accept(close) {
            if !self.peek().is_some_and(|c| "[{(@".contains(c)) {
                return Err(self.expected(&format!("an f-structure or `{close}`")));
            }
            structures.push(vec![self.unnamed_feature()?]);
            self.accept(",");
        }
        Ok(structures)
    }

    /// `[...]`, or several with `|` between them.
    pub fn alternatives(&mut self) -> Read<Feature> {
        let mut structures = Vec::new();
        loop {
            self.expect("[")?;
            structures.push(self.features("]")?);
            if !self.look(|this| this.accept("|") && this.accept("[")) {
                return Ok(Feature::Either(structures));
            }
            self.accept("|");
        }
    }

    /// An atom or a literal, or several with `|` between them.
    pub fn atoms(&mut self) -> Read<Designator> {
        let (start, mut names) = (self.start(), vec![self.atom()?]);
        while !self.rest().starts_with("||") && self.accept("|") {
            names.push(self.atom()?);
        }
        names.sort();
        names.dedup();
        match &names[..] {
            [only] => Ok(atom(only.clone())),
            _ if names.iter().any(|name| &**name == "_THIS_" || name.contains('|')) => Err(Finding::error(
                self.since(start),
                "neither _THIS_ nor a literal with `|` in it can be one of several alternatives",
            )),
            _ => Ok(Designator::Alternatives(names)),
        }
    }

    fn atom(&mut self) -> Read<Name> {
        if self.rest().starts_with(LITERAL_QUOTES) {
            return self.literal().map(|span| unescaped(self.slice(span)).into());
        } else if let Some(string) = self.string()? {
            return Ok(string.name);
        } else if self.starts_quoted_name() {
            return self.name("a value").map(|named| named.name);
        }
        let start = self.start();
        let before_digit = |this: &Self| this.text[this.at..].starts_with(|c: char| c.is_ascii_digit());
        if self.accept_any(&["+", "-", "−"]) && !before_digit(self) {
            return Ok(self.slice(self.since(start)).replace('−', "-").into());
        }
        self.word().ok_or_else(|| self.expected("a value"))?;
        if self.look(|this| this.accept(".") && before_digit(this)) {
            self.accept(".");
            self.word();
        }
        Ok(self.slice(self.since(start)).into())
    }
}
