//! XLE's commands in `shell`.

use crate::folder::{Folder, Output, assert_has, edited};

impl Folder {
    /// Runs `script` from a file, with a parser for `g.lfg`.
    fn shell(&self, script: &str) -> Output {
        self.write("script", script);
        self.run("shell g.lfg -f script")
    }
}

/// Each result line, without its time and its work.
fn counts(output: &Output) -> Vec<&str> {
    output.stdout.lines().filter_map(|line| Some(line.split_once(" solutions, ")?.0)).collect()
}

#[test]
fn the_batch_idiom_writes_xles_reports() {
    let folder = Folder::with(&[("t.lfg", "owls hunt (1!)\n\nfish hunt fish\n")]);
    let output = folder.run("shell -noTk -e 'create-parser g.lfg; parse-testfile t.lfg; exit'").exits(0);
    assert_has(&output.stdout, &["((2) (2 0.", "(3 words))", "2 sentences, 0 errors, 0 mismatches"]);
    assert_has(&folder.read("t.lfg.new"), &["owls hunt (1! 1 0.", "fish hunt fish (2 0."]);
    assert_has(&folder.read("t.lfg.stats"), &["((1) (1 0."]);
    assert_eq!(folder.read("t.lfg.errors"), "");
}

#[test]
fn a_failed_expectation_exits_with_1_unless_exit_names_a_status() {
    let folder = Folder::with(&[("t.lfg", "owls hunt (2!)\n")]);
    assert_has(&folder.shell("parse-testfile t.lfg; exit").exits(1).stdout, &["t.lfg:1", "expected 2, got 1"]);
    folder.shell("parse-testfile t.lfg; exit 7").exits(7);
}

#[test]
fn a_range_leaves_the_reports_alone_and_a_prefix_writes_prolog() {
    let folder = Folder::with(&[("t.lfg", "owls hunt\n\nmice hunt\n\nfish hunt fish\n")]);
    let output = folder.shell("parse-testfile t.lfg 2 end -outputPrefix out/a; generate-from-directory out").exits(0);
    assert_has(&output.stdout, &["((2) ", "((3) ", "2 sentences", "{mice|mouses} hunt", "  fish hunt fish"]);
    assert_has(&folder.read("out/aS3.pl"), &["choice(["]);
    assert!(!folder.path("out/aS1.pl").exists() && !folder.path("t.lfg.new").exists());
    folder.shell("parse-testfile t.lfg 4").refuses(&["t.lfg has no item 4; they run from 1 to 3"]);
    folder.shell("parse-testfile t.lfg 3 2").refuses(&["ends before it begins"]);
}

#[test]
fn parse_prints_xles_lines_and_returns_the_count() {
    let script = "puts <[parse {owls hunt mice at night}]>; parse {NP: mouses}; parse {bats hunt}; parse {owls\n hunt}";
    let output = Folder::with(&[]).shell(script).exits(0);
    assert_eq!(counts(&output), ["1+1", "*1", "0", "1"]);
    assert_has(
        &output.stdout,
        &["parsing {owls hunt}\n1 solutions, 0.", " CPU seconds, ", " subtrees unified\n<1+1>\n"],
    );
    assert_eq!(output.stderr, "warning: script:1: unknown word: bats\n");
}

#[test]
fn a_timeout_is_a_negative_count() {
    let script = "set timeout 0.000000001\nparse {owls hunt}\nproc lift {} {setx timeout 0}; lift; parse {owls hunt}";
    let output = Folder::with(&[]).shell(script).exits(1);
    assert_eq!(counts(&output), ["-1", "1"]);
    assert_has(&output.stderr, &["timeout: script:2: owls hunt"]);
    Folder::with(&[]).shell("set timeout soon").refuses(&["script:1: the timeout must be a number"]);
}

#[test]
fn the_last_sentence_is_drawn_and_saved_but_never_over_a_grammar() {
    let folder = Folder::with(&[]);
    let script = "parse {fish hunt mice at night}; show-solutions 2; parse {fish hunt fish}\n\
                  print-fs-as-prolog one.pl; print-fs-as-prolog one.pl .fs; print-prolog-chart-graph all.pl";
    assert_has(&folder.shell(script).exits(0).stdout, &["Analysis 2: unoptimal, marks: Low", "PRED"]);
    assert!(!folder.read("one.pl").contains("choice(") && folder.read("all.pl").contains("choice("));
    assert_has(&folder.shell("generate-from-file one.pl").exits(0).stdout, &["  fish hunt fish\n"]);
    assert_has(&folder.shell("parse {owls hunt}; print-fs-as-prolog g.lfg").exits(2).stderr, &["was not overwritten"]);
    folder.shell("print-fs-as-prolog one.pl").refuses(&["nothing has been parsed yet"]);
}

