//! Lists the analyses of a packed f-structure.

use rustc_hash::{FxHashMap, FxHashSet};

use super::closure::{Closed, Closure};
use super::facts::{Context, Fact, Packed};
use crate::budget::deeper;
use crate::chooser::Chooser;
use crate::fstructure::{FStructure, UnitId};
use crate::tree::Tree;

/// One analysis from a file, which need not have had a c-structure.
pub struct Unpacked {
    pub tree: Option<Tree>,
    pub f_structure: FStructure,
    pub marks: Vec<String>,
}

/// One way of making the choices, each made when it is first needed.
struct Selection<'a> {
    packed: &'a Packed,
    chooser: &'a mut Chooser,
    /// For each choice that has been looked at, its alternative if its context holds.
    made: Vec<Option<Option<usize>>>,
    defined: Vec<Option<bool>>,
}

impl Selection<'_> {
    fn made(&mut self, choice: usize) -> Option<usize> {
        if self.made[choice].is_none() {
            // A context that leads back to its own choice is false.
            self.made[choice] = Some(None);
            let own = &self.packed.choices[choice];
            if deeper(|| self.holds(&own.context)) {
                self.made[choice] = Some(own.selected.or_else(|| self.chooser.choose(own.alternatives)));
            }
        }
        self.made[choice].flatten()
    }

    fn holds(&mut self, context: &Context) -> bool {
        match context {
            Context::True => true,
            Context::Alternative(choice, alternative) => self.made(*choice) == Some(*alternative),
            Context::Defined(at) => self.defined[*at].unwrap_or_else(|| {
                self.defined[*at] = Some(false);
                let holds = deeper(|| self.holds(&self.packed.definitions[*at]));
                *self.defined[*at].insert(holds)
            }),
            Context::Or(parts) => parts.iter().any(|part| self.holds(part)),
            Context::And(parts) => parts.iter().all(|part| self.holds(part)),
            Context::Not(part) => !self.holds(part),
        }
    }
}

impl Packed {
    fn select<'a>(&'a self, chooser: &'a mut Chooser) -> Selection<'a> {
        let mut selection = Selection {
            packed: self,
            chooser,
            made: vec![None; self.choices.len()],
            defined: vec![None; self.definitions.len()],
        };
        (0..self.choices.len()).for_each(|choice| _ = selection.made(choice));
        selection
    }

    /// Whether it has more than `limit` analyses.
    pub fn has_more_than(&self, limit: usize) -> bool {
        let mut chooser = Chooser::default();
        (0..limit).all(|_| {
            self.select(&mut chooser);
            chooser.advance()
        })
    }

    /// Its analyses. Without facts it has none. An error says why one is inconsistent.
    pub fn analyses(&self) -> impl Iterator<Item = Result<Unpacked, String>> {
        let (mut chooser, mut is_done) = (Chooser::default(), self.facts.is_empty());
        std::iter::from_fn(move || {
            let mut selection = (!is_done).then(|| self.select(&mut chooser))?;
            let facts: Vec<&Fact> =
                self.facts.iter().filter(|(context, _)| selection.holds(context)).map(|(_, fact)| fact).collect();
            is_done = !chooser.advance();
            Some(analysis(&facts, &self.distributed))
        })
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
    Ok(Unpacked { tree, f_structure, marks })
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
