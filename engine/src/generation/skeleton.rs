//! The grammar specialised to the input: which categories can stand at which sites, and how.
//!
//! It is built from the top down as in Earley's algorithm, and does not yet care whether the facts add up.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::matching::{Match, Matcher};
use super::site::Site;
use crate::bitset::BitSet;
use crate::budget::{Budget, Holder, check_size};
use crate::error::Error;
use crate::image::tables::{NONE, Run};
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
    pub is_doubtful: bool,
}

/// Goal 0 is the root.
#[derive(Default)]
pub struct Skeleton {
    pub goals: IndexSet<Goal, FxBuildHasher>,
    pub steps: Vec<Step>,
    /// The words that match somewhere.
    pub words: Vec<Word>,
}

/// How much of the grammar is tried.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// A rule goes on only after a daughter that has a derivation.
    Derivable,
    /// Every daughter is tried, which shows the facts that nothing could supply.
    Everything,
}

/// A rule that has got as far as `left`, and waits to take `arc`.
#[derive(Clone, Copy)]
struct Waiter {
    mother: Goal,
    left: u32,
    arc: u32,
    /// An index into the matches.
    found: u32,
    /// The previous waiter for the same daughter.
    earlier: u32,
}

#[derive(Clone, Copy)]
struct Status {
    is_derived: bool,
    last_waiter: u32,
}

/// A match as the solver will need it.
struct Found {
    down: Site,
    facts: BitSet,
    route: u32,
    is_doubtful: bool,
}

struct Builder<'a, 'm, 'g> {
    skeleton: Skeleton,
    /// Sorted by category.
    words: &'a [Word],
    extent: Extent,
    matcher: &'a mut Matcher<'m>,
    solver: &'a mut Solver<'g>,
    budget: &'a mut Budget,
    statuses: Vec<Status>,
    waiters: Vec<Waiter>,
    /// Waiters whose daughter has a derivation, each with that daughter.
    ready: Vec<(u32, u32)>,
    matches: Vec<Found>,
    matched: FxHashMap<(u32, Site), Run>,
}

impl<'a> Builder<'a, '_, '_> {
    fn number(&mut self, goal: Goal) -> u32 {
        let (number, is_new) = self.skeleton.goals.insert_full(goal);
        self.statuses
            .extend(is_new.then_some(Status { is_derived: self.extent == Extent::Everything, last_waiter: NONE }));
        number as u32
    }

