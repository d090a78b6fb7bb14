//! An f-structure as dependency triples, such as `SUBJ(see~0, dog~1)` and `NUM(dog~1, sg)`.

use std::fmt::Write;

use ambigram_engine::{FStructure, UnitId, Value};

use super::json::Numbers;

fn spelt(name: &str) -> String {
    let is_plain =
        !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || c.is_control() || "(),~\"#".contains(c));
    if is_plain { name.into() } else { serde_json::Value::from(name).to_string() }
}

struct Triples<'f> {
    f_structure: &'f FStructure,
    numbers: Numbers,
}

impl Triples<'_> {
    fn constant(&self, value: &Value) -> Option<String> {
        let function = if let Value::Form(form) = value { &self.f_structure[*form].function } else { value };
        match function {
            Value::Atom(name) => Some(spelt(name)),
            Value::Instance(name) => Some(spelt(&format!("{name}_"))),
            _ => None,
        }
    }

    /// A unit is named by its predicate and by its number in JSON.
    fn name(&self, value: &Value) -> String {
        let Value::Unit(unit) = value else { return self.constant(value).unwrap_or("_".into()) };
        let predicate = self.f_structure[*unit].get("PRED").and_then(|form| self.constant(form));
        format!("{}~{}", predicate.as_deref().unwrap_or("_"), self.numbers.units[unit])
    }

    /// The members of a set that has nothing else, each of which is a dependant in its own right.
    fn plain_set(&self, value: &Value) -> Option<(UnitId, &[Value])> {
        let Value::Unit(id) = *value else { return None };
        let unit = &self.f_structure[id];
        (unit.attributes.is_empty() && !unit.members.is_empty()).then_some((id, &unit.members))
    }
}

pub fn write(f_structure: &FStructure, text: &mut String) {
    let triples = Triples { f_structure, numbers: Numbers::of(f_structure) };
    // A set that is a member, or is in a scope relation, has to be named.
    let mut named: rustc_hash::FxHashSet<UnitId> = [f_structure.root()].into_iter().collect();
    for (id, unit) in f_structure.units() {
        named.extend(unit.members.iter().filter_map(|member| Some(triples.plain_set(member)?.0)));
        named.extend(unit.outscopes.iter().flat_map(|&narrow| [id, narrow]));
    }
    _ = writeln!(text, "root(ROOT, {})", triples.name(&Value::Unit(f_structure.root())));
    for (id, unit) in f_structure.units() {
        let (own, is_named) = (Value::Unit(id), |(set, _): &(UnitId, _)| named.contains(set));
        let head = triples.name(&own);
        let mut add = |relation: &str, value: &Value| _ = writeln!(text, "{relation}({head}, {})", triples.name(value));
        for (name, value) in
            unit.attributes.iter().filter(|(name, value)| name != "PRED" || triples.constant(value).is_none())
        {
            let values =
                triples.plain_set(value).filter(|set| !is_named(set)).map_or(std::slice::from_ref(value), |set| set.1);
            values.iter().for_each(|value| add(&spelt(name), value));
        }
        if triples.plain_set(&own).is_none_or(|set| is_named(&set)) {
            unit.members.iter().for_each(|member| add("member", member));
        }
        unit.outscopes.iter().for_each(|&narrow| add("scopes", &Value::Unit(narrow)));
    }
}
