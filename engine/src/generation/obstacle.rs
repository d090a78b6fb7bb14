//! Why an f-structure generates nothing, found by generating from looser versions of it.
//!
//! First its features are all taken out and left to the grammar, which shows faults of
//! structure. Then they go back one at a time. Last, the features that the grammar had to add
//! are withdrawn one at a time.

mod illformed;

use std::fmt;

use super::input::{Datum, Input};
use super::realiser::{Found, Realiser, Specialised};
use super::skeleton::Extent;
use super::underspecification::Underspecification;
use crate::bitset::BitSet;
use crate::error::Error;
use crate::fstructure::{FStructure, UnitId, Value};
use crate::image::symbol;
use crate::image::tables::NONE;
use crate::symbols::Symbols;

/// One reason why nothing was generated. A path leads from the root, with `$` for a member.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// No entry or rule has a semantic form of this name.
    UnknownPredicate(String),
    /// Some entry has this semantic form, but none with these arguments and in this place.
    UnfittingPredicate(String),
    /// The morphology has no form of this stem with the tags that fit.
    Uninflectable(String),
    /// Nothing supplies this fact, written like `(SUBJ NUM) = dual`, together with the rest.
    Unsupplied(String),
    /// The grammar needs this feature, and the input lacks it.
    Missing(String),
    /// The input lacks an argument of a semantic form, or that argument's PRED.
    Incomplete {
        /// The name of the form.
        predicate: String,
        /// The path of the argument, such as `(XCOMP SUBJ)`, or else its place among the arguments.
        argument: String,
    },
    /// The input has a governable function that is no argument of the PRED beside it.
    Incoherent {
        /// The name of that PRED.
        predicate: String,
        /// The path of the function.
        function: String,
    },
    /// Every fact has a source, but no tree has them all and is well-formed.
    NoTree,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Obstacle::UnknownPredicate(name) => write!(f, "no entry has the PRED '{name}'"),
            Obstacle::UnfittingPredicate(name) => {
                write!(f, "no entry with the PRED '{name}' has these arguments and can stand in this place")
            }
            Obstacle::Uninflectable(stem) => write!(f, "the morphology cannot inflect the stem {stem}"),
            Obstacle::Unsupplied(fact) => write!(f, "no rule or entry supplies {fact} here"),
            Obstacle::Missing(feature) => write!(f, "the grammar needs the feature {feature}, which the input lacks"),
            Obstacle::Incomplete { predicate, argument } => {
                write!(f, "the input is incomplete: the argument {argument} of '{predicate}' has no PRED")
            }
            Obstacle::Incoherent { predicate, function } => {
                write!(f, "the input is incoherent: {function} is no argument of '{predicate}'")
            }
            Obstacle::NoTree => f.write_str("no well-formed tree has all these predicates and functions together"),
        }
    }
}

struct Trials<'a, 'g> {
    realiser: &'a mut Realiser<'g>,
    root: u32,
}

impl Trials<'_, '_> {
    /// The specialised grammar, and whether it gives any string.
    fn run<'l>(
        &mut self,
        f_structure: &FStructure,
        looseness: &'l Underspecification,
    ) -> Result<(Specialised<'l>, bool), Error> {
        let specialised = self.realiser.specialise(f_structure, self.root, looseness, Extent::Everything)?;
        let mut found = Found::default();
        self.realiser.realise(&specialised, self.root, &mut found)?;
        Ok((specialised, !self.realiser.spell_out(&found)?.is_empty()))
    }
}

pub fn find(
    realiser: &mut Realiser<'_>,
    f_structure: &FStructure,
    root: u32,
    looseness: &Underspecification,
) -> Result<Vec<Obstacle>, Error> {
    let (mut trials, loosest) = (Trials { realiser, root }, looseness.relaxed(None));
    if trials.run(f_structure, looseness)?.1 {
        return Ok(Vec::new());
    }
    let (mut kept, mut obstacles) = (f_structure.clone(), Vec::new());
    if !trials.run(&kept, &loosest)?.1 {
        let features = take_features(&mut kept);
        let (specialised, generates) = trials.run(&kept, &loosest)?;
        if !generates {
            let found = structural(trials.realiser, &specialised)?;
            let solver = &trials.realiser.solver;
            let faults = illformed::faults(f_structure, looseness, &solver.tables, solver.symbols());
            let is_lexical = matches!(found[0], Obstacle::UnknownPredicate(_) | Obstacle::Uninflectable(_));
            return Ok(if is_lexical || faults.is_empty() { found } else { faults });
        }
        for (unit, path, feature) in features {
            kept[unit].attributes.push(feature);
            if !trials.run(&kept, &loosest)?.1
                && let Some((name, Value::Atom(value) | Value::Instance(value))) = kept[unit].attributes.pop()
            {
                obstacles.push(Obstacle::Unsupplied(format!("({path}{name}) = {value}")));
            }
        }
    }
    let wanted = trials.run(&kept, &loosest)?.0.wanted;
    let symbols = trials.realiser.solver.symbols();
    let is_feature = |&attribute: &u32| {
        attribute != symbol::PRED
            && trials.realiser.solver.tables.flags(attribute) & (symbol::GOVERNABLE | symbol::SEMANTIC) == 0
    };
    let mut needed: Vec<String> =
        wanted.into_iter().filter(is_feature).map(|attribute| symbols.name(attribute).to_owned()).collect();
    // The outer attributes come first, and go first, since an inner one is the better answer.
    for name in needed.clone() {
        let fewer: Vec<String> = needed.iter().filter(|other| **other != name).cloned().collect();
        if trials.run(&kept, &looseness.relaxed(Some(&fewer)))?.1 {
            needed = fewer;
        }
    }
    let is_wrong = |name: &String, obstacles: &[Obstacle]| {
        obstacles
            .iter()
            .any(|o| matches!(o, Obstacle::Unsupplied(fact) if fact.split([' ', '(', ')']).any(|word| word == name)))
    };
    needed.retain(|name| !is_wrong(name, &obstacles));
    obstacles.extend(needed.into_iter().map(Obstacle::Missing));
    Ok(obstacles)
}

