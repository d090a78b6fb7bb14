//! Runs the XLFG grammars in `xlfg/`.

mod cases;
mod messages;
mod whole;

use std::path::{Path, PathBuf};

use ambigram_compiler::Compiler;
use ambigram_engine::Grammar;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("xlfg").join(name)
}

/// A grammar that compiles without a warning.
fn compile(path: &Path) -> Grammar {
    let compiled = Compiler::new().compile(path).unwrap_or_else(|diagnostics| panic!("{diagnostics}"));
    assert_eq!(compiled.warnings(), []);
    compiled.grammar()
}
