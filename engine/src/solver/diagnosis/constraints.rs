//! The faults of constraining schemata: what was needed, and what is there instead.

use super::examiner::{Examiner, Finding};
use crate::fault::{Evidence, FaultKind};
use crate::image::formula::{Formula, Literal, Probe, Test};
use crate::image::tables::{END, step};
use crate::solver::check::Judge;
use crate::solver::graph::{FILLED, SET, Value};
use crate::solver::trace::{Site, Slot};

/// How deep a failure is followed into nested coordinations, which may be cyclic.
const NESTING: usize = 16;

/// Where a probe leads.
struct Target {
    /// The last attribute that it tried.
    slot: Option<Slot>,
    name: String,
    value: Option<Value>,
    /// It is not one string of attributes.
    is_uncertain: bool,
}

impl Examiner<'_, '_> {
    fn target(&self, site: Option<Site>, Probe { from, mut path }: Probe<Value>) -> Target {
        let graph = self.graph;
        let mut slot = site.filter(|_| from.node().is_some()).and_then(|site| self.trace.slot_of(graph, site, from));
        let (mut value, mut attributes) = (Some(graph.find(from)), Vec::new());
        while path != END {
            let Some((attribute, rest)) = graph.forced_step(path).filter(|_| graph.path_state(path).endless == 0)
            else {
                let name = format!("a path from {}", self.name(from));
                return Target { slot: None, name, value: None, is_uncertain: true };
            };
            if let Some(owner) = value {
                (slot, attributes) = (Some((owner, attribute)), Vec::new());
                value = owner.node().and_then(|node| graph.read(node, attribute));
            }
            attributes.push(self.speller.name(attribute));
            path = rest;
        }
        let name = match slot {
            Some((owner, _)) if attributes.len() > 1 => format!("the {} of {}", attributes.join(" "), self.name(owner)),
            Some(_) => self.name_slot(slot),
            None if from.node().is_some() => self.name(from),
            None => self.speller.value(from),
        };
        Target { slot, name, value: value.filter(|&value| graph.flags(value) & FILLED != 0), is_uncertain: false }
    }

    /// A clause that says what a slot holds and who put it there, with those schemata.
    pub fn outcome(
        &self,
        slot: Option<Slot>,
        value: Option<Value>,
        asker: Option<&Evidence>,
    ) -> (String, Vec<Evidence>) {
        let Some(value) = value else { return ("nothing sets it".into(), Vec::new()) };
        let sources = self.sources(slot, value);
        let clause = match (sources.first(), self.phrase(value)) {
            (Some(source), _) => format!("{} makes it {}", self.party(Some(source), asker), self.speller.value(value)),
            (None, Some(phrase)) => format!("it is the {} {}", phrase.category, self.alignment.cite(&phrase.span)),
            (None, None) => format!("it is {}", self.speller.value(value)),
        };
        (clause, sources)
    }

    /// A constraint on a coordination fails in one of the conjuncts.
    fn in_conjunct(&self, mut literal: Literal<Value>) -> Literal<Value> {
        for _ in 0..NESTING {
            let Probe { from, path } = self.graph.advance(literal.probes[0]);
            let set = from.node().filter(|_| path != END && self.graph.flags(from) & SET != 0);
            let first = self.graph.path_state(path).transitions.of(self.graph.tables.transitions).first();
            let set = set.filter(|_| {
                first.is_some_and(|first| {
                    first.kind == step::EXISTING && self.graph.distributes(self.graph.attribute_for(first.attribute))
                })
            });
            let within = set.into_iter().flat_map(|set| self.graph.members(set)).map(|(_, member)| {
                let probe = Probe { from: member, path };
                Literal { probes: [probe, if literal.test.is_binary() { literal.probes[1] } else { probe }], ..literal }
            });
            match within.filter(|&within| !self.holds(&Formula::Literal(within))).last() {
                Some(within) => literal = within,
                None => break,
            }
        }
        literal
    }

    /// Literals of which any one would have helped.
    fn culprits(&self, formula: &Formula<Value>, found: &mut Vec<Literal<Value>>) {
        match formula {
            Formula::Literal(literal) => {
                let [first, second] = literal.probes;
                let is_reversed = literal.test == Test::Equal && first.from.node().is_none();
                let probes = if is_reversed { [second, first] } else { [first, second] };
                found.push(self.in_conjunct(Literal { probes, ..*literal }));
            }
            Formula::All(parts) => {
                parts.iter().find(|part| !self.holds(part)).into_iter().for_each(|part| self.culprits(part, found));
            }
            Formula::Any(parts) => parts.iter().for_each(|part| self.culprits(part, found)),
            Formula::Quantified(_) => {}
        }
    }

