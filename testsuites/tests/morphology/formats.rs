//! The formats of stored networks, sound and damaged.

use ambigram_compiler::Compiler;
use ambigram_engine::Morphology;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::grammar::{alone, assert_mentions, compiled, down, errors, up, warnings};
use crate::xerox;

macro_rules! exports {
    ($($name:literal),*) => { [$(($name, include_bytes!(concat!("../../transducers/", $name)).as_slice())),*] };
}

/// One network, as foma and HFST wrote it.
const EXPORTS: [(&str, &[u8]); 7] =
    exports!("verbs.foma", "verbs.fst", "verbs.att", "verbs.pl", "verbs.hfstol", "verbs.hfstolw", "verbs.hfst");

const SPECIFIED: &str = "# Overrides\n\nmice : /mouse/ +N +Pl\n  tape deck  :/tape/ +N /deck/ +N +Sg\n\
    `: : /colon/ +Punct\n`#` a`/b : /a`/b c/ +Odd` tag\nread : /read/ +V\n";
const SPACED: &str = "# Nouns\n\nm o u s e +Pl\nm i 0 c e \n\no x\n\n%0 %  %% +Num\nn i l\n";

#[test]
fn every_export_of_a_network_behaves_alike() {
    for (name, bytes) in EXPORTS {
        let grammar = alone(bytes);
        for (word, analysis) in [
            ("unties", "untie +V +Pres"),
            ("sees", "see +V +Pres"),
            ("went", "go +V +Past"),
            ("0 \\\"", "0 \\\" +Num"),
            ("<ж>", "<ж> +Sym"),
        ] {
            assert_eq!(up(&grammar, word), [analysis], "{name}");
            assert_eq!(down(&grammar, &analysis.replace(" +", "+")), [word], "{name}");
        }
        assert!(up(&grammar, "unsee").is_empty(), "{name}: the flags forbid it");
        assert!(down(&grammar, "unsee+V").is_empty(), "{name}: the flags forbid it");
    }
}

#[test]
fn a_symbol_that_no_arc_has_is_still_not_unknown() {
    // AT&T text cannot list such a symbol, and the HFST files were made from that.
    for (name, bytes) in [EXPORTS[0], EXPORTS[1], EXPORTS[3]] {
        assert!(up(&alone(bytes), "<x>").is_empty(), "{name}");
    }
}

#[test]
fn an_optimized_lookup_file_needs_no_header() {
    let bytes = EXPORTS[4].1;
    let body = &bytes[8 + usize::from(u16::from_le_bytes([bytes[5], bytes[6]]))..];
    assert_eq!(up(&alone(body), "went"), ["go +V +Past"]);
}

#[test]
fn text_specified_transducers_have_stems_tags_and_escapes() {
    let grammar = alone(SPECIFIED);
    assert_eq!(up(&grammar, "mice"), ["mouse +N +Pl"]);
    assert_eq!(up(&grammar, "tape deck"), ["tape +N deck +N +Sg"]);
    assert_eq!(up(&grammar, ":"), ["colon +Punct"]);
    assert_eq!(up(&grammar, "# a/b"), ["a/b c +Odd tag"]);
    assert_eq!(down(&grammar, "read+V"), ["read"]);
    assert_eq!(up(&alone("read : /read/ +V"), "read"), ["read +V"], "it is no script");
    assert_eq!(up(&alone(b"f\xe9es : /f\xe9e/ +Pl"), "fées"), ["fée +Pl"], "Latin-1");
}

#[test]
fn spaced_text_has_pairs_single_lines_and_escapes() {
    let grammar = alone(SPACED);
    assert_eq!(up(&grammar, "mice"), ["mouse +Pl"]);
    assert_eq!(up(&grammar, "ox"), ["ox"]);
    assert_eq!(up(&grammar, "nil"), ["0 % +Num"]);
}

#[test]
fn att_text_may_have_weights_spaces_and_any_state_numbers() {
    let grammar = alone("7 4000000000 a <eps> 0.5\n4000000000 9 +N @_SPACE_@\n9 1.25\n");
    assert_eq!(down(&grammar, "a+N"), [" "]);
}

