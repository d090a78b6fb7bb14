//! `tokens`.

use ambigram_engine::{LatticeEdge, Morphology};
use unicode_width::UnicodeWidthStr;

use crate::arguments::Tokens;
use crate::failure::Outcome;
use crate::format::json::Json;
use crate::format::record::{Setback, Shown, record};
use crate::load::Loaded;
use crate::{batch, input};

/// A sentence's tokens, and the lattice that the chart gets.
pub struct Lattices(pub [Vec<LatticeEdge>; 2]);

pub fn lattices(morphology: &mut Morphology<'_>, sentence: &str) -> Result<Lattices, Setback> {
    Ok(Lattices([morphology.tokens(sentence)?, morphology.lattice(sentence)?]))
}

pub fn run(arguments: &Tokens) -> Outcome {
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
