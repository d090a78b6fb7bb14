//! Invents a grammar and sentences for it from a seed.
//!
//! The phrases are S, A and B, and the words are N and V, which have a PRED, and P.

mod bindings;
mod dice;
mod rules;
mod schemata;

use dice::{Dice, FUNCTIONS};
use schemata::{Host, MARKS};

use crate::construct::Construct as C;
use crate::naive::expansion;
use crate::syntax::Designator::{Atom, Form, OutsideIn, Stem, Up, Variable};
use crate::syntax::*;

const WORDS: [(Name, Name); 6] = [("n1", "N"), ("n2", "N"), ("v1", "V"), ("v2", "V"), ("p1", "P"), ("p2", "P")];
const LONGEST_SENTENCE: usize = 6;

pub struct Invention {
    pub constructs: Vec<C>,
    pub grammar: Grammar,
    pub sentences: Vec<Vec<Name>>,
}

pub fn invent(seed: u64, wanted: &[C]) -> Invention {
    let mut dice = Dice::new(seed, wanted);
    let grammar = Grammar {
        rules: dice.rules(),
        templates: dice.templates(),
        lexicons: dice.lexicons(),
        governable: dice.governable.clone(),
        semantic: if dice.has(C::SemanticFunction) { vec!["ADJ", "TOPIC"] } else { Vec::new() },
        nondistributive: if dice.has(C::Nondistributive) {
            dice.several(2, &["NUM", "CASE", "ADJ"])
        } else {
            Vec::new()
        },
        order: dice.order(),
        allows_empty_nodes: dice.has(C::EmptyNode),
        reparse: dice.has(C::Reparse).then_some("R"),
    };
    let mut sentences = Vec::new();
    for _ in 0..40 {
        let mut words = Vec::new();
        let is_whole = dice.derive(&grammar, &Predicate::bare("S"), 0, &mut words).is_some();
        if is_whole && !words.is_empty() && sentences.len() < 8 && !sentences.contains(&words) {
            sentences.push(words);
        }
    }
    sentences.sort_by_key(Vec::len);
    Invention { constructs: dice.constructs, grammar, sentences }
}

impl Dice {
    fn templates(&mut self) -> Vec<(Name, Schema)> {
        let mut templates = Vec::new();
        if self.has(C::Template) {
            let (parameter, value) = (Atom("_D"), self.atom());
            let other =
                Schema::All(vec![Schema::Exists(parameter.clone()), parameter.clone().equals(value.clone()).negated()]);
            templates.push(("FIRST", Schema::Any(vec![other, parameter.clone().equals(value), Schema::Parameter])));
            let inner = Schema::Call("FIRST", parameter, self.condition(Host::Elsewhere).into());
            templates.push(("SECOND", Schema::Any(vec![Schema::Parameter.negated(), inner])));
        }
        if self.has(C::LexicalRule) {
            let [first, second, third] = self.several(3, &FUNCTIONS)[..] else { unreachable!() };
            let rewrite = |from, to| Up.at(from).is(Relation::Rewrites, to);
            let demotion = match self.below(3) {
                0 => Up.at(third).at("SUBJ").equals(Up.at(first)),
                _ => Schema::Any(vec![rewrite(second, Up.at(third)), rewrite(second, Atom("NULL"))]),
            };
            let change = vec![Up.at("CASE").equals(Atom("_D")), rewrite(first, Up.at(second)), demotion];
            templates
                .push(("CHANGE", Schema::All(vec![Schema::Parameter, Schema::Optional(Schema::All(change).into())])));
        }
        templates
    }

    fn governed(&mut self, function: Name) -> Designator {
        match self.has(C::OpenArgument).then(|| self.below(5)) {
            Some(0) => Variable(Up.into(), Up.at("ROLE").into()),
            Some(1 | 2) => OutsideIn(Up.into(), Route::Union([function, "TOPIC"].map(Route::step).into())),
            _ => Up.at(function),
        }
    }

    fn frame(&mut self, functions: &[Name]) -> Schema {
        let mut thematic: Vec<_> = functions.iter().map(|function| self.governed(function)).collect();
        let others = Vec::from_iter(thematic.pop_if(|_| self.chance(15)));
        Up.at("PRED").equals(Form(Stem.into(), thematic, others))
    }

    fn subentry(&mut self, operator: Name, category: Name) -> Subentry {
        let mut frames = vec![Vec::new()];
        for _ in 0..if category == "N" { self.pick(&[0, 1]) } else { self.pick(&[1, 1, 2]) } {
            let governable = self.governable.clone();
            frames.push(
                FUNCTIONS.into_iter().filter(|f| self.chance(if governable.contains(f) { 75 } else { 15 })).collect(),
            );
        }
        frames.sort_unstable();
        frames.dedup();
        let mut frames: Vec<Schema> = frames.iter().map(|functions| self.frame(functions)).collect();
        let mut schemata = match frames.len() {
            _ if category == "P" || self.uses(C::Completeness, 25) || self.uses(C::SemanticFunction, 25) => Vec::new(),
            1 => vec![frames.remove(0)],
            _ => vec![Schema::Any(frames)],
        };
        if category == "V" && self.uses(C::LexicalRule, 80) {
            schemata.extend(self.chance(50).then(|| Up.at(self.pick(&FUNCTIONS)).at("NUM").equals(self.atom())));
            schemata = vec![Schema::Call("CHANGE", self.atom(), Schema::All(schemata).into())];
        }
        schemata.extend(self.chance(40).then(|| Up.at(self.feature()).equals(self.atom())));
        // An uncertainty can only end in a function that something has mentioned.
        if category == "V" && self.uses(C::OutsideIn, 40) {
            schemata.push(Up.at(self.pick(&FUNCTIONS)).at("CASE").equals(self.atom()));
        }
        if self.uses(C::VariableAttribute, 60) {
            schemata.push(Up.at("ROLE").equals(Atom(self.pick(&["OBJ", "OBJ", "TOPIC"]))));
        }
        if self.uses(C::VariableMark, 40) {
            schemata.push(Up.at("HUE").equals(Atom(self.pick(&MARKS))));
        }
        schemata.extend(self.extras(Host::Word));
        let schema = if matches!(operator, "-" | "=") { TRUE } else { Schema::All(schemata) };
        Subentry { operator, category, schema }
    }

