//! Reads the compact form as facts, so that tags and the paths of arguments resolve by unification.

use ambigram_engine::packed::facts::{Context, Fact, Packed, Term};
use ambigram_engine::packed::unpack::Unpacked;
use indexmap::IndexMap;

use super::{SCOPE, is_delimiter, typed_for};
use crate::format::document::{Content, Document, Fault, Heading, MAX_NESTING};

struct Tag {
    variable: Term,
    first_use: usize,
    is_defined: bool,
}

struct Reader<'t> {
    text: &'t str,
    at: usize,
    depth: usize,
    numbers: u32,
    tags: IndexMap<String, Tag>,
    facts: Vec<Fact>,
    /// The facts that the arguments' paths imply. They come last, to keep the attributes in order.
    implied: Vec<Fact>,
}

/// `label` is the comment above the item.
pub fn read(text: &str, label: Option<String>) -> Result<Document, Fault> {
    let (tags, facts, implied) = Default::default();
    let mut reader = Reader { text, at: 0, depth: 0, numbers: 0, tags, facts, implied };
    let heading = Heading { sentence: label, category: reader.category()?, ..Heading::default() };
    let mut analyses = vec![reader.analysis()?];
    while reader.accept("|") {
        analyses.push(reader.analysis()?);
    }
    if reader.peek().is_some() {
        return reader.expected("`|` or the end of the f-structure");
    }
    Ok(Document { heading, content: Content::Listed(analyses) })
}

