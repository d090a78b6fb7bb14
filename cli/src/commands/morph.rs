//! `morph` and `tokens`.

use ambigram_engine::{LatticeEdge, Morpheme};
use unicode_width::UnicodeWidthStr;

use crate::arguments::{Direction, Forms, Tokens};
use crate::failure::{Outcome, tell};
use crate::format::json::Json;
use crate::format::record::{Setback, Shown, record};
use crate::load::Loaded;
use crate::{batch, input};

/// Each result with its morphemes, which a generated form does not have.
struct Results {
    results: Vec<(String, Vec<Morpheme>)>,
    bounded: bool,
}

pub fn morph(direction: &Direction) -> Outcome {
    let (Direction::Analyze(arguments) | Direction::Generate(arguments)) = direction;
    let (Forms { run, forms, input }, loaded) = (arguments, &Loaded::new(&arguments.run)?);
    batch::print(input::items(forms, input.as_deref(), &run.reading)?, run.jobs, || {
        let mut morphology = loaded.morphology();
        move |form: String| {
            let results = match direction {
                Direction::Analyze(_) => morphology.analyze(form.trim()).map(|analyses| {
                    analyses
                        .into_iter()
                        .map(|morphemes| (morphemes.iter().map(Morpheme::text).collect(), morphemes))
                        .collect()
                }),
                Direction::Generate(_) => morphology
                    .generate(form.trim())
                    .map(|forms| forms.into_iter().map(|form| (form, Vec::new())).collect()),
            };
            let bounded = morphology.was_bounded();
            if bounded {
                tell(format_args!(
                    "warning: {form} meets a cycle that reads nothing; results that go round it are left out"
                ));
            }
            record(&form, results.map(|results| Results { results, bounded }).map_err(Setback::from), run.format)
        }
    })
}

impl Shown for Results {
    fn json(&self, json: &mut Json) {
        json.key("results").array(&self.results, |json, (form, morphemes)| {
            json.object(|json| {
                json.key("form").string(form);
                if !morphemes.is_empty() {
                    json.key("morphemes").strings(morphemes.iter().map(Morpheme::text));
                }
            });
        });
        if self.bounded {
            json.key("bounded").literal(true);
        }
    }

    fn text(&self, text: &mut String) {
        self.results.iter().for_each(|(form, _)| text.extend(["  ", form, "\n"]));
        if self.results.is_empty() {
            text.push_str("  (none)\n");
        }
    }
}

/// A sentence's tokens, and the lattice that the chart gets.
struct Lattices([Vec<LatticeEdge>; 2]);

pub fn tokens(arguments: &Tokens) -> Outcome {
    let (run, loaded) = (&arguments.run, &Loaded::new(&arguments.run)?);
    batch::print(input::sentences(&arguments.sentences, &run.reading, loaded)?, run.jobs, || {
        let mut morphology = loaded.morphology();
        move |sentence: String| {
            let lattices =
                morphology.tokens(&sentence).and_then(|tokens| Ok(Lattices([tokens, morphology.lattice(&sentence)?])));
            record(&sentence, lattices.map_err(Setback::from), run.format)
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
