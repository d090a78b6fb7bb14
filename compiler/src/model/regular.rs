//! Regular predicates, over categories in rules and over attributes in paths.

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Regular<T> {
    Term(T),
    /// Any one symbol, with the schemata of a term that has none.
    Any(T),
    /// The empty sequence is the empty string.
    Sequence(Vec<Regular<T>>),
    /// The empty union matches nothing.
    Union(Vec<Regular<T>>),
    Repeat {
        body: Box<Regular<T>>,
        min: u32,
        max: Option<u32>,
    },
    Binary(Operator, Box<[Regular<T>; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Intersection,
    Difference,
    /// The left, with strings of the right put in anywhere.
    Ignore,
    Shuffle,
    /// The left without the empty string, however annotated. The right is unused.
    NonEmpty,
}

impl<T> Regular<T> {
    pub fn empty_string() -> Regular<T> {
        Regular::Sequence(Vec::new())
    }

    pub fn nothing() -> Regular<T> {
        Regular::Union(Vec::new())
    }

    pub fn repeat(self, min: u32, max: Option<u32>) -> Regular<T> {
        Regular::Repeat { body: Box::new(self), min, max }
    }

    pub fn binary(operator: Operator, left: Regular<T>, right: Regular<T>) -> Regular<T> {
        Regular::Binary(operator, Box::new([left, right]))
    }

    pub fn non_empty(self) -> Regular<T> {
        Regular::binary(Operator::NonEmpty, self, Regular::nothing())
    }

    pub fn parts(&self) -> &[Regular<T>] {
        match self {
            Regular::Term(_) | Regular::Any(_) => &[],
            Regular::Sequence(parts) | Regular::Union(parts) => parts,
            Regular::Repeat { body, .. } => std::slice::from_ref(body),
            Regular::Binary(_, operands) => &**operands,
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Regular<T>] {
        match self {
            Regular::Term(_) | Regular::Any(_) => &mut [],
            Regular::Sequence(parts) | Regular::Union(parts) => parts,
            Regular::Repeat { body, .. } => std::slice::from_mut(body),
            Regular::Binary(_, operands) => &mut **operands,
        }
    }

    pub fn for_each_term<'a>(&'a self, visit: &mut impl FnMut(&'a T)) {
        match self {
            Regular::Term(term) | Regular::Any(term) => visit(term),
            _ => self.parts().iter().for_each(|part| part.for_each_term(visit)),
        }
    }

    pub fn for_each_term_mut(&mut self, visit: &mut impl FnMut(&mut T)) {
        match self {
            Regular::Term(term) | Regular::Any(term) => visit(term),
            _ => self.parts_mut().iter_mut().for_each(|part| part.for_each_term_mut(visit)),
        }
    }

    /// Whether it can match a symbol that it does not name.
    pub fn is_open_ended(&self) -> bool {
        match self {
            Regular::Any(_) => true,
            Regular::Binary(Operator::Difference, operands) => operands[0].is_open_ended(),
            Regular::Binary(Operator::Intersection, operands) => operands.iter().all(Regular::is_open_ended),
            _ => self.parts().iter().any(Regular::is_open_ended),
        }
    }

    pub fn reverse(&mut self) {
        if let Regular::Sequence(parts) = self {
            parts.reverse();
        }
        self.parts_mut().iter_mut().for_each(Regular::reverse);
    }
}
