//! The shell's scripts.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| ambigram::readers::tcl(input));
