//! `parse`.

use ambigram_engine::{Analysis, Count, Error, Parser};

use crate::arguments::Parse;
use crate::failure::Outcome;
use crate::format::json::Json;
use crate::format::record::{Setback, Shown, counted, record};
use crate::format::{matrix, tree};
use crate::load::Loaded;
use crate::{batch, input};

pub struct Parsed {
    pub optimal: Count,
    pub unoptimal: Count,
    pub ungrammatical: bool,
    pub reparsed: bool,
    /// The category of the analyses, if it is not the root category.
    pub category: Option<String>,
    pub unknown_words: Vec<String>,
    pub analyses: Vec<Analysis>,
}

/// `wanted` says, from the optimal count, how many analyses to build.
pub fn parse(
    loaded: &Loaded,
    parser: &mut Parser<'_>,
    item: &str,
    wanted: impl FnOnce(&Count) -> Result<usize, Error>,
) -> Result<Parsed, Error> {
    let (category, phrase) = loaded.split_category(item);
    let mut parse = match category {
        Some(category) => parser.parse_as(category, phrase)?,
        None => parser.parse(phrase)?,
    };
    let (optimal, reparsed) = (parse.optimal(), parse.is_reparsed());
    Ok(Parsed {
        unoptimal: parse.unoptimal(),
        ungrammatical: parse.is_ungrammatical(),
        reparsed,
        category: category.or(loaded.grammar.reparse_category().filter(|_| reparsed)).map(String::from),
        unknown_words: parse.unknown_words().to_vec(),
        analyses: parse.analyses().take(wanted(&optimal)?).collect::<Result<_, _>>()?,
        optimal,
    })
}

pub fn run(arguments: &Parse) -> Outcome {
    let (run, loaded) = (&arguments.run, &Loaded::new(&arguments.run)?);
    batch::print(input::sentences(&arguments.sentences, &run.reading, loaded)?, run.jobs, || {
        let mut parser = loaded.parser();
        move |item: String| {
            record(
                &item,
                parse(loaded, &mut parser, &item, |_| Ok(arguments.analyses)).map_err(Setback::from),
                run.format,
            )
        }
    })
}

impl Parsed {
    /// The counts as XLE writes them, such as `*2+3`.
    pub fn counts(&self) -> String {
        let unoptimal = if self.unoptimal.is_zero() { String::new() } else { format!("+{}", self.unoptimal) };
        format!("{}{}{unoptimal}", if self.ungrammatical { "*" } else { "" }, self.optimal)
    }

    /// Names the unknown words, for the end of a line.
    pub fn unknown_remark(&self) -> String {
        match self.unknown_words.len() {
            0 => String::new(),
            count => format!("; unknown word{}: {}", if count == 1 { "" } else { "s" }, self.unknown_words.join(" ")),
        }
    }
}

impl Shown for Parsed {
    fn json(&self, json: &mut Json) {
        json.key("optimal").literal(&self.optimal);
        json.key("unoptimal").literal(&self.unoptimal);
        for (key, _) in
            [("ungrammatical", self.ungrammatical), ("reparsed", self.reparsed)].into_iter().filter(|flag| flag.1)
        {
            json.key(key).literal(true);
        }
        self.category.iter().for_each(|category| json.key("category").string(category));
        if !self.unknown_words.is_empty() {
            json.key("unknown_words").strings(&self.unknown_words);
        }
        json.key("analyses").array(&self.analyses, Json::analysis);
    }

    fn text(&self, text: &mut String) {
        let reparsed = self
            .category
            .as_ref()
            .filter(|_| self.reparsed)
            .map_or(String::new(), |category| format!(", reparsed as {category}"));
        text.extend([counted(self.counts(), "solution"), reparsed, self.unknown_remark(), "\n".into()]);
        let is_only = self.optimal.to_u64() == Some(1) && self.unoptimal.is_zero();
        for (analysis, number) in self.analyses.iter().zip(1..) {
            if !is_only || !analysis.marks.is_empty() {
                let marks = if analysis.marks.is_empty() {
                    String::new()
                } else {
                    format!(", marks: {}", analysis.marks.join(" "))
                };
                text.push_str(&format!(
                    "\nAnalysis {number}: {}{marks}\n",
                    if analysis.optimal { "optimal" } else { "unoptimal" }
                ));
            }
            text.push('\n');
            tree::draw(analysis.tree.root(), text);
            text.push('\n');
            matrix::draw(&analysis.f_structure, text);
        }
    }
}
