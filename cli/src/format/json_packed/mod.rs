//! The packed JSON form: the choices and facts of XLE's format, as objects.

mod reader;
mod writer;

pub use reader::{Stated, raw};
