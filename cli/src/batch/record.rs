//! What one item comes to, and the count of how the items of a run stand.

use serde::{Deserialize, Serialize};

/// What is written for one item, and what is counted of it.
pub struct Record {
    pub text: String,
    pub gist: Gist,
}

impl Record {
    /// For an item that is one word, which is unknown if it has no result.
    pub fn of_word(mut self, word: &str) -> Record {
        self.gist.unknown_words.extend((self.gist.standing == Standing::Nothing).then(|| word.trim().into()));
        self
    }
}

#[derive(Default)]
pub struct Gist {
    pub standing: Standing,
    pub unknown_words: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Standing {
    #[default]
    Found,
    Reparsed,
    Skimmed,
    /// It has no analysis, string or form, which is a result too.
    Nothing,
    Timeout,
    Limit,
    Error,
}

const FAILURES: [Standing; 3] = [Standing::Timeout, Standing::Limit, Standing::Error];

impl Standing {
    pub fn of(is_found: bool) -> Standing {
        if is_found { Standing::Found } else { Standing::Nothing }
    }

    pub fn is_failure(self) -> bool {
        FAILURES.contains(&self)
    }
}

impl From<Standing> for Gist {
    fn from(standing: Standing) -> Gist {
        Gist { standing, unknown_words: Vec::new() }
    }
}

/// How many items have each standing.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Tally([u64; 7]);

impl Tally {
    pub fn add(&mut self, standing: Standing) {
        self.0[standing as usize] += 1;
    }

    pub fn of(&self, standing: Standing) -> u64 {
        self.0[standing as usize]
    }

    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    pub fn has_no_failure(&self) -> bool {
        FAILURES.into_iter().all(|standing| self.of(standing) == 0)
    }
}
