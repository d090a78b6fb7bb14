//! Which features the generator takes out of its input, and which it may supply itself.

use crate::error::Error;
use crate::image::symbol;

/// What [`Underspecification::set`] does with its list, as in XLE's `set-gen-adds`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AddMode {
    /// These may be supplied as well.
    Add,
    /// Only these may be supplied.
    AddOnly,
    /// Everything but these may be supplied, except functions and semantic forms.
    DontAdd,
    /// These are deleted from the input first.
    Remove,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Item {
    Attribute(String),
    Value(String, String),
    /// The grammar's EXTERNALATTRIBUTES, or with `false` all others.
    External(bool),
}

/// How far an input may differ from the f-structures of its strings. By default, not at all.
///
/// ```
/// use ambigram_engine::{AddMode, Underspecification};
///
/// // Every tense of the input.
/// let mut every_tense = Underspecification::default();
/// every_tense.set(AddMode::Remove, "TENSE")?;
/// every_tense.set(AddMode::Add, "TENSE")?;
/// # Ok::<(), ambigram_engine::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Underspecification {
    removed: Vec<Item>,
    added: Vec<Item>,
    all_but: Option<Vec<Item>>,
    /// A value may keep alternatives that the input's does not have.
    pub(crate) widens: bool,
}

/// What may be supplied for an attribute that the input lacks.
pub enum Addition<'u> {
    Nothing,
    /// Nothing, even inside something that is being supplied.
    Forbidden,
    OneOf(Vec<&'u str>),
    Anything,
}

/// A function or a PRED is never taken in or out wholesale.
fn names(items: &[Item], attribute: &str, flags: u32) -> bool {
    items.iter().any(|item| match item {
        Item::Attribute(name) => name == attribute,
        Item::Value(..) => false,
        Item::External(external) => *external == (flags & symbol::EXTERNAL != 0) && is_feature(attribute, flags),
    })
}

fn is_feature(attribute: &str, flags: u32) -> bool {
    attribute != "PRED" && flags & (symbol::GOVERNABLE | symbol::SEMANTIC) == 0
}

fn values<'u>(items: &'u [Item], attribute: &str) -> Vec<&'u str> {
    items
        .iter()
        .filter_map(|item| {
            if let Item::Value(name, value) = item { (name == attribute).then_some(value.as_str()) } else { None }
        })
        .collect()
}

impl Underspecification {
    /// `list` has attributes, `ATTRIBUTE=value` pairs, and the words `EXTERNALATTRIBUTES` and
    /// `INTERNALATTRIBUTES`, with spaces or commas between.
    pub fn set(&mut self, mode: AddMode, list: &str) -> Result<(), Error> {
        let item = |word: &str| match (word.trim_start_matches('@'), word.split_once('=')) {
            ("EXTERNALATTRIBUTES", _) => Item::External(true),
            ("INTERNALATTRIBUTES", _) => Item::External(false),
            (_, Some((attribute, value))) => Item::Value(attribute.into(), value.into()),
            _ => Item::Attribute(word.into()),
        };
        let items: Vec<Item> =
            list.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty()).map(item).collect();
        let is_pred = |item: &Item| matches!(item, Item::Attribute(name) | Item::Value(name, _) if name == "PRED");
        match mode {
            AddMode::Add | AddMode::AddOnly if items.iter().any(is_pred) => {
                return Err(Error::BadAddition(
                    "semantic forms cannot be added, since generation would then have no end",
                ));
            }
            AddMode::DontAdd if items.iter().any(|item| matches!(item, Item::Value(..))) => {
                return Err(Error::BadAddition("dontadd takes attributes, not values"));
            }
            AddMode::Add => self.added.extend(items),
            AddMode::AddOnly => (self.added, self.all_but) = (items, None),
            AddMode::DontAdd => (self.added, self.all_but) = (Vec::new(), Some(items)),
            AddMode::Remove => self.removed.extend(items),
        }
        Ok(())
    }

    /// The attributes that it names.
    pub fn attributes(&self) -> impl Iterator<Item = &str> {
        let items = self.removed.iter().chain(&self.added).chain(self.all_but.iter().flatten());
        items.filter_map(|item| {
            if let Item::Attribute(name) | Item::Value(name, _) = item { Some(name.as_str()) } else { None }
        })
    }

    /// The same, but with `attributes` addable too, or every feature if that is `None`.
    pub(crate) fn relaxed(&self, attributes: Option<&[String]>) -> Underspecification {
        let mut relaxed = self.clone();
        match attributes {
            Some(attributes) => relaxed.added.extend(attributes.iter().cloned().map(Item::Attribute)),
            None => relaxed.all_but = Some(Vec::new()),
        }
        relaxed
    }

    pub(crate) fn widened(&self) -> Underspecification {
        Underspecification { widens: true, ..self.clone() }
    }

    pub(crate) fn removes(&self, attribute: &str, flags: u32, value: Option<&str>) -> bool {
        names(&self.removed, attribute, flags)
            || value.is_some_and(|value| values(&self.removed, attribute).contains(&value))
    }

    pub(crate) fn adds_nothing(&self) -> bool {
        self.added.is_empty() && self.all_but.is_none()
    }

    pub(crate) fn addition(&self, attribute: &str, flags: u32) -> Addition<'_> {
        match (&self.all_but, values(&self.added, attribute)) {
            _ if names(&self.added, attribute, flags) => Addition::Anything,
            (Some(excluded), _) if is_feature(attribute, flags) && !names(excluded, attribute, flags) => {
                Addition::Anything
            }
            (_, values) if !values.is_empty() => Addition::OneOf(values),
            (Some(_), _) if is_feature(attribute, flags) => Addition::Forbidden,
            _ => Addition::Nothing,
        }
    }
}
