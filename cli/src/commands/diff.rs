//! `diff`: what a change to a grammar did to the sentences of test files.

use ambigram_engine::Parser;

use crate::arguments::{Diff, Format, Run};
use crate::batch;
use crate::failure::Outcome;
use crate::format::record::{Setback, counted};
use crate::load::Loaded;
use crate::parsed::parse_optimal;
use crate::regression::change::{Comparison, Tally};
use crate::regression::console::Console;
use crate::regression::snapshot::Snapshot;
use crate::regression::verdict::{json_record, text_record};
use crate::test_file::{Item, TestFile};

/// One of the two grammars, as one thread runs it.
struct Side<'a> {
    name: &'static str,
    loaded: &'a Loaded,
    parser: Parser<'a>,
}

impl Side<'_> {
    fn snapshot(&mut self, item: &Item, limit: usize) -> Result<Snapshot, Setback> {
        let parsed = parse_optimal(self.loaded, &mut self.parser, &item.sentence, limit).map_err(Setback::from);
        parsed.map(|parsed| Snapshot::of(&parsed)).map_err(|Setback { status, message }| Setback {
            status,
            message: format!("with the {} grammar, {message}", self.name),
        })
    }
}

fn record(file: &TestFile, item: &Item, compared: &Result<Comparison, Setback>, is_json: bool) -> String {
    match compared {
        _ if is_json => json_record(file, item, compared.as_ref().err(), |json| {
            if let Ok(comparison) = compared {
                json.key("changed").literal(comparison.change.is_some());
                comparison.json(json);
            }
        }),
        Ok(comparison) => {
            comparison.change.iter().map(|change| text_record(file, item, &[change.to_string()])).collect()
        }
        Err(Setback { status, message }) => text_record(file, item, &[format!("{status}: {message}")]),
    }
}

pub fn run(Diff { run, new, suite }: &Diff) -> Outcome {
    let (old, new) = (&Loaded::checked(run)?, &Loaded::checked(&Run { grammar: new.clone(), ..run.clone() })?);
    let (files, limit) = (TestFile::read_all(suite, new.decoding(&run.reading))?, suite.analyses.get());
    let worker = || {
        let [mut old, mut new] =
            [("old", old), ("new", new)].map(|(name, loaded)| Side { name, loaded, parser: loaded.parser() });
        move |(file, item)| {
            let compared =
                old.snapshot(item, limit).and_then(|old| Ok(Comparison::of(&old, &new.snapshot(item, limit)?)));
            (file, item, compared)
        }
    };
    let console = Console { is_json: run.format == Format::Jsonl };
    let (mut tally, mut total, mut unfinished) = (Tally::default(), 0, 0);
    batch::run(TestFile::items_of(&files), run.jobs, worker, |(file, item, compared)| {
        total += 1;
        match &compared {
            Ok(comparison) => tally.add(comparison),
            Err(_) => unfinished += 1,
        }
        console.print(&record(file, item, &compared, console.is_json))
    })?;
    let remark = if unfinished == 0 { String::new() } else { format!("; {unfinished} hit an error or a limit") };
    console.summarise(format!("{}: {tally}{remark}", counted(total, "sentence")))?;
    Ok(tally.is_unchanged() && unfinished == 0)
}
