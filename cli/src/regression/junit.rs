//! JUnit XML, with a suite for each test file and a case for each item.

use std::path::Path;
use std::time::Duration;

use super::verdict::Verdict;
use crate::format::xml::escaped;

/// How every report begins.
pub const SIGNATURE: &str = "<?xml";

/// What a report says about one item.
pub struct Case<'a> {
    pub file: &'a Path,
    pub name: String,
    pub line: usize,
    pub time: Duration,
    /// One on each line, and none if it passed.
    pub faults: String,
    /// It has no result, rather than a wrong one.
    pub is_error: bool,
}

fn totals(cases: &[Case<'_>]) -> String {
    let errors = cases.iter().filter(|case| case.is_error).count();
    let failures = cases.iter().filter(|case| !case.faults.is_empty()).count() - errors;
    let time: f64 = cases.iter().map(|case| case.time.as_secs_f64()).sum();
    format!(r#"tests="{}" failures="{failures}" errors="{errors}" time="{time:.3}""#, cases.len())
}

fn element(case: &Case<'_>, file: &str) -> String {
    let (name, line, time) = (escaped(&case.name), case.line, case.time.as_secs_f64());
    let start =
        format!(r#"    <testcase name="{name}" classname="{file}" file="{file}" line="{line}" time="{time:.3}""#);
    let Some(first) = case.faults.lines().next() else { return start + "/>\n" };
    let (element, message, text) =
        (if case.is_error { "error" } else { "failure" }, escaped(first), escaped(&case.faults));
    format!("{start}>\n      <{element} message=\"{message}\">{text}</{element}>\n    </testcase>\n")
}

/// `cases` are in the order of the files and their items.
pub fn of_cases(cases: &[Case<'_>]) -> String {
    let mut xml = format!("{SIGNATURE} version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {}>\n", totals(cases));
    for suite in cases.chunk_by(|a, b| std::ptr::eq(a.file, b.file)) {
        let file = escaped(&suite[0].file.display().to_string());
        xml.push_str(&format!("  <testsuite name=\"{file}\" {}>\n", totals(suite)));
        xml.extend(suite.iter().map(|case| element(case, &file)));
        xml.push_str("  </testsuite>\n");
    }
    xml + "</testsuites>\n"
}

pub fn report(verdicts: &[Verdict<'_>]) -> String {
    let cases = verdicts.iter().map(|verdict @ Verdict { file, item, time, .. }| Case {
        file: &file.path,
        name: item.id.as_ref().map_or_else(|| item.sentence.clone(), |id| format!("{id}: {}", item.sentence)),
        line: item.lines.start + 1,
        time: *time,
        faults: verdict.faults().join("\n"),
        is_error: verdict.setback().is_some(),
    });
    of_cases(&cases.collect::<Vec<_>>())
}
