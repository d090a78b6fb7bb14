//! Local names in and around a semantic form.
//!
//! Government and headship are read off `(^ PRED)='p<(^ OBJ)>'`. Where a local name stands for the
//! owner, the form or an argument, this puts in what the name is equated with.

use std::collections::BTreeSet;

use crate::model::Name;
use crate::model::description::{Designator, Relation, Schema, Segment};
use crate::model::pattern::Patterns;

/// How many alternatives the disjunctions that share such names may multiply out to.
const MOST_ALTERNATIVES: u64 = 20_000;

/// What a local name stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Owner,
    Form,
    Argument,
}

type Uses = BTreeSet<(Name, Role)>;
type Resolved<T> = Result<T, &'static str>;

fn name_of(designator: &Designator) -> Option<&Name> {
    if let Designator::Local(name) = designator { Some(name) } else { None }
}

/// The sides of an equation, both ways round.
fn sides(schema: &Schema) -> Vec<(&Designator, &Designator)> {
    match schema {
        Schema::Relate(Relation::Equal, [left, right]) => vec![(left, right), (right, left)],
        _ => Vec::new(),
    }
}

/// The owner and the value of each PRED that an equation names.
fn predicates(schema: &Schema) -> impl Iterator<Item = (Designator, &Designator)> {
    sides(schema).into_iter().filter_map(|(path, value)| {
        let (_, start, before) = path.last_attribute().filter(|(name, ..)| &***name == "PRED")?;
        Some((Designator::join(start, before), value))
    })
}

/// The elementary schemata that are not under a negation.
fn defining(schema: &Schema) -> Vec<&Schema> {
    match schema {
        Schema::All(parts) | Schema::Any(parts) => parts.iter().flat_map(defining).collect(),
        _ => vec![schema],
    }
}

struct Resolver<'a> {
    governable: &'a Patterns,
}

