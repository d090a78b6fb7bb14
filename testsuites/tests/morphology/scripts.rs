//! lexc files, and the scripts of xfst and foma.

use ambigram_compiler::Compiler;

use crate::grammar::{alone, assert_mentions, compiled, down, errors, up, warnings};

pub const LEXC: &str = "! Nouns
Multichar_Symbols +N +Sg +Pl +Num @P.MASS.on@ @D.MASS@
Definitions
Digit = %0 | 1 | 2 ;
LEXICON Root
fox Noun ; owl Noun ;
@P.MASS.on@mud Noun ;
ox+N+Pl:oxen # ;
< Digit+ \"+Num\":0 > # ;
LEXICON Noun
+N+Sg:0 # ;
+N+Pl@D.MASS@:^s@D.MASS@ # ;
";

#[test]
fn lexc_has_classes_flags_definitions_and_expressions() {
    let grammar = alone(LEXC);
    assert_eq!(up(&grammar, "owl^s"), ["owl +N +Pl"]);
    assert_eq!(up(&grammar, "oxen"), ["ox +N +Pl"]);
    assert_eq!(up(&grammar, "201"), ["201 +Num"]);
    assert_eq!(down(&grammar, "mud+N+Sg"), ["mud"]);
    assert!(down(&grammar, "mud+N+Pl").is_empty());
}

#[test]
fn a_declared_symbol_that_is_nothing_is_refused() {
    let source = |symbol| format!("Multichar_Symbols +N\n{symbol}\nLEXICON Root\nox+N:ox # ;");
    assert_mentions(&errors(&[("n.lexc", source("00"))]), &["0 stands for nothing", "n.lexc:2:1"]);
    assert_eq!(up(&alone(source("%0")), "ox"), ["ox +N"]);
}

#[test]
fn a_class_without_a_lexicon_is_warned_of() {
    let compiled = compiled(&[("n.lexc", "LEXICON Root\n< a b > Noun ;\nox Nuon ;\nLEXICON Noun\n# ;")]);
    assert_mentions(&warnings(&compiled), &["no LEXICON Nuon", "did you mean Noun?", "n.lexc:3:1"]);
}

