//! A grammar file as it has been read.

use rustc_hash::FxHashMap;

use super::features::Features;
use crate::model::Name;
use crate::model::description::Schema;
use crate::source::Span;

/// A symbol of a rule, with its index if it has one.
#[derive(Clone)]
pub struct Symbol {
    pub name: Name,
    pub span: Span,
}

/// A path from a symbol of a rule.
pub struct Path {
    pub symbol: Symbol,
    pub attributes: Vec<Name>,
}

pub enum Operand {
    Path(Path),
    /// The alternatives of a value.
    Values(Vec<Features>),
}

pub enum Constraint {
    Equation(Path, Operand),
    PriorityUnion(Path, Operand),
    /// In the test, `^` is the value of the path.
    Logical(Path, Schema),
    Disjunction(Vec<Vec<Constraint>>),
}

pub struct Rule {
    pub mother: Symbol,
    /// The plain right-hand sides that it stands for.
    pub expansions: Vec<Vec<Symbol>>,
    pub constraints: Vec<Constraint>,
}

pub enum Source {
    Input(Vec<Name>),
    Value(Features),
}

/// One line of a lexical rule.
pub struct Mapping {
    pub output: Vec<Name>,
    pub source: Source,
    /// It is written with `=>`.
    pub overwrites: bool,
    pub span: Span,
}

pub enum Definition {
    /// Its alternatives.
    Template(Vec<Features>),
    LexicalRule(Vec<Mapping>),
}

pub struct GrammarFile {
    pub definitions: FxHashMap<Name, Definition>,
    pub rules: Vec<Rule>,
    pub start: Option<Symbol>,
    pub attribute_order: Option<Vec<Name>>,
    pub category_feature: Name,
    pub lexical_feature: Name,
    pub gloss_feature: Name,
}
