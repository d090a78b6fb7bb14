//! What tells a sentence's analyses apart and why the losers lose, in words.

use ambigram_engine::explain::{Ambiguity, Chosen, Defeat, Discriminant, Loss};
use ambigram_engine::{Count, Error};
use indexmap::IndexMap;

use super::prose::{columns, draw_f_structure, draw_tree, listed};

/// How many discriminants are listed unasked.
const LISTED: usize = 16;
/// The most places that are named for the marks of one loser.
const PLACES: usize = 3;

/// What is known of the analyses that remain.
pub struct Choices {
    /// The descriptions of what was required, and of what was forbidden.
    pub narrowing: [Vec<String>; 2],
    pub remaining: Count,
    pub discriminants: Vec<Discriminant>,
    pub defeats: Vec<Defeat>,
    pub analyses: Vec<Chosen>,
}

fn magnitude(count: &Count) -> f64 {
    count.to_string().parse().unwrap_or(f64::MAX)
}

impl Choices {
    /// Narrows `ambiguity`, and builds the first `wanted` of the analyses that remain.
    pub fn of(
        ambiguity: &mut Ambiguity<'_, '_>,
        required: &[usize],
        forbidden: &[usize],
        wanted: usize,
    ) -> Result<Choices, Error> {
        if !required.is_empty() || !forbidden.is_empty() {
            ambiguity.narrow(required, forbidden)?;
        }
        Ok(Choices {
            narrowing: [required, forbidden].map(|ids| ids.iter().filter_map(|&id| ambiguity.describe(id)).collect()),
            remaining: ambiguity.total(),
            discriminants: ambiguity.discriminants(),
            defeats: ambiguity.defeats(),
            analyses: (0..wanted).map_while(|rank| ambiguity.analysis(rank).transpose()).collect::<Result<_, _>>()?,
        })
    }

    /// One of each group that picks the same analyses. Of too many, those that say most and
    /// tell apart the analyses on show, and then those that split the rest most evenly.
    fn telling(&self) -> Vec<&Discriminant> {
        let mut groups: IndexMap<usize, &Discriminant> = IndexMap::new();
        for own in &self.discriminants {
            let best = groups.entry(own.group).or_insert(own);
            *best = if own.kind < best.kind { own } else { best };
        }
        let (mut telling, total) = (groups.into_values().collect::<Vec<_>>(), magnitude(&self.remaining));
        telling.sort_by_cached_key(|own| {
            let holders = self.analyses.iter().filter(|chosen| chosen.discriminants.contains(&own.id)).count();
            let imbalance = (magnitude(&own.count) / total - 0.5).abs();
            (holders == 0 || holders == self.analyses.len(), own.kind, (imbalance * 1e6) as u32)
        });
        telling.truncate(LISTED);
        telling.sort_by_key(|own| own.id);
        telling
    }

    fn table(&self, is_full: bool, text: &mut String) {
        let shown = if is_full { self.discriminants.iter().collect() } else { self.telling() };
        let has_all = self.remaining.to_u64() == Some(self.analyses.len() as u64);
        let mut heading = vec![String::new(), "What tells them apart".into()];
        heading.extend((1..=self.analyses.len()).map(|number| number.to_string()));
        heading.push(if has_all { String::new() } else { format!("of {}", self.remaining) });
        let width = shown.last().map_or(0, |last| last.id.to_string().len());
        let row = |own: &&Discriminant| {
            let dots = self
                .analyses
                .iter()
                .map(|chosen| if chosen.discriminants.contains(&own.id) { "●" } else { "·" }.into());
            let count = if has_all { String::new() } else { own.count.to_string() };
            [format!("{:>width$}", own.id), own.description.clone()].into_iter().chain(dots).chain([count]).collect()
        };
        text.push('\n');
        columns(&[heading].into_iter().chain(shown.iter().map(row)).collect::<Vec<_>>(), "  ", text);
        if !has_all {
            text.push_str("\nNarrow them by number with --require and --forbid.");
            let more = self.discriminants.len() - shown.len();
            text.push_str(&if more == 0 { "\n".into() } else { format!(" --full lists {more} more discriminants.\n") });
        }
    }

    pub fn write(&self, sentence: &str, is_full: bool, text: &mut String) {
        if self.narrowing.iter().any(|descriptions| !descriptions.is_empty()) {
            text.push('\n');
            for (descriptions, label) in self.narrowing.iter().zip(["Required", "Forbidden"]) {
                descriptions.iter().for_each(|description| text.extend([label, ": ", description, "\n"]));
            }
            text.push_str(&format!("That leaves {}.\n", self.remaining));
        }
        if !self.discriminants.is_empty() {
            self.table(is_full, text);
        } else if self.remaining > Count::from(1) {
            text.push_str(
                "\nNo constituent, function or feature tells them apart. They may be one analysis by several routes,\n\
                 as when both disjuncts of a schema hold.\n",
            );
        }
        let mut gap = "\n";
        for (chosen, number) in self.analyses.iter().zip(1..) {
            let marks = &chosen.analysis.marks;
            let verdict = match &chosen.loss {
                Some(loss) => lost(loss),
                None if !marks.is_empty() && self.defeats.is_empty() => {
                    format!("is optimal, with the marks: {}", marks.join(" "))
                }
                None if is_full => "is optimal".into(),
                None => continue,
            };
            text.push_str(&format!(
                "{}Analysis {number} {verdict}\n",
                std::mem::replace(&mut gap, if is_full { "\n" } else { "" })
            ));
            if is_full {
                draw_tree(&chosen.analysis.tree, sentence, usize::MAX, text);
                draw_f_structure(&chosen.analysis.f_structure, text);
            }
        }
        if self.remaining.to_u64() != Some(self.analyses.len() as u64) && !self.defeats.is_empty() {
            text.push_str("\nIn all:\n");
            let row = |defeat: &Defeat| {
                let verb = if defeat.count.to_u64() == Some(1) { "loses" } else { "lose" };
                vec![defeat.count.to_string(), format!("{verb} by {}", listed(&defeat.marks, "or"))]
            };
            columns(&self.defeats.iter().map(row).collect::<Vec<_>>(), "    ", text);
        }
    }
}

fn lost(Loss { marks, is_preference, own, best, citations, .. }: &Loss) -> String {
    let number = |count: usize| if count == 0 { "none".into() } else { count.to_string() };
    let mut places: Vec<String> = citations.iter().take(PLACES).cloned().collect();
    places.extend((citations.len() > PLACES).then(|| format!("{} more", citations.len() - PLACES)));
    let places = if places.is_empty() { String::new() } else { format!(", on {}", listed(&places, "and")) };
    let cause = if *is_preference {
        format!("for want of {}", listed(marks, "or"))
    } else {
        format!("by {}", listed(marks, "and"))
    };
    format!("loses {cause}: it has {}{places}; the best has {}", number(*own), number(*best))
}
