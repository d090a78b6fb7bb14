//! Where items come from: the command line, a file, or standard input, plain or in gzip's format.

use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read};
use std::path::{Path, PathBuf};

use ambigram_compiler::text::{Charset, doubt, utf_16};
use ambigram_engine::normal_form::normal_form;
use flate2::bufread::MultiGzDecoder;

use crate::arguments::{Reading, Sentences};
use crate::failure::{Failure, tell};
use crate::load::Loaded;

const BUFFER: usize = 32 << 10;

/// The lower bound of its `size_hint` counts only items that can be had without waiting.
pub type Items<'a, T> = Box<dyn Iterator<Item = Result<T, Failure>> + Send + 'a>;

type Reader = Box<dyn BufRead + Send>;

/// Opens the files once more, and counts their items.
type Census = Box<dyn FnOnce(&[PathBuf]) -> Option<u64> + Send>;

/// What a batch needs to know about its items, apart from themselves.
pub struct Origin {
    /// What one item is called.
    pub noun: &'static str,
    /// With `-` for standard input. There are none for items on the command line.
    pub files: Vec<PathBuf>,
    census: Option<Census>,
}

impl Origin {
    /// `files`, or else standard input.
    pub fn of_files(
        noun: &'static str,
        files: Vec<PathBuf>,
        census: impl FnOnce(&[PathBuf]) -> Option<u64> + Send + 'static,
    ) -> Origin {
        let files = if files.is_empty() { vec!["-".into()] } else { files };
        Origin { noun, files, census: Some(Box::new(census)) }
    }

    /// That of [`items`].
    pub fn of_lines(noun: &'static str, given: &[String], path: Option<&Path>, reading: &Reading) -> Origin {
        if !given.is_empty() {
            return Origin { noun, files: Vec::new(), census: None };
        }
        let (files, reading) = (path.into_iter().map(Path::to_owned).collect(), reading.clone());
        Origin::of_files(noun, files, move |files| count(items(&[], Some(&files[0]), &reading)))
    }

    /// That of [`sentences`]. Running text would have to be broken twice to be counted.
    pub fn of_sentences(sentences: &Sentences, reading: &Reading) -> Origin {
        let origin = Origin::of_lines("sentence", &sentences.sentences, sentences.input.as_deref(), reading);
        Origin { census: origin.census.filter(|_| !sentences.running_text), ..origin }
    }

    /// Whether someone is typing the items.
    pub fn is_typed(&self) -> bool {
        self.files.iter().any(|file| file == "-") && io::stdin().is_terminal()
    }

    /// How many items there are, if they can be read twice.
    pub fn count(self) -> Option<u64> {
        self.census.filter(|_| self.files.iter().all(|file| is_rereadable(file)))?(&self.files)
    }
}

/// How many items there are, if all can be read.
pub fn count<T>(items: Result<Items<'_, T>, Failure>) -> Option<u64> {
    items.ok()?.try_fold(0, |count, item| item.ok().map(|_| count + 1))
}

/// A name such as `/dev/stdin` may lead to a regular file, and yet share its position with the first reading.
fn is_rereadable(file: &Path) -> bool {
    file != "-" && file.is_file() && !file.starts_with("/dev/fd") && file != "/dev/stdin"
}

/// The lines of a file, or of standard input for none or `-`, read only as they are needed.
pub fn lines(path: Option<&Path>, reading: &Reading) -> Result<Items<'static, String>, Failure> {
    lines_where(path, reading, |_| true)
}

/// Each line is decoded by itself, so it does not matter where the blocks end.
fn lines_where(
    path: Option<&Path>,
    reading: &Reading,
    is_wanted: impl Fn(&str) -> bool + Send + 'static,
) -> Result<Items<'static, String>, Failure> {
    let encoding = reading.encoding.as_deref().and_then(Charset::named);
    let mut unwarned =
        encoding.is_none().then(|| path.map_or("standard input".into(), |path| path.display().to_string()));
    Ok(Box::new(blocks(path)?.flat_map(move |block| {
        let block = match block {
            Ok(block) => block,
            Err(failure) => return vec![Err(failure)],
        };
        if let Some((doubt, name)) = doubt(&block).and_then(|doubt| Some((doubt, unwarned.take()?))) {
            tell(format_args!("warning: {name} {doubt}"));
        }
        let mut lines = Vec::new();
        for bytes in block.strip_suffix(b"\n").unwrap_or(&block).split(|&byte| byte == b'\n') {
            let text = Charset::decode(bytes.strip_suffix(b"\r").unwrap_or(bytes), encoding);
            // A carriage return alone ends a line too.
            if text.contains('\n') {
                lines.extend(text.split('\n').filter(|line| is_wanted(line)).map(|line| Ok(line.to_owned())));
            } else if is_wanted(&text) {
                lines.push(Ok(text));
            }
        }
        lines
    })))
}

