//! The components of a configuration that set values, as opposed to naming files and sections.

use ambigram_engine::OptimalityOrder;

use super::config::{Config, Value};
use super::expand::expander::Parameters;
use crate::diagnostic::{Report, suggestion};
use crate::model::description::{Designator, Schema};
use crate::model::grammar::{Convention, Settings};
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
    joined(values)
        .parse()
        .map_err(|error: ambigram_engine::Error| report.error(values[0].span, error.to_string()))
        .unwrap_or_default()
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
    let mut parameters = Parameters { epsilon: epsilon.unwrap_or_else(|| "e".into()), ..Parameters::default() };
    for value in config.values("PARAMETERS") {
        set_parameter(value, &mut parameters, &mut settings, report);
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
        Some(_) => return settings.conventions.extend(connected_paths(&given)),
        None => {
            return report.warn(
                value.span,
                format!("unknown parameter {name}, which has no effect{}", suggestion(name, PARAMETERS)),
            );
        }
    };
    match choices.iter().position(|choice| choice.eq_ignore_ascii_case(&given)) {
        Some(choice) => *flag = choice == 0,
        None => report.error(value.span, format!("{name} must be {} or {}", choices[0], choices[1])),
    }
}

/// Reads a list such as `(^ INT) GAP m::*`.
fn connected_paths(list: &str) -> Vec<Convention> {
    let spaced = list.replace(['(', ')', '^', '!', '{', '}'], " ");
    let connect = |word: &str| {
        let (name, [mother, daughter]) = match word.strip_suffix('*') {
            Some(projection) => (projection, [Designator::MotherNode, Designator::OwnNode]),
            None => (word, [Designator::Up, Designator::Down]),
        };
        Convention {
            schema: Schema::equal(mother.attribute(name), daughter.attribute(name)),
            unless: Some(name.into()),
        }
    };
    spaced.split_whitespace().map(connect).collect()
}
