//! Variable attributes and CONCAT where a set has distributed their input.
//!
//! That input never gets a value of its own, so the goal is met in each conjunct, with the copies
//! that it has there. The goal itself stays, since the set may gain members. Meeting it a second
//! time changes nothing.

use smallvec::SmallVec;

use super::graph::{GoalKind, Graph, Label, Solved, Value};
use super::machine::Machine;
use crate::budget::deeper;
use crate::image::symbol;

/// How many conjuncts have met a goal, and whether some have not.
#[derive(Default)]
struct Tally {
    met: usize,
    lacks: bool,
}

/// The values that a goal waits for.
pub fn inputs(kind: GoalKind, values: &[Value]) -> &[Value] {
    match kind {
        GoalKind::Select { .. } => &values[..1],
        GoalKind::Concat => values,
        _ => &[],
    }
}

impl Graph<'_> {
    /// Whether `test` holds of a copy that distribution has made of one of `values`, at any remove.
    pub fn has_copy(&self, values: &[Value], test: impl Fn(Value) -> bool) -> bool {
        let mut reached: SmallVec<[Value; 8]> = values.iter().map(|&value| self.find(value)).collect();
        let mut next = 0;
        while let Some(&value) = reached.get(next) {
            next += 1;
            for (_, copy) in value.node().into_iter().flat_map(|node| self.copies(node, false)) {
                if test(copy) {
                    return true;
                } else if !reached.contains(&copy) {
                    reached.push(copy);
                }
            }
        }
        false
    }

    /// Records a miss for each hidden attribute that `map` has copied, and says whether there was one.
    /// A value that a goal keeps visible under such an attribute has not been copied with it.
    fn require_whole_copy(&self, map: u32) -> bool {
        let originals = self.live_nodes().filter(|&node| self.copies(node, false).any(|copy| copy.0 == map));
        let mut has_missed = false;
        for edge in originals.flat_map(|node| self.edges_of(node)).filter(|edge| !edge.is_report()) {
            match edge.label {
                Label::Attribute(symbol::EACH | symbol::SINGLE) => {}
                Label::Attribute(attribute) => has_missed |= self.note_miss(edge.value, attribute),
                _ => {}
            }
        }
        has_missed
    }
}

impl Machine<'_> {
    /// Meets goals in every conjunct that knows enough, and returns how often that was.
    pub(super) fn fire_in_conjuncts(&mut self) -> Solved<usize> {
        let mut met = 0;
        for index in 0..self.graph.goals.len() {
            let (graph, goal) = (&self.graph, &self.graph.goals[index]);
            if inputs(goal.kind, &goal.values).iter().any(|&input| graph.has_copies(graph.find(input), false)) {
                let (kind, values, mut tally) = (goal.kind, goal.values.clone(), Tally::default());
                self.descend(kind, &values, &mut Vec::new(), &mut tally)?;
                self.graph.goals[index].is_met_in_conjuncts = !tally.lacks;
                met += tally.met;
            }
        }
        Ok(met)
    }

    fn descend(&mut self, kind: GoalKind, values: &[Value], passed: &mut Vec<Value>, tally: &mut Tally) -> Solved {
        if self.relate_values(kind, values)? {
            tally.met += 1;
            return Ok(());
        }
        let graph = &self.graph;
        let mut sources = inputs(kind, values).iter().map(|&input| graph.find(input));
        let Some(source) = sources.find(|&input| graph.has_copies(input, false) && !passed.contains(&input)) else {
            tally.lacks = true;
            return Ok(());
        };
        let maps: SmallVec<[u32; 4]> = graph.copies(source.0 as usize, false).map(|(map, _)| map).collect();
        passed.push(source);
        for map in maps {
            let graph = &self.graph;
            let image = |value: Value| graph.find(value).node().and_then(|node| graph.image(node, map));
            let places = if kind == GoalKind::Concat { values } else { &values[..2] };
            let lacks_a_copy =
                |&value: &Value| !graph.is_shared(Label::Copy(map), graph.find(value)) && image(value).is_none();
            if places.iter().any(lacks_a_copy) && graph.require_whole_copy(map) {
                tally.lacks = true;
                continue;
            }
            let mut own: SmallVec<[Value; 4]> = values.iter().map(|&value| image(value).unwrap_or(value)).collect();
            if let GoalKind::Select { optional, .. } = kind {
                // The value is copied too if it is only tested, or belongs to the conjunct.
                let is_copied = optional || image(values[1]).is_some();
                own[2] = if is_copied { self.graph.distribute(values[2], map)? } else { values[2] };
            }
            deeper(|| self.descend(kind, &own, passed, tally))?;
        }
        passed.pop();
        Ok(())
    }
}
