//! Near misses: analyses that break a few constraints, and what is known of each breach.

use crate::fstructure::{FStructure, UnitId};
use crate::morphology::alignment::Span;
use crate::tree::Tree;

/// What stands between two values that clash, in the f-structure of a miss.
pub const CLASH: &str = " ≠ ";

/// What would be an analysis, but for its faults.
#[derive(Debug)]
#[non_exhaustive]
pub struct Miss {
    /// Its faults, the most telling first. There is at least one.
    pub faults: Vec<Fault>,
    /// Its c-structure.
    pub tree: Tree,
    /// Its f-structure as far as it goes. Where two values clash, it has an atom such as `sg ≠ pl`.
    pub f_structure: FStructure,
}

/// The ways in which an analysis can be ill-formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum FaultKind {
    /// A function is missing, or lacks a PRED.
    Incomplete,
    /// A function is there that no PRED governs.
    Incoherent,
    /// A constraining equation or an existential constraint does not hold.
    Unmet,
    /// An attribute has two values.
    Clash,
    /// What is negated holds.
    Negated,
    /// A functional uncertainty or a variable attribute leads nowhere.
    Unresolved,
    /// An optimality mark rules it out.
    Mark,
}

impl FaultKind {
    /// Its name in small letters.
    pub fn name(self) -> &'static str {
        match self {
            FaultKind::Incomplete => "incomplete",
            FaultKind::Incoherent => "incoherent",
            FaultKind::Unmet => "unmet",
            FaultKind::Clash => "clash",
            FaultKind::Negated => "negated",
            FaultKind::Unresolved => "unresolved",
            FaultKind::Mark => "mark",
        }
    }
}

/// One breach of the grammar.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// What sort of breach it is.
    pub kind: FaultKind,
    /// The same in a sentence, which names the words.
    pub message: String,
    /// The unit of the miss's f-structure that it is in, if that shows.
    pub unit: Option<UnitId>,
    /// The attribute of that unit which is wrong or missing.
    pub attribute: Option<String>,
    /// The schemata that bear on it.
    pub evidence: Vec<Evidence>,
}

/// One use of a schema in a miss.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// The value or the function that the schema supplies. The constraint that is broken has none.
    pub value: Option<String>,
    /// The compiler's number for the schema, unless the grammar only implies it.
    pub origin: Option<u32>,
    /// The words of the node that the schema is on.
    pub span: Span,
    /// That node's category.
    pub category: String,
    /// The stem or the tag, if the schema is from the entry of one.
    pub morpheme: Option<String>,
    /// The mother's category, if the schema is from a rule.
    pub rule: Option<String>,
}
