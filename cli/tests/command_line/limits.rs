//! The memory limit, skimming, and the profile of a grammar.

use serde_json::{Value, json};

use crate::folder::{Folder, assert_has, edited};

fn attachments(count: usize) -> String {
    format!("owls hunt mice{}", " at night".repeat(count))
}

fn with_variables(variables: &str) -> Folder {
    let grammar = edited(&[("  OPTIMALITYORDER", "  PERFORMANCEVARSFILE vars.\n  OPTIMALITYORDER")]);
    Folder::with(&[("g.lfg", &grammar), ("vars", variables)])
}

/// The status of a long sentence, and whether it was skimmed.
fn outcome(folder: &Folder, options: &str) -> Value {
    folder.pipe(&attachments(40), &format!("parse g.lfg --format jsonl {options}")).fields(&["status", "skimmed"])[0]
        .take()
}

#[test]
fn an_item_over_the_memory_limit_is_reported_and_the_rest_go_on() {
    let (folder, text) = (Folder::with(&[]), format!("owls hunt\n{}\nmice hunt\n", attachments(40)));
    let output = folder.pipe(&text, "parse g.lfg --format jsonl --max-memory 1").exits(1);
    assert_eq!(output.fields(&["status"]), json!([["ok"], ["limit"], ["ok"]]));
    assert_has(&output.stdout, &["memory limit"]);
    let parsed = folder.pipe(&text, "parse g.lfg --format jsonl --max-memory 100").exits(0).stdout;
    let output = folder.pipe(&parsed, "generate g.lfg --format jsonl --max-memory 0.02").exits(1);
    assert_eq!(output.fields(&["status"]), json!([["ok"], ["limit"], ["ok"]]));
    folder.run("parse g.lfg owls --max-memory 0").refuses(&["megabytes above 0"]);
}

#[test]
fn the_memory_limit_does_not_depend_on_what_was_parsed_before() {
    let (folder, lines) = (Folder::with(&[]), (0..30).map(attachments).collect::<Vec<_>>());
    let statuses = |lines: Vec<String>| {
        let output = folder.pipe(&lines.join("\n"), "parse g.lfg --format jsonl --jobs 1 --max-memory 0.3").exits(1);
        output.records().iter().map(|record| record["status"] == "ok").collect::<Vec<_>>()
    };
    let rising = statuses(lines.clone());
    assert!(rising[0] && rising.iter().rev().eq(&statuses(lines.into_iter().rev().collect())));
}

#[test]
fn skimming_gives_a_marked_result_where_a_limit_gave_none() {
    let folder = Folder::with(&[]);
    assert_eq!(outcome(&folder, "--max-memory 2.5"), json!(["limit", null]));
    assert_eq!(outcome(&folder, "--max-memory 2.5 --skim"), json!(["ok", true]));
    assert_eq!(outcome(&folder, "--max-memory 100 --skim"), json!(["ok", null]));
    let output = folder.pipe(&(attachments(40) + "\nowls hunt"), "parse g.lfg --max-memory 2.5 --skim").exits(0);
    assert_has(&output.stdout, &["\n~1+", " solutions, skimmed\n", "PRED"]);
    assert_has(&output.stderr, &["50.0%  skimmed"]);
}

#[test]
fn a_skimmed_sentence_has_only_true_analyses() {
    let (folder, sentence) = (Folder::with(&[]), "fish hunt fish at fish at night at fish at mice");
    let analyses = |options: &str| {
        let output = folder.pipe(sentence, &format!("parse g.lfg --format jsonl --analyses 1000 {options}")).exits(0);
        let all = output.records()[0]["analyses"].as_array().unwrap().clone();
        all.iter().map(|one| [one["tree"].clone(), one["fstructure"].clone()]).collect::<Vec<_>>()
    };
    let all = analyses("");
    for effort in [1, 2, 4] {
        let some = analyses(&format!("--skim-after 0.001 --skim-effort {effort}"));
        assert!(some.len() < all.len() && some.iter().all(|one| all.contains(one)), "{effort}");
        assert!(effort < 4 || !some.is_empty());
    }
    assert_eq!(analyses("--skim-after 0.001 --skim-effort 10000"), all);
}

#[test]
fn test_files_mark_a_skimmed_count_and_do_not_hold_later_runs_to_it() {
    let folder = Folder::with(&[("t", &attachments(12))]);
    folder.run("test g.lfg t --new --skim-after 0.001 --skim-effort 4").exits(0);
    assert_has(&folder.read("t.new"), &["night (~1+"]);
    folder.run("test g.lfg t.new").exits(0);
}

