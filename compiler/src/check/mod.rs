//! Faults that do not stop a grammar from compiling, but are seldom what its author meant.

mod futility;
mod supply;

use std::collections::{BTreeMap, BTreeSet};

use self::supply::Supply;
use crate::diagnostic::{Report, nearest, suggestion};
use crate::model::description::{Designator, Segment, Term};
use crate::model::grammar::{Entry, Grammar};
use crate::model::regular::{Operator, Regular};
use crate::model::{Name, STEM_SUFFIX, is_projection};
use crate::source::Span;
use crate::usage::{Usage, is_built_in};

const LISTED_SINGLY: usize = 10;

pub fn check(grammar: &Grammar, usage: &Usage, report: &mut Report) {
    if usage.lacks_definitions {
        return;
    }
    let supply = Supply::of(grammar);
    unused(usage, report);
    categories(grammar, usage, report);
    if !report.has_errors() {
        futility::rules(grammar, report);
    }
    marks(usage, report);
    if !usage.declares_features {
        misspellings(grammar, usage, &supply, report);
    }
    completeness(grammar, &supply, report);
}

/// A shared file of templates can have hundreds that one grammar does not need, so many make one message.
fn unused(usage: &Usage, report: &mut Report) {
    let mut groups: BTreeMap<(u32, &str), Vec<(Span, &str)>> = BTreeMap::new();
    for (kind, name, span) in &usage.unused {
        groups.entry((span.file, kind)).or_default().push((*span, name));
    }
    for ((_, kind), mut group) in groups {
        group.sort();
        if group.len() <= LISTED_SINGLY {
            group.iter().for_each(|(span, name)| report.warn(*span, format!("the {kind} {name} is never used")));
        } else {
            let others: Vec<&str> = group[1..].iter().map(|(_, name)| *name).collect();
            let ((span, name), count) = (group[0], others.len());
            report.warn(
                span,
                format!("the {kind} {name} is never used, nor are {count} more in this file: {}", others.join(" ")),
            );
        }
    }
}

/// Advice on a category. The `_BASE` that two names share does not make them alike.
fn nearest_category<'a>(name: &str, others: impl Iterator<Item = &'a str>) -> String {
    let stem = name.strip_suffix(STEM_SUFFIX);
    let is_near = |other: &&str| match (stem, other.strip_suffix(STEM_SUFFIX)) {
        (Some(stem), Some(other)) => nearest(stem, [other]).is_some(),
        _ => true,
    };
    suggestion(name, others.filter(is_near))
}

fn categories(grammar: &Grammar, usage: &Usage, report: &mut Report) {
    let settings = &grammar.settings;
    let mut lexical = BTreeMap::new();
    for entry in grammar.lexicon.entries() {
        lexical.entry(&*entry.category).or_insert(entry.span);
    }
    let rules: BTreeMap<&str, _> = grammar.rules.iter().map(|rule| (&*rule.mother, rule)).collect();
    let patterns: Vec<&str> = lexical.keys().filter_map(|name| Some(name.split_once("%stem")?.0)).collect();
    for (name, site) in usage.daughters.0.iter().chain(&usage.tested.0) {
        if !rules.contains_key(&**name)
            && !lexical.contains_key(&**name)
            && !usage.thinned.contains(name)
            && !patterns.iter().any(|prefix| name.starts_with(prefix))
        {
            let advice = nearest_category(name, rules.keys().chain(lexical.keys()).copied());
            report.add(site.warning(format!("the category {name} is undefined: it has no rule and no word{advice}")));
        }
    }
    let roots = || [&settings.root].into_iter().chain(&settings.reparse).map(|name| &**name);
    for (name, span) in lexical.iter().filter(|(name, _)| {
        !usage.daughters.has(name) && !name.contains("%stem") && !roots().any(|root| root == **name)
    }) {
        report.warn(
            *span,
            format!("the category {name} is never used by a rule{}", nearest_category(name, usage.daughters.names())),
        );
    }
    let (mut reached, mut stack): (BTreeSet<&str>, Vec<&str>) = (BTreeSet::new(), roots().collect());
    while let Some(name) = stack.pop() {
        if let Some(rule) = rules.get(name).filter(|_| reached.insert(name)) {
            rule.daughters.for_each_term(&mut |term| stack.extend(term.symbol.as_deref()));
        }
    }
    for rule in
        grammar.rules.iter().filter(|rule| !reached.contains(&*rule.mother) && !usage.phantoms.contains(&rule.mother))
    {
        report.warn(rule.span, format!("the rule for {} is unreachable from {}", rule.mother, settings.root));
    }
}

fn marks(usage: &Usage, report: &mut Report) {
    for (mark, site) in usage.marks.0.iter().filter(|(mark, _)| !usage.ranked.has(mark)) {
        report.add(site.warning(format!(
            "the mark {mark} is in no optimality order, so it has no effect{}",
            suggestion(mark, usage.ranked.names())
        )));
    }
    for (mark, site) in usage.ranked.0.iter().filter(|(mark, _)| !usage.marks.has(mark) && !usage.has_variable_marks) {
        report.add(
            site.warning(format!("the mark {mark} is ranked but never used{}", suggestion(mark, usage.marks.names()))),
        );
    }
}

