//! The packed solver: functional descriptions over a forest, without listing its trees.
//!
//! [`edge`] groups the solutions of each chart edge into classes with equal *summaries*. A
//! [`summary`] shows only what a [`demand`] asks for, and has a marker wherever it hides
//! something. [`combine`] loads two summaries into a [`graph`], runs a program on it
//! ([`machine`]) and summarises the result. Touching a marker is a *miss*: the edge that hid
//! the part gets a larger demand and is solved again. So hiding never changes an answer,
//! whatever the grammar does. A [`scout`] takes an uncertainty into a part before it is hidden.
//! [`ranking`] folds over the classes, and [`replay`] rebuilds one analysis in full.

mod alternatives;
mod check;
mod coherence;
mod combine;
mod comparison;
mod demand;
pub mod edge;
mod extract;
mod goal;
mod graph;
pub mod machine;
mod members;
mod packing;
mod precedence;
mod quick_check;
pub mod ranking;
pub mod replay;
mod scope;
mod scout;
mod summary;
mod uncertainty;
mod unify;
mod visibility;