impl Resolver<'_> {
    fn suits(&self, role: Role, value: &Designator) -> bool {
        match (role, value, value.split().1.last()) {
            (Role::Owner, Designator::Up | Designator::Down, _) | (Role::Form, Designator::Form(_), _) => true,
            (Role::Argument, _, Some(Segment::Attribute(name))) => self.governable.matches(name),
            (Role::Argument, _, last) => last.is_some(),
            _ => false,
        }
    }

    /// The equation among `parts` that gives `name` a value for `role`, with that value. Each name
    /// that it tries goes into `tried`.
    fn binding<'s>(
        &self,
        parts: &[&'s Schema],
        name: &Name,
        role: Role,
        tried: &mut BTreeSet<Name>,
    ) -> Option<(usize, Designator, &'s Designator)> {
        tried.insert(name.clone()).then_some(())?;
        parts.iter().enumerate().find_map(|(at, part)| {
            let (local, value) = sides(part).into_iter().find(|(local, _)| name_of(local) == Some(name))?;
            match name_of(value) {
                Some(other) => self.binding(parts, other, role, tried),
                None => self.suits(role, value).then(|| (at, local.clone(), value)),
            }
        })
    }

    /// The names that stand around a form and might be put in, with those that link them to a value.
    fn names(&self, schema: &Schema) -> BTreeSet<Name> {
        let (parts, mut uses) = (defining(schema), Uses::new());
        let mut note =
            |designator: &Designator, role| uses.extend(name_of(designator).map(|name| (name.clone(), role)));
        for part in &parts {
            for (owner, value) in predicates(part) {
                note(&owner, Role::Owner);
                note(value, Role::Form);
            }
            for (_, value) in sides(part) {
                if let Designator::Form(form) = value {
                    form.arguments().for_each(|argument| note(argument, Role::Argument));
                }
            }
        }
        let linked = uses.iter().filter_map(|(name, role)| {
            let mut tried = BTreeSet::new();
            self.binding(&parts, name, *role, &mut tried).map(|_| tried)
        });
        linked.flatten().collect()
    }

    /// Multiplies out the disjunctions that bear on `names`, and resolves each conjunction.
    fn disjuncts(&self, mut parts: Vec<Schema>) -> Resolved<Schema> {
        let Some(at) = parts.iter().position(|part| matches!(part, Schema::Any(_) | Schema::All(_))) else {
            return self.conjunction(parts);
        };
        let with = |inner: &[Schema], parts: &[Schema]| self.disjuncts([&parts[..at], inner, &parts[at..]].concat());
        match parts.remove(at) {
            Schema::All(inner) => with(&inner, &parts),
            Schema::Any(options) => {
                Ok(Schema::any(options.chunks(1).map(|option| with(option, &parts)).collect::<Resolved<Vec<_>>>()?))
            }
            other => Ok(other),
        }
    }

    fn bound(&self, parts: &[Schema], local: &Designator, role: Role) -> Option<(usize, Designator, Designator)> {
        let found = self.binding(&Vec::from_iter(parts), name_of(local)?, role, &mut BTreeSet::new());
        found.map(|(at, local, value)| (at, local, value.clone()))
    }

    fn conjunction(&self, mut parts: Vec<Schema>) -> Resolved<Schema> {
        for at in 0..parts.len() {
            let Some((owner, value)) = predicates(&parts[at]).next().map(|(owner, value)| (owner, value.clone()))
            else {
                continue;
            };
            let owner = self.bound(&parts, &owner, Role::Owner).map_or(owner, |(.., value)| value);
            let (is_plain, pred) = (!owner.is_uncertain(), owner.attribute("PRED"));
            // A form is made once, and an uncertainty chosen once, so their names then follow from the PRED.
            let mut value = match self.bound(&parts, &value, Role::Form).filter(|_| is_plain) {
                Some((equation, local, form)) => {
                    parts[equation] = Schema::equal(local, pred.clone());
                    form
                }
                None => value,
            };
            let Designator::Form(form) = &mut value else { continue };
            for (prefix, arguments) in [("ARG", &mut form.thematic), ("NOTARG", &mut form.nonthematic)] {
                for (argument, number) in arguments.iter_mut().zip(1..) {
                    let Some((equation, local, path)) = self.bound(&parts, argument, Role::Argument) else { continue };
                    if path.is_uncertain() && !is_plain {
                        return Err("an uncertain PRED cannot have a local name for an uncertain argument");
                    } else if path.is_uncertain() {
                        parts[equation] = Schema::equal(local, pred.clone().attribute(&format!("{prefix}{number}")));
                    }
                    *argument = path;
                }
            }
            parts[at] = Schema::equal(pred, value);
        }
        Ok(Schema::all(parts))
    }

    /// Leaves alone every part that has none of the names, so that it is not copied.
    fn resolve(&self, schema: Schema) -> Resolved<Schema> {
        let names = self.names(&schema);
        match schema {
            _ if names.is_empty() => Ok(schema),
            Schema::Any(options) => {
                Ok(Schema::any(options.into_iter().map(|option| self.resolve(option)).collect::<Resolved<Vec<_>>>()?))
            }
            Schema::All(parts) => {
                let has_name = |part: &Schema| part.mentions(|d| name_of(d).is_some_and(|name| names.contains(name)));
                let (linked, others): (Vec<Schema>, Vec<Schema>) = parts.into_iter().partition(has_name);
                let resolved = match Schema::all(linked) {
                    only @ Schema::Any(_) => self.resolve(only)?,
                    linked if linked.alternatives() > MOST_ALTERNATIVES => {
                        return Err("the local names of a semantic form here have more than 20,000 alternatives");
                    }
                    linked => self.disjuncts(vec![linked])?,
                };
                Ok(Schema::all([resolved].into_iter().chain(others)))
            }
            _ => Ok(schema),
        }
    }
}

/// `schema` with the same solutions, and no local name where a form needs to see a path.
pub fn spell_out(schema: Schema, governable: &Patterns) -> Resolved<Schema> {
    match schema.mentions(|designator| name_of(designator).is_some()) {
        true => Resolver { governable }.resolve(schema),
        false => Ok(schema),
    }
}
