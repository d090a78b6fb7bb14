//! The grammar specialised to the input: which categories can stand at which sites, and how.
//!
//! It is built from the top down, and does not yet care whether the facts add up.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::matching::{Match, Matcher};
use super::site::Site;
use crate::bitset::BitSet;
use crate::budget::{Budget, check_size};
use crate::error::Error;
use crate::image::tables::NONE;
use crate::lexicon::Word;
use crate::solver::edge::Solver;
use crate::solver::machine::{Action, Role};

/// A category at a site: whole if `state` is `NONE`, and otherwise a rule that has got that far.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Goal {
    pub category: u32,
    pub site: Site,
    pub state: u32,
}

/// `target`, `left` and `daughter` are goals, the last two perhaps `NONE`.
pub struct Step {
    pub target: u32,
    pub left: u32,
    pub daughter: u32,
    pub action: Action,
    pub facts: BitSet,
}

/// Goal 0 is the root.
#[derive(Default)]
pub struct Skeleton {
    pub goals: IndexSet<Goal, FxBuildHasher>,
    pub steps: Vec<Step>,
    /// The words that match somewhere.
    pub words: Vec<Word>,
}

impl Skeleton {
    /// `words` are sorted by category.
    pub fn build(
        root: u32,
        words: &[Word],
        matcher: &mut Matcher<'_>,
        solver: &mut Solver<'_>,
        budget: &mut Budget,
    ) -> Result<Skeleton, Error> {
        let tables = solver.tables;
        let mut skeleton = Skeleton::default();
        skeleton.number(Goal { category: root, site: Site::Unit(0), state: NONE });
        let mut matched: FxHashMap<(u32, Site), Rc<[Match]>> = FxHashMap::default();
        let mut next = 0;
        while let Some(&goal) = skeleton.goals.get_index(next as usize) {
            let category = tables.categories[goal.category as usize];
            let is_whole = goal.state == NONE;
            if is_whole {
                let own = &words[words.partition_point(|word| word.category < goal.category)..];
                let own = own
                    .iter()
                    .take_while(|word| word.category == goal.category)
                    .map(|&word| (Action::of_word(word), Some(word)));
                let empty =
                    category.empty.of(tables.words).iter().map(|&program| (Action::new(Role::Empty, program), None));
                for (action, word) in own.chain(empty) {
                    for found in matcher.matches(action.program, goal.site, [action.stem, action.predicate], budget)? {
                        let action = Action { route: solver.intern_route(&found.route), ..action };
                        skeleton.steps.push(Step {
                            target: next,
                            left: NONE,
                            daughter: NONE,
                            action,
                            facts: found.facts,
                        });
                        skeleton.words.extend(word);
                    }
                }
            }
            let (state, left) = if is_whole { (category.start, NONE) } else { (goal.state, next) };
            for arc in tables.states.get(state as usize).map_or(&[][..], |state| state.arcs.of(tables.arcs)) {
                let key = (arc.program, goal.site);
                if !matched.contains_key(&key) {
                    matched.insert(key, matcher.matches(arc.program, goal.site, [NONE; 2], budget)?.into());
                }
                let after = tables.states[arc.target as usize];
                let ends = [
                    (after.accepts != 0, NONE, Role::LastDaughter),
                    (!after.arcs.is_empty(), arc.target, Role::Daughter),
                ];
                for found in matched[&key].iter() {
                    let daughter = skeleton.number(Goal { category: arc.category, site: found.down, state: NONE });
                    for &(_, state, role) in ends.iter().filter(|end| end.0) {
                        let target = skeleton.number(Goal { state, ..goal });
                        let action =
                            Action { route: solver.intern_route(&found.route), ..Action::new(role, arc.program) };
                        skeleton.steps.push(Step { target, left, daughter, action, facts: found.facts.clone() });
                    }
                }
            }
            budget.tick()?;
            check_size(skeleton.steps.len() * 2)?;
            next += 1;
        }
        Ok(skeleton)
    }

    fn number(&mut self, goal: Goal) -> u32 {
        self.goals.insert_full(goal).0 as u32
    }

    /// For each goal that has a derivation, all the facts that its derivations supply between
    /// them. Steps that supply the fact `without` are left out.
    pub fn inside(&self, without: Option<u32>) -> Vec<Option<BitSet>> {
        let mut inside: Vec<Option<BitSet>> = vec![None; self.goals.len()];
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for step in self.steps.iter().rev().filter(|step| without.is_none_or(|fact| !step.facts.has(fact))) {
                grew |= gather(step.facts.clone(), [step.left, step.daughter], &inside)
                    .is_some_and(|facts| grow(&mut inside[step.target as usize], facts));
            }
        }
        inside
    }

    /// For each goal that the root can use, all the facts that the rest of the tree can supply.
    pub fn outside(&self, inside: &[Option<BitSet>], without: Option<u32>) -> Vec<Option<BitSet>> {
        let mut outside: Vec<Option<BitSet>> = vec![None; self.goals.len()];
        outside[0] = Some(BitSet::default());
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for step in self.steps.iter().filter(|step| without.is_none_or(|fact| !step.facts.has(fact))) {
                for (part, sister) in
                    [(step.left, step.daughter), (step.daughter, step.left)].into_iter().filter(|pair| pair.0 != NONE)
                {
                    let above = gather(step.facts.clone(), [sister, NONE], inside)
                        .and_then(|facts| gather(facts, [step.target, NONE], &outside));
                    grew |= above.is_some_and(|facts| grow(&mut outside[part as usize], facts));
                }
            }
        }
        outside
    }
}

/// `facts` with the sets of `goals`, unless one of those has no set.
fn gather(mut facts: BitSet, goals: [u32; 2], sets: &[Option<BitSet>]) -> Option<BitSet> {
    for goal in goals.into_iter().filter(|&goal| goal != NONE) {
        facts.add_all(sets[goal as usize].as_ref()?);
    }
    Some(facts)
}

fn grow(set: &mut Option<BitSet>, facts: BitSet) -> bool {
    match set {
        Some(set) => set.add_all(&facts),
        None => set.replace(facts).is_none(),
    }
}
