//! Probes: unranked optimality marks that show which parts of a grammar an analysis used.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::model::description::{Designator, Schema};
use crate::model::grammar::{Entry, Lexicon};
use crate::model::{Name, STEM_SUFFIX};
use crate::source::{Sources, Span};

/// The most characters of a disjunct that name it.
const EXCERPT: usize = 60;

/// What a probe stands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Probed {
    /// A c-structure rule, with all its instances if it has parameters.
    Rule,
    /// An alternative or an optional part of a rule, or a disjunct of a schema.
    Disjunct,
    /// One category of a headword.
    Entry,
}

/// A part of a grammar's source, and the mark that every analysis which uses that part carries.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Probe {
    /// The mark, as `Parse::marks` gives it.
    pub mark: String,
    /// The kind of part.
    pub kind: Probed,
    /// A rule's category, an entry's headword and category, or the start of a disjunct's text.
    pub name: String,
    /// The path of its file.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    extent: Span,
}

impl Probe {
    /// Whether `other` is written inside this part.
    pub fn encloses(&self, other: &Probe) -> bool {
        let (outer, inner) = (self.extent, other.extent);
        outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
    }
}

struct Site {
    /// A disjunct has none, and is named by its text.
    name: Option<String>,
    end: u32,
    /// Somewhere it holds without leaving a mark, so a lack of marks says nothing.
    is_exempt: bool,
}

/// The parts that have probes. A part has one probe, however often it is expanded.
#[derive(Default)]
pub struct Probes {
    sites: IndexMap<(Probed, Span), Site, FxBuildHasher>,
    /// Where each subentry ends, by the span of its category.
    entry_ends: FxHashMap<Span, u32>,
}

const MARK_PREFIX: &str = "probe ";

fn mark_name(number: usize) -> String {
    format!("{MARK_PREFIX}{number}")
}

pub fn is_probe(schema: &Schema) -> bool {
    matches!(schema, Schema::Mark { mark: Designator::Atom(name), .. } if name.starts_with(MARK_PREFIX))
}

fn mark(number: usize) -> Schema {
    Schema::Mark { mark: Designator::Atom(mark_name(number).into()), on_mother: false }
}

impl Probes {
    fn site(&mut self, kind: Probed, span: Span, name: impl FnOnce() -> Option<String>) -> (usize, &mut Site) {
        let end = self.entry_ends.get(&span).map_or(span.end, |&end| end.max(span.end));
        let entry = self.sites.entry((kind, span));
        (entry.index(), entry.or_insert_with(|| Site { name: name(), end, is_exempt: false }))
    }

    /// Enters a rule whose name is at `span`, so that it is listed even if it is never expanded.
    pub fn declare_rule(&mut self, name: &Name, span: Span, body: Span) {
        let (_, site) = self.site(Probed::Rule, span, || Some(name.to_string()));
        if body.file == span.file {
            site.end = site.end.max(body.end);
        }
    }

    /// The mark of the rule that was declared at `span`, if one was.
    pub fn rule(&self, span: Span) -> Option<Schema> {
        self.sites.get_index_of(&(Probed::Rule, span)).map(mark)
    }

    pub fn disjunct(&mut self, span: Span) -> Schema {
        mark(self.site(Probed::Disjunct, span, || None).0)
    }

    pub fn exempt_disjunct(&mut self, span: Span) {
        self.site(Probed::Disjunct, span, || None).1.is_exempt = true;
    }

    /// Marks every entry, given the spans of each subentry's category and schemata. The defaults
    /// come first, so that they name what other words inherit.
    pub fn mark_entries(&mut self, lexicon: &mut Lexicon, subentries: impl Iterator<Item = [Span; 2]>) {
        self.entry_ends = subentries.map(|[category, schemata]| (category, schemata.end)).collect();
        lexicon.redescribe(|headword, Entry { category, morpheme, span, .. }, description| {
            let category = category.strip_suffix(STEM_SUFFIX).filter(|_| *morpheme).unwrap_or(category);
            let (number, _) = self.site(Probed::Entry, *span, || Some(format!("{headword} {category}")));
            Schema::all([description, mark(number)])
        });
    }

    /// The probes in source order, each before those that it encloses.
    pub fn resolve(self, sources: &Sources) -> Vec<Probe> {
        let mut sites: Vec<_> = self.sites.into_iter().enumerate().filter(|(_, (_, site))| !site.is_exempt).collect();
        sites.sort_by_key(|(_, ((_, span), site))| (span.file, span.start, std::cmp::Reverse(site.end)));
        let (mut previous, mut line) = (Span::default(), 1);
        let resolve = |(number, ((kind, span), site)): (usize, ((Probed, Span), Site))| {
            let file = sources.file(span.file);
            if span.file != previous.file {
                (previous.start, line) = (0, 1);
            }
            line += file.text[previous.start as usize..span.start as usize].matches('\n').count();
            previous = span;
            let name = site.name.unwrap_or_else(|| excerpt(&file.text[span.start as usize..span.end as usize]));
            let extent = Span { end: site.end, ..span };
            Probe { mark: mark_name(number), kind, name, file: file.path.clone(), line, extent }
        };
        sites.into_iter().map(resolve).collect()
    }
}

/// The start of `text` on one line, without its comments.
fn excerpt(text: &str) -> String {
    let words: Vec<&str> = text.split('"').step_by(2).flat_map(str::split_whitespace).take(EXCERPT).collect();
    let line = words.join(" ");
    line.char_indices().nth(EXCERPT).map_or_else(|| line.clone(), |(at, _)| format!("{}…", line[..at].trim_end()))
}
