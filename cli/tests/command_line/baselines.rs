//! `test --save`, `test --against` and `diff`.

use serde_json::json;

use crate::folder::{Folder, assert_has, edited};

const TESTS: &str = "owls hunt\n\nbats hunt\n\nmouses hunt\n\nfish hunt fish\n\nNP: night\n";

const CHANGES: &str = "\
t:3: bats hunt
  gained: 0 -> 1
t:5: mouses hunt
  lost: *1 -> 0
t:7: fish hunt fish
  counts changed: 2 -> 1
  1 f-structure removed, compared with the most similar:
    - OBJ NUM = sg
    + OBJ NUM = pl
t:9: NP: night
  facts changed, with the count still 1
  1 f-structure changed:
    + NUM = sg
";

/// It has `new.lfg`, which changes four of the sentences, and `b`, a baseline of the old grammar.
fn changed() -> Folder {
    let edits = [("mouses N", "bats N"), (" Clumsy $ o::*", ""), ("{ (^ NUM)=sg | (^ NUM)=pl }", "(^ NUM)=pl")];
    let new = edited(&edits).replace("'night'", "'night' (^ NUM)=sg");
    let folder = Folder::with(&[("t", TESTS), ("new.lfg", &new)]);
    folder.run("test g.lfg t --save b").exits(0);
    folder
}

#[test]
fn diff_and_a_baseline_show_the_same_changes() {
    let (folder, tally) = (changed(), "1 gained, 1 lost, 1 with other counts, 1 with other facts");
    assert_eq!(folder.run("diff g.lfg new.lfg t").exits(1).stdout, format!("{CHANGES}5 sentences: {tally}\n"));
    let expected = format!("{CHANGES}against the baseline: {tally}\n5 sentences: 1 passed, 4 failed\n");
    assert_eq!(folder.run("test new.lfg t --against b").exits(1).stdout, expected);
}

#[test]
fn diff_writes_a_record_for_every_sentence() {
    let output = changed().run("diff --format jsonl g.lfg new.lfg t").exits(1);
    assert_eq!(output.fields(&["changed"]), json!([[false], [true], [true], [true], [true]]));
    let fstructures = json!([{"fate": "changed", "count": 1, "old_facts": [], "new_facts": ["NUM = sg"]}]);
    assert_eq!(
        output.records()[4]["change"],
        json!({"kind": "facts", "old": "1", "new": "1", "fstructures": fstructures})
    );
}

#[test]
fn another_order_of_equations_disjuncts_and_nodes_is_no_change() {
    let new = edited(&[
        ("(^ PRED)='_p' (^ NUM)=pl", "(^ NUM)=pl (^ PRED)='_p'"),
        ("(^ NUM)=sg | (^ NUM)=pl", "(^ NUM)=pl | (^ NUM)=sg"),
        ("V (NP: (^ OBJ)=!) PP*: ! $ (^ ADJ).", "VP.\nVP --> V (NP: (^ OBJ)=!) PP*: ! $ (^ ADJ)."),
    ]);
    let folder =
        Folder::with(&[("new.lfg", &new), ("t", "fish hunt fish at night at fish at owls\nNP: fish at fish at fish")]);
    folder.run("compile g.lfg -o old.amb").exits(0);
    let expected = "2 sentences: 0 gained, 0 lost, 0 with other counts, 0 with other facts\n";
    assert_eq!(folder.run("diff old.amb new.lfg t").exits(0).stdout, expected);
}

#[test]
fn a_unit_that_moves_takes_one_line() {
    let folder =
        Folder::with(&[("new.lfg", &edited(&[("*Clumsy Low", "*Clumsy +Low")])), ("t", "owls hunt mice at night")]);
    let output = folder.run("diff g.lfg new.lfg t").exits(1);
    assert_has(&output.stdout, &["1 f-structure changed:\n    moved ADJ {at} -> OBJ ADJ {at}\n1 sentence:"]);
}

#[test]
fn too_many_analyses_are_compared_by_their_counts_and_that_is_said() {
    let folder = Folder::with(&[("new.lfg", &edited(&[("=sg", "=du")])), ("t", "fish hunt fish")]);
    assert_has(&folder.run("diff g.lfg new.lfg t --analyses 1").exits(0).stdout, &["1 compared by counts alone"]);
    assert_has(&folder.run("diff g.lfg new.lfg t --analyses 2").exits(1).stdout, &["+ OBJ NUM = du"]);
}

#[test]
fn diff_fails_a_sentence_that_it_cannot_compare() {
    let output = Folder::with(&[("t", &"owls ".repeat(3000))]).run("diff g.lfg g.lfg t").exits(1);
    assert_has(&output.stdout, &["limit: with the old grammar", "1 hit an error or a limit"]);
}

#[test]
fn a_baseline_is_reproducible_and_outlives_edits_to_the_test_file() {
    let folder = changed();
    folder.run("test g.lfg t --save again --jobs 1").exits(0);
    assert_eq!(folder.read("b"), folder.read("again"));
    folder.write("t", "NP: night\n\nmice hunt\n\nowls hunt");
    assert_has(
        &folder.run("test g.lfg t --against b").exits(0).stdout,
        &["1 not in the baseline; 3 only in the baseline"],
    );
}

#[test]
fn one_run_can_compare_with_a_baseline_and_replace_it() {
    let folder = changed();
    folder.run("test new.lfg t --against b --save b").exits(1);
    folder.run("test new.lfg t --against b").exits(0);
}

#[test]
fn an_unusable_baseline_is_refused() {
    let folder = changed();
    let whole = folder.read("b");
    let cases = [
        (TESTS.to_owned(), "x is not a baseline"),
        (whole.replace(r#""version":1"#, r#""version":9"#), "x is a baseline of version 9"),
        (whole[..whole.len() - 9].to_owned(), "x:6: the baseline is damaged"),
        (whole.split_inclusive('\n').take(3).collect(), "x is cut short: it has 2 of its 5 sentences"),
        (whole.replace(r#""input":""#, r#""input":"other "#), "x has none of these sentences"),
    ];
    for (text, message) in cases {
        folder.write("x", text);
        folder.run("test g.lfg t --against x").refuses(&[message]);
    }
    folder.run("test g.lfg t --against absent").refuses(&["cannot read absent"]);
}
