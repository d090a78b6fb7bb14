//! Functional uncertainty: the ways in which a path can go on from a node.
//!
//! Defining paths choose one way at a time, and constraining paths try them all.

use smallvec::SmallVec;

use super::graph::{Graph, Label, SET, Value};
use crate::image::tables::{PathState, step};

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
    /// The node is a set, and the path goes on in every member, each by its own route.
    Distribute,
    /// An inside-out path moves from a member to its set.
    Climb {
        set: Value,
    },
}

impl Graph<'_> {
    pub fn path_state(&self, path: u32) -> PathState {
        self.tables.path_states[(path & !(MUST_DESCEND | MUST_CLIMB)) as usize]
    }

    /// The nodes with an edge to `node` that `accepts` its label and flag.
    fn parents(&self, node: usize, accepts: impl Fn(Label, bool) -> bool) -> impl Iterator<Item = Value> {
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

    pub fn ways(&self, at: Value, path: u32) -> SmallVec<[Way; 4]> {
        let state = self.path_state(path);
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
            let attribute = record.attribute;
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
                step::MEMBER => {
                    self.require_each_member(node);
                    ways.extend(self.members(node).map(|(_, member)| follow(member)));
                }
                _ if must_descend && !self.distributes(attribute) => {}
                _ if self.nodes[node].flags & SET != 0 && self.distributes(attribute) => distributes = true,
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
