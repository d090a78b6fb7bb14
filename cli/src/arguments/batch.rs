//! The options of a batch: the limits on each item, and where the results go.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use ambigram_engine::Skimming;
use clap::Args;

#[derive(Args, Clone, Default)]
pub struct Limits {
    /// The memory allowed for parsing or generating each item, in megabytes
    #[arg(long, value_name = "MB", value_parser = megabytes, help_heading = "Limits")]
    pub max_memory: Option<usize>,
    /// Give some of the analyses of a sentence that would hit a limit, marked with ~
    #[arg(long, help_heading = "Limits")]
    pub skim: bool,
    /// Skim a sentence once it takes this many megabytes
    #[arg(long, value_name = "MB", value_parser = megabytes, help_heading = "Limits")]
    pub skim_after: Option<usize>,
    /// When skimming, build each constituent in about this many ways [default: 500]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub skim_effort: Option<NonZeroUsize>,
    /// Never skim, whatever the grammar's performance variables say
    #[arg(long, conflicts_with_all = ["skim", "skim_after", "skim_effort"], help_heading = "Limits")]
    pub no_skim: bool,
}

#[derive(Args, Default)]
pub struct Delivery {
    /// Write the results to this file, compressed if it ends in .gz
    #[arg(short, long, value_name = "FILE", help_heading = "Batches")]
    pub output: Option<PathBuf>,
    /// Go on from where an earlier run with this --output stopped
    #[arg(long, requires = "output", help_heading = "Batches")]
    pub resume: bool,
    /// Show no progress bar and no summary
    #[arg(short, long, help_heading = "Batches")]
    pub quiet: bool,
}

impl Limits {
    /// The options laid over the grammar's `own` skimming. Any of them turns it on.
    pub fn skimming(&self, own: Option<Skimming>) -> Option<Skimming> {
        let is_asked_for = self.skim || self.skim_after.is_some() || self.skim_effort.is_some();
        let mut skimming = own.or(is_asked_for.then(Skimming::default)).filter(|_| !self.no_skim)?;
        skimming.after = self.skim_after.or(skimming.after);
        skimming.effort = self.skim_effort.map_or(skimming.effort, usize::from);
        Some(skimming)
    }
}

/// As bytes.
fn megabytes(text: &str) -> Result<usize, &'static str> {
    let number = text.parse().ok().filter(|&number: &f64| number > 0.0 && number.is_finite());
    number.map(|number| (number * 1e6) as usize).ok_or("expected a number of megabytes above 0")
}
