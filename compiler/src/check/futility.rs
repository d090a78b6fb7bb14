//! Rules and entries that no sentence can use, whatever the rest of the grammar supplies.

use std::collections::{BTreeMap, BTreeSet};

use crate::automaton::network::Network;
use crate::automaton::predicate::Alphabet;
use crate::diagnostic::Report;
use crate::model::Name;
use crate::model::description::{Designator, Relation, Schema, Segment};
use crate::model::grammar::{Grammar, Rule};
use crate::model::pattern::Patterns;

/// The automaton of a rule, with the category of each label.
struct Backbone {
    network: Network,
    categories: BTreeMap<u32, Name>,
}

impl Backbone {
    fn of(rule: &Rule) -> Option<Backbone> {
        let mut alphabet = Alphabet::of(&rule.daughters);
        let network = alphabet.compile(&rule.daughters).ok()?;
        let labels = network.states.iter().flat_map(|state| &state.arcs).map(|arc| arc.0);
        let category = |label| Some((label, alphabet.symbols[alphabet.label(label).symbol? as usize].clone()));
        let categories = labels.filter_map(category).collect();
        Some(Backbone { network, categories })
    }

    /// Whether some string of it has only categories that `is_usable`.
    fn accepts(&self, is_usable: impl Fn(&str) -> bool) -> bool {
        let (mut stack, mut reached) = (vec![0], BTreeSet::new());
        while let Some(state) = stack.pop() {
            let state = self.network.state(state);
            if state.accepts {
                return true;
            }
            let arcs = state.arcs.iter().filter(|arc| self.categories.get(&arc.0).is_none_or(|name| is_usable(name)));
            stack.extend(arcs.map(|arc| arc.1).filter(|&target| reached.insert(target)));
        }
        false
    }
}

/// Warns of rules that match nothing, and of those that never stop needing themselves.
pub fn rules(grammar: &Grammar, report: &mut Report) {
    let lexical: BTreeSet<&str> = grammar.lexicon.entries().map(|entry| &*entry.category).collect();
    let mut waiting = Vec::new();
    for rule in &grammar.rules {
        match Backbone::of(rule) {
            Some(backbone) if backbone.accepts(|_| true) => waiting.push((rule, backbone)),
            // A parameterized rule may well have nothing to offer for some of its arguments.
            Some(_) if !rule.mother.contains('[') => {
                report.warn(rule.span, format!("the rule for {} matches no string of daughters", rule.mother))
            }
            _ => {}
        }
    }
    waiting.retain(|(rule, _)| !lexical.contains(&*rule.mother));
    let mut endless: BTreeSet<&str> = waiting.iter().map(|(rule, _)| &*rule.mother).collect();
    loop {
        let before = waiting.len();
        waiting.retain(|(rule, backbone)| {
            !(backbone.accepts(|name| !endless.contains(name)) && endless.remove(&*rule.mother))
        });
        if waiting.len() == before {
            break;
        }
    }
    let backbones: BTreeMap<&str, &Backbone> = waiting.iter().map(|(rule, own)| (&*rule.mother, own)).collect();
    for (rule, _) in &waiting {
        // The rules that only depend on an endless one are not at fault.
        let (mut stack, mut reached) = (vec![&*rule.mother], BTreeSet::new());
        while let Some(name) = stack.pop() {
            let daughters = backbones.get(name).into_iter().flat_map(|backbone| backbone.categories.values());
            stack.extend(daughters.map(|name| &**name).filter(|&name| reached.insert(name)));
        }
        if reached.contains(&*rule.mother) {
            report.warn(rule.span, format!("the rule for {} never ends: each of its expansions recurs", rule.mother));
        }
    }
}

/// The attributes of a path that is one string from `^`.
fn attributes(designator: &Designator) -> Option<Vec<&str>> {
    let (Designator::Up, segments) = designator.split() else { return None };
    segments.iter().map(|segment| if let Segment::Attribute(name) = segment { Some(&**name) } else { None }).collect()
}

/// How a description defeats itself, going by what it says outside every disjunction.
pub fn contradiction(schema: &Schema, governable: Option<&Patterns>) -> Option<String> {
    let conjuncts = if let Schema::All(parts) = schema { parts } else { std::slice::from_ref(schema) };
    let mut values: BTreeMap<Vec<&str>, &str> = BTreeMap::new();
    for conjunct in conjuncts {
        if let Schema::Relate(Relation::Equal, [path, Designator::Atom(value)]) = conjunct
            && let Some(path) = attributes(path).filter(|path| !path.is_empty())
            && let Some(other) = values.insert(path.clone(), value).filter(|other| *other != &**value)
        {
            return Some(format!("its {} is both {other} and {value}", path.join(" ")));
        }
    }
    let (_, form) = conjuncts.iter().filter_map(Schema::pred_equation).find(|(owner, _)| *owner == Designator::Up)?;
    let arguments = form.arguments().filter(|argument| !argument.split().1.is_empty());
    let governed: Vec<&str> = arguments.map(|argument| Some(attributes(argument)?[0])).collect::<Option<_>>()?;
    let functions = values.iter().filter(|(_, value)| **value != "NULL").map(|(path, _)| path[0]);
    let mut ungoverned =
        functions.filter(|name| governable.is_some_and(|g| g.matches(name)) && !governed.contains(name));
    ungoverned.next().map(|name| format!("its PRED does not govern its {name}"))
}
