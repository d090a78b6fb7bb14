//! Where items come from: the command line, a file, or standard input.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use ambigram_compiler::text::{decode, encoding_named};

use crate::arguments::{Reading, Sentences};
use crate::failure::Failure;

pub type Items<T> = Box<dyn Iterator<Item = Result<T, Failure>> + Send>;

/// The lines of a file, or of standard input for none or `-`, read only as they are needed.
pub fn lines(path: Option<&Path>, reading: &Reading) -> Result<Items<String>, Failure> {
    let path = path.filter(|path| *path != Path::new("-"));
    let name = path.map_or_else(|| PathBuf::from("standard input"), Path::to_owned);
    let fail = move |error: io::Error| Failure::cannot("read", &name, error);
    let source: Box<dyn Read + Send> = match path {
        Some(path) => Box::new(std::fs::File::open(path).map_err(&fail)?),
        None => Box::new(io::stdin()),
    };
    let mut reader: Box<dyn BufRead + Send> = Box::new(BufReader::new(source));
    let encoding = reading.encoding.as_deref().and_then(encoding_named);
    // A line feed in UTF-16 is not one byte, so such a file is decoded whole.
    if matches!(reader.fill_buf().map_err(&fail)?, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).map_err(&fail)?;
        reader = Box::new(Cursor::new(decode(&bytes, None)));
    }
    Ok(Box::new(reader.split(b'\n').flat_map(move |bytes| {
        match bytes {
            Ok(bytes) => decode(bytes.strip_suffix(b"\r").unwrap_or(&bytes), encoding)
                .split('\n')
                .map(|line| Ok(line.to_owned()))
                .collect(),
            Err(error) => vec![Err(fail(error))],
        }
    })))
}

/// Blank lines are not sentences.
pub fn sentences(sentences: &Sentences, reading: &Reading) -> Result<Items<String>, Failure> {
    if !sentences.sentences.is_empty() {
        return Ok(Box::new(sentences.sentences.clone().into_iter().map(Ok)));
    }
    let lines = lines(sentences.input.as_deref(), reading)?;
    Ok(Box::new(lines.filter(|line| !line.as_ref().is_ok_and(|line| line.trim().is_empty()))))
}
