//! COMPLETE, judged by solving a part of the tree a second time.

use super::description::{Description, Site};
use crate::syntax::{Designator, Relation, Schema};

impl<'a> Description<'a> {
    /// Whether the tests that each COMPLETE concerns are met by its daughter or those before it.
    pub fn is_completed(&self) -> bool {
        self.asserted.iter().all(|&(schema, site)| {
            let Schema::Complete(Designator::Attribute(owner, attribute)) = schema else { return true };
            let part = self.up_to(site);
            let place = |owner, site| {
                let owner = part.structure.find(part.given(owner, site)?);
                Some(part.structure.read(owner, attribute).unwrap_or(owner))
            };
            part.constraints.iter().all(|&(test, own)| match test {
                Schema::Exists(Designator::Attribute(other, name))
                | Schema::Relate(Designator::Attribute(other, name), Relation::MustEqual, _) => {
                    name != attribute || place(other, own) != place(owner, site) || part.holds(test, true, own)
                }
                _ => true,
            })
        })
    }

    /// The model of what was chosen in a daughter and its left sisters.
    fn up_to(&self, site: Site) -> Description<'a> {
        let mut part = Description::of(self.grammar, self.tree);
        let ancestors = |place| std::iter::successors(Some(place), |&place: &usize| self.places[place].mother);
        for &(schema, own) in &self.asserted {
            if own.place <= site.place && ancestors(own.place).any(|place| place == self.mother(site)) {
                assert!(part.assert(schema, own).is_ok(), "a part of a model has no clash");
            }
        }
        assert!(part.propagate().is_ok(), "a part of a model has no clash");
        part
    }
}
