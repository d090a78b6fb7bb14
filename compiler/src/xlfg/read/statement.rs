//! The statements of a functional description.

use ambigram_engine::image::instruction::SurfaceScope;

use super::condition::predicate_path;
use super::path::{defining, finding};
use super::scanner::{LITERAL_QUOTES, Read, Scanner};
use crate::diagnostic::{Finding, suggestion};
use crate::model::Name;
use crate::model::description::{Designator, Relation, Schema};
use crate::xlfg::syntax::{CUT, Content, Feature, Statement, daughter, daughters_in, required, substitute};

const LINK: [&str; 3] = ["⇒", "⟹", "=>"];

enum Operand {
    Designator(Designator),
    Content(Content),
}

/// A schema, and perhaps what is said of one f-structure.
type Said = (Schema, Option<(Designator, Content)>);

fn mark(name: Name) -> Schema {
    Schema::Mark { mark: Designator::Atom(name), on_mother: true }
}

impl Scanner<'_> {
    pub fn block(&mut self) -> Read<Vec<Statement>> {
        self.expect("{")?;
        let mut statements = Vec::new();
        while !self.accept("}") {
            statements.extend(self.statement()?);
        }
        Ok(statements)
    }

    fn statement(&mut self) -> Read<Vec<Statement>> {
        self.nested(|this| match this.peek() {
            None => Err(this.expected("a statement or `}`")),
            Some('{') => this.block(),
            _ if this.accept(";") => Ok(Vec::new()),
            _ if this.accept("if") => this.conditional().map(|only| vec![only]),
            _ if this.accept("switch") => this.selection(),
            _ if this.accept_any(&["with", "let"]) => this.binding().map(|only| vec![only]),
            _ => this.plain().map(|only| vec![only]),
        })
    }

    fn conditional(&mut self) -> Read<Statement> {
        let (start, mut condition) = (self.start(), self.condition()?);
        let mut names = Schema::all(std::mem::take(&mut self.scope.names));
        self.number_bare_daughters(start, [&mut names, &mut condition]);
        let then = self.statement()?;
        if self.look(|this| this.accept(";") && this.accept("else")) {
            self.accept(";");
        }
        let otherwise = if self.accept("else") { self.statement()? } else { Vec::new() };
        Ok(Statement::If { names, condition, then, otherwise })
    }

    /// `switch`, as conditionals on the category of a daughter.
    fn selection(&mut self) -> Read<Vec<Statement>> {
        self.expect("(")?;
        let number = self.presence()?;
        self.expect(")")?;
        self.expect("{")?;
        let own = self.scope.daughters.as_ref().map_or(Vec::new(), |daughters| daughters[number - 1].clone());
        let (mut cases, mut others, mut labels, mut default) = (Vec::new(), own.clone(), Vec::new(), None);
        while !self.accept("}") {
            if self.accept("default") {
                default = Some(cases.len());
            } else {
                self.expect("case")?;
                let label = self.category()?;
                if !own.contains(&label.name) {
                    let advice = suggestion(&label.name, own.iter().map(|name| &**name));
                    let fault = format!("constituent {number} is never {}{advice}", label.name);
                    self.report.warn(label.span, fault);
                }
                others.retain(|other| *other != label.name);
                labels.push(label.name);
            }
            self.expect(":")?;
            let (mut then, body) = (Vec::new(), self.start());
            while !self.look(|this| this.accept_any(&["case", "default", "}"])) {
                then.extend(self.statement()?);
            }
            // Labels with nothing between them share what follows.
            if self.start() > body {
                cases.push((std::mem::take(&mut labels), then));
            }
        }
        // Wherever it stands, the default has only what no case names.
        if let Some((labels, _)) = default.and_then(|at| cases.get_mut(at)) {
            labels.append(&mut others);
        }
        let conditional = |(labels, then)| {
            let condition = Schema::Category(daughter(number), labels);
            Statement::If { names: Schema::TRUE, condition, then, otherwise: Vec::new() }
        };
        Ok(cases.into_iter().map(conditional).collect())
    }

    fn binding(&mut self) -> Read<Statement> {
        self.accept("$");
        let (start, variable) = (self.start(), self.name("a variable")?);
        if !self.accept_any(&["in", "∈"]) {
            return Err(self.expected("`in`"));
        }
        let (path, local) = (finding(&self.designator()?), self.local());
        let names = std::mem::take(&mut self.scope.names);
        let mut binding = Schema::all(names.into_iter().chain([Schema::equal(Designator::Local(local.clone()), path)]));
        self.number_bare_daughters(start, [&mut binding]);
        self.scope.variables.push((variable.name, local));
        let body = self.statement()?;
        self.scope.variables.pop();
        Ok(Statement::With { binding, body })
    }

    fn plain(&mut self) -> Read<Statement> {
        let start = self.start();
        let (schema, mut content) = if self.cut() {
            self.project.has_cuts = true;
            (mark(CUT.into()), None)
        } else if self.accept("mark") {
            let named = self.name("the name of a mark")?;
            self.usage.iter_mut().for_each(|usage| usage.marks.note(&named.name, named.span, Vec::new));
            (mark(named.name), None)
        } else {
            self.equation()?
        };
        let span = self.since(start);
        if !self.accept(";") && self.peek() != Some('}') {
            return Err(self.expected("`;` at the end of the statement"));
        }
        let mut schema = Schema::all(std::mem::take(&mut self.scope.names).into_iter().chain([schema]));
        let mut designators = match &mut content {
            Some((owner, Content::Capture(source))) => vec![owner, source],
            Some((owner, _)) => vec![owner],
            None => Vec::new(),
        };
        let mut others = Schema::Concat(designators.iter().map(|designator| (**designator).clone()).collect());
        self.number_bare_daughters(start, [&mut schema, &mut others]);
        designators.iter_mut().zip(others.designators()).for_each(|(old, new)| **old = new.clone());
        Ok(Statement::Plain { schema, content, span })
    }

    /// In a rule, `^ = !` is ASCII for `↑ = ↓`, so there the cut needs the real arrow or its keyword.
    fn cut(&mut self) -> bool {
        let arrows: &[&str] = if self.scope.daughters.is_some() { &["↑"] } else { &["↑", "^"] };
        let read = |this: &mut Self| {
            (this.accept(CUT) || this.accept_any(arrows) && this.accept("=") && this.accept("!"))
                && matches!(this.peek(), Some(';' | '}'))
        };
        self.look(read) && read(self)
    }

    /// A bare `↓` is the one daughter that its statement names, or else the first.
    fn number_bare_daughters<const N: usize>(&mut self, start: usize, schemata: [&mut Schema; N]) {
        let mut numbers: Vec<usize> = schemata.iter().flat_map(|schema| daughters_in(schema)).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let number = match numbers[..] {
            [0, only] => only,
            [0, ..] if self.scope.daughters.as_ref().is_some_and(|daughters| daughters.len() > 1) => {
                self.report.warn(self.since(start), "this ↓ has no number, and is taken to be ↓1");
                1
            }
            _ => 1,
        };
        let bare = daughter(0);
        for schema in schemata {
            substitute(schema, |designator| (*designator == bare).then(|| daughter(number)));
        }
    }

    fn operand(&mut self) -> Read<Operand> {
        if self.starts_designator() {
            let designator = self.designator()?;
            let is_unquoted = self.text[..self.end].trim_end_matches(')').trim_end().ends_with("lex");
            Ok(match designator.last_attribute() {
                Some((name, start, before)) if &**name == "lex" && is_unquoted && *start != Designator::Up => {
                    Operand::Content(Content::Capture(Designator::join(start, before)))
                }
                _ => Operand::Designator(defining(designator)),
            })
        } else if self.peek().is_some_and(|c| "[{(@".contains(c)) {
            Ok(Operand::Content(Content::Structure(vec![self.unnamed_feature()?])))
        } else {
            self.atoms().map(Operand::Designator)
        }
    }

    fn equation(&mut self) -> Read<Said> {
        let start = self.start();
        let is_condition = self.look(|this| this.accept_any(&["¬", "~", "not"]))
            || self.starts_negation()
            || self.starts_presence()
            || self.peek() == Some('(') && !self.starts_designator() && !self.starts_distribution();
        if is_condition {
            return Ok((required(self.condition()?), None));
        }
        let left = self.operand()?;
        if self.accept_any(&["∈", "in"]) {
            return self.membership(left);
        } else if self.starts_connective() || matches!(self.peek(), Some(';' | '}')) {
            if let (Operand::Content(content @ Content::Structure(_)), false) = (left, self.starts_connective()) {
                return Ok((Schema::TRUE, Some((Designator::Up, content))));
            }
            self.at = start;
            self.scope.names.clear();
            return Ok((required(self.condition()?), None));
        } else if !self.accept_any(&LINK) && !self.accept("=") {
            return Err(self.expected("`=`, `∈`, `⇒`, `==`, `≠` or `;`"));
        }
        if let Operand::Designator(path) = &left
            && let Some((attribute, owner)) = predicate_path(path)
            && !self.starts_designator()
        {
            return self.predication(owner, attribute);
        }
        match (left, self.operand()?) {
            (Operand::Designator(left), Operand::Designator(right)) => match predicate_path(&right) {
                Some((attribute, owner)) if self.text[start..].starts_with(LITERAL_QUOTES) => self.look(|this| {
                    this.at = start;
                    this.predication(owner, attribute)
                }),
                _ if [&left, &right].iter().any(|side| predicate_path(side).is_some_and(|own| own.0 != "PRED")) => {
                    Err(Finding::error(self.since(start), "a LEXEME or SUBCAT can be given only a value in quotes"))
                }
                _ => Ok((Schema::equal(left, right), None)),
            },
            (Operand::Designator(owner), Operand::Content(content))
            | (Operand::Content(content), Operand::Designator(owner)) => Ok((Schema::TRUE, Some((owner, content)))),
            _ => Err(Finding::error(self.since(start), "one side of an equation must be a path")),
        }
    }

    fn starts_distribution(&mut self) -> bool {
        self.look(|this| this.accept("(") && this.accept("["))
    }

    fn predication(&mut self, owner: Designator, attribute: &str) -> Read<Said> {
        let structure = vec![Feature::Predicate(self.predicate(attribute)?)];
        Ok((Schema::TRUE, Some((owner, Content::Structure(structure)))))
    }

    fn membership(&mut self, member: Operand) -> Read<Said> {
        let set = defining(self.designator()?);
        let (member, content) = match member {
            Operand::Designator(member) => (member, None),
            Operand::Content(content) => {
                let member = Designator::Local(self.local());
                (member.clone(), Some((member, content)))
            }
        };
        Ok((Schema::Relate(Relation::Member(SurfaceScope::None), [member, set]), content))
    }
}
