//! Compiling, opening, parsing and generating. Each iteration has a fresh parser or generator,
//! so none profits from what an earlier one remembered.

use std::hint::black_box;

use ambigram_benches::{attachments, compile, english_sentences, f_structures, large_lexicon};
use ambigram_engine::{Generator, Grammar, Parser, TwoLevel};
use ambigram_testsuites::{AMBIGUITY, ENGLISH, KIMMO};
use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};

fn compiling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile");
    group.sample_size(10).bench_function("english", |bencher| bencher.iter(|| compile(ENGLISH)));
    for count in [1_000, 10_000] {
        let source = large_lexicon(count);
        group.throughput(Throughput::Elements(count as u64));
        group.bench_function(BenchmarkId::new("entries", count), |bencher| {
            bencher.iter(|| compile(&[("large.lfg", &source)]))
        });
    }
}

fn opening(criterion: &mut Criterion) {
    let (mut group, folder) = (criterion.benchmark_group("open and parse"), tempfile::tempdir().unwrap());
    for count in [1_000, 100_000] {
        let path = folder.path().join("large.amb");
        compile(&[("large.lfg", &large_lexicon(count))]).write(&path).unwrap();
        group.bench_function(BenchmarkId::new("entries", count), |bencher| {
            bencher.iter(|| Parser::new(&Grammar::open(&path).unwrap()).parse("w500 sleeps").unwrap().optimal())
        });
    }
}

fn parsing(criterion: &mut Criterion) {
    let (mut group, grammar) = (criterion.benchmark_group("parse"), compile(AMBIGUITY).grammar());
    for count in [20, 40, 80] {
        let sentence = attachments(count);
        group.bench_function(BenchmarkId::new("attachments", count), |bencher| {
            bencher.iter(|| Parser::new(&grammar).parse(&sentence).unwrap().optimal())
        });
    }
    let (grammar, sentences) = (compile(ENGLISH).grammar(), english_sentences());
    group.throughput(Throughput::Elements(sentences.len() as u64));
    group.bench_function("english", |bencher| bencher.iter(|| f_structures(&grammar, &sentences)));
}

fn generating(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("generate");
    let adjectives = vec!["brown damp eager furry hungry nimble quiet sleek otters catch eels"];
    for (name, files, sentences) in [("english", ENGLISH, english_sentences()), ("orders", AMBIGUITY, adjectives)] {
        let grammar = compile(files).grammar();
        let inputs = f_structures(&grammar, &sentences);
        group.throughput(Throughput::Elements(inputs.len() as u64));
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let mut generator = Generator::new(&grammar);
                inputs.iter().for_each(|input| _ = black_box(generator.generate(input).unwrap().count()));
            })
        });
    }
}

/// The network, with and without the word grammar, beside the search that runs the rules as it goes.
fn analysing(criterion: &mut Criterion) {
    let (mut group, grammar) = (criterion.benchmark_group("two-level"), compile(KIMMO).grammar());
    let roots = ["fox", "finch", "owl", "hunt", "watch", "kind"];
    let stems = ["", "re", "un"].into_iter().flat_map(|prefix| roots.map(|root| format!("{prefix}{root}")));
    let words: Vec<String> =
        stems.flat_map(|stem| ["", "s", "es", "ed", "ers", "ness"].map(|end| stem.clone() + end)).collect();
    group.throughput(Throughput::Elements(words.len() as u64));
    for (name, parses, traces) in [("network", false, false), ("word grammar", true, false), ("traced", false, true)] {
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let mut description = TwoLevel::new(&grammar).unwrap();
                description.set_word_grammar(parses);
                description.set_tracing(traces);
                words.iter().for_each(|word| _ = black_box(description.analyze(word).unwrap()));
            })
        });
    }
}

criterion_group!(stages, analysing, compiling, opening, parsing, generating);
criterion_main!(stages);
