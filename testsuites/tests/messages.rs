//! What the compiler says about grammars that are faulty, untidy or suspicious.

use ambigram_compiler::{Compiler, Diagnostic, Severity};
use ambigram_engine::Parser;

/// A grammar whose configuration ends on line 2, so that `rules` begin on line 5.
fn grammar(config: &str, rules: &str, templates: &str, lexicon: &str) -> String {
    format!(
        "T G CONFIG (1.0)\nRULES (T G). TEMPLATES (T G). LEXENTRIES (T G). {config}\n----\n\
         T G RULES (1.0)\n{rules}\n----\nT G TEMPLATES (1.0)\n{templates}\n----\nT G LEXICON (1.0)\n{lexicon}\n----\n"
    )
}

fn diagnostics(compiler: &Compiler, text: &str) -> Vec<Diagnostic> {
    match compiler.compile_files([("g.lfg", text)]) {
        Ok(compiled) => compiled.warnings().to_vec(),
        Err(diagnostics) => diagnostics.iter().cloned().collect(),
    }
}

fn summary(diagnostic: &Diagnostic) -> String {
    let kind = if diagnostic.severity == Severity::Error { "error " } else { "" };
    format!("{}: {kind}{}", diagnostic.location.as_ref().map_or(0, |at| at.line), diagnostic.message)
}

fn checked(text: &str) -> Vec<String> {
    diagnostics(&Compiler::new().with_checks(), text).iter().map(summary).collect()
}

/// The grammar compiles with these warnings, and gives `sentence` one analysis.
#[track_caller]
fn goes_on(text: &str, sentence: &str, warnings: &[&str]) {
    let compiled = Compiler::new().compile_files([("g.lfg", text)]).unwrap();
    assert_eq!(compiled.warnings().iter().map(summary).collect::<Vec<_>>(), warnings);
    assert_eq!(Parser::new(&compiled.grammar()).parse(sentence).unwrap().optimal().to_u64(), Some(1));
}

#[test]
fn check_has_nothing_to_say_of_a_sound_grammar() {
    let rules = "S --> NP[x]: (^ SUBJ)=!; @VP (PP: (^ (! PCASE))=!). VP --> V. NP[_n] --> M. M = N. PP --> P N.";
    let lexicon = "kim N * @(NOUN kim). hums V * (^ PRED)='hum<(^ SUBJ)(^ OBL-TO)>' (^ SUBJ CASE)=nom Poor $ o::*.\n\
                   to P * (^ PCASE)=OBL-TO (^ CASE)=dat (^ PERF)=+ (^ PERS)=c 3.";
    let text = grammar("OPTIMALITYORDER Poor.", rules, "NOUN(P) = (^ PRED)='P' (^ PERS)=3.", lexicon);
    assert_eq!(checked(&text), [""; 0]);
}

#[test]
fn check_finds_undefined_and_unused_categories() {
    let rules = "S --> NOUNN VERB: @(CAT ! VERV); (PP).\nISLAND --> VERB.\nX[_p] --> VERB.\nM = VERB.";
    assert_eq!(
        checked(&grammar("", rules, "", "kim NOUN *.\nhums VERB *.")),
        [
            "5: the category NOUNN is undefined: it has no rule and no word; did you mean NOUN?",
            "5: the category VERV is undefined: it has no rule and no word; did you mean VERB?",
            "5: the category PP is undefined: it has no rule and no word",
            "6: the rule for ISLAND is unreachable from S",
            "7: the parameterized rule X is never used",
            "8: the macro or metacategory M is never used",
            "14: the category NOUN is never used by a rule; did you mean NOUNN?",
        ]
    );
}

#[test]
fn a_shared_suffix_is_no_likeness() {
    assert_eq!(
        checked(&grammar("", "S --> A_BASE P_BASE.", "", "red A XLE.")),
        ["5: the category P_BASE is undefined: it has no rule and no word"]
    );
}

#[test]
fn check_finds_undefined_and_unused_templates() {
    assert_eq!(
        checked(&grammar("", "S --> V.", "INTRANS = (^ K)=+.", "hums V * @INTRNAS.")),
        ["8: the template INTRANS is never used", "11: error undefined template INTRNAS; did you mean INTRANS?"]
    );
}

