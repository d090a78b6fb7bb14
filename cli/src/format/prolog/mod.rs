//! XLE's Prolog format: `fstructure(Sentence, Properties, Choices, Equivalences, Constraints, CStructure).`

mod reader;
mod syntax;
mod writer;

pub use reader::read;
pub use writer::write;

/// The property that lists the attributes which sets pass on to their members.
const DISTRIBUTED: &str = "distributed_attributes";
