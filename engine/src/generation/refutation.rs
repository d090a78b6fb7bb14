//! Judges an off-path test by the input, as far as the input can tell.
//!
//! The solver is told the attributes of an uncertainty, but not which member or conjunct takes them.
//! So it cannot be left to refuse the matcher's way: it might accept another, outside an island.

use super::input::{Datum, Fact};
use super::site::{Site, Sites};
use crate::bitset::BitSet;
use crate::image::formula::{Formula, Literal, Probe, Test};
use crate::image::tables::{END, NONE, step};

/// How many places are looked at, which ends the walk round a cyclic input.
const MOST_VISITS: u32 = 200;

/// `None` is unknown.
type Truth = Option<bool>;

/// The conjunction of `parts`, or else their disjunction.
fn join(all: bool, parts: &[Truth]) -> Truth {
    if parts.contains(&Some(!all)) { Some(!all) } else { (!parts.contains(&None)).then_some(all) }
}

struct Judge<'s, 'a> {
    sites: &'s mut Sites<'a>,
    visits: u32,
}

impl Judge<'_, '_> {
    fn formula(&mut self, formula: &Formula<Site>) -> Truth {
        match formula {
            Formula::Literal(literal) => self.literal(*literal),
            Formula::Quantified(_) => None,
            Formula::All(parts) => join(true, &Vec::from_iter(parts.iter().map(|part| self.formula(part)))),
            Formula::Any(parts) => join(false, &Vec::from_iter(parts.iter().map(|part| self.formula(part)))),
        }
    }

    fn at(&mut self, mut literal: Literal<Site>, side: usize, from: Site, path: u32) -> Truth {
        literal.probes[side] = Probe { from, path };
        self.literal(literal)
    }

    fn literal(&mut self, literal: Literal<Site>) -> Truth {
        let Some(side) = (0..literal.arity()).find(|&side| literal.probes[side].path != END) else {
            return self.test(literal).map(|holds| holds != literal.negated);
        };
        self.visits += 1;
        let (Probe { from, path }, tables, input) = (literal.probes[side], self.sites.tables, self.sites.input);
        let (Site::Unit(unit), true) = (from, self.visits <= MOST_VISITS) else { return None };
        let (members, state) = (&input.unit(unit).members, tables.path_states[path as usize]);
        let mut ways = Vec::from_iter((state.accepts != 0).then(|| self.at(literal, side, from, END)));
        for transition in state.transitions.of(tables.transitions) {
            let distributes = transition.kind <= step::CONSTRUCTIVE && self.sites.distributes(transition.attribute);
            let mut follow = |owner| {
                let next = self.sites.follow(owner, transition.attribute, &mut BitSet::default())?;
                if next == Site::Absent {
                    Some(literal.negated)
                } else {
                    self.at(literal, side, next, transition.target)
                }
            };
            ways.push(if transition.kind > step::CONSTRUCTIVE || transition.off_path != NONE {
                None
            } else if members.is_empty() || !distributes {
                follow(from)
            } else {
                // A test distributes over a set whatever its sign. A nested set is left unjudged.
                let of_member = |member: &Fact| match member.value {
                    Datum::Unit(unit) if input.unit(unit).members.is_empty() => follow(Site::Unit(unit)),
                    _ => None,
                };
                let verdicts = Vec::from_iter(members.iter().map(of_member));
                // Each member may take its own way, so with several ways only a negation is decided by one.
                join(true, &verdicts).filter(|_| literal.negated || state.transitions.indices().len() == 1)
            });
        }
        join(literal.negated, &ways)
    }

    fn test(&self, Literal { test, probes: [left, right], .. }: Literal<Site>) -> Truth {
        match (test, left.from, right.from) {
            (Test::Exists, Site::Atom(_) | Site::Unit(_), _) => Some(true),
            (Test::Equal, Site::Atom(left), Site::Atom(right)) => Some(left == right),
            (Test::Among(list), Site::Atom(atom), _) => Some(self.sites.tables.list(list).contains(&atom)),
            (Test::Outside(list), Site::Atom(atom), _) => Some(!self.sites.tables.list(list).contains(&atom)),
            _ => None,
        }
    }
}

/// Whether `formula` is false in every f-structure that the input allows.
pub fn refutes(sites: &mut Sites<'_>, formula: &Formula<Site>) -> bool {
    Judge { sites, visits: 0 }.formula(formula) == Some(false)
}
