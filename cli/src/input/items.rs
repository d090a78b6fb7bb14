//! Words and sentences: as they are given, one to a line, or in running text.

use std::path::Path;

use ambigram_engine::normal_form::normal_form;

use super::lines::{Items, lines, lines_where};
use crate::arguments::{Reading, Sentences};
use crate::decoding::Decoding;
use crate::failure::Failure;
use crate::load::Loaded;

pub fn has_text(line: &str) -> bool {
    !line.trim().is_empty()
}

/// The items `given` on the command line, or else the lines of a file that are items.
pub fn items(
    given: &[String],
    path: Option<&Path>,
    decoding: Decoding,
    is_item: impl Fn(&str) -> bool + Send + 'static,
) -> Result<Items<'static, String>, Failure> {
    if !given.is_empty() {
        return Ok(Box::new(Vec::from(given).into_iter().map(|item| Ok(normal_form(&item).into_owned()))));
    }
    lines_where(path, decoding, is_item)
}

pub fn sentences<'g>(
    sentences: &Sentences,
    reading: &Reading,
    loaded: &'g Loaded,
) -> Result<Items<'g, String>, Failure> {
    let (given, path, decoding) = (&sentences.sentences, sentences.input.as_deref(), loaded.decoding(reading));
    match sentences.running_text {
        false => items(given, path, decoding, has_text),
        true if given.is_empty() => Ok(break_text(lines(path, decoding)?, loaded)),
        true => Ok(break_text(items(given, path, decoding, has_text)?, loaded)),
    }
}

/// Running text is broken one paragraph at a time, so a blank line always ends a sentence.
pub fn break_text<'g>(lines: Items<'g, String>, loaded: &'g Loaded) -> Items<'g, String> {
    let mut lines = lines.peekable();
    let paragraphs = std::iter::from_fn(move || {
        lines.peek()?;
        Some(
            lines
                .by_ref()
                .take_while(|line| line.as_deref().map_or(true, has_text))
                .collect::<Result<Vec<String>, Failure>>(),
        )
    });
    let mut morphology = loaded.morphology();
    let unbroken = |error| Failure::Message(format!("cannot break the text into sentences: {error}"));
    Box::new(paragraphs.flat_map(move |lines| {
        match lines.and_then(|lines| morphology.break_text(&lines.join("\n")).map_err(unbroken)) {
            Ok(sentences) => sentences.into_iter().map(Ok).collect(),
            Err(failure) => vec![Err(failure)],
        }
    }))
}
