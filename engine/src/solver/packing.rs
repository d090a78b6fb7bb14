//! The optimal solutions as contexted facts, straight from the classes.
//!
//! A class is a choice among its derivations, and each visible node of its summary is a
//! variable. A derivation states only what its own step added, and equates the variables of
//! its class with those of its parts. So the size is that of the forest, not of the solutions.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::combine::{Combiner, Summary};
use super::edge::{Derivation, EdgeKey, Solver};
use super::graph::{FORM, GoalKind, Graph, Label, SET, UNIQUE, Value};
use super::machine::Role;
use super::ranking::Ranking;
use crate::budget::Budget;
use crate::error::Error;
use crate::image::symbol::{self, Symbol};
use crate::image::tables::NONE;
use crate::packed::builder::{Builder, FORM_DEPTH};
use crate::packed::facts::{Context, Fact, Packed, Term};
use crate::symbols::Symbols;

/// What one outcome adds. Its variables are the nodes of its graph, those of the inputs first.
struct Delta {
    /// Where the left input's nodes end, and where the daughter's do.
    inputs: [u32; 2],
    facts: Vec<Fact>,
    /// What each node of the summary is. The members that were merged into one follow the first.
    outputs: Vec<Vec<Term>>,
    /// The f-structures of the step's own node and of its daughter.
    phi: [Option<Term>; 2],
    distributed: Vec<Symbol>,
}

struct Namer<'a, 'g> {
    graph: &'a Graph<'g>,
    symbols: &'a Symbols<'g>,
    loaded: usize,
}

impl Namer<'_, '_> {
    fn term(&self, value: Value, depth: usize) -> Term {
        let (graph, value) = (self.graph, self.graph.find(value));
        let Some(node) = value.node() else {
            return Term::Atom(value.atom().map_or("", |atom| self.symbols.name(atom)).into());
        };
        if node < self.loaded || graph.flags(value) & UNIQUE == 0 || depth == FORM_DEPTH {
            return Term::Variable(node as u32);
        } else if graph.flags(value) & FORM == 0 {
            return Term::Atom(format!(
                "{}_",
                graph.uninstantiated(value).atom().map_or("", |atom| self.symbols.name(atom))
            ));
        }
        let named = graph.edges_of(node).filter_map(|edge| {
            if let Label::Attribute(name) = edge.label {
                (name != symbol::SFID && !edge.is_report()).then_some((name, edge.value))
            } else {
                None
            }
        });
        let components: Vec<(Symbol, Value)> = named.collect();
        let thematic = components.iter().filter(|(name, _)| self.symbols.name(*name).starts_with("ARG")).count();
        Term::Form {
            id: node as u32,
            parts: components.iter().rev().map(|&(_, part)| self.term(part, depth + 1)).collect(),
            thematic,
        }
    }
}

impl Combiner<'_> {
    /// Reads the graph that an attempt has just left. `old` are the edges that it began with.
    fn delta(&self, inputs: [u32; 2], old: &[(usize, Label, Value)], marks: &[Symbol]) -> Delta {
        let (graph, symbols) = (&self.machine.graph, &self.machine.symbols);
        let namer = Namer { graph, symbols, loaded: inputs[1] as usize };
        let without_map = |label| match label {
            Label::Member(_) => Label::Member(0),
            Label::Copy(_) | Label::Subsumes(_) => Label::Copy(0),
            label => label,
        };
        let old: FxHashSet<_> = old
            .iter()
            .map(|&(node, label, value)| (graph.find(Value::of_node(node)), without_map(label), graph.find(value)))
            .collect();
        let merged = (0..inputs[1]).filter(|&node| graph.find(Value(node)) != Value(node));
        let mut facts: Vec<Fact> =
            merged.map(|node| Fact::Equal(Term::Variable(node), namer.term(Value(node), 0))).collect();
        let mut distributed = Vec::new();
        let is_tree_node = |node| graph.edge_index(node, Label::Attribute(symbol::PHI)).is_some();
        for node in graph.live_nodes().filter(|&node| graph.nodes[node].flags & UNIQUE == 0 && !is_tree_node(node)) {
            let mut edges: Vec<_> = graph
                .edges_of(node)
                .filter(|edge| !edge.value.is_marker() && edge.value.position().is_none())
                .collect();
            edges.reverse();
            for edge in edges {
                let (owner, value) = (Term::Variable(node as u32), namer.term(edge.value, 0));
                let fact = match edge.label {
                    Label::Attribute(name) => {
                        let flags = graph.tables.flags(name);
                        let is_suppressed = flags & symbol::GOVERNABLE != 0 && edge.value.atom() == Some(symbol::NULL);
                        if flags & symbol::INTERNAL != 0
                            || is_suppressed
                            || marks.contains(&name)
                            || (symbol::MOTHER..=symbol::WEIGHT).contains(&name)
                        {
                            continue;
                        }
                        distributed
                            .extend((graph.nodes[node].flags & SET != 0 && graph.distributes(name)).then_some(name));
                        Fact::Attribute { owner, name: symbols.name(name).into(), value }
                    }
                    Label::Member(_) => Fact::Member { member: value, set: owner },
                    Label::Copy(_) | Label::Subsumes(_) => Fact::Subsumes { general: owner, specific: value },
                    Label::Restriction(_) => continue,
                };
                facts.extend(
                    (!old.contains(&(Value::of_node(node), without_map(edge.label), edge.value))).then_some(fact),
                );
            }
        }
        let scopes = graph.goals.iter().filter(|goal| goal.kind == GoalKind::Outscope);
        facts.extend(scopes.map(|goal| Fact::Outscopes {
            wide: namer.term(goal.values[0], 0),
            narrow: namer.term(goal.values[1], 0),
        }));
        let originals = self.originals();
        let outputs = originals
            .iter()
            .map(|nodes| nodes.iter().map(|&node| namer.term(Value::of_node(node), 0)).collect())
            .collect();
        let daughter = (inputs[0] < inputs[1]).then_some(inputs[0] as usize);
        let phi = [Some(originals[0][0]), daughter].map(|node| Some(namer.term(graph.read(node?, symbol::PHI)?, 0)));
        Delta { inputs, facts, outputs, phi, distributed }
    }
}

