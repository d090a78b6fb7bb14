//! The same test for what only XLFG's notation has: atoms with alternatives, and statements that
//! span a rule's daughters. Its naive solver keeps each atomic value as a set of bits.

use std::collections::BTreeMap;

use ambigram_compiler::Compiler;
use ambigram_engine::Parser;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::outcome::{Analysis, Matrix, Outcome};
use crate::packed;

const WORDS: usize = 3;
const ATOMS: u32 = 4;

/// 0 for `↑` or the number of a daughter, and attributes.
type Path = (usize, Vec<&'static str>);

#[derive(Clone)]
enum Statement {
    Equal(Path, Path),
    Among(Path, u8),
    /// `==` if true, and otherwise `≠`.
    Test(Path, u8, bool),
    If(Path, u8, Box<[Statement; 2]>),
}

fn spelt(atoms: u8) -> String {
    (0..ATOMS).filter(|bit| atoms >> bit & 1 != 0).map(|bit| bit.to_string()).collect::<Vec<_>>().join("|")
}

impl std::fmt::Display for Statement {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let path = |(root, attributes): &Path| {
            format!("({} {})", if *root == 0 { "↑".into() } else { format!("↓{root}") }, attributes.join(" "))
        };
        match self {
            Statement::Equal(a, b) => write!(f, "{} = {};", path(a), path(b)),
            Statement::Among(a, atoms) => write!(f, "{} = {};", path(a), spelt(*atoms)),
            Statement::Test(a, atoms, holds) => {
                write!(f, "{} {} {};", path(a), ["≠", "=="][*holds as usize], spelt(*atoms))
            }
            Statement::If(a, atoms, to) => write!(f, "if ({} == {}) {} else {}", path(a), spelt(*atoms), to[0], to[1]),
        }
    }
}

/// The statements of each word, and of each rule `S → S S [S]`.
struct Grammar {
    words: Vec<Vec<Statement>>,
    rules: Vec<Vec<Statement>>,
}

fn statement(dice: &mut ChaCha8Rng, daughters: usize) -> Statement {
    let path = |dice: &mut ChaCha8Rng, last: &'static str| {
        let function = ["F", "G"].get(dice.random_range(0..4)).copied();
        (dice.random_range(0..=daughters), function.into_iter().chain([last]).collect())
    };
    let atoms = |dice: &mut ChaCha8Rng| dice.random_range(1..16u8) | dice.random_range(0..16u8) & 0b0110;
    let [one, other] = [(); 2].map(|()| ["m", "n"][dice.random_range(0..2)]);
    match dice.random_range(0..10) {
        0..5 => Statement::Among(path(dice, one), atoms(dice)),
        5..7 => Statement::Equal(path(dice, one), path(dice, other)),
        7 => Statement::Test(path(dice, one), atoms(dice), dice.random_bool(0.6)),
        // A branch never names what its condition tests, which would make it a default.
        _ => {
            let branches = [(); 2].map(|()| Statement::Among(path(dice, "m"), atoms(dice)));
            Statement::If(path(dice, "n"), atoms(dice), branches.into())
        }
    }
}

fn invent(dice: &mut ChaCha8Rng) -> Grammar {
    let words = (0..WORDS).map(|_| (0..2).map(|_| statement(dice, 0)).collect()).collect();
    let rule = |_| {
        let attach = |number| {
            let function = Vec::from_iter(["F", "G"].get(dice.random_range(0..3)).copied());
            dice.random_bool(0.85).then_some(Statement::Equal((0, function), (number, Vec::new())))
        };
        let attachments: Vec<Statement> = (1..=3).filter_map(attach).collect();
        attachments.into_iter().chain((0..dice.random_range(0..3)).map(|_| statement(dice, 3))).collect()
    };
    Grammar { words, rules: (0..2).map(rule).collect() }
}

