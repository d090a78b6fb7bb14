//! Reads JSON: a record of `parse`, a list of analyses, one analysis, or an f-structure alone.

use ambigram_engine::packed::unpack::Unpacked;
use ambigram_engine::{FStructure, SemanticForm, Tree, UnitId, Value};
use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::{self, DeserializeOwned, IgnoredAny, MapAccess};
use serde_json::value::RawValue;

use super::document::{Content, Document, Fault, Heading, Trees};
use super::json_packed::{Stated, raw};

/// A tree takes two levels for each of its own, and may be as deep as a sentence is long.
const MAX_DEPTH: usize = 20_000;
const STACK_PER_LEVEL: usize = 8 << 10;

/// Any of the objects. Other fields are not looked at.
#[derive(Default, Deserialize)]
#[serde(bound = "T: Deserialize<'de>")]
struct Object<T> {
    input: Option<String>,
    status: Option<String>,
    category: Option<String>,
    /// A count in a record, and a truth value in an analysis.
    optimal: Option<Box<RawValue>>,
    unoptimal: Option<Box<RawValue>>,
    #[serde(default)]
    properties: Vec<serde_json::Value>,
    packed: Option<Stated>,
    analyses: Option<Vec<Object<T>>>,
    #[serde(default)]
    marks: Vec<String>,
    tree: Option<T>,
    fstructure: Option<Box<Object<T>>>,
    units: Option<Vec<Unit>>,
    #[serde(default)]
    forms: Vec<Form>,
}

/// A tree as it is read: a [`Node`], or nothing at all.
trait Stored: Default + DeserializeOwned {
    fn tree(self, units: &[UnitId]) -> Option<Result<Tree, String>>;
}

impl Stored for Node {
    fn tree(self, units: &[UnitId]) -> Option<Result<Tree, String>> {
        Some(tree(self, units))
    }
}

