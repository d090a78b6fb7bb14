//! What every kind of fault needs: names for f-structures, and for the words and rules behind a schema.

use crate::fault::{Evidence, FaultKind};
use crate::image::formula::Formula;
use crate::image::tables::NONE;
use crate::morphology::alignment::Alignment;
use crate::solver::check::Judge;
use crate::solver::graph::{Graph, Value};
use crate::solver::spelling::Speller;
use crate::solver::trace::{Site, Slot, Trace};

/// An f-structure without a PRED is named by at most this many attributes from one that has.
const LONGEST_PATH: usize = 3;

/// A fault, while its f-structure is still a node of the graph.
pub struct Finding {
    pub kind: FaultKind,
    pub message: String,
    pub slot: Option<Slot>,
    pub evidence: Vec<Evidence>,
    /// What the f-structure is to show in the slot.
    pub shown: Option<String>,
    /// The function that it finds to be missing altogether.
    pub absent: Option<Value>,
    /// It asks for a value that nothing sets.
    pub is_unset: bool,
    /// It asks for a phrase of another category.
    pub is_categorial: bool,
}

impl Finding {
    pub fn new(kind: FaultKind, message: String, slot: Option<Slot>, evidence: Vec<Evidence>) -> Finding {
        Finding { kind, message, slot, evidence, shown: None, absent: None, is_unset: false, is_categorial: false }
    }
}

pub struct Examiner<'a, 'g> {
    pub graph: &'a Graph<'g>,
    pub speller: Speller<'a, 'g>,
    pub trace: &'a Trace,
    /// By step.
    pub places: &'a [Evidence],
    /// The nodes of the tree with their f-structures, daughters before mothers.
    pub nodes: &'a [(Value, Evidence)],
    pub alignment: &'a Alignment,
}

impl Examiner<'_, '_> {
    pub fn holds(&self, formula: &Formula<Value>) -> bool {
        Judge::new(self.graph, self.speller.symbols, &|_| true).simplify(formula).truth() == Some(true)
    }

    pub fn evidence(&self, site: Site, value: Option<&str>) -> Evidence {
        let origin = Some(site.origin).filter(|&origin| origin != NONE);
        Evidence { value: value.map(String::from), origin, ..self.places[site.step].clone() }
    }

    /// The schemata that put `value` in `slot`.
    pub fn sources(&self, slot: Option<Slot>, value: Value) -> Vec<Evidence> {
        let (sites, text) = (self.trace.sources(self.graph, slot, value), self.speller.value(value));
        sites.into_iter().map(|site| self.evidence(site, Some(&text))).collect()
    }

    /// The word or the rule that a schema belongs to, as the subject of a sentence.
    pub fn agent(&self, evidence: Option<&Evidence>) -> String {
        match evidence {
            Some(Evidence { rule: Some(rule), .. }) => format!("the {rule} rule"),
            Some(Evidence { span, .. }) => self.alignment.cite(span),
            None => "the grammar".into(),
        }
    }

    /// The same for a schema that is at odds with `other`. Within one word, it names the stem or the tag.
    pub fn party(&self, own: Option<&Evidence>, other: Option<&Evidence>) -> String {
        match own.zip(other) {
            Some((Evidence { morpheme: Some(morpheme), span, .. }, other))
                if *span == other.span && other.morpheme.as_ref().is_some_and(|other| other != morpheme) =>
            {
                format!("{morpheme} in {}", self.alignment.cite(span))
            }
            _ => self.agent(own),
        }
    }

    /// The highest node whose f-structure is `value`.
    pub fn phrase(&self, value: Value) -> Option<&Evidence> {
        self.nodes.iter().rfind(|node| node.0 == self.graph.find(value)).map(|(_, place)| place)
    }

    /// An f-structure by its PRED, or else by its function, or else by its words.
    pub fn name(&self, value: Value) -> String {
        self.name_within(self.graph.find(value), LONGEST_PATH)
    }

    fn name_within(&self, value: Value, length: usize) -> String {
        if let Some(form) = self.graph.form_of(value) {
            return self.speller.value(form);
        }
        let owner = self.graph.owners(value).max_by_key(|&(owner, _)| self.graph.form_of(owner).is_some());
        match (owner.filter(|_| length > 0), self.phrase(value)) {
            (Some((owner, attribute)), _) => {
                format!("the {} of {}", self.speller.name(attribute), self.name_within(owner, length - 1))
            }
            (None, Some(phrase)) => self.alignment.cite(&phrase.span),
            (None, None) => "an f-structure".into(),
        }
    }

    pub fn name_slot(&self, slot: Option<Slot>) -> String {
        slot.map_or("a value".into(), |(owner, name)| {
            format!("the {} of {}", self.speller.name(name), self.name(owner))
        })
    }
}
