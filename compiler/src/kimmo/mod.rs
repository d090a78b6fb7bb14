//! PC-KIMMO's notation: a take file, two-level rules, a lexicon and a word grammar.
//!
//! [`take`] says which [`files`] there are. [`rules`] reads the state tables, and [`pairs`] gives
//! each feasible pair its column in them. [`lexicon`] and [`entries`] read the morphs, and [`grammar`]
//! lowers the word grammar to the model. [`load`] puts them together.

mod cursor;
mod entries;
mod files;
mod grammar;
mod lexicon;
pub mod load;
mod pairs;
mod rules;
pub mod take;
