//! From a project's syntax to the grammar model.
//!
//! [`description`] turns f-structures and statements into schemata, with [`predicate`] and [`frame`]
//! for semantic forms. What a predicate could combine with comes from the [`inventory`].
//! [`placement`] shares out a rule's schemata among its daughters, for [`rule`] and [`lexicon`].

pub mod description;
mod frame;
pub mod inventory;
pub mod lexicon;
mod placement;
pub mod predicate;
pub mod rule;