/// The input, with what turns an error in reading it into a failure.
fn open(path: Option<&Path>) -> Result<(Reader, impl Fn(io::Error) -> Failure + use<>), Failure> {
    let path = path.filter(|path| *path != Path::new("-"));
    let name = path.map_or_else(|| PathBuf::from("standard input"), Path::to_owned);
    let fail = move |error: io::Error| Failure::cannot("read", &name, error);
    let source: Box<dyn Read + Send> = match path {
        Some(path) => Box::new(std::fs::File::open(path).map_err(&fail)?),
        None => Box::new(io::stdin()),
    };
    let mut reader: Reader = Box::new(BufReader::with_capacity(BUFFER, source));
    let mut start = reader.fill_buf().map_err(&fail)?;
    if matches!(start, [0x1f] | [0x1f, 0x8b, ..]) {
        reader = Box::new(BufReader::with_capacity(BUFFER, MultiGzDecoder::new(reader)));
        start = reader.fill_buf().map_err(&fail)?;
    }
    // A line feed in UTF-16 is not one byte, so such a file is decoded whole.
    if utf_16(start).is_some() {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).map_err(&fail)?;
        reader = Box::new(Cursor::new(Charset::decode(&bytes, None)));
    }
    Ok((reader, fail))
}

/// The input in blocks of whole lines. A block never waits for a second line, so a program can ask
/// about one item at a time.
fn blocks(path: Option<&Path>) -> Result<Items<'static, Vec<u8>>, Failure> {
    let (mut reader, fail) = open(path)?;
    let mut next = move || {
        let waiting = reader.fill_buf()?;
        if waiting.is_empty() {
            return Ok(None);
        }
        let mut block = waiting[..waiting.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1)].to_vec();
        reader.consume(block.len());
        if block.is_empty() {
            reader.read_until(b'\n', &mut block)?;
        }
        Ok(Some(block))
    };
    Ok(Box::new(std::iter::from_fn(move || next().map_err(&fail).transpose())))
}

/// The lines of [`lines`], not yet decoded.
pub fn raw_lines(path: Option<&Path>) -> Result<Items<'static, Vec<u8>>, Failure> {
    let (reader, fail) = open(path)?;
    Ok(Box::new(reader.split(b'\n').flat_map(move |bytes| match bytes {
        // A carriage return alone ends a line too.
        Ok(bytes) => {
            let lines = bytes.strip_suffix(b"\r").unwrap_or(&bytes).split(|&byte| byte == b'\r');
            lines.map(|line| Ok(line.to_vec())).collect()
        }
        Err(error) => vec![Err(fail(error))],
    })))
}

/// The items `given` on the command line, or else the lines of a file that are not blank.
pub fn items(given: &[String], path: Option<&Path>, reading: &Reading) -> Result<Items<'static, String>, Failure> {
    items_where(given, path, reading, |line| !line.trim().is_empty())
}

/// The same, for files in which other lines count as blank.
pub fn items_where(
    given: &[String],
    path: Option<&Path>,
    reading: &Reading,
    is_item: impl Fn(&str) -> bool + Send + 'static,
) -> Result<Items<'static, String>, Failure> {
    if !given.is_empty() {
        return Ok(Box::new(Vec::from(given).into_iter().map(|item| Ok(normal_form(&item).into_owned()))));
    }
    lines_where(path, reading, is_item)
}

pub fn is_blank(line: &Result<String, Failure>) -> bool {
    line.as_ref().is_ok_and(|line| line.trim().is_empty())
}

pub fn sentences<'g>(
    sentences: &Sentences,
    reading: &Reading,
    loaded: &'g Loaded,
) -> Result<Items<'g, String>, Failure> {
    let (given, path, reading) = (&sentences.sentences, sentences.input.as_deref(), &loaded.reading(reading));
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
