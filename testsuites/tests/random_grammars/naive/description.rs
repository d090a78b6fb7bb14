//! The functional description of one tree, instantiated one schema at a time.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::path::{Leg, Move, Path};
use super::structure::{Failure, HEAD, Kind, Structure, Unified, Value};
use super::trees::Tree;
use crate::syntax::{Designator, Grammar, Name, Relation, Schema, name};

/// A node of the tree. They are numbered with daughters before their mother.
#[derive(Clone)]
pub struct Place {
    pub label: Name,
    pub mother: Option<usize>,
    pub weight: usize,
    pub node: Value,
    pub f_structure: Value,
}

/// Where a schema stands.
#[derive(Clone, Copy, PartialEq)]
pub struct Site {
    pub place: usize,
    /// Tells apart the local names of different annotations.
    pub scope: usize,
    /// `<-` and `->`.
    pub arrows: Option<(Value, Value)>,
}

/// An uncertainty on its way.
#[derive(Clone)]
pub struct Search<'a> {
    pub at: Value,
    pub path: Path<'a>,
    pub target: Value,
    pub site: Site,
    pub visited: Vec<(Value, Path<'a>)>,
    /// The moves that belong to other solutions.
    pub declined: Vec<Move<'a>>,
    /// It is an argument of a PRED.
    pub governs: bool,
}

