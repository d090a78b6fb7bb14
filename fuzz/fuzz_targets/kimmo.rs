//! PC-KIMMO's take files, rules, lexicons and word grammars.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    ambigram_fuzz::compile_and_run(
        &["words.tak", "words.rul", "words.lex", "affixes.lex", "roots.lex", "words.grm"],
        input,
    )
});
