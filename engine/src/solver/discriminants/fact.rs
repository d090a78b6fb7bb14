//! What can be true of an analysis, and how that is put into words.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::count::Count;
use crate::image::symbol::{self, Symbol};
use crate::image::tables::Tables;
use crate::morphology::alignment::{Alignment, Span};
use crate::symbols::Symbols;

/// What a discriminant is about. The kinds that say most to a reader come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DiscriminantKind {
    /// One f-structure has a function in another.
    Function,
    /// A word has a semantic form.
    Predicate,
    /// A word has a category, a stem or a tag.
    Word,
    /// Several words are a constituent.
    Constituent,
    /// An attribute has a symbol as its value.
    Feature,
    /// A node has an optimality mark.
    Mark,
}

impl DiscriminantKind {
    /// Its name in small letters.
    pub fn name(self) -> &'static str {
        match self {
            DiscriminantKind::Function => "function",
            DiscriminantKind::Predicate => "predicate",
            DiscriminantKind::Word => "word",
            DiscriminantKind::Constituent => "constituent",
            DiscriminantKind::Feature => "feature",
            DiscriminantKind::Mark => "mark",
        }
    }
}

/// A fact that holds of some analyses and not of others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Discriminant {
    /// Its number, from 1. It depends only on the grammar and the sentence.
    pub id: usize,
    /// What it is about.
    pub kind: DiscriminantKind,
    /// The fact in words, such as `'owl' is the SUBJ of 'hunt'`.
    pub description: String,
    /// The words that it is about.
    pub span: Span,
    /// For a function, the word whose f-structure has it.
    pub head: Option<Span>,
    /// How many of the remaining analyses it holds of.
    pub count: Count,
    /// The id of the first discriminant that holds of just the same analyses.
    pub group: usize,
}

/// What a value is called, by its place among [`Names`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Name {
    Unknown,
    /// One of several members that a summary has merged.
    Merged,
    Atom(Symbol),
    /// The f-structure whose PRED these words gave, with its relation.
    Anchor(Span, String),
    /// The value of an attribute, which has no PRED of its own.
    Below(u32, Symbol),
}

pub const UNKNOWN: u32 = 0;
pub const MERGED: u32 = 1;

pub type Names = IndexSet<Name, FxBuildHasher>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Fact {
    Constituent {
        category: u32,
        span: Span,
    },
    Morpheme {
        spelling: Symbol,
        category: u32,
        span: Span,
    },
    Frame {
        span: Span,
        form: String,
    },
    /// Between two names. The attribute `EACH` stands for membership.
    Value {
        owner: u32,
        attribute: Symbol,
        value: u32,
    },
    Mark {
        mark: Symbol,
        span: Span,
    },
}

/// The anchor that a name starts from, and the attributes after it.
pub fn path(names: &Names, mut name: u32) -> (u32, Vec<Symbol>) {
    let mut attributes = Vec::new();
    while let Name::Below(owner, attribute) = names[name as usize] {
        attributes.insert(0, attribute);
        name = owner;
    }
    (name, attributes)
}

pub struct Describer<'a, 'g> {
    tables: Tables<'g>,
    symbols: &'a Symbols<'g>,
    names: &'a Names,
    alignment: &'a Alignment,
    /// How many anchors have each relation.
    namesakes: FxHashMap<&'a str, usize>,
}

impl<'a, 'g> Describer<'a, 'g> {
    pub fn new(tables: Tables<'g>, symbols: &'a Symbols<'g>, names: &'a Names, alignment: &'a Alignment) -> Self {
        let mut namesakes = FxHashMap::default();
        for name in names {
            if let Name::Anchor(_, relation) = name {
                *namesakes.entry(relation.as_str()).or_default() += 1;
            }
        }
        Describer { tables, symbols, names, alignment, namesakes }
    }

    fn name(&self, name: u32) -> (String, Option<Span>) {
        match &self.names[name as usize] {
            Name::Anchor(span, relation) if self.namesakes[relation.as_str()] > 1 => {
                (format!("'{relation}'{}", self.alignment.numbers(span)), Some(span.clone()))
            }
            Name::Anchor(span, relation) => (format!("'{relation}'"), Some(span.clone())),
            Name::Atom(atom) => (self.symbols.name(*atom).into(), None),
            _ => (String::new(), None),
        }
    }

    /// The discriminant of a fact, as yet without its numbers.
    pub fn describe(&self, fact: &Fact) -> Discriminant {
        let (cite, mut head) = (|span| self.alignment.cite(span), None);
        let (kind, description, span) = match fact {
            Fact::Constituent { category, span } => {
                let kind = if self.alignment.is_one_word(span) {
                    DiscriminantKind::Word
                } else {
                    DiscriminantKind::Constituent
                };
                (kind, format!("{} is {}", cite(span), self.tables.category_name(*category)), span.clone())
            }
            Fact::Morpheme { spelling, category, span } => {
                let (spelling, category) = (self.symbols.name(*spelling), self.tables.category_name(*category));
                (DiscriminantKind::Word, format!("{} has {spelling} ({category})", cite(span)), span.clone())
            }
            Fact::Frame { span, form } => {
                (DiscriminantKind::Predicate, format!("{} has the PRED {form}", cite(span)), span.clone())
            }
            Fact::Mark { mark, span } => (
                DiscriminantKind::Mark,
                format!("{} has the mark {}", cite(span), self.symbols.name(*mark)),
                span.clone(),
            ),
            &Fact::Value { owner, attribute, value } => {
                let (anchor, mut attributes) = path(self.names, owner);
                attributes.extend(Some(attribute).filter(|&attribute| attribute != symbol::EACH));
                let attributes: Vec<&str> = attributes.into_iter().map(|name| self.symbols.name(name)).collect();
                let ((owner, place), (value, words), path) =
                    (self.name(anchor), self.name(value), attributes.join(" "));
                let slot = if path.is_empty() { owner.clone() } else { format!("the {path} of {owner}") };
                let is = if attribute == symbol::EACH { "is in" } else { "is" };
                match words {
                    Some(words) => {
                        head = place;
                        (DiscriminantKind::Function, format!("{value} {is} {slot}"), words)
                    }
                    None if attribute == symbol::EACH => {
                        (DiscriminantKind::Feature, format!("{value} {is} {slot}"), place.unwrap_or_default())
                    }
                    None => {
                        (DiscriminantKind::Feature, format!("{owner} has {path} {value}"), place.unwrap_or_default())
                    }
                }
            }
        };
        Discriminant { id: 0, kind, description, span, head, count: Count::ZERO, group: 0 }
    }
}
