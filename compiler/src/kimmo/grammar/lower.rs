//! PATR rules as rules of the model.
//!
//! A constituent's features are one attribute of its f-structure. A constraint may name any of
//! the daughters, so each that is named leaves its features in another attribute of the mother,
//! and the last daughter carries all the constraints.

use std::collections::BTreeSet;
use std::rc::Rc;

use ambigram_engine::image::two_level::FEATURES;
use indexmap::{IndexMap, IndexSet};

use super::logic::{about, along};
use super::morphemes::equations;
use super::syntax::{Constraint, GrammarFile, Operand, Path, Rule, Symbol};
use crate::automaton::components::components;
use crate::diagnostic::{Report, suggestion};
use crate::model::Name;
use crate::model::description::{Designator, Relation, Schema, Term};
use crate::model::grammar::{self, Grammar};
use crate::model::regular::Regular;

/// The symbol that matches any category.
const ANY: &str = "X";

/// The bounds on how often a category may recur within itself over the same morphs.
const LAPS: std::ops::RangeInclusive<u64> = 2..=6;

fn for_each_path<'c>(constraints: &'c [Constraint], visit: &mut impl FnMut(&'c Path)) {
    for constraint in constraints {
        match constraint {
            Constraint::Equation(path, operand) | Constraint::PriorityUnion(path, operand) => {
                visit(path);
                if let Operand::Path(other) = operand {
                    visit(other);
                }
            }
            Constraint::Logical(path, _) => visit(path),
            Constraint::Disjunction(disjuncts) => disjuncts.iter().for_each(|disjunct| for_each_path(disjunct, visit)),
        }
    }
}

/// Where the features of each symbol of one expansion are, as its last daughter sees them.
struct Places<'r>(Vec<(&'r Name, Designator)>);

impl Places<'_> {
    /// A symbol that is absent has no place, and one that is repeated has several.
    fn of(&self, path: &Path) -> Vec<Designator> {
        let places = self.0.iter().filter(|(name, _)| **name == path.symbol.name);
        places.map(|(_, features)| along(features, &path.attributes)).collect()
    }

    fn schema(&self, constraints: &[Constraint]) -> Schema {
        let (mut schemata, mut tests) = (Vec::new(), Vec::new());
        for (constraint, number) in constraints.iter().zip(0..) {
            let (path, operand, relation) = match constraint {
                Constraint::Equation(path, operand) => (path, operand, Relation::Equal),
                Constraint::PriorityUnion(path, operand) => (path, operand, Relation::Overlaid),
                Constraint::Logical(path, test) => {
                    tests.extend(self.of(path).iter().map(|own| Schema::Already(Box::new(about(test.clone(), own)))));
                    continue;
                }
                Constraint::Disjunction(disjuncts) => {
                    schemata.push(Schema::any(disjuncts.iter().map(|disjunct| self.schema(disjunct))));
                    continue;
                }
            };
            for left in self.of(path) {
                let relate = |right| Schema::Relate(relation, [left.clone(), right]);
                match operand {
                    Operand::Path(other) => schemata.extend(self.of(other).into_iter().map(relate)),
                    Operand::Values(values) => {
                        let upper =
                            (relation == Relation::Overlaid).then(|| Designator::Local(format!("{number}").into()));
                        schemata.push(Schema::any(
                            values.iter().map(|value| equations(upper.as_ref().unwrap_or(&left), value)),
                        ));
                        schemata.extend(upper.map(relate));
                    }
                }
            }
        }
        Schema::all(schemata.into_iter().chain(tests))
    }
}

struct Lowering<'a> {
    file: &'a GrammarFile,
    /// Those of the entries and those that rules expand.
    categories: IndexSet<Name>,
}

