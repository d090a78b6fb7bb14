//! The faults of defining schemata: values that clash, goals that are not met, and fatal marks.

use super::examiner::{Examiner, Finding};
use crate::fault::{CLASH, FaultKind};
use crate::image::symbol::{self, Symbol};
use crate::solver::graph::{FILLED, Goal, GoalKind, Slip, Value};
use crate::solver::trace::{Site, Slot};

impl Examiner<'_, '_> {
    pub fn slip(&self, slip: &Slip) -> Finding {
        match *slip {
            Slip::Clash { slot, values } => self.clash(slot, values),
            Slip::NoStructure { value, attribute } => self.no_structure(value, attribute),
            Slip::Goal(ref goal) => self.goal(goal),
        }
    }

    fn clash(&self, slot: Option<Slot>, values: [Value; 2]) -> Finding {
        let mut sides = values.map(|value| (self.speller.value(value), self.sources(slot, value)));
        sides.sort_by_key(|(_, sources)| sources.first().map(|source| (source.rule.is_some(), source.span.start)));
        let [(first, firsts), (second, seconds)] = sides;
        let (one, other) = (self.party(firsts.first(), seconds.first()), self.party(seconds.first(), firsts.first()));
        let subject = self.name_slot(slot);
        let message = match slot {
            Some((_, symbol::PRED)) => {
                format!("{one} and {other} each give one f-structure a PRED, {first} and {second}")
            }
            _ if first == second => {
                format!("{one} and {other} each make {subject} {first}, which can be set only once")
            }
            _ if one == other => format!("{one} makes {subject} both {first} and {second}"),
            _ => format!("{one} makes {subject} {first}, but {other} makes it {second}"),
        };
        let shown = Some(format!("{first}{CLASH}{second}"));
        Finding { shown, ..Finding::new(FaultKind::Clash, message, slot, [firsts, seconds].concat()) }
    }

    fn no_structure(&self, value: Value, attribute: Symbol) -> Finding {
        let mention = self.trace.mentions(self.graph, (value, attribute)).last();
        let slot = mention.and_then(|(site, owner)| self.trace.slot_of(self.graph, site, owner));
        let slot = slot.or_else(|| self.graph.owners(value).last());
        let part = if attribute == symbol::EACH { "a member" } else { self.speller.name(attribute) };
        let (sources, used) = (self.sources(slot, value), mention.map(|(site, _)| self.evidence(site, Some(part))));
        let message = format!(
            "{} makes {} {}, but {} gives it {part}, as if it were an f-structure",
            self.agent(sources.first()),
            self.name_slot(slot),
            self.speller.value(value),
            self.agent(used.as_ref()),
        );
        Finding::new(FaultKind::Clash, message, slot, sources.into_iter().chain(used).collect())
    }

    pub fn goal(&self, goal: &Goal) -> Finding {
        let (site, first) =
            self.trace.goal(self.graph, goal).map_or((None, goal), |(site, first)| (Some(*site), first));
        let mut evidence = Vec::from_iter(site.map(|site| self.evidence(site, None)));
        let agent = self.agent(evidence.first());
        let slot = site.and_then(|site| self.trace.slot_of(self.graph, site, first.values[0]));
        let message = match goal.kind {
            GoalKind::Search(_) => {
                let phrase = self.phrase(first.values[1]).map(|phrase| self.alignment.cite(&phrase.span));
                let (start, purpose) = (self.name(first.values[0]), phrase.map(|phrase| format!(" for {phrase}")));
                format!("{agent} finds no path from {start} to a function{}", purpose.unwrap_or_default())
            }
            GoalKind::Select { .. } => {
                format!("{agent} takes the name of an attribute from {}, which is not set", self.name_slot(slot))
            }
            GoalKind::Concat => format!("the CONCAT of {agent} has no solution"),
            _ => {
                let value = self.graph.find(goal.values[0]);
                let options: Vec<String> = goal.values[1..].iter().map(|&option| self.speller.value(option)).collect();
                let found = Some(value).filter(|&value| self.graph.flags(value) & FILLED != 0);
                let (outcome, sources) = self.outcome(slot, found, evidence.first());
                evidence.extend(sources);
                let needed = format!("{} to be one of {}", self.name_slot(slot), options.join(" "));
                return Finding::new(
                    FaultKind::Unmet,
                    format!("{agent} needs {needed}, but {outcome}"),
                    slot,
                    evidence,
                );
            }
        };
        Finding::new(FaultKind::Unresolved, message, None, evidence)
    }

    pub fn mark(&self, site: Site, mark: Symbol, blames_pruning: bool) -> Option<Finding> {
        let allowance = &self.graph.allowance;
        let reason = match allowance.rules_out(mark) {
            true => "which is NOGOOD",
            false if blames_pruning && allowance.scale.profile(&[mark], true).iter().any(|&cost| cost != 0) => {
                "which stands before CSTRUCTURE, so that a rival subtree wins before unification"
            }
            false => return None,
        };
        let evidence = self.evidence(site, None);
        let message =
            format!("{} has the mark {}, {reason}", self.alignment.cite(&evidence.span), self.speller.name(mark));
        Some(Finding::new(FaultKind::Mark, message, None, vec![evidence]))
    }
}
