//! `test`: holds a grammar to the counts in test files.

use std::io::Write;
use std::path::Path;

use super::parse::{Parsed, parse};
use crate::arguments::{Format, Test};
use crate::failure::{Failure, Outcome, tell};
use crate::format::json::Json;
use crate::format::record::{Setback, Shown, counted, record};
use crate::load::Loaded;
use crate::test_file::{self, Item};
use crate::{batch, input};

struct Tested<'a> {
    file: &'a Path,
    item: &'a Item,
    parsed: Parsed,
}

impl Tested<'_> {
    fn passed(&self) -> bool {
        self.item.counts.as_ref().is_none_or(|counts| {
            counts.optimal == self.parsed.optimal.to_string()
                && counts.unoptimal.as_ref().is_none_or(|count| *count == self.parsed.unoptimal.to_string())
        })
    }
}

impl Shown for Tested<'_> {
    fn json(&self, json: &mut Json) {
        json.key("file").string(&self.file.display().to_string());
        json.key("line").literal(self.item.line);
        self.item.counts.iter().for_each(|counts| json.key("expected").string(&counts.to_string()));
        json.key("passed").literal(self.passed());
        self.parsed.json(json);
    }

    fn text(&self, text: &mut String) {
        let given = self
            .item
            .counts
            .as_ref()
            .map(|counts| format!("{} {counts}, got ", if counts.is_expectation { "expected" } else { "it had" }));
        text.push_str(&format!(
            "  {}{}{}",
            given.unwrap_or_default(),
            self.parsed.counts(),
            self.parsed.unknown_remark()
        ));
    }
}

pub fn run(arguments: &Test) -> Outcome {
    let (run, loaded) = (&arguments.run, &Loaded::new(&arguments.run)?);
    let mut items = Vec::new();
    for file in &arguments.files {
        let found = test_file::read(&input::lines(Some(file), &run.reading)?.collect::<Result<Vec<_>, _>>()?);
        if found.is_empty() {
            return Err(Failure::Message(format!("{} has no sentences", file.display())));
        }
        items.extend(found.into_iter().map(|item| (file.clone(), item)));
    }
    let (mut output, total, mut failed) = (std::io::stdout().lock(), items.len(), 0);
    let unchecked = items.iter().filter(|(_, item)| item.counts.is_none()).count();
    let worker = || {
        let mut parser = loaded.parser();
        move |(file, item): (std::path::PathBuf, Item)| {
            let tested = parse(loaded, &mut parser, &item.sentence, |_| Ok(0)).map(|parsed| Tested {
                file: &file,
                item: &item,
                parsed,
            });
            let passed = tested.as_ref().is_ok_and(Tested::passed);
            let text = record(&item.sentence, tested.map_err(Setback::from), run.format).text;
            match run.format {
                Format::Text if passed && item.counts.is_some() => (String::new(), passed),
                Format::Text => (format!("{}:{}: {text}", file.display(), item.line), passed),
                Format::Jsonl => (text, passed),
            }
        }
    };
    batch::run(Box::new(items.into_iter().map(Ok)), run.jobs, worker, |(text, passed)| {
        failed += usize::from(!passed);
        Ok(output.write_all(text.as_bytes())?)
    })?;
    let unchecked = if unchecked == 0 { String::new() } else { format!(" ({unchecked} with no count to compare)") };
    let summary = format!("{}: {} passed{unchecked}, {failed} failed", counted(total, "sentence"), total - failed);
    if run.format == Format::Text {
        writeln!(output, "{summary}")?
    } else {
        tell(summary)
    }
    Ok(failed == 0)
}
