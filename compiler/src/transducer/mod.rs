//! Finite-state transducers, read from the formats that morphologies come in.

pub mod file;
pub mod morphology;
pub mod network;
