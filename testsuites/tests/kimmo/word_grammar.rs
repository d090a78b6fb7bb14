//! Every construct of the word grammar.

use ambigram_engine::{FStructure, Segmentation, TwoLevel, UnitId, Value};

use crate::description::{Description, NOTHING, PLAIN};

/// Any sequence of `a`, `b`, `c` and `d` is a word. Their sublexicons are A to D, and `a` has `features`.
fn description(features: &str, grammar: &str) -> Description {
    let lines =
        format!("0 INITIAL Any\n0 End #\na A Any | {features} | ga\nb B Any | | gb\nc C Any | | gc\nd D Any | | gd");
    let declarations = format!("ALTERNATION Any A B C D End  FEATURES none {features}");
    Description::of_rules(PLAIN).lexicon(&declarations, &lines).with("d.grm", grammar).taking("load grammar d")
}

fn written(features: &FStructure, unit: UnitId) -> String {
    let attribute = |(name, value): &(String, Value)| match value {
        Value::Unit(inner) => format!("{name}:[{}]", written(features, *inner)),
        Value::Atom(atom) => format!("{name}:{atom}"),
        other => panic!("{other:?}"),
    };
    features[unit].attributes.iter().map(attribute).collect::<Vec<_>>().join(" ")
}

/// What `show` makes of each parse, sorted.
#[track_caller]
fn each(description: &Description, word: &str, show: impl Fn(&Segmentation<'_>, usize) -> String) -> Vec<String> {
    let grammar = description.grammar();
    let (mut description, mut shown) = (TwoLevel::new(&grammar).unwrap(), Vec::new());
    for reading in description.analyze(word).unwrap().results {
        for word in description.segmentations(&reading, 100).unwrap() {
            assert_eq!(word.count.as_ref().unwrap().to_u64(), Some(word.roots.len() as u64));
            shown.extend(word.roots.iter().map(|&root| show(&word, root)));
        }
    }
    shown.sort();
    shown
}

/// The features of each parse, without the root's `cat:S`.
#[track_caller]
fn parses(features: &str, grammar: &str, word: &str) -> Vec<String> {
    each(&description(features, grammar), word, |word, root| {
        let features = &word.nodes[root].features;
        written(features, features.root()).trim_start_matches("cat:S").trim().into()
    })
}

#[track_caller]
fn trees(grammar: &str, word: &str) -> Vec<String> {
    fn tree(word: &Segmentation<'_>, node: usize) -> String {
        let daughters: Vec<String> = word.nodes[node].children.iter().map(|&child| tree(word, child)).collect();
        let category = word.nodes[node].category;
        if word.nodes[node].morph.is_some() { category.into() } else { format!("{category}({})", daughters.join(" ")) }
    }
    each(&description("", grammar), word, tree)
}

/// The value of `h` in each alternative of the morph `a`.
#[track_caller]
fn of_morph(features: &str, definitions: &str) -> Vec<String> {
    parses(features, &format!("{definitions}\nRule S -> A <S h> = <A h>"), "a")
}

fn accepted(grammar: &str) -> Vec<&'static str> {
    let grammar = description("", grammar).grammar();
    let mut description = TwoLevel::new(&grammar).unwrap();
    let words = ["a", "b", "c", "aa", "ab", "ac", "bc", "abc", "abd", "acd"];
    words.into_iter().filter(|word| !description.analyze(word).unwrap().results.is_empty()).collect()
}

#[test]
fn right_hand_sides_have_options_groups_and_alternatives() {
    assert_eq!(accepted("Rule S -> A (B) / C"), ["a", "c", "ab"]);
    assert_eq!(accepted("\\RULE {a name} S = A (B/C)."), ["a", "ab", "ac"]);
    assert_eq!(accepted("rule S->A {B {C / D} / C D}"), ["abc", "abd", "acd"]);
    assert_eq!(
        accepted("Rule T -> A Rule S -> B Comment not a -> b Rule T -> C Parameter Start symbol is T"),
        ["a", "c"]
    );
    assert_eq!(trees("Rule S -> E A  Rule E ->", "a"), ["S(E() A)"]);
}

#[test]
fn x_is_any_category() {
    assert_eq!(trees("Rule S -> A X  Rule P -> B C", "abc"), ["S(A P(B C))"]);
    let coordination = "Rule S -> A  Rule X -> X_1 C X_2  <X cat> = <X_1 cat>  <X cat> = <X_2 cat>";
    assert_eq!(trees(coordination, "aca"), ["S(A(A C A))", "S(S(A) C S(A))"]);
    assert_eq!(trees(coordination, "acb"), NOTHING);
}

