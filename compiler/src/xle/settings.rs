//! The components of a configuration that set values, as opposed to naming files and sections.

use ambigram_engine::OptimalityOrder;
use rustc_hash::FxHashSet;

use super::config::{Config, Value};
use super::expand::expander::Parameters;
use crate::diagnostic::{Report, suggestion};
use crate::model::description::{Designator, Schema};
use crate::model::grammar::{Convention, Settings};
use crate::model::is_projection;
use crate::model::pattern::Patterns;

const PARAMETERS: [&str; 9] = [
    "ALLOWEMPTYNODES",
    "PRESERVEEPSILONS",
    "Pred-prefix-check",
    "Warn-of-argument-adjustment",
    "Do-not-warn-about-subc-precedence",
    "Ignore-grammar-errors",
    "Treat-grammar-warnings-as-errors",
    "Metacategory-constraints",
    "PathsConnectedByDefault",
];

fn patterns(config: &Config, component: &str) -> Patterns {
    Patterns(config.values(component).iter().map(|value| value.text.clone()).collect())
}

fn joined(values: &[Value]) -> String {
    values.iter().map(Value::plain).collect::<Vec<_>>().join(" ")
}

fn order(config: &Config, component: &str, report: &mut Report) -> OptimalityOrder {
    let values = config.values(component);
    warn_of_punctuation(config, component, &[',', ';', '|', '{', '}'], report);
    let order: OptimalityOrder = joined(values)
        .parse()
        .map_err(|error: ambigram_engine::Error| report.error(values[0].span, error.to_string()))
        .unwrap_or_default();
    let mut seen = FxHashSet::default();
    for mark in order.marks().filter(|&mark| !seen.insert(mark)) {
        report.warn(values[0].span, format!("{mark} is in {component} twice, and has the stronger of its ranks"));
    }
    order
}

/// The items of a list are separated by space alone, so any of `marks` becomes part of a name.
fn warn_of_punctuation(config: &Config, component: &str, marks: &[char], report: &mut Report) {
    let is_punctuated = |value: &&Value| value.text.contains(marks) && !value.text.contains(['`', '[']);
    if let Some(value) = config.values(component).iter().find(is_punctuated) {
        let message = format!("only spaces separate the items of {component}, so `{}` is one name", value.text);
        report.warn(value.span, message);
    }
}

pub fn read(config: &Config, report: &mut Report) -> (Settings, Parameters) {
    let mut category = |component| config.one(component, report).map(|value| value.plain().into());
    let (root, reparse, epsilon) = (category("ROOTCAT"), category("REPARSECAT"), category("EPSILON"));
    let mut settings = Settings {
        name: config.name.clone(),
        version: Some(joined(config.values("GRAMMARVERSION"))).filter(|version| !version.is_empty()),
        root: root.unwrap_or_else(|| "S".into()),
        reparse,
        governable: patterns(config, "GOVERNABLERELATIONS"),
        semantic: patterns(config, "SEMANTICFUNCTIONS"),
        nondistributive: patterns(config, "NONDISTRIBUTIVES"),
        parse_order: order(config, "OPTIMALITYORDER", report),
        generation_order: order(config, "GENOPTIMALITYORDER", report),
        conventions: vec![Convention { schema: Schema::equal(Designator::Up, Designator::Down), unless: None }],
        ..Settings::default()
    };
    for pattern in patterns(config, "EXTERNALATTRIBUTES").0 {
        settings.external.0.extend(match pattern.as_str() {
            "GOVERNABLERELATIONS" => settings.governable.0.clone(),
            "SEMANTICFUNCTIONS" => settings.semantic.0.clone(),
            _ => vec![pattern],
        });
    }
    for component in ["GOVERNABLERELATIONS", "SEMANTICFUNCTIONS", "NONDISTRIBUTIVES", "EXTERNALATTRIBUTES"] {
        warn_of_punctuation(config, component, &[',', ';', '|', '{', '}', '(', ')'], report);
    }
    let mut parameters = Parameters { epsilon: epsilon.unwrap_or_else(|| "e".into()), ..Parameters::default() };
    for value in config.values("PARAMETERS") {
        set_parameter(value, &mut parameters, &mut settings, report);
    }
    // XLE passes over other parameters in silence, so they must never become errors.
    for value in config.values("PARAMETERS").iter().filter(|_| !parameters.warnings_are_errors) {
        if let Some(&[name, ..]) = value.words().as_deref()
            && !PARAMETERS.iter().any(|known| known.eq_ignore_ascii_case(name))
        {
            let nearest = suggestion(name, PARAMETERS);
            report.warn(value.span, format!("unknown parameter {name}, which has no effect{nearest}"));
        }
    }
    settings.empty_categories.extend(parameters.preserve_epsilons.then(|| parameters.epsilon.clone()));
    (settings, parameters)
}

