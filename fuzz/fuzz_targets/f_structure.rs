//! F-structures in Prolog, JSON and the compact form.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| ambigram_fuzz::with_file(input, ".pl", ambigram::readers::f_structures));
