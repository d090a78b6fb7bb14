//! Lists the analyses of a packed f-structure.

use rustc_hash::{FxHashMap, FxHashSet};

use super::closure::{Closed, Closure};
use super::facts::{Fact, Packed};
use super::selection::Selections;
use crate::budget::deeper;
use crate::fstructure::{FStructure, UnitId};
use crate::tree::Tree;

/// One analysis from a file, which need not have had a c-structure.
pub struct Unpacked {
    pub tree: Option<Tree>,
    pub f_structure: FStructure,
    pub marks: Vec<String>,
    pub optimal: bool,
}

impl Packed {
    /// Whether it has more than `limit` analyses.
    pub fn has_more_than(&self, limit: usize) -> bool {
        let mut selections = Selections::of(self);
        (0..=limit).all(|_| selections.advance())
    }

    /// Its analyses. Without facts it has none. An error says why one is inconsistent.
    pub fn analyses(&self) -> impl Iterator<Item = Result<Unpacked, String>> {
        let mut selections = Selections::of(self);
        std::iter::from_fn(move || selections.advance().then(|| analysis(&selections.facts(), &self.distributed)))
    }
}

fn analysis(facts: &[&Fact], distributed: &[String]) -> Closed<Unpacked> {
    let mut closure = Closure::of(facts.iter().copied(), distributed)?;
    let (f_structure, units) = closure.read();
    let mut builder = TreeBuilder { facts: FxHashMap::default(), units: FxHashMap::default(), tree: Tree::empty() };
    let (mut marks, mut marked, mut daughters) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
    for &fact in facts {
        match fact {
            Fact::Subtree { node, left, right, .. } => {
                builder.facts.insert(*node, fact);
                daughters.extend([*left, *right].into_iter().flatten());
            }
            Fact::Terminal { node, .. } => _ = builder.facts.insert(*node, fact),
            Fact::Phi { node, value } => {
                builder.units.extend(units.get(&closure.node(value)).map(|&unit| (*node, unit)))
            }
            Fact::Node { value, .. } => {
                let node = closure.node(value);
                marks.extend(
                    closure
                        .attribute(node, "o::")
                        .filter(|&set| marked.insert(set))
                        .into_iter()
                        .flat_map(|set| closure.atoms_in(set)),
                );
            }
            _ => {}
        }
    }
    marks.sort();
    let root = facts.iter().find_map(|fact| {
        if let Fact::Subtree { node, .. } = fact { (!daughters.contains(node)).then_some(*node) } else { None }
    });
    let tree = root.map(|root| builder.node(root)).transpose()?.map(|_| builder.tree);
    Ok(Unpacked { tree, f_structure, marks, optimal: true })
}

struct TreeBuilder<'a> {
    /// A node's fact is taken out when it is used, so a cycle is an error.
    facts: FxHashMap<u32, &'a Fact>,
    units: FxHashMap<u32, UnitId>,
    tree: Tree,
}

impl TreeBuilder<'_> {
    fn node(&mut self, top: u32) -> Closed<usize> {
        let (mut next, mut daughters, mut label) = (Some(top), Vec::new(), "");
        while let Some(node) = next {
            match self.facts.remove(&node) {
                Some(Fact::Terminal { form, .. }) if node == top => return Ok(self.tree.add(form, Vec::new(), true)),
                Some(Fact::Subtree { category, left, right, .. }) => {
                    (next, label) = (*left, if node == top { category } else { label });
                    daughters.extend(*right);
                }
                _ => return Err(format!("the c-structure node {node} is undefined, or is used twice")),
            }
        }
        let children =
            daughters.into_iter().rev().map(|daughter| deeper(|| self.node(daughter))).collect::<Closed<_>>()?;
        let node = self.tree.add(label, children, false);
        self.tree.set_unit(node, self.units.get(&top).copied());
        Ok(node)
    }
}
