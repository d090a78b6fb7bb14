//! The repairs that `explain` finds, and the misses that they bring to the front.

use serde_json::{Value, json};

use crate::folder::{Folder, assert_has};

/// A little German in the order of English, without a morphology. `ist` makes a perfect or a passive.
const GRAMMAR: &str = "T G CONFIG (1.0) RULES (T G). LEXENTRIES (T G). GOVERNABLERELATIONS SUBJ OBJ. ----
T G RULES (1.0) S --> NP: (^ SUBJ)=!; (AUX) V: (^ TENSE); (NP: (^ OBJ)=!). NP --> D N. ----
T G LEXICON (1.0)
der D * (^ GEN)=m. die D * (^ GEN)=f.
Fuchs N * (^ PRED)='Fuchs' (^ GEN)=m. Gans N * (^ PRED)='Gans' (^ GEN)=f.
hat AUX * (^ TENSE)=perfect (^ FORM)=c participle (^ PERFECT)=c haben.
ist AUX * (^ FORM)=c participle { (^ TENSE)=perfect (^ PERFECT)=c sein (^ MOTION)=+ | (^ TENSE)=present (^ VOICE)=passive }.
lacht V * (^ PRED)='lachen<(^ SUBJ)>' (^ TENSE)=present.
gelacht V * (^ PRED)='lachen<(^ SUBJ)>' (^ FORM)=participle (^ PERFECT)=haben (^ MOTION)=- (^ VOICE)=active.
geholt V * (^ FORM)=participle
  { (^ PRED)='holen<(^ SUBJ)(^ OBJ)>' (^ PERFECT)=haben (^ VOICE)=active | (^ PRED)='holen<NULL (^ SUBJ)>' (^ VOICE)=c passive }.
----";

fn record(folder: &Folder, grammar: &str, sentence: &str) -> Value {
    folder.run(&format!("explain {grammar} '{sentence}' --format jsonl")).exits(0).records().remove(0)
}

/// The best repair, and then its changes as `kind: message`.
fn repair(record: &Value) -> Vec<String> {
    let (best, text) = (&record["repairs"][0], |value: &Value| value.as_str().unwrap().to_owned());
    let changes = best["changes"].as_array().unwrap().iter();
    let changes = changes.map(|change| format!("{}: {}", text(&change["kind"]), text(&change["message"])));
    [text(&best["sentence"])].into_iter().chain(changes).collect()
}

fn first_fault(record: &Value) -> &str {
    record["misses"][0]["faults"][0]["message"].as_str().unwrap()
}

#[test]
fn each_kind_of_change_is_named() {
    let folder = Folder::with(&[("de.lfg", GRAMMAR)]);
    let cases = [
        ("die Gans hat lacht", "die Gans hat gelacht", "form: “lacht” is the wrong form here; it would be “gelacht”"),
        ("der Gans lacht", "die Gans lacht", "word: “der” is the wrong D here; it would be “die”"),
        (
            "die Gans gelacht hat",
            "die Gans hat gelacht",
            "order: “hat” is out of place; it would come before “gelacht”",
        ),
        ("die Gans gelacht", "die Gans hat gelacht", "missing: the AUX “hat” is missing before “gelacht”"),
        ("Gans lacht", "die Gans lacht", "missing: the D “die” is missing before “Gans”"),
        ("die Gans lacht lacht", "die Gans lacht", "extra: “lacht” (word 4) does not belong here"),
        ("die Gans lacht der", "die Gans lacht", "extra: “der” does not belong here"),
    ];
    for (sentence, repaired, change) in cases {
        assert_eq!(repair(&record(&folder, "de.lfg", sentence)), [repaired, change]);
    }
    let change = &record(&folder, "de.lfg", "die Gans hat lacht")["repairs"][0]["changes"][0];
    assert_eq!(json!([change["span"], change["words"], change["replacement"]]), json!([[13, 18], "lacht", "gelacht"]));
}

