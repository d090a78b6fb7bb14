//! One step on summaries: `(action, left, daughter, demand)` to outcomes, remembered.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::allowance::Tally;
use super::check::Judge;
use super::demand::Demands;
use super::graph::{Check, Edge, Goal, GoalKind, Label, Miss, SET, Solved, Stop, Value};
use super::machine::{Action, Constituent, Machine, Role};
use super::members::{Planner, SetPlan};
use super::quick_check::{Expectation, Signature, Signatures};
use super::scout::Survey;
use super::summary::{self, Marker, POSITIONS_PER_SIDE, View, Writer};

use super::visibility::Visibility;
use crate::budget::{Budget, check_size};
use crate::error::Error;
use crate::image::formula::Formula;
use crate::image::metadata::Uses;
use crate::image::symbol;
use crate::image::tables::{NONE, Run, Tables, step};
use crate::interner::{Interner, NOTHING};

/// After a miss the work will be done again anyway. It goes on for this many tries, to collect other misses.
pub const PATIENCE: usize = 8;

/// How many moves the searches of one step may make, beyond one for each search at each node.
const MAX_MOVES: usize = 300;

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

    /// Gives no outcome if there were misses.
    fn attempt(&mut self, action: Action, inputs: [Summary; 2], demand: u32) -> Solved<Option<Outcome>> {
        let machine = &mut self.machine;
        machine.clear();
        machine.graph.allowance.begin(action.spare);
        (machine.keeps_checks, machine.keeps_order) = (true, machine.uses.explicit_scope);
        machine.here = 2 * POSITIONS_PER_SIDE;
        let [left, daughter] = [0, 1].map(|side| self.load(inputs[side], side));
        let machine = &mut self.machine;
        let (forks, expected) = match self.lists.get(action.route) {
            [forks, rest @ ..] => rest.split_at(*forks as usize),
            [] => (&[][..], &[][..]),
        };
        machine.script.extend(forks.iter().rev());
        let mut root = machine.apply(action, left, daughter, expected)?;
        // All solutions must end in one class, although generated strings differ in length.
        if action.role == Role::Root {
            root.weight = 0;
        }
        machine.wake()?;
        self.resolve_hidden_goals(root, demand)?;
        while self.demands.has_reports && self.send_scouts(root, daughter, demand)? {
            self.resolve_hidden_goals(root, demand)?;
        }
        self.machine.complete_designators();
        let doomed = self.hide(root, demand)?;
        if self.machine.graph.has_missed() || doomed && action.role == Role::Root {
            return Ok(None);
        }
        let graph = &self.machine.graph;
        let is_shown = |node, report| self.visibility.shows_report(graph, &self.demands, node, report);
        if self.demands.has_reports && graph.has_lost_scout(is_shown)
            || !graph.allowance.admits_marks(&self.machine.marks)
        {
            return Err(Stop::Clash);
        }
        let sets = if self.keeps_a_set() {
            Planner::new(graph, &self.demands, &self.visibility).plan()
        } else {
            SetPlan::default()
        };
        self.writer.write(&View { graph, demands: &self.demands, visibility: &self.visibility, sets: &sets }, root);
        let summary =
            Summary { core: self.cores.intern(&self.writer.core), markers: self.markers.intern(&self.writer.markers) };
        self.machine.marks.sort_unstable();
        let (marks, log) = (self.lists.intern(&self.machine.marks), self.lists.intern(&self.machine.log));
        Ok(Some(Outcome { summary, doomed, faults: graph.allowance.tally.get(), marks, log }))
    }

    /// Where the nodes of each input end once they are loaded, and all their edges.
    pub fn inspect(&mut self, inputs: [Summary; 2]) -> ([u32; 2], Vec<(usize, Label, Value)>) {
        self.machine.clear();
        let graph = &mut self.machine.graph;
        let ends = [0, 1].map(|side| {
            if inputs[side].core != NOTHING {
                summary::load(graph, self.cores.get(inputs[side].core), &[], side);
            }
            graph.nodes.len() as u32
        });
        (
            ends,
            graph
                .live_nodes()
                .flat_map(|node| graph.edges_of(node).map(move |edge| (node, edge.label, edge.value)))
                .collect(),
        )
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

    fn keeps_a_set(&self) -> bool {
        self.machine
            .graph
            .nodes
            .iter()
            .enumerate()
            .any(|(index, node)| node.flags & SET != 0 && self.visibility.keeps(index))
    }

    fn mark(&mut self, root: Constituent, demand: u32, dissolved: &[usize]) {
        self.visibility.mark(
            &self.machine.graph,
            &mut self.demands,
            root.node,
            demand,
            dissolved,
            self.machine.uses.inside_out,
        );
    }

    /// Makes the choices of the goals whose nodes are about to be hidden.
    fn resolve_hidden_goals(&mut self, root: Constituent, demand: u32) -> Solved {
        for _ in 0..MAX_MOVES + self.machine.graph.nodes.len() * self.machine.graph.goals.len() {
            if self.machine.graph.ungoverned().is_some() && !self.machine.graph.has_missed() {
                self.machine.graph.excuse_incoherence()?;
            }
            self.mark(root, demand, &[]);
            let machine = &self.machine;
            let (graph, live) = (&machine.graph, &self.visibility.live);
            let due = || (0..graph.goals.len()).filter(|&index| !live[index]);
            // A goal goes after the searches that will tell it where it is, and after a fresh
            // search, which may make the attribute that a declining one waits for.
            let lateness = |&index: &usize| {
                let goal = &graph.goals[index];
                let feeds = |other: &Goal| {
                    matches!(other.kind, GoalKind::Search(_))
                        && graph.find(other.values[1]) == graph.find(goal.values[0])
                };
                (
                    goal.kind == GoalKind::OneOf,
                    goal.has_declined,
                    due().any(|other| other != index && feeds(&graph.goals[other])),
                )
            };
            let mut order: Vec<usize> = due()
                .filter(|&index| matches!(graph.goals[index].kind, GoalKind::Search(_) | GoalKind::OneOf))
                .collect();
            order.sort_by_cached_key(lateness);
            let next = order.into_iter().find_map(|index| {
                let goal = &graph.goals[index];
                let moves = machine.fresh_moves(goal);
                (!moves.is_empty() || !goal.has_declined).then_some((index, moves))
            });
            let Some((index, moves)) = next else { return Ok(()) };
            let machine = &mut self.machine;
            // A lenient solver keeps a goal that has no way on, and counts it as a fault.
            let may_decline = machine.may_decline(&machine.graph.goals[index])
                || moves.is_empty() && machine.graph.allowance.is_lenient();
            match moves.get(machine.chooser.choose(moves.len() + usize::from(may_decline)).ok_or(Stop::Clash)?) {
                Some(&chosen) => {
                    let at = machine.graph.find(machine.graph.goals[index].values[0]);
                    if machine.graph.has_all_its_ways(&machine.graph.goals[index])
                        && self.visibility.is_open(at)
                        && machine.descends(&[chosen])
                    {
                        machine.graph.take_as_single(at);
                    }
                    machine.take(index, chosen)?
                }
                None => machine.decline(index, &moves),
            }
        }
        Err(Stop::Overflow)
    }

    /// Makes the reports that the demand asks for, and says whether there were any to make.
    fn send_scouts(&mut self, root: Constituent, daughter: Option<Constituent>, demand: u32) -> Solved<bool> {
        let graph = &self.machine.graph;
        let daughter = daughter.and_then(|daughter| graph.read(graph.find(daughter.node).node()?, symbol::PHI));
        let posts =
            Survey { graph, demands: &self.demands, visibility: &self.visibility, daughter }.posts(root.node, demand);
        posts.iter().try_for_each(|post| self.machine.man(post))?;
        Ok(!posts.is_empty())
    }

    /// Settles everything that concerns the hidden part, and says whether that part is ill-formed.
    fn hide(&mut self, root: Constituent, demand: u32) -> Solved<bool> {
        if self.machine.uses.explicit_scope {
            self.machine.graph.close_scope()?;
            self.mark(root, demand, &[]);
        }
        let graph = &self.machine.graph;
        let is_nested = |node| graph.members(node).any(|(_, member)| graph.flags(member) & SET != 0);
        if (0..graph.nodes.len())
            .any(|node| graph.nodes[node].flags & SET != 0 && self.visibility.keeps(node) && is_nested(node))
        {
            let dissolved = Planner::new(graph, &self.demands, &self.visibility).dissolvable();
            self.mark(root, demand, &dissolved);
        }
        let (graph, visibility) = (&mut self.machine.graph, &self.visibility);
        let mut doomed = graph
            .goals
            .iter()
            .zip(&visibility.live)
            .any(|(goal, live)| !live && goal.must_be_met() && !graph.allowance.admits(false));
        graph.check_hidden_functions(|graph, node, edge| !visibility.shows(graph, &self.demands, node, edge));
        let mut checks = std::mem::take(&mut graph.checks);
        let assumed = Cell::new(false);
        let is_frozen = |node| {
            assumed.set(assumed.get() || !visibility.keeps(node));
            !visibility.keeps(node)
        };
        let mut judge = Judge::new(graph, &self.machine.symbols, &is_frozen);
        let given = checks.len();
        for at in 0..given {
            assumed.set(checks[at].is_provisional);
            let rest = judge.simplify(&checks[at].formula);
            let check = |formula| Check { formula, is_provisional: assumed.get() };
            match rest {
                Formula::All(parts) => checks.extend(parts.into_iter().map(check)),
                Formula::Any(parts) if parts.is_empty() => {
                    let mut open_minded = Judge::new(graph, &self.machine.symbols, &|_| false);
                    let is_certain = !checks[at].is_provisional
                        && open_minded.simplify(&checks[at].formula).truth() == Some(false)
                        && !graph.has_missed();
                    match graph.allowance.admits(is_certain) {
                        true => {}
                        false if is_certain => return Err(Stop::Clash),
                        false => doomed = true,
                    }
                }
                open => checks.push(check(open)),
            }
        }
        checks.drain(..given);
        graph.checks = checks;
        Ok(doomed)
    }
}
