//! Counts that only a packed solver can reach, against their closed forms.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ambigram_compiler::Compiler;
use ambigram_engine::{Error, Generator, Grammar, Parser};
use ambigram_testsuites::AMBIGUITY;

fn grammar() -> Grammar {
    Compiler::new().compile_files(AMBIGUITY.iter().copied()).unwrap().grammar()
}

fn catalan(n: usize) -> u128 {
    (0..n as u128).fold(1, |product, k| product * (4 * k + 2) / (k + 2))
}

fn counts(parser: &mut Parser<'_>, sentence: &str) -> (u128, u128) {
    let parse = parser.parse(sentence).unwrap();
    (parse.optimal().to_string().parse().unwrap(), parse.unoptimal().to_string().parse().unwrap())
}

#[test]
fn attachments_are_catalan_and_those_below_the_verb_are_optimal() {
    let grammar = grammar();
    let mut parser = Parser::new(&grammar);
    for n in [1, 2, 5, 45] {
        let sentence = format!("otters catch eels{}", " near reeds".repeat(n));
        assert_eq!(counts(&mut parser, &sentence), (catalan(n), catalan(n + 1) - catalan(n)), "{n} PPs");
    }
}

#[test]
fn bracketings_of_a_coordination_are_catalan() {
    let grammar = grammar();
    let sentence = format!("otters catch eels{}", " or eels".repeat(30));
    assert_eq!(counts(&mut Parser::new(&grammar), &sentence), (catalan(30), 0));
}

#[test]
fn independent_disjunctions_multiply() {
    assert_eq!(counts(&mut Parser::new(&grammar()), "otters try to baffle eels"), (1 << 24, 0));
}

#[test]
fn the_best_of_astronomically_many_analyses_come_first() {
    let grammar = grammar();
    let mut parser = Parser::new(&grammar);
    let mut parse = parser.parse(&format!("otters catch eels{}", " near reeds".repeat(30))).unwrap();
    let analyses: Vec<_> = parse.analyses().take(20).map(Result::unwrap).collect();
    assert!(analyses.iter().all(|analysis| analysis.optimal && analysis.marks.is_empty()));
    let trees: std::collections::BTreeSet<_> = analyses.iter().map(|analysis| analysis.tree.to_string()).collect();
    assert_eq!(trees.len(), 20);
}

#[test]
fn ten_adjectives_generate_in_every_order() {
    let grammar = grammar();
    let mut parser = Parser::new(&grammar);
    let mut parse =
        parser.parse("brown damp eager furry hungry nimble quiet sleek wary young otters catch eels").unwrap();
    let analysis = parse.analyses().next().unwrap().unwrap();
    let strings = Generator::new(&grammar).generate(&analysis.f_structure).unwrap();
    assert_eq!(strings.count().to_u64(), Some((1..=10).product()));
    assert!(strings.contains("young wary sleek quiet nimble hungry furry eager damp brown otters  catch eels"));
    assert!(!strings.contains("young wary sleek quiet nimble hungry furry eager damp brown otters catcheels"));
    assert!(!strings.contains("young otters catch eels"));
}

#[test]
fn a_stranded_preposition_is_found_among_any_attachments() {
    let grammar = grammar();
    let mut parser = Parser::new(&grammar);
    for n in [1, 2, 3, 6, 25] {
        let sentence = format!("these otters try to catch eels{}", " near reeds".repeat(n - 1));
        assert_eq!(counts(&mut parser, &sentence), (0, 0), "{n} PPs, no gap");
        assert_eq!(
            counts(&mut parser, &format!("{sentence} near")),
            (catalan(n), catalan(n + 1) - catalan(n)),
            "{n} PPs"
        );
    }
}

#[test]
fn each_analysis_of_a_stranded_preposition_has_its_own_f_structure() {
    let grammar = grammar();
    let mut parser = Parser::new(&grammar);
    let mut parse = parser.parse("these otters catch eels near reeds near eels near").unwrap();
    let mut distinct = std::collections::BTreeSet::new();
    for analysis in parse.analyses() {
        let f = analysis.unwrap().f_structure;
        let topic = f[f.root()].get("TOPIC");
        assert_eq!(f.units().filter(|(_, unit)| unit.get("OBJ") == topic).count(), 1);
        distinct.insert(f.facts());
    }
    assert_eq!(distinct.len() as u128, catalan(4));
}

#[test]
fn an_interrupt_stops_both_directions_until_it_is_cleared() {
    let (grammar, interrupt) = (grammar(), Arc::new(AtomicBool::new(false)));
    let (mut parser, mut generator) = (Parser::new(&grammar), Generator::new(&grammar));
    parser.set_interrupt(Some(interrupt.clone()));
    generator.set_interrupt(Some(interrupt.clone()));
    let meaning = parser.parse("otters catch eels").unwrap().analyses().next().unwrap().unwrap().f_structure;
    interrupt.store(true, Ordering::Relaxed);
    assert_eq!(parser.parse("otters catch eels").err(), Some(Error::Interrupted));
    assert_eq!(generator.generate(&meaning).err(), Some(Error::Interrupted));
    interrupt.store(false, Ordering::Relaxed);
    assert_eq!(counts(&mut parser, "otters catch eels"), (1, 0));
    assert!(generator.generate(&meaning).unwrap().contains("otters catch eels"));
}
