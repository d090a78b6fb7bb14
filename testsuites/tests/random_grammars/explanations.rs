//! Holds explanations to the parser on the random grammars: a sentence has a failure just when it
//! has no analysis, each repair parses, and each discriminant counts and selects just the analyses that it holds of.

use ambigram_compiler::Compiler;
use ambigram_engine::explain::{Ambiguity, Chosen, Explainer, Failure};
use ambigram_engine::{Count, Error, Parser};

use crate::invent::invent;

/// Beyond this many analyses a sentence is too slow to check one by one.
const LISTED: u64 = 40;

/// Some of these grammars have very many analyses, or very many near misses.
const MEMORY: usize = 200_000;

fn listed(ambiguity: &mut Ambiguity<'_, '_>) -> Vec<Chosen> {
    (0..).map_while(|rank| ambiguity.analysis(rank).unwrap()).collect()
}

fn bag<'a>(analyses: impl Iterator<Item = &'a Chosen>) -> Vec<(String, Vec<usize>)> {
    let mut bag: Vec<_> = analyses.map(|own| (own.analysis.tree.to_string(), own.discriminants.clone())).collect();
    bag.sort();
    bag
}

/// Returns how many discriminants there were.
fn check_choices(ambiguity: &mut Ambiguity<'_, '_>, case: &str) -> usize {
    let (all, discriminants) = (listed(ambiguity), ambiguity.discriminants());
    let losers: u64 = ambiguity.defeats().iter().filter_map(|defeat| defeat.count.to_u64()).sum();
    assert_eq!(all.iter().filter(|own| own.loss.is_some()).count() as u64, losers, "{case}");
    assert!(all.iter().all(|own| own.analysis.optimal == own.loss.is_none()), "{case}");
    for own in &discriminants {
        let holders = all.iter().filter(|chosen| chosen.discriminants.contains(&own.id)).count();
        assert_eq!(own.count, Count::from(holders as u64), "{} in {case}", own.description);
    }
    if let [first, .., last] = &discriminants[..] {
        for (required, forbidden) in [(&[first.id, last.id][..], &[][..]), (&[first.id], &[last.id])] {
            let is_kept = |own: &&Chosen| {
                let holds = |id| own.discriminants.contains(id);
                required.iter().all(holds) && !forbidden.iter().any(holds)
            };
            ambiguity.narrow(required, forbidden).unwrap();
            assert_eq!(bag(listed(ambiguity).iter()), bag(all.iter().filter(is_kept)), "{case}");
        }
    }
    discriminants.len()
}

#[test]
fn explanations_agree_with_the_parser() {
    let (mut explained, mut unexplained, mut repaired, mut discriminants) = (0, 0, 0, 0);
    for seed in crate::seeds().unwrap_or(20..80) {
        let invention = invent(seed, &[]);
        let source = invention.grammar.to_string();
        let compile = |compiler: Compiler| compiler.compile_files([("random.lfg", &source)]).unwrap();
        let (plain, compiled) = (compile(Compiler::new()).grammar(), compile(Compiler::new().with_origins()));
        let traced = compiled.grammar();
        let [mut parser, bounded] = [&plain, &traced].map(|grammar| {
            let mut parser = Parser::new(grammar);
            parser.set_memory_limit(Some(MEMORY));
            parser
        });
        let mut explainer = Explainer::new(bounded);
        explainer.set_repairing(seed % 2 == 0);
        for sentence in invention.sentences.iter().filter(|words| words.len() <= 4).map(|words| words.join(" ")) {
            let case = format!("`{sentence}` with seed {seed}\n{source}");
            let Ok(parse) = parser.parse(&sentence) else { continue };
            let (fails, counts) =
                (parse.optimal().is_zero() || parse.is_reparsed(), [parse.optimal(), parse.unoptimal()]);
            match explainer.explain(None, &sentence, 1) {
                Ok(Some(Failure::NoFStructure(near))) if fails => {
                    let evidence = near.misses.iter().flat_map(|miss| &miss.faults).flat_map(|fault| &fault.evidence);
                    assert!(evidence.filter_map(|own| own.origin).all(|own| compiled.origins().get(own).is_some()));
                    for repair in &near.repairs {
                        let parse = parser.parse_as(plain.root_category(), &repair.sentence).unwrap();
                        assert!(!parse.optimal().is_zero(), "`{}` is no repair of {case}", repair.sentence);
                    }
                    repaired += usize::from(!near.repairs.is_empty());
                    explained += usize::from(!near.misses.is_empty());
                    unexplained += usize::from(near.misses.is_empty() && !near.is_cut_short);
                }
                // What would have clashed can go on to grow without end.
                Err(Error::Limit(_)) => {}
                failure => assert_eq!(failure.map(|own| own.is_some()), Ok(fails), "{case}"),
            }
            let total: u64 = counts.iter().map(|count| count.to_u64().unwrap_or(u64::MAX).min(LISTED + 1)).sum();
            if (2..=LISTED).contains(&total) {
                let mut ambiguity = Ambiguity::new(&mut parser, None, &sentence).unwrap();
                assert_eq!([ambiguity.parse().optimal(), ambiguity.parse().unoptimal()], counts, "{case}");
                discriminants += check_choices(&mut ambiguity, &case);
            }
        }
    }
    if crate::seeds().is_some() {
        return println!(
            "{explained} explained, {unexplained} without a miss, {repaired} repaired, {discriminants} discriminants"
        );
    }
    assert!(explained >= 100 && unexplained * 20 <= explained, "{explained} explained, {unexplained} without a miss");
    assert!(repaired >= 3, "only {repaired} repaired");
    assert!(discriminants >= 200, "only {discriminants} discriminants");
}