    fn words_of(&self, category: u32) -> &'a [Word] {
        let rest = &self.words[self.words.partition_point(|word| word.category < category)..];
        &rest[..rest.partition_point(|word| word.category == category)]
    }

    fn add(&mut self, step: Step) {
        let (target, status) = (step.target, &mut self.statuses[step.target as usize]);
        let mut next = std::mem::replace(status, Status { is_derived: true, last_waiter: NONE }).last_waiter;
        while let Some(waiter) = self.waiters.get(next as usize) {
            self.ready.push((next, target));
            next = waiter.earlier;
        }
        self.skeleton.steps.push(step);
    }

    /// Adds the words and the empty constituents that can be the whole goal `target`.
    fn scan(&mut self, target: u32, goal: Goal) -> Result<(), Error> {
        let tables = self.solver.tables;
        let words = self.words_of(goal.category).iter().map(|&word| (Action::of_word(word), Some(word)));
        let empty = tables.categories[goal.category as usize].empty.of(tables.words);
        for (action, word) in words.chain(empty.iter().map(|&program| (Action::new(Role::Empty, program), None))) {
            for found in
                self.matcher.matches(action.program, goal.site, [action.stem, action.predicate], self.budget)?
            {
                let action = Action { route: self.solver.intern_route(&found.route), ..action };
                let Match { facts, is_doubtful, .. } = found;
                self.add(Step { target, left: NONE, daughter: NONE, action, facts, is_doubtful });
                self.skeleton.words.extend(word);
            }
        }
        Ok(())
    }

    fn matches(&mut self, program: u32, site: Site) -> Result<Run, Error> {
        if let Some(&run) = self.matched.get(&(program, site)) {
            return Ok(run);
        }
        let found = self.matcher.matches(program, site, [NONE; 2], self.budget)?.into_iter();
        let found = found.map(|Match { down, facts, route, is_doubtful }| Found {
            down,
            facts,
            route: self.solver.intern_route(&route),
            is_doubtful,
        });
        let run = Run::append(&mut self.matches, found);
        self.matched.insert((program, site), run);
        Ok(run)
    }

    /// Looks for each daughter that can come next in `mother`, which is the goal `number`.
    fn predict(&mut self, number: u32, mother: Goal) -> Result<(), Error> {
        let tables = self.solver.tables;
        let start = tables.categories[mother.category as usize].start;
        let (state, left) = if mother.state == NONE { (start, NONE) } else { (mother.state, number) };
        for arc in tables.states.get(state as usize).map_or(0..0, |state| state.arcs.indices()) {
            let (category, program) = (tables.arcs[arc as usize].category, tables.arcs[arc as usize].program);
            let own = tables.categories[category as usize];
            let is_barren = own.start == NONE && own.empty.is_empty() && self.words_of(category).is_empty();
            if is_barren && self.extent == Extent::Derivable {
                continue;
            }
            for found in self.matches(program, mother.site)?.indices() {
                let daughter = self.number(Goal { category, site: self.matches[found as usize].down, state: NONE });
                let (status, waiter) = (&mut self.statuses[daughter as usize], self.waiters.len() as u32);
                self.waiters.push(Waiter { mother, left, arc, found, earlier: status.last_waiter });
                if status.is_derived { self.ready.push((waiter, daughter)) } else { status.last_waiter = waiter }
            }
        }
        Ok(())
    }

    fn advance(&mut self, waiter: u32, daughter: u32) {
        let (Waiter { mother, left, arc, found, .. }, tables) = (self.waiters[waiter as usize], self.solver.tables);
        let arc = tables.arcs[arc as usize];
        let after = tables.states[arc.target as usize];
        let ends =
            [(after.accepts != 0, NONE, Role::LastDaughter), (!after.arcs.is_empty(), arc.target, Role::Daughter)];
        for (_, state, role) in ends.into_iter().filter(|end| end.0) {
            let target = self.number(Goal { state, ..mother });
            let Found { ref facts, route, is_doubtful, .. } = self.matches[found as usize];
            let action = Action { route, ..Action::new(role, arc.program) };
            self.add(Step { target, left, daughter, action, facts: facts.clone(), is_doubtful });
        }
    }
}

impl Skeleton {
    /// `words` are sorted by category.
    pub fn build(
        root: u32,
        words: &[Word],
        extent: Extent,
        matcher: &mut Matcher<'_>,
        solver: &mut Solver<'_>,
        budget: &mut Budget,
    ) -> Result<Skeleton, Error> {
        let (skeleton, statuses, waiters, ready, matches, matched) = Default::default();
        let mut builder =
            Builder { skeleton, words, extent, matcher, solver, budget, statuses, waiters, ready, matches, matched };
        let mut next = builder.number(Goal { category: root, site: Site::Unit(0), state: NONE });
        while let Some(&goal) = builder.skeleton.goals.get_index(next as usize) {
            if goal.state == NONE {
                builder.scan(next, goal)?;
            }
            builder.predict(next, goal)?;
            while let Some((waiter, daughter)) = builder.ready.pop() {
                builder.advance(waiter, daughter);
            }
            builder.budget.tick()?;
            check_size((builder.skeleton.steps.len() + builder.waiters.len()) * 2)?;
            let bytes = size_of_val(&builder.skeleton.steps[..]) + size_of_val(&builder.waiters[..]);
            builder.budget.hold(Holder::Skeleton, bytes)?;
            next += 1;
        }
        Ok(builder.skeleton)
    }
}
