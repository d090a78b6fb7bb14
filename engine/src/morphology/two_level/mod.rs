//! Two-level descriptions: rules over pairs of letters, a lexicon of morphs, and a word grammar.
//!
//! The [`processor`] is the way in. It looks a word up in the network that the compiler made of the
//! rules and the lexicon, and has the [`word_grammar`] judge each sequence of morphs. The tables
//! themselves are walked by a [`search`]: for [`generation`], for [`synthesis`], and for
//! [`recognition`] where the network cannot serve. [`parses`] builds trees and features on request.

mod generation;
mod morphs;
pub mod parses;
pub mod processor;
mod recognition;
pub mod results;
mod search;
mod synthesis;
mod word_grammar;
