//! `test` for a two-level description: holds it to PC-KIMMO's comparison files.

use std::path::PathBuf;
use std::time::Instant;

use ambigram_engine::{Error, TwoLevel};
use indexmap::IndexSet;

use super::two_level::{decoding_for, require_lexicon};
use crate::arguments::{Format, Test};
use crate::batch;
use crate::comparison_file::{ComparisonFile, Group, Kind, form_and_gloss};
use crate::destination::Reserved;
use crate::failure::{Failure, Outcome};
use crate::format::json::Json;
use crate::format::record::{Setback, Shown, counted, record};
use crate::format::two_level::answer::GAP;
use crate::load::Loaded;
use crate::regression::console::Console;
use crate::regression::junit::{self, Case};

/// How the results of one group differ from those that it expects.
struct Difference<'a> {
    file: &'a ComparisonFile,
    line: usize,
    missing: Vec<String>,
    extra: Vec<String>,
}

fn joined(form: &str, gloss: &str) -> String {
    if gloss.is_empty() { form.into() } else { [form, GAP, gloss].concat() }
}

fn compare<'a>(
    description: &mut TwoLevel<'_>,
    file: &'a ComparisonFile,
    group: &Group,
) -> Result<Difference<'a>, Error> {
    let form = form_and_gloss(&group.input).0;
    let mut difference = Difference { file, line: group.line, missing: Vec::new(), extra: Vec::new() };
    let found: IndexSet<String> = match file.kind {
        Kind::Generation => description.generate(form)?.results.into_iter().collect(),
        Kind::Synthesis => description.synthesize(&group.input)?.results.into_iter().collect(),
        Kind::Recognition => {
            description.analyze(form)?.results.iter().map(|own| joined(own.form(), own.gloss())).collect()
        }
        // Each side need only be among the results of the other.
        Kind::Pairs => {
            let surface = form_and_gloss(&group.expected[0]).0;
            if !description.generate(form)?.results.iter().any(|own| own == surface) {
                difference.missing.push(format!("{surface}, generated from {form}"));
            }
            if !description.analyze(surface)?.results.iter().any(|own| own.form() == form) {
                difference.missing.push(format!("{form}, recognized from {surface}"));
            }
            return Ok(difference);
        }
    };
    let expected: IndexSet<String> =
        group.expected.iter().map(|line| form_and_gloss(line)).map(|(form, gloss)| joined(form, gloss)).collect();
    difference.missing.extend(expected.difference(&found).cloned());
    difference.extra.extend(found.difference(&expected).cloned());
    Ok(difference)
}

impl Shown for Difference<'_> {
    fn json(&self, json: &mut Json) {
        json.key("file").string(&self.file.path.to_string_lossy());
        json.key("line").literal(self.line);
        json.key("passed").literal(self.missing.is_empty() && self.extra.is_empty());
        json.key("missing").strings(&self.missing);
        json.key("extra").strings(&self.extra);
    }

    fn text(&self, text: &mut String) {
        for (label, results) in [("missing: ", &self.missing), ("not in the file: ", &self.extra)] {
            results.iter().for_each(|result| text.extend([label, result, "\n"]));
        }
    }
}

fn refuse_sentence_options(arguments: &Test) -> Result<(), Failure> {
    let options = [
        ("save", arguments.save.is_some()),
        ("against", arguments.against.is_some()),
        ("regenerate", arguments.regenerate),
        ("coverage", arguments.coverage),
        ("new", arguments.new),
        ("stats", arguments.stats),
        ("errors", arguments.errors),
    ];
    match options.iter().find(|(_, is_given)| *is_given) {
        Some((name, _)) => {
            Err(Failure::Message(format!("--{name} is for files of sentences, not for comparison files")))
        }
        None => Ok(()),
    }
}

pub fn run(arguments: &Test, loaded: &Loaded, description: &TwoLevel<'_>) -> Outcome {
    refuse_sentence_options(arguments)?;
    let (run, comment) = (&arguments.run, description.comment_character());
    let files = ComparisonFile::read_all(
        &arguments.suite.files,
        &run.grammar,
        comment,
        decoding_for(description, &run.reading),
    )?;
    if files.iter().any(|file| file.kind != Kind::Generation) {
        require_lexicon(description)?;
    }
    let mut reserved = Reserved::new(files.iter().map(|file| &file.path).chain([&run.grammar]).map(PathBuf::as_path));
    let junit =
        arguments.junit.as_ref().map(|path| reserved.claim_as(path, "an XML file", junit::SIGNATURE)).transpose()?;

    let items: Vec<_> = files.iter().flat_map(|file| file.groups.iter().map(move |group| Ok((file, group)))).collect();
    let worker = || {
        let mut description = loaded.two_level(!arguments.no_grammar).expect("the grammar has a description");
        move |(file, group): (_, _)| {
            let (started, group): (_, &Group) = (Instant::now(), group);
            let difference = compare(&mut description, file, group).map_err(Setback::from);
            let mut faults = String::new();
            match &difference {
                Ok(difference) => difference.text(&mut faults),
                Err(Setback { status, message }) => faults = format!("{status}: {message}"),
            }
            let (name, is_error) = (group.input.clone(), difference.is_err());
            let case = Case { file: &file.path, name, line: group.line, time: started.elapsed(), faults, is_error };
            (case, (run.format == Format::Jsonl).then(|| record(&group.input, difference, run.format).text))
        }
    };
    let (console, mut cases) = (Console { is_json: run.format == Format::Jsonl }, Vec::new());
    batch::run(Box::new(items.into_iter()), run.jobs, worker, |(case, json)| {
        if let Some(json) = json {
            console.print(&json)?;
        } else if !case.faults.is_empty() {
            let faults: String = case.faults.lines().flat_map(|line| ["  ", line, "\n"]).collect();
            console.print(&format!("{}:{}: {}\n{faults}", case.file.display(), case.line, case.name))?;
        }
        cases.push(case);
        Ok(())
    })?;
    let failed = cases.iter().filter(|case| !case.faults.is_empty()).count();
    console.summarise(format!("{}: {} passed, {failed} failed", counted(cases.len(), "form"), cases.len() - failed))?;
    junit.iter().try_for_each(|file| file.write(&junit::of_cases(&cases)))?;
    Ok(failed == 0)
}