#[test]
fn many_unused_templates_make_one_message() {
    let templates: String = ('A'..='L').map(|name| format!("{name} = TRUE. ")).collect();
    assert_eq!(
        checked(&grammar("", "S --> V.", &templates, "hums V *.")),
        ["8: the template A is never used, nor are 11 more in this file: B C D E F G H I J K L"]
    );
}

#[test]
fn check_finds_unranked_and_unused_marks() {
    assert_eq!(
        checked(&grammar("OPTIMALITYORDER NOGOOD +Heavy.", "S --> V: Haevy $ o::*.", "", "hums V *.")),
        [
            "2: the mark Heavy is ranked but never used; did you mean Haevy?",
            "5: the mark Haevy is in no optimality order, so it has no effect; did you mean Heavy?",
        ]
    );
}

#[test]
fn check_finds_misspelt_features() {
    let lexicon = "a V * (^ TENSE)=past (^ MOOD)=plain.\nb V * (^ TENSE)=pres (^ MOOD)=query (^ OBJ K)=+.\n\
                   c V * (^ TENCE)=past.\nd V * (^ TNESE)=future.\ne V * ~(^ MOOT).\nf V * (^ MOON)=full.";
    assert_eq!(
        checked(&grammar("", "S --> V (V: (^ OBK)=!).", "", lexicon)),
        [
            "5: the feature OBK occurs only here; did you mean OBJ?",
            "13: the feature TENCE occurs only here; did you mean TENSE?",
            "14: the feature TNESE occurs only here; did you mean TENSE?",
            "15: the feature MOOT occurs only here; did you mean MOOD?",
        ]
    );
}

#[test]
fn check_holds_features_to_their_declarations() {
    let text = grammar("FEATURES (T G).", "S --> V.", "", "a V * (^ TENSE)=psat (^ MOD)=plain.");
    assert_eq!(
        checked(&(text + "T G FEATURES (1.0)\nTENSE: -> $ {past pres}.\nMOOD.\n----")),
        [
            "11: the declaration of TENSE does not allow psat as its value; did you mean past?",
            "11: the feature MOD is not declared; did you mean MOOD?",
            "15: the declared feature MOOD is never used",
        ]
    );
}

#[test]
fn check_finds_entries_that_can_never_be_complete() {
    let lexicon = "kim N * (^ PRED)='kim' (^ CASE)=nom.\nlikes V * (^ PRED)='like<(^ SUBJ)(^ OBJ)>'.\n\
                   aches V * (^ SUBJ CASE)=c dat.\nran V * (^ ASPECT).\n\
                   eats V * { (^ PRED)='eat<(^ SUBJ)(^ OBJ)>' | (^ PRED)='eat<(^ SUBJ)>' }.";
    assert_eq!(
        checked(&grammar("", "S --> N: (^ SUBJ)=!; V.", "", lexicon)),
        [
            "12: likes can never be complete as V: nothing in the grammar supplies its OBJ",
            "13: aches can never be complete as V: nothing in the grammar defines CASE as dat",
            "14: ran can never be complete as V: nothing in the grammar defines ASPECT",
        ]
    );
}

#[test]
fn check_finds_entries_and_daughters_that_defeat_themselves() {
    let lexicon = "a V * (^ K)=x (^ K)=y.\nb V * (^ PRED)='b' (^ OBJ K)=x.\n-unknown V * (^ PRED)='%stem<(^ COMP)>'.";
    assert_eq!(
        checked(&grammar("", "S --> V (V: (^ MOOD)) - [V: (^ ASPECT)].", "", lexicon)),
        [
            "5: in the rule for S, V can never be complete: nothing in the grammar defines MOOD",
            "11: a can never be complete as V: its K is both x and y",
            "12: b can never be complete as V: its PRED does not govern its OBJ",
            "13: -unknown can never be complete as V: nothing in the grammar supplies its COMP",
        ]
    );
}

#[test]
fn many_entries_with_one_fault_make_one_message() {
    let lexicon: String = (0..12).map(|number| format!("w{number} V * (^ K). ")).collect();
    assert_eq!(
        checked(&grammar("", "S --> V.", "", &lexicon)),
        [
            "11: w0 can never be complete as V: nothing in the grammar defines K; nor can 11 more entries, for the same reason"
        ]
    );
}

