//! The settings of a grammar, small enough to decode when the image opens.

use bincode::{Decode, Encode};

use super::morphology::MorphologyConfig;
use super::token_class::TokenClass;
use crate::limits::Limits;

/// One mark, or a keyword such as NOGOOD, in an optimality order.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct RankedMark {
    pub name: String,
    /// Written with `+`: more is better.
    pub preferred: bool,
    /// Written with `*`: an analysis that carries it is ungrammatical.
    pub ungrammatical: bool,
}

/// Ranks from the strongest to the weakest; the marks of one rank are equal.
pub type Ranks = Vec<Vec<RankedMark>>;

/// The constructs that cost the solver work even where they do not occur.
#[derive(Clone, Copy, Debug, Default, Encode, Decode)]
pub struct Uses {
    pub tree_relations: bool,
    pub weight: bool,
    pub inside_out: bool,
    /// `<s` or `>s`, with which surface adjunct scope can conflict.
    pub explicit_scope: bool,
    pub surface_scope: bool,
    /// A test of subsumption, restriction or scope.
    pub comparisons: bool,
    pub empty_nodes: bool,
    /// Atoms with alternatives.
    pub alternatives: bool,
    /// An entry's predicate can be part of a longer one.
    pub compounds: bool,
}

#[derive(Clone, Debug, Default, Encode, Decode)]
pub struct Metadata {
    pub name: String,
    pub version: Option<String>,
    pub encoding: Option<String>,
    pub root: u32,
    pub reparse: Option<u32>,
    pub parse_order: Ranks,
    pub generation_order: Ranks,
    pub uses: Uses,
    /// Seconds per item, from the performance variables.
    pub timeout: Option<f64>,
    pub limits: Limits,
    /// The entries of `-unknown`, for words that begin with a small and with a capital letter.
    pub unknown: [(u32, u32); 2],
    /// The entries of unlisted words in these classes, which come before those of `-unknown`.
    pub classes: Vec<(TokenClass, (u32, u32))>,
    /// The entries of `-token`.
    pub token: (u32, u32),
    pub morphology: MorphologyConfig,
}
