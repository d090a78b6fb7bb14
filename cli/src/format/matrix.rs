//! Draws an f-structure for the terminal, as an attribute-value matrix.
//!
//! A unit that is reached twice has a tag such as `#1`. It is drawn where it is nearest the top.

use ambigram_engine::{FStructure, FormId, UnitId, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

/// An attribute's name, or a member's place in its set.
type Slot = (UnitId, usize);

/// Where each unit of an f-structure is drawn, and which ones need a tag.
pub struct Layout<'f> {
    pub f_structure: &'f FStructure,
    homes: FxHashMap<UnitId, Slot>,
    tags: FxHashMap<UnitId, usize>,
}

impl<'f> Layout<'f> {
    pub fn of(f_structure: &'f FStructure) -> Layout<'f> {
        let root = f_structure.root();
        let mut layout = Layout {
            f_structure,
            homes: [(root, (root, usize::MAX))].into_iter().collect(),
            tags: FxHashMap::default(),
        };
        let (mut queue, mut shared, mut next) = (vec![root], FxHashSet::default(), 0);
        while let Some(&owner) = queue.get(next) {
            next += 1;
            let unit = &f_structure[owner];
            for (at, value) in unit.attributes.iter().map(|(_, value)| value).chain(&unit.members).enumerate() {
                let Value::Unit(id) = *value else { continue };
                if *layout.homes.entry(id).or_insert((owner, at)) == (owner, at) {
                    queue.push(id)
                } else {
                    shared.extend([id])
                }
            }
            shared.extend(unit.outscopes.iter().flat_map(|&narrow| [owner, narrow]));
        }
        layout.tags = queue.into_iter().filter(|unit| shared.contains(unit)).zip(1..).collect();
        layout
    }

    pub fn tag(&self, unit: UnitId) -> Option<usize> {
        self.tags.get(&unit).copied()
    }

    /// Whether `unit` is drawn in full at this attribute or member, members counting on from attributes.
    pub fn is_home(&self, unit: UnitId, slot: Slot) -> bool {
        self.homes.get(&unit) == Some(&slot)
    }

    /// A semantic form without its quotes. An argument is named by the function that it is in `owner`.
    pub fn form(&self, form: FormId, owner: UnitId, depth: usize) -> String {
        let f_structure = self.f_structure;
        let function_in = |owner: UnitId, value: &Value| {
            f_structure[owner].attributes.iter().find(|(_, own)| own == value).map(|(name, _)| name.clone())
        };
        let name = |value: &Value| match value {
            Value::Atom(name) | Value::Instance(name) => name.clone(),
            Value::Form(inner) if depth < 8 => format!("'{}'", self.form(*inner, owner, depth + 1)),
            _ => {
                let below = |(name, own): &(String, Value)| {
                    if let Value::Unit(own) = own {
                        Some(format!("{name} {}", function_in(*own, value)?))
                    } else {
                        None
                    }
                };
                let path = function_in(owner, value).or_else(|| f_structure[owner].attributes.iter().find_map(below));
                path.or_else(|| {
                    if let Value::Unit(unit) = value { self.tag(*unit).map(|tag| format!("#{tag}")) } else { None }
                })
                .unwrap_or_else(|| "…".into())
            }
        };
        let list = |values: &[Value]| values.iter().map(name).collect::<Vec<_>>().join(", ");
        match &f_structure[form] {
            form if form.thematic.is_empty() && form.nonthematic.is_empty() => name(&form.function),
            form => format!("{}<{}>{}", name(&form.function), list(&form.thematic), list(&form.nonthematic)),
        }
    }

    fn value(&self, value: &Value, slot: Slot) -> Vec<String> {
        match value {
            Value::Unit(unit) if self.is_home(*unit, slot) => {
                stacker::maybe_grow(64 << 10, 1 << 20, || self.unit(*unit))
            }
            Value::Unit(unit) => vec![format!("#{}", self.tag(*unit).unwrap_or(0))],
            Value::Form(form) => vec![format!("'{}'", self.form(*form, slot.0, 0))],
            Value::Instance(name) => vec![format!("{name}_")],
            Value::Atom(name) => vec![name.clone()],
            _ => vec!["?".into()],
        }
    }

    fn unit(&self, id: UnitId) -> Vec<String> {
        let unit = &self.f_structure[id];
        let mut rows: Vec<(&str, Vec<String>)> = unit
            .attributes
            .iter()
            .zip(0..)
            .map(|((name, value), at)| (name.as_str(), self.value(value, (id, at))))
            .collect();
        let narrower: Vec<String> =
            unit.outscopes.iter().filter_map(|&narrow| self.tag(narrow)).map(|tag| format!("#{tag}")).collect();
        rows.extend((!narrower.is_empty()).then(|| (">s", vec![narrower.join(" ")])));
        let column = rows.iter().map(|(name, _)| name.width() + 2).max().unwrap_or(0);
        let mut lines: Vec<String> = rows.into_iter().flat_map(|(name, value)| beside(name, column, value)).collect();
        let members: Vec<String> = unit
            .members
            .iter()
            .zip(unit.attributes.len()..)
            .flat_map(|(member, at)| self.value(member, (id, at)))
            .collect();
        let is_only_a_set = lines.is_empty() && !members.is_empty();
        if !members.is_empty() {
            lines.extend(bracket(members, ["{}", "⎧⎫", "⎪⎪", "⎩⎭"]));
        }
        let lines = if is_only_a_set { lines } else { bracket(lines, ["[]", "⎡⎤", "⎢⎥", "⎣⎦"]) };
        let tag = self.tag(id).map_or(String::new(), |tag| format!("#{tag}"));
        beside(&tag, tag.len(), lines)
    }
}

/// Puts `label` before the first line, and indents all of them to `column`.
fn beside(label: &str, column: usize, lines: Vec<String>) -> Vec<String> {
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    lines
        .into_iter()
        .zip(labels)
        .map(|(line, label)| format!("{label}{}{line}", " ".repeat(column - label.width())))
        .collect()
}

/// `pairs` are the brackets for a single line, and for the first, middle and last of several.
fn bracket(mut lines: Vec<String>, pairs: [&str; 4]) -> Vec<String> {
    lines.extend(lines.is_empty().then(String::new));
    let (width, last) = (lines.iter().map(|line| line.width()).max().unwrap_or(0), lines.len() - 1);
    let framed = lines.iter().enumerate().map(|(at, line)| {
        let pair = pairs[if last == 0 {
            0
        } else if at == 0 {
            1
        } else {
            2 + usize::from(at == last)
        }];
        let (open, close) = pair.split_at(pair.len() / 2);
        format!("{open} {line}{} {close}", " ".repeat(width - line.width()))
    });
    framed.collect()
}

pub fn draw(f_structure: &FStructure, text: &mut String) {
    Layout::of(f_structure).unit(f_structure.root()).iter().for_each(|line| text.extend([line, "\n"]));
}
