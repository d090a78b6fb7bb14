//! The values that a program must work out before a constraint can test them.
//!
//! Working one out is a defining step, and a constraint may neither add structure nor fail for
//! want of it. So that step stands in one branch of a disjunction, which holds only where its
//! inputs exist anyway. In the other branch the value stays unknown, and fails every test.

use ambigram_engine::image::instruction::Operand;

use super::constraint::Scope;

use super::program::{Coder, Purpose};
use super::store::{Emitted, Store};
use crate::model::description::{Designator, Move, Schema, Segment};

/// Each one triples the code of those inside it.
const MAX_VARIABLES: usize = 5;

/// What must exist if following `input` is to add nothing. Its last attribute is only mentioned.
fn ground_of(input: &Designator) -> Option<Designator> {
    let ground = input.last_attribute().map_or(input.clone(), |(_, start, before)| Designator::join(start, before));
    (!matches!(ground, Designator::Up | Designator::Down | Designator::Atom(_))).then_some(ground)
}

impl Coder<'_> {
    /// The value that `define` gives to its argument, where all of `inputs` exist.
    fn provided(&mut self, inputs: &[Designator], define: impl FnOnce(Designator) -> Schema) -> Emitted<Operand> {
        let mut variables = 0;
        let count = |d: &Designator| d.split().1.iter().filter(|s| matches!(s, Segment::Variable(_))).count();
        inputs.iter().for_each(|input| input.walk(&mut |part| variables += count(part)));
        if variables >= MAX_VARIABLES {
            return Err(format!("a constraint can have at most {MAX_VARIABLES} variable attributes in one path"));
        }
        let result = self.unnamed();
        let value = self.value(&result)?;
        let exist = Schema::all(inputs.iter().cloned().map(Schema::Exists));
        self.assert(&Schema::any([Schema::all([exist.clone(), define(result)]), exist.negated()]))?;
        Ok(value)
    }
}

impl Scope for Coder<'_> {
    fn store(&mut self) -> &mut Store {
        self.store
    }

    fn anchor(&mut self, start: &Designator, segments: &[Segment]) -> Emitted<Operand> {
        match segments {
            // Nothing can come of mentioning an attribute of what is there already.
            [before @ .., Segment::Variable(name)] if !before.is_empty() || name.split().1.len() > 1 => {
                let found = |segment: &Segment| match segment {
                    Segment::Attribute(name) => {
                        Segment::Uncertain { path: Move::Existing(name.clone()).alone(), inside_out: false }
                    }
                    other => other.clone(),
                };
                let owner = Designator::join(start, &before.iter().map(found).collect::<Vec<_>>());
                let selected = owner.then(Segment::Variable(name.clone()));
                self.provided(&[Designator::join(start, before), name.clone()], |value| Schema::equal(selected, value))
            }
            _ => self.follow(start, segments, None, Purpose::Test),
        }
    }

    fn concatenation(&mut self, parts: &[Designator]) -> Emitted<Operand> {
        self.provided(&Vec::from_iter(parts.iter().filter_map(ground_of)), |whole| {
            Schema::Concat([parts, &[whole]].concat())
        })
    }

    fn has_registers(&self) -> bool {
        true
    }
}
