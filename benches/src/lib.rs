//! The workloads of the benchmarks, made from the project's own grammars.

use ambigram_compiler::{Compiled, Compiler};
use ambigram_engine::{FStructure, Grammar, Parser};
use ambigram_testsuites::ENGLISH;

/// Compiles one of the grammars of `ambigram-testsuites`.
pub fn compile(files: &[(&str, &str)]) -> Compiled {
    Compiler::new().compile_files(files.iter().copied()).expect("the project's grammars compile")
}

/// The whole sentences of the starter grammar's test file, good and bad.
pub fn english_sentences() -> Vec<&'static str> {
    let files = ENGLISH.iter().filter(|(name, _)| *name == "sentences.lfg");
    let items = files.flat_map(|(_, text)| text.lines()).filter(|line| !line.starts_with('#') && !line.contains(':'));
    items.filter_map(|line| Some(line.rsplit_once('(')?.0.trim())).collect()
}

/// The best f-structure of each of `sentences` that has one.
pub fn f_structures(grammar: &Grammar, sentences: &[&str]) -> Vec<FStructure> {
    let mut parser = Parser::new(grammar);
    let best = |sentence: &&str| Some(parser.parse(sentence).ok()?.analyses().next()?.ok()?.f_structure);
    sentences.iter().filter_map(best).collect()
}

/// A sentence of the ambiguity grammar with `count` prepositional phrases.
pub fn attachments(count: usize) -> String {
    format!("otters catch eels{}", " near reeds".repeat(count))
}

/// An XLE grammar with `count` nouns, each with a PRED of its own.
pub fn large_lexicon(count: usize) -> String {
    let head = "LARGE LEXICON CONFIG (1.0) ROOTCAT S. RULES (LARGE LEXICON). TEMPLATES (LARGE LEXICON).
        LEXENTRIES (LARGE LEXICON). GOVERNABLERELATIONS SUBJ.\n----
        LARGE LEXICON RULES (1.0) S --> N: (^ SUBJ)=!; V.\n----
        LARGE LEXICON TEMPLATES (1.0) NOUN(_P _N) = (^ PRED)='_P' (^ NUM)=_N.\n----
        LARGE LEXICON LEXICON (1.0)\nsleeps V * (^ PRED)='sleep<(^ SUBJ)>' (^ SUBJ NUM)=sg.\n";
    let entries = (0..count).map(|n| format!("w{n} N * @(NOUN p{n} {}).\n", ["sg", "pl"][n % 2]));
    [head.to_owned()].into_iter().chain(entries).chain(["----\n".to_owned()]).collect()
}
