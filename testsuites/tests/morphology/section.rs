//! Each subsection of a MORPHOLOGY section, in parsing and in generation.

use std::sync::Arc;

use ambigram_engine::{Analyzer, Generator, Grammar, LatticeEdge, Morpheme, Morphology, Parser, Tokenizer};

use crate::grammar::{assert_mentions, compiled, down, errors, up, warnings};
use crate::xerox;

const GRAMMAR: &str = "T E CONFIG (1.0) ROOTCAT S. RULES (T E). LEXENTRIES (T E). MORPHOLOGY (T E).
GOVERNABLERELATIONS SUBJ. CHARACTERENCODING utf-8.
----
T E RULES (1.0)
S --> { N: (^ SUBJ)=!; | NAME: (^ SUBJ)=!; PREFER_BASE* } V (STOP).
N --> N_BASE NUM_BASE.
V --> V_BASE AGR_BASE.
----
T E LEXICON (1.0)
-unknown N XLE (^ PRED)='%stem'.
hunt V XLE (^ PRED)='hunt<(^ SUBJ)>'.
+Sg NUM XLE (^ NUM)=sg.
+Pl NUM XLE (^ NUM)=pl.
+3sg AGR XLE (^ SUBJ NUM)=sg.
+Non3sg AGR XLE (^ SUBJ NUM)=pl.
+Prefer PREFER XLE.
Ada NAME * (^ PRED)='Ada' (^ NUM)=sg.
Old` Tom` Owl NAME * (^ PRED)='Tom' (^ NUM)=sg.
Old_Tom NAME * (^ PRED)='Tom' (^ NUM)=sg.
they NAME * (^ PRED)='pro' (^ NUM)=pl.
We NAME * (^ PRED)='we' (^ NUM)=pl.
we NAME * (^ PRED)='we' (^ NUM)=pl.
. STOP * (^ MOOD)=plain.
----
T E MORPHOLOGY (1.0)
";

const WORDS: &str = "owl : /owl/ +Sg\nowls : /owl/ +Pl\nmouses : /mouse/ +Pl\nhunt : /hunt/ +Non3sg\n\
    hunts : /hunt/ +3sg\nbarn owls : /barn_owl/ +Pl\n";

