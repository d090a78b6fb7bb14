//! The argument structure of an f-structure: a graph of its predicates, as text and as JSON.

use std::fmt::Write;

use ambigram_engine::{FStructure, SemanticForm, UnitId, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::document::one_line;
use super::json::{Json, Numbers};
use super::layout::path_to;
use crate::arguments::Part;

/// Stands for the function of a conjunct.
const MEMBER: &str = "∈";

pub struct Predicate<'f> {
    pub name: &'f str,
    pub unit: UnitId,
}

/// `from` and `to` are places among the predicates.
pub struct Link<'f> {
    pub from: usize,
    pub to: usize,
    pub function: String,
    pub role: Option<&'f str>,
    /// Otherwise it attaches a modifier or a conjunct.
    pub is_argument: bool,
}

impl Link<'_> {
    pub fn label(&self) -> &str {
        self.role.unwrap_or(&self.function)
    }
}

pub struct ArgumentStructure<'f> {
    pub predicates: Vec<Predicate<'f>>,
    /// Sorted by `from`.
    pub links: Vec<Link<'f>>,
}

impl Part {
    /// Without roles, an argument structure says little that the matrix does not, so it must be asked for.
    pub fn is_shown(self, only: Option<Part>, f_structure: &FStructure) -> bool {
        let has_roles = || f_structure.forms().any(|(_, form)| !form.roles.is_empty());
        only.map_or_else(|| self != Part::Arguments || has_roles(), |only| only == self)
    }
}

fn form_of(f_structure: &FStructure, unit: UnitId) -> Option<&SemanticForm> {
    if let Value::Form(form) = f_structure[unit].get("PRED")? { Some(&f_structure[*form]) } else { None }
}

/// Each unit is followed by its own parts, so that arcs over a row of predicates cross only where a value is shared.
fn depth_first(f_structure: &FStructure) -> Vec<UnitId> {
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    let mut stack: Vec<UnitId> = f_structure.units().map(|(id, _)| id).collect();
    stack.reverse();
    while let Some(id) = stack.pop() {
        if seen.insert(id) {
            order.push(id);
            // Another format may list the attributes in another order.
            let mut attributes = Vec::from_iter(&f_structure[id].attributes);
            attributes.sort_by_key(|(name, _)| name);
            let arguments = form_of(f_structure, id).into_iter().flat_map(|form| &form.thematic);
            let values =
                arguments.chain(attributes.into_iter().map(|(_, value)| value)).chain(&f_structure[id].members);
            stack.extend(values.rev().filter_map(|value| if let Value::Unit(own) = value { Some(own) } else { None }));
        }
    }
    order
}

/// The predicates that `value` stands for: its own, or else those of its members.
fn heads(f_structure: &FStructure, value: &Value, places: &FxHashMap<UnitId, usize>) -> Vec<usize> {
    let (mut found, mut stack, mut seen) = (Vec::new(), vec![value], FxHashSet::default());
    while let Some(value) = stack.pop() {
        let Value::Unit(unit) = *value else { continue };
        match places.get(&unit) {
            Some(&place) => found.push(place),
            None if seen.insert(unit) => stack.extend(f_structure[unit].members.iter().rev()),
            None => {}
        }
    }
    found
}

impl<'f> ArgumentStructure<'f> {
    pub fn of(f_structure: &'f FStructure) -> ArgumentStructure<'f> {
        let forms: Vec<_> =
            depth_first(f_structure).into_iter().filter_map(|id| Some((id, form_of(f_structure, id)?))).collect();
        let places: FxHashMap<UnitId, usize> = forms.iter().map(|(unit, _)| *unit).zip(0..).collect();
        let mut links = Vec::new();
        for (&(unit, form), from) in forms.iter().zip(0..) {
            let mut link = |value, function: &str, role, is_argument| {
                let to = heads(f_structure, value, &places).into_iter();
                links.extend(to.map(|to| Link { from, to, function: function.into(), role, is_argument }));
            };
            for (at, value) in form.thematic.iter().enumerate() {
                let function =
                    path_to(f_structure, unit, value).map_or(format!("ARG{}", at + 1), |path| path.join(" "));
                link(value, &function, form.roles.get(at).and_then(Option::as_deref), true);
            }
            let others = f_structure[unit].attributes.iter().filter(|(_, value)| !form.nonthematic.contains(value));
            others.for_each(|(name, value)| link(value, name, None, false));
            f_structure[unit].members.iter().for_each(|member| link(member, MEMBER, None, false));
        }
        // A topic or focus has its place as an argument already.
        let arguments: FxHashSet<usize> = links.iter().filter(|link| link.is_argument).map(|link| link.to).collect();
        links.retain(|link| link.is_argument || link.function == MEMBER || !arguments.contains(&link.to));
        let predicate = |(unit, form): (UnitId, &'f SemanticForm)| Predicate {
            name: if let Value::Atom(name) = &form.function { name } else { "…" },
            unit,
        };
        ArgumentStructure { predicates: forms.into_iter().map(predicate).collect(), links }
    }

    /// One line for each link, and one for each predicate that has none. Namesakes are numbered.
    pub fn write(&self, text: &mut String) {
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        let name = |own: &Predicate<'f>| match *counts.entry(own.name).and_modify(|count| *count += 1).or_insert(1) {
            1 => one_line(own.name).into_owned(),
            count => format!("{}#{count}", one_line(own.name)),
        };
        let names: Vec<String> = self.predicates.iter().map(name).collect();
        for link in &self.links {
            let shaft = if link.is_argument { "──" } else { "┄┄" };
            _ = writeln!(text, "{} {shaft}{}{shaft}▶ {}", names[link.from], one_line(link.label()), names[link.to]);
        }
        let linked: FxHashSet<usize> = self.links.iter().flat_map(|link| [link.from, link.to]).collect();
        (0..names.len()).filter(|at| !linked.contains(at)).for_each(|at| text.extend([names[at].as_str(), "\n"]));
    }
}

impl Json {
    pub fn argument_structure(&mut self, f_structure: &FStructure, numbers: &Numbers) {
        let ArgumentStructure { predicates, links } = ArgumentStructure::of(f_structure);
        self.object(|json| {
            json.key("predicates").array(predicates, |json, predicate| {
                json.object(|json| {
                    json.key("name").string(predicate.name);
                    json.key("unit").literal(numbers.units[&predicate.unit]);
                });
            });
            json.key("links").array(links, |json, link| {
                json.object(|json| {
                    json.key("from").literal(link.from);
                    json.key("to").literal(link.to);
                    json.key("function").string(&link.function);
                    link.role.iter().for_each(|role| json.key("role").string(role));
                    json.key("argument").literal(link.is_argument);
                });
            });
        });
    }
}
