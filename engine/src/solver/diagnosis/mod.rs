//! Rebuilds one near miss with nothing hidden, and finds all its faults.
//!
//! The forest only counts faults. Here the steps run again under a trace, and an [`examiner`] reads
//! each fault off the whole graph: [`values`] that clash, [`functions`], and other [`constraints`].

mod constraints;
mod examiner;
mod functions;
mod values;

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use self::examiner::{Examiner, Finding};
use super::edge::{Derivation, Solver};
use super::extent::Extent;
use super::extract::extract;
use super::graph::Value;
use super::machine::Role;
use super::replay::Rebuilt;
use super::spelling::Speller;
use super::trace::Trace;
use crate::budget::Budget;
use crate::error::Error;
use crate::fault::{Evidence, Fault, FaultKind, Miss};
use crate::fstructure;
use crate::image::symbol;
use crate::image::tables::NONE;
use crate::morphology::alignment::Alignment;
use crate::packed::surface::is_sublexical;

/// The cost of a fault. Some cost a little more, which breaks ties.
pub const FAULT: u32 = 10;
/// What is added when a word contradicts itself. That is seldom a reading which anyone meant.
pub const INSIDE_A_WORD: u32 = 11;
/// What is added when a phrase has the wrong category, which mostly means that the tree is the wrong one.
const WRONG_CATEGORY: u32 = 13;
/// How many of the ways are tried that the logs of one solution leave open.
const READINGS: usize = 32;

pub struct Diagnosed {
    pub miss: Miss,
    pub cost: u32,
    /// The cost of each fault.
    pub costs: Vec<u32>,
}

impl Diagnosed {
    pub fn has(&self, fault: &Fault) -> bool {
        self.miss.faults.iter().any(|own| own.message == fault.message)
    }

    /// Puts the cheapest faults first, and of those the ones that most misses have. `shares` says how many have each.
    pub fn order_faults(&mut self, shares: &[usize]) {
        let mut faults: Vec<_> = self.costs.iter().copied().zip(shares).zip(self.miss.faults.drain(..)).collect();
        faults.sort_by_key(|&((cost, share), _)| (cost, Reverse(share)));
        (self.costs, self.miss.faults) = faults.into_iter().map(|((cost, _), fault)| (cost, fault)).unzip();
    }
}

impl Finding {
    fn cost(&self, alignment: &Alignment) -> u32 {
        let (first, others) = self.evidence.split_first().map_or((None, &[][..]), |(first, rest)| (Some(first), rest));
        let is_inside_a_word = matches!(self.kind, FaultKind::Clash | FaultKind::Unmet | FaultKind::Negated)
            && first.is_some_and(|first| {
                let opposed = |other: &Evidence| other.value != first.value && other.span == first.span;
                first.rule.is_none()
                    && others.iter().any(|other| other.rule.is_none() && opposed(other))
                    && alignment.is_one_word(&first.span)
            });
        // Named values say more than `+` and `-`, and those more than no value at all.
        let is_binary = self.evidence.iter().any(|own| matches!(own.value.as_deref(), Some("+" | "-" | "+_" | "-_")));
        let surcharge = match self.kind {
            _ if self.is_categorial => WRONG_CATEGORY,
            _ if is_inside_a_word => INSIDE_A_WORD,
            FaultKind::Clash if self.slot.is_some_and(|slot| slot.1 == symbol::PRED) => 5,
            FaultKind::Unresolved => 4,
            _ if self.is_unset => 3,
            FaultKind::Incomplete | FaultKind::Incoherent => 2,
            _ => u32::from(is_binary),
        };
        FAULT + surcharge
    }
}

