//! `new`, and the grammar of English that it writes.

use serde_json::json;

use crate::folder::{Folder, assert_has};

fn starter() -> Folder {
    let folder = Folder::with(&[]);
    assert_eq!(folder.run("new mine").exits(0).stdout, "");
    folder
}

#[test]
fn new_overwrites_nothing() {
    let folder = Folder::with(&[]);
    std::fs::create_dir(folder.path("mine")).unwrap();
    folder.write("mine/lexicon.lfg", "my own");
    folder.run("new mine").refuses(&["lexicon.lfg already exists"]);
    assert_eq!(folder.read("mine/lexicon.lfg"), "my own");
    assert!(!folder.path("mine/english.lfg").exists());
}

#[test]
fn the_grammar_has_no_warnings() {
    assert_eq!(starter().run("check mine/english.lfg --strict").exits(0).stdout, "");
}

#[test]
fn every_sentence_has_its_count_and_regenerates_and_every_part_is_used() {
    let output =
        starter().run("test mine/english.lfg mine/sentences.lfg --regenerate --coverage --format jsonl").exits(0);
    let records = output.records();
    assert!(records.len() >= 100 && records.iter().all(|record| record["expected"].is_string()));
    assert!(output.stderr.contains("coverage:") && !output.stderr.contains("unused"), "{}", output.stderr);
}

#[test]
fn it_generates_few_strings() {
    let output = starter().run("regenerate mine/english.lfg 'The mice slept.' 'NP: an owl or a fox' --format jsonl");
    assert_eq!(
        output.exits(0).fields(&["strings"]),
        json!([[["The mice slept.", "the mice slept"]], [["an owl or a fox"]]])
    );
}

#[test]
fn the_morphology_runs_both_ways() {
    let folder = starter();
    assert_has(&folder.run("morph analyze mine/english.lfg mice").exits(0).stdout, &["mouse+Noun+Pl"]);
    assert_has(&folder.run("morph generate mine/english.lfg sleep+Verb+Past").exits(0).stdout, &["slept"]);
}

#[test]
fn tokens_shows_the_lattice_of_what_parse_would_see() {
    let shown = starter().run("tokens mine/english.lfg 'NP: mice'").exits(0).stdout;
    assert_has(&shown, &["Tokens:\n   0 → 1   mice", "mouse", "+Pl"]);
}

#[test]
fn a_new_noun_needs_one_line() {
    let folder = starter();
    let lexc = folder.read("mine/morphology.lexc").replace("LEXICON Nouns\n", "LEXICON Nouns\n  vole Noun ;\n");
    folder.write("mine/morphology.lexc", lexc);
    assert_has(&folder.run("regenerate mine/english.lfg 'Voles sleep.'").exits(0).stdout, &["2 strings"]);
}
