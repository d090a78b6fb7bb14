//! Constructs that could lead the generator to a string with another f-structure, or to none.

use ambigram_compiler::Compiler;

use crate::{loosely, parsed};

/// What the best analysis of `sentence` generates, by `rules` for S and a small lexicon.
fn regenerated_by(rules: &str, sentence: &str) -> Vec<String> {
    let source = format!(
        "T E CONFIG (1.0) RULES (T E). LEXENTRIES (T E). SEMANTICFUNCTIONS TOPIC.
PARAMETERS (ALLOWEMPTYNODES TRUE).\n----\nT E RULES (1.0)\n{rules}\n----
T E LEXICON (1.0)
wade V * (^ PRED)='wade'. ask V * (^ PRED)='ask<(^ COMP)>'. say V * (^ PRED)='say<(^ COMP)>' (^ BRIDGE)=+.
whether C * (^ WH)=+. that C *. today ADV * (^ PRED)='today'. um ADV *. often ADV * (^ PRED)='often'.
very DEG * (^ PRED)='very'. so DEG * (^ HIGH)=+. did AUX * (^ TENSE)=past. once AUX * (^ TENSE)=past_.
owls N * (^ PRED)='owl'. hunt V * (^ PRED)='hunt<(^ SUBJ)>' (^ SUBJ ROLE)=agent. fall V * (^ PRED)='fall<(^ SUBJ)>' (^ SUBJ ROLE)=theme.
----"
    );
    let grammar = Compiler::new().compile_files([("g.lfg", source)]).unwrap().grammar();
    loosely(&grammar, &parsed(&grammar, sentence), &[])
}

#[test]
fn an_adjunct_is_not_fronted_out_of_an_island() {
    let fronts = |condition: &str, sentence: &str| {
        let rules = format!(
            "S --> (ADV: ! $ (^ COMP*: {condition}; ADJ)) VP.
             VP --> V {{ (ADV: ! $ (^ ADJ)) | CP: (^ COMP)=! }}.  CP --> C VP."
        );
        regenerated_by(&rules, sentence).iter().any(|string| string.starts_with("today"))
    };
    assert!(fronts("~(-> WH)", "ask that wade today") && !fronts("~(-> WH)", "ask whether wade today"));
    assert!(
        fronts("(<- BRIDGE) =c +", "say that wade today")
            && !fronts("(<- BRIDGE) =c +", "say that ask that wade today")
    );
}

#[test]
fn two_daughters_do_not_make_one_member() {
    for rule in ["S --> V ADV*: ! $ (^ ADJ).", "S --> V ADV*: { ! $ (^ ADJ) | (^ OBJ)=! }."] {
        assert_eq!(regenerated_by(rule, "wade today"), ["wade today"]);
    }
}

#[test]
fn strings_of_every_length_come_out_where_weight_matters() {
    assert_eq!(regenerated_by("S --> V: (* WEIGHT) < 2; (C).", "wade"), ["wade", "wade that"]);
}

#[test]
fn conjuncts_may_each_add_to_a_shared_function() {
    for path in ["COMP SUBJ", "COMP+ SUBJ"] {
        let rules = format!("S --> N: (^ TOPIC)=! (^ {path})=!; V VP: (^ COMP)=!.  VP --> V: ! $<h>s ^; V: ! $<h>s ^.");
        for sentence in ["owls say hunt fall", "owls say hunt hunt"] {
            assert_eq!(regenerated_by(&rules, sentence), [sentence]);
        }
    }
}

#[test]
fn what_conjuncts_have_of_their_own_need_not_flow_from_their_coordination() {
    let rules = "S --> VP: (^ TENSE) << (^ TOPIC TENSE); N: (^ TOPIC)=!.
                 VP --> VQ: ! $<h>s ^; VQ: ! $<h>s ^.  VQ --> V ADV: (^ TENSE)=past ! $ (^ ADJ).";
    assert_eq!(regenerated_by(rules, "wade today wade often owls"), ["wade today wade often owls"]);
}

#[test]
fn a_closed_choice_adds_no_feature() {
    assert_eq!(regenerated_by("S --> V (C: (^ MOOD) $ {glad sad}).", "wade"), ["wade"]);
}

#[test]
fn an_uncertainty_is_held_to_the_member_that_it_has_in_the_input() {
    let rule = "S --> { DEG: (^ ADJ $ DEG)=! ((DEG !) PRED FN) =c often; V ADV+: ! $ (^ ADJ)
                      | V ADV: ! $ (^ ADJ); DEG: (^ ADJ $ DEG)=! ((DEG !) PRED FN) =c today; ADV: ! $ (^ ADJ) }.";
    assert_eq!(regenerated_by(rule, "wade often very today"), ["wade often very today", "wade today very often"]);
    assert_eq!(regenerated_by(rule, "very wade often today"), ["very wade often today", "very wade today often"]);
}

#[test]
fn a_feature_that_is_passed_on_must_come_from_somewhere() {
    let rules = "S --> VP: ! $<h>s ^; VP: ! $<h>s ^; ADV: (^ TENSE)=(! TENSE).  VP --> (AUX) V.";
    assert_eq!(regenerated_by(rules, "did wade wade um"), ["did wade wade um"]);
}

#[test]
fn a_value_is_shared_only_where_the_string_shares_it() {
    let rule = "S --> V { DEG: (^ A)=! (^ B)=! | DEG: (^ A)=!; DEG: (^ B)=! }.";
    for sentence in ["wade so", "wade so so"] {
        assert_eq!(regenerated_by(rule, sentence), [sentence]);
    }
}

#[test]
fn an_empty_value_and_an_instantiated_symbol_count() {
    for sentence in ["wade", "wade um", "did wade", "once wade"] {
        assert_eq!(regenerated_by("S --> (AUX) V (ADV: (^ PAUSE)=!).", sentence), [sentence]);
    }
}

#[test]
fn a_daughter_is_placed_by_where_its_uncertainty_ends() {
    assert_eq!(regenerated_by("S --> V N: (! COMP*)=(^ SUBJ).", "hunt owls"), ["hunt owls"]);
}

#[test]
fn a_category_does_not_dominate_itself_beside_an_empty_node() {
    let rules = "S --> { V | E: (^ MOOD)=calm; S }.  E --> { C | e }.";
    let strings = regenerated_by(rules, "that wade");
    assert!(strings.contains(&"that wade".into()) && !strings.contains(&"wade".into()), "{strings:?}");
}
