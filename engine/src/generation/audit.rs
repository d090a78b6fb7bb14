//! Compares a whole f-structure with the input, where matching could not vouch for it.
//!
//! The solver follows the matcher's disjuncts and attributes, but it cannot be told which member or
//! which parent an uncertainty took, or that two values are to be one. So it may end with another f-structure.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::input::{Datum, Fact, Input};
use super::underspecification::{Addition, Underspecification};
use crate::budget::{Budget, deeper};
use crate::error::Error;
use crate::fstructure::{FormId, UnitId, Value};
use crate::image::symbol;
use crate::image::tables::Tables;
use crate::solver::edge::Solver;
use crate::solver::extract::Whole;
use crate::symbols::Symbols;

/// Leaves the class `root` the solutions that have the input's f-structure, and says whether there are any.
/// It is lenient only if there would be none otherwise.
pub fn sift(
    solver: &mut Solver<'_>,
    root: u32,
    input: &Input,
    looseness: &Underspecification,
    budget: &mut Budget,
) -> Result<bool, Error> {
    let wholes = solver.wholes(root, budget)?;
    for is_lenient in [false, true] {
        let standard = Standard { input, looseness, tables: solver.tables, symbols: solver.symbols(), is_lenient };
        let kept = wholes.iter().map(|whole| standard.is_met_by(whole, budget)).collect::<Result<Vec<_>, _>>()?;
        if kept.contains(&true) {
            solver.sift(root, &kept);
            return Ok(true);
        }
    }
    Ok(false)
}

/// What an f-structure is held to.
#[derive(Clone, Copy)]
struct Standard<'a, 'g> {
    input: &'a Input,
    looseness: &'a Underspecification,
    tables: Tables<'g>,
    symbols: &'a Symbols<'g>,
    /// Whether an empty f-structure is as good as none, and an instantiated symbol as a plain one.
    is_lenient: bool,
}

impl Standard<'_, '_> {
    fn is_met_by(&self, whole: &Whole, budget: &mut Budget) -> Result<bool, Error> {
        let mut audit = Audit { standard: *self, whole, images: IndexMap::default() };
        Ok(audit.pair(&Value::Unit(whole.f_structure.root()), Datum::Unit(0)) && audit.pair_members(0, 0, budget)?)
    }

    fn flags(&self, attribute: &str) -> u32 {
        self.symbols.known(attribute).map_or(0, |attribute| self.tables.flags(attribute))
    }

    fn is_atom(&self, found: &str, wanted: Datum) -> bool {
        let Datum::Atom(wanted) = wanted else { return false };
        let wanted = self.symbols.name(wanted);
        let is_within = |a: &str, b: &str| a.split('|').all(|own| b.split('|').any(|other| own == other));
        is_within(wanted, found) && (self.looseness.widens || is_within(found, wanted))
    }

    /// Whether an f-structure may lack this fact of the input.
    fn is_dispensable(&self, fact: &Fact, is_of_a_set: bool) -> bool {
        let flags = self.tables.flags(fact.attribute);
        let is_suppressed = flags & symbol::GOVERNABLE != 0 && fact.value == Datum::Atom(symbol::NULL);
        // What a set distributes shows on its members only.
        is_suppressed
            || is_of_a_set && flags & symbol::NONDISTRIBUTIVE == 0
            || self.is_lenient && self.is_empty(fact.value, &mut FxHashSet::default())
    }

    fn is_empty(&self, value: Datum, seen: &mut FxHashSet<u32>) -> bool {
        let Datum::Unit(number) = value else { return false };
        let unit = self.input.unit(number);
        !seen.insert(number)
            || unit.members.is_empty() && unit.attributes.iter().all(|fact| deeper(|| self.is_empty(fact.value, seen)))
    }
}

/// A search for the unit of the input that each unit and form of `whole` is.
struct Audit<'a, 'g> {
    standard: Standard<'a, 'g>,
    whole: &'a Whole,
    images: IndexMap<Value, u32, FxBuildHasher>,
}

impl Audit<'_, '_> {
    /// Pairs two values and all that their attributes lead to.
    fn pair(&mut self, found: &Value, wanted: Datum) -> bool {
        let number = match (found, wanted) {
            (Value::Atom(atom) | Value::Instance(atom), _) => return self.standard.is_atom(atom, wanted),
            (_, Datum::Atom(_)) => return false,
            (_, Datum::Unit(number)) => number,
        };
        if let Some(&image) = self.images.get(found) {
            return image == number;
        } else if self.images.iter().any(|(other, &image)| image == number && !self.whole.are_copies(found, other)) {
            return false;
        }
        self.images.insert(found.clone(), number);
        match (found, self.standard.input.unit(number).instance) {
            (&Value::Unit(unit), None) => deeper(|| self.pair_attributes(unit, number)),
            (&Value::Form(form), Some(_)) => (self.standard.input.unit(number).get(symbol::FN))
                .is_some_and(|name| self.pair(&self.whole.f_structure[form].function, name.value)),
            _ => false,
        }
    }

