//! Runs the cases in `notation/*.cases`, and checks that `docs/notation.md` names each of them.
//!
//! A case is a list of directives. Each begins in the first column, and goes on over indented lines.
//!
//! | Directive | Meaning |
//! |---|---|
//! | `case NAME` | Begins a case |
//! | `config`, `rules`, `templates`, `lexicon`, `features`, `morphology` | The text of that section |
//! | `words a b` | Entries of the categories `A` and `B`, each adding a member to `WORDS` |
//! | `file NAME TEXT` | Another file, or with the name `root.lfg` the whole root file |
//! | `latin-1` | The files are written in that encoding |
//! | `warning TEXT`, `error TEXT` | Part of a message. Any message that is not listed fails the case |
//! | `2 SENTENCE`, `1+1 SENTENCE`, `*1 SENTENCE` | Its count, as XLE writes one |
//! | `tree TREE`, `value PATH = VALUE`, `scope PAIRS` | Of the last sentence, with ` / ` between its analyses |
//! | `strings A / B` | What its best analysis generates under the grammar's own ranking |
//! | `rank MARK LIKE`, `adds MODE LIST` | Sets up the parser or that generator |
//! | `version TEXT` | The grammar's version |
//!
//! A part of the grammar that comes after a test replaces the earlier one. Every analysis must
//! generate its own sentence again, and nothing with another f-structure, scope aside.
//! `CASE=word` in the environment runs the cases so named.

#[path = "generation/facts.rs"]
mod facts;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::time::Duration;

use ambigram_compiler::{Compiler, Diagnostic, Severity};
use ambigram_engine::{
    AddMode, Analysis, FStructure, Generator, Grammar, OptimalityOrder, Parser, Underspecification, Value,
};
use facts::facts;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Each directive for a section, with the component that selects it and the kind in its header.
const SECTIONS: [(&str, &str, &str); 5] = [
    ("rules", "RULES", "RULES"),
    ("templates", "TEMPLATES", "TEMPLATES"),
    ("lexicon", "LEXENTRIES", "LEXICON"),
    ("features", "FEATURES", "FEATURES"),
    ("morphology", "MORPHOLOGY", "MORPHOLOGY"),
];
const TIMEOUT: Option<Duration> = Some(Duration::from_secs(60));
/// How many of an analysis's strings are parsed.
const TRIED: usize = 10;

struct Directive {
    key: String,
    text: String,
    place: String,
}

impl Directive {
    fn is_source(&self) -> bool {
        ["config", "words", "file", "latin-1"].contains(&&*self.key)
            || SECTIONS.iter().any(|(key, ..)| self.key == *key)
    }

    fn is_message(&self) -> bool {
        self.key == "warning" || self.key == "error"
    }

    fn is_count(&self) -> bool {
        self.key.starts_with(|c: char| c.is_ascii_digit() || c == '*')
    }

    fn two_parts(&self) -> (&str, &str) {
        self.text.split_once(char::is_whitespace).unwrap_or((&self.text, ""))
    }
}

fn cases() -> BTreeMap<String, Vec<Directive>> {
    let mut cases = BTreeMap::new();
    for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("notation").read_dir().unwrap() {
        let (file, mut directives) = (file.unwrap(), Vec::<Directive>::new());
        for (line, number) in std::fs::read_to_string(file.path()).unwrap().lines().zip(1..) {
            if let Some(more) = line.strip_prefix("  ") {
                directives.last_mut().unwrap().text.extend(["\n", more]);
            } else if !line.is_empty() && !line.starts_with('#') {
                let (key, text) = line.split_once(' ').unwrap_or((line, ""));
                let place = format!("{}:{number}", file.file_name().to_string_lossy());
                directives.push(Directive { key: key.into(), text: text.into(), place });
            }
        }
        while let Some(start) = directives.iter().rposition(|directive| directive.key == "case") {
            let mut case = directives.split_off(start);
            let heading = case.remove(0);
            assert!(cases.insert(heading.text, case).is_none(), "{}: this name is taken", heading.place);
        }
    }
    cases
}

/// The parts of a case's grammar so far.
#[derive(Default)]
struct Source<'c> {
    parts: BTreeMap<&'c str, &'c str>,
    files: BTreeMap<&'c str, &'c str>,
}

