//! The lexicon, and the morphology that takes portmanteaux apart.
//!
//! Each part of a portmanteau becomes a tag, such as `du/1`, with an entry of its own. A transducer
//! pairs the word with its tags, so the parts stay together in both directions.

use std::rc::Rc;

use ambigram_engine::image::morphology::{Part, Stock};
use rustc_hash::FxHashMap;

use super::description::Lowerer;
use super::placement::without_daughters;
use crate::model::Name;
use crate::model::description::{Designator, Schema};
use crate::model::grammar::{self, Lexicon};
use crate::transducer::morphology::Morphology;
use crate::transducer::network::Builder;
use crate::xlfg::syntax::{Headword, Triplet, substitute};

impl Lowerer<'_> {
    pub fn lexicon(&mut self) -> (Lexicon, Morphology) {
        let (mut lexicon, mut portmanteaux) = (Lexicon::default(), Builder::starting_at(0));
        let mut parts_made: FxHashMap<&Name, usize> = FxHashMap::default();
        for entry in &self.project.entries {
            let (simple, complex): (Vec<_>, Vec<_>) = entry.readings.iter().partition(|parts| parts.len() == 1);
            let entries: Vec<_> = simple.iter().map(|parts| self.entry(&parts[0], None, &mut lexicon)).collect();
            let form = match &entry.headword {
                Headword::Unknown => {
                    lexicon.unknown.iter_mut().for_each(|own| own.extend(entries.iter().cloned()));
                    continue;
                }
                Headword::Class(class) => {
                    lexicon.classes.entry(*class).or_default().extend(entries);
                    continue;
                }
                Headword::Form(form) => form,
            };
            lexicon.headwords.entry(form.clone()).or_default().extend(entries);
            for parts in complex {
                let mut tag = |part: &Rc<Triplet>| {
                    let number = parts_made.entry(form).and_modify(|count| *count += 1).or_insert(1);
                    let (tag, entry) = (format!("{form}/{number}"), self.entry(part, Some(form), &mut lexicon));
                    lexicon.headwords.entry(tag.as_str().into()).or_default().push(entry);
                    portmanteaux.symbol(&tag)
                };
                let tags: Vec<u32> = parts.iter().map(&mut tag).collect();
                let letters = portmanteaux.letters(form);
                portmanteaux.pair(&tags, &letters);
            }
        }
        let mut morphology = match parts_made.is_empty() {
            true => Morphology::default(),
            false => Morphology::of_analyser(portmanteaux.finish()),
        };
        for pipeline in &mut morphology.config.pipelines {
            pipeline.tokenize = vec![vec![Part::Tokenizer(Stock::Lexical)]];
        }
        (lexicon, morphology)
    }

    /// `whole` is the portmanteau that it is part of.
    fn entry(&mut self, triplet: &Triplet, whole: Option<&Name>, lexicon: &mut Lexicon) -> grammar::Entry {
        let (mut description, predicate) = self.item(true, |this| this.triplet(triplet));
        if let Some(whole) = whole {
            substitute(&mut description, |own| (*own == Designator::Stem).then(|| Designator::Atom(whole.clone())));
        }
        grammar::Entry {
            category: triplet.head.name.clone(),
            morpheme: whole.is_some(),
            description: lexicon.descriptions.insert_full(description).0,
            predicate,
            span: triplet.head.span,
        }
    }

    pub fn triplet(&mut self, triplet: &Triplet) -> Schema {
        let structure = self.structure(&Designator::Up, &triplet.structure);
        Schema::all([structure, without_daughters(&self.clauses(&triplet.statements))])
    }
}
