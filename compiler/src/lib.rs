//! Compiles a Lexical-Functional Grammar in XLE's or XLFG's notation into an image for `ambigram-engine`.
//!
//! ```
//! use ambigram_compiler::Compiler;
//! use ambigram_engine::Parser;
//!
//! let source = "
//!     TINY ENGLISH CONFIG (1.0)  RULES (TINY ENGLISH). LEXENTRIES (TINY ENGLISH). ----
//!     TINY ENGLISH RULES (1.0)   S --> N: (^ SUBJ)=!; V. ----
//!     TINY ENGLISH LEXICON (1.0) owls N * (^ PRED)='owl'. hunt V * (^ PRED)='hunt<(^ SUBJ)>'. ----";
//! let grammar = Compiler::new().compile_files([("tiny.lfg", source)])?.grammar();
//! assert_eq!(Parser::new(&grammar).parse("owls hunt")?.optimal().to_u64(), Some(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

#[doc(hidden)]
pub mod atomic;
mod automaton;
mod check;
mod compiler;
mod diagnostic;
mod emit;
mod escape;
mod kimmo;
mod model;
mod origin;
mod pasted;
mod probe;
mod source;
#[doc(hidden)]
pub mod text;
mod transducer;
mod usage;
mod xle;
mod xlfg;

pub use compiler::{Compiled, Compiler};
#[doc(hidden)]
pub use diagnostic::suggestion;
pub use diagnostic::{Diagnostic, Diagnostics, Location, Severity};
pub use kimmo::take::KimmoFiles;
pub use origin::{Call, Origin, Origins};
pub use probe::{Probe, Probed};
pub use source::sources_of;
pub use xle::outline::{Outline, Quotation};
#[doc(hidden)]
pub use xle::performance::{LIMIT_VARIABLES, set_limit};
