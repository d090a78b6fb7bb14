//! Schemata: propositions, their combinations, and template calls.

use super::expander::{Context, Expander};
use crate::diagnostic::suggestion;
use crate::model::description::{Designator, Relation, Schema, Segment};
use crate::model::{ANY_CATEGORY, Name};
use crate::source::Span;
use crate::xle::syntax::{Expr, Kind, Metavariable, Verb};

const BUILT_IN: [&str; 4] = ["CAT", "COMPLETE", "CONCAT", "RIGHTBRANCHING"];
const UNTESTABLE_MARK: &str = "optimality marks can be asserted, but not tested";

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

/// The attributes by which a designator moves about in the tree, if it does.
fn tree_steps(designator: &Designator) -> impl Iterator<Item = &str> {
    let (start, segments) = designator.split();
    let segments = if matches!(start, Designator::OwnNode | Designator::MotherNode) { segments } else { &[] };
    segments.iter().map_while(|segment| match segment {
        Segment::Attribute(name) if matches!(&**name, "MOTHER" | "LEFT_SISTER" | "RIGHT_SISTER" | "WEIGHT") => {
            Some(&**name)
        }
        _ => None,
    })
}

impl Expander<'_> {
    /// The schemata of one category, entry or attribute.
    pub fn description(&mut self, expr: &Expr) -> Schema {
        let schema = self.schema(expr);
        if schema.has_rewrites() {
            self.error(expr.span, "a designator rewrite, `-->`, can only stand in a template");
            return Schema::FALSE;
        }
        schema
    }

    fn fault(&mut self, span: Span, message: impl Into<String>) -> Schema {
        self.error(span, message);
        Schema::FALSE
    }

    fn schema(&mut self, expr: &Expr) -> Schema {
        if !self.has_room(expr.span) {
            return Schema::FALSE;
        }
        let constraining = Context { constraining: true, ..self.context };
        match &*expr.kind {
            Kind::Sequence(parts) => Schema::all(parts.iter().map(|part| self.schema(part))),
            Kind::Braces(parts) if parts.len() == 1 => Schema::any([self.probe_disjunct(&parts[0], Self::schema), Schema::TRUE]),
            Kind::Braces(parts) => Schema::any(parts.iter().map(|part| self.probe_disjunct(part, Self::schema))),
            Kind::Not(part) => match self.within(constraining, |this| this.schema(part)) {
                Schema::Mark { .. } => self.fault(expr.span, UNTESTABLE_MARK),
                schema => schema.negated(),
            },
            Kind::Call(parts) => self.template_call(parts, expr.span),
            Kind::Symbol { name, .. } if matches!(&**name, "TRUE" | "FALSE") => Schema::constant(&**name == "TRUE"),
            Kind::Relation { verb, constraining: true, sides } => {
                if *verb == Verb::HeadPrecedes && !self.parameters.quiet_about_precedence {
                    self.warn(expr.span, "precedence is always constraining, so its `c` adds nothing");
                }
                match self.within(constraining, |this| this.relation(*verb, sides, expr.span)) {
                    Schema::Mark { .. } => self.fault(expr.span, UNTESTABLE_MARK),
                    relation => relation.negated().negated(),
                }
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
        if let (Verb::In(_), Kind::Projection([projection, node])) = (verb, &*right.bare().kind)
            && projection.name().as_deref() == Some("o")
        {
            let on_mother = matches!(*node.bare().kind, Kind::Metavariable(Metavariable::Mother | Metavariable::Up))
                && !self.context.off_path;
            return match self.designator(left) {
                mark @ (Designator::Atom(_) | Designator::Stem) => {
                    self.elementary(Schema::Mark { mark, on_mother }, span)
                }
                _ => self.fault(left.span, "an optimality mark must be a symbol"),
            };
        }
        let sides = [self.designator(left), self.designator(right)];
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
        let steps: Vec<&str> = sides.iter().filter_map(|side| tree_steps(side).last()).collect();
        if steps.iter().any(|&step| step != "WEIGHT") {
            return self.fault(span, "sisters and grandmothers can only be tested for existence");
        }
        let is_test = !steps.is_empty() || verb == Verb::AtMost;
        let equal = (verb == Verb::AtMost).then(|| Schema::Relate(Relation::Equal, sides.clone()));
        let schema = Schema::any([self.elementary(Schema::Relate(relation, sides), span)].into_iter().chain(equal));
        if is_test { schema.negated().negated() } else { schema }
    }

    /// Checks an elementary schema where its place in the source is still known.
    fn elementary(&mut self, schema: Schema, span: Span) -> Schema {
        if self.context.constraining {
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
            if form.thematic.iter().chain(&form.nonthematic).any(is_outside) {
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
            ("CONCAT", [_, _, ..]) => Schema::Concat(
                arguments
                    .iter()
                    .map(|part| part.name().map_or_else(|| self.designator(part), Designator::Atom))
                    .collect(),
            ),
            // It only reshapes a rule for XLE's speed, and the chart here has no need of that.
            ("RIGHTBRANCHING", []) => return Schema::TRUE,
            _ if BUILT_IN.contains(&&*name) => {
                return self
                    .fault(span, format!("this is the wrong number of arguments for the built-in template {name}"));
            }
            _ => {
                let nearest = suggestion(&name, templates.keys().map(|name| &**name).chain(BUILT_IN));
                return self.fault(span, format!("undefined template {name}{nearest}"));
            }
        };
        self.elementary(schema, span)
    }
}
