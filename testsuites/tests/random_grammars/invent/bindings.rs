//! Invents tests that must name the end of a path, and tests of restricted structures.

use super::dice::Dice;
use super::schemata::{Host, MARKS};
use crate::construct::Construct as C;
use crate::syntax::Designator::{self, *};
use crate::syntax::Relation::*;
use crate::syntax::{Route, Schema};

impl Dice {
    /// An uncertain f-structure. It has no off-path constraints, which a positive test would assert.
    fn anywhere(&mut self, host: Host) -> Designator {
        let start = self.anchor(host);
        let mut end = if self.chance(30) { self.above_somewhere(host) } else { self.below_somewhere(start) };
        end.edit(&mut |part| _ = C::OffPath.is_at(part));
        end
    }

    fn perhaps_restricted(&mut self, whole: Designator, percent: usize) -> Designator {
        let less = self.pick(&[&["PRED"][..], &["NUM"], &["PRED", "NUM"], &["PRED", "CASE", "SUBJ", "OBJ"]]);
        if self.chance(percent) { Restricted(whole.into(), less.into()) } else { whole }
    }

    fn selected(&mut self, owner: Designator, holder: Designator) -> Schema {
        let value = Variable(owner.into(), holder.at("ROLE").into());
        if self.chance(50) { Schema::Exists(value) } else { value.at(self.feature()).equals(self.atom()) }
    }

    pub fn binding(&mut self, construct: C, host: Host, unit: Designator) -> Option<Schema> {
        let (feature, end) = (self.feature(), self.anywhere(host));
        let test = match (construct, self.below(6)) {
            (C::VariableMark, 0..=2) => return Some(self.anchor(host).at("HUE").equals(Atom(self.pick(&MARKS)))),
            (C::VariableMark, _) if host != Host::Elsewhere => {
                return Some(Schema::VariableMark(self.anchor(host).at("HUE")));
            }
            (C::UncertainOwner, _) => {
                let (holder, owner) = (self.unit(host), if self.chance(70) { end } else { unit });
                self.selected(owner, holder)
            }
            (C::UncertainConcat, kind) => {
                end.at(feature).is(Begins, if kind < 3 { Atom("ax") } else { self.anchor(host).at("TAG") })
            }
            (C::UncertainComparison, 0 | 1) => unit.is(Subsumes, end),
            (C::UncertainComparison, 2 | 3) => end.at(feature).is(Subsumes, unit.at(feature)),
            (C::UncertainComparison, _) => end.is(self.pick(&[Subsumes, Outscopes]), unit),
            (C::OffPathRelation, kind) => {
                let [first, second] = [(); 2].map(|()| self.pick(&[Owner, Owned]));
                let guard = match kind {
                    0 | 1 => self.selected(first, second),
                    2 => first.at(feature).is(Begins, self.pick(&[Atom("ax"), second.at("TAG")])),
                    3 => self.perhaps_restricted(Owned, 70).is(Subsumes, Owner),
                    _ => Owner.at(feature).is(Subsumes, Owned.at(feature)),
                };
                let steps = ["SUBJ", "OBJ", "COMP"].map(|name| Route::Step(name, Some(guard.clone().into())));
                let path = OutsideIn(self.anchor(host).into(), Route::Plus(Route::Union(steps.into()).into()));
                return Some(Schema::Exists(path).negated());
            }
            (C::TestedRestriction, kind) => {
                let other = if self.chance(40) { end } else { self.unit(host) };
                let sides = self.several(2, &[unit, other]);
                let sides =
                    [(0, 100), (1, 40)].map(|(at, percent)| self.perhaps_restricted(sides[at].clone(), percent));
                let sides = self.several(2, &sides);
                let scope = if self.has(C::Scope) { Outscopes } else { Subsumes };
                sides[0].clone().is([Subsumes, Subsumes, Equals, Equals, scope, scope][kind], sides[1].clone())
            }
            (C::TestedClosedSet, 0 | 1) => return Some(self.atom().is(In, Up.at("KINDS"))),
            (C::TestedClosedSet, kind) => {
                let set = if self.chance(25) { end } else { self.anchor(host) };
                let listed = match kind {
                    2 => (set.at("ADJ"), vec![self.argument(host), unit]),
                    _ => (set.at("KINDS"), vec![Atom(self.pick(&["b", "c"])), unit.at(feature)]),
                };
                listed.0.is(self.pick(&[Subsumes, Subsumes, Equals]), Listed(listed.1))
            }
            _ => return None,
        };
        Some(self.either_sign(test.negated()))
    }
}
