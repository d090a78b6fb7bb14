//! `morph`.

use std::ops::Range;

use ambigram_engine::Morphology;

use super::two_level;
use crate::arguments::{Direction, Forms, MorphFormat};
use crate::batch::{Batch, Gist, Standing};
use crate::failure::{Failure, Outcome, tell};
use crate::format::json::Json;
use crate::format::record::{Setback, Shown, record};
use crate::format::two_level::answer::NO_RESULT;
use crate::input::{self, Origin};
use crate::load::Loaded;

/// What one form gives.
pub struct Results {
    /// All the results in a row.
    text: String,
    /// Where each morpheme of a result is in `text`, and then where the whole result is.
    pieces: Vec<Piece>,
    are_analyses: bool,
    bounded: bool,
    is_kimmo: bool,
}

struct Piece {
    place: Range<usize>,
    is_result: bool,
}

impl Results {
    fn add(&mut self, morphemes: &[&str]) {
        let start = self.text.len();
        for morpheme in morphemes {
            self.pieces.push(Piece { place: self.text.len()..self.text.len() + morpheme.len(), is_result: false });
            self.text.push_str(morpheme);
        }
        self.pieces.push(Piece { place: start..self.text.len(), is_result: true });
    }

    /// Each result with its morphemes.
    fn iter(&self) -> impl Iterator<Item = (&str, impl Iterator<Item = &str>)> {
        let text = |piece: &Piece| &self.text[piece.place.clone()];
        let results = self.pieces.split_inclusive(|piece| piece.is_result).filter_map(<[Piece]>::split_last);
        results.map(move |(result, morphemes)| (text(result), morphemes.iter().map(text)))
    }
}

pub fn look_up(
    morphology: &mut Morphology<'_>,
    are_analyses: bool,
    form: &str,
    is_kimmo: bool,
) -> Result<Results, Setback> {
    let (text, pieces) = (String::with_capacity(128), Vec::with_capacity(16));
    let mut results = Results { text, pieces, are_analyses, bounded: false, is_kimmo };
    match are_analyses {
        true => morphology.for_each_analysis(form.trim(), |morphemes| results.add(morphemes))?,
        false => morphology.generate(form.trim())?.iter().for_each(|form| results.add(&[form])),
    }
    let bounded = morphology.was_bounded();
    if bounded {
        tell(format_args!("warning: {form} meets a cycle that reads nothing; results that go round it are left out"));
    }
    Ok(Results { bounded, ..results })
}

/// A two-level description that a grammar's morphology names is run by itself only for what no
/// other analyser can do.
pub fn run(direction: &Direction) -> Outcome {
    let (Forms { run, forms, input, no_grammar, trace, delivery }, is_special) = match direction {
        Direction::Analyze(analyze) => (&analyze.forms, analyze.details.are_wanted()),
        Direction::Generate(forms) => (forms, false),
        Direction::Synthesize(forms) => (forms, true),
    };
    let (loaded, is_special) = (&Loaded::new(run)?, is_special || *trace);
    match loaded.two_level(true) {
        Some(description) if description.stands_alone() || is_special || *no_grammar => {
            return two_level::run(direction, loaded, &description);
        }
        None if is_special => {
            return Err(Failure::Message(format!(
                "synthesis, traces, trees, features and alignment need a PC-KIMMO description, and {} has none",
                run.grammar.display()
            )));
        }
        _ => {}
    }
    let (are_analyses, is_kimmo) = (matches!(direction, Direction::Analyze(_)), run.format == MorphFormat::Kimmo);
    let decoding = loaded.decoding(&run.reading);
    let items = input::items(forms, input.as_deref(), decoding, input::has_text)?;
    let origin = Origin::of_lines("form", forms, input.as_deref(), decoding, input::has_text);
    Batch::new(delivery, run.jobs, origin, loaded)?.print(items, || {
        let mut morphology = loaded.morphology();
        move |form: String| {
            record(&form, look_up(&mut morphology, are_analyses, &form, is_kimmo), run.format.into()).of_word(&form)
        }
    })
}

impl Shown for Results {
    fn gist(&self) -> Gist {
        Standing::of(!self.pieces.is_empty()).into()
    }

    fn json(&self, json: &mut Json) {
        json.key("results").array(self.iter(), |json, (form, morphemes)| {
            json.object(|json| {
                json.key("form").string(form);
                if self.are_analyses {
                    json.key("morphemes").strings(morphemes);
                }
            });
        });
        if self.bounded {
            json.key("bounded").literal(true);
        }
    }

    fn text(&self, text: &mut String) {
        let (indent, none) = if self.is_kimmo { ("", NO_RESULT) } else { ("  ", "(none)") };
        for (form, _) in self.iter() {
            text.push_str(indent);
            text.push_str(form);
            text.push('\n');
        }
        if self.pieces.is_empty() {
            text.extend([indent, none, "\n"]);
        }
    }
}
