//! Feature declarations, and the checking of simple constraints against them.

use indexmap::IndexMap;

use super::syntax::{Declaration, Edit, Expr, Kind, Metavariable, Verb};
use crate::diagnostic::{Report, suggestion};
use crate::model::description::{Designator, Relation, Schema, Segment};
use crate::model::grammar::Settings;
use crate::model::{Name, is_projection};
use crate::source::Span;
use crate::usage::is_built_in;

/// A way in which a feature's value is used.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Value,
    Member,
    Attribute,
}

enum Type {
    All(Vec<Type>),
    Any(Vec<Type>),
    /// `None` stands for `%any`.
    Listed(Use, Option<Vec<Name>>),
}

impl Type {
    fn allows(&self, usage: Use, name: &str) -> bool {
        match self {
            Type::All(parts) => parts.iter().all(|part| part.allows(usage, name)),
            Type::Any(parts) => parts.iter().any(|part| part.allows(usage, name)),
            Type::Listed(kind, names) => {
                *kind == usage && names.as_ref().is_none_or(|names| names.iter().any(|listed| &**listed == name))
            }
        }
    }

    fn names(&self) -> Vec<&str> {
        match self {
            Type::All(parts) | Type::Any(parts) => parts.iter().flat_map(Type::names).collect(),
            Type::Listed(_, names) => names.iter().flatten().map(|name| &**name).collect(),
        }
    }
}

#[derive(Default)]
pub struct Features {
    declared: IndexMap<Name, (Type, Span)>,
}

fn without_underscore(name: &str) -> Name {
    name.strip_suffix('_').filter(|base| !base.is_empty()).unwrap_or(name).into()
}

fn read_type(expr: &Expr, settings: &Settings) -> Result<Type, Span> {
    let each = |parts: &[Expr]| parts.iter().map(|part| read_type(part, settings)).collect::<Result<Vec<_>, _>>();
    let names = |items: &[Expr]| items.iter().map(|item| item.name().map(|name| without_underscore(&name))).collect();
    let is_marks = |expr: &Expr| matches!(&*expr.bare().kind, Kind::Call(parts) if parts[0].name().as_deref() == Some("OPTIMALITYMARKS"));
    match &*expr.kind {
        Kind::Sequence(parts) => Ok(Type::All(each(parts)?)),
        Kind::Braces(parts) => Ok(Type::Any(each(parts)?)),
        _ if is_marks(expr) => Ok(Type::Listed(Use::Member, Some(settings.marks().map(Name::from).collect()))),
        Kind::Relation { verb, sides: [left, right], .. }
            if matches!(*left.kind, Kind::Metavariable(Metavariable::Value)) =>
        {
            match (verb, &*right.kind) {
                (_, Kind::Braces(one)) if one.len() == 1 && is_marks(&one[0]) => read_type(one[0].bare(), settings),
                (Verb::Equals, Kind::Symbol { .. }) => Ok(Type::Listed(Use::Value, names(right.items()))),
                (Verb::In(_), Kind::Braces(one)) if one.len() == 1 => {
                    Ok(Type::Listed(Use::Value, names(one[0].items())))
                }
                (Verb::Subsumes, Kind::Braces(one)) if one.len() == 1 => {
                    Ok(Type::Listed(Use::Member, names(one[0].items())))
                }
                (Verb::Subsumes, Kind::Sequence(_)) => Ok(Type::Listed(Use::Attribute, names(right.items()))),
                _ => Err(expr.span),
            }
        }
        _ => Err(expr.span),
    }
}

impl Features {
    pub fn is_empty(&self) -> bool {
        self.declared.is_empty()
    }

    pub fn declarations(&self) -> impl Iterator<Item = (&Name, Span)> {
        self.declared.iter().map(|(name, (_, span))| (name, *span))
    }

