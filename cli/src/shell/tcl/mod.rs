//! The Tcl that XLE's start-up files use, on top of the `molt` interpreter.
//!
//! Molt has values, variables, procedures and expressions, but it keeps no line numbers, cannot be
//! interrupted, and has few commands. So [`script`] cuts text into numbered statements, the
//! [`evaluator`] hands them over one at a time, and every command that runs a body goes through it.

pub mod channels;
pub mod command;
mod control;
pub mod evaluator;
pub mod files;
pub mod interpreter;
pub mod lists;
pub mod script;
mod strings;
pub mod variables;
