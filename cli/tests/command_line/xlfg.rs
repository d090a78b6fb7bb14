//! XLFG projects under each command, and their argument structures.

use serde_json::json;

use crate::folder::{Folder, assert_has};

const RULES: &str = "functions: SUBJ, OBJ;
S → NP V [NP] { (↑ SUBJ) = ↓1; ↑ = ↓2; (↑ OBJ) = ↓3; };
NP → [A] N { ↓1 ∈ (↑ MOD); ↑ = ↓2; };";
const WORDS: &str = "owls N [PRED: 'OWL', number: pl]; deer N [PRED: 'DEER', number: sg|pl]; shy A [PRED: 'A&B'];
watch V [PRED: 'WATCH<SUBJ.agent, [OBJ]>', SUBJ: [number: pl]];";

fn project() -> Folder {
    let folder = Folder::with(&[("rules.xlfg", RULES), ("words.xlfg", WORDS), ("big.lex", "bats N [PRED: 'BAT']")]);
    folder.run("compile words.xlfg rules.xlfg big.lex -o all.amb").exits(0);
    folder
}

#[test]
fn the_argument_structure_is_given_as_text_json_and_svg() {
    let (folder, parse) = (project(), "parse all.amb 'owls watch shy deer'");
    let text = folder.run(parse).exits(0).stdout;
    assert_has(&text, &["pl|sg", "WATCH ──agent──▶ OWL\nWATCH ──OBJ──▶ DEER\nDEER ┄┄MOD┄┄▶ A&B\n"]);

    let records = folder.run(&format!("{parse} --format jsonl")).exits(0).records();
    let arguments = &records[0]["analyses"][0]["arguments"];
    assert_eq!(arguments["predicates"][1], json!({"name": "OWL", "unit": 1}));
    assert_eq!(
        arguments["links"][0],
        json!({"from": 0, "to": 1, "function": "SUBJ", "role": "agent", "argument": true})
    );
    assert_eq!(arguments["links"][2], json!({"from": 2, "to": 3, "function": "MOD", "argument": false}));
    let alone = folder.pipe(&records[0].to_string(), "convert --format jsonl").exits(0).records();
    assert_eq!(alone[0]["analyses"][0]["arguments"], *arguments);

    let picture = folder.run(&format!("{parse} --format svg")).exits(0).stdout;
    assert_has(&picture, &[r#"class="predicate" data-unit="1""#, ">agent<", r#"class="modifier""#, ">A&amp;B<"]);
    assert!(!folder.run(&format!("{parse} --only fstructure")).exits(0).stdout.contains("agent"));
}

#[test]
fn one_part_of_an_analysis_can_be_asked_for() {
    let (folder, parse) = (project(), "parse all.amb 'owls watch' --only arguments");
    assert_eq!(folder.run(parse).exits(0).stdout, "owls watch\n1 solution\n\nWATCH ──agent──▶ OWL\n\n");
    assert_has(&folder.run("parse all.amb 'NP: shy deer' --only arguments").exits(0).stdout, &["DEER ┄┄MOD┄┄▶ A&B"]);

    let nested = folder.run("parse all.amb 'shy owls watch deer' --only arguments --format jsonl").exits(0).records();
    let names = [0, 1, 2, 3].map(|at| nested[0]["analyses"][0]["arguments"]["predicates"][at]["name"].clone());
    assert_eq!(names, ["WATCH", "OWL", "A&B", "DEER"]);

    let picture = folder.run(&format!("{parse} --format svg")).exits(0).stdout;
    assert!(picture.contains(">agent<") && !picture.contains(">NP<") && !picture.contains(">number<"));
    folder.run(&format!("{parse} --format latex")).refuses(&["text, jsonl and svg"]);
    folder.run(&format!("{parse} --format prolog")).refuses(&["--only goes with"]);

    let parts = ["tree", "fstructure", "arguments"];
    let whole = folder.run("parse all.amb 'owls watch' --format jsonl").exits(0).records().remove(0);
    for part in parts {
        let parsed = folder.run(&format!("parse all.amb 'owls watch' --format jsonl --only {part}"));
        let converted = folder.pipe(&whole.to_string(), &format!("convert --format jsonl --only {part}"));
        for output in [parsed, converted] {
            let expected = json!({"optimal": true, "marks": [], part: whole["analyses"][0][part]});
            assert_eq!(output.exits(0).records()[0]["analyses"][0], expected);
        }
    }
}

#[test]
fn every_format_of_an_analysis_generates_its_sentence() {
    let folder = project();
    for format in ["jsonl", "jsonl-packed", "prolog", "compact"] {
        let analysis = folder.run(&format!("parse all.amb 'bats watch deer' --format {format}")).exits(0).stdout;
        let generated = folder.pipe(&analysis, "generate all.amb --format jsonl").exits(0).records();
        assert_eq!(generated[0]["strings"], json!(["bats watch deer"]), "{format}");
    }
}

#[test]
fn test_and_diff_run_on_a_project() {
    let folder = project();
    folder.write("sentences.lfg", "owls watch (1! 0 0)\n\nowls watch deer (1! 0 0)\n\nwatch (0! 0 0)\n");
    folder.write("old.xlfg", format!("{RULES}\n{WORDS}"));
    folder.write("new.xlfg", format!("{RULES}\n{}", WORDS.replace("[OBJ]", "OBJ")));
    let report = folder.run("test old.xlfg sentences.lfg --regenerate --coverage").exits(0);
    assert_has(&(report.stdout + &report.stderr), &["shy A"]);
    folder.run("test new.xlfg sentences.lfg").exits(1);
    assert_has(&folder.run("diff old.xlfg new.xlfg sentences.lfg").stdout, &["owls watch"]);
}
