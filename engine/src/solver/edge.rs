//! Edges and their classes: the packed solutions of a forest.
//!
//! An edge is solved when it is added, from the classes of its parts. If a part turns out to
//! hide too much, it is solved again under a larger demand. Its old classes stay valid for the
//! edges that already used them, and a class only ever refers to earlier ones.

mod beam;
mod pairing;
mod precedents;

use slotmap::{SlotMap, new_key_type};

pub use self::beam::Beam;
use self::precedents::Precedents;
use super::combine::{Combiner, PATIENCE, Summary};
use super::demand::EVERYTHING;
use super::machine::{Action, Role};
use super::quick_check::Block;
use crate::budget::{Budget, check_size};
use crate::error::Error;
use crate::image::instruction::EMPTY_PROGRAM;
use crate::image::metadata::Uses;
use crate::image::symbol::Symbol;
use crate::image::tables::{NONE, Run, Tables};
use crate::interner::NOTHING;
use crate::optimality::Scale;
use crate::symbols::Symbols;

/// What is remembered from one item to the next is forgotten once it takes this many bytes.
const MEMORY_BOUND: usize = 64 << 20;
/// It is forgotten after this many items too. By then it grows only by rare steps, and the common ones are soon learnt again.
const ITEMS_REMEMBERED: u32 = 1 << 16;

new_key_type! { pub struct EdgeKey; }

#[derive(Clone, Copy)]
pub struct Step {
    pub left: Option<EdgeKey>,
    pub daughter: Option<EdgeKey>,
    pub action: Action,
    /// The category that this step completes, or `NONE`.
    pub completes: u32,
    /// In generation: it goes round a cycle for the second time.
    pub repeats: bool,
}

struct Edge {
    demand: u32,
    /// Its demand has grown since its classes were made.
    stale: bool,
    steps: Run,
    classes: Run,
    /// The head of each class's signature, once one has been needed.
    heads: Run,
    /// The number of its list of classes, once that has been needed.
    lineup: u32,
}

/// Solutions that look alike from above. A doomed class has no derivations.
#[derive(Clone, Copy)]
pub struct Class {
    pub(super) summary: Summary,
    /// The demand under which it was made.
    pub(super) demand: u32,
    pub derivations: Run,
    /// The fewest clashes that a lenient solver has let pass on a way to it.
    pub(super) clashes: u8,
}

/// One way to a class. `left` and `daughter` are classes or `NONE`.
#[derive(Clone, Copy)]
pub struct Derivation {
    pub step: u32,
    pub left: u32,
    pub daughter: u32,
    pub outcome: u32,
}

pub struct Solver<'g> {
    pub tables: Tables<'g>,
    pub(super) combiner: Combiner<'g>,
    precedents: Precedents,
    pub scale: Scale,
    pub beam: Beam,
    /// How many clashes a solution may have. Only a lenient solver can allow any.
    pub faults_allowed: u8,
    /// Where in the lattice each whole constituent begins.
    pub starts: Vec<(EdgeKey, u32)>,
    /// The bytes that the outcomes and classes since `begin` would take if none were shared.
    held: usize,
    /// How many there have been since it last forgot.
    items: u32,
    pass: usize,
    edges: SlotMap<EdgeKey, Edge>,
    pub steps: Vec<Step>,
    pub classes: Vec<Class>,
    pub derivations: Vec<Derivation>,
    heads: Vec<Block>,
    /// For each core, its place among `found`, if `found` has it there.
    places: Vec<u32>,
    /// Each with its fewest clashes.
    found: Vec<(Summary, u8)>,
    found_derivations: Vec<(u32, Derivation)>,
    stack: Vec<EdgeKey>,
    /// How many more misses in a row that ask for nothing new the current attempt will put up with.
    patience: usize,
}