    pub fn declare(
        &mut self,
        Declaration { edit, feature, body, span }: Declaration,
        settings: &Settings,
        report: &mut Report,
    ) {
        let new = body.map_or(Ok(Type::All(Vec::new())), |body| read_type(&body, settings)).unwrap_or_else(|span| {
            report.warn(span, format!("{feature} is not checked: a declaration can use `-> = a`, `-> $ {{a b}}`, `-> << {{a b}}` and `-> << [A B]`"));
            Type::All(Vec::new())
        });
        let old = self.declared.shift_remove(&feature).map(|(old, _)| old);
        match (edit, &old) {
            (None, Some(_)) => report.warn(
                span,
                format!("{feature} is already declared; put `&`, `+` or `!` before it to edit that declaration"),
            ),
            (Some(_), None) => report.warn(span, format!("{feature} has no earlier declaration to edit")),
            _ => {}
        }
        let combined = match (edit, old) {
            (Some(Edit::Add), Some(old)) => Type::Any(vec![old, new]),
            (Some(Edit::Intersect), Some(old)) => Type::All(vec![old, new]),
            _ => new,
        };
        self.declared.insert(feature, (combined, span));
    }

    /// What an elementary schema does against the declarations.
    pub fn violations(&self, schema: &Schema, settings: &Settings) -> Vec<String> {
        let mut found = Vec::new();
        let mut test = |feature: &str, usage: Use, name: &str| {
            if let Some((declared, _)) =
                self.declared.get(feature).filter(|(declared, _)| !declared.allows(usage, name))
            {
                let role = match usage {
                    Use::Value => "its value",
                    Use::Member => "a member",
                    Use::Attribute => "an attribute",
                };
                found.push(format!(
                    "the declaration of {feature} does not allow {name} as {role}{}",
                    suggestion(name, declared.names())
                ));
            }
        };
        let mut undeclared = Vec::new();
        schema.for_each_designator(&mut |designator| {
            for pair in designator.split().1.windows(2) {
                if let [Segment::Attribute(outer), Segment::Attribute(inner)] = pair
                    && !is_projection(inner)
                    && &**inner != "BASE"
                {
                    test(outer, Use::Attribute, inner);
                }
            }
            let mut note = |name| {
                let needs_none = is_built_in(name)
                    || is_projection(name)
                    || settings.governable.matches(name)
                    || settings.semantic.matches(name);
                undeclared.extend((!needs_none && !self.declared.contains_key(name)).then_some(name));
            };
            if let Designator::Restricted(_, names) = designator {
                names.iter().for_each(|name| note(name));
            }
            designator.for_each_attribute(&mut |name| note(name));
        });
        let mut values = |path: &Designator, usage: Use, value: &Designator| {
            let Some((feature, ..)) = path.last_attribute() else { return };
            value.walk(&mut |part| {
                if let Designator::Atom(name) = part {
                    test(feature, usage, name)
                }
            });
        };
        match schema {
            Schema::Relate(Relation::Equal, [a, b]) => {
                [(a, b), (b, a)].into_iter().for_each(|(path, value)| match value {
                    Designator::Atom(_) | Designator::Instance(_) => values(path, Use::Value, value),
                    Designator::Closed(_) => values(path, Use::Member, value),
                    _ => {}
                })
            }
            Schema::Relate(Relation::Member(_), [path, set @ Designator::Closed(_)]) => values(path, Use::Value, set),
            Schema::Relate(
                Relation::Subsumes,
                [path, set @ Designator::Closed(_)] | [set @ Designator::Closed(_), path],
            ) => values(path, Use::Member, set),
            Schema::Relate(Relation::Member(_), [member @ Designator::Atom(_), path]) => {
                values(path, Use::Member, member)
            }
            Schema::Mark { mark, .. } => values(&Designator::OwnNode.attribute("o::"), Use::Member, mark),
            _ => {}
        }
        let declared = || self.declared.keys().map(|name| &**name);
        found.extend(
            undeclared
                .into_iter()
                .map(|name| format!("the feature {name} is not declared{}", suggestion(name, declared()))),
        );
        found
    }
}
