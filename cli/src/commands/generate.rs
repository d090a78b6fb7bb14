//! `generate` and `regenerate`.

use std::time::{Duration, Instant};

use ambigram_engine::{AddMode, Count, Error, FStructure, Generator, Obstacle, Parser, Strings, Underspecification};
use rustc_hash::FxHashSet;

use crate::arguments::{Additions, Generate, Listing, Regenerate};
use crate::batch::{Batch, Gist, Standing};
use crate::failure::{Failure, Outcome, tell};
use crate::format::document::{Document, MAX_ANALYSES, Trees, keep_best};
use crate::format::json::Json;
use crate::format::record::{Setback, Shown, counted, record};
use crate::format::source::{self, Item};
use crate::input::{self, Origin};
use crate::load::Loaded;
use crate::parsed::{Parsed, parse};

/// The longest packed form that is written, in bytes.
pub const PACKED_LIMIT: usize = 1 << 20;
/// The most strings that are listed for one item.
const MAX_LISTED: usize = 1_000_000;
/// How many of an item's f-structures are examined when none generates, and for how long.
const EXPLAINED: usize = 3;
const EXPLAINING_TIME: Duration = Duration::from_secs(10);

pub struct Generated {
    pub strings: Strings,
    /// The parse that it started from, when regenerating.
    pub parsed: Option<Parsed>,
}

/// The optimal strings of all the optimal analyses of `item`.
pub fn round_trip(
    loaded: &Loaded,
    parser: &mut Parser<'_>,
    generator: &mut Generator<'_>,
    item: &str,
) -> Result<Generated, Error> {
    let started = Instant::now();
    let every_optimal = |count: &Count| match count.to_u64().filter(|&count| count <= MAX_ANALYSES as u64) {
        Some(count) => Ok(count as usize),
        None => Err(Error::Limit("the sentence has more than 100,000 optimal analyses to generate from")),
    };
    let parsed = parse(loaded, parser, item, every_optimal)?;
    generator.set_timeout(time_left(loaded, started));
    let category = parsed.category.as_deref().unwrap_or(loaded.grammar.root_category());
    let strings = generator.generate_all(category, parsed.analyses.iter().map(|analysis| &analysis.f_structure))?;
    Ok(Generated { strings, parsed: Some(parsed) })
}

fn time_left(loaded: &Loaded, started: Instant) -> Option<Duration> {
    loaded.timeout.map(|timeout| timeout.saturating_sub(started.elapsed()))
}

pub fn underspecification(additions: &Additions, loaded: &Loaded) -> Result<Underspecification, Failure> {
    let mut result = Underspecification::default();
    let replacing = [(AddMode::AddOnly, &additions.addonly), (AddMode::DontAdd, &additions.dontadd)];
    for (mode, lists) in
        replacing.into_iter().chain([(AddMode::Add, &additions.add), (AddMode::Remove, &additions.remove)])
    {
        if !lists.is_empty() {
            result.set(mode, &lists.join(" ")).map_err(|error| Failure::Message(error.to_string()))?;
        }
    }
    // An input may well have attributes that the grammar lacks, and --remove is there for them.
    let removed = additions.remove.join(" ");
    let is_removed = |name: &str| removed.split([' ', ',', '=']).any(|word| word == name);
    for name in result.attributes().filter(|name| !loaded.grammar.has_symbol(name) && !is_removed(name)) {
        tell(format_args!("warning: the grammar never uses the attribute {name}"));
    }
    Ok(result)
}

impl Listing {
    fn wanted(&self) -> usize {
        match self {
            Listing { packed: true, .. } => 0,
            Listing { shortest: true, .. } => 1,
            Listing { strings, .. } => *strings,
        }
    }
}

/// One thread's work.
pub struct Worker<'a> {
    loaded: &'a Loaded,
    generator: Generator<'a>,
    listing: &'a Listing,
}

