//! The results of a two-level description: an [`answer`] for each form, with its [`trees`] and [`features`].

pub mod answer;
mod features;
mod trees;
