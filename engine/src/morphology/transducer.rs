//! Applies one transducer to a set of strings, in time proportional to the set's graph.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::flags::Settings;
use super::side::{Side, output};
use crate::budget::{Budget, check_size, deeper};
use crate::error::Error;
use crate::image::morphology::{EPSILON, Label};
use crate::image::tables::NetworkArc;
use crate::interner::NOTHING;
use crate::word_graph::{ENDS, WordGraph};

/// The paths that avoid going round a tangle of epsilon cycles can be too many to follow. After
/// this many cuts at one place in the input, each state is entered only once more.
const MAX_CUTS: u32 = 200;
/// The most arcs on one path, each of which takes some hundreds of bytes of stack.
const MAX_PATH: usize = 1_000_000;

/// A node of the input, a state, and the settings of the flags.
type Place = (u32, u32, u32);

/// The memory that look-ups reuse.
#[derive(Default)]
pub struct Lookup {
    /// The outputs from each place, or `None` while they are being found.
    known: FxHashMap<Place, Option<u32>>,
    /// For each node of the input, how often a cycle has been cut short there.
    cuts: FxHashMap<u32, u32>,
    effort: usize,
    /// The arcs of the path that is being followed.
    depth: usize,
    pub settings: Settings,
    /// Set when a cycle that reads nothing has been cut short.
    pub was_bounded: bool,
}

pub struct Application<'a, 'g> {
    pub side: Side<'g>,
    pub graph: &'a mut WordGraph,
    pub budget: &'a mut Budget,
    pub lookup: &'a mut Lookup,
    /// Where a letter may be kept or put in the other case, only keep it.
    pub keeps_case: bool,
}

impl Application<'_, '_> {
    /// The outputs for all of `set`. No path goes round a cycle that reads nothing.
    pub fn to(mut self, set: u32) -> Result<u32, Error> {
        self.lookup.known.clear();
        self.lookup.cuts.clear();
        (self.lookup.effort, self.lookup.depth) = (0, 0);
        if set == NOTHING { Ok(NOTHING) } else { self.outputs((set, 0, NOTHING)) }
    }

    fn cuts_at(&self, node: u32) -> u32 {
        self.lookup.cuts.get(&node).copied().unwrap_or(0)
    }

    fn outputs(&mut self, place: Place) -> Result<u32, Error> {
        let (node, state, settings) = place;
        match self.lookup.known.get(&place) {
            Some(&Some(set)) => return Ok(set),
            Some(None) => {
                *self.lookup.cuts.entry(node).or_default() += 1;
                self.lookup.was_bounded = true;
                return Ok(NOTHING);
            }
            None => _ = self.lookup.known.insert(place, None),
        }
        self.budget.tick()?;
        self.lookup.effort += 1;
        check_size(self.lookup.effort * 5)?;
        let (side, cuts, mut set) = (self.side, self.cuts_at(node), NOTHING);
        for &(label, next) in &SmallVec::<[(u32, u32); 4]>::from_slice(self.graph.arcs(node)) {
            if (label, next) == ENDS {
                let end = if side.accepts(state) { self.graph.only(&[]) } else { NOTHING };
                set = self.graph.union(set, end, self.budget)?;
                continue;
            }
            let arcs = side.reading(state, label);
            for arc in arcs {
                let (written, after) = (output(arc, label), (next, arc.target, settings));
                if !(self.keeps_case && is_recasing(label, written) && self.is_needless(arcs, label, after)?) {
                    set = self.take(set, written, after)?;
                }
            }
        }
        for arc in side.silent(state) {
            if let Some(settings) =
                side.flag(arc).map_or(Some(settings), |flag| self.lookup.settings.after(flag, settings))
            {
                set = self.take(set, output(arc, EPSILON), (node, arc.target, settings))?;
            }
        }
        // After a cut, the outputs depend on the way here.
        if (cuts + 1..MAX_CUTS).contains(&self.cuts_at(node)) {
            self.lookup.known.remove(&place);
        } else {
            self.lookup.known.insert(place, Some(set));
        }
        Ok(set)
    }

    /// Adds to `set` the outputs from `next`, each after `output`.
    fn take(&mut self, set: u32, output: Label, next: Place) -> Result<u32, Error> {
        if self.lookup.depth == MAX_PATH {
            return Err(Error::Limit("the text takes more than a million arcs of a transducer"));
        }
        self.lookup.depth += 1;
        let rest = deeper(|| self.outputs(next))?;
        self.lookup.depth -= 1;
        let rest = match rest {
            rest if rest == NOTHING || output == EPSILON => rest,
            rest => self.graph.node(&[(output, rest)]),
        };
        self.graph.union(set, rest, self.budget)
    }

    /// Whether all that can follow from `after` can also follow one of the `arcs` that copy `label`.
    fn is_needless(&mut self, arcs: &[NetworkArc], label: Label, after: Place) -> Result<bool, Error> {
        let mut copying = arcs.iter().filter(|arc| output(arc, label) == label);
        let kept = copying.try_fold(NOTHING, |set, arc| self.take(set, EPSILON, (after.0, arc.target, after.2)))?;
        Ok(self.take(kept, EPSILON, after)? == kept)
    }
}

fn is_recasing(input: Label, output: Label) -> bool {
    let lower = |label| char::from_u32(label).and_then(|c| c.to_lowercase().next());
    input != output && lower(input).is_some() && lower(input) == lower(output)
}