impl<'a> Worker<'a> {
    pub fn new(loaded: &'a Loaded, underspecification: &Underspecification, listing: &'a Listing) -> Worker<'a> {
        let mut generator = loaded.generator();
        generator.set_underspecification(underspecification.clone());
        generator.set_shortest(listing.wanted());
        Worker { loaded, generator, listing }
    }

    /// Why none of `f_structures` generates. Running out of time here does not undo the result.
    fn explain<'f>(
        &mut self,
        category: &str,
        f_structures: impl Iterator<Item = &'f FStructure>,
        started: Instant,
    ) -> Vec<Reason> {
        let (mut reasons, begun) = (Vec::new(), Instant::now());
        for f_structure in f_structures.take(EXPLAINED) {
            let own = EXPLAINING_TIME.saturating_sub(begun.elapsed());
            self.generator.set_timeout(Some(time_left(self.loaded, started).map_or(own, |left| left.min(own))));
            let found = match self.generator.explain(category, f_structure) {
                Ok(obstacles) => obstacles.iter().map(Reason::of).collect(),
                Err(error) => {
                    vec![Reason { kind: "undetermined", message: format!("no reason was found, because {error}") }]
                }
            };
            for reason in found {
                reasons.extend((!reasons.contains(&reason)).then_some(reason));
            }
        }
        reasons
    }

    fn result(&self, generated: Generated, reasons: Vec<Reason>) -> Result<Listed<'a>, Setback> {
        let count = generated.strings.count().to_u64().and_then(|count| usize::try_from(count).ok());
        let listed = count.unwrap_or(usize::MAX).min(self.listing.wanted());
        if listed > MAX_LISTED {
            let is_infinite = generated.strings.is_infinite();
            let count = if is_infinite { "infinitely many".into() } else { generated.strings.count().to_string() };
            let message =
                format!("it has {count} strings, and at most 1,000,000 are listed; use --strings N or --packed");
            return Err(Setback { status: "limit", message });
        }
        Ok(Listed { generated, reasons, listed, listing: self.listing })
    }

    pub fn generate(
        &mut self,
        Document { heading, content }: Document,
        category: Option<&str>,
        most: Option<usize>,
    ) -> Result<Listed<'a>, Setback> {
        let (started, grammar) = (Instant::now(), &self.loaded.grammar);
        // A file from another grammar names that grammar's root.
        let recorded =
            heading.category.as_deref().or(heading.property("rootcategory").filter(|own| grammar.has_category(own)));
        let category = category.or(recorded).unwrap_or(grammar.root_category());
        let mut analyses = content.into_analyses(&heading, most)?;
        keep_best(&mut analyses);
        if analyses.len() > 1 {
            let mut seen = FxHashSet::default();
            analyses.retain(|analysis| seen.insert(analysis.f_structure.facts()));
        }
        let f_structures = || analyses.iter().map(|analysis| &analysis.f_structure);
        self.generator.set_timeout(time_left(self.loaded, started));
        let strings = self.generator.generate_all(category, f_structures())?;
        let reasons = match strings.is_empty() {
            true if analyses.is_empty() => {
                vec![Reason { kind: "no_analysis", message: "the input has no analysis".into() }]
            }
            true => self.explain(category, f_structures(), started),
            false => Vec::new(),
        };
        self.result(Generated { strings, parsed: None }, reasons)
    }

    pub fn regenerate(&mut self, parser: &mut Parser<'_>, item: &str) -> Result<Listed<'a>, Setback> {
        let (started, loaded) = (Instant::now(), self.loaded);
        let generated = round_trip(loaded, parser, &mut self.generator, item)?;
        let reasons = generated.parsed.as_ref().filter(|_| generated.strings.is_empty()).map(|parsed| {
            let category = parsed.category.as_deref().unwrap_or(loaded.grammar.root_category());
            self.explain(category, parsed.analyses.iter().map(|analysis| &analysis.f_structure), started)
        });
        self.result(generated, reasons.unwrap_or_default())
    }
}

pub fn generate(arguments: &Generate) -> Outcome {
    let (run, loaded) = (&arguments.run, &Loaded::new(&arguments.run)?);
    let (looseness, category) = (underspecification(&arguments.additions, loaded)?, arguments.category.as_deref());
    if let Some(name) = category.filter(|name| !loaded.grammar.has_category(name)) {
        return Err(Failure::Message(format!("the grammar has no category {name}")));
    }
    let most = arguments.analyses.map(usize::from);
    let files: Vec<_> = arguments.files.iter().chain(&arguments.input).collect();
    let decoding = loaded.decoding(&run.reading);
    let (origin, items) = (source::origin(&files, decoding), source::items(files, decoding)?);
    Batch::new(&arguments.delivery, run.jobs, origin, loaded)?.print(items, || {
        let mut worker = Worker::new(loaded, &looseness, &arguments.listing);
        move |item: Item| {
            let document = item.read(Trees::Skipped);
            let label = document.as_ref().map_or_else(|_| item.place(), |document| document.heading.label().into());
            record(&label, document.and_then(|document| worker.generate(document, category, most)), run.format)
        }
    })
}

