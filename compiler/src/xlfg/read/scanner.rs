//! A place in an XLFG file, and the smallest things that can be read there.

use crate::diagnostic::{Finding, Report};
use crate::model::Name;
use crate::model::description::Schema;
use crate::source::Span;
use crate::usage::Usage;
use crate::xlfg::syntax::{Named, Project};

pub type Read<T> = Result<T, Finding>;

const MAX_DEPTH: usize = 400;
const NAME_QUOTES: [char; 2] = ['`', '‘'];
pub const LITERAL_QUOTES: [char; 2] = ['\'', '’'];

/// What the statements of one rule or entry can refer to.
#[derive(Default)]
pub struct Scope {
    /// The categories of each daughter; `None` in an entry.
    pub daughters: Option<Vec<Vec<Name>>>,
    /// The variables of the enclosing `with` statements, each with its local name.
    pub variables: Vec<(Name, Name)>,
    /// What makes the variable attributes of the current statement.
    pub names: Vec<Schema>,
    pub locals: usize,
}

pub struct Scanner<'a> {
    pub text: &'a str,
    file: u32,
    pub at: usize,
    /// Where the last thing that was read ended.
    pub end: usize,
    depth: usize,
    pub scope: Scope,
    pub project: &'a mut Project,
    pub report: &'a mut Report,
    pub usage: Option<&'a mut Usage>,
}

pub fn is_name_part(c: char) -> bool {
    // The second test takes in `_` and combining marks, of which U+0338 is the stroke of a decomposed `≠`.
    c.is_alphanumeric() || unicode_ident::is_xid_continue(c) && c != '\u{338}'
}

/// `text` with each backslash taken as an escape.
pub fn unescaped(text: &str) -> String {
    crate::escape::unescaped(text, '\\')
}

