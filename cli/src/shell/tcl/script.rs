//! Cuts Tcl text into statements that know their lines.
//!
//! Each statement is written again without what molt misreads: continued lines, empty commands,
//! and `$::name`.

use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;

use molt::Value;

/// How deep brackets may be nested. Molt reads them recursively.
const MAX_NESTING: usize = 100;

/// A line of a file. What is typed at the prompt has no file.
#[derive(Clone, Default, PartialEq)]
pub struct Place {
    pub file: Option<Rc<str>>,
    pub line: usize,
}

impl Place {
    pub fn start_of(file: &str) -> Place {
        Place { file: Some(file.into()), line: 1 }
    }
}

/// The start of a message: `file:line: `, or nothing.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.file.iter().try_for_each(|file| write!(f, "{file}:{}: ", self.line))
    }
}

/// A word in braces, which may turn out to be a body.
struct Braced {
    value: String,
    /// As it was written, with its continued lines.
    source: String,
    line: usize,
    script: OnceCell<Rc<Script>>,
}

pub struct Statement {
    pub place: Place,
    pub text: Value,
    braced: Vec<Braced>,
}

impl Statement {
    /// The script that one of its arguments holds. One that was computed counts from the statement's line.
    pub fn body(&self, argument: &str) -> Rc<Script> {
        let read = |text, line| Rc::new(Script::read(text, Place { line, ..self.place.clone() }));
        match self.braced.iter().find(|word| word.value == argument) {
            Some(word) => word.script.get_or_init(|| read(&word.source, word.line)).clone(),
            None => read(argument, self.place.line),
        }
    }
}

pub struct Fault {
    pub place: Place,
    pub message: &'static str,
    /// More text could mend it.
    pub is_unfinished: bool,
}

/// The statements before the first fault, which Tcl runs before it reports that.
pub struct Script {
    pub statements: Vec<Rc<Statement>>,
    pub fault: Option<Fault>,
}

impl Script {
    pub fn read(text: &str, start: Place) -> Script {
        let (mut reader, mut statements) = (Reader::new(text, start), Vec::new());
        while reader.finds_command() {
            let place = reader.place.clone();
            if let Err(fault) = reader.command() {
                return Script { statements, fault: Some(fault) };
            }
            let (text, braced) = (std::mem::take(&mut reader.written).into(), std::mem::take(&mut reader.braced));
            statements.push(Rc::new(Statement { place, text, braced }));
        }
        Script { statements, fault: None }
    }

    /// Whether a prompt should ask for another line after `text`.
    pub fn is_unfinished(text: &str) -> bool {
        let is_continued = (text.len() - text.trim_end_matches('\\').len()) % 2 == 1;
        is_continued || Script::read(text, Place::default()).fault.is_some_and(|fault| fault.is_unfinished)
    }
}

/// An expression, written again as statements are.
pub fn expression(text: &str) -> Result<String, Fault> {
    let mut reader = Reader::new(text, Place::default());
    while let Some(next) = reader.peek() {
        match next {
            '{' => reader.braces()?,
            '"' => reader.enclosed('"', "missing \"")?,
            _ => reader.piece()?,
        }
    }
    Ok(reader.written)
}

struct Reader<'t> {
    rest: &'t str,
    place: Place,
    nesting: usize,
    in_brackets: bool,
    written: String,
    braced: Vec<Braced>,
}

