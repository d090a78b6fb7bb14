//! The feature structures that templates and lexical rules stand for.
//!
//! What an entry means depends on which of its templates clash and on which defaults survive, so
//! they are expanded here, before any program is made. The solver sees only the outcome.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::model::Name;

/// The most alternatives of one template, one entry or one right-hand side.
pub const MAX_ALTERNATIVES: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Node {
    Empty,
    Atom(Name),
    Default(Name),
    Complex(BTreeMap<Name, usize>),
    /// It has been merged into another node.
    Same(usize),
}

/// What holds at the end of one path.
pub enum Fact {
    Empty,
    Atom(Name),
    Default(Name),
    /// It shares its value with an earlier path.
    Shared(Vec<Name>),
}

/// A graph whose root is its first node. Its nodes are in a canonical order, so equal ones are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Features(Vec<Node>);

/// Structures being put together. A failure leaves it in no useful state.
#[derive(Clone, Default)]
pub struct Draft(Vec<Node>);

impl Draft {
    /// Adds a copy of `features`, and returns its root.
    pub fn add(&mut self, features: &Features) -> usize {
        let root = self.0.len();
        self.0.extend(features.0.iter().map(|node| match node {
            Node::Complex(attributes) => {
                Node::Complex(attributes.iter().map(|(name, at)| (name.clone(), root + at)).collect())
            }
            other => other.clone(),
        }));
        root
    }

    fn find(&self, mut node: usize) -> usize {
        while let Node::Same(other) = self.0[node] {
            node = other;
        }
        node
    }

    pub fn get(&self, node: usize, path: &[Name]) -> Option<usize> {
        path.iter().try_fold(self.find(node), |node, name| match &self.0[node] {
            Node::Complex(attributes) => Some(self.find(*attributes.get(name)?)),
            _ => None,
        })
    }

    /// The attributes of a node, which is made complex unless it is an atom.
    fn attributes(&mut self, node: usize) -> Option<&mut BTreeMap<Name, usize>> {
        let node = self.find(node);
        if matches!(self.0[node], Node::Empty | Node::Default(_)) {
            self.0[node] = Node::Complex(BTreeMap::new());
        }
        if let Node::Complex(attributes) = &mut self.0[node] { Some(attributes) } else { None }
    }

    /// Follows a path, making what it names.
    pub fn make(&mut self, node: usize, path: &[Name]) -> Option<usize> {
        path.iter().try_fold(node, |node, name| {
            let fresh = self.0.len();
            self.0.push(Node::Empty);
            Some(*self.attributes(node)?.entry(name.clone()).or_insert(fresh))
        })
    }

    /// Makes `value` the value of a path from `root`, whatever was there. Returns the root.
    pub fn overwrite(&mut self, root: usize, path: &[Name], value: usize) -> usize {
        let Some((name, rest)) = path.split_first() else { return value };
        let fresh = [self.0.len(), self.0.len() + 1];
        self.0.extend([Node::Empty, Node::Empty]);
        let root = if self.attributes(root).is_some() { root } else { fresh[0] };
        let inner = self.get(root, std::slice::from_ref(name)).unwrap_or(fresh[1]);
        let inner = self.overwrite(inner, rest, value);
        self.attributes(root).map(|attributes| attributes.insert(name.clone(), inner));
        root
    }