#[test]
fn set_gen_adds_loosens_generation() {
    let folder = Folder::with(&[("m.txt", "[PRED 'owl']")]);
    let script =
        "create-generator g.lfg; generate-from-file m.txt NP; set-gen-adds add NUM; generate-from-file m.txt NP";
    assert_has(&folder.shell(script).exits(0).stdout, &["0 strings, because", "1 string\n  owls\n"]);
    let script = "set-gen-adds remove ADJ; regenerate {owls hunt at night}";
    assert_eq!(folder.shell(script).exits(0).stdout, "owls hunt at night\n1 string\n  owls hunt\n");
    folder.shell("set-gen-adds often NUM").refuses(&["there is no mode often"]);
}

#[test]
fn regenerate_testfile_names_what_does_not_come_back() {
    let folder = Folder::with(&[("t.lfg", "owls hunt\n\nowls hunt at night\n\nhunt\n")]);
    assert_has(&folder.shell("regenerate-testfile t.lfg").exits(0).stdout, &["3 sentences, 0 did not come back"]);
    folder.shell("set-gen-adds remove ADJ; regenerate-testfile t.lfg").exits(1);
    assert_has(
        &folder.read("t.lfg.regen"),
        &["2:REGENERATION DID NOT MATCH 'owls hunt at night'.", "no analysis: hunt"],
    );
}

#[test]
fn each_chart_has_its_own_grammar_and_order() {
    let folder = Folder::with(&[("h.lfg", &edited(&[("owls N", "bats N")]))]);
    let script = "set g $defaultparser; create-parser h.lfg; parse {owls hunt}; parse {owls hunt} $g\n\
                  set s {mice hunt mice at night}; set-OT-rank Low NOGOOD; parse $s; parse $s $g\n\
                  create-parser h.lfg; parse $s; prepend-OT-marks Clumsy NOGOOD; parse {mouses hunt}";
    assert_eq!(counts(&folder.shell(script).exits(0)), ["0", "1", "1", "1+1", "1+1", "0"]);
    folder.shell("parse owls hunt").refuses(&["\"hunt\" is not a parser", "braces"]);
    folder.run("shell -e 'parse owls'").refuses(&["-e:1: there is no parser yet"]);
}

#[test]
fn running_text_is_broken_into_sentences() {
    let folder = Folder::with(&[("text", "owls hunt. mice\nhunt!")]);
    let output = folder.shell("make-testfile text t.lfg; parse-file text").exits(0);
    assert_eq!(folder.read("t.lfg"), "owls hunt.\n\nmice hunt!\n\n");
    assert_eq!(counts(&output).len(), 2);
    folder.shell("make-testfile text g.lfg").refuses(&["g.lfg already exists"]);
}

#[test]
fn the_morphology_is_shown_at_each_level() {
    let folder = Folder::with(&[]);
    folder.run("new mine").exits(0);
    let script = "create-parser mine/english.lfg; tokens {mice}; puts -; morphemes {mice}; puts -; analyze-string mice";
    let output = folder.shell(script).exits(0);
    let [tokens, morphemes, analyses] = output.stdout.split("\n-\n").collect::<Vec<_>>()[..] else {
        panic!("{output:?}")
    };
    assert!(tokens.contains("mice") && !tokens.contains("+Pl") && morphemes.contains("+Pl"));
    assert_eq!(analyses, "  mouse+Noun+Pl\n");
}

const EDITS: &str = "MORE ENGLISH RULES (1.0)
+NP --> PP. \"a comment\"
PP --> P.
----
MORE ENGLISH LEXICON (1.0)
fish +V * (^ PRED)='fish<(^ SUBJ)>'; ETC.
----
TINY ENGLISH FEATURES (1.0)
NUM: -> $ {sg pl}. CASE: -> $ {nom acc}. MOOD.
----
MORE ENGLISH FEATURES (1.0)
+NUM: -> $ {dual}. &CASE: -> $ {nom}.
----
";

