//! Makes a transducer epsilon-free, deterministic and minimal as an automaton over symbol pairs.
//!
//! The `foma` crate can do this too, but it cannot be told to give up on a network that
//! explodes, and its tables grow with the square of the alphabet.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::network::{Arc, EPSILON, State, Transducer};
use crate::automaton::partition::{entering, representatives};

/// Determinization may look at this many arcs, and [`EFFORT_PER_ARC`] more for each that there is.
const EFFORT: usize = 4_000_000;
const EFFORT_PER_ARC: usize = 30;

/// A network whose deterministic form would be far larger is only trimmed; look-up copes with it.
pub fn minimal(Transducer { symbols, states }: Transducer) -> Transducer {
    let states = trimmed(states);
    let states = if states.iter().all(is_deterministic) {
        minimized(&states)
    } else {
        determinized(&states).map_or(states, |states| minimized(&states))
    };
    Transducer { symbols, states }
}

fn pair(arc: &Arc) -> (u32, u32) {
    (arc.upper, arc.lower)
}

fn is_empty(arc: &Arc) -> bool {
    pair(arc) == (EPSILON, EPSILON)
}

fn is_deterministic(state: &State) -> bool {
    !state.arcs.iter().any(is_empty) && state.arcs.is_sorted_by(|a, b| pair(a) < pair(b))
}

/// Every arc as its source, its pair and its target.
fn all_arcs(states: &[State]) -> Vec<(u32, (u32, u32), u32)> {
    let sources = states.iter().zip(0..);
    sources.flat_map(|(state, source)| state.arcs.iter().map(move |arc| (source, pair(arc), arc.target))).collect()
}

/// Keeps the states on some path from the start to a final state, with their arcs sorted.
fn trimmed(mut states: Vec<State>) -> Vec<State> {
    let mut arcs = all_arcs(&states);
    arcs.sort_unstable_by_key(|arc| arc.2);
    let entering = entering(states.len(), arcs.iter().map(|arc| arc.2));
    let mut is_useful: Vec<bool> = states.iter().map(|state| state.accepts).collect();
    let mut stack: Vec<usize> = (0..states.len()).filter(|&state| is_useful[state]).collect();
    while let Some(state) = stack.pop() {
        let sources = entering[state].clone().map(|arc| arcs[arc as usize].0 as usize);
        stack.extend(sources.filter(|&source| !std::mem::replace(&mut is_useful[source], true)));
    }
    renumbered(states.len(), 0, |state| {
        let mut state = std::mem::take(&mut states[state as usize]);
        state.arcs.retain(|arc| is_useful[arc.target as usize]);
        state.arcs.sort_unstable();
        state.arcs.dedup();
        state
    })
}

/// The states that `start` leads to, numbered depth first so that a word's states lie together.
fn renumbered(count: usize, start: u32, mut state: impl FnMut(u32) -> State) -> Vec<State> {
    let (mut numbers, mut states, mut stack) = (vec![None; count], Vec::new(), vec![start]);
    while let Some(old) = stack.pop() {
        if numbers[old as usize].is_none() {
            numbers[old as usize] = Some(states.len() as u32);
            let state = state(old);
            stack.extend(state.arcs.iter().rev().map(|arc| arc.target));
            states.push(state);
        }
    }
    for arc in states.iter_mut().flat_map(|state| &mut state.arcs) {
        arc.target = numbers[arc.target as usize].expect("every target was visited");
    }
    states
}

/// The subset construction, unless it takes too much effort.
fn determinized(states: &[State]) -> Option<Vec<State>> {
    let mut effort = EFFORT + EFFORT_PER_ARC * states.iter().map(|state| state.arcs.len()).sum::<usize>();
    let mut subsets: IndexSet<Vec<u32>, FxBuildHasher> = [vec![0]].into_iter().collect();
    let (mut result, mut last_seen_in) = (Vec::new(), vec![usize::MAX; states.len()]);
    while let Some(subset) = subsets.get_index(result.len()) {
        let (mut stack, mut moves, mut own) = (subset.clone(), Vec::new(), State::default());
        while let Some(member) = stack.pop() {
            if std::mem::replace(&mut last_seen_in[member as usize], result.len()) != result.len() {
                let state = &states[member as usize];
                effort = effort.checked_sub(state.arcs.len() + 1)?;
                own.accepts |= state.accepts;
                state.arcs.iter().for_each(|arc| if is_empty(arc) { stack.push(arc.target) } else { moves.push(*arc) });
            }
        }
        moves.sort_unstable();
        moves.dedup();
        for alike in moves.chunk_by(|a, b| pair(a) == pair(b)) {
            let target = subsets.insert_full(alike.iter().map(|arc| arc.target).collect()).0 as u32;
            own.arcs.push(Arc { target, ..alike[0] });
        }
        result.push(own);
    }
    Some(result)
}

/// The minimal form of a trimmed deterministic network.
fn minimized(states: &[State]) -> Vec<State> {
    let firsts = representatives(&Vec::from_iter(states.iter().map(|state| state.accepts)), all_arcs(states));
    renumbered(states.len(), 0, |first| {
        let mut state = states[first as usize].clone();
        state.arcs.iter_mut().for_each(|arc| arc.target = firsts[arc.target as usize]);
        state
    })
}

#[cfg(test)]
mod tests {
    use super::super::network::Builder;
    use super::*;

    fn size(transducer: &Transducer) -> (usize, usize) {
        (transducer.states.len(), transducer.states.iter().map(|state| state.arcs.len()).sum())
    }

    /// The strings over two letters whose `distance`th letter from the end is the first of them.
    fn looking_back(distance: u32) -> Transducer {
        let mut builder = Builder::starting_at(0);
        let (a, b) = (builder.symbol("a"), builder.symbol("b"));
        builder.arc(0, a, a, 1);
        for (source, target) in (1..distance).map(|state| (state, state + 1)).chain([(0, 0)]) {
            builder.arc(source, a, a, target);
            builder.arc(source, b, b, target);
        }
        builder.accept(distance);
        builder.finish()
    }

    #[test]
    fn shares_endings_and_drops_empty_arcs_and_dead_ends() {
        let mut builder = Builder::starting_at(0);
        let [a, b, c] = ["a", "b", "c"].map(|name| builder.symbol(name));
        builder.pair(&[a, EPSILON, c], &[a, EPSILON, c]);
        builder.pair(&[b, c], &[b, c]);
        builder.arc(0, c, c, 99);
        assert_eq!(size(&minimal(builder.finish())), (3, 3));
    }

    #[test]
    fn determinizes_unless_that_explodes() {
        assert_eq!(size(&minimal(looking_back(6))), (64, 128));
        assert_eq!(size(&minimal(looking_back(40))), (41, 81));
    }
}