#[derive(Clone)]
pub struct Description<'a> {
    pub grammar: &'a Grammar,
    pub structure: Structure<'a>,
    pub places: Vec<Place>,
    pub tree: &'a Tree,
    /// The elementary schemata that have been chosen.
    pub asserted: Vec<(&'a Schema, Site)>,
    pub agenda: Vec<(&'a Schema, Site)>,
    pub disjunctions: Vec<(Vec<Option<&'a Schema>>, Site)>,
    pub searches: Vec<Search<'a>>,
    /// Variable attributes: an owner, a name and a value, and whether a PRED governs it.
    pub selections: Vec<([Value; 3], bool)>,
    /// The first and last arguments of CONCAT.
    pub concatenations: Vec<[Value; 2]>,
    pub constraints: Vec<(&'a Schema, Site)>,
    /// Conjunctions that must not hold.
    pub exclusions: Vec<Vec<(&'a Schema, Site)>>,
    /// The arguments of semantic forms, and whether each is thematic.
    pub arguments: Vec<(Value, bool)>,
    pub marks: BTreeSet<(usize, Name)>,
    variable_marks: Vec<(usize, Value)>,
    pub scope_relations: Vec<(Value, Relation, Value)>,
    /// Local names, and the ends of constraining paths that have off-path constraints.
    bound: Vec<(usize, &'a Designator, Value)>,
    /// What parts of the test that is being judged stand for, the latest last.
    pub ends: RefCell<Vec<(&'a Designator, Value)>>,
    /// The maps into the conjuncts that those were found in.
    pub entered: RefCell<Vec<usize>>,
}

impl<'a> Description<'a> {
    pub fn of(grammar: &'a Grammar, tree: &'a Tree) -> Description<'a> {
        let mut description = Description {
            grammar,
            structure: Structure::new(&grammar.nondistributive),
            places: Vec::new(),
            tree,
            asserted: Vec::new(),
            agenda: Vec::new(),
            disjunctions: Vec::new(),
            searches: Vec::new(),
            selections: Vec::new(),
            concatenations: Vec::new(),
            constraints: Vec::new(),
            exclusions: Vec::new(),
            arguments: Vec::new(),
            marks: BTreeSet::new(),
            scope_relations: Vec::new(),
            variable_marks: Vec::new(),
            bound: Vec::new(),
            ends: RefCell::default(),
            entered: RefCell::default(),
        };
        description.place(tree);
        description
    }

    fn place(&mut self, tree: &'a Tree) -> usize {
        let daughters: Vec<usize> = tree.daughters.iter().map(|daughter| self.place(daughter)).collect();
        let is_word = tree.reading.is_none() && !tree.label.is_empty();
        let weight =
            daughters.iter().map(|&daughter| self.places[daughter].weight).sum::<usize>() + usize::from(is_word);
        let [node, f_structure] = [(); 2].map(|()| self.structure.projection_of(tree.label));
        let own = self.places.len();
        self.places.push(Place { label: tree.label, mother: None, weight, node, f_structure });
        daughters.iter().for_each(|&daughter| self.places[daughter].mother = Some(own));
        let Some(reading) = &tree.reading else { return own };
        for (&place, schemata) in daughters.iter().zip(&reading.schemata) {
            for schema in schemata {
                self.agenda.push((schema, Site { place, scope: self.agenda.len(), arrows: None }));
            }
        }
        for annotation in &reading.excluded {
            let placed = daughters.iter().zip(annotation).flat_map(|(&place, schemata)| {
                schemata.iter().map(move |schema| (schema, Site { place, scope: usize::MAX, arrows: None }))
            });
            self.exclusions.push(placed.collect());
        }
        own
    }

    pub fn mother(&self, site: Site) -> usize {
        self.places[site.place].mother.expect("the root has no schemata")
    }

    /// Adds the marks that are values, now that those are known.
    pub fn read_marks(&mut self) {
        for &(place, mark) in &self.variable_marks {
            if let Value::Atom(mark) = self.structure.uninstantiated(mark) {
                self.marks.insert((place, mark));
            }
        }
    }

    pub fn end_of(&self, designator: &Designator) -> Option<Value> {
        self.ends.borrow().iter().rfind(|end| std::ptr::eq(end.0, designator)).map(|end| end.1)
    }

    /// The value of a designator that needs nothing to be made or looked for.
    pub fn given(&self, designator: &Designator, site: Site) -> Option<Value> {
        let is_same = |other: &Designator| match designator {
            Designator::Local(_) => other == designator,
            _ => std::ptr::eq(other, designator),
        };
        match designator {
            _ if self.end_of(designator).is_some() => self.end_of(designator),
            Designator::Up => Some(self.places[self.mother(site)].f_structure),
            Designator::Down => Some(self.places[site.place].f_structure),
            Designator::Mother => Some(self.places[self.mother(site)].node),
            Designator::Node => Some(self.places[site.place].node),
            Designator::Owner => site.arrows.map(|arrows| arrows.0),
            Designator::Owned => site.arrows.map(|arrows| arrows.1),
            Designator::Stem => Some(Value::Atom(self.places[site.place].label)),
            Designator::Atom(name) => Some(Value::Atom(name)),
            _ => self.bound.iter().find(|bound| bound.0 == site.scope && is_same(bound.1)).map(|bound| bound.2),
        }
    }

    /// Where a designator starts, and its path from there.
    pub fn split(&self, designator: &'a Designator, site: Site, constructs: bool) -> (&'a Designator, Vec<Leg<'a>>) {
        let (start, leg) = match designator {
            _ if self.given(designator, site).is_some() => return (designator, Vec::new()),
            Designator::Attribute(start, name) => (start, Leg::attribute(name, constructs)),
            Designator::Variable(start, name) if let Some(Value::Atom(name)) = self.end_of(name) => {
                (start, Leg::attribute(name, false))
            }
            Designator::OutsideIn(start, route) => (start, Leg::Once(route, false)),
            Designator::InsideOut(start, route) => (start, Leg::Once(route, true)),
            _ => return (designator, Vec::new()),
        };
        let (start, mut legs) = self.split(start, site, constructs);
        legs.push(leg);
        (start, legs)
    }

    fn search(&mut self, designator: &'a Designator, site: Site, constructs: bool) -> Unified<Value> {
        let (start, legs) = self.split(designator, site, constructs);
        let (at, target) = (self.value(start, site)?, self.structure.variable());
        let mut made = at;
        for leg in legs.iter().filter(|_| constructs) {
            let Leg::Step(step) = leg else { break };
            made = self.structure.get(made, step.name)?;
        }
        if constructs && legs.iter().all(|leg| matches!(leg, Leg::Step(_))) {
            return Ok(made);
        }
        let path = Path::new(legs);
        self.searches.push(Search {
            at,
            path,
            target,
            site,
            visited: Vec::new(),
            declined: Vec::new(),
            governs: false,
        });
        Ok(target)
    }

    fn value(&mut self, designator: &'a Designator, site: Site) -> Unified<Value> {
        if let Some(value) = self.given(designator, site) {
            return Ok(value);
        }
        Ok(match designator {
            Designator::Local(_) => {
                let value = self.structure.variable();
                self.bound.push((site.scope, designator, value));
                value
            }
            Designator::Instance(base) => self.structure.constant(Kind::Instance, [("BASE", Value::Atom(base))]),
            Designator::Closed(members) => self.structure.constant(Kind::Closed(members.iter().copied().collect()), []),
            Designator::Form(function, thematic, others) => {
                let mut components = vec![("FN", self.value(function, site)?)];
                for (prefix, arguments) in [("ARG", thematic), ("NOTARG", others)] {
                    for (argument, number) in arguments.iter().zip(1..) {
                        components.push((name(&format!("{prefix}{number}")), self.value(argument, site)?));
                    }
                }
                self.structure.constant(Kind::Form, components)
            }
            Designator::Variable(owner, name) => {
                let selection = [self.value(owner, site)?, self.value(name, site)?, self.structure.variable()];
                self.selections.push((selection, false));
                selection[2]
            }
            // Only shrinking takes these out of their tests.
            Designator::Listed(_) | Designator::Restricted(..) => return Err(Failure::Endless),
            _ => self.search(designator, site, true)?,
        })
    }

    /// Has the value of a PRED license and require its arguments.
    fn govern(&mut self, form: Value, lists: [&'a [Designator]; 2], site: Site) -> Unified {
        for (prefix, arguments) in ["ARG", "NOTARG"].into_iter().zip(lists) {
            for (argument, number) in arguments.iter().zip(1..) {
                let value = self.structure.get(form, name(&format!("{prefix}{number}")))?;
                match argument {
                    Designator::Attribute(owner, function) => {
                        let owner = self.value(owner, site)?;
                        self.structure.govern(owner, function)?;
                    }
                    Designator::Variable(..) => self.selections.iter_mut().for_each(|own| own.1 |= own.0[2] == value),
                    Designator::OutsideIn(..) => {
                        self.searches.iter_mut().for_each(|own| own.governs |= own.target == value)
                    }
                    _ => continue,
                }
                self.arguments.push((value, prefix == "ARG"));
            }
        }
        Ok(())
    }

    /// A positive constraint chooses its path if that has off-path constraints, which it then asserts.
    fn choose_paths(&mut self, designator: &'a Designator, site: Site) -> Unified {
        match designator {
            Designator::OutsideIn(_, route) | Designator::InsideOut(_, route) if route.has(|_, off_path| off_path) => {
                let end = self.search(designator, site, false)?;
                self.bound.push((site.scope, designator, end));
                Ok(())
            }
            Designator::Attribute(start, _) | Designator::OutsideIn(start, _) => self.choose_paths(start, site),
            _ => Ok(()),
        }
    }

    pub fn assert(&mut self, schema: &'a Schema, site: Site) -> Unified {
        if !matches!(schema, Schema::All(_) | Schema::Any(_) | Schema::Optional(_)) {
            self.asserted.push((schema, site));
        }
        match schema {
            Schema::All(parts) => self.agenda.extend(parts.iter().map(|part| (part, site))),
            Schema::Any(parts) => self.disjunctions.push((parts.iter().map(Some).collect(), site)),
            Schema::Optional(part) => self.disjunctions.push((vec![Some(part), None], site)),
            Schema::Mark(mark, node) => {
                self.marks.insert((if *node == Designator::Mother { self.mother(site) } else { site.place }, mark));
            }
            Schema::VariableMark(mark) => {
                let mark = self.value(mark, site)?;
                self.variable_marks.push((site.place, mark));
            }
            Schema::Exists(left)
            | Schema::Category(left, _)
            | Schema::Relate(left, Relation::MustEqual | Relation::MustBeIn | Relation::HeadPrecedes, _) => {
                self.choose_paths(left, site)?;
                self.constraints.push((schema, site));
            }
            Schema::Not(_) | Schema::Relative(..) | Schema::Heavier(..) => self.constraints.push((schema, site)),
            Schema::Relate(left, relation, right) => self.relate(left, *relation, right, site)?,
            Schema::Restrict([left, right]) => {
                let wholes = [self.value(&left.0, site)?, self.value(&right.0, site)?];
                for (whole, less) in wholes.into_iter().zip([&left.1, &right.1]) {
                    let mut functions = less.iter().filter(|name| self.grammar.governable.contains(name));
                    functions.try_for_each(|function| self.structure.govern(whole, function))?;
                }
                self.structure.restrict(wholes[0], wholes[1], [&left.1[..], &right.1].concat());
            }
            Schema::Complete(_) | Schema::Call(..) | Schema::Parameter | Schema::Occurrence(_) => {}
        }
        Ok(())
    }

    fn relate(&mut self, left: &'a Designator, relation: Relation, right: &'a Designator, site: Site) -> Unified {
        let (first, second) = (self.value(left, site)?, self.value(right, site)?);
        if let (Designator::Attribute(owner, "PRED"), Designator::Form(_, thematic, others)) = (left, right) {
            self.govern(second, [thematic, others], site)?;
            if matches!(**owner, Designator::Up | Designator::Down) {
                let owner = self.value(owner, site)?;
                self.structure.put(owner, HEAD, Value::Atom(name(&format!("{:03}", site.place))))?;
            }
        }
        if matches!(relation, Relation::Outscopes | Relation::InAboveLater | Relation::InBelowLater) {
            self.scope_relations.push((first, relation, second));
        }
        match relation {
            Relation::Equals => self.structure.unify(first, second)?,
            Relation::Subsumes => self.structure.subsume(first, second),
            Relation::Outscopes => {}
            Relation::Begins => self.concatenations.push([first, second]),
            _ => self.structure.insert(first, second, false)?,
        }
        Ok(())
    }
}
