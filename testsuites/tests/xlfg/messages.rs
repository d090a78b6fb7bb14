//! What the compiler says about faulty XLFG grammars.

use ambigram_compiler::{Compiler, Diagnostic};

fn messages(compiler: Compiler, source: &str) -> Vec<(usize, String)> {
    let brief = |found: &Diagnostic| (found.location.as_ref().map_or(0, |at| at.line), found.message.clone());
    match compiler.compile_files([("g.xlfg", source)]) {
        Ok(compiled) => compiled.warnings().iter().map(brief).collect(),
        Err(diagnostics) => diagnostics.iter().map(brief).collect(),
    }
}

#[test]
fn each_fault_is_named_with_its_line() {
    let faults = [
        ("T → a\nU → a;", "expected `;` or `{` at the end of the rule"),
        ("T → a*;", "no repetition"),
        ("T → a a { ↑ = ↓3; };", "there is no constituent 3: this rule has 2"),
        ("T → a a { ↑ = ↓; };", "taken to be ↓1"),
        ("T → a { ($x OBJ) = ↓; };", "no `with` binds $x"),
        ("T → a { (↑ X) = _THIS_; };", "a rule cannot use it"),
        ("T → a|b { switch ($1) { case c: ↑ = ↓; } };", "constituent 1 is never c"),
        ("T → a { (↑ X) = y (↑ Z) = y; };", "expected `;` at the end of the statement"),
        ("T → a { (↑ LEXEME) = (↓ LEXEME); };", "only a value in quotes"),
        ("w a { ↑ = ↓; };", "a lexical entry has no daughters"),
        ("w [PRED: 'w'];", "expected a category"),
        ("w a [PRED: 'w<SUBJ'];", "expected a function or `>`"),
        ("w a [PRED: 'w];", "not closed on its line"),
        ("w a [PRED: w<SUBJ>'];", "opening quote of this predicate is missing"),
        ("w a [SUBCAT: 'w<SUBJ>'];", "a frame without a lexeme"),
        ("w a [x: y]\nv a;", "expected `;` at the end of the entry"),
        ("w a [@plurl]; @plural: n: pl;", "undefined macro @plurl; did you mean plural?"),
        ("w a [@p]; @p: x: [@p];", "defined in terms of itself"),
        ("_UNKNOWN_ a & a;", "cannot be a portmanteau"),
        ("function: SUBJ;", "did you mean functions?"),
        ("start symbol: Z;", "the start symbol Z has no rule"),
        ("optimality order: (A;", "`(` is never closed"),
        ("lexicon: \"absent.lex\";", "cannot read absent.lex"),
        ("/* open", "never closed"),
    ];
    for (fault, expected) in faults {
        let found = messages(Compiler::new(), &format!("S → a;\n{fault}"));
        assert!(matches!(&found[..], [(2, message)] if message.contains(expected)), "{fault}: {found:?}");
    }
}

#[test]
fn one_run_reports_every_error() {
    let source = "S → a {\n  ↑ = ;\n  if ($1) ↑ = ↓;\n};\nw a [x y];\nT → [a;\nv a [@none];";
    let lines: Vec<usize> = messages(Compiler::new(), source).iter().map(|found| found.0).collect();
    assert_eq!(lines, [2, 5, 6, 7]);
}

#[test]
fn what_would_have_no_end_is_refused() {
    let doubling: String = (0..40).map(|n| format!("@m{n}: @m{0}, @m{0};", n + 1)).collect();
    let optional: String = (0..20).map(|n| format!("[F{n}] ")).collect();
    let faults = [
        (format!("w a {};", "[x: ".repeat(5000)), "nested more than"),
        (format!("T → a {{ {} }}", "(".repeat(5000)), "nested more than"),
        (format!("{doubling} @m40: x: y; w a [@m0];"), "expands to more than"),
        (format!("w a [PRED: 'w<{optional}>'];"), "filled in more than"),
    ];
    for (fault, expected) in faults {
        let found = messages(Compiler::new(), &format!("S → a;\n{fault}"));
        assert!(matches!(&found[..], [(2, message)] if message.contains(expected)), "{found:?}");
    }
}

#[test]
fn no_truncation_of_a_grammar_makes_the_compiler_panic() {
    let source = std::fs::read_to_string(crate::path("cases/constraints.xlfg")).unwrap();
    let source = source.split("//>").next().unwrap();
    let refused =
        source.char_indices().step_by(3).filter(|&(end, _)| !messages(Compiler::new(), &source[..end]).is_empty());
    assert!(refused.count() > 100);
}

#[test]
fn check_finds_undefined_and_unused_names() {
    let source = "S → Noun;\nw Nuon [@used] { mark Rare; };\n@used: x: y;\n@idle: x: y;";
    let found = messages(Compiler::new().with_checks(), source);
    let expected =
        [(1, "Noun is undefined"), (2, "Nuon is never used"), (2, "Rare is in no"), (4, "idle is never used")];
    assert_eq!(found.len(), expected.len(), "{found:?}");
    assert!(found.iter().zip(expected).all(|(own, (line, text))| own.0 == line && own.1.contains(text)), "{found:?}");
}
