//! From the grammar model to an image.
//!
//! A [`survey`] first finds what the grammar uses anywhere. Then [`rules`] and [`lexicon`] write
//! their tables through one [`store`], with [`program`], [`form`], [`constraint`], [`anchor`],
//! [`path`] and [`stage`] turning each description into code.

mod anchor;
mod cases;
mod constraint;
mod demand;
mod form;
pub mod image;
mod lexicon;
mod mark;
mod path;
mod program;
mod range;
mod restriction;
mod rules;
mod stage;
mod store;
mod survey;
mod transducers;
pub mod two_level;
