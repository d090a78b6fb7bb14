//! Constraining equations, existentials, negation and completeness.
//!
//! A [`Judge`] decides as much of a formula as the graph allows. Nodes about to be hidden are
//! *frozen*: they are taken as final, so what remains of the formula mentions none of them.
//!
//! A negative test that waits for an attribute would tell its solutions from all others. If nothing above
//! is known to touch that attribute, it is *presumed* to stay absent. Its marker makes adding it a miss.

mod variables;

use smallvec::SmallVec;

use self::variables::Instance;
use super::graph::{CLOSED, FILLED, FORM, Graph, SET, UNIQUE, Value};
use super::uncertainty::{MUST_CLIMB, MUST_DESCEND, Reports, Way};
use crate::budget::deeper;
use crate::image::formula::{Formula, Literal, Probe, Test};
use crate::image::instruction::UP;
use crate::image::symbol::{self, Symbol};
use crate::image::tables::{END, NONE, step};
use crate::symbols::Symbols;

type Condition = Formula<Value>;

pub struct Judge<'a, 'g> {
    graph: &'a Graph<'g>,
    symbols: &'a Symbols<'g>,
    is_frozen: &'a dyn Fn(usize) -> bool,
    /// The literals being expanded, so that a cyclic structure is walked once.
    trail: SmallVec<[Literal<Value>; 4]>,
    /// The maps into the conjuncts that the variables were found in.
    conjuncts: Vec<u32>,
    instances: Option<Vec<Instance>>,
    /// Asked of an attribute that a node lacks.
    stays_absent: &'a dyn Fn(usize, Symbol) -> bool,
}

fn verdict(literal: &Literal<Value>, holds: bool) -> Condition {
    Formula::constant(holds != literal.negated)
}

fn with_probe(mut literal: Literal<Value>, side: usize, from: Value, path: u32) -> Literal<Value> {
    literal.probes[side] = Probe { from, path };
    if !literal.test.is_binary() {
        literal.probes[1] = literal.probes[0];
    }
    literal
}

impl Graph<'_> {
    /// The attribute that a path must take next if it has no choice, and the rest of it.
    #[inline]
    pub fn forced_step(&self, path: u32) -> Option<(Symbol, u32)> {
        if path == END || path & (MUST_CLIMB | MUST_DESCEND) != 0 {
            return None;
        }
        let state = self.path_state(path);
        match (state.accepts, state.transitions.of(self.tables.transitions)) {
            (0, [only]) if (only.kind, only.off_path) == (step::EXISTING, NONE) => {
                Some((self.attribute_for(only.attribute), only.target))
            }
            _ => None,
        }
    }

    /// Whether two paths are one, once their variables are filled in.
    fn is_same_path(&self, mut left: u32, mut right: u32) -> bool {
        while let Some((own, other)) = self.forced_step(left).zip(self.forced_step(right))
            && left != right
            && own.0 == other.0
        {
            (left, right) = (own.1, other.1);
        }
        left == right
    }

    /// Moves a probe along the attributes that it must take and that already exist.
    #[inline]
    pub fn advance(&self, Probe { from, mut path }: Probe<Value>) -> Probe<Value> {
        let mut from = self.find(from);
        while let Some((attribute, rest)) = self.forced_step(path)
            && let Some(next) = from.node().and_then(|node| self.read(node, attribute))
        {
            (from, path) = (next, rest);
        }
        Probe { from, path }
    }
}

impl<'a, 'g> Judge<'a, 'g> {
    pub fn new(graph: &'a Graph<'g>, symbols: &'a Symbols<'g>, is_frozen: &'a dyn Fn(usize) -> bool) -> Judge<'a, 'g> {
        let (trail, conjuncts) = (SmallVec::new(), Vec::new());
        Judge { graph, symbols, is_frozen, trail, conjuncts, instances: None, stays_absent: &|_, _| false }
    }

    pub fn presuming(self, stays_absent: &'a dyn Fn(usize, Symbol) -> bool) -> Judge<'a, 'g> {
        Judge { stays_absent, ..self }
    }

    pub fn simplify(&mut self, formula: &Condition) -> Condition {
        match formula {
            Formula::Literal(literal) => self.literal(*literal),
            Formula::All(parts) => Formula::join(true, parts.iter().map(|part| self.simplify(part))),
            Formula::Any(parts) => Formula::join(false, parts.iter().map(|part| self.simplify(part))),
            Formula::Quantified(test) => match self.decide(test) {
                Some(truth) => Formula::constant(truth),
                None => formula.map(&|value| self.graph.advance(value)),
            },
        }
    }

