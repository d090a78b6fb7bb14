//! What the rest of a tree could supply around each goal of the skeleton.

use super::skeleton::Skeleton;
use crate::bitset::BitSet;
use crate::image::tables::NONE;

impl Skeleton {
    /// For each goal that the root can use, all the facts that the rest of the tree can supply.
    /// Steps that supply the fact `without` are left out.
    pub fn outside(&self, without: Option<u32>) -> Vec<Option<BitSet>> {
        let steps = || self.steps.iter().filter(|step| without.is_none_or(|fact| !step.facts.has(fact)));
        // A step comes after some step for each of its parts, so few rounds are needed either way.
        let mut inside = Supplies::of(self.goals.len());
        while inside.begin_round() {
            for step in steps() {
                inside.flow(step.target, [step.left, step.daughter], [&step.facts, &BitSet::default()]);
            }
        }
        let (mut outside, nothing) = (Supplies::of(self.goals.len()), Some(BitSet::default()));
        outside.sets[0] = nothing.clone();
        while outside.begin_round() {
            for step in steps().rev() {
                for (part, sister) in [(step.daughter, step.left), (step.left, step.daughter)] {
                    if let (false, Some(beside)) = (part == NONE, inside.sets.get(sister as usize).unwrap_or(&nothing))
                    {
                        outside.flow(part, [step.target, NONE], [&step.facts, beside]);
                    }
                }
            }
        }
        outside.sets
    }
}

/// A set of facts for each goal that has been reached, growing in rounds to a fixed point.
struct Supplies {
    sets: Vec<Option<BitSet>>,
    /// The round in which each set last grew.
    grown: Vec<u32>,
    round: u32,
    has_grown: bool,
}

impl Supplies {
    fn of(goals: usize) -> Supplies {
        Supplies { sets: vec![None; goals], grown: vec![0; goals], round: 0, has_grown: true }
    }

    fn begin_round(&mut self) -> bool {
        self.round += 1;
        std::mem::take(&mut self.has_grown)
    }

    /// Gives `target` the sets of `sources` and those of `fixed`, if all the sources have been reached.
    fn flow(&mut self, target: u32, sources: [u32; 2], fixed: [&BitSet; 2]) {
        let sources = sources.into_iter().filter(|&source| source != NONE).map(|source| source as usize);
        let is_stale = self.round > 1 && sources.clone().all(|source| self.grown[source] + 1 < self.round);
        if is_stale || sources.clone().any(|source| self.sets[source].is_none()) {
            return;
        }
        let old = self.sets[target as usize].take();
        let (mut grew, mut set) = (old.is_none(), old.unwrap_or_default());
        for facts in sources.filter_map(|source| self.sets[source].as_ref()).chain(fixed) {
            grew |= set.add_all(facts);
        }
        self.sets[target as usize] = Some(set);
        if grew {
            (self.grown[target as usize], self.has_grown) = (self.round, true);
        }
    }
}