/// What a class has been told by the derivations that use it.
#[derive(Default)]
struct Use {
    contexts: Vec<Context>,
    node: u32,
    category: u32,
    /// Those of its summary's nodes that some fact mentions, with their variables.
    variables: Vec<(u32, u32)>,
}

#[derive(Default)]
struct Packer {
    builder: Builder,
    uses: FxHashMap<u32, Use>,
    nodes: FxHashMap<EdgeKey, u32>,
    /// What a step makes has one name in all its derivations, which exclude one another.
    made: FxHashMap<(u32, u32), u32>,
}

impl Packer {
    fn rename(&mut self, term: &mut Term, delta: &Delta, derivation: &Derivation) {
        term.edit(&mut |term| {
            let (Term::Variable(local) | Term::Form { id: local, .. }) = term else { return };
            *local = match delta.inputs.iter().position(|&end| *local < end) {
                None => *self.made.entry((derivation.step, *local)).or_insert_with(|| self.builder.variable()),
                Some(side) => {
                    let (class, node) =
                        [(derivation.left, *local), (derivation.daughter, local.wrapping_sub(delta.inputs[0]))][side];
                    let variables = &mut self.uses.entry(class).or_default().variables;
                    variables.iter().find(|known| known.0 == node).map(|known| known.1).unwrap_or_else(|| {
                        let variable = self.builder.variable();
                        variables.push((node, variable));
                        variable
                    })
                }
            };
        });
    }

    fn state(&mut self, context: &Context, mut fact: Fact, delta: &Delta, derivation: &Derivation) {
        fact.terms_mut().into_iter().for_each(|term| self.rename(term, delta, derivation));
        self.builder.state(context, fact);
    }

    fn node_of(&mut self, edge: EdgeKey) -> u32 {
        *self.nodes.entry(edge).or_insert_with(|| self.builder.node())
    }
}

