//! The grammars in `xlfg/cases/`, which carry their tests in comments that begin with `//>`.
//!
//! | Test | Meaning |
//! |---|---|
//! | `2 SENTENCE`, `1+1 CATEGORY: PHRASE` | Its count. Each analysis must generate it again |
//! | `has A / B`, `lacks PATH` | Lines of `FStructure::facts` for its best analysis |
//! | `tree TREE`, `roles NAME: ROLES`, `strings A / B` | That analysis's tree, one form's roles, and what it generates |
//! | `parses only` | Anywhere in the file: the grammar builds no f-structure to generate from |

use std::time::Duration;

use ambigram_engine::{Analysis, Generator, Grammar, OptimalityOrder, Parser, Value};

type Outcome = Result<(), Box<dyn std::error::Error>>;

const TIMEOUT: Option<Duration> = Some(Duration::from_secs(30));

fn same(found: &str, expected: &str) -> Outcome {
    if found == expected { Ok(()) } else { Err(format!("found {found}").into()) }
}

struct Trial<'g> {
    grammar: &'g Grammar,
    generates: bool,
    category: &'g str,
    best: Option<Analysis>,
}

impl<'g> Trial<'g> {
    fn generator(&self) -> Generator<'g> {
        let mut generator = Generator::new(self.grammar);
        generator.set_timeout(TIMEOUT);
        generator
    }

    fn parse(&mut self, item: &'g str, count: &str) -> Outcome {
        let phrase;
        (self.category, phrase) = item.split_once(": ").unwrap_or((self.grammar.root_category(), item));
        let mut parser = Parser::new(self.grammar);
        parser.set_timeout(TIMEOUT);
        let mut parse = parser.parse_as(self.category, phrase)?;
        self.best = parse.analyses().next().transpose()?;
        same(format!("{}+{}", parse.optimal(), parse.unoptimal()).trim_end_matches("+0"), count)?;
        let mut generator = self.generator();
        generator.set_order(&OptimalityOrder::default());
        for analysis in parse.analyses().filter(|_| self.generates) {
            let strings = generator.generate_all(self.category, [&analysis?.f_structure])?;
            if !strings.contains(phrase) {
                return Err(format!("it is not generated again, among {:?}", strings.packed(200)).into());
            }
        }
        Ok(())
    }

    fn inspect(&self, key: &str, text: &str) -> Outcome {
        let Analysis { tree, f_structure, .. } = self.best.as_ref().ok_or("there is no analysis")?;
        let facts = f_structure.facts();
        let holds = match key {
            "has" => text.split(" / ").all(|wanted| facts.iter().any(|fact| fact == wanted)),
            "lacks" => !facts.iter().any(|fact| fact.starts_with(text)),
            "tree" => return same(&tree.to_string(), text),
            "roles" => f_structure.forms().any(|(_, form)| {
                let roles: Vec<&str> = form.roles.iter().flatten().map(String::as_str).collect();
                text.split_once(": ").is_some_and(|(name, wanted)| {
                    form.function == Value::Atom(name.into()) && roles.join(" ") == wanted
                })
            }),
            "strings" => {
                let mut strings: Vec<String> =
                    self.generator().generate_all(self.category, [f_structure])?.iter().take(50).collect();
                strings.sort();
                return same(&strings.join(" / "), text);
            }
            _ => return Err("unknown test".into()),
        };
        if holds { Ok(()) } else { Err(format!("found {}", facts.join(" / ")).into()) }
    }
}

fn run(name: &str) {
    let path = crate::path(&format!("cases/{name}.xlfg"));
    let (grammar, source) = (crate::compile(&path), std::fs::read_to_string(&path).unwrap());
    let tests: Vec<(&str, &str)> =
        source.lines().filter_map(|line| line.strip_prefix("//> ")?.split_once(' ')).collect();
    assert!(["0", "1"].iter().all(|count| tests.iter().any(|test| test.0 == *count)), "it must accept and reject");
    let mut trial =
        Trial { grammar: &grammar, generates: !tests.contains(&("parses", "only")), category: "", best: None };
    let mut failures = String::new();
    for (key, text) in tests.into_iter().filter(|test| test.0 != "parses") {
        let is_count = key.starts_with(|c: char| c.is_ascii_digit());
        if let Err(failure) = if is_count { trial.parse(text, key) } else { trial.inspect(key, text) } {
            failures += &format!("{key} {text}: {failure}\n");
        }
    }
    assert!(failures.is_empty(), "\n{failures}");
}

macro_rules! cases {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            run(stringify!($name));
        }
    )*};
}

cases!(rules values frames unchecked complex tables constraints paths coordination lexicon ranking);
