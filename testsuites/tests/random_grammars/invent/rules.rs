//! Invents rules: a head with dependents round it, or a coordination, under the regular operators.

use super::dice::{Dice, FUNCTIONS};
use super::schemata::Host;
use crate::construct::Construct as C;
use crate::syntax::Designator::{Atom, Closed, Down, Up, Variable};
use crate::syntax::Predicate::{self, *};
use crate::syntax::{Definition, Name, Operator, Relation, Rule, Schema};

fn term(category: Name, schemata: Vec<Schema>) -> Predicate {
    Term(category, if schemata.is_empty() { schemata } else { vec![Schema::All(schemata)] })
}

impl Dice {
    pub fn rules(&mut self) -> Vec<Rule> {
        let mut rules = Vec::new();
        for (name, head) in [("S", self.pick(&["B", "B", "V"])), ("A", "N"), ("B", "V")] {
            rules.push(Rule { kind: Definition::Rule, name, body: self.right_hand_side(name, head) });
        }
        if self.has(C::ParameterizedRule) {
            let head = term("N", vec![Up.at(self.feature()).equals(Atom("_P"))]);
            let body = Union(vec![head, Sequence(vec![self.dependent(), Predicate::bare("C[_P]")])]);
            rules.push(Rule { kind: Definition::Rule, name: "C[_P]", body });
        }
        if self.has(C::Metacategory) {
            rules.push(Rule { kind: Definition::Metacategory, name: "META", body: self.abbreviated() });
        }
        if self.has(C::PhantomNode) {
            rules.push(Rule { kind: Definition::Rule, name: "D", body: self.abbreviated() });
        }
        if self.has(C::EmptyNode) {
            let schemata = [Up.at("PRED").equals(self.pronoun()), Up.at(self.feature()).equals(self.atom())];
            let count = self.below(3);
            let gap = term("e", self.several(count, &schemata));
            rules.push(Rule { kind: Definition::Rule, name: "E", body: Union(vec![Predicate::bare("P"), gap]) });
        }
        if self.has(C::Reparse) {
            let first = ["A", "V", "P"].map(|piece| term(piece, vec![Up.at("FIRST").equals(Down)]));
            let rest = term("R", vec![Up.at("REST").equals(Down)]).repeated(0, Some(1));
            rules.push(Rule { kind: Definition::Rule, name: "R", body: Sequence(vec![Union(first.into()), rest]) });
        }
        if self.has(C::Metarule) {
            let bases = Closed(self.several(2, &["S", "A", "B", "C", "D"]));
            let (condition, coordination) =
                (term("e", vec![Atom("_BASECAT").is(Relation::In, bases)]), self.coordination("_CAT"));
            let body = Union(vec![Predicate::bare("_RHS"), Sequence(vec![condition, coordination])]);
            rules.push(Rule { kind: Definition::Metarule, name: "METARULEMACRO", body });
        }
        for _ in 0..if self.has(C::EditRule) { 2 } else { 0 } {
            let (Rule { name, body, .. }, head) = (self.pick(&rules[..3]), self.pick(&["N", "V"]));
            let (sign, body) = match self.pick(&["+", "+", "-", "&", "!"]) {
                "-" => ("-", self.filter(body, C::Difference)),
                "&" => ("&", self.filter(body, C::Intersection)),
                sign => (sign, self.phrase(head, true)),
            };
            rules.push(Rule { kind: Definition::Edit(sign), name, body });
        }
        if self.has(C::Macro) {
            let (argument, particle) = (Predicate::bare("_R"), term("P", self.extras(Host::Daughter)));
            let body = Union(vec![argument.clone(), Sequence(vec![particle, argument.repeated(0, Some(1))])]);
            rules.push(Rule { kind: Definition::Macro, name: "MACRO", body });
        }
        rules
    }

    /// The body of a metacategory or a phantom node.
    fn abbreviated(&mut self) -> Predicate {
        let (noun, particle) = (term("N", self.extras(Host::Daughter)), term("P", self.extras(Host::Daughter)));
        // An empty D could be repeated without end.
        let least = if self.has(C::EmptyNode) && self.has(C::PhantomNode) { 1 } else { self.below(2) };
        Union(vec![Predicate::bare("B"), Sequence(vec![particle.repeated(0, Some(1)), noun.repeated(least, Some(1))])])
    }

