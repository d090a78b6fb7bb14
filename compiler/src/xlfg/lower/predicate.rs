//! PRED, LEXEME and SUBCAT, and the complex predicates that they make together.
//!
//! An affix or a SUBCAT only leaves word of itself in attributes that no f-structure shows. The
//! predicate that supplies the stem makes the one semantic form, with a disjunct for each thing
//! that it might find there. In a project without such parts, a PRED is just its forms.

use std::collections::BTreeSet;

use ambigram_engine::image::instruction::SurfaceScope;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::description::{Lowerer, present};
use super::frame::union;
use super::inventory::additions_of;
use super::placement::without_daughters;
use crate::compiler::xlfg::syntax::{Argument, Feature, Frame, Lexeme, Predicate, Side, Triplet, required, substitute};
use crate::model::Name;
use crate::model::description::{Designator, Form, Relation, Schema};
use crate::source::Span;

/// The most prefixes of one predicate, and the most suffixes.
const MAX_AFFIXES: usize = 6;

const STEM: &str = "\0stem";
/// The stem comes from a PRED, and not only from a LEXEME.
const HEADED: &str = "\0headed";
const SUBCAT: &str = "\0subcat";

fn atom(name: impl ToString) -> Designator {
    Designator::Atom(name.to_string().into())
}

fn lacks(owner: &Designator, attribute: &str) -> Schema {
    Schema::Exists(owner.clone().attribute(attribute)).negated()
}

fn has(owner: &Designator, attribute: &str) -> Schema {
    Schema::Exists(owner.clone().attribute(attribute))
}

fn is_among(name: &Designator, names: impl IntoIterator<Item = Name>) -> Schema {
    let names = Designator::Closed(names.into_iter().map(Designator::Atom).collect());
    Schema::Relate(Relation::Member(SurfaceScope::None), [name.clone(), names])
}

/// The attributes of one side. Its places are counted from the outside of the predicate's name.
impl Side {
    fn label(self) -> &'static str {
        if self == Side::Prefix { "\0prefix" } else { "\0suffix" }
    }

    /// Holds a form, since that is unique and knows where its word stands.
    fn place(self, number: usize) -> String {
        format!("{} {number}", self.label())
    }

    /// The text of the places up to this one.
    fn text(self, number: usize) -> String {
        format!("{} text {number}", self.label())
    }

    /// `parts`, which are given from the outside in, in the order of the name.
    fn ordered<const N: usize>(self, mut parts: [Designator; N]) -> [Designator; N] {
        if self == Side::Suffix {
            parts.reverse();
        }
        parts
    }
}

fn addition(number: usize) -> String {
    format!("\0argument {number}")
}

/// An f-structure whose semantic form is being made, and the frame that its stem brings.
#[derive(Clone, Copy)]
struct Head<'a> {
    owner: &'a Designator,
    frame: Option<&'a Frame>,
    span: Span,
}

