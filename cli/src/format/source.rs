//! Splits files of f-structures into items, and tells each item's format by how it starts.
//!
//! An item ends where its brackets close. One that never closes ends before the next line that
//! plainly starts another, so a fault costs one item and not the rest of the file.

use std::path::PathBuf;

use ambigram_compiler::text::Charset;

use super::document::{Document, Fault, Trees};
use super::record::Setback;
use super::{compact, json_reader, prolog};
use crate::decoding::Decoding;
use crate::failure::{Failure, tell};
use crate::input::{self, Items, Origin};

#[derive(Clone, Copy, PartialEq)]
enum Syntax {
    Prolog,
    Json,
    Compact,
}

/// The text of one item, not yet read.
pub struct Item {
    file: String,
    line: usize,
    text: String,
    /// The comment on the line before it.
    comment: Option<String>,
    /// `None` while it has only opening brackets.
    syntax: Option<Syntax>,
    open: Vec<u8>,
    depth: usize,
    /// What ends the quotation or comment that the text stops in.
    awaited: Option<&'static [u8]>,
}

fn syntax_of(text: &str) -> Option<Syntax> {
    let inner = text.trim_start_matches(|c: char| c == '[' || c == '{' || c.is_whitespace());
    let mut strings = serde_json::Deserializer::from_str(inner).into_iter::<serde::de::IgnoredAny>();
    let is_key = inner.starts_with('"')
        && strings.next().is_some()
        && inner[strings.byte_offset()..].trim_start().starts_with(':');
    match () {
        _ if inner.is_empty() => None,
        _ if ["fstructure", "/*", ":-"].iter().any(|start| text.starts_with(start)) => Some(Syntax::Prolog),
        _ if is_key && inner.len() < text.len() => Some(Syntax::Json),
        _ => Some(Syntax::Compact),
    }
}

impl AsRef<str> for Item {
    fn as_ref(&self) -> &str {
        &self.text
    }
}

impl Item {
    pub fn place(&self) -> String {
        format!("{}:{}", self.file, self.line)
    }

    pub fn read(&self, trees: Trees) -> Result<Document, Setback> {
        let mut document = match self.syntax.unwrap_or(Syntax::Compact) {
            Syntax::Prolog => prolog::read(&self.text),
            Syntax::Json => json_reader::read(self.text.trim_end(), self.depth, trees),
            Syntax::Compact => compact::read(&self.text, self.comment.clone()),
        }
        .map_err(|Fault { line, cause }| Setback::error(format!("{}:{}: {cause}", self.file, self.line + line)))?;
        document.heading.place = self.place();
        Ok(document)
    }

    /// Whether `line` cannot belong to this item, which is still open.
    fn is_cut_off_by(&self, line: &str) -> bool {
        let ends_in = |last: &[char]| self.text.trim_end().ends_with(last);
        match self.syntax {
            Some(Syntax::Prolog) if self.depth == 0 => false,
            _ if line.starts_with("fstructure(") => true,
            Some(Syntax::Json) => {
                line.starts_with('{')
                    && (self.open[0] == b'{' && line.starts_with("{\"input\"") || !ends_in(&['[', ',', ':']))
            }
            Some(Syntax::Compact) => line.starts_with('[') && self.open.last() == Some(&b'[') && ends_in(&[']', '}']),
            _ => false,
        }
    }

    /// Takes a line. If the item ends in it, gives the rest of the line.
    fn take<'l>(&mut self, line: &'l str) -> Option<&'l str> {
        self.syntax = self
            .syntax
            .or_else(|| if self.text.is_empty() { syntax_of(line) } else { syntax_of(&(self.text.clone() + line)) });
        let (syntax, bytes, mut at) = (self.syntax.unwrap_or(Syntax::Compact), line.as_bytes(), 0);
        let (mut end, mut stop) = (None, bytes.len());
        while at < bytes.len() && end.is_none() {
            match (bytes[at], self.awaited) {
                (b'\\', Some(b"'" | b"\"")) => at += 1,
                (b'`', None | Some(b"'")) if syntax == Syntax::Compact => at += 1,
                (_, Some(awaited)) => self.awaited = Some(awaited).filter(|awaited| !bytes[at..].starts_with(awaited)),
                (b'"', None) => self.awaited = Some(b"\""),
                (b'\'', None) if syntax == Syntax::Prolog => self.awaited = Some(b"'"),
                (b'/', None) if syntax == Syntax::Prolog && bytes[at..].starts_with(b"/*") => {
                    self.awaited = Some(b"*/")
                }
                (b'%', None) if syntax == Syntax::Prolog || at == 0 || bytes[at - 1].is_ascii_whitespace() => {
                    stop = at;
                    break;
                }
                (b'(' | b')', None) if syntax != Syntax::Prolog => {}
                (open @ (b'(' | b'[' | b'{'), None) => {
                    self.open.push(open);
                    self.depth = self.depth.max(self.open.len());
                }
                (b')' | b']' | b'}', None) => {
                    self.open.pop();
                    end = Some(at + 1).filter(|_| syntax == Syntax::Json && self.open.is_empty());
                }
                (b'.', None) if syntax == Syntax::Prolog && self.open.is_empty() => end = Some(at + 1),
                _ => {}
            }
            at += 1;
        }
        if syntax != Syntax::Prolog {
            self.awaited = None;
            let goes_on = syntax == Syntax::Compact && line[..stop].trim_end().ends_with('|');
            end = end
                .or(Some(line.len()).filter(|_| self.open.is_empty() && !goes_on && !line[..stop].trim().is_empty()));
        }
        let (own, rest) = line.split_at(end.unwrap_or(line.len()));
        self.text.extend([own, "\n"]);
        end.map(|_| rest)
    }
}

