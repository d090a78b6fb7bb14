//! Take files, and files as DOS and Windows left them.

use ambigram_compiler::{Compiler, KimmoFiles};
use ambigram_engine::TwoLevel;
use ambigram_testsuites::KIMMO;

use crate::description::{CODES, Description, PLAIN, analyses, entries};

fn plain() -> Description {
    Description::of_rules(PLAIN).lexicon("", "ab INITIAL # | | X")
}

#[test]
fn marks_and_line_ends_of_other_systems_change_nothing() {
    let edits: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into(),
        |text| (text.replace('\n', "\r\n") + "\x1a").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for edit in edits {
        let compiled = Compiler::new().compile_files(KIMMO.iter().map(|(name, text)| (name, edit(text)))).unwrap();
        assert_eq!(compiled.warnings(), []);
        assert_eq!(analyses(&mut TwoLevel::new(&compiled.grammar()).unwrap(), "foxes"), ["fox+s fox+Pl"]);
    }
    plain().with("e.lex", entries("a INITIAL # | | X") + "\x1a\\lf b").warns("e.lex:6", "^Z");
}

#[test]
fn a_dos_code_page_is_recognised_or_can_be_named() {
    let description = plain()
        .with(
            "d.rul",
            b"ALPHABET \x84 \xa0 \x9b NULL 0 ANY @ BOUNDARY # RULE 'r' 1 3 \x84 \xa0 \x9b \x84 \xa0 \x9b 1: 1 1 1",
        )
        .with("e.lex", b"\\lf \x84\xa0\n\\lx INITIAL\n\\alt #\n\\gl");
    assert_eq!(description.analyze("äá"), ["äá äá"]);
    description.warns("d.tak:1", "cp437");
    let files = description.files.iter().map(|(name, contents)| (name, contents));
    let grammar = Compiler::new().encoding("cp850").compile_files(files).unwrap().grammar();
    assert_eq!(TwoLevel::new(&grammar).unwrap().generate("ø").unwrap().results, ["ø"]);
}

#[test]
fn a_stray_byte_spoils_only_its_own_line() {
    let rules = "ALPHABET ä NULL 0 ANY @ BOUNDARY # RULE 'r' 1 1 ä ä 1: 1";
    let text = [&b"; caf\xe9\n"[..], entries("ä INITIAL # | | X").as_bytes()].concat();
    assert_eq!(plain().with("d.rul", rules).with("e.lex", text).analyze("ä"), ["ä X"]);
}

#[test]
fn paths_are_found_whatever_their_case_and_slashes_on_disk_and_in_the_image() {
    let folder = tempfile::tempdir().unwrap();
    let main = format!("{CODES} INCLUDE .\\PARTS\\Roots INCLUDE C:\\KIMMO\\MORE.LEX");
    let description = plain().with("d.lex", main).with("Parts/ROOTS.lex", entries("a INITIAL # | | A"));
    std::fs::create_dir(folder.path().join("Parts")).unwrap();
    for (name, contents) in description.with("more.lex", entries("a INITIAL # | | B")).files {
        std::fs::write(folder.path().join(name), contents).unwrap();
    }
    let mut files = KimmoFiles::new(folder.path().join("D"));
    files.lexicon = Some(folder.path().join("d.LEX"));
    for compiled in [Compiler::new().compile(folder.path().join("d.tak")), Compiler::new().compile_kimmo(&files)] {
        let (compiled, image) = (compiled.unwrap(), folder.path().join("d.amb"));
        assert_eq!(analyses(&mut TwoLevel::new(&compiled.grammar()).unwrap(), "a"), ["a A", "a B"]);
        compiled.write(&image).unwrap();
        assert!(Compiler::new().compile(&image).unwrap().image() == compiled.image());
    }
}

#[test]
fn a_take_file_may_abbreviate_nest_and_leave_out_names() {
    let [rules, lexicon, entries] = [1, 2, 3].map(|at| plain().files[at].1.clone());
    let description =
        plain().with("d.tak", "; first\nL R\nTAKE sub\\more\nquit\nload rules missing").with("RULES.RUL", rules);
    let description = description.with("sub/in/x.lex", lexicon).with("sub/in/e.lex", entries);
    assert_eq!(description.with("sub/more.tak", "cd in\nloa lex x.lex ; why").analyze("ab"), ["ab X"]);
}

#[test]
fn what_a_take_file_cannot_do_is_said() {
    plain().taking("recognize ab").warns("d.tak:3", "`recognize` is not run");
    plain().taking("set tree flat").warns("d.tak:3", "--tree");
    plain().taking("lood grammar").warns("d.tak:3", "did you mean load?");
    plain().taking("load grammar").fails("d.tak:3", "cannot read grammar.grm");
    plain().taking("take d").fails("d.tak:3", "takes itself");
    plain().with("d.tak", "load lexicon d").fails("d.tak:1", "loads no rules");
    assert_eq!(plain().taking("recognize ab\nset warnings off").compile().unwrap().warnings(), []);
}

#[test]
fn no_truncated_file_makes_the_compiler_panic() {
    for (damaged, text) in KIMMO.iter().filter(|(name, _)| name.starts_with("words") || name.starts_with("aff")) {
        for end in (0..text.len()).step_by(29) {
            let files = KIMMO.iter().map(|(name, whole)| (name, if name == damaged { &text[..end] } else { whole }));
            match Compiler::new().compile_files(files) {
                Ok(compiled) => assert!(TwoLevel::new(&compiled.grammar()).unwrap().analyze("flies").is_ok()),
                Err(errors) => assert!(errors.iter().all(|error| error.location.is_some()), "{errors}"),
            }
        }
    }
}