#[test]
fn check_finds_rules_that_match_nothing_or_never_end() {
    assert_eq!(
        checked(&grammar("", "S --> { V | X | Y }.\nX --> V & [V V].\nY --> V Z.\nZ --> Z V.", "", "a V *.")),
        [
            "6: the rule for X matches no string of daughters",
            "8: the rule for Z never ends: each of its expansions recurs",
        ]
    );
}

#[test]
fn check_reads_what_nothing_leads_to() {
    let text = grammar("", "S --> V.", "OWN(T) = @T @ONW.", "a V *.") + "T G FEATURES (1.0)\nK.\n----";
    assert_eq!(
        checked(&text),
        [
            "8: the template OWN is never used",
            "8: undefined template or macro ONW; did you mean OWN?",
            "13: the section T G FEATURES is never used",
        ]
    );
}

/// The one message about a grammar has `expected` in it.
#[track_caller]
fn says(text: &str, expected: &str) {
    let found: Vec<String> = diagnostics(&Compiler::new(), text).iter().map(summary).collect();
    assert!(matches!(&found[..], [only] if only.contains(expected)), "{expected}: {found:?}");
}

#[test]
fn a_syntax_error_comes_with_its_likely_cause() {
    for (rules, expected) in [
        ("S --> (V | V V).", "alternatives go in braces"),
        ("S --> V: (^ K)=! V: (^ J)=!.", "is a `;` missing before this category?"),
        ("S --> V: (^ K)=! V*: ! $ (^ J).", "is a `;` missing before this category?"),
        ("S --> V: (^ K)=! (V).", "a `;` is missing before it"),
        ("S --> V: (^ K)=! [V: (^ J)].", "is a `;` missing before it?"),
        ("S --> V (^ K)=!.", "between a category's `:` and the next `;`"),
        ("S --> V: (^ K) = c +.", "must touch its sign"),
        ("S --> V: (^ K)=c (^ J)=+.", "put a space between `=` and `c`"),
        ("S --> V: ((^ K)=+).", "An optional schema goes in braces"),
        ("S --> V: (^ K)={a|b}.", "values have no disjunction"),
        ("S --> V: @M. M = V.", "M is a macro"),
        ("S --> V. METARULEMACRO(_C _R) = _R.", "needs three parameters"),
        ("S --> V @M. M = {V.", "expected `}`"),
    ] {
        says(&grammar("", rules, "", "a V *."), expected);
    }
    says(&grammar("", "S --> V: @T.", "T = (^ K)=+ }.", "a V *."), "expected the period");
    says(&grammar("", "S --> V.", "", "sea bass V * ."), "is written sea` bass");
    says(&grammar("PARAMETERS (PathsConnectedByDefault (^ A B)).", "S --> V.", "", "a V *."), "takes paths like");
    says(&grammar("REPARSECAT +S.", "S --> V.", "", "a V *."), "cannot be edited with `+`");
}

#[test]
fn a_likely_slip_is_pointed_out() {
    for (schemata, expected) in [
        ("(^ K)!=v", "11: this equates `!` with a symbol"),
        ("(^ PRED)='f<SUBJ>'", "11: this SUBJ is only a symbol"),
        ("(^ PRED)='%stem-up'", "11: %stem-up is an ordinary local name"),
        ("(^ K) $ CASES", "11: CASES is a symbol, so it has no members"),
        ("(^ K) < few", "11: few is not an integer"),
        ("(^ K)=*", "11: `*` and `M*` are c-structure nodes"),
    ] {
        says(&grammar("", "S --> V.", "", &format!("a V * {schemata}.")), expected);
    }
    says(&grammar("GOVERNABLERELATIONS SUBJ, OBJ.", "S --> V.", "", "a V *."), "2: only spaces separate");
    says(&grammar("OPTIMALITYORDER A NOGOOD A.", "S --> V.", "", "a V *."), "2: A is in OPTIMALITYORDER twice");
    says(&grammar("", "S --> V. M[_x] = V.", "", "a V *."), "5: only a rule has parameters in brackets");
    says(&grammar("", "S --> V.", "T(P P) = TRUE.", "a V *."), "8: P is already a parameter");
}

