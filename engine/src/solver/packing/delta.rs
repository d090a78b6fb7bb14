//! What one step adds to the summaries of its parts, as facts.

use rustc_hash::FxHashSet;

use crate::image::instruction::SurfaceScope;
use crate::image::symbol::{self, Symbol};
use crate::packed::builder::FORM_DEPTH;
use crate::packed::facts::{Fact, Term};
use crate::solver::combine::{Combiner, Loaded};
use crate::solver::graph::{FILLED, FORM, GoalKind, Graph, Label, SET, UNIQUE, Value};
use crate::symbols::Symbols;

/// What one outcome adds. Its variables are the nodes of its graph, those of the inputs first.
pub struct Delta {
    /// Where the left input's nodes end, and where the daughter's do.
    pub inputs: [u32; 2],
    pub facts: Vec<Fact>,
    /// What each node of the summary is. The members that were merged into one follow the first.
    pub outputs: Vec<Vec<Term>>,
    /// The f-structures of the step's own node and of its daughter.
    pub phi: [Option<Term>; 2],
    pub distributed: Vec<Symbol>,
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
                (name != symbol::SFID && name != symbol::ROLES && !edge.is_report()).then_some((name, edge.value))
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
    /// Reads the graph that an attempt has just left.
    pub(super) fn delta(&self, loaded: &Loaded) -> Delta {
        let inputs = loaded.ends;
        let (graph, symbols, marks) = (&self.machine.graph, &self.machine.symbols, &self.machine.marks);
        let namer = Namer { graph, symbols, loaded: inputs[1] as usize };
        let without_map = |label| match label {
            Label::Member(_) => Label::Member(0),
            Label::Copy(_) | Label::Subsumes(_) => Label::Copy(0),
            label => label,
        };
        let old: FxHashSet<_> = loaded
            .edges
            .iter()
            .map(|&(node, label, value)| (graph.find(Value::of_node(node)), without_map(label), graph.find(value)))
            .collect();
        let merged = (0..inputs[1]).filter(|&node| graph.find(Value(node)) != Value(node));
        let mut facts: Vec<Fact> =
            merged.map(|node| Fact::Equal(Term::Variable(node), namer.term(Value(node), 0))).collect();
        let mut distributed = Vec::new();
        let is_tree_node = |node| graph.edge_index(node, Label::Attribute(symbol::PHI)).is_some();
        let projected: Vec<Value> = graph.live_nodes().filter_map(|node| graph.read(node, symbol::PHI)).collect();
        for node in graph.live_nodes().filter(|&node| graph.nodes[node].flags & UNIQUE == 0 && !is_tree_node(node)) {
            let mut edges: Vec<_> = graph
                .edges_of(node)
                .filter(|edge| !edge.value.is_marker() && edge.value.position().is_none())
                .collect();
            edges.reverse();
            // Saying again that a node exists would tie together the members that it stands for.
            let mut is_bare = loaded.flags.get(node).is_none_or(|flags| flags & FILLED == 0);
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
                    // In a summary one member stands for many, so a reader must pass the real ones on.
                    Label::Member(_) if edge.flag => {
                        is_bare = false;
                        let sides = graph.edges_of(node).filter(|edge| matches!(edge.label, Label::Restriction(_)));
                        facts.extend(sides.map(|side| Fact::SameMembers(owner.clone(), namer.term(side.value, 0))));
                        continue;
                    }
                    Label::Member(_) => Fact::Member { member: value, set: owner },
                    Label::Copy(_) | Label::Subsumes(_) => Fact::Subsumes { general: owner, specific: value },
                    Label::Restriction(_) => continue,
                };
                is_bare &= matches!(fact, Fact::Subsumes { .. });
                facts.extend(
                    (!old.contains(&(Value::of_node(node), without_map(edge.label), edge.value))).then_some(fact),
                );
            }
            // A constituent's f-structure is known to be there from its `Phi`.
            if is_bare && graph.nodes[node].flags & FILLED != 0 && !projected.contains(&Value::of_node(node)) {
                facts.push(Fact::Exists(Term::Variable(node as u32)));
            }
        }
        let scopes = graph.goals.iter().filter(|goal| goal.kind == GoalKind::Outscope);
        facts.extend(scopes.map(|goal| Fact::Outscopes {
            wide: namer.term(goal.values[0], 0),
            narrow: namer.term(goal.values[1], 0),
        }));
        facts.extend(self.machine.ordered.iter().map(|&(member, set, scope)| Fact::Ordered {
            member: namer.term(member, 0),
            set: namer.term(set, 0),
            is_earlier_wider: scope == SurfaceScope::EarlierIsWider,
        }));
        let originals = self.originals();
        // Alternatives are stated once they are hidden, since until then they may be narrowed.
        let hidden = graph.live_nodes().filter(|node| !originals.iter().flatten().any(|kept| kept == node));
        let spelt = |node| Some((node as u32, graph.spell_alternatives(Value::of_node(node), symbols)?));
        if self.machine.uses.alternatives {
            facts
                .extend(hidden.filter_map(spelt).map(|(node, own)| Fact::Equal(Term::Variable(node), Term::Atom(own))));
        }
        let outputs = originals
            .iter()
            .map(|nodes| nodes.iter().map(|&node| namer.term(Value::of_node(node), 0)).collect())
            .collect();
        let daughter = (inputs[0] < inputs[1]).then_some(inputs[0] as usize);
        let phi = [Some(originals[0][0]), daughter].map(|node| Some(namer.term(graph.read(node?, symbol::PHI)?, 0)));
        Delta { inputs, facts, outputs, phi, distributed }
    }
}
