//! Paths as automata in the image.

use std::collections::BTreeSet;
use std::rc::Rc;

use ambigram_engine::image::symbol::{self, Symbol};
use ambigram_engine::image::tables::{END, NONE, PathState, Run, Transition, step};

use super::binding;
use super::store::{Emitted, Store};
use crate::automaton::network::Network;
use crate::automaton::predicate::Alphabet;
use crate::model::description::{Designator, Move, Schema, Segment, Term, Uncertainty};
use crate::model::regular::Regular;
use crate::model::{Name, is_projection};

const MAX_STATES: usize = 20_000;

fn attribute(store: &mut Store, name: &str) -> Symbol {
    binding::number_of(name).map_or_else(|| store.symbol(name), symbol::named_by)
}

/// The start state of `segments`, none of which is variable. `off_path` compiles the schemata of one move,
/// or gives `NONE` if there is nothing to do there.
pub fn emit(
    store: &mut Store,
    segments: &[Segment],
    constructive: bool,
    off_path: &mut dyn FnMut(&mut Store, &Move, &Schema) -> Emitted<u32>,
) -> Emitted<u32> {
    if !segments.iter().any(|segment| matches!(segment, Segment::Uncertain { .. })) {
        let mut state = END;
        for segment in segments.iter().rev() {
            if let Segment::Attribute(name) = segment {
                let transition = Transition {
                    kind: step::EXISTING,
                    attribute: attribute(store, name),
                    target: state,
                    off_path: NONE,
                };
                state = store.path_state(false, vec![transition], false);
            }
        }
        return Ok(state);
    }
    let mut parts = Vec::new();
    for segment in segments {
        match segment {
            Segment::Attribute(name) if constructive => parts.push(Move::Constructive(name.clone()).alone()),
            Segment::Attribute(name) => parts.push(Move::Existing(name.clone()).alone()),
            Segment::Uncertain { path, inside_out } => {
                let mut path = path.clone();
                spell_out_any(&mut path, store, *inside_out);
                restrain_cycles(&mut path);
                parts.push(path);
            }
            Segment::Variable(_) => return Err("a variable attribute cannot stand in this path".into()),
        }
    }
    let predicate = Regular::Sequence(parts);
    let mut alphabet = Alphabet::of(&predicate);
    let network = alphabet.compile(&predicate).ok().filter(|network| network.states.len() <= MAX_STATES);
    let network = network.ok_or("the automaton of a path here would have more than 20,000 states")?;
    let mut transitions = Vec::new();
    for state in &network.states {
        let mut own = Vec::new();
        for &(label, target) in &state.arcs {
            let label = alphabet.label(label);
            let symbol = label.symbol.ok_or("an off-path constraint needs an attribute to be attached to")?;
            let taken = &alphabet.symbols[symbol as usize];
            let (kind, attribute) = match taken {
                Move::Existing(name) => (step::EXISTING, attribute(store, name)),
                Move::Constructive(name) => (step::CONSTRUCTIVE, attribute(store, name)),
                Move::Parent(name) => (step::PARENT, attribute(store, name)),
                Move::Member => (step::MEMBER, NONE),
                Move::Container => (step::CONTAINER, NONE),
            };
            let off_path = off_path(store, taken, &Schema::all(alphabet.schemata_of(label)))?;
            own.push(Transition { kind, attribute, target, off_path });
        }
        transitions.push(own);
    }
    Ok(write_states(store, &network, transitions))
}

/// Writes states whose transitions still have the network's own numbers as targets.
fn write_states(store: &mut Store, network: &Network, mut transitions: Vec<Vec<Transition>>) -> u32 {
    let size = transitions.len();
    let mut climbs: Vec<bool> = transitions.iter().map(|own| own.iter().any(|t| t.kind >= step::PARENT)).collect();
    while let Some(state) = (0..size).find(|&s| !climbs[s] && transitions[s].iter().any(|t| climbs[t.target as usize]))
    {
        climbs[state] = true;
    }
    let mut numbers = vec![NONE; size];
    let renumber =
        |own: &mut Vec<Transition>, numbers: &[u32]| own.iter_mut().for_each(|t| t.target = numbers[t.target as usize]);
    while let Some(state) =
        (0..size).rfind(|&s| numbers[s] == NONE && transitions[s].iter().all(|t| numbers[t.target as usize] != NONE))
    {
        renumber(&mut transitions[state], &numbers);
        numbers[state] = store.path_state(network.states[state].accepts, transitions[state].clone(), climbs[state]);
    }
    // What is left leads into a cycle, and so cannot be shared by looking at its targets.
    let cyclic: Vec<usize> = (0..size).filter(|&state| numbers[state] == NONE).collect();
    let tables = &mut store.tables;
    cyclic.iter().zip(tables.path_states.len() as u32..).for_each(|(&state, number)| numbers[state] = number);
    for state in cyclic {
        renumber(&mut transitions[state], &numbers);
        let run = Run::append(&mut tables.transitions, transitions[state].iter().copied());
        tables.path_states.push(PathState {
            transitions: run,
            accepts: network.states[state].accepts.into(),
            climbs: climbs[state].into(),
            endless: 1,
        });
    }
    numbers[0]
}

/// In a path, `?` is any attribute of the grammar.
fn spell_out_any(path: &mut Uncertainty, store: &Store, inside_out: bool) {
    fn replace(path: &mut Uncertainty, by: &BTreeSet<Move>) {
        match path {
            Regular::Any(any) => {
                let term =
                    |step: &Move| Regular::Term(Term { symbol: Some(step.clone()), schemata: any.schemata.clone() });
                *path = Regular::Union(by.iter().map(term).collect());
            }
            _ => path.parts_mut().iter_mut().for_each(|part| replace(part, by)),
        }
    }
    let mut moves = BTreeSet::new();
    path.for_each_term(&mut |term| moves.extend(term.symbol.clone()));
    if path.is_open_ended() {
        let attributes = store.survey.attributes.iter().filter(|name| !is_projection(name)).cloned();
        moves.extend(attributes.map(if inside_out { Move::Parent } else { Move::Existing }));
    }
    replace(path, &moves);
}

/// An off-path constraint on a cycle may not create the attributes of that cycle, or the path
/// would always find one more.
fn restrain_cycles(path: &mut Uncertainty) {
    let Regular::Repeat { body, max: None, .. } = path else {
        return path.parts_mut().iter_mut().for_each(restrain_cycles);
    };
    let mut cycle: BTreeSet<Name> = BTreeSet::new();
    body.for_each_term(&mut |term| {
        if let Some(Move::Existing(name) | Move::Parent(name)) = &term.symbol {
            cycle.insert(name.clone());
        }
    });
    let mut restrain = |designator: &mut Designator| {
        let Designator::Path(_, segments) = designator else { return };
        for segment in segments {
            if let Segment::Attribute(name) = segment
                && cycle.contains(name)
            {
                *segment = Segment::Uncertain { path: Move::Existing(name.clone()).alone(), inside_out: false };
            }
        }
    };
    body.for_each_term_mut(&mut |term| {
        term.schemata.iter_mut().for_each(|schema| Rc::make_mut(schema).edit_deeply(&mut restrain))
    });
}
