//! Sites: what in the input a designator denotes.

use smallvec::SmallVec;

use super::input::{Datum, Input};
use super::underspecification::{Addition, Underspecification};
use crate::bitset::BitSet;
use crate::image::symbol::{self, Symbol};
use crate::image::tables::{NONE, Tables};
use crate::interner::Interner;
use crate::symbols::Symbols;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Site {
    Atom(Symbol),
    Unit(u32),
    /// The counterparts, in the conjuncts of a coordination, of something that it distributes.
    Several(u32),
    /// A structure that the input does not show, such as the daughter in a restricted equation.
    /// It is a list of attributes with their sites; the site under `NONE` stands for all others.
    View(u32),
    /// The input has nothing here, and nothing may be added.
    Absent,
    /// Features may be added here, but no semantic form.
    Free,
    /// The input has nothing here, but one of the atoms in this list may be added.
    OneOf(u32),
    /// It is outside the f-structure, so anything goes.
    Ignored,
}

pub type Units = SmallVec<[u32; 2]>;

impl Site {
    pub fn is_open(self) -> bool {
        matches!(self, Site::Free | Site::Ignored)
    }
}

impl From<Datum> for Site {
    fn from(datum: Datum) -> Site {
        match datum {
            Datum::Atom(atom) => Site::Atom(atom),
            Datum::Unit(unit) => Site::Unit(unit),
        }
    }
}

pub struct Sites<'a> {
    pub tables: Tables<'a>,
    pub input: &'a Input,
    pub looseness: &'a Underspecification,
    symbols: Symbols<'a>,
    /// The attributes that have been looked for where the input lacks them.
    pub wanted: Vec<Symbol>,
    /// Whether a path has gone into the conjuncts of a coordination, since this was last cleared.
    pub has_spread: bool,
    several: Interner,
    views: Interner<(Symbol, Site)>,
}

