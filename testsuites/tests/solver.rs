//! Small cases in which hiding, scouts or distribution could lose or double a solution.

use ambigram_compiler::Compiler;
use ambigram_engine::{Grammar, Parser};

fn grammar(functions: &str, settings: &str, rules: &str, lexicon: &str) -> Grammar {
    let text = format!(
        "A B CONFIG (1.0)\nROOTCAT S. RULES (A B). LEXENTRIES (A B). GOVERNABLERELATIONS {functions}. SEMANTICFUNCTIONS SF.
         {settings}\n----\nA B RULES (1.0)\n{rules}\n----\nA B LEXICON (1.0)\n{lexicon}\n----\n"
    );
    Compiler::new().compile_files([("case.lfg", text)]).unwrap().grammar()
}

/// The optimal and unoptimal counts, after checking that every analysis can be rebuilt.
fn counts(settings: &str, rules: &str, lexicon: &str, sentence: &str) -> (u64, u64) {
    let grammar = grammar("GF", settings, rules, lexicon);
    let mut parser = Parser::new(&grammar);
    let mut parse = parser.parse(sentence).unwrap();
    let (optimal, unoptimal) = (parse.optimal().to_u64().unwrap(), parse.unoptimal().to_u64().unwrap());
    assert_eq!(parse.analyses().map(Result::unwrap).count() as u64, optimal + unoptimal);
    (optimal, unoptimal)
}

fn solutions(rules: &str, lexicon: &str, sentence: &str) -> u64 {
    counts("", rules, lexicon, sentence).0
}

#[test]
fn a_scout_does_not_claim_its_own_report() {
    assert_eq!(solutions("S --> B. B --> V.", "v V * (^ OBJ*) = (^ OBJ).", "v"), 2);
}

#[test]
fn a_path_does_not_go_round_a_cyclic_structure() {
    assert_eq!(solutions("S --> V: (^ COMP)=^ (^ COMP* OBJ K)=a.", "v V *.", "v"), 1);
    assert_eq!(solutions("S --> V: (^ COMP)=! (! COMP)=^ ((COMP* ^) K)=a.", "v V *.", "v"), 2);
}

#[test]
fn two_searches_meet_in_a_part_that_is_hidden() {
    let rules = "S --> (N) B N: (^ COMP* OBJ)=!. B --> (N: (^ OBJ)=!) V.";
    assert_eq!(solutions(rules, "n N * (^ PRED)='n<>(^ OBJ)'. v V * (^ OBJ* NUM)=a.", "n v n"), 1);
}

#[test]
fn a_path_counts_once_through_what_another_path_makes_a_set() {
    let rules = "S --> V: (^ {SUBJ|X} NUM)=(^ NUM); A: (^ {SUBJ|X})=! (! NUM)=(^ SUBJ NUM). A --> N: ! $ ^.";
    assert_eq!(solutions(rules, "n N *. v V *.", "v n"), 1);
}

#[test]
fn an_inside_out_constraint_finds_where_a_path_was_distributed() {
    let rules = "S --> A: (^ FF)=! (^ M: (<- TT)=x; OBJ)=!; P: ! $ (^ M).";
    let lexicon = "no A * ~((M OBJ ^) TT). yes A * ((M OBJ ^) TT). p P * (^ Q)=q.";
    assert_eq!([solutions(rules, lexicon, "no p"), solutions(rules, lexicon, "yes p")], [0, 1]);
}

#[test]
fn a_search_goes_on_where_another_has_since_ended() {
    let rules = "S --> B A: (^ {OBJ|SUBJ}* SUBJ)=!. A --> N (A: (^ OBJ)=!). B --> A: (^ COMP* SUBJ)=!; V.";
    assert_eq!(solutions(rules, "n N *. v V * (^ COMP SUBJ)=(^ SUBJ).", "n n v n"), 6);
}

#[test]
fn embedded_clauses_that_are_attached_by_searches_do_not_multiply() {
    let rules = "S --> V (S: (^ {COMP|XCOMP})=!).";
    let lexicon = "v V * (^ PRED)='v<(^ COMP)>' { (^ {COMP|XCOMP} K)=a | (^ {COMP|XCOMP} L)=a }. w V * (^ PRED)='w'.";
    let grammar = grammar("COMP XCOMP", "", rules, lexicon);
    let mut parser = Parser::new(&grammar);
    assert_eq!(parser.parse(&format!("{}w", "v ".repeat(40))).unwrap().optimal().to_u64(), Some(1 << 40));
}

#[test]
fn each_member_has_its_own_route_when_a_node_with_a_pred_becomes_a_set() {
    let rules = "S --> V: ^=! (^ {SUBJ|OBJ} K)=a; M: ! $ ^; M: ! $ ^.";
    let lexicon = "v V * (^ PRED)='v<>(^ SUBJ)(^ OBJ)' (^ SUBJ N)=n (^ OBJ N)=n.
                   m M * (^ Q)=q. s M * (^ SUBJ K)=b. o M * (^ OBJ K)=b.";
    let grammar = grammar("SUBJ OBJ", "", rules, lexicon);
    let mut parser = Parser::new(&grammar);
    let counts = ["v m m", "v s m", "v s o"].map(|sentence| parser.parse(sentence).unwrap().optimal().to_u64());
    assert_eq!(counts, [Some(4), Some(2), Some(1)]);
}
