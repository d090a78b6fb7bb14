//! JUnit XML, with a suite for each test file and a case for each item.

use super::verdict::Verdict;

/// How every report begins.
pub const SIGNATURE: &str = "<?xml";

/// Text for an attribute or an element. XML has no way to write most control characters.
fn escaped(text: &str) -> String {
    let mut xml = String::new();
    for c in text.chars() {
        match c {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '"' => xml.push_str("&quot;"),
            '\n' | '\t' => xml.push(c),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => xml.push(char::REPLACEMENT_CHARACTER),
            _ => xml.push(c),
        }
    }
    xml
}

fn totals(verdicts: &[Verdict<'_>]) -> String {
    let errors = verdicts.iter().filter(|verdict| verdict.setback().is_some()).count();
    let failures = verdicts.iter().filter(|verdict| !verdict.faults().is_empty()).count() - errors;
    let time: f64 = verdicts.iter().map(|verdict| verdict.time.as_secs_f64()).sum();
    format!(r#"tests="{}" failures="{failures}" errors="{errors}" time="{time:.3}""#, verdicts.len())
}

fn case(verdict: &Verdict<'_>, file: &str) -> String {
    let (item, faults) = (verdict.item, verdict.faults().join("\n"));
    let name =
        escaped(&item.id.as_ref().map_or_else(|| item.sentence.clone(), |id| format!("{id}: {}", item.sentence)));
    let (line, time) = (item.lines.start + 1, verdict.time.as_secs_f64());
    let start =
        format!(r#"    <testcase name="{name}" classname="{file}" file="{file}" line="{line}" time="{time:.3}""#);
    let Some(first) = faults.lines().next() else { return start + "/>\n" };
    let (element, message, text) =
        (if verdict.setback().is_some() { "error" } else { "failure" }, escaped(first), escaped(&faults));
    format!("{start}>\n      <{element} message=\"{message}\">{text}</{element}>\n    </testcase>\n")
}

/// `verdicts` are in the order of the files and their items.
pub fn report(verdicts: &[Verdict<'_>]) -> String {
    let mut xml = format!("{SIGNATURE} version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {}>\n", totals(verdicts));
    for suite in verdicts.chunk_by(|a, b| std::ptr::eq(a.file, b.file)) {
        let file = escaped(&suite[0].file.path.display().to_string());
        xml.push_str(&format!("  <testsuite name=\"{file}\" {}>\n", totals(suite)));
        xml.extend(suite.iter().map(|verdict| case(verdict, &file)));
        xml.push_str("  </testsuite>\n");
    }
    xml + "</testsuites>\n"
}
