//! A packed forest of binary steps, and its unfolding into a graph without cycles.
//!
//! The parser's chart and the generator's both end up as one of these. An item is a whole
//! constituent or a rule's first daughters; a step adds one daughter, or is a word.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::{Budget, check_size, deeper};
use crate::error::Error;
use crate::image::tables::{NONE, Run};

/// `left` and `daughter` are items or [`NONE`]; `label` means something to the forest's maker.
#[derive(Clone, Copy)]
pub struct Step {
    pub left: u32,
    pub daughter: u32,
    pub label: u32,
}

/// Items with their steps, in any order and perhaps with cycles.
#[derive(Default)]
pub struct Forest {
    last_step: Vec<u32>,
    /// Each with the previous step of the same item.
    steps: Vec<(Step, u32)>,
}

/// One copy of a forest's item. Its steps mention only earlier nodes.
pub struct Node {
    pub item: u32,
    pub steps: Run,
    /// How often the path from the root has gone round the cycle that this item is in.
    pub laps: u32,
}

/// The part of a forest that its roots use.
#[derive(Default)]
pub struct Unfolded {
    pub nodes: Vec<Node>,
    pub steps: Vec<Step>,
    pub roots: Vec<u32>,
}

impl Forest {
    pub fn clear(&mut self) {
        self.last_step.clear();
        self.steps.clear();
    }

    pub fn add_item(&mut self) -> u32 {
        self.last_step.push(NONE);
        self.last_step.len() as u32 - 1
    }

    pub fn add_step(&mut self, item: u32, step: Step) -> Result<(), Error> {
        let previous = std::mem::replace(&mut self.last_step[item as usize], self.steps.len() as u32);
        self.steps.push((step, previous));
        check_size(self.steps.len())
    }

    fn steps_of(&self, item: u32) -> impl Iterator<Item = Step> {
        let mut at = self.last_step[item as usize];
        std::iter::from_fn(move || {
            let (step, previous) = *self.steps.get(at as usize)?;
            at = previous;
            Some(step)
        })
    }

    /// Keeps the derivations of `roots` that go round no cycle more than `max_laps` times.
    /// With none allowed, no item dominates itself: the ban on non-branching cycles.
    pub fn unfold(&self, roots: &[u32], max_laps: u32, budget: &mut Budget) -> Result<Unfolded, Error> {
        let size = self.last_step.len();
        let mut unfolder = Unfolder {
            forest: self,
            order: vec![NONE; size],
            component: vec![NONE; size],
            stack: Vec::new(),
            visited: 0,
            entered: vec![None; size],
            within: FxHashMap::default(),
            max_laps,
            scratch: Vec::new(),
            result: Unfolded::default(),
            budget,
        };
        for &root in roots {
            unfolder.find_components(root);
            let node = unfolder.enter(root)?;
            if node != NONE {
                unfolder.result.roots.push(node);
            }
        }
        Ok(unfolder.result)
    }
}

/// The items of one component that a path has passed since its last lap, sorted.
type Passed = SmallVec<[u32; 4]>;

struct Unfolder<'a> {
    forest: &'a Forest,
    order: Vec<u32>,
    component: Vec<u32>,
    stack: Vec<u32>,
    visited: u32,
    /// The node for each item when reached from outside its component; `NONE` if it has no steps.
    entered: Vec<Option<u32>>,
    within: FxHashMap<(u32, u32, Passed), u32>,
    max_laps: u32,
    scratch: Vec<Step>,
    result: Unfolded,
    budget: &'a mut Budget,
}

impl Unfolder<'_> {
    /// Tarjan's algorithm. Returns the earliest open item that `item` reaches.
    fn find_components(&mut self, item: u32) -> u32 {
        if item == NONE || self.component[item as usize] != NONE {
            return NONE;
        }
        if self.order[item as usize] != NONE {
            return self.order[item as usize];
        }
        let own = self.visited;
        self.visited += 1;
        self.order[item as usize] = own;
        self.stack.push(item);
        let forest = self.forest;
        let parts = forest.steps_of(item).flat_map(|step| [step.left, step.daughter]);
        let earliest = deeper(|| parts.fold(own, |earliest, part| earliest.min(self.find_components(part))));
        if earliest == own {
            while let Some(member) = self.stack.pop() {
                self.component[member as usize] = item;
                if member == item {
                    break;
                }
            }
        }
        earliest
    }

    fn enter(&mut self, item: u32) -> Result<u32, Error> {
        if let Some(node) = self.entered[item as usize] {
            return Ok(node);
        }
        let node = deeper(|| self.copy(item, 0, &[item]))?;
        self.entered[item as usize] = Some(node);
        Ok(node)
    }

    fn descend(&mut self, from: u32, item: u32, laps: u32, passed: &[u32]) -> Result<u32, Error> {
        if self.component[item as usize] != self.component[from as usize] {
            return self.enter(item);
        }
        let key = match passed.binary_search(&item) {
            Ok(_) if laps == self.max_laps => return Ok(NONE),
            Ok(_) => (item, laps + 1, Passed::from_slice(&[item])),
            Err(at) => {
                let mut passed = Passed::from_slice(passed);
                passed.insert(at, item);
                (item, laps, passed)
            }
        };
        if let Some(&node) = self.within.get(&key) {
            return Ok(node);
        }
        if self.within.len() > 1_000_000 {
            return Err(Error::Limit("too many categories can dominate one another without branching"));
        }
        let node = deeper(|| self.copy(item, key.1, &key.2))?;
        self.within.insert(key, node);
        Ok(node)
    }

    fn copy(&mut self, item: u32, laps: u32, passed: &[u32]) -> Result<u32, Error> {
        self.budget.tick()?;
        let base = self.scratch.len();
        let forest = self.forest;
        'steps: for mut step in forest.steps_of(item) {
            for part in [&mut step.left, &mut step.daughter].into_iter().filter(|part| **part != NONE) {
                *part = self.descend(item, *part, laps, passed)?;
                if *part == NONE {
                    continue 'steps;
                }
            }
            self.scratch.push(step);
        }
        if self.scratch.len() == base {
            return Ok(NONE);
        }
        let steps = Run::append(&mut self.result.steps, self.scratch.drain(base..).rev());
        check_size(self.result.steps.len())?;
        self.result.nodes.push(Node { item, steps, laps });
        Ok(self.result.nodes.len() as u32 - 1)
    }
}
