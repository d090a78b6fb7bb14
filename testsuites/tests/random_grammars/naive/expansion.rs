//! Expands templates, lexical rules, macros, metacategories, phantom nodes, parameterized rules,
//! the METARULEMACRO, edit rules and edit entries.

use crate::syntax::*;

/// The right-hand side of a category, with nothing left to expand.
pub fn rule(grammar: &Grammar, category: Name) -> Option<Predicate> {
    let argument = category.split_once('[').map(|(base, rest)| (base, name(rest.trim_end_matches(']'))));
    let wanted = argument.map_or(category, |(base, _)| name(&format!("{base}[_P]")));
    let mut body = under_metarule(grammar, category, edited(grammar, wanted)?);
    if let Some((_, argument)) = argument {
        body.edit(&mut |predicate| {
            if let Predicate::Term(category, schemata) = predicate {
                *category = name(&category.replace("_P", argument));
                schemata.iter_mut().for_each(|schema| substitute(schema, "_P", &Designator::Atom(argument)));
            }
        });
    }
    expand_abbreviations(grammar, &mut body);
    let mut terms = 0..;
    body.edit(&mut |predicate| {
        if let Predicate::Term(_, schemata) = predicate {
            schemata.iter_mut().for_each(|schema| expand_templates(grammar, schema));
            schemata.retain(|schema| *schema != TRUE);
            schemata.extend(terms.next().filter(|_| !schemata.is_empty()).map(Schema::Occurrence));
        }
    });
    Some(unless_empty(grammar, body))
}

fn unless_empty(grammar: &Grammar, body: Predicate) -> Predicate {
    if grammar.allows_empty_nodes { body } else { Predicate::NonEmpty(body.into()) }
}

/// A rule's own right-hand side, after its edit rules.
fn edited(grammar: &Grammar, name: Name) -> Option<Predicate> {
    grammar.rules.iter().filter(|rule| rule.name == name).fold(None, |old, Rule { kind, body, .. }| match (kind, old) {
        (Definition::Edit("+"), Some(old)) => Some(Predicate::Union(vec![old, body.clone()])),
        (Definition::Edit("-"), old) => Some(old?.with(Operator::Difference, body.clone())),
        (Definition::Edit("&"), old) => Some(old?.with(Operator::Intersection, body.clone())),
        (Definition::Rule | Definition::Edit(_), _) => Some(body.clone()),
        (_, old) => old,
    })
}

fn under_metarule(grammar: &Grammar, category: Name, own: Predicate) -> Predicate {
    let Some(mut body) = definition(grammar, Definition::Metarule, "METARULEMACRO") else { return own };
    let excludes = |schema: &Schema| {
        let mut is_excluded = false;
        schema.clone().edit_designators(&mut |designator| {
            is_excluded |= matches!(designator, Designator::Closed(bases) if !bases.contains(&&category[..1]));
        });
        is_excluded
    };
    body.edit(&mut |part| match part {
        Predicate::Term("_RHS", _) => *part = own.clone(),
        Predicate::Term(parameter @ "_CAT", _) => *parameter = category,
        Predicate::Term("e", condition) if condition.iter().any(excludes) => *part = Predicate::Union(Vec::new()),
        Predicate::Term("e", condition) => condition.clear(),
        _ => {}
    });
    body
}

fn definition(grammar: &Grammar, kind: Definition, name: Name) -> Option<Predicate> {
    grammar.rules.iter().find(|rule| (rule.kind, rule.name) == (kind, name)).map(|rule| rule.body.clone())
}

fn substitute(schema: &mut Schema, parameter: Name, value: &Designator) {
    schema.edit_designators(&mut |designator| {
        if *designator == Designator::Atom(parameter) {
            *designator = value.clone();
        }
    });
}

fn expand_abbreviations(grammar: &Grammar, body: &mut Predicate) {
    body.edit(&mut |predicate| match predicate {
        Predicate::Call(name, argument) => {
            let mut body = definition(grammar, Definition::Macro, name).unwrap_or(Predicate::Union(Vec::new()));
            expand_abbreviations(grammar, &mut body);
            body.edit(&mut |part| {
                if *part == Predicate::bare("_R") {
                    *part = (**argument).clone();
                }
            });
            *predicate = body;
        }
        Predicate::Term(name, shared) => {
            let phantom = name.strip_prefix('@').and_then(|category| edited(grammar, category));
            let Some(mut body) = phantom.or_else(|| definition(grammar, Definition::Metacategory, name)) else {
                return;
            };
            body.edit(&mut |part| {
                if let Predicate::Term(_, own) = part {
                    own.extend(shared.iter().cloned());
                }
            });
            *predicate = unless_empty(grammar, body);
        }
        _ => {}
    });
}