impl std::fmt::Display for Grammar {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let block = |statements: &[Statement]| statements.iter().map(|own| format!("{own} ")).collect::<String>();
        // The mark tells apart two rules that say nothing.
        self.rules.iter().try_for_each(|rule| writeln!(f, "S → S S [S] {{ mark Rule; {}}};", block(rule)))?;
        self.words.iter().zip(0..).try_for_each(|(word, number)| writeln!(f, "w{number} S {{ {}}};", block(word)))
    }
}

/// A tree with one branch of each conditional. A path starts at a constituent, named by its span.
#[derive(Clone, Default)]
struct Derivation {
    tree: String,
    phrases: usize,
    statements: Vec<Statement>,
}

const fn span(from: usize, to: usize) -> usize {
    from * 8 + to
}

/// The ways of applying `statement`, with the constituents `roots` for `↑` and the daughters that are there.
fn instances(statement: &Statement, roots: &[usize]) -> Vec<Vec<Statement>> {
    let at = |(root, attributes): &Path| Some((*roots.get(*root)?, attributes.clone()));
    let only = |own: Option<Statement>| vec![Vec::from_iter(own)];
    match statement {
        Statement::Equal(a, b) => only(at(a).zip(at(b)).map(|(a, b)| Statement::Equal(a, b))),
        Statement::Among(a, atoms) => only(at(a).map(|a| Statement::Among(a, *atoms))),
        Statement::Test(a, atoms, holds) => only(at(a).map(|a| Statement::Test(a, *atoms, *holds))),
        Statement::If(a, atoms, branches) => {
            let [then, otherwise] = branches.each_ref().map(|branch| instances(branch, roots).concat());
            let Some(a) = at(a) else { return vec![otherwise] };
            let guarded = |holds, branch: Vec<_>| [vec![Statement::Test(a.clone(), *atoms, holds)], branch].concat();
            vec![guarded(true, then), guarded(false, otherwise)]
        }
    }
}

fn derivations(grammar: &Grammar, words: &[usize], from: usize, to: usize) -> Vec<Derivation> {
    let annotated = |mut all: Vec<Derivation>, statements: &[Statement], roots: &[usize]| {
        for ways in statements.iter().map(|statement| instances(statement, roots)) {
            let extend = |old: &Derivation, way: &Vec<_>| Derivation {
                statements: [&old.statements[..], way].concat(),
                ..old.clone()
            };
            all = all.iter().flat_map(|old| ways.iter().map(move |way| extend(old, way))).collect();
        }
        all.into_iter().map(|own| Derivation { tree: format!(" (S{})", own.tree), ..own })
    };
    if to == from + 1 {
        let word = Derivation { tree: format!(" w{}", words[from]), ..Derivation::default() };
        return annotated(vec![word], &grammar.words[words[from]], &[span(from, to)]).collect();
    }
    let mut found = Vec::new();
    for (first, second) in (from + 1..to).flat_map(|first| (first + 1..=to).map(move |second| (first, second))) {
        let (mut all, mut roots) = (vec![Derivation { phrases: 1, ..Derivation::default() }], vec![span(from, to)]);
        for (start, end) in
            [(from, first), (first, second), (second, to)].into_iter().filter(|(start, end)| start < end)
        {
            let parts = derivations(grammar, words, start, end);
            let join = |a: &Derivation, b: &Derivation| Derivation {
                tree: format!("{}{}", a.tree, b.tree),
                phrases: a.phrases + b.phrases,
                statements: [&a.statements[..], &b.statements].concat(),
            };
            all = all.iter().flat_map(|a| parts.iter().map(move |b| join(a, b))).collect();
            roots.push(span(start, end));
        }
        found.extend(grammar.rules.iter().flat_map(|rule| annotated(all.clone(), rule, &roots)));
    }
    found
}

#[derive(Clone, Default)]
struct Node {
    forward: Option<usize>,
    atoms: Option<u8>,
    attributes: BTreeMap<&'static str, usize>,
}

struct Graph(Vec<Node>);

impl Graph {
    fn find(&self, node: usize) -> usize {
        self.0[node].forward.map_or(node, |next| self.find(next))
    }

    fn add(&mut self, atoms: Option<u8>) -> usize {
        self.0.push(Node { atoms, ..Node::default() });
        self.0.len() - 1
    }