#[test]
fn an_image_alone_shows_what_is_in_force() {
    let lists = "FILES more.lfg. RULES (TINY ENGLISH) (MORE ENGLISH). FEATURES (TINY ENGLISH) (MORE ENGLISH).";
    let grammar = edited(&[("RULES (TINY ENGLISH).", lists), ("LEXENTRIES (TINY ENGLISH)", "LEXENTRIES (all all)")]);
    let folder = Folder::with(&[("g.lfg", &grammar), ("more.lfg", EDITS)]);
    folder.run("compile g.lfg -o g.amb").exits(0);
    ["g.lfg", "more.lfg"].into_iter().for_each(|name| std::fs::remove_file(folder.path(name)).unwrap());
    let shown = |command: &str| folder.pipe(command, "shell g.amb").exits(0).stdout;
    assert_eq!(
        shown("print-rule NP"),
        "\"g.lfg:7\"\nNP --> N PP*: ! $ (^ ADJ) Low $ o::*.\n\"more.lfg:2\"\n+NP --> PP.\n"
    );
    assert_eq!(shown("print-rule PP"), "\"more.lfg:3\"\nPP --> P.\n");
    assert_has(&shown("print-rule NOUN"), &["NOUN(_p) = "]);
    assert_eq!(
        shown("print-lex-entry fish"),
        "fish\n  N * (^ PRED)='fish' { (^ NUM)=sg | (^ NUM)=pl };  \"g.lfg:18\"\n  V * (^ PRED)='fish<(^ SUBJ)>'.  \"more.lfg:6\"\n"
    );
    let unused = "CASE: -> $ {nom acc} -> $ {nom}.\nMOOD.\n";
    assert_eq!(shown("print-feature-declarations"), format!("{unused}NUM: {{ -> $ {{sg pl}} | -> $ {{dual}} }}.\n"));
    assert_eq!(shown("print-unused-feature-declarations"), unused);
    folder.pipe("print-lex-entry owl", "shell g.amb").refuses(&["no entry for owl; did you mean owls?"]);
    folder.pipe("print-rule N", "shell g.amb").refuses(&["the category N has no rule"]);
}

#[test]
fn what_is_missing_is_refused_by_name_with_the_reason() {
    let folder = Folder::with(&[("t.lfg", "owls hunt")]);
    for (command, reason) in [
        ("exec touch made", "exec is not supported: the shell does not run other programs"),
        ("open {|touch made}", "the shell does not run other programs"),
        ("touch made", "there is no command touch"),
        ("get-window-prop .w a", "get-window-prop is not supported: the shell has no windows"),
        ("pop-tokenizer", "pop-tokenizer is not supported: the morphology is fixed"),
        ("parse-testfile t.lfg -mostProbable", "-mostProbable is not supported"),
        ("set gen_selector longest", "the gen_selector longest is not supported"),
        ("create-parsr g.lfg", "there is no command create-parsr; did you mean create-parser?"),
    ] {
        folder.shell(command).refuses(&[&format!("error: script:1: {reason}")]);
    }
    assert!(!folder.path("made").exists());
    let output = folder.shell("set max_xle_scratch_storage 9\nsetx property_weights_file w").exits(0);
    assert_eq!(output.stderr.lines().count(), 1);
    assert_has(&output.stderr, &["script:2: property_weights_file is not applied"]);
}

#[test]
fn a_faulty_grammar_gives_its_own_messages() {
    let folder = Folder::with(&[("g.lfg", &edited(&[("PP --> P", "PP --> (P")]))]);
    folder.run("shell -e 'create-parser g.lfg; puts on'").refuses(&["-e:1: the grammar cannot be loaded", "g.lfg:8"]);
}

#[test]
fn the_manual_has_every_command_that_help_lists() {
    let (help, manual) = (Folder::with(&[]).shell("help").exits(0).stdout, include_str!("../../../docs/shell.md"));
    let (own, tcl) = help.split_once("procedures:").unwrap();
    let own = own.lines().filter(|line| line.starts_with(char::is_lowercase)).filter_map(|line| line.split(' ').next());
    let names: Vec<&str> = own.chain(tcl.split_whitespace()).collect();
    assert!(names.len() > 60);
    names.iter().for_each(|name| assert!(manual.contains(&format!("`{name}")), "{name}"));
}
