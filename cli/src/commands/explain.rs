//! `explain`.

use std::sync::OnceLock;

use ambigram_compiler::Origins;
use ambigram_engine::Parser;
use ambigram_engine::explain::{Ambiguity, Explainer, Failure};

use crate::arguments::Explain;
use crate::explanation::choices::Choices;
use crate::explanation::{self, Traced, failure};
use crate::failure::Outcome;
use crate::format::json::Json;
use crate::format::record::{Setback, Shown, counted, record};
use crate::load::Loaded;
use crate::parsed::{self, Parsed};
use crate::{batch, input};

enum Account<'a> {
    Failure(Failure, &'a Origins),
    Choices(Choices),
}

struct Explanation<'a> {
    sentence: &'a str,
    parsed: Parsed,
    account: Account<'a>,
    is_full: bool,
}

struct Session<'a> {
    arguments: &'a Explain,
    loaded: &'a Loaded,
    /// Compiled when the first sentence fails.
    traced: OnceLock<Result<Traced, String>>,
}

impl Session<'_> {
    fn traced(&self) -> Result<&Traced, Setback> {
        let run = &self.arguments.run;
        let compile = || Traced::new(&run.grammar, &run.reading, self.loaded).map_err(|failure| failure.to_string());
        let traced = self.traced.get_or_init(compile).as_ref();
        traced.map_err(|message| Setback::error(format!("the grammar's sources no longer compile:\n{message}")))
    }

    fn explain<'a>(&'a self, parser: &mut Parser<'_>, item: &'a str) -> Result<Explanation<'a>, Setback> {
        let Explain { misses, no_repairs, analyses, require, forbid, full, .. } = self.arguments;
        let (category, sentence) = self.loaded.split_category(item);
        let (parse, parsed) = parsed::begin(self.loaded, parser, item)?;
        let account = if parsed.optimal.is_zero() || parsed.reparsed {
            let Traced { loaded, origins } = self.traced()?;
            let mut explainer = Explainer::new(loaded.parser());
            explainer.set_repairing(!no_repairs);
            let failure = explainer.explain_failed(category, sentence, misses.get())?;
            let changed = || Setback::error("the sentence parses by the grammar's sources as they are now".into());
            Account::Failure(failure.ok_or_else(changed)?, origins)
        } else {
            Account::Choices(Choices::of(&mut Ambiguity::of(parse, sentence)?, require, forbid, *analyses)?)
        };
        Ok(Explanation { sentence, parsed, account, is_full: *full })
    }
}

pub fn run(arguments: &Explain) -> Outcome {
    let (run, loaded) = (&arguments.run, &Loaded::new(&arguments.run)?);
    let session = &Session { arguments, loaded, traced: OnceLock::new() };
    batch::print(input::sentences(&arguments.sentences, &run.reading, loaded)?, run.jobs, || {
        let mut parser = loaded.parser();
        move |item: String| record(&item, session.explain(&mut parser, &item), run.format)
    })
}

impl Shown for Explanation<'_> {
    fn gist(&self) -> batch::Gist {
        self.parsed.gist()
    }

    fn json(&self, json: &mut Json) {
        json.key("sentence").string(self.sentence);
        self.parsed.summarise(json);
        match &self.account {
            Account::Failure(failure, origins) => explanation::json::failure(json, failure, self.sentence, origins),
            Account::Choices(choices) => {
                json.key("stage").string("parsed");
                explanation::json::choices(json, choices);
            }
        }
    }

    fn text(&self, text: &mut String) {
        let (solutions, &Explanation { sentence, is_full, .. }) = (counted(self.parsed.counts(), "solution"), self);
        match &self.account {
            Account::Failure(failure, origins) => {
                let start = match self.parsed.category.as_ref().filter(|_| self.parsed.reparsed) {
                    Some(category) => format!("{solutions} as {category}, and none as the root category"),
                    None => solutions,
                };
                text.extend([&start, ": ", failure::headline(failure), "\n"]);
                failure::Writer { sentence, origins, is_full }.write(failure, text);
            }
            Account::Choices(choices) => {
                text.extend([&solutions, "\n"]);
                choices.write(sentence, is_full, text);
            }
        }
    }
}
