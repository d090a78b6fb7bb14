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
use crate::model::Name;
use crate::model::description::{Designator, Form, Relation, Schema};
use crate::model::grammar::Lexicon;
use crate::source::Span;
use crate::xlfg::syntax::{Argument, Feature, Frame, Lexeme, Predicate, Side, Triplet, required, substitute};

/// The most prefixes of one predicate, and the most suffixes.
const MAX_AFFIXES: usize = 6;
const BOTH_SIDES: &[Side] = &[Side::Prefix, Side::Suffix];

const STEM: &str = "\0stem";
/// The stem comes from a PRED, and not only from a LEXEME.
const HEADED: &str = "\0headed";
/// Keeps two equal LEXEMEs from unifying, as two equal PREDs do not.
const FRAMELESS: &str = "\0frameless";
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

    /// Shows that some affix is on this side, whatever its place.
    fn sign(self) -> String {
        format!("{} sign", self.label())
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

/// The categories that have an affix among their entries.
pub fn affix_categories(lexicon: &Lexicon) -> Vec<Name> {
    let places = [Side::Prefix, Side::Suffix].map(|side| Designator::Up.attribute(&side.place(1)));
    let is_affix: Vec<bool> =
        lexicon.descriptions.iter().map(|own| own.mentions(|path| places.contains(path))).collect();
    let categories = lexicon.entries().filter(|entry| is_affix[entry.description]).map(|entry| entry.category.clone());
    categories.collect::<BTreeSet<Name>>().into_iter().collect()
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

    /// The disjuncts of the affixes of one predicate multiply, so each is ruled out by the next word
    /// where it can be, and what only one place needs is said in that place.
    fn affix(&mut self, head: Head<'_>, lexeme: &Lexeme, side: Side) -> Schema {
        let (inventory, owner) = (self.inventory, head.owner);
        let (at, text) = (|attribute: &str| owner.clone().attribute(attribute), inventory.text_of(lexeme));
        let (rest, name) = (self.local(), self.local());
        let form = Form { function: text.clone(), thematic: Vec::new(), nonthematic: Vec::new(), roles: Vec::new() };
        // Affixes without a stem are incomplete. Where that is no fault, the outermost makes the form.
        let outermost = match inventory.is_checked {
            true => Schema::TRUE,
            false => Schema::any([has(owner, STEM), self.stemless(head, side)]),
        };
        let in_place = |number: usize| {
            let own = at(&side.place(number));
            let precedes = |places: [Designator; 2]| {
                Schema::Relate(Relation::Less, side.ordered(places).map(|place| place.attribute("SFID")))
            };
            let (outer, follows) = match number {
                1 => (atom(""), outermost.clone()),
                _ => {
                    let order = precedes([at(&side.place(number - 1)), own.clone()]);
                    let beyond = (1..number - 1).map(|far| precedes([own.clone(), at(&side.place(far))]).negated());
                    (at(&side.text(number - 1)), Schema::all(beyond.chain([order])))
                }
            };
            let so_far = at(&side.text(number));
            let joined = side.ordered([outer.clone(), text.clone()]).into_iter().chain([so_far.clone()]);
            // This follows from the rest, but it lets the generator pass over the affixes of other predicates.
            let within = side.ordered([outer, text.clone(), rest.clone()]).into_iter().chain([name.clone()]);
            let further = (number + 1..=MAX_AFFIXES).map(|further| lacks(owner, &side.place(further)));
            let is_last = Schema::all(further.chain([Schema::equal(at(side.label()), so_far)]));
            let goes_on = (number < MAX_AFFIXES).then(|| has(owner, &side.place(number + 1)));
            Schema::all([
                Schema::equal(own, Designator::Form(Box::new(form.clone()))),
                follows,
                Schema::Concat(joined.collect()),
                Schema::Concat(within.collect()),
                Schema::any(goes_on.into_iter().chain([is_last])),
            ])
        };
        let mut parts = vec![present(owner, &side.sign())];
        let added = head.frame.into_iter().flat_map(|frame| additions_of(side, frame));
        parts.extend(added.filter_map(|new| Some(present(owner, &addition(inventory.additions.get_index_of(&new)?)))));

        let named = |own: Designator| Schema::equal(name.clone(), own);
        let in_predicate = named(at("PRED").attribute("FN"));
        parts.push(match inventory.is_checked || head.frame.is_some() {
            true => in_predicate,
            false => Schema::any([
                Schema::all([in_predicate, lacks(owner, "LEXEME")]),
                Schema::all([named(at("LEXEME")), lacks(owner, "PRED")]),
            ]),
        });
        parts.push(Schema::any((1..=MAX_AFFIXES).map(in_place)));
        Schema::all(parts)
    }

    /// The predicate of the affixes of one side, with a hyphen where a stem would be.
    fn stemless(&mut self, head: Head<'_>, side: Side) -> Schema {
        let (owner, name) = (head.owner, self.local());
        let other = if side == Side::Prefix { Side::Suffix } else { Side::Prefix };
        let joined = side.ordered([owner.clone().attribute(side.label()), atom("-")]).into_iter().chain([name.clone()]);
        let form = self.framed(Head { frame: None, ..head }, &name, &[side]);
        Schema::all([lacks(owner, STEM), lacks(owner, &other.sign()), Schema::Concat(joined.collect()), form])
    }

    /// The predicate of `stem` and whatever affixes there are.
    fn whole(&mut self, head: Head<'_>, stem: &Designator, compounds: &[usize]) -> Schema {
        let (owner, sides, project) = (head.owner, &self.inventory.sides, self.project);
        let exactly = |filled: &[Side]| {
            Schema::all(sides.iter().map(|side| if filled.contains(side) { has } else { lacks }(owner, &side.sign())))
        };
        let alone = Schema::all([exactly(&[]), self.framed(head, stem, &[])]);
        if sides.is_empty() {
            return alone;
        }
        let name = self.local();
        let joined = |filled: &[Side]| {
            let text =
                |side: Side| if filled.contains(&side) { owner.clone().attribute(side.label()) } else { atom("") };
            let parts = vec![text(Side::Prefix), stem.clone(), text(Side::Suffix), name.clone()];
            Schema::all([Schema::Concat(parts), exactly(filled)])
        };
        let ways = [&[Side::Prefix], &[Side::Suffix], BOTH_SIDES].into_iter();
        let joined = Schema::any(ways.filter(|filled| filled.iter().all(|side| sides.contains(side))).map(joined));
        let listed = || compounds.iter().map(|&number| &project.compounds[number]);
        let is_unlisted = match compounds {
            [] => Schema::TRUE,
            _ => is_among(&name, listed().map(|compound| compound.head.name.clone())).negated(),
        };
        let mut choices = vec![Schema::all([is_unlisted, self.framed(head, &name, BOTH_SIDES)])];
        for compound in listed() {
            let own = Designator::Atom(compound.head.name.clone());
            let form = match compound.own_frame() {
                Some(frame) => self.forms(owner, &own, frame, compound.head.span),
                None => self.framed(head, &own, BOTH_SIDES),
            };
            choices.push(Schema::all([Schema::equal(name.clone(), own), form, self.compound(owner, compound)]));
        }
        Schema::any([alone, Schema::all([joined, Schema::any(choices)])])
    }

    /// The form of `name`, which can have affixes on `sides`. A SUBCAT replaces the other frames, and
    /// otherwise they are united.
    fn framed(&mut self, Head { owner, frame, span }: Head<'_>, name: &Designator, sides: &[Side]) -> Schema {
        let (inventory, mut choices) = (self.inventory, Vec::new());
        let no_subcat = if inventory.subcats.is_empty() { Schema::TRUE } else { lacks(owner, SUBCAT) };
        let is_possible = |&number: &usize| sides.contains(&inventory.additions[number].0);
        for added in inventory.unions.iter().filter(|added| added.iter().all(is_possible)) {
            let of_side = |side: Side| {
                let own = added.iter().map(|&number| &inventory.additions[number]).filter(move |own| own.0 == side);
                own.filter_map(|own| own.1.as_ref())
            };
            let own = frame.into_iter().flat_map(|frame| frame.iter());
            let form = match (frame, added.is_empty()) {
                (None, true) if inventory.is_checked => continue,
                (None, true) => Schema::all([
                    Schema::equal(owner.clone().attribute("LEXEME"), name.clone()),
                    Schema::equal(owner.clone().attribute(FRAMELESS), Designator::Instance(Box::new(atom("+")))),
                ]),
                (Some(frame), true) => self.forms(owner, name, frame, span),
                _ => {
                    let united: Vec<Argument> = union(of_side(Side::Prefix).chain(own).chain(of_side(Side::Suffix)));
                    self.forms(owner, name, &united, span)
                }
            };
            let is_added = |number| if added.contains(&number) { has } else { lacks }(owner, &addition(number));
            let exactly = (0..inventory.additions.len()).filter(is_possible).map(is_added);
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
