//! XLFG's syntax, in both its published versions and in ASCII.
//!
//! There is no separate lexer, since a word of the lexicon can be spelt like a keyword or an
//! operator. After an error, reading goes on at the next item.

mod condition;
mod items;
mod path;
mod predicate;
pub mod scanner;
mod statement;
mod structure;