    fn lexicons(&mut self) -> [Vec<Entry>; 2] {
        let mut lexicons = [Vec::new(), Vec::new()];
        let unknown = self.has(C::Unknown).then_some(("-unknown", "N"));
        for (headword, category) in WORDS.into_iter().chain(unknown) {
            let other = self.chance(20).then(|| self.pick(&["N", "V", "P"]));
            let subentries = [category].into_iter().chain(other).map(|category| self.subentry("", category)).collect();
            if headword != "n2" || unknown.is_none() {
                lexicons[0].push(Entry { headword, subentries, keeps_others: false });
            }
            if self.uses(C::EditEntry, 50) {
                let count = 1 + self.below(2);
                let edits = self.several(count, &["N", "V", "P"]).into_iter().map(|category| {
                    let operator = self.pick(&["+", "+", "-", "!", "="]);
                    self.subentry(operator, category)
                });
                lexicons[1].push(Entry { headword, subentries: edits.collect(), keeps_others: self.chance(70) });
            }
        }
        lexicons
    }

    fn order(&mut self) -> Vec<Vec<Name>> {
        let mut order: Vec<Vec<Name>> = Vec::new();
        let count = self.pick(&[2, 3, 3, 3]);
        for mark in self.several(count, &MARKS) {
            let prefix = if self.uses(C::Preference, 50) {
                "+"
            } else if self.uses(C::Ungrammatical, 50) {
                "*"
            } else {
                ""
            };
            let mark = name(&format!("{prefix}{mark}"));
            match order.last_mut() {
                Some(rank) if self.uses(C::EqualRank, 70) => rank.push(mark),
                _ => order.push(vec![mark]),
            }
        }
        if self.has(C::Neutral) {
            order.last_mut().into_iter().for_each(|rank| rank.push("NEUTRAL"));
        }
        let mut at = 0;
        for (construct, keyword, percent) in [
            (C::Nogood, "NOGOOD", 100),
            (C::StopPoint, "STOPPOINT", 100),
            (C::StopPoint, "STOPPOINT", 40),
            (C::CStructure, "CSTRUCTURE", 100),
        ] {
            if self.uses(construct, percent) && !order[at..].iter().flatten().any(|mark| *mark == "NEUTRAL") {
                at = (at + if construct == C::CStructure { 2 } else { 1 }).min(order.len());
                order.insert(at, vec![keyword]);
                at += 1;
            }
        }
        order
    }

    /// Adds the words of a random derivation, which heeds neither schemata nor filters.
    fn derive(&mut self, grammar: &Grammar, predicate: &Predicate, depth: usize, words: &mut Vec<Name>) -> Option<()> {
        let start = words.len();
        match predicate {
            _ if depth > 6 || start > LONGEST_SENTENCE => return None,
            Predicate::Term("e", _) => {}
            Predicate::Term(category, _) => match expansion::rule(grammar, category) {
                Some(body) => self.derive(grammar, &body, depth + 1, words)?,
                None => words.push(self.pick(&WORDS.iter().filter(|word| word.1 == *category).collect::<Vec<_>>()).0),
            },
            Predicate::Sequence(parts) => parts.iter().try_for_each(|part| self.derive(grammar, part, depth, words))?,
            Predicate::Union(parts) if !parts.is_empty() => {
                let part = if self.chance(30) { 0 } else { self.below(parts.len()) };
                self.derive(grammar, &parts[part], depth, words)?
            }
            Predicate::Repeat(body, min, max) => {
                // Now and then there is one too many.
                let count = (min + self.pick(&[0, 0, 0, 1, 1, 2])).min(max.map_or(9, |max| max + usize::from(max > 1)));
                (0..count).try_for_each(|_| self.derive(grammar, body, depth, words))?
            }
            Predicate::Binary(operator, parts) => {
                self.derive(grammar, &parts[0], depth, words)?;
                let end = words.len();
                if *operator == Operator::Shuffle || *operator == Operator::Ignore && self.chance(40) {
                    self.derive(grammar, &parts[1], depth, words)?;
                    let (at, added) = (start + self.below(end - start + 1), words.len() - end);
                    words[at..].rotate_right(added);
                }
            }
            Predicate::NonEmpty(body) => self.derive(grammar, body, depth, words)?,
            _ => return None,
        }
        (words.len() <= LONGEST_SENTENCE).then_some(())
    }
}
