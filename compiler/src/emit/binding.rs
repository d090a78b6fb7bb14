//! Takes a test apart where it needs variables of its own.
//!
//! A test may add nothing, not even the mention of an attribute, and it follows an uncertainty to every end
//! at once. So no register can hold what it finds. One that must use a value twice, or as a name, binds it instead.

use super::restriction;
use super::store::Emitted;
use crate::model::Name;
use crate::model::description::{Designator, Relation, Schema, Segment};

/// Begins the local name of a variable, and of the attribute that it names. Its number follows.
const VARIABLE: &str = "\0variable ";

/// Each path that is uncertain multiplies the work of the rest.
const MAX_UNCERTAIN: usize = 12;

/// How a test binds its next variable.
pub enum Binding {
    /// `rest` holds at some end of `path`.
    End { path: Designator, rest: Schema },
    /// `rest` holds of every member of `set`, and it has those that are `required`.
    Member { set: Designator, rest: Schema, required: Vec<Designator> },
    /// `rest` holds with the value of `name` as an attribute.
    Attribute { name: Designator, rest: Schema },
    /// The `parts` spell `whole`. Each of them is a variable.
    Parts { parts: Vec<Designator>, whole: Designator },
}

fn name_of(number: usize) -> Name {
    format!("{VARIABLE}{number}").into()
}

fn variable(number: usize) -> Designator {
    Designator::Local(name_of(number))
}

/// The number of the variable that a local name or an attribute stands for.
pub fn number_of(name: &str) -> Option<u32> {
    name.strip_prefix(VARIABLE)?.parse().ok()
}

fn is_variable(segment: &Segment) -> bool {
    matches!(segment, Segment::Variable(_))
}

/// The symbol of a designator that is one, instantiated or not.
pub fn symbol_of(designator: &Designator) -> Option<&str> {
    match designator {
        Designator::Atom(name) => Some(name),
        Designator::Instance(base) => symbol_of(base),
        _ => None,
    }
}

/// An uncertain side of a relation that comes to several tests, all of which one and the same end must pass.
fn shared_side(schema: &Schema) -> Option<&Designator> {
    let Schema::Relate(Relation::Equal | Relation::Subsumes, sides) = schema else { return None };
    let is_compound = sides.iter().any(|side| matches!(side, Designator::Closed(_) | Designator::Restricted(..)));
    sides.iter().map(|side| restriction::parts(side).0).find(|side| is_compound && side.is_uncertain())
}

/// The sides of a test that a set has no member but those listed, if some of those are no symbols.
fn open_subset(schema: &Schema) -> Option<(&Designator, &[Designator])> {
    let (Schema::Relate(Relation::Subsumes | Relation::Equal, [set, Designator::Closed(members)])
    | Schema::Relate(Relation::Equal, [Designator::Closed(members), set])) = schema
    else {
        return None;
    };
    let is_open = members.iter().any(|member| symbol_of(member).is_none());
    (is_open && !matches!(set, Designator::Restricted(..))).then_some((set, members))
}

/// Whether a test wants a name, and is given a semantic form or a closed set. It can never hold.
pub fn lacks_a_name(schema: &Schema) -> bool {
    let is_compound = |name: &Designator| matches!(name, Designator::Form(_) | Designator::Closed(_));
    let selects = |segment: &Segment| matches!(segment, Segment::Variable(name) if is_compound(name));
    matches!(schema, Schema::Concat(all) if all.iter().any(is_compound))
        || schema.mentions(|own| own.split().1.iter().any(selects))
}

/// Whether `schema` is an elementary test that needs variables.
pub fn is_needed(schema: &Schema) -> bool {
    let selects = |designator: &Designator| designator.split().1.iter().any(is_variable);
    // What an off-path constraint has from outside its path.
    let is_outer = |designator: &Designator| match designator {
        Designator::Local(name) => number_of(name).is_none(),
        other => *other == Designator::Stem,
    };
    let reaches_out = |designator: &Designator| {
        let mut found = false;
        let mut note = |own: &Schema| found |= own.mentions(is_outer);
        designator.for_each_move(&mut |term| term.schemata.iter().for_each(|own| own.walk_off_path(&mut note)));
        found
    };
    match schema {
        Schema::Concat(all) => !all.is_empty(),
        // This is an equation for each member, which binds what it needs.
        Schema::Relate(Relation::Member(_), [_, Designator::Closed(members)])
            if members.iter().any(|member| symbol_of(member).is_none()) =>
        {
            false
        }
        Schema::Relate(..) | Schema::Exists(_) | Schema::Category(..) => {
            schema.mentions(|own| selects(own) || reaches_out(own))
                || shared_side(schema).is_some()
                || open_subset(schema).is_some()
        }
        _ => false,
    }
}

