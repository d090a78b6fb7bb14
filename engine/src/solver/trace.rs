//! Which schema did what, as one failed analysis is rebuilt.
//!
//! The graph forgets how it came by a value. The trace keeps each equation as a pair of *terms*,
//! so that a value can be followed back from where it ended up to the schema that names it.

use std::mem::discriminant;

use super::graph::{Goal, GoalKind, Graph, Label, Value};
use crate::image::formula::Formula;
use crate::image::instruction::{Instruction, Operand};
use crate::image::symbol::Symbol;

/// An f-structure and one of its attributes.
pub type Slot = (Value, Symbol);

/// One use of a schema: the compiler's number for it, and the step that ran it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Site {
    pub origin: u32,
    pub step: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Term {
    Slot(Slot),
    /// A register of a step.
    Register(usize, u32),
    Constant(Value),
    /// The end of an uncertainty or of a variable attribute.
    Anywhere,
}

struct Equation {
    site: Site,
    terms: [Term; 2],
    /// What both sides were, before [`Graph::find`].
    value: Value,
}

#[derive(Default)]
pub struct Trace {
    /// How many steps have begun.
    pub steps: usize,
    equations: Vec<Equation>,
    /// By their places among the graph's checks, each as it was first stated.
    checks: Vec<(usize, Site, Formula<Value>)>,
    goals: Vec<(Site, Goal)>,
    pub marks: Vec<(Site, Symbol)>,
}

/// Whether an instruction is past the end of the schema before it.
pub fn ends_schema(&words: &[u32; 4]) -> bool {
    matches!(
        Instruction::decode(words),
        Instruction::Origin { .. } | Instruction::Fork { .. } | Instruction::Jump { .. }
    )
}

impl Trace {
    /// Notes an instruction that has just run on `graph`, which had `checks` checks and `goals` goals before.
    pub fn record(
        &mut self,
        origin: u32,
        instruction: Instruction,
        graph: &Graph<'_>,
        [checks, goals]: [usize; 2],
        value_of: impl Fn(Operand) -> Value,
    ) {
        let site = Site { origin, step: self.steps - 1 };
        let term = |operand| match operand {
            Operand::Register(register) => Term::Register(site.step, register),
            _ => Term::Constant(value_of(operand)),
        };
        let mut equate = |terms, value| self.equations.push(Equation { site, terms, value });
        match instruction {
            Instruction::Put { owner, attribute, value } => {
                equate([Term::Slot((value_of(owner), attribute)), term(value)], value_of(value));
            }
            Instruction::Equate { left, right } => equate([term(left), term(right)], value_of(right)),
            Instruction::Form { result, .. }
            | Instruction::Instance { result, .. }
            | Instruction::Among { result, .. }
            | Instruction::Closed { result, .. } => {
                equate([term(result), Term::Constant(value_of(result))], value_of(result));
            }
            Instruction::Govern { owner, attribute } => {
                let owner = graph.find(value_of(owner));
                let at = owner.node().and_then(|node| graph.edge_index(node, Label::Attribute(attribute)));
                at.into_iter().for_each(|at| equate([Term::Slot((owner, attribute)); 2], graph.edges[at].value));
            }
            Instruction::Search { to: value, .. } | Instruction::Select { value, .. } => {
                equate([Term::Anywhere, term(value)], value_of(value));
            }
            Instruction::Mark { mark, .. } => self.marks.extend(value_of(mark).atom().map(|mark| (site, mark))),
            _ => {}
        }
        self.checks.extend((checks..graph.checks.len()).map(|at| (at, site, graph.checks[at].formula.clone())));
        self.goals.extend(graph.goals.iter().skip(goals).map(|goal| (site, goal.clone())));
    }

    pub fn check(&self, index: usize) -> Option<(Site, &Formula<Value>)> {
        let (_, site, formula) = &self.checks[self.checks.binary_search_by_key(&index, |check| check.0).ok()?];
        Some((*site, formula))
    }

