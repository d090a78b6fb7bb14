//! Stray keystrokes after a comment, which would leave a rule unable to match anything.

use super::expand::expander::Definitions;
use super::syntax::{Expr, Kind, LexicalEntry};
use crate::diagnostic::Report;
use crate::model::STEM_SUFFIX;
use crate::source::Sources;

/// Takes out each bare daughter that touches the end of a comment, that its rule cannot do
/// without, and that nothing defines. `entries` is called only if there is a suspect.
pub fn pass_over(
    definitions: &mut Definitions,
    epsilon: &str,
    entries: impl FnOnce() -> Vec<Vec<LexicalEntry>>,
    sources: &Sources,
    report: &mut Report,
) {
    let mut suspects = Vec::new();
    for (key, rule) in definitions.rules.iter().filter(|(_, rule)| rule.body.items().len() > 1) {
        for Expr { kind, span } in rule.body.items() {
            if let Kind::Symbol { name, .. } = &**kind
                && sources.file(span.file).text[..span.start as usize].ends_with('"')
                && &**name != epsilon
                && !definitions.rules.contains_key(name)
                && !definitions.abbreviations.contains_key(name)
                && rule.parameters.iter().all(|parameter| parameter.name != *name)
            {
                suspects.push((key.clone(), name.clone(), *span));
            }
        }
    }
    if suspects.is_empty() {
        return;
    }
    for subentry in entries().iter().flatten().flat_map(|entry| &entry.subentries) {
        suspects.retain(|(_, name, _)| {
            name.trim_end_matches(STEM_SUFFIX) != subentry.category.trim_end_matches(STEM_SUFFIX)
        });
    }
    for (key, name, span) in suspects {
        let Some(rule) = definitions.rules.get_mut(&key) else { continue };
        let others = rule.body.items().iter().filter(|item| item.span != span).cloned().collect();
        rule.body = Expr::new(Kind::Sequence(others), rule.body.span);
        report.warn(span, format!("{name} touches a comment and is no category, so it is passed over as a slip"));
    }
}
