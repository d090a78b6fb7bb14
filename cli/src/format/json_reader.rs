//! Reads f-structures from JSON: a record of `parse`, one of its analyses, or an f-structure alone.

use ambigram_engine::{FStructure, SemanticForm, Value};
use indexmap::IndexMap;
use serde::Deserialize;

/// The f-structures of one item.
#[derive(Default)]
pub struct Meanings {
    pub sentence: Option<String>,
    pub category: Option<String>,
    pub f_structures: Vec<FStructure>,
}

/// Any of the three objects; other fields, the tree among them, are not looked at.
#[derive(Deserialize)]
struct Object {
    input: Option<String>,
    status: Option<String>,
    category: Option<String>,
    /// A count in a record, and a truth value in an analysis.
    optimal: Option<serde_json::Value>,
    analyses: Option<Vec<Object>>,
    fstructure: Option<Box<Object>>,
    units: Option<Vec<Unit>>,
    #[serde(default)]
    forms: Vec<Form>,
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
}

#[derive(Deserialize)]
#[serde(untagged, expecting = r#"a value must be a string, {"unit": N}, {"form": N} or {"instance": "name"}"#)]
enum Reference {
    Atom(String),
    Number(i64),
    Unit { unit: usize },
    Form { form: usize },
    Instance { instance: String },
}

pub fn read(text: &str) -> Result<Meanings, String> {
    let mut object: Object =
        serde_json::from_str(text).map_err(|error| format!("this is not an f-structure in JSON: {error}"))?;
    let mut meanings =
        Meanings { sentence: object.input.take(), category: object.category.take(), f_structures: Vec::new() };
    if let Some(status) = object.status.as_ref().filter(|status| *status != "ok") {
        return Err(format!("its parse ended with the status {status}"));
    }
    match object.analyses.take() {
        None => meanings.f_structures.push(build(object)?),
        Some(analyses) if analyses.is_empty() && object.optimal.is_some_and(|count| count != 0) => {
            return Err("the record lists no analyses; parse with --analyses 1 or more".into());
        }
        Some(mut analyses) => {
            let is_unoptimal = |analysis: &Object| analysis.optimal == Some(false.into());
            if !analyses.iter().all(is_unoptimal) {
                analyses.retain(|analysis| !is_unoptimal(analysis));
            }
            meanings.f_structures = analyses.into_iter().map(build).collect::<Result<_, _>>()?;
        }
    }
    Ok(meanings)
}

fn build(object: Object) -> Result<FStructure, String> {
    if let Some(inner) = object.fstructure {
        return build(*inner);
    }
    let units = object
        .units
        .filter(|units| !units.is_empty())
        .ok_or("this object has no `analyses`, `fstructure` or `units`")?;
    let mut built = FStructure::new();
    let unit_ids: Vec<_> = (0..units.len()).map(|at| if at == 0 { built.root() } else { built.add_unit() }).collect();
    let form_ids: Vec<_> = object.forms.iter().map(|_| built.add_form(SemanticForm::new(""))).collect();
    let unit_id = |unit: usize| unit_ids.get(unit).copied().ok_or(format!("there is no unit {unit}"));
    let value = |reference: Reference| match reference {
        Reference::Atom(name) => Ok(Value::Atom(name)),
        Reference::Number(number) => Ok(Value::Atom(number.to_string())),
        Reference::Instance { instance } => Ok(Value::Instance(instance)),
        Reference::Unit { unit } => unit_id(unit).map(Value::Unit),
        Reference::Form { form } => {
            form_ids.get(form).map(|&id| Value::Form(id)).ok_or(format!("there is no form {form}"))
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
    }
    Ok(built)
}
