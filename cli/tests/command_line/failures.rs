//! A command that cannot run says why, and exits with 2.

use crate::folder::{Folder, GRAMMAR, edited};

const COMMANDS: [&str; 7] =
    ["compile G -o g.amb", "check G", "parse G owls", "generate G", "regenerate G owls", "test G t", "diff g.lfg G t"];

#[track_caller]
fn all_refuse(folder: &Folder, grammar: &str, pieces: &[&str]) {
    folder.write("t", "owls hunt");
    for command in COMMANDS {
        folder.run(&command.replace('G', grammar)).refuses(pieces);
    }
    assert!(!folder.path("g.amb").exists());
}

#[test]
fn a_missing_grammar_is_named() {
    all_refuse(&Folder::with(&[]), "absent.lfg", &["cannot read absent.lfg"]);
}

#[test]
fn a_missing_file_of_a_grammar_is_named_where_it_is_listed() {
    let folder =
        Folder::with(&[("bad.lfg", &edited(&[("  OPTIMALITYORDER", "  FILES absent.lfg.\n  OPTIMALITYORDER")]))]);
    all_refuse(&folder, "bad.lfg", &["cannot read absent.lfg", "bad.lfg:3"]);
}

#[test]
fn a_missing_input_is_named() {
    let folder = Folder::with(&[]);
    for command in ["parse g.lfg --input absent", "generate g.lfg absent", "test g.lfg absent"] {
        folder.run(command).refuses(&["cannot read absent"]);
    }
}

#[test]
fn a_syntax_error_is_quoted_with_its_line() {
    let folder = Folder::with(&[("bad.lfg", &edited(&[("P NP: (^ OBJ)=!.", "P NP: (^ OBJ=!.")]))]);
    all_refuse(&folder, "bad.lfg", &["error", "bad.lfg:8", "PP --> P NP: (^ OBJ=!.", "found `=`"]);
}

#[test]
fn an_undefined_template_is_named_with_the_nearest() {
    let folder = Folder::with(&[("bad.lfg", &edited(&[("NP --> N", "NP --> N: @(NUON x);")]))]);
    all_refuse(&folder, "bad.lfg", &["undefined template NUON", "did you mean NOUN", "bad.lfg:7"]);
}

#[test]
fn one_run_reports_every_error() {
    let edits =
        [("S --> NP: ", "S --> NP: @FIRST "), ("NP --> N", "NP --> @SECOND N"), ("P NP: (^ OBJ)", "P NP: (^ OBJ")];
    let folder = Folder::with(&[("bad.lfg", &edited(&edits))]);
    folder.run("compile bad.lfg -o g.amb").refuses(&["bad.lfg:6", "bad.lfg:7", "bad.lfg:8", "3 errors"]);
}

#[test]
fn an_image_that_is_cut_anywhere_is_refused() {
    let folder = Folder::with(&[]);
    folder.run("compile g.lfg -o whole.amb").exits(0);
    let image = std::fs::read(folder.path("whole.amb")).unwrap();
    for length in [0, 3, 8, 20, 200, image.len() - 1] {
        folder.write("cut.amb", &image[..length]);
        folder.run("parse cut.amb owls").refuses(&["error", "cut.amb"]);
    }
    folder.write("cut.amb", &image[..image.len() / 2]);
    all_refuse(&folder, "cut.amb", &["cut.amb", "truncated"]);
}

#[test]
fn a_failed_compilation_leaves_the_old_image_and_the_source() {
    let folder = Folder::with(&[("bad.lfg", &edited(&[("S -->", "S --> (")]))]);
    folder.run("compile g.lfg -o g.amb").exits(0);
    folder.run("compile bad.lfg -o g.amb").exits(2);
    folder.run("parse g.amb 'owls hunt'").exits(0);
    folder.run("compile g.lfg -o g.lfg").refuses(&["not overwritten"]);
    assert_eq!(folder.read("g.lfg"), GRAMMAR);
}

#[test]
fn a_grammar_past_a_limit_is_refused_at_its_line() {
    let shuffled: Vec<String> = (0..25).map(|item| format!("X{item}")).collect();
    for (daughters, reason) in [
        (shuffled.join(", "), "more than 200,000 states"),
        ("P#1#99999999".into(), "more than 200,000 states"),
        (format!("{}P{}", "[".repeat(10_000), "]".repeat(10_000)), "nested more than 500 deep"),
        (format!("P: (^{})=x", " A".repeat(10_000)), "more than 500 steps"),
    ] {
        let folder = Folder::with(&[("bad.lfg", &edited(&[("P NP: (^ OBJ)=!", &daughters)]))]);
        folder.run("parse bad.lfg owls").refuses(&["bad.lfg:8", reason]);
    }
}

#[test]
#[cfg(unix)]
fn a_write_that_runs_out_of_room_leaves_the_old_file() {
    let folder = Folder::with(&[("t", &"fish hunt fish at night\n".repeat(20))]);
    for (command, file) in [("compile g.lfg -o g.amb", "g.amb"), ("test g.lfg t --save saved", "saved")] {
        folder.run(command).exits(0);
        let old = std::fs::read(folder.path(file)).unwrap();
        let mut limited = std::process::Command::new("sh");
        limited.args(["-c", &format!("ulimit -f 1; exec \"$0\" {command}"), env!("CARGO_BIN_EXE_ambigram")]);
        assert!(!limited.current_dir(folder.path("")).output().unwrap().status.success());
        assert_eq!(std::fs::read(folder.path(file)).unwrap(), old);
    }
}

#[test]
fn an_image_in_place_of_a_text_is_named_as_such() {
    let folder = Folder::with(&[]);
    folder.run("compile g.lfg -o g.amb").exits(0);
    for command in ["parse g.lfg --input g.amb", "convert g.amb", "test g.lfg g.amb"] {
        folder.run(command).refuses(&["cannot read g.amb: it is a compiled grammar"]);
    }
}
