//! The packed solver: functional descriptions over a forest, without listing its trees.
//!
//! [`edge`] groups the solutions of each chart edge into classes with equal *summaries*. A
//! [`summary`] shows only what a [`demand`] asks for, and has a marker wherever it hides
//! something. [`combine`] loads two summaries into a [`graph`], runs a program on it
//! ([`machine`]) and summarises the result. Touching a marker is a *miss*: the edge that hid
//! the part gets a larger demand and is solved again. So hiding never changes an answer,
//! whatever the grammar does. A [`scout`] takes an uncertainty into a part before it is hidden.
//! [`ranking`] folds over the classes, and [`replay`] rebuilds one analysis in full.
//!
//! For explanations, an [`allowance`] lets a few clashes pass, and [`nearest`] finds the solutions
//! with the fewest. [`discriminants`] tell the solutions of an ordinary parse apart.

mod allowance;
mod alternatives;
mod check;
mod coherence;
mod combine;
mod comparison;
mod conjuncts;
mod demand;
pub mod diagnosis;
pub mod discriminants;
pub mod edge;
pub mod expected;
mod extent;
pub mod extract;
mod goal;
mod graph;
mod leniency;
pub mod machine;
mod members;
pub mod nearest;
mod packing;
mod precedence;
mod quick_check;
pub mod ranking;
pub mod replay;
mod scope;
mod scout;
mod sifting;
mod spelling;
mod summary;
mod trace;
mod uncertainty;
mod unify;
mod visibility;
