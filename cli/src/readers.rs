//! The command's own readers, as the fuzz targets call them. Each must end without a panic on any input.

use std::path::Path;

use clap::ValueEnum;

use crate::arguments::{AnalysisFormat, Layout};
use crate::comparison_file::ComparisonFile;
use crate::decoding::Decoding;
use crate::format::document::Trees;
use crate::format::page::Style;
use crate::format::source;
use crate::regression::baseline::Baseline;
use crate::shell::tcl::script::{self, Place, Script};
use crate::test_file::TestFile;

/// Reads a file of f-structures, and writes each in every format.
pub fn f_structures(path: &Path) {
    for item in source::items(vec![&path.to_owned()], Decoding::default()).into_iter().flatten().flatten() {
        for &format in AnalysisFormat::value_variants() {
            Style { format, only: None, shows_morphemes: false }.page("", item.read(Trees::Read), Some(4));
        }
    }
}

/// Reads a file as a test file, as a baseline, and as the comparison file that its extension says.
pub fn expectations(path: &Path) {
    for &layout in Layout::value_variants() {
        _ = TestFile::read(path, layout, Decoding::default());
    }
    _ = Baseline::read(path);
    _ = ComparisonFile::read_all(&[path.to_owned()], path, ';', Decoding::default());
}

/// Reads a text as a Tcl script and as an expression, and runs neither.
pub fn tcl(text: &str) {
    Script::read(text, Place::default());
    _ = script::expression(text);
}
