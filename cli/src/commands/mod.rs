//! One module for each command, or pair of commands.

mod compare;
pub mod compile;
pub mod completions;
pub mod convert;
pub mod diff;
pub mod explain;
pub mod generate;
pub mod info;
pub mod morph;
pub mod new;
pub mod parse;
pub mod test;
pub mod tokens;
mod two_level;
