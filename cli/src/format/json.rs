//! Writes JSON. It is written directly, because counts have any size and trees any depth.

use std::fmt::{Display, Write};

use ambigram_engine::{FStructure, FormId, TreeNode, UnitId, Value};
use rustc_hash::FxHashMap;

/// A JSON text under construction, which puts in its own commas.
#[derive(Default)]
pub struct Json(pub String);

impl Json {
    fn separate(&mut self) {
        if !matches!(self.0.as_bytes().last(), None | Some(b'{' | b'[' | b':' | b'\n')) {
            self.0.push(',');
        }
    }

    #[inline]
    pub fn key(&mut self, key: &str) -> &mut Json {
        self.string(key);
        self.0.push(':');
        self
    }

    #[inline]
    pub fn string(&mut self, text: &str) {
        self.separate();
        if text.bytes().any(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
            self.0.push_str(&serde_json::Value::from(text).to_string());
        } else {
            self.0.push('"');
            self.0.push_str(text);
            self.0.push('"');
        }
    }

    /// A number, a truth value or `null`.
    pub fn literal(&mut self, value: impl Display) {
        self.separate();
        _ = write!(self.0, "{value}");
    }

    pub fn object(&mut self, fields: impl FnOnce(&mut Json)) {
        self.separate();
        self.0.push('{');
        fields(self);
        self.0.push('}');
    }

    pub fn array<T>(&mut self, items: impl IntoIterator<Item = T>, mut item: impl FnMut(&mut Json, T)) {
        self.separate();
        self.0.push('[');
        items.into_iter().for_each(|each| item(self, each));
        self.0.push(']');
    }

    pub fn strings<T: AsRef<str>>(&mut self, items: impl IntoIterator<Item = T>) {
        self.array(items, |json, text| json.string(text.as_ref()));
    }

    pub fn tree(&mut self, node: TreeNode<'_>, numbers: &Numbers) {
        self.object(|json| {
            if node.is_word() {
                return json.key("word").string(node.label());
            }
            json.key("category").string(node.label());
            node.unit().into_iter().for_each(|unit| json.key("unit").literal(numbers.units[&unit]));
            json.key("children").array(node.children(), |json, child| {
                stacker::maybe_grow(64 << 10, 1 << 20, || json.tree(child, numbers));
            });
        });
    }

    pub fn f_structure(&mut self, f_structure: &FStructure, numbers: &Numbers) {
        let value = |json: &mut Json, value: &Value| match value {
            Value::Atom(name) => json.string(name),
            Value::Instance(name) => json.object(|json| json.key("instance").string(name)),
            Value::Form(form) => json.object(|json| json.key("form").literal(numbers.forms[form])),
            Value::Unit(unit) => json.object(|json| json.key("unit").literal(numbers.units[unit])),
            _ => json.literal("null"),
        };
        self.object(|json| {
            json.key("units").array(f_structure.units(), |json, (_, unit)| {
                json.object(|json| {
                    json.key("attributes")
                        .object(|json| unit.attributes.iter().for_each(|(name, own)| value(json.key(name), own)));
                    if !unit.members.is_empty() {
                        json.key("members").array(&unit.members, value);
                    }
                    if !unit.outscopes.is_empty() {
                        json.key("outscopes")
                            .array(&unit.outscopes, |json, narrow| json.literal(numbers.units[narrow]));
                    }
                });
            });
            json.key("forms").array(f_structure.forms(), |json, (_, form)| {
                json.object(|json| {
                    value(json.key("function"), &form.function);
                    json.key("thematic").array(&form.thematic, value);
                    json.key("nonthematic").array(&form.nonthematic, value);
                    if !form.roles.is_empty() {
                        json.key("roles").array(&form.roles, |json, role| match role {
                            Some(role) => json.string(role),
                            None => json.literal("null"),
                        });
                    }
                });
            });
        });
    }
}

/// The places of an f-structure's units and forms in their lists.
pub struct Numbers {
    pub units: FxHashMap<UnitId, usize>,
    pub forms: FxHashMap<FormId, usize>,
}

impl Numbers {
    pub fn of(f_structure: &FStructure) -> Numbers {
        Numbers {
            units: f_structure.units().map(|(id, _)| id).zip(0..).collect(),
            forms: f_structure.forms().map(|(id, _)| id).zip(0..).collect(),
        }
    }
}
