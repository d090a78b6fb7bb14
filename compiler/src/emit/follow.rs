//! Paths in defining schemata as code: attributes, variable attributes, and searches with their off-path programs.

use ambigram_engine::image::instruction::{Instruction, MOTHER_NODE, Operand, UP};
use ambigram_engine::image::tables::NONE;

use super::path;
use super::program::{Coder, Purpose, STEM_NAME, local_names};
use super::store::{Emitted, Store};
use crate::model::description::{Designator, Move, Schema, Segment};

impl Coder<'_> {
    /// Follows a path, making what it names, and equates its end with `end` if that is given.
    pub(super) fn follow(
        &mut self,
        start: &Designator,
        mut segments: &[Segment],
        end: Option<Operand>,
        purpose: Purpose,
    ) -> Emitted<Operand> {
        let mut at = self.value(start)?;
        while let Some(first) = segments.first() {
            let length = match first {
                Segment::Uncertain { .. } => {
                    segments.iter().position(|s| matches!(s, Segment::Variable(_))).unwrap_or(segments.len())
                }
                _ => 1,
            };
            let piece;
            (piece, segments) = segments.split_at(length);
            let given = end.filter(|_| segments.is_empty());
            if let (Purpose::Govern, Segment::Attribute(name)) = (purpose, first) {
                self.govern(at, name);
            }
            let key = if let Segment::Attribute(name) = first { Some((at, self.store.symbol(name))) } else { None };
            if let (None, Some(&(_, known))) = (given, self.fetched.iter().find(|(other, _)| Some(*other) == key)) {
                at = known;
                continue;
            }
            let value = given.unwrap_or_else(|| Operand::Register(self.fresh()));
            match (first, key) {
                (_, Some((owner, attribute))) => {
                    self.code.push(Instruction::Put { owner, attribute, value });
                    self.fetched.extend(given.is_none().then_some(((owner, attribute), value)));
                }
                (Segment::Variable(name), _) => {
                    let name = self.value(name)?;
                    let (optional, governs) = (purpose == Purpose::Test, purpose == Purpose::Govern);
                    self.code.push(Instruction::Select { owner: at, name, value, optional, governs });
                }
                _ => self.search(at, piece, value, purpose)?,
            }
            at = value;
        }
        Ok(at)
    }

    /// Follows a path as far as its last variable attribute, and gives that value with the rest of the path.
    pub(super) fn past_variables<'s>(
        &mut self,
        start: &Designator,
        segments: &'s [Segment],
    ) -> Emitted<(Operand, &'s [Segment])> {
        let named = segments.iter().rposition(|own| matches!(own, Segment::Variable(_))).map_or(0, |at| at + 1);
        Ok((self.follow(start, &segments[..named], None, Purpose::Test)?, &segments[named..]))
    }

    pub(super) fn search(&mut self, from: Operand, segments: &[Segment], to: Operand, purpose: Purpose) -> Emitted<()> {
        let whole = Schema::Exists(Designator::join(&Designator::Up, segments));
        let mut names = &local_names(&whole, true) & &self.outer_names;
        whole.walk_off_path(&mut |schema| {
            names.extend(schema.mentions(|d| *d == Designator::Stem).then(|| STEM_NAME.into()))
        });
        let captured = if names.is_empty() { 0 } else { self.fresh() };
        self.link(Operand::Register(captured), &names);
        let mut off_path = |store: &mut Store, step: &Move, schema: &Schema| {
            let governed = match step {
                Move::Existing(name) | Move::Constructive(name) if purpose == Purpose::Govern => Some(name),
                _ => None,
            };
            let governed = governed.filter(|name| store.survey.governable.matches(name));
            if governed.is_none() && *schema == Schema::TRUE {
                return Ok(NONE);
            }
            let mut coder = Coder::new(store, &names | &local_names(schema, false));
            coder.is_off_path = true;
            coder.link(Operand::Register(MOTHER_NODE), &names);
            governed.into_iter().for_each(|name| coder.govern(Operand::Register(UP), name));
            coder.assert(schema)?;
            Ok(coder.finish())
        };
        let path = path::emit(self.store, segments, purpose != Purpose::Test, &mut off_path)?;
        self.code.push(Instruction::Search { from, path, to, captured });
        Ok(())
    }
}