#[test]
fn of_several_networks_the_top_one_is_used() {
    let prolog = "network(n).\narc(n, 0, 1, \"\\u00e9\":\"\\t\").\nfinal(n, 1).\n\nnetwork(m).\nfinal(m, 0).\n";
    for text in [prolog, "0 1 é @_TAB_@\n1\n--\n0\n"] {
        let compiled = compiled(&[("n.fst", text)]);
        assert_eq!(up(&compiled.grammar(), "\t"), ["é"]);
        assert_mentions(&warnings(&compiled), &["has 2 networks"]);
    }
}

#[test]
fn a_fault_in_text_is_shown_at_its_line() {
    for (text, message) in [
        ("a : /a/ +N\nb : /b +N\n", "no closing /"),
        ("a : /a/ +N\nb /b/ +N\n", "word : /stem/ +Tag"),
        ("0\t1\ta\tb\n1\tx\n", "AT&T text"),
        ("network(n).\narc(n, 0, \"a\").\n", "expected a fact"),
        ("network(n).\nfinal(m, 0).\n", "no `network(m).`"),
        ("LEXICON Root\nox # cow # ;\n", "semicolon missing"),
        ("LEXICON Root\n< a | > # ;\n", "malformed"),
        ("LEXICON Root\n< Twice(a) > # ;\n", "no function Twice"),
    ] {
        assert_mentions(&errors(&[("n.fst", text)]), &[message, "n.fst:2:"]);
    }
    assert_mentions(&errors(&[("n.fst", "a +N\na\nb +N\n")]), &["blank line", "n.fst:3:"]);
}

#[test]
fn equal_sources_give_equal_images() {
    for (name, bytes) in EXPORTS {
        assert!(compiled(&[(name, bytes)]).image() == compiled(&[(name, bytes)]).image(), "{name}");
    }
}

#[test]
fn an_epsilon_cycle_gives_a_warning_and_a_bounded_result() {
    let compiled = compiled(&[("n.fst", "regex a [\"+Again\":0]* (\"+Last\":0);")]);
    assert_mentions(&warnings(&compiled), &["epsilon cycle", "in analysis", "+Again"]);
    let grammar = compiled.grammar();
    let mut morphology = Morphology::new(&grammar);
    assert_eq!(morphology.analyze("a").unwrap().len(), 2);
    assert!(morphology.was_bounded());
    assert_eq!(morphology.generate("a+Again+Again").unwrap(), ["a"]);
    assert!(!morphology.was_bounded());
}

#[test]
fn a_tangle_of_epsilon_cycles_is_bounded_too() {
    let arcs = (0..14).flat_map(|from| (0..14).map(move |to| format!("{from}\t{to}\t+T{from}.{to}\t@0@\n")));
    let grammar = alone(arcs.collect::<String>() + "13\t14\ta\ta\n14\n");
    assert!(up(&grammar, "a").contains(&"+T0.13 a".to_owned()));
    assert!(up(&grammar, "b").is_empty());
}

#[test]
fn a_damaged_file_is_refused_or_read_but_never_fatal() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    let mut files: Vec<Vec<u8>> = EXPORTS.iter().map(|(_, bytes)| bytes.to_vec()).collect();
    files.extend([xerox::file(0x08), xerox::file(0x13), SPECIFIED.into(), SPACED.into(), crate::scripts::LEXC.into()]);
    let (mut read, mut refused) = (0, 0);
    for mut bytes in files.iter().cycle().take(files.len() * 60).cloned() {
        let at = random.random_range(0..bytes.len());
        match random.random_range(0..4) {
            0 => bytes.truncate(at),
            1 => _ = bytes.remove(at),
            2 => bytes[at] = bytes[random.random_range(0..bytes.len())],
            _ => bytes[at] = random.random(),
        }
        match Compiler::new().compile_files([("n.fst", bytes)]) {
            Ok(compiled) => {
                let grammar = compiled.grammar();
                let mut morphology = Morphology::new(&grammar);
                read += usize::from(morphology.analyze("unties").is_ok() && morphology.generate("go+V+Past").is_ok());
            }
            Err(errors) => refused += usize::from(errors.to_string().contains("n.fst")),
        }
    }
    assert!(read > 100 && refused > 100 && read + refused == files.len() * 60, "{read} read, {refused} refused");
}
