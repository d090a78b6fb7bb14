//! Semantic forms as code: their components, and the functions that they govern and require.

use ambigram_engine::image::formula::{Formula, Probe, Test};
use ambigram_engine::image::instruction::{Instruction, Operand};
use ambigram_engine::image::symbol;

use super::program::{Coder, Purpose};
use super::store::Emitted;
use crate::model::description::{Form, Segment};
use crate::model::is_projection;

impl Coder<'_> {
    /// Only a form that `is_predicate`, as the value of a PRED, licenses and requires its arguments.
    pub(super) fn form(&mut self, form: &Form, result: Operand, is_predicate: bool) -> Emitted<()> {
        let mut components = vec![symbol::FN, self.value(&form.function)?.to_word()];
        for (prefix, arguments, test) in
            [("ARG", &form.thematic, Test::Predicated), ("NOTARG", &form.nonthematic, Test::Present)]
        {
            for (argument, number) in arguments.iter().zip(1..) {
                let (start, segments) = argument.split();
                let value = if is_predicate {
                    self.follow(start, segments, None, Purpose::Govern)?
                } else {
                    self.value(argument)?
                };
                components.extend([self.store.symbol(&format!("{prefix}{number}")), value.to_word()]);
                let is_function =
                    |segment: &Segment| !matches!(segment, Segment::Attribute(name) if is_projection(name));
                if is_predicate && !segments.is_empty() && segments.iter().all(is_function) {
                    self.push_check(&Formula::unary(test, false, Probe::at(value)));
                }
            }
        }
        if self.store.survey.attributes.contains("SFID") {
            components.extend([symbol::SFID, Operand::Here.to_word()]);
        }
        if form.roles.iter().any(Option::is_some) {
            let lines: Vec<&str> = form.roles.iter().map(|role| role.as_deref().unwrap_or("")).collect();
            components.extend([symbol::ROLES, Operand::Symbol(self.store.symbol(&lines.join("\n"))).to_word()]);
        }
        let list = self.store.list(&components);
        self.code.push(Instruction::Form { result, list });
        Ok(())
    }

    /// Licenses the attribute `name` of `owner`, if it is governable.
    pub(super) fn govern(&mut self, owner: Operand, name: &str) {
        if self.store.survey.governable.matches(name) {
            let attribute = self.store.symbol(name);
            self.code.push(Instruction::Govern { owner, attribute });
        }
    }
}
