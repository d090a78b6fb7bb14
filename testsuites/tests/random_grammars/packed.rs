//! Asks Ambigram about a sentence, and compares its answer with the naive one.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use ambigram_compiler::Compiler;
use ambigram_engine::packed::unpack::Unpacked;
use ambigram_engine::{Error, FStructure, Parser, Value};

use crate::naive;
use crate::outcome::{Analysis, Matrix, Outcome};
use crate::syntax::{Grammar, Name, name};

/// A disagreement. Shrinking keeps its `kind`.
pub struct Fault {
    pub kind: &'static str,
    pub details: String,
}

pub fn compile(grammar: &Grammar) -> Result<ambigram_engine::Grammar, Fault> {
    match catch_unwind(|| Compiler::new().compile_files([("random.lfg", grammar.to_string())])) {
        Ok(Ok(compiled)) => Ok(compiled.grammar()),
        Ok(Err(diagnostics)) => Err(Fault { kind: "the grammar is refused", details: diagnostics.to_string() }),
        Err(_) => Err(Fault { kind: "the compiler panics", details: String::new() }),
    }
}

/// Says whether the engine answered. It may give up where a subtree's f-structure has no end.
pub fn compare(
    parser: &mut Parser<'_>,
    oracle: &naive::Parser<'_>,
    words: &[Name],
    expected: &Outcome,
) -> Result<bool, Fault> {
    let fault =
        |kind, found: &dyn ToString| Fault { kind, details: format!("naive: {expected}packed: {}", found.to_string()) };
    let found = match catch_unwind(AssertUnwindSafe(|| parse(parser, words, expected.analyses.len() + 6))) {
        Ok(Ok(found)) => found,
        Ok(Err(Error::Limit(reason))) if reason.contains("without end") => return Ok(false),
        Ok(Err(error)) => return Err(fault("the engine gives an error", &error)),
        Err(_) => return Err(fault("the engine panics", &"")),
    };
    let kind = if (found.counts, found.is_starred) != (expected.counts, expected.is_starred) {
        "the counts differ"
    } else if found.bag(expected.has_copies) != expected.bag(expected.has_copies) {
        "the analyses differ"
    } else if !found.analyses.is_sorted_by_key(|analysis| oracle.profile(analysis.marks.clone())) {
        "the analyses are not listed best first"
    } else {
        return compare_packed_form(parser, words, found, expected.has_copies).map(|()| true);
    };
    Err(fault(kind, &found))
}

/// The packed form must unpack to the optimal analyses.
fn compare_packed_form(
    parser: &mut Parser<'_>,
    words: &[Name],
    mut listed: Outcome,
    has_copies: bool,
) -> Result<(), Fault> {
    listed.analyses.retain(|analysis| analysis.optimal);
    let fault = |kind, found: &dyn ToString| Fault {
        kind,
        details: format!("listed: {listed}unpacked: {}", found.to_string()),
    };
    let packed = parser.parse(&words.join(" ")).and_then(|mut parse| parse.packed_forest());
    let mut found = Outcome::default();
    for analysis in packed.map_err(|error| fault("packing gives an error", &error))?.analyses() {
        found.analyses.push(described(analysis.map_err(|reason| fault("the packed form is inconsistent", &reason))?));
    }
    if found.bag(has_copies) == listed.bag(has_copies) { Ok(()) } else { Err(fault("the packed form differs", &found)) }
}

fn described(analysis: Unpacked) -> Analysis {
    Analysis {
        tree: analysis.tree.map(|tree| tree.to_string()).unwrap_or_default(),
        matrix: matrix(&analysis.f_structure),
        marks: analysis.marks.iter().map(|mark| name(mark)).collect(),
        optimal: analysis.optimal,
    }
}

pub fn parse(parser: &mut Parser<'_>, words: &[Name], most: usize) -> Result<Outcome, Error> {
    // Only so that a loop fails the test instead of hanging it.
    parser.set_timeout(Some(Duration::from_secs(20)));
    let mut parse = parser.parse(&words.join(" "))?;
    let counts = [parse.optimal(), parse.unoptimal()].map(|count| count.to_u64().unwrap_or(u64::MAX));
    let mut outcome = Outcome { counts, is_starred: parse.is_ungrammatical(), ..Outcome::default() };
    for analysis in parse.analyses().take(most) {
        outcome.analyses.push(described(analysis?.into()));
    }
    Ok(outcome)
}

pub fn matrix(f_structure: &FStructure) -> Matrix {
    Matrix::explore(Value::Unit(f_structure.root()), |value| match value {
        Value::Atom(atom) => (atom.clone(), Vec::new()),
        Value::Instance(base) => (format!("{base}_"), Vec::new()),
        Value::Form(form) => {
            let form = &f_structure[*form];
            let mut edges = vec![("FN".into(), form.function.clone())];
            for (prefix, arguments) in [("ARG", &form.thematic), ("NOTARG", &form.nonthematic)] {
                edges.extend(
                    arguments.iter().zip(1..).map(|(value, number)| (format!("{prefix}{number}"), value.clone())),
                );
            }
            ("form".into(), edges)
        }
        Value::Unit(unit) => {
            let unit = &f_structure[*unit];
            let members = unit.members.iter().map(|member| ("$".into(), member.clone()));
            let narrower = unit.outscopes.iter().map(|&narrow| (">s".into(), Value::Unit(narrow)));
            (String::new(), unit.attributes.iter().cloned().chain(members).chain(narrower).collect())
        }
        _ => unreachable!("a kind of value that the test does not know"),
    })
}
