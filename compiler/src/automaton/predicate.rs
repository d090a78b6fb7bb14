//! Compiles a regular predicate over annotated symbols into a minimal automaton.

use std::collections::BTreeSet;
use std::hash::Hash;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::network::{Built, EPSILON, Network, TooLarge};
use crate::model::description::{Schema, Term};
use crate::model::regular::{Operator, Regular};
use crate::probe::is_probe;

/// A symbol, or none for an annotated epsilon, with numbered schemata.
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label {
    pub symbol: Option<u32>,
    pub asserted: BTreeSet<u32>,
    /// Schemata that a complement tests, each with the truth value that it must have.
    pub tested: BTreeSet<(u32, bool)>,
    /// The annotated terms that it comes from, if those are told apart.
    pub occurrences: BTreeSet<u32>,
    /// Likewise, those of `asserted` that were written on the symbol, and not on an epsilon beside it.
    pub own: BTreeSet<u32>,
}

impl Label {
    /// Both at once, unless they plainly contradict each other.
    fn and(&self, other: &Label) -> Option<Label> {
        let asserted = &self.asserted | &other.asserted;
        let mut tested = &self.tested | &other.tested;
        tested.retain(|(schema, truth)| !(*truth && asserted.contains(schema)));
        let contradicts =
            |&(schema, truth): &(u32, bool)| !truth && (asserted.contains(&schema) || tested.contains(&(schema, true)));
        let is_possible = !tested.iter().any(contradicts);
        is_possible.then(|| Label {
            symbol: self.symbol.or(other.symbol),
            asserted,
            tested,
            occurrences: &self.occurrences | &other.occurrences,
            own: &self.own | &other.own,
        })
    }
}

/// The symbols, schemata and labels of one predicate.
pub struct Alphabet<S> {
    pub symbols: IndexSet<S, FxBuildHasher>,
    pub schemata: IndexSet<Rc<Schema>, FxBuildHasher>,
    labels: IndexSet<Label, FxBuildHasher>,
    /// How many annotated terms have been met, if those are told apart.
    occurrences: Option<u32>,
}

impl<S: Hash + Eq + Clone> Alphabet<S> {
    /// `?` will match the symbols of `predicate`.
    pub fn of(predicate: &Regular<Term<S>>) -> Alphabet<S> {
        let mut symbols = IndexSet::default();
        predicate.for_each_term(&mut |term| symbols.extend(term.symbol.clone()));
        Alphabet {
            symbols,
            schemata: IndexSet::default(),
            labels: IndexSet::from_iter([Label::default()]),
            occurrences: None,
        }
    }

    /// XLE counts a solution for each annotated term that matches a daughter, even if two are spelt alike.
    pub fn telling_terms_apart(self) -> Alphabet<S> {
        Alphabet { occurrences: Some(0), ..self }
    }

    pub fn label(&self, label: u32) -> &Label {
        &self.labels[label as usize]
    }

    fn number(&mut self, label: Label) -> u32 {
        self.labels.insert_full(label).0 as u32
    }

    /// A label's schemata, its tests made into constraints.
    pub fn schemata_of(&self, label: &Label) -> Vec<Schema> {
        let schema = |number: u32| Schema::clone(&self.schemata[number as usize]);
        let test = |&(number, truth): &(u32, bool)| {
            if truth { schema(number).negated().negated() } else { schema(number).negated() }
        };
        label.asserted.iter().map(|&number| schema(number)).chain(label.tested.iter().map(test)).collect()
    }

    /// Annotated epsilons are left only where they make up a whole string, as one arc from the start.
    pub fn compile(&mut self, predicate: &Regular<Term<S>>) -> Built {
        let network = self.network(predicate)?;
        self.shift_epsilons(&network)
    }

    fn network(&mut self, predicate: &Regular<Term<S>>) -> Built {
        let mut network = Network::with_state();
        let end = network.add_state()?;
        network.states[end as usize].accepts = true;
        self.build(predicate, &mut network, 0, end)?;
        network.minimal()
    }

