//! Molt with the shell's Tcl commands in it, and the way in for a whole script.

use std::rc::Rc;

use molt::{Interp, MoltResult, Value};

use super::channels::{self, Channels};
use super::command::define;
use super::control::{self, BODY, MOLT_PROC, call_of};
use super::evaluator::Evaluator;
use super::script::{Place, Script};
use super::{files, lists, strings, variables};
use crate::failure::Failure;

/// What molt has for testing itself.
const UNWANTED: [&str; 3] = ["assert_eq", "pclear", "pdump"];

pub fn new(tcl: &Rc<Evaluator>) -> Result<Interp, Failure> {
    if let Some((name, _)) = std::env::vars_os().find(|(name, value)| name.to_str().and(value.to_str()).is_none()) {
        return Err(Failure::Message(format!("the environment variable {} is not UTF-8; unset it", name.display())));
    }
    // The evaluator turns molt's panics into errors with a place.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|location| location.file().contains("molt-")) {
            usual(panic);
        }
    }));
    let mut interp = Interp::new();
    // Molt miscounts its depth after an error, so the evaluator keeps the limit.
    interp.set_recursion_limit(usize::MAX);
    UNWANTED.into_iter().for_each(|name| interp.remove_command(name));
    interp.rename_command("proc", MOLT_PROC);
    let tables = [control::COMMANDS, files::COMMANDS, lists::COMMANDS, strings::COMMANDS, variables::COMMANDS];
    define(&mut interp, tcl, tables.into_iter().flatten());
    define(&mut interp, &Rc::new(Channels::new(tcl.clone())), channels::COMMANDS);
    Ok(interp)
}

/// Runs `text` inside one of molt's own calls. Outside any, molt would end each `return` at its own statement.
pub fn evaluate(interp: &mut Interp, tcl: &Evaluator, text: &str, start: Place) -> MoltResult {
    interp.eval_value(&call_of(tcl, Rc::new(Script::read(text, start))))
}

/// The commands that a user would type, in order.
pub fn command_names(interp: &Interp) -> Vec<String> {
    let mut names: Vec<String> = interp.command_names().iter().map(Value::to_string).collect();
    names.retain(|name| name != BODY && name != MOLT_PROC);
    names.sort();
    names
}
