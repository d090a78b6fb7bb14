//! The items of a section: rules, templates, entries, feature declarations, configuration components.

use super::scanner::{Place, Read, Scanner};
use crate::model::Name;
use crate::xle::syntax::{
    Component, Declaration, Definition, Edit, Expr, Kind, LexicalEntry, Parameter, Setting, Subentry,
};

impl Scanner<'_> {
    /// Reads to the end of the section. An item with an error is reported and passed over.
    pub fn items<T>(&mut self, item: impl Fn(&mut Self) -> Read<T>) -> Vec<T> {
        let mut items = Vec::new();
        while self.peek().is_some() {
            if self.skip_stray_backquote() {
                continue;
            }
            match item(self) {
                Ok(item) => items.push(item),
                Err(finding) => {
                    self.report.add(*finding);
                    self.recover();
                }
            }
        }
        items
    }

    fn period(&mut self, start: usize, what: &str) -> Read<()> {
        if self.peek().is_none() {
            self.report.warn(self.since(start), "the last item of this section has no closing period");
        } else if !self.eat(".") {
            return self.expected(&format!("the period that ends {what}"));
        } else if self.rest().starts_with(char::is_alphanumeric) {
            let message = format!("this period ends {what}; inside a symbol, put a backquote before it");
            self.report.warn(self.since(self.at - 1), message);
        }
        Ok(())
    }

    fn edit(&mut self) -> Option<Edit> {
        let edits =
            [("+", Edit::Add), ("-", Edit::Remove), ("!", Edit::Replace), ("=", Edit::Retain), ("&", Edit::Intersect)];
        edits.into_iter().find(|(sign, _)| self.eat(sign)).map(|(_, edit)| edit)
    }

    fn name(&mut self, place: Place, what: &str) -> Read<Name> {
        let symbol = self.symbol(place, what)?;
        symbol.name().map_or_else(|| self.expected(what), Ok)
    }

    fn parameters(&mut self) -> Read<Vec<Parameter>> {
        let (start, mut parameters) = (self.start(), Vec::new());
        if self.eat("(") {
            self.until(")", start, |scanner| {
                while !scanner.sees(")") {
                    let name = scanner.name(Place::Path, "a parameter")?;
                    if parameters.iter().any(|other: &Parameter| other.name == name) {
                        let message = format!("{name} is already a parameter, so its second argument is passed over");
                        scanner.report.warn(scanner.since(start), message);
                    }
                    parameters.push(Parameter { name, optional: scanner.eat("?"), values: None });
                    scanner.eat(",");
                }
                Ok(())
            })?;
        }
        Ok(parameters)
    }

    /// The parameters of a rule, each perhaps with its values: `[_form $ {base fin}, _aux]`.
    fn declarations(&mut self) -> Read<Vec<Parameter>> {
        let mut parameters = Vec::new();
        loop {
            let name = self.name(Place::Description, "a parameter")?;
            let mut values = None;
            if self.eat("$") {
                self.expect("{")?;
                let values = values.insert(Vec::new());
                while !self.eat("}") {
                    values.push(self.name(Place::Description, "a value of the parameter")?);
                }
            }
            parameters.push(Parameter { name, optional: false, values });
            if !self.eat(",") {
                return Ok(parameters);
            }
        }
    }

    /// A faulty body matches nothing, so that its name is still defined for those that use it.
    fn body(&mut self, read: impl FnOnce(&mut Self) -> Read) -> Expr {
        let start = self.at;
        read(self).unwrap_or_else(|finding| {
            self.report.add(*finding);
            self.recover();
            self.node(Kind::Braces(Vec::new()), start)
        })
    }

    /// A rule, a metacategory or a macro.
    pub fn rule(&mut self) -> Read<Definition> {
        let (start, edit) = (self.start(), self.edit());
        self.peek();
        let mut name: Name = self.spelling(Place::Rule).0.into();
        if name.is_empty() || edit == Some(Edit::Retain) {
            self.at = start;
            return self.expected("a category to begin a rule");
        }
        let bracket = self.at;
        let mut parameters =
            if self.eat_adjacent("[") { self.until("]", bracket, Scanner::declarations)? } else { Vec::new() };
        let span = self.since(start);
        let is_rule = self.eat("-->") || self.eat("->");
        if !is_rule {
            if parameters.iter().any(|parameter| parameter.name.starts_with('_') || parameter.values.is_some()) {
                let message = format!("only a rule has parameters in brackets; a macro has them as in {name}(_a _b)");
                self.report.warn(span, message);
            }
            if !parameters.is_empty() {
                name = format!(
                    "{name}[{}]",
                    parameters.iter().map(|parameter| &*parameter.name).collect::<Vec<_>>().join(",")
                )
                .into();
            }
            parameters = self.parameters()?;
            if !self.eat("=") {
                return self.expected("`-->` or `=`");
            }
        }
        let body = self.body(|scanner| {
            let body = scanner.predicate(Place::Rule)?;
            if scanner.definition_sign() == Some("=") && !is_rule {
                let message = format!("{name} has no closing period; it is taken to end before the next definition");
                scanner.report.warn(span, message);
            } else {
                scanner.period(start, &format!("the definition of {name}"))?;
            }
            Ok(body)
        });
        Ok(Definition { edit, name, parameters, is_rule, body, span })
    }

    pub fn template(&mut self) -> Read<Definition> {
        let start = self.start();
        let name = self.name(Place::Description, "the name of a template")?;
        let (span, parameters) = (self.since(start), self.parameters()?);
        self.expect("=")?;
        let body = self.body(|scanner| {
            let path = |scanner: &mut Self| scanner.predicate(Place::Path);
            let body = scanner.schemata_or_path(|scanner| scanner.conjunction(false), path)?;
            scanner.period(start, "the template").map(|()| body)
        });
        Ok(Definition { edit: None, name, parameters, is_rule: false, body, span })
    }

    pub fn lexical_entry(&mut self) -> Read<LexicalEntry> {
        let (start, mut headword) = (self.start(), String::new());
        while self.rest().starts_with(|c: char| !c.is_whitespace() && c != '"') {
            self.eat_adjacent("`");
            headword.extend(self.advance());
        }
        let span = self.since(start);
        let mut entry = LexicalEntry {
            headword: headword.into(),
            subentries: Vec::new(),
            keeps_others: false,
            is_faulty: false,
            span,
        };
        if let Err(finding) = self.subentries(&mut entry) {
            self.report.add(*finding);
            self.recover();
            entry.is_faulty = true;
        }
        Ok(entry)
    }

    fn subentries(&mut self, entry: &mut LexicalEntry) -> Read<()> {
        loop {
            let (start, edit) = (self.start(), self.edit());
            if edit == Some(Edit::Intersect) {
                self.at = start;
                return self.expected("one of `+`, `-`, `!` and `=`");
            }
            let category = self.name(Place::Rule, &format!("a category for {}", entry.headword))?;
            let span = self.since(start);
            let is_bare = matches!(self.peek(), None | Some('.' | ';'));
            if is_bare && edit.is_none() && matches!(&*category, "ETC" | "ONLY") {
                entry.keeps_others = &*category == "ETC";
            } else {
                let edit = edit.unwrap_or(Edit::Replace);
                let morpheme = match self.eat("*") {
                    true => Some(false),
                    false if is_bare && matches!(edit, Edit::Remove | Edit::Retain) => None,
                    false => Some(self.morphcode(&entry.headword, &category).map(|()| true)?),
                };
                entry.subentries.push(Subentry {
                    edit,
                    category,
                    morpheme,
                    schemata: self.node(Kind::Sequence(Vec::new()), start),
                    span,
                });
                let at = entry.subentries.len() - 1;
                entry.subentries[at].schemata = self.conjunction(false)?;
            }
            let goes_on = self.eat(";") && !matches!(self.peek(), None | Some('.'));
            if self.is_at_entry() {
                self.report.warn(
                    entry.span,
                    format!(
                        "the entry for {} has no closing period; it is taken to end before the next entry",
                        entry.headword
                    ),
                );
                return Ok(());
            } else if !goes_on {
                self.period(start, &format!("the entry for {}", entry.headword))?;
                return Ok(());
            }
        }
    }

    /// Any morphcode but `*` means a stem or a tag.
    fn morphcode(&mut self, headword: &str, category: &str) -> Read<()> {
        let code = self.name(Place::Rule, "a morphcode, `*` or `XLE`")?;
        if !code.eq_ignore_ascii_case("XLE") && (self.sees("* ") || self.sees("*.") || self.sees("XLE")) {
            let cause = format!("a headword of two words is written {headword}` {category}");
            return self.expected_because("schemata after the morphcode", &cause);
        }
        Ok(())
    }

    pub fn feature_declaration(&mut self) -> Read<Declaration> {
        let (start, edit) = (self.start(), self.edit());
        if matches!(edit, Some(Edit::Remove | Edit::Retain)) {
            self.at = start;
            return self.expected("a feature, alone or after `&`, `+` or `!`");
        }
        let mut feature = self.name(Place::Description, "a feature")?;
        if self.eat_adjacent("::") {
            feature = format!("{feature}::").into();
        }
        let span = self.since(start);
        self.eat(":");
        let body: Expr = self.conjunction(false)?;
        self.period(start, "the declaration")?;
        let is_empty = matches!(&*body.kind, Kind::Sequence(parts) if parts.is_empty());
        Ok(Declaration { edit, feature, body: (!is_empty).then_some(body), span })
    }

    /// Names of files and versions hold periods, so there only one before a space or a comment ends the component.
    pub fn component(&mut self) -> Read<Component> {
        let start = self.start();
        let name = self.name(Place::Rule, "the name of a component, such as ROOTCAT")?.to_string();
        let mut component = Component { name, values: Vec::new(), span: self.since(start) };
        let upper = component.name.to_uppercase();
        let holds_periods = !["RULES", "LEXENTRIES", "TEMPLATES", "FEATURES", "ROOTCAT", "EPSILON"].contains(&&*upper);
        let is_at_end = |scanner: &Self| {
            let goes_on = |rest: &str| rest.starts_with(|c: char| !c.is_whitespace() && !matches!(c, '"' | '<'));
            scanner.rest().strip_prefix('.').is_some_and(|rest| !(holds_periods && goes_on(rest)))
        };
        while self.peek().is_some() && !is_at_end(self) {
            let (start, mut text, mut depth) = (self.at, String::new(), 0);
            while let Some(c) = self
                .rest()
                .chars()
                .next()
                .filter(|&c| !is_at_end(self) && (depth > 0 || !c.is_whitespace() && c != '"'))
            {
                if self.skip_comment() {
                    text.push(' ');
                    continue;
                }
                text.extend(self.advance());
                depth += i32::from(c == '(') - i32::from(c == ')');
                if c == '`' {
                    text.extend(self.advance());
                } else if depth == 0 && text.rfind('[') > text.rfind(']') || matches!(&*text, "+" | "-") {
                    // Space has no meaning inside a complex category, or after an overlay's sign.
                    self.peek();
                } else if c == ')' && depth == 0 {
                    break;
                }
            }
            if depth > 0 {
                return self.expected("`)`");
            }
            component.values.push(Setting { text, span: self.since(start) });
        }
        if !self.eat(".") {
            self.period(start, "the component")?;
        }
        Ok(component)
    }
}
