//! Errors and warnings, each with the place that it is about.

use std::fmt;

use annotate_snippets::{Level, Renderer, Snippet};
use rustc_hash::FxHashSet;

use crate::source::{Sources, Span};

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The grammar cannot be used.
    Error,
    /// The grammar is untidy, but its meaning is clear.
    Warning,
}

/// A place in a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file's path.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    text: String,
    marked: std::ops::Range<usize>,
}

/// Where each line of `text` begins.
pub fn line_starts(text: &str) -> Vec<usize> {
    std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect()
}

impl Location {
    /// `span` is in the file at `path`, whose lines begin at `starts` in its `whole` text.
    pub(crate) fn of(path: &str, whole: &str, starts: &[usize], span: Span) -> Location {
        let line = starts.partition_point(|&start| start <= span.start as usize);
        let text = whole[starts[line - 1]..].lines().next().unwrap_or("");
        let offset = |at: u32| (at as usize - starts[line - 1]).min(text.len());
        let marked = offset(span.start)..offset(span.end.max(span.start));
        Location {
            file: path.into(),
            line,
            column: text[..marked.start].chars().count() + 1,
            text: text.into(),
            marked,
        }
    }

    /// The text of its line.
    pub fn source_line(&self) -> &str {
        &self.text
    }

    /// Its line with the same offsets. The renderer measures tabs, control characters and indentation
    /// differently in the line and in the marks under it, and panics if the marks seem to end in the indentation.
    fn printable(&self) -> String {
        let (indentation, mut text) = (self.text.len() - self.text.trim_start().len(), String::new());
        let shown = if self.marked.start < indentation { &self.text[..self.marked.end] } else { &self.text };
        for (at, c) in shown.char_indices() {
            match c {
                _ if at < indentation || c.is_control() && c.is_whitespace() => {
                    text.push_str(&" ".repeat(c.len_utf8()))
                }
                _ if c.is_control() => text.push(if c.is_ascii() { '?' } else { '¿' }),
                _ => text.push(c),
            }
        }
        // An empty one would be given the number 1.
        if text.is_empty() { " ".into() } else { text }
    }
}

/// One message about a grammar. It prints with the line that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where, unless it concerns no one place.
    pub location: Option<Location>,
    /// Other places that bear on it, such as the template calls that led there.
    pub notes: Vec<String>,
}

/// Everything that was found in a grammar that could not be compiled, in source order.
#[derive(Clone, Debug)]
pub struct Diagnostics(pub(crate) Vec<Diagnostic>);

impl Diagnostics {
    /// The errors and the warnings.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }

    pub(crate) fn only(message: String) -> Diagnostics {
        Diagnostics(vec![Diagnostic { severity: Severity::Error, message, location: None, notes: Vec::new() }])
    }
}

impl std::error::Error for Diagnostics {}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n\n"))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.severity == Severity::Error { Level::Error } else { Level::Warning };
        let text = self.location.as_ref().map_or(String::new(), Location::printable);
        let snippet = self.location.iter().map(|at| {
            Snippet::source(&text).origin(&at.file).line_start(at.line).annotation(level.span(at.marked.clone()))
        });
        let message =
            level.title(&self.message).snippets(snippet).footers(self.notes.iter().map(|note| Level::Note.title(note)));
        write!(f, "{}", Renderer::plain().render(message))
    }
}

/// A remark that ends with the file and line of its span.
pub type Note = (String, Span);

/// A diagnostic whose places have not yet been looked up.
#[derive(Clone, Debug)]
pub struct Finding {
    pub severity: Severity,
    pub span: Option<Span>,
    pub message: String,
    pub notes: Vec<Note>,
}

impl Finding {
    pub fn error(span: Span, message: impl Into<String>) -> Finding {
        Finding { severity: Severity::Error, span: Some(span), message: message.into(), notes: Vec::new() }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Finding {
        Finding { severity: Severity::Warning, ..Finding::error(span, message) }
    }

    pub fn unplaced(message: impl Into<String>) -> Finding {
        Finding { span: None, ..Finding::error(Span::default(), message) }
    }

    pub fn unplaced_warning(message: impl Into<String>) -> Finding {
        Finding { severity: Severity::Warning, ..Finding::unplaced(message) }
    }

    pub fn noting(mut self, notes: impl IntoIterator<Item = Note>) -> Finding {
        self.notes.extend(notes);
        self
    }
}

/// The findings so far. A fault in a template is reported once, however often that is called.
#[derive(Default)]
pub struct Report {
    pub findings: Vec<Finding>,
    seen: FxHashSet<(Option<Span>, String)>,
    /// How many errors have been met, repeats included.
    pub errors_met: usize,
}

impl Report {
    pub fn add(&mut self, finding: Finding) {
        self.errors_met += usize::from(finding.severity == Severity::Error);
        if self.seen.insert((finding.span, finding.message.clone())) {
            self.findings.push(finding);
        }
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.add(Finding::error(span, message));
    }

    pub fn warn(&mut self, span: Span, message: impl Into<String>) {
        self.add(Finding::warning(span, message));
    }

    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(|finding| finding.severity == Severity::Error)
    }

    pub fn resolve(mut self, sources: &Sources) -> Vec<Diagnostic> {
        self.findings.sort_by_key(|finding| finding.span);
        let mut starts: rustc_hash::FxHashMap<u32, Vec<usize>> = Default::default();
        let mut locate = |span: Span| {
            let file = sources.file(span.file);
            Location::of(
                &file.path,
                &file.text,
                starts.entry(span.file).or_insert_with(|| line_starts(&file.text)),
                span,
            )
        };
        let resolve = |finding: Finding| {
            let notes = finding.notes.iter().map(|(remark, span)| {
                let at = locate(*span);
                format!("{remark} at {}:{}", at.file, at.line)
            });
            let notes = notes.collect();
            Diagnostic {
                severity: finding.severity,
                message: finding.message,
                location: finding.span.map(&mut locate),
                notes,
            }
        };
        self.findings.into_iter().map(resolve).collect()
    }
}

/// `; did you mean X?` for the nearest of `names`, if any is near enough to be a slip.
pub fn suggestion<'a>(name: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    nearest(name, names).map_or(String::new(), |nearest| format!("; did you mean {nearest}?"))
}

pub fn nearest<'a>(name: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let distances = names
        .into_iter()
        .filter(|&other| other != name)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    distances
        .min()
        .filter(|&(distance, _)| distance <= ((name.chars().count() + 1) / 4).min(3))
        .map(|(_, nearest)| nearest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_prints_wherever_it_is_marked_and_whatever_indents_it() {
        for blank in [" ", "\t", "\u{b}", "\u{85}", "\u{2028}", "\u{3000}"] {
            let text = format!("{}\u{1b}\u{9b}{}", blank.repeat(40), " word".repeat(60));
            for (start, c) in text.char_indices().take(45) {
                for end in [start, start + c.len_utf8(), text.len()] {
                    let at =
                        Location { file: "g.lfg".into(), line: 7, column: 1, text: text.clone(), marked: start..end };
                    let (message, notes) = ("odd".into(), Vec::new());
                    let printed =
                        Diagnostic { severity: Severity::Error, message, location: Some(at), notes }.to_string();
                    assert!(printed.contains("g.lfg:7:"), "{printed}");
                    assert!(!printed.contains(|c: char| c.is_control() && c != '\n'), "{printed:?}");
                }
            }
        }
    }
}
