//! `explain`.

use serde_json::{Value, json};

use crate::folder::{Folder, assert_has, edited};

fn starter() -> Folder {
    let folder = Folder::with(&[]);
    folder.run("new s").exits(0);
    folder
}

fn record(folder: &Folder, grammar: &str, arguments: &str) -> Value {
    folder.run(&format!("explain {grammar} {arguments} --format jsonl")).exits(0).records().remove(0)
}

fn each(items: &Value, field: &str) -> Vec<String> {
    items.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap().into()).collect()
}

/// The faults of the nearest miss, as `kind: message`.
fn faults(record: &Value) -> Vec<String> {
    let faults = &record["misses"][0]["faults"];
    each(faults, "kind").iter().zip(each(faults, "message")).map(|(kind, text)| format!("{kind}: {text}")).collect()
}

/// The same for `a b` in a grammar with this rule and these schemata for its two words.
fn faults_in(rule: &str, a: &str, b: &str) -> Vec<String> {
    let grammar = format!(
        "T T CONFIG (1.0) RULES (T T). LEXENTRIES (T T). GOVERNABLERELATIONS SUBJ OBJ COMP. SEMANTICFUNCTIONS ADJ.\n\
         OPTIMALITYORDER Bad NOGOOD Early CSTRUCTURE. ----\nT T RULES (1.0) S --> {rule}. ----\n\
         T T LEXICON (1.0) a A * {a}. b B * {b}. ----"
    );
    faults(&record(&Folder::with(&[("g.lfg", &grammar)]), "g.lfg", "'a b'"))
}

#[test]
fn a_clash_has_both_values_with_their_lines_and_calls_from_sources_and_from_an_image() {
    let grammar = edited(&[
        ("(^ NUM)=pl.\n----", "@(NUMBER pl).\nNUMBER(_n) = (^ NUM)=_n.\n----"),
        ("at P", "hunts V * (^ PRED)='hunt<(^ SUBJ)>'\n  (^ SUBJ NUM)=sg.\nat P"),
    ]);
    let expected = "\
owls hunts
0 solutions: no tree has a well-formed f-structure

It would parse as “owls hunt”

  form: “hunts” is the wrong form here; it would be “hunt”

The nearest miss, with 1 fault

  clash: “owls” makes the NUM of 'owl' pl, but “hunts” makes it sg
    pl comes from the N “owls”
      g.lfg:12  (^ NUM)=_n
      g.lfg:11  through the template NUMBER
      g.lfg:15  through the template NOUN
    sg comes from the V “hunts”
      g.lfg:22  (^ SUBJ NUM)=sg
";
    let folder = Folder::with(&[("g.lfg", &grammar)]);
    let output = folder.run("explain g.lfg 'owls hunts' --full").exits(0).stdout;
    assert!(output.starts_with(expected), "{output}");
    assert_has(&output, &["NUM   pl ≠ sg"]);
    folder.run("compile g.lfg -o g.amb").exits(0);
    std::fs::remove_file(folder.path("g.lfg")).unwrap();
    assert_eq!(folder.run("explain g.amb 'owls hunts' --full").exits(0).stdout, output);

    let record = record(&folder, "g.amb", "'owls hunts'");
    let (miss, fault) = (&record["misses"][0], &record["misses"][0]["faults"][0]);
    let unit = &miss["fstructure"]["units"][fault["unit"].as_u64().unwrap() as usize];
    assert_eq!(
        [&record["stage"], &fault["attribute"], &unit["attributes"]["NUM"]],
        ["no_fstructure", "NUM", "pl ≠ sg"]
    );
    assert_eq!(fault["evidence"][1]["span"], json!([5, 10]));
    assert_eq!(fault["evidence"][1]["origin"]["source_line"], "  (^ SUBJ NUM)=sg.");
    assert_eq!(each(&fault["evidence"][0]["origin"]["calls"], "name"), ["NUMBER", "NOUN"]);
}