    fn is_hidden(&self, value: Value) -> bool {
        value.node().is_some_and(self.is_frozen)
    }

    /// Whether nothing more can be learnt about `value`.
    fn is_settled(&self, value: Value) -> bool {
        value.node().is_none() || self.graph.flags(value) & (UNIQUE | CLOSED) != 0 || self.is_hidden(value)
    }

    fn literal(&mut self, mut literal: Literal<Value>) -> Condition {
        for side in 0..literal.arity() {
            let Probe { mut from, path } = self.graph.advance(literal.probes[side]);
            if path == END {
                from = self.graph.uninstantiated(from);
            }
            if self.graph.is_conflict(from) {
                return Formula::constant(true);
            }
            literal = with_probe(literal, side, from, path);
        }
        if let Some(result) = self.in_alternatives(literal) {
            return result;
        }
        let open = (0..literal.arity()).filter(|&side| literal.probes[side].path != END);
        let unfinished = open.min_by_key(|&side| !self.is_settled(literal.probes[side].from));
        // A hidden value's copies may be visible, and they are what the constraint is about.
        let ends_in_source = |side: &usize| {
            let Probe { from, path } = literal.probes[*side];
            path == END && self.is_hidden(from) && self.graph.has_copies(from, false)
        };
        let result = match (unfinished, (0..literal.arity()).find(ends_in_source)) {
            (Some(_), Some(side)) => self.in_copies(literal, side, false),
            (Some(side), None) => self.walk(literal, side),
            (None, _) => self.test(literal),
        };
        // Reaching a hidden node from a visible one would be a miss, so that cannot be waited for.
        // A quantified test can wait, since it starts again from its values.
        if matches!(result, Formula::Literal(same) if same == literal)
            && literal.probes.iter().any(|probe| self.is_hidden(probe.from))
            && self.graph.variables.borrow().is_empty()
        {
            return verdict(&literal, false);
        }
        result
    }

    /// A value that can be narrowed no further matches whatever one of its alternatives does.
    fn in_alternatives(&mut self, literal: Literal<Value>) -> Option<Condition> {
        let graph = self.graph;
        let ends = literal.probes.iter().zip(0..).filter(|(probe, _)| literal.test == Test::Equal && probe.path == END);
        let mut values = ends.filter_map(|(probe, side)| Some((probe.from, side, graph.alternatives(probe.from)?)));
        let (_, side, atoms) = values.find(|&(value, ..)| self.is_hidden(value))?;
        Some(Formula::join(
            literal.negated,
            atoms.iter().map(|&atom| self.literal(with_probe(literal, side, atom, END))),
        ))
    }

    /// Expands `literal` at one probe. If that node can still grow, only a result that growth
    /// cannot overturn, `decisive`, is kept.
    fn expand(
        &mut self,
        literal: Literal<Value>,
        side: usize,
        decisive: bool,
        parts: impl FnOnce(&mut Self) -> Condition,
    ) -> Condition {
        if self.trail.contains(&literal) {
            return verdict(&literal, false);
        }
        self.trail.push(literal);
        let result = deeper(|| parts(self));
        self.trail.pop();
        if self.is_settled(literal.probes[side].from) || result.truth() == Some(decisive) {
            return result;
        }
        Formula::Literal(literal)
    }

    /// The literal must hold at each of `targets`, whatever its sign. The other probe follows
    /// the same map where it can, so that both stay within one conjunct.
    fn in_each(
        &mut self,
        literal: Literal<Value>,
        side: usize,
        path: u32,
        targets: impl Iterator<Item = (u32, Value)>,
    ) -> Condition {
        let (graph, mut targets) = (self.graph, SmallVec::<[(u32, Value); 8]>::from_iter(targets));
        if targets.iter().any(|(map, _)| self.conjuncts.contains(map)) {
            targets.retain(|(map, _)| self.conjuncts.contains(map));
        }
        let parts = targets.into_iter().map(|(map, target)| {
            let mut part = with_probe(literal, side, target, path);
            let other = &mut part.probes[1 - side];
            if literal.test.is_binary()
                && let Some(image) = other.from.node().and_then(|node| graph.image(node, map))
            {
                other.from = image;
            }
            if literal.test.uses_variables() { self.within(map, part) } else { self.literal(part) }
        });
        Formula::join(true, parts)
    }