    /// A default gives way to any value, and two different defaults cancel each other.
    pub fn merge(&mut self, a: usize, b: usize) -> Option<()> {
        let firmness = |node: usize| match self.0[node] {
            Node::Empty => 0,
            Node::Default(_) => 1,
            _ => 2,
        };
        let (a, b) = (self.find(a), self.find(b));
        let (kept, gone) = if firmness(a) >= firmness(b) { (a, b) } else { (b, a) };
        if kept == gone {
            return Some(());
        }
        match (std::mem::replace(&mut self.0[gone], Node::Same(kept)), &self.0[kept]) {
            (Node::Default(old), Node::Default(own)) if old != *own => self.0[kept] = Node::Empty,
            (Node::Empty | Node::Default(_), _) => {}
            (Node::Atom(old), Node::Atom(own)) if old == *own => {}
            (Node::Complex(attributes), Node::Complex(_)) => {
                for (name, value) in attributes {
                    let own = *self.attributes(kept)?.entry(name).or_insert(value);
                    self.merge(own, value)?;
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// What `root` leads to.
    pub fn finish(&self, root: usize) -> Features {
        let (mut order, mut nodes) = (IndexSet::from([self.find(root)]), Vec::new());
        while let Some(&node) = order.get_index(nodes.len()) {
            nodes.push(match &self.0[node] {
                Node::Complex(attributes) => {
                    let numbered =
                        |(name, &value): (&Name, &usize)| (name.clone(), order.insert_full(self.find(value)).0);
                    Node::Complex(attributes.iter().map(numbered).collect())
                }
                other => other.clone(),
            });
        }
        Features(nodes)
    }
}

impl Features {
    pub fn empty() -> Features {
        Features(vec![Node::Empty])
    }

    pub fn atom(name: Name) -> Features {
        Features(vec![Node::Atom(name)])
    }

    pub fn default_atom(name: Name) -> Features {
        Features(vec![Node::Default(name)])
    }

    /// The structure in which two paths have one value.
    pub fn sharing(a: &[Name], b: &[Name]) -> Option<Features> {
        let mut draft = Draft(vec![Node::Empty]);
        let (a, b) = (draft.make(0, a)?, draft.make(0, b)?);
        draft.merge(a, b).map(|()| draft.finish(0))
    }

    /// The structure that has this one at `path`.
    pub fn at(&self, path: &[Name]) -> Features {
        let mut draft = Draft(vec![Node::Empty]);
        let value = draft.add(self);
        let root = draft.overwrite(0, path, value);
        draft.finish(root)
    }

    pub fn with(&self, other: &Features) -> Option<Features> {
        let mut draft = Draft::default();
        let (own, other) = (draft.add(self), draft.add(other));
        draft.merge(own, other).map(|()| draft.finish(own))
    }

    /// Each of `first` with each of `second` that agrees with it. It is `None` if those are too many.
    pub fn product(first: &[Features], second: &[Features]) -> Option<Vec<Features>> {
        let pairs = first.iter().flat_map(|own| second.iter().filter_map(|other| own.with(other)));
        (first.len() * second.len() <= MAX_ALTERNATIVES).then(|| pairs.collect::<IndexSet<_>>().into_iter().collect())
    }

    /// It without the attributes of its root for which `is_unwanted` holds.
    pub fn without(&self, is_unwanted: impl Fn(&str) -> bool) -> Features {
        let mut draft = Draft(self.0.clone());
        if let Node::Complex(attributes) = &mut draft.0[0] {
            attributes.retain(|name, _| !is_unwanted(name));
        }
        draft.finish(0)
    }

    /// It with its defaults as ordinary values.
    pub fn settled(&self) -> Features {
        let settled =
            |node: &Node| if let Node::Default(name) = node { Node::Atom(name.clone()) } else { node.clone() };
        Features(self.0.iter().map(settled).collect())
    }

    pub fn atom_of(&self, attribute: &Name) -> Option<&Name> {
        let Node::Complex(attributes) = &self.0[0] else { return None };
        if let Node::Atom(name) = &self.0[*attributes.get(attribute)?] { Some(name) } else { None }
    }

    /// All that it says, as paths.
    pub fn facts(&self) -> Vec<(Vec<Name>, Fact)> {
        let (mut facts, mut stack) = (Vec::new(), vec![(0, Vec::new())]);
        let mut firsts = FxHashMap::<usize, Vec<Name>>::default();
        while let Some((node, path)) = stack.pop() {
            let fact = match (&self.0[node], firsts.get(&node)) {
                (Node::Atom(name), _) => Some(Fact::Atom(name.clone())),
                (_, Some(first)) => Some(Fact::Shared(first.clone())),
                (Node::Default(name), _) => Some(Fact::Default(name.clone())),
                (Node::Complex(attributes), _) => {
                    let longer = |name: &Name| [&path, std::slice::from_ref(name)].concat();
                    stack.extend(attributes.iter().rev().map(|(name, &value)| (value, longer(name))));
                    None
                }
                _ => Some(Fact::Empty),
            };
            firsts.entry(node).or_insert_with(|| path.clone());
            facts.extend(fact.map(|fact| (path, fact)));
        }
        facts
    }
}