impl<'g> Solver<'g> {
    pub fn new(tables: Tables<'g>, uses: Uses) -> Solver<'g> {
        Solver {
            tables,
            combiner: Combiner::new(tables, uses),
            precedents: Precedents::default(),
            scale: Scale::default(),
            beam: Beam::new(None),
            faults_allowed: 0,
            starts: Vec::new(),
            held: 0,
            items: 0,
            pass: 0,
            edges: SlotMap::with_key(),
            steps: Vec::new(),
            classes: Vec::new(),
            derivations: Vec::new(),
            heads: Vec::new(),
            places: Vec::new(),
            found: Vec::new(),
            found_derivations: Vec::new(),
            stack: Vec::new(),
            patience: PATIENCE,
        }
    }

    /// Call it before an item, while no run-time symbol is in use.
    pub fn bound_memory(&mut self) {
        self.items += 1;
        if self.items > ITEMS_REMEMBERED || self.combiner.footprint() + self.precedents.footprint() > MEMORY_BOUND {
            self.items = 0;
            self.combiner.forget();
            self.precedents.forget();
        }
    }

    /// Forgets all edges, and allows the marks of `pass`.
    pub fn begin(&mut self, pass: usize) {
        (self.pass, self.held) = (pass, 0);
        self.edges.clear();
        self.starts.clear();
        self.steps.clear();
        self.classes.clear();
        self.derivations.clear();
        self.heads.clear();
    }

    pub fn symbols(&self) -> &Symbols<'g> {
        &self.combiner.machine.symbols
    }

