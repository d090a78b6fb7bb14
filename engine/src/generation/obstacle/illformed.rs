//! Faults of completeness and coherence in an input, which keep any grammar from generating it.

use indexmap::IndexMap;

use super::Obstacle;
use crate::fstructure::{FStructure, UnitId, Value};
use crate::generation::underspecification::Underspecification;
use crate::image::symbol;
use crate::image::tables::Tables;
use crate::symbols::Symbols;

/// The units outside other projections, each with its shortest path. A path ends in a space.
pub fn paths(f_structure: &FStructure) -> IndexMap<UnitId, String> {
    let (mut paths, mut next) = (IndexMap::from([(f_structure.root(), String::new())]), 0);
    while let Some((unit, path)) = paths.get_index(next).map(|(&id, path)| (&f_structure[id], path.clone())) {
        next += 1;
        let attributes = unit.attributes.iter().map(|(name, value)| (name.as_str(), value));
        for (name, value) in attributes.chain(unit.members.iter().map(|member| ("$", member))) {
            if let (Value::Unit(inner), false) = (value, name.ends_with("::")) {
                paths.entry(*inner).or_insert_with(|| format!("{path}{name} "));
            }
        }
    }
    paths
}

pub fn faults(
    f_structure: &FStructure,
    looseness: &Underspecification,
    tables: &Tables<'_>,
    symbols: &Symbols<'_>,
) -> Vec<Obstacle> {
    let (paths, mut faults) = (paths(f_structure), Vec::new());
    for (&id, path) in &paths {
        let Some(&Value::Form(form)) = f_structure[id].get("PRED") else {
            if let Some(Value::Atom(name)) = f_structure[id].get("PRED") {
                faults.push(Obstacle::Unsupplied(format!("({path}PRED) = {name}, which is no semantic form,")));
            }
            continue;
        };
        let form = &f_structure[form];
        let Value::Atom(predicate) = &form.function else { continue };
        for (argument, place) in form.thematic.iter().zip(1..) {
            if let Value::Unit(argument) = argument
                && f_structure[*argument].get("PRED").is_none()
                && f_structure[*argument].members.is_empty()
            {
                let argument = paths.get(argument).map_or(place.to_string(), |path| format!("({})", path.trim_end()));
                faults.push(Obstacle::Incomplete { predicate: predicate.clone(), argument });
            }
        }
        // An argument may lie inside the function, as in `(^ OBL OBJ)`.
        let is_argument = |value: &Value| form.thematic.contains(value) || form.nonthematic.contains(value);
        let holds_argument = |unit: UnitId| f_structure[unit].attributes.iter().any(|(_, inner)| is_argument(inner));
        for (name, value) in &f_structure[id].attributes {
            let flags = symbols.known(name).map_or(0, |attribute| tables.flags(attribute));
            if let Value::Unit(function) = *value
                && flags & symbol::GOVERNABLE != 0
                && !(is_argument(value) || holds_argument(function) || looseness.removes(name, flags, None))
            {
                faults.push(Obstacle::Incoherent { predicate: predicate.clone(), function: format!("({path}{name})") });
            }
        }
    }
    faults
}
