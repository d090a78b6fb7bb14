//! One step on summaries: `(action, left, daughter, demand)` to outcomes, remembered.

mod attempt;

use rustc_hash::FxHashMap;

use super::allowance::Tally;
use super::demand::Demands;
use super::graph::{Edge, Label, Miss, Stop, Value};
use super::machine::{Action, Constituent, Machine};
use super::members::Planner;
use super::quick_check::{Expectation, Signature, Signatures};
use super::summary::{self, Marker, Writer};
use super::visibility::Visibility;
use crate::budget::{Budget, check_size};
use crate::error::Error;
use crate::image::metadata::Uses;
use crate::image::symbol;
use crate::image::tables::{NONE, Run, Tables, step};
use crate::interner::{Interner, NOTHING};

/// After a miss the work will be done again anyway. It goes on for this many tries, to collect other misses.
pub const PATIENCE: usize = 8;

/// What an outcome takes, with the derivation and the step that it comes with.
pub const OUTCOME_BYTES: usize = 100;

/// An interned summary. The empty one stands for an input that a step does not have.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Summary {
    pub core: u32,
    pub markers: u32,
}

#[derive(Clone, Copy)]
pub struct Outcome {
    pub summary: Summary,
    /// A hidden part is ill-formed as it stands. The outcome is no solution, but it goes on
    /// in case something higher touches that part, and so might mend it.
    pub doomed: bool,
    /// What a lenient solver has let pass in the step.
    pub faults: Tally,
    pub marks: u32,
    pub log: u32,
}

#[derive(Clone, Copy)]
pub enum Verdict {
    Outcomes(Run),
    /// The inputs hide too much: these are the further demands on them.
    Missed([u32; 2]),
}

#[derive(Clone, Copy)]
pub struct Combined {
    pub verdict: Verdict,
    /// Demands for reports that the inputs lack. The verdict stands if they have been asked already.
    pub advice: [u32; 2],
}

/// The inputs of a step, as a graph.
pub struct Loaded {
    /// Where the nodes of each end.
    pub ends: [u32; 2],
    pub flags: Vec<u8>,
    pub edges: Vec<(usize, Label, Value)>,
}

/// An action, its inputs and a demand, in few words for a quick hash.
#[derive(PartialEq, Eq, Hash)]
struct Question(u64, u64, u64, u64, u64);

impl Question {
    fn new(
        Action { role, program, stem, predicate, route, spare }: Action,
        [a, b]: [Summary; 2],
        demand: u32,
    ) -> Question {
        let pair = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
        let (program, route) = (pair(program, demand), u64::from(route) << 16 | (role as u64) << 8 | u64::from(spare));
        Question(program, route, pair(stem, predicate), pair(a.core, a.markers), pair(b.core, b.markers))
    }
}

pub struct Combiner<'g> {
    pub machine: Machine<'g>,
    pub demands: Demands,
    pub outcomes: Vec<Outcome>,
    /// Lists of marks, logs and routes.
    pub lists: Interner,
    pub cores: Interner,
    markers: Interner<Marker>,
    marker_unions: FxHashMap<(u32, u32), u32>,
    remembered: FxHashMap<Question, Combined>,
    pub signatures: Signatures,
    /// By core, once they have been needed.
    offers: Vec<Option<Signature>>,
    /// By program and left input, once they have failed with some daughter.
    expectations: FxHashMap<(u32, Summary), Expectation>,
    visibility: Visibility,
    writer: Writer,
}

