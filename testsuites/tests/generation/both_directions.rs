//! Parsing and generation are inverses, on every grammar in `testsuites/`.
//!
//! The grammars are found by their file names, and their sentences by a seeded search that
//! recombines the words and lines of the files beside them. So a new grammar needs no code here.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ambigram_compiler::Compiler;
use ambigram_engine::{FStructure, Generator, Grammar, Morpheme, Morphology, OptimalityOrder, Parser, TwoLevel};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;

use crate::facts::facts;

/// The extensions of root files, in XLE, XLFG and PC-KIMMO.
const ROOTS: [&str; 3] = ["lfg", "xlfg", "tak"];
const ATTEMPTS: usize = 6_000;
const MOST_SENTENCES: usize = 250;
const MOST_WORDS: usize = 10;
/// A sentence with more analyses than this is passed over.
const MOST_ANALYSES: usize = 200;
/// How many of a sentence's analyses are generated from, and how many of their strings parsed.
const TRIED: usize = 4;
/// Only so that a loop fails the test instead of hanging it.
const TIMEOUT: Option<Duration> = Some(Duration::from_secs(60));

fn entries(folder: &Path) -> BTreeSet<PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// Each grammar below `folder`, with the text of the files beside it.
fn grammars(folder: &Path) -> Vec<(PathBuf, Grammar, String)> {
    let (folders, files): (Vec<_>, Vec<_>) = entries(folder).into_iter().partition(|path| path.is_dir());
    let texts = files.iter().map(|file| String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned() + "\n");
    let (text, mut found) = (texts.collect::<String>(), Vec::new());
    let candidates: Vec<_> =
        files.iter().filter(|file| file.extension().is_some_and(|own| ROOTS.iter().any(|root| own == *root))).collect();
    for &file in &candidates {
        // A file of rules or of sentences has the same extension as a root file, and does not compile.
        found.extend(
            Compiler::new().compile(file).ok().map(|compiled| (file.clone(), compiled.grammar(), text.clone())),
        );
    }
    assert!(candidates.is_empty() || !found.is_empty(), "nothing in {} compiles", folder.display());
    found.extend(folders.iter().flat_map(|folder| grammars(folder)));
    found
}

fn words_in(text: &str) -> BTreeSet<&str> {
    text.split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty() && word.chars().all(char::is_lowercase))
        .collect()
}

/// A parser and a generator, with ranking off.
struct Pair<'g> {
    parser: Parser<'g>,
    generator: Generator<'g>,
}

