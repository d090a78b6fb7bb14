//! The functional description language: designators, paths and schemata.

use std::rc::Rc;

use ambigram_engine::image::instruction::SurfaceScope;
use ambigram_engine::image::symbol;

use super::Name;
use super::regular::Regular;

/// A symbol of a regular predicate with its schemata. Without a symbol it is an annotated epsilon.
/// Each schema has local names of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term<S> {
    pub symbol: Option<S>,
    pub schemata: Vec<Rc<Schema>>,
}

impl<S> Term<S> {
    pub fn bare(symbol: Option<S>) -> Term<S> {
        Term { symbol, schemata: Vec::new() }
    }
}

/// One move of a path. In its off-path schemata, `Up` is `<-` and `Down` is `->`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Move {
    Existing(Name),
    Constructive(Name),
    Member,
    Parent(Name),
    Container,
}

pub type Uncertainty = Regular<Term<Move>>;

impl Move {
    /// The path of this one move.
    pub fn alone(self) -> Uncertainty {
        Regular::Term(Term::bare(Some(self)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Segment {
    /// An attribute, or a projection, whose name ends in `::`.
    Attribute(Name),
    /// The attribute that is the value of a designator.
    Variable(Designator),
    Uncertain {
        path: Uncertainty,
        inside_out: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Form {
    pub function: Designator,
    pub thematic: Vec<Designator>,
    pub nonthematic: Vec<Designator>,
    /// The role of each thematic argument, in a notation that has roles.
    pub roles: Vec<Option<Name>>,
}

impl Form {
    pub fn arguments(&self) -> impl Iterator<Item = &Designator> {
        self.thematic.iter().chain(&self.nonthematic)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Designator {
    Up,
    Down,
    OwnNode,
    MotherNode,
    Local(Name),
    Atom(Name),
    /// One value that is any of these atoms, until unification narrows it.
    Alternatives(Vec<Name>),
    /// The headword of the entry.
    Stem,
    /// The name of the entry's semantic form, taken out so that entries can share a description.
    Predicate,
    Instance(Box<Designator>),
    Form(Box<Form>),
    /// Its start is never itself a path, and it has at least one segment.
    Path(Box<Designator>, Vec<Segment>),
    Closed(Vec<Designator>),
    Restricted(Box<Designator>, Vec<Name>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Member(SurfaceScope),
    Subsumes,
    Less,
    HeadPrecedes,
    Outscopes,
    /// Priority union: the left, a path, gets a new value in which the right wins every conflict.
    Overlaid,
    /// A lexical rule's `-->`. None is left once templates are expanded.
    Rewrite,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Schema {
    /// The empty conjunction is TRUE.
    All(Vec<Schema>),
    /// Each disjunct that holds is a solution of its own. The empty disjunction is FALSE.
    Any(Vec<Schema>),
    /// Never constructive, so a double negation is a constraining equation.
    Not(Box<Schema>),
    /// A test of the constituent as it stands once the rest of the description has been applied.
    Already(Box<Schema>),
    Relate(Relation, [Designator; 2]),
    Exists(Designator),
    Category(Designator, Vec<Name>),
    Concat(Vec<Designator>),
    Complete(Designator),
    Mark {
        mark: Designator,
        on_mother: bool,
    },
    /// Always true. It numbers the next schema of its conjunction, for explanations.
    Origin(u32),
}

impl Designator {
    pub fn then(self, segment: Segment) -> Designator {
        match self {
            Designator::Path(start, mut segments) => {
                segments.push(segment);
                Designator::Path(start, segments)
            }
            start => Designator::Path(Box::new(start), vec![segment]),
        }
    }

    pub fn attribute(self, name: &str) -> Designator {
        self.then(Segment::Attribute(name.into()))
    }

    pub fn some_member(self) -> Designator {
        self.then(Segment::Uncertain { path: Move::Member.alone(), inside_out: false })
    }

    /// Whether it is a local name or a path, whose value other schemata give.
    pub fn is_variable(&self) -> bool {
        matches!(self, Designator::Local(_) | Designator::Path(..))
    }

    /// The atom that it stands for unless it gets a value. Two different defaults cancel each other.
    pub fn default_value(self) -> Designator {
        self.attribute(symbol::RESERVED[symbol::DEFAULT as usize])
    }

    pub fn is_uncertain(&self) -> bool {
        self.split().1.iter().any(|segment| matches!(segment, Segment::Uncertain { .. }))
    }

    /// Its start and its segments, of which anything but a path has none.
    pub fn split(&self) -> (&Designator, &[Segment]) {
        match self {
            Designator::Path(start, segments) => (start, segments),
            _ => (self, &[]),
        }
    }

    pub fn join(start: &Designator, segments: &[Segment]) -> Designator {
        segments.iter().cloned().fold(start.clone(), Designator::then)
    }

    /// The attribute that it ends in, and the designator of the structure that has it.
    pub fn last_attribute(&self) -> Option<(&Name, &Designator, &[Segment])> {
        match self.split() {
            (start, [before @ .., Segment::Attribute(name)]) => Some((name, start, before)),
            _ => None,
        }
    }

    /// Visits it and the designators inside it, but not those of off-path schemata.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Designator)) {
        visit(self);
        match self {
            Designator::Instance(inner) | Designator::Restricted(inner, _) => inner.walk(visit),
            Designator::Form(form) => [&form.function].into_iter().chain(form.arguments()).for_each(|d| d.walk(visit)),
            Designator::Closed(members) => members.iter().for_each(|member| member.walk(visit)),
            Designator::Path(start, segments) => {
                start.walk(visit);
                for segment in segments {
                    if let Segment::Variable(name) = segment {
                        name.walk(visit);
                    }
                }
            }
            _ => {}
        }
    }

    /// The designators directly inside it.
    pub fn parts_mut(&mut self) -> Vec<&mut Designator> {
        match self {
            Designator::Instance(inner) | Designator::Restricted(inner, _) => vec![inner],
            Designator::Form(form) => {
                [&mut form.function].into_iter().chain(&mut form.thematic).chain(&mut form.nonthematic).collect()
            }
            Designator::Closed(members) => members.iter_mut().collect(),
            Designator::Path(start, segments) => {
                let names = segments
                    .iter_mut()
                    .filter_map(|segment| if let Segment::Variable(name) = segment { Some(name) } else { None });
                [&mut **start].into_iter().chain(names).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Visits the terms of its own uncertainties.
    pub fn for_each_move<'a>(&'a self, visit: &mut impl FnMut(&'a Term<Move>)) {
        for segment in self.split().1 {
            if let Segment::Uncertain { path, .. } = segment {
                path.for_each_term(visit);
            }
        }
    }

    /// Visits the off-path schemata of its own uncertainties.
    pub fn edit_off_path(&mut self, edit: &mut dyn FnMut(&mut Schema)) {
        let Designator::Path(_, segments) = self else { return };
        for segment in segments {
            if let Segment::Uncertain { path, .. } = segment {
                path.for_each_term_mut(&mut |term| {
                    term.schemata.iter_mut().for_each(|schema| edit(Rc::make_mut(schema)))
                });
            }
        }
    }

    /// Visits the attributes that it names itself, in its uncertainties too.
    pub fn for_each_attribute<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        for segment in self.split().1 {
            if let Segment::Attribute(name) = segment {
                visit(name);
            }
        }
        self.for_each_move(&mut |term| {
            if let Some(Move::Existing(name) | Move::Constructive(name) | Move::Parent(name)) = &term.symbol {
                visit(name);
            }
        });
    }
}

impl Schema {
    pub const TRUE: Schema = Schema::All(Vec::new());
    pub const FALSE: Schema = Schema::Any(Vec::new());

    pub fn equal(left: Designator, right: Designator) -> Schema {
        Schema::Relate(Relation::Equal, [left, right])
    }

    pub fn constant(truth: bool) -> Schema {
        if truth { Schema::TRUE } else { Schema::FALSE }
    }

    pub fn truth(&self) -> Option<bool> {
        match self {
            Schema::All(parts) if parts.is_empty() => Some(true),
            Schema::Any(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Schema>) -> Schema {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Schema::All(inner) => flat.extend(inner),
                part => flat.push(part),
            }
        }
        match flat.len() {
            _ if flat.contains(&Schema::FALSE) => Schema::FALSE,
            1 => flat.swap_remove(0),
            _ => Schema::All(flat),
        }
    }

    pub fn any(parts: impl IntoIterator<Item = Schema>) -> Schema {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Schema::Any(inner) => flat.extend(inner),
                part => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.swap_remove(0) } else { Schema::Any(flat) }
    }

    pub fn negated(self) -> Schema {
        self.truth().map_or_else(|| Schema::Not(Box::new(self)), |truth| Schema::constant(!truth))
    }

    /// Visits it and the schemata that it combines.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Schema)) {
        visit(self);
        match self {
            Schema::All(parts) | Schema::Any(parts) => parts.iter().for_each(|part| part.walk(visit)),
            Schema::Not(inner) | Schema::Already(inner) => inner.walk(visit),
            _ => {}
        }
    }

    /// Like [`Schema::walk`], but into off-path schemata too.
    pub fn walk_off_path<'a>(&'a self, visit: &mut dyn FnMut(&'a Schema)) {
        self.walk(&mut |schema| {
            visit(schema);
            for designator in schema.designators() {
                designator.walk(&mut |d| {
                    d.for_each_move(&mut |term| term.schemata.iter().for_each(|s| s.walk_off_path(visit)))
                });
            }
        });
    }

    /// The designators of an elementary schema.
    pub fn designators(&self) -> &[Designator] {
        match self {
            Schema::All(_) | Schema::Any(_) | Schema::Not(_) | Schema::Already(_) | Schema::Origin(_) => &[],
            Schema::Relate(_, pair) => pair,
            Schema::Concat(parts) => parts,
            Schema::Exists(d) | Schema::Category(d, _) | Schema::Complete(d) | Schema::Mark { mark: d, .. } => {
                std::slice::from_ref(d)
            }
        }
    }

    /// Visits every designator, however deep, outside off-path schemata.
    pub fn for_each_designator<'a>(&'a self, visit: &mut impl FnMut(&'a Designator)) {
        self.walk(&mut |schema| schema.designators().iter().for_each(|designator| designator.walk(visit)));
    }

    pub fn mentions(&self, mut wanted: impl FnMut(&Designator) -> bool) -> bool {
        let mut found = false;
        self.for_each_designator(&mut |designator| found |= wanted(designator));
        found
    }

    /// Visits the outermost designators.
    pub fn edit_designators(&mut self, edit: &mut impl FnMut(&mut Designator)) {
        match self {
            Schema::All(parts) | Schema::Any(parts) => parts.iter_mut().for_each(|part| part.edit_designators(edit)),
            Schema::Not(inner) | Schema::Already(inner) => inner.edit_designators(edit),
            Schema::Relate(_, pair) => pair.iter_mut().for_each(edit),
            Schema::Concat(parts) => parts.iter_mut().for_each(edit),
            Schema::Exists(d) | Schema::Category(d, _) | Schema::Complete(d) | Schema::Mark { mark: d, .. } => edit(d),
            Schema::Origin(_) => {}
        }
    }

    /// Visits every designator, inner ones first, outside off-path schemata.
    pub fn edit_deeply(&mut self, edit: &mut dyn FnMut(&mut Designator)) {
        fn deeply(designator: &mut Designator, edit: &mut dyn FnMut(&mut Designator)) {
            designator.parts_mut().into_iter().for_each(|part| deeply(part, edit));
            edit(designator);
        }
        self.edit_designators(&mut |designator| deeply(designator, edit));
    }

    /// The owner of the PRED and the semantic form, if this is `(owner PRED) = 'form'`.
    pub fn pred_equation(&self) -> Option<(Designator, &Form)> {
        let Schema::Relate(Relation::Equal, [path, Designator::Form(form)] | [Designator::Form(form), path]) = self
        else {
            return None;
        };
        let (_, start, before) = path.last_attribute().filter(|(name, ..)| &***name == "PRED")?;
        Some((Designator::join(start, before), form))
    }

    /// Whether it depends on when it is applied. Such parts of a conjunction come last, in their order.
    pub fn is_ordered(&self) -> bool {
        matches!(self, Schema::Already(_) | Schema::Relate(Relation::Overlaid, _))
    }

    pub fn has_rewrites(&self) -> bool {
        let mut found = false;
        self.walk(&mut |schema| found |= matches!(schema, Schema::Relate(Relation::Rewrite, _)));
        found
    }

    /// What it is, if it is elementary and can only define.
    pub fn refusal_as_constraint(&self) -> Option<&'static str> {
        Some(match self {
            Schema::Relate(Relation::Rewrite, _) => "a designator rewrite",
            Schema::Relate(Relation::Overlaid, _) => "priority union",
            _ => return None,
        })
    }

    /// How many solutions its disjunctions multiply out to.
    pub fn alternatives(&self) -> u64 {
        match self {
            Schema::All(parts) => parts.iter().map(Schema::alternatives).fold(1, u64::saturating_mul),
            Schema::Any(parts) => parts.iter().map(Schema::alternatives).fold(0, u64::saturating_add),
            _ => 1,
        }
    }
}
