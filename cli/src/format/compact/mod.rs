//! The form that a person can type: `[PRED 'see<SUBJ,OBJ>' SUBJ [PRED 'dog'] OBJ [PRED 'cat']]`.

mod reader;
mod writer;

pub use reader::read;
pub use writer::write;

/// The attribute whose values are in a unit's scope.
const SCOPE: &str = ">s";

/// What to type for a character that is copied from print. A name that has one goes in double quotes.
fn typed_for(c: char) -> Option<char> {
    [('‘', '\''), ('“', '"'), ('”', '"'), ('⟨', '<'), ('⟩', '>')]
        .into_iter()
        .find(|pair| pair.0 == c)
        .map(|pair| pair.1)
}

/// Whether `c` ends a name that is not in double quotes.
fn is_delimiter(c: char) -> bool {
    c.is_whitespace() || "[]{}\"',".contains(c)
}
