//! The performance variables file: limits, skimming, and changes to the optimality order and the morphology.

use ambigram_engine::Limits;
use ambigram_engine::OptimalityOrder;

use super::morphology::Change;
use crate::diagnostic::Report;
use crate::model::grammar::Settings;
use crate::source::Span;

/// Variables that only tune XLE's own chart, and have no counterpart here.
const TUNING: [&str; 2] = ["prune_subtree_location", "max_raw_subtrees"];
/// The variables that [`set_limit`] knows.
pub const LIMIT_VARIABLES: [&str; 4] = [
    "max_xle_scratch_storage",
    "start_skimming_when_scratch_storage_exceeds",
    "start_skimming_when_total_events_exceed",
    "max_new_events_per_graph_when_skimming",
];
const MEGABYTE: f64 = 1e6;

/// Says whether `name` is a variable about memory or skimming. A value of 0 or less turns it off.
pub fn set_limit(limits: &mut Limits, name: &str, value: &str) -> Result<bool, String> {
    let Limits { memory, skim_bytes, skim_events, skim_effort } = limits;
    let fields = [(memory, MEGABYTE), (skim_bytes, MEGABYTE), (skim_events, 1.0), (skim_effort, 1.0)];
    let Some((_, (limit, unit))) = LIMIT_VARIABLES.into_iter().zip(fields).find(|(own, _)| *own == name) else {
        return Ok(false);
    };
    let number: f64 = value.trim().parse().map_err(|_| format!("{name} must be a number, and is \"{value}\""))?;
    *limit = (number > 0.0).then(|| (number * unit).ceil() as u64);
    Ok(true)
}

pub fn apply(text: &str, file: u32, settings: &mut Settings, changes: &mut Vec<(Change, Span)>, report: &mut Report) {
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let span = Span { file, start, end: start + line.trim_end().len() as u32 };
        start += line.len() as u32;
        let uncommented = if line.trim_start().starts_with('#') { "" } else { line.split(";#").next().unwrap_or("") };
        for command in uncommented.split(';') {
            let words: Vec<&str> = command
                .split(|c: char| c.is_whitespace() || "\"{}".contains(c))
                .filter(|word| !word.is_empty())
                .collect();
            if let Some(change) = Change::of_command(&words) {
                changes.push((change, span));
                continue;
            }
            match run(&words, settings) {
                Ok(true) => {}
                Ok(false) => report.warn(span, "this setting is not applied, so results may differ from XLE's"),
                Err(reason) => report.error(span, reason),
            }
        }
    }
}

/// Says whether the command was understood.
fn run(words: &[&str], settings: &mut Settings) -> Result<bool, String> {
    let order = &mut settings.parse_order;
    let reread = |text: String| text.parse::<OptimalityOrder>().map_err(|error| error.to_string());
    match words {
        [] => {}
        ["set" | "setx", "timeout", seconds] => {
            let seconds: f64 = seconds.parse().map_err(|_| "the timeout must be a number of seconds")?;
            settings.timeout = (seconds > 0.0).then_some(seconds);
        }
        ["set" | "setx", name, _] if TUNING.contains(name) => {}
        ["set" | "setx", name, value] => return set_limit(&mut settings.limits, name, value),
        ["set-OT-rank", mark, like] => order.set_rank(mark, like).map_err(|error| error.to_string())?,
        ["prepend-OT-marks", marks @ ..] => *order = reread(format!("{} {order}", marks.join(" ")))?,
        ["append-OT-marks", marks @ ..] => *order = reread(format!("{order} {}", marks.join(" ")))?,
        _ => return Ok(false),
    }
    Ok(true)
}