    /// The goal that `goal` is, or is what remains of.
    pub fn goal(&self, graph: &Graph<'_>, goal: &Goal) -> Option<&(Site, Goal)> {
        let kept = usize::from(matches!(goal.kind, GoalKind::Search(_) | GoalKind::OneOf));
        let alike = || self.goals.iter().filter(|(_, own)| discriminant(&own.kind) == discriminant(&goal.kind));
        (alike().find(|(_, own)| own.values[kept] == goal.values[kept]))
            .or_else(|| alike().find(|(_, own)| graph.find(own.values[kept]) == graph.find(goal.values[kept])))
    }

    /// The slot from which the step of `site` took `value`, by that same schema if it did.
    pub fn slot_of(&self, graph: &Graph<'_>, site: Site, value: Value) -> Option<Slot> {
        let slots = self.equations.iter().filter_map(|equation| match equation.terms[0] {
            Term::Slot(slot) if equation.site.step == site.step && equation.value == value => {
                Some((equation.site == site, slot))
            }
            _ => None,
        });
        slots.max_by_key(|&(is_own, _)| is_own).map(|(_, (owner, attribute))| (graph.find(owner), attribute))
    }

    /// The schemata that name a slot, each with the owner as it had it.
    pub fn mentions(&self, graph: &Graph<'_>, (owner, attribute): Slot) -> impl Iterator<Item = (Site, Value)> {
        self.equations.iter().filter_map(move |equation| match equation.terms[0] {
            Term::Slot((own, name)) if name == attribute && graph.find(own) == graph.find(owner) => {
                Some((equation.site, own))
            }
            _ => None,
        })
    }

    /// The schemata that put the constant `value` in `slot`, by the shortest chain of equations.
    pub fn sources(&self, graph: &Graph<'_>, slot: Option<Slot>, value: Value) -> Vec<Site> {
        let current = |term| match term {
            Term::Slot((owner, attribute)) => Term::Slot((graph.find(owner), attribute)),
            _ => term,
        };
        let (wanted, mut reached) = (Term::Constant(value), Vec::from_iter(slot.map(Term::Slot).map(current)));
        let mut done = 0;
        while done < reached.len() {
            let (frontier, mut sites) = (reached[done..].to_vec(), Vec::new());
            let mut further: Vec<Term> = frontier.iter().flat_map(|&term| donors(graph, term)).collect();
            for equation in &self.equations {
                let [left, right] = equation.terms.map(current);
                for (_, other) in [(left, right), (right, left)].into_iter().filter(|pair| frontier.contains(&pair.0)) {
                    match other {
                        _ if other == wanted => sites.push(equation.site),
                        Term::Slot(_) | Term::Register(..) => further.push(other),
                        Term::Constant(_) | Term::Anywhere => {}
                    }
                }
            }
            if !sites.is_empty() {
                return sites;
            }
            done = reached.len();
            for term in further {
                reached.extend((!reached.contains(&term)).then_some(term));
            }
        }
        // A node is made by one schema only, and an uncertainty may have carried an atom anywhere.
        let may_be_source = |equation: &&Equation| {
            equation.terms[1] == wanted
                && (value.node().is_some() || slot.is_none() || equation.terms[0] == Term::Anywhere)
        };
        self.equations.iter().rev().filter(may_be_source).take(1).map(|equation| equation.site).collect()
    }
}

/// The slots that pass their values to `term` by distribution, subsumption or restriction.
fn donors(graph: &Graph<'_>, term: Term) -> Vec<Term> {
    let Term::Slot((owner, attribute)) = term else { return Vec::new() };
    let gives = |&node: &usize| {
        graph.edges_of(node).any(|edge| edge.value == owner && !matches!(edge.label, Label::Attribute(_)))
    };
    graph.live_nodes().filter(gives).map(|node| Term::Slot((Value::of_node(node), attribute))).collect()
}
