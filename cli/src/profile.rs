//! `parse --profile`: the rules and entries that cost the most time, and where they are written.

use std::cmp::Reverse;
use std::path::Path;
use std::time::Duration;

use ambigram_compiler::{Probe, Probed};
use ambigram_engine::{Cost, Spender};
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use crate::arguments::Reading;
use crate::format::document::one_line;
use crate::load;

const RULES_SHOWN: usize = 15;
const ENTRIES_SHOWN: usize = 10;
const ITEMS_SHOWN: usize = 5;

/// The costs of one thread's work, or of all.
#[derive(Default)]
pub struct Profile {
    costs: FxHashMap<Spender, Cost>,
    total: Duration,
    slowest: Vec<(Reverse<Duration>, String)>,
}

/// The place of each rule and entry, by the name of its probe.
struct Places(FxHashMap<(Probed, String), String>);

impl Places {
    /// An image has no places, but it has its sources. The costs are worth having even without them.
    fn of(grammar: &Path, reading: &Reading) -> Places {
        let compiled = load::compiler(reading).with_probes().compile(grammar);
        let place = |probe: &Probe| ((probe.kind, probe.name.clone()), format!("{}:{}", probe.file, probe.line));
        Places(compiled.iter().flat_map(|compiled| compiled.probes()).rev().map(place).collect())
    }

    /// A category with arguments may have its rule under the bare name, and a word may have a default entry.
    fn find(&self, spender: &Spender) -> Option<&String> {
        match spender {
            Spender::Rule(name) => {
                let names = [Some(name.as_str()), name.split('[').next()];
                names.into_iter().flatten().find_map(|name| self.0.get(&(Probed::Rule, name.into())))
            }
            Spender::Entry(stem, category) => {
                let category = category.strip_suffix("_BASE").unwrap_or(category);
                let mut headwords = [stem.as_str(), "-unknown", "-token"].into_iter();
                headwords.find_map(|headword| self.0.get(&(Probed::Entry, format!("{headword} {category}"))))
            }
            _ => None,
        }
    }
}

impl Profile {
    pub fn note_item(&mut self, item: &str, time: Duration) {
        self.total += time;
        self.rank(item, time);
    }

    fn rank(&mut self, item: &str, time: Duration) {
        let at = self.slowest.partition_point(|(other, _)| other.0 >= time);
        if at < ITEMS_SHOWN {
            self.slowest.insert(at, (Reverse(time), item.into()));
            self.slowest.truncate(ITEMS_SHOWN);
        }
    }

    /// Adds a thread's items, and what its parser measured.
    pub fn merge(&mut self, other: &Profile, costs: Vec<(Spender, Cost)>) {
        self.total += other.total;
        other.slowest.iter().for_each(|(time, item)| self.rank(item, time.0));
        costs.into_iter().for_each(|(spender, cost)| *self.costs.entry(spender).or_default() += cost);
    }

    fn figures(&self, time: Duration) -> String {
        let share = 100.0 * time.as_secs_f64() / self.total.as_secs_f64().max(1e-9);
        format!("{:10.2} {share:5.1}%", time.as_secs_f64() * 1e3)
    }

    fn table(&self, title: &str, rows: &[(String, &Spender, &Cost)], places: &Places) -> Vec<String> {
        let width = rows.iter().map(|(name, ..)| name.width()).max().unwrap_or(0);
        let lines = rows.iter().map(|(name, spender, Cost { time, constituents, classes, .. })| {
            let (gap, place) = (" ".repeat(width - name.width()), places.find(spender).map_or("", String::as_str));
            format!("{} {constituents:12} {classes:10}  {name}{gap}  {place}", self.figures(*time)).trim_end().into()
        });
        let heading = format!("\n{:>10} {:>6} {:>12} {:>10}  {title}", "ms", "share", "constituents", "classes");
        (!rows.is_empty()).then_some(heading).into_iter().chain(lines).collect()
    }

    pub fn text(&self, grammar: &Path, reading: &Reading) -> String {
        let mut costs: Vec<_> = self.costs.iter().collect();
        costs.sort_by_key(|&(spender, cost)| (Reverse(cost.time), spender));
        let (mut rules, mut entries, mut look_up) = (Vec::new(), Vec::new(), Duration::ZERO);
        for (spender, cost) in costs {
            match spender {
                Spender::Rule(name) => rules.push((name.clone(), spender, cost)),
                Spender::Entry(stem, category) => entries.push((format!("{stem} {category}"), spender, cost)),
                _ => look_up += cost.time,
            }
        }
        let [of_rules, of_entries] = [&rules, &entries].map(|rows| rows.iter().map(|row| row.2.time).sum::<Duration>());
        let stages = [
            (look_up, "tokens, morphology and look-up"),
            (of_rules, "rules"),
            (of_entries, "entries"),
            (self.total.saturating_sub(look_up + of_rules + of_entries), "ranking, building analyses and writing them"),
        ];
        let mut lines = vec![format!("\n{:>10} {:>6}  stage", "ms", "share")];
        lines.extend(stages.map(|(time, stage)| format!("{}  {stage}", self.figures(time))));
        let places = Places::of(grammar, reading);
        lines.extend(self.table("rule", &rules[..rules.len().min(RULES_SHOWN)], &places));
        lines.extend(self.table("entry", &entries[..entries.len().min(ENTRIES_SHOWN)], &places));
        if self.slowest.len() > 1 {
            lines.push(format!("\n{:>10} {:>6}  sentence", "ms", "share"));
            lines.extend(
                self.slowest.iter().map(|(time, item)| format!("{}  {}", self.figures(time.0), one_line(item))),
            );
        }
        lines.join("\n")
    }
}
