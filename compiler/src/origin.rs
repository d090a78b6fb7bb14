//! Origins: where each schema is written, and the calls that brought it into a rule or an entry.
//!
//! A grammar that is compiled with origins has a number before each elementary schema, which the
//! engine hands back when it explains a failure. Such schemata are no longer shared, so the
//! ordinary image has none.

use std::rc::Rc;
use std::sync::Arc;

use ambigram_engine::image::tables::NONE;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::diagnostic::{Location, line_starts};
use crate::model::Name;
use crate::model::description::Schema;
use crate::model::grammar::Grammar;
use crate::source::{Sources, Span};

/// The most characters of a schema that are quoted.
const QUOTED: usize = 100;

/// The place of a schema in the sources.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// Where it is written.
    pub location: Location,
    /// Its text on one line, with a template's parameters as they are written there.
    pub schema: String,
    /// The calls that led to it, the innermost first.
    pub calls: Vec<Call>,
}

/// One call of a template or a macro.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// `template`, `macro`, `metacategory` or `phantom node`.
    pub kind: &'static str,
    /// What is called.
    pub name: String,
    /// Where the call is written.
    pub location: Location,
}

/// A call, with the number of the one that it is within, or `NONE`.
type Link<N> = (&'static str, N, Span, u32);

/// Numbers origins as a grammar is lowered.
#[derive(Default)]
pub struct Tracer {
    /// Each with the number of its innermost call.
    origins: IndexSet<(Span, u32), FxBuildHasher>,
    calls: IndexSet<Link<Name>, FxBuildHasher>,
}

/// Puts `origin` before each elementary part of `schema` that has none.
pub fn attributed(schema: Schema, origin: u32) -> Schema {
    match schema {
        Schema::All(parts) => {
            let mut is_marked = false;
            Schema::all(parts.into_iter().map(|part| {
                let was_marked = std::mem::replace(&mut is_marked, matches!(part, Schema::Origin(_)));
                if was_marked || is_marked { part } else { attributed(part, origin) }
            }))
        }
        Schema::Any(parts) => Schema::Any(parts.into_iter().map(|part| attributed(part, origin)).collect()),
        elementary => Schema::All(vec![Schema::Origin(origin), elementary]),
    }
}

impl Tracer {
    /// The number of what is written at `span`. The outermost of `calls` is first.
    pub fn number<'a>(&mut self, span: Span, calls: impl IntoIterator<Item = (&'static str, &'a Name, Span)>) -> u32 {
        let within = |outer, (kind, name, span): (_, &Name, _)| {
            self.calls.insert_full((kind, name.clone(), span, outer)).0 as u32
        };
        let innermost = calls.into_iter().fold(NONE, within);
        self.origins.insert_full((span, innermost)).0 as u32
    }

    /// Gives whatever the notation left without an origin that of its rule or its entry.
    pub fn complete(&mut self, grammar: &mut Grammar) {
        for rule in &mut grammar.rules {
            rule.daughters.for_each_term_mut(&mut |term| {
                for schema in &mut term.schemata {
                    *schema = Rc::new(attributed(Schema::clone(schema), self.number(rule.span, [])));
                }
            });
        }
        for convention in &mut grammar.settings.conventions {
            convention.schema = attributed(convention.schema.clone(), NONE);
        }
        grammar.lexicon.redescribe(|_, entry, description| attributed(description, self.number(entry.span, [])));
    }

    pub fn resolve(self, sources: &Sources) -> Origins {
        let mut files = FxHashMap::default();
        for span in self.origins.iter().map(|origin| origin.0).chain(self.calls.iter().map(|call| call.2)) {
            files.entry(span.file).or_insert_with(|| {
                let file = sources.file(span.file);
                File { path: file.path.clone(), text: file.text.to_string(), line_starts: line_starts(&file.text) }
            });
        }
        let calls = self.calls.into_iter().map(|(kind, name, span, outer)| (kind, name.to_string(), span, outer));
        Origins(Arc::new(Table { origins: self.origins.into_iter().collect(), calls: calls.collect(), files }))
    }
}

struct File {
    path: String,
    text: String,
    line_starts: Vec<usize>,
}

#[derive(Default)]
struct Table {
    origins: Vec<(Span, u32)>,
    calls: Vec<Link<String>>,
    files: FxHashMap<u32, File>,
}

/// The origins of one compiled grammar, by the numbers that the engine's explanations give. A clone is cheap.
#[derive(Clone, Default)]
pub struct Origins(Arc<Table>);

impl Origins {
    fn locate(&self, span: Span) -> Location {
        let file = &self.0.files[&span.file];
        Location::of(&file.path, &file.text, &file.line_starts, span)
    }

    /// The origin with this number.
    pub fn get(&self, number: u32) -> Option<Origin> {
        let &(span, innermost) = self.0.origins.get(number as usize)?;
        let links =
            std::iter::successors(self.0.calls.get(innermost as usize), |link| self.0.calls.get(link.3 as usize));
        let calls = links.map(|(kind, name, span, _)| Call { kind, name: name.clone(), location: self.locate(*span) });
        let (location, text) = (self.locate(span), &self.0.files[&span.file].text);
        // The span of a whole rule or entry is only its name.
        let written =
            text.get(span.start as usize..span.end as usize).filter(|written| !written.chars().all(is_in_name));
        let line = written.unwrap_or(location.source_line()).split_whitespace().collect::<Vec<_>>().join(" ");
        let schema =
            line.char_indices().nth(QUOTED).map_or_else(|| line.clone(), |(at, _)| format!("{}…", &line[..at]));
        Some(Origin { location, schema, calls: calls.collect() })
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_-'".contains(c)
}

impl std::fmt::Debug for Origins {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Origins").field("count", &self.0.origins.len()).finish()
    }
}
