//! XLE's test files: sentences, comments, and counts in parentheses.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::arguments::{Layout, Suite};
use crate::counts::Counts;
use crate::decoding::Decoding;
use crate::failure::Failure;
use crate::input::{self, Items};

/// The count before a `!`. What it does not mention may be anything.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expectation {
    counts: Counts,
    gives_unoptimal: bool,
}

/// What an earlier run wrote after a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Earlier {
    /// None if that run failed, skimmed, or rounded its count.
    pub counts: Option<Counts>,
    /// The count, the seconds and the subtrees, as they were written.
    pub text: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Item {
    /// Its lines in the file, counted from 0.
    pub lines: Range<usize>,
    /// From a `# SENTENCE_ID:` comment.
    pub id: Option<String>,
    pub sentence: String,
    pub expected: Option<Expectation>,
    pub earlier: Option<Earlier>,
}

pub struct TestFile {
    pub path: PathBuf,
    pub lines: Vec<String>,
    pub items: Vec<Item>,
}

impl Expectation {
    pub fn is_met_by(&self, found: &Counts) -> bool {
        self.counts.optimal == found.optimal
            && (!self.gives_unoptimal || self.counts.unoptimal == found.unoptimal)
            && (!self.counts.ungrammatical || found.ungrammatical)
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.counts, if self.gives_unoptimal && self.counts.unoptimal == "0" { "+0" } else { "" })
    }
}

/// What the parentheses after a sentence hold.
type Annotation = (Option<Expectation>, Option<Earlier>);

/// A line that is neither blank nor a comment.
struct Line<'t> {
    number: usize,
    indent: usize,
    text: &'t str,
    /// The parentheses that close it, if they hold counts.
    result: Option<Annotation>,
}

fn is_figure(field: &str) -> bool {
    let digits = field.trim_start_matches(['*', '~', '-']);
    digits.starts_with(|c: char| c.is_ascii_digit()) && digits.chars().all(|c| "0123456789.+-eE".contains(c))
}

/// Reads `2+3 0.01 40`, `2! 2+3 0.01 40` or `2!`. Anything else in parentheses is part of a sentence.
fn read_result(text: &str) -> Result<Option<Annotation>, String> {
    let (expected, rest) = text.split_once('!').map_or((None, text), |(count, rest)| (Some(count.trim()), rest));
    let fields: Vec<&str> = rest.split_whitespace().collect();
    if !expected.map_or(fields.len() == 3, is_figure) {
        return Ok(None);
    }
    let malformed = || format!("({text}) is not an expectation; one is written like (2!), (1+3!) or (2! 0 0 0)");
    if !fields.iter().all(|field| is_figure(field)) {
        return if expected.is_some() { Err(malformed()) } else { Ok(None) };
    }
    let expectation =
        |count: &str| Counts::read(count).map(|counts| Expectation { counts, gives_unoptimal: count.contains('+') });
    let expected = expected.map(|count| expectation(count).ok_or_else(malformed)).transpose()?;
    // People fill the places after an expectation with zeros, which record no run.
    let is_run = fields.len() == 3 && (expected.is_none() || fields[1..] != ["0", "0"]);
    Ok(Some((expected, is_run.then(|| Earlier { counts: Counts::read(fields[0]), text: fields.join(" ") }))))
}

/// The line without the parentheses at its end, and what is in them.
fn split_parentheses(line: &str) -> Option<(&str, &str)> {
    line.trim_end().strip_suffix(')')?.rsplit_once('(')
}

/// The line without its result, if it has one.
pub fn without_result(line: &str) -> &str {
    let split = split_parentheses(line).filter(|(_, inside)| matches!(read_result(inside), Ok(Some(_))));
    split.map_or(line, |(text, _)| text).trim_end()
}

fn comment(line: &str) -> Option<&str> {
    line.trim_start().strip_prefix('#')
}

impl Line<'_> {
    fn ends_sentence(&self) -> bool {
        self.text.trim_end_matches(['"', '\'', ')', '”', '»']).ends_with(['.', '?', '!', '。', '？', '！', '؟', '।'])
    }

    /// Whether it begins like `NP: the owl`.
    fn names_category(&self) -> bool {
        let is_category = |name: &str| name.chars().take(2).all(|c| !c.is_lowercase()) && !name.contains(' ');
        self.text.split_once(':').is_some_and(|(name, _)| name.starts_with(char::is_uppercase) && is_category(name))
    }
}

