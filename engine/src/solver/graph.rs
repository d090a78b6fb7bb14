//! The scratch graph in which one step's description is solved.

mod pending;
mod value;

use std::cell::RefCell;

pub use self::pending::{Check, Goal, GoalKind};
pub use self::value::Value;
use super::allowance::Allowance;
use crate::image::formula::Probe;
use crate::image::symbol::{self, Symbol};
use crate::image::tables::{NONE, Tables};

/// What an edge means. The number of a `Member`, `Copy` or `Subsumes` names one structure-
/// preserving map, which takes each node of its source to at most one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Label {
    Attribute(Symbol),
    /// The target is an element, and the set's image under the map of distribution.
    Member(u32),
    /// The target is what distribution made of this node in one element.
    Copy(u32),
    /// The target is this node's image under an explicit `<<`.
    Subsumes(u32),
    /// The target shares every attribute that is not in this list.
    Restriction(u32),
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub label: Label,
    pub value: Value,
    /// On an attribute: a PRED licenses it. On a member: the set only inherited it.
    pub flag: bool,
    pub next: u32,
}

impl Edge {
    /// Whether it is a scout's report.
    pub fn is_report(&self) -> bool {
        matches!(self.label, Label::Attribute(attribute) if symbol::scouted_transition(attribute).is_some())
    }
}

/// The node has a denotation: it is more than a variable that some path mentioned.
pub const FILLED: u8 = 1;
pub const FORM: u8 = 1 << 1;
pub const INSTANCE: u8 = 1 << 2;
pub const CLOSED: u8 = 1 << 3;
pub const SET: u8 = 1 << 4;
/// It has a `Copy`, `Subsumes` or `Restriction` edge.
pub const LINKED: u8 = 1 << 5;
/// The target of a scout that has neither arrived nor been claimed by a real search.
pub const PROMISED: u8 = 1 << 6;
/// It is an atom that is not yet known, and an `Among` goal lists those that it could be.
pub const ALTERNATIVES: u8 = 1 << 7;
/// Semantic forms and instantiated symbols equal nothing else, and gain no attributes.
pub const UNIQUE: u8 = FORM | INSTANCE;

#[derive(Clone, Copy)]
pub struct Node {
    /// Itself, or what it has been unified into.
    pub forward: Value,
    pub first: u32,
    pub flags: u8,
    /// The [`bit_of`] each attribute that it has had, which spares the search for most that it lacks.
    attributes: u64,
}

fn bit_of(attribute: Symbol) -> u64 {
    1 << (attribute % 64)
}

/// An attribute of a summary's node that was hidden, and turned out to matter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Miss {
    pub side: usize,
    pub node: u32,
    /// `NONE` at the holder of a claimed report asks for what that report is about.
    pub attribute: Symbol,
}

/// Why a line of work ends early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Clash,
    /// The structure kept growing.
    Overflow,
}

pub type Solved<T = ()> = Result<T, Stop>;

/// A clash that a lenient solver has let pass.
pub enum Slip {
    /// Two values, and the f-structure and the attribute that were to have both.
    Clash {
        slot: Option<(Value, Symbol)>,
        values: [Value; 2],
    },
    /// A symbol or a semantic form was given an attribute, or with `EACH` a member.
    NoStructure {
        value: Value,
        attribute: Symbol,
    },
    Goal(Goal),
}

/// A consequence of unification that has yet to be drawn.
#[derive(Clone, Copy)]
pub enum Task {
    Equate(Value, Value),
    /// Gives `owner` the image of `value` under `map`.
    PutImage {
        map: Label,
        owner: Value,
        attribute: Symbol,
        value: Value,
        governed: bool,
    },
    Inherit {
        set: Value,
        member: Value,
    },
    Fill(Value),
}

pub struct Graph<'g> {
    pub tables: Tables<'g>,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// The owner and the number of each edge that is a governable or semantic function.
    pub functions: Vec<(usize, usize)>,
    pub goals: Vec<Goal>,
    pub checks: Vec<Check>,
    pub agenda: Vec<Task>,
    /// How many maps have been numbered; 0 numbers none.
    pub maps: u32,
    pub node_limit: usize,
    pub misses: RefCell<Vec<Miss>>,
    /// Reports that the inputs lack. Unlike misses, they leave the outcome valid.
    pub advice: RefCell<Vec<Miss>>,
    /// Where the nodes of each input summary end, and how many maps they have.
    pub loaded_nodes: [u32; 2],
    pub loaded_maps: u32,
    pub allowance: Allowance,
    pub slips: Vec<Slip>,
    /// Whether the grammar has tests that compare whole structures.
    pub has_comparisons: bool,
    /// Those of the quantified test that is being judged.
    pub variables: RefCell<Vec<Probe<Value>>>,
}