#[test]
fn a_constraint_on_an_absent_symbol_is_left_out() {
    let grammar = "Rule S -> A (B)\n<S x> = <B gloss> <S y> = <A lex>\n<S z> = <Q z>";
    assert_eq!(
        (parses("", grammar, "a").concat(), parses("", grammar, "ab").concat()),
        ("y:a".into(), "x:gb y:a".into())
    );
    description("", grammar).warns("d.grm:3", "the rule has no symbol Q");
    description("", "Rule S -> A A").warns("d.grm:1", "repeated without an index");
}

#[test]
fn each_branch_and_each_copy_of_a_rule_is_a_parse() {
    assert_eq!(
        parses("", "Rule S -> A: { <S x> = 1 / <S x> = 1 / <S x> = 2 { <S y> = 1/<A lex> = b } }", "a"),
        ["x:1", "x:1", "x:2 y:1"]
    );
    assert_eq!(trees("Rule S -> A B  Rule S -> A B", "ab").len(), 2);
    assert_eq!(trees("Rule S -> S_1 S_2 / A", "aaaaa").len(), 14);
}

#[test]
fn a_unary_loop_ends_when_a_rule_repeats_its_features() {
    assert_eq!(trees("Rule S -> A  Rule S_1 -> S_2", "a"), ["S(A)", "S(S(A))"]);
    let steps = "Rule T -> S <S n> = 3  Rule S -> A <S n> = 0";
    let step = |n| format!(" Rule S_1 -> S_2 <S_2 n> = {n} <S_1 n> = {}", n + 1);
    assert_eq!(trees(&(0..3).map(step).fold(steps.to_owned(), |all, step| all + &step), "a"), ["T(S(S(S(S(A)))))"]);
}

#[test]
fn items_and_glosses_can_be_compared_with_atoms_and_with_each_other() {
    assert_eq!(accepted("Rule S -> X_1 X_2 <X_1 lex> = <X_2 lex>"), ["aa"]);
    assert_eq!(accepted("Rule S -> X <X gloss> = gb"), ["b"]);
    // These share their features, so only their spellings tell them apart.
    let lines = "0 INITIAL Any\n0 R #\na R Any | | b\nb R Any | | c\nc R Any | | c";
    let description =
        description("", "Rule S -> R_1 R_2 <R_1 gloss> = <R_2 lex>").with("e.lex", crate::description::entries(lines));
    let grammar =
        description.with("d.lex", format!("ALTERNATION Any R {} INCLUDE e", crate::description::CODES)).grammar();
    let mut description = TwoLevel::new(&grammar).unwrap();
    let words = ["ab", "ba", "bc", "cb", "cc", "aa"].map(|word| description.analyze(word).unwrap().results.len());
    assert_eq!(words, [1, 0, 1, 0, 1, 0]);
}

#[test]
fn templates_inherit_and_multiply() {
    let definitions =
        "Let sg be <h n> = SG.  LET pl BE [h: [n: PL]]  Let sg/pl be {[sg] [pl]}  Let case be <h c> = {N A} sg/pl";
    assert_eq!(of_morph("case", definitions), ["h:[c:A n:PL]", "h:[c:A n:SG]", "h:[c:N n:PL]", "h:[c:N n:SG]"]);
    assert_eq!(of_morph("sg/pl pl", definitions), ["h:[n:PL]"]);
    assert_eq!(of_morph("t", "Let t be { [h: x] [h: x] }"), ["h:x"]);
    assert_eq!(of_morph("t", "Let t be <h a> = <h b> <h b c> = <gloss>"), ["h:[a:[c:ga] b:[c:ga]]"]);
    assert_eq!(of_morph("t", "Let t be [h: [a: $1[p: q] b: $1 <c d> = e]]"), ["h:[a:[p:q] b:[p:q] c:[d:e]]"]);
}

#[test]
fn a_clash_keeps_the_morph_with_what_it_had() {
    let definitions = "Let A be <h n> = SG  Let pl be <h n> = PL  Let more be <h m> = +";
    assert_eq!(of_morph("unknown more pl", definitions), ["h:[m:+ n:SG]"]);
    assert_eq!(of_morph("pl more", definitions), ["h:[n:SG]"]);
    description("pl", &format!("{definitions} Rule S -> A")).warns("e.lex:7", "pl contradicts");
    description("unknown", "Rule S -> A").warns("e.lex:7", "does not define unknown");
}