    fn in_copies(&mut self, literal: Literal<Value>, side: usize, explicit: bool) -> Condition {
        let (graph, Probe { from, path }) = (self.graph, literal.probes[side]);
        let copies = from.node().into_iter().flat_map(|node| graph.copies(node, explicit));
        self.expand(literal, side, false, |judge| judge.in_each(literal, side, path, copies))
    }

    fn in_members(&mut self, literal: Literal<Value>, side: usize, path: u32) -> Condition {
        let graph = self.graph;
        let members = literal.probes[side].from.node().into_iter().flat_map(|node| graph.members(node));
        self.in_each(literal, side, path, members)
    }

    /// A positive literal needs some way to succeed, and a negative one needs every way to.
    fn walk(&mut self, literal: Literal<Value>, side: usize) -> Condition {
        let (graph, Probe { from, path }) = (self.graph, literal.probes[side]);
        if graph.path_state(path).climbs == 0 && self.graph.has_copies(from, false) {
            return self.in_copies(literal, side, false);
        }
        let plain = path & !(MUST_CLIMB | MUST_DESCEND);
        let ways = graph.ways(from, path, Reports::Ignored);
        if ways.is_empty() && graph.path_state(path).climbs == 0 {
            let is_presumed = || {
                let lacking = from.node().zip(graph.forced_step(path));
                literal.negated && lacking.is_some_and(|(node, (attribute, _))| (self.stays_absent)(node, attribute))
            };
            return if self.is_settled(from) || is_presumed() {
                verdict(&literal, false)
            } else {
                Formula::Literal(literal)
            };
        }
        self.expand(literal, side, !literal.negated, |judge| {
            let parts = ways.into_iter().map(|way| match way {
                Way::End => judge.literal(with_probe(literal, side, from, END)),
                Way::Climb { set } => judge.literal(with_probe(literal, side, set, plain | MUST_CLIMB)),
                Way::Follow { transition, next } => judge.follow(literal, side, transition, next),
                Way::Create { .. } | Way::Claim { .. } | Way::Unscouted { .. } => verdict(&literal, false),
                Way::Distribute => match judge.in_members(literal, side, plain | MUST_DESCEND) {
                    result if judge.is_settled(from) || result.truth() == Some(false) => result,
                    _ => Formula::Literal(literal),
                },
            });
            let own = Formula::join(literal.negated, parts);
            if !graph.has_copies(from, false) || own.truth() == Some(!literal.negated) {
                return own;
            }
            // An inside-out path can also start where distribution has put the value.
            let copies = from.node().into_iter().flat_map(|node| graph.copies(node, false));
            let copied = match judge.in_each(literal, side, path, copies) {
                result if judge.is_settled(from) || result.truth() == Some(false) => result,
                _ => Formula::Literal(literal),
            };
            Formula::join(literal.negated, [own, copied])
        })
    }

    fn follow(&mut self, literal: Literal<Value>, side: usize, transition: u32, next: Value) -> Condition {
        let transition = self.graph.tables.transitions[transition as usize];
        let rest = Formula::Literal(with_probe(literal, side, next, transition.target));
        if transition.off_path == NONE {
            return self.simplify(&rest);
        }
        let here = literal.probes[side].from;
        let (owner, value) = if transition.kind >= step::PARENT { (next, here) } else { (here, next) };
        let guard = self.graph.instantiate(transition.off_path, |arrow| if arrow == UP { owner } else { value });
        self.simplify(&if literal.negated {
            Formula::Any(vec![guard.negate(), rest])
        } else {
            Formula::All(vec![guard, rest])
        })
    }

