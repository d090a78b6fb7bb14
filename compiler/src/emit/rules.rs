//! Rules as minimal automata with programs on their arcs, and the indexes that the chart needs.

use std::collections::BTreeSet;
use std::rc::Rc;

use ambigram_engine::image::instruction::EMPTY_PROGRAM;
use ambigram_engine::image::tables::{Arc, Category, NONE, Run, State};
use rustc_hash::FxHashMap;

use super::demand::{self, touches::Touches};
use super::stage;
use super::store::{CATEGORY_FACT, Emitted, Store};
use crate::automaton::components::components;
use crate::automaton::network::Network;
use crate::automaton::predicate::Alphabet;
use crate::diagnostic::Report;
use crate::model::ANY_CATEGORY;
use crate::model::Name;
use crate::model::description::{Designator, Schema};
use crate::model::grammar::{Convention, Grammar, Rule};

const TOO_LARGE: &str = "the automaton of this rule would have more than 200,000 states; a shuffle doubles it with each item, \
                         and a complement can tell only 12 annotations of one category apart";

/// What one rule adds to the tables beside its states.
#[derive(Clone, Default)]
struct Written {
    start: Option<(u32, u32)>,
    empty: Vec<u32>,
    spliced: bool,
}

/// Call it after the lexicon, so that every category is known by the end.
pub fn write(store: &mut Store, grammar: &Grammar, report: &mut Report) {
    let mut touches = FxHashMap::default();
    let mut written: FxHashMap<u32, Written> = FxHashMap::default();
    for rule in &grammar.rules {
        match write_rule(store, rule, &grammar.settings.conventions, &mut touches) {
            Ok(rule_written) => drop(written.insert(store.category(&rule.mother), rule_written)),
            Err(reason) => report.error(rule.span, format!("in the rule for {}: {reason}", rule.mother)),
        }
    }
    for name in &grammar.settings.empty_categories {
        written.entry(store.category(name)).or_default().empty.push(EMPTY_PROGRAM);
    }
    let written: Vec<Written> =
        (0..store.categories.len() as u32).map(|category| written.remove(&category).unwrap_or_default()).collect();
    write_categories(store, &written);
    demand::write(store, grammar, &touches);
}

fn write_rule(
    store: &mut Store,
    rule: &Rule,
    conventions: &[Convention],
    touches: &mut FxHashMap<u32, Touches>,
) -> Emitted<Written> {
    let mother = store.category(&rule.mother);
    let mut alphabet = Alphabet::of(&rule.daughters).telling_terms_apart();
    let network = alphabet.compile(&rule.daughters).map_err(|_| TOO_LARGE)?;
    // Labels become a category and a program, so those that compile alike merge unless different terms gave them.
    let mut pairs = indexmap::IndexSet::<(u32, u32, _)>::from_iter([(NONE, EMPTY_PROGRAM, BTreeSet::new())]);
    let mut numbers: FxHashMap<u32, u32> = FxHashMap::default();
    for &(number, _) in network.states.iter().flat_map(|state| &state.arcs) {
        if numbers.contains_key(&number) {
            continue;
        }
        let label = alphabet.label(number);
        let daughter = label.symbol.map(|symbol| &alphabet.symbols[symbol as usize]);
        let own: Vec<&Rc<Schema>> = label.own.iter().map(|&schema| &alphabet.schemata[schema as usize]).collect();
        let mut schemata = separate_names(alphabet.schemata_of(label));
        if let Some(daughter) = daughter {
            schemata.extend(
                conventions
                    .iter()
                    .filter(|convention| applies(convention, &own))
                    .map(|convention| convention.schema.clone()),
            );
            schemata.extend(category_facts(store, daughter));
        }
        let schema = Schema::all(schemata);
        let program = stage::emit(store, &schema)?;
        touches.entry(program).or_insert_with(|| Touches::of(&schema, store));
        let category = daughter.map_or(NONE, |name| store.category(name));
        numbers.insert(number, pairs.insert_full((category, program, label.occurrences.clone())).0 as u32);
    }
    let pairs: Vec<(u32, u32)> = pairs.into_iter().map(|(category, program, _)| (category, program)).collect();
    let network = network.relabel(|label| numbers[&label]).minimal().map_err(|_| TOO_LARGE)?;
    let mut network = share_alike_arcs(network, &pairs);
    let start = &mut network.states[0];
    let annotated = start.arcs.extract_if(.., |arc| pairs[arc.0 as usize].0 == NONE).map(|arc| pairs[arc.0 as usize].1);
    let empty = annotated.chain(start.accepts.then_some(EMPTY_PROGRAM)).collect();
    let backbone = network.relabel(|label| pairs[label as usize].0 + 1).minimal().map_err(|_| TOO_LARGE)?;
    let tables = &mut store.tables;
    let start = write_states(&network, mother, &mut tables.states, &mut tables.arcs, |label| pairs[label as usize]);
    let backbone = write_states(&backbone, mother, &mut tables.backbone_states, &mut tables.backbone_arcs, |label| {
        (label - 1, NONE)
    });
    Ok(Written { start: Some((start, backbone)), empty, spliced: rule.spliced })
}

