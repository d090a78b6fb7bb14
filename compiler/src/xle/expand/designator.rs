//! Designators, and the paths in them.

use std::rc::Rc;

use super::expander::{Context, Expander};
use super::node::end_of;
use super::predicate::annotate;
use crate::diagnostic::suggestion;
use crate::model::Name;
use crate::model::description::{Designator, Form, Move, Segment, Uncertainty};
use crate::model::regular::Regular;
use crate::xle::syntax::{Definition, Expr, Kind, Metavariable};

const UNANCHORED: &str = "a path must begin with a designator such as ^, ! or a local name, or end with one";

/// Whether `expr` denotes a structure, as the start of a path must.
fn is_anchor(expr: &Expr) -> bool {
    match &*expr.bare().kind {
        Kind::Metavariable(_) | Kind::Local(_) | Kind::Projection(_) | Kind::Restriction(_) | Kind::Form { .. } => true,
        Kind::Instance(base) => is_anchor(base),
        Kind::Parentheses(path) => path.items().first().into_iter().chain(path.items().last()).any(is_anchor),
        _ => false,
    }
}

/// The base of an instantiated symbol.
fn instantiated(expr: &Expr) -> Option<&str> {
    match &*expr.bare().kind {
        Kind::Symbol { name, escaped: false } => name.strip_suffix('_').filter(|base| !base.is_empty()),
        _ => None,
    }
}

impl<'a> Expander<'a> {
    fn faulty(&mut self, expr: &Expr, message: &str) -> Designator {
        self.error(expr.span, message);
        Designator::Local("\0faulty".into())
    }

    /// An argument of CONCAT.
    pub fn text(&mut self, expr: &Expr) -> Designator {
        if let Some(base) = instantiated(expr) {
            let advice = format!("write {base}`_ to keep it, or {base} for the name of the instantiated symbol");
            self.warn(expr.span, format!("CONCAT takes the underscore of {base}_ as text; {advice}"));
        }
        expr.name().map_or_else(|| self.designator(expr), Designator::Atom)
    }

    pub fn designator(&mut self, expr: &Expr) -> Designator {
        let expr = expr.bare();
        if let Some(base) = instantiated(expr) {
            return Designator::Instance(Box::new(Designator::Atom(base.into())));
        } else if let Some(name) = expr.name() {
            return Designator::Atom(name);
        }
        match &*expr.kind {
            Kind::Metavariable(name) => self.metavariable(*name, expr),
            Kind::Local(name) => match &**name {
                "stem" | "stem_" if !self.context.in_lexicon => {
                    self.faulty(expr, "%stem has a meaning only in a lexical entry")
                }
                "stem" => Designator::Stem,
                "stem_" => Designator::Instance(Box::new(Designator::Stem)),
                _ => {
                    self.advise_on_name(name, expr.span);
                    Designator::Local(name.clone())
                }
            },
            Kind::Instance(base) => Designator::Instance(Box::new(self.designator(base))),
            Kind::Parentheses(path) => self.application(path),
            Kind::Braces(members) if members.len() == 1 => {
                Designator::Closed(members[0].items().iter().map(|member| self.designator(member)).collect())
            }
            Kind::Braces(_) => {
                self.faulty(expr, "values have no disjunction; write `$ {a b}`, or a disjunction of schemata")
            }
            Kind::Annotated(_) | Kind::Repeat { .. } => {
                self.faulty(expr, "this stands where a designator is needed; is a `;` missing before it?")
            }
            Kind::Projection([name, projected]) => match (name.name().as_deref(), self.designator(projected)) {
                (Some("f"), Designator::OwnNode) if self.context.in_lexicon => Designator::Up,
                (Some("f"), Designator::OwnNode) => Designator::Down,
                (Some("f"), Designator::MotherNode) => Designator::Up,
                (_, Designator::Atom(_)) => self.faulty(expr, "a projection applies to a designator, as in (s::^ REL)"),
                (Some("f"), other) if end_of(&other).is_none() => {
                    self.faulty(expr, "f:: applies to a node: f::* is `!`, and f::M* is `^`")
                }
                (Some(name), projected) => projected.attribute(&format!("{name}::")),
                (None, _) => self.faulty(name, "a projection is named by a symbol"),
            },
            Kind::Restriction([whole, attribute]) => match (self.designator(whole), attribute.name()) {
                (Designator::Restricted(whole, names), Some(name)) => {
                    Designator::Restricted(whole, [names, vec![name]].concat())
                }
                (whole, Some(name)) => Designator::Restricted(Box::new(whole), vec![name]),
                (_, None) => self.faulty(attribute, "only an attribute can be restricted away"),
            },
            Kind::Form { parts, thematic } => {
                let function = parts[0].name().map_or_else(|| self.designator(&parts[0]), Designator::Atom);
                let mut arguments: Vec<Designator> = parts[1..].iter().map(|part| self.designator(part)).collect();
                arguments
                    .iter()
                    .zip(&parts[1..])
                    .for_each(|(argument, part)| self.advise_on_argument(argument, part.span));
                let nonthematic = arguments.split_off(*thematic);
                Designator::Form(Box::new(Form { function, thematic: arguments, nonthematic, roles: Vec::new() }))
            }
            _ => self.faulty(expr, "this stands where a designator is needed"),
        }
    }

