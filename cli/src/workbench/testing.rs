//! The route that runs a test file, a slice at a time, so that no request is long.

use std::path::Path;
use std::time::Duration;

use ambigram_compiler::text::Charset;
use serde::Deserialize;

use super::http::{Answer, Response, Status};
use super::job::Job;
use crate::batch;
use crate::failure::Failure;
use crate::regression::verdict::Verdict;
use crate::test_file::TestFile;

/// No sentence is begun after this much of a request.
const SLICE: Duration = Duration::from_millis(500);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    file: String,
    text: Option<String>,
    /// In place of `text`, for a file that is not in UTF-8.
    bytes: Option<Vec<u8>>,
    version: Option<u64>,
    #[serde(default)]
    from: usize,
}

fn test_file(job: &Job<'_>, Request { file, text, bytes, .. }: &Request) -> Result<TestFile, Response> {
    let (arguments, path) = (job.arguments, Path::new(file));
    match (text.as_deref().map(str::as_bytes).or(bytes.as_deref()), arguments.files.iter().find(|own| *own == path)) {
        (Some(bytes), _) => {
            let text = Charset::decode(bytes, job.decoding().charset(None));
            TestFile::of_lines(path, text.lines().map(String::from).collect(), arguments.layout)
        }
        (None, Some(own)) => TestFile::read(own, arguments.layout, job.decoding()),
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
        move |(at, item)| {
            if at > request.from && job.elapsed() > SLICE {
                return None;
            }
            let mut verdict = Verdict::of(loaded, &mut parser, file, item, 0);
            verdict.parsed = verdict.parsed.map_err(|setback| job.setback(setback));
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
