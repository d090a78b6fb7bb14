//! What a grammar makes of one sentence, in a form that can be kept and compared.

use serde::{Deserialize, Serialize};

use crate::counts::Counts;
use crate::parsed::Parsed;

/// The facts of one f-structure, sorted, and free of variable names.
pub type Facts = Vec<String>;

/// All that is compared between two runs.
#[derive(Clone, Serialize, Deserialize)]
pub struct Snapshot {
    pub counts: Counts,
    /// Those of all the optimal analyses, sorted, or none if there were too many. A sample would
    /// differ between equivalent grammars.
    pub fstructures: Option<Vec<Facts>>,
}

impl Snapshot {
    /// `parsed` has only optimal analyses.
    pub fn of(parsed: &Parsed) -> Snapshot {
        let fstructures = (parsed.optimal.to_u64() == Some(parsed.analyses.len() as u64)).then(|| {
            let mut all: Vec<Facts> = parsed.analyses.iter().map(|analysis| analysis.f_structure.facts()).collect();
            all.sort();
            all
        });
        Snapshot { counts: parsed.counts(), fstructures }
    }
}
