//! `morph` for a two-level description.

use ambigram_engine::{Error, Found, Reading, TwoLevel};

use crate::arguments::{self, Details, Direction, Forms, MorphFormat};
use crate::batch::{Batch, Record};
use crate::comparison_file::{content, form_and_gloss};
use crate::decoding::Decoding;
use crate::failure::{Failure, Outcome, tell};
use crate::format::record::{Setback, record};
use crate::format::two_level::answer::{self, Answer, Style};
use crate::input::{self, Origin};
use crate::load::Loaded;

/// Files of forms are in the description's own encoding, unless the user names another.
pub fn decoding_for(description: &TwoLevel<'_>, reading: &arguments::Reading) -> Decoding {
    Decoding::new(reading, description.encoding())
}

pub fn require_lexicon(description: &TwoLevel<'_>) -> Result<(), Failure> {
    let message = "this description has only rules, so it can only generate; load a lexicon with it";
    if description.has_lexicon() { Ok(()) } else { Err(Failure::Message(message.into())) }
}

fn analyze<'a, 'g: 'a>(
    description: &mut TwoLevel<'g>,
    form: &str,
    style: &'a Style,
) -> Result<Answer<'a, Reading>, Error> {
    let (found, details) = (description.analyze(form)?, &style.details);
    let limit = if details.shows_parses() { details.parses as usize } else { 0 };
    let wanted = found.results.iter().take(if details.are_wanted() { usize::MAX } else { 0 });
    let segmentations = wanted.map(|reading| description.segmentations(reading, limit)).collect::<Result<_, _>>()?;
    Ok(Answer { found, segmentations, style })
}

fn write<T: answer::Outcome>(input: &str, answer: Result<Answer<'_, T>, Error>, format: MorphFormat) -> Record {
    if let Ok(Answer { found: Found { is_bounded, unknown, .. }, style, .. }) = &answer {
        if *is_bounded {
            tell(format_args!("warning: {input} has endlessly many results; those that go round a loop are left out"));
        }
        if let Some(unknown) = unknown.as_ref().filter(|_| style.is_kimmo) {
            tell(format_args!("warning: {input}: {unknown} {}", style.unknown));
        }
    }
    record(input, answer.map_err(Setback::from), format.into()).of_word(input)
}

pub fn run(direction: &Direction, loaded: &Loaded, description: &TwoLevel<'_>) -> Outcome {
    let (Forms { run, forms, input, no_grammar, trace, delivery }, details, unknown) = match direction {
        Direction::Analyze(analyze) => (&analyze.forms, analyze.details, "is not in the alphabet"),
        Direction::Generate(forms) => (forms, Details::default(), "is not in the alphabet"),
        Direction::Synthesize(forms) => (forms, Details::default(), "is the gloss of no entry"),
    };
    if !matches!(direction, Direction::Generate(_)) {
        require_lexicon(description)?;
    }
    if details.shows_parses() && (*no_grammar || !description.has_word_grammar()) {
        let reason = if *no_grammar { "--no-grammar leaves it out" } else { "this description has none" };
        return Err(Failure::Message(format!("trees and features come from the word grammar, and {reason}")));
    }
    let comment = description.comment_character();
    let style = &Style { details, traces: *trace, is_kimmo: run.format == MorphFormat::Kimmo, comment, unknown };
    let (decoding, is_item) =
        (decoding_for(description, &run.reading), move |line: &str| !content(line, comment).is_empty());
    let items = input::items(forms, input.as_deref(), decoding, is_item)?;
    let origin = Origin::of_lines("form", forms, input.as_deref(), decoding, is_item);
    Batch::new(delivery, run.jobs, origin, loaded)?.print(items, || {
        let mut description = loaded.two_level(!no_grammar).expect("the grammar has a description");
        description.set_tracing(*trace);
        move |line: String| {
            let line = if forms.is_empty() { content(&line, comment) } else { line.trim_ascii() };
            let form = form_and_gloss(line).0;
            let plain = |found| Answer { found, segmentations: Vec::new(), style };
            match direction {
                Direction::Analyze(_) => write(form, analyze(&mut description, form, style), run.format),
                Direction::Generate(_) => write(form, description.generate(form).map(plain), run.format),
                Direction::Synthesize(_) => write(line, description.synthesize(line).map(plain), run.format),
            }
        }
    })
}
