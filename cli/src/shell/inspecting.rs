//! The commands that show parts of a grammar, and what its morphology makes of text.

use ambigram_compiler::{Quotation, suggestion};
use ambigram_engine::Morphology;
use molt::{Exception, Interp, MoltResult, Value};

use super::session::{Chart, Role, Session};
use super::tcl::channels::print;
use super::tcl::command::{Command, done, error};
use crate::commands::morph::look_up;
use crate::commands::tokens::{Lattices, lattices};
use crate::format::record::{Setback, Shown};

pub const COMMANDS: &[Command<Session>] = &[
    Command {
        usage: "tokens SENTENCE ?PARSER?",
        summary: "Show what the tokenizer makes of a sentence",
        action: |interp, session, a| {
            morphology(interp, session, a, |morphology, text| {
                Ok(morphology.tokens(text).map(|tokens| Lattices([tokens.clone(), tokens]))?)
            })
        },
    },
    Command {
        usage: "morphemes SENTENCE ?PARSER?",
        summary: "Show its stems and tags too",
        action: |interp, session, a| morphology(interp, session, a, lattices),
    },
    Command {
        usage: "analyze-string WORD ?PARSER?",
        summary: "Show the analyses of one token",
        action: |interp, session, a| {
            morphology(interp, session, a, |morphology, word| look_up(morphology, true, word, false))
        },
    },
    Command {
        usage: "print-rule NAME ?CHART?",
        summary: "Show the rule, macro or template of that name, with any edit rules",
        action: |interp, session, a| inspect(interp, session, a.get(1), |chart| rule(chart, a[0].as_str())),
    },
    Command {
        usage: "print-lex-entry WORD ?CHART?",
        summary: "Show a headword's entry, after defaults and edit entries",
        action: |interp, session, a| inspect(interp, session, a.get(1), |chart| entry(session, chart, a[0].as_str())),
    },
    Command {
        usage: "print-feature-declarations ?CHART?",
        summary: "Show the feature declarations, after their edits",
        action: |interp, session, a| {
            inspect(interp, session, a.first(), |chart| declarations(session, chart, |_| true))
        },
    },
    Command {
        usage: "print-unused-feature-declarations ?CHART?",
        summary: "Show those of features that the grammar never uses",
        action: |interp, session, a| {
            inspect(interp, session, a.first(), |chart| {
                let unused = chart.outline()?.unused_features();
                declarations(session, chart, |feature| unused.iter().any(|name| name == feature))
            })
        },
    },
];

fn morphology<T: Shown>(
    interp: &mut Interp,
    session: &Session,
    arguments: &[Value],
    work: impl FnOnce(&mut Morphology<'_>, &str) -> Result<T, Setback>,
) -> MoltResult {
    let item = arguments[0].as_str();
    inspect(interp, session, arguments.get(1), |Chart { loaded, .. }| {
        let mut text = String::new();
        match work(&mut loaded.morphology(), loaded.split_category(item).1) {
            Ok(shown) => shown.text(&mut text),
            Err(setback) => _ = session.set_back(item, &setback)?,
        }
        Ok(text)
    })
}

fn inspect(
    interp: &mut Interp,
    session: &Session,
    chart: Option<&Value>,
    text: impl FnOnce(&Chart) -> Result<String, Exception>,
) -> MoltResult {
    print(&text(&session.chart(interp, Role::Either, chart)?.borrow())?)?;
    done()
}

fn rule(chart: &Chart, name: &str) -> Result<String, Exception> {
    let outline = chart.outline()?;
    match outline.definitions(name).as_slice() {
        [] if chart.loaded.grammar.has_category(name) => Err(error(format!("the category {name} has no rule"))),
        [] => Err(error(format!("there is no rule, macro or template {name}{}", suggestion(name, outline.names())))),
        found => Ok(found.iter().map(|Quotation { text, place, .. }| format!("\"{place}\"\n{text}\n")).collect()),
    }
}

fn entry(session: &Session, chart: &Chart, word: &str) -> Result<String, Exception> {
    let outline = chart.outline()?;
    let subentries = outline.subentries(word);
    if !outline.headwords().any(|headword| headword == word) {
        let nearest = suggestion(word, outline.headwords());
        if subentries.is_empty() {
            return Err(error(format!("the lexicon has no entry for {word}{nearest}")));
        }
        session.tcl.warn(format_args!("{word} has no entry of its own, only the default for unknown words{nearest}"));
    } else if subentries.is_empty() {
        session.tcl.warn(format_args!("the edit entries for {word} leave nothing of it"));
    }
    let line = |(Quotation { text, place, .. }, number): (&Quotation, usize)| {
        format!("  {text}{}  \"{place}\"\n", if number == subentries.len() { '.' } else { ';' })
    };
    Ok(format!("{}\n{}", word.replace(' ', "` "), subentries.iter().zip(1..).map(line).collect::<String>()))
}

fn declarations(session: &Session, chart: &Chart, is_wanted: impl Fn(&str) -> bool) -> Result<String, Exception> {
    let all = chart.outline()?.feature_declarations();
    if all.is_empty() {
        session.tcl.warn("the grammar declares no features");
    }
    let wanted = all.iter().filter(|(feature, _)| is_wanted(feature));
    Ok(wanted.map(|(feature, body)| format!("{feature}{}{body}.\n", if body.is_empty() { "" } else { ": " })).collect())
}
