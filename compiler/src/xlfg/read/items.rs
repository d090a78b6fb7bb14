//! The items of a file: declarations, macros, rules and lexical entries.

use std::rc::Rc;

use ambigram_engine::image::token_class::TokenClass;

use super::scanner::{Read, Scanner, Scope, is_name_part};
use crate::diagnostic::{Finding, suggestion};
use crate::model::Name;
use crate::xlfg::syntax::{Constituent, Entry, Feature, Headword, Named, Rule, Triplet};

const ARROWS: [&str; 4] = ["→", "⟶", "-->", "->"];
const DECLARATIONS: [&str; 7] = [
    "start symbol",
    "functions",
    "grammatical functions",
    "optimality order",
    "generation order",
    "include",
    "lexicon",
];
const MAX_READINGS: usize = 10_000;

type Readings = Vec<Vec<Rc<Triplet>>>;

impl Scanner<'_> {
    /// Adds the items of the file to the project. In a large lexicon, the end of a line ends an entry.
    pub fn items(&mut self, is_large_lexicon: bool) {
        while self.peek().is_some() {
            let start = self.at;
            (self.scope, self.end) = (Scope::default(), start);
            if let Err(finding) = self.item(is_large_lexicon) {
                self.recover(start, finding.span.map_or(self.at, |span| span.start as usize));
                self.report.add(finding);
            }
        }
    }

    /// Goes on at the first line after `fault` that looks like an item, and is indented no more than this one.
    fn recover(&mut self, start: usize, fault: usize) {
        let indent = start - self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let from = fault.max(start);
        let mut lines = self.text[from..].match_indices('\n').map(|(at, _)| from + at + 1);
        let begins_item = |&at: &usize| {
            let line = self.text[at..].lines().next().unwrap_or("");
            let rest = line.trim_start();
            let (word, after) = rest.split_at(rest.find(|c| !is_name_part(c)).unwrap_or(rest.len()));
            let is_inner = ["if", "else", "case", "switch", "with", "let", "mark", "not", "cut"].contains(&word)
                || after.trim_start().starts_with(':');
            line.len() - rest.len() <= indent
                && (!word.is_empty() && !is_inner || rest.starts_with(['"', '`', '‘', '#']))
        };
        self.at = lines.find(begins_item).unwrap_or(self.text.len());
    }

    fn item(&mut self, is_large_lexicon: bool) -> Read<()> {
        if self.accept(";") {
            Ok(())
        } else if self.rest().starts_with('@') {
            let name = self.macro_name()?;
            self.expect(":")?;
            let body = self.features(";")?;
            self.project.macros.push((name, body));
            Ok(())
        } else if self.accept("#") {
            self.compound(is_large_lexicon)
        } else if self.starts_rule() {
            self.rule()
        } else if let Some(keyword) = self.keyword()? {
            self.declaration(&keyword)?;
            self.expect(";")
        } else {
            self.entry(is_large_lexicon)
        }
    }

    fn starts_rule(&mut self) -> bool {
        self.look(|this| this.category().is_ok() && this.accept_any(&ARROWS))
    }

    /// The one or two words of a declaration, if a colon follows them.
    fn keyword(&mut self) -> Read<Option<Named>> {
        let start = self.start();
        let words = |this: &mut Self| [this.word(), this.word()];
        if !self.look(|this| words(this)[0].is_some() && this.accept(":")) {
            return Ok(None);
        }
        let words: Vec<String> = words(self).iter().flatten().map(|word| word.name.replace('_', " ")).collect();
        let keyword = Named { name: words.join(" ").into(), span: self.since(start) };
        self.expect(":").map(|()| Some(keyword))
    }

    fn declaration(&mut self, Named { name: keyword, span }: &Named) -> Read<()> {
        let replaced = match &**keyword {
            "start symbol" => {
                let category = self.category()?;
                self.project.start.replace(category)
            }
            "functions" | "grammatical functions" => {
                self.project.functions.get_or_insert_default();
                while self.peek() != Some(';') {
                    let function = self.attribute("a function")?.name;
                    self.project.functions.get_or_insert_default().push(function);
                    if !self.accept(",") {
                        break;
                    }
                }
                None
            }
            "optimality order" | "generation order" => {
                let (start, mut order) = (self.start(), String::new());
                while let Some(c) = self.peek().filter(|&c| is_name_part(c) || "+*(),".contains(c)) {
                    match self.word() {
                        Some(mark) => order.extend([&*mark.name, " "]),
                        None => {
                            order.push(if c == ',' { ' ' } else { c });
                            self.advance(1);
                        }
                    }
                }
                let order = Named { name: order.into(), span: self.since(start) };
                self.project.orders[usize::from(keyword.starts_with("generation"))].replace(order)
            }
            "include" | "lexicon" => {
                let file = self.string()?.ok_or_else(|| self.expected("a file name in double quotes"))?;
                self.project.files.push((file, &**keyword == "lexicon"));
                None
            }
            _ => {
                let advice = suggestion(keyword, DECLARATIONS);
                return Err(Finding::error(*span, format!("there is no declaration `{keyword}`{advice}")));
            }
        };
        if let Some(earlier) = replaced {
            let finding = Finding::warning(*span, format!("the {keyword} is declared again, and the last is used"));
            self.report.add(finding.noting([("it was first declared".into(), earlier.span)]));
        }
        Ok(())
    }

    fn rule(&mut self) -> Read<()> {
        let (start, mother, mut constituents) = (self.start(), self.category()?, Vec::new());
        self.accept_any(&ARROWS);
        while !matches!(self.peek(), Some(';' | '{')) {
            if self.starts_rule() || self.peek().is_none() {
                return Err(self.expected("`;` or `{` at the end of the rule"));
            }
            constituents.push(self.constituent()?);
        }
        let names = |constituent: &Constituent| constituent.categories.iter().map(|c| c.name.clone()).collect();
        self.scope.daughters = Some(constituents.iter().map(names).collect());
        self.accept(";");
        let statements = if self.peek() == Some('{') { self.block()? } else { Vec::new() };
        let span = self.since(start);
        self.project.rules.push(Rule { mother, constituents, statements, span });
        Ok(())
    }

    fn constituent(&mut self) -> Read<Constituent> {
        let optional = self.accept("[");
        let close = if optional { Some("]") } else { self.accept("(").then_some(")") };
        let mut categories = vec![self.category()?];
        while self.accept("|") {
            categories.push(self.category()?);
        }
        close.map_or(Ok(()), |close| self.expect(close))?;
        let start = self.start();
        if self.accept_any(&["*", "∗", "+"]) {
            return Err(Finding::error(self.since(start), "XLFG has no repetition in rules; write a recursive rule"));
        }
        if let Some(usage) = &mut self.usage {
            categories.iter().for_each(|category| usage.daughters.note(&category.name, category.span, Vec::new));
        }
        Ok(Constituent { categories, optional })
    }

    /// A word of the lexicon, and whether it was in quotes.
    fn form(&mut self) -> Read<(Named, bool)> {
        let quoted = if self.starts_quoted_name() { self.identifier()? } else { self.string()? };
        if let Some(Named { name, span }) = quoted {
            let words: Vec<&str> = name.split_whitespace().collect();
            return match words.is_empty() {
                true => Err(Finding::error(span, "a form cannot be empty; an empty category is a rule like `NPro →;`")),
                false => Ok((Named { name: words.join(" ").into(), span }, true)),
            };
        }
        let (start, rest) = (self.start(), self.rest());
        let length = rest.find(|c: char| c.is_whitespace() || c.is_control() || "[](){};|&".contains(c));
        match length.unwrap_or(rest.len()) {
            0 => Err(self.expected("a declaration, a rule or a lexical entry")),
            length => {
                self.advance(length);
                Ok((Named { name: rest[..length].into(), span: self.since(start) }, false))
            }
        }
    }

    fn entry(&mut self, is_large_lexicon: bool) -> Read<()> {
        let (form, is_quoted) = self.form()?;
        let headword = match &*form.name {
            _ if is_quoted => Headword::Form(form.name.clone()),
            "_UNKNOWN_" => Headword::Unknown,
            "_INTEGER_" => Headword::Class(TokenClass::Integer),
            "_REAL_" | "_FLOAT_" => Headword::Class(TokenClass::Real),
            "_URL_" => Headword::Class(TokenClass::Url),
            "_EMAIL_" => Headword::Class(TokenClass::Email),
            _ => Headword::Form(form.name.clone()),
        };
        let readings = self.homonyms()?;
        if !matches!(headword, Headword::Form(_)) && readings.iter().any(|reading| reading.len() > 1) {
            return Err(Finding::error(form.span, format!("{} cannot be a portmanteau", form.name)));
        }
        self.end_of_entry(is_large_lexicon)?;
        self.project.entries.push(Entry { headword, readings });
        Ok(())
    }

    /// The semicolon may be left out where nothing could be mistaken for more of the entry.
    fn end_of_entry(&mut self, is_large_lexicon: bool) -> Read<()> {
        let (before, next) = (&self.text[..self.end], self.start());
        let is_over = before.ends_with('}')
            || next == self.text.len() && (is_large_lexicon || before.ends_with([']', ')']))
            || is_large_lexicon && self.text[self.end..next].contains('\n');
        if self.accept(";") || is_over { Ok(()) } else { Err(self.expected("`;` at the end of the entry")) }
    }

    fn homonyms(&mut self) -> Read<Readings> {
        let mut readings = Readings::new();
        loop {
            let previous = readings.last().and_then(|reading| reading.last()).map(|last| last.head.name.clone());
            let (start, mut sequences) = (self.start(), self.part(previous)?);
            while self.accept("&") {
                let nexts = self.part(None)?;
                if sequences.len() * nexts.len() > MAX_READINGS {
                    return Err(Finding::error(self.since(start), "this portmanteau has more than 10,000 readings"));
                }
                let extended =
                    |first: &Vec<_>| nexts.iter().map(|next| [&first[..], next].concat()).collect::<Vec<_>>();
                sequences = sequences.iter().flat_map(extended).collect();
            }
            readings.extend(sequences);
            if !self.accept("|") {
                return Ok(readings);
            }
        }
    }

    /// A homonym that names no category has that of the `previous` one.
    fn part(&mut self, previous: Option<Name>) -> Read<Readings> {
        if self.accept("(") {
            let readings = self.nested(Self::homonyms)?;
            return self.expect(")").map(|()| readings);
        }
        let start = self.start();
        let category = match previous.filter(|_| self.peek() == Some('[')) {
            Some(name) => Named { name, span: self.span(start, start + 1) },
            None if self.peek() == Some('[') => {
                let fault = "expected a category before the f-structure, as in `owl N [PRED: 'OWL']`";
                return Err(Finding::error(self.span(start, start + 1), fault));
            }
            None => self.category()?,
        };
        Ok(vec![vec![Rc::new(self.triplet(category)?)]])
    }

    fn triplet(&mut self, head: Named) -> Read<Triplet> {
        let structure = match self.peek() {
            Some('[') => match self.alternatives()? {
                Feature::Either(mut only) if only.len() == 1 => only.swap_remove(0),
                several => vec![several],
            },
            Some('@') if !self.look(|this| this.macro_name().is_ok() && this.accept(":")) => {
                vec![Feature::Macro(self.macro_name()?)]
            }
            _ => Vec::new(),
        };
        let statements = if self.peek() == Some('{') { self.block()? } else { Vec::new() };
        Ok(Triplet { head, structure, statements })
    }

    fn compound(&mut self, is_large_lexicon: bool) -> Read<()> {
        let lexeme = match self.rest().starts_with(['\'', '’']) {
            true => self.literal().map(|span| Named { name: self.slice(span).trim().into(), span })?,
            false => self.form()?.0,
        };
        loop {
            let (first, compound) = (self.project.predicates.len(), self.triplet(lexeme.clone())?);
            // Its own frame applies through this entry alone, so other predicates need not allow for it.
            let is_own = |predicate: &Rc<_>| {
                compound
                    .structure
                    .iter()
                    .any(|own| matches!(own, Feature::Predicate(own) if Rc::ptr_eq(own, predicate)))
            };
            self.project.predicates.extract_if(first.., |predicate| is_own(predicate)).for_each(drop);
            self.project.compounds.push(compound);
            if !self.accept("|") {
                return self.end_of_entry(is_large_lexicon);
            }
        }
    }
}
