//! Optimality marks as code.

use ambigram_engine::image::formula::{Formula, Probe, Test};
use ambigram_engine::image::instruction::{Instruction, MOTHER_NODE, OWN_NODE, Operand};

use super::program::Coder;
use super::store::Emitted;
use crate::model::Name;
use crate::model::description::Designator;

/// A variable mark with more possible values than this counts only where it is ranked.
const MOST_UNRANKED: usize = 200;

impl Coder<'_> {
    /// A step must know its marks, and a variable may get its value only later. So there is a branch
    /// for each mark that it could be and one for none, and the value will leave exactly one of them.
    pub(super) fn mark(&mut self, mark: &Designator, on_mother: bool) -> Emitted<()> {
        let (node, value) = (Operand::Register(if on_mother { MOTHER_NODE } else { OWN_NODE }), self.value(mark)?);
        if !mark.is_variable() {
            self.code.push(Instruction::Mark { node, mark: value });
            return Ok(());
        }
        let survey = &self.store.survey;
        let range = survey.ranges.of(mark).filter(|range| range.len() <= MOST_UNRANKED);
        let marks = Vec::from_iter(range.unwrap_or_else(|| survey.ranked.clone()));
        let is_among = |coder: &mut Self, marks: &[Name]| {
            let tests = [Test::Atomic, Test::Among(coder.store.symbol_list(marks))];
            Formula::join(true, tests.map(|test| Formula::unary(test, false, Probe::at(value))))
        };
        self.fork(marks.len() + 1, |coder, branch| {
            let check = match marks.get(branch..=branch) {
                Some(own) => is_among(coder, own),
                None => is_among(coder, &marks).negate(),
            };
            coder.push_check(&check);
            let mark = marks.get(branch).map(|name| Operand::Symbol(coder.store.symbol(name)));
            coder.code.extend(mark.map(|mark| Instruction::Mark { node, mark }));
            Ok(())
        })
    }
}