impl<'a> Sites<'a> {
    pub fn new(tables: Tables<'a>, input: &'a Input, looseness: &'a Underspecification) -> Sites<'a> {
        Sites {
            tables,
            input,
            looseness,
            symbols: Symbols::new(tables),
            wanted: Vec::new(),
            has_spread: false,
            several: Interner::default(),
            views: Interner::default(),
        }
    }

    /// What a view shows for the attributes that it does not list.
    pub fn base(&self, site: Site) -> Site {
        match site {
            Site::View(view) => self.views.get(view).last().map_or(Site::Free, |last| last.1),
            _ => site,
        }
    }

    pub fn units(&self, site: Site) -> Units {
        match self.base(site) {
            Site::Unit(unit) => Units::from_slice(&[unit]),
            Site::Several(list) => Units::from_slice(self.several.get(list)),
            _ => Units::new(),
        }
    }

    /// The site that is all of `sites` at once, which is `Absent` if they cannot be one value.
    pub fn join(&mut self, sites: &[Site]) -> Site {
        let mut fixed = sites.iter().copied().filter(|site| !site.is_open());
        let Some(first) = fixed.next() else { return sites.first().copied().unwrap_or(Site::Absent) };
        if fixed.clone().all(|site| site == first) {
            return first;
        } else if [first].into_iter().chain(fixed.clone()).any(|site| self.units(site).is_empty()) {
            return Site::Absent;
        }
        let mut units: Vec<u32> = fixed.chain([first]).flat_map(|site| self.units(site)).collect();
        units.sort_unstable();
        units.dedup();
        Site::Several(self.several.intern(&units))
    }

    /// A view of `base` with some attributes put elsewhere.
    pub fn view(&mut self, base: Site, mut listed: Vec<(Symbol, Site)>) -> Site {
        // A view within a view is forgotten, so that a recursive rule makes finitely many.
        listed.iter_mut().for_each(|(_, site)| *site = self.base(*site));
        match base {
            Site::View(view) => listed.extend(self.views.get(view)),
            _ if listed.is_empty() => return base,
            _ => listed.push((NONE, base)),
        }
        listed.sort_by_key(|&(attribute, _)| attribute);
        listed.dedup_by_key(|&mut (attribute, _)| attribute);
        Site::View(self.views.intern(&listed))
    }

    /// Whether two sites can be the same value.
    pub fn agree(&self, a: Site, b: Site) -> bool {
        let (a, b) = (self.base(a), self.base(b));
        let null = Site::Atom(symbol::NULL);
        let is_within = |a: Site, b: Site| {
            matches!(b, Site::Several(_))
                && !self.units(a).is_empty()
                && self.units(a).iter().all(|unit| self.units(b).contains(unit))
        };
        a == b
            || a.is_open()
            || b.is_open()
            || (a.min(b), a.max(b)) == (null, Site::Absent)
            || is_within(a, b)
            || is_within(b, a)
    }

    pub fn distributes(&self, attribute: Symbol) -> bool {
        self.tables.flags(attribute) & symbol::NONDISTRIBUTIVE == 0
    }

    /// The site of an attribute of `owner`, whose facts go into `facts`. It is `None` if the
    /// owner can have no attributes.
    pub fn follow(&mut self, owner: Site, attribute: Symbol, facts: &mut BitSet) -> Option<Site> {
        if self.tables.flags(attribute) & (symbol::INTERNAL | symbol::PROJECTION) != 0 || attribute == symbol::SFID {
            return Some(Site::Ignored);
        }
        match owner {
            Site::Ignored => Some(owner),
            Site::Free | Site::Absent => Some(self.lacking(attribute, owner)),
            Site::Atom(_) if attribute == symbol::BASE => Some(owner),
            Site::Atom(_) | Site::OneOf(_) => None,
            Site::View(view) => match self.views.get(view).iter().find(|listed| listed.0 == attribute) {
                Some(&(_, site)) => Some(site),
                None => self.follow(self.base(owner), attribute, facts),
            },
            Site::Unit(_) | Site::Several(_) => {
                let (mut owners, mut values) = (self.units(owner), SmallVec::<[Site; 2]>::new());
                let mut next = 0;
                while let Some(unit) = owners.get(next).map(|&unit| self.input.unit(unit)) {
                    next += 1;
                    let is_spread = !unit.members.is_empty() && self.distributes(attribute);
                    self.has_spread |= is_spread;
                    for member in unit.members.iter().filter(|_| is_spread) {
                        let Datum::Unit(member) = member.value else { return None };
                        owners.extend(Some(member).filter(|member| !owners.contains(member)));
                    }
                    match unit.get(attribute) {
                        Some(fact) => {
                            values.push(fact.value.into());
                            if fact.number != NONE {
                                facts.insert(fact.number);
                            }
                        }
                        None if is_spread => {}
                        None => values.push(self.lacking(attribute, Site::Absent)),
                    }
                }
                Some(self.join(&values))
            }
        }
    }

    /// The site of an attribute that the input lacks, which is `usual` unless something says otherwise.
    fn lacking(&mut self, attribute: Symbol, usual: Site) -> Site {
        let Some(record) = self.tables.symbols.get(attribute) else { return usual };
        if usual == Site::Absent && !self.wanted.contains(&attribute) {
            self.wanted.push(attribute);
        }
        if self.looseness.adds_nothing() {
            return usual;
        }
        match self.looseness.addition(self.tables.spelling(attribute), record.flags) {
            Addition::Nothing => usual,
            Addition::Forbidden => Site::Absent,
            Addition::Anything => Site::Free,
            Addition::OneOf(values) => Site::OneOf(
                self.several.intern(&values.iter().filter_map(|value| self.symbols.known(value)).collect::<Vec<_>>()),
            ),
        }
    }

    /// An atom that the solver's value has to match: for an input such as `1|2`, the first.
    pub fn first_alternative(&self, atom: Symbol) -> Symbol {
        let stranger = self.input.spelling(atom, &self.tables).filter(|_| atom as usize >= self.tables.symbols.size());
        let first = stranger.and_then(|spelling| self.symbols.known(spelling.split_once('|')?.0));
        first.filter(|&first| self.tables.flags(first) & symbol::ALTERNATIVE != 0).unwrap_or(atom)
    }

    /// The atoms of a `OneOf`.
    pub fn atoms(&self, list: u32) -> &[Symbol] {
        self.several.get(list)
    }

    /// Each member that all the sets at `site` have, with its facts.
    pub fn members(&mut self, site: Site) -> Vec<(Site, Units)> {
        let (input, sets) = (self.input, self.units(site));
        // The copies of one member in several conjuncts have the same semantic form.
        let identity = |datum: Datum| match datum {
            Datum::Unit(unit) => input.unit(unit).get(symbol::PRED).map_or(datum, |pred| pred.value),
            atom => atom,
        };
        let firsts = sets.first().map_or(&[][..], |&set| &input.unit(set).members);
        let everywhere = firsts.iter().filter_map(|first| {
            let others = sets[1..].iter().map(|&set| {
                input.unit(set).members.iter().find(|other| identity(other.value) == identity(first.value))
            });
            let facts: Vec<_> = [Some(first)].into_iter().chain(others).collect::<Option<_>>()?;
            let sites: Vec<Site> = facts.iter().map(|fact| fact.value.into()).collect();
            Some((self.join(&sites), facts.iter().map(|fact| fact.number).collect()))
        });
        everywhere.collect()
    }
}
