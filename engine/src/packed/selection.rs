//! The ways of making a packed f-structure's choices, and the facts that hold in each.
//!
//! Contexts are nearly always disjunctions. Truth then spreads forward from the alternatives that
//! are taken, so one selection costs the size of its analysis and not that of the whole file.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Context, Fact, Packed};
use crate::budget::deeper;
use crate::chooser::Chooser;

/// What depends on a context.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Dependant {
    Definition(usize),
    Choice(usize),
}

#[derive(Default)]
struct Watchers {
    dependants: Vec<Dependant>,
    facts: Vec<usize>,
}

type Index = FxHashMap<Context, Watchers>;

pub struct Selections<'a> {
    packed: &'a Packed,
    chooser: Chooser,
    has_begun: bool,
    /// What each simple context makes true. There is none if some context has `and` or `not`.
    index: Option<Index>,
    /// With an index: the simple contexts that hold.
    holding: Vec<Context>,
    /// Without one: for each choice that has been looked at, its alternative if its context holds.
    made: Vec<Option<Option<usize>>>,
    defined: Vec<Option<bool>>,
}

fn watch(index: &mut Index, context: &Context, add: &impl Fn(&mut Watchers)) -> Option<()> {
    match context {
        Context::Or(parts) => return parts.iter().try_for_each(|part| watch(index, part, add)),
        Context::And(_) | Context::Not(_) => return None,
        simple => add(index.entry(simple.clone()).or_default()),
    }
    Some(())
}

fn index(packed: &Packed) -> Option<Index> {
    let mut index = Index::default();
    for (at, choice) in packed.choices.iter().enumerate() {
        watch(&mut index, &choice.context, &|watchers| watchers.dependants.push(Dependant::Choice(at)))?;
    }
    for (at, context) in packed.definitions.iter().enumerate() {
        watch(&mut index, context, &|watchers| watchers.dependants.push(Dependant::Definition(at)))?;
    }
    for (at, (context, _)) in packed.facts.iter().enumerate() {
        watch(&mut index, context, &|watchers| watchers.facts.push(at))?;
    }
    Some(index)
}

impl<'a> Selections<'a> {
    pub fn of(packed: &'a Packed) -> Selections<'a> {
        let (holding, made, defined) = Default::default();
        Selections {
            packed,
            chooser: Chooser::default(),
            has_begun: false,
            index: index(packed),
            holding,
            made,
            defined,
        }
    }

    /// Moves to the first or the next selection, if there is one.
    pub fn advance(&mut self) -> bool {
        if self.packed.facts.is_empty() || std::mem::replace(&mut self.has_begun, true) && !self.chooser.advance() {
            return false;
        }
        let Some(index) = &self.index else {
            (self.made, self.defined) =
                (vec![None; self.packed.choices.len()], vec![None; self.packed.definitions.len()]);
            (0..self.made.len()).for_each(|choice| _ = self.made(choice));
            return true;
        };
        self.holding.clear();
        let (mut next, mut due, mut seen) = (Some(Context::True), BinaryHeap::new(), FxHashSet::default());
        while let Some(context) = next {
            let dependants = index.get(&context).into_iter().flat_map(|watchers| &watchers.dependants);
            due.extend(dependants.filter(|&&dependant| seen.insert(dependant)).map(Reverse));
            self.holding.push(context);
            next = due.pop().map(|Reverse(&dependant)| match dependant {
                Dependant::Definition(at) => Context::Defined(at),
                Dependant::Choice(at) => {
                    let choice = &self.packed.choices[at];
                    Context::Alternative(
                        at,
                        choice.selected.or_else(|| self.chooser.choose(choice.alternatives)).unwrap_or(0),
                    )
                }
            });
        }
        true
    }

    /// The facts that hold in the present selection, in their own order.
    pub fn facts(&mut self) -> Vec<&'a Fact> {
        let facts = &self.packed.facts;
        let Some(index) = &self.index else {
            return facts.iter().filter(|(context, _)| self.holds(context)).map(|(_, fact)| fact).collect();
        };
        let watchers = self.holding.iter().filter_map(|context| index.get(context));
        let mut places: Vec<usize> = watchers.flat_map(|watchers| &watchers.facts).copied().collect();
        places.sort_unstable();
        places.dedup();
        places.into_iter().map(|at| &facts[at].1).collect()
    }

    fn made(&mut self, choice: usize) -> Option<usize> {
        if self.made[choice].is_none() {
            // A context that leads back to its own choice is false.
            self.made[choice] = Some(None);
            let own = &self.packed.choices[choice];
            if deeper(|| self.holds(&own.context)) {
                self.made[choice] = Some(own.selected.or_else(|| self.chooser.choose(own.alternatives)));
            }
        }
        self.made[choice].flatten()
    }

    fn holds(&mut self, context: &Context) -> bool {
        match context {
            Context::True => true,
            Context::Alternative(choice, alternative) => self.made(*choice) == Some(*alternative),
            Context::Defined(at) => self.defined[*at].unwrap_or_else(|| {
                self.defined[*at] = Some(false);
                let holds = deeper(|| self.holds(&self.packed.definitions[*at]));
                *self.defined[*at].insert(holds)
            }),
            Context::Or(parts) => parts.iter().any(|part| self.holds(part)),
            Context::And(parts) => parts.iter().all(|part| self.holds(part)),
            Context::Not(part) => !self.holds(part),
        }
    }
}
