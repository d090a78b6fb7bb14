//! Where a grammar first defines and first uses each of its names, for `check`.

use std::collections::BTreeMap;

use crate::diagnostic::{Finding, Note};
use crate::model::Name;
use crate::source::Span;

/// The first place where something occurs, and how it got there.
#[derive(Clone)]
pub struct Site {
    pub span: Span,
    pub calls: Vec<Note>,
    /// The places of the source where it occurs, up to three.
    pub places: Vec<Span>,
}

impl Site {
    pub fn warning(&self, message: String) -> Finding {
        Finding::warning(self.span, message).noting(self.calls.clone())
    }
}

#[derive(Default)]
pub struct Sites(pub BTreeMap<Name, Site>);

impl Sites {
    pub fn note(&mut self, name: &Name, span: Span, calls: impl FnOnce() -> Vec<Note>) {
        match self.0.get_mut(name) {
            Some(site) if site.places.len() < 3 && !site.places.contains(&span) => site.places.push(span),
            Some(_) => {}
            None => drop(self.0.insert(name.clone(), Site { span, calls: calls(), places: vec![span] })),
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(|name| &**name)
    }
}

#[derive(Default)]
pub struct Usage {
    pub daughters: Sites,
    /// The categories that CAT names.
    pub tested: Sites,
    pub attributes: Sites,
    pub marks: Sites,
    /// The marks of both optimality orders.
    pub ranked: Sites,
    /// What is defined and never used: its kind, its name and its place.
    pub unused: Vec<(&'static str, Name, Span)>,
    /// The rules that are used in place, as `@VP`.
    pub phantoms: Vec<Name>,
    /// The categories of entries that may have been set aside.
    pub thinned: Vec<Name>,
    /// Some rule or template could not be read, so what seems undefined or unused may not be.
    pub lacks_definitions: bool,
    pub declares_features: bool,
    /// Some mark is not spelt where it is asserted, so any ranked one may be in use.
    pub has_variable_marks: bool,
}

/// Whether the notation itself gives this attribute its meaning.
pub fn is_built_in(name: &str) -> bool {
    let is_argument =
        name.trim_start_matches("NOT").strip_prefix("ARG").is_some_and(|number| number.parse::<u32>().is_ok());
    is_argument
        || matches!(name, "PRED" | "FN" | "SFID" | "BASE" | "MOTHER" | "LEFT_SISTER" | "RIGHT_SISTER" | "WEIGHT")
}
