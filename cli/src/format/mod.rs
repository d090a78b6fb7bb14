//! The forms in which results are written and f-structures are read.
//!
//! [`source`] splits a file into items and reads each as a [`document`]. A [`page`] is a document
//! in one of the formats, and [`output`] puts pages together. The other commands write a [`record`].

mod argument_structure;
mod brackets;
pub mod compact;
pub mod document;
pub mod drawing;
pub mod json;
mod json_analysis;
mod json_packed;
mod json_reader;
pub mod latex;
pub mod layout;
pub mod matrix;
mod names;
pub mod output;
pub mod page;
mod prolog;
pub mod record;
mod script;
pub mod source;
pub mod tree;
mod triples;
pub mod two_level;
pub mod xml;
