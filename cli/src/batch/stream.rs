//! Works through a stream of items on several threads, and hands on the results in input order.
//!
//! The lower bound of an input's `size_hint` counts the items that it holds already. So when that
//! is 0 the next item may have to be waited for, and no result is ever held back across such a wait.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use crate::failure::Failure;
use crate::input::Items;

/// A thread takes about this much work at a time, since handing over one quick item costs as much as doing it.
const SHARE: Duration = Duration::from_millis(2);
const MAX_SHARE: usize = 1024;
/// How many shares each thread may be ahead of the output, which bounds the memory.
const WINDOW: usize = 64;
/// On one thread, results are due at least this often.
const PATIENCE: Duration = Duration::from_millis(50);
const STACK: usize = 16 << 20;

/// `consume` is told with each result whether all so far are due, or may be buffered until the next.
pub fn run<T: Send, R: Send, W: FnMut(T) -> R>(
    mut items: Items<'_, T>,
    jobs: Option<NonZeroUsize>,
    worker: impl Fn() -> W + Sync,
    mut consume: impl FnMut(R, bool) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let jobs = jobs.map_or_else(cores, usize::from).min(items.size_hint().1.unwrap_or(1024));
    if jobs > 1 {
        return in_parallel(items, jobs, worker, consume);
    }
    let (mut work, mut last_due) = (worker(), Instant::now());
    while let Some(item) = items.next() {
        let (result, now) = (work(item?), Instant::now());
        let is_due = items.size_hint().0 == 0 || now - last_due >= PATIENCE;
        last_due = if is_due { now } else { last_due };
        consume(result, is_due)?;
    }
    Ok(())
}

/// How many items to take next, after `done` took `time`. It grows slowly and shrinks at once.
fn next_size(size: usize, done: usize, time: Duration) -> usize {
    let fitting = (done as u128 * SHARE.as_nanos() / time.as_nanos().max(1)) as usize;
    fitting.clamp(1, MAX_SHARE.min(2 * size))
}

fn in_parallel<T: Send, R: Send, W: FnMut(T) -> R>(
    items: Items<'_, T>,
    jobs: usize,
    worker: impl Fn() -> W + Sync,
    mut consume: impl FnMut(R, bool) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (permit, permits) = mpsc::channel();
    let (finished, results) = mpsc::channel();
    (0..jobs * WINDOW).for_each(|_| _ = permit.send(()));
    let source = Mutex::new((items.fuse(), 0u64.., permits));
    let take = |size: usize| {
        let (items, numbers, permits) = &mut *source.lock().unwrap_or_else(PoisonError::into_inner);
        permits.recv().ok()?;
        let mut share = vec![items.next()?];
        let held = items.size_hint().0;
        share.extend(items.take(held.min(size - 1)));
        Some((numbers.next()?, share))
    };
    std::thread::scope(|scope| {
        for finished in vec![finished; jobs] {
            let (take, worker) = (&take, &worker);
            let thread = move || {
                let (mut work, mut size) = (worker(), 1);
                while let Some((number, share)) = take(size) {
                    let (started, mut done) = (Instant::now(), Vec::with_capacity(share.len()));
                    let all = || share.into_iter().for_each(|item| done.push(item.map(&mut work)));
                    // A share that never came would hold up the run for ever.
                    let has_panicked = catch_unwind(AssertUnwindSafe(all)).is_err();
                    let fault = || Err(Failure::Message("an item broke its job; this is a fault in Ambigram".into()));
                    done.extend(has_panicked.then(fault));
                    size = next_size(size, done.len(), started.elapsed());
                    if finished.send((number, done)).is_err() || has_panicked {
                        break;
                    }
                }
            };
            std::thread::Builder::new()
                .stack_size(STACK)
                .spawn_scoped(scope, thread)
                .map_err(|error| Failure::Message(format!("cannot start {jobs} jobs: {error}")))?;
        }
        // Leaving this closure drops both channels, which stops the workers.
        let (permit, mut early, mut next) = (permit, BTreeMap::new(), 0);
        for (number, share) in results {
            early.insert(number, share);
            while let Some(share) = early.remove(&next) {
                for (left, result) in (0..share.len()).rev().zip(share) {
                    consume(result?, left == 0)?;
                }
                next += 1;
                _ = permit.send(());
            }
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_panics_ends_the_run_after_the_results_before_it() {
        let (mut seen, work) = (Vec::new(), |item: u32| if item == 700 { panic!("as the test intends") } else { item });
        let outcome = run(
            Box::new((0..1_000_000).map(Ok)),
            NonZeroUsize::new(3),
            || work,
            |result, _| {
                seen.push(result);
                Ok(())
            },
        );
        assert!(outcome.is_err_and(|failure| failure.to_string().contains("a fault in Ambigram")));
        assert_eq!(seen, Vec::from_iter(0..700));
    }
}
