//! What generation must preserve of an f-structure.

use ambigram_engine::FStructure;

/// Other projections are left out, since the generator does not look at them.
pub fn facts(f_structure: &FStructure) -> Vec<String> {
    let mut plain = f_structure.clone();
    for (unit, _) in f_structure.units() {
        plain[unit].attributes.retain(|(name, _)| !name.ends_with("::"));
    }
    plain.facts()
}
