//! Parses one item, and says what came of it. Every command that parses goes through here.

use std::path::Path;

use ambigram_engine::{Analysis, Count, Error, Parse, Parser};

use crate::batch::{Gist, Standing};
use crate::counts::Counts;
use crate::format::document::{Content, Document, Heading, property};
use crate::format::json::Json;
use crate::format::page::Style;
use crate::format::record::{Shown, counted};
use crate::load::Loaded;

pub struct Parsed {
    pub optimal: Count,
    pub unoptimal: Count,
    pub ungrammatical: bool,
    pub reparsed: bool,
    pub skimmed: bool,
    /// The category of the analyses, if it is not the root category.
    pub category: Option<String>,
    pub unknown_words: Vec<String>,
    pub subtrees: usize,
    pub analyses: Vec<Analysis>,
}

/// The parse of an item, and all that is known of it before any analysis is built.
pub fn begin<'p, 'g>(
    loaded: &Loaded,
    parser: &'p mut Parser<'g>,
    item: &str,
) -> Result<(Parse<'p, 'g>, Parsed), Error> {
    let (category, phrase) = loaded.split_category(item);
    let parse = match category {
        Some(category) => parser.parse_as(category, phrase)?,
        None => parser.parse(phrase)?,
    };
    let reparsed = parse.is_reparsed();
    let parsed = Parsed {
        optimal: parse.optimal(),
        unoptimal: parse.unoptimal(),
        ungrammatical: parse.is_ungrammatical(),
        reparsed,
        skimmed: parse.is_skimmed(),
        category: category.or(loaded.grammar.reparse_category().filter(|_| reparsed)).map(String::from),
        unknown_words: parse.unknown_words().to_vec(),
        subtrees: parse.subtrees(),
        analyses: Vec::new(),
    };
    Ok((parse, parsed))
}

/// `wanted` says, from the optimal count, how many analyses to build.
pub fn parse(
    loaded: &Loaded,
    parser: &mut Parser<'_>,
    item: &str,
    wanted: impl FnOnce(&Count) -> Result<usize, Error>,
) -> Result<Parsed, Error> {
    let (mut parse, mut parsed) = begin(loaded, parser, item)?;
    parsed.analyses = parse.analyses().take(wanted(&parsed.optimal)?).collect::<Result<_, _>>()?;
    Ok(parsed)
}

/// The parse of an item, with up to `limit` of its optimal analyses.
pub fn parse_optimal(loaded: &Loaded, parser: &mut Parser<'_>, item: &str, limit: usize) -> Result<Parsed, Error> {
    parse(loaded, parser, item, |optimal| Ok(optimal.to_u64().map_or(limit, |count| count.min(limit as u64) as usize)))
}

/// The analyses as `style` needs them: all the optimal ones packed, or the first `wanted`.
pub fn content(parse: &mut Parse<'_, '_>, sentence: &str, style: Style, wanted: usize) -> Result<Content, Error> {
    if style.is_packed() {
        let mut packed = parse.packed()?;
        packed.add_tokens(sentence);
        return Ok(Content::of_packed(packed));
    }
    parse
        .analyses()
        .take(wanted)
        .map(|analysis| analysis.map(Into::into))
        .collect::<Result<_, _>>()
        .map(Content::Listed)
}

/// An item with XLE's properties, and its analyses as [`content`] gives them. `path` is the grammar's.
pub fn document(
    loaded: &Loaded,
    parser: &mut Parser<'_>,
    path: &Path,
    item: &str,
    style: Style,
    wanted: usize,
) -> Result<(Document, Parsed), Error> {
    let (mut parse, parsed) = begin(loaded, parser, item)?;
    let (grammar, sentence) = (&loaded.grammar, loaded.split_category(item).1);
    let mut properties = vec![
        property("markup_free_sentence", sentence),
        property("xle_version", concat!("Ambigram ", env!("CARGO_PKG_VERSION"))),
        property("grammar", path.display()),
        property("word_count", sentence.split_whitespace().count()),
        property("statistics", format_args!("{} solutions, {} subtrees unified", parsed.counts(), parse.subtrees())),
        property("rootcategory", parsed.category.as_deref().unwrap_or(grammar.root_category())),
    ];
    properties.extend(grammar.versions().map(|(name, version)| property(name, version)));
    let content = content(&mut parse, sentence, style, wanted)?;
    let heading = Heading {
        place: item.into(),
        sentence: Some(sentence.into()),
        category: parsed.category.clone(),
        counts: Some([&parsed.optimal, &parsed.unoptimal].map(Count::to_string)),
        properties,
    };
    Ok((Document { heading, content }, parsed))
}

impl Parsed {
    pub fn counts(&self) -> Counts {
        let (optimal, unoptimal) = (self.optimal.to_string(), self.unoptimal.to_string());
        Counts { optimal, unoptimal, ungrammatical: self.ungrammatical, skimmed: self.skimmed }
    }

    /// The counts, and all that qualifies them.
    pub fn verdict(&self) -> String {
        let reparsed = self.category.as_ref().filter(|_| self.reparsed);
        let reparsed = reparsed.map_or(String::new(), |category| format!(", reparsed as {category}"));
        let skimmed = if self.skimmed { ", skimmed" } else { "" };
        format!("{}{skimmed}{reparsed}{}", counted(self.counts(), "solution"), self.unknown_remark())
    }

    /// Names the unknown words, for the end of a line.
    pub fn unknown_remark(&self) -> String {
        match self.unknown_words.len() {
            0 => String::new(),
            count => format!("; unknown word{}: {}", if count == 1 { "" } else { "s" }, self.unknown_words.join(" ")),
        }
    }

    pub fn summarise(&self, json: &mut Json) {
        json.key("optimal").literal(&self.optimal);
        json.key("unoptimal").literal(&self.unoptimal);
        for (key, _) in [("ungrammatical", self.ungrammatical), ("reparsed", self.reparsed), ("skimmed", self.skimmed)]
            .into_iter()
            .filter(|flag| flag.1)
        {
            json.key(key).literal(true);
        }
        self.category.iter().for_each(|category| json.key("category").string(category));
        if !self.unknown_words.is_empty() {
            json.key("unknown_words").strings(&self.unknown_words);
        }
    }
}

impl Shown for Parsed {
    fn json(&self, json: &mut Json) {
        self.summarise(json);
        json.key("analyses").array(&self.analyses, Json::analysis);
    }

    fn text(&self, text: &mut String) {
        text.extend([&self.verdict(), "\n"]);
    }

    fn gist(&self) -> Gist {
        let standing = match self {
            _ if self.optimal.is_zero() => Standing::Nothing,
            Parsed { skimmed: true, .. } => Standing::Skimmed,
            Parsed { reparsed: true, .. } => Standing::Reparsed,
            _ => Standing::Found,
        };
        Gist { standing, unknown_words: self.unknown_words.clone() }
    }
}
