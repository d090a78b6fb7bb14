//! The route that generates from an f-structure.

use serde::Deserialize;

use super::http::{Answer, Response, Status};
use super::job::Job;
use crate::arguments::{Additions, Listing};
use crate::commands::generate::{Worker, underspecification};
use crate::format::document::{Document, Trees};
use crate::format::record::{Setback, Shown};
use crate::format::source;

const LISTING: Listing = Listing { strings: 200, shortest: false, packed: false };
/// What messages call the text, in place of a file's name.
const NAME: &str = "f-structure";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    fstructure: String,
    #[serde(default)]
    add: Vec<String>,
    #[serde(default)]
    remove: Vec<String>,
}

fn read(text: &str) -> Result<Document, Setback> {
    let mut items = source::items_of_text(NAME, text).flatten();
    let first = items.next().ok_or_else(|| Setback::error("there is no f-structure to generate from".into()))?;
    let document = first.read(Trees::Skipped)?;
    match items.next() {
        Some(next) => Err(Setback::error(format!("{}: there is more after the f-structure's end", next.place()))),
        None => Ok(document),
    }
}

pub fn generate(job: &Job<'_>) -> Answer {
    let (Request { fstructure, add, remove }, loaded) = (job.request()?, &job.stoppable(&job.build(None)?.loaded));
    let additions = Additions { add, remove, addonly: Vec::new(), dontadd: Vec::new() };
    let looseness =
        underspecification(&additions, loaded).map_err(|failure| Status::BadRequest.because(failure.to_string()))?;
    let listed = read(&fstructure).and_then(|own| Worker::new(loaded, &looseness, &LISTING).generate(own, None, None));
    Ok(Response::result(NAME, listed.map_err(|setback| job.setback(setback)), Shown::json))
}
