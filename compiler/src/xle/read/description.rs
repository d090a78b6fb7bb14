//! Functional descriptions: propositions, their Boolean combinations, and designators.

use ambigram_engine::image::instruction::SurfaceScope;

use super::scanner::{Place, Read, Scanner};
use crate::diagnostic::Finding;
use crate::xle::syntax::{Expr, Infix, Kind, Metavariable, Verb};

/// Each relation, and whether its sides are written the other way round. Longer spellings come first.
const VERBS: [(&str, Verb, bool); 15] = [
    ("-->", Verb::Rewrites, false),
    ("$<h<s", Verb::In(SurfaceScope::LaterIsWider), false),
    ("$<h>s", Verb::In(SurfaceScope::EarlierIsWider), false),
    ("$", Verb::In(SurfaceScope::None), false),
    ("=", Verb::Equals, false),
    ("<<", Verb::Subsumes, false),
    (">>", Verb::Subsumes, true),
    ("<h", Verb::HeadPrecedes, false),
    (">h", Verb::HeadPrecedes, true),
    (">s", Verb::Outscopes, false),
    ("<s", Verb::Outscopes, true),
    ("<=", Verb::AtMost, false),
    (">=", Verb::AtMost, true),
    ("<", Verb::Less, false),
    (">", Verb::Less, true),
];

/// Reading a bracket twice doubles the work at each depth, so deeper ones are read once.
const MAX_REREADING: u32 = 10;
const MAX_PATH: usize = 500;

/// Whether it has only attributes and regular operators, apart from its off-path constraints.
fn is_path(expr: &Expr) -> bool {
    match &*expr.kind {
        Kind::Annotated([term, _]) => is_path(term),
        Kind::Call(_) => true,
        Kind::Metavariable(_) | Kind::Local(_) | Kind::Form { .. } | Kind::Projection(_) => false,
        Kind::Infix(Infix::Shuffle, _) => false,
        kind => kind.parts().iter().all(is_path),
    }
}

