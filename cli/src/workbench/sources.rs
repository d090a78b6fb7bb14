//! The routes that describe the grammar and quote its files.

use std::path::{Path, PathBuf};

use ambigram_compiler::{Diagnostic, Severity};
use serde::Deserialize;

use super::http::{Answer, Response, Status};
use super::job::Job;
use crate::explanation::json::location;
use crate::failure::Failure;
use crate::format::json::Json;
use crate::input;

const MAX_DIAGNOSTICS: usize = 100;
/// How many lines are quoted on each side of the one that is asked for.
const CONTEXT: usize = 40;

fn diagnostic(json: &mut Json, diagnostic: &Diagnostic) {
    json.object(|json| {
        json.key("message").string(&diagnostic.message);
        diagnostic.location.iter().for_each(|own| location(json, own));
        json.key("notes").strings(&diagnostic.notes);
    });
}

fn paths(json: &mut Json, paths: &[PathBuf]) {
    json.strings(paths.iter().map(|path| path.to_string_lossy()));
}

pub fn grammar(Job { arguments, state, .. }: &Job<'_>) -> Response {
    let all: Vec<&Diagnostic> = match &state.failure {
        Some(Failure::Grammar(diagnostics)) => diagnostics.iter().collect(),
        _ => state.build.iter().flat_map(|build| &build.warnings).collect(),
    };
    Response::object(|json| {
        json.key("grammar").string(&arguments.run.grammar.to_string_lossy());
        json.key("revision").literal(state.revision);
        json.key("version").literal(state.build.as_ref().map_or(0, |build| build.version));
        paths(json.key("files"), &state.files());
        paths(json.key("test_files"), &arguments.files);
        let unplaced = if let Some(Failure::Message(message)) = &state.failure { Some(message) } else { None };
        for (key, total, severity) in
            [("errors", "error_count", Severity::Error), ("warnings", "warning_count", Severity::Warning)]
        {
            let own = || all.iter().copied().filter(|own| own.severity == severity);
            match unplaced.filter(|_| severity == Severity::Error) {
                Some(message) => {
                    json.key(total).literal(1);
                    json.key(key).literal(serde_json::json!([{ "message": message, "notes": [] }]));
                }
                None => {
                    json.key(total).literal(own().count());
                    json.key(key).array(own().take(MAX_DIAGNOSTICS), diagnostic);
                }
            }
        }
    })
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Place {
    file: String,
    line: usize,
}

/// A request only picks from the grammar's files. Its own text is never opened as a path.
pub fn excerpt(job: &Job<'_>) -> Answer {
    let Place { file, line } = job.request()?;
    let own = job.state.files().into_iter().find(|own| own == Path::new(&file));
    let own =
        own.ok_or_else(|| Status::NotFound.because(format!("{file} is not among the grammar's files on disk")))?;
    let skipped = line.saturating_sub(CONTEXT + 1);
    let lines: Vec<String> = input::lines(Some(&own), job.decoding())
        .and_then(|lines| lines.skip(skipped).take(2 * CONTEXT + 1).collect())
        .map_err(|failure| Status::NotFound.because(failure.to_string()))?;
    Ok(Response::object(|json| {
        json.key("first").literal(skipped + 1);
        json.key("lines").strings(lines);
    }))
}
