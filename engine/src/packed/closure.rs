//! The f-structure that a list of plain facts describes.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Fact, Term};
use crate::fstructure::{FStructure, SemanticForm, UnitId, Value};

const MAX_NODES: usize = 2_000_000;

#[derive(Clone, Default)]
struct Node {
    forward: Option<usize>,
    atom: Option<String>,
    /// Its parts, and how many arguments are thematic.
    form: Option<(Vec<usize>, usize)>,
    attributes: IndexMap<String, usize>,
    members: Vec<usize>,
    /// It shows even if nothing is said about it.
    is_wanted: bool,
}

/// A description is inconsistent, for the reason given.
pub type Closed<T = ()> = Result<T, String>;

#[derive(Default)]
pub struct Closure {
    nodes: Vec<Node>,
    variables: FxHashMap<u32, usize>,
    forms: FxHashMap<u32, usize>,
    atoms: FxHashMap<String, usize>,
    subsumptions: Vec<(usize, usize)>,
    scopes: Vec<(usize, usize)>,
    /// Counts what has been learnt, so that a pass which learns nothing can be the last.
    changes: usize,
}

impl Closure {
    pub fn of<'a>(facts: impl Iterator<Item = &'a Fact>, distributed: &[String]) -> Closed<Closure> {
        let mut closure = Closure::default();
        for fact in facts {
            closure.add(fact)?;
        }
        closure.subsume()?;
        for node in closure.nodes.iter_mut().filter(|node| !node.members.is_empty()) {
            node.attributes.retain(|name, _| !distributed.contains(name));
        }
        closure.merge_copies();
        for node in &closure.nodes {
            let attribute = node.attributes.iter().find(|(_, value)| closure.shows(**value));
            if let (Some(atom), Some((name, _))) = (&node.atom, attribute) {
                return Err(format!("the symbol {atom} is said to have the attribute {name}"));
            }
        }
        let root = closure.node(&Term::Variable(0));
        if closure.is_constant(root) {
            return Err("the root is a symbol or a semantic form, and not an f-structure".into());
        }
        Ok(closure)
    }

    fn find(&self, mut node: usize) -> usize {
        while let Some(next) = self.nodes[node].forward {
            node = next;
        }
        node
    }

    fn fresh(&mut self) -> usize {
        self.nodes.push(Node::default());
        self.nodes.len() - 1
    }

    pub fn node(&mut self, term: &Term) -> usize {
        let next = self.nodes.len();
        let node = match term {
            Term::Variable(variable) => *self.variables.entry(*variable).or_insert(next),
            Term::Atom(name) => *self.atoms.entry(name.clone()).or_insert(next),
            Term::Form { id, .. } => *self.forms.entry(*id).or_insert(next),
        };
        if node == next {
            self.fresh();
            match term {
                Term::Variable(_) => {}
                Term::Atom(name) => self.nodes[node].atom = Some(name.clone()),
                Term::Form { parts, thematic, .. } => {
                    self.nodes[node].form = Some((parts.iter().map(|part| self.node(part)).collect(), *thematic))
                }
            }
        }
        self.find(node)
    }

    fn add(&mut self, fact: &Fact) -> Closed {
        let mut pair = |a, b| (self.node(a), self.node(b));
        match fact {
            Fact::Attribute { owner, name, value } => {
                let (owner, value) = pair(owner, value);
                return self.put(owner, name, value);
            }
            Fact::Equal(a, b) => {
                let (a, b) = pair(a, b);
                return self.unify(a, b);
            }
            Fact::Member { member, set } => {
                let (member, set) = pair(member, set);
                self.nodes[set].members.push(member);
            }
            Fact::Subsumes { general, specific } => {
                let pair = pair(general, specific);
                self.subsumptions.push(pair);
            }
            Fact::Outscopes { wide, narrow } => {
                let pair = pair(wide, narrow);
                self.scopes.push(pair);
            }
            Fact::Exists(value) => {
                let node = self.node(value);
                self.nodes[node].is_wanted = true;
            }
            _ => {}
        }
        Ok(())
    }

    fn put(&mut self, owner: usize, name: &str, value: usize) -> Closed {
        let owner = self.find(owner);
        match self.nodes[owner].attributes.get(name) {
            Some(&old) => self.unify(old, value).map_err(|reason| format!("{reason}, as values of {name}")),
            None => {
                self.nodes[owner].attributes.insert(name.to_owned(), value);
                self.changes += 1;
                Ok(())
            }
        }
    }

    fn is_constant(&self, node: usize) -> bool {
        self.nodes[node].atom.is_some() || self.nodes[node].form.is_some()
    }

    fn name(&self, constant: usize) -> String {
        let function = |(parts, _): &(Vec<usize>, usize)| self.nodes[self.find(parts[0])].atom.as_deref();
        let Node { atom, form, .. } = &self.nodes[constant];
        atom.clone().unwrap_or_else(|| format!("'{}'", form.as_ref().and_then(function).unwrap_or("…")))
    }

    fn unify(&mut self, a: usize, b: usize) -> Closed {
        let mut pairs = vec![(a, b)];
        while let Some((a, b)) = pairs.pop() {
            let (a, b) = (self.find(a), self.find(b));
            let size = |node: usize| (self.is_constant(node), self.nodes[node].attributes.len());
            let (kept, gone) = if size(a) >= size(b) { (a, b) } else { (b, a) };
            if a == b {
                continue;
            } else if self.is_constant(gone) {
                return Err(format!("{} and {} are said to be equal", self.name(a), self.name(b)));
            }
            let old = std::mem::replace(&mut self.nodes[gone], Node { forward: Some(kept), ..Node::default() });
            let kept = &mut self.nodes[kept];
            pairs.extend(
                old.attributes.into_iter().map(|(name, value)| (*kept.attributes.entry(name).or_insert(value), value)),
            );
            kept.members.extend(old.members);
            kept.is_wanted |= old.is_wanted;
            self.changes += 1;
        }
        Ok(())
    }

    /// Copies what each subsumer has into its subsumee. XLE's own files have done so already.
    fn subsume(&mut self) -> Closed {
        loop {
            let (before, mut pairs) = (self.changes, Vec::new());
            for pair in self.subsumptions.clone() {
                let (mut images, mut stack) = (FxHashMap::default(), vec![pair]);
                while let Some((general, specific)) = stack.pop() {
                    let (general, specific) = (self.find(general), self.find(specific));
                    if self.nodes.len() > MAX_NODES {
                        return Err("subsumption makes it grow without end".into());
                    } else if let Some(image) =
                        images.insert(general, specific).or(self.is_constant(general).then_some(general))
                    {
                        self.unify(image, specific)?;
                        continue;
                    }
                    pairs.push((general, specific));
                    let Node { attributes, members, .. } = self.nodes[general].clone();
                    for (name, value) in attributes {
                        let copy = self.nodes[specific].attributes.get(&name).copied().unwrap_or_else(|| self.fresh());
                        self.put(specific, &name, copy)?;
                        stack.push((value, copy));
                    }
                    let has = |this: &Closure, member: usize| {
                        this.nodes[specific].members.iter().any(|&own| this.stands_for(member, own))
                    };
                    for member in members {
                        if !has(self, member) {
                            self.nodes[specific].members.push(member);
                            self.changes += 1;
                        }
                    }
                }
            }
            if before == self.changes {
                self.subsumptions = pairs;
                return Ok(());
            }
        }
    }

    /// Whether `copy` is `member` or a copy of it, which has the same semantic form.
    fn stands_for(&self, member: usize, copy: usize) -> bool {
        let pred = |node| self.attribute(node, "PRED");
        self.find(member) == self.find(copy) || pred(member).is_some() && pred(member) == pred(copy)
    }

    pub fn attribute(&self, node: usize, name: &str) -> Option<usize> {
        self.nodes[self.find(node)].attributes.get(name).map(|&value| self.find(value))
    }

    pub fn atoms_in(&self, set: usize) -> impl Iterator<Item = String> {
        self.nodes[set].members.iter().filter_map(|&member| self.nodes[self.find(member)].atom.clone())
    }

    fn shows(&self, node: usize) -> bool {
        let own = &self.nodes[self.find(node)];
        own.is_wanted || self.is_constant(self.find(node)) || !own.attributes.is_empty() || !own.members.is_empty()
    }

    /// A subsumee that gained nothing is its subsumer.
    fn merge_copies(&mut self) {
        let mut alike: FxHashSet<(usize, usize)> =
            self.subsumptions.iter().map(|&(a, b)| (self.find(a), self.find(b))).collect();
        loop {
            let differs = |&&(a, b): &&(usize, usize)| {
                let is_new = |(name, &value): (&String, &usize)| {
                    let value = self.find(value);
                    self.shows(value)
                        && self.attribute(a, name).is_none_or(|old| old != value && !alike.contains(&(old, value)))
                };
                let count = |node: usize| {
                    self.nodes[node].members.iter().map(|&member| self.find(member)).collect::<FxHashSet<_>>()
                };
                self.shows(a) != self.shows(b) || count(a) != count(b) || self.nodes[b].attributes.iter().any(is_new)
            };
            let different: Vec<(usize, usize)> = alike.iter().filter(differs).copied().collect();
            if different.is_empty() {
                break;
            }
            different.iter().for_each(|pair| _ = alike.remove(pair));
        }
        let pairs: Vec<(usize, usize)> = self.subsumptions.iter().map(|&(a, b)| (self.find(a), self.find(b))).collect();
        pairs.into_iter().filter(|pair| alike.contains(pair)).for_each(|(a, b)| _ = self.unify(a, b));
    }

    /// The f-structure of variable 0, and the unit of each node in it.
    pub fn read(&mut self) -> (FStructure, FxHashMap<usize, UnitId>) {
        let (mut result, root) = (FStructure::new(), self.node(&Term::Variable(0)));
        let mut values: IndexMap<usize, Value> = [(root, Value::Unit(result.root()))].into();
        let mut next = 0;
        while let Some((&node, own)) = values.get_index(next) {
            let (own, node) = (own.clone(), &self.nodes[node]);
            next += 1;
            let mut value = |node: usize, result: &mut FStructure| {
                let node = self.find(node);
                let make = || match (&self.nodes[node].atom, &self.nodes[node].form) {
                    (Some(name), _) => name
                        .strip_suffix('_')
                        .filter(|base| !base.is_empty())
                        .map_or(Value::Atom(name.clone()), |base| Value::Instance(base.into())),
                    (_, Some(_)) => Value::Form(result.add_form(SemanticForm::new(""))),
                    _ => Value::Unit(result.add_unit()),
                };
                values.entry(node).or_insert_with(make).clone()
            };
            match (own, &node.form) {
                (Value::Unit(unit), _) => {
                    let mut shown: Vec<_> = node.attributes.iter().filter(|(_, own)| self.shows(**own)).collect();
                    shown.sort_by_key(|(name, _)| *name != "PRED");
                    result[unit].attributes =
                        shown.into_iter().map(|(name, &own)| (name.clone(), value(own, &mut result))).collect();
                    for &member in &node.members {
                        let member =
                            Some(value(member, &mut result)).filter(|member| !result[unit].members.contains(member));
                        result[unit].members.extend(member);
                    }
                }
                (Value::Form(id), Some((parts, thematic))) => {
                    let mut parts: Vec<Value> =
                        parts.iter().map(|&part| value(self.as_argument(part), &mut result)).collect();
                    result[id].nonthematic = parts.split_off(1 + thematic);
                    result[id].thematic = parts.split_off(1);
                    result[id].function = parts.swap_remove(0);
                }
                _ => {}
            }
        }
        let units: FxHashMap<usize, UnitId> = values
            .into_iter()
            .filter_map(|(node, value)| if let Value::Unit(unit) = value { Some((node, unit)) } else { None })
            .collect();
        for &(wide, narrow) in &self.scopes {
            if let (Some(&wide), Some(narrow)) = (units.get(&self.find(wide)), units.get(&self.find(narrow)))
                && !result[wide].outscopes.contains(narrow)
            {
                result[wide].outscopes.push(*narrow);
            }
        }
        (result, units)
    }

    /// An argument that only its copies fill is shown as the first of them.
    fn as_argument(&self, mut node: usize) -> usize {
        for _ in 0..self.subsumptions.len() {
            let is_copy = |&&(general, specific): &&(usize, usize)| {
                self.find(general) == self.find(node) && self.find(specific) != self.find(node)
            };
            match self.subsumptions.iter().find(is_copy).filter(|_| self.attribute(node, "PRED").is_none()) {
                Some(&(_, copy)) => node = copy,
                None => break,
            }
        }
        node
    }
}
