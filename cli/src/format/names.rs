//! The names of alternatives and defined contexts, such as `A1` and `CV_001`.

use ambigram_engine::packed::facts::{Choice, Context, Packed, Raw};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Names {
    pub alternatives: Vec<Vec<String>>,
    pub definitions: Vec<String>,
}

/// `A` to `Z`, then `AA` and so on.
fn letters(number: usize) -> String {
    let mut name = if number < 26 { String::new() } else { letters(number / 26 - 1) };
    name.push(char::from(b'A' + (number % 26) as u8));
    name
}

impl Names {
    /// The names that XLE would give.
    pub fn of(packed: &Packed) -> Names {
        let alternatives = |(at, choice): (usize, &Choice)| {
            let letters = letters(at);
            (1..=choice.alternatives).map(|number| format!("{letters}{number}")).collect()
        };
        Names {
            alternatives: packed.choices.iter().enumerate().map(alternatives).collect(),
            definitions: (1..=packed.definitions.len()).map(|number| format!("CV_{number:03}")).collect(),
        }
    }
}

/// The names that a file declares. All are declared before any context is read.
#[derive(Default)]
pub struct Declared {
    pub names: Names,
    meanings: FxHashMap<String, Context>,
}

pub fn is_variable(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

impl Declared {
    fn declare(&mut self, name: &str, meaning: Context) -> Result<(), String> {
        if !is_variable(name) || name == "_" {
            return Err(format!("`{name}` cannot name a context, which needs a name such as A1"));
        }
        self.meanings.insert(name.into(), meaning).map_or(Ok(()), |_| Err(format!("{name} is declared twice")))
    }

    pub fn choice(&mut self, alternatives: Vec<String>) -> Result<(), String> {
        if alternatives.is_empty() {
            return Err("a choice needs at least one alternative".into());
        }
        for (at, name) in alternatives.iter().enumerate() {
            self.declare(name, Context::Alternative(self.names.alternatives.len(), at))?;
        }
        self.names.alternatives.push(alternatives);
        Ok(())
    }

    pub fn definition(&mut self, name: &str) -> Result<(), String> {
        self.declare(name, Context::Defined(self.names.definitions.len()))?;
        self.names.definitions.push(name.into());
        Ok(())
    }

    pub fn select(&self, name: &str, choices: &mut [Choice]) -> Result<(), String> {
        let Some(&Context::Alternative(choice, alternative)) = self.meanings.get(name) else {
            return Err(format!("{name} is selected, but no choice has it"));
        };
        match choices[choice].selected.replace(alternative).filter(|&other| other != alternative) {
            Some(other) => Err(format!("both {} and {name} are selected", self.names.alternatives[choice][other])),
            None => Ok(()),
        }
    }

    /// The next choice of `packed`, which has been declared.
    pub fn add_choice(&self, packed: &mut Packed, context: &Raw) -> Result<(), String> {
        let alternatives = self.names.alternatives[packed.choices.len()].len();
        packed.choices.push(Choice { alternatives, context: self.context(context)?, selected: None });
        Ok(())
    }

    pub fn context(&self, term: &Raw) -> Result<Context, String> {
        let all = |parts: &[Raw]| parts.iter().map(|part| self.context(part)).collect::<Result<Vec<_>, _>>();
        match term {
            Raw::Number(number) if number == "1" => Ok(Context::True),
            Raw::Number(number) if number == "0" => Ok(Context::Or(Vec::new())),
            Raw::Variable(name) | Raw::Atom(name) => {
                self.meanings.get(name).cloned().ok_or_else(|| format!("no choice or definition declares {name}"))
            }
            Raw::Compound(name, parts) if name == "or" => all(parts).map(Context::Or),
            Raw::Compound(name, parts) if name == "and" => all(parts).map(Context::And),
            Raw::Compound(name, parts) if name == "not" && parts.len() == 1 => {
                Ok(Context::Not(Box::new(self.context(&parts[0])?)))
            }
            _ => Err("a context must be 1, a name such as A1, or made with `or`, `and` and `not`".into()),
        }
    }
}
