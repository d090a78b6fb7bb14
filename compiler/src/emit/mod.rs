//! From the grammar model to an image.
//!
//! A [`survey`] first finds what the grammar uses anywhere, and the [`range`] of its variables. Then [`rules`],
//! [`lexicon`] and [`transducers`] write their tables through one [`store`], and [`demand`] adds its guesses.
//!
//! Each description goes through [`stage`] to a [`program`], with [`follow`], [`form`] and [`mark`] for its parts.
//! What only tests becomes a formula in [`constraint`], once [`restriction`] and [`binding`] have
//! taken apart what one literal cannot say. [`path`] makes the automata of both.

mod binding;
mod constraint;
mod demand;
mod follow;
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
