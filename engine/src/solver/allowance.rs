//! How many faults a step may commit, when the solver is looking for near misses.
//!
//! A *certain* fault is one that would have been a clash, and those are rationed. Any other would
//! only have doomed its solution, which goes on in either case, so those are merely counted.

use std::cell::Cell;

use crate::image::symbol::Symbol;
use crate::optimality::Scale;

/// The faults of one step.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub certain: u8,
    pub total: u8,
}

/// The default allows nothing, as ordinary parsing and generation need.
#[derive(Default)]
pub struct Allowance {
    /// The atom that takes the place of two values that clash. It agrees with everything, so that
    /// one error is counted once. Only a lenient solver has one.
    pub conflict: Option<Symbol>,
    /// The marks that it rules out are faults too.
    pub scale: Scale,
    /// How many certain faults the current step may commit.
    pub spare: u8,
    pub tally: Cell<Tally>,
}

impl Allowance {
    #[inline]
    pub fn begin(&mut self, spare: u8) {
        (self.spare, self.tally) = (spare, Cell::default());
    }

    #[inline]
    pub fn is_lenient(&self) -> bool {
        self.conflict.is_some()
    }

    /// Counts a fault if it can be allowed, and says whether it was.
    #[inline]
    pub fn admits(&self, is_certain: bool) -> bool {
        let Tally { certain, total } = self.tally.get();
        let is_allowed = if is_certain { certain < self.spare } else { self.is_lenient() };
        if is_allowed {
            self.tally.set(Tally { certain: certain + u8::from(is_certain), total: total.saturating_add(1) });
        }
        is_allowed
    }

    pub fn rules_out(&self, mark: Symbol) -> bool {
        !self.scale.allows(&[mark], self.scale.passes().end - 1)
    }

    /// Counts those of `marks` that are ruled out, and says whether all could be allowed.
    #[inline]
    pub fn admits_marks(&self, marks: &[Symbol]) -> bool {
        !self.is_lenient() || marks.iter().all(|&mark| !self.rules_out(mark) || self.admits(true))
    }
}
