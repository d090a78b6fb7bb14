//! Reads a solved graph out as an f-structure.
//!
//! What a set distributes shows on its members only, mere variables do not show, and a copy
//! that gained nothing is shown as the same unit as its original, as XLE shows it.

use rustc_hash::FxHashMap;

use super::graph::{FILLED, FORM, GoalKind, Graph, INSTANCE, LINKED, Label, SET, Value};
use crate::fstructure::{self, FStructure, SemanticForm, UnitId};
use crate::image::symbol::{self, Symbol};
use crate::symbols::Symbols;

/// An f-structure in which every copy is a unit of its own.
pub struct Whole {
    pub f_structure: FStructure,
    /// A unit and its copies have the same number.
    families: FxHashMap<UnitId, usize>,
}

impl Whole {
    /// Whether two values are one unit, or distribution or subsumption has made them of one.
    pub fn are_copies(&self, a: &fstructure::Value, b: &fstructure::Value) -> bool {
        matches!((a, b), (fstructure::Value::Unit(a), fstructure::Value::Unit(b))
            if self.families.get(a) == self.families.get(b))
    }
}

/// The f-structure at the last of `values`, and the unit of each of them.
pub(super) fn extract(graph: &Graph<'_>, symbols: &Symbols<'_>, values: &[Value]) -> (FStructure, Vec<Option<UnitId>>) {
    let reader = Reader::read(graph, symbols, alike_copies(graph), values.last().copied());
    let units = values.iter().map(|&value| reader.unit_of(value)).collect();
    (reader.result, units)
}

pub(super) fn extract_whole(graph: &Graph<'_>, symbols: &Symbols<'_>, root: Option<Value>) -> Whole {
    let (reader, (family, _)) = (Reader::read(graph, symbols, (0..graph.nodes.len()).collect(), root), families(graph));
    Whole {
        families: reader.queue.iter().map(|&(node, unit)| (unit, family[node])).collect(),
        f_structure: reader.result,
    }
}

fn shown_attributes<'a>(graph: &'a Graph<'_>, node: usize) -> impl Iterator<Item = (Symbol, Value)> + 'a {
    let is_set = graph.nodes[node].flags & SET != 0;
    graph.edges_of(node).filter_map(move |edge| {
        let Label::Attribute(attribute) = edge.label else { return None };
        let flags = graph.tables.flags(attribute);
        let is_suppressed = flags & symbol::GOVERNABLE != 0 && edge.value.atom() == Some(symbol::NULL);
        let is_shown = flags & symbol::INTERNAL == 0 && (!is_set || flags & symbol::NONDISTRIBUTIVE != 0);
        let value = graph.or_default(edge.value);
        (is_shown && !is_suppressed && graph.flags(value) & FILLED != 0).then_some((attribute, value))
    })
}

/// For each node, the least among its originals and copies; and the nodes that have or are a copy.
fn families(graph: &Graph<'_>) -> (Vec<usize>, Vec<usize>) {
    let mut class: Vec<usize> = (0..graph.nodes.len()).collect();
    let links: Vec<(usize, usize)> = (graph.live_nodes().filter(|&node| graph.nodes[node].flags & LINKED != 0))
        .flat_map(|node| graph.copies(node, true).filter_map(move |(_, copy)| Some((node, copy.node()?))))
        .collect();
    while let Some(&(a, b)) = links.iter().find(|&&(a, b)| class[a] != class[b]) {
        let (least, other) = (class[a].min(class[b]), class[a].max(class[b]));
        class.iter_mut().filter(|class| **class == other).for_each(|class| *class = least);
    }
    let mut related: Vec<usize> = links.iter().flat_map(|&(a, b)| [a, b]).collect();
    related.sort_unstable();
    related.dedup();
    (class, related)
}

/// For each node, the least node of its family that has the same content.
fn alike_copies(graph: &Graph<'_>) -> Vec<usize> {
    let (mut class, related) = families(graph);
    loop {
        let mut first = FxHashMap::default();
        let refined: Vec<usize> = (related.iter())
            .map(|&node| {
                let members = graph.members(node).map(|(_, member)| (symbol::EACH, member));
                let named = |(attribute, value): (Symbol, Value)| {
                    (attribute, value.node().map_or(value, |node| Value::of_node(class[node])))
                };
                let mut content: Vec<(Symbol, Value)> =
                    shown_attributes(graph, node).chain(members).map(named).collect();
                content.sort_unstable();
                *first.entry((class[node], graph.nodes[node].flags & FILLED, content)).or_insert(node)
            })
            .collect();
        if related.iter().zip(&refined).all(|(&node, &new)| class[node] == new) {
            return class;
        }
        related.iter().zip(refined).for_each(|(&node, new)| class[node] = new);
    }
}

struct Reader<'a, 'g> {
    graph: &'a Graph<'g>,
    symbols: &'a Symbols<'g>,
    shown_as: Vec<usize>,
    result: FStructure,
    read: Vec<Option<fstructure::Value>>,
    queue: Vec<(usize, UnitId)>,
    forms: Vec<(usize, fstructure::FormId)>,
}

