//! The values of a graph in a few characters, for messages.

use super::graph::{CLOSED, FORM, Graph, Label, SET, UNIQUE, Value};
use crate::image::symbol::{self, Symbol};
use crate::symbols::Symbols;

#[derive(Clone, Copy)]
pub struct Speller<'a, 'g> {
    pub graph: &'a Graph<'g>,
    pub symbols: &'a Symbols<'g>,
}

impl Graph<'_> {
    /// The attributes of a node that an f-structure could show.
    pub fn features(&self, node: usize) -> impl Iterator<Item = (Symbol, Value)> {
        self.edges_of(node).filter_map(|edge| match edge.label {
            Label::Attribute(name) if self.tables.flags(name) & symbol::INTERNAL == 0 && !edge.value.is_marker() => {
                Some((name, edge.value))
            }
            _ => None,
        })
    }

    /// The semantic form that is the PRED of `value`.
    pub fn form_of(&self, value: Value) -> Option<Value> {
        self.read(self.find(value).node()?, symbol::PRED).filter(|&pred| self.flags(pred) & FORM != 0)
    }

    /// The f-structures that have `value`, each with the attribute.
    pub fn owners(&self, value: Value) -> impl Iterator<Item = (Value, Symbol)> {
        self.live_nodes().filter(|&node| self.nodes[node].flags & UNIQUE == 0).flat_map(move |node| {
            self.features(node)
                .filter(move |feature| feature.1 == value)
                .map(move |(name, _)| (Value::of_node(node), name))
        })
    }
}

impl Speller<'_, '_> {
    /// An attribute or an atom, without what marks the solver's own.
    pub fn name(&self, symbol: Symbol) -> &str {
        self.symbols.name(symbol).trim_start_matches('\0')
    }

    /// The relation of a semantic form, such as `see`.
    pub fn relation(&self, form: Value) -> &str {
        let function = form.node().and_then(|node| self.graph.read(node, symbol::FN));
        function.and_then(|function| self.graph.uninstantiated(function).atom()).map_or("…", |atom| self.name(atom))
    }

    /// A semantic form with its arguments named by their functions in `owner`: `'seem<XCOMP>SUBJ'`.
    pub fn frame(&self, form: Value, owner: Option<Value>) -> String {
        let graph = self.graph;
        let function = |argument: Value| match argument.atom() {
            Some(atom) => self.name(atom),
            None => {
                let own = owner
                    .and_then(|owner| graph.find(owner).node())
                    .into_iter()
                    .flat_map(|node| graph.edges_of(node).filter(move |edge| edge.value == argument));
                match own.max_by_key(|edge| edge.flag).map(|edge| edge.label) {
                    Some(Label::Attribute(name)) => self.name(name),
                    _ => "…",
                }
            }
        };
        let mut components: Vec<_> = form.node().into_iter().flat_map(|node| graph.features(node)).collect();
        components.reverse();
        let [thematic, nonthematic] = ["ARG", "NOTARG"].map(|prefix| {
            let arguments = components.iter().filter(|(name, _)| self.name(*name).starts_with(prefix));
            arguments.map(|&(_, argument)| function(argument)).collect::<Vec<_>>().join(", ")
        });
        match thematic.is_empty() && nonthematic.is_empty() {
            true => format!("'{}'", self.relation(form)),
            false => format!("'{}<{thematic}>{nonthematic}'", self.relation(form)),
        }
    }

    pub fn value(&self, value: Value) -> String {
        let (graph, value) = (self.graph, self.graph.find(value));
        let (Some(node), flags) = (value.node(), graph.flags(value)) else {
            return value.atom().map_or("a position", |atom| self.name(atom)).into();
        };
        if let Some(alternatives) = graph.spell_alternatives(value, self.symbols) {
            return alternatives;
        }
        let simple = |member: Value| graph.uninstantiated(member).atom().map_or("…", |atom| self.name(atom));
        match flags {
            _ if flags & FORM != 0 => format!("'{}'", self.relation(value)),
            _ if flags & UNIQUE != 0 => format!("{}_", simple(value)),
            _ if flags & CLOSED != 0 => {
                let mut members: Vec<&str> = graph.members(node).map(|(_, member)| simple(member)).collect();
                members.reverse();
                format!("{{{}}}", members.join(" "))
            }
            _ if flags & SET != 0 => "a set".into(),
            _ => graph.form_of(value).map_or("an f-structure".into(), |form| format!("[PRED {}]", self.value(form))),
        }
    }
}
