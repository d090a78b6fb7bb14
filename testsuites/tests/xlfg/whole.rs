//! Whole grammars: French in two notations, massive ambiguity, and projects of many symbols or files.

use ambigram_compiler::Compiler;
use ambigram_engine::{FStructure, Generator, Grammar, Parser, Value};

use crate::{compile, path};

fn f_structures(grammar: &Grammar, sentence: &str) -> Vec<FStructure> {
    let mut parser = Parser::new(grammar);
    parser.parse(sentence).unwrap().analyses().map(|analysis| analysis.unwrap().f_structure).collect()
}

#[test]
fn french_has_the_same_f_structures_in_both_notations_and_regenerates() {
    let grammars = ["french/french.xlfg", "french/french.lfg"].map(|name| compile(&path(name)));
    let sentences = std::fs::read_to_string(path("french/sentences.lfg")).unwrap();
    let items: Vec<(&str, &str)> = sentences.lines().filter_map(|line| line.split_once(" (")).collect();
    assert_eq!(items.len(), 20);
    for (sentence, count) in items {
        let [own, twin] = grammars.each_ref().map(|grammar| f_structures(grammar, sentence));
        assert_eq!(own.len().to_string(), count[..1], "{sentence}");
        let facts = |all: &[FStructure]| all.iter().map(FStructure::facts).collect::<Vec<_>>();
        assert_eq!(facts(&own), facts(&twin), "{sentence}");
        for (f_structure, grammar) in own.iter().chain(&twin).flat_map(|f| grammars.iter().map(move |g| (f, g))) {
            let strings: Vec<String> = Generator::new(grammar).generate(f_structure).unwrap().iter().collect();
            assert_eq!(strings, [sentence]);
        }
    }
}

#[test]
fn the_readings_of_forty_pps_are_counted_exactly() {
    let grammar = compile(&path("attachment.xlfg"));
    let sentence = format!("the owl sees the deer{}", " near the deer".repeat(40));
    let catalan = (0..41).fold(1u128, |number, n| number * (4 * n + 2) / (n + 2));
    let mut parser = Parser::new(&grammar);
    let mut parse = parser.parse(&sentence).unwrap();
    assert_eq!(parse.optimal().to_string(), catalan.to_string());
    assert_eq!(parse.analyses().next().unwrap().unwrap().f_structure.forms().count(), 83);
}

#[test]
fn a_packed_forest_keeps_alternatives() {
    let grammar = compile(&path("attachment.xlfg"));
    let mut parser = Parser::new(&grammar);
    let mut parse = parser.parse("the owl sees the deer near the deer near the owl").unwrap();
    let mut listed: Vec<_> = parse.analyses().map(|analysis| analysis.unwrap().f_structure.facts()).collect();
    let packed = parse.packed_forest().unwrap();
    let mut unpacked: Vec<_> = packed.analyses().map(|analysis| analysis.unwrap().f_structure.facts()).collect();
    listed.sort();
    unpacked.sort();
    assert!(listed[0].contains(&"OBJ number = pl|sg".to_owned()));
    assert_eq!(listed, unpacked);
}

#[test]
fn an_input_may_choose_among_alternatives_when_nothing_matches_exactly() {
    let grammar = compile(&path("attachment.xlfg"));
    let generated = |number: &str| {
        let mut input = f_structures(&grammar, "the owl sees the deer").remove(0);
        let Some(&Value::Unit(object)) = input[input.root()].get("OBJ") else { panic!("there is no object") };
        input[object].attributes.iter_mut().find(|own| own.0 == "number").unwrap().1 = Value::Atom(number.into());
        Generator::new(&grammar).generate(&input).unwrap().iter().collect::<Vec<_>>()
    };
    assert_eq!(generated("pl"), ["the owl sees the deer"]);
    assert_eq!(generated("sg|pl"), ["the owl sees the deer"]);
    assert_eq!(generated("dual"), [""; 0]);
}

#[test]
fn there_is_no_limit_on_symbols_or_on_optional_constituents() {
    let each = |count, text: &dyn Fn(usize) -> String| (1..=count).map(text).collect::<String>();
    let source = [
        format!("S → {} {{ {} }}", each(40, &|n| format!("[C{n}] ")), each(40, &|n| format!("↑ = ↓{n}; "))),
        each(1000, &|n| format!("w{n} C{n} [f{n}: v{n}, kind: k{n}|k{}];\n", n + 1)),
    ];
    let grammar = Compiler::new().compile_files([("many.xlfg", source.concat())]).unwrap().grammar();
    assert_eq!(f_structures(&grammar, "w7 w8")[0].facts(), ["f7 = v7", "f8 = v8", "kind = k8"]);
    assert!(f_structures(&grammar, "w7 w9").is_empty());
}

#[test]
fn a_project_can_be_several_files_and_its_image_keeps_them() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("words/big.lex", "owls N [PRED: 'bird'];\nbats N [PRED: 'bat'];"),
        ("words/own.xlfg", "owls N [PRED: 'owl']; hunt V [PRED: 'hunt<SUBJ>'];"),
        ("rules.xlfg", "S -> N V { (^ SUBJ) = !1; ^ = !2; };"),
    ];
    std::fs::create_dir(folder.path().join("words")).unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let image = folder.path().join("all.amb");
    Compiler::new().compile_all(&files.map(|(name, _)| folder.path().join(name))).unwrap().write(&image).unwrap();
    std::fs::remove_dir_all(folder.path().join("words")).unwrap();
    let grammar = compile(&image);
    for (sentence, subject) in [("owls hunt", "SUBJ PRED = 'owl'"), ("bats hunt", "SUBJ PRED = 'bat'")] {
        let [only] = &f_structures(&grammar, sentence)[..] else { panic!("{sentence} should have one analysis") };
        assert!(only.facts().contains(&subject.to_owned()));
    }
}
