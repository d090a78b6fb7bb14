//! The ways through the input that an uncertain path can take.

use super::{Licence, Matcher, Progress};
use crate::bitset::BitSet;
use crate::budget::deeper;
use crate::generation::site::Site;
use crate::image::instruction::Instruction;
use crate::image::tables::{NONE, step};
use crate::solver::expected::{ARRIVES, Expected};

struct Walk {
    /// The sites so far, each with the path's state there.
    passed: Vec<(Site, u32)>,
    /// The target has no value, so the path may end where the input has none either.
    seeks_nothing: bool,
}

impl Matcher<'_> {
    pub(super) fn search(&mut self, instruction: Instruction, frame: usize, licence: Licence) -> Progress {
        let Instruction::Search { from, path, to, .. } = instruction else { return Some(true) };
        let start = match self.site(from, frame) {
            Some(start) => start,
            None if licence < Licence::Anything => return Some(false),
            // Only the path's end tells where it starts: at any unit, or else outside the input.
            None => {
                self.is_doubtful = true;
                let units = self.sites.input.units.len();
                let Some(unit) = self.chooser.choose(units + 1)?.checked_sub(1) else { return Some(true) };
                self.bind(from, frame, Site::Unit(unit as u32), licence)?;
                Site::Unit(unit as u32)
            }
        };
        let seeks_nothing = self.site(to, frame) == Some(Site::Absent);
        let had_spread = std::mem::take(&mut self.sites.has_spread);
        let (end, itinerary) = self.walk(start, path, &mut Walk { passed: Vec::new(), seeks_nothing })?;
        if let Some(search) = self.searches.iter().position(|&own| frame == 0 && own == Some(instruction)) {
            self.searches[search] = None;
            let leg = |transition| Expected::Leg { search: search as u32, transition };
            self.expected.extend(itinerary.into_iter().map(leg));
        }
        self.is_doubtful |= frame > 0;
        // An atom that every conjunct has may be their own, and so never reach the target.
        let may_be_theirs = self.sites.has_spread && matches!(end, Site::Atom(_));
        self.sites.has_spread |= had_spread;
        let is_theirs = match self.site(to, frame) {
            Some(target) => may_be_theirs && target == Site::Absent,
            None => may_be_theirs && self.chooser.choose(2)? == 1,
        };
        self.bind(to, frame, if is_theirs { Site::Absent } else { end }, Licence::Anything)
    }

    /// Chooses a path through the input, and gives its end and the itinerary for the solver. An
    /// attribute that the path only finds, rather than makes, is left for something else to supply.
    fn walk(&mut self, at: Site, path: u32, walk: &mut Walk) -> Option<(Site, Vec<u32>)> {
        if self.sites.base(at).is_open() && !matches!(at, Site::View(_)) {
            return Some((at, Vec::new()));
        }
        // A path that goes round a cycle of the input may be what closes that cycle.
        match walk.passed.iter().filter(|&&earlier| earlier == (at, path)).count() {
            0 => {}
            1 if at != Site::Absent => self.is_doubtful = true,
            _ => return None,
        }
        walk.passed.push((at, path));
        let (tables, input, units) = (self.sites.tables, self.sites.input, self.sites.units(at));
        let state = tables.path_states[path as usize];
        let transitions = state.transitions.of(tables.transitions);
        let parents = |attribute| {
            units
                .iter()
                .flat_map(|&unit| &input.unit(unit).parents)
                .filter(move |parent| parent.1 == attribute)
                .map(|parent| Site::Unit(parent.0))
        };
        // Each way is a transition, or none for one that keeps the state, and the sites to go on from.
        let mut ways = Vec::new();
        for (transition, number) in transitions.iter().zip(state.transitions.indices()) {
            let nexts = match transition.kind {
                step::MEMBER => self.sites.members(at).into_iter().map(|(member, _)| member).collect(),
                step::PARENT | step::CONTAINER => {
                    let mut owners: Vec<Site> = parents(transition.attribute).collect();
                    owners.extend((owners.len() > 1).then(|| self.sites.join(&owners)));
                    owners
                }
                kind => Vec::from_iter(
                    self.sites
                        .follow(at, transition.attribute, &mut BitSet::default())
                        .filter(|&next| kind == step::CONSTRUCTIVE || next != Site::Absent || walk.seeks_nothing),
                ),
            };
            ways.extend(nexts.into_iter().map(|next| (Some((transition, number)), vec![next])));
        }
        let has = |kind| transitions.iter().any(|transition| transition.kind == kind);
        if has(step::PARENT) && !has(step::CONTAINER) {
            ways.extend(parents(NONE).map(|set| (None, vec![set])));
        }
        let conjuncts: Vec<Site> = self.sites.members(at).into_iter().map(|(member, _)| member).collect();
        if !conjuncts.is_empty()
            && transitions.iter().any(|t| t.kind <= step::CONSTRUCTIVE && self.sites.distributes(t.attribute))
        {
            ways.push((None, conjuncts));
        }
        let Some((transition, nexts)) = ways.get(self.chooser.choose(ways.len() + state.accepts as usize)?) else {
            return Some((at, vec![ARRIVES]));
        };
        // An itinerary names transitions, but not the unit that one leads to.
        self.is_doubtful |= at == Site::Absent
            || transition.is_none_or(|(_, number)| {
                ways.iter().filter(|way| way.0.is_none_or(|other| other.1 == number)).count() > 1
            });
        if let Some((transition, _)) = transition {
            if transition.kind == step::CONSTRUCTIVE {
                self.sites.follow(at, transition.attribute, &mut self.facts);
            }
            if transition.off_path != NONE {
                let (owner, value) = if transition.kind >= step::PARENT { (nexts[0], at) } else { (at, nexts[0]) };
                self.run(transition.off_path, owner, Some(value))?;
            }
        }
        self.sites.has_spread |= transition.is_none();
        let path = transition.map_or(path, |(transition, _)| transition.target);
        let walks = nexts.iter().map(|&next| deeper(|| self.walk(next, path, walk)));
        let (ends, rests): (Vec<Site>, Vec<Vec<u32>>) = walks.collect::<Option<_>>()?;
        walk.passed.pop();
        // The itinerary stops where conjuncts part ways.
        let common =
            rests[0].iter().zip(0..).take_while(|&(leg, at)| rests.iter().all(|rest| rest.get(at) == Some(leg)));
        let itinerary = transition.map(|(_, number)| number).into_iter().chain(common.map(|(&leg, _)| leg));
        Some((self.sites.join(&ends), itinerary.collect()))
    }
}
