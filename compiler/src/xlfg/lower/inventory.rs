//! What the predicates of the whole project could bring to any one of them.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::diagnostic::Report;
use crate::model::Name;
use crate::model::description::Designator;
use crate::xlfg::syntax::{Argument, Frame, Lexeme, Project, Side};

const MAX_UNIONS: usize = 256;

/// An argument that an affix adds. `None` says only that the affix has a frame.
pub type Addition = (Side, Option<Argument>);

#[derive(Default)]
pub struct Inventory<'p> {
    /// The project declares its functions, so completeness and coherence are checked.
    pub is_checked: bool,
    pub sides: BTreeSet<Side>,
    /// Some LEXEME is neither a prefix nor a suffix.
    pub has_bare_lexemes: bool,
    pub has_nonthematic: bool,
    /// The functions that any frame names.
    pub functions: IndexSet<Name, FxBuildHasher>,
    pub subcats: IndexSet<Frame, FxBuildHasher>,
    pub additions: IndexSet<Addition, FxBuildHasher>,
    /// Each set of additions that some affixes make together, the empty one first.
    pub unions: IndexSet<BTreeSet<usize>, FxBuildHasher>,
    /// The `#` entries by each proper part of their lexemes.
    pub compounds: FxHashMap<&'p str, Vec<usize>>,
    compound_names: Vec<&'p str>,
}

pub fn additions_of(side: Side, frame: &Frame) -> impl Iterator<Item = Addition> {
    [None].into_iter().chain(frame.iter().cloned().map(Some)).map(move |argument| (side, argument))
}

impl<'p> Inventory<'p> {
    pub fn of(project: &'p Project, report: &mut Report) -> Inventory<'p> {
        let mut inventory = Inventory { is_checked: project.functions.is_some(), ..Inventory::default() };
        inventory.unions.insert(BTreeSet::new());
        for predicate in &project.predicates {
            let side = predicate.lexeme.as_ref().and_then(|lexeme| lexeme.side);
            inventory.sides.extend(side);
            predicate.frame.iter().for_each(|frame| inventory.note_functions(frame));
            match (&predicate.lexeme, &predicate.frame, side) {
                (None, Some(frame), _) => drop(inventory.subcats.insert(frame.clone())),
                (_, None, None) => inventory.has_bare_lexemes = true,
                (_, Some(frame), Some(side)) if !inventory.add_affix(side, frame) => report.error(
                    predicate.span,
                    format!(
                        "with this one, the frames of the prefixes and suffixes combine in more than {MAX_UNIONS} \
                         ways; make them LEXEMEs, and give the frames in `#` entries"
                    ),
                ),
                _ => {}
            }
        }
        for (number, compound) in project.compounds.iter().enumerate() {
            compound.own_frame().into_iter().for_each(|frame| inventory.note_functions(frame));
            let name = &*compound.head.name;
            inventory.compound_names.push(name);
            let cuts: Vec<usize> = name.char_indices().map(|(at, _)| at).chain([name.len()]).collect();
            let parts =
                cuts.iter().flat_map(|&from| cuts.iter().filter(move |&&to| to > from).map(move |&to| from..to));
            for part in parts.map(|part| &name[part]).filter(|&part| part != name).collect::<BTreeSet<_>>() {
                inventory.compounds.entry(part).or_default().push(number);
            }
        }
        inventory
    }

    fn note_functions(&mut self, frame: &Frame) {
        for argument in frame.iter() {
            self.has_nonthematic |= !argument.thematic;
            self.functions.extend(argument.functions.iter().map(|(function, _)| function.clone()));
        }
    }

    /// Says whether the unions are still few enough.
    fn add_affix(&mut self, side: Side, frame: &Frame) -> bool {
        let own: BTreeSet<usize> = additions_of(side, frame).map(|new| self.additions.insert_full(new).0).collect();
        if self.unions.contains(&own) || self.unions.len() > MAX_UNIONS {
            return true;
        }
        let with_own: Vec<BTreeSet<usize>> = self.unions.iter().map(|union| union | &own).collect();
        self.unions.extend(with_own);
        self.unions.len() <= MAX_UNIONS
    }

    /// What an affix adds to a lexeme. A space at its hyphen stands for an underscore, as in
    /// `' - FOR'`, unless there is one already or some `#` entry is spelt without.
    pub fn text_of(&self, affix: &Lexeme) -> Designator {
        let Designator::Atom(name) = &affix.name else { return affix.name.clone() };
        let is_prefix = affix.side == Some(Side::Prefix);
        let has_joint = |text: &str, at_end: bool| if at_end { text.ends_with('_') } else { text.starts_with('_') };
        let is_spelt_solid = |whole: &&str| {
            let rest = if is_prefix { whole.strip_prefix(&**name) } else { whole.strip_suffix(&**name) };
            rest.is_some_and(|rest| !rest.is_empty() && !has_joint(rest, !is_prefix))
        };
        if !affix.is_set_off || has_joint(name, is_prefix) || self.compound_names.iter().any(is_spelt_solid) {
            return affix.name.clone();
        }
        Designator::Atom(if is_prefix { format!("{name}_") } else { format!("_{name}") }.into())
    }
}
