//! The entries, indexed by headword for parsing and by predicate for generation.

use ambigram_engine::image::instruction::{FIXED_REGISTERS, Instruction};
use ambigram_engine::image::metadata::Metadata;
use ambigram_engine::image::tables::{self, NONE, Run};
use roaring::RoaringBitmap;

use super::stage;
use super::store::{Store, index, sorted};
use super::survey::projections_of;
use crate::diagnostic::Report;
use crate::model::Name;
use crate::model::description::{Designator, Schema};
use crate::model::grammar::{Entry, Lexicon};

pub fn write(store: &mut Store, lexicon: &Lexicon, metadata: &mut Metadata, report: &mut Report) {
    let mut programs: Vec<Option<u32>> = vec![None; lexicon.descriptions.len()];
    let mut write_entries = |store: &mut Store, headword: Option<&Name>, entries: &[Entry]| {
        let start = store.tables.entries.len() as u32;
        for entry in entries {
            let program = *programs[entry.description].get_or_insert_with(|| {
                let program = stage::emit(store, &lexicon.descriptions[entry.description]);
                program.unwrap_or_else(|reason| {
                    report.error(entry.span, reason);
                    store.program(&[Instruction::Fail], FIXED_REGISTERS)
                })
            });
            let is_pattern = entry.category.contains("%stem");
            let category = headword.map_or(entry.category.clone(), |stem| {
                if is_pattern { entry.category.replace("%stem", stem).into() } else { entry.category.clone() }
            });
            let is_pattern = is_pattern && headword.is_none();
            let record = tables::Entry {
                word: headword.map_or(NONE, |word| store.symbol(word)),
                category: if is_pattern { NONE } else { store.category(&category) },
                program,
                predicate: entry.predicate.as_ref().map_or(NONE, |name| store.symbol(name)),
                morpheme: entry.morpheme.into(),
                pattern: if is_pattern { store.symbol(&category) } else { NONE },
            };
            store.tables.entries.push(record);
        }
        Run { start, end: store.tables.entries.len() as u32 }
    };

    let required: Vec<Option<Vec<&Designator>>> = lexicon.descriptions.iter().map(required_predicates).collect();
    let mut headwords = Vec::new();
    let mut postings: Vec<(&str, u32)> = Vec::new();
    for (headword, entries) in &lexicon.headwords {
        let run = write_entries(store, Some(headword), entries);
        headwords.push((&**headword, run.pack()));
        for (entry, number) in entries.iter().zip(run.indices()) {
            let Some(functions) = &required[entry.description] else {
                postings.push(("", number));
                continue;
            };
            for function in functions {
                let key = match function {
                    Designator::Atom(name) => name,
                    Designator::Predicate => entry.predicate.as_ref().unwrap_or(headword),
                    _ => headword,
                };
                postings.push((key, number));
            }
        }
    }
    let mut defaults = |entries| {
        let run = write_entries(store, None, entries);
        (run.start, run.end)
    };
    metadata.unknown = [defaults(&lexicon.unknown[0]), defaults(&lexicon.unknown[1])];
    metadata.classes = lexicon.classes.iter().map(|(&class, entries)| (class, defaults(entries))).collect();
    metadata.token = defaults(&lexicon.token);

    for (headword, fault) in &lexicon.faulty {
        let (word, pattern) = (store.symbol(headword), store.symbol(fault));
        let entry = tables::Entry { word, category: NONE, program: NONE, predicate: NONE, morpheme: 0, pattern };
        headwords.push((headword, Run::append(&mut store.tables.entries, [entry]).pack()));
    }

    let (postings, tables) = (sorted(postings), &mut store.tables);
    let mut post = |postings: &[(&str, u32)]| {
        let entries = postings.iter().map(|&(_, entry)| entry);
        let start = tables.postings.len() as u32;
        RoaringBitmap::from_iter(entries).serialize_into(&mut tables.postings).expect("writing to memory cannot fail");
        Run { start, end: tables.postings.len() as u32 }.pack()
    };
    tables.predicate_index = index(postings.chunk_by(|a, b| a.0 == b.0).map(|own| (own[0].0, post(own))).collect());
    tables.headword_index = index(headwords);
}

/// Names of semantic forms of which every solution of `schema` has one, if there are such.
fn required_predicates(schema: &Schema) -> Option<Vec<&Designator>> {
    match schema {
        Schema::All(parts) => parts.iter().find_map(required_predicates),
        Schema::Any(parts) => Some(parts.iter().map(required_predicates).collect::<Option<Vec<_>>>()?.concat()),
        // The generator also looks up the parts of its input's predicates.
        Schema::Concat(parts) => parts.iter().find(|part| **part == Designator::Predicate).map(|part| vec![part]),
        _ => {
            // A form in another projection, or under a local name, need not be in the input.
            let (owner, form) = schema.pred_equation()?;
            let is_in_input = *owner.split().0 == Designator::Up && projections_of(&owner).next().is_none();
            let is_named = matches!(form.function, Designator::Atom(_) | Designator::Predicate | Designator::Stem);
            (is_in_input && is_named).then(|| vec![&form.function])
        }
    }
}