/// Takes out the attributes with atomic values, and gives each with its unit and that unit's path.
fn take_features(f_structure: &mut FStructure) -> Vec<(UnitId, String, (String, Value))> {
    let mut features = Vec::new();
    for (id, path) in illformed::paths(f_structure) {
        let unit = &mut f_structure[id];
        let atomic = unit.attributes.extract_if(.., |(_, value)| matches!(value, Value::Atom(_) | Value::Instance(_)));
        features.extend(atomic.map(|feature| (id, path.clone(), feature)));
    }
    features
}

fn path_to(input: &Input, mut unit: u32, symbols: &Symbols<'_>) -> String {
    let mut path = String::new();
    // Units are numbered as they are reached, so the first parent is nearer the root.
    while let Some(&(parent, attribute)) = input.unit(unit).parents.first().filter(|parent| parent.0 < unit) {
        path.insert_str(0, &format!("{} ", if attribute == NONE { "$" } else { symbols.name(attribute) }));
        unit = parent;
    }
    path
}

/// The predicates and functions that nothing supplies, whatever the features.
fn structural(realiser: &mut Realiser<'_>, specialised: &Specialised<'_>) -> Result<Vec<Obstacle>, Error> {
    let (spans, input, mut supplied) = (realiser.spans(specialised)?, &specialised.input, BitSet::default());
    specialised.skeleton.steps.iter().for_each(|step| _ = supplied.add_all(&step.facts));
    let (mut unknown, mut unfitting, mut unsupplied) = (Vec::new(), Vec::new(), Vec::new());
    for (unit, number) in input.units.iter().zip(0..) {
        if let (Some(fact), Some(Datum::Atom(name))) =
            (unit.instance, unit.get(symbol::FN).map(|function| function.value))
        {
            let mut own =
                specialised.skeleton.words.iter().filter(|word| word.stem == name || word.predicate == name).peekable();
            let is_uninflectable =
                own.peek().is_some() && own.all(|word| spans[&(word.stem, word.category)].is_empty());
            let defaults = realiser.lexicon.candidates(&[name], &[], realiser.solver.symbols_mut());
            let has_default = defaults.iter().any(|word| word.stem == name && word.is_morpheme);
            let name = realiser.solver.symbols().name(name).to_owned();
            let is_listed = realiser.lexicon.has_predicate(&name) || has_default && realiser.has_stem(&name)?;
            if !is_listed && (is_uninflectable || !supplied.has(fact)) {
                unknown.push(Obstacle::UnknownPredicate(name.clone()));
            } else if !supplied.has(fact) {
                unfitting.push(Obstacle::UnfittingPredicate(name.clone()));
            }
            unknown.extend(is_uninflectable.then_some(Obstacle::Uninflectable(name)));
        }
        let symbols = realiser.solver.symbols();
        let facts = unit
            .attributes
            .iter()
            .filter(|fact| fact.number != NONE && fact.attribute != symbol::PRED)
            .chain(&unit.members);
        let name = |attribute| if attribute == NONE { "$" } else { symbols.name(attribute) };
        let lacking = facts.filter(|fact| !supplied.has(fact.number));
        unsupplied.extend(lacking.map(|fact| {
            Obstacle::Unsupplied(format!("({}{})", path_to(input, number, symbols), name(fact.attribute)))
        }));
    }
    // What lies inside an unsupplied function is never looked at, so only the outermost counts.
    unsupplied.truncate(1);
    let found = [unknown, unsupplied, unfitting].into_iter().find(|found| !found.is_empty());
    Ok(found.unwrap_or(vec![Obstacle::NoTree]))
}
