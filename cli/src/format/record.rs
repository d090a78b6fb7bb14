//! The frame that every item's result has: its input and its status.

use ambigram_engine::Error;

use super::json::Json;
use crate::arguments::Format;
use crate::batch::{Gist, Record, Standing};

/// Why one item has no result.
pub struct Setback {
    pub status: &'static str,
    pub message: String,
}

impl Setback {
    pub fn error(message: String) -> Setback {
        Setback { status: "error", message }
    }

    pub fn standing(&self) -> Standing {
        match self.status {
            "timeout" => Standing::Timeout,
            "limit" => Standing::Limit,
            _ => Standing::Error,
        }
    }

    /// What XLE writes in place of a count: -1 for a timeout, and -2 for any other failure.
    pub fn xle_count(&self) -> i64 {
        if self.status == "timeout" { -1 } else { -2 }
    }
}

impl From<Error> for Setback {
    fn from(error: Error) -> Setback {
        let status = match error {
            Error::Timeout => "timeout",
            Error::Limit(_) => "limit",
            _ => "error",
        };
        Setback { status, message: error.to_string() }
    }
}

/// A result that can be written in each format.
pub trait Shown {
    fn json(&self, json: &mut Json);
    fn text(&self, text: &mut String);

    fn gist(&self) -> Gist {
        Gist::default()
    }
}

pub fn record(input: &str, result: Result<impl Shown, Setback>, format: Format) -> Record {
    let mut text = String::with_capacity(256);
    if format == Format::Jsonl {
        let mut json = Json(text);
        json.object(|json| {
            json.key("input").string(input);
            json.key("status").string(result.as_ref().map_or_else(|setback| setback.status, |_| "ok"));
            match &result {
                Ok(shown) => shown.json(json),
                Err(setback) => json.key("message").string(&setback.message),
            }
        });
        text = json.0;
    } else {
        text.extend([input, "\n"]);
        match &result {
            Ok(shown) => shown.text(&mut text),
            Err(Setback { status, message }) => text.extend([status, ": ", message.as_str(), "\n"]),
        }
    }
    text.push('\n');
    Record { text, gist: result.map_or_else(|setback| setback.standing().into(), |shown| shown.gist()) }
}

/// `1 string`, `2 strings`.
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
