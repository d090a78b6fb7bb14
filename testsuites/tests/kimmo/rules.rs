//! The rules file, and generation.

use ambigram_engine::{Cause, Error, TwoLevel};

use crate::description::{Description, NOTHING, PLAIN};

fn after_plain(rules: &str) -> Description {
    Description::of_rules(&format!("{PLAIN}{rules}"))
}

const VOICING: &str = "RULE 'a:b => _ c' 2 3  a c @  b c @  1: 2 1 1  2. 0 1 0\n";

#[test]
fn results_come_in_the_order_of_the_pairs_and_once_each() {
    assert_eq!(after_plain(VOICING).generate("ac+a"), ["aca", "bca"]);
    assert_eq!(after_plain("RULE 'drop' 1 2  a @  0 @  1: 1 1").generate("aa"), ["aa", "a", ""]);
}

#[test]
fn a_pair_takes_the_column_that_matches_the_fewest_pairs() {
    // `V:V` matches a:a and b:b, and `a:@` matches a:a, a:c and a:d.
    let rules = "SUBSET V a b  RULE 'more' 1 3  a a @  c d @  1: 1 1 1  RULE 'test' 1 3  a V @  @ V @  1: 0 1 1";
    assert_eq!(after_plain(rules).generate("a"), ["a"]);
    let tie = after_plain("RULE 'tie' 1 2  @ @  @ @  1: 1 0");
    assert_eq!(tie.generate("a"), ["a"]);
    tie.warns("d.rul:9", "columns 1 and 2 fit a:a equally well");
}

#[test]
fn a_pair_without_a_column_is_blocked() {
    let description = after_plain("RULE 'narrow' 1 1  a  a  1: 1");
    assert_eq!((description.generate("a").len(), description.generate("b").len()), (1, 0));
    description.warns("d.rul:9", "no column for b:b");
}

#[test]
fn the_boundary_is_read_at_both_ends_once_a_rule_names_it() {
    let no_initial_a = "RULE 'start' 2 3  # a @  # a @  1: 2 1 1  2: 2 0 1\n";
    assert_eq!(after_plain(no_initial_a).generate("ab"), NOTHING);
    assert_eq!(after_plain(no_initial_a).generate("ba"), ["ba"]);
    let two_pairs = "RULE 'count' 3 1  @  @  1. 2  2. 3  3: 0\n";
    assert_eq!(after_plain(two_pairs).generate("ba"), ["ba"]);
    assert_eq!(after_plain(&format!("{no_initial_a}{two_pairs}")).generate("ba"), NOTHING);
}

#[test]
fn forms_are_cut_by_the_longest_match() {
    let description = after_plain("RULE 's' 1 2  s @  c @  1: 1 1");
    assert_eq!(description.generate("sh"), ["sh"]);
    assert_eq!(description.generate("s+h"), ["sh", "ch"]);
    let grammar = description.grammar();
    assert_eq!(TwoLevel::new(&grammar).unwrap().generate("a#").unwrap().unknown.as_deref(), Some("#"));
}

#[test]
fn a_typed_null_forces_an_insertion() {
    let description = after_plain("RULE 'once' 2 2  0 @  d @  1: 2 1  2: 0 2");
    assert_eq!(description.generate("ab"), ["dab", "adb", "abd", "ab"]);
    assert_eq!(description.generate("a0b"), ["adb"]);
}

#[test]
fn endless_insertion_is_bounded() {
    let grammar = after_plain("RULE 'any' 2 2  0 @  d @  1: 2 1  2: 2 1").grammar();
    let mut description = TwoLevel::new(&grammar).unwrap();
    let found = description.generate("a").unwrap();
    assert!(found.is_bounded);
    assert_eq!(found.results, ["dad", "da", "ad", "a"]);
    assert!(description.generate(&"a".repeat(200)).unwrap().is_bounded);
}

#[test]
fn dead_ends_are_tried_once_and_too_many_results_are_a_limit() {
    let grammar = after_plain("RULE 'free' 1 3  a c @  b c @  1: 1 0 1").grammar();
    let mut description = TwoLevel::new(&grammar).unwrap();
    assert_eq!(description.generate(&("a".repeat(5000) + "c")).unwrap().results, NOTHING);
    assert!(matches!(description.generate(&"a".repeat(20)), Err(Error::Limit(_))));
}