impl Solver<'_> {
    /// `solution` has classes with their derivations, parts before wholes. With `blames_pruning`,
    /// the marks before CSTRUCTURE are its faults.
    pub(super) fn diagnose(
        &mut self,
        solution: &[(u32, Derivation)],
        extents: &[Option<Extent>],
        alignment: &Alignment,
        blames_pruning: bool,
        budget: &mut Budget,
    ) -> Result<Option<Diagnosed>, Error> {
        let places = self.places(solution, extents, alignment);
        let derivations: Vec<Derivation> = solution.iter().map(|&(_, derivation)| derivation).collect();
        let mut best: Option<Diagnosed> = None;
        self.combiner.machine.chooser.restart();
        for _ in 0..READINGS {
            budget.tick()?;
            self.combiner.machine.trace = Some(Box::default());
            let rebuilt = self.run_steps(&derivations, false);
            let trace = self.combiner.machine.trace.take().unwrap_or_default();
            if let Ok(rebuilt) = rebuilt
                && !self.combiner.machine.graph.has_lost_scout(|_, _| false)
            {
                let nodes = self.node_places(solution, extents, alignment, &rebuilt);
                let found = self.examine(rebuilt, &trace, &places, &nodes, alignment, blames_pruning);
                best = best.into_iter().chain(found).min_by_key(|diagnosed| diagnosed.cost);
            }
            if !self.combiner.machine.chooser.advance() {
                break;
            }
        }
        Ok(best)
    }

    fn place_of(&self, extent: Option<Extent>, alignment: &Alignment) -> Evidence {
        let Extent { from, to, category } = extent.unwrap_or(Extent { from: 0, to: 0, category: NONE });
        let category = if category == NONE { "" } else { self.tables.category_name(category) }.into();
        Evidence { value: None, origin: None, span: alignment.span(from, to), category, morpheme: None, rule: None }
    }

    /// For each step, the node that its schemata are on.
    fn places(
        &self,
        solution: &[(u32, Derivation)],
        extents: &[Option<Extent>],
        alignment: &Alignment,
    ) -> Vec<Evidence> {
        let mut places: Vec<Evidence> = Vec::new();
        for &(class, derivation) in solution {
            let action = self.steps[derivation.step as usize].action;
            let own = self.place_of(extents[class as usize], alignment);
            places.push(match (action.role, extents.get(derivation.daughter as usize)) {
                (Role::Stage, _) => places.last().cloned().unwrap_or(own),
                (Role::Word, _) => {
                    let morpheme = is_sublexical(&own.category).then(|| self.symbols().name(action.stem).into());
                    Evidence { morpheme, ..own }
                }
                (_, Some(&daughter)) => Evidence { rule: Some(own.category), ..self.place_of(daughter, alignment) },
                (_, None) => Evidence { rule: Some(own.category.clone()), ..own },
            });
        }
        places
    }

    /// The f-structure of each node of the tree, daughters before mothers.
    fn node_places(
        &self,
        solution: &[(u32, Derivation)],
        extents: &[Option<Extent>],
        alignment: &Alignment,
        rebuilt: &Rebuilt,
    ) -> Vec<(Value, Evidence)> {
        let makes_node = |(_, derivation): &&(u32, Derivation)| {
            let category = self.tables.categories.get(self.steps[derivation.step as usize].completes as usize);
            category.is_some_and(|category| category.spliced == 0)
        };
        let places =
            solution.iter().filter(makes_node).map(|&(class, _)| self.place_of(extents[class as usize], alignment));
        rebuilt.projections.iter().map(|&(_, value)| self.combiner.machine.graph.find(value)).zip(places).collect()
    }

    fn examine(
        &mut self,
        Rebuilt { mut tree, projections, .. }: Rebuilt,
        trace: &Trace,
        places: &[Evidence],
        nodes: &[(Value, Evidence)],
        alignment: &Alignment,
        blames_pruning: bool,
    ) -> Option<Diagnosed> {
        let machine = &mut self.combiner.machine;
        let stated = machine.graph.checks.len();
        machine.graph.check_hidden_functions(|_, _, _| true);
        let (graph, symbols) = (&machine.graph, &machine.symbols);
        let examiner = Examiner { graph, speller: Speller { graph, symbols }, trace, places, nodes, alignment };
        let findings = examiner.findings(stated, blames_pruning);
        let costs: Vec<u32> = findings.iter().map(|finding| finding.cost(alignment)).collect();
        let cost = costs.iter().copied().reduce(|a, b| a + b)?;

        // The root's f-structure has to come last.
        let owners = findings.iter().map(|finding| finding.slot.map_or(Value::of_atom(symbol::NULL), |slot| slot.0));
        let values: Vec<Value> = owners.chain(projections.iter().map(|&(_, value)| value)).collect();
        let (mut f_structure, units) = extract(graph, symbols, &values);
        projections.iter().zip(&units[findings.len()..]).for_each(|(&(node, _), &unit)| tree.set_unit(node, unit));
        let mut faults = Vec::new();
        for (Finding { kind, message, slot, evidence, shown, .. }, unit) in findings.into_iter().zip(units) {
            let attribute = slot.map(|slot| examiner.speller.name(slot.1).to_owned());
            if let (Some(unit), Some(shown)) = (unit, shown)
                && let Some(row) =
                    f_structure[unit].attributes.iter_mut().find(|row| Some(&row.0) == attribute.as_ref())
            {
                row.1 = fstructure::Value::Atom(shown);
            }
            faults.push(Fault { kind, message, unit, attribute, evidence });
        }
        Some(Diagnosed { miss: Miss { faults, tree, f_structure }, cost, costs })
    }
}

impl Examiner<'_, '_> {
    /// The first `stated` checks are the grammar's own, and the rest are those of coherence.
    fn findings(&self, stated: usize, blames_pruning: bool) -> Vec<Finding> {
        let graph = self.graph;
        let mut findings: Vec<Finding> = graph.slips.iter().map(|slip| self.slip(slip)).collect();
        findings.extend(graph.goals.iter().filter(|goal| goal.must_be_met()).map(|goal| self.goal(goal)));
        for (index, check) in graph.checks.iter().enumerate().filter(|(_, check)| !self.holds(&check.formula)) {
            let (site, formula) =
                self.trace.check(index).map_or((None, &check.formula), |(site, own)| (Some(site), own));
            findings.extend(match index < stated {
                true => Some(self.argument(site, formula).unwrap_or_else(|| self.constraint(site, formula))),
                false => self.function(formula),
            });
        }
        findings.extend(self.trace.marks.iter().filter_map(|&(site, mark)| self.mark(site, mark, blames_pruning)));

        // Whatever is asked of a function that is not there at all goes without saying.
        let absent: Vec<Value> = findings.iter().filter_map(|finding| finding.absent).collect();
        findings.retain(|finding| finding.slot.is_none_or(|slot| !absent.contains(&graph.find(slot.0))));
        findings.sort_by_key(|finding| finding.kind);
        // An attribute is one error, however many schemata it fails.
        let (mut messages, mut slots) = (FxHashSet::default(), Vec::new());
        findings.retain(|finding| {
            let slot = finding.slot.map(|(owner, attribute)| (graph.find(owner), attribute));
            let is_new = slot.is_none_or(|slot| !slots.contains(&slot));
            slots.extend(slot);
            is_new && messages.insert(finding.message.clone())
        });
        findings
    }
}
