//! A packed forest of binary steps, and its unfolding into a graph without cycles.
//!
//! The parser's chart and the generator's both end up as one of these. An item is a whole
//! constituent or a rule's first daughters; a step adds one daughter, or is a word.

use rustc_hash::{FxHashMap, FxHashSet};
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
    /// The items that are known to be in no cycle.
    is_acyclic: Vec<bool>,
    /// Each with the previous step of the same item.
    steps: Vec<(Step, u32)>,
    /// Where [`Forest::gather`] puts steps in order.
    gathered: Vec<Step>,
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

/// Makes something of each node of a forest as it is unfolded, parts before wholes.
pub trait Visitor {
    /// Numbers the node, whose `steps` mention earlier ones. `NONE` drops it, and every step that needs it.
    fn visit(&mut self, item: u32, laps: u32, steps: &[Step], budget: &mut Budget) -> Result<u32, Error>;

    /// Whether the item `daughter` is worth visiting for the sake of a step after the node `left`.
    fn may_follow(&self, _left: u32, _daughter: u32) -> bool {
        true
    }
}

impl Visitor for Unfolded {
    fn visit(&mut self, item: u32, laps: u32, steps: &[Step], _: &mut Budget) -> Result<u32, Error> {
        let steps = Run::append(&mut self.steps, steps.iter().copied());
        check_size(self.steps.len())?;
        self.nodes.push(Node { item, steps, laps });
        Ok(self.nodes.len() as u32 - 1)
    }
}

impl Forest {
    pub fn clear(&mut self) {
        self.last_step.clear();
        self.is_acyclic.clear();
        self.steps.clear();
    }

    /// Roughly how many bytes it takes, with what its maker and a visit keep for each item.
    pub fn footprint(&self) -> usize {
        size_of_val(&self.steps[..]) + 48 * self.last_step.len()
    }

    pub fn add_item(&mut self) -> u32 {
        self.last_step.push(NONE);
        self.is_acyclic.push(false);
        self.last_step.len() as u32 - 1
    }

    /// Spares `item` the search for cycles.
    pub fn declare_acyclic(&mut self, item: u32) {
        self.is_acyclic[item as usize] = true;
    }

    #[inline]
    pub fn add_step(&mut self, item: u32, step: Step) -> Result<(), Error> {
        let previous = std::mem::replace(&mut self.last_step[item as usize], self.steps.len() as u32);
        self.steps.push((step, previous));
        check_size(self.steps.len())
    }

    /// Lays each item's steps side by side, while they are still in the cache. `owners` has the item of each
    /// of the latest steps, which must be all those of the items from `first_item` on. Each has at least one.
    pub fn gather(&mut self, first_item: usize, owners: &[u32]) {
        let (ends, first_step) = (&mut self.last_step[first_item..], self.steps.len() - owners.len());
        ends.fill(0);
        owners.iter().for_each(|&item| ends[item as usize - first_item] += 1);
        let mut start = first_step as u32;
        for end in ends.iter_mut() {
            start += std::mem::replace(end, start);
        }
        self.gathered.clear();
        self.gathered.extend(self.steps[first_step..].iter().map(|step| step.0));
        for (&step, &item) in self.gathered.iter().zip(owners) {
            let end = &mut ends[item as usize - first_item];
            self.steps[*end as usize] = (step, end.wrapping_sub(1));
            *end += 1;
        }
        let mut start = first_step as u32;
        for end in ends {
            self.steps[start as usize].1 = NONE;
            (start, *end) = (*end, *end - 1);
        }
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
        let mut unfolded = Unfolded::default();
        unfolded.roots = self.visit(roots, max_laps, &mut unfolded, budget)?;
        Ok(unfolded)
    }

    /// Unfolds for `visitor`, and returns the nodes of those roots that it kept. A daughter is
    /// reached only once what is to its left has been kept.
    pub fn visit(
        &self,
        roots: &[u32],
        max_laps: u32,
        visitor: &mut impl Visitor,
        budget: &mut Budget,
    ) -> Result<Vec<u32>, Error> {
        let size = self.last_step.len();
        let mut unfolder = Unfolder {
            forest: self,
            order: vec![NONE; size],
            component: vec![NONE; size],
            stack: Vec::new(),
            visited: 0,
            entered: vec![UNSEEN; size],
            within: FxHashMap::default(),
            partial: FxHashSet::default(),
            max_laps,
            scratch: Vec::new(),
            visitor,
            budget,
        };
        let mut nodes = roots.iter().map(|&root| unfolder.enter(root)).collect::<Result<Vec<u32>, Error>>()?;
        nodes.retain(|&node| node != NONE);
        Ok(nodes)
    }
}

/// The items of one component that a path has passed since its last lap, sorted.
type Passed = SmallVec<[u32; 4]>;

const UNSEEN: u32 = NONE - 1;

struct Unfolder<'a, V> {
    forest: &'a Forest,
    order: Vec<u32>,
    component: Vec<u32>,
    stack: Vec<u32>,
    visited: u32,
    /// The node for each item when reached from outside its component; `NONE` if it has no steps.
    entered: Vec<u32>,
    within: FxHashMap<(u32, u32, Passed), u32>,
    /// The items in cycles that are a rule's first daughters.
    partial: FxHashSet<u32>,
    max_laps: u32,
    scratch: Vec<Step>,
    visitor: &'a mut V,
    budget: &'a mut Budget,
}

impl<V: Visitor> Unfolder<'_, V> {
    /// Tarjan's algorithm. Returns the earliest open item that `item` reaches.
    fn find_components(&mut self, item: u32) -> u32 {
        if item == NONE || self.forest.is_acyclic[item as usize] || self.component[item as usize] != NONE {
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

    #[inline]
    fn enter(&mut self, item: u32) -> Result<u32, Error> {
        if self.entered[item as usize] == UNSEEN {
            self.find_components(item);
            self.entered[item as usize] = deeper(|| self.copy(item, 0, &[item]))?;
        }
        Ok(self.entered[item as usize])
    }

    /// Goes on within the component of the last item.
    fn circle(&mut self, item: u32, laps: u32, passed: &[u32]) -> Result<u32, Error> {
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
        let (forest, component) = (self.forest, self.component[item as usize]);
        let descend = |this: &mut Self, part: u32, is_left: bool| {
            if component == NONE || this.component[part as usize] != component {
                return this.enter(part);
            }
            // With empty nodes, two constituents of one category can begin alike, one inside the other.
            let is_anew = !is_left && this.max_laps == 0;
            let passed: Passed =
                passed.iter().copied().filter(|item| !(is_anew && this.partial.contains(item))).collect();
            this.circle(part, laps, &passed)
        };
        for mut step in forest.steps_of(item) {
            if step.left != NONE {
                if component != NONE && self.max_laps == 0 {
                    self.partial.insert(step.left);
                }
                step.left = descend(self, step.left, true)?;
                if step.left == NONE {
                    continue;
                }
            }
            if step.daughter != NONE {
                let is_new = step.left != NONE && self.entered[step.daughter as usize] == UNSEEN;
                if is_new && !self.visitor.may_follow(step.left, step.daughter) {
                    continue;
                }
                step.daughter = descend(self, step.daughter, false)?;
                if step.daughter == NONE {
                    continue;
                }
            }
            self.scratch.push(step);
        }
        let steps = &mut self.scratch[base..];
        steps.reverse();
        let node = if steps.is_empty() { NONE } else { self.visitor.visit(item, laps, steps, self.budget)? };
        self.scratch.truncate(base);
        Ok(node)
    }
}
