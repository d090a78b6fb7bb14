//! The morphology in an image: how its transducers are labelled, and how they are put together.

use bincode::{Decode, Encode};

use super::symbol::Symbol;
use super::two_level::Description;

/// A character's code, a multi-character symbol, or one of the constants here.
pub type Label = u32;

pub const EPSILON: Label = 0;
const FIRST_SYMBOL: Label = 0x11_0000;
/// Any symbol outside the transducer's alphabet. It sorts after every symbol.
pub const UNKNOWN: Label = FIRST_FLAG - 2;
/// Any symbol outside the transducer's alphabet, copied as it is.
pub const IDENTITY: Label = FIRST_FLAG - 1;
/// Added to an index into the flags. Such an output writes nothing, and its input is epsilon.
pub const FIRST_FLAG: Label = 1 << 31;

pub fn label_of_symbol(symbol: Symbol) -> Label {
    FIRST_SYMBOL + symbol
}

pub fn symbol_of_label(label: Label) -> Option<Symbol> {
    (FIRST_SYMBOL..UNKNOWN).contains(&label).then(|| label - FIRST_SYMBOL)
}

/// From the surface to the lexicon, which is also the index of that side in pairs.
pub const UP: usize = 0;
pub const DOWN: usize = 1;

/// The built-in tokenizers. The first two stand in for those that come with XLE.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Stock {
    Plain,
    /// Also offers the first word in lower case; in generation, gives it a capital.
    Capitals,
    /// Cuts text where the lexicon has words.
    Lexical,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Part {
    Transducer(u32),
    /// A two-level description, between surface forms and glosses.
    Description(u32),
    Tokenizer(Stock),
    /// `*BLOCK*`
    Block,
    MultiwordsFromLexicon,
    MultiwordsFromMorphology,
}

/// Parts that apply one after another, in that order.
pub type Line = Vec<Part>;

/// The lines of each subsection that serve one direction.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Pipeline {
    pub tokenize: Vec<Line>,
    pub use_first: Vec<Line>,
    pub use_all: Vec<Line>,
    pub normalize: Vec<Line>,
    pub multiword: Vec<Line>,
}

#[derive(Clone, Debug, Default, Encode, Decode)]
pub struct Multiwords {
    /// Follows a multiword once for each of its tokens but the last.
    pub tag: Option<String>,
    pub boundary: String,
}

#[derive(Clone, Debug, Default, Encode, Decode)]
pub struct MorphologyConfig {
    pub pipelines: [Pipeline; 2],
    pub break_text: Vec<Line>,
    pub from_lexicon: Multiwords,
    pub from_morphology: Multiwords,
    /// The name and the first line of each of the VERSIONFILES.
    pub versions: Vec<(String, String)>,
    pub descriptions: Vec<Description>,
}