    /// Applies the test, now that the probes have arrived.
    fn test(&mut self, literal: Literal<Value>) -> Condition {
        let (graph, value) = (self.graph, literal.probes[0].from);
        let flags = graph.flags(value);
        let listed = |list| value.atom().map(|atom| graph.tables.list(list).contains(&atom));
        let pred = || value.node().and_then(|node| graph.read(node, symbol::PRED));
        let known = match literal.test {
            Test::Equal | Test::Less | Test::Subsumes | Test::SubsumesBut(_) => return self.compare(literal),
            Test::EqualBut(_) | Test::Outscopes | Test::OutscopesBut(_) => return self.compare(literal),
            Test::Binds(_) | Test::Names(_) | Test::Spells(_) => return self.bind(literal),
            Test::Atomic if self.is_settled(value) => return verdict(&literal, value.node().is_none()),
            Test::Atomic => return Formula::Literal(literal),
            Test::Exists | Test::Present => (flags & FILLED != 0).then_some(true),
            Test::Set => (flags & (SET | CLOSED) != 0).then_some(true),
            Test::Among(list) => listed(list),
            Test::Outside(list) => listed(list).map(|listed| !listed).or((flags & FILLED != 0).then_some(true)),
            Test::Predicated | Test::Category(_) if flags & SET != 0 => {
                return self.expand(literal, 0, false, |judge| judge.in_members(literal, 0, END));
            }
            Test::Predicated if flags & FORM != 0 || value.atom() == Some(symbol::NULL) => Some(true),
            Test::Predicated => pred().is_some_and(|pred| graph.flags(pred) & FILLED != 0).then_some(true),
            Test::Category(list) => {
                let has = |&fact: &u32| value.node().is_some_and(|node| graph.read(node, fact).is_some());
                // Until it is settled it may yet become a set, whose members must then pass instead.
                (graph.tables.list(list).iter().any(has) && self.is_settled(value)).then_some(true)
            }
        };
        // An incomplete structure is excused by subsuming complete ones.
        let explicit = matches!(literal.test, Test::Present | Test::Predicated);
        match known {
            Some(holds) => verdict(&literal, holds),
            None if self.graph.has_copies(value, explicit) => self.in_copies(literal, 0, explicit),
            None if !self.is_settled(value) => Formula::Literal(literal),
            None => match pred().filter(|_| literal.test == Test::Predicated) {
                Some(pred) => self.simplify(&Formula::unary(Test::Present, literal.negated, Probe::at(pred))),
                None => verdict(&literal, false),
            },
        }
    }

    fn compare(&mut self, literal: Literal<Value>) -> Condition {
        let [left, right] = literal.probes.map(|probe| probe.from);
        if left == right && !matches!(literal.test, Test::OutscopesBut(_)) {
            return verdict(&literal, !matches!(literal.test, Test::Less | Test::Outscopes));
        }
        let sources = (0..2).filter(|&side| self.graph.has_copies(literal.probes[side].from, false));
        if let Some(side) = sources.min_by_key(|&side| !self.is_hidden(literal.probes[side].from)) {
            return self.in_copies(literal, side, false);
        }
        if !(self.is_settled(left) && self.is_settled(right)) {
            return Formula::Literal(literal);
        } else if literal.test.is_structural() {
            return verdict(&literal, self.graph.compare_wholly(literal.test, left, right));
        }
        let number = |value: Value| match value.atom() {
            Some(atom) => self.symbols.name(atom).parse::<i64>().ok(),
            None => value.position().map(i64::from),
        };
        verdict(&literal, literal.test == Test::Less && number(left).zip(number(right)).is_some_and(|(a, b)| a < b))
    }
}

/// For COMPLETE: makes false every positive constraint that still waits at `probe`. One that holds
/// `as_it_stands` is only waiting for a set's later members.
pub fn settle_at(formula: &Condition, probe: Probe<Value>, as_it_stands: &mut Judge<'_, '_>) -> Condition {
    let (graph, mut is_waiting) = (as_it_stands.graph, false);
    let mut note = |literal: &Literal<Value>| {
        let is_exempt = matches!(literal.test, Test::Present | Test::Predicated | Test::Category(_));
        let is_there = |own: Probe<Value>| own.from == probe.from && graph.is_same_path(own.path, probe.path);
        is_waiting |= !literal.negated && !is_exempt && literal.probes.iter().any(|&own| is_there(graph.advance(own)));
    };
    match formula {
        Formula::Literal(literal) => note(literal),
        Formula::Quantified(test) => {
            let instances = Judge::new(graph, as_it_stands.symbols, &|_| false).instances(test);
            for Instance { variables, body, .. } in instances.into_iter().filter(|own| own.truth.is_none()) {
                graph.with_variables(variables, || body.for_each_literal(&mut note));
            }
        }
        Formula::All(parts) | Formula::Any(parts) => {
            let all = matches!(formula, Formula::All(_));
            return Formula::join(all, parts.iter().map(|part| settle_at(part, probe, as_it_stands)));
        }
    }
    let is_unmet = is_waiting && as_it_stands.simplify(formula).truth() != Some(true);
    if is_unmet { Formula::constant(false) } else { formula.clone() }
}
