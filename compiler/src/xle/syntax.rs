//! XLE notation as it is written.
//!
//! One expression type serves rules, paths and descriptions, because what an argument of a
//! template or macro is becomes clear only where it is substituted.

use std::rc::Rc;

use ambigram_engine::image::instruction::SurfaceScope;

use crate::model::{Name, STEM_SUFFIX};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: Rc<Kind>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metavariable {
    Up,
    Down,
    Node,
    Mother,
    LeftSister,
    RightSister,
    /// `<-`
    Owner,
    /// `->`
    Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Intersection,
    Difference,
    Ignore,
    Shuffle,
    Precedes,
    Follows,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Equals,
    In(SurfaceScope),
    Subsumes,
    HeadPrecedes,
    Outscopes,
    Less,
    AtMost,
    Rewrites,
}

#[derive(Clone, Debug)]
pub enum Kind {
    /// `escaped`: its last character has a backquote, so it is no epsilon and no instance.
    Symbol {
        name: Name,
        escaped: bool,
    },
    /// `VP[fin,perf]`: the base, then the arguments.
    Complex(Vec<Expr>),
    Metavariable(Metavariable),
    Local(Name),
    /// `P_`, where the argument for P is a local name or a path.
    Instance(Expr),
    /// `?`
    Any,
    /// `$` in a path.
    Member,
    /// Concatenation or conjunction. Square brackets leave no other trace.
    Sequence(Vec<Expr>),
    Parentheses(Expr),
    Braces(Vec<Expr>),
    Repeat {
        body: Expr,
        min: u32,
        max: Option<u32>,
    },
    Not(Expr),
    TermComplement(Expr),
    Infix(Infix, [Expr; 2]),
    /// A term, and its schemata.
    Annotated([Expr; 2]),
    /// The name, then the arguments.
    Call(Vec<Expr>),
    /// The projection's letter, and the designator.
    Projection([Expr; 2]),
    /// The designator, and the attribute.
    Restriction([Expr; 2]),
    /// The function, the thematic arguments, then the others.
    Form {
        parts: Vec<Expr>,
        thematic: usize,
    },
    Relation {
        verb: Verb,
        constraining: bool,
        sides: [Expr; 2],
    },
}

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Expr {
        Expr { kind: Rc::new(kind), span }
    }

    pub fn symbol(name: &str, span: Span) -> Expr {
        Expr::new(Kind::Symbol { name: name.into(), escaped: false }, span)
    }

    /// Itself without brackets around a single item.
    pub fn bare(&self) -> &Expr {
        match &*self.kind {
            Kind::Sequence(items) if items.len() == 1 => items[0].bare(),
            _ => self,
        }
    }

    /// The items of a sequence, or itself alone.
    pub fn items(&self) -> &[Expr] {
        match &*self.bare().kind {
            Kind::Sequence(items) => items,
            _ => std::slice::from_ref(self.bare()),
        }
    }

    /// The spelling of a symbol or a complex category.
    pub fn name(&self) -> Option<Name> {
        match &*self.bare().kind {
            Kind::Symbol { name, .. } => Some(name.clone()),
            Kind::Complex(parts) => {
                let argument = |part: &Expr| match &*part.kind {
                    Kind::Local(name) if &**name == "stem" => Some("%stem".into()),
                    _ => part.name(),
                };
                let names = parts.iter().map(argument).collect::<Option<Vec<Name>>>()?;
                // A stem's category is its entry's with the suffix added, wherever a rule writes that.
                let (base, suffix) = names[0].strip_suffix(STEM_SUFFIX).map_or((&*names[0], ""), |b| (b, STEM_SUFFIX));
                Some(format!("{base}[{}]{suffix}", names[1..].join(",")).into())
            }
            _ => None,
        }
    }

    /// Replaces each parameter by its argument. Arguments are not searched again.
    pub fn substitute(&self, bindings: &[(Name, Expr)]) -> Expr {
        self.substituted(bindings).unwrap_or_else(|| self.clone())
    }

    /// `None` if no parameter occurs, so that the expression can be shared.
    fn substituted(&self, bindings: &[(Name, Expr)]) -> Option<Expr> {
        let bound =
            |name: &str| bindings.iter().find(|(parameter, _)| &**parameter == name).map(|(_, argument)| argument);
        if let Kind::Symbol { name, escaped } = &*self.kind {
            let instance = || {
                let argument = bound(name.strip_suffix('_').filter(|_| !escaped)?)?;
                let kind = match &*argument.bare().kind {
                    Kind::Local(_) | Kind::Parentheses(_) => Kind::Instance(argument.clone()),
                    _ => Kind::Symbol { name: format!("{}_", argument.name()?).into(), escaped: false },
                };
                Some(Expr::new(kind, argument.span))
            };
            return bound(name).cloned().or_else(instance);
        }
        let (first, replacement) =
            self.kind.parts().iter().enumerate().find_map(|(at, part)| Some((at, part.substituted(bindings)?)))?;
        let mut kind = Kind::clone(&self.kind);
        let parts = kind.parts_mut();
        parts[first] = replacement;
        parts[first + 1..].iter_mut().for_each(|part| *part = part.substitute(bindings));
        Some(Expr::new(kind, self.span))
    }

    pub fn contains(&self, wanted: &impl Fn(&Kind) -> bool) -> bool {
        wanted(&self.kind) || self.kind.parts().iter().any(|part| part.contains(wanted))
    }
}

