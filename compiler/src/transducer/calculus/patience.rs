//! Gives up on an operation whose network explodes.
//!
//! The `foma` crate can be neither bounded nor interrupted, and an explosion there takes time sooner than memory.
//! So each operation has a thread of its own, which is left behind if it takes too long.

use std::sync::mpsc::channel;
use std::time::Duration;

use super::bridge::guarded;

/// The least stack that the crate is given.
pub const STACK: usize = 64 << 20;
const SECONDS: u64 = 30;
const VARIABLE: &str = "AMBIGRAM_SCRIPT_SECONDS";

/// Runs `work` as [`guarded`] does, on a stack of that size, and fails if it takes too long.
/// It has the allowed time once more for each whole megabyte of the `source` that it compiles.
pub fn bounded<T: Send + 'static>(
    stack: usize,
    source: usize,
    work: impl FnOnce() -> Option<T> + Send + 'static,
) -> Result<T, String> {
    let seconds: u64 = match std::env::var(VARIABLE) {
        Ok(text) => text.parse().map_err(|_| format!("{VARIABLE} must be a whole number, and is \"{text}\""))?,
        Err(_) => SECONDS,
    };
    let seconds = seconds.saturating_mul(1 + (source >> 20) as u64);
    let (sender, receiver) = channel();
    let thread = std::thread::Builder::new().stack_size(stack).spawn(move || _ = sender.send(guarded(work)));
    thread.map_err(|error| format!("cannot start a thread to compile this: {error}"))?;
    receiver.recv_timeout(Duration::from_secs(seconds)).map_err(|_| {
        format!("this is still not compiled after {seconds} s, so its network is probably too large; {VARIABLE} allows more time")
    })?
}
