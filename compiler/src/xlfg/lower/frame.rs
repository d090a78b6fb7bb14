//! Subcategorisation frames as semantic forms.
//!
//! Each way of filling a frame is a disjunct with a form of its own. It also says which functions
//! are absent, so exactly one disjunct fits an f-structure, and optional functions add no solutions.

use std::collections::BTreeSet;

use super::description::{Lowerer, OVERT};
use crate::model::Name;
use crate::model::description::{Designator, Form, Schema};
use crate::source::Span;
use crate::xlfg::syntax::{Argument, required};

const MAX_FILLINGS: usize = 4096;

#[derive(Clone, Default)]
struct Filling<'f> {
    /// Each function with its role, and whether it is thematic.
    present: Vec<(&'f Name, &'f Option<Name>, bool)>,
    absent: BTreeSet<&'f Name>,
}

/// Where functions are not checked, any may be missing, and the first of two alternatives is the argument.
fn fillings(frame: &[Argument], is_checked: bool) -> Option<Vec<Filling<'_>>> {
    let mut fillings = vec![Filling::default()];
    for argument in frame {
        let mut longer = Vec::new();
        for mut filling in fillings {
            let is_taken = |function: &Name| filling.present.iter().any(|(other, ..)| *other == function);
            let open: Vec<_> = argument.functions.iter().filter(|(function, _)| !is_taken(function)).collect();
            for (function, role) in open {
                if is_checked || !filling.absent.contains(function) {
                    let mut with = filling.clone();
                    with.present.push((function, role, argument.thematic));
                    longer.push(with);
                }
                filling.absent.extend((!is_checked).then_some(function));
            }
            longer.extend((argument.optional || !is_checked).then_some(filling));
        }
        fillings = Some(longer).filter(|longer| longer.len() <= MAX_FILLINGS)?;
    }
    let functions = || frame.iter().flat_map(|argument| &argument.functions).map(|(function, _)| function);
    for Filling { present, absent } in fillings.iter_mut().filter(|_| is_checked) {
        absent.extend(functions().filter(|function| present.iter().all(|(other, ..)| other != function)));
    }
    // A function that two places allow goes to the first.
    let mut seen = BTreeSet::new();
    fillings.retain(|filling| !is_checked || seen.insert(filling.absent.clone()));
    Some(fillings)
}

/// The frames together. Places that share a function become one.
pub fn union<'f>(arguments: impl IntoIterator<Item = &'f Argument>) -> Vec<Argument> {
    let mut united: Vec<Argument> = Vec::new();
    for new in arguments {
        let role_in_new = |function: &Name| new.functions.iter().find(|own| own.0 == *function).map(|own| &own.1);
        let Some(old) = united.iter_mut().find(|old| old.functions.iter().any(|own| role_in_new(&own.0).is_some()))
        else {
            united.push(new.clone());
            continue;
        };
        old.functions.retain(|(function, _)| role_in_new(function).is_some());
        for (function, role) in &mut old.functions {
            *role = role.take().or_else(|| role_in_new(function)?.clone());
        }
        (old.optional, old.thematic) = (old.optional && new.optional, old.thematic || new.thematic);
    }
    united
}

impl Lowerer<'_> {
    /// `(owner PRED)` is a form of `name` with the functions of `frame` that the owner has.
    pub fn forms(&mut self, owner: &Designator, name: &Designator, frame: &[Argument], span: Span) -> Schema {
        let Some(fillings) = fillings(frame, self.inventory.is_checked) else {
            self.report.error(span, format!("this frame can be filled in more than {MAX_FILLINGS} ways"));
            return Schema::FALSE;
        };
        Schema::any(fillings.iter().map(|filling| self.form(owner, name, filling)).collect::<Vec<_>>())
    }

    fn form(&mut self, owner: &Designator, name: &Designator, filling: &Filling<'_>) -> Schema {
        let at = |function: &str| owner.clone().attribute(function);
        let mut form =
            Form { function: name.clone(), thematic: Vec::new(), nonthematic: Vec::new(), roles: Vec::new() };
        let mut parts: Vec<Schema> =
            filling.absent.iter().map(|function| Schema::Exists(at(function)).negated()).collect();
        for &(function, role, is_thematic) in &filling.present {
            let mut argument = at(function);
            if !self.inventory.is_checked {
                // An argument that is named by a local name is not held to completeness.
                let local = self.local();
                parts.extend([Schema::Exists(argument.clone()), Schema::equal(local.clone(), argument)]);
                argument = local;
            } else if !is_thematic {
                let signs = ["PRED", OVERT].map(|sign| Schema::Exists(argument.clone().attribute(sign)));
                parts.push(required(Schema::any(signs)));
            }
            form.roles.extend(is_thematic.then(|| role.clone()));
            if is_thematic { &mut form.thematic } else { &mut form.nonthematic }.push(argument);
        }
        Schema::all([Schema::equal(at("PRED"), Designator::Form(Box::new(form)))].into_iter().chain(parts))
    }
}
