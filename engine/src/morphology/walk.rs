//! Applies one transducer to one word, by walking its paths and remembering nothing.
//!
//! That is the quickest way for nearly every word. It gives up where it would be slow, as on an
//! epsilon cycle, and leaves the word to [`super::transducer`]. An arc is taken only if the next
//! two labels are in its look-ahead, so most dead ends are never entered.

use smallvec::SmallVec;

use super::flags::Settings;
use super::side::{Side, output};
use crate::image::morphology::{EPSILON, Label, UNKNOWN};
use crate::image::tables::{END_AHEAD, NONE, NetworkArc, bit_ahead, pair_ahead};
use crate::interner::NOTHING;

const MAX_STEPS: u32 = 20_000;
const MAX_DEPTH: u32 = 200;
/// The arcs of a state are tested all at once, without branches, in groups of this many.
const GROUP: usize = 8;

/// The labels of a word or of an analysis.
pub type Form = SmallVec<[Label; 24]>;

struct Walk<'a, 'g> {
    side: Side<'g>,
    settings: &'a mut Settings,
    /// The labels of the input, and then its end twice. Each has its bit in a look-ahead, and that of the pair it begins.
    input: SmallVec<[(Label, u32, u32); 32]>,
    written: Form,
    forms: &'a mut Vec<Form>,
    steps: u32,
}

/// Adds the outputs for each of `inputs` to `forms`, unless it gives up.
pub fn walk(side: Side<'_>, inputs: &[Form], settings: &mut Settings, forms: &mut Vec<Form>) -> Option<()> {
    let mut walk = Walk { side, settings, input: SmallVec::new(), written: Form::new(), forms, steps: MAX_STEPS };
    for input in inputs.iter().filter(|input| !input.contains(&EPSILON)) {
        walk.input.clear();
        walk.input.resize(input.len() + 2, (NONE, END_AHEAD, pair_ahead(END_AHEAD, END_AHEAD)));
        let mut next = END_AHEAD;
        for (place, &label) in walk.input.iter_mut().zip(input).rev() {
            *place = (label, bit_ahead(label), pair_ahead(bit_ahead(label), next));
            next = place.1;
        }
        walk.written.clear();
        walk.visit(0, 0, NOTHING, MAX_DEPTH)?;
    }
    Some(())
}

impl Walk<'_, '_> {
    /// The last arc out of a state is followed in place, so only a real choice costs a call.
    fn visit(&mut self, mut state: u32, mut at: usize, mut settings: u32, mut depth: u32) -> Option<()> {
        loop {
            (self.steps, depth) = (self.steps.checked_sub(1)?, depth.checked_sub(1)?);
            let ((mut label, here, pair), (_, next, next_pair)) = (self.input[at], self.input[at + 1]);
            if here == END_AHEAD && self.side.accepts(state) {
                self.forms.push(Form::from_slice(&self.written));
            }
            let (arcs, read) = (self.side.arcs(state), label);
            // The arcs for symbols outside the alphabet come last.
            if arcs.last().is_some_and(|arc| arc.input >= UNKNOWN) && label != NONE && !self.side.knows(label) {
                label = UNKNOWN;
            }
            let (length, mut last) = (self.written.len(), None);
            let parts = if arcs.len() > 2 * GROUP {
                [self.side.silent(state), self.side.reading(state, read)]
            } else {
                [arcs, &[]]
            };
            for group in parts.into_iter().flat_map(|arcs| arcs.chunks(GROUP)) {
                let is_open = |arc: &NetworkArc| {
                    (arc.input == EPSILON) & (arc.ahead & here != 0) & (arc.pairs & pair != 0)
                        | (arc.input.min(UNKNOWN) == label) & (arc.ahead & next != 0) & (arc.pairs & next_pair != 0)
                };
                let mut open = group.iter().rev().fold(0u32, |open, arc| open << 1 | u32::from(is_open(arc)));
                while open != 0 {
                    if let Some(arc) = last.replace(&group[open.trailing_zeros() as usize]) {
                        if let Some((at, settings)) = self.take(arc, read, at, settings) {
                            self.visit(arc.target, at, settings, depth)?;
                        }
                        self.written.truncate(length);
                    }
                    open &= open - 1;
                }
            }
            let Some((arc, after)) = last.and_then(|arc| Some((arc, self.take(arc, read, at, settings)?))) else {
                return Some(());
            };
            (state, (at, settings)) = (arc.target, after);
        }
    }

    /// Writes an arc's output, and returns the place in the input and the settings after it.
    #[inline(always)]
    fn take(&mut self, arc: &NetworkArc, label: Label, at: usize, settings: u32) -> Option<(usize, u32)> {
        if let Some(flag) = self.side.flag(arc) {
            return Some((at, self.settings.after(flag, settings)?));
        }
        let reads = arc.input != EPSILON;
        let output = output(arc, if reads { label } else { EPSILON });
        if output != EPSILON {
            self.written.push(output);
        }
        Some((at + usize::from(reads), settings))
    }
}