    fn right_hand_side(&mut self, mother: Name, head: Name) -> Predicate {
        let mut options = vec![self.phrase(head, mother == "S")];
        if self.chance(30) {
            let head = self.pick(&[mother, mother, head]);
            options.push(self.phrase(head, true));
        }
        if self.uses(C::Coordination, 55) {
            options.push(self.coordination(mother));
        }
        if self.uses(C::UnaryCycle, 70) {
            let (category, link) = (self.pick(&["S", "A", "B"]), self.pick(&[Up, Up, Up.at("TOPIC")]).equals(Down));
            options.push(term(category, [vec![link], self.extras(Host::Daughter)].concat()));
        }
        let mut body = Union(options);
        for construct in [C::Intersection, C::Difference, C::Complement, C::TermComplement, C::Precedence] {
            if self.uses(construct, 45) {
                let operator = if construct == C::Difference { Operator::Difference } else { Operator::Intersection };
                body = body.clone().with(operator, self.filter(body, construct));
            }
        }
        body
    }

    /// The other operand of an intersection or a difference with `body`.
    fn filter(&mut self, mut body: Predicate, construct: C) -> Predicate {
        let mut categories = Vec::new();
        body.edit(&mut |part| {
            if let Term(category @ ("S" | "A" | "B" | "N" | "V" | "P"), _) = part {
                categories.push(*category)
            }
        });
        let anything = || Predicate::bare("?").repeated(0, None);
        let tested = |dice: &mut Dice| {
            let category = dice.pick(&categories);
            let condition = match dice.below(5) {
                0 => vec![dice.condition(Host::Daughter)],
                1 => vec![Up.at(dice.pick(&FUNCTIONS)).equals(Down)],
                _ => Vec::new(),
            };
            term(category, condition)
        };
        let (first, second) = (tested(self), tested(self));
        let pattern = match self.below(3) {
            0 => Sequence(vec![first.clone(), anything()]),
            1 => Sequence(vec![anything(), first.clone()]),
            _ => Sequence(vec![anything(), first.clone(), second.clone(), anything()]),
        };
        match construct {
            C::Difference => pattern,
            C::Complement => Complement(pattern.into()),
            C::Precedence if self.chance(70) => {
                let [head, other] = [self.pick(&categories[..2.min(categories.len())]), self.pick(&categories)];
                Predicate::bare(other).with(Operator::Precedes, Predicate::bare(head))
            }
            C::Precedence => first.with(self.pick(&[Operator::Precedes, Operator::Follows]), second),
            C::TermComplement => {
                Sequence(vec![TermComplement(Predicate::bare(self.pick(&["A", "N", "P"])).into()), anything()])
            }
            _ => Sequence(vec![
                anything(),
                term("?", self.extras(Host::Elsewhere)),
                Predicate::bare("?").repeated(0, Some(1)),
            ]),
        }
    }

    fn coordination(&mut self, mother: Name) -> Predicate {
        let conjunct = |dice: &mut Dice| {
            let category = if dice.chance(80) { mother } else { dice.pick(&["N", "V", "A", "B"]) };
            let extras = if dice.chance(30) { dice.extras(Host::Daughter) } else { Vec::new() };
            term(category, [vec![Down.is(Relation::In, Up)], extras].concat())
        };
        let first = conjunct(self).repeated(1, self.pick(&[Some(1), Some(1), None]));
        let conjunction = term("P", self.extras(Host::Daughter)).repeated(0, Some(1));
        Sequence(vec![first, conjunction, conjunct(self)])
    }

