//! The workbench's routes, and how it follows a grammar's files.

use serde_json::{Value, json};

use crate::folder::{Folder, GRAMMAR, assert_has, edited};
use crate::server::Server;

const AMBIGUOUS: &str = "owls hunt mice at night";
const CLASHING: (&str, &str) = ("at P", "owl N * (^ PRED)='owl' (^ NUM)=sg.\nat P");

fn parse(server: &Server, sentence: &str) -> Value {
    server.post("parse", json!({ "sentence": sentence })).json()
}

#[test]
fn the_page_and_all_that_it_imports_are_in_the_binary() {
    let folder = Folder::with(&[]);
    let server = Server::start(&folder, "g.lfg");
    assert_has(&server.get("/").body, &["<title>Ambigram</title>"]);
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/page")).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if !name.ends_with(".d.ts") {
            assert_eq!(server.get(&format!("/{name}")).body, std::fs::read_to_string(entry.path()).unwrap(), "{name}");
        }
    }
}

#[test]
fn analyses_are_fetched_by_rank_and_narrowed_by_discriminants() {
    let folder = Folder::with(&[]);
    let server = Server::start(&folder, "g.lfg");
    let second = server.post("parse", json!({ "sentence": AMBIGUOUS, "from": 1, "count": 5 })).json();
    assert_eq!([&second["optimal"], &second["unoptimal"], &second["remaining"]], [1, 1, 2]);
    assert_eq!(second["figures"].as_array().unwrap().len(), 1);
    assert_eq!(second["analyses"][0]["loss"]["marks"], json!(["Low"]));

    let id = &second["analyses"][0]["discriminants"][0];
    for (decision, marks) in [("require", json!(["Low"])), ("forbid", json!([]))] {
        let narrowed = server.post("parse", json!({ "sentence": AMBIGUOUS, decision: [id] })).json();
        assert_eq!((&narrowed["remaining"], &narrowed["analyses"][0]["analysis"]["marks"]), (&json!(1), &marks));
    }
    assert_eq!(server.post("parse", json!({ "sentence": AMBIGUOUS, "require": [999] })).json()["status"], "error");
}

#[test]
fn a_failure_has_its_source_lines_from_a_source_or_an_image() {
    let folder = Folder::with(&[("g.lfg", &edited(&[CLASHING]))]);
    folder.run("compile g.lfg -o g.amb").exits(0);
    for grammar in ["g.lfg", "g.amb"] {
        let study = parse(&Server::start(&folder, grammar), "owl hunt");
        assert_eq!([&study["stage"], &study["misses"][0]["faults"][0]["kind"]], ["no_fstructure", "clash"]);
        assert_has(&study["misses"][0]["faults"].to_string(), &["owl N * (^ PRED)='owl' (^ NUM)=sg."]);
        assert_has(&study["miss_figures"][0]["matrix"].to_string(), &["≠"]);
    }
}

