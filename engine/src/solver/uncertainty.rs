//! Functional uncertainty: the ways in which a path can go on from a node.
//!
//! Defining paths choose one way at a time, and constraining paths try them all.

use smallvec::SmallVec;

use super::graph::{Graph, Label, SET, Value};
use crate::image::symbol::{self, Symbol};
use crate::image::tables::{NONE, PathState, step};

/// On a path state: the path came into a member by distribution, and must now take an attribute.
pub const MUST_DESCEND: u32 = 1 << 27;
/// On a path state: the path came out to a set unasked, and must now climb further.
pub const MUST_CLIMB: u32 = 1 << 26;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    /// The path ends here.
    End,
    Follow {
        transition: u32,
        next: Value,
    },
    Create {
        transition: u32,
    },
    /// A scout has gone this way from `post`, and the path ends at its target.
    Claim {
        transition: u32,
        post: Value,
    },
    /// Into a member that has no report, in a set where others have one.
    Unscouted {
        transition: u32,
        next: Value,
    },
    /// The node is a set, and the path goes on in every member, each by its own route.
    Distribute,
    /// An inside-out path moves from a member to its set.
    Climb {
        set: Value,
    },
}

/// What a search makes of the reports of scouts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reports {
    Ignored,
    /// A report stands in for the way that it is about.
    Trusted,
    /// In a replay the log decides, so both are offered.
    Offered,
}

/// What became of one transition when its edge was hidden.
#[derive(Clone, Copy)]
pub enum Report {
    NoScout,
    Waiting,
    /// With the node that holds the scout's target.
    Claimed(Value),
}

type Ways = SmallVec<[Way; 4]>;

