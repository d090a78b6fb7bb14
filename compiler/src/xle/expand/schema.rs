//! Schemata: propositions, their combinations, and template calls.

use super::expander::{Context, Expander};
use super::local::spell_out;
use super::node::{End, end_of, marked_by};
use super::slip::unbound_names;
use crate::diagnostic::suggestion;
use crate::model::description::{Designator, Relation, Schema};
use crate::model::{ANY_CATEGORY, Name};
use crate::source::Span;
use crate::xle::syntax::{Expr, Kind, Metavariable, Verb};

pub const BUILT_IN: [&str; 4] = ["CAT", "COMPLETE", "CONCAT", "RIGHTBRANCHING"];

/// The value of a relation between constants, as the parameters of a macro give.
fn decide(relation: Relation, sides: &[Designator; 2]) -> Option<bool> {
    let is_atom = |designator: &Designator| matches!(designator, Designator::Atom(_));
    match (relation, sides) {
        (Relation::Equal, [left, right]) if is_atom(left) && is_atom(right) => Some(left == right),
        (Relation::Member(_), [member, Designator::Closed(members)])
            if is_atom(member) && members.iter().all(is_atom) =>
        {
            Some(members.contains(member))
        }
        _ => None,
    }
}

/// Whether `expr` is an equation with the symbol c, as `= c` is read.
fn equates_with_c(expr: &Expr) -> bool {
    matches!(&*expr.kind, Kind::Relation { constraining: false, sides, .. } if sides[1].name().as_deref() == Some("c"))
}

fn is_value(expr: &Expr) -> bool {
    expr.name().is_some_and(|name| !matches!(&*name, "TRUE" | "FALSE"))
}

