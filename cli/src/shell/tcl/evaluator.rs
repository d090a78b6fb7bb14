//! Runs scripts one statement at a time, within limits, and knows where each error arose.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ambigram_compiler::text::Charset;
use molt::{Exception, Interp, MoltResult, ResultCode, Value};

use super::command::error;
use super::script::{self, Place, Script, Statement};
use crate::failure::{Failure, tell};

/// How deep procedures, bodies and expressions may be nested.
const MAX_DEPTH: usize = 1_000;
/// The longest value, in bytes, which stops a loop that would fill the memory.
const MAX_VALUE: usize = 64 << 20;
/// The longest expression, in bytes. Molt reads one recursively, and [`RESERVE`] is the stack for that.
const MAX_EXPRESSION: usize = 10_000;
const RESERVE: usize = 32 << 20;

/// What ends every running script. `catch` does not catch it.
#[derive(Clone, Copy, PartialEq)]
pub enum Stop {
    /// With the status, if one was given.
    Exit(Option<u8>),
    Interrupt,
}

const EXIT: &str = "AMBIGRAM EXIT";

pub fn exit(status: Option<u8>) -> Exception {
    Exception::molt_err2(EXIT.into(), status.map(|status| status.to_string()).unwrap_or_default().into())
}

impl From<Failure> for Exception {
    fn from(failure: Failure) -> Exception {
        match failure {
            Failure::ClosedPipe => exit(None),
            Failure::Message(message) => error(message),
            other => error(format!("the grammar cannot be loaded\n\n{other}")),
        }
    }
}

pub fn check_length(bytes: usize) -> Result<(), Exception> {
    if bytes > MAX_VALUE { Err(error("a value has grown past 64 MB")) } else { Ok(()) }
}

#[derive(Default)]
pub struct Evaluator {
    /// Set by Ctrl-C.
    pub interrupt: Arc<AtomicBool>,
    /// The encoding of files that are not Unicode.
    pub encoding: RefCell<Option<String>>,
    /// The file that is being sourced.
    pub source: RefCell<String>,
    /// The bodies of the procedures, which molt knows by number.
    pub procedures: RefCell<Vec<Rc<Script>>>,
    statement: RefCell<Option<Rc<Statement>>>,
    depth: Cell<usize>,
    /// Where the error that is on its way out arose, and then the calls that led there.
    trace: RefCell<Vec<Place>>,
    /// Whether the trace has its place within the procedure or file that the error has reached.
    is_placed: Cell<bool>,
    /// The last statement that an exception of any kind came out of.
    left: RefCell<Place>,
}

impl Evaluator {
    pub fn stop(&self, exception: &Exception) -> Option<Stop> {
        if exception.is_error() && exception.error_code().as_str() == EXIT {
            return Some(Stop::Exit(exception.value().as_str().parse().ok()));
        }
        self.interrupt.load(Ordering::Relaxed).then_some(Stop::Interrupt)
    }

    pub fn check_interrupt(&self) -> Result<(), Failure> {
        if self.interrupt.load(Ordering::Relaxed) { Err(Failure::Message("interrupted".into())) } else { Ok(()) }
    }

    /// The places of the last error, innermost first. They are forgotten.
    pub fn take_trace(&self) -> Vec<Place> {
        self.is_placed.set(false);
        self.trace.take()
    }

    pub fn place(&self) -> Place {
        self.statement.borrow().as_ref().map(|statement| statement.place.clone()).unwrap_or_default()
    }

    pub fn warn(&self, message: impl std::fmt::Display) {
        tell(format_args!("warning: {}{message}", self.place()));
    }

    /// The script that an argument of the running statement holds.
    pub fn body(&self, argument: &Value) -> Rc<Script> {
        match &*self.statement.borrow() {
            Some(statement) => statement.body(argument.as_str()),
            None => Rc::new(Script::read(argument.as_str(), Place::default())),
        }
    }