#[test]
fn a_script_reads_files_beside_it_and_they_go_into_the_image() {
    let folder = tempfile::tempdir().unwrap();
    let script = "clear stack\nsource rules.xfst\nread lexc < nouns.lexc  # the stems\ndefine Nouns\n\
        echo composing\nread regex [Nouns | @txt\"names\"] ! both\n .o. Spelling;\nprint size\nsave stack out.fst\n";
    let rules = "list Hiss s x ;\ndefine Drop(X) X -> 0;\ndefine Spelling\n  [[..] -> e || Hiss _ %^] .o. Drop(%^);";
    std::fs::create_dir(folder.path().join("fst")).unwrap();
    for (name, text) in [
        ("root", "regex @\"fst/all\";"),
        ("fst/all", script),
        ("fst/rules.xfst", rules),
        ("fst/nouns.lexc", LEXC),
        ("fst/names", "Ada\n"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let compiled = Compiler::new().compile(folder.path().join("root")).unwrap();
    assert_eq!(std::fs::read_dir(folder.path().join("fst")).unwrap().count(), 4, "the script wrote nothing");
    let image = folder.path().join("image");
    compiled.write(&image).unwrap();
    std::fs::remove_dir_all(folder.path().join("fst")).unwrap();
    let again = Compiler::new().compile(&image).unwrap();
    assert!(again.image() == compiled.image());
    let grammar = again.grammar();
    assert_eq!(down(&grammar, "fox+N+Pl"), ["foxes"]);
    assert_eq!(up(&grammar, "owls"), ["owl +N +Pl"]);
    assert_eq!(up(&grammar, "Ada"), ["Ada"]);
}

#[test]
fn stack_commands_take_the_top_network_first() {
    for (commands, analysis, forms) in [
        ("regex b:c;\nregex a:b;\ncompose net", "a", &["c"][..]),
        ("regex b:c;\nregex a:b;\nconcatenate net", "ab", &["bc"]),
        ("regex b:c;\nregex a:b;\nturn stack\nconcatenate", "ba", &["cb"]),
        ("regex a:c;\nregex a:b;\nunion net\nminimize net", "a", &["b", "c"]),
        ("regex a:b;\ninvert net", "b", &["a"]),
        ("regex a;\nregex a | b;\nminus net", "a", &[]),
        ("regex a b;\nsubstitute symbol c for b", "ac", &["ac"]),
        ("define X c d;\nregex a b;\nsubstitute defined X for b", "acd", &["acd"]),
        ("regex \"@P.F.x@\" [a \"@R.F.y@\" | b];\neliminate flag F", "a", &[]),
        ("regex a:b;\nsave stack t.fst\nclear stack\nload stack t.fst\nregex @\"t.fst\";\nconcatenate", "aa", &["bb"]),
        ("regex a:b;\nsave stack n.fst\nregex a:c;", "a", &["b"]),
        ("regex a:b;\nquit\nregex a:c;", "a", &["b"]),
        ("regex \";\":%; {;};", ";;", &[";;"]),
        ("regex a b;\nsigma net", "b", &["b"]),
        ("regex a b;\nsigma", "ab", &["ab"]),
        ("regex a:b c:d;\nlabel net", "c", &["d"]),
        ("regex a:b;\napply up\nb\nEND;\ninvert net", "b", &["a"]),
        ("[a:b]+ ;", "aa", &["bb"]),
    ] {
        assert_eq!(down(&compiled(&[("n.fst", commands)]).grammar(), analysis), forms, "{commands}");
    }
}

#[test]
fn a_list_that_only_xfst_has_is_warned_of_unless_it_is_defined() {
    assert_mentions(&warnings(&compiled(&[("n", "regex alnum+;")])), &["alnum is one symbol here", "n:1:7"]);
    assert_eq!(warnings(&compiled(&[("n", "define alnum a | b;\nregex alnum+ \"space\";")])), "");
}

#[test]
fn a_loaded_network_keeps_its_unknown_symbols_in_a_composition() {
    let script = "read att guess.att\ndefine Guess;\nregex Guess .o. z -> s;";
    let guess = "0\t0\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n0\t1\t+N\t@0@\n1\n";
    assert_eq!(down(&compiled(&[("n", script), ("guess.att", guess)]).grammar(), "zoo+N"), ["soo"]);
}

#[test]
fn what_a_script_may_not_or_cannot_do_is_refused_at_its_line() {
    let deep = format!("regex {}a{};", "[".repeat(600), "]".repeat(600));
    for (command, message) in [
        ("system echo hello", "may not run programs"),
        ("levitate net", "not supported"),
        ("set att-epsilon 0", "epsilon can only be"),
        ("set recursive-define ON", "cannot be recursive"),
        ("regex a", "no closing semicolon"),
        ("regex a | | b;", "malformed"),
        ("regex @\"absent.fst\";", "cannot read absent.fst"),
        ("read lexc absent.lexc", "cannot read absent.lexc"),
        ("source n.xfst", "without end"),
        ("load stack n.xfst", "build itself"),
        ("compose net", "too few networks"),
        ("regex DownCase(a);", "no function DownCase with these arguments"),
        ("push Nothing", "Nothing is not defined"),
        ("regex a^99999999;", "more than 1,000 times"),
        ("define F(X) F(X); regex F(a);", "recursive"),
        (&deep, "nested more than 500 deep"),
    ] {
        assert_mentions(&errors(&[("n.xfst", format!("clear stack\n{command}"))]), &[message, "n.xfst:2:"]);
    }
    assert_mentions(&errors(&[("n.xfst", "define X a;")]), &["makes no network"]);
}
