//! Reading and writing text files from a script. Pipes are refused, since they would run a program.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::rc::Rc;

use molt::{Exception, Interp, MoltResult, Value};

use super::command::{Command, done, error, options};
use super::evaluator::Evaluator;
use super::files::path;
use super::variables;
use crate::failure::Failure;

enum Channel {
    /// The decoded text, and how much has been read. It is `None` once a read has met the end.
    Input(String, Option<usize>),
    Output(File, PathBuf),
}

pub struct Channels {
    tcl: Rc<Evaluator>,
    open: RefCell<BTreeMap<String, Channel>>,
    opened: Cell<usize>,
}

pub const COMMANDS: &[Command<Channels>] = &[
    Command::tcl("close CHANNEL", |_, channels, a| {
        channels.open.borrow_mut().remove(a[0].as_str()).map(|_| Value::empty()).ok_or_else(|| not_open(&a[0], ""))
    }),
    Command::tcl("eof CHANNEL", |_, channels, a| channels.reading(&a[0], |_, at| at.is_none().into())),
    Command::tcl("flush CHANNEL", |_, channels, a| channels.write(&a[0], "")),
    Command::tcl("gets CHANNEL ?VARIABLE?", gets),
    Command::tcl("open FILE ?MODE?", |_, channels, a| channels.open(&a[0], a.get(1).map_or("r", Value::as_str))),
    Command::tcl("puts ?-nonewline? ?CHANNEL? TEXT", |_, channels, a| {
        let (given, rest) = options(a, &["-nonewline"], 1)?;
        let ending = if given.is_empty() { "\n" } else { "" };
        match rest {
            [text] => channels.write(&"stdout".into(), &format!("{text}{ending}")),
            [channel, text] => channels.write(channel, &format!("{text}{ending}")),
            _ => Err(error("puts takes one text")),
        }
    }),
    Command::tcl("read CHANNEL", |_, channels, a| {
        channels.reading(&a[0], |text, at| at.take().map_or("", |at| &text[at..]).into())
    }),
];

fn not_open(name: &Value, purpose: &str) -> Exception {
    error(format!("{name} is not a file that is open{purpose}"))
}

/// Writes to standard output, at once.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    Ok(output.write_all(text.as_bytes()).and_then(|()| output.flush())?)
}

impl Channels {
    pub fn new(tcl: Rc<Evaluator>) -> Channels {
        Channels { tcl, open: RefCell::default(), opened: Cell::new(0) }
    }

    fn open(&self, name: &Value, mode: &str) -> MoltResult {
        let file = path(name);
        let channel = match mode {
            _ if name.as_str().starts_with('|') => return Err(error("the shell does not run other programs")),
            "r" => Channel::Input(self.tcl.read(&file)?, Some(0)),
            "w" | "a" => {
                let opened =
                    File::options().create(true).write(true).append(mode == "a").truncate(mode == "w").open(&file);
                Channel::Output(opened.map_err(|error| Failure::cannot("write", &file, error))?, file)
            }
            _ => return Err(error(format!("the mode {mode} is not supported; there are r, w and a"))),
        };
        self.opened.update(|count| count + 1);
        let handle = format!("file{}", self.opened.get());
        self.open.borrow_mut().insert(handle.clone(), channel);
        Ok(handle.into())
    }

    fn reading(&self, name: &Value, read: impl FnOnce(&str, &mut Option<usize>) -> Value) -> MoltResult {
        match self.open.borrow_mut().get_mut(name.as_str()) {
            Some(Channel::Input(text, at)) => Ok(read(text, at)),
            _ => Err(not_open(name, " for reading")),
        }
    }

    fn write(&self, name: &Value, text: &str) -> MoltResult {
        match (name.as_str(), self.open.borrow_mut().get_mut(name.as_str())) {
            ("stdout", _) => print(text)?,
            ("stderr", _) => _ = io::stderr().write_all(text.as_bytes()),
            (_, Some(Channel::Output(file, path))) => {
                file.write_all(text.as_bytes()).map_err(|error| Failure::cannot("write", path, error))?;
            }
            _ => return Err(not_open(name, " for writing")),
        }
        done()
    }
}

fn gets(interp: &mut Interp, channels: &Channels, arguments: &[Value]) -> MoltResult {
    let mut length = -1;
    let line = channels.reading(&arguments[0], |text, at| {
        let rest = at.map_or("", |at| &text[at..]);
        let line = rest.split('\n').next().unwrap_or("");
        *at = at.filter(|_| line.len() < rest.len()).map(|at| at + line.len() + 1);
        if !rest.is_empty() {
            length = line.chars().count() as i64;
        }
        line.into()
    })?;
    match arguments.get(1) {
        Some(name) => variables::set(interp, name.as_str(), line).map(|_| length.into()),
        None => Ok(line),
    }
}
