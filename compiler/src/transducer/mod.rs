//! Finite-state transducers, read from the formats that morphologies come in.
//!
//! [`file`] finds a file and tells its [`format`] by content. Stored networks are read by the
//! modules under `format`; lexc files and scripts are compiled by those under [`calculus`].
//! All end as a [`network`], which is then made [`minimal`]. A two-level description becomes one by
//! [`intersection`], and gets another for its [`glosses`].

mod calculus;
pub mod cycle;
pub mod file;
mod format;
pub mod glosses;
pub mod intersection;
mod minimal;
pub mod morphology;
pub mod network;
