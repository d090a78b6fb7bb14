//! The limits on one item's work: the clock for its timeout, and the account of its memory.
//!
//! The account must come out the same whatever a thread did before. So it counts only what an item
//! builds, as if nothing were shared, and never what a cache holds or how much has been allocated.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::error::Error;

/// The most tokens in a sentence.
pub const MAX_TOKENS: usize = 2_000;
/// The most bytes in a sentence, which bounds one that has no spaces.
pub const MAX_SENTENCE: usize = 200_000;
/// The most steps in a chart, and the most derivations in the solver: a few gigabytes.
pub const MAX_STEPS: usize = 50_000_000;
/// The most nodes that one step may add to its inputs. Only endless subsumption gets near it.
pub const MAX_NEW_NODES: usize = 20_000;

/// What an item's memory is held in.
#[derive(Clone, Copy)]
pub enum Holder {
    Skeleton,
    Chart,
    Solver,
}

/// Counts units of work, and looks at the clock now and then.
#[derive(Clone, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
    ticks: u32,
    /// The most bytes that may be held.
    memory: Option<usize>,
    held: [usize; 3],
}

impl Budget {
    pub fn starting_now(timeout: Option<Duration>) -> Budget {
        Budget { deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)), ..Budget::default() }
    }

    /// Also ends the work once `interrupt` is set.
    pub fn or_until(self, interrupt: Option<Arc<AtomicBool>>) -> Budget {
        Budget { interrupt, ..self }
    }

    pub fn within(self, memory: Option<usize>) -> Budget {
        Budget { memory, ..self }
    }

    /// For a try that others may follow: half of the time that is left, and no more than `memory`.
    pub fn portion(&self, memory: Option<usize>) -> Budget {
        let halved = |deadline: Instant| deadline - deadline.saturating_duration_since(Instant::now()) / 2;
        let memory = self.memory.into_iter().chain(memory).min();
        Budget { deadline: self.deadline.map(halved), memory, ..self.clone() }
    }

    /// Notes that `holder` has now grown, or shrunk, to `bytes`.
    #[inline]
    pub fn hold(&mut self, holder: Holder, bytes: usize) -> Result<(), Error> {
        self.held[holder as usize] = bytes;
        self.admit(self.held.iter().sum())
    }

    /// Refuses what is too large by itself. Work that a cache may spare can be checked only so.
    #[inline]
    pub fn admit(&self, bytes: usize) -> Result<(), Error> {
        if self.memory.is_some_and(|most| bytes > most) {
            return Err(Error::Limit("the memory limit was reached"));
        }
        Ok(())
    }

    #[inline]
    pub fn tick(&mut self) -> Result<(), Error> {
        self.ticks = self.ticks.wrapping_add(1);
        if self.ticks % 256 == 1 { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&self) -> Result<(), Error> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::Timeout);
        } else if self.interrupt.as_ref().is_some_and(|interrupt| interrupt.load(Ordering::Relaxed)) {
            return Err(Error::Interrupted);
        }
        Ok(())
    }
}

/// Refuses a chart or forest of `steps` steps once it is too large.
#[inline]
pub fn check_size(steps: usize) -> Result<(), Error> {
    if steps > MAX_STEPS {
        return Err(Error::Limit("the chart grew past 50 million steps"));
    }
    Ok(())
}

/// Runs one level of a recursion whose depth depends on the input, on a stack that grows.
#[inline]
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
