//! Generates from the analyses of random grammars, and holds the strings to the parser.

use std::ops::Range;
use std::time::Duration;

use ambigram_engine::{Error, FStructure, Generator, OptimalityOrder, Parser, Tree, UnitId, Value};

use crate::invent::invent;
use crate::packed::{self, Fault, matrix};
use crate::syntax::{Grammar, Name};
use crate::{MOST_FAILURES, seeds, shrink, wanted_constructs};

const SEEDS: Range<u64> = 0..400;
/// How many analyses are generated from, and how many of their strings are parsed.
const TRIED: usize = 3;
const MOST_ANALYSES: u64 = 50;
const MOST_WORDS: usize = 4;

/// Takes out what the generator does not compare: other projections, and unless it `is_exact`, empty f-structures.
fn essentials(mut f_structure: FStructure, is_exact: bool) -> FStructure {
    let units: Vec<UnitId> = f_structure.units().map(|(unit, _)| unit).collect();
    for _ in 0..units.len() {
        let empty = f_structure.units().filter(|(_, unit)| unit.attributes.is_empty() && unit.members.is_empty());
        let empty: Vec<Value> = empty.filter(|_| !is_exact).map(|(unit, _)| Value::Unit(unit)).collect();
        for &unit in &units {
            f_structure[unit].attributes.retain(|(name, value)| !name.ends_with("::") && !empty.contains(value));
        }
    }
    f_structure
}

/// Whether the root's f-structure reaches that of every node. Nothing else can be generated from it.
fn is_connected(tree: &Tree, f_structure: &FStructure) -> bool {
    let (mut reached, mut next) = (vec![f_structure.root()], 0);
    while let Some(unit) = reached.get(next).map(|&unit| &f_structure[unit]) {
        next += 1;
        let attributes = unit.attributes.iter().filter(|(name, _)| !name.ends_with("::"));
        for value in attributes.map(|(_, value)| value).chain(&unit.members) {
            reached.extend(if let Value::Unit(inner) = value {
                (!reached.contains(inner)).then_some(*inner)
            } else {
                None
            });
        }
    }
    let mut stack = vec![tree.root()];
    while let Some(node) = stack.pop() {
        if !node.is_word() && node.unit().is_none_or(|unit| !reached.contains(&unit)) {
            return false;
        }
        stack.extend(node.children());
    }
    true
}

/// Gives the number of analyses that were generated from. Unless the grammar `lists_words`, a word
/// may leave no trace of its spelling.
fn check(compiled: &ambigram_engine::Grammar, lists_words: bool, words: &[Name]) -> Result<usize, Fault> {
    let (mut parser, mut generator, sentence) = (Parser::new(compiled), Generator::new(compiled), words.join(" "));
    parser.set_order(&OptimalityOrder::default());
    generator.set_order(&OptimalityOrder::default());
    // Words that add no fact give some of these grammars more strings than a test has time for.
    parser.set_timeout(Some(Duration::from_millis(200)));
    generator.set_timeout(Some(Duration::from_millis(200)));
    let mut analyses = |sentence: &str, wanted| {
        let mut parse = parser.parse(sentence).ok()?;
        parse.optimal().to_u64().filter(|&count| count <= MOST_ANALYSES)?;
        parse.analyses().take(wanted).collect::<Result<Vec<_>, _>>().ok()
    };
    let mut checked = 0;
    for analysis in analyses(&sentence, TRIED).unwrap_or_default() {
        let (tree, input) = (&analysis.tree, &analysis.f_structure);
        let fault = |kind, found: String| Fault { kind, details: format!("{tree}\n{:?}\n{found}\n", input.facts()) };
        let strings = match generator.generate(input) {
            Ok(strings) => strings,
            Err(Error::Timeout | Error::Limit(_)) => break,
            Err(error) => return Err(fault("generation gives an error", error.to_string())),
        };
        // An empty f-structure may come from a path that is only mentioned, and so does not show.
        let has_empty = input.units().skip(1).any(|(_, unit)| unit.attributes.is_empty() && unit.members.is_empty());
        let is_recoverable = lists_words && !has_empty && is_connected(tree, input);
        if is_recoverable && !strings.is_infinite() && !strings.contains(&sentence) {
            return Err(fault("the sentence is not generated", format!("{strings:?}")));
        }
        let print =
            |f_structure: &FStructure| matrix(&essentials(f_structure.clone(), is_recoverable)).fingerprint(true);
        let wanted = print(input);
        for string in strings.iter().take(TRIED).filter(|string| !string.is_empty()) {
            if analyses(&string, usize::MAX).is_some_and(|all| all.iter().all(|one| print(&one.f_structure) != wanted))
            {
                return Err(fault("a generated string has another f-structure", string));
            }
        }
        checked += 1;
    }
    Ok(checked)
}

#[test]
fn generation_is_the_inverse_of_parsing() {
    let (mut checked, mut failures) = (0, Vec::new());
    for seed in seeds().unwrap_or(SEEDS) {
        let mut invention = invent(seed, &wanted_constructs());
        // Only phrases of the root category are generated.
        invention.grammar.reparse = None;
        let Ok(compiled) = packed::compile(&invention.grammar) else { continue };
        let lists_words = invention.grammar.lexicons[0].iter().all(|entry| entry.headword != "-unknown");
        for mut words in invention.sentences.into_iter().filter(|words| words.len() <= MOST_WORDS) {
            let Err(fault) = check(&compiled, lists_words, &words).map(|count| checked += count) else { continue };
            let fault_of = |grammar: &Grammar, words: &[Name]| {
                check(&packed::compile(grammar).ok()?, lists_words, words)
                    .err()
                    .filter(|found| found.kind == fault.kind)
            };
            shrink::shrink(&mut invention.grammar, &mut words, |grammar, words| fault_of(grammar, words).is_some());
            let details = fault_of(&invention.grammar, &words).map_or(fault.details.clone(), |shrunk| shrunk.details);
            println!("seed {seed}: {} for `{}`\n{}{details}", fault.kind, words.join(" "), invention.grammar);
            failures.push(seed);
            break;
        }
        if failures.len() == MOST_FAILURES {
            break;
        }
    }
    println!("{checked} analyses");
    assert!(failures.is_empty(), "the two directions disagree on seeds {failures:?}");
    assert!(seeds().is_some() || checked > 200, "only {checked} analyses were generated from");
}
