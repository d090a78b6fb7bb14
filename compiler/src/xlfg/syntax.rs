//! An XLFG project as it is written.
//!
//! Paths and constraints are in the model's own terms already, with a local name standing for
//! each daughter. What stays as syntax depends on macros, or on the rest of the lexicon.

use std::rc::Rc;

use ambigram_engine::image::token_class::TokenClass;

use crate::model::Name;
use crate::model::description::{Designator, Schema};
use crate::source::Span;

/// The mark that `↑ = !` asserts.
pub const CUT: &str = "cut";

#[derive(Clone)]
pub struct Named {
    pub name: Name,
    pub span: Span,
}

/// One place in a subcategorisation frame, such as `[OBJ.theme | COMP]`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Argument {
    /// The functions that can fill it, each with its thematic role.
    pub functions: Vec<(Name, Option<Name>)>,
    pub optional: bool,
    pub thematic: bool,
}

pub type Frame = Rc<[Argument]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Side {
    Prefix,
    Suffix,
}

#[derive(Clone)]
pub struct Lexeme {
    /// An atom, or the stem for `_THIS_`.
    pub name: Designator,
    pub side: Option<Side>,
    /// White space stands between the hyphen and the name.
    pub is_set_off: bool,
}

/// A PRED has both parts, a LEXEME only the first, and a SUBCAT only the second.
#[derive(Clone)]
pub struct Predicate {
    pub lexeme: Option<Lexeme>,
    pub frame: Option<Frame>,
    pub span: Span,
}

pub type Structure = Vec<Feature>;

pub enum Feature {
    Atomic(Name, Designator),
    Embedded(Name, Structure),
    Predicate(Rc<Predicate>),
    Members(Vec<Structure>),
    /// Distributed features: each structure gives a solution of its own.
    Either(Vec<Structure>),
    Macro(Named),
}

/// What a statement says of one f-structure.
pub enum Content {
    Structure(Structure),
    /// `(source lex)`: an entry with the lexeme of another f-structure.
    Capture(Designator),
}

pub enum Statement {
    Plain {
        schema: Schema,
        content: Option<(Designator, Content)>,
        span: Span,
    },
    /// `names` makes the variable attributes of the condition. `$i` is the existence of a daughter,
    /// and a `case` tests its category.
    If {
        names: Schema,
        condition: Schema,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    With {
        binding: Schema,
        body: Vec<Statement>,
    },
}

/// One term of a rule, such as `[NP | S]`.
pub struct Constituent {
    pub categories: Vec<Named>,
    pub optional: bool,
}

pub struct Rule {
    pub mother: Named,
    pub constituents: Vec<Constituent>,
    pub statements: Vec<Statement>,
    pub span: Span,
}

/// A category with its f-structure and constraints. In a `#` entry, `head` is the lexeme instead.
pub struct Triplet {
    pub head: Named,
    pub structure: Structure,
    pub statements: Vec<Statement>,
}

impl Triplet {
    /// The frame that stands directly in its f-structure.
    pub fn own_frame(&self) -> Option<&Frame> {
        let predicates = self.structure.iter();
        predicates.filter_map(|own| if let Feature::Predicate(own) = own { own.frame.as_ref() } else { None }).next()
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Headword {
    Form(Name),
    Class(TokenClass),
    Unknown,
}

pub struct Entry {
    pub headword: Headword,
    /// Its homonyms. A portmanteau has more than one triplet.
    pub readings: Vec<Vec<Rc<Triplet>>>,
}

#[derive(Default)]
pub struct Project {
    pub start: Option<Named>,
    pub functions: Option<Vec<Name>>,
    /// The optimality orders for parsing and for generation.
    pub orders: [Option<Named>; 2],
    /// The files that `include` and `lexicon` name, each with whether it is a large lexicon.
    pub files: Vec<(Named, bool)>,
    pub macros: Vec<(Named, Structure)>,
    pub rules: Vec<Rule>,
    pub entries: Vec<Entry>,
    /// The `#` entries.
    pub compounds: Vec<Triplet>,
    /// Every PRED, LEXEME and SUBCAT, wherever it stands.
    pub predicates: Vec<Rc<Predicate>>,
    pub has_cuts: bool,
}

/// Stands for `↓number`, or with 0 for a bare `↓`.
pub fn daughter(number: usize) -> Designator {
    Designator::Local(format!("↓{number}").into())
}

pub fn daughter_number(designator: &Designator) -> Option<usize> {
    let Designator::Local(name) = designator else { return None };
    name.strip_prefix('↓')?.parse().ok()
}

/// The numbers of the daughters that `schema` mentions, in order.
pub fn daughters_in(schema: &Schema) -> Vec<usize> {
    let mut numbers = Vec::new();
    schema.for_each_designator(&mut |designator| numbers.extend(daughter_number(designator)));
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// Replaces the starts of paths, and designators that are no paths.
pub fn substitute(schema: &mut Schema, mut replacement: impl FnMut(&Designator) -> Option<Designator>) {
    schema.edit_deeply(&mut |designator| match designator {
        Designator::Path(start, segments) if matches!(**start, Designator::Path(..)) => {
            *designator = Designator::join(start, segments);
        }
        Designator::Path(..) => {}
        _ => {
            if let Some(new) = replacement(designator) {
                *designator = new;
            }
        }
    });
}

/// `condition` as a constraint, which builds nothing.
pub fn required(condition: Schema) -> Schema {
    condition.negated().negated()
}
