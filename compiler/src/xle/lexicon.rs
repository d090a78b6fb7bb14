//! The effective entry of each headword: defaults, overriding, and edit entries.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::expand::expander::{Context, Expander};
use super::syntax::{Edit, Kind, LexicalEntry, Subentry};
use crate::diagnostic::{Finding, Report};
use crate::model::description::Schema;
use crate::model::grammar::{Entry, Lexicon};
use crate::model::{Name, STEM_SUFFIX};
use crate::source::Span;

const UNKNOWN: &str = "-unknown";
/// For words that begin with a small and with a capital letter.
const UNKNOWN_BY_CASE: [&str; 2] = ["-Lunknown", "-LUnknown"];
const TOKEN: &str = "-token";

fn edit<'a>(effective: &mut Vec<&'a Subentry>, entry: &'a LexicalEntry) {
    effective.retain(|old| {
        let is_about = |new: &&Subentry| {
            new.category == old.category && new.morpheme.is_none_or(|morpheme| Some(morpheme) == old.morpheme)
        };
        let mut edits = entry.subentries.iter().filter(is_about).map(|new| new.edit).peekable();
        if edits.peek().is_none() {
            entry.keeps_others
        } else {
            edits.all(|edit| matches!(edit, Edit::Add | Edit::Retain))
        }
    });
    effective.extend(entry.subentries.iter().filter(|new| matches!(new.edit, Edit::Add | Edit::Replace)));
}

/// Whether nothing of the earlier entries for its headword is left.
fn replaces_all(entry: &LexicalEntry) -> bool {
    !entry.keeps_others && entry.subentries.iter().all(|new| matches!(new.edit, Edit::Replace | Edit::Remove))
}

/// Drops the schemata of `entry`, and keeps their spans. Syntax trees take thirty times the room of
/// their text, so a lexicon is held in outline, and each entry is read again when its turn comes.
pub fn outline(mut entry: LexicalEntry, nothing: &Rc<Kind>) -> LexicalEntry {
    for subentry in entry.subentries.iter_mut().filter(|new| matches!(new.edit, Edit::Add | Edit::Replace)) {
        subentry.schemata.kind = nothing.clone();
    }
    // Shrinking it in place would leave a hole that is too small for the next entry.
    entry.subentries = entry.subentries.drain(..).collect();
    entry
}

/// Each headword's entries, the lowest precedence first.
fn by_headword<'a>(
    sections: &'a [Vec<LexicalEntry>],
    report: &mut Report,
) -> IndexMap<&'a str, Vec<(usize, &'a LexicalEntry)>, FxBuildHasher> {
    let mut headwords: IndexMap<&str, Vec<(usize, &LexicalEntry)>, FxBuildHasher> = IndexMap::default();
    headwords.reserve(sections.iter().map(Vec::len).sum());
    for (section, entries) in sections.iter().enumerate() {
        for entry in entries {
            let earlier = headwords.entry(&entry.headword).or_insert_with(|| Vec::with_capacity(1));
            if let Some((_, first)) = earlier.pop_if(|(other, _)| *other == section) {
                let message = format!(
                    "{} has two entries in this section, and only the last is used; join them with `;`",
                    entry.headword
                );
                report.add(Finding::warning(entry.span, message).noting([("the other is".into(), first.span)]));
            }
            earlier.push((section, entry));
            for subentry in entry
                .subentries
                .iter()
                .filter(|s| matches!(s.edit, Edit::Remove | Edit::Retain) && !s.schemata.items().is_empty())
            {
                report.warn(subentry.schemata.span, "after `-` or `=`, a subentry's schemata have no effect");
            }
        }
    }
    headwords
}

/// The subentries that one headword has, as [`build`] finds them for all.
pub fn effective<'a>(sections: &'a [Vec<LexicalEntry>], headword: &str) -> Vec<&'a Subentry> {
    let layers = match headword {
        UNKNOWN | TOKEN => vec![headword],
        _ if UNKNOWN_BY_CASE.contains(&headword) => vec![UNKNOWN, headword],
        _ => vec![UNKNOWN, UNKNOWN_BY_CASE[usize::from(headword.starts_with(char::is_uppercase))], headword],
    };
    let mut effective = Vec::new();
    for layer in layers {
        let entries = sections.iter().filter_map(|section| section.iter().rfind(|entry| *entry.headword == *layer));
        entries.for_each(|entry| edit(&mut effective, entry));
    }
    effective
}

/// The lexicon, and the entries that had errors.
pub struct Built {
    pub lexicon: Lexicon,
    pub faulty: Vec<(Name, Span)>,
    /// Whether enough is left without the faulty entries: nine tenths of the headwords, and
    /// some word of each category.
    pub is_usable: bool,
    /// The categories that may have lost words.
    pub thinned: Vec<Name>,
}

