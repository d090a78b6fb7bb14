//! The commands that run bodies: conditions, loops, procedures, `catch`, `eval` and `source`.

use std::rc::Rc;
use std::time::Instant;

use molt::{Exception, Interp, MoltResult, ResultCode, Value};

use super::command::{Command, done, error, options};
use super::evaluator::{Evaluator, exit};
use super::files::path;
use super::lists::{concat, list};
use super::script::Script;
use super::strings::matches;
use super::variables;

/// Molt's own `proc` is kept under this name, and every procedure's body is a call of [`BODY`].
pub const MOLT_PROC: &str = "_proc";
pub const BODY: &str = "_body";

pub const COMMANDS: &[Command<Evaluator>] = &[
    Command::tcl("_body NUMBER", |interp, tcl, a| {
        let script = tcl.procedures.borrow().get(a[0].as_int()? as usize).cloned();
        tcl.call(interp, &*script.ok_or_else(|| error("there is no such body"))?)
    }),
    Command::tcl("catch SCRIPT ?VARIABLE?", catch),
    Command::tcl("eval WORDS...", |interp, tcl, a| match a {
        [script] => tcl.run(interp, &tcl.body(script)),
        _ => tcl.run(interp, &tcl.body(&concat(a))),
    }),
    Command::tcl("exit ?STATUS?", |_, _, a| Err(exit(a.first().map(Value::as_int).transpose()?.map(|n| n as u8)))),
    Command::tcl("expr WORDS...", |interp, tcl, a| tcl.expression(interp, concat(a).as_str())),
    Command::tcl("for START TEST NEXT BODY", |interp, tcl, a| {
        let (next, body) = (tcl.body(&a[2]), tcl.body(&a[3]));
        tcl.run(interp, &tcl.body(&a[0]))?;
        while tcl.holds(interp, &a[1])? && lap(interp, tcl, &body)? && lap(interp, tcl, &next)? {}
        done()
    }),
    Command::tcl("foreach VARIABLES LIST ?MORE...? BODY", foreach),
    Command::tcl("if CONDITION BODY ?MORE...?", conditional),
    Command::tcl("proc NAME PARAMETERS BODY", procedure),
    Command::tcl("source FILE", |interp, tcl, a| tcl.run_file(interp, &path(&a[0]))),
    Command::tcl("switch ?OPTIONS...? STRING CASES", switch),
    Command::tcl("time SCRIPT ?COUNT?", |interp, tcl, a| {
        let (body, count, started) = (tcl.body(&a[0]), a.get(1).map_or(Ok(1), Value::as_int)?, Instant::now());
        (0..count).try_for_each(|_| tcl.run(interp, &body).map(drop))?;
        Ok(format!("{} microseconds per iteration", started.elapsed().as_micros() / count.max(1) as u128).into())
    }),
    Command::tcl("while TEST BODY", |interp, tcl, a| {
        let body = tcl.body(&a[1]);
        while tcl.holds(interp, &a[0])? && lap(interp, tcl, &body)? {}
        done()
    }),
];

/// Runs a loop's body, and says whether the loop goes on.
fn lap(interp: &mut Interp, tcl: &Evaluator, body: &Script) -> Result<bool, Exception> {
    tcl.run(interp, body).map(|_| true).or_else(|exception| match exception.code() {
        ResultCode::Break => Ok(false),
        ResultCode::Continue => Ok(true),
        _ => Err(exception),
    })
}

fn foreach(interp: &mut Interp, tcl: &Evaluator, arguments: &[Value]) -> MoltResult {
    let (pairs, [body]) = arguments.as_chunks::<2>() else { return Err(error("foreach needs a body after its lists")) };
    let (body, mut sources, mut laps) = (tcl.body(body), Vec::new(), 0);
    for [names, items] in pairs {
        let (names, items) = (names.as_list()?, items.to_list()?);
        if names.is_empty() {
            return Err(error("foreach needs a variable for each list"));
        }
        laps = laps.max(items.len().div_ceil(names.len()));
        sources.push((names, items.into_iter()));
    }
    for _ in 0..laps {
        for (names, items) in &mut sources {
            for name in names.iter() {
                variables::set(interp, name.as_str(), items.next().unwrap_or_else(Value::empty))?;
            }
        }
        if !lap(interp, tcl, &body)? {
            break;
        }
    }
    done()
}

fn conditional(interp: &mut Interp, tcl: &Evaluator, mut rest: &[Value]) -> MoltResult {
    let after =
        |keyword: &str, words: &[Value]| usize::from(words.first().is_some_and(|word| word.as_str() == keyword));
    let malformed = || error("wrong # args: should be \"if CONDITION BODY ?elseif CONDITION BODY? ?else BODY?\"");
    loop {
        let [condition, others @ ..] = rest else { return Err(malformed()) };
        let [body, others @ ..] = &others[after("then", others)..] else { return Err(malformed()) };
        if tcl.holds(interp, condition)? {
            return tcl.run(interp, &tcl.body(body));
        }
        match &others[after("else", others)..] {
            _ if others.is_empty() => return done(),
            _ if after("elseif", others) == 1 => rest = &others[1..],
            [body] => return tcl.run(interp, &tcl.body(body)),
            _ => return Err(malformed()),
        }
    }
}

fn switch(interp: &mut Interp, tcl: &Evaluator, arguments: &[Value]) -> MoltResult {
    let (given, rest) = options(arguments, &["-exact", "-glob"], 2)?;
    let cases = if let [_, list] = rest { list.to_list()? } else { rest[1..].to_vec() };
    let (cases, []) = cases.as_chunks::<2>() else { return Err(error("the last pattern of switch has no body")) };
    for (at, [pattern, _]) in cases.iter().enumerate() {
        let is_default = at + 1 == cases.len() && pattern.as_str() == "default";
        if is_default || *pattern == rest[0] || given.contains(&"-glob") && matches(pattern, &rest[0])? {
            let body = cases[at..].iter().map(|[_, body]| body).find(|body| body.as_str() != "-");
            return tcl.run(interp, &tcl.body(body.ok_or_else(|| error("the last pattern of switch has no body"))?));
        }
    }
    done()
}

fn catch(interp: &mut Interp, tcl: &Evaluator, arguments: &[Value]) -> MoltResult {
    let (code, value) = match tcl.run(interp, &tcl.body(&arguments[0])) {
        Ok(value) => (0, value),
        Err(exception) if tcl.stop(&exception).is_some() => return Err(exception),
        Err(exception) => (exception.code().as_int(), exception.value()),
    };
    tcl.take_trace();
    arguments.get(1).map(|name| variables::set(interp, name.as_str(), value)).transpose()?;
    Ok(code.into())
}

/// A statement that runs `script` as a procedure's body.
pub fn call_of(tcl: &Evaluator, script: Rc<Script>) -> Value {
    let mut procedures = tcl.procedures.borrow_mut();
    procedures.push(script);
    format!("{BODY} {}", procedures.len() - 1).into()
}

fn procedure(interp: &mut Interp, tcl: &Evaluator, arguments: &[Value]) -> MoltResult {
    let (name, body) = (arguments[0].as_str().trim_start_matches("::"), call_of(tcl, tcl.body(&arguments[2])));
    interp.eval_value(&list(&[MOLT_PROC.into(), name.into(), arguments[1].clone(), body]))
}