#[test]
fn each_kind_of_fault_is_named() {
    let (subject, verb) = ("A: (^ SUBJ)=!; B", "(^ PRED)='b<(^ SUBJ)>'");
    let cases = [
        (
            subject,
            "(^ PRED)='a'",
            "(^ PRED)='b<(^ SUBJ)(^ OBJ)>' (^ OBJ F)=c x",
            "incomplete: 'b<SUBJ, OBJ>' lacks its OBJ",
        ),
        (subject, "(^ F)=x", verb, "incomplete: 'b<SUBJ>' needs a SUBJ with a PRED, and “a” has none"),
        (subject, "(^ PRED)='a'", "(^ PRED)='b'", "incoherent: 'b' does not govern the SUBJ “a”"),
        ("A: ! $ (^ ADJ); B", "(^ F)=x", "(^ PRED)='b'", "incomplete: the ADJ “a” of 'b' needs a PRED"),
        ("A B", "(^ F)=x", "(^ F)=c y", "unmet: “b” needs the F of “a b” to be y, but “a” makes it x"),
        ("A B", "(^ F)=x (^ N)=F", "(^ (^ N))=c y", "unmet: “b” needs the F of “a b” to be y, but “a” makes it x"),
        ("A B", "(^ F)=x", "(^ (^ N))=c y", "unmet: “b” needs the N of “a b” to be set, but nothing sets it"),
        ("A B", "(^ F)=x", "~~@(CONCAT y z (^ F))", "unmet: “b” needs the F of “a b” to be yz, but “a” makes it x"),
        ("A B: (^ F)", "(^ PRED)='a'", "", "unmet: the S rule needs the F of 'a' to be set, but nothing sets it"),
        ("A B", "(^ F)=x", "(^ F) $ {y z}", "unmet: “b” needs the F of “a b” to be one of {y z}, but “a” makes it x"),
        ("A B", "(^ F)=x", "(^ F)~=x", "negated: “b” needs the F of “a b” not to be x, but “a” makes it x"),
        ("A B", "(^ PRED)='a'", "(^ PRED)='b'", "clash: “a” and “b” each give one f-structure a PRED, 'a' and 'b'"),
        ("A B", "(^ F)=x_", "(^ F)=x_", "clash: “a” and “b” each make the F of “a b” x_, which can be set only once"),
        (
            "A B",
            "(^ F)=x",
            "(^ F G)=y",
            "clash: “a” makes the F of “a b” x, but “b” gives it G, as if it were an f-structure",
        ),
        (
            "A: (^ COMP+ OBJ)=!; B",
            "(^ PRED)='a'",
            "(^ PRED)='b'",
            "unresolved: the S rule finds no path from 'b' to a function for “a”",
        ),
        ("A B", "Bad $ o::*", "", "mark: “a” has the mark Bad, which is NOGOOD"),
    ];
    for (rule, a, b, expected) in cases {
        assert_eq!(faults_in(rule, a, b), [expected]);
    }
    let pruned = faults_in("{ A: Early $ o::*; B | A B: (^ F)=c x }", "", "");
    assert_has(&pruned[0], &["mark: “a” has the mark Early, which stands before CSTRUCTURE"]);
}

#[test]
fn a_value_is_followed_back_through_equations_and_into_conjuncts() {
    let shared = faults_in("A: (^ G)=! (^ F)=(! H); B", "(^ H)=x", "(^ F)=y");
    assert_has(&shared[0], &["“a” makes", "x, but “b” makes it y"]);
    let distributed = faults_in("A: ! $ ^; B", "(^ PRED)='a' (^ F)=x", "(^ F)=y");
    assert_eq!(distributed, ["clash: “a” makes the F of 'a' x, but “b” makes it y"]);
}

#[test]
fn the_miss_with_fewest_faults_is_first_and_one_error_is_counted_once() {
    let nearer = faults_in("A B", "(^ F)=x (^ G)=x", "{ (^ F)=y (^ G)=y | (^ G)=z }");
    assert_eq!(nearer, ["clash: “a” makes the G of “a b” x, but “b” makes it z"]);
    assert_eq!(faults_in("A B: (^ F)=y (^ F)=c y", "(^ F)=x", "(^ F)=y").len(), 1);
    assert_eq!(faults_in("A B", "(^ F)=x (^ G)=x (^ H)=x", "(^ F)=y (^ G)=y (^ H)=y").len(), 3);
}

#[test]
fn the_most_telling_miss_and_fault_come_first() {
    let first = |a: &str, b: &str| faults_in("A: (^ K)=!; B", a, b).remove(0);
    let named = "“b” makes it y";
    assert_has(&first("(^ F)=x (^ G)=+", "{ (^ K G)=- | (^ K H)=c z | (^ K F)=y }"), &[named]);
    assert_has(&first("(^ F)=x", "(^ K H)=c z (^ K F)=y"), &[named]);
    assert_has(&first("(^ F)=x (^ G)=x", "{ @(CAT (^ K) B) | (^ K F)=y (^ K G)=y }"), &[named]);
    assert_has(&first("", "{ (^ F)=c x | (^ G)=c x } (^ H)=c x"), &["needs the H"]);
}

