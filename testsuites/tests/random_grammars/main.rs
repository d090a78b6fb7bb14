//! Holds the packed solver to a naive one on random small grammars: counts, trees, f-structures,
//! marks and ranking. The packed form and the generator are held to the parser. A failure prints a
//! shrunk grammar and sentence.
//!
//! `AMBIGRAM_SEEDS=5000..9000` runs other seeds, and `AMBIGRAM_CONSTRUCTS=InsideOut,OffPath` puts
//! those constructs in every grammar. A single seed prints its grammar and sentences.

mod alternatives;
mod construct;
mod explanations;
mod generated;
mod invent;
mod naive;
mod notation;
mod outcome;
mod packed;
mod shrink;
mod syntax;

use std::collections::BTreeMap;
use std::ops::Range;

use ambigram_engine::Parser;
use construct::{CONSTRUCTS, Construct};
use invent::{Invention, invent};
use outcome::Outcome;
use packed::Fault;
use syntax::{Grammar, Name};

const SEEDS: Range<u64> = 0..900;
const MOST_FAILURES: usize = 6;
/// In how many grammars that parse something each construct must change what a sentence gets.
const LEAST_DECISIONS: usize = 2;

/// What shows that the test is not vacuous.
#[derive(Debug, Default)]
struct Tally {
    sentences: usize,
    compared: usize,
    solved: usize,
    ambiguous: usize,
    ranked: usize,
    decisions: BTreeMap<Construct, usize>,
}

impl Tally {
    fn note_decisions(&mut self, invention: &Invention, outcomes: &[(&[Name], Outcome)], met_cycle: bool) {
        for &construct in CONSTRUCTS.iter().filter(|construct| invention.constructs.contains(construct)) {
            let decisions = self.decisions.entry(construct).or_default();
            if *decisions == LEAST_DECISIONS || outcomes.iter().all(|(_, outcome)| outcome.analyses.is_empty()) {
                continue;
            }
            let without = construct.removed_from(&invention.grammar);
            let mut oracle = naive::Parser::new(&without);
            let differs = |(words, with): &(&[Name], Outcome)| {
                oracle.parse(words).is_ok_and(|other| match construct {
                    // It hardly ever rules a solution out.
                    Construct::SurfaceScope => other.bag(false) != with.bag(false),
                    _ => (other.counts, other.is_starred) != (with.counts, with.is_starred),
                })
            };
            *decisions += usize::from(construct == Construct::UnaryCycle && met_cycle || outcomes.iter().any(differs));
        }
    }
}

/// Checks the sentences with one parser, so that what it remembers between them is tested too.
fn check(invention: &Invention, tally: &mut Tally) -> Result<(), (Vec<Name>, Fault)> {
    let compiled = packed::compile(&invention.grammar).map_err(|fault| (Vec::new(), fault))?;
    let (mut parser, mut oracle) = (Parser::new(&compiled), naive::Parser::new(&invention.grammar));
    let mut outcomes = Vec::new();
    tally.sentences += invention.sentences.len();
    for words in &invention.sentences {
        // The sentences get longer, so the rest would be out of reach too.
        let Ok(expected) = oracle.parse(words) else { break };
        let compared =
            packed::compare(&mut parser, &oracle, words, &expected).map_err(|fault| (words.clone(), fault))?;
        tally.compared += usize::from(compared);
        if compared && !expected.analyses.is_empty() {
            tally.solved += 1;
            tally.ambiguous += usize::from(expected.analyses.len() > 1);
            tally.ranked += usize::from(expected.counts[1] > 0);
        }
        outcomes.push((&words[..], expected));
    }
    tally.note_decisions(invention, &outcomes, oracle.met_cycle());
    Ok(())
}

fn report(mut grammar: Grammar, mut words: Vec<Name>, fault: Fault) -> String {
    let fault_of = |grammar: &Grammar, words: &[Name]| {
        let case = Invention { constructs: Vec::new(), grammar: grammar.clone(), sentences: vec![words.to_vec()] };
        check(&case, &mut Tally::default()).err().map(|(_, found)| found).filter(|found| found.kind == fault.kind)
    };
    if !words.is_empty() {
        shrink::shrink(&mut grammar, &mut words, |grammar, words| fault_of(grammar, words).is_some());
    }
    let details = fault_of(&grammar, &words).map_or(fault.details.clone(), |shrunk| shrunk.details);
    format!("{} for `{}`\n{grammar}{details}", fault.kind, words.join(" "))
}

fn seeds() -> Option<Range<u64>> {
    let text = std::env::var("AMBIGRAM_SEEDS").ok()?;
    let (start, end) = text.split_once("..").unwrap_or(("0", &text));
    let number = |text: &str| text.parse().expect("AMBIGRAM_SEEDS is a number or a range such as 100..200");
    Some(number(start)..number(end))
}

fn wanted_constructs() -> Vec<Construct> {
    let named = |name: &str| match CONSTRUCTS.iter().find(|construct| format!("{construct:?}") == name) {
        Some(&construct) => construct,
        None => panic!("{name} is none of {CONSTRUCTS:?}"),
    };
    std::env::var("AMBIGRAM_CONSTRUCTS").unwrap_or_default().split_terminator(',').map(named).collect()
}

#[test]
fn the_packed_solver_agrees_with_the_naive_one() {
    let (seeds, wanted) = (seeds(), wanted_constructs());
    let (mut tally, mut failures) = (Tally::default(), Vec::new());
    for seed in seeds.clone().unwrap_or(SEEDS) {
        let invention = invent(seed, &wanted);
        if seeds.as_ref().is_some_and(|seeds| seeds.end == seeds.start + 1) {
            println!("{}{:?}", invention.grammar, invention.sentences);
        }
        if let Err((words, fault)) = check(&invention, &mut tally) {
            println!("seed {seed}: {}", report(invention.grammar, words, fault));
            failures.push(seed);
            if failures.len() == MOST_FAILURES {
                break;
            }
        }
    }
    let decisions = std::mem::take(&mut tally.decisions);
    let idle: Vec<_> = decisions.iter().filter(|decided| *decided.1 < LEAST_DECISIONS).collect();
    println!("{tally:?}");
    assert!(failures.is_empty(), "the solvers disagree on seeds {failures:?}");
    if seeds.is_none() && wanted.is_empty() {
        assert!(tally.compared * 10 >= tally.sentences * 6, "too many sentences are out of the naive solver's reach");
        assert!((35..=85).contains(&(tally.solved * 100 / tally.compared)), "too few sentences parse, or too few fail");
        assert!(tally.ambiguous * 3 >= tally.solved, "too few sentences are ambiguous");
        assert!(tally.ranked * 20 >= tally.solved, "too few sentences have unoptimal analyses");

        assert_eq!(decisions.len(), CONSTRUCTS.len(), "some construct is in no grammar");
        assert!(idle.is_empty(), "these constructs decide too few outcomes: {idle:?}");
    }
}
