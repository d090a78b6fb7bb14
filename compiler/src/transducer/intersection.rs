//! Intersects two-level rules with a lexicon, into one network from surface letters to morphs.
//!
//! A state is a place in the lexicon with a state of every rule. Lexical letters leave no trace:
//! a morph's number is written where it ends. So determinization merges all the paths that spell
//! the same surface, and look-up is little more than a walk down a letter tree.

use ambigram_engine::image::product::Product;
use ambigram_engine::image::tables::{Morph, NONE};
use ambigram_engine::image::two_level::{Branch, INITIAL, Lexicon, NULL, Rules};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::minimal::minimal;
use super::network::{Arc, EPSILON, State, Transducer};

/// These keep the compiler within a gigabyte.
const MAX_STATES: usize = 3_000_000;
const MAX_ARCS: usize = 9_000_000;
const MAX_FOOTPRINT: usize = 200 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Alternation(u32),
    Within(Branch),
    End,
}

/// Its lower labels are letters, and its upper ones are one more than the numbers of `morphs`.
/// It is `None` if it would be too large.
pub fn intersect(rules: &Rules, lexicon: &Lexicon, morphs: &[Morph], words: &[u32]) -> Option<Transducer> {
    let mut product = Product::new(rules);
    let mut places = IndexSet::<(Place, u32), FxBuildHasher>::default();
    places.extend(product.start().map(|start| (Place::Alternation(INITIAL), start)));
    let (mut states, mut arcs, mut size) = (Vec::new(), Vec::new(), 0);
    while let Some(&(place, state)) = places.get_index(states.len()) {
        let mut add =
            |upper, lower, target| arcs.push(Arc { upper, lower, target: places.insert_full(target).0 as u32 });
        match place {
            Place::Alternation(alternation) => {
                for &sublexicon in &lexicon.alternations[alternation as usize] {
                    let branch = Branch::root(&lexicon.sublexicons[sublexicon as usize]);
                    add(EPSILON, EPSILON, (Place::Within(branch), state));
                }
            }
            Place::Within(branch) => {
                let (ended, branches) = branch.split(move |run| run.of(morphs), words);
                for (morph, number) in ended.map(|number| (&morphs[number as usize], number)) {
                    let upper = if morph.is_silent() { EPSILON } else { number + 1 };
                    match morph.next {
                        NONE if product.close(state).is_ok() => add(upper, EPSILON, (Place::End, 0)),
                        NONE => {}
                        next => add(upper, EPSILON, (Place::Alternation(next), state)),
                    }
                }
                for (letter, next) in branches.chain([(NULL, branch)]) {
                    for &pair in &rules.of_lexical[letter as usize] {
                        if let Ok(state) = product.step(state, pair) {
                            add(EPSILON, rules.pairs[pair as usize].surface, (Place::Within(next), state));
                        }
                    }
                }
            }
            Place::End => {}
        }
        size += arcs.len();
        states.push(State { arcs: arcs.clone(), accepts: place == Place::End });
        arcs.clear();
        if places.len() > MAX_STATES || size > MAX_ARCS || product.footprint() > MAX_FOOTPRINT {
            return None;
        }
    }
    drop((places, product));
    states.resize_with(states.len().max(1), State::default);
    Some(minimal(Transducer { symbols: Vec::new(), states }))
}
