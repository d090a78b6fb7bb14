//! The optimal solutions as contexted facts, straight from the classes.
//!
//! A class is a choice among its derivations, and each visible node of its summary is a
//! variable. A derivation states only what its own step added, and equates the variables of
//! its class with those of its parts. So the size is that of the forest, not of the solutions.

mod delta;
mod places;

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::delta::Delta;
use self::places::Places;
use super::combine::Summary;
use super::edge::{Derivation, EdgeKey, Solver};
use super::machine::Role;
use super::ranking::Ranking;
use crate::budget::Budget;
use crate::error::Error;
use crate::image::tables::NONE;
use crate::packed::builder::Builder;
use crate::packed::facts::{Context, Fact, Packed, Term};

/// A class, and which copy of it. Only an empty constituent can occur twice in one analysis, so
/// each use of one is a copy with choices and variables of its own. All else is copy 0.
type Occurrence = (u32, u32);

/// What a class has been told by the derivations that use it.
#[derive(Default)]
struct Use {
    contexts: Vec<Context>,
    edge: Option<EdgeKey>,
    node: u32,
    category: u32,
    /// Those of its summary's nodes that some fact mentions, with their variables.
    variables: Vec<(u32, u32)>,
}

/// One derivation of one occurrence.
struct Site<'a> {
    context: &'a Context,
    derivation: &'a Derivation,
    delta: &'a Delta,
    copy: u32,
    parts: [Occurrence; 2],
    /// Where it ends in the string.
    end: u32,
}

#[derive(Default)]
struct Packer {
    builder: Builder,
    uses: BTreeMap<Occurrence, Use>,
    nodes: FxHashMap<(EdgeKey, u32), u32>,
    terminals: FxHashMap<(u32, u32), u32>,
    /// What a step makes has one name in all its derivations, which exclude one another.
    made: FxHashMap<[u32; 3], u32>,
    /// The same for semantic forms, by their functions too. Each has the key that orders it.
    forms: IndexMap<([u32; 3], Term), [u32; 3], FxBuildHasher>,
}

impl Packer {
    fn rename(&mut self, term: &mut Term, site: &Site<'_>) {
        let (inputs, step) = (site.delta.inputs, site.derivation.step);
        term.edit(&mut |term| match term {
            Term::Atom(_) => {}
            Term::Form { id, parts, .. } => {
                let entry = self.forms.entry(([step, site.copy, *id - inputs[1]], parts[0].clone()));
                let index = entry.index();
                entry.or_insert([site.end, step, *id]);
                *id = index as u32;
            }
            Term::Variable(local) if *local >= inputs[1] => {
                *local =
                    *self.made.entry([step, site.copy, *local - inputs[1]]).or_insert_with(|| self.builder.variable());
            }
            Term::Variable(local) => {
                let (part, node) = if *local < inputs[0] { (0, *local) } else { (1, *local - inputs[0]) };
                let variables = &mut self.uses.entry(site.parts[part]).or_default().variables;
                *local = variables.iter().find(|known| known.0 == node).map(|known| known.1).unwrap_or_else(|| {
                    let variable = self.builder.variable();
                    variables.push((node, variable));
                    variable
                });
            }
        });
    }

    fn state(&mut self, mut fact: Fact, site: &Site<'_>) {
        fact.terms_mut().into_iter().for_each(|term| self.rename(term, site));
        self.builder.state(site.context, fact);
    }

    /// Numbers the semantic forms from left to right.
    fn finish(self) -> Packed {
        let mut order: Vec<usize> = (0..self.forms.len()).collect();
        order.sort_by_key(|&form| self.forms[form]);
        let (mut ids, mut packed) = (vec![0; order.len()], self.builder.finish());
        order.into_iter().zip(0..).for_each(|(form, id)| ids[form] = id);
        for term in packed.facts.iter_mut().flat_map(|(_, fact)| fact.terms_mut()) {
            term.edit(&mut |term| {
                if let Term::Form { id, .. } = term {
                    *id = ids[*id as usize];
                }
            });
        }
        packed
    }
}

