//! The abstract syntax of the grammars that the test invents.

use std::cell::RefCell;
use std::collections::BTreeSet;

pub type Name = &'static str;

/// A name that is made up at run time. There are only a few dozen.
pub fn name(text: &str) -> Name {
    thread_local!(static NAMES: RefCell<BTreeSet<Name>> = RefCell::default());
    NAMES.with_borrow_mut(|names| {
        let name = names.get(text).copied().unwrap_or_else(|| text.to_owned().leak());
        names.insert(name);
        name
    })
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Designator {
    Up,
    Down,
    /// `*`
    Node,
    /// `M*`
    Mother,
    /// `<-`
    Owner,
    /// `->`
    Owned,
    Stem,
    Local(Name),
    /// A symbol, or a parameter if it starts with `_`.
    Atom(Name),
    Instance(Name),
    Closed(Vec<Name>),
    /// A closed set with paths in it. This and the next stand only in tests.
    Listed(Vec<Designator>),
    Restricted(Box<Designator>, Vec<Name>),
    /// The function, the thematic arguments and the others.
    Form(Box<Designator>, Vec<Designator>, Vec<Designator>),
    /// An attribute, or a projection if it ends in `::`.
    Attribute(Box<Designator>, Name),
    /// An owner, and a designator for the name of its attribute.
    Variable(Box<Designator>, Box<Designator>),
    OutsideIn(Box<Designator>, Route),
    InsideOut(Box<Designator>, Route),
}

/// The regular part of an uncertainty.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Route {
    /// An attribute or `$`, with its off-path constraints.
    Step(Name, Option<Box<Schema>>),
    Sequence(Vec<Route>),
    Union(Vec<Route>),
    Optional(Box<Route>),
    Star(Box<Route>),
    Plus(Box<Route>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Equals,
    MustEqual,
    In,
    MustBeIn,
    /// `$<h>s`
    InAboveLater,
    /// `$<h<s`
    InBelowLater,
    Subsumes,
    HeadPrecedes,
    Outscopes,
    /// The right is the left with an `x` after it, by CONCAT.
    Begins,
    Rewrites,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Schema {
    All(Vec<Schema>),
    Any(Vec<Schema>),
    Optional(Box<Schema>),
    Not(Box<Schema>),
    Relate(Designator, Relation, Designator),
    Exists(Designator),
    /// Among the categories, `e` is none and `?` is any.
    Category(Designator, Vec<Name>),
    Complete(Designator),
    /// An equation between two structures, each less some attributes.
    Restrict([(Designator, Vec<Name>); 2]),
    /// A mark on `*` or `M*`.
    Mark(Name, Designator),
    /// A mark on `*` that is the value of a path.
    VariableMark(Designator),
    /// The node so many mothers up has this relative.
    Relative(usize, Name),
    /// The node so many mothers up covers more words than this.
    Heavier(usize, usize),
    /// A template, with the values of `_D` and of `_S`.
    Call(Name, Designator, Box<Schema>),
    /// `_S`
    Parameter,
    /// Says nothing, but tells the annotated terms of an expanded rule apart.
    Occurrence(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Intersection,
    Difference,
    Ignore,
    Shuffle,
    Precedes,
    Follows,
}

/// The right-hand side of a rule.
#[derive(Clone, Debug, PartialEq)]
pub enum Predicate {
    /// A category, `e`, `?`, a metacategory, a phantom node or a parameter, with each set of schemata that it was given.
    Term(Name, Vec<Schema>),
    Sequence(Vec<Predicate>),
    Union(Vec<Predicate>),
    Repeat(Box<Predicate>, usize, Option<usize>),
    Binary(Operator, Box<[Predicate; 2]>),
    Complement(Box<Predicate>),
    TermComplement(Box<Predicate>),
    /// A macro, with the value of `_R`.
    Call(Name, Box<Predicate>),
    /// What a metacategory expands to: its body, less the empty string.
    NonEmpty(Box<Predicate>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition {
    Rule,
    Metacategory,
    Macro,
    Metarule,
    /// A rule with one of `+ - & !` before it.
    Edit(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub kind: Definition,
    /// It ends in `[_P]` if it is parameterized.
    pub name: Name,
    pub body: Predicate,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Subentry {
    /// One of `+ - ! =` in an edit entry, and otherwise empty.
    pub operator: Name,
    pub category: Name,
    pub schema: Schema,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub headword: Name,
    pub subentries: Vec<Subentry>,
    /// It ends in ETC.
    pub keeps_others: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grammar {
    pub rules: Vec<Rule>,
    pub templates: Vec<(Name, Schema)>,
    /// The later one has precedence.
    pub lexicons: [Vec<Entry>; 2],
    pub governable: Vec<Name>,
    pub semantic: Vec<Name>,
    pub nondistributive: Vec<Name>,
    /// Ranks of keywords and of marks with their prefixes, strongest first.
    pub order: Vec<Vec<Name>>,
    pub allows_empty_nodes: bool,
    pub reparse: Option<Name>,
}

pub const TRUE: Schema = Schema::All(Vec::new());

impl Designator {
    pub fn at(self, attribute: Name) -> Designator {
        Designator::Attribute(self.into(), attribute)
    }

    pub fn is(self, relation: Relation, other: Designator) -> Schema {
        Schema::Relate(self, relation, other)
    }

    pub fn equals(self, other: Designator) -> Schema {
        self.is(Relation::Equals, other)
    }

    pub fn is_uncertain(&self) -> bool {
        let mut found = false;
        self.clone().edit(&mut |part| found |= matches!(part, Designator::OutsideIn(..) | Designator::InsideOut(..)));
        found
    }

    /// Visits it and then its parts, but nothing off the path.
    pub fn edit(&mut self, visit: &mut dyn FnMut(&mut Designator)) {
        visit(self);
        self.parts().into_iter().for_each(|part| part.edit(visit));
    }

    pub fn parts(&mut self) -> Vec<&mut Designator> {
        use Designator::*;
        match self {
            Form(function, thematic, others) => [&mut **function].into_iter().chain(thematic).chain(others).collect(),
            Attribute(start, _) | OutsideIn(start, _) | InsideOut(start, _) | Restricted(start, _) => vec![start],
            Listed(members) => members.iter_mut().collect(),
            Variable(owner, name) => vec![owner, name],
            _ => Vec::new(),
        }
    }
}

impl Route {
    pub fn step(attribute: Name) -> Route {
        Route::Step(attribute, None)
    }

    pub fn parts(&mut self) -> &mut [Route] {
        match self {
            Route::Step(..) => &mut [],
            Route::Sequence(parts) | Route::Union(parts) => parts,
            Route::Optional(body) | Route::Star(body) | Route::Plus(body) => std::slice::from_mut(body),
        }
    }

    pub fn edit(&mut self, visit: &mut dyn FnMut(&mut Route)) {
        visit(self);
        self.parts().iter_mut().for_each(|part| part.edit(visit));
    }

    pub fn has(&self, test: impl Fn(Name, bool) -> bool) -> bool {
        let mut found = false;
        self.clone().edit(&mut |part| found |= matches!(part, Route::Step(name, off) if test(name, off.is_some())));
        found
    }
}

impl Schema {
    pub fn negated(self) -> Schema {
        Schema::Not(self.into())
    }

    pub fn parts(&mut self) -> &mut [Schema] {
        match self {
            Schema::All(parts) | Schema::Any(parts) => parts,
            Schema::Optional(part) | Schema::Not(part) | Schema::Call(_, _, part) => std::slice::from_mut(part),
            _ => &mut [],
        }
    }

    /// Those that stand directly in it.
    pub fn designators(&mut self) -> Vec<&mut Designator> {
        match self {
            Schema::Relate(left, _, right) | Schema::Restrict([(left, _), (right, _)]) => vec![left, right],
            Schema::Exists(only) | Schema::Complete(only) | Schema::Category(only, _) | Schema::Call(_, only, _) => {
                vec![only]
            }
            Schema::VariableMark(mark) => vec![mark],
            _ => Vec::new(),
        }
    }

    /// Visits its parts and then itself, but nothing off the path.
    pub fn edit(&mut self, visit: &mut dyn FnMut(&mut Schema)) {
        self.parts().iter_mut().for_each(|part| part.edit(visit));
        visit(self);
    }

    pub fn edit_designators(&mut self, visit: &mut dyn FnMut(&mut Designator)) {
        self.edit(&mut |part| part.designators().into_iter().for_each(|designator| designator.edit(visit)));
    }

    pub fn mentions(&self, test: impl Fn(&Designator) -> bool) -> bool {
        let mut found = false;
        self.clone().edit_designators(&mut |designator| found |= test(designator));
        found
    }
}

impl Predicate {
    pub fn bare(category: Name) -> Predicate {
        Predicate::Term(category, Vec::new())
    }

    pub fn repeated(self, min: usize, max: Option<usize>) -> Predicate {
        Predicate::Repeat(self.into(), min, max)
    }

    pub fn with(self, operator: Operator, other: Predicate) -> Predicate {
        Predicate::Binary(operator, [self, other].into())
    }

    pub fn parts(&mut self) -> &mut [Predicate] {
        use Predicate::*;
        match self {
            Term(..) => &mut [],
            Sequence(parts) | Union(parts) => parts,
            Binary(_, parts) => &mut parts[..],
            Repeat(part, ..) | Complement(part) | TermComplement(part) | Call(_, part) | NonEmpty(part) => {
                std::slice::from_mut(part)
            }
        }
    }

    /// Visits its parts and then itself.
    pub fn edit(&mut self, visit: &mut dyn FnMut(&mut Predicate)) {
        self.parts().iter_mut().for_each(|part| part.edit(visit));
        visit(self);
    }
}

impl Grammar {
    pub fn edit_predicates(&mut self, visit: &mut dyn FnMut(&mut Predicate)) {
        self.rules.iter_mut().for_each(|rule| rule.body.edit(visit));
    }

    pub fn edit_schemata(&mut self, visit: &mut dyn FnMut(&mut Schema)) {
        self.edit_predicates(&mut |predicate| {
            if let Predicate::Term(_, schemata) = predicate {
                schemata.iter_mut().for_each(|schema| schema.edit(visit));
            }
        });
        self.templates.iter_mut().for_each(|(_, body)| body.edit(visit));
        let subentries = self.lexicons.iter_mut().flatten().flat_map(|entry| &mut entry.subentries);
        subentries.for_each(|subentry| subentry.schema.edit(visit));
    }
}