    /// What a literal asks of its first probe, such as `to be sg`.
    fn demand(&self, site: Option<Site>, literal: &Literal<Value>) -> String {
        let other = || self.target(site, literal.probes[1]).name;
        let listed = |list: u32| {
            let names = self.graph.tables.list(list).iter().map(|&symbol| self.speller.name(symbol));
            names.map(|name| name.trim_start_matches("category ")).collect::<Vec<_>>().join(" or ")
        };
        let (is_negated, verb) = match literal.test {
            Test::Exists | Test::Present | Test::Atomic if literal.negated => (false, "be absent".into()),
            Test::Exists | Test::Present | Test::Atomic => (false, "be set".into()),
            Test::Predicated => (literal.negated, "have a PRED".into()),
            Test::Equal => (literal.negated, format!("be {}", other())),
            Test::Less => (literal.negated, format!("come before {}", other())),
            Test::Among(list) => (literal.negated, format!("be {}", listed(list))),
            Test::Outside(list) => (!literal.negated, format!("be {}", listed(list))),
            Test::Category(list) => (literal.negated, format!("have the category {}", listed(list))),
            Test::Subsumes | Test::SubsumesBut(_) => (literal.negated, format!("subsume {}", other())),
            Test::EqualBut(list) => (literal.negated, format!("be like {} but for {}", other(), listed(list))),
            Test::Outscopes | Test::OutscopesBut(_) => (literal.negated, format!("have scope over {}", other())),
            Test::Set => (literal.negated, "be a set".into()),
            Test::Binds(_) | Test::Names(_) => (literal.negated, "be set".into()),
            Test::Spells(count) => {
                let parts = self.graph.latest_variables(count as usize).into_iter();
                (literal.negated, format!("be {}", String::from_iter(parts.map(|part| self.speller.value(part)))))
            }
        };
        format!("{}to {verb}", if is_negated { "not " } else { "" })
    }

    pub fn constraint(&self, site: Option<Site>, formula: &Formula<Value>) -> Finding {
        let mut evidence = Vec::from_iter(site.map(|site| self.evidence(site, None)));
        let (agent, mut literals) = (self.agent(evidence.first()), Vec::new());
        self.culprits(formula, &mut literals);
        let mut quantified = Vec::new();
        formula.for_each_quantified(&mut |test| quantified.push(test));
        let instances = |test| Judge::new(self.graph, self.speller.symbols, &|_| true).instances(test);
        let mut tests = quantified.into_iter().filter(|_| literals.is_empty()).map(instances);
        let failed = tests.find(|own| own.last().is_some_and(|whole| whole.truth == Some(false)));
        if let Some(failed) = failed.into_iter().flatten().find(|instance| instance.truth == Some(false)) {
            return self.graph.with_variables(failed.variables, || self.constraint(site, &failed.body));
        }
        let targets: Vec<Target> = literals.iter().map(|literal| self.target(site, literal.probes[0])).collect();
        let (Some(first), Some(literal)) = (targets.first(), literals.first()) else {
            let message = format!("a constraint of {agent} is not met in time for COMPLETE");
            return Finding::new(FaultKind::Unmet, message, None, evidence);
        };
        let needs =
            targets.iter().zip(&literals).map(|(own, literal)| format!("{} {}", own.name, self.demand(site, literal)));
        let mut outcomes = Vec::new();
        for target in &targets {
            let (clause, sources) =
                self.outcome(target.slot, target.value, evidence.first().filter(|_| site.is_some()));
            outcomes.push(clause);
            evidence.extend(sources.into_iter().filter(|source| !evidence.contains(source)).collect::<Vec<_>>());
        }
        let outcome = match first.is_uncertain {
            _ if targets.iter().any(|target| target.name != first.name) => "none of these holds",
            _ if self.holds(formula) => "COMPLETE has settled it before then",
            true if literal.negated => "one is",
            true => "none is",
            false => &outcomes[0],
        };
        let is_negative = literals.iter().all(|literal| literal.negated);
        let agent = if site.is_some() { self.party(evidence.first(), evidence.get(1)) } else { agent };
        let message = format!("{agent} needs {}, but {outcome}", needs.collect::<Vec<_>>().join(" or "));
        let kind = if is_negative { FaultKind::Negated } else { FaultKind::Unmet };
        Finding {
            is_unset: !is_negative && targets.iter().all(|target| target.value.is_none()),
            is_categorial: literals.iter().all(|literal| matches!(literal.test, Test::Category(_))),
            ..Finding::new(kind, message, first.slot, evidence)
        }
    }
}