pub fn regenerate(arguments: &Regenerate) -> Outcome {
    let (run, loaded) = (&arguments.run, &Loaded::new(&arguments.run)?);
    let looseness = underspecification(&arguments.additions, loaded)?;
    let items = input::sentences(&arguments.sentences, &run.reading, loaded)?;
    let origin = Origin::of_sentences(&arguments.sentences, loaded.decoding(&run.reading));
    Batch::new(&arguments.delivery, run.jobs, origin, loaded)?.print(items, || {
        let (mut parser, mut worker) = (loaded.parser(), Worker::new(loaded, &looseness, &arguments.listing));
        move |item: String| record(&item, worker.regenerate(&mut parser, &item), run.format)
    })
}

/// Why nothing was generated.
#[derive(PartialEq)]
struct Reason {
    kind: &'static str,
    message: String,
}

impl Reason {
    fn of(obstacle: &Obstacle) -> Reason {
        let kind = match obstacle {
            Obstacle::UnknownPredicate(..) => "unknown_predicate",
            Obstacle::UnfittingPredicate(..) => "unfitting_predicate",
            Obstacle::Uninflectable(..) => "uninflectable",
            Obstacle::Unsupplied(..) => "unsupplied",
            Obstacle::Missing(..) => "missing",
            Obstacle::Incomplete { .. } => "incomplete",
            Obstacle::Incoherent { .. } => "incoherent",
            Obstacle::NoTree => "no_tree",
            _ => "other",
        };
        Reason { kind, message: obstacle.to_string() }
    }
}

/// Strings, with how they are to be shown.
pub struct Listed<'a> {
    generated: Generated,
    reasons: Vec<Reason>,
    listed: usize,
    listing: &'a Listing,
}

impl Shown for Listed<'_> {
    fn gist(&self) -> Gist {
        let gist = self.generated.parsed.as_ref().map(Shown::gist).unwrap_or_default();
        if self.generated.strings.is_empty() { Gist { standing: Standing::Nothing, ..gist } } else { gist }
    }

    fn json(&self, json: &mut Json) {
        let Generated { strings, parsed } = &self.generated;
        json.key("count").literal(strings.count());
        if strings.is_infinite() {
            json.key("infinite").literal(true);
        }
        json.key("strings").strings(strings.iter().take(self.listed));
        match strings.packed(PACKED_LIMIT) {
            Some(packed) => json.key("packed").string(&packed),
            None => json.key("packed").literal("null"),
        }
        if !self.reasons.is_empty() {
            json.key("reasons").array(&self.reasons, |json, reason| {
                json.object(|json| {
                    json.key("kind").string(reason.kind);
                    json.key("message").string(&reason.message);
                });
            });
        }
        if let Some(parsed) = parsed {
            json.key("optimal").literal(&parsed.optimal);
            if parsed.skimmed {
                json.key("skimmed").literal(true);
            }
            if !parsed.unknown_words.is_empty() {
                json.key("unknown_words").strings(&parsed.unknown_words);
            }
        }
    }

    fn text(&self, text: &mut String) {
        let (Generated { strings, parsed }, count) = (&self.generated, self.generated.strings.count());
        let is_cut_short = count.to_u64().is_none_or(|count| count > self.listed as u64);
        match parsed {
            Some(parsed) if parsed.optimal.is_zero() => {
                text.push_str(&format!("0 strings, since it has no analysis{}", parsed.unknown_remark()))
            }
            _ if strings.is_infinite() => text.push_str("infinitely many strings; shortest first"),
            _ => text.push_str(&counted(&count, "string")),
        }
        text.extend(parsed.as_ref().filter(|parsed| parsed.skimmed).map(|_| ", after skimming"));
        text.push_str(if self.reasons.is_empty() { "\n" } else { ", because\n" });
        self.reasons.iter().for_each(|reason| text.extend(["  ", &reason.message, "\n"]));
        strings.iter().take(self.listed).for_each(|string| text.extend(["  ", &string, "\n"]));
        if self.listing.packed && !strings.is_empty() {
            let packed = strings.packed(PACKED_LIMIT);
            text.extend(["  ", packed.as_deref().unwrap_or("(the packed form is longer than a megabyte)"), "\n"]);
        } else if !self.listing.shortest && (is_cut_short || strings.is_infinite()) {
            let packed = strings.packed(2_000).filter(|_| !strings.is_infinite());
            text.push_str(&packed.map_or("  …\n".into(), |packed| format!("in all: {packed}\n")));
        }
    }
}
