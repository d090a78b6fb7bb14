//! Invents schemata, over so few attributes and values that they often bear on one another.

use super::dice::{Dice, FUNCTIONS};
use crate::construct::Construct as C;
use crate::syntax::Designator::{self, *};
use crate::syntax::Relation::*;
use crate::syntax::{Name, Route, Schema};

pub const MARKS: [Name; 3] = ["Red", "Green", "Blue"];

/// What schemata are attached to.
#[derive(Clone, Copy, PartialEq)]
pub enum Host {
    Daughter,
    Word,
    /// An epsilon or a template, where there is neither `!` nor a stem.
    Elsewhere,
}

impl Dice {
    pub fn atom(&mut self) -> Designator {
        Atom(self.pick(&["a", "a", "b"]))
    }

    pub fn feature(&mut self) -> Name {
        self.pick(&["NUM", "NUM", "CASE"])
    }

    fn function(&mut self) -> Name {
        self.pick(&["SUBJ", "SUBJ", "SUBJ", "OBJ", "OBJ", "COMP", "COMP", "TOPIC", "ADJ"])
    }

    pub fn anchor(&mut self, host: Host) -> Designator {
        if host == Host::Daughter && self.chance(50) { Down } else { Up }
    }

    /// An f-structure at or a little below the host's own.
    pub fn unit(&mut self, host: Host) -> Designator {
        let depth = self.pick(&[0, 0, 0, 0, 0, 0, 1, 1, 1, 2]);
        (0..depth).fold(self.anchor(host), |owner, _| owner.at(self.function()))
    }

    pub fn argument(&mut self, host: Host) -> Designator {
        self.anchor(host).at(self.function())
    }

    fn off_path(&mut self) -> Schema {
        let end = self.pick(&[Owner, Owned]);
        match self.below(7) {
            0 | 1 => Schema::Exists(end.at(self.function())).negated(),
            2 => Schema::Any(vec![end.clone().at("NUM").equals(Atom("a")), end.at("CASE").equals(Atom("b"))]),
            3 => Owner.at("NUM").equals(Owned.at("NUM")),
            _ => self.test_of(end, true),
        }
    }

    fn step(&mut self, attributes: &[Name]) -> Route {
        let (name, off_path) = (self.pick(attributes), self.uses(C::OffPath, 50).then(|| self.off_path().into()));
        match name {
            "ADJ" if self.has(C::MemberInPath) => Route::Sequence(vec![Route::Step(name, off_path), Route::step("$")]),
            _ => Route::Step(name, off_path),
        }
    }

    fn steps(&mut self) -> Route {
        let count = self.pick(&[1, 2, 2, 3]);
        let mut names = self.several(count, &["SUBJ", "OBJ", "COMP", "ADJ"]);
        if self.has(C::MemberInPath) && !names.contains(&"ADJ") {
            names.push(self.pick(&["ADJ", "ADJ", "$"]));
        }
        Route::Union(names.into_iter().map(|name| self.step(&[name])).collect())
    }

    fn route(&mut self) -> Route {
        match self.below(8) {
            0..=2 => Route::Star(self.steps().into()),
            3 => Route::Plus(self.steps().into()),
            4 => Route::Optional(self.steps().into()),
            5 => self.steps(),
            _ => Route::Sequence(vec![Route::Star(self.steps().into()), self.steps()]),
        }
    }

    /// An f-structure at the end of an uncertainty from `start`.
    pub fn below_somewhere(&mut self, start: Designator) -> Designator {
        let start = if self.chance(15) { start.at(self.function()) } else { start };
        OutsideIn(start.into(), self.route())
    }

    /// The function that a displaced phrase fills.
    pub fn gap(&mut self) -> Designator {
        if self.chance(50) {
            return OutsideIn(Up.into(), Route::Star(self.steps().into())).at(self.pick(&FUNCTIONS));
        }
        let bottom = Route::Union(self.several(2, &FUNCTIONS).into_iter().map(|name| self.step(&[name])).collect());
        OutsideIn(Up.into(), Route::Sequence(vec![Route::Star(self.steps().into()), bottom]))
    }

    pub fn above_somewhere(&mut self, host: Host) -> Designator {
        let route = if self.chance(40) { self.step(&["SUBJ", "OBJ", "COMP", "ADJ"]) } else { self.route() };
        let above = InsideOut(self.anchor(host).into(), route);
        if self.chance(20) { above.at(self.function()) } else { above }
    }