impl Graph<'_> {
    pub fn report(&self, node: usize, transition: u32) -> Option<Report> {
        let edge = self.edges[self.edge_index(node, Label::Attribute(symbol::report_on(transition)))?];
        Some(match edge.value.node() {
            None => Report::NoScout,
            Some(_) if edge.flag => Report::Claimed(edge.value),
            Some(_) => Report::Waiting,
        })
    }

    /// Takes a waiting scout's target.
    pub fn claim(&mut self, post: Value, transition: u32) -> Option<Value> {
        let at = self.edge_index(post.node()?, Label::Attribute(symbol::report_on(transition)))?;
        self.edges[at].flag = true;
        self.read(self.edges[at].value.node()?, symbol::PHI)
    }

    /// The attributes that a path looks for right after `transition`.
    pub fn followed_after(&self, transition: u32) -> impl Iterator<Item = Symbol> {
        let state = self.path_state(self.tables.transitions[transition as usize].target);
        let next = state.transitions.of(self.tables.transitions).iter();
        next.filter(|record| record.kind == step::EXISTING).map(|record| record.attribute)
    }

    /// Adds the way that a report at `node` gives, and says whether that is all there is to know.
    fn consult(&self, node: usize, transition: u32, reports: Reports, ways: &mut Ways) -> Option<bool> {
        match self.report(node, transition)? {
            Report::NoScout => {}
            Report::Waiting => ways.push(Way::Claim { transition, post: Value::of_node(node) }),
            Report::Claimed(holder) => {
                self.misses.borrow_mut().extend(self.origin(holder, NONE));
                return Some(false);
            }
        }
        Some(reports == Reports::Trusted)
    }

    /// Whether the ways by an attribute are settled by a report, or by the lack of one.
    fn is_scouted(&self, node: usize, transition: u32, reports: Reports, ways: &mut Ways) -> bool {
        self.consult(node, transition, reports, ways).unwrap_or_else(|| {
            let attribute = Label::Attribute(self.tables.transitions[transition as usize].attribute);
            self.edge_index(node, attribute)
                .is_some_and(|at| self.note_miss(self.edges[at].value, symbol::report_on(transition)))
        })
    }

    fn enter_scouted_members(&self, set: usize, transition: u32, reports: Reports, ways: &mut Ways) {
        let has_report = |member: Value| member.node().is_some_and(|node| self.report(node, transition).is_some());
        let is_mixed = self.members(set).any(|(_, member)| has_report(member));
        for (map, next) in self.members(set) {
            match next.node().and_then(|node| self.consult(node, transition, reports, ways)) {
                Some(true) => continue,
                Some(false) => {}
                None if map > self.loaded_maps => {}
                None => {
                    // It may stand for several members.
                    for edge in self.edges_of(set).filter(|edge| edge.label == Label::Attribute(symbol::EACH)) {
                        self.note_miss(edge.value, symbol::report_on(transition));
                    }
                    self.advise(next, symbol::report_on(transition));
                }
            }
            let is_unscouted = is_mixed && !has_report(next);
            ways.extend(is_unscouted.then_some(Way::Unscouted { transition, next }));
            ways.extend((!is_unscouted || reports == Reports::Offered).then_some(Way::Follow { transition, next }));
        }
    }

    pub fn path_state(&self, path: u32) -> PathState {
        self.tables.path_states[(path & !(MUST_DESCEND | MUST_CLIMB)) as usize]
    }

    /// The nodes with an edge to `node` that `accepts` its label and flag.
    pub(super) fn parents(&self, node: usize, accepts: impl Fn(Label, bool) -> bool) -> impl Iterator<Item = Value> {
        let child = Value::of_node(node);
        self.live_nodes()
            .filter(move |&parent| {
                self.edges_of(parent).any(|edge| edge.value == child && accepts(edge.label, edge.flag))
            })
            .map(Value::of_node)
    }

    fn containers(&self, node: usize) -> impl Iterator<Item = Value> {
        self.parents(node, |label, inherited| matches!(label, Label::Member(_)) && !inherited)
    }

    pub fn ways(&self, at: Value, path: u32, reports: Reports) -> Ways {
        let state = self.path_state(path);
        let scouts = reports != Reports::Ignored && state.endless != 0 && state.climbs == 0;
        let (must_descend, must_climb) = (path & MUST_DESCEND != 0, path & MUST_CLIMB != 0);
        let mut ways = SmallVec::new();
        if state.accepts != 0 && !must_descend && !must_climb {
            ways.push(Way::End);
        }
        let Some(node) = at.node() else { return ways };
        let (mut distributes, mut climbs, mut leaves_sets) = (false, false, false);
        for transition in state.transitions.indices() {
            let follow = |next| Way::Follow { transition, next };
            let record = self.tables.transitions[transition as usize];
            let attribute = self.attribute_for(record.attribute);
            match record.kind {
                step::PARENT | step::CONTAINER | step::MEMBER if must_descend => {}
                step::PARENT => {
                    climbs = true;
                    ways.extend(self.parents(node, |label, _| label == Label::Attribute(attribute)).map(follow));
                }
                step::CONTAINER => {
                    leaves_sets = true;
                    ways.extend(self.containers(node).map(follow));
                }
                _ if must_climb => {}
                step::MEMBER if scouts && record.off_path == NONE => {
                    self.enter_scouted_members(node, transition, reports, &mut ways);
                }
                step::MEMBER => {
                    self.require_each_member(node);
                    ways.extend(self.members(node).map(|(_, member)| follow(member)));
                }
                _ if must_descend && !self.distributes(attribute) => {}
                _ if self.nodes[node].flags & SET != 0 && self.distributes(attribute) => distributes = true,
                _ if scouts && self.is_scouted(node, transition, reports, &mut ways) => {}
                step::CONSTRUCTIVE => ways.push(Way::Create { transition }),
                _ => ways.extend(self.read(node, attribute).map(follow)),
            }
        }
        if distributes {
            ways.push(Way::Distribute);
        }
        if climbs && !leaves_sets {
            ways.extend(self.containers(node).map(|set| Way::Climb { set }));
        }
        ways
    }
}
