//! Lowers syntax to the grammar model, expanding every abbreviation on the way.
//!
//! Each module adds methods to the one [`expander::Expander`].

mod designator;
pub mod expander;
mod local;
mod node;
mod origin;
mod predicate;
mod probe;
mod rewrite;
mod rule;
pub mod schema;
mod slip;
