//! Reads one rule: its right-hand side as all its plain expansions, and its constraints.

use super::features::MAX_ALTERNATIVES;
use super::scanner::{Scanner, names};
use super::syntax::{Constraint, Operand, Path, Rule, Symbol};
use crate::diagnostic::Finding;
use crate::kimmo::cursor::{Read, Token};

type Expansions = Vec<Vec<Symbol>>;

pub fn symbol_of(token: Token<'_>) -> Symbol {
    Symbol { name: token.text.into(), span: token.span }
}

impl Scanner<'_, '_> {
    pub fn rule(&mut self) -> Read<Rule> {
        if self.sees("{") {
            let (line, span) = ({ self.cursor }.line(), self.cursor.here());
            let end = line.and_then(|line| line.text.find('}'));
            self.cursor
                .take(1 + end.ok_or_else(|| Finding::error(span, "a rule's identifier must end on its own line"))?);
        }
        let mother = symbol_of(self.symbol().ok_or_else(|| self.cursor.expected("the symbol that the rule expands"))?);
        if !self.cursor.eat("->") && !self.cursor.eat("=") {
            return Err(self.cursor.expected("`->` or `=`"));
        }
        let expansions = self.alternatives()?;
        self.cursor.eat(":");
        let constraints = self.constraints(false)?;
        if !self.ends_statement() {
            return Err(self.cursor.expected("a constraint or the next statement"));
        }
        Ok(Rule { mother, expansions, constraints })
    }

    fn check_size(&self, size: usize) -> Read<()> {
        if size > MAX_ALTERNATIVES {
            return Err(Finding::error(self.cursor.here(), "this rule stands for more than 10,000 plain rules"));
        }
        Ok(())
    }

    fn alternatives(&mut self) -> Read<Expansions> {
        let mut expansions = self.sequence()?;
        while self.cursor.eat("/") {
            expansions.extend(self.sequence()?);
            self.check_size(expansions.len())?;
        }
        Ok(expansions)
    }

    /// Braces around a path begin a disjunction of constraints, and any others group symbols.
    fn sees_group(&mut self) -> bool {
        let mut cursor = self.cursor;
        while cursor.eat("{") {}
        self.sees("{") && !cursor.eat("<")
    }

    fn sequence(&mut self) -> Read<Expansions> {
        let mut sequences: Expansions = vec![Vec::new()];
        loop {
            let mut next = Expansions::new();
            if self.cursor.eat("(") {
                next = self.nested(Self::alternatives)?;
                next.push(Vec::new());
                self.expect(")")?;
            } else if self.sees_group() {
                self.expect("{")?;
                next = self.nested(Self::alternatives)?;
                self.expect("}")?;
            } else if let Some(symbol) = self.symbol() {
                next.push(vec![symbol_of(symbol)]);
            } else {
                return Ok(sequences);
            }
            self.check_size(sequences.len() * next.len())?;
            sequences =
                sequences.iter().flat_map(|first| next.iter().map(move |rest| [&first[..], rest].concat())).collect();
        }
    }

    fn rule_path(&mut self) -> Read<Path> {
        let span = self.cursor.here();
        match self.path()?.as_slice() {
            [symbol, attributes @ ..] => Ok(Path { symbol: symbol_of(*symbol), attributes: names(attributes) }),
            [] => Err(Finding::error(span, "a path in a rule begins with one of the rule's symbols")),
        }
    }

    fn operand(&mut self) -> Read<Operand> {
        if self.sees("<") { self.rule_path().map(Operand::Path) } else { self.whole_value().map(Operand::Values) }
    }

    fn constraints(&mut self, is_disjunct: bool) -> Read<Vec<Constraint>> {
        let mut constraints = Vec::new();
        loop {
            if self.cursor.eat("{") {
                let mut disjuncts = Vec::new();
                while disjuncts.is_empty() || self.cursor.eat("/") {
                    disjuncts.push(self.nested(|this| this.constraints(true))?);
                }
                self.expect("}")?;
                constraints.push(Constraint::Disjunction(disjuncts));
                continue;
            } else if !self.sees("<") {
                return Ok(constraints);
            }
            let (path, span) = (self.rule_path()?, self.cursor.here());
            if is_disjunct && (self.sees("==") || self.sees("<=")) {
                return Err(Finding::error(span, "only equations can stand in a disjunction of constraints"));
            }
            constraints.push(if self.cursor.eat("==") {
                Constraint::Logical(path, self.test()?)
            } else if self.cursor.eat("<=") {
                Constraint::PriorityUnion(path, self.operand()?)
            } else if self.cursor.eat("=") {
                Constraint::Equation(path, self.operand()?)
            } else {
                return Err(self.cursor.expected("`=`, `<=` or `==`"));
            });
        }
    }
}