    /// A constraint on a feature of `owner`, or perhaps an equation if it `may_define`.
    fn test_of(&mut self, owner: Designator, may_define: bool) -> Schema {
        let value = owner.at(self.feature());
        match self.below(if may_define { 7 } else { 4 }) {
            0 => value.is(MustEqual, self.atom()),
            1 => value.equals(self.atom()).negated(),
            2 => Schema::Exists(value),
            3 => Schema::Exists(value).negated(),
            _ => value.equals(self.atom()),
        }
    }

    /// A schema that means something under negation.
    pub fn condition(&mut self, host: Host) -> Schema {
        let owner = self.unit(host);
        match self.below(6) {
            0 => Schema::Exists(owner.at(self.function())),
            1 => owner.at("NUM").equals(self.unit(host).at("NUM")),
            2 => self.argument(host).equals(self.unit(host)),
            _ => self.test_of(owner, true),
        }
    }

    fn mark(&mut self) -> Schema {
        let on_mother = !self.has(C::CStructure) && self.chance(15);
        Schema::Mark(self.pick(&MARKS), if on_mother { Mother } else { Node })
    }

    pub fn either_sign(&mut self, schema: Schema) -> Schema {
        if self.chance(35) { schema.negated() } else { schema }
    }

    /// Some schemata, often with a way round them so that they change a count without making it zero.
    pub fn extras(&mut self, host: Host) -> Vec<Schema> {
        let mut schemata = Vec::new();
        for _ in 0..self.pick(&[0, 0, 0, 1, 1, 2]) {
            let Some(schema) = self.schema(host, 2) else { continue };
            schemata.push(if self.chance(40) { Schema::Optional(schema.into()) } else { schema });
        }
        schemata
    }

    pub fn schema(&mut self, host: Host, depth: usize) -> Option<Schema> {
        (0..4).find_map(|_| {
            let construct = self.pick(&self.constructs.clone());
            self.schema_of(construct, host, depth)
        })
    }

    fn schema_of(&mut self, construct: C, host: Host, depth: usize) -> Option<Schema> {
        let (unit, feature) = (self.unit(host), self.feature());
        Some(match construct {
            C::Agreement if self.chance(25) => unit.at(feature).equals(self.unit(host).at(self.feature())),
            C::Agreement => unit.at(feature).equals(self.atom()),
            C::Nondistributive => Up.at(feature).equals(self.atom()),
            C::ConstrainingEquation if self.chance(25) => unit.at(feature).is(MustEqual, self.unit(host).at(feature)),
            C::ConstrainingEquation => unit.at(feature).is(MustEqual, self.atom()),
            C::Existential => Schema::Exists(unit.at(if self.chance(50) { feature } else { self.function() })),
            C::Negation => match (self.below(4), vec![self.condition(host), self.condition(host)]) {
                (0, parts) => Schema::All(parts).negated(),
                (1, parts) => Schema::Any(parts).negated(),
                (_, mut parts) => parts.remove(0).negated(),
            },
            C::Disjunction => return self.disjunction(host, depth.checked_sub(1)?),
            C::Control if self.chance(25) => Up.at(self.pick(&FUNCTIONS)).at("PRED").equals(self.pronoun()),
            C::Control => self.anchor(host).at("COMP").at("SUBJ").equals(self.argument(host)),
            C::Mark => self.mark(),
            C::Category => {
                let schema = Schema::Category(unit, self.several(2, &["S", "A", "B", "N", "V", "P"]));
                self.either_sign(schema)
            }
            C::LocalName => {
                let named = match self.below(3) {
                    0 => self.argument(host),
                    1 if self.has(C::InsideOut) => self.above_somewhere(host),
                    _ => self.below_somewhere(unit),
                };
                let start = if self.chance(20) { self.below_somewhere(Local("X")) } else { Local("X") };
                Schema::All(vec![named.equals(Local("X")), self.test_of(start, true), self.test_of(Local("X"), true)])
            }
            C::OutsideIn | C::OffPath | C::MemberInPath | C::NegatedUncertainty | C::InsideOut => {
                self.uncertainty(construct, host)
            }
            C::Template if depth == 2 => {
                Schema::Call(self.pick(&["FIRST", "SECOND"]), unit.at(feature), self.condition(host).into())
            }
            _ if construct >= C::VariableMark => return self.binding(construct, host, unit),
            _ => return self.rarer_schema(construct, host, unit),
        })
    }

