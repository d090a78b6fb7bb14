//! Lists every annotated tree of a sentence.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::daughters::{Reading, readings};
use super::expansion;
use super::ranking::Order;
use crate::syntax::{Designator, Grammar, Name, Predicate, Schema};

const MOST_TREES: usize = 60;
/// How many empty daughters an invented rule can have. An empty node has no daughters.
const MOST_EMPTIES: usize = 2;

/// There are too many trees or solutions to list, or a structure has no end.
#[derive(Debug)]
pub struct OutOfReach;

/// A constituent. A word is one without a reading, and an empty node has the word "".
pub struct Tree {
    pub label: Name,
    pub reading: Option<Rc<Reading>>,
    pub daughters: Vec<Rc<Tree>>,
    /// The marks in it that no disjunct can avoid.
    certain_marks: Vec<Name>,
}

impl std::fmt::Display for Tree {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.reading.is_none() {
            return write!(f, "{}", self.label);
        }
        write!(f, "({}", self.label)?;
        self.daughters
            .iter()
            .filter(|daughter| !daughter.label.is_empty())
            .try_for_each(|daughter| write!(f, " {daughter}"))?;
        write!(f, ")")
    }
}

type Trees = Rc<Vec<Rc<Tree>>>;
/// A right-hand side, with the categories that it names.
type Expansion = Rc<(Predicate, BTreeSet<Name>)>;
/// A string of categories, with the trees of each.
type Daughters = (Vec<Name>, Vec<Trees>);

/// The trees of a grammar's categories over any words.
pub struct Lister<'a> {
    grammar: &'a Grammar,
    rules: BTreeMap<Name, Option<Expansion>>,
    readings: BTreeMap<(Name, Vec<Name>), Vec<Rc<Reading>>>,
    trees: BTreeMap<(Name, Vec<Name>, Vec<Name>, usize), Trees>,
    /// Whether a tree was ever left out for having a non-branching cycle.
    pub met_cycle: bool,
}

impl<'a> Lister<'a> {
    pub fn new(grammar: &'a Grammar) -> Lister<'a> {
        Lister { grammar, rules: BTreeMap::new(), readings: BTreeMap::new(), trees: BTreeMap::new(), met_cycle: false }
    }

    /// `above` has the categories that dominate this one without branching.
    pub fn trees(&mut self, category: Name, words: &[Name], above: &[Name], pass: usize) -> Result<Trees, OutOfReach> {
        if above.contains(&category) {
            self.met_cycle = true;
            return Ok(Trees::default());
        }
        let key = (category, words.to_vec(), above.to_vec(), pass);
        if let Some(known) = self.trees.get(&key) {
            return Ok(known.clone());
        }
        let mut found = Vec::new();
        if let [word] = *words {
            for (_, schema) in expansion::entry(self.grammar, word).into_iter().filter(|entry| entry.0 == category) {
                let reading = Reading { schemata: vec![vec![schema]], excluded: Vec::new() };
                found.push(constituent(category, reading.into(), vec![leaf(word)]));
            }
        }
        if let Some(rule) = self.rule(category) {
            let above = [above, &[category]].concat();
            let empties = if self.grammar.allows_empty_nodes && !words.is_empty() { MOST_EMPTIES } else { 0 };
            for (categories, choices) in self.strings(&rule.1, words, &above, pass, empties)? {
                let read = || readings(&rule.0, &categories).into_iter().map(Rc::new).collect();
                for reading in &*self.readings.entry((category, categories.clone())).or_insert_with(read) {
                    if found.len() + choices.iter().map(|trees| trees.len()).product::<usize>() > MOST_TREES {
                        return Err(OutOfReach);
                    }
                    found.extend(product(&choices).into_iter().map(|row| constituent(category, reading.clone(), row)));
                }
            }
        }
        let order = Order(&self.grammar.order);
        found.retain(|tree| tree.certain_marks.iter().all(|mark| order.allows(mark, pass)));
        let cost =
            |tree: &Rc<Tree>| order.profile(tree.certain_marks.iter().copied().filter(|m| order.prunes_trees(m)));
        let least = found.iter().map(cost).min();
        found.retain(|tree| Some(cost(tree)) == least);
        Ok(self.trees.entry(key).or_insert(found.into()).clone())
    }

    fn rule(&mut self, category: Name) -> Option<Expansion> {
        let expand = || {
            let (mut body, mut named) = (expansion::rule(self.grammar, category)?, BTreeSet::new());
            body.edit(&mut |part| named.extend(if let Predicate::Term(name, _) = part { Some(*name) } else { None }));
            Some(Rc::new((body, named)))
        };
        self.rules.entry(category).or_insert_with(expand).clone()
    }

    /// Every string of `categories` that covers `words`, with the trees of each daughter.
    fn strings(
        &mut self,
        categories: &BTreeSet<Name>,
        words: &[Name],
        above: &[Name],
        pass: usize,
        empties: usize,
    ) -> Result<Vec<Daughters>, OutOfReach> {
        let mut strings = Vec::from_iter(words.is_empty().then(Daughters::default));
        for cut in usize::from(empties == 0)..=words.len() {
            let (first, rest) = words.split_at(cut);
            let rests = match first {
                [] => self.strings(categories, rest, above, pass, empties - 1)?,
                _ => self.strings(categories, rest, &[], pass, empties)?,
            };
            for &category in categories.iter().filter(|_| !rests.is_empty()) {
                let trees = self.trees(category, first, if rest.is_empty() && cut > 0 { above } else { &[] }, pass)?;
                for (names, choices) in rests.iter().filter(|_| !trees.is_empty()) {
                    strings
                        .push(([&[category], &names[..]].concat(), [std::slice::from_ref(&trees), choices].concat()));
                }
            }
        }
        Ok(strings)
    }
}

fn product(choices: &[Trees]) -> Vec<Vec<Rc<Tree>>> {
    choices.iter().fold(vec![Vec::new()], |rows, trees| {
        rows.iter().flat_map(|row| trees.iter().map(|tree| [row, std::slice::from_ref(tree)].concat())).collect()
    })
}

fn leaf(word: Name) -> Rc<Tree> {
    Rc::new(Tree { label: word, reading: None, daughters: Vec::new(), certain_marks: Vec::new() })
}

fn constituent(label: Name, reading: Rc<Reading>, mut daughters: Vec<Rc<Tree>>) -> Rc<Tree> {
    fn certain(schema: &Schema) -> Vec<(Name, &Designator)> {
        match schema {
            Schema::Mark(mark, node) => vec![(*mark, node)],
            Schema::All(parts) => parts.iter().flat_map(certain).collect(),
            _ => Vec::new(),
        }
    }
    if daughters.is_empty() {
        daughters.push(leaf(""));
    }
    let mut certain_marks: Vec<Name> = daughters.iter().flat_map(|tree| tree.certain_marks.clone()).collect();
    for schemata in &reading.schemata {
        certain_marks.extend(schemata.iter().flat_map(certain).collect::<BTreeSet<_>>().iter().map(|mark| mark.0));
    }
    Rc::new(Tree { label, reading: Some(reading), daughters, certain_marks })
}
