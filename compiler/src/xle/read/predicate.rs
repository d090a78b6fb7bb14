//! Regular predicates: the right sides of rules, and the paths in designators.
//!
//! Concatenation binds most loosely, then `&`. Among the other operators the left one has the
//! wider scope, except that `\A*` is `[\A]*`.

use super::scanner::{Place, Read, Scanner};
use crate::diagnostic::Finding;
use crate::xle::syntax::{Expr, Infix, Kind};

/// Whether `$` is among the terms of a predicate, which shows that it is really a schema.
fn has_member_term(predicate: &Expr) -> bool {
    match &*predicate.kind {
        Kind::Member => true,
        Kind::Call(_) => false,
        Kind::Annotated([term, _]) => has_member_term(term),
        kind => kind.parts().iter().any(has_member_term),
    }
}

fn is_argument_end(c: char) -> bool {
    c == ')' || c.is_whitespace()
}

impl Scanner<'_> {
    pub fn predicate(&mut self, place: Place) -> Read {
        let start = self.start();
        let mut items = Vec::new();
        // Only at the head of a path are `*` and `M*` nodes, rather than repetition.
        if place == Place::Path
            && let Some(node) = self.node_metavariable()
        {
            items.push(node);
        }
        while !matches!(self.peek(), None | Some(')' | ']' | '}' | '|' | '.')) && self.definition_sign().is_none() {
            items.push(self.intersection(place)?);
        }
        Ok(self.node(Kind::Sequence(items), start))
    }

    pub fn intersection(&mut self, place: Place) -> Read {
        let start = self.start();
        let left = self.operation(place)?;
        if !self.eat("&") {
            return Ok(left);
        }
        let right = self.nested(|scanner| scanner.intersection(place))?;
        Ok(self.node(Kind::Infix(Infix::Intersection, [left, right]), start))
    }

    fn operation(&mut self, place: Place) -> Read {
        let start = self.start();
        if self.eat("~") {
            let operand = self.nested(|scanner| scanner.operation(place))?;
            return Ok(self.node(Kind::Not(operand), start));
        }
        let is_complement = self.eat("\\");
        let mut term = if is_complement && (self.sees("\\") || self.sees("~")) {
            self.nested(|scanner| scanner.operation(place))?
        } else {
            self.term(place)?
        };
        let mut repeats = self.repeats(place)?;
        if self.eat(":") {
            let schemata = self.nested(|scanner| scanner.conjunction(true))?;
            term = self.node(Kind::Annotated([term, schemata]), start);
            self.eat(";");
            repeats.extend(self.repeats(place)?);
        } else {
            self.eat(";");
        }
        if is_complement && repeats.is_empty() {
            let operand = self.infix(term, place, start)?;
            return Ok(self.node(Kind::TermComplement(operand), start));
        } else if is_complement {
            term = self.node(Kind::TermComplement(term), start);
        }
        if repeats.len() > 100 {
            return Err(Box::new(Finding::error(
                self.since(start),
                "this term has more than 100 repetition operators",
            )));
        }
        let term = repeats.into_iter().fold(term, |body, (min, max)| self.node(Kind::Repeat { body, min, max }, start));
        self.infix(term, place, start)
    }

    fn infix(&mut self, left: Expr, place: Place, start: usize) -> Read {
        let operator = match self.peek() {
            _ if self.sees("<-") || self.sees("->") || self.sees("-->") => return Ok(left),
            // In a path a hyphen can begin a name, so the operator needs space after it.
            Some('-') if place == Place::Rule || self.rest()[1..].starts_with(char::is_whitespace) => Infix::Difference,
            Some('/') => Infix::Ignore,
            Some(',') => Infix::Shuffle,
            Some('<') => Infix::Precedes,
            Some('>') => Infix::Follows,
            _ => return Ok(left),
        };
        self.advance();
        let right = self.nested(|scanner| scanner.operation(place))?;
        Ok(self.node(Kind::Infix(operator, [left, right]), start))
    }

    fn repeats(&mut self, place: Place) -> Read<Vec<(u32, Option<u32>)>> {
        let mut repeats = Vec::new();
        loop {
            let is_adjacent = self.at == self.start();
            let begins_name =
                place == Place::Path && !is_adjacent && self.rest().chars().nth(1).is_some_and(char::is_alphanumeric);
            if self.eat("*") {
                repeats.push((0, None));
            } else if !begins_name && self.eat("+") {
                repeats.push((1, None));
            } else if self.eat("#") {
                let (start, min) = (self.at - 1, self.number()?);
                let max = match self.eat("#") {
                    false => Some(min),
                    true if self.eat("*") => None,
                    true => Some(self.number()?),
                };
                if max.is_some_and(|max| max < min) {
                    return Err(Box::new(Finding::error(
                        self.since(start),
                        "the upper bound of this repetition is below the lower one",
                    )));
                }
                repeats.push((min, max));
            } else {
                return Ok(repeats);
            }
        }
    }

    fn number(&mut self) -> Read<u32> {
        self.peek();
        let length = self.rest().find(|c: char| !c.is_ascii_digit()).unwrap_or(self.rest().len());
        let Ok(number) = self.rest()[..length].parse() else { return self.expected("a number of repetitions") };
        self.at += length;
        Ok(number)
    }

    fn term(&mut self, place: Place) -> Read {
        let start = self.start();
        let kind = if self.eat("(") {
            let inside = self.until(")", start, |scanner| scanner.predicate(place))?;
            let parenthesised = self.node(Kind::Parentheses(inside), start);
            return if place == Place::Path { self.restrictions(parenthesised, true) } else { Ok(parenthesised) };
        } else if self.eat("[") {
            Kind::Sequence(vec![self.until("]", start, |scanner| scanner.predicate(place))?])
        } else if self.eat("{") {
            Kind::Braces(self.until("}", start, |scanner| scanner.alternatives(|scanner| scanner.predicate(place)))?)
        } else if self.eat("?") {
            Kind::Any
        } else if self.sees("@") {
            return self.call(Place::Path, |scanner| scanner.macro_argument(place));
        } else if self.eat("$") {
            // Not only in a path, because a path's abbreviations are defined among the rules.
            Kind::Member
        } else if place == Place::Rule && (self.sees("^") || self.sees("!")) {
            return self.expected_because("a category", "schemata go between a category's `:` and the next `;`");
        } else if place == Place::Rule {
            return self.symbol(place, "a category");
        } else if self.sees("+") {
            return self.symbol(Place::Description, "an attribute");
        } else {
            return self.designator(Place::Path);
        };
        Ok(self.node(kind, start))
    }

    /// A regular predicate, or failing that a designator or schema for the macro's annotations.
    fn macro_argument(&mut self, place: Place) -> Read {
        let start = self.start();
        let lone_sign = self.rest().strip_prefix(['+', '-']).is_some_and(|rest| rest.starts_with(is_argument_end));
        let is_value = lone_sign || self.sees("'");
        let mut predicate = if is_value { self.expected("a category") } else { self.predicate_argument(place) };
        if predicate.as_ref().is_ok_and(|expr| self.sees_verb() || place == Place::Rule && has_member_term(expr)) {
            predicate = self.expected("an argument");
        }
        predicate.or_else(|finding| {
            let reached = std::mem::replace(&mut self.at, start);
            self.proposition().map_err(|other| if self.at > reached { other } else { finding })
        })
    }

    /// A symbol before a lone `+` or `-` is an argument by itself, and so is that sign.
    fn predicate_argument(&mut self, place: Place) -> Read {
        let start = self.at;
        if let Ok(symbol) = self.symbol(place, "a category")
            && self.rest().starts_with(char::is_whitespace)
            && (self.sees("+") && self.rest()[1..].starts_with(is_argument_end)
                || self.sees("-") && self.rest()[1..].trim_start().starts_with(')'))
        {
            return Ok(symbol);
        }
        self.at = start;
        self.intersection(place)
    }

    pub fn alternatives(&mut self, mut alternative: impl FnMut(&mut Self) -> Read) -> Read<Vec<Expr>> {
        let mut alternatives = vec![alternative(self)?];
        while self.eat("|") {
            alternatives.push(alternative(self)?);
        }
        Ok(alternatives)
    }

    /// `place` says which characters a name without parentheses can have.
    pub fn call(&mut self, place: Place, mut argument: impl FnMut(&mut Self) -> Read) -> Read {
        let start = self.start();
        self.expect("@")?;
        let bracket = self.start();
        let parts = match self.eat("(") {
            false => vec![self.symbol(place, "a name after `@`")?],
            true => self.until(")", bracket, |scanner| {
                let mut parts = vec![scanner.symbol(Place::Description, "a name after `@(`")?];
                while !matches!(scanner.peek(), None | Some(')' | '.' | ';' | '}' | '|')) {
                    parts.push(argument(scanner)?);
                }
                Ok(parts)
            })?,
        };
        Ok(self.node(Kind::Call(parts), start))
    }
}
