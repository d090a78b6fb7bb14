//! The grammars that were written for Ambigram. The tests beside this crate run them.

macro_rules! files {
    ($folder:literal: $($name:literal),*) => {
        &[$(($name, include_str!(concat!("../", $folder, "/", $name)))),*]
    };
}

/// The starter grammar of English, as pairs of a file's name and its text. The root is first.
pub const ENGLISH: &[(&str, &str)] = files!("english": "english.lfg", "rules.lfg", "templates.lfg", "lexicon.lfg", "morphology.lexc", "split.xfst", "join.xfst", "spelling.xfst", "sentences.lfg");

/// A grammar whose sentences have exponentially many analyses.
pub const AMBIGUITY: &[(&str, &str)] = files!("ambiguity": "ambiguity.lfg");

/// A PC-KIMMO description with its comparison files. Its take file is first, and a grammar that uses it is last.
pub const KIMMO: &[(&str, &str)] = files!("kimmo": "words.tak", "words.rul", "words.lex", "affixes.lex", "roots.lex", "words.grm", "words.gen", "words.rec", "words.pai", "words.syn", "sentences.lfg");
