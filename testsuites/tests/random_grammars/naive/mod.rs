//! A deliberately naive parser: every tree, every disjunct, and plain unification.
//!
//! It works on the test's own syntax and shares no code with the compiler or the engine.

mod binding;
mod choices;
mod completion;
mod constraints;
mod daughters;
mod description;
pub mod expansion;
mod literal;
mod path;
mod ranking;
mod structure;
mod trees;

use std::collections::BTreeMap;

use description::Description;
use ranking::Order;
use structure::{HEAD, Kind, Value};
use trees::Lister;
pub use trees::OutOfReach;

use crate::outcome::{Analysis, Matrix, Outcome};
use crate::syntax::{Grammar, Name};

/// How many partial solutions one sentence may have.
const EFFORT: usize = 1200;

pub struct Parser<'a> {
    grammar: &'a Grammar,
    lister: Lister<'a>,
}

impl<'a> Parser<'a> {
    pub fn new(grammar: &'a Grammar) -> Parser<'a> {
        Parser { grammar, lister: Lister::new(grammar) }
    }

    pub fn met_cycle(&self) -> bool {
        self.lister.met_cycle
    }

    /// The costs of `marks`, strongest rank first.
    pub fn profile(&self, marks: impl IntoIterator<Item = Name>) -> Vec<i32> {
        Order(&self.grammar.order).profile(marks)
    }

    pub fn parse(&mut self, words: &[Name]) -> Result<Outcome, OutOfReach> {
        let (order, mut effort) = (Order(&self.grammar.order), EFFORT);
        let mut outcome = Outcome::default();
        let roots = ["S"].into_iter().chain(self.grammar.reparse);
        for (root, pass) in roots.flat_map(|root| (0..order.passes()).map(move |pass| (root, pass))) {
            for tree in self.lister.trees(root, words, &[], pass)?.iter() {
                for mut model in choices::models(Description::of(self.grammar, tree), &mut effort)? {
                    model.read_marks();
                    let mut marks: Vec<Name> = model.marks.iter().map(|mark| mark.1).collect();
                    marks.sort_unstable();
                    if marks.iter().all(|mark| order.allows(mark, pass)) && model.is_well_formed() {
                        outcome.has_copies |= model.structure.has_copies();
                        outcome.analyses.push(Analysis {
                            tree: tree.to_string(),
                            matrix: matrix(&model),
                            marks,
                            optimal: false,
                        });
                    }
                }
            }
            if !outcome.analyses.is_empty() {
                break;
            }
        }
        let best = outcome.analyses.iter().map(|analysis| self.profile(analysis.marks.clone())).min();
        for analysis in &mut outcome.analyses {
            analysis.optimal = Some(self.profile(analysis.marks.clone())) == best;
            outcome.counts[usize::from(!analysis.optimal)] += 1;
            outcome.is_starred |= analysis.optimal && analysis.marks.iter().any(|mark| order.is_ungrammatical(mark));
        }
        Ok(outcome)
    }
}

/// The root's f-structure. What a set distributes shows on its members only.
fn matrix(model: &Description<'_>) -> Matrix {
    let (structure, scope) = (&model.structure, model.scope());
    let root = structure.find(model.places[model.places.len() - 1].f_structure);
    Matrix::explore(root, |&value| {
        let Some(node) = structure.node(value) else {
            return (if let Value::Atom(name) = value { name.into() } else { String::new() }, Vec::new());
        };
        let mut attributes: BTreeMap<Name, Value> =
            node.attributes.iter().map(|(&a, &v)| (a, structure.find(v))).collect();
        match (&node.kind, structure.uninstantiated(value)) {
            (Kind::Instance, Value::Atom(base)) => return (format!("{base}_"), Vec::new()),
            (Kind::Form, _) => return ("form".into(), attributes.into_iter().map(|(a, v)| (a.into(), v)).collect()),
            _ => {}
        }
        attributes.retain(|attribute, &mut below| {
            let is_suppressed = below == Value::Atom("NULL") && model.grammar.governable.contains(attribute);
            let is_distributed = structure.is_set(value) && structure.distributes(attribute);
            structure.exists(below) && *attribute != HEAD && !is_suppressed && !is_distributed
        });
        let members = structure.members(value).into_iter().map(|member| ("$", member));
        let narrower = scope.iter().filter(|pair| pair.0 == value).map(|pair| (">s", pair.1));
        (String::new(), attributes.into_iter().chain(members).chain(narrower).map(|(a, v)| (a.into(), v)).collect())
    })
}
