//! Automata over numbered labels: construction by exploration, determinization, minimization.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::partition::representatives;

/// The label of an arc that reads nothing.
pub const EPSILON: u32 = 0;

const MAX_STATES: usize = 200_000;
const MAX_ARCS: usize = 4_000_000;

/// An automaton passed the size limit.
#[derive(Debug)]
pub struct TooLarge;

pub type Built<T = Network> = Result<T, TooLarge>;

#[derive(Clone, Default)]
pub struct State {
    /// Pairs of a label and a target.
    pub arcs: Vec<(u32, u32)>,
    pub accepts: bool,
}

/// State 0 is the start.
#[derive(Clone)]
pub struct Network {
    pub states: Vec<State>,
}

impl Network {
    /// Builds the automaton whose states are the keys reachable from `start`. `expand` lists a
    /// key's arcs and says whether it accepts.
    pub fn explore<K: Hash + Eq + Clone>(
        start: K,
        mut expand: impl FnMut(&K, &mut Vec<(u32, K)>) -> Built<bool>,
    ) -> Built {
        let mut keys = IndexSet::<K, FxBuildHasher>::from_iter([start]);
        let (mut states, mut found, mut arcs) = (Vec::new(), Vec::new(), 0);
        while let Some(key) = keys.get_index(states.len()).cloned() {
            let accepts = expand(&key, &mut found)?;
            arcs += found.len();
            states.push(State {
                accepts,
                arcs: found.drain(..).map(|(label, key)| (label, keys.insert_full(key).0 as u32)).collect(),
            });
            if keys.len() > MAX_STATES || arcs > MAX_ARCS {
                return Err(TooLarge);
            }
        }
        Ok(Network { states })
    }

    pub fn with_state() -> Network {
        Network { states: vec![State::default()] }
    }

    pub fn state(&self, state: u32) -> &State {
        &self.states[state as usize]
    }

    pub fn add_state(&mut self) -> Built<u32> {
        self.states.push(State::default());
        if self.states.len() > 4 * MAX_STATES { Err(TooLarge) } else { Ok(self.states.len() as u32 - 1) }
    }

    pub fn add_arc(&mut self, from: u32, label: u32, to: u32) {
        self.states[from as usize].arcs.push((label, to));
    }

    /// Makes the strings of `other` lead from `from` to `to`.
    pub fn splice(&mut self, other: &Network, from: u32, to: u32) -> Built<()> {
        let offset = self.states.len() as u32;
        self.add_arc(from, EPSILON, offset);
        for state in &other.states {
            let copy = self.add_state()?;
            let arcs = state.arcs.iter().map(|&(label, target)| (label, target + offset));
            self.states[copy as usize].arcs.extend(arcs.chain(state.accepts.then_some((EPSILON, to))));
        }
        Ok(())
    }

    pub fn relabel(&self, mut label_of: impl FnMut(u32) -> u32) -> Network {
        let mut network = self.clone();
        network.states.iter_mut().flat_map(|state| &mut state.arcs).for_each(|arc| arc.0 = label_of(arc.0));
        network
    }

    /// Whether two accepted strings are spelt the same by `class_of`.
    pub fn has_alike_strings(&self, class_of: impl Fn(u32) -> u32) -> Built<bool> {
        let mut by_class = self.clone();
        by_class.states.iter_mut().for_each(|state| state.arcs.sort_by_key(|arc| class_of(arc.0)));
        let pairs = Network::explore((0, 0, false), |&(a, b, has_parted), found| {
            let others = &by_class.state(b).arcs;
            for &(label, next) in &by_class.state(a).arcs {
                let class = class_of(label);
                let alike = others[others.partition_point(|arc| class_of(arc.0) < class)..].iter();
                let alike = alike.take_while(|arc| class_of(arc.0) == class);
                found.extend(alike.map(|&(other, to)| (class, (next, to, has_parted || other != label))));
            }
            Ok(has_parted && self.state(a).accepts && self.state(b).accepts)
        })?;
        Ok(pairs.states.iter().any(|state| state.accepts))
    }

    fn closure(&self, mut states: Vec<u32>, seen: &mut [bool]) -> Vec<u32> {
        states.retain(|&state| !std::mem::replace(&mut seen[state as usize], true));
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            let targets = self.state(state).arcs.iter().filter(|arc| arc.0 == EPSILON).map(|arc| arc.1);
            states.extend(targets.filter(|&target| !std::mem::replace(&mut seen[target as usize], true)));
            next += 1;
        }
        states.iter().for_each(|&state| seen[state as usize] = false);
        states.sort_unstable();
        states
    }

    fn determinize(&self) -> Built {
        let mut seen = vec![false; self.states.len()];
        Network::explore(self.closure(vec![0], &mut seen), |subset, found| {
            let mut arcs: Vec<(u32, u32)> = subset
                .iter()
                .flat_map(|&state| &self.state(state).arcs)
                .copied()
                .filter(|arc| arc.0 != EPSILON)
                .collect();
            arcs.sort_unstable();
            for group in arcs.chunk_by(|a, b| a.0 == b.0) {
                found.push((group[0].0, self.closure(group.iter().map(|arc| arc.1).collect(), &mut seen)));
            }
            Ok(subset.iter().any(|&state| self.state(state).accepts))
        })
    }

    /// Removes the arcs into states from which no string is accepted.
    fn trim(&mut self) {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (source, state) in self.states.iter().enumerate() {
            state.arcs.iter().for_each(|arc| sources[arc.1 as usize].push(source));
        }
        let mut useful: Vec<bool> = self.states.iter().map(|state| state.accepts).collect();
        let mut stack: Vec<usize> = (0..useful.len()).filter(|&state| useful[state]).collect();
        while let Some(state) = stack.pop() {
            stack.extend(sources[state].iter().filter(|&&source| !std::mem::replace(&mut useful[source], true)));
        }
        self.states.iter_mut().for_each(|state| state.arcs.retain(|arc| useful[arc.1 as usize]));
    }

    /// The minimal deterministic automaton, with arcs sorted by label and no dead states.
    pub fn minimal(&self) -> Built {
        let mut network = self.determinize()?;
        network.trim();
        let sources = network.states.iter().zip(0..);
        let arcs = sources.flat_map(|(state, source)| state.arcs.iter().map(move |&(label, to)| (source, label, to)));
        let firsts = representatives(&Vec::from_iter(network.states.iter().map(|state| state.accepts)), arcs.collect());
        Network::explore(0, |&first, found| {
            found.extend(network.state(first).arcs.iter().map(|&(label, target)| (label, firsts[target as usize])));
            Ok(network.state(first).accepts)
        })
    }
}
