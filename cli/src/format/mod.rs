//! The forms in which results are written and f-structures are read.

pub mod json;
pub mod json_reader;
pub mod matrix;
pub mod record;
pub mod tree;
