//! The files that `test` writes: `.new`, `.stats`, `.errors` and JUnit XML.

use crate::folder::{Folder, GRAMMAR, assert_has};

const TESTS: &str =
    "# Owls\n\nowls hunt mice\n  at night\n\n# SENTENCE_ID: 2\nowls (1! 0 0 0)\n\nfish hunt fish  (1 0.25 7)\n";

/// `text` with `_` for the seconds and the subtrees of each fresh result.
fn masked(text: &str) -> String {
    let mut after_seconds = false;
    let mask = |word: &str| {
        let is_seconds =
            word.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) && word.parse::<f64>().is_ok();
        match std::mem::replace(&mut after_seconds, is_seconds) {
            _ if is_seconds => "_".to_owned(),
            true => format!("_{}", word.trim_start_matches(|c: char| c.is_ascii_digit())),
            false => word.to_owned(),
        }
    };
    text.split(' ').map(mask).collect::<Vec<_>>().join(" ")
}

#[test]
fn nothing_is_written_unless_asked_for() {
    let folder = Folder::with(&[("t", TESTS)]);
    folder.run("test g.lfg t").exits(1);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn the_new_file_is_the_input_with_results_and_can_be_tested_in_its_turn() {
    let folder = Folder::with(&[("t.lfg", TESTS)]);
    folder.run("test g.lfg t.lfg --new").exits(1);
    assert_eq!(folder.read("t.lfg"), TESTS);
    let expected = "# Owls\n\nowls hunt mice\n  at night (1+1 _ _)\n\n# SENTENCE_ID: 2\nowls (1! 0 _ _)\n\nfish hunt fish (2 _ _)\n\n";
    assert_has(&folder.run("test g.lfg t.lfg.new --new").exits(1).stdout, &["3 sentences: 2 passed, 1 failed"]);
    for name in ["t.lfg.new", "t.lfg.new.new"] {
        let text = folder.read(name);
        let (items, footer) = text.split_once("# 3 sentences, ").unwrap();
        assert_eq!((masked(items).as_str(), footer.lines().count()), (expected, 1));
    }
}

#[test]
fn the_stats_file_has_a_line_for_each_item_and_a_summary() {
    let folder = Folder::with(&[("t", TESTS)]);
    folder.run("test g.lfg t --stats").exits(1);
    let items = "((1) (1+1 _ _) (5 words))\n((2) (0 _ _) (1 words))\n((3) (1 0.25 7) -> (2 _ _) (3 words))\n\n";
    let summary = "3 sentences, 1 errors, 1 mismatches\n1 sentences had 0 parses\n";
    assert_has(
        &masked(&folder.read("t.stats")),
        &[items, summary, "   1-10      2      1   4.00", "1.50        0.50\n"],
    );
}

#[test]
fn the_errors_file_is_a_test_file_of_the_failures_and_is_emptied_when_they_are_gone() {
    let folder = Folder::with(&[("t", TESTS)]);
    folder.run("test g.lfg t --errors").exits(1);
    assert_has(&folder.read("t.errors"), &["# t:7\n# expected 1, got 0\n", "# t:9\n# it had 1, got 2\n"]);
    assert_has(&folder.run("test g.lfg t.errors").exits(1).stdout, &["2 sentences: 0 passed, 2 failed"]);
    folder.write("t", "owls hunt (1!)");
    folder.run("test g.lfg t --errors").exits(0);
    assert_eq!(folder.read("t.errors"), "");
}

#[test]
fn junit_has_a_suite_for_each_file_and_keeps_text_as_text() {
    let odd = format!("<a> & \"b\" \u{1} (1!)\n\n{}", "owls ".repeat(3000));
    let folder = Folder::with(&[("t", TESTS), ("u&v", &odd)]);
    folder.run("test g.lfg t u&v --junit r.xml").exits(1);
    let pieces = [
        r#"<testsuites tests="5" failures="3" errors="1""#,
        r#"<testsuite name="t" tests="3" failures="2" errors="0""#,
        r#"<testcase name="2: owls" classname="t" file="t" line="7""#,
        r#"<failure message="expected 1, got 0">"#,
        "<testcase name=\"&lt;a&gt; &amp; &quot;b&quot; \u{fffd}\" classname=\"u&amp;v\"",
        r#"<error message="limit: "#,
    ];
    assert_has(&folder.read("r.xml"), &pieces);
    assert!(!folder.read("r.xml").contains("<a>"));
    folder.run("test g.lfg t --junit r.xml").exits(1);
    assert_has(&folder.read("r.xml"), &[r#"<testsuites tests="3""#]);
}

#[test]
fn no_report_overwrites_an_input_or_a_file_of_another_kind() {
    let folder = Folder::with(&[("t", TESTS), ("t.new", TESTS), ("notes", "mine")]);
    for options in [
        "t.new --new",
        "--save t",
        "--junit ./t",
        "--save g.lfg",
        "--save notes",
        "--junit notes",
        "--save x --junit x",
    ] {
        folder.run(&format!("test g.lfg t {options}")).refuses(&["not overwritten"]);
    }
    assert_eq!(["t", "t.new", "g.lfg", "notes"].map(|name| folder.read(name)), [TESTS, TESTS, GRAMMAR, "mine"]);
}

#[test]
fn a_report_that_has_no_place_is_refused_before_the_run() {
    let folder = Folder::with(&[("t", TESTS)]);
    folder.run("test g.lfg t --save absent/b").refuses(&["cannot write absent/b"]);
    folder.run("test g.lfg t --junit .").refuses(&["cannot write ."]);
    folder.pipe(TESTS, "test g.lfg - --new").refuses(&["--new writes beside a test file"]);
}
