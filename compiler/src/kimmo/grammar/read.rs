//! Reads the statements of a grammar file. It goes on past an error, at the next keyword.

use rustc_hash::FxHashMap;

use super::features::Features;
use super::rule::symbol_of;
use super::scanner::{Context, Scanner, names};
use super::syntax::{Definition, GrammarFile, Mapping, Source};
use crate::diagnostic::{Finding, Report};
use crate::kimmo::cursor::{Cursor, Read, Token};
use crate::kimmo::files::Text;
use crate::model::Name;

const PARAMETERS: &str =
    "Start symbol, Attribute order, Category feature, Lexical feature, Gloss feature, RootGloss feature and Restrictor";

pub fn read(text: &Text, comment: char, report: &mut Report) -> GrammarFile {
    let file = GrammarFile {
        definitions: FxHashMap::default(),
        rules: Vec::new(),
        start: None,
        attribute_order: None,
        category_feature: "cat".into(),
        lexical_feature: "lex".into(),
        gloss_feature: "gloss".into(),
    };
    let (cursor, errors) = (Cursor::new(&text.contents, text.file, comment), report.errors_met);
    let mut scanner = Scanner { cursor, context: Context::Plain, file, tests: FxHashMap::default(), depth: 0, report };
    while !scanner.cursor.rest().is_empty() {
        scanner.context = Context::Plain;
        if scanner.peek_keyword() == Some("end") {
            scanner.end();
            break;
        } else if let Err(finding) = scanner.statement() {
            scanner.report.add(finding);
            scanner.skip_statement();
        }
    }
    if scanner.file.rules.is_empty() && scanner.report.errors_met == errors {
        scanner.report.error(cursor.here(), "this grammar has no rule");
    }
    scanner.file
}

impl Scanner<'_, '_> {
    fn skip_statement(&mut self) {
        self.context = Context::Plain;
        while self.peek_keyword().is_none() && self.cursor.token().is_some() {}
    }

    /// A category that is called End ends the file too, which its author will not have meant.
    fn end(&mut self) {
        if let Some(word) = self
            .word()
            .filter(|word| word.text != "END" && !self.cursor.rest().trim_start_matches('.').trim().is_empty())
        {
            self.report.warn(
                word.span,
                format!("{} is the keyword END in any letter case, so the file is read no further", word.text),
            );
        }
    }

    fn statement(&mut self) -> Read<()> {
        let (keyword, span) = (self.peek_keyword(), self.cursor.here());
        let keyword = keyword.ok_or_else(|| self.cursor.expected("Let, Define, Parameter, Constraint, Rule or End"))?;
        self.word();
        match keyword {
            "let" => {
                let name = self.name("the name of the template")?;
                // A faulty template is still defined, or each use of it would be one more error.
                let body = self.expect_word("be").and_then(|()| self.definition());
                self.define(name, Definition::Template(body.clone().unwrap_or(vec![Features::empty()])));
                body?;
            }
            "define" => {
                let name = self.name("the name of the lexical rule")?;
                self.expect_word("as")?;
                let mut mappings = vec![self.mapping()?];
                while !self.ends_statement() {
                    mappings.push(self.mapping()?);
                }
                self.define(name, Definition::LexicalRule(mappings));
            }
            "constraint" => {
                let name = self.name("the name of the constraint")?;
                let test = self.expect_word("is").and_then(|()| self.test())?;
                if self.tests.insert(name.text.into(), test).is_some() {
                    self.report.warn(
                        name.span,
                        format!("the constraint {} is defined again, and this replaces it", name.text),
                    );
                }
            }
            "parameter" => self.parameter()?,
            "rule" => {
                self.context = Context::Rule;
                let rule = self.rule()?;
                self.file.rules.push(rule);
            }
            "lexicon" => {
                self.report.warn(span, "a Lexicon statement is for PC-PATR, and is passed over");
                self.skip_statement();
            }
            _ => self.skip_statement(),
        }
        self.cursor.eat(".");
        Ok(())
    }

    fn define(&mut self, name: Token<'_>, definition: Definition) {
        if self.file.definitions.insert(name.text.into(), definition).is_some() {
            self.report.warn(name.span, format!("{} is defined again, and this replaces it", name.text));
        }
    }

    /// A path that begins with `in` or with `out`, without that.
    fn path_from(&mut self, first: &str) -> Read<Vec<Name>> {
        let span = self.cursor.here();
        match self.path()?.as_slice() {
            [own, rest @ ..] if own.text.eq_ignore_ascii_case(first) => Ok(names(rest)),
            _ => Err(Finding::error(span, format!("this path of a lexical rule must begin with `{first}`"))),
        }
    }

    fn mapping(&mut self) -> Read<Mapping> {
        let (span, output) = (self.cursor.here(), self.path_from("out")?);
        let overwrites = self.cursor.eat("=>");
        if !overwrites && !self.cursor.eat("=") {
            return Err(self.cursor.expected("`=` or `=>`"));
        } else if self.sees("<") {
            return Ok(Mapping { output, source: Source::Input(self.path_from("in")?), overwrites, span });
        }
        let disjunctive = Finding::error(self.cursor.here(), "a lexical rule cannot assign a disjunction");
        let [value] = self.whole_value()?.try_into().map_err(|_| disjunctive)?;
        Ok(Mapping { output, source: Source::Value(value), overwrites, span })
    }

    fn parameter(&mut self) -> Read<()> {
        self.cursor.eat(":");
        let (span, mut words) = (self.cursor.here(), Vec::new());
        while self.expect_word("is").is_err() {
            words.push(self.symbol().ok_or_else(|| self.cursor.expected("`is`"))?.text.to_ascii_lowercase());
        }
        match words.join(" ").as_str() {
            "start symbol" => self.file.start = Some(symbol_of(self.name("a category")?)),
            "attribute order" => {
                self.file.attribute_order =
                    Some(std::iter::from_fn(|| self.symbol()).map(|name| name.text.into()).collect());
            }
            "category feature" => self.file.category_feature = self.name("an attribute")?.text.into(),
            "lexical feature" => self.file.lexical_feature = self.name("an attribute")?.text.into(),
            "gloss feature" => self.file.gloss_feature = self.name("an attribute")?.text.into(),
            "rootgloss feature" => {
                self.name("an attribute")?;
                self.report.warn(span, "RootGloss is for PC-PATR: no morph of a two-level lexicon gets that feature");
            }
            // A restrictor steers PC-KIMMO's prediction, and changes no result.
            "restrictor" => {
                while self.sees("<") {
                    self.path()?;
                }
            }
            other => {
                return Err(Finding::error(span, format!("there is no parameter `{other}`; they are {PARAMETERS}")));
            }
        }
        Ok(())
    }
}