#[test]
fn advice_that_xle_does_not_give_is_never_an_error() {
    let config = "PARAMETERS (Treat-grammar-warnings-as-errors TRUE) (Colour blue).";
    goes_on(&grammar(config, "S --> V.", "", "a V * (^ PRED)='f<SUBJ>'."), "a", &[]);
}

#[test]
fn a_configuration_can_be_spaced_freely() {
    goes_on(&grammar("ROOTCAT X[ a, b ].EPSILON e.<COMMENT></COMMENT>", "X[_p,_q] --> V.", "", "a V *."), "a", &[]);
}

#[test]
fn an_entry_that_is_replaced_can_be_faulty() {
    let text = grammar("", "S --> V.", "", "a V * (^ K)=.").replace("LEXENTRIES (T G)", "LEXENTRIES (T G) (U G)");
    let warning = "11: expected a designator, found `.`; the entry is set aside";
    goes_on(&(text + "U G LEXICON (1.0)\na V *.\n----"), "a", &[warning]);
}

#[test]
fn a_message_about_a_template_shows_the_calls_and_comes_once() {
    let templates = "OUTER(X) = @(INNER X).\nINNER(X) =\t@ABSENT (^ K)=X.";
    let text = grammar("", "S --> @M.\nM = V: @(OUTER 1).", templates, "a V * @(OUTER 2).");
    let found = diagnostics(&Compiler::new().with_checks(), &text);
    let lines: Vec<String> = found.iter().map(ToString::to_string).collect();
    assert_eq!(
        lines.join("\n").lines().map(str::trim_end).collect::<Vec<_>>(),
        [
            "error: undefined template ABSENT",
            "  --> g.lfg:10:12",
            "   |",
            "10 | INNER(X) = @ABSENT (^ K)=X.",
            "   |            ^^^^^^^",
            "   |",
            "   = note: in the template INNER, called at g.lfg:9",
            "   = note: in the template OUTER, called at g.lfg:6",
            "   = note: in the macro M, called at g.lfg:5",
        ]
    );
}

#[test]
fn a_suspicion_about_a_template_shows_the_calls() {
    let text = grammar("", "S --> V.", "MARK(M) = M $ o::*.", "a V * @(MARK Rare).");
    let found = diagnostics(&Compiler::new().with_checks(), &text);
    assert_eq!(found[0].notes, ["in the template MARK, called at g.lfg:11"]);
}

#[test]
fn one_run_reports_every_syntax_error() {
    let rules = "S --> V { V.\nX --> V: (↑ K)=+.\nY --> V: (^ A) <f (^ B).\nZ → V.";
    assert_eq!(
        checked(&grammar("", rules, "", "a V *.")),
        [
            "5: error expected `}`, found `.`",
            "6: error expected an attribute or a designator, found `↑`; write ^ for it",
            "7: error XLE has no f-precedence; head precedence, <h, is its nearest relation",
            "8: error expected `-->` or `=`, found `→`; write --> for it",
        ]
    );
}

#[test]
fn a_stray_backquote_is_passed_over() {
    let text = grammar("", "S --> V: (^ K)=c x.", "", "a V * (^ K)=x`\n.");
    goes_on(&text, "a", &["11: this backquote escapes nothing, and is passed over"]);
    goes_on(&text.replace('\n', "\r\n"), "a", &["11: this backquote escapes nothing, and is passed over"]);
}

#[test]
fn a_comment_can_stand_before_a_value() {
    goes_on(&grammar("", "S --> V: (^ K)=c\"why\"x.", "", "a V * (^ K)= \"so\" x."), "a", &[]);
}

#[test]
fn the_last_section_need_not_be_tidy() {
    let text = grammar("", "S --> V.", "", "a V *.");
    goes_on(text.trim_end(), "a", &[]);
    goes_on(text.trim_end_matches(['-', '\n']), "a", &["10: this section is never closed with ----"]);
    goes_on(&text.replace("*.", "*"), "a", &["11: the last item of this section has no closing period"]);
}

