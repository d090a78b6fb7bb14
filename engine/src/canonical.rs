//! The facts of an f-structure in a form that does not depend on how its units are numbered.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::fstructure::{FStructure, Value};

impl FStructure {
    /// The values that `value` refers to, each with a label. Members all have the label `$`.
    fn parts_of(&self, value: &Value) -> Vec<(String, Value)> {
        let numbered = |prefix: &str, values: &[Value]| {
            values.iter().zip(1..).map(|(value, n)| (format!("{prefix}{n}"), value.clone())).collect::<Vec<_>>()
        };
        match *value {
            Value::Unit(id) => {
                let members = self[id].members.iter().map(|member| ("$".to_owned(), member.clone()));
                let scopes = self[id].outscopes.iter().map(|&narrow| (">s".to_owned(), Value::Unit(narrow)));
                self[id].attributes.iter().cloned().chain(members).chain(scopes).collect()
            }
            Value::Form(id) => [
                vec![("FN".into(), self[id].function.clone())],
                numbered("ARG", &self[id].thematic),
                numbered("NOTARG", &self[id].nonthematic),
            ]
            .concat(),
            _ => Vec::new(),
        }
    }

    /// Colours that tell apart the values that differ in what they hold or in what holds them.
    fn colours(&self) -> FxHashMap<Value, u64> {
        let values = self.units().map(|(id, _)| Value::Unit(id)).chain(self.forms().map(|(id, _)| Value::Form(id)));
        let parts: Vec<(Value, Vec<(String, Value)>)> =
            values.map(|value| (value.clone(), self.parts_of(&value))).collect();
        let mut colours: FxHashMap<Value, u64> = parts.iter().map(|(value, _)| (value.clone(), 0)).collect();
        let mut distinct = 0;
        loop {
            let hash = |data: (u64, &str, u64)| {
                FxBuildHasher.hash_one(data).rotate_left(29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
            };
            let mut next: FxHashMap<Value, u64> =
                colours.iter().map(|(value, &colour)| (value.clone(), hash((0, "", colour)))).collect();
            for (owner, label, part) in
                parts.iter().flat_map(|(owner, parts)| parts.iter().map(move |(label, part)| (owner, label, part)))
            {
                let inner = colours.get(part).copied().unwrap_or_else(|| FxBuildHasher.hash_one(part));
                next.entry(owner.clone()).and_modify(|colour| *colour = colour.wrapping_add(hash((1, label, inner))));
                next.entry(part.clone())
                    .and_modify(|colour| *colour = colour.wrapping_add(hash((2, label, colours[owner]))));
            }
            colours = next;
            let count = colours.values().collect::<FxHashSet<_>>().len();
            if count <= std::mem::replace(&mut distinct, count) {
                return colours;
            }
        }
    }

    fn name_of(&self, value: &Value) -> Option<&str> {
        let form = match *value {
            Value::Unit(id) => self[id].get("PRED")?,
            _ => value,
        };
        let Value::Form(form) = *form else { return None };
        if let Value::Atom(name) = &self[form].function { Some(name) } else { None }
    }

    /// Its facts as sorted lines, such as `SUBJ NUM = sg` and `XCOMP SUBJ = (SUBJ)`. A member is
    /// named by its predicate, as in `ADJUNCT {in} OBJ NUM = sg`. Two f-structures have the same
    /// lines if they differ only in the order of their units, attributes and members.
    pub fn facts(&self) -> Vec<String> {
        let (colours, root) = (self.colours(), Value::Unit(self.root()));
        let mut paths: FxHashMap<Value, String> = [(root.clone(), String::new())].into_iter().collect();
        // Units are reached before forms are opened, so that an argument is named by its function.
        let (mut queues, mut facts, mut scopes) = ([VecDeque::from([root]), VecDeque::new()], Vec::new(), Vec::new());
        while let Some(owner) = queues.iter_mut().find_map(|queue| queue.pop_front()) {
            let mut parts = self.parts_of(&owner);
            parts.sort_by_key(|(label, part)| (label.clone(), colours.get(part).copied()));
            let mut namesakes: FxHashMap<&str, usize> = FxHashMap::default();
            for (label, part) in &parts {
                let before = &paths[&owner];
                let name = self.name_of(part).unwrap_or("");
                let step = match label.as_str() {
                    ">s" => {
                        scopes.push((owner.clone(), part.clone()));
                        continue;
                    }
                    "FN" if matches!((&owner, part), (Value::Form(_), Value::Atom(_))) => continue,
                    "$" if colours.contains_key(part) => {
                        match *namesakes.entry(name).and_modify(|count| *count += 1).or_insert(1) {
                            1 => format!("{{{name}}}"),
                            count => format!("{{{name} {count}}}"),
                        }
                    }
                    _ => label.clone(),
                };
                let path = if before.is_empty() { step } else { format!("{before} {step}") };
                let shown = match (part, paths.get(part)) {
                    (Value::Atom(atom), _) => atom.clone(),
                    (Value::Instance(atom), _) => format!("{atom}_"),
                    (_, Some(first)) => format!("({first})"),
                    (Value::Form(_), None) => format!("'{name}'"),
                    (Value::Unit(_), None) => "[]".into(),
                };
                if shown != "[]" || self.parts_of(part).is_empty() {
                    facts.push(format!("{path} = {shown}"));
                }
                if colours.contains_key(part) && !paths.contains_key(part) {
                    paths.insert(part.clone(), path);
                    queues[usize::from(matches!(part, Value::Form(_)))].push_back(part.clone());
                }
            }
        }
        facts.extend(
            scopes
                .iter()
                .filter_map(|(wide, narrow)| Some(format!("({}) >s ({})", paths.get(wide)?, paths.get(narrow)?))),
        );
        facts.sort();
        facts
    }
}