fn expand_templates(grammar: &Grammar, schema: &mut Schema) {
    schema.edit(&mut |part| {
        if let Schema::Call(name, designator, argument) = part {
            let template = grammar.templates.iter().find(|template| template.0 == *name);
            let mut body = template.map_or(TRUE, |template| template.1.clone());
            substitute(&mut body, "_D", designator);
            body.edit(&mut |part| {
                if *part == Schema::Parameter {
                    *part = (**argument).clone();
                }
            });
            expand_templates(grammar, &mut body);
            let disjuncts = normal_form(&body);
            let rewrites = disjuncts.iter().flatten().any(is_rewrite);
            *part = match rewrites {
                true => Schema::Any(disjuncts.into_iter().map(|parts| rewrite(grammar, parts)).collect()),
                false => body,
            };
        }
        if let Schema::Category(tested, categories) = part
            && categories.contains(&"e")
        {
            let owner =
                if let Designator::Attribute(owner, "PRED") = tested { (**owner).clone() } else { tested.clone() };
            categories.retain(|category| *category != "e");
            *part = Schema::Any(vec![part.clone(), Schema::Category(owner, vec!["?"]).negated()]);
        }
        if let Schema::All(parts) = part {
            let flat = |part| if let Schema::All(parts) = part { parts } else { vec![part] };
            *parts = parts.drain(..).flat_map(flat).collect();
            if let [only] = &parts[..] {
                *part = only.clone();
            }
        }
    });
}

fn is_rewrite(schema: &Schema) -> bool {
    matches!(schema, Schema::Relate(_, Relation::Rewrites, _))
}

/// The disjuncts of the disjunctive normal form.
fn normal_form(schema: &Schema) -> Vec<Vec<Schema>> {
    match schema {
        Schema::Any(parts) => parts.iter().flat_map(normal_form).collect(),
        Schema::Optional(part) => [normal_form(part), vec![Vec::new()]].concat(),
        Schema::All(parts) => parts.iter().map(normal_form).fold(vec![Vec::new()], |before, after| {
            before.iter().flat_map(|first| after.iter().map(|second| [&first[..], second].concat())).collect()
        }),
        _ => vec![vec![schema.clone()]],
    }
}

/// Applies the rewrites of one disjunct to the rest of it.
fn rewrite(grammar: &Grammar, disjunct: Vec<Schema>) -> Schema {
    fn apply(designator: &mut Designator, rewrites: &[Schema]) {
        let result = rewrites.iter().find_map(|rewrite| match rewrite {
            Schema::Relate(from, _, to) if from == designator => Some(to.clone()),
            _ => None,
        });
        match result {
            Some(result) => *designator = result,
            None => designator.parts().into_iter().for_each(|part| apply(part, rewrites)),
        }
    }
    let (rewrites, mut schemata): (Vec<_>, Vec<_>) = disjunct.into_iter().partition(is_rewrite);
    for schema in &mut schemata {
        schema.edit(&mut |part| part.designators().into_iter().for_each(|designator| apply(designator, &rewrites)));
    }
    let is_inside_null =
        |d: &Designator| matches!(d, Designator::Attribute(owner, _) if **owner == Designator::Atom("NULL"));
    schemata.retain(|schema| !schema.mentions(is_inside_null));
    adjust_nonthematic(grammar, &mut schemata);
    Schema::All(schemata)
}

/// Lets the PRED have the governable functions that the other equations introduce.
fn adjust_nonthematic(grammar: &Grammar, schemata: &mut [Schema]) {
    let mut introduced = Vec::new();
    let introduces = |schema: &&mut Schema| matches!(schema, Schema::Relate(_, Relation::Equals, value) if *value != Designator::Atom("NULL"));
    for schema in schemata.iter_mut().filter(introduces) {
        schema.edit_designators(&mut |designator| {
            if grammar.governable.iter().any(|function| *designator == Designator::Up.at(function)) {
                introduced.push(designator.clone());
            }
        });
    }
    introduced.sort();
    for schema in schemata {
        if let Schema::Relate(left, Relation::Equals, Designator::Form(_, thematic, others)) = schema
            && *left == Designator::Up.at("PRED")
        {
            for function in &introduced {
                if !thematic.contains(function) && !others.contains(function) {
                    others.push(function.clone());
                }
            }
        }
    }
}

/// The effective entry of a word, as pairs of a category and its schemata.
pub fn entry(grammar: &Grammar, word: Name) -> Vec<(Name, Schema)> {
    let mut effective: Vec<(Name, Schema)> = Vec::new();
    for headword in ["-unknown", word] {
        for entry in grammar.lexicons.iter().flatten().filter(|entry| entry.headword == headword) {
            let operators = |category: Name| {
                entry.subentries.iter().filter(move |subentry| subentry.category == category).map(|s| s.operator)
            };
            effective.retain(|&(category, _)| match operators(category).next() {
                None => entry.keeps_others,
                Some(_) => operators(category).all(|operator| matches!(operator, "+" | "=")),
            });
            let added = entry.subentries.iter().filter(|subentry| !matches!(subentry.operator, "-" | "="));
            effective.extend(added.map(|subentry| (subentry.category, subentry.schema.clone())));
        }
    }
    effective.iter_mut().for_each(|(_, schema)| expand_templates(grammar, schema));

    effective
}
