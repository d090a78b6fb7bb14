//! From the grammar model to an image.
//!
//! A [`survey`] first finds what the grammar uses anywhere. Then [`rules`] and [`lexicon`] write
//! their tables through one [`store`], with [`program`], [`form`], [`constraint`], [`anchor`],
//! [`path`] and [`stage`] turning each description into code.

mod anchor;
mod constraint;
mod demand;
mod form;
pub mod image;
mod lexicon;
mod path;
mod program;
mod rules;
mod stage;
mod store;
mod survey;
mod transducers;
pub mod two_level;
