//! A whole grammar: its rules, its lexicon and its settings.

use std::collections::BTreeMap;

use ambigram_engine::Limits;
use ambigram_engine::OptimalityOrder;
use ambigram_engine::image::token_class::TokenClass;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::Name;
use super::description::{Designator, Schema, Term};
use super::pattern::Patterns;
use super::regular::Regular;
use crate::source::Span;

pub struct Rule {
    pub mother: Name,
    pub daughters: Regular<Term<Name>>,
    /// Trees show its daughters in its place.
    pub spliced: bool,
    pub span: Span,
}

/// One category of one headword.
#[derive(Clone)]
pub struct Entry {
    /// It may contain `%stem` in a default entry.
    pub category: Name,
    /// A stem or tag of the morphology, rather than a whole token.
    pub morpheme: bool,
    /// An index into [`Lexicon::descriptions`].
    pub description: usize,
    pub predicate: Option<Name>,
    pub span: Span,
}

#[derive(Default)]
pub struct Lexicon {
    /// A headword with no entries is known, and so does not fall back on `unknown`.
    pub headwords: IndexMap<Name, Vec<Entry>, FxBuildHasher>,
    /// For other words that begin with a small and with a capital letter.
    pub unknown: [Vec<Entry>; 2],
    /// For other words of these classes, in place of `unknown`.
    pub classes: BTreeMap<TokenClass, Vec<Entry>>,
    /// For every token.
    pub token: Vec<Entry>,
    /// The headwords whose entries have errors, each with what to say when it is looked up.
    pub faulty: Vec<(Name, String)>,
    pub descriptions: IndexSet<Schema, FxBuildHasher>,
}

impl Lexicon {
    /// Makes an entry that shares its description with all that differ only in their predicate.
    pub fn entry(&mut self, category: Name, morpheme: bool, mut description: Schema, span: Span) -> Entry {
        let mut predicate: Option<Name> = None;
        description.edit_designators(&mut |designator| {
            if let Designator::Form(form) = designator
                && let Designator::Atom(name) = &form.function
                && predicate.get_or_insert_with(|| name.clone()) == name
            {
                form.function = Designator::Predicate;
            }
        });
        Entry { category, morpheme, description: self.descriptions.insert_full(description).0, predicate, span }
    }

    /// The entries of each headword, after the defaults under the names that their notations give them.
    pub fn groups(&self) -> impl Iterator<Item = (&str, &Vec<Entry>)> {
        let defaults = self.unknown.iter().map(|entries| ("-unknown", entries)).chain([("-token", &self.token)]);
        let classes = self.classes.iter().map(|(class, entries)| (class.name(), entries));
        defaults.chain(classes).chain(self.headwords.iter().map(|(word, entries)| (&**word, entries)))
    }

    /// Gives each entry what `describe` makes of its headword, itself and its description. The order is that of
    /// [`Lexicon::groups`].
    pub fn redescribe(&mut self, mut describe: impl FnMut(&str, &Entry, Schema) -> Schema) {
        let (old, mut new) = (std::mem::take(&mut self.descriptions), IndexSet::default());
        let entries = self.groups().flat_map(|(headword, entries)| entries.iter().map(move |entry| (headword, entry)));
        let number =
            |(word, entry): (_, &Entry)| new.insert_full(describe(word, entry, old[entry.description].clone())).0;
        let numbers: Vec<usize> = entries.map(number).collect();
        let groups = self.unknown.iter_mut().chain([&mut self.token]).chain(self.classes.values_mut());
        groups
            .chain(self.headwords.values_mut())
            .flatten()
            .zip(numbers)
            .for_each(|(entry, own)| entry.description = own);
        self.descriptions = new;
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.headwords.values().chain(&self.unknown).chain(self.classes.values()).chain([&self.token]).flatten()
    }
}

/// A schema that every daughter gets unless its own schemata mention something.
pub struct Convention {
    pub schema: Schema,
    /// The attribute whose mention suspends it, or `None` for `!`.
    pub unless: Option<Name>,
}

#[derive(Default)]
pub struct Settings {
    pub name: String,
    pub version: Option<String>,
    /// That of its sources, where they are not Unicode.
    pub encoding: Option<String>,
    pub root: Name,
    pub reparse: Option<Name>,
    pub governable: Patterns,
    pub semantic: Patterns,
    pub nondistributive: Patterns,
    /// If given, no other attribute distributes.
    pub distributive: Option<Patterns>,
    /// A governable function needs a PRED to govern it, even in an f-structure that has none.
    pub extended_coherence: bool,
    pub external: Patterns,
    pub parse_order: OptimalityOrder,
    pub generation_order: OptimalityOrder,
    pub conventions: Vec<Convention>,
    /// Categories that can have no daughters and are never spelt out, such as a preserved `e`.
    pub empty_categories: Vec<Name>,
    /// Lexical categories whose words have much to settle with their co-heads. It affects only speed.
    pub fusing_categories: Vec<Name>,
    pub timeout: Option<f64>,
    pub limits: Limits,
}

impl Settings {
    /// The marks of both optimality orders.
    pub fn marks(&self) -> impl Iterator<Item = &str> {
        self.parse_order.marks().chain(self.generation_order.marks())
    }
}

#[derive(Default)]
pub struct Grammar {
    pub settings: Settings,
    pub rules: Vec<Rule>,
    pub lexicon: Lexicon,
}

impl Grammar {
    /// Visits the whole schemata of every daughter and entry.
    pub fn for_each_description<'a>(&'a self, visit: &mut dyn FnMut(&'a Schema)) {
        for rule in &self.rules {
            rule.daughters.for_each_term(&mut |term| term.schemata.iter().for_each(|schema| visit(schema)));
        }
        let conventions = self.settings.conventions.iter().map(|convention| &convention.schema);
        self.lexicon.descriptions.iter().chain(conventions).for_each(visit);
    }

    /// Visits those, their parts, and their off-path schemata.
    pub fn for_each_schema<'a>(&'a self, visit: &mut dyn FnMut(&'a Schema)) {
        self.for_each_description(&mut |schema| schema.walk_off_path(visit));
    }
}