#[test]
fn a_template_can_change_the_category() {
    assert_eq!(trees("Let A be <cat> = B  Rule S -> B", "a"), ["S(B)"]);
    assert_eq!(trees("Let A be <cat> = <gloss>  Rule S -> ga", "a"), ["S(ga)"]);
}

#[test]
fn the_defaults_of_a_morph_give_way_only_to_its_templates() {
    let definitions = "Let A be <h n> = !SG  Let pl be <h n> = PL  Let du be <h n> = !DU  Let sg be <h n> = !SG";
    assert_eq!(
        ["", "pl", "sg", "du"].map(|name| of_morph(name, definitions).concat()),
        ["h:[n:SG]", "h:[n:PL]", "h:[n:SG]", ""]
    );
    assert_eq!(parses("", "Let A be <n> = !SG  Rule S -> A <A n> = PL", "a"), NOTHING);
}

#[test]
fn the_default_of_a_rule_stays_one() {
    let with =
        |constraint: &str| parses("", &format!("Rule S -> T <S n> = <T n> {constraint}  Rule T -> A <T n> = !SG"), "a");
    let constraints = ["", "<S n> = PL", "<S n> = !SG", "<S n> = !PL", "<S n x> = y"];
    assert_eq!(constraints.map(|constraint| with(constraint).concat()), ["n:!SG", "n:PL", "n:!SG", "", "n:[x:y]"]);
    assert_eq!((with("<T n> == SG").len(), with("<T n> == PL").len()), (1, 0));
}

#[test]
fn a_lexical_rule_adds_an_alternative() {
    let with = |features: &str, rules: &str| of_morph(features, &format!("Let t be [h: [a: 1 b: 2]] {rules}"));
    assert_eq!(with("r t", "Define r as <out h c> = <in h a> <out h d> = <in missing>"), ["h:[a:1 b:2]", "h:[c:1]"]);
    assert_eq!(with("t r", "Define r as <out h a> => 3 <out h> = <in h>"), ["h:[a:1 b:2]", "h:[a:3 b:2]"]);
    assert_eq!(with("t r", "Define r as <out h> = x <out h> = y"), ["h:[a:1 b:2]", "h:x"]);
    assert_eq!(with("t r", "Define r as <out h> = x <out gloss> = y"), ["", "h:[a:1 b:2]"]);
    let two = "Define r as <out h x> = <in h a>  Define q as <out h y> = <in h x> <out h z> = +";
    assert_eq!(with("t r q", two), ["h:[a:1 b:2]", "h:[x:1]", "h:[y:1 z:+]", "h:[z:+]"]);
    assert_eq!(with("t q r", two), ["", "h:[a:1 b:2]", "h:[x:1]", "h:[z:+]"]);
}

#[test]
fn priority_union_comes_last_and_makes_a_fresh_value() {
    let templates = "Let A be [h: [n: SG p: [q: 1 r: 1] s: [t: 1]]]  Let B be [h: [n: PL p: [r: 2] s: flat c: +]]";
    let with = |constraints: &str| parses("", &format!("{templates} Rule S -> A B {constraints}"), "ab").concat();
    assert_eq!(with("<S h> <= <B h> <S h> = <A h>"), "h:[c:+ n:PL p:[q:1 r:2] s:flat]");
    assert_eq!(with("<S x> = <A h p> <S y> = <A h p> <S x> <= <B h p>"), "x:[q:1 r:2] y:[q:1 r:1]");
    assert_eq!(with("<S x> = <A h n> <S x> <= DU <S y> = <A h p> <S y> <= [q: 3]"), "x:DU y:[q:3 r:1]");
    assert_eq!(with("<S x> = <A h n> <S x> <= <B missing>"), "x:SG");
    // The rule above sees parts that the rule below never names.
    let grammar = |value: &str| {
        format!("{templates} Rule S -> T <T h p q> = {value}  Rule T -> A B <T h> = <A h> <T h> <= <B h>")
    };
    assert_eq!((parses("", &grammar("1"), "ab").len(), parses("", &grammar("2"), "ab").len()), (1, 0));
}

