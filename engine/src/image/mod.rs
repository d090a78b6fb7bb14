//! The image format: what the compiler writes and the engine reads in place.
//!
//! [`container`] frames the file, [`tables`] names its sections and records, and the other
//! modules give meaning to the words inside them. Only `ambigram-compiler` of the same
//! version should use this module; it is outside the compatibility promise.

pub mod container;
pub mod formula;
pub mod index;
pub mod instruction;
pub mod metadata;
pub mod morphology;
pub mod product;
pub mod storage;
pub mod symbol;
pub mod tables;
pub mod token_class;
pub mod two_level;
