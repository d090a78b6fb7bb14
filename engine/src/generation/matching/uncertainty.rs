//! The ways through the input that an uncertain path can take.

use super::Matcher;
use crate::bitset::BitSet;
use crate::budget::deeper;
use crate::generation::site::Site;
use crate::image::tables::{NONE, step};

impl Matcher<'_> {
    /// Chooses a path through the input, and gives its end. An attribute that the path only
    /// finds, rather than makes, is left for something else to supply.
    pub(super) fn walk(&mut self, at: Site, path: u32, passed: &mut Vec<(Site, u32)>) -> Option<Site> {
        if self.sites.base(at).is_open() && !matches!(at, Site::View(_)) {
            return Some(at);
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
        for transition in transitions {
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
            ways.extend(nexts.into_iter().map(|next| (Some(transition), vec![next])));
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
            return Some(at);
        };
        if let Some(transition) = transition {
            if transition.kind == step::CONSTRUCTIVE {
                self.sites.follow(at, transition.attribute, &mut self.facts);
            }
            if transition.off_path != NONE {
                let (owner, value) = if transition.kind >= step::PARENT { (nexts[0], at) } else { (at, nexts[0]) };
                self.run(transition.off_path, owner, Some(value))?;
            }
        }
        self.sites.has_spread |= transition.is_none();
        let path = transition.map_or(path, |transition| transition.target);
        let ends = nexts.iter().map(|&next| deeper(|| self.walk(next, path, passed))).collect::<Option<Vec<Site>>>()?;
        passed.pop();
        Some(self.sites.join(&ends))
    }
}