    fn nested(&self, work: impl FnOnce() -> MoltResult) -> MoltResult {
        self.check_interrupt()?;
        let depth = self.depth.get();
        if depth == MAX_DEPTH {
            return Err(error("calls are nested more than 1,000 deep; is this an endless recursion?"));
        }
        self.depth.set(depth + 1);
        let result = stacker::maybe_grow(RESERVE, 4 * RESERVE, work);
        self.depth.set(depth);
        result
    }

    pub fn run(&self, interp: &mut Interp, script: &Script) -> MoltResult {
        self.nested(|| {
            let mut last = Value::empty();
            for statement in &script.statements {
                let outer = self.statement.replace(Some(statement.clone()));
                let result = self.step(interp, statement);
                self.statement.replace(outer);
                last = result.map_err(|exception| self.placed(exception, &statement.place))?;
            }
            script.fault.as_ref().map_or(Ok(last), |fault| Err(self.placed(error(fault.message), &fault.place)))
        })
    }

    /// Molt panics on some input, such as an overflow, and leaves a scope open when a procedure is miscalled.
    fn step(&self, interp: &mut Interp, statement: &Statement) -> MoltResult {
        self.check_interrupt()?;
        let (level, depth) = (interp.scope_level(), self.depth.get());
        let result = catch_unwind(AssertUnwindSafe(|| interp.eval_value(&statement.text)));
        (level..interp.scope_level()).for_each(|_| interp.pop_scope());
        self.depth.set(depth);
        let value = result.unwrap_or_else(|_| Err(error("this statement cannot be evaluated")))?;
        check_length(value.as_str().len()).map(|()| value)
    }

    fn placed(&self, exception: Exception, place: &Place) -> Exception {
        self.left.replace(place.clone());
        if exception.is_error() && !self.is_placed.replace(true) {
            self.trace.borrow_mut().push(place.clone());
        }
        exception
    }

    /// Runs a procedure's body or a file, whose caller belongs in the trace.
    pub fn call(&self, interp: &mut Interp, script: &Script) -> MoltResult {
        let result = self.run(interp, script).map_err(|exception| match exception.code() {
            code @ (ResultCode::Break | ResultCode::Continue) => {
                self.placed(error(format!("invoked \"{code}\" outside of a loop")), &self.left.take())
            }
            _ => exception,
        });
        self.is_placed.set(false);
        result
    }

    pub fn read(&self, path: &Path) -> Result<String, Failure> {
        let bytes = std::fs::read(path).map_err(|error| Failure::cannot("read", path, error))?;
        Ok(Charset::decode(&bytes, self.encoding.borrow().as_deref().and_then(Charset::named)))
    }

    /// `return` ends the file.
    pub fn run_file(&self, interp: &mut Interp, path: &Path) -> MoltResult {
        let (text, name) = (self.read(path)?, path.display().to_string());
        if text.contains('\0') {
            return Err(error(format!("{name} is not text, so it is no script")));
        }
        let script = Script::read(&text, Place::start_of(&name));
        let outer = self.source.replace(name);
        let result = self.call(interp, &script);
        self.source.replace(outer);
        result.or_else(|exception| match (exception.code(), exception.next_code()) {
            (ResultCode::Return, ResultCode::Error) => Err(error(exception.value())),
            (ResultCode::Return, _) => Ok(exception.value()),
            _ => Err(exception),
        })
    }

    pub fn expression(&self, interp: &mut Interp, text: &str) -> MoltResult {
        if text.len() > MAX_EXPRESSION {
            return Err(error("the expression is longer than 10,000 bytes"));
        }
        let text = script::expression(text).map_err(|fault| error(fault.message))?;
        self.nested(|| interp.expr(&text.into()))
    }

    pub fn holds(&self, interp: &mut Interp, condition: &Value) -> Result<bool, Exception> {
        self.expression(interp, condition.as_str())?.as_bool()
    }
}
