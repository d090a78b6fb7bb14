//! The counts of a parse, in the notation of XLE's result line and test files.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How many analyses a sentence has, in decimal digits, since there is no bound on them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    pub optimal: String,
    pub unoptimal: String,
    /// The optimal analyses carry an ungrammatical mark.
    pub ungrammatical: bool,
    /// Some analyses may be missing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub skimmed: bool,
}

impl Counts {
    pub fn read(text: &str) -> Option<Counts> {
        let plain = text.strip_prefix('*').unwrap_or(text);
        let (optimal, unoptimal) = plain.split_once('+').unwrap_or((plain, "0"));
        let number = |digits: &str| {
            let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
            is_number.then(|| format!("{:0>1}", digits.trim_start_matches('0')))
        };
        Some(Counts {
            optimal: number(optimal)?,
            unoptimal: number(unoptimal)?,
            ungrammatical: plain != text,
            skimmed: false,
        })
    }

    pub fn is_zero(&self) -> bool {
        self.optimal == "0"
    }
}

/// As XLE writes them, such as `*2+3`.
impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.skimmed { "~" } else { "" })?;
        write!(f, "{}{}", if self.ungrammatical { "*" } else { "" }, self.optimal)?;
        if self.unoptimal == "0" { Ok(()) } else { write!(f, "+{}", self.unoptimal) }
    }
}
