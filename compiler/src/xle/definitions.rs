//! The rules, macros and templates in force, after precedence and edit rules.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expand::expander::{Definitions, Table};
use super::expand::schema::BUILT_IN;
use super::syntax::{Definition, Edit, Expr, Infix, Kind};
use crate::diagnostic::{Finding, Report, suggestion};
use crate::model::Name;
use crate::source::Span;

/// Parameterized rules that differ only in the names of their `_` parameters are the same rule.
pub fn key(definition: &Definition) -> Name {
    if !definition.is_rule || definition.parameters.is_empty() {
        return definition.name.clone();
    }
    let parameters =
        definition.parameters.iter().map(|p| if p.name.starts_with('_') || p.values.is_some() { "_" } else { &p.name });
    format!("{}[{}]", definition.name, parameters.collect::<Vec<_>>().join(",")).into()
}

fn warn_of_duplicates(section: &[Definition], report: &mut Report) {
    let mut spans = FxHashMap::default();
    for definition in section {
        if let Some(first) = spans.insert(key(definition), definition.span).filter(|_| definition.edit.is_none()) {
            let message =
                format!("{} is defined twice in this section, and only the last definition is used", definition.name);
            report.add(Finding::warning(definition.span, message).noting([("the other is".into(), first)]));
        }
    }
}

/// `sections` come in order of rising precedence.
pub fn collect(rules: Vec<Vec<Definition>>, templates: Vec<Vec<Definition>>, report: &mut Report) -> Definitions {
    rules.iter().chain(&templates).for_each(|section| warn_of_duplicates(section, report));
    let templates = templates.into_iter().flatten().map(|template| (template.name.clone(), template)).collect();
    let mut all = Table::default();
    for mut definition in rules.into_iter().flatten() {
        let key = key(&definition);
        match (definition.edit, all.get(&key)) {
            (None, _) | (Some(Edit::Replace), Some(_)) => {}
            (Some(edit), None) => {
                report.warn(definition.span, format!("there is no earlier definition of {} to edit", definition.name));
                if matches!(edit, Edit::Remove | Edit::Intersect) {
                    continue;
                }
            }
            (Some(edit), Some(old)) => definition = edited(old, edit, definition),
        }
        all.insert(key, definition);
    }
    let (rules, abbreviations) = all.into_iter().partition(|(_, definition)| definition.is_rule);
    Definitions { templates, abbreviations, rules }
}

/// Finds the calls of undefined names that expansion did not meet, because nothing leads to them.
pub fn warn_of_undefined_calls(definitions: &Definitions, report: &mut Report) {
    let reported: FxHashSet<Span> = report.findings.iter().filter_map(|finding| finding.span).collect();
    let all =
        || definitions.templates.values().chain(definitions.abbreviations.values()).chain(definitions.rules.values());
    let known: FxHashSet<&str> = all().map(|definition| &*definition.name).chain(BUILT_IN).collect();
    for definition in all() {
        let mut stack = vec![&definition.body];
        while let Some(expr) = stack.pop() {
            stack.extend(expr.kind.parts());
            if let Kind::Call(parts) = &*expr.kind
                && let Kind::Symbol { name, .. } = &*parts[0].kind
                && !known.contains(&**name)
                && !reported.contains(&expr.span)
                && definition.parameters.iter().all(|parameter| parameter.name != *name)
            {
                let nearest = suggestion(name, known.iter().copied());
                report.warn(expr.span, format!("undefined template or macro {name}{nearest}"));
            }
        }
    }
}

fn edited(old: &Definition, edit: Edit, mut new: Definition) -> Definition {
    let renaming = old
        .parameters
        .iter()
        .zip(&new.parameters)
        .map(|(old, new)| (old.name.clone(), Expr::symbol(&new.name, Default::default())));
    let renaming: Vec<(Name, Expr)> = renaming.filter(|(old, new)| Some(old) != new.name().as_ref()).collect();
    for (parameter, old) in new.parameters.iter_mut().zip(&old.parameters) {
        parameter.values = parameter.values.take().or_else(|| old.values.clone());
    }
    let pair = [old.body.substitute(&renaming), new.body.clone()];
    let kind = match edit {
        Edit::Add => Kind::Braces(pair.into()),
        Edit::Remove => Kind::Infix(Infix::Difference, pair),
        _ => Kind::Infix(Infix::Intersection, pair),
    };
    Definition { body: Expr::new(kind, new.body.span), ..new }
}