#[test]
fn performance_variables_set_the_limits_and_options_override_them() {
    let folder = with_variables("setx max_xle_scratch_storage 1\n");
    assert_eq!(outcome(&folder, ""), json!(["limit", null]));
    assert_eq!(outcome(&folder, "--max-memory 100"), json!(["ok", null]));
    for start in ["scratch_storage_exceeds 1", "total_events_exceed 1000"] {
        let folder =
            with_variables(&format!("set start_skimming_when_{start}\nset max_new_events_per_graph_when_skimming 9"));
        assert_eq!(outcome(&folder, ""), json!(["ok", true]));
        assert_eq!(outcome(&folder, "--no-skim"), json!(["ok", null]));
    }
    assert_eq!(outcome(&with_variables("set max_xle_scratch_storage -1"), ""), json!(["ok", null]));
    with_variables("\nset max_xle_scratch_storage lots").run("parse g.lfg owls").refuses(&["vars:2", "a number"]);
}

#[test]
fn the_shell_takes_the_same_variables() {
    let (folder, parse) = (Folder::with(&[]), format!("parse {{{}}}", attachments(40)));
    let limited = format!("create-parser g.lfg; set max_xle_scratch_storage 2.5; {parse}");
    assert_has(&folder.run(&format!("shell -e '{limited}'")).exits(1).stderr, &["memory limit"]);
    let skimmed = format!("set start_skimming_when_scratch_storage_exceeds 1; {limited}");
    assert_has(&folder.run(&format!("shell -e '{skimmed}'")).exits(0).stdout, &["~1+"]);
}

#[test]
fn the_profile_places_rules_and_entries_and_changes_no_result() {
    let (folder, text) = (Folder::with(&[]), format!("fish hunt\n{}\n", attachments(6)));
    folder.run("compile g.lfg -o g.amb").exits(0);
    for grammar in ["g.lfg", "g.amb"] {
        let output = folder.pipe(&text, &format!("parse {grammar} --profile --jobs 2")).exits(0);
        assert_eq!(output.stdout, folder.pipe(&text, "parse g.lfg").stdout);
        let row = |place: &str| {
            let line = output.stderr.lines().find(|line| line.ends_with(place)).expect(&output.stderr);
            line.split_whitespace().skip(2).collect::<Vec<_>>().join(" ")
        };
        assert!(row("g.lfg:7").ends_with(" NP g.lfg:7"));
        assert!(row("g.lfg:20").starts_with("6 ") && row("g.lfg:20").ends_with(" at P g.lfg:20"));
        assert_has(&output.stderr, &["tokens, morphology and look-up", "%  fish hunt\n"]);
    }
}

#[test]
fn a_vast_text_without_spaces_is_a_limit_and_the_rest_go_on() {
    let folder = Folder::with(&[("any.regex", "?* ;")]);
    for (command, length, cause) in
        [("parse g.lfg", 200_001, "200,000 bytes"), ("morph analyze any.regex", 1_000_001, "million arcs")]
    {
        let output = folder.pipe(&("a".repeat(length) + "\nowls"), &format!("{command} --format jsonl")).exits(1);
        assert_eq!(output.fields(&["status"]), json!([["limit"], ["ok"]]));
        assert!(output.stdout.contains(cause));
    }
}

#[test]
fn a_script_whose_network_explodes_is_given_up_at_its_line() {
    let folder = Folder::with(&[("n.xfst", "clear stack\nregex ?* a ?^60;")]);
    let output = folder.command("compile n.xfst -o n.amb").env("AMBIGRAM_SCRIPT_SECONDS", "1").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_has(&String::from_utf8_lossy(&output.stderr), &["n.xfst:2:", "after 1 s", "AMBIGRAM_SCRIPT_SECONDS"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_lexc_file_whose_network_explodes_is_given_up_before_memory_runs_out() {
    let chain = String::from_iter((0..60).map(|at| format!("LEXICON L{at}\na L{0} ;\nb L{0} ;\n", at + 1)));
    let lexc = format!("LEXICON Root\na Root ;\nb Root ;\na L0 ;\n{chain}LEXICON L60\n# ;");
    let output = Folder::with(&[("n.lexc", &lexc)]).run("compile n.lexc -o n.amb");
    output.refuses(&["n.lexc:1:", "after taking 500 MB", "AMBIGRAM_SCRIPT_SECONDS"]);
}