    fn metavariable(&mut self, name: Metavariable, expr: &Expr) -> Designator {
        match (name, self.context.off_path) {
            (Metavariable::Owner, true) | (Metavariable::Up, false) => Designator::Up,
            // A word has the f-structure of its category.
            (Metavariable::Down, false) if self.context.in_lexicon => Designator::Up,
            (Metavariable::Value, true) | (Metavariable::Down, false) => Designator::Down,
            (Metavariable::Node, false) => Designator::OwnNode,
            (Metavariable::Mother, false) => Designator::MotherNode,
            (Metavariable::LeftSister, false) => Designator::OwnNode.attribute("LEFT_SISTER"),
            (Metavariable::RightSister, false) => Designator::OwnNode.attribute("RIGHT_SISTER"),
            (_, true) => self.faulty(expr, "the only metavariables in an off-path constraint are <- and ->"),
            (_, false) => self.faulty(expr, "<- and -> have a meaning only in an off-path constraint"),
        }
    }

    /// What is between the parentheses of `(^ SUBJ NUM)` or of `(XCOMP SUBJ !)`.
    fn application(&mut self, path: &Expr) -> Designator {
        let is_metavariable = |expr: &Expr| matches!(*expr.bare().kind, Kind::Metavariable(_));
        match path.items() {
            [first, rest @ ..]
                if is_anchor(first) && !rest.last().is_some_and(is_metavariable)
                    || first.name().as_deref() == Some("NULL") =>
            {
                let mut designator = self.designator(first);
                rest.iter().for_each(|item| self.extend(&mut designator, item));
                designator
            }
            [before @ .., last] if is_anchor(last) => {
                let mut uncertainty =
                    Regular::Sequence(before.iter().map(|item| self.uncertainty(item, true)).collect());
                uncertainty.reverse();
                self.designator(last).then(Segment::Uncertain { path: uncertainty, inside_out: true })
            }
            _ if self.context.in_lexicon => self.faulty(path, UNANCHORED),
            _ => self.faulty(path, &format!("{UNANCHORED}; if this is a daughter, a `;` is missing before it")),
        }
    }