impl Reader<'_> {
    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    fn expected<T>(&self, expected: &str) -> Result<T, Fault> {
        Err(Fault::expected(self.text, self.at, expected))
    }

    /// The next character that is not a space or in a comment.
    fn peek(&mut self) -> Option<char> {
        loop {
            let (before, rest) = (self.at, self.rest().trim_start());
            self.at = self.text.len() - rest.len();
            if self.at == before || !self.rest().starts_with('%') {
                return self.rest().chars().next();
            }
            self.at += self.rest().find('\n').unwrap_or(self.rest().len());
        }
    }

    fn accept(&mut self, token: &str) -> bool {
        let is_there = self.peek().is_some() && self.rest().starts_with(token);
        self.at += if is_there { token.len() } else { 0 };
        is_there
    }

    fn fresh(&mut self) -> u32 {
        self.numbers += 1;
        self.numbers
    }

    /// Characters up to one that `ends` the name, or a JSON string. A backquote escapes.
    fn name(&mut self, what: &str, ends: impl Fn(char) -> bool) -> Result<String, Fault> {
        if self.peek() == Some('"') {
            let mut strings = serde_json::Deserializer::from_str(self.rest()).into_iter::<String>();
            let Some(Ok(name)) = strings.next() else {
                return self.expected("a name between double quotes, as in JSON");
            };
            self.at += strings.byte_offset();
            return Ok(name);
        }
        let (mut name, mut ahead) = (String::new(), self.text[self.at..].chars());
        while let Some(c) = ahead.next().filter(|&c| !ends(c)) {
            if let Some(typed) = typed_for(c) {
                return Err(Fault::at(self.text, self.at, format!("write {typed} for `{c}`")));
            }
            name.extend(if c == '`' { ahead.next() } else { Some(c) });
            self.at = self.text.len() - ahead.as_str().len();
        }
        if name.is_empty() { self.expected(what) } else { Ok(name) }
    }

    fn category(&mut self) -> Result<Option<String>, Fault> {
        if matches!(self.peek(), Some('[' | '{' | '#')) {
            return Ok(None);
        }
        let start = self.at;
        match self.name("", |c| c == ':' || c.is_whitespace()) {
            Ok(category) if self.accept(":") => Ok(Some(category)),
            _ => Err(Fault::expected(
                self.text,
                start,
                "an f-structure, as `fstructure(...)`, in JSON, or like `[PRED 'dog']`",
            )),
        }
    }

    fn analysis(&mut self) -> Result<Unpacked, Fault> {
        if !matches!(self.peek(), Some('[' | '{' | '#')) {
            return self.expected("`[`");
        }
        let (start, root) = (self.at, Term::Variable(0));
        let value = self.value(&root, false)?;
        self.facts.push(Fact::Equal(root, value));
        if let Some((name, tag)) = self.tags.drain(..).find(|(_, tag)| !tag.is_defined) {
            return Err(Fault::at(
                self.text,
                tag.first_use,
                format!("#{name} has no value; give it one as in `#{name}[...]`"),
            ));
        }
        let facts = self.facts.drain(..).chain(self.implied.drain(..)).map(|fact| (Context::True, fact)).collect();
        let analysis = Packed { facts, ..Packed::default() }.analyses().next();
        analysis.unwrap_or_else(|| Err("it is empty".into())).map_err(|cause| Fault::at(self.text, start, cause))
    }

    /// `owner` is where the paths of a semantic form start. In a list, values follow one another.
    fn value(&mut self, owner: &Term, is_in_list: bool) -> Result<Term, Fault> {
        match self.peek() {
            Some('#') => self.tagged(owner, is_in_list),
            Some('[' | '{' | '\'') if self.depth == MAX_NESTING => {
                Err(Fault::at(self.text, self.at, format!("brackets are nested more than {MAX_NESTING} deep")))
            }
            Some(open @ ('[' | '{' | '\'')) => {
                self.depth += 1;
                let value = if open == '\'' { self.form(owner) } else { self.unit(open) };
                self.depth -= 1;
                value
            }
            Some('"') => {
                let name = self.name("a value", is_delimiter)?;
                Ok(Term::Atom(if self.rest().starts_with('_') && self.accept("_") { name + "_" } else { name }))
            }
            _ => self.name("a value", is_delimiter).map(Term::Atom),
        }
    }

    fn tagged(&mut self, owner: &Term, is_in_list: bool) -> Result<Term, Fault> {
        let first_use = self.at;
        self.at += 1;
        let name = self.name("a tag such as #1", |c| !c.is_alphanumeric())?;
        let is_defined = self.rest().starts_with(['[', '{'])
            || self.rest().starts_with("='") && self.accept("=")
            || !is_in_list && self.rest().trim_start().starts_with(['[', '\'']);
        let variable = Term::Variable(self.fresh());
        let tag = self.tags.entry(name).or_insert(Tag { variable, first_use, is_defined });
        tag.is_defined |= is_defined;
        let variable = tag.variable.clone();
        if is_defined {
            let value = self.value(owner, is_in_list)?;
            self.facts.push(Fact::Equal(variable.clone(), value));
        }
        Ok(variable)
    }

    fn set(&mut self, owner: &Term) -> Result<Vec<Term>, Fault> {
        let mut members = Vec::new();
        while !self.accept("}") {
            if matches!(self.peek(), None | Some(']')) {
                return self.expected("a member or `}`");
            }
            members.push(self.value(owner, true)?);
            self.accept(",");
        }
        Ok(members)
    }

    fn unit(&mut self, open: char) -> Result<Term, Fault> {
        let unit = Term::Variable(self.fresh());
        self.facts.push(Fact::Exists(unit.clone()));
        self.at += usize::from(open == '[');
        while !self.accept("]") {
            if self.accept("{") {
                let members = self.set(&unit)?;
                self.facts.extend(members.into_iter().map(|member| Fact::Member { member, set: unit.clone() }));
                if open == '{' {
                    break;
                }
            } else {
                let is_quoted = self.peek() == Some('"');
                let name = self.name("an attribute or `]`", is_delimiter)?;
                if matches!(self.peek(), None | Some(']' | '}' | ',')) {
                    return self.expected(&format!("a value for {name}"));
                } else if name == "PRED" && self.rest().starts_with('’') {
                    // Elsewhere it may be an apostrophe.
                    return Err(Fault::at(self.text, self.at, "write ' for `’`"));
                } else if name == SCOPE && !is_quoted {
                    let narrower = if self.accept("{") { self.set(&unit)? } else { vec![self.value(&unit, true)?] };
                    self.facts
                        .extend(narrower.into_iter().map(|narrow| Fact::Outscopes { wide: unit.clone(), narrow }));
                } else {
                    let value = self.value(&unit, false)?;
                    self.facts.push(Fact::Attribute { owner: unit.clone(), name, value });
                }
            }
            self.accept(",");
        }
        Ok(unit)
    }

    fn form(&mut self, owner: &Term) -> Result<Term, Fault> {
        self.at += 1;
        let function = match self.peek() {
            Some('"' | '#') => self.value(owner, true)?,
            _ => Term::Atom(self.name("the name of a predicate", |c| "<'\n[]{}".contains(c))?.trim_end().into()),
        };
        let (mut parts, mut thematic) = (vec![function], 0);
        if self.accept("<") {
            self.arguments(owner, ">", &mut parts)?;
            thematic = parts.len() - 1;
            self.arguments(owner, "'", &mut parts)?;
        } else if !self.accept("'") {
            return self.expected("the `'` that closes the semantic form");
        }
        Ok(Term::Form { id: self.fresh(), parts, thematic })
    }

    fn arguments(&mut self, owner: &Term, close: &str, parts: &mut Vec<Term>) -> Result<(), Fault> {
        let what = format!("an argument or `{close}`");
        let ends = |c| is_delimiter(c) || "<>()".contains(c);
        while !self.accept(close) {
            if matches!(self.peek(), Some('"' | '#' | '[' | '{')) {
                parts.push(self.value(owner, true)?);
            } else {
                // One function, or a path in parentheses, which may start with `^` as in a grammar.
                let mut path = Vec::new();
                if self.accept("(") {
                    self.accept("^");
                    while !self.accept(")") {
                        path.push(self.name("an attribute or `)`", ends)?);
                    }
                } else {
                    path.push(self.name(&what, ends)?);
                }
                parts.push(if path == ["NULL"] { Term::Atom("NULL".into()) } else { self.follow(owner, path) });
            }
            self.accept(",");
        }
        Ok(())
    }

    fn follow(&mut self, start: &Term, path: Vec<String>) -> Term {
        path.into_iter().fold(start.clone(), |owner, name| {
            let value = Term::Variable(self.fresh());
            self.implied.extend([Fact::Attribute { owner, name, value: value.clone() }, Fact::Exists(value.clone())]);
            value
        })
    }
}
