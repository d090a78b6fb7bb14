//! The commands that generate, and that say what the generator may add.

use std::path::PathBuf;

use ambigram_engine::{AddMode, Error, Generator, Parser};
use molt::{Exception, Interp, MoltResult, Value};

use super::session::{Chart, Role, Session};
use super::tcl::channels::print;
use super::tcl::command::{Command, done, error};
use super::tcl::files::path;
use super::tcl::variables;
use super::test_runs::Selection;
use crate::arguments::Listing;
use crate::batch;
use crate::commands::generate::{PACKED_LIMIT, Worker, round_trip};
use crate::destination::Reserved;
use crate::failure::Failure;
use crate::format::document::Trees;
use crate::format::record::{Setback, Shown, counted};
use crate::format::source;
use crate::load::Loaded;
use crate::regression::round_trip::spellings;
use crate::test_file::Item;

pub const COMMANDS: &[Command<Session>] = &[
    Command {
        usage: "create-generator FILE ?MODE? ?ATTRIBUTES?",
        summary: "Load a grammar to generate with; without one, the parser's grammar generates",
        action: create,
    },
    Command {
        usage: "set-gen-adds MODE ATTRIBUTES ?GENERATOR?",
        summary: "Say what the generator may supply or ignore: add, addonly, dontadd or remove",
        action: set_additions,
    },
    Command {
        usage: "regenerate SENTENCE ?PARSER? ?GENERATOR?",
        summary: "Parse, and generate from every optimal analysis",
        action: |interp, session, a| {
            let (parser, listing) = (session.chart(interp, Role::Parser, a.get(1))?, listing(interp)?);
            let generator = session.chart(interp, Role::Generator, a.get(2))?;
            session.last_parsed.replace(Some((parser.clone(), a[0].to_string())));
            let (parser, generator) = (parser.borrow(), generator.borrow());
            let mut worker = Worker::new(&generator.loaded, &generator.additions, &listing);
            show(session, a[0].as_str(), worker.regenerate(&mut parser.loaded.parser(), a[0].as_str()))
        },
    },
    Command {
        usage: "regenerate-testfile FILE ?FIRST? ?LAST?",
        summary: "Check that each sentence comes back, and write FILE.regen",
        action: regenerate_testfile,
    },
    Command {
        usage: "generate-from-file FILE ?CATEGORY? ?GENERATOR?",
        summary: "Generate from the f-structures of a file",
        action: |interp, session, a| generate(interp, session, &[path(&a[0])], &a[1..]),
    },
    Command {
        usage: "generate-from-directory FOLDER ?CATEGORY? ?GENERATOR?",
        summary: "Generate from every .pl file in a folder",
        action: |interp, session, a| generate(interp, session, &prolog_files(path(&a[0]))?, &a[1..]),
    },
];

fn create(interp: &mut Interp, session: &Session, arguments: &[Value]) -> MoltResult {
    let mode = match arguments.get(1).map(Value::as_str) {
        None | Some("addonly") => AddMode::AddOnly,
        Some("addany" | "dontadd") => AddMode::DontAdd,
        Some(other) => return Err(error(format!("there is no mode {other}; there are addonly, addany and dontadd"))),
    };
    let (handle, chart) = session.create(interp, Role::Generator, path(&arguments[0]))?;
    chart.borrow_mut().additions.set(mode, arguments.get(2).map_or("", Value::as_str)).map_err(error)?;
    Ok(handle)
}

fn set_additions(interp: &mut Interp, session: &Session, arguments: &[Value]) -> MoltResult {
    let mode = match arguments[0].as_str() {
        "add" => AddMode::Add,
        "addonly" => AddMode::AddOnly,
        "dontadd" => AddMode::DontAdd,
        "remove" => AddMode::Remove,
        other => return Err(error(format!("there is no mode {other}; there are add, addonly, dontadd and remove"))),
    };
    let (mut chart, list) = (arguments.get(2), arguments[1].as_str());
    if let Some(mark) = chart.take_if(|word| !Session::is_handle(word)) {
        session.tcl.warn(format_args!("additions are not marked with {mark}, so results may differ from XLE's"));
    }
    let chart = session.chart(interp, Role::Generator, chart)?;
    let Chart { loaded, additions, .. } = &mut *chart.borrow_mut();
    additions.set(mode, list).map_err(error)?;
    let is_new = |name: &&str| mode != AddMode::Remove && list.split([' ', ',', '=']).any(|word| word == *name);
    if let Some(name) = additions.attributes().filter(is_new).find(|name| !loaded.grammar.has_symbol(name)) {
        session.tcl.warn(format_args!("the grammar never uses the attribute {name}"));
    }
    done()
}

