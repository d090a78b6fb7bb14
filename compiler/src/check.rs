//! Faults that do not stop a grammar from compiling, but are seldom what its author meant.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::{Report, nearest, suggestion};
use crate::model::Name;
use crate::model::description::{Designator, Form, Relation, Schema, Segment};
use crate::model::grammar::{Entry, Grammar};
use crate::usage::{Usage, is_built_in};

pub fn check(grammar: &Grammar, usage: &Usage, report: &mut Report) {
    for (kind, name, span) in &usage.unused {
        report.warn(*span, format!("the {kind} {name} is never used"));
    }
    categories(grammar, usage, report);
    marks(usage, report);
    if !usage.declares_features {
        misspellings(grammar, usage, report);
    }
    completeness(grammar, report);
}

fn categories(grammar: &Grammar, usage: &Usage, report: &mut Report) {
    let settings = &grammar.settings;
    let mut lexical = BTreeMap::new();
    for entry in grammar.lexicon.entries() {
        lexical.entry(&*entry.category).or_insert(entry.span);
    }
    let rules: BTreeMap<&str, _> = grammar.rules.iter().map(|rule| (&*rule.mother, rule)).collect();
    let patterns: Vec<&str> = lexical.keys().filter_map(|name| Some(name.split_once("%stem")?.0)).collect();
    for (name, site) in &usage.daughters.0 {
        if !rules.contains_key(&**name)
            && !lexical.contains_key(&**name)
            && !patterns.iter().any(|prefix| name.starts_with(prefix))
        {
            let advice = suggestion(name, rules.keys().chain(lexical.keys()).copied());
            report.add(site.warning(format!("the category {name} is undefined: it has no rule and no word{advice}")));
        }
    }
    let roots = || [&settings.root].into_iter().chain(&settings.reparse).map(|name| &**name);
    for (name, span) in lexical.iter().filter(|(name, _)| {
        !usage.daughters.has(name) && !name.contains("%stem") && !roots().any(|root| root == **name)
    }) {
        report.warn(
            *span,
            format!("the category {name} is never used by a rule{}", suggestion(name, usage.daughters.names())),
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
    for (mark, site) in usage.ranked.0.iter().filter(|(mark, _)| !usage.marks.has(mark)) {
        report.add(
            site.warning(format!("the mark {mark} is ranked but never used{}", suggestion(mark, usage.marks.names()))),
        );
    }
}

/// Without declarations, a slip shows as a feature that occurs once and resembles a commoner one.
fn misspellings(grammar: &Grammar, usage: &Usage, report: &mut Report) {
    let settings = &grammar.settings;
    let is_listed = |name: &str| {
        is_built_in(name)
            || [&settings.governable, &settings.semantic, &settings.nondistributive]
                .iter()
                .any(|list| list.matches(name))
    };
    let common = || {
        usage
            .attributes
            .0
            .iter()
            .filter(|(name, site)| site.places.len() > 1 || is_listed(name))
            .map(|(name, _)| &**name)
    };
    for (name, site) in usage.attributes.0.iter().filter(|(name, site)| site.places.len() == 1 && !is_listed(name)) {
        if let Some(other) = nearest(name, common()) {
            report.add(site.warning(format!("the feature {name} occurs only here; did you mean {other}?")));
        }
    }
}

/// What the defining schemata of the whole grammar could give an f-structure.
#[derive(Default)]
struct Supply {
    /// Attributes that are equated with another designator, or given a PRED or members.
    linked: BTreeSet<Name>,
    /// Attributes that have anything defined at or under them.
    defined: BTreeSet<Name>,
    values: BTreeSet<(Name, Name)>,
    /// Every atom that is a value, for a variable attribute could be any of them.
    atoms: BTreeSet<Name>,
    has_variable_attributes: bool,
}

impl Supply {
    fn add(&mut self, schema: &Schema) {
        match schema {
            Schema::All(parts) | Schema::Any(parts) => parts.iter().for_each(|part| self.add(part)),
            Schema::Concat(parts) => parts.iter().for_each(|part| self.add_side(part, &Designator::Stem)),
            Schema::Relate(Relation::Equal | Relation::Member(_) | Relation::Subsumes, [a, b]) => {
                self.add_side(a, b);
                self.add_side(b, a);
            }
            _ => {}
        }
    }

    fn add_side(&mut self, path: &Designator, value: &Designator) {
        self.has_variable_attributes |= path.split().1.iter().any(|segment| matches!(segment, Segment::Variable(_)));
        path.for_each_move(&mut |term| term.schemata.iter().for_each(|schema| self.add(schema)));
        path.for_each_attribute(&mut |name| self.defined.extend([name.clone()]));
        let value = if let Designator::Instance(base) = value { base } else { value };
        match (value, path.last_attribute()) {
            (Designator::Atom(atom), Some((attribute, ..))) => {
                self.values.insert((attribute.clone(), atom.clone()));
                self.atoms.insert(atom.clone());
            }
            _ => path.for_each_attribute(&mut |name| self.linked.extend([name.clone()])),
        }
    }

    fn lacks_argument(&self, form: &Form) -> Option<String> {
        let is_variable = |name: &Name| self.has_variable_attributes && self.atoms.contains(name);
        let needs = form
            .thematic
            .iter()
            .map(|argument| (argument, &self.linked))
            .chain(form.nonthematic.iter().map(|argument| (argument, &self.defined)));
        let mut missing = needs.filter_map(|(argument, supplied)| {
            Some(argument.last_attribute()?.0).filter(|name| !supplied.contains(*name) && !is_variable(name))
        });
        missing.next().map(|name| {
            format!(
                "nothing in the grammar supplies its {name}{}",
                suggestion(name, self.linked.iter().map(|name| &**name))
            )
        })
    }

    /// Why no solution of `schema` can be complete, if none can.
    fn lack(&self, schema: &Schema) -> Option<String> {
        let is_free = |name: &Name| {
            self.linked.contains(name) || is_built_in(name) || self.has_variable_attributes && self.atoms.contains(name)
        };
        match schema {
            Schema::All(parts) => parts.iter().find_map(|part| self.lack(part)),
            Schema::Any(parts) => parts.iter().map(|part| self.lack(part)).collect::<Option<Vec<_>>>()?.pop(),
            Schema::Exists(path) => {
                let (name, ..) =
                    path.last_attribute().filter(|(name, ..)| !is_free(name) && !self.defined.contains(*name))?;
                Some(format!("nothing in the grammar defines {name}"))
            }
            Schema::Not(inner) => {
                let Schema::Not(positive) = &**inner else { return None };
                let Schema::Relate(Relation::Equal, [path, Designator::Atom(atom)]) = &**positive else { return None };
                let (name, ..) = path
                    .last_attribute()
                    .filter(|(name, ..)| !is_free(name) && !self.values.contains(&((*name).clone(), atom.clone())))?;
                Some(format!("nothing in the grammar defines {name} as {atom}"))
            }
            _ => self.lacks_argument(schema.pred_equation()?.1),
        }
    }
}

fn completeness(grammar: &Grammar, report: &mut Report) {
    let (lexicon, mut supply) = (&grammar.lexicon, Supply::default());
    for rule in &grammar.rules {
        rule.daughters.for_each_term(&mut |term| term.schemata.iter().for_each(|schema| supply.add(schema)));
    }
    lexicon.descriptions.iter().for_each(|schema| supply.add(schema));
    let lacks: Vec<Option<String>> = lexicon.descriptions.iter().map(|schema| supply.lack(schema)).collect();
    for (headword, entries) in &lexicon.headwords {
        for Entry { category, description, span, .. } in entries {
            if let Some(reason) = &lacks[*description] {
                report.warn(*span, format!("{headword} can never be complete as {category}: {reason}"));
            }
        }
    }
}
