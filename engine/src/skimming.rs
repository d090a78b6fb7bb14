//! Skimming: some of a sentence's analyses instead of none, when finding all of them costs too much.

use crate::budget::Budget;
use crate::error::Error;
use crate::limits::Limits;

/// Each further try has this many times less effort, down to the least.
const NARROWING: usize = 16;
const LEAST_EFFORT: usize = 4;
/// XLE counts its work in events. One is taken to be about one outcome of a step.
const EVENT_BYTES: u64 = 100;

/// When a parser gives up on finding every analysis, and how hard it tries after that.
///
/// It skims once a sentence reaches a limit on memory or size, or has used half of its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skimming {
    /// It also skims once a sentence takes this many bytes.
    pub after: Option<usize>,
    /// How many ways of building one constituent are enough. The square root of that many are kept apart.
    pub effort: usize,
}

impl Default for Skimming {
    fn default() -> Skimming {
        Skimming { after: None, effort: 500 }
    }
}

impl Skimming {
    /// What XLE's variables ask for.
    #[doc(hidden)]
    pub fn of(limits: Limits) -> Option<Skimming> {
        let by_events = limits.skim_events.map(|events| events.saturating_mul(EVENT_BYTES));
        let after = limits.skim_bytes.into_iter().chain(by_events).min()?;
        let effort = limits.skim_effort.and_then(|effort| effort.try_into().ok());
        Some(Skimming { after: after.try_into().ok(), effort: effort.unwrap_or(Skimming::default().effort) })
    }

    /// Has `solve` try in full, and then with less and less effort, until a try stays within `budget`.
    pub(crate) fn persist<T>(
        self,
        budget: &mut Budget,
        mut solve: impl FnMut(&mut Budget, Option<usize>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (mut result, mut effort) = (solve(&mut budget.portion(self.after), None), self.effort.max(1));
        while let Err(Error::Timeout | Error::Limit(_)) = result {
            if effort <= LEAST_EFFORT {
                return solve(budget, Some(effort));
            }
            result = solve(&mut budget.portion(None), Some(effort));
            effort = (effort / NARROWING).max(LEAST_EFFORT);
        }
        result
    }
}
