//! What the shell remembers between commands: the loaded grammars, and the last sentence.

use std::cell::{Cell, OnceCell, RefCell};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use ambigram_compiler::{LIMIT_VARIABLES, Outline, set_limit};
use ambigram_engine::{Skimming, Underspecification};
use molt::{Exception, Interp, MoltResult, Value};

use super::tcl::command::error;
use super::tcl::evaluator::Evaluator;
use super::tcl::variables;
use crate::arguments::Reading;
use crate::decoding::Decoding;
use crate::failure::{Failure, tell};
use crate::format::record::Setback;
use crate::load::{Loaded, Opening};

const HANDLE: &str = "(Chart)";

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Parser,
    Generator,
    /// For commands that only look at a grammar.
    Either,
}

impl Role {
    /// The variables that may hold its chart, the preferred one first.
    fn defaults(self) -> &'static [&'static str] {
        match self {
            Role::Parser => &["::defaultparser"],
            Role::Generator => &["::defaultgenerator", "::defaultparser"],
            Role::Either => &["::defaultchart", "::defaultparser", "::defaultgenerator"],
        }
    }
}

/// XLE's word for a parser or a generator: a grammar, with the settings that commands have given it.
pub struct Chart {
    pub path: PathBuf,
    pub role: Role,
    pub loaded: Loaded,
    pub additions: Underspecification,
    outline: OnceCell<Result<Outline, String>>,
}

pub type SharedChart = Rc<RefCell<Chart>>;

impl Chart {
    pub fn outline(&self) -> Result<&Outline, Exception> {
        self.outline.get_or_init(|| Outline::of(&self.loaded.grammar)).as_ref().map_err(error)
    }
}

pub struct Session {
    pub tcl: Rc<Evaluator>,
    pub jobs: Option<NonZeroUsize>,
    /// Whether `parse` draws the best analysis, where XLE would open its windows.
    pub draws: Cell<bool>,
    /// Whether an expectation has failed, or an item has hit an error or a limit.
    pub has_failed: Cell<bool>,
    pub last_parsed: RefCell<Option<(SharedChart, String)>>,
    grammar_reading: Reading,
    charts: RefCell<Vec<SharedChart>>,
}

/// The seconds that the variable `timeout` holds. Inside is `None` for no limit.
pub fn time_limit(value: &Value) -> Result<Option<Option<Duration>>, Exception> {
    match value.as_str().trim() {
        "" => Ok(None),
        text => match text.parse::<f64>() {
            Ok(seconds) => Ok(Some(Duration::try_from_secs_f64(seconds).ok().filter(|limit| !limit.is_zero()))),
            Err(_) => Err(error(format!("the timeout must be a number of seconds, and is \"{value}\""))),
        },
    }
}

impl Session {
    pub fn new(reading: &Reading, jobs: Option<NonZeroUsize>) -> Session {
        let tcl = Evaluator::default();
        tcl.encoding.replace(reading.encoding.clone());
        Session {
            tcl: Rc::new(tcl),
            jobs,
            draws: Cell::new(false),
            has_failed: Cell::new(false),
            last_parsed: RefCell::default(),
            grammar_reading: reading.clone(),
            charts: RefCell::default(),
        }
    }

    pub fn is_handle(word: &Value) -> bool {
        word.as_str().starts_with(HANDLE)
    }

    /// How the files that go with a grammar are read.
    pub fn decoding(&self, loaded: &Loaded) -> Decoding {
        loaded.decoding(&Reading { encoding: self.tcl.encoding.borrow().clone() })
    }

    /// The compiler cannot be stopped, so it has a thread that Ctrl-C walks away from.
    fn load(&self, path: &Path) -> Result<Loaded, Failure> {
        let ((sender, receiver), path, reading) = (mpsc::channel(), path.to_owned(), self.grammar_reading.clone());
        std::thread::spawn(move || _ = sender.send(Loaded::open(&path, &reading, Opening::Whole)));
        loop {
            match receiver.recv_timeout(Duration::from_millis(50)) {
                Ok(loaded) => return loaded,
                Err(RecvTimeoutError::Timeout) => self.tcl.check_interrupt()?,
                Err(RecvTimeoutError::Disconnected) => return Err(Failure::Message("the compiler failed".into())),
            }
        }
    }

    /// Loads a grammar and makes it the default. Loading a file again replaces its chart, so memory stays level.
    pub fn create(&self, interp: &mut Interp, role: Role, path: PathBuf) -> Result<(Value, SharedChart), Exception> {
        let mut loaded = self.load(&path)?;
        loaded.interrupt = Some(self.tcl.interrupt.clone());
        let mut charts = self.charts.borrow_mut();
        let path = std::path::absolute(&path).unwrap_or(path);
        let same = charts.iter().position(|old| old.borrow().role == role && old.borrow().path == path);
        let chart = Chart { path, role, loaded, additions: Underspecification::default(), outline: OnceCell::new() };
        match same {
            Some(at) => _ = charts[at].replace(chart),
            None => charts.push(Rc::new(RefCell::new(chart))),
        }
        let at = same.unwrap_or(charts.len() - 1);
        let handle = Value::from(format!("{HANDLE}{}", at + 1));
        for name in [role.defaults()[0], Role::Either.defaults()[0]] {
            variables::set(interp, name, handle.clone())?;
        }
        Ok((handle, charts[at].clone()))
    }

    /// The chart that is `given`, or else the default one, with the limits that are now in force.
    pub fn chart(&self, interp: &mut Interp, role: Role, given: Option<&Value>) -> Result<SharedChart, Exception> {
        let defaults = role.defaults().iter().filter_map(|name| variables::get(interp, name).ok());
        let handle = given.cloned().into_iter().chain(defaults).find(|handle| !handle.as_str().is_empty());
        let handle = handle.ok_or_else(|| error("there is no parser yet; load a grammar with create-parser FILE"))?;
        let number = handle.as_str().strip_prefix(HANDLE).and_then(|number| number.parse::<usize>().ok());
        let chart = number.and_then(|number| self.charts.borrow().get(number.checked_sub(1)?).cloned());
        let chart = chart.ok_or_else(|| {
            error(format!("\"{handle}\" is not a parser or a generator; an argument of several words needs braces"))
        })?;
        self.set_limits(interp, &chart)?;
        Ok(chart)
    }

    pub fn set_limits(&self, interp: &mut Interp, chart: &SharedChart) -> Result<(), Exception> {
        let limit = variables::get(interp, "::timeout").map_or(Ok(None), |value| time_limit(&value))?;
        let loaded = &mut chart.borrow_mut().loaded;
        loaded.timeout = limit.unwrap_or(loaded.grammar.timeout());
        let mut limits = loaded.grammar.limits();
        for name in LIMIT_VARIABLES {
            if let Some(value) =
                variables::get(interp, &format!("::{name}")).ok().filter(|value| !value.as_str().is_empty())
            {
                set_limit(&mut limits, name, value.as_str()).map_err(error)?;
            }
        }
        (loaded.memory_limit, loaded.skimming) = (limits.memory_limit(), Skimming::of(limits));
        Ok(())
    }

    /// Reports an item that has no result, which does not stop a script. It gives XLE's negative count.
    pub fn set_back(&self, item: &str, setback: &Setback) -> MoltResult {
        self.tcl.check_interrupt()?;
        self.has_failed.set(true);
        tell(format_args!("{}: {}{item}: {}", setback.status, self.tcl.place(), setback.message));
        Ok(setback.xle_count().into())
    }
}
