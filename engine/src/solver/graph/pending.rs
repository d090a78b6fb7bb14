//! The constraints that a graph has yet to meet.

use std::num::NonZeroU64;

use smallvec::SmallVec;

use super::value::Value;
use crate::image::formula::Formula;
use crate::image::instruction::SurfaceScope;

/// A defining constraint that has to wait. The comments name its values in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum GoalKind {
    /// An uncertainty in this path state: where it is, its target, its captured names, and then
    /// two values for each move that it has declined there.
    Search(u32),
    /// A value, and the closed set that it must be in.
    OneOf,
    /// An attribute's name, its owner, its value.
    Select { optional: bool, governs: bool },
    /// The parts, then the whole.
    Concat,
    /// The wider, the narrower.
    Outscope,
    /// A member, its set.
    Ordered(SurfaceScope),
    /// A value, and the atoms that it could be.
    Among,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goal {
    pub kind: GoalKind,
    pub values: SmallVec<[Value; 4]>,
    /// In this step a search has declined all its moves, in the hope of a later one.
    pub has_declined: bool,
    /// COMPLETE wants it resolved now, even if its node stays visible.
    pub urgent: bool,
    /// A scout at a member, which makes its first move although the member stays visible.
    pub enters_member: bool,
    /// The path states in a cycle that a search has been in during this step, and where.
    pub trail: Vec<(GoalKind, Value)>,
    /// In generation, the transitions that a search must take next.
    pub itinerary: Vec<u32>,
    /// Every conjunct that its input was distributed into has met it.
    pub is_met_in_conjuncts: bool,
    /// In a replay, a hash of where it arose and of the moves that led to it.
    pub lineage: Option<NonZeroU64>,
}

impl Goal {
    pub fn new(kind: GoalKind, values: &[Value]) -> Goal {
        Goal {
            kind,
            values: values.into(),
            has_declined: false,
            urgent: false,
            enters_member: false,
            trail: Vec::new(),
            itinerary: Vec::new(),
            is_met_in_conjuncts: false,
            lineage: None,
        }
    }

    /// Whether a structure is ill-formed if this goal is never resolved.
    pub fn must_be_met(&self) -> bool {
        match self.kind {
            GoalKind::Among | GoalKind::Outscope | GoalKind::Ordered(_) => false,
            GoalKind::Select { optional: true, .. } => false,
            _ => !self.is_met_in_conjuncts,
        }
    }
}

/// A constraint that is not yet decided.
pub struct Check {
    pub formula: Formula<Value>,
    /// It is what remained of a constraint when a hidden part was taken as final. Touching that
    /// part would revise it, so its failure dooms a solution but is no clash.
    pub is_provisional: bool,
}

impl Check {
    pub fn new(formula: Formula<Value>) -> Check {
        Check { formula, is_provisional: false }
    }

    pub fn provisional(formula: Formula<Value>) -> Check {
        Check { formula, is_provisional: true }
    }

    pub fn encode(&self, words: &mut Vec<u32>, word_of: &mut impl FnMut(Value) -> u32) {
        self.formula.encode(words, word_of);
        words.push(self.is_provisional.into());
    }
}