    fn disjunction(&mut self, host: Host, depth: usize) -> Option<Schema> {
        // Many independent disjunctions, which the compiler cuts into stages.
        if depth == 1 && self.chance(6) {
            let parts: Option<Vec<_>> =
                (0..5).map(|_| self.schema(host, 0).map(|s| Schema::Optional(s.into()))).collect();
            return parts.map(Schema::All);
        }
        let disjuncts = (0..self.pick(&[2, 2, 3])).map(|_| {
            let parts: Option<Vec<_>> = (0..1 + self.below(2)).map(|_| self.schema(host, depth)).collect();
            parts.map(Schema::All)
        });
        disjuncts.collect::<Option<_>>().map(Schema::Any)
    }

    pub fn pronoun(&self) -> Designator {
        Form(Atom("pro").into(), Vec::new(), Vec::new())
    }

    fn uncertainty(&mut self, construct: C, host: Host) -> Schema {
        let start = self.anchor(host);
        let climbs = construct == C::InsideOut || construct != C::OutsideIn && self.uses(C::InsideOut, 50);
        let end = if climbs { self.above_somewhere(host) } else { self.below_somewhere(start) };
        match self.below(8) {
            _ if construct == C::NegatedUncertainty && self.chance(70) => {
                end.at(self.feature()).equals(self.atom()).negated()
            }
            _ if construct == C::NegatedUncertainty => Schema::Exists(end.at(self.function())).negated(),
            0 => self.either_sign(Schema::Exists(end)),
            1 => end.equals(Up.at(self.pick(&["TOPIC", "SUBJ", "OBJ"]))),
            2 => end.at("NUM").equals(Up.at("NUM")),
            _ => self.test_of(end, true),
        }
    }

