//! The form that a person can type: `[PRED 'see<SUBJ,OBJ>' SUBJ [PRED 'dog'] OBJ [PRED 'cat']]`.

mod reader;
mod writer;

pub use reader::read;
pub use writer::write;

/// The attribute whose values are in a unit's scope.
const SCOPE: &str = ">s";

/// Whether `c` ends a name that is not in double quotes.
fn is_delimiter(c: char) -> bool {
    c.is_whitespace() || "[]{}\"',".contains(c)
}
