//! Applies one transducer to one word, by walking its paths and remembering nothing.
//!
//! That is the quickest way for nearly every word. It gives up where it would be slow, as on an
//! epsilon cycle, and leaves the word to [`super::transducer`].

use smallvec::SmallVec;

use super::flags::Settings;
use super::side::{Side, output};
use crate::image::morphology::{EPSILON, Label};
use crate::image::tables::NetworkArc;
use crate::interner::NOTHING;

const MAX_STEPS: u32 = 20_000;
const MAX_DEPTH: u32 = 200;

/// The labels of a word or of an analysis.
pub type Form = SmallVec<[Label; 24]>;

struct Walk<'a, 'g> {
    side: Side<'g>,
    settings: &'a mut Settings,
    written: Form,
    forms: &'a mut Vec<Form>,
    steps: u32,
}

/// Adds the outputs for each of `inputs` to `forms`, unless it gives up.
pub fn walk(side: Side<'_>, inputs: &[Form], settings: &mut Settings, forms: &mut Vec<Form>) -> Option<()> {
    let mut walk = Walk { side, settings, written: Form::new(), forms, steps: MAX_STEPS };
    inputs.iter().try_for_each(|input| walk.visit(0, input, NOTHING, MAX_DEPTH))
}

impl Walk<'_, '_> {
    fn visit(&mut self, state: u32, input: &[Label], settings: u32, depth: u32) -> Option<()> {
        let (side, depth) = (self.side, depth.checked_sub(1)?);
        self.steps = self.steps.checked_sub(1)?;
        for arc in side.silent(state) {
            if let Some(settings) = side.flag(arc).map_or(Some(settings), |flag| self.settings.after(flag, settings)) {
                self.take(arc, EPSILON, input, settings, depth)?;
            }
        }
        match input.split_first() {
            Some((&label, rest)) => {
                side.reading(state, label).iter().try_for_each(|arc| self.take(arc, label, rest, settings, depth))?
            }
            None if side.accepts(state) => self.forms.push(Form::from_slice(&self.written)),
            None => {}
        }
        Some(())
    }

    #[inline]
    fn take(&mut self, arc: &NetworkArc, read: Label, rest: &[Label], settings: u32, depth: u32) -> Option<()> {
        let (length, output) = (self.written.len(), output(arc, read));
        if output != EPSILON {
            self.written.push(output);
        }
        self.visit(arc.target, rest, settings, depth)?;
        self.written.truncate(length);
        Some(())
    }
}
