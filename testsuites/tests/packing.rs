//! Unpacking the packed form of a parse gives exactly the optimal analyses that the parser lists.

use ambigram_compiler::Compiler;
use ambigram_engine::packed::facts::{Fact, Packed};
use ambigram_engine::packed::unpack::Unpacked;
use ambigram_engine::{Grammar, Parser};

const RULES: &str = r"
T E CONFIG (1.0)
  ROOTCAT ROOT. RULES (T E). LEXENTRIES (T E). EPSILON e.
  GOVERNABLERELATIONS SUBJ OBJ COMP XCOMP. SEMANTICFUNCTIONS ADJUNCT TOPIC. NONDISTRIBUTIVES CONJ.
  OPTIMALITYORDER Rare. PARAMETERS (ALLOWEMPTYNODES TRUE).
----
T E RULES (1.0)
ROOT --> { S | WH: (^ TOPIC)=! (^ {COMP|XCOMP}* {OBJ|ADJUNCT $ OBJ})=!; S }.
S --> NP: (^ SUBJ)=! (! CASE)=nom (! AGR SEEN)=+; VP.
VP --> { V (NP: (^ OBJ)=! (! CASE)=acc) PP*: ! MEMBER (^ ADJUNCT) High $ o::*; ({ S: (^ COMP)=! | TO VP: (^ XCOMP)=! })
       | VP: ! MEMBER ^; C VP: ! MEMBER ^
       | AUX VP: ^\PRED\OBJ\XCOMP = !\PRED\OBJ\XCOMP (^ XCOMP)=!
       | TO VP: ^\GAPS = !\GAPS
       | GAP: ! $ (^ GAPS); GAP: ! $ (^ GAPS); X }.
NP --> { A*: ! MEMBER (^ ADJUNCT); N PP*: ! MEMBER (^ ADJUNCT) | NP: ! MEMBER ^; C NP: ! MEMBER ^ }.
PP --> P (NP: (^ OBJ)=!).
GAP --> e: { (^ SIDE)=left | (^ SIDE)=right }.
----
T E LEXICON (1.0)
owls N * (^ PRED)='owl' (^ NUM)=pl.
bats N * { (^ PRED)='bat' | (^ PRED)='club' } (^ NUM)=pl.
fish N * (^ PRED)='fish' { (^ NUM)=sg | (^ NUM)=pl | (^ NUM)=mass Rare $ o::* }.
old A * { (^ PRED)='old' | (^ PRED)='former' (^ KIND)=modal_ }.
big A * (^ PRED)='big' { (m::* SIZE)=large | (^ DEGREE LEVEL)=(^ EXTENT) }.
see V * (^ PRED)='see<(^ SUBJ)(^ OBJ)>' (^ SUBJ NUM)=pl.
sleep V * (^ PRED)='sleep<(^ SUBJ)>' { (^ TENSE)=pres | Bare $ o::* }.
say V * (^ PRED)='say<(^ SUBJ)(^ COMP)>'.
want V * (^ PRED)='want<(^ SUBJ)(^ XCOMP)>' (^ SUBJ)=(^ XCOMP SUBJ).
seem V * (^ PRED)='seem<(^ XCOMP)>(^ SUBJ)' (^ SUBJ) << (^ XCOMP SUBJ) (^ XCOMP SUBJ RAISED)=+.
may AUX * (^ PRED)='may<(^ XCOMP)>(^ SUBJ)'.
vanish X * (^ PRED)='vanish<(^ SUBJ)>'.
near P * (^ PRED)='near<(^ OBJ)>'.
to TO *.
and C * (^ CONJ)=and.
what WH * (^ PRED)='what'.
----";

const SENTENCES: &[&str] = &[
    "owls see bats",
    "fish sleep",
    "fish see fish near bats near owls",
    "old big bats sleep near old owls near fish",
    "owls and bats and fish and owls sleep",
    "owls see bats and fish near owls and bats",
    "owls and owls and owls see owls and owls and owls",
    "bats sleep and see fish and sleep",
    "owls and bats sleep and see fish",
    "fish want to see bats near owls",
    "fish and bats want to sleep and see owls",
    "bats seem to sleep",
    "old fish seem to want to see bats",
    "fish may see bats near owls",
    "what owls say fish want to see",
    "what bats say owls sleep near near fish",
    "what fish see bats near owls near",
    "bats vanish",
    "bats to sleep and sleep and sleep",
];

fn grammar(membership: &str) -> Grammar {
    let compiled = Compiler::new().compile_files([("packing.lfg", RULES.replace("MEMBER", membership))]);
    compiled.unwrap_or_else(|errors| panic!("{errors}")).grammar()
}

fn described(analyses: impl Iterator<Item = Unpacked>) -> Vec<String> {
    let describe = |one: Unpacked| format!("{:?}\n{:?}\n{}", one.tree, one.marks, one.f_structure.facts().join("\n"));
    let mut all: Vec<String> = analyses.map(describe).collect();
    all.sort();
    all
}

fn unpacked(packed: &Packed) -> Vec<String> {
    described(packed.analyses().map(Result::unwrap))
}

