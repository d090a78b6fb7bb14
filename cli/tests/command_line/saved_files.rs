//! Files as people really save them give the results of clean ones.

use serde_json::json;

use crate::folder::{Folder, assert_has, edited};

const CONFIG: &str = "TINY FRENCH CONFIG (1.0)
  FILES words/lexicon.lfg. RULES (TINY FRENCH). LEXENTRIES (TINY FRENCH). MORPHOLOGY (TINY FRENCH).
----
TINY FRENCH RULES (1.0)
S --> N: (^ SUBJ)=!; V.
N --> N_BASE NUM_BASE.
----
TINY FRENCH MORPHOLOGY (1.0)
ANALYZE:
words/nouns.lexc
----
";
const LEXICON: &str = "TINY FRENCH LEXICON (1.0)
hérisson N XLE (^ PRED)='hérisson'.
+Pl NUM XLE (^ NUM)=pl.
rêvent V * (^ PRED)='rêver<(^ SUBJ)>' (^ SUBJ NUM)=pl.
----
";
const NOUNS: &str = "Multichar_Symbols +Pl\nLEXICON Root\nhérisson Number ;\nLEXICON Number\n+Pl:s # ;\n";
const FILES: [(&str, &str); 8] = [
    ("french.lfg", CONFIG),
    ("words/lexicon.lfg", LEXICON),
    ("words/nouns.lexc", NOUNS),
    ("list", "hérissons rêvent\nrêvent hérissons\n"),
    ("tests", "# très court\nhérissons rêvent (1!)\n\nrêvent hérissons (0!)\n"),
    ("compact", "% un rêve\n[PRED 'rêver<SUBJ>'\n SUBJ [PRED 'hérisson' NUM pl]]\n"),
    (
        "prolog",
        "% un rêve\nfstructure('', [], [], [],\n[cf(1,eq(attr(var(0),'PRED'),semform('rêver',1,[var(1)],[]))),\n\
         cf(1,eq(attr(var(0),'SUBJ'),var(1))), cf(1,eq(attr(var(1),'NUM'),'pl')),\n\
         cf(1,eq(attr(var(1),'PRED'),semform('hérisson',2,[],[])))], []).\n",
    ),
    ("small.xlfg", "S -> N { ^ = !1; };\nhérissons N [PRED: 'HÉRISSON'];\n"),
];

fn ways_to_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf_16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let latin_1 = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let apart = [("é", "e\u{301}"), ("ê", "e\u{302}"), ("è", "e\u{300}"), ("É", "E\u{301}")];
    let mixed = text.split_inclusive('\n').zip([true, false].into_iter().cycle());
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16", utf_16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("big-endian UTF-16", utf_16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16", utf_16(text, u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("decomposed accents", apart.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to)).into()),
        ("Latin-1", latin_1(text)),
        (
            "Latin-1 and UTF-8",
            mixed.flat_map(|(line, is_old)| if is_old { latin_1(line) } else { line.into() }).collect(),
        ),
    ]
}

fn french() -> Folder {
    let folder = Folder::with(&[]);
    std::fs::create_dir(folder.path("words")).unwrap();
    FILES.iter().for_each(|(name, text)| folder.write(name, text));
    folder
}

#[test]
fn every_kind_of_file_gives_the_same_result_however_it_is_saved() {
    let folder = french();
    let command = |file: &str| match file {
        "tests" => "test french.lfg tests".to_owned(),
        "compact" | "prolog" => format!("generate french.lfg {file}"),
        "small.xlfg" => "parse small.xlfg hérissons".to_owned(),
        _ => "parse french.lfg --input list".to_owned(),
    };
    for (name, text) in FILES {
        let run = || folder.run(&format!("{} --format jsonl", command(name)));
        let fields = ["input", "status", "optimal", "analyses", "strings"];
        let clean = run().exits(0).fields(&fields);
        assert!(clean[0][2] == 1 || clean[0][4] == json!(["hérissons rêvent"]), "{name}: {clean}");
        for (way, bytes) in ways_to_save(text) {
            folder.write(name, bytes);
            let output = run();
            assert_eq!(output.fields(&fields), clean, "{name} with {way}: {}", output.stderr);
        }
        folder.write(name, text);
    }
}

