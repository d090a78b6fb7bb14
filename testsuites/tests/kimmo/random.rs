//! On random rules and lexicons, the network finds exactly the words that generate the surface form.

use std::collections::{BTreeMap, BTreeSet};

use ambigram_engine::TwoLevel;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::description::{Description, PLAIN, analyses};

const COLUMNS: [[&str; 2]; 10] = [
    ["a", "b"],
    ["b", "0"],
    ["+", "c"],
    ["c", "a"],
    ["V", "@"],
    ["@", "V"],
    ["+", "@"],
    ["#", "#"],
    ["@", "0"],
    ["c", "c"],
];

fn rule(random: &mut ChaCha8Rng) -> String {
    let mut columns: Vec<[&str; 2]> = COLUMNS.into_iter().filter(|_| random.random_bool(0.3)).collect();
    columns.push(["@", "@"]);
    let states = random.random_range(1..4);
    let mut text = format!("RULE 'r' {states} {}", columns.len());
    text.extend([0, 1].into_iter().flat_map(|side| columns.iter().flat_map(move |column| [" ", column[side]])));
    for state in 1..=states {
        text += &format!("\n{state}{}", if random.random_bool(0.9) { ':' } else { '.' });
        for _ in &columns {
            text += &format!(" {}", if random.random_bool(0.1) { 0 } else { random.random_range(1..=states) });
        }
    }
    text + "\n"
}

#[test]
fn analysis_is_the_inverse_of_generation() {
    let mut pairs = 0;
    for seed in 0..60 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let at_most_one_insertion = if seed % 3 == 0 { "RULE 'i' 2 2  0 @  d @  1: 2 1  2: 0 2\n" } else { "" };
        let rules = format!("SUBSET V a b {PLAIN}{at_most_one_insertion}{}{}", rule(random), rule(random));
        let mut item =
            |_| (0..random.random_range(1..4)).map(|_| ["a", "b", "c", "+", "0"][random.random_range(0..5)]).collect();
        let [roots, suffixes]: [Vec<String>; 2] = [0, 1].map(|_| (0..4).map(&mut item).collect());
        let lines = roots.iter().zip(0..).map(|(root, n)| format!("{root} INITIAL Suffix | | R{n}\n"));
        let lines: String =
            lines.chain(suffixes.iter().zip(0..).map(|(own, n)| format!("{own} SUFFIX # | | S{n}\n"))).collect();
        let grammar = Description::of_rules(&rules).lexicon("ALTERNATION Suffix SUFFIX", &lines).grammar();
        let mut description = TwoLevel::new(&grammar).unwrap();
        let mut expected: BTreeMap<String, BTreeSet<String>> =
            ["ab", "ca", "bdb"].map(|word| (word.into(), BTreeSet::new())).into();
        for (root, suffix) in (0..4).flat_map(|root| (0..4).map(move |suffix| (root, suffix))) {
            let form = format!("{}{}", roots[root], suffixes[suffix]).replace('0', "");
            let surfaces = description.generate(&form).unwrap().results;
            assert_eq!(description.synthesize(&format!("R{root} S{suffix}")).unwrap().results, surfaces, "seed {seed}");
            for surface in surfaces {
                expected.entry(surface).or_default().insert(format!("{form} R{root}S{suffix}").trim().into());
            }
        }
        for (surface, readings) in expected {
            pairs += readings.len();
            assert_eq!(BTreeSet::from_iter(analyses(&mut description, &surface)), readings, "seed {seed}, {surface}");
        }
    }
    assert!(pairs > 1000, "only {pairs} pairs were compared");
}
