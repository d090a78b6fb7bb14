//! Sources that have to be compiled, which the `foma` crate does: regular expressions, lexc and scripts.
//!
//! The crate is never given a file name. Whatever a source reads comes through
//! [`regex::Files`], and whatever it saves stays in memory.

pub mod bridge;
pub mod lexc;
mod patience;
pub mod regex;
pub mod script;
mod stack;