impl<'t> Reader<'t> {
    fn new(rest: &'t str, place: Place) -> Reader<'t> {
        Reader { rest, place, nesting: 0, in_brackets: false, written: String::new(), braced: Vec::new() }
    }

    fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    fn skip(&mut self) -> Option<char> {
        let next = self.peek()?;
        self.rest = &self.rest[next.len_utf8()..];
        self.place.line += usize::from(next == '\n');
        Some(next)
    }

    fn copy(&mut self) {
        let next = self.skip();
        self.written.extend(next);
    }

    fn fault(&self, line: usize, message: &'static str) -> Fault {
        Fault { place: Place { line, ..self.place.clone() }, message, is_unfinished: self.rest.is_empty() }
    }

    fn skips_continuation(&mut self) -> bool {
        let Some(rest) = self.rest.strip_prefix("\\\n") else { return false };
        self.rest = rest.trim_start_matches([' ', '\t']);
        self.place.line += 1;
        true
    }

    fn is_at_command_end(&self) -> bool {
        self.peek().is_none_or(|next| next == '\n' || next == ';' || next == ']' && self.in_brackets)
    }

    fn is_at_word_end(&self) -> bool {
        self.is_at_command_end() || self.rest.starts_with(char::is_whitespace) || self.rest.starts_with("\\\n")
    }

    /// Passes separators and comments.
    fn finds_command(&mut self) -> bool {
        loop {
            match self.peek() {
                None => return false,
                Some(']') if self.in_brackets => return false,
                Some('#') => {
                    while let Some(next) = self.skip().filter(|&next| next != '\n') {
                        if next == '\\' {
                            self.skip();
                        }
                    }
                }
                Some(next) if next.is_whitespace() || next == ';' => _ = self.skip(),
                _ if self.skips_continuation() => {}
                _ => return true,
            }
        }
    }

    fn command(&mut self) -> Result<(), Fault> {
        while !self.is_at_command_end() {
            if !self.is_at_word_end() {
                self.word()?;
                self.written.push(' ');
            } else if !self.skips_continuation() {
                self.skip();
            }
        }
        Ok(())
    }

    fn word(&mut self) -> Result<(), Fault> {
        if let Some(rest) = self.rest.strip_prefix("{*}") {
            self.rest = rest;
            self.written.push_str("{*}");
        }
        let complaint = match self.peek() {
            Some('{') => self.braces().map(|()| "extra characters after close-brace")?,
            Some('"') => self.enclosed('"', "missing \"").map(|()| "extra characters after close-quote")?,
            _ => {
                while !self.is_at_word_end() {
                    self.piece()?;
                }
                return Ok(());
            }
        };
        if self.is_at_word_end() { Ok(()) } else { Err(self.fault(self.place.line, complaint)) }
    }

    /// A character, with the one after it if it is a backslash.
    fn character(&mut self) {
        if self.skips_continuation() {
            return self.written.push(' ');
        } else if self.rest == "\\" {
            // The space that follows every word must not become part of this one.
            self.written.push('\\');
        } else if self.peek() == Some('\\') {
            self.copy();
        }
        self.copy();
    }

    fn braces(&mut self) -> Result<(), Fault> {
        self.copy();
        let (source, start, line, mut depth) = (self.rest, self.written.len(), self.place.line, 0);
        loop {
            match self.peek() {
                None => return Err(self.fault(line, "missing close-brace")),
                Some('}') if depth == 0 => break,
                Some(next) => depth += i64::from(next == '{') - i64::from(next == '}'),
            }
            self.character();
        }
        let (value, source) = (self.written[start..].into(), source[..source.len() - self.rest.len()].into());
        self.braced.push(Braced { value, source, line, script: OnceCell::new() });
        self.copy();
        Ok(())
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        if self.nesting == MAX_NESTING {
            return Err(self.fault(self.place.line, "substitutions are nested more than 100 deep"));
        }
        self.nesting += 1;
        read(self)?;
        self.nesting -= 1;
        Ok(())
    }

    /// A quotation or an array's index, from its opening mark to `close`.
    fn enclosed(&mut self, close: char, complaint: &'static str) -> Result<(), Fault> {
        let line = self.place.line;
        self.copy();
        while self.peek().ok_or_else(|| self.fault(line, complaint))? != close {
            self.piece()?;
        }
        self.copy();
        Ok(())
    }

    /// A character or a substitution.
    fn piece(&mut self) -> Result<(), Fault> {
        match self.peek() {
            Some('[') => self.nested(Reader::brackets),
            Some('$') => self.nested(Reader::variable),
            _ => {
                self.character();
                Ok(())
            }
        }
    }

    fn brackets(&mut self) -> Result<(), Fault> {
        let (line, outer) = (self.place.line, std::mem::replace(&mut self.in_brackets, true));
        self.copy();
        while self.finds_command() {
            self.command()?;
            self.written.push(';');
        }
        self.peek().ok_or_else(|| self.fault(line, "missing close-bracket"))?;
        self.copy();
        self.in_brackets = outer;
        Ok(())
    }

    fn variable(&mut self) -> Result<(), Fault> {
        self.skip();
        if let Some((name, rest)) = self.rest.strip_prefix("{::").and_then(|inside| inside.split_once('}')) {
            self.written.extend(["[set {::", name, "}]"]);
            self.rest = rest;
            return Ok(());
        }
        let global = self.rest.strip_prefix("::");
        self.written.push_str(if global.is_some() { "[set ::" } else { "$" });
        let text = global.unwrap_or(self.rest);
        let length = match text.find('}').filter(|_| text.starts_with('{')) {
            Some(close) => close + 1,
            None => text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()),
        };
        self.written.push_str(&text[..length]);
        self.rest = &text[length..];
        if length > 0 && !text.starts_with('{') && self.peek() == Some('(') {
            self.enclosed(')', "missing )")?;
        }
        self.written.extend(global.map(|_| ']'));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn statements(text: &str) -> Vec<String> {
        let script = Script::read(text, Place::start_of("f"));
        let fault = script.fault.map(|fault| format!("{}{}", fault.place, fault.message));
        let shown = |statement: &Rc<Statement>| format!("{}{}", statement.place, statement.text.as_str().trim_end());
        script.statements.iter().map(shown).chain(fault).collect()
    }

    #[test]
    fn statements_have_their_lines() {
        let text = "# one \\\n two\na\\\n  b;; c ;# d\n;# e\nf {g\nh} \"i;\"\nj";
        assert_eq!(statements(text), ["f:3: a b", "f:4: c", "f:6: f {g\nh} \"i;\"", "f:8: j"]);
    }

    #[test]
    fn globals_are_read_with_set_except_in_braces() {
        assert_eq!(statements("a $::b/$::c($d) {$::e} $ $f"), ["f:1: a [set ::b]/[set ::c($d)] {$::e} $ $f"]);
    }

    #[test]
    fn a_fault_names_the_line_that_opens_it() {
        assert_eq!(statements("a\nb {\nc\n"), ["f:1: a", "f:2: missing close-brace"]);
        assert_eq!(statements("a [b \"c]"), ["f:1: missing \""]);
        assert_eq!(statements("a {b}c"), ["f:1: extra characters after close-brace"]);
        assert_eq!(statements(&"[".repeat(100_000)), ["f:1: substitutions are nested more than 100 deep"]);
    }

    #[test]
    fn only_an_open_construct_asks_for_more() {
        assert!(["a {", "a [b", "a \"", "a \\"].into_iter().all(Script::is_unfinished));
        assert!(!["", "a {}", "a {}b", "a \\\\", "# {"].into_iter().any(Script::is_unfinished));
    }
}
