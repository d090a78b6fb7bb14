//! Finds the epsilon cycles that give one input endlessly many outputs.

use ambigram_engine::image::morphology::UP;

use super::network::{Arc, EPSILON, RESERVED, Transducer, flag_diacritic};
use crate::automaton::components::components;

/// What to say after the name of a transducer that has such a cycle in `direction`.
pub fn warning(transducer: &Transducer, direction: usize) -> Option<String> {
    let (symbol, task) =
        (endless_output(transducer, direction)?, if direction == UP { "analysis" } else { "generation" });
    Some(format!(
        "has an epsilon cycle: in {task} it can write {symbol:?} without end; results that go round the cycle are left out"
    ))
}

/// A symbol that is written on some cycle that reads nothing in `direction`. White space on the
/// way down does not count, since any tokenizer that skips blanks can also put them back.
fn endless_output(transducer: &Transducer, direction: usize) -> Option<&str> {
    let Transducer { symbols, states } = transducer;
    let is_silent: Vec<bool> =
        symbols.iter().zip(0..).map(|(name, symbol)| symbol == EPSILON || flag_diacritic(name).is_some()).collect();
    let sides = |arc: &Arc| if direction == UP { [arc.lower, arc.upper] } else { [arc.upper, arc.lower] };
    let mut silent: Vec<(usize, usize, usize)> = Vec::new();
    for (source, state) in states.iter().enumerate() {
        let arcs = state.arcs.iter().filter(|arc| is_silent[sides(arc)[0] as usize]);
        silent.extend(arcs.map(|arc| (source, arc.target as usize, sides(arc)[1] as usize)));
    }
    let components = components(states.len(), silent.iter().map(|&(source, target, _)| (source, target)));
    let &(_, _, output) = silent.iter().find(|&&(source, target, output)| {
        components[source] == components[target]
            && !is_silent[output]
            && (direction == UP || !symbols[output].trim().is_empty())
    })?;
    Some(if output < RESERVED.len() { "?" } else { &symbols[output] })
}
