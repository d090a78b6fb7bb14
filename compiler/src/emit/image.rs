//! Puts the whole image together.

use ambigram_engine::image::container;
use ambigram_engine::image::metadata::Metadata;
use ambigram_engine::image::tables::TablesBuilder;

use super::store::Store;
use super::survey::Survey;
use super::{lexicon, rules, transducers};
use crate::diagnostic::Report;
use crate::model::grammar::Grammar;
use crate::source::Archive;
use crate::transducer::morphology::Morphology;

pub fn write(grammar: &Grammar, morphology: &Morphology, archive: &Archive, report: &mut Report) -> Vec<u8> {
    let (mut tables, metadata) = tables(grammar, morphology, report);
    tables.metadata = bincode::encode_to_vec(&metadata, container::encoding()).expect("writing to memory cannot fail");
    tables.sources = archive.compress();
    tables.to_image()
}

/// All but the sources and the metadata, which an image inside another one does without.
pub fn tables(grammar: &Grammar, morphology: &Morphology, report: &mut Report) -> (TablesBuilder, Metadata) {
    let settings = &grammar.settings;
    let mut store = Store::new(Survey::of(grammar));
    let mut metadata = Metadata {
        name: settings.name.clone(),
        version: settings.version.clone(),
        encoding: settings.encoding.clone(),
        root: store.category(&settings.root),
        reparse: settings.reparse.as_ref().map(|name| store.category(name)),
        parse_order: settings.parse_order.clone().into_ranks(),
        generation_order: settings.generation_order.clone().into_ranks(),
        timeout: settings.timeout,
        limits: settings.limits,
        morphology: morphology.config.clone(),
        ..Metadata::default()
    };
    lexicon::write(&mut store, &grammar.lexicon, &mut metadata, report);
    rules::write(&mut store, grammar, report);
    metadata.uses = store.survey.uses;
    metadata.uses.empty_nodes = store.tables.categories.iter().any(|category| !category.empty.is_empty());
    morphology.transducers.iter().for_each(|transducer| transducers::write(&mut store, transducer));
    store.write_symbols(settings);
    store.tables.embedded.clone_from(&morphology.embedded);
    (store.tables, metadata)
}
