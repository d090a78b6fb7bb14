//! What expansion needs at every step: the definitions, the chain of calls, and the report.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::diagnostic::{Finding, Note, Report};
use crate::model::Name;
use crate::model::grammar::Settings;
use crate::origin::Tracer;
use crate::probe::Probes;
use crate::source::Span;
use crate::usage::Usage;
use crate::xle::features::Features;
use crate::xle::syntax::{Definition, Expr, Kind, Parameter};

const MAX_CALL_DEPTH: usize = 200;
/// The most expressions that one rule or entry may expand to.
const MAX_EXPANSION: usize = 2_000_000;

pub type Table = IndexMap<Name, Definition, FxBuildHasher>;

#[derive(Default)]
pub struct Definitions {
    pub templates: Table,
    /// Macros and metacategories.
    pub abbreviations: Table,
    /// A parameterized rule is under its name as written, such as `VP[_form]`.
    pub rules: Table,
}

/// The PARAMETERS of the configuration, and its epsilon.
#[derive(Default)]
pub struct Parameters {
    pub epsilon: Name,
    pub allow_empty_nodes: bool,
    pub preserve_epsilons: bool,
    pub pred_prefix_check: bool,
    pub warn_of_adjustment: bool,
    pub quiet_about_precedence: bool,
    pub relabel_metacategories: bool,
    pub ignore_errors: bool,
    pub warnings_are_errors: bool,
}

/// Where the schema being expanded stands.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub in_lexicon: bool,
    pub constraining: bool,
    pub off_path: bool,
}

pub struct Call {
    pub kind: &'static str,
    pub name: Name,
    pub span: Span,
    /// The body of its definition.
    body: Span,
    /// The call in whose definition this one is written. For a call that was passed in as an
    /// argument, that is not the one before it.
    caller: Option<usize>,
}

pub struct Expander<'a> {
    pub definitions: &'a Definitions,
    pub parameters: &'a Parameters,
    pub settings: &'a Settings,
    pub features: &'a Features,
    pub report: &'a mut Report,
    pub usage: Option<&'a mut Usage>,
    pub probes: Option<&'a mut Probes>,
    pub tracer: Option<&'a mut Tracer>,
    pub context: Context,
    pub calls: Vec<Call>,
    /// The kinds and names of the definitions that were expanded.
    pub used: FxHashSet<(&'static str, Name)>,
    /// The categories that rules mention and that have not been looked at yet.
    pub mentioned: Vec<(Name, Span)>,
    /// The local names to warn of, while a description that never defines them is expanded again.
    pub unbound: Vec<Name>,
    expanded: usize,
}

impl<'a> Expander<'a> {
    pub fn new(
        definitions: &'a Definitions,
        parameters: &'a Parameters,
        settings: &'a Settings,
        features: &'a Features,
        report: &'a mut Report,
        usage: Option<&'a mut Usage>,
    ) -> Expander<'a> {
        let (context, calls, used, mentioned) = Default::default();
        Expander {
            definitions,
            parameters,
            settings,
            features,
            report,
            usage,
            probes: None,
            tracer: None,
            context,
            calls,
            used,
            mentioned,
            unbound: Vec::new(),
            expanded: 0,
        }
    }

    /// Begins a rule or an entry.
    pub fn begin(&mut self, context: Context) {
        (self.context, self.expanded) = (context, 0);
    }

    /// The calls that led here, the innermost first.
    pub fn chain(calls: &[Call]) -> Vec<Note> {
        calls.iter().rev().map(|call| (format!("in the {} {}, called", call.kind, call.name), call.span)).collect()
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.report.add(Finding::error(span, message).noting(Expander::chain(&self.calls)));
    }

    pub fn warn(&mut self, span: Span, message: impl Into<String>) {
        self.report.add(Finding::warning(span, message).noting(Expander::chain(&self.calls)));
    }

    /// Counts one expression, and says whether expansion may go on.
    pub fn has_room(&mut self, span: Span) -> bool {
        self.expanded += 1;
        if self.expanded == MAX_EXPANSION {
            let outermost = self.calls.first().map_or(span, |call| call.span);
            self.report.error(outermost, "this expands to more than two million expressions");
        }
        self.expanded < MAX_EXPANSION
    }

    pub fn within<T>(&mut self, context: Context, expand: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = expand(self);
        self.context = outer;
        result
    }

    /// Expands the body of `definition` for one call. It is `None` if the call is faulty or recursive.
    pub fn invoke<T>(
        &mut self,
        kind: &'static str,
        definition: &Definition,
        arguments: &[Expr],
        span: Span,
        expand: impl FnOnce(&mut Self, &Expr) -> T,
    ) -> Option<T> {
        let (name, parameters) = (&definition.name, &definition.parameters);
        let holds = |call: &Call| span.file == call.body.file && (call.body.start..call.body.end).contains(&span.start);
        let caller = self.calls.iter().rposition(holds);
        let mut callers = std::iter::successors(caller, |&at| self.calls[at].caller);
        // An edited definition has no one place, but a call without arguments cannot soundly recur.
        let is_repeated = |call: &Call| arguments.is_empty() && call.span == span && call.name == *name;
        if callers.any(|at| self.calls[at].body == definition.body.span) || self.calls.iter().any(is_repeated) {
            let result = if kind == "template" { "FALSE" } else { "matching nothing" };
            self.warn(span, format!("the {kind} {name} leads back to itself; this call is taken as {result}"));
            return None;
        }
        if self.calls.len() == MAX_CALL_DEPTH {
            self.report.error(span, format!("calls are nested more than {MAX_CALL_DEPTH} deep here"));
            return None;
        }
        let is_short = parameters.iter().skip(arguments.len()).any(|parameter| !parameter.optional);
        if is_short || arguments.len() > parameters.len() {
            let plural = if parameters.len() == 1 { "" } else { "s" };
            let message = format!(
                "the {kind} {name} takes {} argument{plural}, and this call has {}",
                parameters.len(),
                arguments.len()
            );
            if kind != "template" {
                self.error(span, message);
                return None;
            }
            let outcome =
                if is_short { "the other parameters stand for themselves" } else { "the rest are passed over" };
            self.warn(span, format!("{message}; {outcome}"));
        }
        let absent = Expr::new(Kind::Sequence(Vec::new()), span);
        let bind = |(at, parameter): (usize, &Parameter)| {
            Some((parameter.name.clone(), arguments.get(at).or(parameter.optional.then_some(&absent))?.clone()))
        };
        let bindings: Vec<(Name, Expr)> = parameters.iter().enumerate().filter_map(bind).collect();
        let body = if bindings.is_empty() { definition.body.clone() } else { definition.body.substitute(&bindings) };
        if self.usage.is_some() {
            self.used.insert((kind, name.clone()));
        }
        self.calls.push(Call { kind, name: name.clone(), span, body: definition.body.span, caller });
        let result = expand(self, &body);
        self.calls.pop();
        Some(result)
    }
}