impl Solver<'_> {
    fn deltas(
        &mut self,
        classes: &BTreeMap<u32, Vec<Derivation>>,
        budget: &mut Budget,
    ) -> Result<FxHashMap<u32, Delta>, Error> {
        let mut deltas = FxHashMap::default();
        for (&class, derivations) in classes {
            for derivation in derivations {
                if deltas.contains_key(&derivation.outcome) {
                    continue;
                }
                let inputs = [derivation.left, derivation.daughter]
                    .map(|part| self.classes.get(part as usize).map_or(Summary::default(), |part| part.summary));
                let (action, demand) =
                    (self.steps[derivation.step as usize].action, self.classes[class as usize].demand);
                let loaded = self.combiner.inspect(inputs);
                self.combiner.revisit(action, inputs, demand, budget, |combiner, outcome| {
                    deltas.insert(outcome, combiner.delta(&loaded));
                })?;
            }
        }
        Ok(deltas)
    }

    /// The classes that optimal solutions use, with their derivations, and the places of their edges.
    fn optimal_forest(&self, ranking: &Ranking, root: u32) -> (BTreeMap<u32, Vec<Derivation>>, Places) {
        let (mut classes, mut steps, mut due) = (BTreeMap::new(), BTreeMap::new(), BTreeMap::from([(root, None)]));
        while let Some((class, edge)) = due.pop_last() {
            let derivations: Vec<Derivation> = ranking.optimal_derivations(self, class).copied().collect();
            for derivation in &derivations {
                let step = self.steps[derivation.step as usize];
                steps.extend(edge.map(|edge| (derivation.step, (edge, step))));
                let parts = [(derivation.left, step.left), (derivation.daughter, step.daughter)];
                due.extend(parts.into_iter().filter(|part| part.0 != NONE));
            }
            classes.insert(class, derivations);
        }
        (classes, Places::of(&Vec::from_iter(steps.into_values())))
    }

    /// The optimal solutions of the class `root`, which `ranking` has ranked.
    pub fn pack(&mut self, ranking: &Ranking, root: u32, budget: &mut Budget) -> Result<Packed, Error> {
        let (classes, places) = self.optimal_forest(ranking, root);
        let deltas = self.deltas(&classes, budget)?;
        let names = deltas.values().flat_map(|delta| &delta.distributed).map(|&name| self.symbols().name(name).into());
        let mut distributed: Vec<String> = names.collect();
        distributed.sort();
        distributed.dedup();
        let distributes = !distributed.is_empty()
            || deltas.values().flat_map(|delta| &delta.facts).any(|fact| matches!(fact, Fact::Subsumes { .. }));

        let (mut packer, mut copies) = (Packer::default(), 0);
        let top = packer.builder.variable();
        packer.uses.insert((root, 0), Use { contexts: vec![Context::True], ..Use::default() });
        // A class refers only to earlier ones, so all its uses are known when its turn comes.
        while let Some(((class, copy), own)) = packer.uses.pop_last() {
            let derivations = classes.get(&class).ok_or(Error::Replay)?;
            let context = packer.builder.either(own.contexts.clone());
            let contexts = packer.builder.choose(derivations.len(), context);
            // Each variable of the class, with what it is in each derivation.
            let mut meanings: Vec<(u32, Vec<Vec<Term>>)> =
                own.variables.iter().map(|&(_, variable)| (variable, Vec::new())).collect();
            meanings.extend((class == root).then(|| (top, Vec::new())));
            for (derivation, context) in derivations.iter().zip(&contexts) {
                budget.tick()?;
                let (delta, step) =
                    (deltas.get(&derivation.outcome).ok_or(Error::Replay)?, self.steps[derivation.step as usize]);
                let parts =
                    [(derivation.left, step.left), (derivation.daughter, step.daughter)].map(|(class, edge)| {
                        let is_empty = edge.is_some_and(|edge| places.is_empty(edge));
                        copies += u32::from(is_empty);
                        (class, if is_empty { copies } else { 0 })
                    });
                let end = own.edge.map_or(NONE, |edge| places.end(edge));
                let site = Site { context, derivation, delta, copy, parts, end };
                delta.facts.iter().for_each(|fact| packer.state(fact.clone(), &site));
                let outputs = own.variables.iter().map(|&(node, _)| delta.outputs[node as usize].clone());
                for ((_, meaning), mut terms) in
                    meanings.iter_mut().zip(outputs.chain([Vec::from_iter(delta.phi[1].clone())]))
                {
                    terms.iter_mut().for_each(|term| packer.rename(term, &site));
                    meaning.push(terms);
                }
                self.pack_tree(&mut packer, &own, &site);
            }
            for (variable, meaning) in meanings {
                define(&mut packer.builder, variable, meaning, &contexts, distributes);
            }
        }
        Ok(Packed { distributed, ..packer.finish() })
    }

    /// States the c-structure and the marks of one derivation, and tells its parts about it.
    fn pack_tree(&self, packer: &mut Packer, own: &Use, site: &Site<'_>) {
        let (step, context) = (self.steps[site.derivation.step as usize], site.context);
        let (node, role) = (own.node, step.action.role);
        let category = if step.completes == NONE { own.category } else { step.completes };
        let [left, mut right] = [(0, step.left), (1, step.daughter)].map(|(side, edge)| {
            let key = (edge?, site.parts[side].1);
            // A junction between stages is no node of its own.
            let is_junction = role == Role::Stage && side == 0;
            let node =
                if is_junction { node } else { *packer.nodes.entry(key).or_insert_with(|| packer.builder.node()) };
            let part = packer.uses.entry(site.parts[side]).or_default();
            (part.edge, part.node, part.category) = (edge, node, category);
            part.contexts.push(context.clone());
            Some(node)
        });
        if role == Role::Word {
            let node = *packer.terminals.entry((node, step.action.stem)).or_insert_with(|| packer.builder.node());
            let form = self.symbols().name(step.action.stem).into();
            packer.builder.state(context, Fact::Terminal { node, form, tokens: Vec::new() });
            right = Some(node);
        }
        if let (Some(value), false) = (site.delta.phi[0].clone(), matches!(role, Role::Stage | Role::Root)) {
            let category = self.tables.category_name(category).into();
            packer.builder.state(context, Fact::Subtree { node, category, left, right });
            packer.state(Fact::Phi { node, value }, site);
        }
        let marks = self.marks(site.derivation).iter().map(|&mark| self.symbols().name(mark).into());
        packer.builder.mark(context, right.unwrap_or(node), &Vec::from_iter(marks));
    }
}

/// Says what `variable` is in each context. One that stands for several merged members
/// subsumes them, so that what is distributed to it reaches them all.
fn define(builder: &mut Builder, variable: u32, meanings: Vec<Vec<Term>>, contexts: &[Context], distributes: bool) {
    let is_one = |terms: &Vec<Term>| terms.len() == 1 || !distributes;
    if meanings.iter().all(|terms| is_one(terms) && terms[0] == meanings[0][0]) {
        return builder.alias(variable, meanings[0][0].clone());
    }
    for (terms, context) in meanings.into_iter().zip(contexts) {
        if is_one(&terms) || !matches!(terms[0], Term::Variable(_)) {
            builder.state(context, Fact::Equal(Term::Variable(variable), terms[0].clone()));
        } else {
            terms.into_iter().for_each(|specific| {
                builder.state(context, Fact::Subsumes { general: Term::Variable(variable), specific })
            });
        }
    }
}