#[test]
fn a_logical_constraint_tests_without_adding() {
    let holds = |test: &str| {
        let grammar = format!(
            "Let A be [h: [n: SG p: [q: 1]]] Let sg be [n: SG] Constraint one is [p: [q: 1]]\nRule S -> A <S h> = <A h> <A h> == {test}"
        );
        let found = parses("", &grammar, "a");
        assert!(found.iter().all(|features| features == "h:[n:SG p:[q:1]]"));
        !found.is_empty()
    };
    for test in [
        "[n:SG]",
        "[n:SG p:[q:1]]",
        "~[m:+]",
        "[n:PL]/[n:SG]",
        "one & [sg]",
        "[m:+] -> [n:PL]",
        "[m:+] <-> ~one",
        "[p:[]]",
    ] {
        assert!(holds(test), "{test}");
    }
    for test in [
        "[m:+]",
        "[n:PL]",
        "~one",
        "one&[n:PL]",
        "one->[n:PL]",
        "one <-> [m:+]",
        "~([n:PL] / one)",
        "[n:[x:y]]",
        "[m:[]]",
    ] {
        assert!(!holds(test), "{test}");
    }
}

#[test]
fn a_logical_constraint_does_not_wait_for_higher_rules() {
    let grammar = |test: &str| format!("Rule S -> T <T h m> = +  Rule T -> A <T h> = <A h> <A h> == {test}");
    assert_eq!((parses("", &grammar("[m:+]"), "a").len(), parses("", &grammar("~[m:+]"), "a").len()), (0, 1));
}

#[test]
fn parameters_rename_and_order_the_features() {
    let grammar = "Rule S -> A <S z> = <A G> <S b> = <A L> <S a> = <A C>\nParameter: Attribute order is z C.
        Parameter Category feature is C  Parameter Lexical feature is L  PARAMETER gloss feature IS G
        Parameter Restrictor is <C> <z y>";
    assert_eq!(parses("", grammar, "a"), ["z:ga C:S a:A b:a"]);
}

#[test]
fn the_take_file_can_turn_the_grammar_or_its_constraints_off() {
    let strict = || description("", "Rule S -> A <A lex> = b");
    let counts = |description: Description| ["a", "b"].map(|word| description.analyze(word).len());
    assert_eq!(counts(strict()), [0, 0]);
    assert_eq!(counts(strict().taking("set unification off")), [1, 0]);
    assert_eq!(counts(strict().taking("set grammar off")), [1, 1]);
}

#[test]
fn only_synthesis_shows_the_grammar_a_silent_morph_with_features() {
    let lines = crate::description::entries("0 INITIAL Any\n0 End # | none\na A Any | | ga");
    let description = description("", "Let none be <x> = y  Rule S -> A").with("e.lex", lines);
    assert_eq!((description.analyze("a").len(), description.synthesize("ga").len()), (1, 0));
}

#[test]
fn faults_are_reported_where_they_are() {
    let deep = format!("Rule S -> {}A", "(".repeat(500));
    let wide = format!("Rule S -> {}", "(A) ".repeat(20));
    for (grammar, text) in [
        ("Rule.", "the symbol that the rule expands"),
        ("Rule S A", "expected `->` or `=`"),
        ("Rule S -> (A", "expected `)`"),
        ("Rule S -> A <A x> y", "expected `=`, `<=` or `==`"),
        ("Rule S -> A <A x = y", "expected `>`"),
        ("Rule S -> A: { <A x> <= y / <A x> = z }", "only equations"),
        ("Let a be later", "no template later is defined before this"),
        ("Let a is <x> = y", "expected `be`"),
        ("Let a be [x: y", "the end of the file"),
        ("Define r as <in x> = y", "must begin with `out`"),
        ("Parameter Start is S", "there is no parameter `start`"),
        ("Parameter Start symbol is Q", "the start symbol Q has no rule"),
        (&deep, "nested more than"),
        (&wide, "more than 10,000"),
    ] {
        description("", &format!("Rule S -> A.\n{grammar}")).fails("d.grm:2", text);
    }
    description("", "Rule S -> A\nRule S -> B End C").warns("d.grm:2", "read no further");
    description("", "Let a be <x> = 1\nLet a be <x> = 2 Rule S -> A").warns("d.grm:2", "defined again");
    description("", "Let a be <x> = 1").fails("d.grm:1", "no rule");
}
