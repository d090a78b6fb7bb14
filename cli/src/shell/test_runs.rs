//! The commands that parse whole files: XLE's test files, and running text.

use std::ops::Range;
use std::path::PathBuf;

use molt::{Exception, Interp, MoltResult, Value};

use super::parsing::{parse_sentence, prolog, save_prolog};
use super::session::{Chart, Role, Session};
use super::tcl::channels::print;
use super::tcl::command::{Command, done, error};
use super::tcl::files::path;
use crate::arguments::{AnalysisFormat, Layout};
use crate::batch;
use crate::decoding::Decoding;
use crate::destination::Reserved;
use crate::failure::Failure;
use crate::input::{self, Items};
use crate::regression::verdict::Verdict;
use crate::regression::xle_reports;
use crate::test_file::{Item, TestFile};

pub const COMMANDS: &[Command<Session>] = &[
    Command {
        usage: "parse-testfile FILE ?FIRST? ?LAST? ?OPTIONS...?",
        summary: "Parse a test file; the options are -outputPrefix PREFIX and -parser PARSER",
        action: parse_testfile,
    },
    Command {
        usage: "parse-file FILE ?PARSER?",
        summary: "Break running text into sentences, and parse each",
        action: |interp, session, a| {
            let chart = session.chart(interp, Role::Parser, a.get(1))?;
            for sentence in sentences(session, &chart.borrow(), &a[0])? {
                session.tcl.check_interrupt()?;
                parse_sentence(session, &chart, &sentence)?;
            }
            done()
        },
    },
    Command {
        usage: "make-testfile FILE NEWFILE",
        summary: "Break running text into sentences, and write them as a test file",
        action: |interp, session, a| {
            let sentences = sentences(session, &session.chart(interp, Role::Parser, None)?.borrow(), &a[0])?;
            let new = path(&a[1]);
            if new.exists() {
                return Err(error(format!("{} already exists, and was not overwritten", new.display())));
            }
            let items = sentences.iter().map(|sentence| sentence.replace('\n', " ") + "\n\n");
            Reserved::new([]).claim(&new)?.write(&items.collect::<String>())?;
            done()
        },
    },
];

fn sentences(session: &Session, chart: &Chart, file: &Value) -> Result<Vec<String>, Failure> {
    input::break_text(input::lines(Some(&path(file)), session.decoding(&chart.loaded))?, &chart.loaded).collect()
}

/// A test file, and the items of it that `FIRST` and `LAST` choose.
pub struct Selection {
    pub file: TestFile,
    range: Range<usize>,
}

impl Selection {
    pub fn read(file: &Value, bounds: &[Value], decoding: Decoding) -> Result<Selection, Exception> {
        let file = TestFile::read(&path(file), Layout::Auto, decoding)?;
        let count = file.items.len();
        let number = |bound: &Value| {
            let number = if bound.as_str() == "end" { Some(count) } else { bound.as_str().parse().ok() };
            let absent = || error(format!("{} has no item {bound}; they run from 1 to {count}", file.path.display()));
            number.filter(|number| (1..=count).contains(number)).ok_or_else(absent)
        };
        let range = match bounds {
            [] => 0..count,
            [only] => number(only)? - 1..number(only)?,
            [first, last] => {
                number(first)? - 1
                    ..last.as_int().map_or_else(|_| number(last), |last| Ok(count.min(last.max(0) as usize)))?
            }
            _ => return Err(error("a range has only a first and a last item")),
        };
        if range.is_empty() { Err(error("the range ends before it begins")) } else { Ok(Selection { file, range }) }
    }

    pub fn is_whole(&self) -> bool {
        self.range.len() == self.file.items.len()
    }

    /// Each with its number, counted from 1.
    pub fn items(&self) -> Items<'_, (usize, &Item)> {
        Box::new(self.range.clone().map(|at| Ok((at + 1, &self.file.items[at]))))
    }
}

#[derive(Default)]
struct Options {
    prefix: Option<Value>,
    parser: Option<Value>,
}

fn options(mut words: &[Value]) -> Result<Options, Exception> {
    let mut options = Options::default();
    while let [name, rest @ ..] = words {
        let refuse = |reason: &str| Err(error(format!("{name} is not supported: {reason}")));
        let slot = match name.as_str() {
            "-outputPrefix" => &mut options.prefix,
            "-parser" => &mut options.parser,
            "-parseProc" | "-parseData" => return refuse("call parse in a loop over the sentences instead"),
            "-mostProbable" => return refuse("Ambigram ranks by optimality marks, and has no statistical model"),
            "-goldPrefix" => return refuse("`ambigram test --against` compares f-structures with saved ones"),
            "-parseLiterally" => return refuse("comments and category prefixes are always read as such"),
            _ => return refuse("the options are -outputPrefix and -parser"),
        };
        *slot = Some(rest.first().ok_or_else(|| error(format!("{name} needs a value")))?.clone());
        words = &rest[1..];
    }
    Ok(options)
}

fn parse_testfile(interp: &mut Interp, session: &Session, arguments: &[Value]) -> MoltResult {
    let bounds = arguments[1..].iter().take_while(|word| !word.as_str().starts_with('-')).count();
    let (bounds, rest) = arguments[1..].split_at(bounds);
    let Options { prefix, parser } = options(rest)?;
    let shared = session.chart(interp, Role::Parser, parser.as_ref())?;
    let Chart { loaded, path: grammar, .. } = &*shared.borrow();
    let selection = Selection::read(&arguments[0], bounds, session.decoding(loaded))?;
    let (file, writes_prolog) = (&selection.file, prefix.is_some());
    // The reports are of a whole file, so a run of part of it leaves them alone.
    let mut reserved = Reserved::new([file.path.as_path(), grammar]);
    let endings = ["new", "stats", "errors"].into_iter().filter(|_| selection.is_whole());
    let reports = endings.map(|ending| reserved.claim(&file.path.with_added_extension(ending)));
    let reports = reports.collect::<Result<Vec<_>, _>>()?;
    let output = |number| prefix.as_ref().map(|prefix| path(&format!("{prefix}S{number}.pl").into()));
    if let Some(folder) = output(0).as_ref().and_then(|file: &PathBuf| file.parent()) {
        std::fs::create_dir_all(folder).map_err(|error| Failure::cannot("make", folder, error))?;
    }

    let worker = || {
        let mut parser = loaded.parser();
        move |(number, item)| {
            let verdict = Verdict::of(loaded, &mut parser, file, item, 0);
            let text = (writes_prolog && verdict.parsed.is_ok())
                .then(|| prolog(loaded, &mut parser, grammar, &verdict.item.sentence, AnalysisFormat::Prolog));
            (number, verdict, text)
        }
    };
    let mut verdicts = Vec::new();
    batch::run(selection.items(), session.jobs, worker, |(number, verdict, text)| {
        session.tcl.check_interrupt()?;
        print(&xle_reports::item_line(number, &verdict))?;
        if !verdict.faults().is_empty() {
            session.has_failed.set(true);
            print(&verdict.text())?;
        }
        output(number).zip(text).map(|(file, text)| save_prolog(session, &file, text)).transpose()?;
        verdicts.push(verdict);
        Ok(())
    })?;
    session.last_parsed.replace(verdicts.last().map(|verdict| (shared.clone(), verdict.item.sentence.clone())));
    if let [new, stats, errors] = &reports[..] {
        new.write(&xle_reports::new(&verdicts))?;
        stats.write(&xle_reports::stats(&verdicts, grammar))?;
        errors.write(&xle_reports::errors(&verdicts))?;
    }
    print(&xle_reports::totals(&verdicts))?;
    done()
}
