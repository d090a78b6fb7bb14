//! Small cases in which hiding, scouts or distribution could lose or double a solution.

use std::collections::BTreeSet;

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

/// The optimal count, and how many different f-structures are listed.
fn counted_and_distinct(grammar: &Grammar, sentence: &str) -> (Option<u64>, usize) {
    let mut parser = Parser::new(grammar);
    let mut parse = parser.parse(sentence).unwrap();
    let listed: BTreeSet<_> = parse.analyses().map(|analysis| analysis.unwrap().f_structure.facts()).collect();
    (parse.optimal().to_u64(), listed.len())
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

#[test]
fn modifiers_that_each_bring_another_negative_test_do_not_multiply() {
    let rules = "S --> N PP*: ! $ (^ ADJ) ~(^ (! CASE) K); (Q). PP --> P S: (^ GF)=!.";
    let words: String = (0..30).map(|n| format!("p{n} P * (^ CASE)=C{n} ~(^ GF L{n}). ")).collect();
    let lexicon = format!("n N * (^ PRED)='n'. k Q * (^ C0 K)=+. l Q * (^ L1)=+. {words}");
    let grammar = grammar("GF", "", rules, &lexicon);
    let mut parser = Parser::new(&grammar);
    let mut count = |length, end: &str| {
        let phrases: String = (0..length).map(|n| format!("p{n} n ")).collect();
        parser.parse(&format!("n {phrases}{end}")).unwrap().optimal().to_u64().unwrap()
    };
    assert_eq!([count(1, "k"), count(2, "k"), count(2, "l")], [1, 3, 3]);
    // The 30th Catalan number.
    assert_eq!(count(30, ""), 3_814_986_502_092_304);
}

#[test]
fn a_member_that_is_only_mentioned_does_not_exist_in_a_conjunct() {
    let rules = "S --> V: ! $ ^ (^ NUM) $ (^ KINDS); T.";
    let lexicon = "v V *. has T * (^ NUM). lacks T * ~(^ NUM).";
    assert_eq!([solutions(rules, lexicon, "v has"), solutions(rules, lexicon, "v lacks")], [0, 1]);
}

#[test]
fn searches_that_are_spelt_alike_list_each_analysis_once() {
    let lexicon = ["a", "b", "c", "d"].map(|word| format!("{word} N * (^ PRED)='{word}'.")).join(" ");
    assert_eq!(
        counted_and_distinct(&grammar("GF", "", "S --> { N | N: (^ OBJ* OBJ)=!; S }.", &lexicon), "a b c d"),
        (Some(6), 6)
    );
}

#[test]
fn a_move_is_replayed_on_the_search_that_made_it() {
    let rules = "S --> { V N | N: ! $ (^ ADJ); S }.";
    assert_eq!(
        counted_and_distinct(&grammar("GF", "", rules, "v V *. n N * (^ K)=k (^ OBJ*)=(^ OBJ)."), "n v n"),
        (Some(4), 4)
    );
}

#[test]
fn a_goal_that_is_met_in_conjuncts_uses_their_copies_of_what_no_rule_above_names() {
    let rules = |schema| format!("S --> A: (^ C)=!; B. A --> N: {schema}. B --> V: ! $ ^; V: ! $ ^.");
    let lexicon = "n N *. v V *. a V * (^ C CASE)=a. b V * (^ C CASE)=b. only-a V * (^ C CASE)=a ~(^ C K b).";
    let counts = |schema, sentences: [&str; 3]| sentences.map(|sentence| solutions(&rules(schema), lexicon, sentence));
    assert_eq!(counts("@(CONCAT (^ CASE) x (^ TAG))", ["n a b", "n a v", "n v a"]), [1, 0, 0]);
    assert_eq!(counts("(^ K (^ CASE))=+", ["n a b", "n a v", "n only-a b"]), [1, 0, 1]);
}

#[test]
fn closed_choices_with_members_in_common_list_each_analysis_once() {
    let rules = "S --> { B: ^=! (! ADJ NUM) $ {b c} | S: (! NUM)=b }. B --> V.";
    let lexicon = "n N * (^ CASE) $ {b c}. v V * (^ NUM) $ {a c} (^ SUBJ COMP NUM) $ {a b}.";
    assert_eq!(counted_and_distinct(&grammar("GF", "", rules, lexicon), "v"), (Some(8), 8));
}
