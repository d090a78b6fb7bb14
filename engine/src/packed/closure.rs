//! The f-structure that a list of plain facts describes.

mod reader;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Fact, Term};

const MAX_NODES: usize = 2_000_000;
const MAX_SCOPE_WORK: usize = 10_000_000;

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

/// Subsumers with their subsumees, after the set and the member if it is by distribution.
type Copying = (Option<(usize, usize)>, Vec<(usize, usize)>);

#[derive(Default)]
pub struct Closure {
    nodes: Vec<Node>,
    variables: FxHashMap<u32, usize>,
    forms: FxHashMap<u32, usize>,
    atoms: FxHashMap<String, usize>,
    subsumptions: Vec<(usize, usize)>,
    /// The subsumees of each node, once all is known.
    copies: FxHashMap<usize, Vec<usize>>,
    /// Sets, each with another that has all its members.
    inclusions: Vec<(usize, usize)>,
    scopes: Vec<(usize, usize)>,
    /// A member, its set, and whether the earlier member is the wider.
    ordered: Vec<(usize, usize, bool)>,
    /// Counts what has been learnt, so that a pass which learns nothing can be the last.
    changes: usize,
}

impl Closure {
    pub fn of<'a>(facts: impl Iterator<Item = &'a Fact>, distributed: &[String]) -> Closed<Closure> {
        let mut closure = Closure::default();
        for fact in facts {
            closure.add(fact)?;
        }
        closure.subsume(distributed)?;
        for node in closure.nodes.iter_mut().filter(|node| !node.members.is_empty()) {
            node.attributes.retain(|name, _| !distributed.contains(name));
        }
        closure.merge_copies();
        for (general, specific) in std::mem::take(&mut closure.subsumptions) {
            let (general, specific) = (closure.find(general), closure.find(specific));
            closure.copies.entry(general).or_default().push(specific);
        }
        closure.close_scope()?;
        for node in &closure.nodes {
            let is_instance = node.atom.as_ref().is_some_and(|atom| atom.ends_with('_'));
            let mut attributes = node.attributes.iter().filter(|(name, _)| !(is_instance && *name == "BASE"));
            let attribute = attributes.find(|(_, value)| closure.shows(**value));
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
            Fact::SameMembers(a, b) => {
                let (a, b) = pair(a, b);
                self.inclusions.extend([(a, b), (b, a)]);
            }
            Fact::Subsumes { general, specific } => {
                let pair = pair(general, specific);
                self.subsumptions.push(pair);
            }
            Fact::Outscopes { wide, narrow } => {
                let pair = pair(wide, narrow);
                self.scopes.push(pair);
            }
            Fact::Ordered { member, set, is_earlier_wider } => {
                let (member, set) = pair(member, set);
                self.ordered.push((member, set, *is_earlier_wider));
            }
            Fact::Exists(value) | Fact::Phi { value, .. } => {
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

    /// For each member of each set, the values that the set distributes with their copies there.
    /// They are copied together, so that what they share in the set they share in the member.
    fn distributions(&self, distributed: &[String]) -> Vec<Copying> {
        let members =
            self.nodes.iter().zip(0..).flat_map(|(own, set)| own.members.iter().map(move |&member| (set, member)));
        let copies = |(set, member)| {
            let pair = |name: &String| self.attribute(set, name).zip(self.attribute(member, name));
            (Some((set, self.find(member))), distributed.iter().filter_map(pair).collect())
        };
        members.map(copies).collect()
    }

    /// Copies what each subsumer has into its subsumee. XLE's own files have done so already.
    fn subsume(&mut self, distributed: &[String]) -> Closed {
        loop {
            let (before, mut pairs) = (self.changes, Vec::new());
            let mut copyings = self.distributions(distributed);
            copyings.extend(self.subsumptions.iter().map(|&pair| (None, vec![pair])));
            for (conjunct, mut stack) in copyings {
                let mut images = FxHashMap::from_iter(conjunct);
                while let Some((general, specific)) = stack.pop() {
                    let (general, specific) = (self.find(general), self.find(specific));
                    if self.nodes.len() > MAX_NODES {
                        return Err("subsumption makes it grow without end".into());
                    } else if let Some(image) =
                        images.insert(general, specific).or(self.is_constant(general).then_some(general))
                    {
                        self.unify(image, specific)?;
                        continue;
                    } else if self.nodes[general].members.iter().any(|&member| self.find(member) == specific) {
                        // What leads back to a set leads back to the member, which is no copy of it.
                        continue;
                    }
                    pairs.push((general, specific));
                    if self.nodes[general].is_wanted && !std::mem::replace(&mut self.nodes[specific].is_wanted, true) {
                        self.changes += 1;
                    }
                    for (name, value) in self.nodes[general].attributes.clone() {
                        let copy = self.nodes[specific].attributes.get(&name).copied().unwrap_or_else(|| self.fresh());
                        self.put(specific, &name, copy)?;
                        stack.push((value, copy));
                    }
                    self.pass_members(general, specific);
                }
            }
            self.inclusions.clone().into_iter().for_each(|(from, to)| self.pass_members(from, to));
            if before == self.changes {
                self.subsumptions = pairs;
                return Ok(());
            }
        }
    }

    fn pass_members(&mut self, from: usize, to: usize) {
        let (from, to) = (self.find(from), self.find(to));
        let members: IndexSet<usize> = self.nodes[from].members.iter().map(|&member| self.find(member)).collect();
        for &member in &members {
            // XLE's files have a copy of the member instead, with the same semantic form.
            let pred = self.attribute(member, "PRED");
            let is_copy = |own| pred.is_some() && !members.contains(&own) && self.attribute(own, "PRED") == pred;
            if !self.nodes[to].members.iter().map(|&own| self.find(own)).any(|own| own == member || is_copy(own)) {
                self.nodes[to].members.push(member);
                self.changes += 1;
            }
        }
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
        if self.subsumptions.is_empty() {
            return;
        }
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
        let members: FxHashSet<usize> =
            self.nodes.iter().flat_map(|node| &node.members).map(|&own| self.find(own)).collect();
        let values: FxHashSet<usize> =
            self.nodes.iter().flat_map(|node| node.attributes.values()).map(|&own| self.find(own)).collect();
        // What only stands for several members of a set does not make them one.
        let stands_in = |(a, b): &(usize, usize)| members.contains(b) && !members.contains(a) && !values.contains(a);
        let merged = pairs.into_iter().filter(|pair| alike.contains(pair) && !stands_in(pair));
        merged.for_each(|(a, b)| _ = self.unify(a, b));
    }

    /// The least and the greatest number among the PREDs of a node and of its members.
    fn heads(&self, node: usize, ids: &FxHashMap<usize, u32>) -> Option<(u32, u32)> {
        let (mut stack, mut seen, mut heads) = (vec![node], FxHashSet::default(), Vec::<u32>::new());
        while let Some(node) = stack.pop().map(|node| self.find(node)) {
            if seen.insert(node) {
                heads.extend(self.attribute(node, "PRED").and_then(|form| ids.get(&form)));
                stack.extend(&self.nodes[node].members);
            }
        }
        Some((*heads.iter().min()?, *heads.iter().max()?))
    }

    /// Adds the scope that the order of words gives, and all that follows from scope being transitive.
    fn close_scope(&mut self) -> Closed {
        let ids = self.forms.iter().filter(|_| !self.ordered.is_empty()).map(|(&id, &node)| (node, id)).collect();
        let mut sets: IndexMap<(usize, bool), Vec<_>> = IndexMap::new();
        for &(member, set, is_earlier_wider) in &self.ordered {
            let own = self.heads(member, &ids).map(|heads| (member, heads));
            sets.entry((self.find(set), is_earlier_wider)).or_default().extend(own);
        }
        let mut narrower: IndexMap<usize, IndexSet<usize>> = IndexMap::new();
        let mut add = |wide, narrow| narrower.entry(self.find(wide)).or_default().insert(self.find(narrow));
        self.scopes.iter().for_each(|&(wide, narrow)| _ = add(wide, narrow));
        for ((_, is_earlier_wider), members) in sets {
            for &(earlier, (_, last)) in &members {
                for &(later, _) in members.iter().filter(|(_, (first, _))| last < *first) {
                    if is_earlier_wider {
                        add(earlier, later)
                    } else {
                        add(later, earlier)
                    };
                }
            }
        }
        self.scopes.clear();
        let mut work = 0;
        for (&wide, direct) in &narrower {
            let (mut reached, mut next) = (direct.clone(), 0);
            while let Some(further) = reached.get_index(next).map(|middle| narrower.get(middle)) {
                (next, work) = (next + 1, work + 1 + further.map_or(0, IndexSet::len));
                reached.extend(further.into_iter().flatten());
            }
            if work > MAX_SCOPE_WORK {
                return Err("it has too many scope relations".into());
            }
            self.scopes.extend(reached.into_iter().filter(|&narrow| narrow != wide).map(|narrow| (wide, narrow)));
        }
        Ok(())
    }
}
