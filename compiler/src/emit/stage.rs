//! Whole descriptions as programs, the very disjunctive ones cut into stages.
//!
//! The solver packs after each stage, so thirty independent disjunctions cost thirty steps.

use ambigram_engine::image::tables::{Run, Stage};

use super::program::{Coder, DOWN_NAME, Names, OWN_NAME, local_names};
use super::store::{Emitted, Store};
use crate::model::description::{Designator, Schema};

/// A description with more alternatives than this is staged.
const STAGED_ABOVE: u64 = 24;
/// The most alternatives in one stage, unless they are those of one flat disjunction.
const STAGE_SIZE: u64 = 4;

pub fn emit(store: &mut Store, schema: &Schema) -> Emitted<u32> {
    let outer_names = local_names(schema, false);
    let mut coder = Coder::new(store, outer_names.clone());
    coder.assert(schema)?;
    let program = coder.finish();
    // COMPLETE, like an ordered schema, must see every constraint of its description at once.
    let mut completes = false;
    schema.walk(&mut |part| completes |= matches!(part, Schema::Complete(_)) || part.is_ordered());
    if schema.alternatives() > STAGED_ABOVE
        && multiplies(schema)
        && !completes
        && store.tables.programs[program as usize].stages.is_empty()
    {
        let mut stager = Stager { store, outer_names, stages: Vec::new(), saved: vec![Names::new()] };
        let last = stager.stage(schema, 0, &Names::new())?;
        stager.join(last, Names::new());
        let stages = stager.stages;
        store.tables.programs[program as usize].stages = Run::append(&mut store.tables.stages, stages);
    }
    Ok(program)
}

/// Whether some conjunction in it has two disjunctive parts.
fn multiplies(schema: &Schema) -> bool {
    match schema {
        Schema::All(parts) => {
            parts.iter().filter(|part| part.alternatives() > 1).count() > 1 || parts.iter().any(multiplies)
        }
        Schema::Any(parts) => parts.iter().any(multiplies),
        _ => false,
    }
}

/// The registers that `schema` reads, beyond the mother's.
fn needs(schema: &Schema) -> Names {
    let mut names = local_names(schema, true);
    let mut marks_own = false;
    schema.walk(&mut |part| marks_own |= matches!(part, Schema::Mark { on_mother: false, .. }));
    names.extend(schema.mentions(|d| *d == Designator::Down).then(|| DOWN_NAME.into()));
    names.extend((marks_own || schema.mentions(|d| *d == Designator::OwnNode)).then(|| OWN_NAME.into()));
    names
}

struct Stager<'a> {
    store: &'a mut Store,
    outer_names: Names,
    stages: Vec<Stage>,
    /// For each junction, the registers kept there.
    saved: Vec<Names>,
}

impl Stager<'_> {
    /// Ends `stages`, pairs of a junction and a program, at a new junction.
    fn join(&mut self, stages: Vec<(u32, u32)>, saved: Names) -> u32 {
        let to = self.saved.len() as u32;
        self.saved.push(saved);
        self.stages.extend(stages.into_iter().map(|(from, program)| Stage { from, to, program }));
        to
    }

    /// Stages `schema` from a junction, and returns its last stages, which keep `later`.
    fn stage(&mut self, schema: &Schema, from: u32, later: &Names) -> Emitted<Vec<(u32, u32)>> {
        match schema {
            Schema::Any(disjuncts) if multiplies(schema) => {
                let staged = disjuncts.iter().map(|disjunct| self.stage(disjunct, from, later));
                Ok(staged.collect::<Emitted<Vec<_>>>()?.concat())
            }
            Schema::All(parts) if multiplies(schema) && schema.alternatives() > STAGE_SIZE => {
                let (disjunctions, plain): (Vec<Schema>, Vec<Schema>) =
                    parts.iter().cloned().partition(|part| part.alternatives() > 1);
                let mut groups = vec![Schema::all(plain)];
                for disjunction in disjunctions {
                    match groups
                        .last_mut()
                        .filter(|last| last.alternatives().saturating_mul(disjunction.alternatives()) <= STAGE_SIZE)
                    {
                        Some(last) => *last = Schema::all([last.clone(), disjunction]),
                        None => groups.push(disjunction),
                    }
                }
                let mut at = from;
                for (index, group) in groups.iter().enumerate().take(groups.len() - 1) {
                    let kept = groups[index + 1..].iter().fold(later.clone(), |kept, group| &kept | &needs(group));
                    let stages = self.stage(group, at, &kept)?;
                    at = self.join(stages, kept);
                }
                self.stage(&groups[groups.len() - 1], at, later)
            }
            _ => {
                let mut coder = Coder::new(self.store, self.outer_names.clone());
                coder.resume(&self.saved[from as usize]);
                coder.assert(schema)?;
                coder.save(later);
                Ok(vec![(from, coder.finish())])
            }
        }
    }
}
