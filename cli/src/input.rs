//! Where items come from: the command line, a file, or standard input.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use ambigram_compiler::text::Charset;

use crate::arguments::{Reading, Sentences};
use crate::failure::Failure;
use crate::load::Loaded;

pub type Items<'a, T> = Box<dyn Iterator<Item = Result<T, Failure>> + Send + 'a>;

/// The lines of a file, or of standard input for none or `-`, read only as they are needed.
pub fn lines(path: Option<&Path>, reading: &Reading) -> Result<Items<'static, String>, Failure> {
    let encoding = reading.encoding.as_deref().and_then(Charset::named);
    Ok(Box::new(raw_lines(path)?.flat_map(move |bytes| match bytes {
        Ok(bytes) => Charset::decode(&bytes, encoding).split('\n').map(|line| Ok(line.to_owned())).collect(),
        Err(failure) => vec![Err(failure)],
    })))
}

/// The input, with what turns an error in reading it into a failure.
fn open(path: Option<&Path>) -> Result<(Box<dyn BufRead + Send>, impl Fn(io::Error) -> Failure + use<>), Failure> {
    let path = path.filter(|path| *path != Path::new("-"));
    let name = path.map_or_else(|| PathBuf::from("standard input"), Path::to_owned);
    let fail = move |error: io::Error| Failure::cannot("read", &name, error);
    let source: Box<dyn Read + Send> = match path {
        Some(path) => Box::new(std::fs::File::open(path).map_err(&fail)?),
        None => Box::new(io::stdin()),
    };
    let mut reader: Box<dyn BufRead + Send> = Box::new(BufReader::new(source));
    // A line feed in UTF-16 is not one byte, so such a file is decoded whole.
    if matches!(reader.fill_buf().map_err(&fail)?, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).map_err(&fail)?;
        reader = Box::new(Cursor::new(Charset::decode(&bytes, None)));
    }
    Ok((reader, fail))
}

/// The input in blocks of whole lines, for items that take less time than a write does. A block
/// never waits for a second line, so a program can still ask about one word at a time.
fn blocks(path: Option<&Path>, reading: &Reading) -> Result<Items<'static, String>, Failure> {
    let ((mut reader, fail), encoding) = (open(path)?, reading.encoding.as_deref().and_then(Charset::named));
    let mut next = move || {
        let waiting = reader.fill_buf()?;
        let mut block = waiting[..waiting.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1)].to_vec();
        reader.consume(block.len());
        if block.is_empty() {
            reader.read_until(b'\n', &mut block)?;
        }
        Ok(match std::str::from_utf8(&block) {
            Ok(_) => (!block.is_empty()).then(|| Charset::decode(&block, encoding)),
            Err(_) => {
                Some(block.split_inclusive(|&byte| byte == b'\n').map(|line| Charset::decode(line, encoding)).collect())
            }
        })
    };
    Ok(Box::new(std::iter::from_fn(move || next().map_err(&fail).transpose())))
}

/// The lines of [`lines`], not yet decoded.
pub fn raw_lines(path: Option<&Path>) -> Result<Items<'static, Vec<u8>>, Failure> {
    let (reader, fail) = open(path)?;
    Ok(Box::new(reader.split(b'\n').map(move |bytes| {
        let mut bytes = bytes.map_err(&fail)?;
        bytes.pop_if(|last| *last == b'\r');
        Ok(bytes)
    })))
}

/// The items `given` on the command line, or else the lines of a file that are not blank.
pub fn items(given: &[String], path: Option<&Path>, reading: &Reading) -> Result<Items<'static, String>, Failure> {
    if !given.is_empty() {
        return Ok(Box::new(Vec::from(given).into_iter().map(Ok)));
    }
    Ok(Box::new(lines(path, reading)?.filter(|line| !is_blank(line))))
}

/// The forms `given` on the command line, each as a block of its own, or else the [`blocks`] of a file.
pub fn forms(given: &[String], path: Option<&Path>, reading: &Reading) -> Result<Items<'static, String>, Failure> {
    if given.is_empty() { blocks(path, reading) } else { items(given, None, reading) }
}

pub fn is_blank(line: &Result<String, Failure>) -> bool {
    line.as_ref().is_ok_and(|line| line.trim().is_empty())
}

pub fn sentences<'g>(
    sentences: &Sentences,
    reading: &Reading,
    loaded: &'g Loaded,
) -> Result<Items<'g, String>, Failure> {
    let (given, path) = (&sentences.sentences, sentences.input.as_deref());
    if !sentences.running_text {
        return items(given, path, reading);
    }
    Ok(break_text(if given.is_empty() { lines(path, reading)? } else { items(given, path, reading)? }, loaded))
}

/// Running text is broken one paragraph at a time, so a blank line always ends a sentence.
pub fn break_text<'g>(lines: Items<'g, String>, loaded: &'g Loaded) -> Items<'g, String> {
    let mut lines = lines.peekable();
    let paragraphs = std::iter::from_fn(move || {
        lines.peek()?;
        Some(lines.by_ref().take_while(|line| !is_blank(line)).collect::<Result<Vec<String>, Failure>>())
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
