//! PC-KIMMO descriptions: their files, their three directions, their word grammars, and their use as a morphology.

mod description;
mod files;
mod lexicon;
mod morphology;
mod random;
mod rules;
mod word_grammar;