/// Lets terms that compile alike share their arcs, and so their edges, where that loses no solution.
fn share_alike_arcs(network: Network, pairs: &[(u32, u32)]) -> Network {
    let mut firsts = FxHashMap::default();
    let classes: Vec<u32> = pairs.iter().zip(0..).map(|(pair, label)| *firsts.entry(pair).or_insert(label)).collect();
    let class_of = |label: u32| classes[label as usize];
    if firsts.len() == pairs.len() || network.has_alike_strings(class_of).unwrap_or(true) {
        return network;
    }
    network.relabel(class_of).minimal().unwrap_or(network)
}

/// Schemata that were written on different terms do not share local names.
fn separate_names(mut schemata: Vec<Schema>) -> Vec<Schema> {
    fn rename(schema: &mut Schema, index: usize) {
        schema.edit_deeply(&mut |designator| match designator {
            Designator::Local(name) => *name = format!("{name}\0{index}").into(),
            _ => designator.edit_off_path(&mut |off_path| rename(off_path, index)),
        });
    }
    schemata.iter_mut().enumerate().skip(1).for_each(|(index, schema)| rename(schema, index));
    schemata
}

fn applies(convention: &Convention, schemata: &[&Rc<Schema>]) -> bool {
    let is_mention = |designator: &Designator| match &convention.unless {
        None => *designator == Designator::Down,
        Some(attribute) => {
            let mut found = false;
            designator.for_each_attribute(&mut |name| found |= name == attribute);
            found
        }
    };
    !schemata.iter().any(|schema| schema.mentions(is_mention))
}

/// Records a daughter's category where some CAT will look for it. That the mother has one is recorded
/// too, since the root is no one's daughter.
fn category_facts(store: &Store, daughter: &Name) -> Vec<Schema> {
    let owners =
        [Some(Designator::Down), store.survey.tests_nodes.then_some(Designator::OwnNode)].into_iter().flatten();
    let tested =
        || [&**daughter, ANY_CATEGORY].into_iter().filter(|&name| store.survey.tested_categories.contains(name));
    let fact = |owner: Designator, name: &str| {
        Schema::equal(owner.attribute(&format!("{CATEGORY_FACT}{name}")), Designator::Atom("+".into()))
    };
    let mothers = [Some(Designator::Up), store.survey.tests_nodes.then_some(Designator::MotherNode)];
    let mothers = mothers.into_iter().flatten().filter(|_| store.survey.tested_categories.contains(ANY_CATEGORY));
    let own = owners.flat_map(|owner| tested().map(move |name| fact(owner.clone(), name)));
    own.chain(mothers.map(|mother| fact(mother, ANY_CATEGORY))).collect()
}

fn write_states(
    network: &Network,
    mother: u32,
    states: &mut Vec<State>,
    arcs: &mut Vec<Arc>,
    pair_of: impl Fn(u32) -> (u32, u32),
) -> u32 {
    let first = states.len() as u32;
    for state in &network.states {
        let arc = |&(label, target): &(u32, u32)| Arc {
            category: pair_of(label).0,
            program: pair_of(label).1,
            target: first + target,
        };
        let mut own: Vec<Arc> = state.arcs.iter().map(arc).collect();
        own.sort_by_key(|arc| arc.category);
        states.push(State { arcs: Run::append(arcs, own), mother, accepts: state.accepts.into(), demand: 0 });
    }
    first
}

fn write_categories(store: &mut Store, written: &[Written]) {
    let tables = &store.tables;
    let first_arcs = |rule: &Written| {
        rule.start.map_or(Vec::new(), |(_, start)| {
            tables.backbone_states[start as usize].arcs.of(&tables.backbone_arcs).to_vec()
        })
    };
    let firsts: Vec<Vec<Arc>> = written.iter().map(first_arcs).collect();
    let mut begins = vec![Vec::new(); written.len()];
    for (arcs, mother) in firsts.iter().zip(0..) {
        arcs.iter().for_each(|arc| begins[arc.category as usize].push(Arc { category: mother, ..*arc }));
    }
    let alone = |arcs: &Vec<Arc>| {
        arcs.iter()
            .filter(|arc| tables.backbone_states[arc.target as usize].accepts != 0)
            .map(|arc| arc.category)
            .collect()
    };
    let only_daughters: Vec<Vec<u32>> = firsts.iter().map(alone).collect();
    let chains = only_daughters.iter().enumerate();
    let components =
        components(written.len(), chains.flat_map(|(mother, own)| own.iter().map(move |&to| (mother, to as usize))));
    for (category, rule) in written.iter().enumerate() {
        let name = store.categories[category].clone();
        let is_tested = store.survey.tested_categories.contains(&name);
        let record = Category {
            name: store.symbol(&name),
            start: rule.start.map_or(NONE, |(start, _)| start),
            begins: Run::append(&mut store.tables.backbone_arcs, begins[category].iter().copied()),
            corners: Run::append(&mut store.tables.words, firsts[category].iter().map(|arc| arc.category)),
            empty: Run::append(&mut store.tables.words, rule.empty.iter().copied()),
            demand: 0,
            fact: if is_tested { store.symbol(&format!("{CATEGORY_FACT}{name}")) } else { NONE },
            cyclic: only_daughters[category]
                .iter()
                .any(|&only| components[only as usize] == components[category])
                .into(),
            spliced: rule.spliced.into(),
        };
        store.tables.categories.push(record);
    }
}
