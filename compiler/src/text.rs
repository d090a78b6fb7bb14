//! Turns the bytes of any text file into a string with plain line feeds.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// A byte-order mark decides. Then comes UTF-8 wherever the bytes are valid as such, since
/// text in an eight-bit code all but never is; then `declared`; then Latin-1, XLE's default.
pub fn decode(bytes: &[u8], declared: Option<&'static Encoding>) -> String {
    let is_plain = declared.is_none_or(Encoding::is_ascii_compatible);
    let encoding = match std::str::from_utf8(bytes) {
        Ok(_) if is_plain => UTF_8,
        _ => declared.filter(|&encoding| encoding != UTF_8).unwrap_or(WINDOWS_1252),
    };
    let (text, _, _) = encoding.decode(bytes);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into_owned() }
}

/// The encoding of a name such as `utf-8`, `iso8859-1` or `cp1254`.
pub fn encoding_named(name: &str) -> Option<&'static Encoding> {
    Encoding::for_label(name.as_bytes())
}
