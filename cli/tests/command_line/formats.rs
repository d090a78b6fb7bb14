//! The formats of f-structures: what is written reads back, and generates without its sentence.

use serde_json::{Value, json};

use crate::folder::{Folder, assert_has};

const SENTENCES: &str = "'fish hunt fish at night' 'NP: owls at night' 'mouses hunt'";

/// A file as XLE lays one out, with a selection and the comma that follows it.
const XLE: &str = r"% -*- coding: utf-8 -*-

fstructure('it\'s fish',
	% Properties:
	['statistics'('2 solutions'), 'rootcategory'('S')],
	% Choices:
	[choice([A1,A2], 1), choice([C1,C2], or(A1,A2))],
	% Equivalences:
	[define(CV_001, and(A2,not(C2))), select(C1, 1),
	],
	% Constraints:
	[
	cf(1,eq(attr(var(0),'PRED'),semform('hunt',4,[var(1)],[]))),
	cf(1,eq(attr(var(0),'SUBJ'),var(1))),
	cf(1,eq(attr(var(1),'PRED'),var(2))),
	cf(1,eq(attr(var(1),'NUM'),'pl')),
	cf(A1,eq(var(2),semform('owl',1,[],[]))),
	cf(CV_001,eq(var(2),semform('fish',2,[],[])))
	],
	% C-Structure:
	[cf(1,fspan(var(0),1,10))]).";

/// The optimal analyses of each item, as sorted lines of a tree, its marks and its triples' relations.
fn analyses(folder: &Folder, text: &str) -> Vec<Vec<String>> {
    let described = |analysis: &Value| {
        let [tree, triples] = ["brackets", "triples"]
            .map(|format| folder.pipe(&analysis.to_string(), &format!("convert --format {format}")).exits(0).stdout);
        let mut triples: Vec<String> = triples.lines().map(|line| line.replace(char::is_numeric, "")).collect();
        triples.sort();
        format!("{tree}{} {}", analysis["marks"], triples.join(" "))
    };
    let records = folder.pipe(text, "convert --format jsonl").exits(0).records();
    let of_record = |record: &Value| {
        let optimal = record["analyses"].as_array().unwrap().iter().filter(|analysis| analysis["optimal"] == true);
        let mut all: Vec<String> = optimal.map(described).collect();
        all.sort();
        all
    };
    records.iter().map(of_record).collect()
}

#[test]
fn packed_forms_read_back_as_the_analyses_that_parse_lists() {
    let folder = Folder::with(&[]);
    let written =
        |format| folder.run(&format!("parse g.lfg {SENTENCES} --analyses 9 --format {format}")).exits(0).stdout;
    let listed = analyses(&folder, &written("jsonl"));
    assert_eq!(listed.iter().map(Vec::len).collect::<Vec<_>>(), [2, 1, 1]);
    for format in ["prolog", "jsonl-packed"] {
        assert_eq!(analyses(&folder, &written(format)), listed, "{format}");
    }
    let through_json = folder.pipe(&written("prolog"), "convert --format jsonl-packed").exits(0).stdout;
    assert_eq!(
        folder.pipe(&through_json, "convert --format prolog").exits(0).stdout.matches("cf(").count(),
        written("prolog").matches("cf(").count()
    );
}

#[test]
fn a_file_from_xle_keeps_its_names_and_what_is_not_understood() {
    let folder = Folder::with(&[]);
    let again = folder.pipe(XLE, "convert --format prolog").exits(0).stdout;
    assert_has(&again, &[r"'it\'s fish'", "choice([C1,C2], or(A1,A2))", "select(C1, 1)", "cf(1,fspan(var(0),1,10))"]);
    for text in [XLE, &again] {
        let output = folder.pipe(text, "generate g.lfg --format jsonl").exits(0);
        assert_eq!(output.fields(&["strings"]), json!([[["fish hunt", "owls hunt"]]]));
    }
    assert_eq!(
        folder.pipe(XLE, "generate g.lfg --analyses 1 --format jsonl").exits(0).fields(&["count"]),
        json!([[1]])
    );
}

#[test]
fn prolog_generates_without_its_sentence_and_its_c_structure() {
    let folder = Folder::with(&[]);
    let prolog = folder.run("parse g.lfg 'fish hunt mice at night' --format prolog").exits(0).stdout;
    let facts = &prolog[prolog.find("% Choices:").unwrap()..prolog.find("% C-Structure:").unwrap()];
    let bare = format!("fstructure('', [],\n{facts}[]).");
    assert!(!bare.contains("mice"));
    let output = folder.pipe(&bare, "generate g.lfg --format jsonl").exits(0);
    assert_eq!(output.fields(&["packed"]), json!([["fish hunt {mice|mouses} at night"]]));
}

