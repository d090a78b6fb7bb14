//! Shares out the statements of a rule among its daughters.
//!
//! XLFG annotates a whole rule, and the model one daughter at a time. A statement goes on a *host*:
//! a daughter that it mentions, or the end of the rule. It reaches any other daughter by the path
//! from `↑` that the rule gives that one, which the generator can follow too. Failing that, the
//! other daughter is kept in an attribute of the mother's node.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::Name;
use crate::model::description::{Designator, Relation, Schema, Segment};
use crate::origin::attributed;
use crate::xlfg::syntax::{daughter, daughter_number, daughters_in, required, substitute};

/// The host after the last daughter.
pub const END: usize = usize::MAX;

/// A statement whose f-structures have become schemata.
#[derive(Clone)]
pub enum Clause {
    /// With its origin, if origins were asked for.
    Plain(Schema, Option<u32>),
    If {
        names: Schema,
        condition: Schema,
        branches: [Vec<Clause>; 2],
    },
    With {
        binding: Schema,
        body: Vec<Clause>,
    },
}

/// For some daughters, the categories that each may have. An absent one has none.
pub type Choice<'c> = BTreeMap<usize, &'c [Name]>;

/// The schemata of each host.
pub type Placed = BTreeMap<usize, Vec<Schema>>;

impl Clause {
    pub fn for_each_schema<'a>(&'a self, visit: &mut dyn FnMut(&'a Schema)) {
        let (own, inner): (Vec<&Schema>, &[Vec<Clause>]) = match self {
            Clause::Plain(schema, _) => (vec![schema], &[]),
            Clause::If { names, condition, branches } => (vec![names, condition], branches),
            Clause::With { binding, body } => (vec![binding], std::slice::from_ref(body)),
        };
        own.into_iter().for_each(&mut *visit);
        inner.iter().flatten().for_each(|clause| clause.for_each_schema(visit));
    }

    pub fn daughters(&self) -> BTreeSet<usize> {
        let mut numbers = BTreeSet::new();
        self.for_each_schema(&mut |schema| numbers.extend(daughters_in(schema)));
        numbers
    }
}

fn misses_daughter(schema: &Schema, choice: &Choice<'_>) -> bool {
    daughters_in(schema).iter().any(|number| choice[number].is_empty())
}

/// A condition with all that it says of the c-structure decided.
fn decided(condition: &Schema, choice: &Choice<'_>) -> Schema {
    let each = |parts: &[Schema]| parts.iter().map(|part| decided(part, choice)).collect::<Vec<_>>();
    match condition {
        Schema::All(parts) => Schema::all(each(parts)),
        Schema::Any(parts) => match each(parts) {
            parts if parts.contains(&Schema::TRUE) => Schema::TRUE,
            parts => Schema::any(parts),
        },
        Schema::Not(inner) => decided(inner, choice).negated(),
        _ if misses_daughter(condition, choice) => Schema::FALSE,
        Schema::Exists(own) if daughter_number(own).is_some() => Schema::TRUE,
        Schema::Category(own, names) => Schema::constant(
            daughter_number(own).is_some_and(|number| choice[&number].iter().any(|name| names.contains(name))),
        ),
        _ => condition.clone(),
    }
}

/// What is left of `clauses` under `choice`. A statement about an absent daughter says nothing.
fn resolved<'c>(clauses: impl IntoIterator<Item = &'c Clause>, choice: &Choice<'_>) -> Vec<Clause> {
    let mut left = Vec::new();
    for clause in clauses {
        match clause {
            Clause::Plain(own, _) | Clause::If { names: own, .. } | Clause::With { binding: own, .. }
                if misses_daughter(own, choice) && !is_about_presence(own) => {}
            Clause::Plain(constraint @ Schema::Not(_), origin) => {
                left.push(Clause::Plain(decided(constraint, choice), *origin))
            }
            Clause::Plain(..) => left.push(clause.clone()),
            Clause::If { names, condition, branches } => {
                let (condition, branches) =
                    (decided(condition, choice), branches.each_ref().map(|b| resolved(b, choice)));
                match (condition.truth(), branches) {
                    (Some(true), [taken, _]) | (Some(false), [_, taken]) => left.extend(taken),
                    (None, branches) if branches.iter().all(Vec::is_empty) => {}
                    (None, branches) => left.push(Clause::If { names: names.clone(), condition, branches }),
                }
            }
            Clause::With { binding, body } => {
                let body = resolved(body, choice);
                left.extend((!body.is_empty()).then(|| Clause::With { binding: binding.clone(), body }));
            }
        }
    }
    left
}

