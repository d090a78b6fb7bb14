//! The image loader. Checksums stop nearly every change, so the input is also tried with them made right.
#![no_main]

use ambigram_engine::Grammar;
use ambigram_engine::image::container::{self, Container};

fn open(image: &[u8]) {
    if let Ok(grammar) = Grammar::from_bytes(image) {
        _ = grammar.verify();
        _ = ambigram_compiler::sources_of(&grammar);
    }
}

libfuzzer_sys::fuzz_target!(|image: &[u8]| {
    open(image);
    if let Ok(frame) = Container::read(image) {
        open(&container::write(&frame.sections.into_iter().map(|section| &image[section.bytes]).collect::<Vec<_>>()));
    }
});
