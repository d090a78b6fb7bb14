//! Between text and the lexicon: tokenizers, analysers and multiwords, in both directions.
//!
//! Every stage maps a finite set of strings to another, kept in one shared word graph.
//! Compositions and priority unions are simulated by applying one [`transducer`] after another,
//! so they cannot explode. The [`workspace`] holds that graph. [`tokens`], [`words`] and
//! [`multiword`] lead up to the [`lattice`] that feeds the chart, and [`realisation`] leads back down.
//! A [`two_level`] description runs by itself, or as an analyser through its [`glosses`].

pub mod alignment;
mod flags;
mod glosses;
pub mod lattice;
mod multiword;
pub mod plugin;
pub mod realisation;
pub mod segmentation;
mod side;
mod tokens;
mod transducer;
pub mod two_level;
mod walk;
mod words;
pub mod workspace;