impl<'g> Combiner<'g> {
    pub fn new(tables: Tables<'g>, uses: Uses) -> Combiner<'g> {
        Combiner {
            machine: Machine::new(tables, uses),
            demands: Demands::default(),
            outcomes: Vec::new(),
            lists: Interner::default(),
            cores: Interner::default(),
            markers: Interner::default(),
            marker_unions: FxHashMap::default(),
            remembered: FxHashMap::default(),
            signatures: Signatures::default(),
            offers: Vec::new(),
            expectations: FxHashMap::default(),
            visibility: Visibility::default(),
            writer: Writer::default(),
        }
    }

    /// Starts afresh in the same large tables, since making them again would leave holes in the heap.
    pub fn forget(&mut self) {
        let old = std::mem::replace(self, Combiner::new(self.machine.graph.tables, self.machine.uses));
        (self.outcomes, self.cores, self.markers, self.remembered) =
            (old.outcomes, old.cores, old.markers, old.remembered);
        self.outcomes.clear();
        self.cores.clear();
        self.markers.clear();
        self.remembered.clear();
    }

    /// Roughly how many bytes it remembers.
    pub fn footprint(&self) -> usize {
        let words = self.cores.size() + 2 * self.markers.size() + self.lists.size();
        let entries = self.remembered.len() + self.machine.symbols.added() + self.expectations.len() / 2;
        4 * words + 96 * entries + self.signatures.footprint()
    }

    pub fn unite_markers(&mut self, a: u32, b: u32) -> u32 {
        if a == b {
            return a;
        }
        *self.marker_unions.entry((a, b)).or_insert_with(|| {
            let mut union = [self.markers.get(a), self.markers.get(b)].concat();
            union.sort_unstable();
            union.dedup();
            self.markers.intern(&union)
        })
    }

    /// What `program` asks of a daughter after `left`, if that has been worked out.
    #[inline]
    pub fn expectation(&self, program: u32, left: Summary) -> Option<Expectation> {
        self.expectations.get(&(program, left)).copied()
    }

    pub fn learn_expectation(&mut self, program: u32, left: Summary) -> Expectation {
        self.machine.clear();
        let mother = self.load(left, 0);
        let expectation = match self.machine.anticipate(program, mother) {
            _ if self.machine.graph.hasty_searches().next().is_some() => {
                Expectation::Like(self.signatures.of(&self.machine.graph, None))
            }
            Err(Stop::Clash) => Expectation::Impossible,
            down => Expectation::Like(self.signatures.of(&self.machine.graph, down.ok())),
        };
        self.expectations.insert((program, left), expectation);
        expectation
    }

    /// The signature of a daughter with this `core`.
    #[inline]
    pub fn offer(&mut self, core: u32) -> Signature {
        self.offers.get(core as usize).copied().flatten().unwrap_or_else(|| self.learn_offer(core))
    }

    /// Whether such a daughter is sure to clash.
    #[inline]
    pub fn rules_out(&mut self, expected: Signature, core: u32) -> bool {
        let offer = self.offer(core);
        self.signatures.clash(expected, offer)
    }

    #[cold]
    fn learn_offer(&mut self, core: u32) -> Signature {
        self.machine.clear();
        let daughter = self.load(Summary { core, markers: NOTHING }, 0).and_then(|daughter| daughter.node.node());
        let graph = &self.machine.graph;
        let offer = self.signatures.of(graph, daughter.and_then(|node| graph.read(node, symbol::PHI)));
        self.offers.resize(self.cores.count(), None);
        *self.offers[core as usize].insert(offer)
    }

    fn load(&mut self, Summary { core, markers }: Summary, side: usize) -> Option<Constituent> {
        let graph = &mut self.machine.graph;
        (core != NOTHING).then(|| summary::load(graph, self.cores.get(core), self.markers.get(markers), side))
    }

    #[inline(always)]
    pub fn combine(
        &mut self,
        action: Action,
        inputs: [Summary; 2],
        demand: u32,
        budget: &mut Budget,
    ) -> Result<Combined, Error> {
        if let Some(&combined) = self.remembered.get(&Question::new(action, inputs, demand)) {
            return Ok(combined);
        }
        let combined = self.explore(action, inputs, demand, budget)?;
        self.remembered.insert(Question::new(action, inputs, demand), combined);
        Ok(combined)
    }

    /// Runs the step once for each combination of its choices.
    #[inline(never)]
    fn explore(
        &mut self,
        action: Action,
        inputs: [Summary; 2],
        demand: u32,
        budget: &mut Budget,
    ) -> Result<Combined, Error> {
        let start = self.outcomes.len();
        let (mut misses, mut patience): (Vec<Miss>, usize) = (Vec::new(), PATIENCE);
        self.machine.graph.advice.get_mut().clear();
        self.machine.chooser.restart();
        loop {
            budget.tick()?;
            check_size(self.outcomes.len() + self.cores.size() / 8)?;
            budget.admit((self.outcomes.len() - start) * OUTCOME_BYTES)?;
            match self.attempt(action, inputs, demand) {
                // Hidden parts could only have added to a description that already clashes.
                Err(Stop::Clash) => misses.extend(self.machine.graph.hasty_searches()),
                Err(Stop::Overflow) => {
                    return Err(Error::Limit("subsumption or an uncertainty makes an f-structure grow without end"));
                }
                Ok(outcome) => {
                    misses.append(self.machine.graph.misses.get_mut());
                    self.outcomes.extend(outcome);
                }
            }
            patience -= usize::from(!misses.is_empty());
            if patience == 0 || !self.machine.chooser.advance() {
                break;
            }
        }
        let advice = std::mem::take(self.machine.graph.advice.get_mut());
        let advice = self.further_demands(advice, inputs, false);
        if misses.is_empty() {
            let verdict = Verdict::Outcomes(Run { start: start as u32, end: self.outcomes.len() as u32 });
            return Ok(Combined { verdict, advice });
        }
        self.outcomes.truncate(start);
        Ok(Combined { verdict: Verdict::Missed(self.further_demands(misses, inputs, true)), advice })
    }

    fn further_demands(&mut self, mut misses: Vec<Miss>, inputs: [Summary; 2], are_needed: bool) -> [u32; 2] {
        misses.sort_unstable();
        misses.dedup();
        let (tables, mut further) = (&self.machine.graph.tables, [NOTHING; 2]);
        for Miss { side, node, attribute } in misses {
            let (mut path, jumps) = summary::path_to(self.cores.get(inputs[side].core), node);
            path.extend((attribute != NONE).then_some(attribute));
            let mut demand = self.demands.of_path(&path);
            // Reports are made only where attributes alone lead. Advice may name a set by a member.
            let report = symbol::scouted_transition(attribute).map(|at| tables.transitions[at as usize]);
            if attribute == NONE
                || report.is_some_and(|about| jumps > usize::from(!are_needed && about.kind == step::MEMBER))
            {
                demand = if are_needed { self.demands.unscouted(tables, demand) } else { NOTHING };
            }
            further[side] = self.demands.union(further[side], demand);
        }
        further
    }

    /// The graph that a step with these inputs begins with.
    pub fn inspect(&mut self, inputs: [Summary; 2]) -> Loaded {
        self.machine.clear();
        let graph = &mut self.machine.graph;
        let ends = [0, 1].map(|side| {
            if inputs[side].core != NOTHING {
                summary::load(graph, self.cores.get(inputs[side].core), &[], side);
            }
            graph.nodes.len() as u32
        });
        let edges_of = |node| graph.edges_of(node).map(move |edge| (node, edge.label, edge.value));
        let flags = graph.nodes.iter().map(|node| node.flags).collect();
        Loaded { ends, flags, edges: graph.live_nodes().flat_map(edges_of).collect() }
    }

    /// Runs a step again, and shows `visit` the graph behind each of its outcomes.
    pub fn revisit(
        &mut self,
        action: Action,
        inputs: [Summary; 2],
        demand: u32,
        budget: &mut Budget,
        mut visit: impl FnMut(&Self, u32),
    ) -> Result<(), Error> {
        let Verdict::Outcomes(outcomes) = self.combine(action, inputs, demand, budget)?.verdict else {
            return Err(Error::Replay);
        };
        self.machine.chooser.restart();
        for outcome in outcomes.indices() {
            while !matches!(self.attempt(action, inputs, demand), Ok(Some(_))) {
                if !self.machine.chooser.advance() {
                    return Err(Error::Replay);
                }
            }
            visit(self, outcome);
            self.machine.chooser.advance();
        }
        Ok(())
    }

    /// For each node of the last summary, the nodes of the graph that it stands for.
    pub fn originals(&self) -> Vec<Vec<usize>> {
        self.writer.originals(&Planner::new(&self.machine.graph, &self.demands, &self.visibility).plan())
    }

    /// Whether the last summary has this edge of `node`.
    pub(super) fn shows(&self, node: usize, edge: &Edge) -> bool {
        self.visibility.shows(&self.machine.graph, &self.demands, node, edge)
    }
}
