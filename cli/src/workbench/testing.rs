//! The route that runs a test file, a slice at a time, so that no request is long.

use std::path::Path;
use std::time::{Duration, Instant};

use ambigram_engine::normal_form::normal_form;
use serde::Deserialize;

use super::http::{Answer, Response, Status};
use super::job::Job;
use crate::batch;
use crate::failure::Failure;
use crate::regression::observation::observe;
use crate::regression::verdict::Verdict;
use crate::test_file::{Item, TestFile};

/// No sentence is begun after this much of a request.
const SLICE: Duration = Duration::from_millis(500);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    file: String,
    text: Option<String>,
    version: Option<u64>,
    #[serde(default)]
    from: usize,
}

fn test_file(job: &Job<'_>, Request { file, text, .. }: &Request) -> Result<TestFile, Response> {
    let (arguments, path) = (job.arguments, Path::new(file));
    match (text, arguments.files.iter().find(|own| *own == path)) {
        (Some(text), _) => {
            TestFile::of_lines(path, normal_form(text).lines().map(String::from).collect(), arguments.layout)
        }
        (None, Some(own)) => TestFile::read(own, arguments.layout, &job.reading()),
        (None, None) => return Err(Status::NotFound.because(format!("{file} was not named on the command line"))),
    }
    .map_err(refusal)
}

fn refusal(failure: Failure) -> Response {
    Status::BadRequest.because(failure.to_string())
}

pub fn test(job: &Job<'_>) -> Answer {
    let request: Request = job.request()?;
    let (build, file) = (job.build(request.version)?, &test_file(job, &request)?);
    let (loaded, mut verdicts) = (&build.loaded, Vec::new());
    let worker = || {
        let mut parser = job.parser(loaded);
        move |(at, item): (usize, &Item)| {
            let started = Instant::now();
            if at > request.from && job.elapsed() > SLICE {
                return None;
            }
            let parsed = observe(loaded, &mut parser, &item.sentence, 0).map_err(|error| job.setback(error));
            let words = loaded.split_category(&item.sentence).1.split_whitespace().count();
            let verdict =
                Verdict { file, item, words, time: started.elapsed(), parsed, comparison: None, round_trip: None };
            Some((verdict.json(), verdict.faults()))
        }
    };
    let items = Box::new(file.items.iter().enumerate().skip(request.from).map(Ok));
    batch::run(items, job.arguments.run.jobs, worker, |verdict| {
        verdicts.push(verdict);
        Ok(())
    })
    .map_err(refusal)?;
    Ok(Response::object(|json| {
        json.key("version").literal(build.version);
        json.key("total").literal(file.items.len());
        json.key("results").array(verdicts.iter().map_while(Option::as_ref), |json, (record, faults)| {
            json.object(|json| {
                json.key("record").literal(record.trim_end());
                json.key("faults").strings(faults);
            });
        });
    }))
}
