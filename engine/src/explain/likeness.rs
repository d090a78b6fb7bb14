//! How far two f-structures of nearly the same words differ.

use rustc_hash::FxHashSet;

use crate::fault::CLASH;
use crate::fstructure::{FStructure, UnitId, Value};

/// A feature is named by at most this many attributes from a PRED.
const LONGEST_PATH: usize = 3;

/// The features and functions of each PRED. Members of sets are not tied to their owners, so it
/// does not matter where a modifier attaches.
#[derive(Default)]
pub struct Outline {
    facts: FxHashSet<String>,
    /// Both sides of each clash.
    disputed: FxHashSet<String>,
}

fn relation(f_structure: &FStructure, unit: UnitId) -> Option<&str> {
    let &Value::Form(form) = f_structure[unit].get("PRED")? else { return None };
    if let Value::Atom(name) = &f_structure[form].function { Some(name) } else { None }
}

impl Outline {
    pub fn of(f_structure: &FStructure) -> Outline {
        let named = f_structure.units().filter_map(|(unit, _)| {
            let name = relation(f_structure, unit).or((unit == f_structure.root()).then_some(""))?;
            Some((name.to_owned(), unit, 1))
        });
        let (mut outline, mut stack) = (Outline::default(), Vec::from_iter(named));
        while let Some((path, unit, length)) = stack.pop() {
            for (attribute, value) in &f_structure[unit].attributes {
                let text = match value {
                    Value::Atom(text) | Value::Instance(text) => text,
                    Value::Form(_) => "",
                    &Value::Unit(inner) => relation(f_structure, inner).unwrap_or_else(|| {
                        stack.extend(
                            (length < LONGEST_PATH).then(|| (format!("{path} {attribute}"), inner, length + 1)),
                        );
                        ""
                    }),
                };
                let facts = if text.contains(CLASH) { &mut outline.disputed } else { &mut outline.facts };
                facts.extend(text.split(CLASH).map(|side| format!("{path} {attribute} {side}")));
            }
        }
        outline
    }

    /// Whether this has every fact of a `miss`, apart from those that clash there.
    pub fn keeps(&self, miss: &Outline) -> bool {
        self.facts.is_superset(&miss.facts)
    }

    /// How many facts only one of this and a `miss` has. Where the miss has a clash, either side of it will do.
    pub fn distance(&self, miss: &Outline) -> u32 {
        self.facts.symmetric_difference(&miss.facts).filter(|fact| !miss.disputed.contains(*fact)).count() as u32
    }
}
