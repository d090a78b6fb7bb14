//! Tests that run the `ambigram` binary as a user would.

mod baselines;
mod contract;
mod coverage;
mod failures;
mod folder;
mod formats;
mod info;
mod kimmo;
mod reports;
mod starter;
mod test_files;
