//! Values that a coordination distributes, and so can differ from one conjunct to the next.

use super::{Licence, Matcher, Progress};
use crate::generation::input::Datum;
use crate::generation::site::Site;
use crate::image::instruction::Operand;
use crate::image::symbol::Symbol;
use crate::solver::expected::Expected;

/// Each conjunct, with the site that a designator has there.
pub type Spread = Vec<(u32, Site)>;

fn is_parallel(a: &Spread, b: &Spread) -> bool {
    a.iter().map(|own| own.0).eq(b.iter().map(|own| own.0))
}

fn is_value(site: Site) -> bool {
    matches!(site, Site::Atom(_) | Site::Absent)
}

impl Matcher<'_> {
    pub(super) fn spread_of(&self, operand: Operand, frame: usize) -> Option<&Spread> {
        let Operand::Register(register) = operand else { return None };
        self.spreads.iter().find(|own| own.0 == frame + register as usize).map(|own| &own.1)
    }

    /// The sites of `owner` in each conjunct, if it is a coordination or inside one.
    fn owners(&self, owner: Operand, frame: usize) -> Option<Spread> {
        if let Some(spread) = self.spread_of(owner, frame) {
            return Some(spread.clone());
        }
        let (input, Some(Site::Unit(set))) = (self.sites.input, self.site(owner, frame)) else { return None };
        if input.unit(set).members.is_empty() {
            return None;
        }
        let (mut units, mut next) = (vec![set], 0);
        while let Some(&unit) = units.get(next) {
            next += 1;
            for member in &input.unit(unit).members {
                let Datum::Unit(member) = member.value else { return None };
                units.extend(Some(member).filter(|member| !units.contains(member)));
            }
        }
        units.retain(|&unit| input.unit(unit).members.is_empty());
        Some(units.into_iter().map(|unit| (unit, Site::Unit(unit))).collect())
    }

    /// The values of an attribute in each conjunct, if they have one each.
    pub(super) fn spread(&mut self, owner: Operand, attribute: Symbol, frame: usize) -> Option<Spread> {
        let is_inside = self.spread_of(owner, frame).is_some();
        let owners = self.owners(owner, frame).filter(|_| is_inside || self.sites.distributes(attribute))?;
        let value = |(conjunct, owner)| Some((conjunct, self.sites.follow(owner, attribute, &mut self.facts)?));
        owners.into_iter().map(value).collect()
    }

    /// Binds `value` to what is `site` in the conjuncts together, and `spread` in each.
    pub(super) fn bind_spread(
        &mut self,
        value: Operand,
        frame: usize,
        (site, spread): (Site, Spread),
        licence: Licence,
    ) -> Progress {
        let Operand::Register(register) = value else { return self.bind(value, frame, site, licence) };
        self.is_doubtful |= site == Site::Absent && spread.iter().any(|own| own.1 != site);
        let old = self.spread_of(value, frame).cloned();
        if let Some(old) = old.as_ref().filter(|old| is_parallel(old, &spread)) {
            let differs =
                |(a, b): (&(u32, Site), &(u32, Site))| is_value(a.1) && is_value(b.1) && !self.sites.agree(a.1, b.1);
            (!old.iter().zip(&spread).any(differs)).then_some(())?;
        }
        if frame == 0 && site == Site::Absent && spread.iter().all(|own| matches!(own.1, Site::Atom(_))) {
            self.expected.push(Expected::Defined { register });
        }
        let done = match (self.site(value, frame), site) {
            (Some(plain), Site::Atom(_)) if self.plain.contains(&(frame + register as usize)) && is_value(plain) => {
                self.meet(register, frame, plain, site)?
            }
            _ => self.bind(value, frame, site, licence)?,
        };
        self.spreads.extend((done && old.is_none()).then_some((frame + register as usize, spread)));
        Some(done)
    }

    /// Binds `value` to a site that is in no coordination.
    pub(super) fn bind_plain(&mut self, value: Operand, frame: usize, site: Site, licence: Licence) -> Progress {
        let Operand::Register(register) = value else { return self.bind(value, frame, site, licence) };
        self.plain.push(frame + register as usize);
        match self.site(value, frame).filter(|_| is_value(site) && self.spread_of(value, frame).is_some()) {
            Some(shared @ Site::Atom(_)) => self.meet(register, frame, site, shared),
            _ => self.bind(value, frame, site, licence),
        }
    }

    /// Judges a value that is `shared` by all conjuncts, and is `plain` outside them. It has the atom
    /// outside only if the coordination as a whole was given it.
    fn meet(&mut self, register: u32, frame: usize, plain: Site, shared: Site) -> Progress {
        if frame == 0 {
            self.expected.push(Expected::Atomic { register, holds: plain == shared });
        }
        self.expect(Operand::Register(register), frame, shared);
        (plain == shared || plain == Site::Absent).then_some(true)
    }

    /// A variable attribute whose name differs among the conjuncts.
    pub(super) fn select_in_each(&mut self, [owner, name, value]: [Operand; 3], frame: usize) -> Progress {
        let (names, Some(whole)) = (self.spread_of(name, frame)?.clone(), self.site(owner, frame)) else {
            return Some(false);
        };
        let owners = self.owners(owner, frame).filter(|owners| is_parallel(owners, &names));
        let mut values = Spread::new();
        for (at, (conjunct, name)) in names.into_iter().enumerate() {
            let Site::Atom(attribute) = name else { return None };
            let owner = owners.as_ref().map_or(whole, |owners| owners[at].1);
            values.push((conjunct, self.sites.follow(owner, attribute, &mut self.facts)?));
        }
        if owners.is_none() {
            return values.iter().try_fold(true, |_, own| self.bind(value, frame, own.1, Licence::Anything));
        }
        let site = self.sites.join(&Vec::from_iter(values.iter().map(|own| own.1)));
        self.bind_spread(value, frame, (site, values), Licence::Anything)
    }

    /// Whether some conjunct has all the arguments of a CONCAT, and they do not spell its last.
    pub(super) fn is_misspelt(&self, list: u32, frame: usize) -> bool {
        let arguments = Vec::from_iter(self.sites.tables.list(list).iter().map(|&word| Operand::from_word(word)));
        let Some(first) = arguments.iter().find_map(|&argument| self.spread_of(argument, frame)) else { return false };
        (0..first.len()).any(|at| {
            let spelling = |&argument: &Operand| {
                let own = self.spread_of(argument, frame).filter(|spread| is_parallel(spread, first));
                let Site::Atom(atom) = own.map(|spread| spread[at].1).or(self.site(argument, frame))? else {
                    return None;
                };
                self.sites.input.spelling(atom, &self.sites.tables)
            };
            let spellings = arguments.iter().map(spelling).collect::<Option<Vec<&str>>>().unwrap_or_default();
            spellings.split_last().is_some_and(|(whole, parts)| parts.concat() != *whole)
        })
    }
}
