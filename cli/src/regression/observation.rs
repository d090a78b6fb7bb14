//! What a grammar makes of one sentence, in a form that can be kept and compared.

use ambigram_engine::{Error, FStructure, Parse, Parser};
use serde::{Deserialize, Serialize};

use crate::load::Loaded;
use crate::test_file::Counts;

/// The facts of one f-structure, sorted, and free of variable names.
pub type Facts = Vec<String>;

/// All that is compared between two runs.
#[derive(Clone, Serialize, Deserialize)]
pub struct Snapshot {
    pub counts: Counts,
    /// Those of all the optimal analyses, sorted, or none if there were too many. A sample would
    /// differ between equivalent grammars.
    pub fstructures: Option<Vec<Facts>>,
}

pub struct Observation {
    pub counts: Counts,
    pub subtrees: usize,
    pub unknown_words: Vec<String>,
    /// The category of the analyses.
    pub category: String,
    /// Those of the first optimal analyses.
    pub f_structures: Vec<FStructure>,
}

/// Parses an item, which may begin with a category.
pub fn parse<'p, 'g>(loaded: &Loaded, parser: &'p mut Parser<'g>, item: &str) -> Result<Parse<'p, 'g>, Error> {
    match loaded.split_category(item) {
        (Some(category), phrase) => parser.parse_as(category, phrase),
        (None, sentence) => parser.parse(sentence),
    }
}

/// Parses an item, and builds up to `limit` of its optimal f-structures.
pub fn observe(loaded: &Loaded, parser: &mut Parser<'_>, item: &str, limit: usize) -> Result<Observation, Error> {
    let (grammar, mut parse) = (&loaded.grammar, parse(loaded, parser, item)?);
    let category = loaded.split_category(item).0.or(grammar.reparse_category().filter(|_| parse.is_reparsed()));
    let optimal = parse.optimal();
    let wanted = optimal.to_u64().map_or(limit, |count| count.min(limit as u64) as usize);
    Ok(Observation {
        counts: Counts {
            optimal: optimal.to_string(),
            unoptimal: parse.unoptimal().to_string(),
            ungrammatical: parse.is_ungrammatical(),
            skimmed: parse.is_skimmed(),
        },
        subtrees: parse.subtrees(),
        unknown_words: parse.unknown_words().to_vec(),
        category: category.unwrap_or(grammar.root_category()).into(),
        f_structures: parse.analyses().take(wanted).map(|one| Ok(one?.f_structure)).collect::<Result<_, Error>>()?,
    })
}

impl Observation {
    pub fn snapshot(&self) -> Snapshot {
        let fstructures = (self.counts.optimal == self.f_structures.len().to_string()).then(|| {
            let mut all: Vec<Facts> = self.f_structures.iter().map(FStructure::facts).collect();
            all.sort();
            all
        });
        Snapshot { counts: self.counts.clone(), fstructures }
    }

    /// Names the unknown words, for the end of a line.
    pub fn unknown_remark(&self) -> String {
        match self.unknown_words.as_slice() {
            [] => String::new(),
            [word] => format!("; unknown word: {word}"),
            words => format!("; unknown words: {}", words.join(" ")),
        }
    }
}
