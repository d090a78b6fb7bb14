//! The words, marks and paths of a grammar file.

use rustc_hash::FxHashMap;

use super::syntax::GrammarFile;
use crate::diagnostic::{Finding, Report};
use crate::kimmo::cursor::{Cursor, Read, Token, is_blank};
use crate::model::Name;
use crate::model::description::Schema;

pub const KEYWORDS: [&str; 8] = ["let", "define", "parameter", "rule", "constraint", "comment", "lexicon", "end"];

const MAX_DEPTH: usize = 100;

/// Where a word stands, which decides what ends it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    Plain,
    /// `/` and `->` are marks too.
    Rule,
    /// So are `&` and `~`.
    Logic,
}

pub struct Scanner<'t, 'r> {
    pub cursor: Cursor<'t>,
    pub context: Context,
    pub file: GrammarFile,
    /// The named constraints.
    pub tests: FxHashMap<Name, Schema>,
    pub depth: usize,
    pub report: &'r mut Report,
}

fn is_period(text: &str, comment: char) -> bool {
    text.strip_prefix('.').is_some_and(|rest| rest.chars().next().is_none_or(|c| is_blank(c) || c == comment))
}

impl<'t> Scanner<'t, '_> {
    pub fn word(&mut self) -> Option<Token<'t>> {
        let (context, comment) = (self.context, self.cursor.comment);
        self.cursor.token_until(|rest| {
            rest.starts_with(['(', ')', '{', '}', '[', ']', '<', '>', '=', ':'])
                || is_period(rest, comment)
                || context != Context::Plain && (rest.starts_with('/') || rest.starts_with("->"))
                || context == Context::Logic && rest.starts_with(['&', '~'])
        })
    }

    pub fn peek_word(&mut self) -> Option<Token<'t>> {
        let cursor = self.cursor;
        let word = self.word();
        self.cursor = cursor;
        word
    }

    pub fn name(&mut self, wanted: &str) -> Read<Token<'t>> {
        self.word().ok_or_else(|| self.cursor.expected(wanted))
    }

    /// The keyword that comes next, in any case and perhaps after a backslash.
    pub fn peek_keyword(&mut self) -> Option<&'static str> {
        let word = self.peek_word()?.text;
        KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word.strip_prefix('\\').unwrap_or(word)))
    }

    /// The next word, unless it is a keyword.
    pub fn symbol(&mut self) -> Option<Token<'t>> {
        if self.peek_keyword().is_some() { None } else { self.word() }
    }

    pub fn sees(&mut self, mark: &str) -> bool {
        self.cursor.rest().starts_with(mark)
    }

    pub fn expect(&mut self, mark: &str) -> Read<()> {
        if self.cursor.eat(mark) { Ok(()) } else { Err(self.cursor.expected(&format!("`{mark}`"))) }
    }

    pub fn expect_word(&mut self, wanted: &str) -> Read<()> {
        let word = self.peek_word().filter(|word| word.text.eq_ignore_ascii_case(wanted));
        word.map(|_| _ = self.word()).ok_or_else(|| self.cursor.expected(&format!("`{wanted}`")))
    }

    pub fn ends_statement(&mut self) -> bool {
        let rest = self.cursor.rest();
        rest.is_empty() || is_period(rest, self.cursor.comment) || self.peek_keyword().is_some()
    }

    /// `<a b c>`
    pub fn path(&mut self) -> Read<Vec<Token<'t>>> {
        self.expect("<")?;
        let context = std::mem::replace(&mut self.context, Context::Plain);
        let names = std::iter::from_fn(|| self.word()).collect();
        self.context = context;
        self.expect(">").map(|()| names)
    }

    /// Reads something that lies one level further in.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth == MAX_DEPTH {
            return Err(Finding::error(self.cursor.here(), "this is nested more than 100 levels deep"));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }
}

pub fn names(tokens: &[Token<'_>]) -> Vec<Name> {
    tokens.iter().map(|token| token.text.into()).collect()
}