impl<'g> Pair<'g> {
    fn of(grammar: &'g Grammar) -> Pair<'g> {
        let (mut parser, mut generator) = (Parser::new(grammar), Generator::new(grammar));
        parser.set_order(&OptimalityOrder::default());
        parser.set_timeout(TIMEOUT);
        generator.set_order(&OptimalityOrder::default());
        generator.set_timeout(TIMEOUT);
        Pair { parser, generator }
    }

    fn parses(&mut self, sentence: &str) -> bool {
        self.parser.parse(sentence).is_ok_and(|parse| !parse.optimal().is_zero() && !parse.is_reparsed())
    }

    /// It is `None` if there are too many.
    fn f_structures(&mut self, sentence: &str) -> Option<Vec<FStructure>> {
        let mut parse = self.parser.parse(sentence).unwrap();
        parse.optimal().to_u64().filter(|&count| count <= MOST_ANALYSES as u64)?;
        Some(parse.analyses().map(|analysis| analysis.unwrap().f_structure).collect())
    }

    /// The lines of `text` that parse, then what random edits make of them.
    fn sentences(&mut self, text: &str) -> Vec<String> {
        let lines = text.lines().map(|line| line.split_once(" (").map_or(line, |(sentence, _)| sentence).trim());
        let mut found: Vec<String> =
            lines.filter(|line| self.parses(line)).take(MOST_SENTENCES / 2).map(Into::into).collect();
        // An entry begins with its word.
        let mut words: Vec<&str> =
            text.split(['\n', ';']).filter_map(|entry| entry.split_whitespace().next()).collect();
        words.retain(|word| word.ends_with(char::is_lowercase) && word.chars().all(char::is_alphabetic));
        words.retain(|word| self.parser.parse(word).is_ok_and(|parse| parse.unknown_words().is_empty()));
        let mut random = ChaCha8Rng::seed_from_u64(0);
        for _ in 0..if words.is_empty() { 0 } else { ATTEMPTS } {
            let [first, second] = [(); 2].map(|()| found.choose(&mut random).map_or("", String::as_str));
            let (mut own, other) =
                (Vec::from_iter(first.split_whitespace()), Vec::from_iter(second.split_whitespace()));
            let start = random.random_range(0..=own.len());
            let end = own.len().min(start + random.random_range(0..3));
            let from = random.random_range(0..=other.len());
            let inserted: Vec<&str> = match random.random_bool(0.3) {
                true => other[from..random.random_range(from..=other.len())].to_vec(),
                false => (0..random.random_range(1..=3)).filter_map(|_| words.choose(&mut random).copied()).collect(),
            };
            own.splice(start..end, inserted);
            let sentence = own.join(" ");
            if own.len() <= MOST_WORDS && !found.contains(&sentence) && self.parses(&sentence) {
                found.push(sentence);
            }
            if found.len() == MOST_SENTENCES {
                break;
            }
        }
        found
    }

    /// Adds to `faults`, and says whether there was anything to check.
    fn check(&mut self, sentence: &str, faults: &mut Vec<String>) -> bool {
        let Some(f_structures) = self.f_structures(sentence) else { return false };
        for f_structure in f_structures.iter().take(TRIED) {
            let strings = self.generator.generate(f_structure).unwrap();
            // The case of the first letter is the tokenizer's affair.
            let (first, rest) = sentence.split_at(sentence.ceil_char_boundary(1));
            let spellings = [first.to_lowercase(), first.to_uppercase()].map(|first| first + rest);
            if !strings.is_infinite() && !spellings.iter().any(|spelling| strings.contains(spelling)) {
                faults.push(format!("`{sentence}` is not among {strings:?}"));
            }
            let wanted = facts(f_structure);
            for string in strings.iter().take(TRIED) {
                if self.f_structures(&string).is_some_and(|found| !found.iter().any(|one| facts(one) == wanted)) {
                    faults.push(format!("`{sentence}` generates `{string}`, which does not parse to {wanted:?}"));
                }
            }
        }
        true
    }
}

/// What runs single words. A PC-KIMMO description relates them to lexical forms.
enum Words<'g> {
    Analysers(Box<Morphology<'g>>),
    TwoLevel(Box<TwoLevel<'g>>),
}

impl<'g> Words<'g> {
    fn of(grammar: &'g Grammar) -> Words<'g> {
        match TwoLevel::new(grammar).filter(TwoLevel::stands_alone) {
            Some(description) => Words::TwoLevel(description.into()),
            None => Words::Analysers(Morphology::new(grammar).into()),
        }
    }

    fn analyze(&mut self, word: &str) -> Vec<String> {
        let spelt = |morphemes: &Vec<Morpheme>| morphemes.iter().map(Morpheme::text).collect();
        match self {
            Words::Analysers(own) => own.analyze(word).unwrap().iter().map(spelt).collect(),
            Words::TwoLevel(own) => own.analyze(word).unwrap().results.iter().map(|one| one.form().into()).collect(),
        }
    }

    fn generate(&mut self, analysis: &str) -> Vec<String> {
        match self {
            Words::Analysers(own) => own.generate(analysis).unwrap(),
            Words::TwoLevel(own) => own.generate(analysis).unwrap().results,
        }
    }

    /// Adds to `faults`, and says whether `word` has an analysis.
    fn check(&mut self, word: &str, faults: &mut Vec<String>) -> bool {
        let analyses = self.analyze(word);
        for analysis in &analyses {
            let forms = self.generate(analysis);
            if !forms.iter().any(|form| form == word) {
                faults.push(format!("`{word}` is {analysis}, which generates {forms:?}"));
            }
            for form in forms.iter().take(TRIED).filter(|form| !self.analyze(form).contains(analysis)) {
                faults.push(format!("{analysis} generates `{form}`, which has no such analysis"));
            }
        }
        !analyses.is_empty()
    }
}

#[test]
fn every_grammar_generates_what_it_parses_and_parses_what_it_generates() {
    let grammars = grammars(Path::new(env!("CARGO_MANIFEST_DIR")));
    assert!(grammars.len() >= 3);
    for (path, grammar, text) in &grammars {
        let (mut pair, mut faults) = (Pair::of(grammar), Vec::new());
        let sentences = pair.sentences(text).iter().filter(|sentence| pair.check(sentence, &mut faults)).count();
        let mut own = Words::of(grammar);
        let words = words_in(text).into_iter().filter(|word| own.check(word, &mut faults)).count();
        println!("{}: {sentences} sentences and {words} words", path.display());
        assert!(faults.is_empty(), "in {}:\n{}", path.display(), faults[..faults.len().min(10)].join("\n"));
        assert!(sentences + words > 0, "give {} a file of sentences or words that it accepts", path.display());
    }
}
