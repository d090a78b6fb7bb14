//! A batch: many items, worked on in parallel and written in input order.
//!
//! [`stream`] spreads the items over threads. Each result is a [`Record`], whose text goes to a
//! [`sink`] and whose gist is counted for the [`summary`]. A file has a [`journal`] to resume from.

mod journal;
mod progress;
mod record;
mod sink;
mod stream;
mod summary;

use std::num::NonZeroUsize;

pub use self::progress::Progress;
pub use self::record::{Gist, Record, Standing};
use self::sink::Sink;
use self::summary::Summary;
use crate::arguments::Delivery;
use crate::failure::{Failure, Outcome, tell};
use crate::input::{Items, Origin};
use crate::load::Loaded;

/// `worker` makes the function that one thread applies to its items.
pub fn run<T: Send, R: Send, W: FnMut(T) -> R>(
    items: Items<'_, T>,
    jobs: Option<NonZeroUsize>,
    worker: impl Fn() -> W + Sync,
    mut consume: impl FnMut(R) -> Result<(), Failure>,
) -> Result<(), Failure> {
    stream::run(items, jobs, worker, |result, _| consume(result))
}

/// Writes each record to standard output.
pub fn print<T: Send + AsRef<str>, W: FnMut(T) -> Record>(
    items: Items<'_, T>,
    jobs: Option<NonZeroUsize>,
    worker: impl Fn() -> W + Sync,
) -> Outcome {
    Batch::plain(jobs).print(items, worker)
}

pub struct Batch {
    jobs: Option<NonZeroUsize>,
    sink: Sink,
    progress: Progress,
    /// It is told at the end, if there is one.
    summary: Option<Summary>,
}

impl Batch {
    /// To standard output, with nothing said about the run.
    pub fn plain(jobs: Option<NonZeroUsize>) -> Batch {
        Batch { jobs, sink: Sink::standard(), progress: Progress::default(), summary: None }
    }

    /// As the options say. No file is changed until the batch runs.
    pub fn new(
        delivery: &Delivery,
        jobs: Option<NonZeroUsize>,
        origin: Origin,
        loaded: &Loaded,
    ) -> Result<Batch, Failure> {
        let sink = match &delivery.output {
            Some(path) => Sink::file(path, delivery.resume, &origin, loaded)?,
            None => Sink::standard(),
        };
        let is_told = !delivery.quiet && !origin.files.is_empty() && !origin.is_typed();
        let summary = is_told.then(|| Summary::new(origin.noun, sink.tally().total()));
        let is_watched = is_told && !sink.is_terminal();
        let progress = if is_watched { Progress::start(origin, sink.tally().total()) } else { Progress::default() };
        Ok(Batch { jobs, sink, progress, summary })
    }

    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }

    pub fn print<T: Send + AsRef<str>, W: FnMut(T) -> Record>(
        mut self,
        items: Items<'_, T>,
        worker: impl Fn() -> W + Sync,
    ) -> Outcome {
        self.run("", items, worker, Ok)?;
        self.finish("")
    }

    /// Writes `opening`, and then what `render` makes of each result.
    pub fn run<T: Send + AsRef<str>, R: Send, W: FnMut(T) -> R>(
        &mut self,
        opening: &str,
        mut items: Items<'_, T>,
        worker: impl Fn() -> W + Sync,
        mut render: impl FnMut(R) -> Result<Record, Failure>,
    ) -> Result<(), Failure> {
        let Batch { jobs, sink, progress, summary } = self;
        sink.begin(opening, &mut items)?;
        let has_journal = sink.has_journal();
        let worker = || {
            let mut work = worker();
            move |item: T| (has_journal.then(|| journal::digest(item.as_ref())), work(item))
        };
        let streamed = stream::run(items, *jobs, worker, |(digest, result), is_due| {
            let Record { text, gist } = render(result)?;
            sink.add(&text, gist.standing, digest, is_due)?;
            if let Some(summary) = summary {
                summary.note_unknown(gist.unknown_words);
            }
            progress.advance();
            Ok(())
        });
        // What came before a failure is kept.
        streamed.and(sink.settle())
    }

    /// Writes `ending`, and says whether every item ran without an error or a limit.
    pub fn finish(mut self, ending: &str) -> Outcome {
        self.sink.end(ending)?;
        self.progress.clear();
        if let Some(summary) = self.summary.as_ref().filter(|_| self.sink.tally().total() != 1) {
            tell(summary.text(self.sink.tally()));
        }
        Ok(self.sink.tally().has_no_failure())
    }
}

/// So that a failure is not told on the line of the progress bar.
impl Drop for Batch {
    fn drop(&mut self) {
        self.progress.clear();
    }
}