#[test]
fn a_sentence_is_normalised_and_files_are_read_in_the_grammars_encoding() {
    let folder = Folder::with(&[]);
    let grammar = edited(&[("  OPTIMALITY", "  CHARACTERENCODING iso-8859-9.\n  OPTIMALITY"), ("owls N", "ku% N")]);
    let turkish = |text: &str| text.bytes().map(|byte| if byte == b'%' { 0xfe } else { byte }).collect::<Vec<_>>();
    folder.write("g.lfg", turkish(&grammar));
    folder.write("t.lfg", turkish("ku% hunt (1! 0 0 0)\n"));
    let server = Server::start(&folder, "g.lfg t.lfg");
    let study = parse(&server, "kus\u{327} hunt");
    assert_eq!((&study["sentence"], &study["optimal"]), (&json!("kuş hunt"), &json!(1)));
    assert_eq!(server.post("test", json!({ "file": "t.lfg" })).json()["results"][0]["faults"], json!([]));
    let utf_16 = Vec::from_iter("\u{feff}kuş hunt (1!)\rkuş (0!)\r".encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [turkish("ku% hunt (1!)\rku% (0!)\r"), utf_16] {
        let run = server.post("test", json!({ "file": "opened", "bytes": bytes })).json();
        assert_eq!((&run["total"], &run["results"][0]["faults"]), (&json!(2), &json!([])));
    }
    assert_has(&server.post("source", json!({ "file": "g.lfg", "line": 1 })).body, &["kuş N"]);
}

#[test]
fn an_edited_f_structure_generates() {
    let folder = Folder::with(&[]);
    let server = Server::start(&folder, "g.lfg");
    let compact = parse(&server, "NP: owls at night")["figures"][0]["compact"].as_str().unwrap().to_owned();
    let generate = |text: &str| server.post("generate", json!({ "fstructure": text })).json();
    assert_eq!(generate(&compact.replace("'owl'", "'fish'"))["strings"], json!(["fish at night"]));
    assert_eq!(generate(&compact.replace("'owl'", "'vole'"))["reasons"][0]["kind"], "unknown_predicate");
    for (text, message) in [("\n[PRED", "f-structure:2:"), ("", "no f-structure"), ("[A b]\n[A c]", "there is more")] {
        assert_has(generate(text)["message"].as_str().unwrap(), &[message]);
    }
    let loose = json!({ "fstructure": "NP: [PRED 'fish' CASE nom]", "add": ["NUM"], "remove": ["CASE"] });
    assert_eq!(server.post("generate", loose).json()["strings"], json!(["fish"]));
}

#[test]
fn exports_are_of_the_analysis_that_is_asked_for() {
    let folder = Folder::with(&[]);
    let server = Server::start(&folder, "g.lfg");
    let export = |format: &str, from: usize| {
        server.post("export", json!({ "query": { "sentence": AMBIGUOUS, "from": from }, "format": format })).json()
    };
    let text = |format, from| export(format, from)["text"].as_str().unwrap().to_owned();
    assert_has(&text("svg", 0), &["<svg", ">night</text>"]);
    assert_has(&text("latex", 0), &["\\documentclass", "night", "\\end{document}"]);
    let [first, second] = [0, 1].map(|from| folder.pipe(&text("prolog", from), "convert --format triples").exits(0));
    assert_has(&first.stdout, &["ADJ(hunt~"]);
    assert_has(&second.stdout, &["ADJ(mouse~"]);
    assert_eq!(export("svg", 2)["status"], "error");
}

#[test]
fn a_test_file_runs_from_disk_or_from_the_request() {
    let text = "owls hunt (1! 0 0 0)\n\nfish hunt fish (1! 0 0 0)\n";
    let folder = Folder::with(&[("t.lfg", text)]);
    let server = Server::start(&folder, "g.lfg t.lfg");
    assert_eq!(server.get("/api/grammar").json()["test_files"], json!(["t.lfg"]));
    assert_eq!(server.post("test", json!({ "file": "t.lfg" })).json()["results"][0]["record"]["passed"], true);
    let rest = server.post("test", json!({ "file": "mine", "text": text, "from": 1 })).json();
    assert_eq!([&rest["total"], &rest["results"][0]["record"]["line"]], [2, 3]);
    assert_eq!(rest["results"][0]["faults"], json!(["expected 1, got 2"]));
}

#[test]
fn a_save_is_compiled_and_the_last_good_grammar_outlives_an_error() {
    let folder = Folder::with(&[]);
    let server = Server::start(&folder, "g.lfg");
    assert_eq!(parse(&server, "owl hunt")["stage"], "unknown_word");
    let old = server.get("/api/grammar").json()["version"].as_u64();

    folder.write("g.lfg", edited(&[CLASHING]));
    server.grammar_when(|grammar| grammar["version"].as_u64() > old);
    assert_eq!(server.post("parse", json!({ "sentence": "owls hunt", "version": old })).status, 409);

    folder.write("g.lfg", edited(&[("PP --> P NP: (^ OBJ)=!.", "PP --> P NP: (^ OBJ=!.")]));
    let broken = server.grammar_when(|grammar| grammar["errors"][0]["line"] == 8);
    assert_eq!(broken["errors"][0]["source_line"], "PP --> P NP: (^ OBJ=!.");
    assert_eq!(parse(&server, "owls hunt")["optimal"], 1);
    assert_eq!(parse(&server, "owl hunt")["stage"], "no_fstructure");

    folder.write("g.lfg", GRAMMAR);
    server.grammar_when(|grammar| grammar["error_count"] == 0);
    assert_eq!(parse(&server, "owl hunt")["stage"], "unknown_word");
}

#[test]
fn a_grammar_that_lacks_a_file_at_the_start_is_served_once_it_has_it() {
    let folder = Folder::with(&[("g.lfg", &edited(&[("  OPTIMALITY", "  FILES more.lfg.\n  OPTIMALITY")]))]);
    let server = Server::start(&folder, "g.lfg");
    assert_has(&server.get("/api/grammar").json()["errors"].to_string(), &["more.lfg"]);
    assert_eq!(server.post("parse", json!({ "sentence": "owls hunt" })).status, 409);
    for noun in ["bats", "voles"] {
        folder.write("more.lfg", format!("TINY ENGLISH LEXICON (1.0)\n{noun} N * @(NOUN {noun}).\n----\n"));
        server.grammar_when(|own| own["version"] != 0 && parse(&server, &format!("{noun} hunt"))["optimal"] == 1);
    }
}

#[test]
fn it_does_not_start_without_its_files_or_its_port() {
    let folder = Folder::with(&[]);
    folder.run("serve absent.lfg --port 0").refuses(&["cannot read absent.lfg"]);
    folder.run("serve g.lfg absent.lfg --port 0").refuses(&["cannot read absent.lfg"]);
    let server = Server::start(&folder, "g.lfg");
    folder.run(&format!("serve g.lfg --port {}", server.address.port())).refuses(&["cannot listen", "--port"]);
}
