//! Seeded choices, and the constructs that one grammar may use.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::construct::{CONSTRUCTS, Construct};
use crate::syntax::Name;

pub const FUNCTIONS: [Name; 3] = ["SUBJ", "OBJ", "COMP"];

pub struct Dice {
    random: ChaCha8Rng,
    /// A grammar has few constructs, so that they meet one another often and sentences still parse.
    pub constructs: Vec<Construct>,
    /// Most grammars govern few functions, or too few of their trees would be coherent.
    pub governable: Vec<Name>,
}

impl Dice {
    /// Each construct takes its turn with the seeds; `wanted` ones are always there.
    pub fn new(seed: u64, wanted: &[Construct]) -> Dice {
        use Construct::*;
        let mut dice =
            Dice { random: ChaCha8Rng::seed_from_u64(seed), constructs: wanted.to_vec(), governable: Vec::new() };
        dice.constructs.push(CONSTRUCTS[seed as usize % CONSTRUCTS.len()]);
        for _ in 0..1 + dice.below(5) {
            let construct = dice.pick(CONSTRUCTS);
            dice.constructs.push(construct);
        }
        for (common, percent) in [(Agreement, 60), (Coordination, 30), (OutsideIn, 15), (Mark, 25), (Disjunction, 30)] {
            if dice.chance(percent) {
                dice.constructs.push(common);
            }
        }
        for (construct, needed) in [
            (Nondistributive, &[Coordination, Nondistributive, Nondistributive, Nondistributive][..]),
            (Instantiation, &[Instantiation, Instantiation, Agreement]),
            (Coordination, &[Agreement]),
            (ConstrainingEquation, &[Agreement]),
            (OffPath, &[OutsideIn, Agreement]),
            (Comparison, &[Agreement]),
            (Concat, &[Agreement]),
            (TestedConcat, &[Agreement, Concat, TestedConcat]),
            (Complete, &[Complete, Complete, Complete]),
            (OpenArgument, &[VariableAttribute]),
            (VariableMark, &[VariableMark, VariableMark]),
            (UncertainOwner, &[VariableAttribute, UncertainOwner]),
            (UncertainConcat, &[Agreement, Concat, UncertainConcat]),
            (OffPathRelation, &[Agreement, VariableAttribute, OffPathRelation]),
            (TestedClosedSet, &[Agreement, TestedClosedSet, TestedClosedSet]),
            (NoCategory, &[NoCategory, NoCategory]),
            (Neutral, &[Mark, Mark, Disjunction]),
            (MarkTest, &[Mark, MarkTest, MarkTest]),
            (Preference, &[Mark]),
            (EqualRank, &[Mark, Mark, Mark, Disjunction, Disjunction]),
            (Ungrammatical, &[Mark]),
            (Nogood, &[Mark]),
            (StopPoint, &[Mark]),
            (CStructure, &[Mark, Mark]),
        ] {
            if dice.has(construct) {
                dice.constructs.extend(needed);
            }
        }
        // When an uncertainty is resolved is up to the solver, and COMPLETE could tell.
        if dice.has(Complete) {
            let searches = [OutsideIn, InsideOut, OffPath, MemberInPath, LocalName, OpenArgument];
            dice.constructs.retain(|construct| !searches.contains(construct));
        }
        let count =
            if dice.has(Coherence) || dice.has(LexicalRule) { 1 + dice.below(3) } else { dice.pick(&[0, 0, 1, 1, 2]) };
        dice.governable = dice.several(count, &FUNCTIONS);
        dice
    }

    pub fn has(&self, construct: Construct) -> bool {
        self.constructs.contains(&construct)
    }

    /// Whether to use a construct here.
    pub fn uses(&mut self, construct: Construct, percent: usize) -> bool {
        self.has(construct) && self.chance(percent)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.random.random_range(0..bound as u32) as usize
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// `count` different options, in any order.
    pub fn several<T: Clone>(&mut self, count: usize, options: &[T]) -> Vec<T> {
        let mut left = options.to_vec();
        (0..count).map(|_| left.remove(self.below(left.len()))).collect()
    }
}