/// Says for each line whether it goes on from the one before. A blank line, a comment or a result
/// always ends an item; between other lines, the layout decides.
fn continuations(lines: &[Line<'_>], layout: Layout) -> Vec<bool> {
    let runs: Vec<&[Line<'_>]> = lines.chunk_by(|a, b| a.number + 1 == b.number && a.result.is_none()).collect();
    let gaps = lines.windows(2).filter(|pair| pair[0].number + 1 < pair[1].number).count();
    let is_spaced = 2 * gaps >= lines.len();
    let all_have_results = runs.iter().all(|run| run[run.len() - 1].result.is_some());
    let mut continues = Vec::new();
    for run in runs {
        let last_stop = run.iter().rposition(Line::ends_sentence);
        let mut first = &run[0];
        continues.push(false);
        for (at, (before, line)) in run.iter().zip(&run[1..]).enumerate() {
            let goes_on = match layout {
                _ if line.text.is_empty() => true,
                Layout::Lines => false,
                Layout::Paragraphs => true,
                Layout::Auto if line.indent > first.indent || all_have_results && gaps > 0 => true,
                Layout::Auto if before.ends_sentence() || line.names_category() => false,
                Layout::Auto => {
                    last_stop.is_some_and(|stop| stop > at) && !first.names_category() || is_spaced || all_have_results
                }
            };
            first = if goes_on { first } else { line };
            continues.push(goes_on);
        }
    }
    continues
}

/// The error is the number of a line, counted from 0, and what is wrong there.
fn read_items(all: &[String], layout: Layout) -> Result<Vec<Item>, (usize, String)> {
    let mut lines = Vec::new();
    for (number, line) in all.iter().enumerate().filter(|(_, line)| !line.trim().is_empty() && comment(line).is_none())
    {
        let result = split_parentheses(line).map_or(Ok(None), |(_, inside)| read_result(inside));
        let (indent, text) = (line.len() - line.trim_start().len(), without_result(line).trim_start());
        lines.push(Line { number, indent, text, result: result.map_err(|reason| (number, reason))? });
    }
    let mut items: Vec<Item> = Vec::new();
    for (continues, line) in continuations(&lines, layout).into_iter().zip(lines) {
        let (expected, earlier) = line.result.unwrap_or_default();
        match items.last_mut().filter(|_| continues) {
            Some(item) => {
                item.sentence.extend([if line.text.is_empty() { "" } else { " " }, line.text]);
                (item.lines.end, item.expected, item.earlier) = (line.number + 1, expected, earlier);
            }
            None if line.text.is_empty() => return Err((line.number, "this count follows no sentence".into())),
            None => {
                let above = &all[items.last().map_or(0, |item| item.lines.end)..line.number];
                let id = above.iter().rev().find_map(|line| comment(line)?.trim_start().strip_prefix("SENTENCE_ID:"));
                let (lines, id) = (line.number..line.number + 1, id.map(|id| id.trim().to_owned()));
                items.push(Item { lines, id, sentence: line.text.into(), expected, earlier });
            }
        }
    }
    Ok(items)
}

impl TestFile {
    pub fn read_all(suite: &Suite, decoding: Decoding) -> Result<Vec<TestFile>, Failure> {
        suite.files.iter().map(|path| TestFile::read(path, suite.layout, decoding)).collect()
    }

    /// The items of all the `files`, each with its own.
    pub fn items_of(files: &[TestFile]) -> Items<'_, (&TestFile, &Item)> {
        let items: Vec<_> = files.iter().flat_map(|file| file.items.iter().map(move |item| (file, item))).collect();
        Box::new(items.into_iter().map(Ok))
    }

    pub fn read(path: &Path, layout: Layout, decoding: Decoding) -> Result<TestFile, Failure> {
        TestFile::of_lines(path, input::lines(Some(path), decoding)?.collect::<Result<_, _>>()?, layout)
    }

    /// `path` is only its name.
    pub fn of_lines(path: &Path, lines: Vec<String>, layout: Layout) -> Result<TestFile, Failure> {
        let refuse = |reason: &str| Err(Failure::Message(format!("{} {reason}", path.display())));
        if lines.iter().any(|line| line.contains('\0')) {
            return refuse("is not text, so it is no test file");
        }
        let items = read_items(&lines, layout)
            .map_err(|(line, reason)| Failure::Message(format!("{}:{}: {reason}", path.display(), line + 1)))?;
        if items.is_empty() { refuse("has no sentences") } else { Ok(TestFile { path: path.into(), lines, items }) }
    }

    /// Where one of its items begins, as `file:line`.
    pub fn place(&self, item: &Item) -> String {
        format!("{}:{}", self.path.display(), item.lines.start + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, layout: Layout) -> Result<Vec<Item>, (usize, String)> {
        read_items(&text.lines().map(String::from).collect::<Vec<_>>(), layout)
    }

    fn sentences(text: &str) -> Vec<String> {
        read(text, Layout::Auto).unwrap().into_iter().map(|item| item.sentence).collect()
    }

    /// The sentence, the expectation and the earlier counts of one line.
    fn parts(line: &str) -> String {
        let Item { sentence, expected, earlier, .. } = read(line, Layout::Auto).unwrap().remove(0);
        let earlier = earlier.and_then(|earlier| earlier.counts).map(|counts| counts.to_string());
        format!(
            "{sentence}|{}|{}",
            expected.map(|count| count.to_string()).unwrap_or_default(),
            earlier.unwrap_or_default()
        )
    }

    #[test]
    fn reads_expectations_and_earlier_results() {
        assert_eq!(parts("owls hunt   (1+2 0.004 19) "), "owls hunt||1+2");
        assert_eq!(parts("owls(0! 0 0 0)"), "owls|0|");
        assert_eq!(parts("owls (2! 1 0.01 7)"), "owls|2|1");
        assert_eq!(parts("owls (1+0!)"), "owls|1+0|");
        assert_eq!(parts("owls (*01 0.1 3)"), "owls||*1");
    }

    #[test]
    fn failed_skimmed_and_rounded_runs_give_no_count() {
        for count in ["-1", "~3", "2+1.5E+12"] {
            assert_eq!(parts(&format!("owls ({count} 100.0 7)")), "owls||");
        }
    }

    #[test]
    fn other_parentheses_belong_to_the_sentence() {
        for line in ["bats fly (at night)", "bats fly (2)", "bats fly (wow!)", "bats fly (1 nan inf)"] {
            assert_eq!(parts(line), format!("{line}||"));
        }
    }

    #[test]
    fn a_faulty_count_is_refused_with_its_line() {
        for text in ["a\n\nowls (1.5! 0 0 0)", "a\n\nowls (1! o 0 0)", "a\n\n(1! 0 0 0)"] {
            assert_eq!(read(text, Layout::Auto).unwrap_err().0, 2, "{text}");
        }
    }

    #[test]
    fn joins_the_lines_of_one_item() {
        assert_eq!(sentences("bats\n  fly\nowls hunt"), ["bats fly", "owls hunt"]);
        assert_eq!(sentences("Bats\nfly.\nOwls hunt."), ["Bats fly.", "Owls hunt."]);
        assert_eq!(sentences("a\n\nbats\nfly\n\nb"), ["a", "bats fly", "b"]);
        assert_eq!(sentences("bats\nfly (1!)"), ["bats fly"]);
        assert_eq!(sentences("bats fly\n(1!)\nowls"), ["bats fly", "owls"]);
        assert_eq!(sentences("Bats fly.\nOwls hunt. (1 0.1 3)\n\nNo. (0 0.1 0)"), ["Bats fly. Owls hunt.", "No."]);
    }

    #[test]
    fn splits_lists_without_blank_lines() {
        assert_eq!(sentences("# list\n\nowls hunt\nbats fly\n"), ["owls hunt", "bats fly"]);
        assert_eq!(sentences("# one\na\nb\n\n# two\nc"), ["a", "b", "c"]);
        assert_eq!(sentences("a\nb (1!)\nc"), ["a", "b", "c"]);
        assert_eq!(sentences("A.\n\nB.\nC?\n\nD."), ["A.", "B.", "C?", "D."]);
        assert_eq!(
            sentences("NP: bats\nOwls hunt.\nVP: fly\nNP: owls"),
            ["NP: bats", "Owls hunt.", "VP: fly", "NP: owls"]
        );
    }

    #[test]
    fn a_layout_overrides_the_guess() {
        assert_eq!(read("A.\nB.", Layout::Paragraphs).unwrap().len(), 1);
        assert_eq!(read("a\n  b.", Layout::Lines).unwrap().len(), 2);
    }

    #[test]
    fn an_id_belongs_to_the_next_item_only() {
        let items = read("# SENTENCE_ID: 007\n\na\n\n  # other\nb", Layout::Auto).unwrap();
        assert_eq!(items.iter().map(|item| item.id.as_deref()).collect::<Vec<_>>(), [Some("007"), None]);
    }
}
