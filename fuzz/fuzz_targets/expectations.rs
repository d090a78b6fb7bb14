//! Test files, baselines and comparison files.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| ambigram_fuzz::with_file(input, ".rec", ambigram::readers::expectations));
