//! The lexicon, recognition and synthesis.

use ambigram_engine::TwoLevel;

use crate::description::{CODES, Description, NOTHING, PLAIN, entries};

const ALTERNATIONS: &str = "ALTERNATION Root ROOT  ALTERNATION Suffix SUFFIX";

/// `lines` follow the entry for INITIAL, so the first of them begins on line 4.
fn lexicon(lines: &str) -> Description {
    Description::of_rules(PLAIN).lexicon(ALTERNATIONS, &format!("0 INITIAL Root\n{lines}"))
}

#[test]
fn identical_readings_are_one() {
    let description = lexicon("ab ROOT # | | X\nab ROOT # | | X\na ROOT Suffix | | X\nb SUFFIX #\n+b SUFFIX # | | +Y");
    assert_eq!(description.analyze("ab"), ["a+b X+Y", "ab X"]);
    let grammar = description.grammar();
    let mut description = TwoLevel::new(&grammar).unwrap();
    let reading = description.analyze("ab").unwrap().results.remove(1);
    let ways = description.segmentations(&reading, 0).unwrap();
    assert_eq!(ways.iter().map(|way| way.morphs.len()).collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn an_empty_gloss_is_the_item_unless_that_begins_with_null() {
    let description = lexicon("a ROOT # | |\n0b ROOT # | |\nc ROOT #");
    assert_eq!(["a", "b", "c"].map(|word| description.analyze(word).concat()), ["a a", "b", "c"]);
    description.warns("e.lex:14", "no gloss field");
}

#[test]
fn fields_come_in_any_order_and_may_run_over_lines() {
    let text = "\\lf 0\n\\alt Root\n\\lx INITIAL\n\\lf a ; a comment\n\\note by me\n\\gl first\n\\gl  two  words\n\n  more \n\\alt #\n\\lx ROOT";
    assert_eq!(lexicon("").with("e.lex", text).analyze("a"), ["a two  words more"]);
}

#[test]
fn the_first_field_code_begins_a_record() {
    let main = "FIELDCODE lx L FIELDCODE lf U FIELDCODE alt A FIELDCODE gl G INCLUDE e";
    let text = "\\lx INITIAL\n\\lf a\n\\alt #\n\\gl A\n\\lx INITIAL\n\\gl B\n\\lf b\n\\alt #";
    assert_eq!(lexicon("").with("d.lex", main).with("e.lex", text).analyze("b"), ["b B"]);
}

#[test]
fn a_multigraph_does_not_span_morphs_except_in_synthesis() {
    let description = lexicon("s ROOT Suffix | | S\nh SUFFIX # | | H");
    assert_eq!(description.analyze("sh"), NOTHING);
    assert_eq!(description.synthesize("S H"), ["sh"]);
}

#[test]
fn insertions_are_found_inside_and_between_morphs() {
    let rules = format!("{PLAIN}RULE 'insert' 1 2  0 @  d @  1: 1 1");
    let lines = "0 INITIAL Root\na ROOT Suffix | | A\nb SUFFIX # | | B\nab ROOT # | | AB2";
    assert_eq!(Description::of_rules(&rules).lexicon(ALTERNATIONS, lines).analyze("dadbdd"), ["ab AB", "ab AB2"]);
}

#[test]
fn a_typed_null_must_be_a_deletion() {
    let description = lexicon("ab ROOT # | | X\na+b ROOT # | | Y");
    assert_eq!(description.analyze("a0b"), ["a+b Y"]);
}

#[test]
fn a_loop_of_null_entries_is_bounded() {
    let description = lexicon("0 ROOT Root | | Z\na ROOT # | | A");
    description.warns("e.lex:4", "null entries lead from this one back to itself");
    let grammar = description.grammar();
    let found = TwoLevel::new(&grammar).unwrap().analyze("a").unwrap();
    assert!(found.is_bounded && found.results.iter().any(|reading| reading.gloss() == "A"));
    assert_eq!(description.synthesize("Z Z A"), ["a"]);

    let grammar = lexicon("b ROOT Root\na ROOT # | | A").grammar();
    let found = TwoLevel::new(&grammar).unwrap().synthesize("A").unwrap();
    assert_eq!((found.is_bounded, found.results), (true, vec!["a".to_owned()]));
}

#[test]
fn a_very_long_word_is_analysed() {
    let description = lexicon("a ROOT Root | | A\nb ROOT # | | B");
    assert_eq!(description.analyze(&("a".repeat(3000) + "b")).len(), 1);
}

#[test]
fn synthesis_matches_whole_glosses() {
    let description =
        lexicon("a ROOT Suffix | | A\nb ROOT # | | A\nc ROOT # | | <two words>\n0 SUFFIX #\n+d SUFFIX # | | +D");
    assert_eq!(description.synthesize("A"), ["a", "b"]);
    assert_eq!(description.synthesize(" A  +D "), ["ad"]);
    assert_eq!(description.synthesize("A+D"), NOTHING);
    assert_eq!(description.synthesize("<two words>"), ["c"]);
}

#[test]
fn synthesis_can_have_a_lexicon_of_its_own() {
    let other = format!("{CODES} INCLUDE other");
    let description = lexicon("a ROOT # | | A").with("s.lex", other).with("other.lex", entries("b INITIAL # | | A"));
    let description = description.taking("load synthesis-lexicon s");
    assert_eq!((description.synthesize("A").concat(), description.analyze("a").concat()), ("b".into(), "a A".into()));
}

#[test]
fn a_faulty_entry_is_left_out_with_a_warning() {
    for (line, number, text) in [
        ("x ROOT # | | X", 4, "x is not in the alphabet"),
        ("a ROOT SUFFIX | | X", 6, "SUFFIX is not an alternation, though it is a sublexicon"),
        ("a ROOT Sufix | | X", 6, "did you mean Suffix?"),
        ("a ROOT", 4, "this entry has no alternation"),
    ] {
        let description = lexicon(&format!("{line}\nb ROOT # | | B"));
        description.warns(&format!("e.lex:{number}"), text);
        assert_eq!((description.analyze("a").len(), description.analyze("b").len()), (0, 1));
    }
    lexicon("a ROOT # | odd | A").warns("e.lex:7", "odd is not among the FEATURES");
    lexicon("a ROOT # | | A").warns("d.lex:1", "the sublexicon SUFFIX has no entries");
}

#[test]
fn faults_of_the_main_file_are_reported_where_they_are() {
    let main = |text: &str| lexicon("a ROOT # | | A").with("d.lex", text);
    main("FIELDCODE lf U\nINCLUDE e").fails("d.lex:1", "the sublexicon has no code");
    main(&format!("{CODES}\nFIELDCODE x Q")).fails("d.lex:2", "a field is U, L, A, F or G");
    main(&format!("{CODES}\nINCLUDE missing")).fails("d.lex:2", "cannot read missing.lex");
    main(&format!("{CODES}\nINCLUDE e")).fails("d.lex:1", "no entry in the sublexicon INITIAL");
    main("ALTERNATION Root ROOT\nLEXICON INITIAL 0 Root \"[\"").fails("d.lex:1", "PC-KIMMO 1");
    main(&format!("{ALTERNATIONS} {CODES}\nINCLUDE e\nFEATURES late")).warns("d.lex:3", "read no further");
    main(&format!("ALTERNATION Root A\n{ALTERNATIONS} {CODES} INCLUDE e")).warns("d.lex:2", "which extends it");
}
