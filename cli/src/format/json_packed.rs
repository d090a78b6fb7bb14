//! The packed JSON form: the choices and facts of XLE's format, as objects.

use ambigram_engine::packed::facts::{Context, Fact, Packed, Raw, Term};
use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::Value;

use super::document::{Content, MAX_NESTING};
use super::json::Json;
use super::names::{Declared, Names, is_variable};

impl Json {
    pub fn packed(&mut self, packed: &Packed, names: &Names) {
        self.object(|json| {
            json.key("choices").array(packed.choices.iter().zip(&names.alternatives), |json, (choice, own)| {
                json.object(|json| {
                    json.key("alternatives").strings(own);
                    json.key("context").context(&choice.context, names);
                    choice.selected.iter().for_each(|&selected| json.key("selected").string(&own[selected]));
                });
            });
            json.key("definitions").object(|json| {
                let definitions = names.definitions.iter().zip(&packed.definitions);
                definitions.for_each(|(name, context)| json.key(name).context(context, names));
            });
            if !packed.distributed.is_empty() {
                json.key("distributed").strings(&packed.distributed);
            }
            json.key("facts").array(&packed.facts, |json, (context, fact)| {
                json.object(|json| {
                    json.key("context").context(context, names);
                    json.fact(fact);
                });
            });
        });
    }

    fn context(&mut self, context: &Context, names: &Names) {
        let (operator, parts) = match context {
            Context::True => return self.literal(1),
            Context::Alternative(choice, alternative) => {
                return self.string(&names.alternatives[*choice][*alternative]);
            }
            Context::Defined(at) => return self.string(&names.definitions[*at]),
            Context::Or(parts) => ("or", &parts[..]),
            Context::And(parts) => ("and", &parts[..]),
            Context::Not(part) => ("not", std::slice::from_ref(&**part)),
        };
        self.object(|json| json.key(operator).array(parts, |json, part| json.context(part, names)));
    }

    fn term(&mut self, term: &Term) {
        match term {
            Term::Atom(name) => self.string(name),
            Term::Variable(number) => self.object(|json| json.key("var").literal(number)),
            Term::Form { id, parts, thematic } => self.object(|json| {
                json.key("form").literal(id);
                json.key("function").term(&parts[0]);
                json.key("thematic").array(&parts[1..=*thematic], Json::term);
                json.key("nonthematic").array(&parts[thematic + 1..], Json::term);
            }),
        }
    }

    fn kind(&mut self, kind: &str, terms: &[(&str, &Term)], numbers: &[(&str, Option<u32>)]) -> &mut Json {
        self.key("fact").string(kind);
        numbers.iter().for_each(|(key, number)| number.iter().for_each(|number| self.key(key).literal(number)));
        terms.iter().for_each(|(key, term)| self.key(key).term(term));
        self
    }

    fn fact(&mut self, fact: &Fact) {
        match fact {
            Fact::Attribute { owner, name, value } => {
                self.kind("attribute", &[("owner", owner)], &[]).key("name").string(name);
                self.key("value").term(value);
            }
            Fact::Equal(left, right) => _ = self.kind("equal", &[("left", left), ("right", right)], &[]),
            Fact::Exists(value) => _ = self.kind("exists", &[("value", value)], &[]),
            Fact::Member { member, set } => _ = self.kind("member", &[("member", member), ("set", set)], &[]),
            Fact::SameMembers(left, right) => _ = self.kind("same_members", &[("left", left), ("right", right)], &[]),
            Fact::Subsumes { general, specific } => {
                self.kind("subsumes", &[("general", general), ("specific", specific)], &[]);
            }
            Fact::Outscopes { wide, narrow } => _ = self.kind("outscopes", &[("wide", wide), ("narrow", narrow)], &[]),
            Fact::Ordered { member, set, is_earlier_wider } => {
                let json = self.kind("ordered", &[("member", member), ("set", set)], &[]);
                json.key("earlier_is_wider").literal(is_earlier_wider);
            }
            Fact::Subtree { node, category, left, right } => {
                let nodes = [("node", Some(*node)), ("left", *left), ("right", *right)];
                self.kind("subtree", &[], &nodes).key("category").string(category);
            }
            Fact::Terminal { node, form, tokens } => {
                self.kind("terminal", &[], &[("node", Some(*node))]).key("form").string(form);
                self.key("tokens").array(tokens, Json::literal);
            }
            Fact::Token { token, form, from, to } => {
                let numbers = [("token", Some(*token)), ("from", Some(*from)), ("to", Some(*to))];
                self.kind("token", &[], &numbers).key("form").string(form);
            }
            Fact::Phi { node, value } => _ = self.kind("phi", &[("value", value)], &[("node", Some(*node))]),
            Fact::Node { node, value } => _ = self.kind("node", &[("value", value)], &[("node", Some(*node))]),
            Fact::Other { term, is_about_tree } => {
                self.kind("other", &[], &[]).key("cstructure").literal(is_about_tree);
                self.key("term").raw(term);
            }
        }
    }

    pub fn raw(&mut self, term: &Raw) {
        match term {
            Raw::Atom(name) => self.string(name),
            // Prolog allows spellings such as `007` that JSON does not.
            Raw::Number(spelling) => match spelling.parse::<i128>() {
                Ok(whole) => self.literal(whole),
                Err(_) => self.literal(Value::from(spelling.parse::<f64>().ok())),
            },
            Raw::Variable(name) => self.object(|json| json.key("variable").string(name)),
            Raw::List(parts) => self.array(parts, Json::raw),
            Raw::Compound(name, parts) => self.object(|json| json.key(name).array(parts, Json::raw)),
        }
    }
}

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
