//! Compiles files that are in memory, and looks words up in the result.

use ambigram_compiler::{Compiled, Compiler};
use ambigram_engine::{Grammar, Morpheme, Morphology};

/// The first file is the root.
pub fn compiled<C: AsRef<[u8]>>(files: &[(&str, C)]) -> Compiled {
    let files = files.iter().map(|(name, contents)| (name, contents));
    Compiler::new().compile_files(files).unwrap_or_else(|errors| panic!("{errors}"))
}

/// The grammar of one transducer.
pub fn alone(contents: impl AsRef<[u8]>) -> Grammar {
    compiled(&[("net.fst", contents)]).grammar()
}

/// The messages, with their places, about files that must fail to compile.
pub fn errors<C: AsRef<[u8]>>(files: &[(&str, C)]) -> String {
    Compiler::new().compile_files(files.iter().map(|(name, contents)| (name, contents))).unwrap_err().to_string()
}

pub fn warnings(compiled: &Compiled) -> String {
    compiled.warnings().iter().map(ToString::to_string).collect()
}

/// Each analysis with spaces between its morphemes.
pub fn up(grammar: &Grammar, word: &str) -> Vec<String> {
    let analyses = Morphology::new(grammar).analyze(word).unwrap();
    analyses.iter().map(|morphemes| morphemes.iter().map(Morpheme::text).collect::<Vec<_>>().join(" ")).collect()
}

pub fn down(grammar: &Grammar, analysis: &str) -> Vec<String> {
    Morphology::new(grammar).generate(analysis).unwrap()
}

#[track_caller]
pub fn assert_mentions(messages: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(messages.contains(part), "no {part:?} in:\n{messages}"));
}
