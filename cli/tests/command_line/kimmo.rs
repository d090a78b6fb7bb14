//! `morph`, `test` and `compile` with a PC-KIMMO description.

use ambigram_testsuites::KIMMO;
use serde_json::json;

use crate::folder::{Folder, assert_has};

#[test]
fn the_three_directions_give_json() {
    let folder = Folder::with(KIMMO);
    let output =
        folder.pipe("mice ; a comment\n; another\nfoxs more\nföx\n", "morph analyze words.tak --format jsonl").exits(0);
    let expected =
        json!([["mice", [{"form": "mice", "gloss": "mouse+Pl"}], null], ["foxs", [], null], ["föx", [], "ö"]]);
    assert_eq!(output.fields(&["input", "results", "unknown"]), expected);
    let results = |arguments| folder.run(arguments).exits(0).records()[0]["results"].clone();
    assert_eq!(results("morph generate words.rul fly+s --format jsonl"), json!([{"form": "flies"}]));
    assert_eq!(results("morph synthesize words.tak 'owl +Past' --format jsonl"), json!([]));
    assert_eq!(
        results("morph synthesize words.tak 'owl +Past' --format jsonl --no-grammar"),
        json!([{"form": "owled"}])
    );
    let detailed = results("morph analyze words.tak owls --format jsonl --tree --features --alignment");
    assert_eq!(detailed[0]["morphs"][1], json!({"item": "+s", "gloss": "+Pl", "sublexicon": "INFLECTION"}));
    assert_eq!(detailed[0]["parses"][0]["children"][0]["category"], "Stem");
    assert_eq!(detailed[0]["parses"][0]["features"]["units"][0]["attributes"]["root"], "owl");
}

#[test]
fn the_layout_of_pc_kimmo_has_its_trees_and_features() {
    let folder = Folder::with(KIMMO);
    let shown =
        |options: &str| folder.run(&format!("morph analyze words.tak owls --format kimmo {options}")).exits(0).stdout;
    let tree = "     Word \n   ____|_____\n Stem  INFLECTION \n   |       +s \n ROOT      +Pl \n  owl \n  owl \n";
    let features = "Word:\n[ cat:   Word\n  head:    [ number:pl\n             pos:   noun ]\n  root:  owl ]\n";
    assert_eq!(
        shown("--tree --features"),
        format!("owls\nowl+s     owl+Pl\n\n1:\n{tree}\n{features}\n1 parse found\n\n")
    );
    assert_has(&shown("--tree=flat"), &["(Word (Stem (ROOT  owl  'owl'))(INFLECTION  +s  '+Pl'))\n"]);
    assert_has(
        &shown("--tree=indented --features=all"),
        &["        ROOT_3  owl  'owl'\n", "Stem_2:\n", "ROOT_3 (lexicon):\n"],
    );
    assert_has(&shown("--features --flat-features"), &["Word:   [ cat:Word head:[ number:pl pos:noun ] root:owl ] \n"]);
    assert_eq!(shown("--alignment"), "owls\nowl  +s         \nowl  +Pl        \nNOUN INFLECTION \n\n");
}

#[test]
fn a_trace_says_what_blocked_a_word() {
    let folder = Folder::with(KIMMO);
    let output = folder.run("morph analyze words.tak foxs mouses --trace").exits(0);
    let rule = "after fox+:fox0, rule 2 \"+:e <=> [Hiss | y:i] _ s\" blocks s:s in state 4";
    assert_has(&output.stdout, &[rule, "the word grammar has no parse for mouse+Pl"]);
    let record = &folder.run("morph generate words.tak fox+s --trace --format jsonl").records()[0]["blocked"][0];
    assert_eq!(json!([record["rule"], record["state"], record["pair"]]), json!([2, 4, ["s", "s"]]));
}

#[test]
fn comparison_files_are_found_by_their_default_names_and_extensions() {
    let folder = Folder::with(KIMMO);
    assert_eq!(folder.run("test words.tak words").exits(0).stdout, "17 forms: 17 passed, 0 failed\n");
    assert_eq!(folder.run("test sentences.lfg words.syn").exits(0).stdout, "3 forms: 3 passed, 0 failed\n");
    folder.run("test words.tak").refuses(&["there is no data.gen"]);
    folder.write("DATA.REC", folder.run("morph analyze words.tak flies foxs --format kimmo").stdout + "\x1a");
    assert_eq!(folder.run("test words.tak").exits(0).stdout, "2 forms: 2 passed, 0 failed\n");
}

#[test]
fn a_comparison_shows_what_is_missing_and_what_is_extra() {
    let folder = Folder::with(KIMMO);
    folder.write("bad.rec", "; first\nflies\nfly+s fly+Pl\nfly+s  fly+Du\n; this ends the group\nowl\nowl owl\n");
    let output = folder.run("test words.tak bad.rec --junit report.xml").exits(1);
    let expected = "bad.rec:2: flies\n  missing: fly+s     fly+Du\n  not in the file: fly+s     fly+3Sg\n2 forms: 1 passed, 1 failed\n";
    assert_eq!(output.stdout, expected);
    assert_has(&folder.read("report.xml"), &["tests=\"2\" failures=\"1\""]);
    assert_eq!(
        folder.run("test words.tak bad.rec --format jsonl").exits(1).fields(&["line", "passed"]),
        json!([[2, false], [6, true]])
    );
    folder.write("bad.pai", "owl+ed\nowled\n");
    assert_has(&folder.run("test words.tak bad.pai").exits(1).stdout, &["missing: owl+ed, recognized from owled"]);
    folder.run("test words.tak bad.pai --no-grammar").exits(0);
    folder.write("odd.pai", "owl\nowl\n\nfox\n");
    folder.run("test words.tak odd.pai").refuses(&["odd.pai:4: fox has no surface form"]);
}

#[test]
fn compile_takes_the_files_without_a_take_file() {
    let folder = Folder::with(KIMMO);
    for sources in ["words.tak", "--rules words --lexicon words --grammar words", "words.rul words.lex words.grm"] {
        assert_eq!(folder.run(&format!("compile {sources} -o words.amb")).exits(0).stderr, "");
        folder.run("test words.amb words").exits(0);
    }
    folder.run("compile --rules words --lexicon words -o roots.lex").refuses(&["was not overwritten"]);
    folder.run("compile --rules lost -o words.amb").refuses(&["cannot read lost.rul"]);
}

#[test]
fn what_a_grammar_cannot_do_is_refused() {
    let folder = Folder::with(KIMMO);
    folder.run("morph analyze words.rul owl").refuses(&["has only rules"]);
    folder.run("morph analyze words.tak owl --tree --no-grammar").refuses(&["--no-grammar leaves it out"]);
    folder.run("morph synthesize g.lfg owl").refuses(&["need a PC-KIMMO description"]);
    folder.run("test words.tak words --coverage").refuses(&["--coverage is for files of sentences"]);
}
