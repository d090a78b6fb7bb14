//! The trees and features that a word grammar gives one sequence of morphs.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::results::Morph;
use super::word_grammar::WordGrammar;
use crate::budget::Budget;
use crate::count::Count;
use crate::error::Error;
use crate::fstructure::{FStructure, Unit, UnitId, Value};
use crate::image::tables::NONE;
use crate::image::two_level::FEATURES;
use crate::solver::edge::Derivation;
use crate::solver::machine::Role;
use crate::solver::ranking::Ranking;
use crate::solver::replay::Replayed;

/// This many solutions at least are searched for loops. Any beyond them are counted unseen.
const EXAMINED: usize = 200;

/// One way to cut a reading into morphs, with its parses.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Segmentation<'g> {
    /// The morphs from left to right, without those that have neither letters nor a gloss.
    pub morphs: Vec<Morph<'g>>,
    /// How many parses there are. It is `None` without a word grammar.
    pub count: Option<Count>,
    /// The roots of the parses that were asked for, as indexes into `nodes`.
    pub roots: Vec<usize>,
    /// The constituents. Parses that have one in common share it.
    pub nodes: Vec<WordNode<'g>>,
}

/// A constituent of a word.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WordNode<'g> {
    /// Its category.
    pub category: &'g str,
    /// Which of the morphs it is, if it is one.
    pub morph: Option<usize>,
    /// Its daughters, as indexes into the nodes.
    pub children: Vec<usize>,
    /// Its features when it was complete, without those that have no value. A default begins with `!`.
    pub features: FStructure,
}

/// What makes two nodes of one span the same, apart from what lies below: the rule and the features.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Likeness {
    span: Range<usize>,
    category: u32,
    programs: Vec<u32>,
    daughters: Vec<u32>,
    features: Vec<Unit>,
}

/// The first daughters of a constituent, and where their derivations and their morphs begin.
#[derive(Default)]
struct Partial {
    first: usize,
    from: usize,
    programs: Vec<u32>,
    children: Vec<usize>,
}

pub struct Builder<'a, 'g> {
    grammar: &'a mut WordGrammar<'g>,
    budget: &'a mut Budget,
    nodes: Vec<WordNode<'g>>,
    likenesses: Vec<Likeness>,
    numbers: FxHashMap<(Likeness, Vec<usize>), usize>,
}

impl<'a, 'g> Builder<'a, 'g> {
    pub fn new(grammar: &'a mut WordGrammar<'g>, budget: &'a mut Budget) -> Builder<'a, 'g> {
        Builder { grammar, budget, nodes: Vec::new(), likenesses: Vec::new(), numbers: FxHashMap::default() }
    }

