//! What scripts rely on: the fields of JSON Lines, the order of results, and the exit status.

use serde_json::json;

use crate::folder::{Folder, assert_has, edited};

#[test]
fn compile_writes_the_same_image_each_time_and_it_needs_no_source() {
    let folder = Folder::with(&[]);
    let images = ["a.amb", "b.amb"].map(|name| {
        assert_eq!(folder.run(&format!("compile g.lfg -o {name}")).exits(0).stdout, "");
        std::fs::read(folder.path(name)).unwrap()
    });
    assert_eq!(images[0], images[1]);
    std::fs::remove_file(folder.path("g.lfg")).unwrap();
    assert_eq!(folder.run("parse a.amb 'owls hunt' --format jsonl").exits(0).fields(&["optimal"]), json!([[1]]));
}

#[test]
fn parse_counts_and_lists_the_best_analyses_first() {
    let output = Folder::with(&[]).run("parse --format jsonl g.lfg 'owls hunt mice at night' 'hunt owls' --analyses 5");
    let output = output.exits(0);
    assert_eq!(
        output.fields(&["input", "status", "optimal", "unoptimal"]),
        json!([["owls hunt mice at night", "ok", 1, 1], ["hunt owls", "ok", 0, 0]])
    );
    let analyses = output.records()[0]["analyses"].as_array().unwrap().clone();
    assert_eq!(analyses.iter().map(|one| one["marks"].clone()).collect::<Vec<_>>(), [json!([]), json!(["Low"])]);
    assert!(analyses.iter().all(|one| one["tree"].is_object() && one["fstructure"].is_object()));
}

#[test]
fn an_unknown_word_is_a_result_and_is_named() {
    let folder = Folder::with(&[]);
    let output = folder.run("parse g.lfg 'owls hunt voles' --format jsonl").exits(0);
    assert_eq!(output.fields(&["status", "optimal", "unknown_words"]), json!([["ok", 0, ["voles"]]]));
    for command in ["parse", "regenerate"] {
        assert_has(
            &folder.run(&format!("{command} g.lfg 'owls hunt voles'")).exits(0).stdout,
            &["unknown word: voles"],
        );
    }
}

#[test]
fn results_keep_the_order_of_the_input_on_any_number_of_threads() {
    let sentences: Vec<String> = (0..60).map(|n| format!("owls hunt{}", " at night".repeat(n * 7 % 11))).collect();
    let (text, expected) = (sentences.join("\n"), json!(sentences.iter().map(|one| [one]).collect::<Vec<_>>()));
    let folder = Folder::with(&[("in.txt", &text)]);
    assert_eq!(folder.pipe(&text, "parse g.lfg --format jsonl --jobs 1").exits(0).fields(&["input"]), expected);
    assert_eq!(folder.run("parse --jobs 4 g.lfg --format jsonl --input in.txt").exits(0).fields(&["input"]), expected);
}

#[test]
fn generate_reads_what_parse_writes() {
    let folder = Folder::with(&[]);
    let parsed = folder.run("parse g.lfg 'owls hunt mice' 'NP: owls at night' --format jsonl").exits(0).stdout;
    let expected = json!([["ok", 2, ["owls hunt mice", "owls hunt mouses"]], ["ok", 1, ["owls at night"]]]);
    let fields = ["status", "count", "strings"];
    assert_eq!(folder.pipe(&parsed, "generate g.lfg --format jsonl").exits(0).fields(&fields), expected);
    folder.write("parsed.jsonl", parsed);
    assert_eq!(folder.run("generate g.lfg parsed.jsonl --format jsonl").exits(0).fields(&fields), expected);
}

#[test]
fn regenerate_counts_all_the_strings_and_lists_some() {
    let output = Folder::with(&[]).run("regenerate g.lfg 'mice hunt' --strings 1 --format jsonl").exits(0);
    assert_eq!(output.fields(&["count", "strings", "packed"]), json!([[2, ["mice hunt"], "{mice|mouses} hunt"]]));
}

#[test]
fn an_item_with_an_error_gives_exit_1_and_the_run_goes_on() {
    let many: String = (0..20).map(|n| format!("word{n} N * (^ PRED)='word'.\n")).collect();
    let folder = Folder::with(&[("g.lfg", &edited(&[("at P", &format!("{many}bats N * @ABSENT.\nat P"))]))]);
    let output = folder.run("parse g.lfg 'bats hunt' 'owls hunt' --format jsonl").exits(1);
    assert_eq!(output.fields(&["status"]), json!([["error"], ["ok"]]));
}