fn set_parameter(value: &Value, parameters: &mut Parameters, settings: &mut Settings, report: &mut Report) {
    let words = value.words().unwrap_or_default();
    let [name, given @ ..] = words.as_slice() else {
        return report.error(value.span, "a parameter is written like (ALLOWEMPTYNODES TRUE)");
    };
    let given = given.join(" ");
    let (flag, choices) = match PARAMETERS.iter().position(|known| known.eq_ignore_ascii_case(name)) {
        Some(0) => (&mut parameters.allow_empty_nodes, ["TRUE", "FALSE"]),
        Some(1) => (&mut parameters.preserve_epsilons, ["TRUE", "FALSE"]),
        Some(2) => (&mut parameters.pred_prefix_check, ["TRUE", "FALSE"]),
        Some(3) => (&mut parameters.warn_of_adjustment, ["TRUE", "FALSE"]),
        Some(4) => (&mut parameters.quiet_about_precedence, ["TRUE", "FALSE"]),
        Some(5) => (&mut parameters.ignore_errors, ["TRUE", "FALSE"]),
        Some(6) => (&mut parameters.warnings_are_errors, ["TRUE", "FALSE"]),
        Some(7) => (&mut parameters.relabel_metacategories, ["Relabeled", "Distributed"]),
        Some(_) => {
            return match connected_paths(&given) {
                Some(conventions) => settings.conventions.extend(conventions),
                None => report.error(value.span, format!("{name} takes paths like (^ WH), (! WH), WH and m::*")),
            };
        }
        None => return,
    };
    match choices.iter().position(|choice| choice.eq_ignore_ascii_case(&given)) {
        Some(choice) => *flag = choice == 0,
        None => report.error(value.span, format!("{name} must be {} or {}", choices[0], choices[1])),
    }
}

/// Reads a list such as `(^ INT) GAP m::*`.
fn connected_paths(list: &str) -> Option<Vec<Convention>> {
    let spaced = ["(", ")", "^", "!"]
        .iter()
        .fold(list.replace(['{', '}'], " "), |text, mark| text.replace(mark, &format!(" {mark} ")));
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let (mut rest, mut conventions) = (words.as_slice(), Vec::new());
    loop {
        let word;
        (word, rest) = match rest {
            [] => return Some(conventions),
            ["(", "^" | "!", word, ")", rest @ ..] => (*word, rest),
            ["^" | "!", ..] => return None,
            ["(" | ")", after @ ..] => {
                rest = after;
                continue;
            }
            [word, rest @ ..] => (*word, rest),
        };
        let (name, [mother, daughter]) = match word.strip_suffix('*').filter(|name| is_projection(name)) {
            Some(projection) => (projection, [Designator::MotherNode, Designator::OwnNode]),
            None if word.contains([':', '*']) => return None,
            None => (word, [Designator::Up, Designator::Down]),
        };
        let schema = Schema::equal(mother.attribute(name), daughter.attribute(name));
        conventions.push(Convention { schema, unless: Some(name.into()) });
    }
}
