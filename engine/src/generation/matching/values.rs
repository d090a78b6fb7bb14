//! Alternatives, variable attributes, members and semantic forms, against the input's own.

use super::{Licence, Matcher, Progress};
use crate::generation::input::{Datum, birth_of};
use crate::generation::site::Site;
use crate::image::instruction::{DOWN, Operand, SurfaceScope};
use crate::image::symbol::{self, Symbol};
use crate::solver::expected::Expected;

impl Matcher<'_> {
    /// The input's alternatives must all be listed, and the others are left for something to rule out.
    pub(super) fn among(&mut self, result: Operand, site: Site, list: u32) -> Progress {
        let (Site::Atom(atom), Operand::Register(register)) = (site, result) else {
            return site.is_open().then_some(true);
        };
        let (tables, listed) = (&self.sites.tables, self.sites.tables.list(list));
        let mut wanted = self.sites.input.spelling(atom, tables)?.split('|');
        let others = listed.iter().filter(|&&own| wanted.clone().all(|name| name != tables.spelling(own)));
        let others = others.filter(|_| !self.sites.looseness.widens);
        self.expected.extend(others.map(|&atom| Expected::Atom { register, atom, holds: false }));
        wanted.all(|name| listed.iter().any(|&own| tables.spelling(own) == name)).then_some(true)
    }

    /// The attributes that a variable attribute of `site` could be.
    pub(super) fn attributes_at(&self, site: Site) -> Vec<Symbol> {
        let input = self.sites.input;
        let (mut attributes, mut unit) = (Vec::new(), self.sites.units(site).first().copied());
        for _ in 0..input.units.len() {
            let Some(owner) = unit.map(|unit| input.unit(unit)) else { break };
            attributes.extend(owner.attributes.iter().map(|fact| fact.attribute));
            unit = owner
                .members
                .first()
                .and_then(|member| if let Datum::Unit(unit) = member.value { Some(unit) } else { None });
        }
        attributes
    }

    pub(super) fn insert(
        &mut self,
        member: Operand,
        set: Site,
        scope: SurfaceScope,
        frame: usize,
        licence: Licence,
    ) -> Progress {
        if self.sites.base(set).is_open() {
            return self.bind(member, frame, self.sites.base(set), licence);
        }
        let (mut members, known) = (self.sites.members(set), self.site(member, frame));
        members.retain(|&(site, _)| known.is_none_or(|known| self.sites.agree(known, site)));
        let (site, facts) = members.swap_remove(self.chooser.choose(members.len())?);
        let units = self.sites.units(site).into_iter().filter(|_| scope != SurfaceScope::None);
        let marks =
            units.filter_map(|unit| self.sites.input.unit(unit).scope_marks).map(|first| first + scope as u32 - 1);
        if frame == 0 && member == Operand::Register(DOWN) && known.is_none() {
            self.births.extend(facts.iter().copied().map(birth_of));
        }
        for fact in facts.into_iter().chain(marks) {
            self.facts.insert(fact);
        }
        self.bind(member, frame, site, licence)
    }

    pub(super) fn form(&mut self, site: Site, list: u32, frame: usize) -> Progress {
        let Site::Unit(unit) = site else { return (site == Site::Ignored).then_some(true) };
        let form = self.sites.input.unit(unit);
        let components =
            self.sites.tables.list(list).chunks_exact(2).filter(|own| ![symbol::SFID, symbol::ROLES].contains(&own[0]));
        if components.clone().count() != form.attributes.len() || !self.facts.insert(form.instance?) {
            return None;
        }
        for component in components {
            self.bind(
                Operand::from_word(component[1]),
                frame,
                form.get(component[0])?.value.into(),
                Licence::Anything,
            )?;
        }
        Some(true)
    }
}
