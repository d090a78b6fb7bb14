//! The ways through the input that an uncertain path can take.

use super::Matcher;
use crate::bitset::BitSet;
use crate::budget::deeper;
use crate::generation::site::Site;
use crate::image::tables::{NONE, step};
use crate::solver::expected::ARRIVES;

impl Matcher<'_> {
    /// Chooses a path through the input, and gives its end and the itinerary for the solver. An
    /// attribute that the path only finds, rather than makes, is left for something else to supply.
    pub(super) fn walk(&mut self, at: Site, path: u32, passed: &mut Vec<(Site, u32)>) -> Option<(Site, Vec<u32>)> {
        if self.sites.base(at).is_open() && !matches!(at, Site::View(_)) {
            return Some((at, Vec::new()));
        } else if passed.contains(&(at, path)) {
            return None;
        }
        passed.push((at, path));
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
                        .filter(|&next| kind == step::CONSTRUCTIVE || next != Site::Absent),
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
        let walks = nexts.iter().map(|&next| deeper(|| self.walk(next, path, passed)));
        let (ends, rests): (Vec<Site>, Vec<Vec<u32>>) = walks.collect::<Option<_>>()?;
        passed.pop();
        // The itinerary stops where conjuncts part ways.
        let common =
            rests[0].iter().zip(0..).take_while(|&(leg, at)| rests.iter().all(|rest| rest.get(at) == Some(leg)));
        let itinerary = transition.map(|(_, number)| number).into_iter().chain(common.map(|(&leg, _)| leg));
        Some((self.sites.join(&ends), itinerary.collect()))
    }
}