macro_rules! parts_of {
    ($kind:expr, $one:path) => {
        match $kind {
            Kind::Symbol { .. } | Kind::Metavariable(_) | Kind::Local(_) | Kind::Any | Kind::Member => {
                Default::default()
            }
            Kind::Complex(parts)
            | Kind::Sequence(parts)
            | Kind::Braces(parts)
            | Kind::Call(parts)
            | Kind::Form { parts, .. } => parts,
            Kind::Instance(part)
            | Kind::Parentheses(part)
            | Kind::Repeat { body: part, .. }
            | Kind::Not(part)
            | Kind::TermComplement(part) => $one(part),
            Kind::Infix(_, pair)
            | Kind::Annotated(pair)
            | Kind::Projection(pair)
            | Kind::Restriction(pair)
            | Kind::Relation { sides: pair, .. } => pair,
        }
    };
}

impl Kind {
    pub fn parts(&self) -> &[Expr] {
        parts_of!(self, std::slice::from_ref)
    }

    fn parts_mut(&mut self) -> &mut [Expr] {
        parts_of!(self, std::slice::from_mut)
    }
}

/// The operator before an edit entry's category, an edit rule or a feature declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    Add,
    Remove,
    Replace,
    Retain,
    Intersect,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Name,
    pub optional: bool,
    /// The values declared for a parameter of a rule.
    pub values: Option<Vec<Name>>,
}

/// A template, a macro, a metacategory or a rule.
#[derive(Clone, Debug)]
pub struct Definition {
    pub edit: Option<Edit>,
    /// For a parameterized rule, the base of its name.
    pub name: Name,
    pub parameters: Vec<Parameter>,
    /// Written with an arrow.
    pub is_rule: bool,
    pub body: Expr,
    pub span: Span,
}

#[derive(Debug)]
pub struct Subentry {
    pub edit: Edit,
    pub category: Name,
    /// Whether the morphcode is other than `*`. It can be left out after `-` and `=`.
    pub morpheme: Option<bool>,
    pub schemata: Expr,
    pub span: Span,
}

#[derive(Debug)]
pub struct LexicalEntry {
    pub headword: Name,
    pub subentries: Vec<Subentry>,
    /// It ends in ETC.
    pub keeps_others: bool,
    /// It has a syntax error, and holds only what came before that.
    pub is_faulty: bool,
    pub span: Span,
}

#[derive(Debug)]
pub struct Declaration {
    pub edit: Option<Edit>,
    pub feature: Name,
    pub body: Option<Expr>,
    pub span: Span,
}

/// A section, whose body is read only if the configuration selects it.
#[derive(Clone, Debug)]
pub struct Section {
    /// Its version and language, with a space between.
    pub name: String,
    pub kind: &'static str,
    pub header: Span,
    pub body: Span,
}

/// A word of a configuration, or a group of words in parentheses.
#[derive(Clone, Debug)]
pub struct Setting {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Component {
    pub name: String,
    pub values: Vec<Setting>,
    pub span: Span,
}
