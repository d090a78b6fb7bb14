//! `test`: holds a grammar to the counts in test files, and to a baseline.

use std::path::{Path, PathBuf};

use ambigram_engine::{Generator, Parser};
use rustc_hash::FxHashSet;

use super::compare;
use crate::arguments::{Format, Test};
use crate::batch;
use crate::comparison_file::kind_of;
use crate::destination::{Destination, Reserved};
use crate::failure::{Failure, Outcome};
use crate::format::record::{Setback, counted};
use crate::load::Loaded;
use crate::regression::baseline::{self, Baseline};
use crate::regression::change::{Comparison, Tally};
use crate::regression::console::Console;
use crate::regression::coverage::{Coverage, Instrumented};
use crate::regression::snapshot::Snapshot;
use crate::regression::verdict::Verdict;
use crate::regression::{junit, round_trip, xle_reports};
use crate::test_file::{Item, TestFile};

/// What one thread needs to test items.
struct Tester<'a> {
    arguments: &'a Test,
    loaded: &'a Loaded,
    baseline: Option<&'a Baseline>,
    parser: Parser<'a>,
    generator: Option<Generator<'a>>,
}

impl<'a> Tester<'a> {
    /// The verdict on an item, and its snapshot if a baseline is being saved.
    fn test(&mut self, file: &'a TestFile, item: &'a Item) -> (Verdict<'a>, Option<Snapshot>) {
        let (saves, old) = (self.arguments.save.is_some(), self.baseline.and_then(|old| old.0.get(&item.sentence)));
        let wants_facts = saves || old.is_some();
        let limit = if wants_facts || self.generator.is_some() { self.arguments.suite.analyses.get() } else { 0 };
        let (loaded, mut snapshot) = (self.loaded, None);
        let mut verdict = Verdict::of(loaded, &mut self.parser, file, item, limit);
        if let Ok(parsed) = &mut verdict.parsed {
            snapshot = wants_facts.then(|| Snapshot::of(parsed));
            let generator = self.generator.as_mut().filter(|_| !parsed.optimal.is_zero());
            verdict.round_trip =
                generator.map(|own| round_trip::check(loaded, own, &item.sentence, parsed).map_err(Setback::from));
            // Verdicts are kept until the end of the run.
            parsed.analyses = Vec::new();
        }
        verdict.comparison = old.zip(snapshot.as_ref()).map(|(old, new)| Comparison::of(old, new));
        (verdict, snapshot.filter(|_| saves))
    }
}

/// The files that a run is to write.
struct Reports {
    /// For each test file, its `.new`, `.stats` and `.errors`.
    beside: Vec<[Option<Destination>; 3]>,
    junit: Option<Destination>,
    baseline: Option<Destination>,
}

impl Reports {
    fn claim(arguments: &Test) -> Result<Reports, Failure> {
        let files = &arguments.suite.files;
        let mut reserved = Reserved::new(files.iter().chain([&arguments.run.grammar]).map(PathBuf::as_path));
        // A baseline may be brought up to date by the run that is compared with it.
        let save = arguments.save.as_ref();
        let baseline = save.map(|path| reserved.claim_as(path, "a baseline", baseline::SIGNATURE)).transpose()?;
        reserved.extend(arguments.against.as_deref());
        let junit = arguments.junit.as_ref();
        let junit = junit.map(|path| reserved.claim_as(path, "an XML file", junit::SIGNATURE)).transpose()?;
        let mut claim = |file: &Path, is_wanted: bool, ending: &str| match is_wanted {
            false => Ok(None),
            true if file == Path::new("-") => {
                Err(Failure::Message(format!("--{ending} writes beside a test file, and standard input is none")))
            }
            true => reserved.claim(&file.with_added_extension(ending)).map(Some),
        };
        let beside = files.iter().map(|file| {
            let (new, stats) = (claim(file, arguments.new, "new")?, claim(file, arguments.stats, "stats")?);
            Ok([new, stats, claim(file, arguments.errors, "errors")?])
        });
        Ok(Reports { beside: beside.collect::<Result<_, Failure>>()?, junit, baseline })
    }

