//! The grammar being worked on: the last build that succeeded, and what is wrong with the sources now.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use ambigram_compiler::Diagnostic;

use crate::arguments::{Reading, Run, Serve};
use crate::decoding::Decoding;
use crate::explanation::Traced;
use crate::failure::Failure;
use crate::format::record::Setback;
use crate::load::{self, Loaded};

const USUAL_TIMEOUT: Duration = Duration::from_secs(30);

pub struct Build {
    /// Counts the builds that succeeded, from 1.
    pub version: u64,
    pub loaded: Loaded,
    pub warnings: Vec<Diagnostic>,
    traced: OnceLock<Result<Traced, String>>,
}

impl Build {
    fn new(run: &Run, version: u64) -> Result<Build, Failure> {
        let (mut loaded, traced) = (Loaded::checked(run)?, OnceLock::new());
        loaded.timeout = run.timeout.or(Some(loaded.timeout.map_or(USUAL_TIMEOUT, |own| own.min(USUAL_TIMEOUT))));
        // By the time that a sentence fails, the sources may have changed. Those in an image cannot.
        let mut warnings = Vec::new();
        if !load::is_image(&run.grammar)? {
            let compiled = load::compiler(&run.reading).with_origins().compile(&run.grammar)?;
            warnings = compiled.warnings().into();
            _ = traced.set(Ok(Traced::of(&compiled, &loaded)));
        }
        Ok(Build { version, loaded, warnings, traced })
    }

    pub fn traced(&self, run: &Run) -> Result<&Traced, Setback> {
        let compile = || Traced::new(&run.grammar, &run.reading, &self.loaded).map_err(|failure| failure.to_string());
        self.traced.get_or_init(compile).as_ref().map_err(|message| Setback::error(message.clone()))
    }
}

#[derive(Default)]
pub struct State {
    /// Counts the attempts to compile.
    pub revision: u64,
    pub build: Option<Arc<Build>>,
    /// Why the latest attempt failed.
    pub failure: Option<Failure>,
}

impl State {
    /// How to decode the files that go with the grammar.
    pub fn decoding(&self, given: &Reading) -> Decoding {
        Decoding::new(given, self.build.as_ref().and_then(|build| build.loaded.grammar.encoding()))
    }

    /// The files of the last build, and those that errors have been found in since.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files: Vec<PathBuf> = self.build.iter().flat_map(|build| build.loaded.files.clone()).collect();
        if let Some(Failure::Grammar(diagnostics)) = &self.failure {
            files.extend(diagnostics.iter().filter_map(|own| Some(PathBuf::from(&own.location.as_ref()?.file))));
        }
        files.sort();
        files.dedup();
        files
    }
}

pub struct Project<'a> {
    pub arguments: &'a Serve,
    state: Mutex<Arc<State>>,
}

impl<'a> Project<'a> {
    pub fn new(arguments: &'a Serve) -> Project<'a> {
        Project { arguments, state: Mutex::default() }
    }

    pub fn state(&self) -> Arc<State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The time allowed for a request.
    pub fn timeout(&self) -> Duration {
        let own = self.state().build.as_ref().and_then(|build| build.loaded.timeout);
        self.arguments.run.timeout.or(own).unwrap_or(USUAL_TIMEOUT)
    }

    /// Requests are answered by the old build meanwhile, and afterwards too if this fails.
    pub fn compile(&self) -> Arc<State> {
        let old = self.state();
        let version = old.build.as_ref().map_or(0, |build| build.version) + 1;
        let (build, failure) = match Build::new(&self.arguments.run, version) {
            Ok(build) => (Some(Arc::new(build)), None),
            Err(failure) => (old.build.clone(), Some(failure)),
        };
        let state = Arc::new(State { revision: old.revision + 1, build, failure });
        *self.state.lock().unwrap_or_else(PoisonError::into_inner) = state.clone();
        state
    }
}
