//! `parse`.

use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use ambigram_engine::{Analysis, Count, Error, Parse, Parser};

use crate::arguments::{self, AnalysisFormat, Format};
use crate::batch::{Batch, Gist, Record, Standing};
use crate::failure::{Failure, Outcome, tell};
use crate::format::document::{Content, Document, Heading, property};
use crate::format::json::Json;
use crate::format::output::Output;
use crate::format::page::{Body, Page, Style};
use crate::format::record::{Setback, Shown, counted, record};
use crate::input::{self, Origin};
use crate::load::Loaded;
use crate::profile::Profile;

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
fn begin<'p, 'g>(loaded: &Loaded, parser: &'p mut Parser<'g>, item: &str) -> Result<(Parse<'p, 'g>, Parsed), Error> {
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

/// The analyses as `style` needs them: all the optimal ones packed, or the first `wanted`.
fn content(parse: &mut Parse<'_, '_>, sentence: &str, style: Style, wanted: usize) -> Result<Content, Error> {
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

/// One thread's work.
struct Worker<'a> {
    loaded: &'a Loaded,
    arguments: &'a arguments::Parse,
    parser: Parser<'a>,
    style: Style,
    /// If it is profiling: its own figures, and those of all threads, which they join at the end.
    profile: Option<(Profile, &'a Mutex<Profile>)>,
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        if let Some((own, all)) = &self.profile {
            all.lock().unwrap_or_else(PoisonError::into_inner).merge(own, self.parser.costs());
        }
    }
}

impl Worker<'_> {
    /// The formats that say all that is known of a parse.
    fn report(&mut self, item: &str, format: Format) -> Page {
        let (style, wanted) = (self.style, self.arguments.analyses);
        let report = begin(self.loaded, &mut self.parser, item).and_then(|(mut parse, parsed)| {
            let sentence = self.loaded.split_category(item).1;
            let mut content = content(&mut parse, sentence, style, wanted)?;
            if let Content::Listed(analyses) = &mut content {
                style.fold(analyses, sentence);
            }
            Ok(Report { parsed, content, style })
        });
        let Record { text, gist } = record(item, report.map_err(Setback::from), format);
        Page { title: String::new(), body: Body::Text(text), remark: None, gist }
    }

    fn page(&mut self, item: &str) -> Page {
        let (path, wanted) = (&self.arguments.run.grammar, self.arguments.analyses);
        match self.style.format {
            AnalysisFormat::Text => self.report(item, Format::Text),
            AnalysisFormat::Jsonl | AnalysisFormat::JsonlPacked => self.report(item, Format::Jsonl),
            _ => match document(self.loaded, &mut self.parser, path, item, self.style, wanted) {
                Err(error) => self.style.page(item, Err(error.into()), None),
                Ok((document, parsed)) => {
                    let mut page = self.style.page(item, Ok(document), None);
                    if parsed.optimal.is_zero() || parsed.skimmed {
                        page.remark = page.remark.or(Some(format!("note: {item}: {}", parsed.verdict())));
                    }
                    if !page.gist.standing.is_failure() {
                        page.gist = parsed.gist();
                    }
                    page
                }
            },
        }
    }

    fn timed_page(&mut self, item: &str) -> Page {
        let (started, page) = (self.profile.is_some().then(Instant::now), self.page(item));
        if let (Some((own, _)), Some(started)) = (&mut self.profile, started) {
            own.note_item(item, started.elapsed());
        }
        page
    }
}

pub fn run(arguments: &arguments::Parse) -> Outcome {
    let arguments::Parse { run, sentences, delivery, writing, .. } = arguments;
    if delivery.output.is_some() && writing.output_dir.is_some() {
        return Err(Failure::Message("give either --output or --output-dir".into()));
    } else if delivery.resume && run.format == AnalysisFormat::Svg {
        return Err(Failure::Message(
            "--format svg is one drawing, written at the end, so it cannot be resumed".into(),
        ));
    }
    let inputs: Vec<_> = sentences.input.iter().chain([&run.grammar]).collect();
    let (output, loaded) = (Output::new(run.format, writing, &inputs)?, &Loaded::new(run)?);
    let items = input::sentences(sentences, &run.reading, loaded)?;
    let batch = Batch::new(delivery, run.jobs, Origin::of_sentences(sentences, &run.reading), loaded)?;
    let all = arguments.profile.then(Mutex::default);
    let succeeded = output.run(items, batch, || {
        let profile = all.as_ref().map(|all| (Profile::default(), all));
        let mut worker = Worker { loaded, arguments, parser: loaded.parser(), style: output.style, profile };
        worker.parser.set_profiling(arguments.profile);
        move |item: String| worker.timed_page(&item)
    })?;
    if let Some(all) = all {
        tell(all.into_inner().unwrap_or_else(PoisonError::into_inner).text(&run.grammar, &run.reading));
    }
    Ok(succeeded)
}

impl Parsed {
    /// The counts as XLE writes them, such as `*2+3`.
    pub fn counts(&self) -> String {
        let unoptimal = if self.unoptimal.is_zero() { String::new() } else { format!("+{}", self.unoptimal) };
        let signs = [if self.skimmed { "~" } else { "" }, if self.ungrammatical { "*" } else { "" }];
        format!("{}{}{unoptimal}", signs.concat(), self.optimal)
    }

    /// The counts, and all that qualifies them.
    fn verdict(&self) -> String {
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

/// A parse with what `parse` shows of it.
struct Report {
    parsed: Parsed,
    content: Content,
    style: Style,
}

impl Shown for Report {
    fn gist(&self) -> Gist {
        self.parsed.gist()
    }

    fn json(&self, json: &mut Json) {
        self.parsed.summarise(json);
        match &self.content {
            Content::Packed { packed, names, .. } => json.key("packed").packed(packed, names),
            Content::Listed(analyses) => json.key("analyses").analyses(analyses, self.style.only),
        }
    }

    fn text(&self, text: &mut String) {
        self.parsed.text(text);
        let is_only = self.parsed.optimal.to_u64() == Some(1) && self.parsed.unoptimal.is_zero();
        let Content::Listed(analyses) = &self.content else { return };
        for (analysis, number) in analyses.iter().zip(1..) {
            self.style.terminal(analysis, Some(number).filter(|_| !is_only), text);
        }
    }
}