impl Expander<'_> {
    /// The schemata of one category, entry or attribute.
    pub fn description(&mut self, expr: &Expr) -> Schema {
        let schema = self.schema(expr);
        if schema.has_rewrites() {
            self.error(expr.span, "a designator rewrite, `-->`, can only stand in a template");
            return Schema::FALSE;
        }
        // Expanding it again gives each warning its place and its chain of calls.
        if !self.context.off_path && !self.context.constraining {
            self.unbound = unbound_names(&schema);
            if !self.unbound.is_empty() {
                self.schema(expr);
                self.unbound.clear();
            }
        }
        spell_out(schema, &self.settings.governable).unwrap_or_else(|reason| self.fault(expr.span, reason))
    }

    pub fn fault(&mut self, span: Span, message: impl Into<String>) -> Schema {
        self.error(span, message);
        Schema::FALSE
    }

    fn schema(&mut self, expr: &Expr) -> Schema {
        let schema = self.unattributed(expr);
        if self.tracer.is_some() { self.attribute(schema, expr) } else { schema }
    }

    fn unattributed(&mut self, expr: &Expr) -> Schema {
        if !self.has_room(expr.span) {
            return Schema::FALSE;
        }
        let constraining = Context { constraining: true, ..self.context };
        match &*expr.kind {
            Kind::Sequence(parts) => match parts.windows(2).find(|pair| equates_with_c(&pair[0]) && is_value(&pair[1])) {
                Some(pair) => self.fault(pair[0].span, "the `c` of a constraining relation must touch its sign, as in `=c`"),
                None => Schema::all(parts.iter().map(|part| self.schema(part))),
            },
            Kind::Braces(parts) if parts.len() == 1 => Schema::any([self.probe_disjunct(&parts[0], Self::schema), Schema::TRUE]),
            Kind::Braces(parts) => Schema::any(parts.iter().map(|part| self.probe_disjunct(part, Self::schema))),
            Kind::Not(part) => self.within(constraining, |this| this.schema(part)).negated(),
            Kind::Call(parts) => self.template_call(parts, expr.span),
            Kind::Symbol { name, .. } if matches!(&**name, "TRUE" | "FALSE") => Schema::constant(&**name == "TRUE"),
            Kind::Relation { verb, constraining: true, sides } => {
                if *verb == Verb::HeadPrecedes && !self.parameters.quiet_about_precedence {
                    self.warn(expr.span, "precedence is always constraining, so its `c` adds nothing");
                }
                self.within(constraining, |this| this.relation(*verb, sides, expr.span)).negated().negated()
            }
            Kind::Relation { verb, sides, .. } => self.relation(*verb, sides, expr.span),
            _ => match self.designator(expr) {
                Designator::Atom(name) => self.fault(expr.span, format!("the symbol {name} cannot stand alone as a constraint; is a `;`, an `@` or a period missing before it?")),
                Designator::Form(_) | Designator::Instance(_) | Designator::Stem => self.fault(expr.span, "a constant always exists, so it cannot stand alone as a constraint"),
                designator => self.elementary(Schema::Exists(designator), expr.span),
            },
        }
    }

    fn relation(&mut self, verb: Verb, [left, right]: &[Expr; 2], span: Span) -> Schema {
        // Off a path there is no node, and a mark counts once for each attribute that carries it.
        let is_marked = matches!(&*right.bare().kind, Kind::Projection([name, node])
            if name.name().as_deref() == Some("o") && matches!(*node.kind, Kind::Metavariable(Metavariable::Node | Metavariable::Mother)));
        let context = Context { off_path: self.context.off_path && !is_marked, ..self.context };
        let sides = [self.designator(left), self.within(context, |this| this.designator(right))];
        if let (Verb::In(_), Some(owner)) = (verb, marked_by(&sides[1])) {
            return self.mark(sides[0].clone(), owner, span);
        }
        let relation = match verb {
            Verb::Equals => Relation::Equal,
            Verb::In(scope) => Relation::Member(scope),
            Verb::Subsumes => Relation::Subsumes,
            Verb::HeadPrecedes => Relation::HeadPrecedes,
            Verb::Outscopes => Relation::Outscopes,
            Verb::Less | Verb::AtMost => Relation::Less,
            Verb::Rewrites => Relation::Rewrite,
        };
        if let Some(truth) = decide(relation, &sides) {
            return Schema::constant(truth);
        }
        self.advise_on_relation(relation, &sides, span);
        // A weight is given by the tree. It can be copied, but never imposed.
        let is_weight = |side: &Designator| end_of(side) == Some(End::Weight);
        let is_constant = |side: &Designator| matches!(side, Designator::Atom(_) | Designator::Closed(_));
        let is_copy = verb == Verb::Equals && !sides.iter().all(is_weight) && !sides.iter().any(is_constant);
        let is_test = sides.iter().any(is_weight) && !is_copy || verb == Verb::AtMost;
        let equal = (verb == Verb::AtMost).then(|| Schema::Relate(Relation::Equal, sides.clone()));
        let schema = Schema::any([self.elementary(Schema::Relate(relation, sides), span)].into_iter().chain(equal));
        if is_test { schema.negated().negated() } else { schema }
    }

    /// Checks an elementary schema where its place in the source is still known.
    pub fn elementary(&mut self, schema: Schema, span: Span) -> Schema {
        if !self.keeps_to_the_tree(&schema, span) {
            return Schema::FALSE;
        } else if self.context.constraining {
            if let Some(construct) = schema.refusal_as_constraint() {
                return self.fault(span, format!("{construct} cannot be negated or made constraining"));
            }
        } else if self.parameters.pred_prefix_check
            && let Some((owner, form)) = schema.pred_equation()
        {
            let is_outside = |argument: &Designator| {
                let ((start, path), (owner_start, owner_path)) = (argument.split(), owner.split());
                !path.is_empty() && (start != owner_start || !path.starts_with(owner_path))
            };
            if form.arguments().any(is_outside) {
                self.error(span, "an argument of this semantic form is not inside the f-structure that has the PRED (Pred-prefix-check)");
            }
        }
        if !self.features.is_empty() {
            self.features.violations(&schema, self.settings).into_iter().for_each(|message| self.warn(span, message));
        }
        if let Some(usage) = &mut self.usage {
            let chain = || Expander::chain(&self.calls);
            schema.for_each_designator(&mut |designator| {
                designator.for_each_attribute(&mut |name| usage.attributes.note(name, span, chain))
            });
            match &schema {
                Schema::Mark { mark: Designator::Atom(mark), .. } => usage.marks.note(mark, span, chain),
                Schema::Mark { .. } => usage.has_variable_marks = true,
                Schema::Category(_, names) => names.iter().for_each(|name| usage.tested.note(name, span, chain)),
                _ => {}
            }
        }
        schema
    }

    /// An epsilon is no node, so among CAT's categories it stands for having none.
    fn category_test(&mut self, designator: &Expr, listed: Vec<Name>, span: Span) -> Schema {
        let (designator, parameters) = (self.designator(designator), self.parameters);
        let (epsilons, categories): (Vec<Name>, Vec<Name>) =
            listed.into_iter().partition(|name| *name == parameters.epsilon && !parameters.preserve_epsilons);
        if epsilons.is_empty() {
            return self.elementary(Schema::Category(designator, categories), span);
        }
        // No node maps to a semantic form, so that is as realised as its f-structure is.
        let owner = match designator.last_attribute() {
            Some((name, start, before)) if &**name == "PRED" => Designator::join(start, before),
            _ => designator.clone(),
        };
        let unrealised = Schema::Category(owner, vec![ANY_CATEGORY.into()]).negated();
        let realised =
            (!categories.is_empty()).then(|| self.elementary(Schema::Category(designator, categories), span));
        Schema::any(realised.into_iter().chain([unrealised]))
    }

    fn template_call(&mut self, parts: &[Expr], span: Span) -> Schema {
        let (Some(name), arguments) = (parts[0].name(), &parts[1..]) else {
            return self.fault(span, "what follows `@` here is not a name");
        };
        let templates = &self.definitions.templates;
        if let Some(template) =
            templates.get(&name).filter(|template| &*name != "CAT" || template.parameters.len() == arguments.len())
        {
            let expand = |this: &mut Self, body: &Expr| {
                let schema = this.schema(body);
                if schema.has_rewrites() { this.rewrite(schema, span) } else { schema }
            };
            return self.invoke("template", template, arguments, span, expand).unwrap_or(Schema::FALSE);
        }
        let schema = match (&*name, arguments) {
            ("CAT", [designator, categories]) => {
                let listed = match &*categories.bare().kind {
                    Kind::Braces(alternatives) => alternatives.iter().flat_map(Expr::items).map(Expr::name).collect(),
                    _ => categories.name().map(|name| vec![name]),
                };
                let Some(listed) = listed else {
                    return self.fault(categories.span, "CAT needs a category, or several in braces");
                };
                return self.category_test(designator, listed, span);
            }
            ("COMPLETE", [designator]) => Schema::Complete(self.designator(designator)),
            ("CONCAT", [_, _, ..]) => Schema::Concat(arguments.iter().map(|part| self.text(part)).collect()),
            // It only reshapes a rule for XLE's speed, and the chart here has no need of that.
            ("RIGHTBRANCHING", []) => return Schema::TRUE,
            _ if BUILT_IN.contains(&&*name) => {
                return self
                    .fault(span, format!("this is the wrong number of arguments for the built-in template {name}"));
            }
            _ => {
                let nearest = match self.definitions.abbreviations.contains_key(&name) {
                    true => format!("; {name} is a macro, which stands among the daughters, or in a path"),
                    false => suggestion(&name, templates.keys().map(|name| &**name).chain(BUILT_IN)),
                };
                return self.fault(span, format!("undefined template {name}{nearest}"));
            }
        };
        self.elementary(schema, span)
    }
}