/// For each attribute, the atoms that it is equated with and the attributes that follow it.
fn sequels(grammar: &Grammar) -> BTreeMap<&str, BTreeSet<&str>> {
    let mut sequels: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    grammar.for_each_schema(&mut |schema| {
        for pair in schema.designators().iter().flat_map(|designator| designator.split().1.windows(2)) {
            if let [Segment::Attribute(name), Segment::Attribute(next)] = pair {
                sequels.entry(name).or_default().insert(next);
            }
        }
        if let [path, value] = schema.designators()
            && let Some((name, ..)) = path.last_attribute()
        {
            match if let Designator::Instance(base) = value { base } else { value } {
                Designator::Atom(atom) => sequels.entry(name).or_default().extend([&**atom]),
                Designator::Form(_) => sequels.entry(name).or_default().extend(["'"]),
                _ => {}
            }
        }
    });
    sequels
}

/// Without declarations, a slip shows as a feature that occurs once and resembles a commoner one.
/// Honest features resemble each other too (PERF, PERS), so there must be a second sign of it.
fn misspellings(grammar: &Grammar, usage: &Usage, supply: &Supply, report: &mut Report) {
    let (settings, sequels) = (&grammar.settings, sequels(grammar));
    let is_function = |name: &str| settings.governable.matches(name) || settings.semantic.matches(name);
    let is_listed = |name: &str| is_built_in(name) || is_function(name) || settings.nondistributive.matches(name);
    let letters =
        |name: &str| -> BTreeSet<char> { name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect() };
    let sites = || usage.attributes.0.iter().filter(|(name, _)| !is_projection(name));
    let common: Vec<&str> =
        sites().filter(|(name, site)| site.places.len() > 1 || is_listed(name)).map(|(name, _)| &**name).collect();
    for (name, site) in sites().filter(|(name, site)| site.places.len() == 1 && !is_listed(name)) {
        let is_likely = |other: &&str| {
            let is_used_alike = match (sequels.get(&**name), sequels.get(other)) {
                (Some(own), Some(others)) => !own.is_disjoint(others),
                (own, _) => own.is_none() && is_function(other),
            };
            is_used_alike || letters(name) == letters(other) || !supply.defined.contains(name)
        };
        if let Some(other) = nearest(name, common.iter().copied().filter(is_likely)) {
            report.add(site.warning(format!("the feature {name} occurs only here; did you mean {other}?")));
        }
    }
}

fn completeness(grammar: &Grammar, supply: &Supply, report: &mut Report) {
    let lexicon = &grammar.lexicon;
    // Restriction, or an argument such as `(^ OBL OBJ)`, licenses a function from outside its entry.
    let mut governs_from_afar = false;
    grammar.for_each_schema(&mut |schema| {
        governs_from_afar |= schema.mentions(|designator| match designator {
            Designator::Restricted(..) => true,
            Designator::Form(form) => form.arguments().any(|argument| argument.split().1.len() > 1),
            _ => false,
        })
    });
    let governable = (!governs_from_afar).then_some(&grammar.settings.governable);
    let reason = |schema| futility::contradiction(schema, governable).or_else(|| supply.lack(schema));
    let reasons: Vec<Option<String>> = lexicon.descriptions.iter().map(reason).collect();

    let mut groups: BTreeMap<(&str, &str), BTreeMap<Span, &str>> = BTreeMap::new();
    for (headword, entries) in lexicon.groups() {
        for Entry { category, description, span, .. } in entries {
            if let Some(reason) = &reasons[*description] {
                groups.entry((category, reason)).or_default().entry(*span).or_insert(headword);
            }
        }
    }
    for ((category, reason), group) in groups {
        let (shown, others) = match group.len() {
            size if size <= LISTED_SINGLY => (size, String::new()),
            size => (1, format!("; nor can {} more entries, for the same reason", size - 1)),
        };
        for (span, headword) in group.into_iter().take(shown) {
            report.warn(span, format!("{headword} can never be complete as {category}: {reason}{others}"));
        }
    }
    for rule in &grammar.rules {
        for_each_asserted(&rule.daughters, &mut |term| {
            if let Some(reason) = term.schemata.iter().find_map(|schema| supply.lack(schema)) {
                let daughter = term.symbol.as_deref().unwrap_or("an epsilon");
                report.warn(
                    rule.span,
                    format!("in the rule for {}, {daughter} can never be complete: {reason}", rule.mother),
                );
            }
        });
    }
}

/// Visits the terms that are not under a complement.
fn for_each_asserted(daughters: &Regular<Term<Name>>, visit: &mut impl FnMut(&Term<Name>)) {
    match daughters {
        Regular::Term(term) | Regular::Any(term) => visit(term),
        Regular::Binary(Operator::Difference, operands) => for_each_asserted(&operands[0], visit),
        _ => daughters.parts().iter().for_each(|part| for_each_asserted(part, visit)),
    }
}