    /// At most `limit` parses of `morphs`, whose solutions are the solver's class `root`.
    pub fn build(mut self, morphs: Vec<Morph<'g>>, root: u32, limit: usize) -> Result<Segmentation<'g>, Error> {
        let (mut ranking, mut roots, mut count) = (Ranking::default(), Vec::new(), 0);
        ranking.rank(&self.grammar.solver, root);
        let mut total = ranking.score(root).total.clone();
        for rank in 0..u32::MAX {
            let Some((derivations, _)) = ranking.solution(&self.grammar.solver, root, rank) else { break };
            match self.tree(&derivations)? {
                Some(tree) => {
                    roots.extend((count < limit).then_some(tree));
                    count += 1;
                }
                None => total = total.minus(&Count::ONE),
            }
            if count >= limit && rank as usize >= EXAMINED {
                break;
            }
        }
        Ok(Segmentation { morphs, count: Some(total), roots, nodes: self.nodes })
    }

    /// The root of one solution, unless a constituent of it contains its own like.
    fn tree(&mut self, derivations: &[Derivation]) -> Result<Option<usize>, Error> {
        let (mut stack, mut position) = (Vec::<Partial>::new(), 0);
        for (at, derivation) in derivations.iter().enumerate() {
            self.budget.tick()?;
            let step = self.grammar.solver.steps[derivation.step as usize];
            let daughter = stack.pop_if(|_| derivation.daughter != NONE);
            let (first, from) = daughter.as_ref().map_or((at, position), |daughter| (daughter.first, daughter.from));
            let left = stack.pop_if(|_| derivation.left != NONE);
            let mut partial = left.unwrap_or(Partial { first, from, ..Partial::default() });
            partial.children.extend(daughter.into_iter().flat_map(|daughter| daughter.children));
            partial.programs.push(step.action.program);
            position += usize::from(step.action.role == Role::Word);
            if step.completes != NONE {
                let own = &derivations[partial.first..=at];
                let (_, whole) = self.grammar.solver.replay(own, &mut Replayed::default(), self.budget)?;
                let features = features_of(&whole, &self.grammar.settings.attribute_order);
                let likeness = Likeness {
                    span: partial.from..position,
                    category: step.completes,
                    programs: std::mem::take(&mut partial.programs),
                    daughters: partial.children.iter().map(|&child| self.likenesses[child].category).collect(),
                    features: features.units().map(|(_, unit)| unit.clone()).collect(),
                };
                if self.contains(&partial.children, &likeness) {
                    return Ok(None);
                }
                partial.children = vec![self.node(likeness, partial.children, features)];
            }
            stack.push(partial);
        }
        Ok(stack.pop().and_then(|root| root.children.first().copied()))
    }

    fn contains(&self, nodes: &[usize], likeness: &Likeness) -> bool {
        let mut within = nodes.iter().filter(|&&node| self.likenesses[node].span == likeness.span);
        within.any(|&node| self.likenesses[node] == *likeness || self.contains(&self.nodes[node].children, likeness))
    }

    fn node(&mut self, likeness: Likeness, children: Vec<usize>, features: FStructure) -> usize {
        *self.numbers.entry((likeness, children)).or_insert_with_key(|(likeness, children)| {
            let category = self.grammar.solver.tables.category_name(likeness.category);
            let morph = (children.is_empty() && !likeness.span.is_empty()).then_some(likeness.span.start);
            self.nodes.push(WordNode { category, morph, children: children.clone(), features });
            self.likenesses.push(likeness.clone());
            self.nodes.len() - 1
        })
    }
}

/// The features in a constituent's f-structure, with their attributes in `order` and then by name.
fn features_of(whole: &FStructure, order: &[String]) -> FStructure {
    let mut valued: FxHashSet<UnitId> = FxHashSet::default();
    let has_value = |value: &Value, valued: &FxHashSet<UnitId>| match value {
        Value::Unit(unit) => valued.contains(unit),
        _ => true,
    };
    loop {
        let units = whole.units().filter(|(id, _)| !valued.contains(id));
        let units = units.filter(|(_, unit)| unit.attributes.iter().any(|(_, value)| has_value(value, &valued)));
        let found: Vec<UnitId> = units.map(|(id, _)| id).collect();
        if found.is_empty() {
            break;
        }
        valued.extend(found);
    }
    let mut features = FStructure::new();
    let Some(&Value::Unit(root)) = whole[whole.root()].get(FEATURES) else { return features };
    let (mut copies, mut stack) = (FxHashMap::from_iter([(root, features.root())]), vec![root]);
    while let Some(unit) = stack.pop() {
        let mut attributes = whole[unit].attributes.clone();
        attributes.retain(|(_, value)| has_value(value, &valued));
        attributes.sort_by_cached_key(|(name, _)| (order.iter().take_while(|own| *own != name).count(), name.clone()));
        for (_, value) in &mut attributes {
            if let Value::Unit(inner) = value {
                *inner = *copies.entry(*inner).or_insert_with_key(|&inner| {
                    stack.push(inner);
                    features.add_unit()
                });
            }
        }
        features[copies[&unit]].attributes = attributes;
    }
    features
}