/// The encoding that a line such as `% -*- coding: utf-8 -*-` names.
fn coding(line: &str) -> Option<&str> {
    let (_, rest) = line.strip_prefix('%')?.split_once("-*-")?.1.split_once("coding:")?;
    let name = rest.trim_start().split([' ', ';']).next()?;
    Some(["-unix", "-dos", "-*-"].iter().fold(name, |name, end| name.trim_end_matches(end)))
}

fn items_of(path: Option<&PathBuf>, decoding: Decoding) -> Result<Items<'static, Item>, Failure> {
    let path = path.filter(|path| path.as_os_str() != "-");
    let file = path.map_or("standard input".into(), |path| path.display().to_string());
    Ok(split(file, input::raw_lines(path.map(PathBuf::as_path), decoding.charset(None))?, decoding))
}

/// The items of `text`, which messages call `name`.
pub fn items_of_text(name: &str, text: &str) -> Items<'static, Item> {
    let lines: Vec<_> = text.lines().map(|line| Ok(line.into())).collect();
    split(name.into(), Box::new(lines.into_iter()), Decoding::default().quietly())
}

fn split(file: String, mut lines: Items<'static, Vec<u8>>, mut decoding: Decoding) -> Items<'static, Item> {
    let (mut declared, mut number, mut left_over, mut is_done) = (None, 0, None::<String>, false);
    let (mut follows_prolog, warns) = (false, !decoding.is_quiet());
    Box::new(std::iter::from_fn(move || {
        let (mut item, mut comment) = (None::<Item>, None);
        while !is_done {
            let line = match left_over.take().map(Ok).or_else(|| {
                number += 1;
                Some(lines.next()?.map(|bytes| {
                    if declared.is_none() {
                        decoding.examine(&file, &bytes);
                    }
                    Charset::decode(&bytes, decoding.charset(declared))
                }))
            }) {
                Some(Ok(line)) => line,
                end => {
                    is_done = true;
                    return end.and_then(Result::err).map(Err).or(item.map(Ok));
                }
            };
            let start = line.trim_start();
            if item.is_none() && (start.is_empty() || start.starts_with('%')) {
                let latin =
                    |name: &str| Charset::named(&name.replace("iso-latin-", "latin").replace("latin-", "latin"));
                declared = coding(start).map_or(declared, latin);
                comment =
                    start.strip_prefix('%').filter(|_| coding(start).is_none()).map(|text| text.trim().to_owned());
                continue;
            } else if item.is_none() && follows_prolog && !start.contains(['(', ')', '[', ']', '{', '}']) {
                // A file that was saved from a web page may end with the page's footer.
                if warns {
                    tell(format_args!("warning: {file}:{number}: this line is outside any term, and is passed over"));
                }
                continue;
            } else if item.as_ref().is_some_and(|item| item.is_cut_off_by(&line)) {
                left_over = Some(line);
                break;
            }
            let line = if item.is_none() { start } else { &line };
            let open = item.get_or_insert_with(|| Item {
                file: file.clone(),
                line: number,
                text: String::new(),
                comment: comment.take(),
                syntax: None,
                open: Vec::new(),
                depth: 0,
                awaited: None,
            });
            if let Some(rest) = open.take(line) {
                (left_over, follows_prolog) = (Some(rest.to_owned()), open.syntax == Some(Syntax::Prolog));
                break;
            }
        }
        item.map(Ok)
    }))
}

/// That of [`items`].
pub fn origin(files: &[&PathBuf], decoding: Decoding) -> Origin {
    let files = files.iter().copied().cloned().collect();
    Origin::of_files("f-structure", files, move |files| input::count(items(files.iter().collect(), decoding.quietly())))
}

/// The items of `files`, or of standard input if there are none. Files are opened one at a time.
pub fn items(files: Vec<&PathBuf>, decoding: Decoding) -> Result<Items<'_, Item>, Failure> {
    for &file in files.iter().filter(|file| file.as_os_str() != "-") {
        std::fs::metadata(file).map_err(|error| Failure::cannot("read", file, error))?;
    }
    let paths: Vec<Option<&PathBuf>> =
        if files.is_empty() { vec![None] } else { files.into_iter().map(Some).collect() };
    let opened = move |path| items_of(path, decoding).unwrap_or_else(|failure| Box::new(std::iter::once(Err(failure))));
    Ok(Box::new(paths.into_iter().flat_map(opened)))
}