impl Source<'_> {
    fn root(&self) -> String {
        let part = |key: &str| self.parts.get(key).copied().unwrap_or("");
        let entry = |word: &str| format!("{word} {} * %w $ (^ WORDS) (%w PRED)='{word}'.\n", word.to_uppercase());
        let words: String = part("words").split_whitespace().map(entry).collect();
        let (mut config, mut sections) = (part("config").to_owned(), String::new());
        for (key, component, kind) in SECTIONS {
            let text = if key == "lexicon" { words.clone() + part(key) } else { part(key).to_owned() };
            if !text.is_empty() {
                sections += &format!("OWN CASE {kind} (1.0)\n{text}\n----\n");
                if !config.split_whitespace().any(|word| word == component) {
                    config += &format!("\n{component} (OWN CASE).");
                }
            }
        }
        format!("OWN CASE CONFIG (1.0)\n{config}\n----\n{sections}")
    }

    fn compile(&self) -> (Option<Grammar>, Vec<Diagnostic>) {
        let root = self.files.get("root.lfg").map_or_else(|| self.root(), |text| text.to_string());
        let others = self.files.iter().filter(|(name, _)| **name != "root.lfg").map(|(name, text)| (*name, *text));
        let encode = |text: &str| match self.parts.contains_key("latin-1") {
            true => text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
            false => text.as_bytes().to_vec(),
        };
        let files = [("root.lfg", root.as_str())].into_iter().chain(others).map(|(name, text)| (name, encode(text)));
        match Compiler::new().compile_files(files) {
            Ok(compiled) => (Some(compiled.grammar()), compiled.warnings().to_vec()),
            Err(diagnostics) => (None, diagnostics.iter().cloned().collect()),
        }
    }
}

/// A value in brief: an f-structure is shown as the name of its PRED.
fn brief(f: &FStructure, value: &Value) -> String {
    let list = |values: &[Value]| values.iter().map(|value| brief(f, value)).collect::<Vec<_>>();
    match value {
        Value::Atom(name) => name.clone(),
        Value::Instance(name) => format!("{name}_"),
        Value::Form(form) => {
            let form = &f[*form];
            let [thematic, others] = [&form.thematic, &form.nonthematic].map(|values| list(values).join(" "));
            format!("{}<{thematic}>{others}", brief(f, &form.function))
        }
        Value::Unit(unit) => match (f[*unit].get("PRED"), f[*unit].members.as_slice()) {
            (Some(Value::Form(form)), _) => brief(f, &f[*form].function),
            (_, []) => "[]".into(),
            (_, members) => format!("{{{}}}", sorted(list(members), " ")),
        },
        other => format!("{other:?}"),
    }
}

fn sorted(mut texts: Vec<String>, separator: &str) -> String {
    texts.sort();
    texts.join(separator)
}

fn value_at(f: &FStructure, path: &str) -> String {
    let end = path.split_whitespace().try_fold(Value::Unit(f.root()), |value, attribute| match value {
        Value::Unit(unit) => f[unit].get(attribute).cloned(),
        _ => None,
    });
    end.map_or("none".into(), |value| brief(f, &value))
}

fn scope(f: &FStructure) -> String {
    let name = |unit| brief(f, &Value::Unit(unit));
    let pairs = f.units().flat_map(|(wide, unit)| unit.outscopes.iter().map(move |&narrow| (wide, narrow)));
    sorted(pairs.map(|(wide, narrow)| format!("{}>{}", name(wide), name(narrow))).collect(), " ")
}

fn same(found: &str, expected: &str) -> Outcome {
    if found == expected { Ok(()) } else { Err(format!("found {found}").into()) }
}

/// The tests of one grammar.
struct Trial<'g> {
    grammar: &'g Grammar,
    order: OptimalityOrder,
    underspecification: Underspecification,
    analyses: Vec<Analysis>,
}

impl Trial<'_> {
    fn parse(&mut self, sentence: &str, expected: &str) -> Outcome {
        let mut parser = Parser::new(self.grammar);
        parser.set_timeout(TIMEOUT);
        parser.set_order(&self.order);
        let mut parse = parser.parse(sentence)?;
        self.analyses = parse.analyses().take(50).collect::<Result<_, _>>()?;
        let star = if parse.is_ungrammatical() { "*" } else { "" };
        same(format!("{star}{}+{}", parse.optimal(), parse.unoptimal()).trim_end_matches("+0"), expected)?;

        let category = self.grammar.reparse_category().filter(|_| parse.is_reparsed());
        let category = category.unwrap_or(self.grammar.root_category());
        let (mut generator, mut unranked) = (Generator::new(self.grammar), Parser::new(self.grammar));
        unranked.set_order(&OptimalityOrder::default());
        generator.set_timeout(TIMEOUT);
        generator.set_order(&OptimalityOrder::default());
        for analysis in &self.analyses {
            let strings = generator.generate_all(category, [&analysis.f_structure])?;
            if !strings.contains(sentence) {
                return Err(format!("{} is not generated again, among {:?}", analysis.tree, strings.packed(200)).into());
            }
            let wanted = facts_but_scope(&analysis.f_structure);
            for string in strings.iter().take(TRIED).filter(|string| !string.is_empty()) {
                let mut parse = unranked.parse_as(category, &string)?;
                if !parse.analyses().flatten().any(|found| facts_but_scope(&found.f_structure) == wanted) {
                    return Err(format!("{} generates `{string}`, which has other f-structures", analysis.tree).into());
                }
            }
        }
        Ok(())
    }

    fn each(&self, show: impl Fn(&Analysis) -> String) -> String {
        sorted(self.analyses.iter().map(show).collect(), " / ")
    }

    fn run(&mut self, directive: &Directive) -> Outcome {
        let (text, (first, rest)) = (directive.text.as_str(), directive.two_parts());
        match directive.key.as_str() {
            count if directive.is_count() => self.parse(text, count),
            "tree" => same(&self.each(|analysis| analysis.tree.to_string()), text),
            "scope" => same(&self.each(|analysis| scope(&analysis.f_structure)), text),
            "value" => {
                let (path, expected) = text.split_once("= ").ok_or("expected PATH = VALUE")?;
                same(&self.each(|analysis| value_at(&analysis.f_structure, path)), expected)
            }
            "strings" => {
                let mut generator = Generator::new(self.grammar);
                generator.set_underspecification(self.underspecification.clone());
                let strings = generator.generate(&self.analyses.first().ok_or("no analysis")?.f_structure)?;
                same(&sorted(strings.iter().take(50).collect(), " / "), text)
            }
            "rank" => Ok(self.order.set_rank(first, rest)?),
            "adds" => {
                let mode = if first == "remove" { AddMode::Remove } else { AddMode::Add };
                Ok(self.underspecification.set(mode, rest)?)
            }
            "version" => same(self.grammar.version().unwrap_or("none"), text),
            _ => Err("unknown directive".into()),
        }
    }
}

