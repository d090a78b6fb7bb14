//! The labelled subsections of a MORPHOLOGY section, as lines of words.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Report, suggestion};
use crate::source::Span;

pub const FROM_LEXICON: &str = "BuildMultiwordsFromLexicon";
pub const FROM_MORPHOLOGY: &str = "BuildMultiwordsFromMorphology";
const SUBSECTIONS: [&str; 10] = [
    "ACCESS",
    "VERSIONFILES",
    "BREAKTEXT",
    "TOKENIZE",
    "ANALYZE USEFIRST",
    "ANALYZE USEALL",
    "NORMALIZE TOKENS",
    FROM_LEXICON,
    FROM_MORPHOLOGY,
    "MULTIWORD",
];

pub type Words<'t> = Vec<(&'t str, Span)>;
pub type Subsections<'t> = FxHashMap<&'static str, Vec<Words<'t>>>;

/// The words of each line, without comments.
fn lines(text: &str, body: Span) -> Vec<Words<'_>> {
    let (mut lines, mut is_quoted) = (Vec::new(), false);
    for line in text[body.start as usize..body.end as usize].lines().filter(|line| !line.trim_start().starts_with('#'))
    {
        let mut words = Words::new();
        for (piece, at) in line.split('"').zip(0..) {
            is_quoted ^= at > 0;
            let span = |word: &str| (word.as_ptr() as usize - text.as_ptr() as usize) as u32;
            words.extend(
                piece
                    .split_whitespace()
                    .filter(|_| !is_quoted)
                    .map(|word| (word, Span { start: span(word), end: span(word) + word.len() as u32, ..body })),
            );
        }
        words.truncate(words.iter().position(|(word, _)| word.starts_with('#')).unwrap_or(words.len()));
        lines.extend((!words.is_empty()).then_some(words));
    }
    lines
}

pub fn subsections<'t>(text: &'t str, body: Span, report: &mut Report) -> Subsections<'t> {
    let (mut subsections, mut current) = (Subsections::default(), None);
    for mut words in lines(text, body) {
        let span = Span { end: words[words.len() - 1].1.end, ..words[0].1 };
        if let Some(last) = words.iter().position(|(word, _)| word.ends_with(':')) {
            let label = words.drain(..=last).map(|(word, _)| word).collect::<Vec<_>>().join(" ");
            let label = match label.trim_end_matches([':', ' ']) {
                "ANALYZE" => "ANALYZE USEFIRST",
                "MULTIWORDS" => "MULTIWORD",
                label => label,
            };
            let known = SUBSECTIONS.into_iter().find(|known| known.eq_ignore_ascii_case(label));
            match known {
                None => report.error(
                    span,
                    format!("a MORPHOLOGY section has no subsection {label}{}", suggestion(label, SUBSECTIONS)),
                ),
                Some(known) if subsections.contains_key(known) => {
                    report.error(span, format!("there can be only one {known} subsection"))
                }
                Some(known) => _ = subsections.insert(known, Vec::new()),
            }
            current = Some(known.unwrap_or(""));
        }
        match current {
            _ if words.is_empty() => {}
            Some(label) => subsections.entry(label).or_default().push(words),
            None => report.error(span, "this line is in no subsection; one begins with a label such as `TOKENIZE:`"),
        }
    }
    subsections
}
