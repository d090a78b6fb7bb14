//! Variables, which are global when their names begin with `::`, and what `info` says of them.

use molt::{Interp, MoltList, MoltResult, Value};

use super::command::Command;
use super::evaluator::Evaluator;
use super::strings::matches;

pub const COMMANDS: &[Command<Evaluator>] = &[
    Command::tcl("append VARIABLE ?VALUES...?", |interp, _, a| {
        let old = get(interp, a[0].as_str()).ok();
        set(interp, a[0].as_str(), old.iter().chain(&a[1..]).map(Value::as_str).collect::<String>().into())
    }),
    Command::tcl("incr VARIABLE ?STEP?", |interp, _, a| {
        let old = get(interp, a[0].as_str()).map_or(Ok(0), |old| old.as_int())?;
        set(interp, a[0].as_str(), old.wrapping_add(a.get(1).map_or(Ok(1), Value::as_int)?).into())
    }),
    Command::tcl("info args PROCEDURE", |interp, _, a| interp.proc_args(a[0].as_str())),
    Command::tcl("info commands ?PATTERN?", |interp, _, a| matching(interp.command_names(), a)),
    Command::tcl("info exists VARIABLE", |interp, _, a| {
        Ok(in_scope(interp, a[0].as_str(), |interp, name| interp.var_exists(name)).into())
    }),
    Command::tcl("info globals ?PATTERN?", |interp, _, a| matching(interp.vars_in_global_scope(), a)),
    Command::tcl("info procs ?PATTERN?", |interp, _, a| matching(interp.proc_names(), a)),
    Command::tcl("info script", |_, tcl, _| Ok(tcl.source.borrow().as_str().into())),
    Command::tcl("info vars ?PATTERN?", |interp, _, a| matching(interp.vars_in_scope(), a)),
    Command::tcl("lappend VARIABLE ?VALUES...?", |interp, _, a| {
        let old = get(interp, a[0].as_str()).map_or(Ok(Vec::new()), |old| old.to_list())?;
        set(interp, a[0].as_str(), [&old, &a[1..]].concat().into())
    }),
];

fn in_scope<T>(interp: &mut Interp, name: &str, work: impl FnOnce(&mut Interp, &Value) -> T) -> T {
    let Some(global) = name.strip_prefix("::").map(Value::from) else { return work(interp, &name.into()) };
    interp.push_scope();
    interp.upvar(0, global.as_var_name().name());
    let result = work(interp, &global);
    interp.pop_scope();
    result
}

pub fn get(interp: &mut Interp, name: &str) -> MoltResult {
    in_scope(interp, name, |interp, name| interp.var(name))
}

pub fn set(interp: &mut Interp, name: &str, value: Value) -> MoltResult {
    in_scope(interp, name, |interp, name| interp.set_var_return(name, value))
}

/// Those of `names` that fit the pattern, if there is one, in order.
fn matching(names: MoltList, pattern: &[Value]) -> MoltResult {
    let mut found = Vec::new();
    for name in names {
        if pattern.first().map_or(Ok(true), |pattern| matches(pattern, &name))? {
            found.push(name);
        }
    }
    found.sort_by(|a, b| a.as_str().cmp(b.as_str()));
    Ok(found.into())
}
