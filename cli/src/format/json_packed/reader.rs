//! Reads the choices and facts of a packed item.

use ambigram_engine::packed::facts::{Fact, Packed, Raw, Term};
use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::Value;

use crate::format::document::{Content, MAX_NESTING};
use crate::format::names::{Declared, is_variable};

pub fn raw(value: &Value, depth: usize) -> Result<Raw, String> {
    let all = |parts: &[Value]| parts.iter().map(|part| raw(part, depth + 1)).collect::<Result<Vec<_>, _>>();
    let only = value.as_object().filter(|object| object.len() == 1).and_then(|object| object.iter().next());
    match (value, only) {
        _ if depth > MAX_NESTING => Err(format!("terms are nested more than {MAX_NESTING} deep")),
        (Value::String(name), _) => Ok(Raw::Atom(name.clone())),
        (Value::Number(number), _) => Ok(Raw::Number(number.to_string())),
        (Value::Array(parts), _) => all(parts).map(Raw::List),
        (_, Some((key, Value::String(name)))) if key == "variable" && is_variable(name) => {
            Ok(Raw::Variable(name.clone()))
        }
        (_, Some((name, Value::Array(parts)))) => Ok(Raw::Compound(name.clone(), all(parts)?)),
        _ => Err(r#"a context or a term must be a string, a number, a list or {"name": [arguments]}"#.into()),
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stated {
    #[serde(default)]
    choices: Vec<StatedChoice>,
    #[serde(default)]
    definitions: IndexMap<String, Value>,
    #[serde(default)]
    distributed: Vec<String>,
    facts: Vec<Contexted>,
}

fn always() -> Value {
    1.into()
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StatedChoice {
    alternatives: Vec<String>,
    #[serde(default = "always")]
    context: Value,
    selected: Option<String>,
}

#[derive(Deserialize)]
struct Contexted {
    #[serde(default = "always")]
    context: Value,
    #[serde(flatten)]
    fact: StatedFact,
}

#[derive(Deserialize)]
#[serde(tag = "fact", rename_all = "snake_case", deny_unknown_fields)]
enum StatedFact {
    Attribute { owner: Value, name: String, value: Value },
    Equal { left: Value, right: Value },
    Exists { value: Value },
    Member { member: Value, set: Value },
    SameMembers { left: Value, right: Value },
    Subsumes { general: Value, specific: Value },
    Outscopes { wide: Value, narrow: Value },
    Ordered { member: Value, set: Value, earlier_is_wider: bool },
    Subtree { node: u32, category: String, left: Option<u32>, right: Option<u32> },
    Terminal { node: u32, form: String, tokens: Option<Vec<u32>> },
    Token { token: u32, form: String, from: u32, to: u32 },
    Phi { node: u32, value: Value },
    Node { node: u32, value: Value },
    Other { cstructure: bool, term: Value },
}

fn term(value: &Value, depth: usize) -> Result<Term, String> {
    let number = |key: &str| u32::try_from(value[key].as_u64()?).ok();
    let list = |key: &str| if value[key].is_null() { Some(&[][..]) } else { value[key].as_array().map(Vec::as_slice) };
    match (value, number("var"), number("form"), list("thematic").zip(list("nonthematic"))) {
        _ if depth > MAX_NESTING => Err(format!("semantic forms are nested more than {MAX_NESTING} deep")),
        (Value::String(name), ..) => Ok(Term::Atom(name.clone())),
        (_, Some(variable), None, _) => Ok(Term::Variable(variable)),
        (_, None, Some(id), Some((thematic, nonthematic))) => {
            let parts = [&value["function"]].into_iter().chain(thematic).chain(nonthematic);
            let parts = parts.map(|part| term(part, depth + 1)).collect::<Result<_, _>>()?;
            Ok(Term::Form { id, parts, thematic: thematic.len() })
        }
        _ => Err(r#"a value must be a string, {"var": N} or {"form": N, "function": "name"}"#.into()),
    }
}

fn fact(stated: StatedFact) -> Result<Fact, String> {
    let read = |value: Value| term(&value, 0);
    Ok(match stated {
        StatedFact::Attribute { owner, name, value } => {
            Fact::Attribute { owner: read(owner)?, name, value: read(value)? }
        }
        StatedFact::Equal { left, right } => Fact::Equal(read(left)?, read(right)?),
        StatedFact::Exists { value } => Fact::Exists(read(value)?),
        StatedFact::Member { member, set } => Fact::Member { member: read(member)?, set: read(set)? },
        StatedFact::SameMembers { left, right } => Fact::SameMembers(read(left)?, read(right)?),
        StatedFact::Subsumes { general, specific } => {
            Fact::Subsumes { general: read(general)?, specific: read(specific)? }
        }
        StatedFact::Outscopes { wide, narrow } => Fact::Outscopes { wide: read(wide)?, narrow: read(narrow)? },
        StatedFact::Ordered { member, set, earlier_is_wider } => {
            Fact::Ordered { member: read(member)?, set: read(set)?, is_earlier_wider: earlier_is_wider }
        }
        StatedFact::Subtree { node, category, left, right } => Fact::Subtree { node, category, left, right },
        StatedFact::Terminal { node, form, tokens } => {
            Fact::Terminal { node, form, tokens: tokens.unwrap_or_default() }
        }
        StatedFact::Token { token, form, from, to } => Fact::Token { token, form, from, to },
        StatedFact::Phi { node, value } => Fact::Phi { node, value: read(value)? },
        StatedFact::Node { node, value } => Fact::Node { node, value: read(value)? },
        StatedFact::Other { cstructure, term } => Fact::Other { term: raw(&term, 0)?, is_about_tree: cstructure },
    })
}

impl Stated {
    pub fn build(self) -> Result<Content, String> {
        let (mut declared, mut packed) =
            (Declared::default(), Packed { distributed: self.distributed, ..Packed::default() });
        self.choices.iter().try_for_each(|choice| declared.choice(choice.alternatives.clone()))?;
        self.definitions.keys().try_for_each(|name| declared.definition(name))?;
        self.choices.iter().try_for_each(|choice| declared.add_choice(&mut packed, &raw(&choice.context, 0)?))?;
        let mut selected = self.choices.iter().flat_map(|choice| &choice.selected);
        selected.try_for_each(|name| declared.select(name, &mut packed.choices))?;
        let context = |value: &Value| declared.context(&raw(value, 0)?);
        packed.definitions = self.definitions.values().map(context).collect::<Result<_, _>>()?;
        for (stated, number) in self.facts.into_iter().zip(1..) {
            let both = context(&stated.context).and_then(|context| Ok((context, fact(stated.fact)?)));
            packed.facts.push(both.map_err(|cause| format!("in fact {number}, {cause}"))?);
        }
        let obscure =
            packed.facts.iter().position(|(_, fact)| matches!(fact, Fact::Other { is_about_tree: false, .. }));
        let obscurity = obscure.map(|at| format!("fact {} has no known meaning", at + 1));
        Ok(Content::Packed { packed, names: declared.names, obscurity })
    }
}
