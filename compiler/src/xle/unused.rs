//! What an XLE grammar defines and never uses, for `check`.

use rustc_hash::FxHashSet;

use super::config::Config;
use super::expand::expander::Definitions;
use super::features::Features;
use crate::model::Name;
use crate::usage::Usage;

/// `used` has the kinds and names of the definitions that were expanded.
pub fn note(
    usage: &mut Usage,
    config: &Config,
    definitions: &Definitions,
    features: &Features,
    used: &FxHashSet<(&'static str, Name)>,
) {
    let is_used = |kinds: &[&'static str], name: &Name| kinds.iter().any(|&kind| used.contains(&(kind, name.clone())));
    let templates =
        definitions.templates.iter().filter(|(name, _)| !is_used(&["template"], name)).map(|pair| ("template", pair));
    let macros = definitions
        .abbreviations
        .iter()
        .filter(|(name, _)| !is_used(&["macro", "metacategory"], name))
        .map(|pair| ("macro or metacategory", pair));
    let schemata =
        definitions.rules.iter().filter(|(name, rule)| !rule.parameters.is_empty() && !is_used(&["rule"], name));
    let unused = templates.chain(macros).chain(schemata.map(|pair| ("parameterized rule", pair)));
    usage.unused.extend(unused.map(|(kind, (_, definition))| (kind, definition.name.clone(), definition.span)));
    let idle = features.declarations().filter(|(name, _)| !usage.attributes.has(name) && &***name != "o::");
    usage.unused.extend(idle.map(|(name, span)| ("declared feature", name.clone(), span)));
    let unlisted = config.unlisted_sections();
    usage.unused.extend(unlisted.map(|own| ("section", format!("{} {}", own.name, own.kind).into(), own.header)));

    usage.phantoms.extend(used.iter().filter(|(kind, _)| *kind == "phantom node").map(|(_, name)| name.clone()));
}
