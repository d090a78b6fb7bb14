//! What one outcome does to the values of its parts, and which facts become final in it.
//!
//! An attribute is reported by the step that hides it. Nothing touches it after that, so it is
//! reported once in an analysis, however many schemata agreed on it.

use crate::image::symbol::{self, Symbol};
use crate::solver::combine::Combiner;
use crate::solver::graph::{FORM, Graph, Label, SET, UNIQUE, Value};
use crate::solver::spelling::Speller;

/// An f-structure without a PRED is named by at most this many attributes within one step.
const LONGEST_PATH: usize = 3;

/// A value, in terms that hold wherever the outcome is used.
#[derive(Clone, PartialEq, Eq)]
pub enum Reference {
    Unknown,
    Merged,
    Atom(Symbol),
    /// What has a semantic form that came in as a node of the left summary or of the daughter's.
    Given(usize, usize),
    /// What has a semantic form that this step made.
    Made(usize),
    /// A node of the new summary without a PRED, which something higher will name.
    Open(usize),
    Below(Box<Reference>, Symbol),
}

pub struct Passage {
    /// The relation and the whole spelling of each semantic form that the step made.
    pub made: Vec<(String, String)>,
    /// For each node of the new summary, what it is if it is a semantic form.
    pub forms: Vec<Reference>,
    /// The semantic forms that the new summary no longer tells apart.
    pub merged: Vec<Reference>,
    /// What the nodes of each input have turned out to be.
    pub inputs: [Vec<Reference>; 2],
    /// Owners, attributes and values. The attribute `EACH` stands for membership.
    pub facts: Vec<(Reference, Symbol, Reference)>,
}

struct Resolver<'a, 'g> {
    graph: &'a Graph<'g>,
    /// For each node of the graph, its number in the new summary.
    numbers: Vec<Option<usize>>,
    made: Vec<usize>,
}

impl Resolver<'_, '_> {
    /// Whether an attribute is on a set only to be passed to the members.
    fn is_passed_on(&self, owner: Value, attribute: Symbol) -> bool {
        self.graph.flags(owner) & SET != 0 && self.graph.distributes(attribute)
    }

    fn form(&self, node: usize) -> Reference {
        match self.graph.loaded_nodes.map(|end| end as usize) {
            [left, _] if node < left => Reference::Given(0, node),
            [left, both] if node < both => Reference::Given(1, node - left),
            _ => self.made.binary_search(&node).map_or(Reference::Unknown, Reference::Made),
        }
    }

    fn resolve(&self, value: Value, length: usize) -> Reference {
        let graph = self.graph;
        let value = graph.uninstantiated(graph.find(value));
        let Some(node) = value.node() else { return value.atom().map_or(Reference::Unknown, Reference::Atom) };
        if graph.flags(value) & FORM != 0 {
            return Reference::Unknown;
        } else if let Some(form) = graph.form_of(value).and_then(Value::node) {
            return self.form(form);
        } else if let Some(number) = self.numbers[node] {
            return Reference::Open(number);
        }
        let mut owners = graph.owners(value).filter(|&(owner, attribute)| !self.is_passed_on(owner, attribute));
        match (owners.next(), owners.next()) {
            (Some((owner, attribute)), None) if length > 0 => {
                Reference::Below(Box::new(self.resolve(owner, length - 1)), attribute)
            }
            _ => Reference::Unknown,
        }
    }
}

impl Combiner<'_> {
    /// Reads the graph that an attempt has just left.
    pub(super) fn passage(&self) -> Passage {
        let (graph, originals) = (&self.machine.graph, self.originals());
        let (speller, [left, both]) = (Speller { graph, symbols: &self.machine.symbols }, graph.loaded_nodes);
        let is_form = |node: &usize| graph.nodes[*node].flags & FORM != 0;
        let made = (both as usize..graph.nodes.len()).filter(is_form).collect();
        let mut resolver = Resolver { graph, numbers: vec![None; graph.nodes.len()], made };
        for (number, nodes) in originals.iter().enumerate() {
            nodes.iter().for_each(|&node| resolver.numbers[node] = Some(number));
        }
        let resolve = |value| resolver.resolve(value, LONGEST_PATH);

        let mut facts = Vec::new();
        for node in graph.live_nodes().filter(|&node| graph.nodes[node].flags & UNIQUE == 0) {
            for edge in graph.edges_of(node).filter(|edge| !edge.value.is_marker()) {
                let attribute = match edge.label {
                    Label::Member(map) if map > graph.loaded_maps && !edge.flag => symbol::EACH,
                    Label::Attribute(name)
                        if name != symbol::PRED
                            && graph.tables.flags(name) & symbol::INTERNAL == 0
                            && edge.value.atom() != Some(symbol::NULL)
                            && !resolver.is_passed_on(Value::of_node(node), name)
                            && !self.shows(node, &edge) =>
                    {
                        name
                    }
                    _ => continue,
                };
                facts.push((resolve(Value::of_node(node)), attribute, resolve(edge.value)));
            }
        }
        facts.retain(|(owner, _, value)| ![owner, value].contains(&&Reference::Unknown));

        let spell = |&node: &usize| {
            let form = Value::of_node(node);
            (speller.relation(form).into(), speller.frame(form, graph.owners(form).next().map(|(owner, _)| owner)))
        };
        let output = |nodes: &Vec<usize>| match nodes[..] {
            [only] if is_form(&only) => resolver.form(only),
            [first, ..] if is_form(&first) => Reference::Merged,
            _ => Reference::Unknown,
        };
        let merged = originals.iter().filter(|nodes| nodes.len() > 1).flatten().filter(|node| is_form(node));
        Passage {
            made: resolver.made.iter().map(spell).collect(),
            forms: originals.iter().map(output).collect(),
            merged: merged.map(|&node| resolver.form(node)).collect(),
            inputs: [0..left, left..both].map(|nodes| nodes.map(|node| resolve(Value(node))).collect()),
            facts,
        }
    }
}