#[test]
fn the_compact_form_reads_back_and_a_fault_costs_one_item() {
    let folder = Folder::with(&[]);
    let typed = "[PRED 'try<SUBJ,XCOMP>' SUBJ #1[PRED 'owl' NAME \"a b\"] XCOMP [PRED 'hunt<SUBJ>' SUBJ #1] ADJ {[PRED 'often']}]";
    let json = folder.pipe(typed, "convert --format jsonl").exits(0).stdout;
    assert_eq!(folder.pipe(&json, "convert --format compact").exits(0).stdout.trim(), typed);
    let output = folder.pipe(
        "[NUM sg NUM pl]\n{\"units\":[{\"attributes\":{\"A\":{\"unit\":7}}}]}\n[NUM sg]",
        "convert --format jsonl",
    );
    let output = output.exits(1);
    assert_eq!(output.fields(&["status"]), json!([["error"], ["error"], ["ok"]]));
    assert_has(&output.stdout, &["input:1: sg and pl are said to be equal", "input:2: there is no unit 7"]);
}

#[test]
fn a_packed_form_of_astronomically_many_analyses_is_small_and_gives_its_first() {
    let folder = Folder::with(&[]);
    let command =
        format!("parse g.lfg 'NP: owls{}' --optimality-order NEUTRAL --format prolog", " at night".repeat(20));
    let prolog = folder.run(&command).exits(0).stdout;
    assert!(prolog.contains("6564120420 solutions") && prolog.len() < 2 << 20);
    assert_has(&folder.pipe(&prolog, "generate g.lfg").exits(1).stdout, &["--analyses N"]);
    assert_eq!(folder.pipe(&prolog, "convert --analyses 3 --format brackets").exits(0).stdout.lines().count(), 3);
}

#[test]
fn a_drawn_tree_has_whole_words_unless_morphemes_are_asked_for() {
    let folder = Folder::with(&[]);
    folder.run("new mine").exits(0);
    let parsed =
        |options: &str| folder.run(&format!("parse mine/english.lfg 'The mice slept.' {options}")).exits(0).stdout;
    for format in ["text", "svg", "latex"] {
        let folded = parsed(&format!("--only tree --format {format}"));
        assert!(!folded.contains("BASE") && !folded.contains("mouse") && folded.contains("slept"), "{folded}");
        assert_has(&parsed(&format!("--only tree --morphemes --format {format}")), &["BASE", "mouse", "+Past"]);
    }
    let json = parsed("--format jsonl");
    assert_has(&json, &["N_BASE"]);
    let analysis = serde_json::from_str::<Value>(&json).unwrap()["analyses"][0].to_string();
    assert_has(&folder.pipe(&analysis, "convert --only tree").exits(0).stdout, &["mouse+Noun+Pl"]);
}

#[test]
fn names_stay_text_in_svg_and_latex() {
    let converted =
        |format| Folder::with(&[]).pipe(r#"[A "<b>&%\\x"]"#, &format!("convert --format {format}")).exits(0).stdout;
    assert_has(&converted("svg"), &["&lt;b&gt;&amp;"]);
    assert_has(&converted("latex"), &[r"\&\%"]);
}

#[test]
fn a_record_of_a_phrase_converts_as_the_phrase_itself_does() {
    let (folder, parse) = (Folder::with(&[]), "parse g.lfg 'NP: owls at night' --format");
    let record = folder.run(&format!("{parse} jsonl")).exits(0).stdout;
    let prolog = folder.pipe(&record, "convert --format prolog").exits(0).stdout;
    assert_has(&prolog, &["fstructure('owls at night',", "'rootcategory'('NP')", ",'owls',1,5)"]);
    assert_eq!(folder.pipe(&record, "convert --format jsonl").records()[0]["input"], "NP: owls at night");
}

#[test]
fn a_folder_of_results_spares_the_file_on_standard_input() {
    let folder = Folder::with(&[("S1.pl", XLE)]);
    let mut command = folder.command("convert --format prolog --output-dir .");
    let output = command.stdin(std::fs::File::open(folder.path("S1.pl")).unwrap()).output().unwrap();
    assert_eq!((output.status.code(), folder.read("S1.pl").as_str()), (Some(2), XLE));
}
