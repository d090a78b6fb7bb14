//! Look-up in random networks must agree with the `foma` crate's, in both directions.

use std::collections::BTreeSet;

use ambigram_engine::{Morpheme, Morphology};
use foma::dynarray;
use foma::types::Fsm;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::grammar::{alone, compiled};

const EPSILON: &str = "@_EPSILON_SYMBOL_@";
const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";
const IDENTITY: &str = "@_IDENTITY_SYMBOL_@";
const SYMBOLS: [&str; 5] = ["a", "b", "é", "+N", "+Np"];
const FLAGS: [&str; 11] =
    ["@P.F.x@", "@P.F.y@", "@N.F.x@", "@U.F.x@", "@U.F.y@", "@R.F.x@", "@R.F@", "@D.F.x@", "@D.F@", "@C.F@", "@U.G.x@"];

type Arc = (i32, i32, &'static str, &'static str);

struct Network {
    arcs: Vec<Arc>,
    finals: Vec<i32>,
}

impl Network {
    /// An arc that reads nothing on some side leads forward, so every look-up has finitely many results.
    fn random(random: &mut ChaCha8Rng) -> Network {
        let size = random.random_range(2..7);
        // Splitting text into symbols is then the same from either side.
        let mut arcs: Vec<Arc> = SYMBOLS.iter().map(|&symbol| (size, size + 1, symbol, symbol)).collect();
        arcs.push((0, size, "b", "a"));
        for _ in 0..random.random_range(size..size * 5) {
            let (source, target) = (random.random_range(0..size), random.random_range(0..size));
            let [upper, lower, flag] = [&SYMBOLS[..], &SYMBOLS, &FLAGS].map(|symbols| *symbols.choose(random).unwrap());
            let reading = [(upper, lower), (upper, upper), (IDENTITY, IDENTITY), (UNKNOWN, lower), (upper, UNKNOWN)];
            let silent = [
                (upper, EPSILON),
                (EPSILON, lower),
                (EPSILON, EPSILON),
                (flag, flag),
                (flag, flag),
                (flag, lower),
                (EPSILON, flag),
            ];
            let choices = if source < target && random.random_bool(0.8) { &silent[..] } else { &reading };
            let &(upper, lower) = choices.choose(random).unwrap();
            arcs.push((source, target, upper, lower));
        }
        Network { arcs, finals: (0..size).filter(|_| random.random_bool(0.4)).chain([size + 1]).collect() }
    }

    fn att(&self) -> String {
        let arcs =
            self.arcs.iter().map(|(source, target, upper, lower)| format!("{source}\t{target}\t{upper}\t{lower}\n"));
        arcs.chain(self.finals.iter().map(|state| format!("{state}\n"))).collect()
    }

    fn foma(&self) -> Fsm {
        let mut handle = dynarray::fsm_construct_init("random");
        dynarray::fsm_construct_set_initial(&mut handle, 0);
        for &(source, target, upper, lower) in &self.arcs {
            dynarray::fsm_construct_add_arc(&mut handle, source, target, upper, lower);
        }
        self.finals.iter().for_each(|&state| dynarray::fsm_construct_set_final(&mut handle, state));
        dynarray::fsm_construct_done(handle)
    }
}

#[test]
fn look_up_agrees_with_foma_in_both_directions() {
    let (mut random, mut found) = (ChaCha8Rng::seed_from_u64(1996), 0);
    let pieces = [&SYMBOLS[..], &["z", "ж"]].concat();
    for round in 0..300 {
        let network = Network::random(&mut random);
        let (att, net) = (network.att(), network.foma());
        // Every other network goes through foma's binary format.
        let mut file = att.clone().into_bytes();
        if round % 2 == 1 {
            file.clear();
            foma::io::fsm_write_binary(&net, &mut file).unwrap();
        }
        // Words and sentences are looked up by different means, so it also serves as a tokenizer.
        let root = "R R CONFIG (1.0) MORPHOLOGY (R R). RULES (R R).\n----\nR R RULES (1.0) S --> e.\n----\n\
            R R MORPHOLOGY (1.0)\nTOKENIZE:\nnet\n----";
        let (grammar, tokenizer) = (alone(&file), compiled(&[("g.lfg", root.as_bytes()), ("net", &file)]).grammar());
        let (mut ours, mut theirs) = (Morphology::new(&grammar), foma::apply::apply_init(&net));
        for _ in 0..25 {
            let word: String = (0..random.random_range(1..5)).map(|_| *pieces.choose(&mut random).unwrap()).collect();
            let spelt = |morphemes: &Vec<Morpheme>| morphemes.iter().map(Morpheme::text).collect::<String>();
            let mut analyses: BTreeSet<String> = ours.analyze(&word).unwrap().iter().map(spelt).collect();
            assert_eq!(analyses, theirs.up(&word).collect(), "up from {word} in\n{att}");
            let forms: BTreeSet<String> = ours.generate(&word).unwrap().into_iter().collect();
            assert_eq!(forms, theirs.down(&word).collect(), "down from {word} in\n{att}");
            found += usize::from(!analyses.is_empty()) + usize::from(!forms.is_empty());
            analyses.remove("");
            let tokens = Morphology::new(&tokenizer).tokens(&word).unwrap().into_iter().map(|edge| edge.text).collect();
            assert_eq!(analyses, tokens, "tokens of {word} in\n{att}");
        }
    }
    assert!(found > 2_000, "only {found} look-ups found anything");
}