    fn make(&mut self, (root, attributes): &Path) -> usize {
        attributes.iter().fold(*root, |node, attribute| {
            let (node, fresh) = (self.find(node), self.add(None));
            *self.0[node].attributes.entry(attribute).or_insert(fresh)
        })
    }

    fn unify(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        if a != b {
            let old = std::mem::replace(&mut self.0[b], Node { forward: Some(a), ..Node::default() });
            self.0[a].atoms = self.0[a].atoms.into_iter().chain(old.atoms).reduce(|x, y| x & y);
            for (attribute, value) in old.attributes {
                let owner = self.find(a);
                let own = *self.0[owner].attributes.entry(attribute).or_insert(value);
                self.unify(own, value);
            }
        }
    }

    fn atoms_at(&self, (root, attributes): &Path) -> u8 {
        let end = attributes.iter().try_fold(*root, |node, name| self.0[self.find(node)].attributes.get(name).copied());
        end.and_then(|node| self.0[self.find(node)].atoms).unwrap_or(0)
    }
}

fn solve(derivation: Derivation, root: usize) -> Option<Analysis> {
    let mut graph = Graph(vec![Node::default(); span(8, 0)]);
    for statement in &derivation.statements {
        let (a, b) = match statement {
            Statement::Equal(a, b) => (graph.make(a), graph.make(b)),
            Statement::Among(a, atoms) => (graph.make(a), graph.add(Some(*atoms))),
            _ => continue,
        };
        graph.unify(a, b);
    }
    let fails =
        |own: &Statement| matches!(own, Statement::Test(a, atoms, holds) if (graph.atoms_at(a) & atoms != 0) != *holds);
    if graph.0.iter().any(|node| node.atoms == Some(0)) || derivation.statements.iter().any(fails) {
        return None;
    }
    let is_shown = |name: &str, node: usize| graph.0[node].atoms.is_some() || ["F", "G"].contains(&name);
    let matrix = Matrix::explore(graph.find(root), |&node| {
        let edges = graph.0[node].attributes.iter().map(|(name, &value)| (name.to_string(), graph.find(value)));
        (
            graph.0[node].atoms.map_or(String::new(), spelt),
            edges.filter(|(name, value)| is_shown(name, *value)).collect(),
        )
    });
    Some(Analysis {
        tree: derivation.tree.trim().into(),
        matrix,
        marks: vec!["Rule"; derivation.phrases],
        optimal: true,
    })
}

#[test]
fn alternatives_and_conditionals_agree_with_a_naive_solver() {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in crate::seeds().unwrap_or(0..150) {
        let mut dice = ChaCha8Rng::seed_from_u64(seed);
        let grammar = invent(&mut dice);
        let compiled = Compiler::new().compile_files([("random.xlfg", grammar.to_string())]).unwrap().grammar();
        let mut parser = Parser::new(&compiled);
        // Four words cost the naive solver more than all the shorter sentences together.
        for length in [1, 2, 2, 3, 3].into_iter().chain((seed % 8 == 0).then_some(4)) {
            let words: Vec<usize> = (0..length).map(|_| dice.random_range(0..WORDS)).collect();
            let all = derivations(&grammar, &words, 0, length).into_iter();
            let analyses: Vec<Analysis> = all.filter_map(|derivation| solve(derivation, span(0, length))).collect();
            let expected = Outcome { counts: [analyses.len() as u64, 0], analyses, ..Outcome::default() };
            let sentence: Vec<_> = words.iter().map(|word| crate::syntax::name(&format!("w{word}"))).collect();
            let found = packed::parse(&mut parser, &sentence, usize::MAX).unwrap();
            assert!(
                found.counts == expected.counts && found.bag(false) == expected.bag(false),
                "seed {seed}, {sentence:?}\n{grammar}naive: {expected}packed: {found}"
            );
            *if expected.analyses.is_empty() { &mut rejected } else { &mut accepted } += 1;
        }
    }
    assert!(accepted > rejected / 2 && rejected > accepted / 10, "{accepted} accepted and {rejected} rejected");
}