#[test]
fn a_path_may_have_backslashes_and_the_wrong_case() {
    let folder = french();
    folder.write("french.lfg", CONFIG.replace("words/lexicon", "Words\\LEXICON").replace("words/n", ".\\WORDS\\N"));
    folder.run("compile french.lfg -o old.amb").exits(0);
    std::fs::remove_dir_all(folder.path("words")).unwrap();
    folder.run("compile old.amb -o new.amb").exits(0);
    assert_has(&folder.run("parse new.amb 'hérissons rêvent'").exits(0).stdout, &["1 solution"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_path_that_two_files_fit_is_refused() {
    let folder = french();
    folder.write("words/Lexicon.lfg", LEXICON);
    folder.run("check french.lfg").exits(0);
    folder.write("french.lfg", CONFIG.replace("lexicon", "LEXICON"));
    folder.run("parse french.lfg x").refuses(&["french.lfg:2", "both Lexicon.lfg and lexicon.lfg"]);
}

#[test]
fn input_is_in_the_grammars_encoding_unless_it_is_unicode() {
    let grammar =
        edited(&[("  OPTIMALITYORDER", "  CHARACTERENCODING iso8859-9.\n  OPTIMALITYORDER"), ("owls N", "kuş N")]);
    let folder = Folder::with(&[("g.lfg", &grammar)]);
    folder.write("list", [&b"ku\xfe hunt\n"[..], "kuş hunt\n".as_bytes()].concat());
    folder.run("compile g.lfg -o g.amb").exits(0);
    let output = folder.run("parse g.amb --input list --format jsonl");
    assert_eq!(output.fields(&["input", "optimal"]), json!([["kuş hunt", 1], ["kuş hunt", 1]]));
    folder.run("parse g.amb --input list --encoding klingon").refuses(&["unknown character encoding klingon"]);
}

#[test]
fn a_transducer_may_treat_an_accent_as_a_symbol() {
    let folder = french();
    folder.write("french.lfg", CONFIG.replace("nouns.lexc", "nouns.xfst"));
    folder.write("words/nouns.lexc", NOUNS.replace('é', "e\u{301}"));
    folder.write("words/nouns.xfst", "read lexc nouns.lexc\ndefine N;\nregex N .o. [ \u{301} -> \u{300} ];\n");
    for sentence in ["hèrissons rêvent", "he\u{300}rissons re\u{302}vent"] {
        let output = folder.run(&format!("regenerate french.lfg '{sentence}' --format jsonl"));
        assert_eq!(output.fields(&["strings"]), json!([[["hèrissons rêvent"]]]), "{}", output.stderr);
    }
}

#[test]
fn notation_that_was_pasted_from_a_paper_is_named_with_what_to_type() {
    for (typed, pasted, advice) in [
        ("PP -->", "PP →", "write --> for"),
        ("PP -->", "PP –>", "write -- for"),
        ("P NP: (^ OBJ)=!", "P NP: (↑ OBJ)=!", "write ^ for"),
        ("'night'", "‘night’", "write ' for"),
        ("'at<(^ OBJ)>'", "'at⟨(^ OBJ)⟩'", "write < for"),
        ("PP -->", "“a comment” PP -->", "write \" for"),
    ] {
        Folder::with(&[("g.lfg", &edited(&[(typed, pasted)]))]).run("parse g.lfg owls").refuses(&["g.lfg:", advice]);
    }
    let folder = Folder::with(&[("g.lfg", &edited(&[("'night'", "'e’en'")]))]);
    assert_has(&folder.run("parse g.lfg 'night hunt' --format jsonl").exits(0).stdout, &["e’en"]);
}

#[test]
fn a_stray_byte_spoils_only_itself_and_a_foreign_encoding_is_named() {
    let (folder, cyrillic) = (french(), b"\xf1\xee\xe2\xe0\n");
    folder.write("list", ["hérissons rêvent ".as_bytes(), b"\xe0\n"].concat());
    let output = folder.run("parse french.lfg --input list --format jsonl");
    assert_eq!((output.fields(&["unknown_words"]), output.stderr.as_str()), (json!([[["à"]]]), ""));
    folder.write("list", cyrillic);
    assert_has(&folder.run("parse french.lfg --input list").stderr, &["list is not Unicode", "--encoding"]);
    let output = folder.run("parse french.lfg --input list --encoding windows-1251");
    assert_eq!((output.stdout.lines().next(), output.stderr.as_str()), (Some("сова"), ""));
    folder.write("words/lexicon.lfg", [b"\"", &cyrillic[..], b"\"\n", LEXICON.as_bytes()].concat());
    assert_has(&folder.run("parse french.lfg x").exits(0).stderr, &["lexicon.lfg is not Unicode"]);
}

#[test]
fn an_f_structure_that_was_pasted_from_a_paper_is_not_misread() {
    let folder = Folder::with(&[]);
    let output = folder.pipe("[PRED ‘owl’]\n[PRED 'hunt⟨SUBJ⟩']\n[PRED ’owl’]\n", "convert --format jsonl").exits(1);
    assert_has(&output.stdout, &["input:1: write ' for `‘`", "input:2: write < for `⟨`", "input:3: write ' for `’`"]);
    let quoted = "[PRED '\"⟨a⟩\"' FORM \"“b”\" CLITIC ’s]";
    let written = folder.pipe(quoted, "convert --format compact").exits(0).stdout;
    assert_eq!(folder.pipe(&written, "convert --format compact").exits(0).stdout, written);
}

#[test]
fn naming_utf_16_misreads_neither_it_nor_the_files_that_are_in_utf_8() {
    let folder = french();
    // Without a mark, only the option can tell what this line is in.
    for (text, optimal) in [("\u{feff}hérissons rêvent", 1), ("猫头鹰睡觉", 0)] {
        folder.write("list", Vec::from_iter(format!("{text}\n").encode_utf16().flat_map(u16::to_le_bytes)));
        let output = folder.run("parse french.lfg --input list --encoding utf-16 --format jsonl").exits(0);
        assert_eq!(output.fields(&["input", "optimal"]), json!([[text.trim_start_matches('\u{feff}'), optimal]]));
    }
}

/// Its grammar declares a Cyrillic encoding, and has the noun `совы`.
fn russian() -> Folder {
    let edits = [
        ("  OPTIMALITYORDER", "  CHARACTERENCODING cp1251.\n  OPTIMALITYORDER"),
        ("owls N * @(NOUN owl)", "совы N * @(NOUN совы)"),
    ];
    Folder::with(&[("g.lfg", &edited(&edits))])
}

/// `text` with `совы` in that encoding for each `@`.
pub fn with_owls(text: &str) -> Vec<u8> {
    text.split('@').map(str::as_bytes).collect::<Vec<_>>().join(&b"\xf1\xee\xe2\xfb"[..])
}

#[test]
fn f_structures_and_the_shells_files_are_in_the_grammars_encoding_too() {
    let (folder, meaning) = (russian(), "NP: [PRED '@' NUM pl]\n");
    folder.write("t", with_owls("@ hunt (1!)\n"));
    folder.write("text", with_owls("@ hunt\n"));
    folder.write("meaning", with_owls(meaning));
    for (command, shown) in [
        ("generate g.lfg meaning", "  совы\n"),
        ("shell g.lfg -e 'generate-from-file meaning'", "  совы\n"),
        ("shell g.lfg -e 'parse-testfile t; regenerate-testfile t'", "совы hunt\n"),
        ("shell g.lfg -e 'parse-file text'", "1 solutions"),
    ] {
        let output = folder.run(command).exits(0);
        assert!(output.stdout.contains(shown) && output.stderr.is_empty(), "{output:?}");
    }
    assert_has(&folder.run("convert meaning").stderr, &["meaning is not Unicode"]);

    folder.write("meaning", with_owls(&format!("% -*- coding: koi8-r -*-\n{meaning}")));
    assert_has(&folder.run("generate g.lfg meaning").stdout, &["no entry has the PRED 'ЯНБШ'"]);
}

#[test]
fn a_word_on_the_shells_command_line_may_have_its_accents_apart() {
    let output = french().run("shell french.lfg -e 'print-lex-entry re\u{302}vent'").exits(0);
    assert!(output.stdout.starts_with("rêvent\n"));
}

#[test]
#[cfg(unix)]
fn a_grammar_may_come_through_a_pipe() {
    let grammar = format!("\"A comment.\"\n{}", edited(&[]));
    let output = Folder::with(&[]).pipe(&grammar, "parse /dev/stdin 'owls hunt' --format jsonl").exits(0);
    assert_eq!((output.fields(&["optimal"]), output.stderr), (json!([[1]]), String::new()));
}
