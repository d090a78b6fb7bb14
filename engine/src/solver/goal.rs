//! Goals: defining constraints that wait for a value, or for their node to be final.
//!
//! Variable attributes and CONCAT fire as soon as they know enough. An uncertainty, or a
//! choice from a closed set, waits until its node is about to be hidden: every attribute that
//! it could match is there by then, so its options are exclusive and the count is exact.
//! A PRED can make that so earlier, since coherence then fixes the governable functions.

use smallvec::SmallVec;

use super::check::{Judge, settle_at};
use super::expected::ARRIVES;
use super::graph::{Goal, GoalKind, Graph, SET, Solved, Stop, UNIQUE, Value};
use super::machine::Machine;
use super::uncertainty::{MUST_CLIMB, MUST_DESCEND, Reports, Way};
use crate::image::symbol::Symbol;
use crate::image::tables::{END, NONE, step};

/// The part of a move's word below its tag.
const PAYLOAD: u32 = (1 << 28) - 1;

#[derive(Clone, Copy)]
enum Kind {
    Path(Way),
    Pick(Value),
    /// Each conjunct's copy of the value chooses from the closed set for itself.
    Spread,
}

/// One option of a goal.
#[derive(Clone, Copy)]
pub struct Move {
    /// Names the move in a log, in terms that hold in any graph.
    pub word: u32,
    kind: Kind,
}

impl Move {
    fn new(tag: u32, payload: u32, kind: Kind) -> Move {
        Move { word: tag << 28 | payload & PAYLOAD, kind }
    }

    fn distributing(path: u32) -> Move {
        Move::new(3, path, Kind::Path(Way::Distribute))
    }

    /// Tells it from the other moves of its search, whether or not a scout has made it already.
    fn key(&self, graph: &Graph<'_>) -> [Value; 2] {
        let (kind, place) = match self.kind {
            Kind::Path(Way::End) => (0, None),
            Kind::Path(Way::Climb { set }) => (1, Some(set)),
            Kind::Path(
                Way::Follow { next: place, .. } | Way::Unscouted { next: place, .. } | Way::Claim { post: place, .. },
            ) => (2, Some(place).filter(|_| self.attribute(graph).is_none())),
            Kind::Path(Way::Create { .. }) => (2, None),
            _ => (3, None),
        };
        [Value::of_atom((self.word & PAYLOAD) << 2 | kind), place.unwrap_or(Value::of_atom(0))]
    }

    /// The attribute that it goes down by.
    fn attribute(&self, graph: &Graph<'_>) -> Option<Symbol> {
        let Kind::Path(Way::Follow { transition, .. } | Way::Create { transition } | Way::Claim { transition, .. }) =
            self.kind
        else {
            return None;
        };
        let record = graph.tables.transitions[transition as usize];
        matches!(record.kind, step::EXISTING | step::CONSTRUCTIVE).then_some(record.attribute)
    }
}