/// The values that a test is closed over, in the order of their variables.
#[derive(Default)]
struct Closure(Vec<Designator>);

impl Closure {
    fn capture(&mut self, value: &mut Designator) {
        if !self.0.contains(value) {
            self.0.push(value.clone());
        }
        *value = variable(self.0.iter().take_while(|other| *other != value).count());
    }

    /// For a designator from which no path goes on. A plain path is captured whole, so that the solver
    /// can let go of its start once it has the value.
    fn close_value(&mut self, value: &mut Designator) {
        match value {
            Designator::Path(_, segments) if segments.iter().all(|own| matches!(own, Segment::Attribute(_))) => {
                self.capture(value)
            }
            // Only the name of a form is compared.
            Designator::Form(form) => self.close(&mut form.function),
            _ => self.close(value),
        }
    }

    fn close_off_path(&mut self, designator: &mut Designator) {
        designator.edit_off_path(&mut |schema| {
            schema.edit_deeply(&mut |own| match own {
                Designator::Local(_) | Designator::Stem => self.capture(own),
                _ => self.close_off_path(own),
            })
        });
    }

    fn close(&mut self, designator: &mut Designator) {
        match designator {
            Designator::Atom(_) => {}
            Designator::Path(..) => {
                self.close_off_path(designator);
                let mut parts = designator.parts_mut().into_iter();
                parts.next().into_iter().for_each(|start| self.capture(start));
                parts.for_each(|name| self.close_value(name));
            }
            Designator::Closed(members) => members.iter_mut().for_each(|member| self.close_value(member)),
            Designator::Instance(inner) | Designator::Restricted(inner, _) => self.close(inner),
            _ => self.capture(designator),
        }
    }
}

/// What the paths of a test start from, and the test with its first variables in their places.
pub fn closed(schema: &Schema) -> Emitted<(Vec<Designator>, Schema)> {
    let mut uncertain = 0;
    schema.for_each_designator(&mut |designator| uncertain += usize::from(designator.is_uncertain()));
    if uncertain > MAX_UNCERTAIN && open_subset(schema).is_none() {
        return Err(format!(
            "a test with a variable attribute or CONCAT can have at most {MAX_UNCERTAIN} uncertainties"
        ));
    }
    let is_compound =
        |side: &_| matches!(side, Designator::Form(_) | Designator::Closed(_) | Designator::Restricted(..));
    let (mut closure, mut closed) = (Closure::default(), schema.clone());
    closed.edit_designators(&mut |designator| match (schema, designator) {
        (Schema::Relate(Relation::Equal | Relation::Member(_), _), form @ Designator::Form(_)) => {
            closure.close_value(form)
        }
        (Schema::Relate(Relation::Equal, sides), side) if !sides.iter().any(is_compound) => closure.close_value(side),
        (Schema::Concat(_), name) => closure.close_value(name),
        (_, designator) => closure.close(designator),
    });
    Ok((closure.0, closed))
}

/// How a closed test begins, where `known` variables are bound already.
pub fn outermost(schema: &Schema, known: usize) -> Option<Binding> {
    let (mut rest, mut selected) = (schema.clone(), None);
    rest.edit_deeply(&mut |designator| {
        let Designator::Path(_, segments) = designator else { return };
        if let Some(segment) = segments.iter_mut().find(|own| is_variable(own)).filter(|_| selected.is_none()) {
            selected = Some(std::mem::replace(segment, Segment::Attribute(name_of(known))));
        }
    });
    if let Some(Segment::Variable(name)) = selected {
        return Some(Binding::Attribute { name, rest });
    } else if let Schema::Concat(all) = schema {
        return all.split_last().map(|(whole, parts)| Binding::Parts { parts: parts.into(), whole: whole.clone() });
    } else if let Some(path) = shared_side(schema) {
        let mut is_bound = false;
        rest.edit_designators(&mut |side| {
            let whole = if let Designator::Restricted(whole, _) = side { whole } else { side };
            if whole == path && !std::mem::replace(&mut is_bound, true) {
                *whole = variable(known);
            }
        });
        return Some(Binding::End { path: path.clone(), rest });
    }
    let (set, members) = open_subset(schema)?;
    let is_equation = matches!(schema, Schema::Relate(Relation::Equal, _));
    let matches = |member: &Designator| {
        let is_constant = symbol_of(member).is_some() || matches!(member, Designator::Form(_));
        let relation = if is_equation || is_constant { Relation::Equal } else { Relation::Subsumes };
        Schema::Relate(relation, [variable(known), member.clone()])
    };
    let required = if is_equation { members.into() } else { Vec::new() };
    Some(Binding::Member { set: set.clone(), rest: Schema::any(members.iter().map(matches)), required })
}
