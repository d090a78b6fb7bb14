//! The image of a two-level description: its morphs and its network, beside its word grammar.

use std::ops::Range;

use ambigram_engine::image::morphology::UP;
use ambigram_engine::image::symbol::Symbol;
use ambigram_engine::image::tables::{self, NONE, NetworkArc, Run, TablesBuilder};
use ambigram_engine::image::two_level::{Alphabet, Description, Lexicon, Sublexicon};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{image, transducers};
use crate::diagnostic::{Finding, Report};
use crate::model::grammar::Grammar;
use crate::model::two_level::{Morph, MorphLexicon};
use crate::transducer::intersection::intersect;
use crate::transducer::morphology::Morphology;

/// Writes the image, and fills in what `description` says about it.
pub fn write(
    description: &mut Description,
    lexicons: &[MorphLexicon],
    grammar: &Grammar,
    report: &mut Report,
) -> Vec<u8> {
    let (mut tables, metadata) = image::tables(grammar, &Morphology::default(), report);
    if let Some(settings) = &mut description.word_grammar {
        (settings.root, settings.has_empty_nodes) = (metadata.root, metadata.uses.empty_nodes);
    }
    // A word grammar unifies whole structures, such as agreement, whose parts its rules never name.
    for branch in tables.demand_branches.iter_mut().filter(|branch| tables.demands[branch.below as usize].is_empty()) {
        branch.below = NONE;
    }
    let alphabet = &description.rules.alphabet;
    description.lexicons = lexicons.iter().map(|lexicon| write_lexicon(&mut tables, lexicon, alphabet)).collect();
    if let Some(lexicon) = description.lexicons.first() {
        match intersect(&description.rules, lexicon, &tables.morphs, &tables.words) {
            Some(network) => {
                let states = network.states.iter().map(|state| {
                    let arcs = state.arcs.iter();
                    let arcs = arcs.map(|arc| NetworkArc { input: arc.lower, output: arc.upper, target: arc.target, ahead: 0, pairs: 0 });
                    (arcs.collect(), state.accepts)
                });
                let mut record = tables::Transducer::default();
                record.states[UP] = transducers::write_states(&mut tables, states.collect());
                tables.transducers.push(record);
            }
            None => report.add(Finding::unplaced_warning(
"the rules and the lexicon would make too large a network, so analysis runs the rules as it goes, which is slower",
)),
        }
    }
    tables.to_image()
}

fn range(run: Run) -> Range<u32> {
    run.start..run.end
}

fn write_lexicon(tables: &mut TablesBuilder, lexicon: &MorphLexicon, alphabet: &Alphabet) -> Lexicon {
    let index = |bytes| fst::Map::new(bytes).expect("the index has just been written");
    let (symbols, headwords) = (index(&tables.symbol_index[..]), index(&tables.headword_index[..]));
    let mut morphs: Vec<&Morph> = lexicon.morphs.iter().collect();
    morphs.sort_by_key(|morph| (morph.sublexicon, &morph.letters));
    let (first, mut others) = (tables.morphs.len() as u32, IndexSet::<&str, FxBuildHasher>::default());
    for morph in &morphs {
        let form = alphabet.spell(morph.letters.iter().copied());
        let mut text = |text: &str| Run::append(&mut tables.morph_text, text.bytes());
        let (spelt, gloss) = (text(&form), text(&morph.gloss));
        let item = if *morph.item == form { spelt } else { text(&morph.item) };
        let [item_atom, gloss_atom] = [&*morph.item, &*morph.gloss].map(|text| match symbols.get(text) {
            Some(symbol) => symbol as Symbol,
            None => (tables.symbols.len() + others.insert_full(text).0) as Symbol,
        });
        let entries = morph.headword.as_ref().and_then(|headword| headwords.get(&**headword));
        tables.morphs.push(tables::Morph {
            form: spelt,
            gloss,
            entries: entries.map_or(Run::default(), Run::unpack),
            gloss_atom,
            item_atom,
            item,
            letters: Run::append(&mut tables.words, morph.letters.iter().copied()),
            sublexicon: morph.sublexicon,
            next: morph.next.unwrap_or(NONE),
            has_features: morph.has_features.into(),
        });
    }
    let start = |sublexicon: u32| first + morphs.partition_point(|morph| morph.sublexicon < sublexicon) as u32;
    let sublexicons = lexicon.sublexicons.iter().zip(0..);
    let sublexicons =
        sublexicons.map(|(name, at)| Sublexicon { name: name.to_string(), morphs: start(at)..start(at + 1) });
    let mut by_gloss: Vec<u32> = (0..morphs.len() as u32).collect();
    by_gloss.sort_by_key(|&at| &morphs[at as usize].gloss);
    Lexicon {
        sublexicons: sublexicons.collect(),
        alternations: lexicon.alternations.clone(),
        by_gloss: range(Run::append(&mut tables.words, by_gloss.into_iter().map(|at| first + at))),
    }
}
