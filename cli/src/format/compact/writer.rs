//! Writes an f-structure in the compact form, on one line.

use ambigram_engine::packed::unpack::Unpacked;
use ambigram_engine::{FStructure, FormId, UnitId, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{SCOPE, is_delimiter, typed_for};
use crate::format::document::{Heading, MAX_NESTING, one_line};
use crate::format::layout::{Slot, homes, path_to, too_deep};
use crate::format::record::Setback;

pub fn write(heading: &Heading, analyses: &[Unpacked], text: &mut String) -> Result<(), Setback> {
    heading.sentence.iter().for_each(|sentence| text.extend(["% ", &one_line(sentence), "\n"]));
    if analyses.is_empty() {
        text.push_str("% has no analysis\n\n");
        return Ok(());
    }
    if let Some(category) = &heading.category {
        let is_plain = !category.contains([':', '"', '`', ' ']) && category.starts_with(char::is_alphabetic);
        text.extend([&if is_plain { category.clone() } else { quoted(category) }, ": "]);
    }
    for (Unpacked { f_structure, .. }, number) in analyses.iter().zip(1..) {
        let root = f_structure.root();
        let (tags, written) = Default::default();
        let mut writer = Writer { f_structure, homes: homes(f_structure), tags, written, text: String::new() };
        // The first pass finds what needs a tag.
        for _ in 0..2 {
            (writer.text, writer.written) = Default::default();
            writer.value(&Value::Unit(root), root, None, 0)?;
        }
        text.extend([writer.text.as_str(), if number < analyses.len() { " |\n" } else { "\n" }]);
    }
    Ok(())
}

fn quoted(name: &str) -> String {
    serde_json::Value::from(name).to_string()
}

fn is_plain(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with(['#', '%', '^', '’'])
        && !name.contains(|c| is_delimiter(c) || typed_for(c).is_some() || c.is_control() || "<>()`|".contains(c))
}

fn spelt(name: &str) -> String {
    if is_plain(name) { name.into() } else { quoted(name) }
}

struct Writer<'f> {
    f_structure: &'f FStructure,
    homes: FxHashMap<UnitId, Slot>,
    tags: FxHashMap<Value, usize>,
    written: FxHashSet<Value>,
    text: String,
}

impl Writer<'_> {
    fn tag(&mut self, value: &Value) {
        let next = self.tags.len() + 1;
        self.text.push_str(&format!("#{}", self.tags.entry(value.clone()).or_insert(next)));
    }

    /// `slot` is its place among the attributes and members of `owner`, if it is one of them.
    fn value(&mut self, value: &Value, owner: UnitId, slot: Option<usize>, depth: usize) -> Result<(), Setback> {
        match *value {
            Value::Atom(ref name) => self.text.push_str(&spelt(name)),
            Value::Instance(ref name) => self.text.extend([&spelt(name), "_"]),
            _ if depth >= MAX_NESTING => return Err(too_deep()),
            Value::Unit(unit)
                if depth > 0
                    && self.homes.get(&unit).is_some_and(|&(parent, at)| (parent, Some(at)) != (owner, slot)) =>
            {
                self.tag(value)
            }
            _ if !self.written.insert(value.clone()) => self.tag(value),
            Value::Unit(unit) => {
                // Without a tag, a unit inside a semantic form would be taken for its name.
                if self.tags.contains_key(value) || slot.is_none() && depth > 0 {
                    self.tag(value);
                }
                self.unit(unit, depth + 1)?;
            }
            Value::Form(form) => {
                if self.tags.contains_key(value) || slot.is_none() {
                    self.tag(value);
                    self.text.push('=');
                }
                self.form(form, owner, depth + 1)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn separate(&mut self) {
        if !self.text.ends_with(['[', '{']) {
            self.text.push(' ');
        }
    }

    fn unit(&mut self, id: UnitId, depth: usize) -> Result<(), Setback> {
        let unit = &self.f_structure[id];
        let is_only_a_set = unit.attributes.is_empty() && unit.outscopes.is_empty() && !unit.members.is_empty();
        self.text.push_str(if is_only_a_set { "" } else { "[" });
        for (at, (name, value)) in unit.attributes.iter().enumerate() {
            self.separate();
            self.text.extend([&spelt(name), " "]);
            self.value(value, id, Some(at), depth)?;
        }
        for &narrow in &unit.outscopes {
            self.separate();
            self.text.extend([SCOPE, " "]);
            self.value(&Value::Unit(narrow), id, None, depth)?;
        }
        if !unit.members.is_empty() {
            if !is_only_a_set {
                self.separate();
            }
            self.text.push('{');
            for (member, at) in unit.members.iter().zip(unit.attributes.len()..) {
                self.separate();
                self.value(member, id, Some(at), depth)?;
            }
            self.text.push('}');
        }
        self.text.push_str(if is_only_a_set { "" } else { "]" });
        Ok(())
    }

    fn form(&mut self, id: FormId, owner: UnitId, depth: usize) -> Result<(), Setback> {
        let form = &self.f_structure[id];
        self.text.push('\'');
        match &form.function {
            Value::Atom(name) => self.text.push_str(&spelt(name)),
            function => self.constant(function, owner, depth)?,
        }
        if !form.thematic.is_empty() || !form.nonthematic.is_empty() {
            for (before, arguments) in [('<', &form.thematic), ('>', &form.nonthematic)] {
                self.text.push(before);
                for (at, argument) in arguments.iter().enumerate() {
                    self.text.push_str(if at == 0 { "" } else { "," });
                    self.argument(argument, owner, depth)?;
                }
            }
        }
        self.text.push('\'');
        Ok(())
    }

    fn argument(&mut self, value: &Value, owner: UnitId, depth: usize) -> Result<(), Setback> {
        let path = path_to(self.f_structure, owner, value);
        match (value, path.filter(|path| path.iter().all(|name| is_plain(name) && *name != "NULL")).as_deref()) {
            (Value::Atom(name), _) if name == "NULL" => self.text.push_str(name),
            (_, Some([function])) => self.text.push_str(function),
            (_, Some(path)) => self.text.extend(["(", &path.join(" "), ")"]),
            _ => self.constant(value, owner, depth)?,
        }
        Ok(())
    }

    /// A part of a semantic form that is no path.
    fn constant(&mut self, value: &Value, owner: UnitId, depth: usize) -> Result<(), Setback> {
        match value {
            Value::Atom(name) => self.text.push_str(&quoted(name)),
            Value::Instance(name) => self.text.extend([&quoted(name), "_"]),
            _ => self.value(value, owner, None, depth)?,
        }
        Ok(())
    }
}
