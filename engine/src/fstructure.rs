//! F-structures, as the parser gives them and the generator takes them.
//!
//! An f-structure is a graph, because values can be shared and can contain themselves. Its
//! units and semantic forms live in arenas and refer to one another by key.

use slotmap::{SlotMap, new_key_type};

new_key_type! {
    /// Names a unit within one [`FStructure`].
    pub struct UnitId;
    /// Names one instance of a semantic form within one [`FStructure`].
    pub struct FormId;
}

/// The value of an attribute, a member of a set, or an argument of a semantic form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A symbol such as `sg`, or alternatives such as `pl|sg`.
    Atom(String),
    /// An instantiated symbol, without its underscore.
    Instance(String),
    /// A semantic form.
    Form(FormId),
    /// An f-structure or a set.
    Unit(UnitId),
}

/// One matrix, one set, or both at once, as a coordination is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Unit {
    /// Its attributes, each at most once. A projection is an attribute that ends in `::`.
    pub attributes: Vec<(String, Value)>,
    /// Its members, if it is a set.
    pub members: Vec<Value>,
    /// The units that are in its scope.
    pub outscopes: Vec<UnitId>,
}

impl Unit {
    /// The value of `attribute`.
    pub fn get(&self, attribute: &str) -> Option<&Value> {
        self.attributes.iter().find(|(name, _)| name == attribute).map(|(_, value)| value)
    }
}

/// A semantic form such as `'seem<XCOMP>SUBJ'`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SemanticForm {
    /// The relation, which is nearly always an atom.
    pub function: Value,
    /// The arguments inside the angle brackets. A suppressed one is the atom `NULL`.
    pub thematic: Vec<Value>,
    /// The arguments after the angle brackets.
    pub nonthematic: Vec<Value>,
    /// The role of each thematic argument, such as `agent`. It is empty if the grammar names none.
    pub roles: Vec<Option<String>>,
}

impl SemanticForm {
    /// A form of the relation `name`, without arguments.
    pub fn new(name: impl Into<String>) -> SemanticForm {
        let (thematic, nonthematic, roles) = Default::default();
        SemanticForm { function: Value::Atom(name.into()), thematic, nonthematic, roles }
    }
}

/// An f-structure. Index it with a [`UnitId`] or a [`FormId`] that it gave out.
///
/// ```
/// use ambigram_engine::{FStructure, SemanticForm, Value};
///
/// let mut f = FStructure::new();
/// let (root, owl) = (f.root(), f.add_form(SemanticForm::new("owl")));
/// f[root].attributes.push(("PRED".into(), Value::Form(owl)));
/// assert_eq!(f[root].get("PRED"), Some(&Value::Form(owl)));
/// ```
#[derive(Clone, Debug)]
pub struct FStructure {
    units: SlotMap<UnitId, Unit>,
    forms: SlotMap<FormId, SemanticForm>,
    root: UnitId,
}

impl FStructure {
    /// An f-structure with an empty root.
    pub fn new() -> FStructure {
        let mut units = SlotMap::with_key();
        let root = units.insert(Unit::default());
        FStructure { units, forms: SlotMap::with_key(), root }
    }

    /// The outermost unit.
    pub fn root(&self) -> UnitId {
        self.root
    }

    /// Adds an empty unit.
    pub fn add_unit(&mut self) -> UnitId {
        self.units.insert(Unit::default())
    }

    /// Adds an instance of a semantic form, distinct from every other.
    pub fn add_form(&mut self, form: SemanticForm) -> FormId {
        self.forms.insert(form)
    }

    /// Its units in the order in which they were added, the root first.
    pub fn units(&self) -> impl Iterator<Item = (UnitId, &Unit)> {
        self.units.iter()
    }

    /// Its semantic forms in the order in which they were added.
    pub fn forms(&self) -> impl Iterator<Item = (FormId, &SemanticForm)> {
        self.forms.iter()
    }
}

impl Default for FStructure {
    fn default() -> FStructure {
        FStructure::new()
    }
}

macro_rules! index_by {
    ($key:ty, $output:ty, $arena:ident) => {
        impl std::ops::Index<$key> for FStructure {
            type Output = $output;

            fn index(&self, key: $key) -> &$output {
                &self.$arena[key]
            }
        }

        impl std::ops::IndexMut<$key> for FStructure {
            fn index_mut(&mut self, key: $key) -> &mut $output {
                &mut self.$arena[key]
            }
        }
    };
}

index_by!(UnitId, Unit, units);
index_by!(FormId, SemanticForm, forms);