impl Lowering<'_> {
    /// A symbol without its index. Anything but a number is an index only after a known category.
    fn category(&self, symbol: &Symbol) -> Name {
        let is_index = |&(category, index): &(&str, &str)| {
            let is_known = |name: &str| name == ANY || self.categories.contains(name);
            !category.is_empty() && (index.parse::<u32>().is_ok() || !is_known(&symbol.name) && is_known(category))
        };
        symbol.name.rsplit_once('_').filter(is_index).map_or(symbol.name.clone(), |(category, _)| category.into())
    }

    fn matching(&self, symbol: &Symbol) -> Vec<Name> {
        let category = self.category(symbol);
        if &*category == ANY { self.categories.iter().cloned().collect() } else { vec![category] }
    }

    /// An `X` on the left is whichever category the constraints give it.
    fn is_variable(&self, rule: &Rule) -> bool {
        let mut names_category = false;
        for_each_path(&rule.constraints, &mut |path| {
            let is_category = path.attributes.first().is_none_or(|name| *name == self.file.category_feature);
            names_category |= path.symbol.name == rule.mother.name && is_category;
        });
        names_category && &*self.category(&rule.mother) == ANY
    }

    fn expansion(&self, rule: &Rule, mother: &Name, daughters: &[Symbol]) -> (Regular<Term<Name>>, u64) {
        let [up, down] = [Designator::Up, Designator::Down].map(|node| node.attribute(FEATURES));
        let mut named = BTreeSet::new();
        for_each_path(&rule.constraints, &mut |path| _ = named.insert(&path.symbol.name));
        let (mut places, mut schemata) = (Places(vec![(&rule.mother.name, up.clone())]), Vec::new());
        for (daughter, number) in daughters.iter().zip(1..) {
            let is_last = number == daughters.len();
            let place = if is_last { down.clone() } else { Designator::Up.attribute(&number.to_string()) };
            let link = named.contains(&daughter.name).then(|| Rc::new(Schema::equal(place.clone(), down.clone())));
            schemata.extend((!is_last).then(|| Vec::from_iter(link)));
            places.0.push((&daughter.name, place));
        }
        let category = Schema::equal(up.attribute(&self.file.category_feature), Designator::Atom(mother.clone()));
        let last = Rc::new(Schema::all([category, places.schema(&rule.constraints)]));
        let alternatives = last.alternatives();
        schemata.push(vec![last]);
        let term = |(at, schemata): (usize, Vec<Rc<Schema>>)| {
            let categories =
                daughters.get(at).map_or(vec![None], |own| self.matching(own).into_iter().map(Some).collect());
            Regular::Union(
                categories
                    .into_iter()
                    .map(|symbol| Regular::Term(Term { symbol, schemata: schemata.clone() }))
                    .collect(),
            )
        };
        (Regular::Sequence(schemata.into_iter().enumerate().map(term).collect()), alternatives)
    }

    fn check(&self, rule: &Rule, has_entries: bool, report: &mut Report) {
        let symbols = || rule.expansions.iter().flatten();
        for symbol in symbols().filter(|_| has_entries) {
            let category = self.category(symbol);
            if &*category != ANY && !self.categories.contains(&category) {
                let advice = suggestion(&category, self.categories.iter().map(|name| &**name));
                report.warn(symbol.span, format!("the category {category} has no rule and no entry{advice}"));
            }
        }
        for daughters in &rule.expansions {
            let mut seen = BTreeSet::from([&rule.mother.name]);
            if let Some(Symbol { name, span }) = daughters.iter().find(|symbol| !seen.insert(&symbol.name)) {
                let message = format!(
                    "{name} is repeated without an index such as {name}_1, so a constraint on it holds of each"
                );
                report.warn(*span, message);
            }
        }
        for_each_path(&rule.constraints, &mut |Path { symbol: Symbol { name, span }, .. }| {
            let names = || symbols().chain([&rule.mother]).map(|symbol| &*symbol.name);
            if !names().any(|own| own == &**name) {
                let advice = suggestion(name, names());
                report.warn(*span, format!("the rule has no symbol {name}, so this constraint is passed over{advice}"));
            }
        });
    }
}

/// A plain rule by the numbers of its categories, and how many alternatives its constraints have.
struct Shape {
    mother: usize,
    daughters: Vec<Vec<usize>>,
    alternatives: u64,
}

