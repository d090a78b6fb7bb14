//! Reads a transducer from a file.

use encoding_rs::Encoding;

use super::network::Transducer;
use crate::diagnostic::{Finding, Report};
use crate::source::{Sources, Span};

pub enum Unreadable {
    Missing,
    /// A Xerox network of version 0x15.
    Concealed,
    Faulty(Finding),
}

pub fn read(
    sources: &mut Sources,
    name: &str,
    named_at: Span,
    _encoding: Option<&'static Encoding>,
    _report: &mut Report,
) -> Result<Transducer, Unreadable> {
    sources.bytes(name).map_err(|_| Unreadable::Missing)?;
    Err(Unreadable::Faulty(Finding::error(named_at, format!("{name} is in no transducer format that can be read"))))
}
