//! A position in one of a description's files, which moves over white space and comments.

use crate::diagnostic::Finding;
use crate::source::Span;

/// The result of reading something, or what is wrong there.
pub type Read<T> = Result<T, Finding>;

#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub text: &'t str,
    pub span: Span,
}

/// Only these are white space, since any other character may be a letter.
pub fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r' | '\0')
}

#[derive(Clone, Copy)]
pub struct Cursor<'t> {
    text: &'t str,
    file: u32,
    at: usize,
    pub comment: char,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, file: u32, comment: char) -> Cursor<'t> {
        Cursor { text, file, at: 0, comment }
    }

    /// The text from the next token on.
    pub fn rest(&mut self) -> &'t str {
        loop {
            let rest = self.text[self.at..].trim_start_matches(is_blank);
            self.at = self.text.len() - rest.len();
            if !rest.starts_with(self.comment) {
                return rest;
            }
            self.at += rest.find('\n').unwrap_or(rest.len());
        }
    }

    /// Makes a token of the next `length` bytes.
    pub fn take(&mut self, length: usize) -> Token<'t> {
        let start = self.at;
        self.at += length;
        Token {
            text: &self.text[start..self.at],
            span: Span { file: self.file, start: start as u32, end: self.at as u32 },
        }
    }

    /// Reads up to white space, a comment, or text for which `ends` holds.
    pub fn token_until(&mut self, ends: impl Fn(&str) -> bool) -> Option<Token<'t>> {
        let (rest, comment) = (self.rest(), self.comment);
        let end = rest.char_indices().find(|&(at, c)| is_blank(c) || c == comment || ends(&rest[at..]));
        Some(self.take(end.map_or(rest.len(), |(at, _)| at))).filter(|token| !token.text.is_empty())
    }

    pub fn token(&mut self) -> Option<Token<'t>> {
        self.token_until(|_| false)
    }

    pub fn peek(mut self) -> Option<Token<'t>> {
        self.token()
    }

    pub fn token_if(&mut self, wanted: impl FnOnce(&str) -> bool) -> Option<Token<'t>> {
        self.peek().filter(|token| wanted(token.text)).and_then(|_| self.token())
    }

    /// The tokens before the next of `keywords`.
    pub fn list(&mut self, keywords: &[&str]) -> Vec<Token<'t>> {
        std::iter::from_fn(|| self.token_if(|text| !keywords.contains(&text))).collect()
    }

    /// From the next token to the end of its line, without the comment.
    pub fn line(&mut self) -> Option<Token<'t>> {
        let line = self.rest().split(['\n', self.comment]).next()?.trim_end_matches(is_blank);
        (!line.is_empty()).then(|| self.take(line.len()))
    }

    /// Passes over `mark` if it comes next.
    pub fn eat(&mut self, mark: &str) -> bool {
        let is_next = self.rest().starts_with(mark);
        self.at += if is_next { mark.len() } else { 0 };
        is_next
    }

    /// The next token's place, or else that of the file's last character.
    pub fn here(self) -> Span {
        self.peek().map(|token| token.span).unwrap_or_else(|| {
            let text = self.text.trim_end_matches(is_blank);
            let start = text.char_indices().next_back().map_or(0, |(at, _)| at);
            Span { file: self.file, start: start as u32, end: text.len() as u32 }
        })
    }

    pub fn expected(self, wanted: &str) -> Finding {
        let found = self.peek().map_or("the end of the file".into(), |token| format!("`{}`", token.text));
        Finding::error(self.here(), format!("expected {wanted}, but found {found}"))
    }
}

impl<'t> Token<'t> {
    /// A slice of its text as a token.
    pub fn part(self, text: &'t str) -> Token<'t> {
        let start = self.span.start + (text.as_ptr() as usize - self.text.as_ptr() as usize) as u32;
        Token { text, span: Span { start, end: start + text.len() as u32, ..self.span } }
    }

    pub fn words(self) -> impl Iterator<Item = Token<'t>> {
        self.text.split(is_blank).filter(|word| !word.is_empty()).map(move |word| self.part(word))
    }
}
