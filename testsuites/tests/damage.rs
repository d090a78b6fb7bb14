//! Damage in a table that opening passes over never gives a wrong result.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ambigram_compiler::Compiler;
use ambigram_engine::image::container::{self, BLOCK, Container};
use ambigram_engine::{Generator, Grammar, Parser};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Opening passes over a lexical table of more than this.
const LARGE: usize = 4 << 20;
const SYMBOL_TEXT: usize = 2;
const SYMBOLS: usize = 3;
const CODE: usize = 12;
const ENTRIES: usize = 18;
const HEADWORD_INDEX: usize = 19;
const POSTINGS: usize = 21;

fn image_with(words: &[String]) -> Vec<u8> {
    let entries = String::from_iter(words.iter().map(|word| format!("{word} N * (^ PRED)='noun' (^ NUM)=sg.\n")));
    let source = format!(
        "A B CONFIG (1.0)\nROOTCAT S. RULES (A B). LEXENTRIES (A B).\n----\n\
         A B RULES (1.0)\nS --> N.\n----\nA B LEXICON (1.0)\n{entries}----\n"
    );
    Compiler::new().compile_files([("g.lfg", source)]).unwrap().grammar().image().to_vec()
}

/// Changes a byte at each of `places`, and says how often `results` stopped at it. Otherwise they are unchanged.
fn times_stopped(image: &[u8], places: impl Iterator<Item = usize>, results: impl Fn(&Grammar) -> String) -> usize {
    let sound = results(&Grammar::from_bytes(image).unwrap());
    let is_stopped = |&at: &usize| {
        let mut damaged = image.to_vec();
        damaged[at] ^= 1;
        let grammar = Grammar::from_bytes(&damaged).unwrap();
        assert!(!grammar.is_verified() && grammar.verify().is_err());
        match catch_unwind(AssertUnwindSafe(|| results(&grammar))) {
            Ok(found) => assert_eq!(found, sound, "with byte {at} changed"),
            Err(panic) => return panic.downcast_ref::<String>().unwrap().contains("does not match its checksum"),
        }
        false
    };
    places.filter(is_stopped).count()
}

#[test]
fn a_block_of_a_large_table_is_checked_before_it_is_read_and_only_then() {
    let image = image_with(&["owl".into()]);
    let both_ways = |grammar: &Grammar| {
        let analysis = Parser::new(grammar).parse("owl").unwrap().analyses().next().unwrap().unwrap();
        format!("{:?} {:?}", analysis.f_structure.facts(), Generator::new(grammar).generate(&analysis.f_structure))
    };
    for section in [SYMBOL_TEXT, SYMBOLS, CODE, ENTRIES, POSTINGS] {
        let mut sections =
            Vec::from_iter(Container::read(&image).unwrap().sections.into_iter().map(|own| &image[own.bytes]));
        // A whole number of records of any of these sizes.
        let large = [sections[section], &vec![0; LARGE.next_multiple_of(48)]].concat();
        sections[section] = &large;
        let large = container::write(&sections[..sections.len() - 1]);
        let start = Container::read(&large).unwrap().sections[section].bytes.start;
        assert_eq!(times_stopped(&large, [start].into_iter(), both_ways), 1, "section {section}");
        assert_eq!(times_stopped(&large, [start + 2 * BLOCK].into_iter(), both_ways), 0, "section {section}");
    }
}

#[test]
fn a_look_up_checks_the_nodes_of_a_large_index_that_it_passes() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut word = |_| String::from_iter((0..LARGE / 200).map(|_| random.random_range('a'..='z')));
    let words = Vec::from_iter((0..240).map(&mut word));
    let image = image_with(&words);
    let index = Container::read(&image).unwrap().sections[HEADWORD_INDEX].bytes.clone();
    let places = (index.start + BLOCK..index.end - BLOCK).step_by(index.len() / 12);
    let counts = |words: &[String], grammar: &Grammar| {
        let mut parser = Parser::new(grammar);
        format!(
            "{:?}",
            Vec::from_iter(words.iter().map(|word| parser.parse(word).map(|parse| parse.optimal().clone())))
        )
    };
    assert_eq!(times_stopped(&image, places.clone(), |grammar| counts(&words, grammar)), places.len());
    assert!(times_stopped(&image, places, |grammar| counts(&words[..1], grammar)) <= 1);
}