impl Scanner<'_> {
    /// In an `annotation`, the operators of the enclosing predicate end the schemata too.
    pub fn conjunction(&mut self, annotation: bool) -> Read {
        let start = self.start();
        let mut parts = Vec::new();
        loop {
            match self.peek() {
                None | Some(')' | ']' | '}' | '|' | '.' | ';') => break,
                Some(',' | '&' | '/' | '*' | '#') if annotation => break,
                _ if self.skip_stray_backquote() => {}
                _ if self.is_at_entry() => break,
                Some('+') if self.before().ends_with(['}', ']', '!']) && annotation => break,
                _ => parts.push(self.conjunct(parts.last(), annotation)?),
            }
        }
        Ok(self.node(Kind::Sequence(parts), start))
    }

    /// A proposition after `previous`. What cannot be one often shows how the text before it went wrong.
    fn conjunct(&mut self, previous: Option<&Expr>, annotation: bool) -> Read {
        let start = self.at;
        if self.sees_verb() {
            let cause = match previous.map(|previous| &*previous.kind) {
                Some(Kind::Relation { constraining: true, .. }) => "for the value c, put a space between `=` and `c`",
                Some(Kind::Relation { .. }) => "is a period or a value missing before it?",
                _ => "a relation needs a designator on its left",
            };
            return self.expected_because("a schema", cause);
        } else if self.sees("+") && self.before().ends_with(['}', ']']) {
            return self.expected("a schema");
        }
        let conjunct = self.proposition()?;
        match (&*conjunct.kind, previous.map(|previous| &*previous.kind)) {
            (Kind::Metavariable(Metavariable::Node), _) => {
                self.at = start;
                return self.expected_because("a schema", "if it is a morphcode, a `;` is missing before its category");
            }
            (Kind::Symbol { .. } | Kind::Complex(_), _)
                if annotation && self.rest().trim_start_matches([' ', '*']).starts_with(':') =>
            {
                self.at = start;
                return self.expected_because("a schema", "is a `;` missing before this category?");
            }
            (Kind::Relation { verb: Verb::Equals, sides: [left, right], .. }, Some(Kind::Parentheses(_)))
                if matches!(*left.kind, Kind::Metavariable(Metavariable::Down))
                    && right.name().is_some_and(|name| !name.starts_with('_'))
                    && self.before()[start..].starts_with("!=") =>
            {
                self.report.warn(conjunct.span, "this equates `!` with a symbol; inequality is written `~=`");
            }
            _ => {}
        }
        Ok(conjunct)
    }

    pub fn proposition(&mut self) -> Read {
        let start = self.start();
        if self.eat("~") {
            let negated = self.nested(Scanner::proposition)?;
            return Ok(self.node(Kind::Not(negated), start));
        }
        if self.sees("@") {
            return self.call(Place::Description, Scanner::template_argument);
        }
        let left = self.operand()?;
        if !self.sees_verb() {
            return Ok(left);
        }
        let negated = self.eat("~");
        self.peek();
        if self.rest().starts_with("<f") || self.rest().starts_with(">f") {
            let span = self.since(self.at);
            return Err(Box::new(Finding::error(
                span,
                "XLE has no f-precedence; head precedence, <h, is its nearest relation",
            )));
        }
        let Some((_, verb, reversed)) = VERBS.into_iter().find(|(spelling, ..)| self.eat_adjacent(spelling)) else {
            return self.expected("a relation");
        };
        let constraining = self.constraining_suffix();
        let right = self.operand()?;
        let sides = if reversed { [right, left] } else { [left, right] };
        let relation = self.node(Kind::Relation { verb, constraining, sides }, start);
        Ok(if negated { self.node(Kind::Not(relation), start) } else { relation })
    }

    pub fn sees_verb(&mut self) -> bool {
        self.peek();
        let rest = self.rest().strip_prefix('~').map_or(self.rest(), str::trim_start);
        !rest.starts_with("<-") && VERBS.iter().any(|(spelling, ..)| rest.starts_with(spelling))
    }

    /// The `c` of `=c`. It is the start of a value if a name goes on from it or nothing follows.
    fn constraining_suffix(&mut self) -> bool {
        let start = self.at;
        if !(self.eat_adjacent("c") || self.eat_adjacent("C")) {
            return false;
        }
        let is_minus = self
            .rest()
            .strip_prefix('-')
            .is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '>'));
        let goes_on = self.is_at_symbol(Place::Form) && !is_minus && !self.rest().starts_with(['+', '!', '*'])
            || self.rest().starts_with('[');
        let is_suffix = !goes_on && !matches!(self.peek(), None | Some('.' | ';' | '|' | '}' | ')' | ']' | '@' | '~'));
        if !is_suffix {
            self.at = start;
        }
        is_suffix
    }

    /// A schema, a designator, or a piece of a path such as `COMP*`.
    fn template_argument(&mut self) -> Read {
        let start = self.start();
        if self.eat("$") {
            return Ok(self.node(Kind::Member, start));
        }
        let body = self.proposition()?;
        self.eat_adjacent(",");
        let is_bracketed = self.before().ends_with(['}', ']']);
        let can_repeat =
            is_bracketed || matches!(*body.kind, Kind::Symbol { .. }) && !self.before().ends_with(char::is_whitespace);
        Ok(match can_repeat {
            true if self.eat_adjacent("*") => self.node(Kind::Repeat { body, min: 0, max: None }, start),
            true if is_bracketed && self.eat_adjacent("+") => {
                self.node(Kind::Repeat { body, min: 1, max: None }, start)
            }
            _ => body,
        })
    }

    fn operand(&mut self) -> Read {
        let start = self.start();
        let kind = if self.eat("[") {
            Kind::Sequence(vec![self.schemata_or_path(
                |scanner| scanner.until("]", start, |scanner| scanner.conjunction(false)),
                |scanner| scanner.until("]", start, |scanner| scanner.predicate(Place::Path)),
            )?])
        } else if self.eat("{") {
            let braces = |scanner: &mut Self, alternative: fn(&mut Self) -> Read| {
                let alternatives = scanner.until("}", start, |scanner| scanner.alternatives(alternative))?;
                Ok(scanner.node(Kind::Braces(alternatives), start))
            };
            return self.schemata_or_path(
                |scanner| braces(scanner, |scanner| scanner.conjunction(false)),
                |scanner| braces(scanner, |scanner| scanner.predicate(Place::Path)),
            );
        } else if self.sees_optional_equation() && self.eat("(") {
            Kind::Braces(vec![self.until(")", start, |scanner| scanner.conjunction(false))?])
        } else {
            return self.designator(Place::Description);
        };
        Ok(self.node(kind, start))
    }

    /// An off-path equation can be made optional as it is in print: `((<- ADJ $ OBJ) = ->)`.
    fn sees_optional_equation(&self) -> bool {
        let inside = self.rest().strip_prefix('(').and_then(|rest| rest.trim_start().strip_prefix('('));
        inside.map(str::trim_start).is_some_and(|inside| {
            (inside.starts_with("<-") || inside.starts_with("->"))
                && inside.split_once(')').is_some_and(|(_, after)| after.trim_start().starts_with('='))
        })
    }

    /// Brackets and templates hold schemata, or a piece of a path that will be put in its place.
    pub fn schemata_or_path(
        &mut self,
        schemata: impl FnOnce(&mut Self) -> Read,
        path: impl FnOnce(&mut Self) -> Read,
    ) -> Read {
        let start = self.at;
        let read = schemata(self);
        let is_operator = |item: &Expr| matches!(item.name().as_deref(), Some("-" | "+" | "?"));
        let is_settled =
            read.as_ref().is_ok_and(|read| read.items().len() < 2 || !read.items().iter().any(is_operator));
        if is_settled || self.nesting > MAX_REREADING {
            return read;
        }
        let reached = std::mem::replace(&mut self.at, start);
        path(self).ok().filter(is_path).map(Ok).unwrap_or_else(|| {
            self.at = reached;
            read
        })
    }

    pub fn node_metavariable(&mut self) -> Option<Expr> {
        let start = self.start();
        let names = [
            ("*", Metavariable::Node),
            ("M*", Metavariable::Mother),
            ("LS*", Metavariable::LeftSister),
            ("RS*", Metavariable::RightSister),
        ];
        let (_, node) = names.into_iter().find(|(spelling, _)| self.eat_adjacent(spelling))?;
        Some(self.node(Kind::Metavariable(node), start))
    }

    pub fn designator(&mut self, place: Place) -> Read {
        let start = self.start();
        let names = [
            ("^", Metavariable::Up),
            ("!", Metavariable::Down),
            ("<-", Metavariable::Owner),
            ("->", Metavariable::Value),
        ];
        let designator = if let Some((_, name)) = names.into_iter().find(|(spelling, _)| self.eat_adjacent(spelling)) {
            self.node(Kind::Metavariable(name), start)
        } else if place != Place::Path
            && let Some(node) = self.node_metavariable()
        {
            node
        } else if self.eat("(") {
            let path = self.until(")", start, |scanner| scanner.predicate(Place::Path))?;
            if path.items().len() > MAX_PATH {
                return Err(Box::new(Finding::error(
                    self.since(start),
                    format!("this path has more than {MAX_PATH} steps"),
                )));
            }
            self.node(Kind::Parentheses(path), start)
        } else if self.sees("%") {
            self.local(place)?
        } else if place != Place::Form && self.eat("'") {
            self.until("'", start, |scanner| scanner.form(start))?
        } else {
            return self.named(place, start);
        };
        self.restrictions(designator, place == Place::Path)
    }

    /// A symbol, or a projection of a designator.
    fn named(&mut self, place: Place, start: usize) -> Read {
        let is_projection = self.rest().trim_start_matches(char::is_alphanumeric).starts_with("::");
        let what = if place == Place::Path { "an attribute or a designator" } else { "a designator" };
        if place == Place::Path && (self.sees("=") || self.sees("~=")) {
            return self.expected_because(what, "is a `)` missing? An optional schema goes in braces");
        }
        let name = self.symbol(if is_projection { Place::Path } else { place }, what)?;
        if !self.eat_adjacent("::") {
            return self.restrictions(name, true);
        }
        let projected = match self.node_metavariable() {
            Some(node) => node,
            None => self.nested(|scanner| scanner.designator(place))?,
        };
        Ok(self.node(Kind::Projection([name, projected]), start))
    }

    /// In a path, a `\` after a space is a term complement instead.
    pub fn restrictions(&mut self, mut whole: Expr, adjacent: bool) -> Read {
        let start = whole.span.start as usize;
        for _ in 0..1000 {
            let end = self.at;
            if !(self.eat_adjacent("\\") || !adjacent && self.eat("\\")) {
                self.at = end;
                return Ok(whole);
            }
            let attribute = self.symbol(Place::Path, "an attribute after `\\`")?;
            whole = self.node(Kind::Restriction([whole, attribute]), start);
        }
        self.expected("fewer than 1,000 restrictions")
    }

    fn form(&mut self, start: usize) -> Read {
        let mut parts = vec![self.designator(Place::Form)?];
        // A name of several words.
        while let Some(name) = parts[0].name()
            && self.peek().is_some()
            && self.is_at_symbol(Place::Form)
            && !self.before()[start..].contains('\n')
        {
            let more = self.spelling(Place::Form).0;
            parts[0] = Expr::symbol(&format!("{name} {more}"), self.since(start + 1));
        }
        let bracket = self.start();
        if self.eat("<") {
            self.until(">", bracket, |scanner| scanner.arguments(&mut parts))?;
        }
        let thematic = parts.len() - 1;
        if bracket < self.at || self.sees("(") {
            self.arguments(&mut parts)?;
        }
        Ok(self.node(Kind::Form { parts, thematic }, start))
    }

    fn arguments(&mut self, parts: &mut Vec<Expr>) -> Read<()> {
        while !matches!(self.peek(), None | Some('>' | '\'' | '.' | ';')) {
            if !self.eat(",") {
                parts.push(self.designator(Place::Form)?);
            }
        }
        Ok(())
    }
}