impl Machine<'_> {
    /// Fires the goals that need no choice, until none is left that can.
    pub fn wake(&mut self) -> Solved {
        let mut met = 0;
        loop {
            self.fire_all()?;
            let before = std::mem::replace(&mut met, self.fire_in_conjuncts()?);
            if met == before {
                return Ok(());
            }
        }
    }

    fn fire_all(&mut self) -> Solved {
        let mut next = 0;
        while next < self.graph.goals.len() {
            if self.fire(next).or_else(|stop| self.graph.clash_in_goal(next, stop).map(|()| true))? {
                self.graph.goals.remove(next);
                next = 0;
            } else {
                next += 1;
            }
        }
        Ok(())
    }

    fn fire(&mut self, index: usize) -> Solved<bool> {
        let graph = &self.graph;
        let goal = &graph.goals[index];
        let value = |at: usize| graph.find(goal.values[at]);
        match goal.kind {
            GoalKind::Select { .. } | GoalKind::Concat => self.relate_values(goal.kind, &goal.values.clone()),
            GoalKind::OneOf => {
                let set = value(1).node().ok_or(Stop::Clash)?;
                let element = graph.uninstantiated(value(0));
                if graph.members(set).any(|(_, member)| graph.uninstantiated(member) == element) {
                    return Ok(true);
                }
                let is_fixed = |value: Value| value.node().is_none() || graph.flags(value) & UNIQUE != 0;
                if is_fixed(element) && graph.members(set).all(|(_, member)| is_fixed(member)) {
                    return Err(Stop::Clash);
                }
                Ok(false)
            }
            GoalKind::Among => self.graph.narrow(index),
            _ => Ok(false),
        }
    }

    /// Applies a variable attribute or a CONCAT to `values`, if enough of them are known.
    pub(super) fn relate_values(&mut self, kind: GoalKind, values: &[Value]) -> Solved<bool> {
        let plain = |&value: &Value| self.graph.uninstantiated(self.graph.find(value));
        let GoalKind::Select { governs, .. } = kind else {
            let values: SmallVec<[Value; 4]> = values.iter().map(plain).collect();
            return self.concatenate(&values);
        };
        let Some(attribute) = plain(&values[0]).atom() else { return Ok(false) };
        self.graph.put(values[1], attribute, self.graph.find(values[2]))?;
        if governs {
            self.graph.govern(values[1], attribute)?;
        }
        Ok(true)
    }

    /// CONCAT is a relation: any one of its arguments follows from the others.
    fn concatenate(&mut self, values: &[Value]) -> Solved<bool> {
        let mut unknown = (0..values.len()).filter(|&at| values[at].atom().is_none());
        let last = values.len() - 1;
        let (at, None) = (unknown.next().unwrap_or(last), unknown.next()) else { return Ok(false) };
        let join = |values: &[Value]| -> String {
            values.iter().filter_map(|v| v.atom()).map(|a| self.symbols.name(a)).collect()
        };
        let text = if at == last {
            join(&values[..last])
        } else {
            let whole = join(&values[last..]);
            let rest = whole
                .strip_prefix(&join(&values[..at]))
                .and_then(|rest| rest.strip_suffix(&join(&values[at + 1..last])));
            rest.ok_or(Stop::Clash)?.to_owned()
        };
        let atom = Value::of_atom(self.symbols.intern(&text));
        self.graph.equate(values[at], atom)?;
        Ok(true)
    }

    pub fn moves(&self, goal: &Goal, reports: Reports) -> SmallVec<[Move; 4]> {
        let graph = &self.graph;
        let at = graph.find(goal.values[0]);
        match goal.kind {
            GoalKind::Search(path) => {
                let name = |way| match way {
                    Way::Follow { transition, .. } | Way::Create { transition } => {
                        Move::new(1, transition, Kind::Path(way))
                    }
                    Way::Claim { transition, .. } => Move::new(7, transition, Kind::Path(way)),
                    Way::Unscouted { transition, .. } => Move::new(8, transition, Kind::Path(way)),
                    Way::End => Move::new(2, path, Kind::Path(way)),
                    Way::Distribute => Move::distributing(path),
                    Way::Climb { .. } => Move::new(4, path, Kind::Path(way)),
                };
                // A scout knows no local names, and waits for open nodes as COMPLETE does not.
                let is_ordinary = !goal.urgent && goal.values[2].atom().is_some() && goal.itinerary.is_empty();
                let is_planned = |way: &Way| match (*way, goal.itinerary.first()) {
                    (Way::Follow { transition, .. } | Way::Create { transition }, Some(&next)) => transition == next,
                    (Way::End, Some(&next)) => next == ARRIVES,
                    _ => true,
                };
                graph
                    .ways(at, path, if is_ordinary { reports } else { Reports::Ignored })
                    .into_iter()
                    .filter(is_planned)
                    .map(name)
                    .collect()
            }
            GoalKind::OneOf if graph.has_copies(at, false) => [Move::new(5, 0, Kind::Spread)].into_iter().collect(),
            GoalKind::OneOf => {
                let members = graph.find(goal.values[1]).node().into_iter().flat_map(|set| graph.members(set));
                members.map(|(_, member)| Move::new(6, member.atom().unwrap_or(NONE), Kind::Pick(member))).collect()
            }
            _ => SmallVec::new(),
        }
    }

    /// The moves of a goal that no other solution makes. A path that is back where it has been has none.
    pub fn fresh_moves(&self, goal: &Goal) -> SmallVec<[Move; 4]> {
        let graph = &self.graph;
        if goal.trail.iter().any(|&(kind, at)| kind == goal.kind && graph.find(at) == graph.find(goal.values[0])) {
            return SmallVec::new();
        }
        let mut moves = self.moves(goal, Reports::Trusted);
        if let (GoalKind::Search(_), [_, _, _, declined @ ..]) = (goal.kind, goal.values.as_slice()) {
            moves.retain(|chosen| !declined.chunks(2).any(|old| [old[0], graph.find(old[1])] == chosen.key(graph)));
        }
        moves
    }

    /// Whether a goal could do without the moves that it has now, and still be met.
    pub fn may_decline(&self, goal: &Goal) -> bool {
        matches!(goal.kind, GoalKind::Search(_)) && (self.graph.has_missed() || !self.graph.has_all_its_ways(goal))
    }

    /// Whether one of `moves` goes down by an attribute that would distribute over a set.
    pub fn descends(&self, moves: &[Move]) -> bool {
        moves
            .iter()
            .filter_map(|chosen| chosen.attribute(&self.graph))
            .any(|attribute| self.graph.distributes(attribute))
    }

    /// Leaves `moves` to other solutions. If another search then makes the node a set, those
    /// solutions have distributed the same attributes.
    pub fn decline(&mut self, index: usize, moves: &[Move]) {
        let (descends, graph) = (self.descends(moves), &mut self.graph);
        let distribution = match graph.goals[index].kind {
            GoalKind::Search(path) if descends => Some(Move::distributing(path)),
            _ => None,
        };
        let keys: SmallVec<[Value; 8]> =
            moves.iter().chain(&distribution).flat_map(|chosen| chosen.key(graph)).collect();
        graph.goals[index].values.extend(keys);
        graph.goals[index].has_declined = true;
    }

    /// Replaces goal `index` by what follows from one of its moves.
    pub fn take(&mut self, index: usize, chosen: Move) -> Solved {
        self.log.push(chosen.word);
        let goal = self.graph.goals.remove(index);
        let at = self.graph.find(goal.values[0]);
        let successors = match (chosen.kind, goal.kind) {
            (Kind::Path(way), GoalKind::Search(path)) => {
                self.go(way, at, path & !(MUST_CLIMB | MUST_DESCEND), &goal)?
            }
            (Kind::Pick(member), _) => self.graph.equate(at, member).map(|()| Vec::new())?,
            _ => {
                let copies = at.node().into_iter().flat_map(|node| self.graph.copies(node, false));
                copies.map(|(_, copy)| self.graph.choice(copy, goal.values[1])).collect()
            }
        };
        self.graph.goals.splice(index..index, successors);
        self.wake()
    }

    /// The goals that follow from taking one way.
    pub fn go(&mut self, way: Way, at: Value, path: u32, goal: &Goal) -> Solved<Vec<Goal>> {
        let (target, captured) = (goal.values[1], goal.values[2]);
        let here = (self.graph.path_state(path).endless != 0).then_some((goal.kind, at));
        let legs = usize::from(!matches!(way, Way::Climb { .. } | Way::Distribute));
        let search = |path, at, target| Goal {
            itinerary: goal.itinerary.iter().skip(legs).copied().collect(),
            urgent: goal.urgent,
            trail: goal.trail.iter().copied().chain(here).collect(),
            ..Goal::new(GoalKind::Search(path), &[at, target, captured])
        };
        let (transition, next) = match way {
            Way::End => return self.graph.arrive(at, target).map(|()| Vec::new()),
            Way::Climb { set } => return Ok(vec![search(path | MUST_CLIMB, set, target)]),
            Way::Distribute => {
                let set = at.node().filter(|&node| self.graph.nodes[node].flags & SET != 0).ok_or(Stop::Clash)?;
                self.graph.require_each_member(set);
                let members: Vec<(u32, Value)> = self.graph.members(set).collect();
                let into = |(map, member)| Ok(search(path | MUST_DESCEND, member, self.graph.distribute(target, map)?));
                return members.into_iter().map(into).collect();
            }
            Way::Claim { transition, post } => {
                let found = self.graph.claim(post, transition).ok_or(Stop::Clash)?;
                return self.graph.arrive(found, target).map(|()| Vec::new());
            }
            Way::Follow { transition, next } | Way::Unscouted { transition, next } => {
                (self.graph.tables.transitions[transition as usize], next)
            }
            Way::Create { transition } => {
                let transition = self.graph.tables.transitions[transition as usize];
                (transition, self.graph.get(at, transition.attribute)?)
            }
        };
        if transition.off_path != NONE {
            let (owner, value) = if transition.kind >= step::PARENT { (next, at) } else { (at, next) };
            self.run_off_path(transition.off_path, captured, owner, value)?;
        }
        if transition.target == END {
            return self.graph.arrive(next, target).map(|()| Vec::new());
        }
        Ok(vec![search(transition.target, next, target)])
    }

    /// Applies this step's COMPLETE calls.
    pub fn complete_designators(&mut self) {
        for probe in std::mem::take(&mut self.completed) {
            let mut checks = std::mem::take(&mut self.graph.checks);
            let mut judge = Judge::new(&self.graph, &self.symbols, &|_| false);
            let mut as_it_stands = Judge::new(&self.graph, &self.symbols, &|_| true);
            let probe = self.graph.advance(probe);
            // A symbol is settled already, and as a probe it is shared by unrelated constraints.
            for check in checks.iter_mut().filter(|_| probe.from.node().is_some()) {
                check.formula = settle_at(&judge.simplify(&check.formula), probe, &mut as_it_stands);
            }
            self.graph.checks = checks;
        }
    }
}
