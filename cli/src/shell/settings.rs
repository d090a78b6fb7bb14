//! XLE's variables, and the commands that change an optimality order or an encoding.

use ambigram_compiler::text::Charset;
use ambigram_engine::{Error, OptimalityOrder};
use molt::{Exception, Interp, MoltResult, Value};

use super::generating::listing_of;
use super::session::{Chart, Role, Session, time_limit};
use super::tcl::command::{Command, done, error};
use super::tcl::lists::concat;
use super::tcl::variables;

/// The variables that a script may read before it sets them.
pub const INITIAL: [(&str, &str); 5] = [
    ("defaultchart", ""),
    ("defaultgenerator", ""),
    ("defaultparser", ""),
    ("gen_selector", "allstrings"),
    ("timeout", ""),
];

/// The variables with which XLE drops, reorders or filters analyses. Those that only tune it or its windows
/// are variables like any other.
const NOT_APPLIED: [&str; 6] = [
    "max_medial_constituent_weight",
    "max_medial2_constituent_weight",
    "outputStructures",
    "property_weights_file",
    "prune_subtree_cutoff",
    "prune_subtree_file",
];

pub const COMMANDS: &[Command<Session>] = &[
    Command {
        usage: "set VARIABLE ?VALUE?",
        summary: "Read or set a variable, such as timeout (seconds for each item) or gen_selector",
        action: |interp, session, a| match a {
            [name, value] => set(interp, session, name.as_str(), value),
            _ => variables::get(interp, a[0].as_str()),
        },
    },
    Command {
        usage: "setx VARIABLE VALUE",
        summary: "Set a global variable",
        action: |interp, session, a| {
            set(interp, session, &format!("::{}", a[0].as_str().trim_start_matches("::")), &a[1])
        },
    },
    Command {
        usage: "set-OT-rank MARK RANK ?CHART?",
        summary: "Give a mark the rank of another, or of a keyword such as NOGOOD",
        action: |interp, session, a| {
            reorder(interp, session, a, 2, |order| order.set_rank(a[0].as_str(), a[1].as_str()))
        },
    },
    Command {
        usage: "prepend-OT-marks MARKS...",
        summary: "Rank marks as the strongest",
        action: |interp, session, a| extend(interp, session, a, |order, marks| format!("{marks} {order}")),
    },
    Command {
        usage: "append-OT-marks MARKS...",
        summary: "Rank marks as the weakest",
        action: |interp, session, a| extend(interp, session, a, |order, marks| format!("{order} {marks}")),
    },
    Command {
        usage: "set-character-encoding CHANNEL ENCODING",
        summary: "With stdio, name the encoding of scripts and test files that are not Unicode",
        action: |_, session, a| set_encoding(session, a[0].as_str(), a[1].as_str()),
    },
];

fn set(interp: &mut Interp, session: &Session, name: &str, value: &Value) -> MoltResult {
    match name.strip_prefix("::").or((interp.scope_level() == 0).then_some(name)) {
        Some("timeout") => _ = time_limit(value)?,
        Some("gen_selector") => _ = listing_of(value)?,
        Some(name) if NOT_APPLIED.contains(&name) && !["", "0"].contains(&value.as_str()) => {
            session.tcl.warn(format_args!("{name} is not applied, so results may differ from XLE's"));
        }
        Some(name) if !value.as_str().is_empty() => {
            ambigram_compiler::set_limit(&mut Default::default(), name, value.as_str()).map_err(error)?;
        }
        _ => {}
    }
    variables::set(interp, name, value.clone())
}

/// Changes the order of the chart that follows `count` arguments, or else the parser's.
fn reorder(
    interp: &mut Interp,
    session: &Session,
    arguments: &[Value],
    count: usize,
    change: impl FnOnce(&mut OptimalityOrder) -> Result<(), Error>,
) -> MoltResult {
    let chart = session.chart(interp, Role::Parser, arguments.get(count))?;
    let Chart { loaded, role, .. } = &mut *chart.borrow_mut();
    let old = &mut loaded.orders[usize::from(*role == Role::Generator)];
    let mut new = old.clone();
    change(&mut new).map_err(error)?;
    for mark in new.marks().filter(|mark| !loaded.grammar.has_symbol(mark) && old.marks().all(|other| other != *mark)) {
        session.tcl.warn(format_args!("the grammar never uses the mark {mark}"));
    }
    *old = new;
    done()
}

fn extend(
    interp: &mut Interp,
    session: &Session,
    arguments: &[Value],
    join: fn(String, Value) -> String,
) -> MoltResult {
    let count = arguments.len() - usize::from(arguments.last().is_some_and(Session::is_handle));
    reorder(interp, session, arguments, count, |order| {
        join(order.to_string(), concat(&arguments[..count])).parse().map(|longer| *order = longer)
    })
}

fn set_encoding(session: &Session, channel: &str, name: &str) -> Result<Value, Exception> {
    if !["stdio", "stdin", "stdout", "stderr"].contains(&channel) {
        return Err(error(format!("{channel} cannot have an encoding of its own; that of stdio serves for all files")));
    } else if Charset::named(name).is_none() {
        return Err(error(format!("unknown character encoding {name}; utf-8 and iso-8859-1 are the usual ones")));
    } else if !name.replace('-', "").eq_ignore_ascii_case("utf8") {
        session.tcl.warn(format_args!("input that is not Unicode is read as {name}, but output is always UTF-8"));
    }
    session.tcl.encoding.replace(Some(name.into()));
    done()
}
