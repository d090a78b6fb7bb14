//! F-structures under plain unification. Distribution, subsumption and restriction are applied
//! to everything, over and over, until nothing changes.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::syntax::Name;

const MOST_NODES: usize = 160;
/// The attribute under which an f-structure has the position of its head.
pub const HEAD: Name = "head position";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Atom(Name),
    Node(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    Clash,
    Endless,
}

pub type Unified<T = ()> = Result<T, Failure>;

#[derive(Clone, Default, PartialEq)]
pub enum Kind {
    #[default]
    Open,
    Form,
    Instance,
    Closed(BTreeSet<Name>),
}

#[derive(Clone, Default)]
pub struct Node {
    became: Option<Value>,
    pub kind: Kind,
    /// It is more than a variable that was mentioned.
    pub exists: bool,
    pub attributes: BTreeMap<Name, Value>,
    pub governed: BTreeSet<Name>,
    /// Each with whether it only came by way of a copy.
    members: Vec<(Value, bool)>,
    pub categories: BTreeSet<Name>,
}

/// A structure-preserving map: from a set into one member, or from a subsumer to its subsumee.
#[derive(Clone)]
struct Map {
    distributes: bool,
    pairs: Vec<(Value, Value)>,
}

#[derive(Clone)]
pub struct Structure<'a> {
    nodes: Vec<Rc<Node>>,
    maps: Vec<Map>,
    restrictions: Vec<(Value, Value, Vec<Name>)>,
    nondistributive: &'a [Name],
    changed: bool,
}

