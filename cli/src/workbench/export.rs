//! The route that writes one analysis or near miss as a file.

use serde::Deserialize;

use super::http::{Answer, Response};
use super::job::Job;
use super::parsing::{Query, Study};
use crate::arguments::AnalysisFormat;
use crate::format::document::{Content, Document, property};
use crate::format::latex;
use crate::format::page::{Body, Style};
use crate::format::record::Setback;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Svg,
    Latex,
    Prolog,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    query: Query,
    format: Format,
    /// The near miss with this rank, in place of an analysis.
    miss: Option<usize>,
    #[serde(default)]
    morphemes: bool,
}

fn file(study: &Study<'_>, request: &Request) -> Result<String, Setback> {
    let one = match request.miss {
        Some(rank) => study.misses().into_iter().nth(rank),
        None => study.analyses().into_iter().next(),
    };
    let one = one.ok_or_else(|| Setback::error("the sentence has no such analysis".into()))?;
    let mut heading = study.heading(request.miss.is_some());
    heading.properties.extend(heading.category.iter().map(|category| property("rootcategory", category)));
    let (format, opening, ending) = match request.format {
        Format::Svg => (AnalysisFormat::Svg, "", ""),
        Format::Latex => (AnalysisFormat::Latex, latex::PREAMBLE, latex::ENDING),
        Format::Prolog => (AnalysisFormat::PrologUnpacked, "", ""),
    };
    let style = Style { format, only: None, shows_morphemes: request.morphemes };
    Ok(match style.body(Document { heading, content: Content::Listed(vec![one]) }, None)? {
        Body::Text(text) => [opening, &text, ending].concat(),
        Body::Drawing(drawing) => drawing.document(&request.query.sentence),
    })
}

pub fn export(job: &Job<'_>) -> Answer {
    let request: Request = job.request()?;
    let query = &request.query;
    let text = Study::of(job, job.build(query.version)?, query).and_then(|study| file(&study, &request));
    Ok(Response::result(&query.sentence, text, |text, json| json.key("text").string(text)))
}
