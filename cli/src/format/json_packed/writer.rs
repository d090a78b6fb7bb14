//! Writes the choices and facts of a packed item.

use ambigram_engine::packed::facts::{Context, Fact, Packed, Raw, Term};
use serde_json::Value;

use crate::format::json::Json;
use crate::format::names::Names;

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