/// Whether it is a constraint with a `$i` in it.
fn is_about_presence(schema: &Schema) -> bool {
    let mut found = false;
    schema.walk(&mut |part| found |= matches!(part, Schema::Exists(own) if daughter_number(own).is_some()));
    found && matches!(schema, Schema::Not(_))
}

/// The defining equations and memberships in `schema`, outside its constraints.
fn definitions<'s>(schema: &'s Schema, found: &mut Vec<&'s [Designator; 2]>) {
    match schema {
        Schema::All(parts) | Schema::Any(parts) => parts.iter().for_each(|part| definitions(part, found)),
        Schema::Relate(_, sides) => found.push(sides),
        _ => {}
    }
}

fn is_fixed(designator: &Designator) -> bool {
    designator.split().1.iter().all(|segment| matches!(segment, Segment::Attribute(_)))
}

#[derive(Default)]
struct Placer {
    /// The daughters that have a path from `↑`, each with how many others that path goes through.
    paths: BTreeMap<usize, (Designator, usize)>,
    kept: BTreeSet<usize>,
    names: usize,
}

fn kept_as(number: usize) -> Designator {
    Designator::MotherNode.attribute(&format!("\0daughter {number}"))
}

impl Placer {
    fn find_paths(&mut self, clauses: &[Clause]) {
        let mut equations = Vec::new();
        for clause in clauses {
            let Clause::Plain(schema, _) = clause else { continue };
            let parts = if let Schema::All(parts) = schema { &parts[..] } else { std::slice::from_ref(schema) };
            for part in parts {
                if let Schema::Relate(Relation::Equal, [a, b]) = part {
                    equations.extend([(a, b), (b, a)].into_iter().filter(|(_, path)| is_fixed(path)));
                }
            }
        }
        for depth in 0..equations.len() {
            let known = self.paths.clone();
            for (own, path) in &equations {
                let (start, segments) = path.split();
                let start = daughter_number(start).and_then(|other| known.get(&other)).map_or(start, |known| &known.0);
                if let (Some(number), Designator::Up) = (daughter_number(own), start.split().0) {
                    self.paths.entry(number).or_insert((Designator::join(start, segments), depth));
                }
            }
            if self.paths.len() == known.len() {
                break;
            }
        }
    }

    /// The daughter that is hardest to reach from another, and that is named whole.
    fn host(&self, clause: &Clause) -> Option<usize> {
        let mut whole = Vec::new();
        clause.for_each_schema(&mut |schema| {
            schema.walk(&mut |part| whole.extend(part.designators().iter().filter_map(daughter_number)))
        });
        let distance = |number: &usize| self.paths.get(number).map_or(usize::MAX, |path| path.1);
        clause.daughters().into_iter().max_by_key(|number| (distance(number), whole.contains(number)))
    }

    /// `schema` as it is written on `host`.
    fn seen_from(&mut self, host: usize, schema: &Schema) -> Schema {
        let mut schema = schema.clone();
        substitute(&mut schema, |designator| match daughter_number(designator)? {
            number if number == host => Some(Designator::Down),
            number => Some(self.paths.get(&number).map(|path| path.0.clone()).unwrap_or_else(|| {
                self.kept.insert(number);
                kept_as(number)
            })),
        });
        schema
    }

    fn fresh(&mut self) -> Name {
        self.names += 1;
        format!("\0branch {}", self.names).into()
    }

    /// With `is_bound`, everything goes on `usual`, which is otherwise for what mentions no daughter.
    fn place(&mut self, clauses: &[Clause], usual: usize, is_bound: bool) -> Placed {
        let mut placed = Placed::new();
        for clause in clauses {
            let host = self.host(clause).filter(|_| !is_bound).unwrap_or(usual);
            let own = match clause {
                Clause::Plain(schema, origin) => {
                    let own = self.plain(schema, host, is_bound).into_iter();
                    own.map(|(host, schema)| (host, origin.iter().copied().fold(schema, attributed))).collect()
                }
                Clause::With { binding, body } => {
                    let body = self.place(body, host, true).into_values().flatten();
                    vec![(host, Schema::all([self.seen_from(host, binding)].into_iter().chain(body)))]
                }
                Clause::If { names, condition, branches } if self.feeds(branches, condition) => {
                    self.immediate(names, condition, branches, if is_bound { host } else { END })
                }
                Clause::If { names, condition, branches } => {
                    let branches = branches.each_ref().map(|branch| self.place(branch, host, is_bound));
                    self.conditional(names, condition, branches, host)
                }
            };
            own.into_iter().for_each(|(host, schema)| placed.entry(host).or_default().push(schema));
        }
        placed
    }