/// PC-KIMMO stops a loop when a rule gives the same features again. So a category is allowed to
/// recur once for each of its rules that can be on a loop.
fn laps(shapes: &[Shape], categories: usize) -> u32 {
    let mut is_nullable = vec![false; categories];
    let vanishes = |daughter: &Vec<usize>, is_nullable: &[bool]| daughter.iter().any(|&category| is_nullable[category]);
    while let Some(shape) = shapes
        .iter()
        .find(|shape| !is_nullable[shape.mother] && shape.daughters.iter().all(|own| vanishes(own, &is_nullable)))
    {
        is_nullable[shape.mother] = true;
    }
    // The daughters that can cover all that their mother does.
    let lone = |shape: &'_ Shape| -> Vec<usize> {
        let solid: Vec<&Vec<usize>> = shape.daughters.iter().filter(|own| !vanishes(own, &is_nullable)).collect();
        match solid[..] {
            [] => shape.daughters.concat(),
            [only] => only.clone(),
            _ => Vec::new(),
        }
    };
    let edges = shapes.iter().flat_map(|shape| lone(shape).into_iter().map(|daughter| (shape.mother, daughter)));
    let (components, mut counts) = (components(categories, edges), vec![0u64; categories]);
    for shape in
        shapes.iter().filter(|shape| lone(shape).iter().any(|&own| components[own] == components[shape.mother]))
    {
        counts[shape.mother] = counts[shape.mother].saturating_add(shape.alternatives);
    }
    counts.into_iter().max().filter(|&most| most > 0).map_or(0, |most| most.clamp(*LAPS.start(), *LAPS.end()) as u32)
}

/// Adds the rules and the root category to a grammar that has its lexicon, and returns its [`laps`].
pub fn rules(file: &GrammarFile, grammar: &mut Grammar, report: &mut Report) -> u32 {
    let mut lowering =
        Lowering { file, categories: grammar.lexicon.entries().map(|entry| entry.category.clone()).collect() };
    let has_entries = !lowering.categories.is_empty();
    // The shortest first, so that `Stem` is known by the time that `Stem_a` is met.
    let mut fixed: Vec<&Rule> = file.rules.iter().filter(|rule| !lowering.is_variable(rule)).collect();
    fixed.sort_by_key(|rule| rule.mother.name.len());
    fixed.into_iter().for_each(|rule| _ = lowering.categories.insert(lowering.category(&rule.mother)));

    let (mut rules, mut shapes) = (IndexMap::<Name, grammar::Rule>::new(), Vec::new());
    let numbers =
        |names: &[Name]| names.iter().filter_map(|name| lowering.categories.get_index_of(name)).collect::<Vec<_>>();
    for rule in &file.rules {
        lowering.check(rule, has_entries, report);
        let mothers = if lowering.is_variable(rule) {
            lowering.matching(&rule.mother)
        } else {
            vec![lowering.category(&rule.mother)]
        };
        for (mother, number) in mothers.iter().zip(numbers(&mothers)) {
            let lowered = rules.entry(mother.clone()).or_insert_with(|| grammar::Rule {
                mother: mother.clone(),
                daughters: Regular::nothing(),
                spliced: false,
                span: rule.mother.span,
            });
            let Regular::Union(expansions) = &mut lowered.daughters else { continue };
            for daughters in &rule.expansions {
                let (expansion, alternatives) = lowering.expansion(rule, mother, daughters);
                expansions.push(expansion);
                let daughters = daughters.iter().map(|daughter| numbers(&lowering.matching(daughter))).collect();
                shapes.push(Shape { mother: number, daughters, alternatives });
            }
        }
    }
    grammar.rules = rules.into_values().collect();
    if let Some(start) = file.start.as_ref().or(file.rules.first().map(|rule| &rule.mother)) {
        let root = lowering.category(start);
        if !lowering.categories.contains(&root) {
            let advice = suggestion(&root, lowering.categories.iter().map(|name| &**name));
            report.error(start.span, format!("the start symbol {root} has no rule{advice}"));
        }
        grammar.settings.root = root;
    }
    laps(&shapes, lowering.categories.len())
}
