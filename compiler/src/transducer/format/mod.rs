//! The formats of stored networks, and how a file's format is told from its contents.

pub mod att;
pub mod cursor;
pub mod detect;
pub mod foma;
pub mod hfst;
pub mod prolog;
pub mod spaced;
pub mod specified;
pub mod text;
pub mod xerox;
