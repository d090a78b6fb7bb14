//! What a program implements to supply its own tokenizer or analyser.

/// One element of a word's analysis, which the lexicon has as a headword.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Morpheme {
    /// A stem such as `owl`, which `-unknown` can match.
    Stem(String),
    /// A tag such as `+Pl`.
    Tag(String),
}

impl Morpheme {
    /// Its spelling.
    pub fn text(&self) -> &str {
        let (Morpheme::Stem(text) | Morpheme::Tag(text)) = self;
        text
    }
}

/// Splits text into tokens in place of the grammar's TOKENIZE subsection.
pub trait Tokenizer: Send + Sync {
    /// Each way of splitting `text`.
    fn tokenize(&self, text: &str) -> Vec<Vec<String>>;
}

/// Analyses tokens, as if it were the first line of ANALYZE USEFIRST.
pub trait Analyzer: Send + Sync {
    /// Each analysis of `token`; none leaves it to the grammar's own analysers.
    fn analyze(&self, token: &str) -> Vec<Vec<Morpheme>>;
}
