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

impl Json {
    /// Writes the frame into an open object, and then a result's own `fields`.
    pub fn record<T>(&mut self, input: &str, result: &Result<T, Setback>, fields: impl FnOnce(&T, &mut Json)) {
        self.key("input").string(input);
        self.key("status").string(result.as_ref().map_or_else(|setback| setback.status, |_| "ok"));
        match result {
            Ok(own) => fields(own, self),
            Err(setback) => self.key("message").string(&setback.message),
        }
    }
}

pub fn record(input: &str, result: Result<impl Shown, Setback>, format: Format) -> Record {
    let mut text = String::with_capacity(256);
    if format == Format::Jsonl {
        let mut json = Json(text);
        json.object(|json| json.record(input, &result, Shown::json));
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
