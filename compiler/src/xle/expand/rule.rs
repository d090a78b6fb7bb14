//! C-structure rules: metacategories, macros, phantom nodes, parameters and the METARULEMACRO.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expander::{Context, Expander};
use super::predicate::{Predicate, annotate};
use crate::diagnostic::suggestion;
use crate::model::description::{Designator, Schema, Term};
use crate::model::grammar::Rule;
use crate::model::regular::{Operator, Regular};
use crate::model::{Name, STEM_SUFFIX};
use crate::source::Span;
use crate::xle::syntax::{Definition, Expr, Kind};

const METARULEMACRO: &str = "METARULEMACRO";
const MAX_INSTANCES: usize = 100_000;
/// Begins the name of the node that a relabelled phantom has.
const PHANTOM: char = '@';

type Daughters = Predicate<Name>;

/// The base and the arguments of a complex category.
fn split_complex(name: &str) -> Option<(String, Vec<&str>)> {
    let (name, suffix) = name.strip_suffix(STEM_SUFFIX).map_or((name, ""), |name| (name, STEM_SUFFIX));
    let (base, arguments) = name.strip_suffix(']')?.split_once('[')?;
    let mut depth = 0;
    let is_separator = |c: char| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == ',' && depth == 0
    };
    Some((format!("{base}{suffix}"), arguments.split(is_separator).collect()))
}