#[test]
fn a_word_of_two_categories_is_tried_in_both_and_named_by_the_one_that_fits() {
    let grammar = "T T CONFIG (1.0) RULES (T T). LEXENTRIES (T T). ----
T T RULES (1.0) S --> { P N | C V }. ----
T T LEXICON (1.0) at P * . for P * ; C * (^ F)=for. to P * ; C * (^ F)=to. go V * (^ PRED)='go' (^ F)=c to. ----";
    let record = record(&Folder::with(&[("g.lfg", grammar)]), "g.lfg", "for go");
    assert_eq!(repair(&record), ["to go", "word: “for” is the wrong C here; it would be “to”"]);
}

#[test]
fn several_changes_make_one_repair() {
    let folder = Folder::with(&[("de.lfg", GRAMMAR)]);
    let expected = [
        "die Gans hat gelacht",
        "order: “ist” is out of place; it would come before “gelacht”",
        "word: “ist” is the wrong AUX here; it would be “hat”",
    ];
    assert_eq!(repair(&record(&folder, "de.lfg", "die Gans gelacht ist")), expected);
    assert_eq!(repair(&record(&folder, "de.lfg", "der Gans hat geholt die Fuchs"))[0], "die Gans hat geholt der Fuchs");
    assert_eq!(record(&folder, "de.lfg", "der Gans lacht der")["repairs"], json!([]));
}

#[test]
fn the_miss_that_is_like_the_repair_comes_before_one_with_fewer_faults() {
    let folder = Folder::with(&[("de.lfg", GRAMMAR)]);
    let record = record(&folder, "de.lfg", "die Gans ist gelacht");
    assert_eq!(repair(&record)[0], "die Gans hat gelacht");
    assert_eq!(first_fault(&record), "“ist” needs the PERFECT of 'lachen' to be sein, but “gelacht” makes it haben");
    assert_eq!([0, 1].map(|rank| record["misses"][rank]["faults"].as_array().unwrap().len()), [2, 1]);
    let plain = folder.run("explain de.lfg 'die Gans ist gelacht' --no-repairs").exits(0).stdout;
    assert_has(&plain, &["f-structure\n\nThe nearest miss, with 1 fault\n\n  clash: “ist” makes the VOICE"]);
}

#[test]
fn a_missing_argument_is_not_explained_away() {
    let folder = Folder::with(&[("de.lfg", GRAMMAR)]);
    assert_eq!(record(&folder, "de.lfg", "die Gans ist geholt")["stage"], "parsed");
    let record = record(&folder, "de.lfg", "die Gans hat geholt");
    assert_eq!((first_fault(&record), &record["repairs"]), ("'holen<SUBJ, OBJ>' lacks its OBJ", &json!([])));
}

#[test]
fn forms_come_from_the_morphology_with_their_tags_and_capitals_and_stops_are_kept() {
    let folder = Folder::with(&[]);
    folder.run("new s").exits(0);
    let expected = "\
The mice sleeps.
0 solutions: no tree has a well-formed f-structure

It would parse as “The mice sleep.”

  form: “sleeps” is the wrong form here; it would be “sleep”, with +Pres for +Pres3Sg

Or as “The mouse sleeps.”

The nearest miss, with 1 fault
";
    let output = folder.run("explain s/english.lfg 'The mice sleeps.'").exits(0).stdout;
    assert!(output.starts_with(expected), "{output}");
    let repaired = |sentence| repair(&record(&folder, "s/english.lfg", sentence)).remove(0);
    assert_eq!(repaired("Owl the hunts."), "The owl hunts.");
    assert_eq!(repaired("Him sees she."), "He sees her.");
    assert_eq!(repaired("NP: these mouse"), "these mice");
    let output = folder.run("explain s/english.lfg 'The owl catches.'").exits(0).stdout;
    assert_has(
        &output,
        &["f-structure\n\nThe nearest miss, with 1 fault\n\n  incomplete: 'catch<SUBJ, OBJ>' lacks its OBJ"],
    );
}
