//! The result of testing one item, and the reasons why it failed.

use std::time::{Duration, Instant};

use ambigram_engine::Parser;

use super::change::Comparison;
use crate::counts::Counts;
use crate::format::json::Json;
use crate::format::record::Setback;
use crate::load::Loaded;
use crate::parsed::{Parsed, parse_optimal};
use crate::test_file::{Item, TestFile};

pub struct Verdict<'a> {
    pub file: &'a TestFile,
    pub item: &'a Item,
    /// How many words it has, without its category.
    pub words: usize,
    pub time: Duration,
    pub parsed: Result<Parsed, Setback>,
    /// With the baseline, if that has the sentence.
    pub comparison: Option<Comparison>,
    /// If regeneration was tried, what went wrong in it.
    pub round_trip: Option<Result<Option<String>, Setback>>,
}

/// Writes the fields that every record of a test file's item has, and then `fields`.
pub fn json_record(file: &TestFile, item: &Item, setback: Option<&Setback>, fields: impl FnOnce(&mut Json)) -> String {
    let mut json = Json::default();
    json.object(|json| {
        json.key("input").string(&item.sentence);
        json.key("status").string(setback.map_or("ok", |setback| setback.status));
        setback.iter().for_each(|setback| json.key("message").string(&setback.message));
        json.key("file").string(&file.path.display().to_string());
        json.key("line").literal(item.lines.start + 1);
        item.id.iter().for_each(|id| json.key("id").string(id));
        fields(json);
    });
    json.0 + "\n"
}

/// An item with its place, and then `remarks`, indented.
pub fn text_record(file: &TestFile, item: &Item, remarks: &[String]) -> String {
    let lines = remarks.iter().flat_map(|remark| remark.lines()).map(|line| format!("  {line}\n"));
    std::iter::once(format!("{}: {}\n", file.place(item), item.sentence)).chain(lines).collect()
}

impl<'a> Verdict<'a> {
    /// Parses an item, and builds up to `limit` of its optimal analyses.
    pub fn of(loaded: &Loaded, parser: &mut Parser<'_>, file: &'a TestFile, item: &'a Item, limit: usize) -> Self {
        let started = Instant::now();
        let parsed = parse_optimal(loaded, parser, &item.sentence, limit).map_err(Setback::from);
        let (time, words) = (started.elapsed(), loaded.split_category(&item.sentence).1.split_whitespace().count());
        Verdict { file, item, words, time, parsed, comparison: None, round_trip: None }
    }

    pub fn counts(&self) -> Option<Counts> {
        self.parsed.as_ref().ok().map(Parsed::counts)
    }

    fn earlier(&self) -> Option<&Counts> {
        self.item.earlier.as_ref()?.counts.as_ref()
    }

    /// What stopped parsing or regeneration.
    pub fn setback(&self) -> Option<&Setback> {
        self.parsed.as_ref().err().or(self.round_trip.as_ref().and_then(|result| result.as_ref().err()))
    }

    /// XLE's *error*: the count is not the expected one.
    pub fn is_error(&self) -> bool {
        self.item
            .expected
            .as_ref()
            .is_some_and(|expected| !self.counts().is_some_and(|found| expected.is_met_by(&found)))
    }

    /// XLE's *mismatch*: the count is not that of the earlier run.
    pub fn is_mismatch(&self) -> bool {
        self.earlier().is_some_and(|earlier| self.counts().as_ref() != Some(earlier))
    }

    /// Whether there was any count to hold it to.
    pub fn is_checked(&self) -> bool {
        self.item.expected.is_some() || self.earlier().is_some() || self.comparison.is_some()
    }

    /// Why it failed. An expectation outranks an earlier result, so mending an error is no failure.
    pub fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        if let Ok(parsed) = &self.parsed {
            let got = format!("got {}{}", parsed.counts(), parsed.unknown_remark());
            match (&self.item.expected, self.earlier()) {
                (Some(expected), _) if self.is_error() => faults.push(format!("expected {expected}, {got}")),
                (None, Some(earlier)) if self.is_mismatch() => faults.push(format!("it had {earlier}, {got}")),
                _ => {}
            }
        }
        faults.extend(self.comparison.iter().flat_map(|comparison| &comparison.change).map(ToString::to_string));
        faults.extend(self.round_trip.iter().flatten().flatten().cloned());
        faults.extend(self.setback().map(|Setback { status, message }| format!("{status}: {message}")));
        faults
    }

    /// Nothing is said of an item that was checked and passed.
    pub fn text(&self) -> String {
        match (self.faults(), &self.parsed) {
            (faults, _) if !faults.is_empty() => text_record(self.file, self.item, &faults),
            (_, Ok(parsed)) if !self.is_checked() => {
                text_record(self.file, self.item, &[format!("got {}{}", parsed.counts(), parsed.unknown_remark())])
            }
            _ => String::new(),
        }
    }

    pub fn json(&self) -> String {
        json_record(self.file, self.item, self.setback(), |json| {
            json.key("passed").literal(self.faults().is_empty());
            self.item.expected.iter().for_each(|expected| json.key("expected").string(&expected.to_string()));
            self.earlier().iter().for_each(|earlier| json.key("earlier").string(&earlier.to_string()));
            self.parsed.iter().for_each(|parsed| parsed.summarise(json));
            self.comparison.iter().for_each(|comparison| comparison.json(json));
            self.round_trip.iter().flatten().for_each(|fault| json.key("regenerated").literal(fault.is_none()));
        })
    }
}
