//! The grammar model: what every notation is lowered to, and the image is made from.
//!
//! Templates, macros, lexical rules and edit entries are gone here. What is left is rules,
//! entries and settings, over the [`description`] language and [`regular`] predicates.

pub mod description;
pub mod grammar;
pub mod pattern;
pub mod regular;
pub mod two_level;

/// The spelling of a symbol.
pub type Name = std::rc::Rc<str>;

/// In a test of categories, the one that every node has.
pub const ANY_CATEGORY: &str = "\0any";

/// Ends the category of a stem or a tag.
pub const STEM_SUFFIX: &str = "_BASE";

/// Whether an attribute stands for a projection, as `s::` does.
pub fn is_projection(attribute: &str) -> bool {
    attribute.ends_with("::")
}