/// How strings are shown, by the variable `gen_selector`.
pub fn listing_of(selector: &Value) -> Result<Listing, Exception> {
    match selector.as_str() {
        selector @ ("allstrings" | "shortest") => {
            Ok(Listing { strings: 0, shortest: selector == "shortest", packed: selector == "allstrings" })
        }
        other => Err(error(format!("the gen_selector {other} is not supported; there are allstrings and shortest"))),
    }
}

fn listing(interp: &mut Interp) -> Result<Listing, Exception> {
    listing_of(&variables::get(interp, "::gen_selector").unwrap_or_else(|_| "allstrings".into()))
}

fn show(session: &Session, label: &str, result: Result<impl Shown, Setback>) -> MoltResult {
    session.tcl.check_interrupt()?;
    match result {
        Ok(strings) => {
            let mut text = format!("{label}\n");
            strings.text(&mut text);
            print(&text)?;
        }
        Err(setback) => _ = session.set_back(label, &setback)?,
    }
    done()
}

/// In the order S1, S2, …, S10.
fn prolog_files(folder: PathBuf) -> Result<Vec<PathBuf>, Failure> {
    let entries = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|error| Failure::cannot("read", &folder, error))?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "pl"));
    files.sort_by_key(|file| (file.as_os_str().len(), file.clone()));
    if files.is_empty() { Err(Failure::Message(format!("{} has no .pl file", folder.display()))) } else { Ok(files) }
}

fn generate(interp: &mut Interp, session: &Session, files: &[PathBuf], options: &[Value]) -> MoltResult {
    let (chart, listing) = (session.chart(interp, Role::Generator, options.get(1))?, listing(interp)?);
    let chart = chart.borrow();
    let category = options.first().map(Value::as_str).filter(|name| !name.is_empty());
    if let Some(name) = category.filter(|name| !chart.loaded.grammar.has_category(name)) {
        return Err(error(Error::UnknownCategory(name.into())));
    }
    let mut worker = Worker::new(&chart.loaded, &chart.additions, &listing);
    for item in source::items(files.iter().collect(), session.decoding(&chart.loaded))? {
        let item = item?;
        let document = item.read(Trees::Skipped);
        let label = document.as_ref().map_or_else(|_| item.place(), |document| document.heading.label().into());
        show(session, &label, document.and_then(|document| worker.generate(document, category, None)))?;
    }
    done()
}

/// An item's packed strings, and whether it is among them. One with no analysis has nothing to match.
fn comes_back(
    loaded: &Loaded,
    parser: &mut Parser<'_>,
    generator: &mut Generator<'_>,
    item: &str,
) -> Result<(String, bool), Error> {
    let generated = round_trip(loaded, parser, generator, item)?;
    if generated.parsed.is_some_and(|parsed| parsed.optimal.is_zero()) {
        return Ok((format!("# no analysis: {item}"), true));
    }
    let strings = generated.strings;
    let is_matched = spellings(loaded.split_category(item).1).iter().any(|spelling| strings.contains(spelling));
    Ok((strings.packed(PACKED_LIMIT).unwrap_or_else(|| format!("# {} strings", strings.count())), is_matched))
}

fn regenerate_testfile(interp: &mut Interp, session: &Session, arguments: &[Value]) -> MoltResult {
    let (parser, generator) =
        (session.chart(interp, Role::Parser, None)?, session.chart(interp, Role::Generator, None)?);
    let (parsing, Chart { loaded, additions, .. }) = (&parser.borrow().loaded, &*generator.borrow());
    let selection = Selection::read(&arguments[0], &arguments[1..], session.decoding(parsing))?;
    let report = selection.file.path.with_added_extension("regen");
    let report = selection.is_whole().then(|| Reserved::new([]).claim(&report)).transpose()?;
    let worker = || {
        let (mut parser, mut generator) = (parsing.parser(), loaded.generator());
        generator.set_underspecification(additions.clone());
        move |(number, item): (usize, &Item)| {
            let sentence = &item.sentence;
            match comes_back(loaded, &mut parser, &mut generator, sentence) {
                Ok((strings, true)) => (format!("{strings}\n\n"), true),
                Ok((strings, false)) => {
                    (format!("{strings}\n\n{number}:REGENERATION DID NOT MATCH '{sentence}'.\n\n"), false)
                }
                Err(fault) => (format!("{number}:REGENERATION DID NOT FINISH '{sentence}': {fault}.\n\n"), false),
            }
        }
    };
    let (mut text, mut count, mut failed) = (String::new(), 0, 0);
    batch::run(selection.items(), session.jobs, worker, |(own, passed)| {
        session.tcl.check_interrupt()?;
        (count, failed) = (count + 1, failed + usize::from(!passed));
        text.push_str(&own);
        print(&own)
    })?;
    report.iter().try_for_each(|report| report.write(&text))?;
    session.has_failed.update(|before| before || failed > 0);
    print(&format!("{}, {failed} did not come back\n", counted(count, "sentence")))?;
    done()
}
