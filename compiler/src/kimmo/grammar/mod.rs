//! The word grammar, from PATR's notation to the grammar model.
//!
//! [`read`] reads the statements, with [`values`], [`logic`] and [`rule`] for their parts, into the
//! [`syntax`]. Templates and lexical rules are worked out at once, as [`features`], and [`morphemes`]
//! applies them to the entries. [`lower`] turns the rules into annotated regular expressions.

mod features;
mod logic;
mod lower;
mod morphemes;
mod read;
mod rule;
mod scanner;
mod syntax;
mod values;

use ambigram_engine::image::two_level::WordGrammar;

use super::files::Text;
use super::lexicon::Lexicon;
use crate::diagnostic::Report;
use crate::model::grammar::Grammar;

/// Reads a grammar file, and gives each morph of `lexicons` its headword in the result.
pub fn load(
    text: &Text,
    comment: char,
    lexicons: &mut [Lexicon],
    unifies: bool,
    report: &mut Report,
) -> Option<(Grammar, WordGrammar)> {
    let errors = report.errors_met;
    let mut file = read::read(text, comment, report);
    if report.errors_met > errors {
        return None;
    } else if !unifies {
        file.rules.iter_mut().for_each(|rule| rule.constraints.clear());
    }
    let mut grammar = Grammar { lexicon: morphemes::entries(&file, lexicons, report), ..Grammar::default() };
    let laps = lower::rules(&file, &mut grammar, report);
    let order = file.attribute_order.unwrap_or(vec![file.category_feature]);
    Some((
        grammar,
        WordGrammar {
            laps,
            attribute_order: order.iter().map(|name| name.to_string()).collect(),
            ..WordGrammar::default()
        },
    ))
}