impl Stored for IgnoredAny {
    fn tree(self, _: &[UnitId]) -> Option<Result<Tree, String>> {
        None
    }
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Node {
    word: Option<String>,
    category: Option<String>,
    unit: Option<usize>,
    #[serde(default)]
    children: Vec<Node>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Unit {
    #[serde(default)]
    attributes: IndexMap<String, Reference>,
    #[serde(default)]
    members: Vec<Reference>,
    #[serde(default)]
    outscopes: Vec<usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Form {
    function: Reference,
    #[serde(default)]
    thematic: Vec<Reference>,
    #[serde(default)]
    nonthematic: Vec<Reference>,
    #[serde(default)]
    roles: Vec<Option<String>>,
}

#[derive(Deserialize)]
#[serde(remote = "Self", rename_all = "lowercase")]
enum Reference {
    #[serde(skip)]
    Atom(String),
    Unit(usize),
    Form(usize),
    Instance(String),
}

/// An untagged enum would do, but it buffers each value and tries each variant in turn.
impl<'de> Deserialize<'de> for Reference {
    fn deserialize<D: de::Deserializer<'de>>(source: D) -> Result<Reference, D::Error> {
        source.deserialize_any(ReferenceVisitor)
    }
}

struct ReferenceVisitor;

impl<'de> de::Visitor<'de> for ReferenceVisitor {
    type Value = Reference;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(r#"a string, {"unit": N}, {"form": N} or {"instance": "name"}"#)
    }

    fn visit_str<E>(self, name: &str) -> Result<Reference, E> {
        Ok(Reference::Atom(name.into()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Reference, E> {
        Ok(Reference::Atom(number.to_string()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Reference, E> {
        Ok(Reference::Atom(number.to_string()))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Reference, A::Error> {
        Reference::deserialize(de::value::MapAccessDeserializer::new(map))
    }
}

/// `depth` is how deep the brackets of `text` go.
pub fn read(text: &str, depth: usize, trees: Trees) -> Result<Document, Fault> {
    match trees {
        Trees::Read => read_with::<Node>(text, depth),
        Trees::Skipped => read_with::<IgnoredAny>(text, depth),
    }
}

fn read_with<T: Stored>(text: &str, depth: usize) -> Result<Document, Fault> {
    if depth > MAX_DEPTH {
        return Err(format!("this JSON is nested more than {MAX_DEPTH} deep").into());
    }
    let stack = (depth + 16) * STACK_PER_LEVEL;
    stacker::maybe_grow(stack, stack, || {
        let mut source = serde_json::Deserializer::from_str(text);
        source.disable_recursion_limit();
        let object = match text.trim_start().starts_with('[') {
            true => Vec::deserialize(&mut source).map(|list| Object { analyses: Some(list), ..Object::default() }),
            false => Object::<T>::deserialize(&mut source),
        };
        let object = object.and_then(|object| source.end().map(|()| object)).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
            let cause = format!("this is not an f-structure in JSON: {cause}, at column {}", error.column());
            Fault { line: error.line().saturating_sub(1), cause }
        })?;
        Ok(document(object)?)
    })
}

fn document(mut object: Object<impl Stored>) -> Result<Document, String> {
    if let Some(status) = object.status.as_ref().filter(|status| *status != "ok") {
        return Err(format!("its parse ended with the status {status}"));
    }
    let count = |count: &Option<Box<RawValue>>| {
        count
            .as_ref()
            .map(|count| count.get().to_owned())
            .filter(|count| count.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let heading = Heading {
        sentence: object.input.take().filter(|input| !input.is_empty()),
        category: object.category.take(),
        counts: count(&object.optimal).map(|optimal| [optimal, count(&object.unoptimal).unwrap_or("0".into())]),
        properties: object.properties.iter().map(|property| raw(property, 0)).collect::<Result<_, _>>()?,
        ..Heading::default()
    };
    let content = match (object.packed.take(), object.analyses.take()) {
        (Some(packed), _) => packed.build()?,
        (_, Some(analyses))
            if analyses.is_empty() && heading.counts.as_ref().is_some_and(|counts| counts[0] != "0") =>
        {
            return Err("the record lists no analyses; parse with --analyses 1 or more".into());
        }
        (_, Some(analyses)) => Content::Listed(analyses.into_iter().map(analysis).collect::<Result<_, _>>()?),
        (None, None) => Content::Listed(vec![analysis(object)?]),
    };
    Ok(Document { heading, content })
}

fn analysis(mut object: Object<impl Stored>) -> Result<Unpacked, String> {
    let optimal = object.optimal.as_ref().is_none_or(|optimal| optimal.get() != "false");
    let (mut marks, root) = (std::mem::take(&mut object.marks), object.tree.take());
    marks.sort();
    let f_structure = build(object)?;
    let units: Vec<UnitId> = f_structure.units().map(|(id, _)| id).collect();
    Ok(Unpacked { tree: root.and_then(|root| root.tree(&units)).transpose()?, f_structure, marks, optimal })
}

fn tree(node: Node, units: &[UnitId]) -> Result<Tree, String> {
    match node {
        Node { word: Some(word), category: None, children, .. } if children.is_empty() => Ok(Tree::word(&word)),
        Node { word: None, category: Some(category), unit, children } => {
            let unit = unit
                .map(|unit| units.get(unit).copied().ok_or_else(|| format!("there is no unit {unit}")))
                .transpose()?;
            let daughters = children.into_iter().map(|child| tree(child, units)).collect::<Result<Vec<_>, _>>()?;
            Ok(Tree::constituent(&category, unit, daughters))
        }
        _ => Err("a node of a tree has either a `word`, or a `category` and `children`".into()),
    }
}

fn build<T>(object: Object<T>) -> Result<FStructure, String> {
    if let Some(inner) = object.fstructure {
        return build(*inner);
    }
    let units = object
        .units
        .filter(|units| !units.is_empty())
        .ok_or("this object has no `analyses`, `packed`, `fstructure` or `units`")?;
    let mut built = FStructure::new();
    let unit_ids: Vec<_> = (0..units.len()).map(|at| if at == 0 { built.root() } else { built.add_unit() }).collect();
    let form_ids: Vec<_> = object.forms.iter().map(|_| built.add_form(SemanticForm::new(""))).collect();
    let unit_id = |unit: usize| unit_ids.get(unit).copied().ok_or_else(|| format!("there is no unit {unit}"));
    let value = |reference: Reference| match reference {
        Reference::Atom(name) => Ok(Value::Atom(name)),
        Reference::Instance(instance) => Ok(Value::Instance(instance)),
        Reference::Unit(unit) => unit_id(unit).map(Value::Unit),
        Reference::Form(form) => {
            form_ids.get(form).map(|&id| Value::Form(id)).ok_or_else(|| format!("there is no form {form}"))
        }
    };
    let values = |references: Vec<Reference>| references.into_iter().map(value).collect::<Result<Vec<_>, _>>();
    for (unit, &id) in units.into_iter().zip(&unit_ids) {
        built[id].attributes = unit
            .attributes
            .into_iter()
            .map(|(name, own)| value(own).map(|own| (name, own)))
            .collect::<Result<_, _>>()?;
        built[id].members = values(unit.members)?;
        built[id].outscopes = unit.outscopes.into_iter().map(unit_id).collect::<Result<_, _>>()?;
    }
    for (form, &id) in object.forms.into_iter().zip(&form_ids) {
        (built[id].function, built[id].thematic, built[id].nonthematic) =
            (value(form.function)?, values(form.thematic)?, values(form.nonthematic)?);
        built[id].roles = form.roles;
    }
    Ok(built)
}