    fn write(&self, verdicts: &[Verdict<'_>], baseline: Baseline, grammar: &Path) -> Result<(), Failure> {
        if let Some(destination) = &self.baseline {
            destination.write(&baseline.into_text())?;
        }
        for ([new, stats, errors], own) in
            self.beside.iter().zip(verdicts.chunk_by(|a, b| std::ptr::eq(a.file, b.file)))
        {
            new.iter().try_for_each(|file| file.write(&xle_reports::new(own)))?;
            stats.iter().try_for_each(|file| file.write(&xle_reports::stats(own, grammar)))?;
            errors.iter().try_for_each(|file| file.write(&xle_reports::errors(own)))?;
        }
        self.junit.iter().try_for_each(|file| file.write(&junit::report(verdicts)))
    }
}

/// A baseline that shares no sentence with the files would pass anything.
fn read_baseline(path: &Path, files: &[TestFile]) -> Result<Baseline, Failure> {
    let baseline = Baseline::read(path)?;
    if !files.iter().flat_map(|file| &file.items).any(|item| baseline.0.contains_key(&item.sentence)) {
        return Err(Failure::Message(format!("the baseline {} has none of these sentences", path.display())));
    }
    Ok(baseline)
}

fn baseline_summary(baseline: &Baseline, verdicts: &[Verdict<'_>]) -> String {
    let mut tally = Tally::default();
    verdicts.iter().flat_map(|verdict| &verdict.comparison).for_each(|comparison| tally.add(comparison));
    let tested: FxHashSet<&String> = verdicts.iter().map(|verdict| &verdict.item.sentence).collect();
    let shared = tested.iter().filter(|sentence| baseline.0.contains_key(**sentence)).count();
    let remarks = [(tested.len() - shared, "not in the baseline"), (baseline.0.len() - shared, "only in the baseline")];
    let remarks = remarks.iter().filter(|(count, _)| *count > 0).map(|(count, remark)| format!("; {count} {remark}"));
    format!("against the baseline: {tally}{}", remarks.collect::<String>())
}

fn summary(verdicts: &[Verdict<'_>], failed: usize) -> String {
    let unchecked = match verdicts.iter().filter(|verdict| !verdict.is_checked() && verdict.faults().is_empty()).count()
    {
        0 => String::new(),
        count => format!(" ({count} with no count to compare)"),
    };
    format!("{}: {} passed{unchecked}, {failed} failed", counted(verdicts.len(), "sentence"), verdicts.len() - failed)
}

pub fn run(arguments: &Test) -> Outcome {
    let (run, loaded) = (&arguments.run, &Loaded::checked(&arguments.run)?);
    let names = &arguments.suite.files;
    let compares = !names.is_empty() && names.iter().all(|name| kind_of(name).is_some());
    match loaded.two_level(true) {
        Some(description) if description.stands_alone() || compares => {
            return compare::run(arguments, loaded, &description);
        }
        _ if names.is_empty() => return Err(Failure::Message("name at least one TESTFILE after the grammar".into())),
        _ if arguments.no_grammar => {
            return Err(Failure::Message("--no-grammar is for the comparison files of a PC-KIMMO description".into()));
        }
        _ => {}
    }
    let files = TestFile::read_all(&arguments.suite, loaded.decoding(&run.reading))?;
    let baseline = arguments.against.as_ref().map(|path| read_baseline(path, &files)).transpose()?;
    let reports = Reports::claim(arguments)?;
    let instrumented = arguments.coverage.then(|| Instrumented::new(run, loaded)).transpose()?;

    let worker = || {
        let generator = arguments.regenerate.then(|| loaded.generator());
        let mut tester = Tester { arguments, loaded, baseline: baseline.as_ref(), parser: loaded.parser(), generator };
        let mut prober = instrumented.as_ref().map(|instrumented| (instrumented, instrumented.loaded.parser()));
        move |(file, item)| {
            let (verdict, snapshot) = tester.test(file, item);
            let marks = match verdict.counts().map(|counts| counts.is_zero()) {
                Some(false) => prober.as_mut().and_then(|(grammar, parser)| grammar.marks(parser, &item.sentence)),
                is_unparsed => is_unparsed.map(|_| Vec::new()),
            };
            (verdict, snapshot, marks)
        }
    };
    let console = Console { is_json: run.format == Format::Jsonl };
    let (mut verdicts, mut saved) = (Vec::new(), Baseline::default());
    let mut coverage = instrumented.as_ref().map(Coverage::new);
    batch::run(TestFile::items_of(&files), run.jobs, worker, |(verdict, snapshot, marks)| {
        console.print(&if console.is_json { verdict.json() } else { verdict.text() })?;
        saved.0.extend(snapshot.map(|snapshot| (verdict.item.sentence.clone(), snapshot)));
        if let Some(coverage) = &mut coverage {
            coverage.add(marks);
        }
        verdicts.push(verdict);
        Ok(())
    })?;

    let failed = verdicts.iter().filter(|verdict| !verdict.faults().is_empty()).count();
    let against = baseline.as_ref().map(|baseline| baseline_summary(baseline, &verdicts));
    for text in coverage.iter().map(Coverage::to_string).chain(against).chain([summary(&verdicts, failed)]) {
        console.summarise(text)?;
    }
    reports.write(&verdicts, saved, &run.grammar)?;
    Ok(failed == 0)
}
