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
    /// The steps of each item.
    runs: Vec<Run>,
    /// The items that are known to be in no cycle.
    is_acyclic: Vec<bool>,
    /// Only the first `used` count. The rest is kept so that it need not be filled again.
    steps: Vec<Step>,
    used: usize,
    /// The steps since the last [`Forest::gather`], each with its item.
    loose: Vec<(u32, Step)>,
    /// How many items have their steps side by side.
    gathered: usize,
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
        self.runs.clear();
        self.is_acyclic.clear();
        self.loose.clear();
        (self.used, self.gathered) = (0, 0);
    }

    /// Roughly how many bytes it takes, with what its maker and a visit keep for each item.
    pub fn footprint(&self) -> usize {
        size_of::<(u32, Step)>() * self.size() + 48 * self.runs.len()
    }

    /// How many steps it has.
    pub fn size(&self) -> usize {
        self.used + self.loose.len()
    }

    /// An item that `is_acyclic` is spared the search for cycles.
    pub fn add_item(&mut self, is_acyclic: bool) -> u32 {
        self.runs.push(Run::default());
        self.is_acyclic.push(is_acyclic);
        self.runs.len() as u32 - 1
    }

    #[inline]
    pub fn add_step(&mut self, item: u32, step: Step) {
        self.runs[item as usize].end += 1;
        self.loose.push((item, step));
    }

    /// Lays the steps of each new item side by side. Those items can gain no more.
    pub fn gather(&mut self) {
        for run in &mut self.runs[self.gathered..] {
            let count = run.end as usize;
            *run = Run { start: self.used as u32, end: self.used as u32 };
            self.used += count;
        }
        if self.steps.len() < self.used {
            self.steps.resize(self.used, Step { left: NONE, daughter: NONE, label: NONE });
        }
        let (runs, steps) = (&mut self.runs[..], &mut self.steps[..]);
        for &(item, step) in &self.loose {
            let end = &mut runs[item as usize].end;
            steps[*end as usize] = step;
            *end += 1;
        }
        self.loose.clear();
        self.gathered = self.runs.len();
    }

    /// The latest first.
    fn steps_of(&self, item: u32) -> impl Iterator<Item = Step> {
        self.runs[item as usize].of(&self.steps).iter().rev().copied()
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
        let size = self.runs.len();
        let mut unfolder = Unfolder {
            forest: self,
            order: vec![NONE; size],
            component: vec![NONE; size],
            stack: Vec::new(),
            visited: 0,
            entered: vec![UNSEEN; size + 1],
            within: FxHashMap::default(),
            is_partial: vec![false; size],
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
    /// The node for each item when reached from outside its component; `NONE` if it has no steps. The last is for no item.
    entered: Vec<u32>,
    within: FxHashMap<(u32, u32, Passed), u32>,
    /// For the items in cycles, whether they are a rule's first daughters.
    is_partial: Vec<bool>,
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

    #[inline(always)]
    fn enter(&mut self, item: u32) -> Result<u32, Error> {
        match self.entered[item as usize] {
            UNSEEN => self.enter_first(item),
            node => Ok(node),
        }
    }

    #[inline(never)]
    fn enter_first(&mut self, item: u32) -> Result<u32, Error> {
        self.find_components(item);
        self.entered[item as usize] = deeper(|| self.copy(item, 0, &[item]))?;
        Ok(self.entered[item as usize])
    }

    /// The node of a part of an item that is in `component`.
    #[inline(always)]
    fn descend(&mut self, part: u32, is_left: bool, component: u32, laps: u32, passed: &[u32]) -> Result<u32, Error> {
        if component == NONE || self.component[part as usize] != component {
            return self.enter(part);
        }
        self.circle(part, is_left, laps, passed)
    }

    /// Goes on within the component of the last item.
    #[inline(never)]
    fn circle(&mut self, item: u32, is_left: bool, laps: u32, passed: &[u32]) -> Result<u32, Error> {
        // With empty nodes, two constituents of one category can begin alike, one inside the other.
        let is_anew = !is_left && self.max_laps == 0;
        let mut passed: Passed =
            passed.iter().copied().filter(|&item| !(is_anew && self.is_partial[item as usize])).collect();
        let key = match passed.binary_search(&item) {
            Ok(_) if laps == self.max_laps => return Ok(NONE),
            Ok(_) => (item, laps + 1, Passed::from_slice(&[item])),
            Err(at) => {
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

    /// Whether `part` is an item, and is known to have no node.
    #[inline(always)]
    fn has_failed(&self, part: u32) -> bool {
        self.entered[(part as usize).min(self.entered.len() - 1)] == NONE
    }

    /// Most steps have a part that has failed already. They are sifted out without a branch, which could not be predicted.
    fn push_hopeful_steps(&mut self, item: u32, keeps_all: bool) {
        let (mut scratch, forest) = (std::mem::take(&mut self.scratch), self.forest);
        let (steps, mut kept) = (forest.runs[item as usize].of(&forest.steps), scratch.len());
        scratch.extend_from_slice(steps);
        for step in steps {
            scratch[kept] = *step;
            kept += usize::from(keeps_all | !(self.has_failed(step.left) | self.has_failed(step.daughter)));
        }
        scratch.truncate(kept);
        self.scratch = scratch;
    }

    fn copy(&mut self, item: u32, laps: u32, passed: &[u32]) -> Result<u32, Error> {
        self.budget.tick()?;
        let base = self.scratch.len();
        let component = self.component[item as usize];
        self.push_hopeful_steps(item, component != NONE);
        let (top, mut kept) = (self.scratch.len(), self.scratch.len());
        for at in (base..top).rev() {
            let mut step = self.scratch[at];
            if component == NONE && self.has_failed(step.daughter) {
                continue;
            }
            if step.left != NONE {
                if component != NONE && self.max_laps == 0 {
                    self.is_partial[step.left as usize] = true;
                }
                step.left = self.descend(step.left, true, component, laps, passed)?;
                if step.left == NONE {
                    continue;
                }
            }
            if step.daughter != NONE {
                let is_new = step.left != NONE && self.entered[step.daughter as usize] == UNSEEN;
                if is_new && !self.visitor.may_follow(step.left, step.daughter) {
                    continue;
                }
                step.daughter = self.descend(step.daughter, false, component, laps, passed)?;
                if step.daughter == NONE {
                    continue;
                }
            }
            kept -= 1;
            self.scratch[kept] = step;
        }
        let steps = &self.scratch[kept..top];
        let node = if steps.is_empty() { NONE } else { self.visitor.visit(item, laps, steps, self.budget)? };
        self.scratch.truncate(base);
        Ok(node)
    }
}