    pub fn symbols_mut(&mut self) -> &mut Symbols<'g> {
        &mut self.combiner.machine.symbols
    }

    pub fn intern_route(&mut self, route: &[u32]) -> u32 {
        self.combiner.lists.intern(route)
    }

    pub fn marks(&self, derivation: &Derivation) -> &[Symbol] {
        self.combiner.lists.get(self.combiner.outcomes[derivation.outcome as usize].marks)
    }

    /// Whether a solution may carry `marks` in this pass.
    pub fn allows(&self, marks: &[Symbol]) -> bool {
        self.scale.allows(marks, self.pass)
    }

    /// The choices that a derivation's step made.
    pub fn log(&self, derivation: &Derivation) -> &[u32] {
        self.combiner.lists.get(self.combiner.outcomes[derivation.outcome as usize].log)
    }

    /// Solves an edge with the compiler's guess `demand`. It is `None` if every step clashes.
    pub fn add(&mut self, steps: &[Step], demand: u32, budget: &mut Budget) -> Result<Option<EdgeKey>, Error> {
        let demand = self.combiner.demands.import(&self.tables, demand);
        let is_staged = |step: &Step| {
            step.action.route == NOTHING && !self.tables.programs[step.action.program as usize].stages.is_empty()
        };
        if !steps.iter().any(is_staged) {
            return self.add_plain(steps, demand, budget);
        }
        let (staged, mut plain): (Vec<Step>, Vec<Step>) = steps.iter().copied().partition(is_staged);
        for step in staged {
            plain.extend(self.add_stages(step, demand, budget)?);
        }
        self.add_plain(&plain, demand, budget)
    }

    /// Packs after each stage, so that independent disjunctions add to the work instead of
    /// multiplying it. Returns the steps into the exit.
    fn add_stages(&mut self, whole: Step, demand: u32, budget: &mut Budget) -> Result<Vec<Step>, Error> {
        let stages = self.tables.programs[whole.action.program as usize].stages.of(self.tables.stages);
        let mut junctions = vec![None];
        let mut steps = Vec::new();
        for into in stages.chunk_by(|a, b| a.to == b.to) {
            if into[0].to > 1 {
                steps.iter_mut().for_each(|step: &mut Step| step.completes = NONE);
                junctions.push(self.add_plain(&steps, demand, budget)?);
            }
            steps.clear();
            for stage in into {
                let action = Action { program: stage.program, ..whole.action };
                match junctions[stage.from as usize] {
                    _ if stage.from == 0 => steps.push(Step { action, ..whole }),
                    None => {}
                    left => steps.push(Step {
                        left,
                        daughter: None,
                        action: Action { role: Role::Stage, ..action },
                        ..whole
                    }),
                }
            }
        }
        Ok(steps)
    }

    fn add_plain(&mut self, steps: &[Step], demand: u32, budget: &mut Budget) -> Result<Option<EdgeKey>, Error> {
        if steps.is_empty() {
            return Ok(None);
        }
        let run = Run::append(&mut self.steps, steps.iter().copied());
        let (classes, heads) = Default::default();
        let key = self.edges.insert(Edge { demand, stale: true, steps: run, classes, heads, lineup: NOTHING });
        self.stack.clear();
        self.stack.push(key);
        while let Some(&top) = self.stack.last() {
            if self.edges[top].stale {
                self.attempt(top, top == key, budget)?;
            } else {
                self.stack.pop();
            }
        }
        if self.edges[key].classes.is_empty() {
            self.edges.remove(key);
            return Ok(None);
        }
        Ok(Some(key))
    }

    /// Closes the whole sentence, and returns its one class if it has any solution.
    pub fn close(&mut self, sentences: &[EdgeKey], category: u32, budget: &mut Budget) -> Result<Option<u32>, Error> {
        let action =
            Action { stem: self.tables.categories[category as usize].fact, ..Action::new(Role::Root, EMPTY_PROGRAM) };
        let step = |&edge| Step { left: None, daughter: Some(edge), action, completes: NONE, repeats: false };
        let steps: Vec<Step> = sentences.iter().map(step).collect();
        let Some(root) = self.add_plain(&steps, NOTHING, budget)? else { return Ok(None) };
        Ok(self.edges[root].classes.indices().find(|&class| !self.classes[class as usize].derivations.is_empty()))
    }

    fn demand_more(&mut self, part: EdgeKey, further: u32) {
        let edge = &mut self.edges[part];
        let mut demand = self.combiner.demands.union(edge.demand, further);
        if !edge.stale {
            self.stack.push(part);
            if demand == edge.demand {
                let unscouted = self.combiner.demands.unscouted(&self.tables, further);
                demand = self.combiner.demands.union(demand, unscouted);
            }
        }
        if demand != edge.demand || !edge.stale {
            self.patience = PATIENCE;
        }
        // A miss that the demand already covers could repeat for ever. So reports give way to what
        // they are about, and if that is no help either, nothing is hidden.
        edge.demand = if demand == edge.demand && !edge.stale { EVERYTHING } else { demand };
        edge.stale = true;
    }

    /// Makes the classes of an edge, unless some part must first be solved again.
    fn attempt(&mut self, key: EdgeKey, is_new: bool, budget: &mut Budget) -> Result<(), Error> {
        let Edge { demand, steps, .. } = self.edges[key];
        let depth = self.stack.len();
        if !is_new {
            let parts = steps.of(&self.steps).iter().flat_map(|step| [step.left, step.daughter]).flatten();
            self.stack.extend(parts.filter(|&part| self.edges[part].stale));
            if self.stack.len() > depth {
                return Ok(());
            }
        }
        self.patience = PATIENCE;
        self.found.clear();
        self.found_derivations.clear();
        // A step without outcomes never gains any. No class refers to a new edge's steps yet, so those can go.
        let mut kept = steps.start;
        for index in steps.indices() {
            let at = if is_new { kept } else { index };
            self.steps[at as usize] = self.steps[index as usize];
            let is_skipped = self.beam.skips(self.found_derivations.len());
            kept += u32::from(self.patience == 0 || !is_skipped && self.attempt_step(at, demand, budget)? || !is_new);
        }
        self.edges[key].steps.end = kept;
        if is_new {
            self.steps.truncate(kept as usize);
        }
        if self.stack.len() == depth {
            self.record_classes(key);
        }
        check_size(self.derivations.len())
    }

    fn record_classes(&mut self, key: EdgeKey) {
        self.beam.narrow(&mut self.found, &mut self.found_derivations);
        self.found_derivations.sort_by_key(|&(place, _)| place);
        let demand = self.edges[key].demand;
        let mut rest = self.found_derivations.as_slice();
        let classes = self.found.iter().zip(0..).map(|(&(summary, clashes), place)| {
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|found| found.0 == place));
            Class {
                summary,
                demand,
                clashes,
                derivations: Run::append(&mut self.derivations, own.iter().map(|found| found.1)),
            }
        });
        let edge = &mut self.edges[key];
        (edge.classes, edge.stale) = (Run::append(&mut self.classes, classes), false);
        (edge.heads, edge.lineup) = (Run::default(), NOTHING);
    }
}