impl Solver<'_> {
    fn deltas(
        &mut self,
        classes: &[(u32, Vec<Derivation>)],
        budget: &mut Budget,
    ) -> Result<FxHashMap<u32, Rc<Delta>>, Error> {
        let mut deltas = FxHashMap::default();
        for (class, derivation) in classes
            .iter()
            .flat_map(|(class, derivations)| derivations.iter().map(move |derivation| (class, derivation)))
        {
            if deltas.contains_key(&derivation.outcome) {
                continue;
            }
            let inputs = [derivation.left, derivation.daughter]
                .map(|part| self.classes.get(part as usize).map_or(Summary::default(), |part| part.summary));
            let (action, demand) = (self.steps[derivation.step as usize].action, self.classes[*class as usize].demand);
            let (ends, old) = self.combiner.inspect(inputs);
            self.combiner.revisit(action, inputs, demand, budget, |combiner, outcome| {
                deltas.insert(outcome, Rc::new(combiner.delta(ends, &old, &combiner.machine.marks)));
            })?;
        }
        Ok(deltas)
    }

    /// The optimal solutions of the class `root`, which `ranking` has ranked.
    pub fn pack(&mut self, ranking: &Ranking, root: u32, budget: &mut Budget) -> Result<Packed, Error> {
        let (mut classes, mut is_used) = (Vec::new(), FxHashSet::from_iter([root]));
        for class in (0..=root).rev() {
            if is_used.contains(&class) {
                let derivations: Vec<Derivation> = ranking.optimal_derivations(self, class).copied().collect();
                is_used.extend(derivations.iter().flat_map(|derivation| [derivation.left, derivation.daughter]));
                classes.push((class, derivations));
            }
        }
        let deltas = self.deltas(&classes, budget)?;
        let mut distributed: Vec<String> = deltas
            .values()
            .flat_map(|delta| &delta.distributed)
            .map(|&name| self.symbols().name(name).into())
            .collect();
        distributed.sort();
        distributed.dedup();
        let is_implicit = !distributed.is_empty()
            || deltas.values().flat_map(|delta| &delta.facts).any(|fact| matches!(fact, Fact::Subsumes { .. }));

        let mut packer = Packer::default();
        let top = packer.builder.variable();
        packer.uses.insert(root, Use { contexts: vec![Context::True], ..Use::default() });
        for (class, derivations) in &classes {
            let own = packer.uses.remove(class).unwrap_or_default();
            let context = packer.builder.either(own.contexts.clone());
            let contexts = packer.builder.choose(derivations.len(), context);
            // Each variable of the class, with what it is in each derivation.
            let mut meanings: Vec<(u32, Vec<Vec<Term>>)> =
                own.variables.iter().map(|&(_, variable)| (variable, Vec::new())).collect();
            meanings.extend((*class == root).then(|| (top, Vec::new())));
            for (derivation, context) in derivations.iter().zip(&contexts) {
                budget.tick()?;
                let delta = deltas.get(&derivation.outcome).ok_or(Error::Replay)?;
                delta.facts.iter().for_each(|fact| packer.state(context, fact.clone(), delta, derivation));
                let outputs = own
                    .variables
                    .iter()
                    .map(|&(node, _)| delta.outputs[node as usize].clone())
                    .chain([Vec::from_iter(delta.phi[1].clone())]);
                for ((_, meaning), mut terms) in meanings.iter_mut().zip(outputs) {
                    terms.iter_mut().for_each(|term| packer.rename(term, delta, derivation));
                    meaning.push(terms);
                }
                self.pack_tree(&mut packer, &own, context, delta, derivation);
            }
            for (variable, meaning) in meanings {
                define(&mut packer.builder, variable, meaning, &contexts, is_implicit);
            }
        }
        Ok(Packed { distributed, ..packer.builder.finish() })
    }

    /// States the c-structure and the marks of one derivation, and tells its parts about it.
    fn pack_tree(&self, packer: &mut Packer, own: &Use, context: &Context, delta: &Delta, derivation: &Derivation) {
        let step = self.steps[derivation.step as usize];
        let (node, role, category) =
            (own.node, step.action.role, if step.completes == NONE { own.category } else { step.completes });
        // A junction between stages is no node of its own.
        let left = step.left.map(|edge| if role == Role::Stage { node } else { packer.node_of(edge) });
        let mut right = step.daughter.map(|edge| packer.node_of(edge));
        for (class, node) in [(derivation.left, left), (derivation.daughter, right)] {
            if let Some(node) = node {
                let part = packer.uses.entry(class).or_default();
                (part.node, part.category) = (node, category);
                part.contexts.push(context.clone());
            }
        }
        if role == Role::Word {
            let node = *packer.made.entry((step.action.stem, NONE - node)).or_insert_with(|| packer.builder.node());
            packer.builder.state(
                context,
                Fact::Terminal { node, form: self.symbols().name(step.action.stem).into(), tokens: Vec::new() },
            );
            right = Some(node);
        }
        if let (Some(value), false) = (delta.phi[0].clone(), matches!(role, Role::Stage | Role::Root)) {
            packer.builder.state(
                context,
                Fact::Subtree { node, category: self.tables.category_name(category).into(), left, right },
            );
            packer.state(context, Fact::Phi { node, value }, delta, derivation);
        }
        packer.builder.mark(
            context,
            right.unwrap_or(node),
            self.marks(derivation).iter().map(|&mark| self.symbols().name(mark).into()),
        );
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