    /// Adds no arc into `from` and none out of `to`.
    fn build(&mut self, predicate: &Regular<Term<S>>, network: &mut Network, from: u32, to: u32) -> Built<()> {
        match predicate {
            Regular::Term(term) | Regular::Any(term)
                if term.schemata.iter().any(|schema| schema.truth() == Some(false)) => {}
            Regular::Term(term) | Regular::Any(term) => {
                let symbols: Vec<Option<usize>> = match predicate {
                    Regular::Any(_) => (0..self.symbols.len()).map(Some).collect(),
                    _ => vec![term.symbol.as_ref().and_then(|symbol| self.symbols.get_index_of(symbol))],
                };
                let open = term.schemata.iter().filter(|schema| schema.truth().is_none());
                let asserted: BTreeSet<u32> =
                    open.map(|schema| self.schemata.insert_full(schema.clone()).0 as u32).collect();
                let mut label = Label { asserted, ..Label::default() };
                if let Some(count) =
                    self.occurrences.as_mut().filter(|_| term.schemata.iter().any(|schema| is_written(schema)))
                {
                    *count += 1;
                    label.occurrences.insert(*count);
                    label.own.extend(label.asserted.iter().filter(|_| symbols != [None]));
                }
                for symbol in symbols {
                    let label = Label { symbol: symbol.map(|at| at as u32), ..label.clone() };
                    network.add_arc(from, self.number(label), to);
                }
            }
            Regular::Sequence(parts) => {
                let mut at = from;
                for part in parts {
                    let next = network.add_state()?;
                    self.build(part, network, at, next)?;
                    at = next;
                }
                network.add_arc(at, EPSILON, to);
            }
            Regular::Union(parts) => parts.iter().try_for_each(|part| self.build(part, network, from, to))?,
            Regular::Repeat { body, min, max } => {
                let body = self.network(body)?;
                let mut at = network.add_state()?;
                network.add_arc(from, EPSILON, at);
                for done in 0..max.unwrap_or(*min) {
                    let next = network.add_state()?;
                    network.splice(&body, at, next)?;
                    if done >= *min {
                        network.add_arc(at, EPSILON, to);
                    }
                    at = next;
                }
                if max.is_none() {
                    network.splice(&body, at, at)?;
                }
                network.add_arc(at, EPSILON, to);
            }
            Regular::Binary(operator, operands) => {
                let (left, right) = (self.network(&operands[0])?, self.network(&operands[1])?);
                let result = match operator {
                    Operator::Intersection => self.intersect(&left, &right)?,
                    Operator::Difference => {
                        let complement = self.complement(&right)?;
                        self.intersect(&left, &complement)?
                    }
                    Operator::Ignore => ignore(left, &right)?,
                    Operator::Shuffle => shuffle(&left, &right)?,
                    Operator::NonEmpty => self.non_empty(&left)?,
                };
                network.splice(&result, from, to)?;
            }
        }
        Ok(())
    }

    fn intersect(&mut self, left: &Network, right: &Network) -> Built {
        Network::explore((0, 0), |&(a, b), found| {
            for &(first, a_next) in &left.state(a).arcs {
                let symbol = self.label(first).symbol;
                if symbol.is_none() {
                    found.push((first, (a_next, b)));
                    continue;
                }
                for &(second, b_next) in &right.state(b).arcs {
                    if self.label(second).symbol == symbol
                        && let Some(both) = self.label(first).and(self.label(second))
                    {
                        found.push((self.number(both), (a_next, b_next)));
                    }
                }
            }
            let epsilons = right.state(b).arcs.iter().filter(|arc| self.label(arc.0).symbol.is_none());
            found.extend(epsilons.map(|&(label, b_next)| (label, (a, b_next))));
            Ok(left.state(a).accepts && right.state(b).accepts)
        })
    }

    /// Schemata are tested only on the strings of symbols that `network` has. On a set, a test and its negation can both fail.
    fn complement(&mut self, network: &Network) -> Built {
        let network = self.shift_epsilons(network)?;
        let tested = self.complement_by_tests(&network)?;
        if tested.states.iter().flat_map(|state| &state.arcs).all(|arc| self.label(arc.0).tested.is_empty()) {
            return Ok(tested);
        }
        let bare = network.relabel(|label| self.number(Label { symbol: self.label(label).symbol, ..Label::default() }));
        let (bare, mut union) = (bare.minimal()?, Network::with_state());
        let end = union.add_state()?;
        union.states[end as usize].accepts = true;
        union.splice(&self.complement_by_tests(&bare)?, 0, end)?;
        union.splice(&self.intersect(&tested, &bare)?, 0, end)?;
        union.minimal()
    }

