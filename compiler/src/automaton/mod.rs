//! Finite automata for regular predicates, whether over categories or over attributes.
//!
//! [`network`] has the algorithms that treat a label as opaque. [`predicate`] knows that a label
//! is a symbol with schemata, which intersection conjoins and complementation negates.
//! [`partition`] and [`components`] serve the transducers too.

pub mod components;
pub mod network;
pub mod partition;
pub mod predicate;