const FILES: [(&str, &str); 15] = [
    ("copying", r#"regex [" "+ @-> TB .o. [..] -> TB || \TB _ .#.].i;"#),
    ("retag", r#"regex "+Plural" -> "+Pl";"#),
    ("long", "a b c d e f g h i j : /alphabet/ +Sg"),
    ("words", WORDS),
    ("lib/other", "ox : /ox/ +Sg"),
    ("lib/release", "7.2\nnotes"),
    ("overrides", "mice : /mouse/ +Pl\nowl : /Owl/ +Sg"),
    ("guesser", "regex [? - \"+Sg\"]+ \"+Sg\":0;"),
    ("numeral", "regex ?* [1 | 2];"),
    ("lower", "regex o <- O, w <- W, a <- A;"),
    ("capital", "regex A <- a || .#. _;"),
    ("spaces", "regex [\\[\" \" | \".\" | TB]]+ [TB:\" \" [\\[\" \" | \".\" | TB]]+]* (TB:0 \".\") TB:0;"),
    ("hyphens", "regex [[\\[\"-\" | \" \" | \"@\"]]+ \"@\":\"-\"]+ [\\[\"-\" | \" \" | \"@\"]]+ \"@\":0;"),
    ("breaks", "regex [TEXTBREAK:\"|\" | 0:\"*\" | \\[\"|\" | \"*\" | TEXTBREAK]]*;"),
    ("pair", "regex {owl} \"+Pl\" <- {two} \"+Token\" TB {owl} \"+Sg\";"),
];

fn files(section: &str) -> Vec<(&'static str, Vec<u8>)> {
    let others = FILES.into_iter().map(|(name, text)| (name, text.into()));
    [("g.lfg", format!("{GRAMMAR}{section}\n----").into())].into_iter().chain(others).collect()
}

fn grammar(section: &str) -> Grammar {
    compiled(&files(section)).grammar()
}

fn count(grammar: &Grammar, sentence: &str) -> u64 {
    Parser::new(grammar).parse(sentence).unwrap().optimal().to_u64().unwrap()
}

fn regenerated(grammar: &Grammar, sentence: &str) -> Vec<String> {
    let analysis = Parser::new(grammar).parse(sentence).unwrap().analyses().next().expect(sentence).unwrap();
    Generator::new(grammar).generate(&analysis.f_structure).unwrap().iter().collect()
}

/// The paths of a lattice, sorted, with bars between the edges.
fn paths(edges: &[LatticeEdge]) -> Vec<String> {
    fn from(edges: &[LatticeEdge], at: usize) -> Vec<Vec<&str>> {
        let longer = edges
            .iter()
            .filter(|edge| edge.from == at)
            .flat_map(|edge| from(edges, edge.to).into_iter().map(|rest| [vec![edge.text.as_str()], rest].concat()));
        Some(longer.collect::<Vec<_>>()).filter(|paths| !paths.is_empty()).unwrap_or(vec![Vec::new()])
    }
    let mut paths: Vec<String> = from(edges, 0).iter().map(|path| path.join("|")).collect();
    paths.sort();
    paths
}

fn tokens(grammar: &Grammar, text: &str) -> Vec<String> {
    paths(&Morphology::new(grammar).tokens(text).unwrap())
}

fn lattice(grammar: &Grammar, text: &str) -> Vec<String> {
    paths(&Morphology::new(grammar).lattice(text).unwrap())
}

#[test]
fn stems_and_tags_feed_sublexical_rules_both_ways() {
    let grammar = grammar("TOKENIZE:\nspaces\n\nANALYZE:\nwords");
    assert_eq!(lattice(&grammar, "Ada hunts"), ["Ada|hunts", "Ada|hunt|+3sg"]);
    assert_eq!(["owls hunt.", "owls hunts.", "Ada hunts"].map(|sentence| count(&grammar, sentence)), [1, 0, 1]);
    assert_eq!(Parser::new(&grammar).parse("bats hunt").unwrap().unknown_words(), ["bats"]);
    assert_eq!(regenerated(&grammar, "owls hunt."), ["owls hunt."]);
    assert_eq!(regenerated(&grammar, "Ada hunts"), ["Ada hunts"]);
}

#[test]
fn tokenizers_compose_within_a_line_and_take_turns_across_lines() {
    let grammar = grammar("TOKENIZE:\nhyphens\nP!lower spaces\nANALYZE:\nwords");
    assert_eq!(tokens(&grammar, "Owls-hunt"), ["Owls|hunt"], "@ is the boundary where there is no TB");
    assert_eq!(tokens(&grammar, "OWls TB a@b."), ["owls|TB|a@b|."]);
    assert_eq!(regenerated(&grammar, "Owls hunt"), ["owls-hunt"]);
    assert_eq!(count(&grammar, "owls  hunt"), 0, "no line accepts two spaces");
}

#[test]
fn a_transducer_can_serve_one_direction() {
    let grammar = grammar("TOKENIZE:\nP!spaces G!hyphens\nANALYZE:\nG!overrides\nP!lower words");
    assert_eq!(regenerated(&grammar, "mOuses hunt"), ["mice-hunt"]);
    assert!(up(&grammar, "mice").is_empty());
    assert_eq!(down(&grammar, "owl+Pl"), ["owls"]);
    assert_mentions(&warnings(&compiled(&files("TOKENIZE:\nP!spaces G!"))), &["G! has no file"]);
}

#[test]
fn a_parsers_tokenizer_does_not_generate_every_mixture_of_cases() {
    assert_eq!(regenerated(&grammar("TOKENIZE:\nlower spaces\nANALYZE:\nwords"), "OWls hunt"), ["owls hunt"]);
}

#[test]
fn a_boundary_that_a_tokenizer_could_copy_stays_out_of_the_text() {
    let grammar = grammar("TOKENIZE:\ncopying # the usual way to write one\nANALYZE:\nwords");
    assert_eq!(regenerated(&grammar, "owls  hunt"), ["owls hunt"]);
}

#[test]
fn a_tag_passes_through_a_transducer_that_does_not_know_it() {
    let grammar = grammar("ANALYZE:\nwords retag");
    assert_eq!([down(&grammar, "owl+Plural"), down(&grammar, "owl+Sg")], [["owls"], ["owl"]]);
}

#[test]
fn the_performance_variables_can_change_the_section() {
    let changed = |section: &str, commands: &str| {
        let mut files = files(section);
        files[0].1 =
            String::from_utf8_lossy(&files[0].1).replace("ROOTCAT", "PERFORMANCEVARSFILE vars. ROOTCAT").into();
        files.push(("vars", commands.into()));
        let compiled = compiled(&files);
        assert_eq!(warnings(&compiled), "");
        compiled.grammar()
    };
    assert_eq!(up(&changed("ANALYZE:\nwords", "prepend-priority-analyzer overrides"), "owl"), ["Owl +Sg"]);
    assert_eq!(up(&changed("ANALYZE:\nwords", "prepend-analyzer overrides"), "owl"), ["Owl +Sg", "owl +Sg"]);
    for section in ["ANALYZE:\nwords", "TOKENIZE:\nspaces\nANALYZE:\nwords"] {
        assert_eq!(regenerated(&changed(section, "prepend-tokenizer P!lower"), "OWls hunt"), ["owls hunt"]);
    }
    let replaced = changed("TOKENIZE:\nspaces\nANALYZE:\nwords", "pop-tokenizer");
    assert_eq!(tokens(&replaced, "owls,  hunt"), ["owls|,|hunt"]);
}

#[test]
fn a_line_that_cannot_serve_its_subsection_is_warned_of() {
    for (section, message) in [
        ("TOKENIZE:\nlower", "neither TB nor @"),
        ("BREAKTEXT:\nspaces", "no symbol TEXTBREAK"),
        ("BREAKTEXT:\nbreaks\nbreaks", "only the first is used"),
    ] {
        assert_mentions(&warnings(&compiled(&files(section))), &[message, "g.lfg:"]);
    }
}

#[test]
fn usefirst_stops_at_the_first_result_and_useall_adds_to_it() {
    let first = grammar("ANALYZE USEFIRST:\noverrides\nwords");
    assert_eq!([up(&first, "owl"), up(&first, "owls")], [["Owl +Sg"], ["owl +Pl"]]);
    assert_eq!(down(&first, "mouse+Pl"), ["mice"]);
    let all = grammar("ANALYZE USEALL:\nwords\nlower words\n# A comment\nANALYZE USEFIRST:\noverrides");
    assert_eq!(up(&all, "owl"), ["Owl +Sg", "owl +Sg"]);
    assert_eq!(count(&all, "owls hunt"), 1, "an analysis that two lines give is one analysis");
}

#[test]
fn a_block_keeps_a_token_from_the_guesser() {
    let grammar = grammar("ANALYZE:\nwords\nnumeral *BLOCK*\nguesser");
    assert_eq!([up(&grammar, "owls"), up(&grammar, "wug")], [["owl +Pl"], ["wug +Sg"]]);
    assert!(up(&grammar, "wug2").is_empty());
    assert_eq!(regenerated(&grammar, "wug hunts"), ["wug hunts"]);
}

#[test]
fn normalised_tokens_match_whole_entries_but_not_the_analysers() {
    let grammar = grammar("ANALYZE:\nwords\nNORMALIZE TOKENS:\nP!capital");
    assert_eq!(count(&grammar, "ada hunts"), 1);
    assert_eq!(lattice(&grammar, "ada"), ["Ada"]);
}

#[test]
fn multiwords_are_built_from_the_lexicon() {
    assert_eq!(count(&grammar("ANALYZE:\nwords"), "Old Tom Owl hunts"), 0);
    let tagged = grammar("ANALYZE:\nwords\nBuildMultiwordsFromLexicon:\nTag = +Prefer");
    assert_eq!(lattice(&tagged, "Old Tom Owl"), ["Old Tom Owl|+Prefer|+Prefer", "Old|Tom|Owl"]);
    assert_eq!(regenerated(&tagged, "Old Tom Owl hunts"), ["Old Tom Owl hunts", "Old_Tom hunts"]);
    let joined = grammar("BuildMultiwordsFromLexicon:\nTokenBoundary = _");
    assert_eq!(lattice(&joined, "Old Tom"), ["Old_Tom", "Old|Tom"]);
}

#[test]
fn multiwords_are_built_from_the_morphology() {
    let grammar = grammar("TOKENIZE:\nspaces\nANALYZE:\nwords\nguesser\nBuildMultiwordsFromMorphology:");
    let joined: Vec<String> =
        lattice(&grammar, "barn owls").into_iter().filter(|path| !path.starts_with("barn|")).collect();
    assert_eq!(joined, ["barn_owl|+Pl"]);
    assert_eq!(regenerated(&grammar, "barn owls hunt"), ["barn owls hunt"]);
}

#[test]
fn a_multiword_of_the_morphology_can_be_long() {
    let grammar = grammar("ANALYZE:\nwords\nlong\nBuildMultiwordsFromMorphology:");
    assert_eq!(count(&grammar, "a b c d e f g h i j hunts"), 1);
}

#[test]
fn multiword_transducers_see_analyses_and_boundaries() {
    let grammar = grammar("ANALYZE:\nwords\nMULTIWORD:\npair BuildMultiwordsFromLexicon");
    assert_eq!(lattice(&grammar, "two owl"), ["owl|+Pl", "two|owl"]);
    assert_eq!(count(&grammar, "Old Tom Owl hunts"), 1);
    assert_eq!(regenerated(&grammar, "two owl hunt"), ["owls hunt", "two owl hunt"]);
}

#[test]
fn running_text_is_broken_by_the_transducer_or_else_at_full_stops() {
    let broken = |section, text| Morphology::new(&grammar(section)).break_text(text).unwrap();
    assert_eq!(broken("BREAKTEXT:\nbreaks", "Owls. *Hunt|\nAda\nhunts|"), ["Owls. Hunt", "Ada hunts"]);
    assert_eq!(broken("", "Owls \"hunt.\" It is 3.5! Why"), ["Owls \"hunt.\"", "It is 3.5!", "Why"]);
}

#[test]
fn access_redirects_the_files_and_versions_are_kept() {
    let compiled =
        compiled(&files("ACCESS:\nREFS GRAMMAR_DIRECTORY/lib/\nBUILD make\nVERSIONFILES:\nrelease\nANALYZE:\nother"));
    assert_mentions(&warnings(&compiled), &["BUILD commands are not run"]);
    let grammar = compiled.grammar();
    assert_eq!(up(&grammar, "ox"), ["ox +Sg"]);
    assert_eq!(grammar.versions().collect::<Vec<_>>(), [("release", "7.2")]);
}

#[test]
fn a_source_stands_in_for_a_missing_or_concealed_file() {
    let mut files = files("ANALYZE:\nwords.fst\nsealed.fst");
    files.push(("sealed.fst", xerox::file(0x15)));
    assert_mentions(&errors(&files), &["sealed.fst is a Xerox network of version 0x15", "write prolog", "g.lfg:"]);
    files.push(("sealed.lexc", "LEXICON Root\nelk # ;".into()));
    let compiled = compiled(&files);
    assert_mentions(&warnings(&compiled), &["words.fst is not there, so words", "concealed, so sealed.lexc"]);
    assert_eq!([up(&compiled.grammar(), "owls"), up(&compiled.grammar(), "elk")], [["owl +Pl"], ["elk"]]);
}

#[test]
fn built_in_tokenizers_stand_in_for_the_stock_ones() {
    let compiled = compiled(&files("TOKENIZE:\nP!basic-parse-tok.fst G!default-gen-tokenizer.fst\nANALYZE:\nwords"));
    assert_mentions(&warnings(&compiled), &["basic-parse-tok.fst is not there, so a built-in tokenizer"]);
    let stock = compiled.grammar();
    assert_eq!(tokens(&stock, "They hunt, Ada."), ["They|hunt|,|Ada|.", "they|hunt|,|Ada|."]);
    assert_eq!(count(&stock, "We hunt."), 1, "a word that is listed in both cases has one solution");
    assert_eq!(regenerated(&stock, "owls hunt."), ["Owls hunt."]);
    assert_eq!(tokens(&grammar("TOKENIZE:\ndefault-parse-tokenizer.fsmfile"), "They hunt."), ["They|hunt|."]);
}

#[test]
fn a_built_in_tokenizer_keeps_its_spacing_beside_a_transducer() {
    let regenerated = |line| regenerated(&grammar(&format!("TOKENIZE:\n{line}\nANALYZE:\nwords")), "owls hunt.");
    assert_eq!(regenerated("lower default-parse-tokenizer.fsmfile"), ["owls hunt."]);
    assert_eq!(regenerated("capital P!default-parse-tokenizer.fsmfile G!default-gen-tokenizer.fst"), ["Owls hunt."]);
}

#[test]
fn faults_in_the_section_are_named() {
    for (section, message) in [
        ("ANALYZE:\nlibwords words.init", "C grammar library"),
        ("ANALYZE:\nabsent.fst", "no such file, and no source beside it"),
        ("ANALYZE:\nlib/release", "in no transducer format"),
        ("ANALYSE USEALL:\nwords", "did you mean ANALYZE USEALL?"),
        ("ANALYZE:\nwords\nANALYZE USEFIRST:\nwords", "only one ANALYZE USEFIRST"),
        ("words", "in no subsection"),
        ("TOKENIZE:\n*BLOCK*", "only under ANALYZE"),
        ("BuildMultiwordsFromLexicon:\nColour = red", "Tag = +Name"),
    ] {
        assert_mentions(&errors(&files(section)), &[message, "g.lfg:"]);
    }
    let mut inverted = files("ANALYZE:\ninverted");
    inverted.push(("inverted", "regex @\"words\".i;".into()));
    assert_mentions(&warnings(&compiled(&inverted)), &["may need to be inverted"]);
}

#[test]
fn a_program_can_supply_its_own_tokenizer_and_analyser() {
    struct Own;
    impl Tokenizer for Own {
        fn tokenize(&self, text: &str) -> Vec<Vec<String>> {
            vec![text.split('_').map(String::from).collect()]
        }
    }
    impl Analyzer for Own {
        fn analyze(&self, token: &str) -> Vec<Vec<Morpheme>> {
            let plural = |stem: &str| vec![Morpheme::Stem(stem.into()), Morpheme::Tag("+Pl".into())];
            token.strip_suffix("im").map(plural).into_iter().collect()
        }
    }
    let grammar = grammar("ANALYZE:\nwords");
    let mut parser = Parser::new(&grammar);
    parser.set_tokenizer(Arc::new(Own));
    parser.set_analyzer(Arc::new(Own));
    assert_eq!(parser.parse("seraphim_hunt").unwrap().optimal().to_u64(), Some(1));
}

#[test]
fn a_lattice_does_not_depend_on_the_sentences_before_it() {
    let words = "fish : /fish/ +N +Sg\nfish : /fish/ +V +Inf\nowl : /owl/ +N +Sg\nswim : /swim/ +V +Inf";
    let source = format!("{GRAMMAR}ANALYZE:\nwords\n----");
    let grammar = compiled(&[("g.lfg", source.as_bytes()), ("words", words.as_bytes())]).grammar();
    let [after_noun, after_verb] = ["owl", "swim"].map(|before| {
        let mut morphology = Morphology::new(&grammar);
        morphology.lattice(before).unwrap();
        morphology.lattice("fish").unwrap()
    });
    assert_eq!(after_noun.iter().filter(|edge| edge.kind == "tag").count(), 4);
    assert_eq!(after_noun, after_verb);
}
