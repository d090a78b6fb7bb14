//! The effective entry of each headword: defaults, overriding, and edit entries.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::expand::expander::{Context, Expander};
use super::syntax::{Edit, LexicalEntry, Subentry};
use crate::diagnostic::{Finding, Report};
use crate::model::description::Schema;
use crate::model::grammar::{Entry, Lexicon};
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

/// Each headword's entries, the lowest precedence first.
fn by_headword<'a>(
    sections: &'a [Vec<LexicalEntry>],
    report: &mut Report,
) -> IndexMap<&'a str, Vec<(usize, &'a LexicalEntry)>, FxBuildHasher> {
    let mut headwords: IndexMap<&str, Vec<(usize, &LexicalEntry)>, FxBuildHasher> = IndexMap::default();
    for (section, entries) in sections.iter().enumerate() {
        for entry in entries {
            let earlier = headwords.entry(&entry.headword).or_default();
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

pub fn build(sections: &[Vec<LexicalEntry>], expander: &mut Expander<'_>) -> Lexicon {
    let mut headwords = by_headword(sections, expander.report);
    let edited = |mut effective: Vec<_>, entries: &[(usize, _)]| {
        entries.iter().for_each(|&(_, entry)| edit(&mut effective, entry));
        effective
    };
    let mut special = |headword: &str, start| edited(start, &headwords.shift_remove(headword).unwrap_or_default());
    let (unknown, token) = (special(UNKNOWN, Vec::new()), special(TOKEN, Vec::new()));
    let defaults = UNKNOWN_BY_CASE.map(|headword| special(headword, unknown.clone()));

    let mut lexicon = Lexicon::default();
    // A default subentry is expanded once, however many words inherit it.
    let mut shared: FxHashMap<Span, Option<Entry>> = FxHashMap::default();
    let mut expand = |lexicon: &mut Lexicon, subentries: &[&Subentry], in_default_entry: bool| {
        let mut entries = Vec::new();
        for subentry in subentries {
            let entry = shared.get(&subentry.span).cloned().unwrap_or_else(|| {
                expander.begin(Context { in_lexicon: true, in_default_entry, ..Context::default() });
                let (schema, morpheme) = (expander.description(&subentry.schemata), subentry.morpheme == Some(true));
                let category =
                    if morpheme { format!("{}_BASE", subentry.category).into() } else { subentry.category.clone() };
                (schema != Schema::FALSE).then(|| lexicon.entry(category, morpheme, schema, subentry.span))
            });
            if in_default_entry {
                shared.insert(subentry.span, entry.clone());
            }
            entries.extend(entry);
        }
        entries
    };
    lexicon.unknown = [expand(&mut lexicon, &defaults[0], true), expand(&mut lexicon, &defaults[1], true)];
    lexicon.token = expand(&mut lexicon, &token, true);
    for (headword, entries) in headwords {
        let effective = edited(defaults[usize::from(headword.starts_with(char::is_uppercase))].clone(), &entries);
        let entries = expand(&mut lexicon, &effective, false);
        lexicon.headwords.insert(headword.into(), entries);
    }
    lexicon
}
