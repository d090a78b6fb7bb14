//! Regression testing: what a grammar makes of each sentence, how that has changed, and the reports.

pub mod baseline;
pub mod change;
pub mod console;
pub mod coverage;
pub mod junit;
pub mod round_trip;
pub mod snapshot;
pub mod verdict;
pub mod xle_reports;
