//! A cursor over source text that knows comments, escapes and symbols.

use crate::diagnostic::{Finding, Report};
use crate::model::STEM_SUFFIX;
use crate::pasted;
use crate::source::Span;
use crate::xle::syntax::{Expr, Kind};

pub type Read<T = Expr> = Result<T, Box<Finding>>;

const MAX_NESTING: u32 = 500;

/// Which characters a symbol can hold depends on where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Rule,
    Path,
    Description,
    /// Between the quotes of a semantic form.
    Form,
}

pub struct Scanner<'a> {
    /// The file's text, up to the end of what is being read.
    text: &'a str,
    pub at: usize,
    file: u32,
    pub nesting: u32,
    pub report: &'a mut Report,
}

fn is_symbol_char(c: char, place: Place) -> bool {
    match c {
        '_' | '-' => true,
        '\'' => place != Place::Form,
        '+' | '/' | '&' | '#' | '?' => matches!(place, Place::Description | Place::Form),
        '.' | ',' | ':' | ';' | '=' | '*' | '|' | '~' | '@' | '$' | '!' => place == Place::Form,
        _ => c.is_ascii_alphanumeric() || !c.is_ascii() && !c.is_whitespace() && !pasted::is_printed_notation(c),
    }
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, span: Span, report: &'a mut Report) -> Scanner<'a> {
        Scanner { text: &text[..span.end as usize], at: span.start as usize, file: span.file, nesting: 0, report }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn before(&self) -> &'a str {
        &self.text[..self.at]
    }

    pub fn since(&self, start: usize) -> Span {
        Span { file: self.file, start: start as u32, end: self.at as u32 }
    }

    pub fn node(&self, kind: Kind, start: usize) -> Expr {
        Expr::new(kind, self.since(start))
    }

    pub fn advance(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.at += c.len_utf8();
        Some(c)
    }

    /// Passes white space and comments, and returns the next character.
    pub fn peek(&mut self) -> Option<char> {
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            if !self.skip_comment() {
                return self.rest().chars().next();
            }
        }
    }

    /// Passes one comment, if one begins here.
    pub fn skip_comment(&mut self) -> bool {
        let (start, rest) = (self.at, self.rest());
        let opens = |text: &str| text.starts_with("<COMMENT>") || text.starts_with("<comment>");
        let length = if let Some(inside) = rest.strip_prefix('"') {
            inside.find('"').map(|length| length + 2)
        } else if opens(rest) {
            let mut depth = 0;
            rest.match_indices('<').find_map(|(at, _)| {
                depth += i32::from(opens(&rest[at..]))
                    - i32::from(rest[at..].starts_with("</COMMENT>") || rest[at..].starts_with("</comment>"));
                (depth == 0).then_some(at + "</COMMENT>".len())
            })
        } else {
            return false;
        };
        if length.is_none() {
            self.report.error(Span { end: start as u32 + 1, ..self.since(start) }, "this comment is never closed");
        }
        self.at += length.unwrap_or(rest.len());
        true
    }

    /// The position of the next thing to read.
    pub fn start(&mut self) -> usize {
        self.peek();
        self.at
    }

    pub fn sees(&mut self, token: &str) -> bool {
        self.peek();
        self.rest().starts_with(token)
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.sees(token) && self.eat_adjacent(token)
    }

    /// Takes `token` only if nothing stands before it.
    pub fn eat_adjacent(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    pub fn expected<T>(&mut self, what: &str) -> Read<T> {
        let found = self.peek();
        let (mut span, word) = (self.since(self.at), self.rest().split_whitespace().next().unwrap_or(""));
        let message = match found {
            None => {
                span = Span {
                    start: self.before().trim_end().len() as u32,
                    end: self.before().trim_end().len() as u32,
                    ..span
                };
                format!("expected {what}, but the section ends here")
            }
            Some(c) => {
                let length = word.find(|c| !is_symbol_char(c, Place::Rule)).unwrap_or(word.len()).max(c.len_utf8());
                span.end += length as u32;
                let advice = pasted::advice(self.text, self.at);
                format!("expected {what}, found `{}`{advice}", &word[..length])
            }
        };
        Err(Box::new(Finding::error(span, message)))
    }

    /// The same error, with a guess at its cause.
    pub fn expected_because<T>(&mut self, what: &str, cause: &str) -> Read<T> {
        self.expected(what).map_err(|mut finding: Box<Finding>| {
            finding.message.extend(["; ", cause]);
            finding
        })
    }

    pub fn expect(&mut self, token: &str) -> Read<()> {
        if self.eat(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    /// Reads the rest of a bracket that was opened at `start`.
    pub fn until<T>(&mut self, close: &str, start: usize, inside: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let read = self.nested(inside)?;
        let opening = Span { end: start as u32 + 1, ..self.since(start) };
        let closed = match self.sees("|") {
            true => self.expected_because(&format!("`{close}`"), "alternatives go in braces, as in {A | B}"),
            false => self.expect(close),
        };
        closed.map_err(|finding| finding.noting([("the bracket was opened".into(), opening)]))?;
        Ok(read)
    }

    pub fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.nesting == MAX_NESTING {
            return Err(Box::new(Finding::error(
                self.since(self.at),
                format!("this is nested more than {MAX_NESTING} deep"),
            )));
        }
        self.nesting += 1;
        let read = inside(self);
        self.nesting -= 1;
        read
    }

    /// Whether a symbol goes on, or begins, exactly here.
    pub fn is_at_symbol(&self, place: Place) -> bool {
        let rest = self.rest();
        // A curly quote within a word is an apostrophe.
        let is_apostrophe = || {
            let goes_on = |after: &str| after.starts_with(|c: char| c.is_alphabetic() || c == '\'');
            rest.strip_prefix('’').is_some_and(goes_on) && self.before().ends_with(char::is_alphabetic)
        };
        (rest.starts_with(|c| c == '`' || is_symbol_char(c, place)) || is_apostrophe())
            && !rest.starts_with("-->")
            && (place == Place::Form || !rest.starts_with("->"))
    }

    /// The symbol that begins exactly here, which may be empty, and whether its end is escaped.
    pub fn spelling(&mut self, place: Place) -> (String, bool) {
        let (mut name, mut escaped) = (String::new(), false);
        while self.is_at_symbol(place) {
            if self.skip_stray_backquote() {
                break;
            }
            escaped = self.eat_adjacent("`");
            name.extend(self.advance());
        }
        (name, escaped)
    }

    /// A backquote at the end of a line escapes nothing that anyone means.
    pub fn skip_stray_backquote(&mut self) -> bool {
        let is_stray = self.rest().strip_prefix('`').is_some_and(|rest| rest.is_empty() || rest.starts_with('\n'));
        if is_stray {
            self.at += 1;
            self.report.warn(self.since(self.at - 1), "this backquote escapes nothing, and is passed over");
        }
        is_stray
    }

    /// A symbol or a complex category.
    pub fn symbol(&mut self, place: Place, what: &str) -> Read {
        let start = self.start();
        let (name, escaped) = self.spelling(place);
        if name.is_empty() {
            return if self.at > start { self.symbol(place, what) } else { self.expected(what) };
        }
        let symbol = self.node(Kind::Symbol { name: name.into(), escaped }, start);
        let bracket = self.at;
        if place == Place::Form || !self.eat_adjacent("[") {
            return Ok(symbol);
        }
        let mut parts = vec![symbol];
        self.until("]", bracket, |scanner| {
            loop {
                parts.push(if scanner.sees("%") {
                    scanner.local(Place::Path)?
                } else {
                    scanner.symbol(Place::Description, "an argument of the category")?
                });
                if !scanner.eat(",") {
                    return Ok(());
                }
            }
        })?;
        if self.eat_adjacent(STEM_SUFFIX) {
            parts[0] = Expr::symbol(&format!("{}{STEM_SUFFIX}", parts[0].name().unwrap_or_default()), parts[0].span);
        }
        Ok(self.node(Kind::Complex(parts), start))
    }

    pub fn local(&mut self, place: Place) -> Read {
        let start = self.start();
        self.expect("%")?;
        let mut name = self.spelling(Place::Path).0;
        // Inside a semantic form, a quote ends the name.
        if let Some(quote) = name.find('\'').filter(|_| place == Place::Form) {
            self.at -= name.len() - quote;
            name.truncate(quote);
        }
        if name.is_empty() { self.expected("a name after `%`") } else { Ok(self.node(Kind::Local(name.into()), start)) }
    }

    /// Whether a line begins here as only a lexical entry does: a word, a category, a morphcode.
    pub fn is_at_entry(&self) -> bool {
        if !self.before().ends_with('\n') {
            return false;
        }
        let is_name = |word: &str| word.chars().all(|c| is_symbol_char(c, Place::Rule));
        let mut words = self.rest().lines().next().unwrap_or("").split_whitespace();
        words.by_ref().take(2).all(is_name)
            && matches!(words.next().map(|word| word.trim_end_matches(['.', ';'])), Some("*" | "XLE"))
    }

    /// The `=` or `-->` of a definition, if one begins here at the start of a line.
    pub fn definition_sign(&self) -> Option<&'static str> {
        if self.nesting > 0 || !self.before().trim_end_matches([' ', '\t']).ends_with('\n') {
            return None;
        }
        let mut after_name = self.rest();
        while !after_name.starts_with("-->")
            && let Some(rest) = after_name.strip_prefix(|c| is_symbol_char(c, Place::Rule))
        {
            after_name = rest;
        }
        ["=", "-->"].into_iter().find(|sign| after_name.trim_start_matches([' ', '\t']).starts_with(sign))
    }

    /// After an error, passes the period that ends the item.
    pub fn recover(&mut self) {
        while self.peek().is_some() {
            match self.advance() {
                Some('`') => drop(self.advance()),
                Some('.') if self.rest().starts_with(char::is_whitespace) => return,
                _ => {}
            }
        }
    }
}