    /// An abbreviation that a path can use. One with c-structure annotations only shares an attribute's name.
    fn path_abbreviation(&self, expr: &Expr) -> Option<&'a Definition> {
        let is_phrasal = |kind: &Kind| matches!(kind, Kind::Metavariable(Metavariable::Up | Metavariable::Down));
        let definition = self.definitions.abbreviations.get(&expr.name()?)?;
        (definition.parameters.is_empty() && !definition.body.contains(&is_phrasal)).then_some(definition)
    }

    /// Expands a call or an abbreviation in a path.
    fn in_path<T>(&mut self, expr: &Expr, expand: impl FnOnce(&mut Self, &Expr) -> T) -> Option<T> {
        let Kind::Call(parts) = &*expr.kind else {
            return self.invoke("macro", self.path_abbreviation(expr)?, &[], expr.span, expand);
        };
        let (name, definitions) = (parts[0].name().unwrap_or_default(), self.definitions);
        match (definitions.abbreviations.get(&name), definitions.templates.get(&name)) {
            (Some(definition), _) => self.invoke("macro", definition, &parts[1..], expr.span, expand),
            (_, Some(definition)) => self.invoke("template", definition, &parts[1..], expr.span, expand),
            _ => {
                self.error(
                    expr.span,
                    format!(
                        "undefined macro {name}{}",
                        suggestion(&name, definitions.abbreviations.keys().map(|name| &**name))
                    ),
                );
                None
            }
        }
    }

    fn is_abbreviated(&self, expr: &Expr) -> bool {
        matches!(*expr.kind, Kind::Call(_)) || self.path_abbreviation(expr).is_some()
    }

    /// Adds one item of an outside-in path. Only what is merely concatenated is constructive.
    fn extend(&mut self, designator: &mut Designator, item: &Expr) {
        let item = &as_path(item.bare());
        let segment = match (&*item.kind, attribute_name(item)) {
            _ if self.is_epsilon(item) || !self.has_room(item.span) => return,
            (Kind::Sequence(items), _) => return items.iter().for_each(|item| self.extend(designator, item)),
            _ if self.is_abbreviated(item) => match self.in_path(item, |this, body| this.extend(designator, body)) {
                Some(()) => return,
                None => Segment::Uncertain { path: Regular::nothing(), inside_out: false },
            },
            (_, Some(name)) if *designator == Designator::OwnNode && &*name == "MOTHER" => {
                return *designator = Designator::MotherNode;
            }
            (_, Some(name)) => Segment::Attribute(name),
            _ if is_anchor(item) => Segment::Variable(self.designator(item)),
            _ => Segment::Uncertain { path: self.uncertainty(item, false), inside_out: false },
        };
        *designator = std::mem::replace(designator, Designator::Up).then(segment);
    }

    fn uncertainty(&mut self, expr: &Expr, inside_out: bool) -> Uncertainty {
        let expr = &as_path(expr);

        if is_anchor(expr) {
            self.error(expr.span, "a designator cannot stand inside a functional uncertainty or an inside-out path");
            return Regular::nothing();
        } else if let Some(path) = self.operator(expr, &mut |this, part| this.uncertainty(part, inside_out)) {
            return path;
        }
        match (&*expr.kind, attribute_name(expr)) {
            _ if self.is_epsilon(expr) => Regular::empty_string(),
            _ if self.is_abbreviated(expr) => {
                self.in_path(expr, |this, body| this.uncertainty(body, inside_out)).unwrap_or_else(Regular::nothing)
            }
            (_, Some(name)) => if inside_out { Move::Parent(name) } else { Move::Existing(name) }.alone(),
            (Kind::Member, _) => if inside_out { Move::Container } else { Move::Member }.alone(),
            (Kind::Annotated([term, _]), _) if self.is_epsilon(term) => {
                self.error(expr.span, "an off-path constraint needs an attribute to be attached to");
                Regular::nothing()
            }
            (Kind::Annotated([term, schemata]), _) => {
                let schema = self.within(Context { off_path: true, ..self.context }, |this| this.description(schemata));
                let mut path = self.uncertainty(term, inside_out);
                annotate(&mut path, &Rc::new(schema));
                path
            }
            _ => {
                self.error(expr.span, "this stands where a path needs an attribute");
                Regular::nothing()
            }
        }
    }
}

/// An argument of a template is read as a symbol, in which `+` and `?` are mere characters.
fn as_path(expr: &Expr) -> Expr {
    let Kind::Symbol { name, escaped: false } = &*expr.kind else { return expr.clone() };
    match name.strip_suffix('+').filter(|base| base.ends_with(char::is_alphanumeric)) {
        Some(base) => Expr::new(Kind::Repeat { body: Expr::symbol(base, expr.span), min: 1, max: None }, expr.span),
        None if &**name == "?" => Expr::new(Kind::Any, expr.span),
        None => expr.clone(),
    }
}

/// As an attribute, an instantiated symbol is the ordinary one.
fn attribute_name(expr: &Expr) -> Option<Name> {
    instantiated(expr).map(Name::from).or_else(|| expr.name())
}
