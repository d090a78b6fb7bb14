//! `generate` and `regenerate`.

use std::path::PathBuf;
use std::time::Instant;

use ambigram_engine::{Count, Error, FStructure, Generator, Parser, Strings};

use super::parse::{Parsed, parse};
use crate::arguments::{Generate, Reading, Regenerate};
use crate::batch;
use crate::failure::{Failure, Outcome};
use crate::format::json::Json;
use crate::format::json_reader;
use crate::format::record::{Setback, Shown, counted, record};
use crate::input::{self, Items};
use crate::load::Loaded;

/// The longest packed form that is written, in bytes.
const PACKED_LIMIT: usize = 1 << 20;
const MAX_ANALYSES: u64 = 100_000;

pub struct Generated {
    pub strings: Strings,
    listed: usize,
    /// The parse that it started from, when regenerating.
    pub parsed: Option<Parsed>,
}

fn generate_from<'f>(
    loaded: &Loaded,
    generator: &mut Generator<'_>,
    category: Option<&str>,
    f_structures: impl IntoIterator<Item = &'f FStructure>,
) -> Result<Strings, Error> {
    generator.generate_all(category.unwrap_or(loaded.grammar.root_category()), f_structures)
}

/// The texts of the f-structures in a file, each with its place.
fn texts(path: Option<PathBuf>, reading: &Reading) -> Result<Items<'static, (String, String)>, Failure> {
    let name = path.as_ref().map_or("standard input".into(), |path| path.display().to_string());
    let mut lines = input::lines(path.as_deref(), reading)?
        .zip(1..)
        .filter(|(line, _)| !line.as_ref().is_ok_and(|line| line.trim().is_empty()))
        .peekable();
    Ok(Box::new(std::iter::from_fn(move || {
        let (text, number) = lines.next()?;
        let Ok(mut text) = text else { return Some(text.map(|_| Default::default())) };
        // An object that is spread over lines goes on until its brace at the margin.
        if !text.trim_end().ends_with('}') && text.starts_with('{') {
            while let Some((Ok(line), _)) =
                lines.next_if(|(line, _)| line.as_ref().is_ok_and(|line| !line.starts_with('{')))
            {
                text.extend(["\n", &line]);
            }
        }
        Some(Ok((format!("{name}:{number}"), text)))
    })))
}

pub fn generate(arguments: &Generate) -> Outcome {
    let (run, loaded) = (&arguments.run, &Loaded::new(&arguments.run)?);
    let mut paths: Vec<Option<PathBuf>> = arguments.files.iter().chain(&arguments.input).cloned().map(Some).collect();
    paths.extend(paths.is_empty().then_some(None));
    let files = paths.into_iter().map(|path| texts(path, &run.reading)).collect::<Result<Vec<_>, _>>()?;
    batch::print(Box::new(files.into_iter().flatten()), run.jobs, || {
        let mut generator = loaded.generator();
        move |(place, text): (String, String)| match json_reader::read(&text) {
            Err(reason) => {
                record(&place, Err::<Generated, _>(Setback::error(format!("{place}: {reason}"))), run.format)
            }
            Ok(meanings) => {
                let strings =
                    generate_from(loaded, &mut generator, meanings.category.as_deref(), &meanings.f_structures);
                let generated =
                    strings.map(|strings| Generated { strings, listed: arguments.listing.strings, parsed: None });
                record(meanings.sentence.as_ref().unwrap_or(&place), generated.map_err(Setback::from), run.format)
            }
        }
    })
}

pub fn round_trip(
    loaded: &Loaded,
    parser: &mut Parser<'_>,
    generator: &mut Generator<'_>,
    item: &str,
    listed: usize,
) -> Result<Generated, Error> {
    let started = Instant::now();
    let every_optimal = |count: &Count| match count.to_u64().filter(|&count| count <= MAX_ANALYSES) {
        Some(count) => Ok(count as usize),
        None => Err(Error::Limit("the sentence has more than 100,000 optimal analyses to generate from")),
    };
    let parsed = parse(loaded, parser, item, every_optimal)?;
    generator.set_timeout(loaded.timeout.map(|timeout| timeout.saturating_sub(started.elapsed())));
    let strings = generate_from(
        loaded,
        generator,
        parsed.category.as_deref(),
        parsed.analyses.iter().map(|analysis| &analysis.f_structure),
    )?;
    Ok(Generated { strings, listed, parsed: Some(parsed) })
}

pub fn regenerate(arguments: &Regenerate) -> Outcome {
    let (run, loaded) = (&arguments.run, &Loaded::new(&arguments.run)?);
    batch::print(input::sentences(&arguments.sentences, &run.reading, loaded)?, run.jobs, || {
        let (mut parser, mut generator) = (loaded.parser(), loaded.generator());
        move |item: String| {
            let generated = round_trip(loaded, &mut parser, &mut generator, &item, arguments.listing.strings);
            record(&item, generated.map_err(Setback::from), run.format)
        }
    })
}

impl Shown for Generated {
    fn json(&self, json: &mut Json) {
        let strings = &self.strings;
        json.key("count").literal(strings.count());
        if strings.is_infinite() {
            json.key("infinite").literal(true);
        }
        json.key("strings").strings(strings.iter().take(self.listed));
        match strings.packed(PACKED_LIMIT) {
            Some(packed) => json.key("packed").string(&packed),
            None => json.key("packed").literal("null"),
        }
        if let Some(parsed) = &self.parsed {
            json.key("optimal").literal(&parsed.optimal);
            if !parsed.unknown_words.is_empty() {
                json.key("unknown_words").strings(&parsed.unknown_words);
            }
        }
    }

    fn text(&self, text: &mut String) {
        let (strings, count) = (&self.strings, self.strings.count());
        match &self.parsed {
            Some(parsed) if parsed.optimal.is_zero() => {
                text.push_str(&format!("0 strings, since it has no analysis{}", parsed.unknown_remark()))
            }
            _ if strings.is_infinite() => text.push_str("infinitely many strings; the shortest are"),
            _ => text.push_str(&counted(&count, "string")),
        }
        text.push('\n');
        strings.iter().take(self.listed).for_each(|string| text.extend(["  ", &string, "\n"]));
        if count.to_u64().is_none_or(|count| count > self.listed as u64) {
            text.push_str(&strings.packed(2_000).map_or("  …\n".into(), |packed| format!("in all: {packed}\n")));
        }
    }
}
