//! The features of a word or of one of its parts, in PC-KIMMO's two styles.

use ambigram_engine::{FStructure, UnitId, Value};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

const FLAT_WIDTH: usize = 79;
/// A shared structure is written out at each of its places, until the text is this long.
const MAX_REPEATED: usize = 1 << 16;

struct Writer<'a> {
    features: &'a FStructure,
    is_flat: bool,
    shared: FxHashSet<UnitId>,
    numbered: IndexSet<UnitId>,
    open: Vec<UnitId>,
    text: String,
}

/// The features after their `title`, with a line feed at the end.
pub fn written(title: &str, features: &FStructure, is_flat: bool) -> String {
    let values = features.units().flat_map(|(_, unit)| &unit.attributes);
    let units = values.filter_map(|(_, value)| if let Value::Unit(unit) = value { Some(*unit) } else { None });
    let mut seen = FxHashSet::from_iter([features.root()]);
    let shared = units.filter(|&unit| !seen.insert(unit)).collect();
    let text = match is_flat {
        true => format!("{title}:{}", " ".repeat(8 - (title.width() + 1) % 8)),
        false => format!("{title}:\n"),
    };
    let mut writer = Writer { features, is_flat, shared, numbered: IndexSet::new(), open: Vec::new(), text };
    writer.unit(features.root());
    writer.text + if is_flat { " \n" } else { "\n" }
}

impl Writer<'_> {
    fn unit(&mut self, unit: UnitId) {
        let mut is_new = true;
        if self.shared.contains(&unit) {
            let number;
            (number, is_new) = self.numbered.insert_full(unit);
            self.text.push_str(&format!("${}", number + 1));
        } else if !self.is_flat && !self.open.is_empty() {
            self.text.push_str("  ");
        }
        if self.open.contains(&unit) || !is_new && self.text.len() > MAX_REPEATED {
            return;
        }
        self.text.push('[');
        self.open.push(unit);
        for (at, (name, value)) in self.features[unit].attributes.iter().enumerate() {
            let atom = if let Value::Atom(atom) = value { atom.as_str() } else { "" };
            let column = self.text.rsplit('\n').next().unwrap_or("").width();
            let gap = match self.is_flat {
                true if column + name.width() + atom.width() + 4 > FLAT_WIDTH => "\n".to_owned() + &" ".repeat(10),
                false if at > 0 => "\n".to_owned() + &" ".repeat(2 + 11 * (self.open.len() - 1)),
                _ => " ".into(),
            };
            let padding = " ".repeat(if self.is_flat { 0 } else { 6usize.saturating_sub(name.width()) });
            self.text.extend([gap.as_str(), name, ":", &padding, atom]);
            if let Value::Unit(inner) = value {
                stacker::maybe_grow(64 << 10, 1 << 20, || self.unit(*inner));
            }
        }
        self.open.pop();
        self.text.push_str(if self.features[unit].attributes.is_empty() { "]" } else { " ]" });
    }
}
