//! `test --coverage`.

use crate::folder::{Folder, assert_has, edited};

/// The lines about unused parts, for a grammar whose rules are `rules` and whose words are a to d.
fn unused(rules: &str, sentences: &str) -> Vec<String> {
    let grammar = format!(
        "T T CONFIG (1.0) RULES (T T). LEXENTRIES (T T). ----\nT T RULES (1.0)\n{rules}\n----\n\
         T T LEXICON (1.0) a A * . b B * . c C * . d D * . ----"
    );
    let output = Folder::with(&[("g.lfg", &grammar), ("t", sentences)]).run("test g.lfg t --coverage").exits(0);
    let lines = output.stdout.lines().filter_map(|line| Some(line.split_once(": unused ")?.1.to_owned()));
    lines.filter(|line| !line.starts_with("entry")).collect()
}

#[test]
fn lists_what_no_analysis_used_but_not_what_is_inside_that() {
    // `fish` and `at` are in the chart of the second sentence, and in no analysis.
    let folder = Folder::with(&[("t", "owls hunt (1!)\nfish at hunt (0!)")]);
    let expected = "\
g.lfg:6: unused disjunct: (NP: (^ OBJ)=!)
g.lfg:6: unused disjunct: PP*: ! $ (^ ADJ)
g.lfg:7: unused disjunct: PP*: ! $ (^ ADJ) Low $ o::*
g.lfg:8: unused rule: PP
g.lfg:15: unused entry: mice N
g.lfg:16: unused entry: mouses N
g.lfg:17: unused entry: night N
g.lfg:18: unused entry: fish N
g.lfg:19: unused disjunct: (^ PRED)='hunt<(^ SUBJ)(^ OBJ)>'
g.lfg:20: unused entry: at P
coverage: 2 of 3 rules, 1 of 7 disjuncts, 2 of 7 entries
2 sentences: 2 passed, 0 failed
";
    assert_eq!(folder.run("test g.lfg t --coverage").exits(0).stdout, expected);
    folder.run("compile g.lfg -o g.amb").exits(0);
    assert_eq!(folder.run("test g.amb t --coverage").exits(0).stdout, expected);
}

#[test]
fn an_unoptimal_analysis_counts_and_a_disjunct_that_failed_does_not() {
    let output = Folder::with(&[("t", "fish hunt mice at night (1+1!)")]).run("test g.lfg t --coverage").exits(0);
    assert_has(&output.stdout, &["g.lfg:18: unused disjunct: (^ NUM)=sg\n", "3 of 3 rules, 5 of 7 disjuncts"]);
}

#[test]
fn a_default_entry_is_listed_once() {
    let grammar = edited(&[("at P", "-unknown N * (^ PRED)='%stem'; A * .\nbats +P * ; ETC.\nat P")]);
    let output = Folder::with(&[("g.lfg", &grammar), ("t", "bats hunt (1!)")]).run("test g.lfg t --coverage").exits(0);
    assert_eq!(
        output.stdout.lines().filter(|line| line.contains("-unknown")).collect::<Vec<_>>(),
        ["g.lfg:20: unused entry: -unknown A"]
    );
}

#[test]
fn probes_do_not_change_the_counts() {
    assert_eq!(unused("S --> { A | A } { B | C }.", "a b (1!)"), ["disjunct: C"]);
}

#[test]
fn sees_through_macros_phantoms_and_parameters() {
    let rules = "S --> @(M B) @P X[one]. M(_x) = { A | _x }. P --> C. Q --> C.
                 X[_n] --> { D: _n=one | A: _n=two }. Y[_n] --> D.";
    assert_eq!(unused(rules, "a c d (1!)"), ["disjunct: _x", "rule: Q", "disjunct: A: _n=two", "rule: Y"]);
}

#[test]
fn sees_through_the_regular_operators() {
    assert_eq!(
        unused("S --> [{ A | B | C }, (D)] - [{ B | C } ?*].", "d b (1!)\nb d (0!)"),
        ["disjunct: A", "disjunct: C"]
    );
}

#[test]
fn probes_annotated_epsilons_and_tests_but_not_what_is_negated() {
    let rules = "S --> { e: (^ F)=x | B } A: { (^ F)=c x | (^ F)=c y } ~{ (^ G) | (^ H) }.";
    assert_eq!(unused(rules, "a (1!)"), ["disjunct: B", "disjunct: (^ F)=c y"]);
}
