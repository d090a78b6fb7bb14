//! `test` on files of sentences and counts.

use serde_json::json;

use crate::folder::{Folder, assert_has, edited};

#[test]
fn reads_a_file_as_people_write_it() {
    let text = "\u{feff}# Owls\r\n\r\n# SENTENCE_ID: 007\r\n\r\nowls hunt (1 0.01 12)\r\nhunt owls(0! 0 0 0)\r\n\
                NP: owls at night (1!)\r\n\r\n  # long\r\nowls hunt mice\r\n  at night (1+1! 0 0 0)\r\n\r\nfish hunt fish\r\n";
    let output = Folder::with(&[("t", text)]).run("test g.lfg t --format jsonl").exits(0);
    let expected = json!([
        ["owls hunt", 5, "007", null, 1],
        ["hunt owls", 6, null, "0", 0],
        ["NP: owls at night", 7, null, "1", 1],
        ["owls hunt mice at night", 10, null, "1+1", 1],
        ["fish hunt fish", 13, null, null, 2]
    ]);
    assert_eq!(output.fields(&["input", "line", "id", "expected", "optimal"]), expected);
    assert_eq!(output.stderr, "5 sentences: 5 passed (1 with no count to compare), 0 failed\n");
}

#[test]
fn failures_are_shown_with_their_places_and_give_exit_1() {
    let folder = Folder::with(&[("a", "owls hunt (1!)\n\nvoles hunt (1!)"), ("b", "mouses hunt (1 0.1 9)\n\nowls")]);
    let expected = "\
a:3: voles hunt
  expected 1, got 0; unknown word: voles
b:1: mouses hunt
  it had 1, got *1
b:3: owls
  got 0
4 sentences: 2 passed (1 with no count to compare), 2 failed
";
    for jobs in [1, 3] {
        assert_eq!(folder.run(&format!("test g.lfg a b --jobs {jobs}")).exits(1).stdout, expected);
    }
}

#[test]
fn an_expectation_checks_what_it_mentions_and_outranks_an_earlier_result() {
    let counts = ["1!", "1+1!", "1! 0 0.1 5", "1+0!", "*1!", "2! 1+1 0.1 5", "1 0.1 5"];
    let text: String = counts.iter().map(|count| format!("owls hunt mice at night ({count})\n")).collect();
    let output = Folder::with(&[]).pipe(&text, "test g.lfg - --format jsonl").exits(1);
    assert_eq!(output.fields(&["passed"]), json!([[true], [true], [true], [false], [false], [false], [false]]));
}

#[test]
fn an_item_that_hits_a_limit_fails() {
    let output = Folder::with(&[("t", &"owls ".repeat(3000))]).run("test g.lfg t --format jsonl").exits(1);
    assert_eq!(output.fields(&["status", "passed"]), json!([["limit", false]]));
}

#[test]
fn a_file_that_tests_nothing_is_refused() {
    let folder =
        Folder::with(&[("empty", "# nothing\n"), ("slip", "owls hunt\n\nowls (1! O 0 0)"), ("binary", "a\0b")]);
    folder.run("test g.lfg empty").refuses(&["empty has no sentences"]);
    folder.run("test g.lfg slip").refuses(&["slip:3: (1! O 0 0) is not an expectation"]);
    folder.run("test g.lfg binary").refuses(&["binary is not text"]);
}

#[test]
fn a_closed_pipe_does_not_hide_a_failure() {
    let folder = Folder::with(&[("t", "owls (1!)")]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(folder.command("test g.lfg t --errors").stdout(writer).output().unwrap().status.code(), Some(1));
    assert_has(&folder.read("t.errors"), &["expected 1, got 0"]);
}

#[test]
fn regenerate_fails_a_sentence_that_does_not_come_back() {
    let grammar = edited(&[("  OPTIMALITYORDER", "  GENOPTIMALITYORDER Clumsy. OPTIMALITYORDER")]);
    let folder =
        Folder::with(&[("g.lfg", &grammar), ("t", "mice  hunt (1!)\nNP: owls (1!)\nmouses hunt (1!)\nhunt (0!)")]);
    let output = folder.run("test g.lfg t --regenerate").exits(1);
    assert_eq!(output.stdout, "t:3: mouses hunt\n  regenerates only as: mice hunt\n4 sentences: 3 passed, 1 failed\n");
    let output = folder.run("test g.lfg t --regenerate --format jsonl").exits(1);
    assert_eq!(output.fields(&["regenerated"]), json!([[true], [true], [false], [null]]));
    folder.run("test g.lfg t --regenerate --gen-optimality-order NEUTRAL").exits(0);
}

#[test]
fn regenerate_finds_a_sentence_among_millions_of_strings() {
    let words: Vec<String> = (0..10).rev().map(|n| format!("p{n}")).collect();
    let entries: String = words.iter().map(|word| format!("{word} PP * (^ PRED)='{word}'.\n")).collect();
    let grammar = edited(&[("at P", &format!("{entries}at P"))]);
    let folder = Folder::with(&[("g.lfg", &grammar), ("t", &format!("owls hunt {} (1!)", words.join(" ")))]);
    assert_eq!(
        folder.run("test g.lfg t --regenerate --format jsonl").exits(0).fields(&["regenerated"]),
        json!([[true]])
    );
}
