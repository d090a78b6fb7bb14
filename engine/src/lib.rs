//! Parses and generates with a compiled Lexical-Functional Grammar.
//!
//! A [`Grammar`] is an image that `ambigram-compiler` wrote, mapped into memory. A [`Parser`]
//! or a [`Generator`] borrows it and owns the memory that it works in, so use one per thread.
//!
//! ```no_run
//! use ambigram_engine::{Generator, Grammar, Parser};
//!
//! let grammar = Grammar::open("english.amb")?;
//! let mut parser = Parser::new(&grammar);
//! let mut parse = parser.parse("the owl hunts")?;
//! println!("{}+{} solutions", parse.optimal(), parse.unoptimal());
//! if let Some(best) = parse.analyses().next().transpose()? {
//!     let strings = Generator::new(&grammar).generate(&best.f_structure)?;
//!     println!("{} has {} realisations", best.tree, strings.count());
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod bitset;
mod budget;
mod canonical;
mod chart;
mod chooser;
mod cost;
mod count;
mod daughters;
mod error;
pub mod explain;
mod fault;
mod forest;
mod fstructure;
mod generation;
mod generator;
mod grammar;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod image;
mod interner;
mod inventory;
mod lexical;
mod lexicon;
#[allow(missing_docs)]
mod limits;
mod morphology;
#[doc(hidden)]
pub mod normal_form;
mod optimality;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod packed;
mod parser;
mod skimming;
mod solver;
mod symbols;
mod tokenizer;
mod tree;
mod word_graph;

pub use cost::{Cost, Spender};
pub use count::Count;
pub use error::{Error, OpenError};
pub use fstructure::{FStructure, FormId, SemanticForm, Unit, UnitId, Value};
pub use generation::obstacle::Obstacle;
pub use generation::strings::Strings;
pub use generation::underspecification::{AddMode, Underspecification};
pub use generator::Generator;
pub use grammar::Grammar;
pub use inventory::Inventory;
pub use lexical::{LatticeEdge, Morphology};
#[doc(hidden)]
pub use limits::Limits;
pub use morphology::plugin::{Analyzer, Morpheme, Tokenizer};
pub use morphology::two_level::parses::{Segmentation, WordNode};
pub use morphology::two_level::processor::TwoLevel;
pub use morphology::two_level::results::{Blocked, Cause, Found, Morph, Reading};
pub use optimality::OptimalityOrder;
pub use parser::{Analysis, Parse, Parser};
pub use skimming::Skimming;
pub use tree::{Tree, TreeNode};
