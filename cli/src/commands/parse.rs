//! `parse`.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use ambigram_engine::Parser;

use crate::arguments::{self, AnalysisFormat, Format};
use crate::batch::{Batch, Gist, Record};
use crate::failure::{Failure, Outcome, tell};
use crate::format::document::Content;
use crate::format::json::Json;
use crate::format::output::Output;
use crate::format::page::{Body, Page, Style};
use crate::format::record::{Setback, Shown, record};
use crate::input::{self, Origin};
use crate::load::Loaded;
use crate::parsed::{Parsed, begin, content, document};
use crate::profile::Profile;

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
    let batch = Batch::new(delivery, run.jobs, Origin::of_sentences(sentences, loaded.decoding(&run.reading)), loaded)?;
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
