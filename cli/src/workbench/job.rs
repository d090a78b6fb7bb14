//! What a route is given: the request, the grammar as it was then, and the time that is left.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use ambigram_engine::{Error, Parser};
use serde::de::DeserializeOwned;

use super::http::{Response, Status};
use super::project::{Build, Project, State};
use crate::arguments::Serve;
use crate::decoding::Decoding;
use crate::format::record::Setback;
use crate::load::Loaded;

/// A job keeps its own time, and is stopped from outside only if it is this late.
const GRACE: Duration = Duration::from_secs(2);

pub struct Job<'a> {
    pub arguments: &'a Serve,
    pub state: Arc<State>,
    body: Vec<u8>,
    started: Instant,
    timeout: Duration,
    interrupt: Arc<AtomicBool>,
}

impl<'a> Job<'a> {
    pub fn new(project: &Project<'a>, body: Vec<u8>) -> Job<'a> {
        let (arguments, state, timeout) = (project.arguments, project.state(), project.timeout());
        Job { arguments, state, body, started: Instant::now(), timeout, interrupt: Arc::default() }
    }

    pub fn request<T: DeserializeOwned>(&self) -> Result<T, Response> {
        serde_json::from_slice(&self.body).map_err(|error| Status::BadRequest.because(format!("in the body: {error}")))
    }

    /// The last grammar that compiled. A request that names a `version` gets no other.
    pub fn build(&self, version: Option<u64>) -> Result<&Build, Response> {
        match self.state.build.as_deref() {
            None => Err(Status::Conflict.because("the grammar has not compiled yet")),
            Some(build) if version.is_some_and(|version| version != build.version) => {
                Err(Status::Conflict.because("the grammar has been compiled again since then"))
            }
            Some(build) => Ok(build),
        }
    }

    /// The files that go with the grammar are read for each request, and were warned of at the start.
    pub fn decoding(&self) -> Decoding {
        self.state.decoding(&self.arguments.run.reading).quietly()
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn time_left(&self) -> Duration {
        self.timeout.saturating_sub(self.elapsed())
    }

    pub fn is_overdue(&self) -> bool {
        self.elapsed() > self.timeout.saturating_add(GRACE)
    }

    pub fn stop(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }

    /// A parser that ends with the job.
    pub fn parser<'g>(&self, loaded: &'g Loaded) -> Parser<'g> {
        let mut parser = loaded.parser();
        parser.set_interrupt(Some(self.interrupt.clone()));
        parser
    }

    /// The same grammar, whose generators end with the job too.
    pub fn stoppable(&self, loaded: &Loaded) -> Loaded {
        Loaded { interrupt: Some(self.interrupt.clone()), ..loaded.with_grammar(loaded.grammar.clone()) }
    }

    /// Being stopped for lateness is a timeout like any other.
    pub fn setback(&self, cause: impl Into<Setback>) -> Setback {
        if self.is_overdue() { Error::Timeout.into() } else { cause.into() }
    }
}