    fn rarer_schema(&mut self, construct: C, host: Host, unit: Designator) -> Option<Schema> {
        let symbols = |dice: &mut Dice| Closed(dice.pick(&[vec!["a", "b"], vec!["a", "c"], vec!["b", "c"], vec!["a"]]));
        let (symbol, feature) = (self.pick(&["a", "a", "b"]), self.feature());
        Some(match (construct, self.below(6)) {
            (C::Instantiation, 0 | 1) => Up.at("NUM").equals(Instance("a")),
            (C::Instantiation, 2 | 3) => unit.at(feature).equals(Instance(symbol)),
            (C::Instantiation, 4) => unit.at(feature).at("BASE").is(self.pick(&[Equals, MustEqual]), Atom(symbol)),
            (C::Instantiation, _) => self.test_of(unit, false),
            (C::FormComponent, 0..=2) => {
                let function = Atom(self.pick(&["n1", "n2", "v1", "pro"]));
                let schema = unit.at("PRED").at("FN").is(self.pick(&[Equals, MustEqual]), function);
                self.either_sign(schema)
            }
            (C::FormComponent, 3) => self.either_sign(Schema::Exists(unit.at("PRED").at("ARG1"))),
            (C::FormComponent, _) => {
                let argument = unit.at("PRED").at(self.pick(&["ARG1", "ARG1", "ARG2", "NOTARG1"]));
                self.test_of(argument, true)
            }
            (C::VariableAttribute, 0..=3) => {
                self.anchor(host).at("ROLE").equals(Atom(self.pick(&["OBJ", "SUBJ", "TOPIC"])))
            }
            (C::VariableAttribute, _) => {
                let selected = Variable(Up.into(), self.anchor(host).at("ROLE").into());
                self.test_of(selected, true)
            }
            (C::Projection, 0) => unit.at("s::").equals(self.unit(host).at("s::")),
            (C::Projection, _) => self.test_of(unit.at("s::"), true),
            (C::NodeProjection, 0 | 1) if host == Host::Daughter => Mother.at("m::").equals(Node.at("m::")),
            (C::NodeProjection, 2 | 3) if host == Host::Daughter => self.test_of(Node.at("m::"), true),
            (C::NodeProjection, _) => self.test_of(Mother.at("m::"), true),
            (C::Sister, _) => {
                let schema = Schema::Relative(self.below(3), self.pick(&["LEFT_SISTER", "RIGHT_SISTER", "MOTHER"]));
                self.either_sign(schema)
            }
            (C::Weight, _) => {
                let schema = Schema::Heavier(self.below(2), 1 + self.below(2));
                self.either_sign(schema)
            }
            (C::ClosedSet, 0..=2) => unit.at(feature).is(In, symbols(self)),
            (C::ClosedSet, 3) => unit.at(feature).is(In, symbols(self)).negated(),
            (C::ClosedSet, 4) => Up.at("KINDS").equals(symbols(self)),
            (C::ClosedSet, _) => self.pick(&[Atom(symbol), unit.at(feature)]).is(In, Up.at("KINDS")),
            (C::ConstrainingMembership, 0..=2) => Atom(symbol).is(In, Up.at("KINDS")),
            (C::ConstrainingMembership, 3) => unit.at(feature).is(MustBeIn, symbols(self)),
            (C::ConstrainingMembership, _) => self.either_sign(Atom(symbol).is(MustBeIn, unit.at("KINDS"))),
            (C::Subsumption, 0..=2) => unit.at(feature).is(Subsumes, self.unit(host).at(self.feature())),
            (C::Subsumption, 3) => Up.at("SUBJ").is(Subsumes, Up.at("COMP").at("SUBJ")),
            (C::Subsumption, _) => self.argument(host).is(Subsumes, Up.at("TOPIC")),
            (C::HeadPrecedence, _) => {
                let pair = self.several(2, &[Up, Up.at("SUBJ"), Up.at("OBJ"), Up.at("ADJ"), unit]);
                self.either_sign(pair[0].clone().is(HeadPrecedes, pair[1].clone()))
            }
            (C::Scope, _) => {
                let pair = self.several(2, &[Up, Up.at("SUBJ"), Up.at("OBJ"), unit]);
                pair[0].clone().is(Outscopes, pair[1].clone())
            }
            (C::Comparison, kind) => {
                let [left, right] = [self.unit(host), unit];
                let test = match kind {
                    0 => left.at(feature).is(Subsumes, right.at(self.feature())),
                    1 if self.has(C::Scope) => left.is(Outscopes, right),
                    2 | 3 => Schema::Restrict([(left, vec!["PRED", feature]), (right, vec!["PRED", self.function()])]),
                    _ => left.is(Subsumes, right),
                };
                self.either_sign(test.negated())
            }
            (C::Concat, 0) => unit.at("TAG").equals(Atom(self.pick(&["ax", "bx"]))),
            (C::Concat, 1) => Atom(symbol).is(Begins, unit.at("TAG")),
            (C::Concat, _) => unit.at(feature).is(Begins, self.unit(host).at("TAG")),
            (C::TestedConcat, kind) => {
                let whole = if kind < 3 { Atom("ax") } else { self.anchor(host).at("TAG") };
                let test = self.anchor(host).at(feature).is(Begins, whole).negated();
                self.either_sign(test)
            }
            (C::Complete, 0..=2) => self.anchor(host).at("KEY").equals(Atom("a")),
            (C::Complete, kind) if host != Host::Elsewhere => {
                let key = self.anchor(host).at("KEY");
                let test = self.pick(&[Schema::Exists(key.clone()), key.clone().is(MustEqual, Atom("a"))]);
                let parts = [Schema::Complete(key), test];
                Schema::All(if kind == 3 { self.several(1, &parts) } else { parts.into() })
            }
            (C::NoCategory, kind) => {
                let tested = if kind == 0 { unit.at("PRED") } else { self.argument(host) };
                let categories = if kind < 4 { vec!["e"] } else { vec!["e", self.pick(&["A", "N", "B"])] };
                self.either_sign(Schema::Category(tested, categories))
            }
            (C::FormOutsidePred, _) => {
                Up.at("REL").equals(Form(Atom("rel").into(), vec![self.argument(host)], Vec::new()))
            }
            (C::MarkTest, _) if host != Host::Elsewhere => {
                let test = Schema::Mark(self.pick(&MARKS), self.pick(&[Mother, Node])).negated();
                self.either_sign(test)
            }
            _ => return None,
        })
    }
}