#[test]
fn a_trace_names_the_rule_the_state_and_the_pair() {
    let grammar = after_plain(VOICING).grammar();
    let mut description = TwoLevel::new(&grammar).unwrap();
    description.set_tracing(true);
    let blocked = description.generate("ada").unwrap().blocked;
    let shown: Vec<String> =
        blocked.iter().map(|own| format!("{}:{} {}", own.lexical, own.surface, own.cause)).collect();
    let expected = [
        "ada:adb rule 2 \"a:b => _ c\" ends in state 2, which is not final",
        "a:b rule 2 \"a:b => _ c\" blocks d:d in state 2",
    ];
    assert_eq!(shown, expected);
    assert!(matches!(blocked[1].cause, Cause::Rule { number: 2, state: 2, .. }));
}

#[test]
fn a_rule_that_is_off_declares_no_pairs() {
    assert_eq!(after_plain(VOICING).taking("set rules off 2").generate("ac"), ["ac"]);
    assert_eq!(after_plain(VOICING).taking("set rules off\nse ru on 1 2").generate("ac"), ["ac", "bc"]);
    after_plain(VOICING).taking("set rules off 3").fails("d.tak:2", "no rule 3");
}

#[test]
fn comments_labels_and_names_have_their_liberties() {
    let rules =
        "COMMENT % ALPHABET a ; % a comment\nNULL 0 ANY @ BOUNDARY #\nRULE\n/a \"name\"/ 1 2 a ; a ; 1 : 1 1 END junk";
    assert_eq!(Description::of_rules("").with("d.rul", rules).generate("a;"), ["a;"]);
}

#[test]
fn tables_from_twolc_take_their_columns_from_the_alignment() {
    let rules = "ALPHABET a b c NULL 0 END AUTOMATA\n\"a:b => _ c\" 2 3\n1: 2 1 1\n2. 0 1 0\n\"no final c\" 2 3 1: 2 1 1 2: 2 0 1
        ALIGNMENT\na a 3 3\na b 1 3\nc c 2 1\n# # 3 2\nEND";
    let description = Description::of_rules("").with("d.rul", rules);
    assert_eq!(description.generate("aca"), ["aca", "bca"]);
    assert_eq!(description.generate("ac"), NOTHING);
    Description::of_rules("").with("d.rul", rules.replace("c c 2 1", "c c 2 4")).fails("d.rul:9", "from 1 to 3");
    Description::of_rules("").with("d.rul", rules.replace("NULL", "SUBSET V a NULL")).fails("d.rul:1", "no subsets");
}

#[test]
fn faults_are_reported_where_they_are() {
    for (rules, line, text) in [
        ("RULE 'r' 1 2\na x\na a\n1: 1 1", 6, "x is neither in the alphabet nor a subset"),
        ("RULE 'r' 1 2\na b\na\n1: 1 1", 8, "need 4 headers, but has 3"),
        ("RULE 'r' 1 1\na\na\n1: 2", 8, "a state from 0 to 1"),
        ("RULE 'r' 2 1\na\na\n1: 1\n3: 1", 9, "expected `2:` or `2.`"),
        ("RULE 'r' 1 1\na\na\n1: 1\n2: 1", 9, "declares only 1 states"),
        ("RULE 'r' 1 1\n0\n0\n1: 1", 6, "NULL cannot be paired with itself"),
        ("RULE 'r' 1 1\n#\n@\n1: 1", 6, "the boundary can be paired only with itself"),
        ("RULE 'r 1 1\na\na\n1: 1", 5, "must end on its own line"),
        ("RULE 'r' 4000000000 4000000000", 5, "but has 0"),
        ("SUBSET V a x", 5, "x is not in the alphabet"),
        ("SUBSET @ a", 5, "cannot name a subset"),
        ("NULL 1", 5, "only once"),
        ("COMMENT ;", 5, "begins a comment already"),
        ("rule 'r' 1 1", 5, "did you mean RULE?"),
    ] {
        Description::of_rules(rules).fails(&format!("d.rul:{line}"), text);
    }
    Description::of_rules("").with("d.rul", "ALPHABET a").fails("d.rul:1", "declares no BOUNDARY");
}
