//! The front end for XLE's notation.
//!
//! [`read`] turns text into [`syntax`], [`config`] picks the active sections, and [`expand`]
//! lowers them to the grammar model. [`load`] drives all three.

mod config;
mod definitions;
mod expand;
mod features;
mod lexicon;
pub mod load;
mod morphology;
pub mod outline;
pub mod performance;
mod read;
mod settings;
mod stray;
mod syntax;
mod unused;
