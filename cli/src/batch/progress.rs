//! The progress bar, which appears on standard error when that is a terminal and the run is not short.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

use crate::failure::tell;
use crate::input::Origin;

const DELAY: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(200);

#[derive(Clone, Default)]
pub struct Progress(Option<ProgressBar>);

fn style(template: &str) -> ProgressStyle {
    let rate = |state: &ProgressState, text: &mut dyn std::fmt::Write| {
        _ = write!(text, "{}", HumanCount(state.per_sec().round() as u64));
    };
    ProgressStyle::with_template(template).expect("the templates are sound").with_key("rate", rate)
}

impl Progress {
    /// `done` items were finished by an earlier run.
    pub fn start(origin: Origin, done: u64) -> Progress {
        if !io::stderr().is_terminal() {
            return Progress(None);
        }
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden())
            .with_style(style("{spinner} {human_pos} {msg}s, {rate} a second, {elapsed}"))
            .with_message(origin.noun)
            .with_position(done);
        let shown = bar.clone();
        // Without the thread there is no bar, and the run is none the worse.
        _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(DELAY);
            shown.set_draw_target(ProgressDrawTarget::stderr());
            shown.enable_steady_tick(TICK);
            if let Some(total) = origin.count() {
                shown.set_length(total);
                shown.set_style(style("{wide_bar} {human_pos}/{human_len} {msg}s, {rate} a second, {eta} left"));
            }
        });
        bar.reset_eta();
        Progress(Some(bar))
    }

    pub fn advance(&self) {
        self.0.iter().for_each(|bar| bar.inc(1));
    }

    /// Writes a line above the bar.
    pub fn tell(&self, message: impl Display) {
        match &self.0 {
            Some(bar) => bar.suspend(|| tell(message)),
            None => tell(message),
        }
    }

    pub fn clear(&self) {
        self.0.iter().filter(|bar| !bar.is_finished()).for_each(ProgressBar::finish_and_clear);
    }
}
