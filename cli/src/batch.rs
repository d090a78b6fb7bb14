//! Works through a stream of items on several threads, and hands on the results in input order.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError, mpsc};

use crate::failure::{Failure, Outcome};
use crate::input::Items;

/// How many items each thread may be ahead of the output, which bounds the memory.
const WINDOW: usize = 256;
const STACK: usize = 16 << 20;

/// What is written for one item, and whether it ran without an error or a limit.
pub struct Record {
    pub text: String,
    pub succeeded: bool,
}

/// `worker` makes the function that one thread applies to its items.
pub fn run<T: Send, R: Send, W: FnMut(T) -> R>(
    mut items: Items<'_, T>,
    jobs: Option<NonZeroUsize>,
    worker: impl Fn() -> W + Sync,
    mut consume: impl FnMut(R) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let jobs = jobs.map_or_else(cores, usize::from).min(items.size_hint().1.unwrap_or(1024));
    if jobs <= 1 {
        let mut work = worker();
        return items.try_for_each(|item| consume(work(item?)));
    }
    let (permit, permits) = mpsc::channel();
    let (finished, results) = mpsc::channel();
    (0..jobs * WINDOW).for_each(|_| _ = permit.send(()));
    let source = Mutex::new((items.fuse().enumerate(), permits));
    let take = || {
        let (items, permits) = &mut *source.lock().unwrap_or_else(PoisonError::into_inner);
        permits.recv().ok().and_then(|()| items.next())
    };
    std::thread::scope(|scope| {
        for finished in vec![finished; jobs] {
            let (take, worker) = (&take, &worker);
            let thread = move || {
                let mut work = worker();
                while take().is_some_and(|(index, item)| finished.send((index, item.map(&mut work))).is_ok()) {}
            };
            std::thread::Builder::new()
                .stack_size(STACK)
                .spawn_scoped(scope, thread)
                .map_err(|error| Failure::Message(format!("cannot start {jobs} jobs: {error}")))?;
        }
        // Leaving this closure drops both channels, which stops the workers.
        let (permit, mut early, mut next) = (permit, BTreeMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&next) {
                consume(result?)?;
                next += 1;
                _ = permit.send(());
            }
        }
        Ok(())
    })
}

/// Writes each record to standard output as soon as it is due.
pub fn print<T: Send, W: FnMut(T) -> Record>(
    items: Items<'_, T>,
    jobs: Option<NonZeroUsize>,
    worker: impl Fn() -> W + Sync,
) -> Outcome {
    let (mut output, mut succeeded) = (io::stdout().lock(), true);
    run(items, jobs, worker, |record| {
        succeeded &= record.succeeded;
        Ok(output.write_all(record.text.as_bytes())?)
    })?;
    output.flush()?;
    Ok(succeeded)
}
