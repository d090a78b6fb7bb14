//! Reads XLE notation into syntax trees. Each module adds methods to the one [`scanner::Scanner`].

mod description;
mod items;
mod predicate;
pub mod scanner;
mod sections;
pub mod subsections;