    fn phrase(&mut self, head: Name, must_branch: bool) -> Predicate {
        let link = match self.below(4) {
            0 | 1 if self.has(C::Restriction) => {
                let attributes = ["NUM", "CASE", "SUBJ", "OBJ", "ADJ"];
                let less = self.several(2, &attributes);
                let other = self.pick(&[less.clone(), less[..1].to_vec(), vec![less[0], "COMP"]]);
                let moved = Down.at(less[0]).equals(Up.at(if FUNCTIONS.contains(&less[0]) { "TOPIC" } else { "ROLE" }));
                [vec![Schema::Restrict([(Down, less), (Up, other)])], Vec::from_iter(self.chance(30).then_some(moved))]
                    .concat()
            }
            2 if self.uses(C::Subsumption, 60) => vec![Down.is(Relation::Subsumes, Up)],
            _ => Vec::from_iter(self.chance(30).then(|| Up.equals(Down))),
        };
        let mut phrase = term(head, [link, self.extras(Host::Daughter)].concat());
        for at in 0..self.pick(&[1, 1, 2]) {
            let (min, max) = match self.below(6) {
                0..=3 if self.uses(C::Repetition, 50) => {
                    self.pick(&[(0, Some(2)), (1, Some(2)), (2, None), (2, Some(2))])
                }
                0..=3 if self.has(C::SurfaceScope) => (0, None),
                _ if must_branch && at == 0 => (1, Some(1)),
                0 => (0, None),
                _ => (0, Some(1)),
            };
            let mut dependent = if max == Some(1) { self.dependent() } else { self.modifier() };
            if (min, max) != (1, Some(1)) {
                dependent = dependent.repeated(min, max);
            }
            if self.uses(C::Epsilon, 50) {
                let mut schemata = self.extras(Host::Elsewhere);
                schemata.extend(self.chance(50).then(|| Up.at("SUBJ").at("PRED").equals(self.pronoun())));
                dependent = self.pick(&[Union, Union, Sequence])(vec![dependent, term("e", schemata)]);
            }
            if self.uses(C::Macro, 50) {
                dependent = Call("MACRO", dependent.into());
            }
            phrase = match self.below(2) {
                _ if self.uses(C::Shuffle, 60) => phrase.with(Operator::Shuffle, dependent),
                0 => Sequence(vec![dependent, phrase]),
                _ => Sequence(vec![phrase, dependent]),
            };
        }
        if self.uses(C::Ignore, 50) {
            phrase = phrase.with(Operator::Ignore, term("P", self.extras(Host::Daughter)));
        }
        phrase
    }

    fn category(&mut self) -> Name {
        match self.below(2) {
            _ if self.uses(C::PhantomNode, 50) => self.pick(&["@D", "@D", "D"]),
            0 if self.has(C::Metacategory) => "META",
            1 if self.has(C::ParameterizedRule) => self.pick(&["C[a]", "C[a]", "C[b]"]),
            _ => self.pick(&["A", "A", "A", "A", "N", "N", "N", "B", "B", "S"]),
        }
    }

    fn adjunct(&mut self) -> Schema {
        let scoped = self.pick(&[Relation::InAboveLater, Relation::InBelowLater]);
        Down.is(if self.uses(C::SurfaceScope, 80) { scoped } else { Relation::In }, Up.at("ADJ"))
    }

    /// A daughter that can be repeated.
    fn modifier(&mut self) -> Predicate {
        let (category, link) =
            if self.chance(25) { ("P", Vec::new()) } else { (self.category(), vec![self.adjunct()]) };
        term(category, [link, self.extras(Host::Daughter)].concat())
    }

    fn dependent(&mut self) -> Predicate {
        let function = |dice: &mut Dice| Up.at(dice.pick(&FUNCTIONS)).equals(Down);
        let is_displaced =
            [C::OutsideIn, C::OffPath, C::MemberInPath].iter().any(|&construct| self.uses(construct, 30));
        let link = match self.below(10) {
            0 if is_displaced => vec![Down.is(Relation::In, self.below_somewhere(Up).at("ADJ"))],
            1..=3 if is_displaced => vec![Up.at("TOPIC").equals(Down), self.gap().equals(Down)],
            _ if is_displaced => vec![self.gap().equals(Down)],
            _ if self.uses(C::VariableAttribute, 35) => vec![Variable(Up.into(), Down.at("ROLE").into()).equals(Down)],
            0..=3 => return self.modifier(),
            6 => vec![Up.at("TOPIC").equals(Down)],
            4 | 5 => vec![Schema::Any(vec![function(self), self.adjunct()])],
            _ => vec![function(self)],
        };
        let category = if self.uses(C::EmptyNode, 50) { "E" } else { self.category() };
        term(category, [link, self.extras(Host::Daughter)].concat())
    }
}
