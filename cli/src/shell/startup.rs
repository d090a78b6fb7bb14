//! A run of the shell: start-up files, the command line's scripts, and then the prompt or standard input.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::rc::Rc;
use std::sync::atomic::Ordering;

use ambigram_compiler::text::Charset;
use molt::{Exception, Interp, ResultCode, Value};

use super::completion::Vocabulary;
use super::prompt::Prompt;
use super::session::{Role, Session};
use super::tcl::channels::print;
use super::tcl::command::define;
use super::tcl::evaluator::Stop;
use super::tcl::interpreter::{self, command_names};
use super::tcl::lists::list;
use super::tcl::script::{Place, Script};
use super::{catalogue, settings};
use crate::arguments;
use crate::failure::{Failure, tell};
use crate::input;

/// How many of the calls that led to an error are named.
const CALLS_SHOWN: usize = 5;

/// Why a script did not reach its end. An error has been reported by then.
enum Halt {
    Error,
    Stop(Stop),
}

struct Shell {
    interp: Interp,
    session: Rc<Session>,
    has_erred: bool,
}

pub fn run(arguments: &arguments::Shell) -> Result<ExitCode, Failure> {
    let session = Rc::new(Session::new(&arguments.reading, arguments.jobs));
    let mut interp = interpreter::new(&session.tcl)?;
    define(&mut interp, &session, catalogue::commands());
    for (name, value) in settings::INITIAL {
        _ = interp.set_scalar(name, value.into());
    }
    let is_interactive = io::stdin().is_terminal();
    if is_interactive {
        signal_hook::flag::register(signal_hook::consts::SIGINT, session.tcl.interrupt.clone())
            .map_err(|error| Failure::Message(format!("cannot catch Ctrl-C: {error}")))?;
    }
    let mut shell = Shell { interp, session, has_erred: false };
    // Nobody is there to mend a script's error, even when it was started from a terminal.
    let is_batch = !is_interactive || !arguments.scripts.is_empty() || !arguments.files.is_empty();
    let given = match shell.start(arguments, is_batch) {
        Break(Halt::Stop(Stop::Exit(status))) => status,
        Break(Halt::Error) => None,
        _ if is_interactive => Some(shell.converse(!arguments.no_tk)?),
        _ => shell.read_input()?,
    };
    Ok(given.unwrap_or(if shell.has_erred { 2 } else { shell.session.has_failed.get().into() }).into())
}

/// `~/.xlerc`, and `xlerc` in the current folder.
fn startup_files() -> impl Iterator<Item = PathBuf> {
    let files = std::env::home_dir().map(|home| home.join(".xlerc")).into_iter().chain(["xlerc".into()]);
    files.filter(|file| file.exists())
}

impl Shell {
    fn start(&mut self, arguments: &arguments::Shell, is_batch: bool) -> ControlFlow<Halt> {
        let call = |command: &str, file: &Path| {
            (list(&[command.into(), file.display().to_string().into()]).to_string(), Place::default())
        };
        let scripts = (startup_files().filter(|_| !arguments.no_xlerc).map(|file| call("source", &file)))
            .chain(arguments.grammar.iter().map(|file| call("create-parser", file)))
            .chain(arguments.files.iter().map(|file| call("source", file)))
            .chain(arguments.scripts.iter().map(|script| (script.clone(), Place::start_of("-e"))));
        for (script, start) in scripts {
            match self.evaluate(&script, start) {
                Err(Halt::Error) if !is_batch => {}
                Err(halt) => return Break(halt),
                Ok(_) => {}
            }
        }
        Continue(())
    }

    fn evaluate(&mut self, script: &str, start: Place) -> Result<Value, Halt> {
        let tcl = self.session.tcl.clone();
        let result = interpreter::evaluate(&mut self.interp, &tcl, script, start);
        let trace = tcl.take_trace();
        let exception = match result {
            Ok(value) => return Ok(value),
            Err(exception) => exception,
        };
        match tcl.stop(&exception) {
            Some(Stop::Interrupt) => {
                tell(format_args!("\n{}interrupted", trace.first().cloned().unwrap_or_default()));
                Err(Halt::Stop(Stop::Interrupt))
            }
            Some(exit) => Err(Halt::Stop(exit)),
            None if exception.code() == ResultCode::Return => Ok(exception.value()),
            None => {
                self.report(&exception, trace);
                Err(Halt::Error)
            }
        }
    }

    fn report(&mut self, exception: &Exception, mut trace: Vec<Place>) {
        let message = exception.value().to_string();
        let absent = message.strip_prefix("invalid command name \"").and_then(|rest| rest.strip_suffix('"'));
        let message = absent.map_or_else(|| message.clone(), |name| catalogue::absence(&self.interp, name));
        trace.dedup();
        tell(format_args!("error: {}{message}", trace.first().cloned().unwrap_or_default()));
        for Place { file, line } in trace.iter().skip(1).take(CALLS_SHOWN) {
            file.iter().for_each(|file| tell(format_args!("  called from {file}:{line}")));
        }
        self.has_erred = true;
    }

    /// Gives the exit status, which a slip that the user has seen and mended does not affect.
    fn converse(&mut self, draws: bool) -> Result<u8, Failure> {
        tell(concat!("Ambigram ", env!("CARGO_PKG_VERSION"), ". `help` lists the commands, and `exit` leaves."));
        self.session.draws.set(draws);
        let mut prompt = Prompt::new()?;
        while let Some(line) = prompt.read(self.vocabulary())? {
            self.session.tcl.interrupt.store(false, Ordering::Relaxed);
            match self.evaluate(&line, Place::default()) {
                Ok(value) if !value.as_str().is_empty() => print(&format!("{value}\n"))?,
                Err(Halt::Stop(Stop::Exit(status))) => return Ok(status.unwrap_or(0)),
                _ => {}
            }
        }
        Ok(0)
    }

    fn vocabulary(&mut self) -> Vocabulary {
        Vocabulary {
            commands: command_names(&self.interp),
            variables: self.interp.vars_in_global_scope().iter().map(Value::to_string).collect(),
            chart: self.session.chart(&mut self.interp, Role::Either, None).ok(),
        }
    }

    /// Runs each command as soon as it is whole, and goes on after an error. Gives the status that `exit` named.
    fn read_input(&mut self) -> Result<Option<u8>, Failure> {
        let (mut text, mut start) = (String::new(), Place::start_of("standard input"));
        let mut lines = input::raw_lines(None, None)?;
        loop {
            let line = lines.next().transpose()?;
            let charset = self.session.tcl.encoding.borrow().as_deref().and_then(Charset::named);
            text.extend(line.iter().map(|bytes| Charset::decode(bytes, charset)));
            if line.is_some() && Script::is_unfinished(&text) {
                text.push('\n');
                continue;
            }
            match self.evaluate(&text, start.clone()) {
                Err(Halt::Stop(Stop::Exit(status))) => return Ok(status),
                _ if line.is_none() => return Ok(None),
                _ => start.line += std::mem::take(&mut text).split('\n').count(),
            }
        }
    }
}