#[test]
fn words_in_the_wrong_order_are_named_before_the_faults_of_a_stray_tree() {
    let grammar = "T T CONFIG (1.0) RULES (T T). LEXENTRIES (T T). ----\n\
        T T RULES (1.0) S --> { A B | B A: (^ F)=y (^ G)=y (^ H)=y }. ----\n\
        T T LEXICON (1.0) a A * (^ F)=x (^ G)=x (^ H)=x. b B * . c B * (^ PRED)='c' (^ F)=y. ----";
    let folder = Folder::with(&[("g.lfg", grammar)]);
    let output = folder.run("explain g.lfg 'b a' 'c a'").exits(0).stdout;
    assert_has(&output, &["order: “a” is out of place; it would come before “b”", "In the order as written, the"]);
    assert_has(&output, &["“c” and “a” may be in the wrong order.\n“a c” has one fault: "]);
    let expected = json!({"spans": [[0, 1], [2, 3]], "sentence": "a b"});
    assert_eq!(record(&folder, "g.lfg", "'b a'")["transposition"], expected);
    assert_eq!(record(&folder, "g.lfg", "'a c'")["transposition"], Value::Null);
}

#[test]
fn one_error_among_astronomically_many_trees_is_one_miss() {
    let sentence = format!("the owl hunt the mouse{}", " in the forest".repeat(40));
    let record = record(&starter(), "s/english.lfg", &format!("'{sentence}' --timeout 600"));
    assert_eq!(faults(&record).len(), 1);
    assert_has(&faults(&record)[0], &["'owl'", "“hunt”"]);
    assert_eq!(record["cut_short"], false);
    assert_eq!(record["repairs"][0]["changes"][0]["replacement"], "hunts");
}

#[test]
fn an_unknown_word_gets_near_spellings_from_the_lexicon_and_the_morphology() {
    let output = Folder::with(&[]).run("explain g.lfg 'olws hunt zzz'").exits(0).stdout;
    assert_has(&output, &["a word is unknown", "“olws” has no entry, and no analyser knows it. Did you mean “owls”?"]);
    assert_has(&output, &["“zzz” has no entry, and no analyser knows it.\n"]);
    let record = record(&starter(), "s/english.lfg", "'the owl slepd'");
    assert_eq!(record["bad_words"], json!([{"span": [8, 13], "words": "slepd", "near": ["slept"], "readings": []}]));
}

#[test]
fn tags_that_no_rule_accepts_are_shown_with_what_stops_them() {
    let folder = starter();
    let lexicon = folder.read("s/lexicon.lfg");
    for (entry, obstacle) in [
        ("+Plural NUMBER", "+Pl has no entry"),
        ("+Pl INFLECTION", "+Pl (INFLECTION_BASE) cannot follow +Noun; expected NUMBER_BASE"),
    ] {
        folder.write("s/lexicon.lfg", lexicon.replace("+Pl      NUMBER", entry));
        let output = folder.run("explain s/english.lfg 'the mice sleep'").exits(0).stdout;
        assert_has(&output, &["no sublexical rule accepts", &format!("mouse +Noun +Pl  {obstacle}")]);
    }
}

#[test]
fn without_a_tree_it_gives_the_largest_constituents_and_where_reading_stops() {
    let folder = Folder::with(&[]);
    let expected = "\
owls at night at hunt
0 solutions: the words make no tree

“owls at night at” can begin S, but “hunt” (V) cannot come next.
The rules expect NP there.

The largest constituents:
    owls at night  NP
    at             P
    hunt           V

";
    assert_eq!(folder.run("explain g.lfg 'owls at night at hunt'").exits(0).stdout, expected);
    let output = folder.run("explain g.lfg 'hunt owls' 'PP: at' ''").exits(0).stdout;
    assert_has(
        &output,
        &["No S can begin with “hunt” (V).", "“at” can begin PP, but is not a whole one.", "There are no words."],
    );
}

#[test]
fn a_tokenizer_that_respells_or_rejects_does_not_garble_the_account() {
    let output = starter().run("explain s/english.lfg 'an owls hunt' 'a owl hunts'").exits(0).stdout;
    assert_has(&output, &["“an” makes the NUM of 'owl' sg, but “owls” makes it pl", "The tokenizer makes no tokens"]);
}

#[test]
fn a_reparsed_sentence_is_explained_as_the_root_category() {
    let grammar = edited(&[
        ("OPTIMALITYORDER", "REPARSECAT BITS. OPTIMALITYORDER"),
        ("PP --> ", "BITS --> TOKEN+.\nPP --> "),
        ("at P", "-token TOKEN * .\nat P"),
    ]);
    let output = Folder::with(&[("g.lfg", &grammar)]).run("explain g.lfg 'owls hnut'").exits(0).stdout;
    assert_has(&output, &["1 solution as BITS, and none as the root category: a word is unknown", "“hunt”?"]);
}

