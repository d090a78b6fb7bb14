//! Takes a test apart where it needs variables of its own.
//!
//! A test may add nothing, not even the mention of an attribute, and it follows an uncertainty to every end
//! at once. So no register can hold what it finds. One that must use a value twice, or as a name, binds it instead.

use super::restriction;
use crate::model::description::{Designator, Relation, Schema, Segment};

/// Begins the local name of a variable, which goes on with its number.
const VARIABLE: &str = "\0variable ";

/// The outermost variables of a test. They take the next numbers, in the order of the fields.
pub enum Binding {
    /// `rest` holds at some end of `path`.
    End { path: Designator, rest: Schema },
    /// `rest` holds of every member of `set`.
    Member { set: Designator, rest: Schema },
    /// `rest` holds of the value that `owner` has for the attribute `name`.
    Attribute { name: Designator, owner: Designator, rest: Schema },
    /// The `parts` spell `whole`.
    Parts { parts: Vec<Designator>, whole: Designator },
}

fn variable(number: usize) -> Designator {
    Designator::Local(format!("{VARIABLE}{number}").into())
}

/// The number of a variable.
pub fn number_of(designator: &Designator) -> Option<u32> {
    let Designator::Local(name) = designator else { return None };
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
    let Schema::Relate(Relation::Subsumes, [set, Designator::Closed(members)]) = schema else { return None };
    members.iter().any(|member| symbol_of(member).is_none()).then_some((set, members))
}

/// Whether `schema` is an elementary test that needs variables.
pub fn is_needed(schema: &Schema) -> bool {
    let selects = |designator: &Designator| designator.split().1.iter().any(is_variable);
    match schema {
        Schema::Concat(all) => !all.is_empty(),
        Schema::Relate(..) | Schema::Exists(_) | Schema::Category(..) => {
            schema.mentions(selects) || shared_side(schema).is_some() || open_subset(schema).is_some()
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

    /// A plain path to a name is captured whole, so that the solver can let go of its start once it has the name.
    fn close_name(&mut self, name: &mut Designator) {
        match name {
            Designator::Path(_, segments) if segments.iter().all(|own| matches!(own, Segment::Attribute(_))) => {
                self.capture(name)
            }
            _ => self.close(name),
        }
    }

    fn close(&mut self, designator: &mut Designator) {
        match designator {
            Designator::Atom(_) => {}
            Designator::Path(..) => {
                let mut parts = designator.parts_mut().into_iter();
                parts.next().into_iter().for_each(|start| self.capture(start));
                parts.for_each(|name| self.close_name(name));
            }
            Designator::Instance(_) | Designator::Restricted(..) | Designator::Closed(_) => {
                designator.parts_mut().into_iter().for_each(|part| self.close(part))
            }
            _ => self.capture(designator),
        }
    }
}

/// What the paths of a test start from, and the test with its first variables in their places.
pub fn closed(schema: &Schema) -> (Vec<Designator>, Schema) {
    let (mut closure, mut closed) = (Closure::default(), schema.clone());
    closed.edit_designators(&mut |designator| match (schema, designator) {
        // An equation compares only the name of a form.
        (Schema::Relate(Relation::Equal, _), Designator::Form(form)) => closure.close(&mut form.function),
        (Schema::Concat(_), name) => closure.close_name(name),
        (_, designator) => closure.close(designator),
    });
    (closure.0, closed)
}

/// How a closed test begins, where `known` variables are bound already.
pub fn outermost(schema: &Schema, known: usize) -> Option<Binding> {
    let (mut rest, mut selected) = (schema.clone(), None);
    rest.edit_deeply(&mut |designator| {
        let (start, segments) = designator.split();
        if let Some(at) = segments.iter().position(is_variable).filter(|_| selected.is_none())
            && let Segment::Variable(name) = &segments[at]
        {
            selected = Some((name.clone(), Designator::join(start, &segments[..at])));
            *designator = Designator::join(&variable(known + 1), &segments[at + 1..]);
        }
    });
    if let Some((name, owner)) = selected {
        return Some(Binding::Attribute { name, owner, rest });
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
    let rest = Schema::any(members.iter().map(|member| Schema::equal(variable(known), member.clone())));
    Some(Binding::Member { set: set.clone(), rest })
}
