//! Explanations as text and as JSON: of a [`failure`], and of the [`choices`] among analyses.

pub mod choices;
pub mod failure;
pub mod json;
mod prose;

use std::path::Path;

use ambigram_compiler::{Compiled, Origins};

use crate::arguments::Reading;
use crate::failure::Failure;
use crate::load::{self, Loaded};

/// The grammar of a run, compiled again with the origin of each schema.
pub struct Traced {
    pub loaded: Loaded,
    pub origins: Origins,
}

impl Traced {
    /// `path` is what `plain` was opened from: a source, or an image with its sources inside.
    pub fn new(path: &Path, reading: &Reading, plain: &Loaded) -> Result<Traced, Failure> {
        Ok(Traced::of(&load::compiler(reading).with_origins().compile(path)?, plain))
    }

    pub fn of(compiled: &Compiled, plain: &Loaded) -> Traced {
        Traced { loaded: plain.with_grammar(compiled.grammar()), origins: compiled.origins().clone() }
    }
}
