//! Lowers syntax to the grammar model, expanding every abbreviation on the way.
//!
//! Each module adds methods to the one [`expander::Expander`].

mod designator;
pub mod expander;
mod predicate;
mod probe;
mod rewrite;
mod rule;
mod schema;