impl<'g> Graph<'g> {
    pub fn new(tables: Tables<'g>) -> Graph<'g> {
        Graph {
            tables,
            nodes: Vec::new(),
            edges: Vec::new(),
            functions: Vec::new(),
            goals: Vec::new(),
            checks: Vec::new(),
            agenda: Vec::new(),
            maps: 0,
            node_limit: 0,
            misses: RefCell::default(),
            advice: RefCell::default(),
            loaded_nodes: [0; 2],
            loaded_maps: 0,
            allowance: Allowance::default(),
            slips: Vec::new(),
            has_comparisons: false,
            variables: RefCell::default(),
        }
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.edges.clear();
        self.functions.clear();
        self.goals.clear();
        self.checks.clear();
        self.agenda.clear();
        self.slips.clear();
        self.allowance.begin(0);
        self.maps = 0;
        self.misses.get_mut().clear();
        (self.loaded_nodes, self.loaded_maps) = ([0; 2], 0);
    }

    pub fn add_node(&mut self, flags: u8) -> Value {
        let value = Value::of_node(self.nodes.len());
        self.nodes.push(Node { forward: value, first: NONE, flags, attributes: 0 });
        value
    }

    pub fn new_map(&mut self) -> u32 {
        self.maps += 1;
        self.maps
    }

    /// Adds an edge and draws no consequences.
    #[inline(always)]
    pub fn attach(&mut self, node: usize, label: Label, value: Value, flag: bool) {
        let owner = &mut self.nodes[node];
        if let Label::Attribute(attribute) = label {
            owner.attributes |= bit_of(attribute);
            if !value.is_marker() && self.tables.flags(attribute) & (symbol::GOVERNABLE | symbol::SEMANTIC) != 0 {
                self.functions.push((node, self.edges.len()));
            }
        }
        let next = std::mem::replace(&mut owner.first, self.edges.len() as u32);
        self.edges.push(Edge { label, value, flag, next });
    }

    /// Gives a node that has no edges yet one `marker` for all of `attributes`.
    #[inline]
    pub fn attach_markers(&mut self, node: usize, attributes: impl Iterator<Item = Symbol>, marker: Value) {
        let (start, mut bits) = (self.edges.len(), 0);
        self.edges.extend(attributes.enumerate().map(|(at, attribute)| {
            bits |= bit_of(attribute);
            let next = if at == 0 { NONE } else { (start + at - 1) as u32 };
            Edge { label: Label::Attribute(attribute), value: marker, flag: false, next }
        }));
        if self.edges.len() > start {
            (self.nodes[node].first, self.nodes[node].attributes) = (self.edges.len() as u32 - 1, bits);
        }
    }

    /// Gives the next summary a marker for an attribute that `node` lacks. Nothing may read it before then.
    pub fn presume_absent(&mut self, node: usize, attribute: Symbol) {
        if self.edge_index(node, Label::Attribute(attribute)).is_none() {
            self.attach(node, Label::Attribute(attribute), Value::of_marker(0, 0), false);
        }
    }

    /// Removes an attribute, and returns its value.
    pub fn detach(&mut self, node: usize, attribute: Symbol) -> Option<Value> {
        let at = self.edge_index(node, Label::Attribute(attribute))?;
        let Edge { value, next, .. } = self.edges[at];
        match self.edges.iter_mut().find(|edge| edge.next == at as u32) {
            Some(previous) if self.nodes[node].first != at as u32 => previous.next = next,
            _ => self.nodes[node].first = next,
        }
        Some(value)
    }

    /// What `value` now stands for.
    #[inline]
    pub fn find(&self, mut value: Value) -> Value {
        while let Some(node) = self.nodes.get(value.0 as usize)
            && node.forward != value
        {
            value = node.forward;
        }
        value
    }

    /// The flags of a value that `find` returned. Constants count as filled.
    #[inline]
    pub fn flags(&self, value: Value) -> u8 {
        self.nodes.get(value.0 as usize).map_or(FILLED, |node| node.flags)
    }

    /// The nodes that have not been unified into something else.
    pub fn live_nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|&index| self.nodes[index].forward == Value::of_node(index))
    }

    /// A node's edges, the latest first, with their values looked up.
    #[inline]
    pub fn edges_of(&self, node: usize) -> impl Iterator<Item = Edge> {
        let mut at = self.nodes[node].first;
        std::iter::from_fn(move || {
            let edge = *self.edges.get(at as usize)?;
            at = edge.next;
            Some(Edge { value: self.find(edge.value), ..edge })
        })
    }

    #[inline]
    pub fn edge_index(&self, node: usize, label: Label) -> Option<usize> {
        let Node { first, attributes, .. } = self.nodes[node];
        if matches!(label, Label::Attribute(attribute) if attributes & bit_of(attribute) == 0) {
            return None;
        }
        let mut at = first as usize;
        while self.edges.get(at)?.label != label {
            at = self.edges[at].next as usize;
        }
        Some(at)
    }

    /// The value of an attribute, if it exists. A hidden one is a miss, and reads as absent.
    pub fn read(&self, node: usize, attribute: Symbol) -> Option<Value> {
        let value = self.edges[self.edge_index(node, Label::Attribute(attribute))?].value;
        (!self.note_miss(value, attribute)).then(|| self.find(value))
    }

    /// Records a miss if `value` is a marker, and says whether it was.
    #[inline]
    pub fn note_miss(&self, value: Value, attribute: Symbol) -> bool {
        if value.is_marker() {
            self.misses.borrow_mut().extend(self.origin(value, attribute));
        }
        value.is_marker()
    }

    /// Asks for `attribute` at the node of an input that a marker or a loaded node stands for.
    pub fn origin(&self, value: Value, attribute: Symbol) -> Option<Miss> {
        if let Some((side, node)) = value.marker() {
            return Some(Miss { side, node, attribute });
        }
        let side = self.loaded_nodes.iter().position(|&end| value.0 < end)?;
        Some(Miss { side, node: value.0 - side as u32 * self.loaded_nodes[0], attribute })
    }

    pub fn advise(&self, value: Value, attribute: Symbol) {
        self.advice.borrow_mut().extend(self.origin(value, attribute));
    }

    /// After a miss, only a clash of defining constraints is certain: the hidden part might
    /// have met a check, or licensed a function.
    pub fn has_missed(&self) -> bool {
        !self.misses.borrow().is_empty()
    }

    /// The members of a set as a summary keeps them, which is enough for distribution.
    pub fn members(&self, node: usize) -> impl Iterator<Item = (u32, Value)> {
        self.edges_of(node).filter_map(|edge| match edge.label {
            Label::Member(map) => Some((map, edge.value)),
            _ => None,
        })
    }

    /// Records a miss unless the set still has its members one by one.
    pub fn require_each_member(&self, node: usize) {
        for edge in self.edges_of(node).filter(|edge| edge.label == Label::Attribute(symbol::EACH)) {
            self.note_miss(edge.value, symbol::EACH);
        }
    }

    /// The copies that distribution made of a node, and with `explicit` its subsumees too.
    pub fn copies(&self, node: usize, explicit: bool) -> impl Iterator<Item = (u32, Value)> {
        let edges = (self.nodes[node].flags & LINKED != 0).then(|| self.edges_of(node));
        edges.into_iter().flatten().filter_map(move |edge| match edge.label {
            Label::Copy(map) => Some((map, edge.value)),
            Label::Subsumes(map) if explicit => Some((map, edge.value)),
            _ => None,
        })
    }

    pub fn has_copies(&self, value: Value, explicit: bool) -> bool {
        value.node().is_some_and(|node| self.copies(node, explicit).next().is_some())
    }

    /// What `map` takes `node` to, if it has taken it anywhere yet.
    pub fn image(&self, node: usize, map: u32) -> Option<Value> {
        let is_map = |label| matches!(label, Label::Member(m) | Label::Copy(m) | Label::Subsumes(m) if m == map);
        self.edges_of(node).find(|edge| is_map(edge.label)).map(|edge| edge.value)
    }

    /// An instantiated symbol as the ordinary one; anything else as it is.
    pub fn uninstantiated(&self, value: Value) -> Value {
        let instance = value.node().filter(|&node| self.nodes[node].flags & INSTANCE != 0);
        instance.and_then(|node| self.read(node, symbol::BASE)).unwrap_or(value)
    }

    pub fn distributes(&self, attribute: Symbol) -> bool {
        self.tables.flags(attribute) & symbol::NONDISTRIBUTIVE == 0
    }
}
