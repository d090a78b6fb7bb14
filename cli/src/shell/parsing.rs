//! The commands that parse a sentence, and that show or save its analyses.

use std::path::Path;
use std::time::Instant;

use ambigram_engine::Parser;
use molt::{Exception, Interp, MoltResult, Value};

use super::session::{Chart, Role, Session, SharedChart};
use super::tcl::channels::print;
use super::tcl::command::{Command, done, error};
use super::tcl::files::path;
use crate::arguments::AnalysisFormat;
use crate::destination::Reserved;
use crate::failure::{Failure, tell};
use crate::format::page::{Body, Style};
use crate::format::record::Setback;
use crate::load::Loaded;
use crate::parsed::{Parsed, document, parse};

/// How the Prolog files of Ambigram and of XLE begin.
const PROLOG_SIGNATURE: &str = "% -*- coding";

pub const COMMANDS: &[Command<Session>] = &[
    Command {
        usage: "create-parser FILE",
        summary: "Load a grammar or an image, and parse with it from now on",
        action: |interp, session, a| Ok(session.create(interp, Role::Parser, path(&a[0]))?.0),
    },
    Command {
        usage: "parse SENTENCE ?PARSER?",
        summary: "Count the analyses of {a sentence} or of {NP: a phrase}",
        action: |interp, session, a| {
            parse_sentence(session, &session.chart(interp, Role::Parser, a.get(1))?, a[0].as_str())
        },
    },
    Command {
        usage: "show-solutions ?COUNT?",
        summary: "Draw the best analyses of the last sentence",
        action: |interp, session, a| {
            let count = a.first().map_or(Ok(1), Value::as_int)?.max(0) as usize;
            let (chart, sentence) = last_parsed(interp, session)?;
            draw(session, &chart.borrow(), &sentence, count)
        },
    },
    Command {
        usage: "print-fs-as-prolog FILE ?WINDOW?",
        summary: "Write the best analysis of the last sentence in Prolog",
        action: |interp, session, a| save_last(interp, session, a, AnalysisFormat::PrologUnpacked),
    },
    Command {
        usage: "print-prolog-chart-graph FILE ?PARSER?",
        summary: "Write all its optimal analyses, packed",
        action: |interp, session, a| save_last(interp, session, a, AnalysisFormat::Prolog),
    },
];

fn style(format: AnalysisFormat) -> Style {
    Style { format, only: None, shows_morphemes: false }
}

/// Prints XLE's two lines, and gives the count.
pub fn parse_sentence(session: &Session, shared: &SharedChart, sentence: &str) -> MoltResult {
    session.last_parsed.replace(Some((shared.clone(), sentence.into())));
    print(&format!("parsing {{{sentence}}}\n"))?;
    let chart = shared.borrow();
    let (mut parser, started) = (chart.loaded.parser(), Instant::now());
    let parsed = parse(&chart.loaded, &mut parser, sentence, |_| Ok(0)).map_err(Setback::from);
    let seconds = started.elapsed().as_secs_f64();
    let (count, subtrees) = match &parsed {
        Ok(parsed) => (parsed.counts().to_string().into(), parsed.subtrees),
        Err(setback) => (session.set_back(sentence, setback)?, 0),
    };
    print(&format!("{count} solutions, {seconds:.3} CPU seconds, {subtrees} subtrees unified\n"))?;
    if let Ok(Parsed { optimal, unknown_words, .. }) = &parsed {
        unknown_words.iter().for_each(|word| session.tcl.warn(format_args!("unknown word: {word}")));
        if session.draws.get() && !optimal.is_zero() {
            draw(session, &chart, sentence, 1)?;
        }
    }
    Ok(count)
}

fn last_parsed(interp: &mut Interp, session: &Session) -> Result<(SharedChart, String), Exception> {
    let (chart, sentence) = session.last_parsed.borrow().clone().ok_or_else(|| error("nothing has been parsed yet"))?;
    session.set_limits(interp, &chart)?;
    Ok((chart, sentence))
}

fn draw(session: &Session, chart: &Chart, sentence: &str, count: usize) -> MoltResult {
    let (loaded, style) = (&chart.loaded, style(AnalysisFormat::Text));
    match parse(loaded, &mut loaded.parser(), sentence, |_| Ok(count)) {
        Ok(parsed) => {
            let is_only = parsed.optimal.to_u64() == Some(1) && parsed.unoptimal.is_zero();
            let (mut analyses, mut text) = (Vec::from_iter(parsed.analyses.into_iter().map(Into::into)), String::new());
            style.fold(&mut analyses, loaded.split_category(sentence).1);
            for (analysis, number) in analyses.iter().zip(1..) {
                style.terminal(analysis, Some(number).filter(|_| !is_only), &mut text);
            }
            print(&(text + "\n"))?;
        }
        Err(fault) => _ = session.set_back(sentence, &fault.into())?,
    }
    done()
}

/// The text of a sentence's Prolog file, or a line that says why there is none.
pub fn prolog(
    loaded: &Loaded,
    parser: &mut Parser<'_>,
    grammar: &Path,
    sentence: &str,
    format: AnalysisFormat,
) -> Result<String, String> {
    let document = document(loaded, parser, grammar, sentence, style(format), 1);
    let page = style(format).page(sentence, document.map(|(document, _)| document).map_err(Setback::from), None);
    match page.body {
        Body::Text(text) if !page.gist.standing.is_failure() => Ok(text),
        _ => Err(page.remark.unwrap_or_default()),
    }
}

/// Only a Prolog file is overwritten, so that a slip at the prompt cannot cost a grammar.
pub fn save_prolog(session: &Session, file: &Path, text: Result<String, String>) -> Result<(), Failure> {
    session.tcl.check_interrupt()?;
    match text {
        Ok(text) => Reserved::new([]).claim_as(file, "a file of f-structures", PROLOG_SIGNATURE)?.write(&text),
        Err(remark) => {
            tell(format_args!("{remark}; {} was not written", file.display()));
            session.has_failed.set(true);
            Ok(())
        }
    }
}

fn save_last(interp: &mut Interp, session: &Session, arguments: &[Value], format: AnalysisFormat) -> MoltResult {
    let (mut chart, sentence) = last_parsed(interp, session)?;
    // A Tk window's name begins with a period, and there is only the one analysis that it could show.
    if let Some(handle) = arguments.get(1).filter(|name| !name.as_str().starts_with('.')) {
        chart = session.chart(interp, Role::Parser, Some(handle))?;
    }
    let Chart { loaded, path: grammar, .. } = &*chart.borrow();
    save_prolog(session, &path(&arguments[0]), prolog(loaded, &mut loaded.parser(), grammar, &sentence, format))?;
    done()
}