impl<'a> Scanner<'a> {
    pub fn new(
        text: &'a str,
        file: u32,
        project: &'a mut Project,
        report: &'a mut Report,
        usage: Option<&'a mut Usage>,
    ) -> Scanner<'a> {
        Scanner { text, file, at: 0, end: 0, depth: 0, scope: Scope::default(), project, report, usage }
    }

    pub fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start: start as u32, end: end.max(start) as u32 }
    }

    pub fn since(&self, start: usize) -> Span {
        self.span(start, self.end)
    }

    /// What follows any white space and comments.
    pub fn rest(&mut self) -> &'a str {
        loop {
            let rest = self.text[self.at..].trim_start();
            self.at = self.text.len() - rest.len();
            if rest.starts_with("//") {
                self.at += rest.find('\n').unwrap_or(rest.len());
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let length = comment.find("*/");
                if length.is_none() {
                    self.report.error(self.span(self.at, self.at + 2), "this comment is never closed by `*/`");
                }
                self.at += length.map_or(rest.len(), |length| length + 4);
            } else {
                return rest;
            }
        }
    }

    /// Where the next thing begins.
    pub fn start(&mut self) -> usize {
        self.rest();
        self.at
    }

    pub fn peek(&mut self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn advance(&mut self, length: usize) {
        self.at += length;
        self.end = self.at;
    }

    /// Reads the first of `spellings` that comes next. One that ends in a letter must end a word.
    pub fn accept_any(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest();
        let is_next = |spelling: &&&str| {
            rest.strip_prefix(**spelling)
                .is_some_and(|after| !(spelling.ends_with(is_name_part) && after.starts_with(is_name_part)))
        };
        spellings.iter().find(is_next).map(|spelling| self.advance(spelling.len())).is_some()
    }

    pub fn accept(&mut self, spelling: &str) -> bool {
        self.accept_any(&[spelling])
    }

    /// What `read` finds here, without moving on.
    pub fn look<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let place = (self.at, self.end);
        let found = read(self);
        (self.at, self.end) = place;
        found
    }

    pub fn expect(&mut self, spelling: &str) -> Read<()> {
        if self.accept(spelling) { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    /// What is missing at the end of a line is reported there, rather than at whatever comes next.
    pub fn expected(&mut self, what: &str) -> Finding {
        let rest = self.rest();
        let word = rest.find(|c| !is_name_part(c)).unwrap_or(rest.len());
        let found = &rest[..rest.chars().next().map_or(0, |c| word.max(c.len_utf8()))];
        let is_apart = found.is_empty() || self.text[self.end.min(self.at)..self.at].contains('\n');
        let span = if is_apart { self.span(self.end, self.end) } else { self.span(self.at, self.at + found.len()) };
        match found {
            "" => Finding::error(span, format!("expected {what}, but the text ends")),
            _ => Finding::error(span, format!("expected {what}, but found `{found}`")),
        }
    }

    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth == MAX_DEPTH {
            return Err(Finding::error(self.since(self.at), format!("this is nested more than {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Reads from the quotation mark that comes next to the first that `closes` it, given what
    /// follows that. Gives the span between them.
    pub fn quoted(&mut self, closes: impl Fn(char, &str) -> bool) -> Read<Span> {
        let (start, mut characters) = (self.start(), self.rest().char_indices());
        let first = start + characters.next().map_or(0, |(_, open)| open.len_utf8());
        let mut is_escaped = false;
        for (at, c) in characters.take_while(|(_, c)| !c.is_control() || *c == '\t') {
            let after = start + at + c.len_utf8();
            if !is_escaped && closes(c, &self.text[after..]) {
                self.advance(after - start);
                return Ok(self.span(first, start + at));
            }
            is_escaped = c == '\\' && !is_escaped;
        }
        Err(Finding::error(self.span(start, first), "this quotation mark is not closed on its line"))
    }

    pub fn slice(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The inside of a literal. An apostrophe before a letter, as in `'aujourd'hui'`, is part of it.
    pub fn literal(&mut self) -> Read<Span> {
        self.quoted(|c, after| {
            LITERAL_QUOTES.contains(&c) && !after.starts_with(|c| is_name_part(c) || LITERAL_QUOTES.contains(&c))
        })
    }

    /// The text between double quotes.
    pub fn string(&mut self) -> Read<Option<Named>> {
        if !self.rest().starts_with(['"', '“', '”']) {
            return Ok(None);
        }
        let span = self.quoted(|c, _| matches!(c, '"' | '”'))?;
        Ok(Some(Named { name: unescaped(self.slice(span)).into(), span }))
    }

    pub fn starts_quoted_name(&mut self) -> bool {
        self.rest().starts_with(NAME_QUOTES)
    }

    /// A run of letters, digits and underscores.
    pub fn word(&mut self) -> Option<Named> {
        let (start, rest) = (self.start(), self.rest());
        let length = rest.find(|c| !is_name_part(c)).unwrap_or(rest.len());
        (length > 0).then(|| {
            self.advance(length);
            Named { name: rest[..length].into(), span: self.since(start) }
        })
    }

    pub fn identifier(&mut self) -> Read<Option<Named>> {
        if !self.starts_quoted_name() {
            return Ok(if self.peek().is_some_and(char::is_numeric) { None } else { self.word() });
        }
        // A prime just before the closing quote belongs to the name.
        let is_quote = |c| NAME_QUOTES.contains(&c) || LITERAL_QUOTES.contains(&c);
        let span = self.quoted(|c, after| NAME_QUOTES.contains(&c) || is_quote(c) && !after.starts_with(is_quote))?;
        match self.slice(span) {
            "" => Err(Finding::error(span, "a quoted identifier cannot be empty")),
            name => Ok(Some(Named { name: unescaped(name).into(), span })),
        }
    }

    pub fn name(&mut self, what: &str) -> Read<Named> {
        self.identifier()?.ok_or_else(|| self.expected(what))
    }

    /// An identifier with any primes, as in `N'`.
    pub fn category(&mut self) -> Read<Named> {
        let Named { name, span } = self.name("a category")?;
        let rest = &self.text[self.at..];
        let primes = &rest[..rest.len() - rest.trim_start_matches(LITERAL_QUOTES).len()];
        self.advance(primes.len());
        Ok(Named { name: if primes.is_empty() { name } else { format!("{name}{primes}").into() }, span })
    }

    /// An attribute. `OBL - to` is `OBLto`, as it is when `to` is the value of a path.
    pub fn attribute(&mut self, what: &str) -> Read<Named> {
        let (start, mut named) = (self.start(), self.name(what)?);
        while self.accept("-") {
            named.name = format!("{}{}", named.name, self.name("the rest of the attribute")?.name).into();
            named.span = self.since(start);
        }
        self.note_attribute(&named);
        Ok(named)
    }

    pub fn note_attribute(&mut self, attribute: &Named) {
        if let Some(usage) = &mut self.usage {
            usage.attributes.note(&attribute.name, attribute.span, Vec::new);
        }
    }

    /// A local name that nothing else in this rule or entry has.
    pub fn local(&mut self) -> Name {
        self.scope.locals += 1;
        format!("written {}", self.scope.locals).into()
    }
}