impl<'a> Structure<'a> {
    pub fn new(nondistributive: &'a [Name]) -> Structure<'a> {
        Structure { nodes: Vec::new(), maps: Vec::new(), restrictions: Vec::new(), nondistributive, changed: false }
    }

    pub fn add(&mut self, node: Node) -> Value {
        self.nodes.push(node.into());
        Value::Node(self.nodes.len() - 1)
    }

    pub fn variable(&mut self) -> Value {
        self.add(Node::default())
    }

    pub fn constant(&mut self, kind: Kind, attributes: impl IntoIterator<Item = (Name, Value)>) -> Value {
        let members = if let Kind::Closed(names) = &kind { names.clone() } else { BTreeSet::new() };
        let members = members.into_iter().map(|name| (Value::Atom(name), false)).collect();
        self.add(Node { kind, exists: true, attributes: attributes.into_iter().collect(), members, ..Node::default() })
    }

    pub fn projection_of(&mut self, category: Name) -> Value {
        self.add(Node { exists: true, categories: [category].into(), ..Node::default() })
    }

    pub fn find(&self, value: Value) -> Value {
        match value {
            Value::Node(index) => self.nodes[index].became.map_or(value, |next| self.find(next)),
            atom => atom,
        }
    }

    pub fn node(&self, value: Value) -> Option<&Node> {
        if let Value::Node(index) = self.find(value) { Some(&self.nodes[index]) } else { None }
    }

    fn node_mut(&mut self, value: Value) -> Unified<&mut Node> {
        if let Value::Node(index) = self.find(value) {
            Ok(Rc::make_mut(&mut self.nodes[index]))
        } else {
            Err(Failure::Clash)
        }
    }

    fn snapshot(&self, value: Value) -> Unified<Rc<Node>> {
        if let Value::Node(index) = self.find(value) { Ok(self.nodes[index].clone()) } else { Err(Failure::Clash) }
    }

    pub fn values(&self) -> Vec<Value> {
        (0..self.nodes.len()).filter(|&index| self.nodes[index].became.is_none()).map(Value::Node).collect()
    }

    pub fn read(&self, owner: Value, attribute: Name) -> Option<Value> {
        self.node(owner)?.attributes.get(attribute).map(|&value| self.find(value))
    }

    pub fn exists(&self, value: Value) -> bool {
        self.node(value).is_none_or(|node| node.exists)
    }

    /// Atoms, semantic forms and instantiated symbols equal only themselves.
    fn is_unique(&self, value: Value) -> bool {
        self.node(value).is_none_or(|node| matches!(node.kind, Kind::Form | Kind::Instance))
    }

    pub fn uninstantiated(&self, value: Value) -> Value {
        let is_instance = self.node(value).is_some_and(|node| node.kind == Kind::Instance);
        self.read(value, "BASE").filter(|_| is_instance).unwrap_or(self.find(value))
    }

    pub fn members(&self, set: Value) -> BTreeSet<Value> {
        self.node(set).iter().flat_map(|node| &node.members).map(|member| self.find(member.0)).collect()
    }

    pub fn is_set(&self, value: Value) -> bool {
        self.node(value).is_some_and(|node| !node.members.is_empty())
    }

    /// Its attributes that have values, and its members under the name `$`.
    fn contents(&self, value: Value) -> BTreeSet<(Name, Value)> {
        let attributes = self.node(value).into_iter().flat_map(|node| &node.attributes);
        let attributes = attributes.map(|(&attribute, &value)| (attribute, self.find(value)));
        let members = self.members(value).into_iter().map(|member| ("$", member));
        attributes.chain(members).filter(|&(attribute, value)| attribute != HEAD && self.exists(value)).collect()
    }

    /// `trail` has the pairs that are being compared further up.
    pub fn subsumes(&self, general: Value, specific: Value, less: &[Name], trail: &[(Value, Value)]) -> bool {
        if self.is_unique(general) || self.is_unique(specific) {
            return self.uninstantiated(general) == self.uninstantiated(specific);
        }
        let (longer, offered) =
            ([trail, less.is_empty().then_some((general, specific)).as_slice()].concat(), self.contents(specific));
        let is_offered = |(attribute, value): (Name, Value)| {
            less.contains(&attribute)
                || offered.iter().any(|&(other, more)| other == attribute && self.subsumes(value, more, &[], &longer))
        };
        general == specific
            || trail.contains(&(general, specific))
            || self.exists(general) && self.exists(specific) && self.contents(general).into_iter().all(is_offered)
    }

    pub fn are_equal_but(&self, left: Value, right: Value, excluded: &[Name]) -> bool {
        let rest = |value| self.contents(value).into_iter().filter(|(attribute, _)| !excluded.contains(attribute));
        let is_structure = |value| self.exists(value) && !self.is_unique(value);
        left == right || is_structure(left) && is_structure(right) && rest(left).eq(rest(right))
    }

    /// Whether `value` is `whole` without some attributes, and restrictions tie the two together.
    pub fn is_restriction(&self, value: Value, whole: Value, less: &[Name]) -> bool {
        let mut tied = BTreeSet::from([whole]);
        for _ in self.restrictions.iter().filter(|_| !less.is_empty()) {
            let pairs = self.restrictions.iter().map(|own| (self.find(own.0), self.find(own.1)));
            tied.extend(Vec::from_iter(pairs.filter(|pair| tied.contains(&pair.0)).map(|pair| pair.1)));
        }
        let lacks = self.contents(value).iter().all(|(attribute, _)| !less.contains(attribute));
        tied.contains(&value) && lacks && self.are_equal_but(value, whole, less)
    }

    /// The sets that `member` was put in.
    pub fn containers(&self, member: Value) -> Vec<Value> {
        let holds = |node: &Node| node.members.iter().any(|&(other, copied)| !copied && self.find(other) == member);
        self.values().into_iter().filter(|&set| self.node(set).is_some_and(holds)).collect()
    }

    pub fn distributes(&self, attribute: Name) -> bool {
        !self.nondistributive.contains(&attribute) && !attribute.ends_with("::")
    }

    /// The members of a set, each with the map into it.
    pub fn conjuncts(&self, set: Value) -> Vec<(usize, Value)> {
        self.members(set).into_iter().filter_map(|member| Some((self.map_into(set, member)?, member))).collect()
    }

    fn map_into(&self, set: Value, member: Value) -> Option<usize> {
        let ends = |map: &Map| (self.find(map.pairs[0].0), self.find(map.pairs[0].1));
        self.maps.iter().position(|map| map.distributes && ends(map) == (self.find(set), member))
    }

    /// What distribution, and with `subsumees` also `<<`, has made of a value.
    pub fn copies(&self, value: Value, subsumees: bool) -> Vec<(usize, Value)> {
        let mut copies = Vec::new();
        for index in (0..self.maps.len()).filter(|&index| self.maps[index].distributes || subsumees) {
            if !self.is_shared(index, value) && !self.is_set_of(index, value) {
                copies.extend(self.known_image(index, value).map(|copy| (index, copy)));
            }
        }
        copies
    }

    pub fn has_copies(&self) -> bool {
        self.values().into_iter().any(|value| !self.copies(value, true).is_empty())
    }

    fn is_shared(&self, map: usize, value: Value) -> bool {
        let is_closed = self.node(value).is_some_and(|node| matches!(node.kind, Kind::Closed(_)));
        self.is_unique(value) || is_closed && self.maps[map].distributes
    }

    /// A map of distribution takes its set to a member, which is no copy of it.
    fn is_set_of(&self, map: usize, value: Value) -> bool {
        self.maps[map].distributes && self.find(self.maps[map].pairs[0].0) == self.find(value)
    }

    pub fn known_image(&self, map: usize, value: Value) -> Option<Value> {
        self.maps[map].pairs.iter().find(|pair| self.find(pair.0) == self.find(value)).map(|pair| self.find(pair.1))
    }

    pub fn image(&mut self, map: usize, value: Value) -> Value {
        if self.is_shared(map, value) {
            return value;
        }
        self.known_image(map, value).unwrap_or_else(|| {
            let image = self.variable();
            self.maps[map].pairs.push((value, image));
            self.changed = true;
            image
        })
    }

    /// The value of an attribute, which is made if need be.
    pub fn get(&mut self, owner: Value, attribute: Name) -> Unified<Value> {
        if let Some(value) = self.read(owner, attribute) {
            return Ok(value);
        }
        let value = self.variable();
        self.put(owner, attribute, value).map(|()| value)
    }

    pub fn put(&mut self, owner: Value, attribute: Name, value: Value) -> Unified {
        match self.read(owner, attribute) {
            Some(old) => self.unify(old, value),
            None if self.is_unique(owner) => Err(Failure::Clash),
            None => {
                let node = self.node_mut(owner)?;
                node.attributes.insert(attribute, value);
                node.exists = true;
                self.changed = true;
                Ok(())
            }
        }
    }

    pub fn govern(&mut self, owner: Value, function: Name) -> Unified {
        self.get(owner, function)?;
        if self.node(owner).is_some_and(|node| !node.governed.contains(function)) {
            self.changed |= self.node_mut(owner)?.governed.insert(function);
        }
        Ok(())
    }

    pub fn insert(&mut self, member: Value, set: Value, copied: bool) -> Unified {
        if self.is_unique(set) {
            return Err(Failure::Clash);
        }
        if !copied || !self.members(set).contains(&self.find(member)) {
            let node = self.node_mut(set)?;
            node.members.push((member, copied));
            node.exists = true;
            self.changed = true;
        }
        Ok(())
    }

    pub fn subsume(&mut self, general: Value, specific: Value) {
        self.maps.push(Map { distributes: false, pairs: vec![(general, specific)] });
    }

    pub fn restrict(&mut self, left: Value, right: Value, mut excluded: Vec<Name>) {
        excluded.extend(excluded.contains(&"PRED").then_some(HEAD));
        self.restrictions.extend([(left, right, excluded.clone()), (right, left, excluded)]);
    }

    pub fn unify(&mut self, left: Value, right: Value) -> Unified {
        let (mut kept, mut gone) = (self.find(left), self.find(right));
        if kept == gone {
            return Ok(());
        }
        let is_open = |value| self.node(value).is_some_and(|node| node.kind == Kind::Open);
        if !is_open(gone) {
            let is_same_set =
                !self.is_unique(gone) && self.node(kept).map(|n| &n.kind) == self.node(gone).map(|n| &n.kind);
            if !is_open(kept) && !is_same_set {
                return Err(Failure::Clash);
            }
            std::mem::swap(&mut kept, &mut gone);
        }
        let old = std::mem::replace(self.node_mut(gone)?, Node { became: Some(kept), ..Node::default() });
        self.changed = true;
        self.absorb(kept, old.exists, &old.categories);
        old.attributes.into_iter().try_for_each(|(attribute, value)| self.put(kept, attribute, value))?;
        old.governed.into_iter().try_for_each(|function| self.govern(kept, function))?;
        old.members.into_iter().try_for_each(|(member, copied)| self.insert(member, kept, copied))
    }

    fn absorb(&mut self, target: Value, exists: bool, categories: &BTreeSet<Name>) {
        if self.node(target).is_some_and(|node| exists && !node.exists || !categories.is_subset(&node.categories))
            && let Ok(node) = self.node_mut(target)
        {
            node.exists |= exists;
            node.categories.extend(categories);
            self.changed = true;
        }
    }

    /// Says whether anything has changed since it last ran.
    pub fn saturate(&mut self) -> Unified<bool> {
        let mut has_changed = false;
        loop {
            has_changed |= std::mem::take(&mut self.changed);
            for set in self.values() {
                for member in self.members(set) {
                    if self.map_into(set, member).is_none() {
                        self.maps.push(Map { distributes: true, pairs: vec![(set, member)] });
                    }
                }
            }
            for map in 0..self.maps.len() {
                (0..self.maps[map].pairs.len()).try_for_each(|pair| self.apply(map, pair))?;
            }
            for (source, target, excluded) in self.restrictions.clone() {
                self.share(source, target, &excluded)?;
            }
            if !self.changed {
                return Ok(has_changed);
            }
        }
    }

    fn apply(&mut self, map: usize, pair: usize) -> Unified {
        if self.nodes.len() > MOST_NODES {
            return Err(Failure::Endless);
        }
        let (source, target) = self.maps[map].pairs[pair];
        let is_into_member = pair == 0 && self.maps[map].distributes;
        if !is_into_member {
            let image = self.image(map, source);
            self.unify(image, target)?;
            if self.is_shared(map, source) || self.is_set_of(map, source) {
                return Ok(());
            }
        }
        let node = self.snapshot(source)?;
        for (&attribute, &value) in &node.attributes {
            if !is_into_member || self.distributes(attribute) {
                let image = self.image(map, value);
                self.put(target, attribute, image)?;
            }
        }
        node.governed.iter().try_for_each(|function| self.govern(target, function))?;
        if is_into_member {
            return Ok(());
        }
        self.absorb(target, node.exists, &node.categories);
        node.members.iter().try_for_each(|&(member, _)| self.insert(member, target, true))
    }

    fn share(&mut self, source: Value, target: Value, excluded: &[Name]) -> Unified {
        if self.is_unique(source) {
            return self.unify(source, target);
        }
        let node = self.snapshot(source)?;
        self.absorb(target, node.exists, &BTreeSet::new());
        for (&attribute, &value) in node.attributes.iter().filter(|(attribute, _)| !excluded.contains(attribute)) {
            self.put(target, attribute, value)?;
            if node.governed.contains(attribute) {
                self.govern(target, attribute)?;
            }
        }
        node.members.iter().try_for_each(|&(member, _)| self.insert(member, target, true))
    }
}
