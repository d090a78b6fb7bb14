//! Rules as regular expressions over annotated daughters.
//!
//! A constituent whose statements mention no other is one term, or a union of a few. Those that
//! statements tie together are spelt out in each combination, since what holds of one then depends
//! on whether the others are there.

use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::description::Lowerer;
use super::placement::{Choice, Clause, END, place};
use crate::model::Name;
use crate::model::description::{Designator, Schema, Term};
use crate::model::grammar;
use crate::model::regular::Regular;
use crate::probe::Probes;
use crate::xlfg::syntax::{Constituent, Rule, daughter_number};

const MAX_COMBINATIONS: usize = 4096;

type Daughters = Regular<Term<Name>>;

/// Whether `clause` has a conditional that the c-structure alone does not decide.
fn tests_features(clause: &Clause) -> bool {
    match clause {
        Clause::Plain(..) => false,
        Clause::With { body, .. } => body.iter().any(tests_features),
        Clause::If { condition, branches, .. } => {
            condition.mentions(|own| matches!(own, Designator::Path(..)))
                || branches.iter().flatten().any(tests_features)
        }
    }
}

/// One constituent of a rule.
struct Slot<'r> {
    written: &'r Constituent,
    /// The cases that the statements tell apart, each as the categories that it may have.
    cases: Vec<Vec<Name>>,
    /// The coverage probe of each category.
    probes: Vec<Option<Rc<Schema>>>,
}

impl<'r> Slot<'r> {
    fn new(written: &'r Constituent, number: usize, clauses: &[Clause], mut probes: Option<&mut Probes>) -> Slot<'r> {
        let mut is_switched = false;
        let mut note = |part: &Schema| {
            is_switched |= matches!(part, Schema::Category(own, _) if daughter_number(own) == Some(number))
        };
        clauses.iter().for_each(|clause| clause.for_each_schema(&mut |schema| schema.walk(&mut note)));
        let mut names: Vec<Name> = written.categories.iter().map(|category| category.name.clone()).collect();
        names.sort();
        names.dedup();
        let mut cases = if is_switched { names.into_iter().map(|name| vec![name]).collect() } else { vec![names] };
        cases.extend(written.optional.then(Vec::new));
        let is_free = written.optional || written.categories.len() > 1;
        let probes = written.categories.iter().map(|own| Some(probes.as_mut().filter(|_| is_free)?.disjunct(own.span)));
        Slot { written, cases, probes: probes.map(|probe| probe.map(Rc::new)).collect() }
    }

    fn terms(&self, case: &[Name], schemata: Vec<Schema>) -> Daughters {
        if case.is_empty() {
            return epsilon(schemata);
        }
        let schema = Rc::new(Schema::all(schemata));
        let term = |name: &Name| {
            let probe = self.written.categories.iter().zip(&self.probes).find(|(own, _)| own.name == *name);
            let schemata = [schema.clone()].into_iter().chain(probe.and_then(|(_, probe)| probe.clone())).collect();
            Regular::Term(Term { symbol: Some(name.clone()), schemata })
        };
        Regular::Union(case.iter().map(term).collect())
    }
}

fn epsilon(schemata: Vec<Schema>) -> Daughters {
    Regular::Term(Term { symbol: None, schemata: vec![Rc::new(Schema::all(schemata))] })
}

impl Lowerer<'_> {
    /// One rule for each mother, in the order of their first appearance.
    pub fn rules(&mut self, mut probes: Option<&mut Probes>) -> Vec<grammar::Rule> {
        let mut mothers: IndexMap<&Name, (&Rule, Vec<Daughters>), FxBuildHasher> = IndexMap::default();
        for rule in &self.project.rules {
            let daughters = self.daughters(rule, probes.as_deref_mut());
            mothers.entry(&rule.mother.name).or_insert((rule, Vec::new())).1.push(daughters);
        }
        let rule = |(first, branches): (&Rule, _)| grammar::Rule {
            mother: first.mother.name.clone(),
            daughters: Regular::Union(branches),
            spliced: false,
            span: first.mother.span,
        };
        mothers.into_values().map(rule).collect()
    }

    fn daughters(&mut self, rule: &Rule, mut probes: Option<&mut Probes>) -> Daughters {
        let (clauses, _) = self.item(false, |this| this.clauses(&rule.statements));
        let mut has_stem = false;
        for clause in &clauses {
            clause.for_each_schema(&mut |schema| has_stem |= schema.mentions(|own| *own == Designator::Stem));
        }
        if has_stem {
            self.report.error(rule.mother.span, "_THIS_ is the word of a lexical entry, so a rule cannot use it");
        }
        let probe = probes.as_deref_mut().and_then(|probes| {
            probes.declare_rule(&rule.mother.name, rule.mother.span, rule.span);
            probes.rule(rule.mother.span)
        });
        let slots = rule.constituents.iter().zip(1..);
        let slots: Vec<Slot<'_>> =
            slots.map(|(written, number)| Slot::new(written, number, &clauses, probes.as_deref_mut())).collect();

        let mentions: Vec<BTreeSet<usize>> = clauses.iter().map(Clause::daughters).collect();
        let ties = clauses.iter().zip(&mentions).filter(|(clause, own)| own.len() > 1 || tests_features(clause));
        let tied: BTreeSet<usize> = ties.flat_map(|(_, own)| own.iter().copied()).collect();
        let about = |wanted: &dyn Fn(&BTreeSet<usize>) -> bool| -> Vec<&Clause> {
            clauses.iter().zip(&mentions).filter(|(_, own)| wanted(own)).map(|(clause, _)| clause).collect()
        };
        let mut choices = vec![Choice::new()];
        for &number in &tied {
            let cases = &slots[number - 1].cases;
            if choices.len() * cases.len() > MAX_COMBINATIONS {
                let fault = format!("the statements of this rule tell more than {MAX_COMBINATIONS} sequences apart");
                self.report.error(rule.mother.span, format!("{fault}; divide it into smaller rules"));
                return Regular::nothing();
            }
            choices = with_each(&choices, number, cases);
        }
        let alone = |slot: &Slot<'_>, number: usize| {
            let own = about(&|own| own.contains(&number));
            let of_case = |case: &Vec<Name>| {
                let placed = place(own.iter().copied(), &Choice::from([(number, &case[..])]));
                slot.terms(case, placed.into_values().flatten().collect())
            };
            Regular::Union(slot.cases.iter().map(of_case).collect())
        };
        let shared = about(&|own| own.is_subset(&tied));
        let sequence = |choice: &Choice<'_>| {
            let (mut placed, mut terms) = (place(shared.iter().copied(), choice), Vec::new());
            for (slot, number) in slots.iter().zip(1..) {
                terms.push(match choice.get(&number) {
                    Some(case) => slot.terms(case, placed.remove(&number).unwrap_or_default()),
                    None => alone(slot, number),
                });
            }
            terms.push(epsilon(placed.remove(&END).unwrap_or_default()));
            terms.extend(probe.iter().map(|probe| epsilon(vec![probe.clone()])));
            Regular::Sequence(terms)
        };
        Regular::Union(choices.iter().map(sequence).collect())
    }
}

fn with_each<'c>(choices: &[Choice<'c>], number: usize, cases: &'c [Vec<Name>]) -> Vec<Choice<'c>> {
    let extended =
        |choice: &Choice<'c>, case: &'c Vec<Name>| choice.clone().into_iter().chain([(number, &case[..])]).collect();
    choices.iter().flat_map(|choice| cases.iter().map(move |case| extended(choice, case))).collect()
}
