//! Choices, contexts and facts.

/// A Boolean condition on the choices.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Context {
    True,
    /// A choice, and one of its alternatives.
    Alternative(usize, usize),
    /// An index into the definitions.
    Defined(usize),
    Or(Vec<Context>),
    And(Vec<Context>),
    Not(Box<Context>),
}

/// Where its context holds, exactly one alternative does; elsewhere none.
#[derive(Clone, Debug)]
pub struct Choice {
    pub alternatives: usize,
    pub context: Context,
    /// The alternative that someone has picked, which leaves the others out of the analyses.
    pub selected: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// Variable 0 is the root f-structure.
    Variable(u32),
    /// An instantiated symbol ends in `_`.
    Atom(String),
    /// Its number, then the function and the arguments, of which the first `thematic` are thematic.
    Form { id: u32, parts: Vec<Term>, thematic: usize },
}

/// A Prolog term, for what a file says beyond the facts that Ambigram understands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Raw {
    Atom(String),
    /// As it was spelt.
    Number(String),
    Variable(String),
    List(Vec<Raw>),
    Compound(String, Vec<Raw>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    /// A projection is an attribute whose name ends in `::`.
    Attribute {
        owner: Term,
        name: String,
        value: Term,
    },
    Equal(Term, Term),
    /// An f-structure is there although it is empty. Any other empty variable stands for nothing.
    Exists(Term),
    Member {
        member: Term,
        set: Term,
    },
    /// Two sets that a restricted equation relates.
    SameMembers(Term, Term),
    Subsumes {
        general: Term,
        specific: Term,
    },
    Outscopes {
        wide: Term,
        narrow: Term,
    },
    /// The order of the words gives `member` a scope among the other such members of `set`.
    /// The numbers of their semantic forms tell that order.
    Ordered {
        member: Term,
        set: Term,
        is_earlier_wider: bool,
    },
    /// `left` is a partial node with the earlier daughters, and `right` the last daughter.
    Subtree {
        node: u32,
        category: String,
        left: Option<u32>,
        right: Option<u32>,
    },
    Terminal {
        node: u32,
        form: String,
        tokens: Vec<u32>,
    },
    /// Positions count bytes from 1, and `to` is exclusive.
    Token {
        token: u32,
        form: String,
        from: u32,
        to: u32,
    },
    Phi {
        node: u32,
        value: Term,
    },
    /// The variable that stands for a node itself, and has its `o::` projection.
    Node {
        node: u32,
        value: Term,
    },
    /// It is passed from file to file, and has no effect on the analyses.
    Other {
        term: Raw,
        is_about_tree: bool,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Packed {
    pub choices: Vec<Choice>,
    pub definitions: Vec<Context>,
    pub facts: Vec<(Context, Fact)>,
    /// Attributes that a set has only to pass them on to its members.
    pub distributed: Vec<String>,
}

impl Packed {
    /// Whether it leaves nothing for a reader to work out but equalities.
    pub fn is_explicit(&self) -> bool {
        let implies_more =
            |fact: &Fact| matches!(fact, Fact::Subsumes { .. } | Fact::SameMembers(..) | Fact::Ordered { .. });
        self.distributed.is_empty() && !self.facts.iter().any(|(_, fact)| implies_more(fact))
    }
}

impl Fact {
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Fact::Attribute { owner: a, value: b, .. }
            | Fact::Equal(a, b)
            | Fact::SameMembers(a, b)
            | Fact::Member { set: a, member: b }
            | Fact::Ordered { set: a, member: b, .. }
            | Fact::Subsumes { general: a, specific: b }
            | Fact::Outscopes { wide: a, narrow: b } => vec![a, b],
            Fact::Phi { value, .. } | Fact::Node { value, .. } | Fact::Exists(value) => vec![value],
            Fact::Subtree { .. } | Fact::Terminal { .. } | Fact::Token { .. } | Fact::Other { .. } => Vec::new(),
        }
    }

    pub fn is_about_tree(&self) -> bool {
        match self {
            Fact::Subtree { .. } | Fact::Terminal { .. } | Fact::Token { .. } => true,
            Fact::Phi { .. } | Fact::Node { .. } | Fact::Ordered { .. } => true,
            Fact::Other { is_about_tree, .. } => *is_about_tree,
            _ => false,
        }
    }
}

impl Term {
    /// Visits it and the terms inside it, inner ones first.
    pub fn edit(&mut self, edit: &mut impl FnMut(&mut Term)) {
        if let Term::Form { parts, .. } = self {
            parts.iter_mut().for_each(|part| part.edit(edit));
        }
        edit(self);
    }
}
