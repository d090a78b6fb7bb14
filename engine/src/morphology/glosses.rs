//! A two-level description as an analyser in a line: its glosses are the stems and tags.

use super::two_level::processor::TwoLevel;
use super::walk::Form;
use super::workspace::Workspace;
use crate::error::Error;
use crate::image::morphology::{Label, UP};
use crate::image::two_level::stems_and_tags;

impl Workspace<'_> {
    /// What description `number` makes of each of `inputs`. On the way down it takes whole glosses,
    /// each followed by a line feed, or else separated by spaces.
    pub fn of_description(&mut self, number: u32, direction: usize, inputs: &[Form]) -> Result<Vec<Form>, Error> {
        let kept = self.descriptions.remove(&number);
        let mut description =
            kept.unwrap_or_else(|| Box::new(TwoLevel::of(&self.config.descriptions[number as usize], &self.tables)));
        let mut outputs = Vec::new();
        for input in inputs {
            let text = self.spell(input);
            if direction == UP {
                let found = description.analyze_within(&text, self.budget.clone())?;
                self.lookup.was_bounded |= found.is_bounded;
                let analyses = found.results.iter().flat_map(|reading| description.glosses(reading));
                outputs.extend(analyses.map(|glosses| self.labels_of_glosses(glosses)));
            } else {
                let separator = if text.contains('\n') { '\n' } else { ' ' };
                let glosses: Vec<&str> = text.split(separator).filter(|gloss| !gloss.is_empty()).collect();
                let found = description.synthesize_within(&glosses, true, self.budget.clone())?;
                self.lookup.was_bounded |= found.is_bounded;
                outputs.extend(found.results.iter().map(|surface| surface.chars().map(Label::from).collect()));
            }
        }
        self.descriptions.insert(number, description);
        Ok(outputs)
    }

    /// Characters in a row would make one stem, so a symbol with no spelling keeps two stems apart.
    fn labels_of_glosses<'t>(&mut self, glosses: impl Iterator<Item = &'t str>) -> Form {
        let (mut labels, mut follows_stem) = (Form::new(), false);
        for (text, is_tag) in glosses.flat_map(stems_and_tags) {
            if is_tag {
                labels.push(self.label(text));
            } else {
                labels.extend(follows_stem.then(|| self.label("")));
                labels.extend(text.chars().map(Label::from));
            }
            follows_stem = !is_tag;
        }
        labels
    }
}
