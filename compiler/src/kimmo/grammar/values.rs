//! Reads feature structures, in brackets or as paths, each as the list of its alternatives.

use super::features::{Features, MAX_ALTERNATIVES};
use super::scanner::{Scanner, names};
use super::syntax::Definition;
use crate::diagnostic::{Finding, suggestion};
use crate::kimmo::cursor::{Read, Token};
use crate::model::Name;
use crate::source::Span;

/// Begins the attribute of the root under which `$1` is kept while a structure is read.
const TAG: char = '\0';

fn too_many(span: Span) -> Finding {
    Finding::error(span, "the disjunctions here multiply out to more than 10,000 alternatives")
}

impl Scanner<'_, '_> {
    /// The body of a template.
    pub fn definition(&mut self) -> Read<Vec<Features>> {
        self.conjunction(&[], Self::ends_statement).map(untagged)
    }

    /// A value on the right of a constraint or of a mapping.
    pub fn whole_value(&mut self) -> Read<Vec<Features>> {
        self.value(&[]).map(untagged)
    }

    pub fn template(&self, name: Token<'_>) -> Read<&[Features]> {
        match self.file.definitions.get(name.text) {
            Some(Definition::Template(alternatives)) => Ok(alternatives),
            Some(_) => {
                Err(Finding::error(name.span, format!("{} is a lexical rule, which only an entry can name", name.text)))
            }
            None => {
                let advice = suggestion(name.text, self.file.definitions.keys().map(|name| &**name));
                Err(Finding::error(name.span, format!("no template {} is defined before this{advice}", name.text)))
            }
        }
    }

    fn conjunction(&mut self, at: &[Name], ends: impl Fn(&mut Self) -> bool) -> Read<Vec<Features>> {
        let mut all = vec![Features::empty().at(at)];
        while !ends(self) {
            let span = self.cursor.here();
            let part = self.item(at)?;
            all = self.both(all, &part, span)?;
        }
        Ok(all)
    }

    fn both(&mut self, first: Vec<Features>, second: &[Features], span: Span) -> Read<Vec<Features>> {
        let both = Features::product(&first, second).ok_or_else(|| too_many(span))?;
        if both.is_empty() {
            self.report.warn(span, "this contradicts what comes before it, and is passed over");
            return Ok(first);
        }
        Ok(both)
    }

    /// An equation, an attribute with its value, a template, or a group of those. All are about the value of `at`.
    fn item(&mut self, at: &[Name]) -> Read<Vec<Features>> {
        if self.sees("<") {
            let path = [at, &names(&self.path()?)].concat();
            self.expect("=")?;
            return self.value(&path);
        } else if self.cursor.eat("{") {
            return self.disjunction(|this| this.item(at));
        } else if self.sees("[") {
            return self.value(at);
        }
        let (cursor, is_keyword) = (self.cursor, self.peek_keyword().is_some());
        let name = self.name("a path, a feature or the name of a template")?;
        if self.cursor.eat(":") {
            return self.value(&[at, &[name.text.into()]].concat());
        } else if is_keyword {
            self.cursor = cursor;
            return Err(cursor.expected("a closing bracket"));
        }
        Ok(self.template(name)?.iter().map(|features| features.at(at)).collect())
    }

    /// What follows an opening brace.
    fn disjunction(&mut self, disjunct: impl Fn(&mut Self) -> Read<Vec<Features>>) -> Read<Vec<Features>> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || !self.cursor.eat("}") {
            alternatives.extend(self.nested(&disjunct)?);
            if alternatives.len() > MAX_ALTERNATIVES {
                return Err(too_many(self.cursor.here()));
            }
            self.cursor.eat("/");
        }
        Ok(alternatives)
    }

    /// The structures that have the next value at the path `at`.
    fn value(&mut self, at: &[Name]) -> Read<Vec<Features>> {
        let span = self.cursor.here();
        let sharing = |path: &[Name]| Vec::from_iter(Features::sharing(at, path));
        if self.cursor.eat("[") {
            return self.nested(|this| this.conjunction(at, |this| this.cursor.eat("]")));
        } else if self.cursor.eat("{") {
            return self.disjunction(|this| this.value(at));
        } else if self.sees("<") {
            return Ok(sharing(&names(&self.path()?)));
        } else if self.cursor.eat("!") {
            return Ok(vec![Features::default_atom(self.name("a default value")?.text.into()).at(at)]);
        }
        let word = self.name("a value")?.text;
        if word.strip_prefix('$').is_none_or(|number| number.parse::<u32>().is_err()) {
            return Ok(vec![Features::atom(word.into()).at(at)]);
        }
        let shared = sharing(&[format!("{TAG}{word}").into()]);
        let value = if self.sees("[") { self.value(at)? } else { vec![Features::empty()] };
        self.both(shared, &value, span)
    }
}

fn untagged(alternatives: Vec<Features>) -> Vec<Features> {
    alternatives.iter().map(|features| features.without(|name| name.starts_with(TAG))).collect()
}
