//! `morph` and `tokens`.

use ambigram_engine::{LatticeEdge, Morpheme, Morphology};
use unicode_width::UnicodeWidthStr;

use super::two_level;
use crate::arguments::{Direction, Forms, MorphFormat, Tokens};
use crate::batch::Record;
use crate::failure::{Failure, Outcome, tell};
use crate::format::json::Json;
use crate::format::record::{Setback, Shown, append, record};
use crate::format::two_level::answer::NO_RESULT;
use crate::load::Loaded;
use crate::{batch, input};

/// What one form gives. A generated form is one stem, and is shown without its morphemes.
pub struct Results {
    results: Vec<Vec<Morpheme>>,
    are_analyses: bool,
    bounded: bool,
    is_kimmo: bool,
}

pub fn look_up(
    morphology: &mut Morphology<'_>,
    are_analyses: bool,
    form: &str,
    is_kimmo: bool,
) -> Result<Results, Setback> {
    let results = match are_analyses {
        true => morphology.analyze(form.trim())?,
        false => morphology.generate(form.trim())?.into_iter().map(|form| vec![Morpheme::Stem(form)]).collect(),
    };
    let bounded = morphology.was_bounded();
    if bounded {
        tell(format_args!("warning: {form} meets a cycle that reads nothing; results that go round it are left out"));
    }
    Ok(Results { results, are_analyses, bounded, is_kimmo })
}

/// A two-level description that a grammar's morphology names is run by itself only for what no
/// other analyser can do.
pub fn morph(direction: &Direction) -> Outcome {
    let (Forms { run, forms, input, no_grammar, trace }, is_special) = match direction {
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
    batch::print(input::forms(forms, input.as_deref(), &run.reading)?, run.jobs, || {
        let mut morphology = loaded.morphology();
        move |block: String| {
            let mut all = Record { text: String::with_capacity(8 * block.len()), succeeded: true };
            let lines = block.lines().filter(|line| forms.is_empty() && !line.trim().is_empty());
            for form in lines.chain((!forms.is_empty()).then_some(block.as_str())) {
                append(form, look_up(&mut morphology, are_analyses, form, is_kimmo), run.format.into(), &mut all);
            }
            all
        }
    })
}

impl Shown for Results {
    fn json(&self, json: &mut Json) {
        json.key("results").array(&self.results, |json, morphemes| {
            json.object(|json| {
                json.key("form").string(&morphemes.iter().map(Morpheme::text).collect::<String>());
                if self.are_analyses {
                    json.key("morphemes").strings(morphemes.iter().map(Morpheme::text));
                }
            });
        });
        if self.bounded {
            json.key("bounded").literal(true);
        }
    }

    fn text(&self, text: &mut String) {
        let (indent, none) = if self.is_kimmo { ("", NO_RESULT) } else { ("  ", "(none)") };
        for morphemes in &self.results {
            text.extend([indent].into_iter().chain(morphemes.iter().map(Morpheme::text)).chain(["\n"]));
        }
        if self.results.is_empty() {
            text.extend([indent, none, "\n"]);
        }
    }
}

/// A sentence's tokens, and the lattice that the chart gets.
pub struct Lattices(pub [Vec<LatticeEdge>; 2]);

pub fn lattices(morphology: &mut Morphology<'_>, sentence: &str) -> Result<Lattices, Setback> {
    Ok(Lattices([morphology.tokens(sentence)?, morphology.lattice(sentence)?]))
}

pub fn tokens(arguments: &Tokens) -> Outcome {
    let (run, loaded) = (&arguments.run, &Loaded::new(&arguments.run)?);
    batch::print(input::sentences(&arguments.sentences, &run.reading, loaded)?, run.jobs, || {
        let mut morphology = loaded.morphology();
        move |sentence: String| {
            record(&sentence, lattices(&mut morphology, loaded.split_category(&sentence).1), run.format)
        }
    })
}

impl Shown for Lattices {
    fn json(&self, json: &mut Json) {
        for (key, edges) in ["tokens", "lattice"].into_iter().zip(&self.0) {
            json.key(key).array(edges, |json, edge| {
                json.object(|json| {
                    json.key("from").literal(edge.from);
                    json.key("to").literal(edge.to);
                    json.key("text").string(&edge.text);
                    json.key("kind").string(edge.kind);
                    json.key("categories").strings(&edge.categories);
                });
            });
        }
    }

    fn text(&self, text: &mut String) {
        let [tokens, lattice] = &self.0;
        if tokens.is_empty() {
            return text.push_str("The tokenizer gives no tokens.\n");
        }
        let tables = [("Tokens:", tokens), ("With the morphology:", lattice)];
        for (title, edges) in tables.into_iter().take(1 + usize::from(tokens != lattice)) {
            text.extend([title, "\n"]);
            let width = edges.iter().map(|edge| edge.text.width()).max().unwrap_or(0);
            for LatticeEdge { from, to, text: word, kind, categories, .. } in edges {
                let line = format!(
                    "{from:>4} → {to:<4}{word}{}  {kind:<9} {}",
                    " ".repeat(width - word.width()),
                    categories.join(" ")
                );
                text.extend([line.trim_end(), "\n"]);
            }
        }
    }
}
