//! The paths that schemata name, and how equations carry them between a mother and a daughter.

use std::collections::BTreeSet;

use ambigram_engine::image::symbol::Symbol;
use ambigram_engine::image::tables::{Arc, TablesBuilder};

use crate::emit::store::Store;
use crate::model::description::{Designator, Relation, Schema, Segment};

/// Longer paths are left for the solver to find, since a cycle of equations would have no end.
const DEPTH: usize = 3;
/// Each round carries paths at least one arc further, and beyond this the solver finds them.
const ROUNDS: usize = 300;

pub type Path = Vec<Symbol>;
pub type Paths = BTreeSet<Path>;

/// The paths that one daughter's schemata name.
#[derive(Default)]
pub struct Touches {
    pub up: Paths,
    pub down: Paths,
    /// Pairs of a path from `^` and a path from `!` that are equal.
    pub equations: Vec<(Path, Path)>,
}

impl Touches {
    pub fn of(schema: &Schema, store: &mut Store) -> Touches {
        let mut touches = Touches::default();
        let mut path_of = |designator: &Designator| -> Path {
            let names = designator
                .split()
                .1
                .iter()
                .map_while(|s| if let Segment::Attribute(name) = s { Some(name) } else { None });
            names.take(DEPTH).map(|name| store.symbol(name)).collect()
        };
        schema.for_each_designator(&mut |designator| match designator.split().0 {
            Designator::Up => drop(touches.up.insert(path_of(designator))),
            Designator::Down => drop(touches.down.insert(path_of(designator))),
            _ => {}
        });
        schema.walk(&mut |part| {
            let Schema::Relate(Relation::Equal, [a, b]) = part else { return };
            for (up, down) in [(a, b), (b, a)] {
                let pair = (path_of(up), path_of(down));
                if (up.split().0, down.split().0) == (&Designator::Up, &Designator::Down)
                    && (pair.0.len(), pair.1.len()) == (up.split().1.len(), down.split().1.len())
                {
                    touches.equations.push(pair);
                }
            }
        });
        touches
    }
}

/// Every arc of every rule, after its mother and the state that it leaves.
pub fn all_arcs(tables: &TablesBuilder) -> impl Iterator<Item = (usize, usize, &Arc)> {
    let states = tables.states.iter().enumerate();
    states.flat_map(|(state, own)| own.arcs.of(&tables.arcs).iter().map(move |arc| (own.mother as usize, state, arc)))
}

/// Each of `paths` that begins with `from`, with `to` in its place.
pub fn moved(paths: &Paths, from: &Path, to: &Path) -> Vec<Path> {
    let rests = paths.range(from.clone()..).map_while(|path| path.strip_prefix(from.as_slice()));
    rests.map(|rest| [to, rest].concat()).filter(|path| path.len() <= DEPTH).collect()
}

/// Repeats `round` for as long as it says that something grew.
pub fn spread(mut round: impl FnMut() -> bool) {
    (0..ROUNDS).find(|_| !round());
}
