//! The facts that one structure passes to another, by distribution, subsumption or restriction.

use super::Matcher;
use crate::budget::deeper;
use crate::generation::site::Site;
use crate::image::instruction::Operand;
use crate::image::symbol::Symbol;
use crate::solver::expected::Expected;

impl Matcher<'_> {
    /// Whether the sides of a restricted equation have the same facts, apart from `excluded`.
    pub(super) fn share(&mut self, sides: [(Operand, Site); 2], excluded: &[Symbol], frame: usize) -> bool {
        let [(_, source), (_, copy)] = sides;
        let (Operand::Register(register), Site::Unit(unit), Site::Unit(_), 0) = (sides[1].0, copy, source, frame)
        else {
            return self.flow(source, copy, excluded, &mut Vec::new());
        };
        // Each side then supplies the facts of the other, so the solver must see that something defines them.
        let shared = self.sites.input.unit(unit).attributes.iter().filter(|fact| !excluded.contains(&fact.attribute));
        self.expected.extend(shared.map(|fact| Expected::Attribute { register, attribute: fact.attribute }));
        self.flow(source, copy, excluded, &mut Vec::new()) && self.flow(copy, source, excluded, &mut Vec::new())
    }

    /// Whether `copies` are what conjuncts have made of `source`, each perhaps with more facts.
    pub(super) fn is_distributed(&mut self, source: Site, copies: Site) -> bool {
        let is_possible = matches!((source, copies), (Site::Unit(_), Site::Unit(_) | Site::Several(_)));
        if !(self.sites.has_spread && is_possible) || source == copies {
            return false;
        }
        let before = self.facts.clone();
        let flows = self.flow(source, copies, &[], &mut Vec::new());
        if !flows {
            self.facts = before;
        }
        flows
    }

    /// Whether `copy` has all that `source` has. If so, those facts of `copy` are supplied.
    pub(super) fn flow(
        &mut self,
        source: Site,
        copy: Site,
        excluded: &[Symbol],
        passed: &mut Vec<(Site, Site)>,
    ) -> bool {
        let (Site::Unit(unit), false) = (source, source == copy || copy.is_open() || passed.contains(&(source, copy)))
        else {
            return source == Site::Absent || passed.contains(&(source, copy)) || self.sites.agree(source, copy);
        };
        passed.push((source, copy));
        self.is_doubtful = true;
        let unit = self.sites.input.unit(unit);
        let members = self.sites.members(copy);
        for (_, facts) in
            members.iter().filter(|(member, _)| unit.members.iter().any(|fact| Site::from(fact.value) == *member))
        {
            facts.iter().for_each(|&fact| _ = self.facts.insert(fact));
        }
        unit.instance.is_none()
            && unit.attributes.iter().filter(|fact| !excluded.contains(&fact.attribute)).all(|fact| {
                let value = self.sites.follow(copy, fact.attribute, &mut self.facts);
                value.is_some_and(|value| deeper(|| self.flow(fact.value.into(), value, &[], passed)))
            })
    }
}
