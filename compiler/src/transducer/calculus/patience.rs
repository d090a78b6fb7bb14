//! Gives up on an operation whose network explodes.
//!
//! The `foma` crate can be neither bounded nor interrupted. So each operation has a thread of its own,
//! which is left behind if it takes too much.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use super::bridge::guarded;

/// The least stack that the crate is given.
pub const STACK: usize = 64 << 20;
const SECONDS: u64 = 30;
const MEGABYTES: u64 = 500;
const VARIABLE: &str = "AMBIGRAM_SCRIPT_SECONDS";
const GLANCE: Duration = Duration::from_millis(20);

/// What is compiled.
#[derive(Clone, Copy)]
pub enum Work {
    /// An explosion takes time sooner than memory, and a sound network can need much of that.
    Operation,
    /// A file of so many bytes. A sound one takes time and memory in proportion, so it has its
    /// allowance once more for each whole megabyte.
    Lexc(usize),
}

/// How many the process holds, where the system says so.
fn megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(size.split_whitespace().next()?.parse::<u64>().ok()? / 1000)
}

/// Runs `work` as [`guarded`] does, on a stack of that size, and fails if it takes too much.
pub fn bounded<T: Send + 'static>(
    stack: usize,
    kind: Work,
    work: impl FnOnce() -> Option<T> + Send + 'static,
) -> Result<T, String> {
    let seconds: u64 = match std::env::var(VARIABLE) {
        Ok(text) => text.parse().map_err(|_| format!("{VARIABLE} must be a whole number, and is \"{text}\""))?,
        Err(_) => SECONDS,
    };
    let (shares, held) = match kind {
        Work::Operation => (1, None),
        Work::Lexc(bytes) => (1 + (bytes >> 20) as u64, megabytes()),
    };
    let most = (MEGABYTES * shares).saturating_mul(seconds.div_ceil(SECONDS));
    let (seconds, started, (sender, receiver)) = (seconds.saturating_mul(shares), Instant::now(), channel());
    let thread = std::thread::Builder::new().stack_size(stack).spawn(move || _ = sender.send(guarded(work)));
    thread.map_err(|error| format!("cannot start a thread to compile this: {error}"))?;
    let spent = loop {
        match receiver.recv_timeout(GLANCE) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Timeout) if started.elapsed().as_secs() < seconds => {}
            Err(_) => break format!("{seconds} s"),
        }
        if held.is_some_and(|held| megabytes().is_some_and(|now| now.saturating_sub(held) > most)) {
            break format!("taking {most} MB");
        }
    };
    Err(format!(
        "this is still not compiled after {spent}, so its network is probably too large; {VARIABLE} allows more"
    ))
}
