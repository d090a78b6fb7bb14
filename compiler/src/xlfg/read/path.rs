//! Designators: `↑`, `↓2`, variables, and paths with variable attributes and regular expressions.

use super::scanner::{Read, Scanner};
use crate::diagnostic::Finding;
use crate::model::description::{Designator, Move, Schema, Segment, Term, Uncertainty};
use crate::model::regular::Regular;
use crate::xlfg::syntax::daughter;

/// `segments` as a path over attributes that exist already, unless one of them is variable.
fn existing(segments: Vec<Segment>) -> Option<Uncertainty> {
    let part = |segment| match segment {
        Segment::Attribute(name) => Some(Move::Existing(name).alone()),
        Segment::Uncertain { path, .. } => Some(path),
        Segment::Variable(_) => None,
    };
    segments.into_iter().map(part).collect::<Option<_>>().map(Regular::Sequence)
}

fn uncertain(path: Uncertainty) -> Segment {
    Segment::Uncertain { path, inside_out: false }
}

/// A path that finds its attributes and makes none, as that of `with` does.
pub fn finding(designator: &Designator) -> Designator {
    let (start, segments) = designator.split();
    let find = |segment: &Segment| existing(vec![segment.clone()]).map_or_else(|| segment.clone(), uncertain);
    Designator::join(start, &segments.iter().map(find).collect::<Vec<_>>())
}

/// A path in a defining equation, which makes the attributes that are not in a cycle.
pub fn defining(mut designator: Designator) -> Designator {
    fn construct(path: &mut Uncertainty) {
        match path {
            Regular::Term(Term { symbol: Some(step), .. }) => {
                if let Move::Existing(name) = step {
                    *step = Move::Constructive(name.clone());
                }
            }
            Regular::Repeat { .. } => {}
            _ => path.parts_mut().iter_mut().for_each(construct),
        }
    }
    if let Designator::Path(_, segments) = &mut designator {
        for segment in segments {
            if let Segment::Uncertain { path, .. } = segment {
                construct(path);
            }
        }
    }
    designator
}

impl Scanner<'_> {
    /// Whether a `!` comes next that negates, rather than stands for `↓`.
    pub fn starts_negation(&mut self) -> bool {
        self.rest().strip_prefix('!').is_some_and(|after| after.starts_with(['(', '$']))
    }

    /// Whether a designator comes next, rather than a value or a condition in parentheses.
    pub fn starts_designator(&mut self) -> bool {
        self.look(|this| {
            let is_path = this.accept("(");
            let has_root = !matches!(this.root(), Ok(None));
            has_root && !(is_path && this.starts_connective())
        })
    }

    fn root(&mut self) -> Read<Option<Designator>> {
        let start = self.start();
        if self.accept_any(&["↑", "^"]) {
            return Ok(Some(Designator::Up));
        } else if !self.starts_negation() && self.accept_any(&["↓", "!"]) {
            return self.daughter_number(start).map(|number| Some(daughter(number)));
        }
        let variable = self.look(|this| {
            let has_sigil = this.accept("$");
            this.identifier().ok().flatten().map(|named| (has_sigil, named.name, this.at))
        });
        let Some((has_sigil, name, end)) = variable else { return Ok(None) };
        match self.scope.variables.iter().rfind(|(own, _)| *own == name) {
            Some((_, local)) => {
                let local = Designator::Local(local.clone());
                self.advance(end - start);
                Ok(Some(local))
            }
            None if has_sigil => Err(Finding::error(self.span(start, end), format!("no `with` binds ${name} here"))),
            None => Ok(None),
        }
    }

    /// The number after a `↓` or `$` that began at `start`, or 0 if there is none.
    pub fn daughter_number(&mut self, start: usize) -> Read<usize> {
        let rest = self.rest();
        let digits = &rest[..rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len())];
        if !digits.is_empty() {
            self.advance(digits.len());
        }
        let fault = match (self.scope.daughters.as_ref().map(Vec::len), digits.parse::<usize>()) {
            (None, _) => "a lexical entry has no daughters, so it can refer only to ↑".into(),
            (Some(0), _) => "this rule has no constituents".into(),
            _ if digits.is_empty() => return Ok(0),
            (Some(count), Ok(number)) if (1..=count).contains(&number) => return Ok(number),
            (Some(1), _) => format!("there is no constituent {digits}: this rule has only one"),
            (Some(count), _) => format!("there is no constituent {digits}: this rule has {count}"),
        };
        Err(Finding::error(self.since(start), fault))
    }

    pub fn designator(&mut self) -> Read<Designator> {
        let is_path = self.accept("(");
        let root = self.root()?.ok_or_else(|| self.expected("`↑`, `↓` or a variable"))?;
        Ok(if is_path { Designator::join(&root, &self.nested(Self::steps)?) } else { root })
    }

    /// The rest of a path or of a group, and its closing parenthesis.
    fn steps(&mut self) -> Read<Vec<Segment>> {
        let (start, mut sequences) = (self.start(), vec![Vec::new()]);
        while !self.accept(")") {
            if self.accept("|") {
                sequences.push(Vec::new());
            } else {
                let step = self.repeated_step()?;
                sequences.last_mut().into_iter().for_each(|last| last.extend(step.iter().cloned()));
            }
        }
        if sequences.len() == 1 {
            return Ok(sequences.swap_remove(0));
        }
        let branches = sequences.into_iter().map(|sequence| self.regular(sequence, start)).collect::<Read<_>>()?;
        Ok(vec![uncertain(Regular::Union(branches))])
    }

    fn regular(&self, segments: Vec<Segment>, start: usize) -> Read<Uncertainty> {
        let refusal = || Finding::error(self.since(start), "a variable attribute cannot be in a regular expression");
        existing(segments).ok_or_else(refusal)
    }

    fn repeated_step(&mut self) -> Read<Vec<Segment>> {
        let start = self.start();
        let segments = match self.peek() == Some('(') && !self.starts_designator() {
            true => self.expect("(").and_then(|()| self.nested(Self::steps))?,
            false => vec![self.step()?],
        };
        let bounds = [("*", 0, None), ("∗", 0, None), ("+", 1, None), ("?", 0, Some(1))];
        match bounds.into_iter().find(|(sign, ..)| self.accept(sign)) {
            Some((_, min, max)) => Ok(vec![uncertain(self.regular(segments, start)?.repeat(min, max))]),
            None => Ok(segments),
        }
    }

    /// An attribute, which may be put together from names and the values of paths.
    fn step(&mut self) -> Read<Segment> {
        let (start, mut pieces) = (self.start(), Vec::new());
        while pieces.is_empty() || self.accept("-") {
            pieces.push(match self.peek() {
                Some('(') => self.designator()?,
                _ => Designator::Atom(self.name("an attribute or `)`")?.name),
            });
        }
        if pieces.iter().all(|piece| matches!(piece, Designator::Atom(_))) {
            self.at = start;
            return self.attribute("an attribute").map(|attribute| Segment::Attribute(attribute.name));
        } else if pieces.len() == 1 {
            return Ok(Segment::Variable(pieces.swap_remove(0)));
        }
        let whole = Designator::Local(self.local());
        pieces.push(whole.clone());
        self.scope.names.push(Schema::Concat(pieces));
        Ok(Segment::Variable(whole))
    }
}
