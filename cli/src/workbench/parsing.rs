//! The routes that take a sentence: its analyses or the reason why it has none, and its tokens.

use std::ops::Range;
use std::time::Duration;

use ambigram_compiler::Origins;
use ambigram_engine::explain::{Ambiguity, Explainer, Failure};
use ambigram_engine::normal_form::normal_form;
use ambigram_engine::packed::unpack::Unpacked;
use ambigram_engine::{Error, FStructure, Tree};
use serde::{Deserialize, Deserializer};

use super::figure;
use super::http::{Answer, Response, Status};
use super::job::Job;
use super::project::Build;
use crate::commands::tokens::lattices;
use crate::explanation::choices::Choices;
use crate::explanation::{self, Traced};
use crate::format::document::Heading;
use crate::format::json::Json;
use crate::format::record::{Setback, Shown};
use crate::parsed::{self, Parsed};

const MAX_ANALYSES: usize = 50;
const MISSES: usize = 5;
const EXPLAINING_TIME: Duration = Duration::from_secs(20);

fn normalised<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    String::deserialize(deserializer).map(|text| normal_form(&text).into_owned())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Query {
    #[serde(deserialize_with = "normalised")]
    pub sentence: String,
    pub version: Option<u64>,
    #[serde(default)]
    require: Vec<usize>,
    #[serde(default)]
    forbid: Vec<usize>,
    #[serde(default)]
    from: usize,
    count: Option<usize>,
}

/// All that the page shows of a sentence. One that parses only as the REPARSECAT has both parts.
pub struct Study<'a> {
    version: u64,
    sentence: &'a str,
    parsed: Parsed,
    choices: Option<Choices>,
    failure: Option<(Failure, &'a Origins)>,
}

impl Query {
    fn ranks(&self) -> Range<usize> {
        self.from..self.from.saturating_add(self.count.unwrap_or(1))
    }
}

fn copy(tree: &Tree, f_structure: &FStructure) -> Unpacked {
    Unpacked { tree: Some(tree.clone()), f_structure: f_structure.clone(), marks: Vec::new(), optimal: false }
}

impl<'a> Study<'a> {
    pub fn of(job: &Job<'_>, build: &'a Build, query: &'a Query) -> Result<Study<'a>, Setback> {
        let (loaded, setback) = (&build.loaded, |error: Error| job.setback(error));
        let ((category, sentence), mut parser) = (loaded.split_category(&query.sentence), job.parser(loaded));
        let (parse, parsed) = parsed::begin(loaded, &mut parser, &query.sentence).map_err(setback)?;
        let (mut choices, mut failure) = (None, None);
        if !parsed.optimal.is_zero() {
            let mut ambiguity = Ambiguity::of(parse, sentence).map_err(setback)?;
            let mut own = Choices::of(&mut ambiguity, &query.require, &query.forbid, 0).map_err(setback)?;
            let analyses = query.ranks().map_while(|rank| ambiguity.analysis(rank).transpose());
            own.analyses = analyses.collect::<Result<_, _>>().map_err(setback)?;
            choices = Some(own);
        }
        if parsed.optimal.is_zero() || parsed.reparsed {
            let Traced { loaded, origins } = build.traced(&job.arguments.run)?;
            let mut parser = job.parser(loaded);
            parser.set_timeout(Some(job.time_left().min(EXPLAINING_TIME)));
            match Explainer::new(parser).explain_failed(category, sentence, MISSES) {
                Ok(found) => failure = found.map(|found| (found, origins)),
                Err(error) if choices.is_none() => return Err(setback(error)),
                // The fragments are still worth showing.
                Err(_) => {}
            }
        }
        Ok(Study { version: build.version, sentence, parsed, choices, failure })
    }

    /// That of the analyses, or else of the misses.
    pub fn heading(&self, is_miss: bool) -> Heading {
        let category = self.parsed.category.clone().filter(|_| !(is_miss && self.parsed.reparsed));
        Heading { sentence: Some(self.sentence.into()), category, ..Heading::default() }
    }

    pub fn analyses(&self) -> Vec<Unpacked> {
        let analyses = self.choices.iter().flat_map(|own| &own.analyses).map(|chosen| &chosen.analysis);
        analyses
            .map(|own| Unpacked { optimal: own.optimal, marks: own.marks.clone(), ..copy(&own.tree, &own.f_structure) })
            .collect()
    }

    pub fn misses(&self) -> Vec<Unpacked> {
        let Some((Failure::NoFStructure(near), _)) = &self.failure else { return Vec::new() };
        near.misses.iter().map(|miss| copy(&miss.tree, &miss.f_structure)).collect()
    }

    fn json(&self, json: &mut Json) {
        json.key("version").literal(self.version);
        json.key("sentence").string(self.sentence);
        self.parsed.summarise(json);
        match &self.failure {
            Some((failure, origins)) => explanation::json::failure(json, failure, self.sentence, origins),
            None => json.key("stage").string("parsed"),
        }
        self.choices.iter().for_each(|choices| explanation::json::choices(json, choices));
        for (key, is_miss, all) in [("figures", false, self.analyses()), ("miss_figures", true, self.misses())] {
            let heading = self.heading(is_miss);
            json.key(key).array(&all, |json, one| figure::write(json, &heading, one));
        }
    }
}

pub fn parse(job: &Job<'_>) -> Answer {
    let query: Query = job.request()?;
    if query.ranks().len() > MAX_ANALYSES {
        return Err(Status::BadRequest.because(format!("the count may be at most {MAX_ANALYSES}")));
    }
    let study = Study::of(job, job.build(query.version)?, &query);
    Ok(Response::result(&query.sentence, study, Study::json))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Sentence {
    #[serde(deserialize_with = "normalised")]
    sentence: String,
}

pub fn tokens(job: &Job<'_>) -> Answer {
    let (Sentence { sentence }, loaded) = (job.request()?, &job.build(None)?.loaded);
    let found = lattices(&mut loaded.morphology(), loaded.split_category(&sentence).1);
    Ok(Response::result(&sentence, found, Shown::json))
}