impl Lowerer<'_> {
    pub fn predicate(&mut self, owner: &Designator, predicate: &Predicate) -> Schema {
        let (inventory, head) = (self.inventory, Head { owner, frame: predicate.frame.as_ref(), span: predicate.span });
        let lexeme = match &predicate.lexeme {
            Some(lexeme @ Lexeme { side: Some(side), .. }) => return self.affix(head, lexeme, *side),
            Some(lexeme) => lexeme,
            None => {
                let number = head.frame.and_then(|frame| inventory.subcats.get_index_of(frame)).unwrap_or(0);
                return Schema::equal(owner.clone().attribute(SUBCAT), Designator::Instance(Box::new(atom(number))));
            }
        };
        let stem = self.as_parameter(&lexeme.name);
        let is_needed = inventory.has_bare_lexemes || !inventory.sides.is_empty();
        let named = is_needed.then(|| Schema::equal(owner.clone().attribute(STEM), stem.clone()));
        let whole = self.whole(head, &stem, &self.compounds_with(&lexeme.name));
        let rest = match head.frame {
            Some(_) if inventory.has_bare_lexemes => Schema::all([present(owner, HEADED), whole]),
            Some(_) => whole,
            None => Schema::any([has(owner, HEADED), Schema::all([lacks(owner, HEADED), whole])]),
        };
        Schema::all(named.into_iter().chain([rest]))
    }

    /// The `#` entries that could have this stem. One `#` entry does not bring in another.
    fn compounds_with(&self, stem: &Designator) -> Vec<usize> {
        match stem {
            _ if self.is_in_compound => Vec::new(),
            Designator::Atom(name) => self.inventory.compounds.get(&**name).cloned().unwrap_or_default(),
            _ => (0..self.project.compounds.len()).collect(),
        }
    }

    fn affix(&mut self, head: Head<'_>, lexeme: &Lexeme, side: Side) -> Schema {
        let (inventory, owner) = (self.inventory, head.owner);
        let (at, text) = (|attribute: &str| owner.clone().attribute(attribute), inventory.text_of(lexeme));
        let (outer, rest, name) = (self.local(), self.local(), self.local());
        let form = Form { function: text.clone(), thematic: Vec::new(), nonthematic: Vec::new(), roles: Vec::new() };
        let in_place = |number: usize| {
            let (own, next) = (at(&side.place(number)), side.place(number + 1));
            let follows = match number {
                1 => Schema::equal(outer.clone(), atom("")),
                _ => {
                    let places = side.ordered([at(&side.place(number - 1)), own.clone()]);
                    let order = Schema::Relate(Relation::Less, places.map(|place| place.attribute("SFID")));
                    Schema::all([order, Schema::equal(outer.clone(), at(&side.text(number - 1)))])
                }
            };
            let so_far = at(&side.text(number));
            let joined = side.ordered([outer.clone(), text.clone()]).into_iter().chain([so_far.clone()]);
            let is_last = Schema::all([lacks(owner, &next), Schema::equal(at(side.label()), so_far)]);
            Schema::all([
                Schema::equal(own, Designator::Form(Box::new(form.clone()))),
                follows,
                Schema::Concat(joined.collect()),
                Schema::any([has(owner, &next), is_last]),
            ])
        };
        let mut parts = vec![Schema::any((1..=MAX_AFFIXES).map(in_place))];
        let added = head.frame.into_iter().flat_map(|frame| additions_of(side, frame));
        parts.extend(added.filter_map(|new| Some(present(owner, &addition(inventory.additions.get_index_of(&new)?)))));

        // This follows from the rest, but it lets the generator pass over the affixes of other predicates.
        let within = side.ordered([outer, text, rest]).into_iter().chain([name.clone()]);
        let mut names = vec![at("PRED").attribute("FN")];
        names.extend((!inventory.is_checked).then(|| at("LEXEME")));
        parts.push(Schema::any(names.into_iter().map(|own| Schema::equal(name.clone(), own))));
        parts.push(Schema::Concat(within.collect()));

        // Affixes without a stem are incomplete. Where that is no fault, the outermost makes the form.
        if !inventory.is_checked {
            let other = if side == Side::Prefix { Side::Suffix } else { Side::Prefix };
            let is_outermost = Schema::equal(at(&side.text(1)), inventory.text_of(lexeme));
            let whole = self.whole(Head { frame: None, ..head }, &atom("-"), &[]);
            parts.push(Schema::any([
                required(Schema::any([has(owner, STEM), is_outermost.clone().negated()])),
                Schema::all([lacks(owner, STEM), lacks(owner, &other.place(1)), required(is_outermost), whole]),
            ]));
        }
        Schema::all(parts)
    }

    /// The predicate of `stem` and whatever affixes there are.
    fn whole(&mut self, head: Head<'_>, stem: &Designator, compounds: &[usize]) -> Schema {
        let (owner, sides, project) = (head.owner, &self.inventory.sides, self.project);
        let is_affixed = Schema::any(sides.iter().map(|side| has(owner, &side.place(1))));
        let alone = Schema::all([is_affixed.clone().negated(), self.framed(head, stem, false)]);
        if sides.is_empty() {
            return alone;
        }
        let (name, mut parts) = (self.local(), vec![required(is_affixed)]);
        let [before, after] = [Side::Prefix, Side::Suffix].map(|side| {
            let text = owner.clone().attribute(side.label());
            if sides.len() == 2 {
                let is_empty = Schema::all([lacks(owner, &side.place(1)), Schema::equal(text.clone(), atom(""))]);
                parts.push(Schema::any([has(owner, &side.place(1)), is_empty]));
            }
            if sides.contains(&side) { text } else { atom("") }
        });
        parts.insert(0, Schema::Concat(vec![before, stem.clone(), after, name.clone()]));
        let listed = || compounds.iter().map(|&number| &project.compounds[number]);
        let is_unlisted = match compounds {
            [] => Schema::TRUE,
            _ => is_among(&name, listed().map(|compound| compound.head.name.clone())).negated(),
        };
        let mut choices = vec![Schema::all([is_unlisted, self.framed(head, &name, true)])];
        for compound in listed() {
            let own = Designator::Atom(compound.head.name.clone());
            let form = match compound.own_frame() {
                Some(frame) => self.forms(owner, &own, frame, compound.head.span),
                None => self.framed(head, &own, true),
            };
            choices.push(Schema::all([Schema::equal(name.clone(), own), form, self.compound(owner, compound)]));
        }
        parts.push(Schema::any(choices));
        Schema::any([alone, Schema::all(parts)])
    }

    /// The form of `name`. A SUBCAT replaces the other frames, and otherwise they are united.
    fn framed(&mut self, Head { owner, frame, span }: Head<'_>, name: &Designator, is_affixed: bool) -> Schema {
        let (inventory, mut choices) = (self.inventory, Vec::new());
        let no_subcat = if inventory.subcats.is_empty() { Schema::TRUE } else { lacks(owner, SUBCAT) };
        for added in inventory.unions.iter().take(if is_affixed { usize::MAX } else { 1 }) {
            let of_side = |side: Side| {
                let own = added.iter().map(|&number| &inventory.additions[number]).filter(move |own| own.0 == side);
                own.filter_map(|own| own.1.as_ref())
            };
            let own = frame.into_iter().flat_map(|frame| frame.iter());
            let form = match (frame, added.is_empty()) {
                (None, true) if inventory.is_checked => continue,
                (None, true) => Schema::equal(owner.clone().attribute("LEXEME"), name.clone()),
                (Some(frame), true) => self.forms(owner, name, frame, span),
                _ => {
                    let united: Vec<Argument> = union(of_side(Side::Prefix).chain(own).chain(of_side(Side::Suffix)));
                    self.forms(owner, name, &united, span)
                }
            };
            let is_added = |number| if added.contains(&number) { has } else { lacks }(owner, &addition(number));
            let exactly = (0..inventory.additions.len()).filter(|_| is_affixed).map(is_added);
            choices.push(Schema::all([form, no_subcat.clone()].into_iter().chain(exactly)));
        }
        for (number, subcat) in inventory.subcats.iter().enumerate() {
            let is_given = required(Schema::equal(owner.clone().attribute(SUBCAT), atom(number)));
            choices.push(Schema::all([self.forms(owner, name, subcat, span), is_given]));
        }
        Schema::any(choices)
    }

    /// What a `#` entry says of `owner` beside its lexeme and frame.
    fn compound(&mut self, owner: &Designator, compound: &Triplet) -> Schema {
        let was_in_compound = std::mem::replace(&mut self.is_in_compound, true);
        let features = compound.structure.iter().filter(|feature| !matches!(feature, Feature::Predicate(_)));
        let mut parts: Vec<Schema> = features.map(|feature| self.feature(&Designator::Up, feature)).collect();
        parts.push(without_daughters(&self.clauses(&compound.statements)));
        self.is_in_compound = was_in_compound;
        let (mut schema, copy) = (Schema::all(parts), self.fresh_number());
        substitute(&mut schema, |designator| match designator {
            Designator::Up => Some(owner.clone()),
            Designator::Local(name) => Some(Designator::Local(format!("{name} in {copy}").into())),
            _ => None,
        });
        schema
    }

    /// `owner` gets a new form with the lexeme of `source`: from a `#` entry if that lexeme has any,
    /// and otherwise with any frame that it has in the lexicon.
    pub fn capture(&mut self, owner: &Designator, source: &Designator, span: Span) -> Schema {
        let (project, name) = (self.project, source.clone().attribute("PRED").attribute("FN"));
        let mut choices = Vec::new();
        for compound in project.compounds.iter().filter(|_| !self.is_in_compound).collect::<Vec<_>>() {
            let own = Designator::Atom(compound.head.name.clone());
            let form = self.forms(owner, &own, compound.own_frame().map_or(&[][..], |frame| frame), span);
            choices.push(Schema::all([
                form,
                required(Schema::equal(name.clone(), own)),
                self.compound(owner, compound),
            ]));
        }
        let listed: BTreeSet<&Name> = project.compounds.iter().map(|compound| &compound.head.name).collect();
        let mut by_frame: IndexMap<&Frame, BTreeSet<Name>, FxBuildHasher> = IndexMap::default();
        for predicate in &project.predicates {
            if let (Some(Lexeme { name: Designator::Atom(own), side: None, .. }), Some(frame)) =
                (&predicate.lexeme, &predicate.frame)
                && !listed.contains(own)
            {
                by_frame.entry(frame).or_default().insert(own.clone());
            }
        }
        for (frame, names) in by_frame {
            choices.push(Schema::all([self.forms(owner, &name, frame, span), required(is_among(&name, names))]));
        }
        Schema::any(choices)
    }
}