    /// The arcs for one symbol test every combination of its schemata, so at most one applies.
    fn complement_by_tests(&mut self, network: &Network) -> Built {
        let holds = |label: &Label, truths: &BTreeSet<(u32, bool)>| {
            label.asserted.iter().all(|&schema| truths.contains(&(schema, true))) && label.tested.is_subset(truths)
        };
        // The state `None` is the end of an empty string that fails the annotated epsilons.
        let complement = Network::explore(Some(BTreeSet::from([0])), |subset, found| {
            let Some(subset) = subset else { return Ok(true) };
            let accepts = !subset.iter().any(|&state| network.state(state).accepts);
            let mut has_epsilons = false;
            for symbol in (0..self.symbols.len() as u32).map(Some).chain([None]) {
                let arcs = subset.iter().flat_map(|&state| &network.state(state).arcs);
                let arcs: Vec<(Label, u32)> = arcs
                    .map(|&(label, to)| (self.label(label).clone(), to))
                    .filter(|arc| arc.0.symbol == symbol)
                    .collect();
                let mentioned = arcs
                    .iter()
                    .flat_map(|(label, _)| label.asserted.iter().chain(label.tested.iter().map(|test| &test.0)));
                let schemata: BTreeSet<u32> = mentioned.copied().collect();
                if schemata.len() > 12 {
                    return Err(TooLarge);
                }
                has_epsilons = !arcs.is_empty();
                for bits in 0..1u32 << schemata.len() {
                    let tested: BTreeSet<(u32, bool)> =
                        schemata.iter().enumerate().map(|(at, &schema)| (schema, bits >> at & 1 != 0)).collect();
                    let targets: BTreeSet<u32> =
                        arcs.iter().filter(|arc| holds(&arc.0, &tested)).map(|arc| arc.1).collect();
                    if symbol.is_some() || accepts && has_epsilons && targets.is_empty() {
                        found
                            .push((self.number(Label { symbol, tested, ..Label::default() }), symbol.map(|_| targets)));
                    }
                }
            }
            Ok(accepts && !has_epsilons)
        });
        complement?.minimal()
    }

    fn non_empty(&self, network: &Network) -> Built {
        Network::explore((0, false), |&(state, has_read), found| {
            let arcs = network.state(state).arcs.iter();
            found
                .extend(arcs.map(|&(label, target)| (label, (target, has_read || self.label(label).symbol.is_some()))));
            Ok(has_read && network.state(state).accepts)
        })
    }

    /// The states that annotated epsilons lead to from `state`, with the schemata on the way.
    fn through_epsilons(&self, network: &Network, state: u32) -> Built<Vec<(u32, Label)>> {
        let mut reached = IndexSet::<_, FxBuildHasher>::from_iter([(state, Label::default())]);
        let mut next = 0;
        while let Some((state, gathered)) = reached.get_index(next).cloned() {
            let epsilons = network.state(state).arcs.iter().filter(|arc| self.label(arc.0).symbol.is_none());
            reached.extend(epsilons.filter_map(|&(label, target)| Some((target, gathered.and(self.label(label))?))));
            next += 1;
            if next > 100_000 {
                return Err(TooLarge);
            }
        }
        Ok(reached.into_iter().collect())
    }

    /// Moves the schemata of each epsilon to the next symbol, or at the end to the last one.
    fn shift_epsilons(&mut self, network: &Network) -> Built {
        if network.states.iter().flat_map(|state| &state.arcs).all(|arc| self.label(arc.0).symbol.is_some()) {
            return Ok(network.clone());
        }
        let closures = (0..network.states.len() as u32)
            .map(|state| self.through_epsilons(network, state))
            .collect::<Built<Vec<_>>>()?;
        let endings = |state: u32| {
            closures[state as usize][1..].iter().filter(|(end, _)| network.state(*end).accepts).map(|(_, label)| label)
        };
        // A key is a state, or `None` for the end; and whether it is the very start.
        let shifted = Network::explore((Some(0), true), |&(state, is_start), found| {
            let Some(state) = state else { return Ok(true) };
            for (source, before) in &closures[state as usize] {
                for &(label, target) in &network.state(*source).arcs {
                    let Some(label) = before.and(self.label(label)).filter(|label| label.symbol.is_some()) else {
                        continue;
                    };
                    found.extend(
                        endings(target)
                            .filter_map(|after| label.and(after))
                            .map(|last| (self.number(last), (None, false))),
                    );
                    found.push((self.number(label), (Some(target), false)));
                }
            }
            if is_start {
                found.extend(endings(state).map(|label| (self.number(label.clone()), (None, false))));
            }
            Ok(network.state(state).accepts)
        });
        shifted?.minimal()
    }
}

/// Whether a schema annotates its term, unlike a decided condition or a coverage probe.
fn is_written(schema: &Schema) -> bool {
    schema.truth().is_none() && !is_probe(schema)
}

fn ignore(mut network: Network, inserted: &Network) -> Built {
    for state in 0..network.states.len() as u32 {
        network.splice(inserted, state, state)?;
    }
    Ok(network)
}

fn shuffle(left: &Network, right: &Network) -> Built {
    Network::explore((0, 0), |&(a, b), found| {
        found.extend(left.state(a).arcs.iter().map(|&(label, next)| (label, (next, b))));
        found.extend(right.state(b).arcs.iter().map(|&(label, next)| (label, (a, next))));
        Ok(left.state(a).accepts && right.state(b).accepts)
    })
}