#[test]
fn analyses_are_told_apart_and_each_loser_has_its_mark() {
    let folder = Folder::with(&[]);
    let output = folder.run("explain g.lfg 'owls hunt mice at night'").exits(0).stdout;
    assert_has(&output, &["'at' is in the ADJ of 'hunt'   ●  ·", "'at' is in the ADJ of 'mouse'  ·  ●"]);
    assert_has(&output, &["Analysis 2 loses by Low: it has 1, on “at night”; the best has none"]);
    let output = folder.run("explain g.lfg 'owls hunt mice at night at night'").exits(0).stdout;
    assert_has(&output, &["it has 1, on “at night” (words 6–7);"]);
    let output = folder.run("explain g.lfg 'owls hunt mice at night' --optimality-order +Low").exits(0).stdout;
    assert_has(&output, &["Analysis 2 loses for want of Low: it has none; the best has 1"]);
    let features = record(&folder, "g.lfg", "'fish hunt fish'");
    assert_eq!(
        each(&features["discriminants"], "description"),
        ["'fish' (word 3) has NUM pl", "'fish' (word 3) has NUM sg"]
    );
}

#[test]
fn the_end_of_an_uncertainty_is_a_discriminant() {
    let grammar = edited(&[("NP: (^ SUBJ)=!; V (NP: (^ OBJ)=!)", "NP*: (^ {SUBJ|OBJ})=!; V")]);
    let record = record(&Folder::with(&[("g.lfg", &grammar)]), "g.lfg", "'owls mice hunt'");
    let expected = [
        "'owl' is the OBJ of 'hunt'",
        "'owl' is the SUBJ of 'hunt'",
        "'mouse' is the OBJ of 'hunt'",
        "'mouse' is the SUBJ of 'hunt'",
    ];
    assert_eq!(each(&record["discriminants"], "description"), expected);
    let groups: Vec<&Value> = record["discriminants"].as_array().unwrap().iter().map(|own| &own["group"]).collect();
    assert_eq!(groups, [1, 2, 2, 1]);
}

#[test]
fn astronomically_many_analyses_are_counted_and_narrowed_exactly() {
    let catalan = |n: u64| (0..u128::from(n)).fold(1, |product, k| product * (4 * k + 2) / (k + 2)) as u64;
    let (folder, sentence) = (Folder::with(&[]), format!("'owls hunt mice{}' --analyses 1", " at night".repeat(25)));
    let all = record(&folder, "g.lfg", &sentence);
    assert_eq!([&all["remaining"], &all["defeats"][0]["count"]], [catalan(26), catalan(26) - 1]);
    let find = |record: &Value, text: &str| {
        record["discriminants"].as_array().unwrap().iter().find(|own| own["description"] == text).cloned()
    };
    let high = find(&all, "'at' (word 4) is in the ADJ of 'hunt'").unwrap();
    assert_eq!(high["count"], catalan(25));
    let next = find(&all, "'at' (word 6) is in the ADJ of 'hunt'").unwrap();
    let narrowed = |options: String| record(&folder, "g.lfg", &format!("{sentence} {options}"));
    assert_eq!(narrowed(format!("--forbid {}", high["id"]))["remaining"], catalan(26) - catalan(25));
    let both = narrowed(format!("--require {},{}", high["id"], next["id"]));
    assert_eq!(both["remaining"], catalan(24));
    assert_eq!(find(&both, "'at' (word 4) is in the ADJ of 'mouse'"), None);
    assert_eq!(narrowed(format!("--require {0} --forbid {0}", high["id"]))["analyses"], json!([]));
    assert_has(&folder.run("explain g.lfg 'fish hunt fish' --require 7").exits(1).stdout, &["no discriminant 7"]);
}

#[test]
fn a_word_that_is_at_odds_with_itself_has_its_stem_and_its_tag_named() {
    let grammar = "T E CONFIG (1.0) ROOTCAT V. RULES (T E). LEXENTRIES (T E). MORPHOLOGY (T E).\n----
T E MORPHOLOGY (1.0)\nANALYZE:\nwords.txt\n----
T E RULES (1.0) V --> V_BASE TAG_BASE.\n----
T E LEXICON (1.0) sleep V XLE (^ PRED)='sleep' (^ PASSIVE)=no.
+Pass TAG XLE (^ PASSIVE)=yes. +Needy TAG XLE (^ PASSIVE)=c yes.\n----";
    let folder = Folder::with(&[("g.lfg", grammar), ("words.txt", "slept : /sleep/ +Pass\nslep : /sleep/ +Needy\n")]);
    let shown = folder.run("explain g.lfg slept slep").exits(0).stdout;
    let clash = "sleep in “slept” makes the PASSIVE of 'sleep' no, but +Pass in “slept” makes it yes";
    assert_has(&shown, &[clash, "+Needy in “slep” needs the PASSIVE", "but sleep in “slep” makes it no"]);
}