    /// A kept daughter also names its own side of an equation, so that the generator knows what supplies it.
    fn plain(&mut self, schema: &Schema, host: usize, is_bound: bool) -> Vec<(usize, Schema)> {
        let mut own = vec![(host, self.seen_from(host, schema))];
        let sides = if let Schema::Relate(Relation::Equal, sides) = schema { &sides[..] } else { &[] };
        for side in sides.iter().filter(|side| !is_bound && is_fixed(side)) {
            if let (start, segments @ [_, ..]) = side.split()
                && let Some(other) = daughter_number(start).filter(|n| *n != host && !self.paths.contains_key(n))
            {
                let named = Designator::join(&Designator::Down, segments);
                own.push((other, Schema::equal(named, Designator::Local(self.fresh()))));
            }
        }
        own
    }

    /// Branches on several hosts agree through an attribute of the mother's node.
    fn conditional(
        &mut self,
        names: &Schema,
        condition: &Schema,
        mut branches: [Placed; 2],
        usual: usize,
    ) -> Vec<(usize, Schema)> {
        let hosts: BTreeSet<usize> = branches.iter().flat_map(|branch| branch.keys().copied()).collect();
        let last = hosts.last().copied().unwrap_or(usual);
        let (condition, choice) = (self.seen_from(last, condition), Designator::MotherNode.attribute(&self.fresh()));
        let mut own = vec![(last, self.seen_from(last, names))];
        for &host in &hosts {
            let disjuncts = branches.iter_mut().zip([true, false]).map(|(branch, holds)| {
                let test = if holds { required(condition.clone()) } else { condition.clone().negated() };
                let agreement = Schema::equal(choice.clone(), Designator::Atom(holds.to_string().into()));
                let guards = (host == last).then_some(test).into_iter().chain((hosts.len() > 1).then_some(agreement));
                Schema::all(guards.chain(branch.remove(&host).unwrap_or_default()))
            });
            own.push((host, Schema::Any(disjuncts.collect())));
        }
        own
    }

    /// Whether a branch defines something that the condition tests.
    fn feeds(&self, branches: &[Vec<Clause>; 2], condition: &Schema) -> bool {
        let from_up = |designator: &Designator| {
            let (start, segments) = designator.split();
            let known = daughter_number(start).and_then(|number| self.paths.get(&number));
            Designator::join(known.map_or(start, |path| &path.0), segments)
        };
        let mut defined = Vec::new();
        for clause in branches.iter().flatten() {
            clause.for_each_schema(&mut |schema| definitions(schema, &mut defined));
        }
        let defined: Vec<Designator> = defined.into_iter().flatten().map(from_up).collect();
        condition.mentions(|tested| {
            let (is_path, tested) = (matches!(tested, Designator::Path(..)), from_up(tested));
            let (start, segments) = tested.split();
            is_path && defined.iter().any(|own| own.split().0 == start && own.split().1.starts_with(segments))
        })
    }

    /// A conditional that feeds its own condition, as a default does. On the finished f-structure it
    /// would contradict or confirm itself, so it is judged on the constituent as that stands.
    fn immediate(
        &mut self,
        names: &Schema,
        condition: &Schema,
        branches: &[Vec<Clause>; 2],
        host: usize,
    ) -> Vec<(usize, Schema)> {
        let (condition, choice) = (self.seen_from(host, condition), Designator::Local(self.fresh()));
        let chosen = |holds: bool| Schema::equal(choice.clone(), Designator::Atom(holds.to_string().into()));
        let tests = [(true, condition.clone()), (false, condition.negated())]
            .map(|(holds, test)| Schema::all([chosen(holds), Schema::Already(Box::new(test))]));
        let results = [true, false].map(|holds| {
            let branch = self.place(&branches[usize::from(!holds)], host, true).into_values().flatten();
            Schema::all([chosen(holds)].into_iter().chain(branch))
        });
        vec![(host, Schema::all([self.seen_from(host, names), Schema::any(tests), Schema::any(results)]))]
    }
}

/// Places `clauses`, which mention only the daughters of `choice`.
pub fn place<'c>(clauses: impl IntoIterator<Item = &'c Clause>, choice: &Choice<'_>) -> Placed {
    let (clauses, mut placer) = (resolved(clauses, choice), Placer::default());
    placer.find_paths(&clauses);
    let mut placed = placer.place(&clauses, END, false);
    for number in std::mem::take(&mut placer.kept) {
        placed
            .entry(number)
            .or_default()
            .push(placer.seen_from(number, &Schema::equal(kept_as(number), daughter(number))));
    }
    placed
}

pub fn without_daughters(clauses: &[Clause]) -> Schema {
    Schema::all(place(clauses, &Choice::new()).into_values().flatten())
}