fn category_of(subentry: &Subentry) -> Name {
    if subentry.morpheme == Some(true) {
        format!("{}{STEM_SUFFIX}", subentry.category).into()
    } else {
        subentry.category.clone()
    }
}

struct Builder<'a, 'e> {
    expander: &'a mut Expander<'e>,
    lexicon: Lexicon,
    /// A default subentry is expanded once, however many words inherit it.
    defaults: FxHashMap<Span, Vec<Entry>>,
}

impl Builder<'_, '_> {
    /// It is empty if the schemata are plainly false, and `None` if they have an error.
    fn expand(&mut self, subentry: &Subentry) -> Option<Vec<Entry>> {
        if let Some(entries) = self.defaults.get(&subentry.span) {
            return Some(entries.clone());
        }
        let errors = self.expander.report.errors_met;
        self.expander.begin(Context { in_lexicon: true, ..Context::default() });
        let schema = self.expander.description(&subentry.schemata);
        let entry = (schema != Schema::FALSE)
            .then(|| self.lexicon.entry(category_of(subentry), subentry.morpheme == Some(true), schema, subentry.span));
        (self.expander.report.errors_met == errors).then(|| entry.into_iter().collect())
    }

    /// A faulty default matches no word, which leaves those words reported as unknown.
    fn expand_defaults(&mut self, subentries: &[&Subentry]) -> Vec<Entry> {
        let expand = |subentry: &&Subentry| {
            let entries = self.expand(subentry).unwrap_or_default();
            self.defaults.insert(subentry.span, entries.clone());
            entries
        };
        subentries.iter().flat_map(expand).collect()
    }
}

fn edited<'a>(mut effective: Vec<&'a Subentry>, entries: &'a [LexicalEntry]) -> Vec<&'a Subentry> {
    entries.iter().for_each(|entry| edit(&mut effective, entry));
    effective
}

/// `sections` are in [`outline`], and `reread` gives the whole of an entry of the section with that number.
pub fn build(
    sections: &[Vec<LexicalEntry>],
    reread: impl Fn(usize, &LexicalEntry) -> LexicalEntry,
    expander: &mut Expander<'_>,
) -> Built {
    let mut headwords = by_headword(sections, expander.report);
    let whole = |outlines: &[(usize, &LexicalEntry)]| -> Vec<LexicalEntry> {
        outlines.iter().map(|&(section, outline)| reread(section, outline)).collect()
    };
    let mut special = |headword: &str| whole(&headwords.shift_remove(headword).unwrap_or_default());
    let ([unknown, token], by_case) = ([UNKNOWN, TOKEN].map(&mut special), UNKNOWN_BY_CASE.map(special));
    let (unknown, token) = (edited(Vec::new(), &unknown), edited(Vec::new(), &token));
    let defaults = by_case.each_ref().map(|entries| edited(unknown.clone(), entries));

    let mut builder = Builder { expander, lexicon: Lexicon::default(), defaults: FxHashMap::default() };
    builder.lexicon.unknown = [builder.expand_defaults(&defaults[0]), builder.expand_defaults(&defaults[1])];
    builder.lexicon.token = builder.expand_defaults(&token);
    let (size, mut faulty) = (headwords.len(), Vec::new());
    builder.lexicon.headwords.reserve(size);
    let mut thinned: Vec<Name> =
        defaults.iter().flatten().chain(&token).map(|subentry| category_of(subentry)).collect();
    for (headword, outlines) in headwords {
        let entries = whole(&outlines);
        let effective = edited(defaults[usize::from(headword.starts_with(char::is_uppercase))].clone(), &entries);
        let expanded: Vec<Option<Vec<Entry>>> = effective.iter().map(|subentry| builder.expand(subentry)).collect();
        let in_force = entries.iter().rposition(replaces_all).unwrap_or(0);
        let unread = entries[in_force..].iter().rfind(|entry| entry.is_faulty).map(|entry| entry.span);
        match unread.or(expanded.iter().position(Option::is_none).map(|at| effective[at].span)) {
            Some(span) => {
                faulty.push((headword.into(), span));
                thinned.extend(effective.iter().map(|subentry| category_of(subentry)));
            }
            None => {
                let mut own = Vec::with_capacity(effective.len());
                own.extend(expanded.into_iter().flatten().flatten());
                builder.lexicon.headwords.insert(headword.into(), own);
            }
        }
    }
    let lexicon = builder.lexicon;
    let left: FxHashSet<&Name> = lexicon.entries().map(|entry| &entry.category).collect();
    let is_usable = faulty.len() * 10 <= size && thinned.iter().all(|category| left.contains(category));
    Built { lexicon, faulty, is_usable, thinned }
}
