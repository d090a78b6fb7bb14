//! The lines of a file or of standard input, plain or in gzip's format, read only as they are needed.

use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use ambigram_compiler::text::{Charset, utf_16};
use ambigram_engine::image::container::MAGIC;
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::MultiGzDecoder;

use crate::decoding::Decoding;
use crate::failure::Failure;

const BUFFER: usize = 32 << 10;

/// The lower bound of its `size_hint` counts only items that can be had without waiting.
pub type Items<'a, T> = Box<dyn Iterator<Item = Result<T, Failure>> + Send + 'a>;

type Reader = Box<dyn BufRead + Send>;

fn name_of(path: Option<&Path>) -> PathBuf {
    path.filter(|path| *path != "-").map_or_else(|| "standard input".into(), Path::to_owned)
}

/// The lines of a file, or of standard input for none or `-`.
pub fn lines(path: Option<&Path>, decoding: Decoding) -> Result<Items<'static, String>, Failure> {
    lines_where(path, decoding, |_| true)
}

/// Each line is decoded by itself, so it does not matter where the blocks end.
pub fn lines_where(
    path: Option<&Path>,
    mut decoding: Decoding,
    is_wanted: impl Fn(&str) -> bool + Send + 'static,
) -> Result<Items<'static, String>, Failure> {
    let (name, charset) = (name_of(path).display().to_string(), decoding.charset(None));
    Ok(each_block(blocks(path, charset)?, move |block| {
        decoding.examine(&name, block);
        lines_of(block).map(|bytes| Charset::decode(bytes, charset)).filter(|line| is_wanted(line)).map(Ok).collect()
    }))
}

/// The same, not yet decoded unless they are in UTF-16.
pub fn raw_lines(path: Option<&Path>, charset: Option<Charset>) -> Result<Items<'static, Vec<u8>>, Failure> {
    Ok(each_block(blocks(path, charset)?, |block| lines_of(block).map(|line| Ok(line.to_vec())).collect()))
}

fn each_block<T: Send + 'static>(
    blocks: Items<'static, Vec<u8>>,
    mut items: impl FnMut(&[u8]) -> Vec<Result<T, Failure>> + Send + 'static,
) -> Items<'static, T> {
    Box::new(blocks.flat_map(move |block| block.map_or_else(|failure| vec![Err(failure)], |block| items(&block))))
}

/// A line ends in a line feed, a carriage return, or both.
fn lines_of(block: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = block.strip_suffix(b"\n").unwrap_or(block).split(|&byte| byte == b'\n');
    lines.flat_map(|line| line.strip_suffix(b"\r").unwrap_or(line).split(|&byte| byte == b'\r'))
}

fn buffered(source: impl Read + Send + 'static) -> Reader {
    Box::new(BufReader::with_capacity(BUFFER, source))
}

fn open(path: Option<&Path>, charset: Option<Charset>) -> io::Result<Reader> {
    let mut reader = match path.filter(|path| *path != "-") {
        Some(path) => buffered(std::fs::File::open(path)?),
        None => buffered(io::stdin()),
    };
    if matches!(reader.fill_buf()?, [0x1f] | [0x1f, 0x8b, ..]) {
        reader = buffered(MultiGzDecoder::new(reader));
    }
    let start = reader.fill_buf()?;
    if start.starts_with(&MAGIC) {
        return Err(io::Error::other("it is a compiled grammar, not text"));
    }
    // A line's end in UTF-16 is not one byte, so such a file is first turned into UTF-8.
    Ok(match utf_16(start).or(charset.and_then(|charset| charset.wide(start))) {
        None => reader,
        wide => buffered(DecodeReaderBytesBuilder::new().encoding(wide).build(reader)),
    })
}

/// The input in blocks of whole lines. A block never waits for a second line, so a program can ask
/// about one item at a time.
fn blocks(path: Option<&Path>, charset: Option<Charset>) -> Result<Items<'static, Vec<u8>>, Failure> {
    let name = name_of(path);
    let fail = move |error| Failure::cannot("read", &name, error);
    let (mut reader, mut follows_return) = (open(path, charset).map_err(&fail)?, false);
    let mut next = move || {
        if follows_return && reader.fill_buf()?.starts_with(b"\n") {
            reader.consume(1);
        }
        let mut block = Vec::new();
        while let waiting @ [_, ..] = reader.fill_buf()? {
            let end = waiting.iter().rposition(|byte| b"\n\r".contains(byte));
            let length = end.map_or(waiting.len(), |at| at + 1);
            block.extend(&waiting[..length]);
            reader.consume(length);
            if end.is_some() {
                break;
            }
        }
        follows_return = block.ends_with(b"\r");
        Ok(Some(block).filter(|block| !block.is_empty()))
    };
    Ok(Box::new(std::iter::from_fn(move || next().map_err(&fail).transpose())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_end_counts_once_wherever_a_block_ends() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for length in BUFFER - 3..BUFFER + 2 {
            for end in ["\n", "\r", "\r\n"] {
                let expected = ["x".repeat(length), "".into(), "y".into()];
                std::fs::write(&file, expected.join(end) + end).unwrap();
                let read: Result<Vec<_>, _> = lines(Some(file.path()), Decoding::default()).unwrap().collect();
                assert!(read.unwrap() == expected, "{length} {end:?}");
            }
        }
    }
}
