//! Compiles the grammar again when one of its files is saved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::project::{Project, State};
use crate::failure::{Failure, tell};

const INTERVAL: Duration = Duration::from_millis(150);
/// The most files of one folder that are watched on the chance that they mend an error.
const NEIGHBOURS: usize = 1000;

/// When a file was changed, and its size. It is `None` for one that is missing.
type Stamp = Option<(SystemTime, u64)>;
type Stamps = BTreeMap<PathBuf, Stamp>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

pub struct Watcher<'a> {
    project: &'a Project<'a>,
    /// The files as they were for the latest attempt.
    stamps: Stamps,
    /// The latest attempt's errors, which are told only once.
    told: Option<String>,
}

impl<'a> Watcher<'a> {
    /// Compiles for the first time. Errors in the sources are for the page to show, and any other ends the run.
    pub fn start(project: &'a Project<'a>) -> Result<Watcher<'a>, Failure> {
        let mut watcher = Watcher { project, stamps: Stamps::new(), told: None };
        watcher
            .compile(&Stamps::from([(project.arguments.run.grammar.clone(), stamp(&project.arguments.run.grammar))]));
        match &project.state().failure {
            Some(Failure::Message(message)) => Err(Failure::Message(message.clone())),
            _ => Ok(watcher),
        }
    }

    /// A build that fails does not say which files it read or wanted, so then their neighbours count too.
    fn watched(&self, state: &State) -> Vec<PathBuf> {
        let mut files = state.files();
        files.push(self.project.arguments.run.grammar.clone());
        if state.failure.is_some() {
            let mut folders: Vec<_> =
                files.iter().filter_map(|file| Some(Path::new(".").join(file.parent()?))).collect();
            folders.dedup();
            let listings = folders.iter().filter_map(|folder| folder.read_dir().ok());
            files.extend(listings.flat_map(|listing| listing.flatten().take(NEIGHBOURS)).map(|entry| entry.path()));
            files.extend(folders);
        }
        files
    }

    /// `before` is from before the sources are read, so that a save during the build causes another.
    fn compile(&mut self, before: &Stamps) {
        let started = SystemTime::now();
        let state = self.project.compile();
        let during = started..=SystemTime::now();
        let known = |path: PathBuf| {
            let own = before.get(&path).copied();
            let own = own.unwrap_or_else(|| stamp(&path).filter(|(changed, _)| !during.contains(changed)));
            (path, own)
        };
        self.stamps = self.watched(&state).into_iter().map(known).collect();
    }

    fn look(&self) -> Stamps {
        self.stamps.keys().map(|path| (path.clone(), stamp(path))).collect()
    }

    fn tell_errors(&mut self) {
        let errors = self.project.state().failure.as_ref().map(Failure::to_string);
        errors.iter().filter(|_| errors != self.told).for_each(tell);
        self.told = errors;
    }

    pub fn run(mut self) {
        self.tell_errors();
        let mut previous = self.stamps.clone();
        loop {
            std::thread::sleep(INTERVAL);
            let current = self.look();
            // An editor may still be writing, so wait until two looks agree.
            if current != self.stamps && current == previous {
                self.compile(&current);
                self.tell_errors();
            }
            previous = current;
        }
    }
}
