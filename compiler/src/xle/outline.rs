//! The rules, entries and declarations of a compiled grammar, as its own sources have them.

use std::cell::RefCell;
use std::collections::BTreeMap;

use ambigram_engine::Grammar;

use super::config::Config;
use super::load::{load, read};
use super::read::scanner::{Read, Scanner};
use super::syntax::{Declaration, Definition, Edit, LexicalEntry, Subentry};
use super::{definitions, lexicon};
use crate::diagnostic::Report;
use crate::source::{Archive, STACK, Sources, Span};
use crate::usage::Usage;

/// A piece of a grammar's source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quotation {
    /// As it was written.
    pub text: String,
    /// Its file, relative to the root file's folder, and its line: `rules.lfg:12`.
    pub place: String,
}

/// What the sections that an XLE grammar selects say, read from the sources in its image.
pub struct Outline {
    root: String,
    /// Loading the grammar again adds files, and leaves those that the spans refer to as they are.
    sources: RefCell<Sources>,
    /// The rules and macros, and then the templates, each with its whole extent, in rising precedence.
    definitions: [Vec<(Definition, Span)>; 2],
    entries: Vec<Vec<LexicalEntry>>,
    declarations: Vec<Declaration>,
}

fn with_extent<'a>(
    scanner: &mut Scanner<'a>,
    item: fn(&mut Scanner<'a>) -> Read<Definition>,
) -> Read<(Definition, Span)> {
    let start = scanner.start();
    Ok((item(scanner)?, scanner.since(start)))
}

impl Outline {
    /// The error says why the grammar has no outline.
    pub fn of(grammar: &Grammar) -> Result<Outline, String> {
        let archive = Archive::of_image(grammar.image())
            .map_err(|reason| format!("the image cannot be used, because {reason}"))?;
        let root = archive.roots.first().cloned().unwrap_or_default();
        let (mut sources, report) = (Sources::new(archive, None), &mut Report::default());
        stacker::grow(STACK, || {
            let config = Config::read(&mut sources, &root, report).ok_or(format!("{root} is not in XLE's notation"))?;
            let rules = read(&config, "RULES", "RULES", &sources, report, |own| with_extent(own, Scanner::rule));
            let templates =
                read(&config, "TEMPLATES", "TEMPLATES", &sources, report, |own| with_extent(own, Scanner::template));
            let entries = read(&config, "LEXENTRIES", "LEXICON", &sources, report, |own| own.lexical_entry());
            let declarations = read(&config, "FEATURES", "FEATURES", &sources, report, |own| own.feature_declaration());
            Ok(Outline {
                root,
                sources: RefCell::new(sources),
                definitions: [rules.concat(), templates.concat()],
                entries,
                declarations: declarations.into_iter().flatten().collect(),
            })
        })
    }

    fn text(&self, span: Span) -> String {
        self.sources.borrow().file(span.file).text[span.start as usize..span.end as usize].trim_end().into()
    }

    fn quote(&self, span: Span) -> Quotation {
        Quotation { text: self.text(span), place: self.sources.borrow().place(span) }
    }

    /// The names of the rules, macros and templates.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().flatten().map(|(definition, _)| &*definition.name)
    }

    /// The headwords that have entries of their own.
    pub fn headwords(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().flatten().map(|entry| &*entry.headword)
    }

    /// The definitions of `name` that are in force, each before the edit rules that change it.
    /// A name without brackets stands for all the rules that it is the base of.
    pub fn definitions(&self, name: &str) -> Vec<Quotation> {
        let is_named = |(definition, _): &&(Definition, Span)| {
            *definition.name == *name || definition.name.split('[').next() == Some(name)
        };
        let is_instance = |(definition, _): &&(Definition, Span)| {
            !definition.parameters.is_empty() && name.split_once('[').is_some_and(|(base, _)| *base == *definition.name)
        };
        let mut quotations = Vec::new();
        for kind in &self.definitions {
            let mut in_force: Vec<&(Definition, Span)> = Vec::new();
            for new in kind.iter().filter(|own| is_named(own) || is_instance(own)) {
                if matches!(new.0.edit, None | Some(Edit::Replace)) {
                    in_force.retain(|old| definitions::key(&old.0) != definitions::key(&new.0));
                }
                in_force.push(new);
            }
            quotations.extend(in_force.into_iter().map(|(_, extent)| self.quote(*extent)));
        }
        quotations
    }

    /// The subentries that `headword` has after the defaults and the edit entries, without their operators.
    pub fn subentries(&self, headword: &str) -> Vec<Quotation> {
        let quote = |subentry: &Subentry| {
            let Quotation { text, place } =
                self.quote(Span { end: subentry.schemata.span.end.max(subentry.span.end), ..subentry.span });
            Quotation { text: text.trim_start_matches(['+', '!']).trim_start().into(), place }
        };
        lexicon::effective(&self.entries, headword).into_iter().map(quote).collect()
    }

    /// Each declared feature with what its edits leave of its constraints, which may be none.
    pub fn feature_declarations(&self) -> BTreeMap<&str, String> {
        let mut effective: BTreeMap<&str, String> = BTreeMap::new();
        for Declaration { edit, feature, body, .. } in &self.declarations {
            let new = body.as_ref().map(|body| self.text(body.span)).unwrap_or_default();
            let combined = match (edit, effective.get(&**feature)) {
                (Some(Edit::Add), Some(old)) if old.is_empty() || new.is_empty() => String::new(),
                (Some(Edit::Add), Some(old)) => format!("{{ {old} | {new} }}"),
                (Some(Edit::Intersect), Some(old)) => format!("{old} {new}"),
                _ => new,
            };
            effective.insert(feature, combined.split_whitespace().collect::<Vec<_>>().join(" "));
        }
        effective
    }

    /// The declared features that no rule or entry uses. Finding out expands the whole grammar.
    pub fn unused_features(&self) -> Vec<String> {
        let (mut usage, sources) = (Usage::default(), &mut *self.sources.borrow_mut());
        stacker::grow(STACK, || drop(load(sources, &self.root, &mut Report::default(), Some(&mut usage), None, None)));
        let features = usage.unused.into_iter().filter(|(kind, ..)| *kind == "declared feature");
        features.map(|(_, name, _)| name.to_string()).collect()
    }
}

impl std::fmt::Debug for Outline {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Outline").field("root", &self.root).finish_non_exhaustive()
    }
}
