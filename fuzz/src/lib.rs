//! What the fuzz targets share.

use std::path::Path;
use std::time::Duration;

use ambigram_compiler::Compiler;
use ambigram_engine::{Generator, Grammar, Morphology, Parser};

const TIMEOUT: Option<Duration> = Some(Duration::from_millis(100));

/// Compiles `input`, which holds the files of `names` with form feeds between them, and then a sentence.
/// A grammar that compiles is run on the sentence in both directions.
pub fn compile_and_run(names: &[&str], input: &[u8]) {
    let mut parts = input.splitn(names.len() + 1, |&byte| byte == b'\x0c');
    let files: Vec<_> = names.iter().zip(&mut parts).collect();
    match Compiler::new().with_checks().compile_files(files) {
        Ok(compiled) => run(&compiled.grammar(), &String::from_utf8_lossy(parts.next().unwrap_or_default())),
        Err(errors) => _ = errors.to_string(),
    }
}

fn run(grammar: &Grammar, sentence: &str) {
    let (mut parser, mut generator, mut morphology) =
        (Parser::new(grammar), Generator::new(grammar), Morphology::new(grammar));
    parser.set_timeout(TIMEOUT);
    generator.set_timeout(TIMEOUT);
    morphology.set_timeout(TIMEOUT);
    _ = morphology.analyze(sentence.trim());
    _ = morphology.generate(sentence.trim());
    if let Ok(mut parse) = parser.parse(sentence)
        && let Some(Ok(best)) = parse.analyses().next()
    {
        _ = generator.generate(&best.f_structure);
    }
}

/// Gives `read` a file that holds `input`.
pub fn with_file(input: &[u8], extension: &str, read: fn(&Path)) {
    let file = tempfile::Builder::new().suffix(extension).tempfile().expect("there is a temporary folder");
    std::fs::write(&file, input).expect("the temporary folder has room");
    read(file.path());
}
