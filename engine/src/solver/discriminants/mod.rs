//! Discriminants: the facts that hold of some of a sentence's analyses and not of others.
//!
//! A [`fact`] names f-structures by the words that gave them their PREDs, which classes forget.
//! So the [`forest`] splits each class by those names, as far as each step's [`passage`] shows
//! them, and labels each derivation with its facts. A [`selection`] then counts and narrows.

pub mod fact;
pub mod forest;
mod passage;
pub mod selection;