/// Scope facts only rule orders out, and some cases let a string have more or fewer of them.
fn facts_but_scope(f_structure: &FStructure) -> Vec<String> {
    let mut plain = f_structure.clone();
    f_structure.units().for_each(|(unit, _)| plain[unit].outscopes.clear());
    facts(&plain)
}

fn failures_of(case: &[Directive]) -> Vec<String> {
    let (mut source, mut failures) = (Source::default(), Vec::new());
    for round in case.chunk_by(|before, next| before.is_source() || !next.is_source()) {
        for directive in round.iter().filter(|directive| directive.is_source()) {
            match directive.two_parts() {
                (name, text) if directive.key == "file" => source.files.insert(name, text),
                _ => source.parts.insert(&directive.key, &directive.text),
            };
        }
        let (grammar, mut messages) = source.compile();
        for expected in round.iter().filter(|directive| directive.is_message()) {
            let is_it = |found: &mut Diagnostic| {
                (found.severity == Severity::Error) == (expected.key == "error")
                    && found.message.contains(&expected.text)
            };
            if messages.extract_if(.., is_it).count() == 0 {
                failures.push(format!("{}: there is no such {}", expected.place, expected.key));
            }
        }
        failures.extend(messages.iter().map(|message| format!("{}: unexpected {message}", round[0].place)));
        let mut tests = round.iter().filter(|directive| !directive.is_source() && !directive.is_message());
        let Some(grammar) = &grammar else {
            failures.extend(tests.next().map(|test| format!("{}: the grammar does not compile", test.place)));
            continue;
        };
        let (underspecification, analyses) = Default::default();
        let mut trial = Trial { grammar, order: grammar.parse_order(), underspecification, analyses };
        failures.extend(tests.filter_map(|test| {
            Some(format!("{}: {} {}: {}", test.place, test.key, test.text, trial.run(test).err()?))
        }));
    }
    failures
}

#[test]
fn every_case_holds() {
    let (wanted, mut failures) = (std::env::var("CASE").unwrap_or_default(), String::new());
    for (name, case) in cases().iter().filter(|(name, _)| name.contains(&wanted)) {
        failures.extend(failures_of(case).iter().map(|failure| format!("{name}, {failure}\n")));
    }
    assert!(failures.is_empty(), "\n{failures}");
}

#[test]
fn every_case_accepts_and_rejects() {
    for (name, case) in cases() {
        let rejects =
            |directive: &Directive| directive.key == "0" || directive.key.contains('+') || directive.is_message();
        assert!(case.iter().any(|directive| directive.is_count() && directive.key != "0"), "{name} accepts nothing");
        assert!(case.iter().any(rejects), "{name} has no sentence that fails or is outranked, and no message");
    }
}

#[test]
fn the_reference_has_a_row_for_each_case_and_a_case_for_each_row() {
    let page = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/notation.md")).unwrap();
    let lines: Vec<&str> = page.lines().collect();
    let tables =
        lines.split(|line| !line.starts_with('|')).filter(|table| table.len() > 2 && table[0].ends_with("| Case |"));
    let last_cell = |row: &&str| row.rsplit('|').nth(1).unwrap().trim_matches([' ', '`']).to_owned();
    let named: BTreeSet<String> = tables.flat_map(|table| &table[2..]).map(last_cell).collect();
    let cases: BTreeSet<String> = cases().into_keys().collect();
    assert_eq!(named.symmetric_difference(&cases).collect::<Vec<_>>(), Vec::<&String>::new());
}
