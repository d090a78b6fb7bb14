//! XLE's test files: sentences between blank lines, each perhaps with a count in parentheses.

/// A count from a test file: `(2+3 0.01 40)` is an earlier result, and `(2! 0 0 0)` an expectation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counts {
    pub optimal: String,
    /// An expectation without one leaves it open.
    pub unoptimal: Option<String>,
    pub is_expectation: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub line: usize,
    pub sentence: String,
    pub counts: Option<Counts>,
}

impl std::fmt::Display for Counts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.optimal)?;
        self.unoptimal.iter().filter(|count| *count != "0").try_for_each(|count| write!(f, "+{count}"))
    }
}

/// The line without its closing result, and that result's counts. A failed run left none.
fn split_result(line: &str) -> Option<(&str, Option<Counts>)> {
    let (sentence, result) = line.strip_suffix(')')?.rsplit_once('(')?;
    let mut fields = result.split_whitespace();
    let first = fields.next()?;
    let (counts, is_expectation) = first.strip_suffix('!').map_or((first, false), |counts| (counts, true));
    let others: Vec<f64> = fields
        .map(|field| field.trim_start_matches(['*', '~']).replace('+', ".").parse().ok())
        .collect::<Option<_>>()?;
    if !is_expectation && others.len() < 2 {
        return None;
    } else if counts.parse::<i8>().is_ok_and(|code| code < 0) {
        return Some((sentence, None));
    }
    let counts = counts.trim_start_matches(['*', '~']);
    let (optimal, unoptimal) =
        counts.split_once('+').map_or((counts, (!is_expectation).then_some("0")), |(a, b)| (a, Some(b)));
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let counts = Counts { optimal: optimal.into(), unoptimal: unoptimal.map(String::from), is_expectation };
    (is_number(optimal) && unoptimal.is_none_or(is_number)).then_some((sentence, Some(counts)))
}

/// An item ends at a blank line, a comment or a result. In a file that never puts a blank line
/// or a comment between two sentences, each line is an item.
pub fn read(lines: &[String]) -> Vec<Item> {
    let is_text = |line: &String| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    let is_one_a_line = lines.chunk_by(|a, b| is_text(a) == is_text(b)).filter(|block| is_text(&block[0])).count() == 1;
    let (mut items, mut is_open): (Vec<Item>, bool) = (Vec::new(), false);
    for (line, number) in lines.iter().zip(1..) {
        if !is_text(line) {
            is_open = false;
            continue;
        }
        let result = split_result(line.trim());
        let (text, counts) = result.clone().unwrap_or((line, None));
        match items.last_mut().filter(|last| is_open || text.is_empty() && last.counts.is_none()) {
            Some(last) => {
                (last.sentence, last.counts) = (format!("{} {}", last.sentence, text.trim()).trim_end().into(), counts)
            }
            None => items.push(Item { line: number, sentence: text.trim().into(), counts }),
        }
        is_open = result.is_none() && !is_one_a_line;
    }
    items
}

#[cfg(test)]
mod tests {
    use super::*;

    fn items(text: &str) -> Vec<String> {
        let lines: Vec<String> = text.lines().map(String::from).collect();
        let show = |item: Item| {
            format!("{}:{}:{}", item.line, item.sentence, item.counts.map_or("-".into(), |counts| counts.to_string()))
        };
        read(&lines).into_iter().map(show).collect()
    }

    #[test]
    fn reads_results_expectations_and_long_items() {
        let text = "# one\nowls hunt (1+2 0.004 19)\nowls(0! 0 0 0)\n\nbats\n  fly (at night)\n\nmice run (*1 0.1 3)\n\nx (-1 100.0 7)";
        assert_eq!(items(text), ["2:owls hunt:1+2", "3:owls:0", "5:bats fly (at night):-", "8:mice run:1", "10:x:-"]);
    }

    #[test]
    fn a_file_without_gaps_has_one_item_a_line() {
        assert_eq!(items("# list\n\nowls hunt\nbats fly (2)\n"), ["3:owls hunt:-", "4:bats fly (2):-"]);
    }
}
