//! The closing summary of a run: its speed, its coverage, and the commonest unknown words.

use std::cmp::Reverse;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::record::{Standing, Tally};

/// So that memory stays flat, the rarer half of the unknown words is forgotten when there are this many.
const MAX_WORDS: usize = 100_000;
const WORDS_SHOWN: usize = 10;
const LABELS: [(Standing, &str); 7] = [
    (Standing::Found, "with a full result"),
    (Standing::Reparsed, "reparsed"),
    (Standing::Skimmed, "skimmed"),
    (Standing::Nothing, "with none"),
    (Standing::Timeout, "out of time"),
    (Standing::Limit, "over a limit"),
    (Standing::Error, "with an error"),
];

pub struct Summary {
    noun: &'static str,
    /// How many items were done before the run was resumed.
    earlier: u64,
    started: Instant,
    /// In how many items each was met.
    unknown_words: FxHashMap<String, u64>,
}

impl Summary {
    pub fn new(noun: &'static str, earlier: u64) -> Summary {
        Summary { noun, earlier, started: Instant::now(), unknown_words: FxHashMap::default() }
    }

    pub fn note_unknown(&mut self, words: Vec<String>) {
        words.into_iter().for_each(|word| *self.unknown_words.entry(word).or_default() += 1);
        if self.unknown_words.len() > MAX_WORDS {
            let mut counts: Vec<u64> = self.unknown_words.values().copied().collect();
            let median = *counts.select_nth_unstable(MAX_WORDS / 2).1;
            self.unknown_words.retain(|_, count| *count > median);
        }
    }

    pub fn text(&self, tally: &Tally) -> String {
        let (total, seconds) = (tally.total(), self.started.elapsed().as_secs_f64());
        let own = total - self.earlier;
        let rate = own as f64 / seconds.max(1e-6);
        let resumed = if self.earlier == 0 { String::new() } else { format!(", {own} of them since resuming,") };
        let precision = if rate < 100.0 { 2 } else { 0 };
        let mut lines = vec![format!("{total} {}s{resumed} in {seconds:.2} s: {rate:.precision$} a second", self.noun)];
        let width = total.to_string().len() + 2;
        for (count, label) in LABELS.map(|(standing, label)| (tally.of(standing), label)) {
            let share = 100.0 * count as f64 / total as f64;
            lines.extend((count > 0).then(|| format!("{count:width$} {share:5.1}%  {label}")));
        }
        let mut words: Vec<_> = self.unknown_words.iter().map(|(word, count)| (Reverse(count), word)).collect();
        words.sort_unstable();
        let commonest = words.iter().take(WORDS_SHOWN).map(|(count, word)| format!("{word} ({})", count.0));
        let commonest = commonest.collect::<Vec<_>>().join(", ");
        lines.extend((!words.is_empty()).then(|| format!("commonest unknown words: {commonest}")));
        lines.join("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_common_word_outlasts_any_number_of_rare_ones() {
        let mut summary = Summary::new("sentence", 0);
        for number in 0..3 * MAX_WORDS {
            summary.note_unknown(vec![if number % 1_000 == 0 { "vole".into() } else { number.to_string() }]);
            assert!(summary.unknown_words.len() <= MAX_WORDS);
        }
        assert!(summary.text(&Tally::default()).contains("words: vole (300), "));
    }
}
