//! Which path does what.

use super::http::{Answer, Head, Status};
use super::job::Job;
use super::{assets, export, generating, parsing, sources, testing};

pub fn answer(head: &Head, job: &Job<'_>) -> Answer {
    let only = |method| match head.method == method {
        true => Ok(job),
        false => Err(Status::WrongMethod(method).because(format!("this route takes {method}"))),
    };
    match head.path.as_str() {
        "/api/grammar" => only("GET").map(sources::grammar),
        "/api/source" => sources::excerpt(only("POST")?),
        "/api/parse" => parsing::parse(only("POST")?),
        "/api/tokens" => parsing::tokens(only("POST")?),
        "/api/export" => export::export(only("POST")?),
        "/api/generate" => generating::generate(only("POST")?),
        "/api/test" => testing::test(only("POST")?),
        path => {
            let asset = assets::find(path).ok_or_else(|| Status::NotFound.because("there is no such route"))?;
            only("GET").map(|_| asset)
        }
    }
}
