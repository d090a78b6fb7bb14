//! The `.new`, `.stats` and `.errors` files that XLE writes beside a test file.
//!
//! Each function takes the verdicts on all the items of one file.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::SystemTime;

use super::verdict::Verdict;
use crate::test_file::without_result;

/// The width of a row of the table in `.stats`, in words.
const BAND: usize = 10;

/// The count, the seconds and the subtrees.
fn result(verdict: &Verdict<'_>) -> String {
    let seconds = verdict.time.as_secs_f64();
    match &verdict.parsed {
        Ok(parsed) => format!("{} {seconds:.3} {}", parsed.counts(), parsed.subtrees),
        Err(setback) => format!("{} {seconds:.3} 0", setback.xle_count()),
    }
}

/// `text` with the item's expectation and its new result after it.
fn annotated(text: &str, verdict: &Verdict<'_>) -> String {
    let expected = verdict.item.expected.as_ref().map(|expected| format!("{expected}! "));
    format!("{text}{}({}{})", if text.is_empty() { "" } else { " " }, expected.unwrap_or_default(), result(verdict))
}

fn times(verdicts: &[Verdict<'_>]) -> String {
    let seconds = || verdicts.iter().map(|verdict| verdict.time.as_secs_f64());
    format!("{:.3} CPU secs total, {:.3} CPU secs max", seconds().sum::<f64>(), seconds().fold(0.0, f64::max))
}

/// The test file with fresh results, which is a test file in its turn.
pub fn new(verdicts: &[Verdict<'_>]) -> String {
    let mut lines = verdicts[0].file.lines.clone();
    for verdict in verdicts {
        let last = &mut lines[verdict.item.lines.end - 1];
        *last = annotated(without_result(last), verdict);
    }
    let is_footer = |line: &str| line.starts_with("# ") && line.contains(" CPU secs total, ");
    while lines.pop_if(|line| line.trim().is_empty() || is_footer(line)).is_some() {}
    let now = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
    let date = format!("{}/{}/{}", &now[5..7], &now[8..10], &now[2..4]);
    format!("{}\n\n# {} sentences, {} ({date})\n", lines.join("\n"), verdicts.len(), times(verdicts))
}

/// The items that failed, each after its reasons, as a test file that holds them to the same counts.
pub fn errors(verdicts: &[Verdict<'_>]) -> String {
    let mut text = String::new();
    for verdict in verdicts {
        let (item, faults) = (verdict.item, verdict.faults());
        if !faults.is_empty() {
            text.push_str(&format!("# {}\n", verdict.file.place(item)));
            text.extend(faults.iter().flat_map(|fault| fault.lines()).map(|line| format!("# {line}\n")));
            text.extend(item.id.iter().map(|id| format!("# SENTENCE_ID: {id}\n")));
            let line = match item.earlier.as_ref().filter(|_| item.expected.is_none()) {
                Some(earlier) => format!("{} ({})", item.sentence, earlier.text),
                None => annotated(&item.sentence, verdict),
            };
            text.extend(["\n", &line, "\n\n"]);
        }
    }
    text
}

/// Averages over the sentences that parsed.
fn row(range: &str, verdicts: &[&Verdict<'_>]) -> String {
    let parsed = verdicts.iter().filter_map(|verdict| Some((verdict, verdict.parsed.as_ref().ok()?)));
    let (mut count, mut sums) = (0, [0.0; 5]);
    for (verdict, parsed) in parsed.filter(|(_, parsed)| !parsed.optimal.is_zero()) {
        let [optimal, unoptimal] =
            [&parsed.optimal, &parsed.unoptimal].map(|count| count.to_string().parse().unwrap_or(f64::INFINITY));
        let figures = [verdict.words as f64, verdict.time.as_secs_f64(), parsed.subtrees as f64, optimal, unoptimal];
        sums.iter_mut().zip(figures).for_each(|(sum, figure)| *sum += figure);
        count += 1;
    }
    let [words, seconds, subtrees, optimal, unoptimal] = sums.map(|sum| sum / count.max(1) as f64);
    let failed = verdicts.len() - count;
    format!(
        "{range:>7} {count:6} {failed:6} {words:6.2} {seconds:9.3} {subtrees:9.2} {optimal:11.2} {unoptimal:11.2}\n"
    )
}

/// An item's result, after its earlier one if it has one.
pub fn item_line(number: usize, verdict: &Verdict<'_>) -> String {
    let earlier = verdict.item.earlier.as_ref().map(|earlier| format!("({}) -> ", earlier.text));
    format!("(({number}) {}({}) ({} words))\n", earlier.unwrap_or_default(), result(verdict), verdict.words)
}

/// The numbers of errors and failures, and the times.
pub fn totals(verdicts: &[Verdict<'_>]) -> String {
    let count = |test: fn(&Verdict<'_>) -> bool| verdicts.iter().filter(|verdict| test(verdict)).count();
    let (errors, mismatches) = (count(|verdict| verdict.is_error()), count(|verdict| verdict.is_mismatch()));
    let mut text = format!("{} sentences, {errors} errors, {mismatches} mismatches\n", verdicts.len());
    let unparsed = count(|verdict| verdict.counts().is_some_and(|counts| counts.is_zero()));
    for (count, what) in [(unparsed, "had 0 parses"), (count(|verdict| verdict.parsed.is_err()), "did not finish")] {
        text.extend((count > 0).then(|| format!("{count} sentences {what}\n")));
    }
    text + &times(verdicts) + "\n"
}

/// A line for each item, and then a summary with a table by length.
pub fn stats(verdicts: &[Verdict<'_>], grammar: &Path) -> String {
    let mut text = String::new();
    let mut bands: BTreeMap<usize, Vec<&Verdict<'_>>> = BTreeMap::new();
    for (verdict, number) in verdicts.iter().zip(1..) {
        text.push_str(&item_line(number, verdict));
        bands.entry(verdict.words.saturating_sub(1) / BAND).or_default().push(verdict);
    }
    text.push_str(&format!("\nAmbigram release {}.\nGrammar = {}.\n", env!("CARGO_PKG_VERSION"), grammar.display()));
    text.extend([&totals(verdicts), "  range parsed failed  words   seconds  subtrees     optimal  suboptimal\n"]);
    text.extend(bands.iter().map(|(band, some)| row(&format!("{}-{}", band * BAND + 1, (band + 1) * BAND), some)));
    text + &row("all", &verdicts.iter().collect::<Vec<_>>())
}
