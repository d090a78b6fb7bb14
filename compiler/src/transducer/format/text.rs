//! What the readers of text share: its lines, and the place of a fault.

use std::ops::Range;
use std::rc::Rc;

use crate::diagnostic::Finding;
use crate::source::Span;

/// The piece of a text that is wrong, and what is wrong with it.
pub type Fault<'t> = (&'t str, String);

/// The contents of one source file.
pub struct Text {
    pub file: u32,
    pub contents: Rc<str>,
}

impl Text {
    /// `piece` must be a slice of the contents.
    pub fn span(&self, piece: &str) -> Span {
        let start = piece.as_ptr() as usize - self.contents.as_ptr() as usize;
        Span { file: self.file, start: start as u32, end: (start + piece.len()) as u32 }
    }

    pub fn finding(&self, (piece, message): Fault<'_>) -> Finding {
        Finding::error(self.span(piece), message)
    }
}

/// The slice of whole characters that is nearest to `range`.
pub fn piece(text: &str, range: Range<usize>) -> &str {
    &text[text.floor_char_boundary(range.start)..text.ceil_char_boundary(range.end.max(range.start))]
}

/// The lines, trimmed, that are neither blank nor comments, which begin with one of `marks`.
pub fn content_lines<'t>(text: &'t str, marks: &[char]) -> impl Iterator<Item = &'t str> {
    text.lines().map(str::trim).filter(move |line| !line.is_empty() && !line.starts_with(marks))
}