    fn pair_attributes(&mut self, unit: UnitId, number: u32) -> bool {
        let Standard { input, symbols, .. } = self.standard;
        let (found, wanted) = (&self.whole.f_structure[unit], input.unit(number));
        let is_there = |fact: &Fact| {
            found.get(symbols.name(fact.attribute)).is_some()
                || self.standard.is_dispensable(fact, !wanted.members.is_empty())
        };
        wanted.attributes.iter().all(is_there)
            && found.attributes.iter().filter(|(name, _)| !name.ends_with("::")).all(|(name, value)| {
                match wanted.attributes.iter().find(|fact| symbols.name(fact.attribute) == name) {
                    Some(fact) => {
                        (self.standard.is_lenient || fact.is_instance == matches!(value, Value::Instance(_)))
                            && self.pair(value, fact.value)
                    }
                    None => self.may_be_added(name, value, &mut Vec::new()),
                }
            })
    }

    fn may_be_added(&self, attribute: &str, value: &Value, within: &mut Vec<UnitId>) -> bool {
        match (self.standard.looseness.addition(attribute, self.standard.flags(attribute)), value) {
            (Addition::Anything, _) => true,
            (Addition::OneOf(atoms), Value::Atom(atom) | Value::Instance(atom)) => atoms.contains(&atom.as_str()),
            (_, Value::Unit(unit)) if within.contains(unit) => self.standard.is_lenient,
            (_, &Value::Unit(unit)) => {
                within.push(unit);
                let unit = &self.whole.f_structure[unit];
                let mut own = unit.attributes.iter().filter(|(name, _)| !name.ends_with("::")).peekable();
                let may_be = unit.members.is_empty()
                    && (self.standard.is_lenient || own.peek().is_some())
                    && own.all(|(name, value)| deeper(|| self.may_be_added(name, value, within)));
                within.pop();
                may_be
            }
            _ => false,
        }
    }

    /// Pairs the members of the `set`th paired value from its `member`th on, and those of all later ones.
    fn pair_members(&mut self, mut set: usize, mut member: usize, budget: &mut Budget) -> Result<bool, Error> {
        let (f_structure, input) = (&self.whole.f_structure, self.standard.input);
        while let Some((value, &number)) = self.images.get_index(set) {
            let found = if let Value::Unit(unit) = *value { &f_structure[unit].members[..] } else { &[] };
            let wanted = &input.unit(number).members;
            if let Some(next) = found.get(member) {
                let paired = self.images.len();
                for fact in wanted {
                    budget.tick()?;
                    if self.pair(next, fact.value) && deeper(|| self.pair_members(set, member + 1, budget))? {
                        return Ok(true);
                    }
                    self.images.truncate(paired);
                }
                return Ok(false);
            } else if !wanted.iter().all(|fact| found.iter().any(|own| self.has_image(own, fact.value))) {
                return Ok(false);
            }
            (set, member) = (set + 1, 0);
        }
        let forms = self.images.iter().filter_map(|(value, &number)| match *value {
            Value::Form(form) => Some((form, number)),
            _ => None,
        });
        Ok({ forms }.all(|(form, number)| self.has_the_arguments(form, number)))
    }

    fn has_image(&self, found: &Value, wanted: Datum) -> bool {
        match found {
            Value::Atom(atom) | Value::Instance(atom) => self.standard.is_atom(atom, wanted),
            _ => self.images.get(found).is_some_and(|&image| Datum::Unit(image) == wanted),
        }
    }

    /// An argument may be shown as any of its copies, and one that no attribute leads to is not compared.
    fn has_the_arguments(&self, form: FormId, number: u32) -> bool {
        let (found, wanted) = (&self.whole.f_structure[form], &self.standard.input.unit(number).attributes[1..]);
        found.thematic.iter().chain(&found.nonthematic).zip(wanted).all(|(argument, fact)| {
            let copies = self.images.iter().filter(|(other, _)| self.whole.are_copies(argument, other));
            let mut images = copies.map(|(_, &image)| Datum::Unit(image)).peekable();
            images.peek().is_none() || images.any(|image| image == fact.value)
        })
    }
}
