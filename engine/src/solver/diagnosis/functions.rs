//! The faults of grammatical functions: incompleteness and incoherence.

use super::examiner::{Examiner, Finding};
use crate::fault::{Evidence, FaultKind};
use crate::image::formula::{Formula, Test};
use crate::image::symbol;
use crate::solver::graph::{Label, Value};
use crate::solver::trace::{Site, Slot};

impl Examiner<'_, '_> {
    /// The PRED of `owner` with its arguments, or whatever else names it.
    fn governor(&self, owner: Value) -> String {
        self.graph.form_of(owner).map_or_else(|| self.name(owner), |form| self.speller.frame(form, Some(owner)))
    }

    /// The schema that best accounts for a function being there: that of the phrase which fills it.
    fn supplier(&self, slot: Slot, value: Value) -> Option<Evidence> {
        let (phrase, name) = (self.phrase(value).map(|phrase| &phrase.span), self.speller.name(slot.1));
        let mentions = self.trace.mentions(self.graph, slot).map(|(site, _)| self.evidence(site, Some(name)));
        mentions.min_by_key(|evidence| (evidence.rule.is_none(), Some(&evidence.span) != phrase))
    }

    /// The fault of a failed check, if that is for an argument of a semantic form.
    pub fn argument(&self, site: Option<Site>, formula: &Formula<Value>) -> Option<Finding> {
        let Formula::Literal(literal) = formula else { return None };
        if literal.negated || !matches!(literal.test, Test::Present | Test::Predicated) {
            return None;
        }
        let (site, value) = (site?, literal.probes[0].from);
        let slot = self.trace.slot_of(self.graph, site, value)?;
        let (governor, function) = (self.governor(slot.0), self.speller.name(slot.1));
        let mut finding =
            Finding::new(FaultKind::Incomplete, String::new(), Some(slot), vec![self.evidence(site, None)]);
        finding.message = match self.phrase(value) {
            Some(phrase) => {
                finding.evidence.extend(self.supplier(slot, value).filter(|supplier| supplier.rule.is_some()));
                format!("{governor} needs a {function} with a PRED, and {} has none", self.alignment.cite(&phrase.span))
            }
            None => {
                finding.absent = Some(self.graph.find(value));
                format!("{governor} lacks its {function}")
            }
        };
        Some(finding)
    }

    /// The fault of a failed check on a function, which mentions the value first and then perhaps its owner.
    pub fn function(&self, formula: &Formula<Value>) -> Option<Finding> {
        let (graph, mut mentioned, mut needs_preds) = (self.graph, Vec::new(), false);
        formula.for_each_literal(&mut |literal| {
            mentioned.push(graph.find(literal.probes[0].from));
            needs_preds |= literal.test == Test::Predicated && !literal.negated;
        });
        let value = *mentioned.first()?;
        let is_meant = |&(owner, name): &Slot| {
            let at = owner.node().and_then(|node| graph.edge_index(node, Label::Attribute(name)));
            let is_governed = at.is_some_and(|at| graph.edges[at].flag);
            mentioned.get(1).is_none_or(|&own| own == owner)
                && graph.tables.flags(name) & if needs_preds { symbol::SEMANTIC } else { symbol::GOVERNABLE } != 0
                && (needs_preds || !is_governed)
        };
        let (owner, attribute) = graph.owners(value).filter(is_meant).last()?;
        let (slot, function) = ((owner, attribute), self.speller.name(attribute));
        let supplier = self.supplier(slot, value);
        let words = self.phrase(value).or(supplier.as_ref()).map(|place| self.alignment.cite(&place.span));
        let filler = words.map_or(format!("the {function}"), |words| format!("the {function} {words}"));
        let (kind, message) = match graph.form_of(owner) {
            Some(_) if needs_preds => (FaultKind::Incomplete, format!("{filler} of {} needs a PRED", self.name(owner))),
            Some(_) => (FaultKind::Incoherent, format!("{} does not govern {filler}", self.governor(owner))),
            None => (FaultKind::Incoherent, format!("{} has no PRED that could take {filler}", self.name(owner))),
        };
        let form = graph.form_of(owner).filter(|_| !needs_preds);
        let forms = form.into_iter().flat_map(|form| self.sources(Some((owner, symbol::PRED)), form));
        let evidence = forms.map(|evidence| Evidence { value: None, ..evidence }).chain(supplier).collect();
        Some(Finding::new(kind, message, Some(slot), evidence))
    }
}
