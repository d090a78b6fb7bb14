//! How the files that a run reads beside its grammar are turned into text.

use ambigram_compiler::text::{Charset, doubt};

use crate::arguments::Reading;
use crate::failure::tell;

/// The encodings are for what is not Unicode.
#[derive(Clone, Copy, Default)]
pub struct Decoding {
    /// The one that the user gave.
    given: Option<Charset>,
    /// The grammar's.
    usual: Option<Charset>,
    /// There is nothing, or nothing more, to warn of.
    is_quiet: bool,
}

impl Decoding {
    pub fn new(reading: &Reading, usual: Option<&str>) -> Decoding {
        let [given, usual] = [reading.encoding.as_deref(), usual].map(|name| name.and_then(Charset::named));
        Decoding { given, usual, is_quiet: false }
    }

    /// For a file that is read once more.
    pub fn quietly(self) -> Decoding {
        Decoding { is_quiet: true, ..self }
    }

    pub fn is_quiet(self) -> bool {
        self.is_quiet
    }

    /// The encoding of a file that has `declared` its own, or has not.
    pub fn charset(self, declared: Option<Charset>) -> Option<Charset> {
        self.given.or(declared).or(self.usual)
    }

    /// Warns, once, if nobody has named the encoding and `bytes` of the file `name` look unlike Latin-1.
    pub fn examine(&mut self, name: &str, bytes: &[u8]) {
        if let Some(doubt) = (!self.is_quiet && self.charset(None).is_none()).then(|| doubt(bytes)).flatten() {
            tell(format_args!("warning: {name} {doubt}"));
            self.is_quiet = true;
        }
    }
}
