//! `shell`: XLE's commands, at a prompt or from scripts.
//!
//! [`tcl`] is the language and knows nothing of grammars. Each group of XLE's commands is a table of
//! actions on the [`session`], [`catalogue`] gathers the tables, and [`startup`] feeds them text.

mod catalogue;
mod completion;
mod generating;
mod inspecting;
mod parsing;
mod prompt;
mod refused;
mod session;
mod settings;
pub mod startup;
pub mod tcl;
mod test_runs;
