//! Prolog terms without operators, read from text and written as text.

use std::fmt::{self, Display, Write};

use ambigram_engine::packed::facts::Raw;

use crate::format::document::{Fault, MAX_NESTING};

pub struct Scanner<'t> {
    pub text: &'t str,
    pub at: usize,
}

impl<'t> Scanner<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// Passes over spaces and comments, and says where the next token starts.
    pub fn skip(&mut self) -> usize {
        loop {
            let rest = self.rest().trim_start();
            let (_, after) = match rest.as_bytes() {
                [b'%', ..] => rest.split_once('\n').unwrap_or_default(),
                [b'/', b'*', ..] => rest.split_once("*/").unwrap_or_default(),
                _ => {
                    self.at = self.text.len() - rest.len();
                    return self.at;
                }
            };
            self.at = self.text.len() - after.len();
        }
    }

    pub fn accept(&mut self, token: &str) -> bool {
        self.skip();
        let is_there = self.rest().starts_with(token);
        self.at += if is_there { token.len() } else { 0 };
        is_there
    }

    pub fn expect(&mut self, token: &str, expected: &str) -> Result<(), Fault> {
        if self.accept(token) { Ok(()) } else { Err(Fault::expected(self.text, self.at, expected)) }
    }

    /// Reads items up to `close`. XLE sometimes writes a comma after the last.
    pub fn sequence(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        while !self.accept(close) {
            item(self)?;
            if !self.accept(",") {
                return self.expect(close, if close == "]" { "`,` or `]`" } else { "`,` or `)`" });
            }
        }
        Ok(())
    }

    fn terms(&mut self, close: &str, depth: usize) -> Result<Vec<Raw>, Fault> {
        let mut terms = Vec::new();
        self.sequence(close, |this| this.term(depth + 1).map(|term| terms.push(term)))?;
        Ok(terms)
    }

    fn take(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !belongs(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    pub fn term(&mut self, depth: usize) -> Result<Raw, Fault> {
        let start = self.skip();
        if depth > MAX_NESTING {
            return Err(Fault::at(self.text, start, format!("terms are nested more than {MAX_NESTING} deep")));
        }
        let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
        let name = match self.rest().chars().next().unwrap_or(' ') {
            '[' if self.accept("[") => return self.terms("]", depth).map(Raw::List),
            quote @ ('\'' | '"') => self.quoted(quote)?,
            _ if self.rest().strip_prefix('-').unwrap_or(self.rest()).starts_with(|c: char| c.is_ascii_digit()) => {
                return self.number();
            }
            c if c.is_uppercase() || c == '_' => return Ok(Raw::Variable(self.take(is_in_name).into())),
            c if c.is_alphabetic() => self.take(is_in_name).into(),
            _ => match self.take(|c| "+-*/\\^<>=~:?@#&$".contains(c)) {
                "" => return Err(Fault::expected(self.text, start, "a term")),
                symbol => symbol.into(),
            },
        };
        Ok(if self.accept("(") { Raw::Compound(name, self.terms(")", depth)?) } else { Raw::Atom(name) })
    }

    fn number(&mut self) -> Result<Raw, Fault> {
        let (start, spelling) = (self.at, self.take(|c| c.is_ascii_digit() || ".-+eE".contains(c)));
        if spelling.ends_with('.') || spelling.parse::<f64>().is_err() {
            return Err(Fault::expected(self.text, start, "a number"));
        }
        Ok(Raw::Number(spelling.into()))
    }

    fn quoted(&mut self, quote: char) -> Result<String, Fault> {
        let (start, mut name) = (self.at, String::new());
        self.at += 1;
        loop {
            name.push_str(self.take(|c| c != quote && c != '\\'));
            let mut ahead = self.rest().chars();
            match (ahead.next(), ahead.next()) {
                (Some('\\'), Some(code)) => name.extend(self.escape(code)),
                (Some(first), Some(second)) if first == second => {
                    name.push(quote);
                    self.at += 2;
                }
                (Some(first), _) if first == quote => {
                    self.at += 1;
                    return Ok(name);
                }
                _ => return Err(Fault::at(self.text, start, "this quotation mark is never closed")),
            }
        }
    }

    /// A backslash that starts no escape stands for itself.
    fn escape(&mut self, code: char) -> Option<char> {
        let rest = &self.rest()[1..];
        let coded =
            |digits: &str, radix, length| Some((char::from_u32(u32::from_str_radix(digits, radix).ok()?)?, length));
        let closed = |skip: usize, radix| {
            let end = skip + rest[skip..].find(|c: char| !c.is_digit(radix))?;
            coded(&rest[skip..end], radix, end + 1).filter(|_| rest[end..].starts_with('\\'))
        };
        let known = match code {
            '\n' => {
                self.at += 2;
                return None;
            }
            '\\' | '\'' | '"' | '`' => Some((code, 1)),
            'x' => closed(1, 16),
            '0'..='7' => closed(0, 8),
            'u' => rest.get(1..5).and_then(|digits| coded(digits, 16, 5)),
            'U' => rest.get(1..9).and_then(|digits| coded(digits, 16, 9)),
            _ => "abtnvfr".find(code).map(|at| (char::from(7 + at as u8), 1)),
        };
        let (meaning, length) = known.unwrap_or(('\\', 0));
        self.at += 1 + length;
        Some(meaning)
    }
}

/// An atom in quotes.
pub struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('\'')?;
        self.0.chars().try_for_each(|c| match c {
            '\'' | '\\' => write!(f, "\\{c}"),
            '\n' => f.write_str("\\n"),
            _ if c.is_control() => write!(f, "\\x{:x}\\", u32::from(c)),
            _ => f.write_char(c),
        })?;
        f.write_char('\'')
    }
}

/// Items with commas between.
pub fn listed<T>(items: &[T], item: impl Fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result) -> impl Display {
    fmt::from_fn(move |f| {
        items.iter().enumerate().try_for_each(|(at, each)| {
            f.write_str(if at == 0 { "" } else { "," })?;
            item(each, f)
        })
    })
}

pub struct Spelt<'a>(pub &'a Raw);

impl Display for Spelt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = |parts| listed(parts, |part: &Raw, f| Spelt(part).fmt(f));
        let is_plain = |name: &str| {
            name.starts_with(|c: char| c.is_ascii_lowercase())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        match self.0 {
            Raw::Atom(name) => Quoted(name).fmt(f),
            Raw::Number(spelling) | Raw::Variable(spelling) => f.write_str(spelling),
            Raw::List(parts) => write!(f, "[{}]", all(parts)),
            Raw::Compound(name, parts) if is_plain(name) => write!(f, "{name}({})", all(parts)),
            Raw::Compound(name, parts) => write!(f, "{}({})", Quoted(name), all(parts)),
        }
    }
}
