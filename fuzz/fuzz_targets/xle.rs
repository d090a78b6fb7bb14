//! XLE's notation.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| ambigram_fuzz::compile_and_run(&["g.lfg"], input));