/// Gives the number of optimal analyses.
fn check(parser: &mut Parser<'_>, sentence: &str) -> usize {
    let mut parse = parser.parse(sentence).unwrap();
    let count = parse.optimal().to_u64().unwrap() as usize;
    let listed = described(parse.analyses().take(count).map(|analysis| analysis.unwrap().into()));
    for (kind, packed) in [("forest", parse.packed_forest().unwrap()), ("packed form", parse.packed().unwrap())] {
        let found = unpacked(&packed);
        assert_eq!(found.len(), count, "the {kind} of `{sentence}`");
        if let Some((found, listed)) = found.iter().zip(&listed).find(|(found, listed)| found != listed) {
            panic!("the {kind} of `{sentence}` has\n{found}\n\nwhere the parser lists\n{listed}");
        }
    }
    count
}

fn check_all(membership: &str) {
    let grammar = grammar(membership);
    let mut parser = Parser::new(&grammar);
    for sentence in SENTENCES {
        assert!(check(&mut parser, sentence) > 0, "`{sentence}` has no analysis");
    }
}

#[test]
fn sets_sharing_uncertainty_and_marks_survive_packing() {
    check_all("$");
}

#[test]
fn what_a_set_shares_its_members_share_once_unpacked() {
    let source = "A B CONFIG (1.0)\nROOTCAT S. RULES (A B). LEXENTRIES (A B).\n----\n\
                  A B RULES (1.0)\nS --> P V: ! $ ^; V: ! $ ^.\n----\nA B LEXICON (1.0)\n\
                  p P * (^ CASE)=(^ AGR CASE) (^ PRT BASE)=up. a V * (^ CASE)=a (^ PRT)=up_. b V * (^ CASE)=b.\n----\n";
    let grammar = Compiler::new().compile_files([("g.lfg", source)]).unwrap().grammar();
    assert_eq!(check(&mut Parser::new(&grammar), "p a b"), 1);
}

#[test]
fn conjuncts_that_look_alike_keep_their_own_empty_parts() {
    let source = "A B CONFIG (1.0)\nROOTCAT S. RULES (A B). LEXENTRIES (A B). GOVERNABLERELATIONS GF.\n\
                  PARAMETERS (ALLOWEMPTYNODES TRUE).\n----\n\
                  A B RULES (1.0)\nS --> { V E: (^ OBJ)=! | S: ! $ ^; (P) S: ! $ ^ }. E --> e.\n----\nA B LEXICON (1.0)\n\
                  a V * (^ PRED)='a'. b V *. p P * (^ NUM)=b; V * { (^ PRED)='p' | (^ PRED)='p<>(^ OBJ)' }.\n----\n";
    let grammar = Compiler::new().compile_files([("g.lfg", source)]).unwrap().grammar();
    assert_eq!(check(&mut Parser::new(&grammar), "b p a"), 5);
}

#[test]
fn a_path_back_to_a_set_leads_back_to_each_member_once_unpacked() {
    let source = "A B CONFIG (1.0)\nROOTCAT S. RULES (A B). LEXENTRIES (A B).\n----\n\
                  A B RULES (1.0)\nS --> P V: ! $ ^; V: ! $ ^.\n----\nA B LEXICON (1.0)\n\
                  p P * (^ SELF)=^. q P * (^ K SELF)=^. a V * (^ PRED)='a'. b V * (^ PRED)='b'.\n----\n";
    let grammar = Compiler::new().compile_files([("g.lfg", source)]).unwrap().grammar();
    assert_eq!(["p a b", "q a b"].map(|sentence| check(&mut Parser::new(&grammar), sentence)), [1, 1]);
}

#[test]
fn surface_scope_survives_packing() {
    check_all("$<h>s");
    check_all("$<h<s");
}

#[test]
fn the_starter_grammars_sentences_survive_packing() {
    let grammar = Compiler::new().compile_files(ambigram_testsuites::ENGLISH.iter().copied()).unwrap().grammar();
    let mut parser = Parser::new(&grammar);
    let (_, suite) = ambigram_testsuites::ENGLISH.iter().find(|(name, _)| *name == "sentences.lfg").unwrap();
    let items = suite.lines().filter(|line| !line.starts_with('#') && !line.contains(':'));
    let sentences = items.filter_map(|line| Some(line.rsplit_once(" (")?.0));
    assert!(sentences.map(|sentence| check(&mut parser, sentence)).sum::<usize>() > 50);
}

#[test]
fn the_packed_form_grows_polynomially() {
    let grammar = grammar("$");
    let mut parser = Parser::new(&grammar);
    let [small, large] = [12, 24].map(|phrases| {
        let packed = parser.parse(&format!("owls see owls{}", " near owls".repeat(phrases))).unwrap().packed().unwrap();
        assert!(packed.has_more_than(1000));
        packed.facts.len() + packed.choices.len() + packed.definitions.len()
    });
    assert!(large < 10 * small, "{small} grew to {large}");
}

#[test]
fn tokens_are_placed_by_bytes_or_not_at_all() {
    let grammar = grammar("$");
    let packed = Parser::new(&grammar).parse("fish see bats").unwrap().packed().unwrap();
    let tokens = |sentence| {
        let mut packed = packed.clone();
        packed.add_tokens(sentence);
        let token = |(_, fact)| {
            if let Fact::Token { form, from, to, .. } = fact { Some(format!("{form} {from} {to}")) } else { None }
        };
        packed.facts.into_iter().filter_map(token).collect::<Vec<_>>()
    };
    assert_eq!(tokens("Fish\u{a0}see  bats"), ["Fish 1 5", "see 7 10", "bats 12 16"]);
    assert!(tokens("fish see cats").is_empty());
}
