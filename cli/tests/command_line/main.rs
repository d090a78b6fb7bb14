//! Tests that run the `ambigram` binary as a user would.

mod baselines;
mod batches;
mod contract;
mod coverage;
mod damage;
mod explain;
mod failures;
mod folder;
mod formats;
mod images;
mod info;
mod kimmo;
mod latex;
mod limits;
mod repairs;
mod reports;
mod saved_files;
mod serve;
mod serve_guards;
mod server;
mod shell;
mod starter;
mod tcl;
#[cfg(unix)]
mod terminal;
mod test_files;
mod tutorial;
mod xlfg;