#[test]
fn an_unclosed_section_ends_at_the_next() {
    let text = grammar("", "S --> V.", "", "a V *.").replace("V.\n----", "V.");
    goes_on(&text, "a", &["4: this section is not closed with ---- before the next one begins"]);
}

#[test]
fn the_last_of_two_definitions_is_used() {
    goes_on(
        &grammar("ROOTCAT X. ROOTCAT S.", "S --> N.\nS --> V: @T.", "T = FALSE.\nT = TRUE.", "a N *.\na V *."),
        "a",
        &[
            "2: ROOTCAT is given twice, and only the last is used",
            "6: S is defined twice in this section, and only the last definition is used",
            "10: T is defined twice in this section, and only the last definition is used",
            "14: a has two entries in this section, and only the last is used; join them with `;`",
        ],
    );
}

#[test]
fn a_missing_period_is_supplied_before_the_next_entry() {
    let warning = "11: the entry for a has no closing period; it is taken to end before the next entry";
    goes_on(&grammar("", "S --> N V.", "", "a N * (^ K)=+\nb V *."), "a b", &[warning]);
    goes_on(&grammar("", "S --> N V.", "", "a N * (^ K)=+;\nb V *."), "a b", &[warning]);
}

#[test]
fn a_keystroke_after_a_comment_is_passed_over_only_where_it_would_kill_the_rule() {
    let (lexicon, warning) =
        ("a N *. b V *.", "5: x touches a comment and is no category, so it is passed over as a slip");
    goes_on(&grammar("", "S --> N \"subject\"x V.", "", lexicon), "a b", &[warning]);
    goes_on(&grammar("", "S --> \"subject\"N \"rest\"VP \"end\"e. VP --> V.", "", lexicon), "a b", &[]);
    goes_on(&grammar("", "S --> { N V | N \"later\"x V: (^ K)=+ }.", "", lexicon), "a b", &[]);
}

#[test]
fn a_period_inside_a_symbol_is_pointed_out() {
    let found = checked(&grammar("", "S --> N.", "", "a N * (^ K)=1.5.\nb N *."));
    assert_eq!(found[0], "11: this period ends the entry for a; inside a symbol, put a backquote before it");
}

#[test]
fn a_faulty_entry_stops_only_its_own_sentences() {
    let sound: String = (0..10).map(|number| format!("w{number} V *. ")).collect();
    let text = grammar("", "S --> V.", "", &format!("bad V * @ABSENT.\n{sound}"));
    goes_on(&text, "w3", &["11: undefined template ABSENT; the entry is set aside"]);
    let grammar = Compiler::new().compile_files([("g.lfg", &text)]).unwrap().grammar();
    let error = Parser::new(&grammar).parse("bad").err().unwrap();
    assert!(error.to_string().contains("the entry for bad at g.lfg:11"), "{error}");
    assert_eq!(checked(&text), ["11: error undefined template ABSENT"]);
}

#[test]
fn runaway_definitions_end_in_an_error() {
    let doubling: String = (0..40).map(|n| format!("T{n} = @T{0} @T{0}. ", n + 1)).collect();
    let shuffle = (0..30).map(|n| format!("V: (^ K{n})=!")).collect::<Vec<_>>().join(", ");
    for (rules, templates, expected) in [
        ("S --> V: @T0.".to_owned(), doubling + "T40 = TRUE.", "more than two million expressions"),
        ("S --> V: (^ K#30000)=!.".to_owned(), String::new(), "more than 20,000 states"),
        (format!("S --> {shuffle}."), String::new(), "more than 200,000 states"),
        (format!("S --> {}V{}.", "[".repeat(2000), "]".repeat(2000)), String::new(), "nested more than 500 deep"),
        ("S --> X[a]. X[_p] --> V X[b[_p]].".to_owned(), String::new(), "ever more instances"),
    ] {
        let found = diagnostics(&Compiler::new(), &grammar("", &rules, &templates, "a V *."));
        assert!(found.iter().any(|found| found.message.contains(expected)), "{expected}: {found:?}");
    }
}

#[test]
fn a_rule_can_be_longer_than_the_reach_of_the_demands() {
    goes_on(&grammar("", "S --> V#400 N.", "", "a V * (^ K)=+. b N * (^ K)=c +."), &("a ".repeat(400) + "b"), &[]);
}
