//! Chart generation, after Kaplan and Wedekind: the grammar is specialised to one input.
//!
//! The [`input`] is numbered as facts. [`matching`] runs a program against a [`site`] of the
//! input to learn where the daughter is and which facts the step supplies. From that comes the
//! [`skeleton`], a forest of categories at sites, and then the [`coverage`] chart, whose items
//! also say which facts they account for. The ordinary solver checks and ranks that chart. Where
//! a match is in doubt, an [`audit`] compares the solver's f-structures with the input. The [`realiser`]
//! turns the optimal derivations into [`strings`]. When there are none, [`obstacle`] finds out why.

mod audit;
pub mod coverage;
pub mod input;
pub mod matching;
pub mod obstacle;
mod outside;
pub mod realiser;
mod refutation;
pub mod site;
pub mod skeleton;
pub mod strings;
pub mod underspecification;
mod wording;
