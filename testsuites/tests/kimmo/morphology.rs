//! A description as the analyser of an LFG grammar.

use ambigram_engine::{Generator, Grammar, Morpheme, Morphology, Parser};
use ambigram_testsuites::KIMMO;

use crate::description::Description;

/// The sample grammar, with a piece of text replaced in all its files.
fn sample(old: &str, new: &str) -> Description {
    let files = KIMMO.iter().rev().map(|(name, text)| (name.to_string(), text.replace(old, new).into_bytes()));
    Description { files: files.collect() }
}

fn regenerated(grammar: &Grammar, sentence: &str) -> Vec<String> {
    let mut parser = Parser::new(grammar);
    let mut parse = parser.parse(sentence).unwrap();
    let strings =
        parse.analyses().map(|analysis| Generator::new(grammar).generate(&analysis.unwrap().f_structure).unwrap());
    strings.flat_map(|strings| strings.iter().collect::<Vec<_>>()).collect()
}

#[test]
fn sentences_are_parsed_and_generated_through_it() {
    let description = sample("\0", "");
    assert_eq!(description.compile().unwrap().warnings(), []);
    let grammar = description.grammar();
    for sentence in ["foxes chased mice", "fly flies", "finches rewatch owl"] {
        assert_eq!(regenerated(&grammar, sentence), [sentence]);
    }
    for sentence in ["foxs chased mice", "mouses hunt", "foxes hunts"] {
        assert!(Parser::new(&grammar).parse(sentence).unwrap().optimal().is_zero(), "{sentence}");
    }
}

#[test]
fn without_its_word_grammar_it_allows_more_in_both_directions() {
    let mut strings = regenerated(&sample("load grammar words.grm", "").grammar(), "mouses hunt");
    strings.sort();
    assert_eq!(strings, ["mice hunt", "mouses hunt"]);
}

#[test]
fn glosses_are_split_into_stems_and_tags() {
    let grammar = sample("\\gl +Agent", "\\gl one who+N+Agent").grammar();
    let mut morphology = Morphology::new(&grammar);
    let (stem, tag) = (|text: &str| Morpheme::Stem(text.into()), |text: &str| Morpheme::Tag(text.into()));
    let morphemes = [tag("Again+"), stem("hunt"), stem("one"), stem("who"), tag("+N"), tag("+Agent")];
    assert_eq!(morphology.analyze("rehunter").unwrap(), [morphemes]);
    assert_eq!(morphology.generate("Again+huntonewho+N+Agent").unwrap(), ["rehunter"]);
}

#[test]
fn a_description_that_cannot_serve_is_refused() {
    sample("ANALYZE:", "TOKENIZE:").fails("sentences.lfg:12", "only under ANALYZE");
    sample("load lexicon words.lex", "").fails("sentences.lfg:12", "has no lexicon");
    sample("words.tak\n", "lost.tak\n").fails("sentences.lfg:12", "cannot read lost.tak");
}