impl<'a, 'g> Reader<'a, 'g> {
    fn read(graph: &'a Graph<'g>, symbols: &'a Symbols<'g>, shown_as: Vec<usize>, root: Option<Value>) -> Self {
        let (result, read, queue, forms) = (FStructure::new(), vec![None; graph.nodes.len()], Vec::new(), Vec::new());
        let mut reader = Reader { graph, symbols, shown_as, result, read, queue, forms };
        if let Some(root) = root.and_then(|root| graph.find(root).node()) {
            reader.read[reader.shown_as[root]] = Some(fstructure::Value::Unit(reader.result.root()));
            reader.queue.push((root, reader.result.root()));
        }
        // Units first, so that the arguments of forms find the units that show.
        let (mut units, mut forms) = (0, 0);
        loop {
            if let Some(&(node, unit)) = reader.queue.get(units) {
                reader.read_unit(node, unit);
                units += 1;
            } else if let Some(&(node, form)) = reader.forms.get(forms) {
                reader.result[form] = reader.read_form(node);
                forms += 1;
            } else {
                break;
            }
        }
        for goal in graph.goals.iter().filter(|goal| goal.kind == GoalKind::Outscope) {
            if let (Some(wide), Some(narrow)) = (reader.unit_of(goal.values[0]), reader.unit_of(goal.values[1]))
                && wide != narrow
                && !reader.result[wide].outscopes.contains(&narrow)
            {
                reader.result[wide].outscopes.push(narrow);
            }
        }
        reader
    }

    /// The node that shows for `value`: itself, or else the first of its copies that does.
    fn shown(&self, value: Value) -> Option<usize> {
        let mut candidates = vec![self.graph.find(value).node()?];
        let mut next = 0;
        while let Some(&node) = candidates.get(next) {
            if self.read[self.shown_as[node]].is_some() {
                return Some(node);
            }
            let mut copies: Vec<usize> = self.graph.copies(node, false).filter_map(|(_, copy)| copy.node()).collect();
            copies.retain(|copy| !candidates.contains(copy));
            candidates.extend(copies.iter().rev());
            next += 1;
        }
        None
    }

    fn unit_of(&self, value: Value) -> Option<UnitId> {
        match self.read[self.shown_as[self.shown(value)?]] {
            Some(fstructure::Value::Unit(unit)) => Some(unit),
            _ => None,
        }
    }

    fn text(&self, value: Value) -> String {
        value
            .atom()
            .map_or_else(|| value.position().unwrap_or(0).to_string(), |atom| self.symbols.name(atom).to_owned())
    }

    fn value(&mut self, value: Value) -> fstructure::Value {
        let Some(node) = value.node() else { return fstructure::Value::Atom(self.text(value)) };
        if let Some(alternatives) = self.graph.spell_alternatives(value, self.symbols) {
            return fstructure::Value::Atom(alternatives);
        } else if let Some(read) = &self.read[self.shown_as[node]] {
            return read.clone();
        }
        let read = match self.graph.nodes[node].flags {
            flags if flags & INSTANCE != 0 => fstructure::Value::Instance(self.text(self.graph.uninstantiated(value))),
            flags if flags & FORM != 0 => {
                let form = self.result.add_form(SemanticForm::new(""));
                self.forms.push((node, form));
                fstructure::Value::Form(form)
            }
            _ => {
                let unit = self.result.add_unit();
                self.queue.push((node, unit));
                fstructure::Value::Unit(unit)
            }
        };
        self.read[self.shown_as[node]].insert(read).clone()
    }

    fn read_unit(&mut self, node: usize, unit: UnitId) {
        let (graph, symbols) = (self.graph, self.symbols);
        let mut attributes: Vec<(Symbol, Value)> = shown_attributes(graph, node).collect();
        attributes.sort_by_key(|&(attribute, _)| {
            let flags = graph.tables.flags(attribute);
            let is_function = flags & (symbol::GOVERNABLE | symbol::SEMANTIC) != 0;
            let name = symbols.name(attribute);
            (
                attribute != symbol::PRED,
                name != "SUBJ",
                flags & symbol::GOVERNABLE == 0,
                !is_function,
                flags & symbol::PROJECTION,
                name,
            )
        });
        let attributes = attributes
            .into_iter()
            .map(|(attribute, value)| (symbols.name(attribute).to_owned(), self.value(value)))
            .collect();
        let mut members: Vec<Value> = graph.members(node).map(|(_, member)| member).collect();
        // Nodes are made from left to right, so this is nearly always the order of the words.
        members.sort_unstable();
        members.dedup();
        let members = members.into_iter().map(|member| self.value(member)).collect();
        (self.result[unit].attributes, self.result[unit].members) = (attributes, members);
    }

    fn read_form(&mut self, node: usize) -> SemanticForm {
        let (graph, symbols) = (self.graph, self.symbols);
        let named = graph.edges_of(node).filter_map(|edge| match edge.label {
            Label::Attribute(attribute) if attribute != symbol::SFID && !edge.is_report() => {
                Some((attribute, edge.value))
            }
            _ => None,
        });
        let mut components: Vec<(Symbol, Value)> = named.collect();
        // By their names, ARG2 before ARG10.
        components.sort_by_key(|&(attribute, _)| (symbols.name(attribute).len(), symbols.name(attribute)));
        let mut form = SemanticForm::new("");
        for (attribute, component) in components {
            if attribute == symbol::ROLES {
                let role = |name: &str| (!name.is_empty()).then(|| name.to_owned());
                form.roles = self.text(component).split('\n').map(role).collect();
                continue;
            }
            let value = self.value(self.shown(component).map_or(component, Value::of_node));
            match symbols.name(attribute) {
                "FN" => form.function = value,
                name if name.starts_with("ARG") => form.thematic.push(value),
                _ => form.nonthematic.push(value),
            }
        }
        form
    }
}
