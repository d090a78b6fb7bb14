//! The symbols that a designator can come to denote, going by the defining schemata of the whole grammar.
//!
//! Values are told apart only by the attribute or the local name that holds them, so a range may
//! have symbols that the designator never gets. It lacks none that it can get.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Name;
use crate::model::description::{Designator, Move, Relation, Schema, Segment};
use crate::model::grammar::Grammar;

/// A holder of values, or a source of them.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Slot {
    Symbol(Name),
    /// A source of symbols that the grammar need not spell: a headword, or the result of a CONCAT.
    Open,
    Attribute(Name),
    Local(Name),
    Member,
    /// What a metavariable denotes.
    Structure,
    /// An argument of a semantic form.
    Argument,
    /// The value of a variable attribute.
    Selected,
    /// The value of `?`, which flows into every attribute.
    Anything,
}

fn slot_of(step: &Move) -> Slot {
    match step {
        Move::Existing(name) | Move::Constructive(name) | Move::Parent(name) => Slot::Attribute(name.clone()),
        Move::Member | Move::Container => Slot::Member,
    }
}

fn slots(designator: &Designator) -> Vec<Slot> {
    let (start, segments) = designator.split();
    let Some((last, before)) = segments.split_last() else {
        return match start {
            Designator::Atom(name) => vec![Slot::Symbol(name.clone())],
            Designator::Alternatives(names) => names.iter().cloned().map(Slot::Symbol).collect(),
            Designator::Instance(base) => slots(base),
            Designator::Stem | Designator::Predicate => vec![Slot::Open],
            // The emitter makes names that begin with a NUL, and adds suffixes that do.
            Designator::Local(name) if name.starts_with('\0') => vec![Slot::Open],
            Designator::Local(name) => vec![Slot::Local(name.split('\0').next().unwrap_or(name).into())],
            Designator::Up | Designator::Down => vec![Slot::Structure],
            _ => Vec::new(),
        };
    };
    let earlier = || slots(&Designator::join(start, before));
    match last {
        Segment::Attribute(name) => match &**name {
            "BASE" => earlier(),
            "FN" | "SFID" | "WEIGHT" => vec![Slot::Open],
            _ if name.trim_start_matches("NOT").starts_with("ARG") => vec![Slot::Argument],
            _ => vec![Slot::Attribute(name.clone())],
        },
        Segment::Variable(_) => vec![Slot::Selected],
        Segment::Uncertain { path, .. } => {
            let mut ends = earlier();
            path.for_each_term(&mut |term| ends.extend(term.symbol.iter().map(slot_of)));
            ends.extend([Slot::Anything, Slot::Open].into_iter().filter(|_| path.is_open_ended()));
            ends
        }
    }
}

#[derive(Default)]
pub struct Ranges {
    /// The slots from which values flow into each.
    sources: FxHashMap<Slot, FxHashSet<Slot>>,
    /// The slots that name the variable attributes of defining schemata.
    selectors: FxHashSet<Slot>,
}

impl Ranges {
    pub fn new(grammar: &Grammar) -> Ranges {
        let mut ranges = Ranges::default();
        grammar.for_each_description(&mut |schema| ranges.define(schema));
        // A variable attribute can carry the name of another.
        let mut known = None;
        while let Some(names) = ranges.variable_attributes().filter(|names| known.as_ref() != Some(names)) {
            ranges.equate(&[Slot::Selected], &Vec::from_iter(names.iter().cloned().map(Slot::Attribute)));
            known = Some(names);
        }
        if ranges.variable_attributes().is_none() {
            ranges.flow(&[Slot::Open], &[Slot::Selected, Slot::Anything]);
        }
        ranges
    }

    /// It is `None` if the designator can be a symbol that the grammar does not spell.
    pub fn of(&self, designator: &Designator) -> Option<BTreeSet<Name>> {
        let slots = slots(designator);
        let is_named = !slots.contains(&Slot::Selected);
        self.symbols(slots).filter(|_| is_named)
    }

    /// The attributes that defining schemata can make without naming them.
    pub fn variable_attributes(&self) -> Option<BTreeSet<Name>> {
        self.symbols(self.selectors.iter().cloned().collect())
    }

    fn symbols(&self, slots: Vec<Slot>) -> Option<BTreeSet<Name>> {
        let reached = Some(self.reached(slots)).filter(|reached| !reached.contains(&Slot::Open))?;
        Some(
            reached
                .into_iter()
                .filter_map(|slot| if let Slot::Symbol(name) = slot { Some(name) } else { None })
                .collect(),
        )
    }

    /// The slots of `stack`, and all from which values flow into them.
    fn reached(&self, mut stack: Vec<Slot>) -> FxHashSet<Slot> {
        let mut reached = FxHashSet::default();
        while let Some(slot) = stack.pop() {
            if reached.insert(slot.clone()) {
                stack.extend(self.sources.get(&slot).into_iter().flatten().cloned());
                stack.extend(matches!(slot, Slot::Attribute(_)).then_some(Slot::Anything));
            }
        }
        reached
    }

    fn flow(&mut self, from: &[Slot], to: &[Slot]) {
        for slot in to.iter().filter(|slot| !matches!(slot, Slot::Symbol(_) | Slot::Open)) {
            self.sources.entry(slot.clone()).or_default().extend(from.iter().cloned());
        }
    }

    fn equate(&mut self, left: &[Slot], right: &[Slot]) {
        self.flow(left, right);
        self.flow(right, left);
    }

    fn define(&mut self, schema: &Schema) {
        match schema {
            Schema::All(parts) | Schema::Any(parts) => parts.iter().for_each(|part| self.define(part)),
            // The off-path schemata of a constraining equation define, though it does not.
            Schema::Not(inner) => {
                if let Schema::Not(positive) = &**inner {
                    positive.designators().iter().for_each(|designator| self.off_path(designator));
                }
            }
            Schema::Relate(Relation::Equal | Relation::Overlaid, [left, right]) => {
                self.equate(&slots(left), &slots(right))
            }
            Schema::Relate(Relation::Subsumes, [general, specific]) => self.flow(&slots(general), &slots(specific)),
            Schema::Relate(Relation::Member(_), [member, _]) => self.equate(&slots(member), &[Slot::Member]),
            Schema::Concat(parts) => parts.iter().for_each(|part| self.flow(&[Slot::Open], &slots(part))),
            _ => {}
        }
        for designator in schema.designators() {
            designator.walk(&mut |part| self.mention(part));
        }
    }

    fn mention(&mut self, designator: &Designator) {
        self.off_path(designator);
        for segment in designator.split().1 {
            if let Segment::Variable(name) = segment {
                self.selectors.extend(slots(name));
            }
        }
        match designator {
            Designator::Closed(members) => members.iter().for_each(|own| self.equate(&slots(own), &[Slot::Member])),
            Designator::Form(form) => {
                self.flow(&[Slot::Open], &slots(&form.function));
                form.arguments().for_each(|argument| self.equate(&slots(argument), &[Slot::Argument]));
            }
            _ => {}
        }
    }

    fn off_path(&mut self, designator: &Designator) {
        designator.for_each_move(&mut |term| {
            for schema in &term.schemata {
                self.equate(&[term.symbol.as_ref().map_or(Slot::Anything, slot_of)], &[Slot::Structure]);
                self.define(schema);
            }
        });
    }
}