impl Expander<'_> {
    /// Every plain rule, and the instances of parameterized ones that they or `roots` call for.
    pub fn rules(&mut self, roots: impl IntoIterator<Item = (Name, Span)>) -> Vec<Rule> {
        let plain = self.definitions.rules.values().filter(|rule| rule.parameters.is_empty());
        let mut queue: Vec<(Name, Span)> = plain.map(|rule| (rule.name.clone(), rule.span)).chain(roots).collect();
        let (mut rules, mut seen, mut next) = (Vec::<Rule>::new(), FxHashSet::default(), 0);
        while let Some((name, span)) = queue.get(next).cloned() {
            next += 1;
            if !seen.insert(name.clone()) {
                continue;
            } else if seen.len() > self.definitions.rules.len() + MAX_INSTANCES || name.len() > 2_000 {
                self.report.error(span, "parameterized rules call for ever more instances from here");
                break;
            }
            self.begin(Context::default());
            rules.extend(self.rule(&name, span));
            queue.append(&mut self.mentioned);
        }
        let mut unvisited: FxHashMap<Name, usize> =
            (0..rules.len()).filter(|&at| rules[at].spliced).map(|at| (rules[at].mother.clone(), at)).collect();
        for at in 0..rules.len() {
            if unvisited.remove(&rules[at].mother).is_some() {
                self.cut_recursion(&mut rules, at, &mut unvisited, &mut Vec::new());
            }
        }
        rules
    }

    /// A relabelled metacategory is a rule, but it can no more contain itself than any other can.
    fn cut_recursion(
        &mut self,
        rules: &mut [Rule],
        at: usize,
        unvisited: &mut FxHashMap<Name, usize>,
        open: &mut Vec<Name>,
    ) {
        open.push(rules[at].mother.clone());
        let (span, mut daughters) = (rules[at].span, Vec::new());
        rules[at].daughters.for_each_term_mut(&mut |term| match &term.symbol {
            Some(name) if open.contains(name) => {
                let name = name.trim_start_matches(PHANTOM);
                self.warn(
                    span,
                    format!("the metacategory {name} leads back to itself; that use is taken as matching nothing"),
                );
                term.schemata.push(Rc::new(Schema::FALSE));
            }
            name => daughters.extend(name.clone()),
        });
        for daughter in daughters {
            if let Some(next) = unvisited.remove(&daughter) {
                self.cut_recursion(rules, next, unvisited, open);
            }
        }
        open.pop();
    }

    fn rule(&mut self, name: &Name, span: Span) -> Option<Rule> {
        let is_phantom = name.starts_with(PHANTOM) && self.parameters.relabel_metacategories;
        let (rule, spliced) = match self.rule_for(&name[usize::from(is_phantom)..], span) {
            Some(rule) => (rule, is_phantom),
            // A metacategory is a node only when it is relabelled or is the root.
            None => (
                self.metacategory(name)?.clone(),
                self.settings.root != *name && self.settings.reparse.as_ref() != Some(name),
            ),
        };
        let daughters = match self.definitions.abbreviations.get(METARULEMACRO).filter(|_| !spliced && rule.is_rule) {
            Some(metarule) => {
                let arguments = [Expr::symbol(name, rule.span), Expr::symbol(&rule.name, rule.span), rule.body];
                let is_sound = metarule.parameters.len() == arguments.len();
                if !is_sound {
                    self.error(metarule.span, "METARULEMACRO needs three parameters, as in (_CAT _BASECAT _RHS)");
                }
                let expanded = is_sound.then(|| self.invoke("macro", metarule, &arguments, rule.span, Self::daughters));
                expanded.flatten().unwrap_or_else(Regular::nothing)
            }
            None => self.daughters(&rule.body),
        };
        let daughters = self.probe_rule(rule.span, daughters);
        Some(Rule { mother: name.clone(), daughters: self.without_empty_string(daughters), spliced, span: rule.span })
    }

    fn metacategory(&self, name: &str) -> Option<&Definition> {
        self.definitions
            .abbreviations
            .get(name)
            .filter(|definition| definition.parameters.iter().all(|parameter| parameter.optional))
    }

    /// The rule of a category, with its parameters filled in.
    fn rule_for(&mut self, name: &str, span: Span) -> Option<Definition> {
        let rules = &self.definitions.rules;
        let Some((base, arguments)) = split_complex(name) else { return rules.get(name).cloned() };
        let fits = |(_, rule): &(&Name, &Definition)| *rule.name == base && rule.parameters.len() == arguments.len();
        // Of several schemata, the one that spells out most of the arguments applies.
        let spelt = |(_, rule): &(&Name, &Definition)| {
            let pairs = || rule.parameters.iter().zip(&arguments);
            (
                pairs().filter(|(p, argument)| &*p.name == **argument).count(),
                pairs().filter(|(p, _)| p.name.starts_with('_')).count(),
            )
        };
        let Some((written, rule)) = rules.iter().filter(fits).max_by_key(spelt) else {
            if let Some(other) = rules.values().find(|rule| *rule.name == base && !rule.parameters.is_empty()) {
                self.warn(
                    span,
                    format!("{name} has no rule: the rule for {base} takes {} parameters", other.parameters.len()),
                );
            }
            return None;
        };
        self.used.insert(("rule", written.clone()));
        let mut bindings = Vec::new();
        for (parameter, argument) in rule.parameters.iter().zip(arguments) {
            if let Some(values) =
                parameter.values.as_ref().filter(|values| !values.iter().any(|value| &**value == argument))
            {
                self.error(
                    span,
                    format!(
                        "{argument} is not a declared value of {} in the rule for {base}: {}",
                        parameter.name,
                        values.join(" ")
                    ),
                );
            }
            bindings.push((parameter.name.clone(), Expr::symbol(argument, span)));
        }
        Some(Definition { parameters: Vec::new(), body: rule.body.substitute(&bindings), ..rule.clone() })
    }

    fn without_empty_string(&self, daughters: Daughters) -> Daughters {
        let epsilon = Regular::Term(Term::bare(Some(self.parameters.epsilon.clone())));
        match (self.parameters.allow_empty_nodes, self.parameters.preserve_epsilons) {
            (true, _) => daughters,
            (false, true) => Regular::binary(Operator::Difference, daughters, epsilon.repeat(0, None)),
            (false, false) => daughters.non_empty(),
        }
    }

    fn category(&mut self, name: Name, span: Span) -> Daughters {
        if let Some(usage) = &mut self.usage {
            usage.daughters.note(&name, span, || Expander::chain(&self.calls));
        }
        self.mentioned.push((name.clone(), span));
        Regular::Term(Term::bare(Some(name)))
    }

    fn daughters(&mut self, expr: &Expr) -> Daughters {
        if let Some(predicate) = self.operator(expr, &mut |this, part| this.probe_operand(expr, part, Self::daughters))
        {
            return predicate;
        }
        match (&*expr.kind, expr.name()) {
            _ if self.is_epsilon(expr) => self.epsilon(None),
            (_, Some(name)) => {
                match self.definitions.abbreviations.get(&name).filter(|_| self.metacategory(&name).is_some()) {
                    Some(_) if self.parameters.relabel_metacategories => {
                        self.used.insert(("macro", name.clone()));
                        self.category(name, expr.span)
                    }
                    Some(metacategory) => self.in_place("metacategory", metacategory, expr.span),
                    None => self.category(name, expr.span),
                }
            }
            (Kind::Annotated([term, schemata]), _) => self.annotated(term, schemata),
            (Kind::Call(parts), _) => self.macro_call(parts, expr.span),
            _ => {
                self.error(expr.span, "this stands where a rule needs a category or a regular predicate");
                Regular::nothing()
            }
        }
    }

    fn epsilon(&self, schema: Option<Rc<Schema>>) -> Daughters {
        let symbol = self.parameters.preserve_epsilons.then(|| self.parameters.epsilon.clone());
        Regular::Term(Term { symbol, schemata: schema.into_iter().collect() })
    }

    /// The expansion of a metacategory or a phantom node.
    fn in_place(&mut self, kind: &'static str, definition: &Definition, span: Span) -> Daughters {
        let daughters = self.invoke(kind, definition, &[], span, Self::daughters);
        let daughters = daughters.map(|daughters| self.probe_rule(definition.span, daughters));
        daughters.map_or_else(Regular::nothing, |daughters| self.without_empty_string(daughters))
    }

    fn is_macro_call(&self, expr: &Expr) -> bool {
        matches!(&*expr.bare().kind, Kind::Call(parts) if parts[0].name().is_some_and(|name| self.definitions.abbreviations.contains_key(&name)))
    }

    fn annotated(&mut self, term: &Expr, schemata: &Expr) -> Daughters {
        let schema = Rc::new(self.description(schemata));
        let is_epsilon = self.is_epsilon(term);
        if !is_epsilon && !self.is_macro_call(term) {
            let mut daughters = self.daughters(term);
            annotate(&mut daughters, &schema);
            return daughters;
        }
        if schema.mentions(|designator| *designator == Designator::Down) {
            let what = if is_epsilon { "an epsilon" } else { "a macro call" };
            self.error(schemata.span, format!("`!` has no meaning in the schemata of {what}, which is no node"));
        }
        match is_epsilon {
            // A condition on parameters is decided here, and leaves no node even if epsilons are preserved.
            true if schema.truth().is_none() => self.epsilon(Some(schema)),
            true => Regular::Term(Term { symbol: None, schemata: vec![schema] }),
            false => Regular::Sequence(vec![
                self.daughters(term),
                Regular::Term(Term { symbol: None, schemata: vec![schema] }),
            ]),
        }
    }

    fn macro_call(&mut self, parts: &[Expr], span: Span) -> Daughters {
        let Some(name) = parts[0].name() else {
            self.error(span, "what follows `@` here is not a name");
            return Regular::nothing();
        };
        let abbreviations = &self.definitions.abbreviations;
        if let Some(definition) = abbreviations.get(&name) {
            return self
                .invoke("macro", definition, &parts[1..], span, Self::daughters)
                .unwrap_or_else(Regular::nothing);
        }
        match self.rule_for(&name, span).filter(|_| parts.len() == 1) {
            Some(_) if self.parameters.relabel_metacategories => self.category(format!("{PHANTOM}{name}").into(), span),
            Some(rule) => self.in_place("phantom node", &Definition { name, ..rule }, span),
            None => {
                let advice = match self.definitions.templates.contains_key(&name) {
                    true => format!("; {name} is a template, which belongs after a category and its colon"),
                    false => suggestion(&name, abbreviations.keys().map(|name| &**name)),
                };
                self.error(span, format!("undefined macro {name}{advice}"));
                Regular::nothing()
            }
        }
    }
}
