//! Lexical rules: designator rewrites, and the nonthematic adjustment that follows them.

use super::expander::Expander;
use crate::model::Name;
use crate::model::description::{Designator, Relation, Schema, Segment};
use crate::source::Span;

const MAX_DISJUNCTS: usize = 20_000;

type Rewrite = [Designator; 2];

fn is_null(designator: &Designator) -> bool {
    matches!(designator, Designator::Atom(name) if &**name == "NULL")
}

/// All rewrites apply at once, and the one that matches most wins.
fn apply(designator: &mut Designator, rewrites: &[Rewrite]) {
    let (start, segments) = designator.split();
    let matches = rewrites.iter().filter(|[from, _]| from.split().0 == start && segments.starts_with(from.split().1));
    if let Some([from, to]) = matches.max_by_key(|[from, _]| from.split().1.len()) {
        let mut rest = segments[from.split().1.len()..].to_vec();
        apply_to_segments(&mut rest, rewrites);
        *designator = Designator::join(to, &rest);
    } else if let Designator::Path(_, segments) = designator {
        apply_to_segments(segments, rewrites);
        // A function that is renamed to NULL is deleted.
        if let Some(at) = segments.iter().position(|step| matches!(step, Segment::Attribute(name) if &**name == "NULL"))
        {
            *designator = Designator::join(&Designator::Atom("NULL".into()), &segments[at + 1..]);
        }
    } else {
        designator.parts_mut().into_iter().for_each(|part| apply(part, rewrites));
    }
}

/// A rewrite of one symbol into another applies to attributes too.
fn apply_to_segments(segments: &mut [Segment], rewrites: &[Rewrite]) {
    for segment in segments {
        match segment {
            Segment::Variable(name) => apply(name, rewrites),
            Segment::Attribute(name) => {
                if let Some([_, Designator::Atom(new)]) =
                    rewrites.iter().find(|[from, _]| matches!(from, Designator::Atom(old) if old == name))
                {
                    *name = new.clone();
                }
            }
            Segment::Uncertain { .. } => {}
        }
    }
}

/// Drops what is said about the inside of a function that has been deleted.
fn without_deleted(schema: Schema) -> Schema {
    let is_deleted = |schema: &Schema| {
        let inside_null = |d: &Designator| matches!(d, Designator::Path(start, _) if is_null(start));
        schema.designators().iter().any(inside_null)
            || matches!(schema, Schema::Exists(d) | Schema::Category(d, _) | Schema::Complete(d) if is_null(d))
    };
    match schema {
        Schema::All(parts) => Schema::all(parts.into_iter().map(without_deleted)),
        // Alternatives that differ only in what is dropped are no longer alternatives.
        Schema::Any(parts) => {
            let mut emptied = false;
            let kept = parts.into_iter().filter_map(|part| {
                let was_true = part == Schema::TRUE;
                let part = without_deleted(part);
                (was_true || part != Schema::TRUE || !std::mem::replace(&mut emptied, true)).then_some(part)
            });
            Schema::any(kept)
        }
        Schema::Not(inner) => match without_deleted(*inner) {
            inner if inner == Schema::TRUE => inner,
            inner => inner.negated(),
        },
        schema if is_deleted(&schema) => Schema::TRUE,
        mut schema => {
            schema.edit_deeply(&mut |designator| {
                if is_null(designator.split().0) {
                    *designator = designator.split().0.clone();
                }
            });
            schema
        }
    }
}

impl Expander<'_> {
    /// Carries out the rewrites of one template's expansion.
    pub fn rewrite(&mut self, schema: Schema, span: Span) -> Schema {
        let mut has_object = false;
        schema.walk(&mut |part| {
            has_object |= !part.designators().is_empty() && !matches!(part, Schema::Relate(Relation::Rewrite, _))
        });
        if let Some(call) = self.calls.last().filter(|_| !has_object) {
            let message =
                format!("{} has nothing to rewrite: `-->` reaches only the schemata of its own template", call.name);
            self.advise(span, message);
        }
        let Some(disjuncts) = self.normal_form(schema) else {
            self.error(span, format!("this lexical rule has more than {MAX_DISJUNCTS} alternatives"));
            return Schema::FALSE;
        };
        let rewritten = disjuncts.into_iter().map(|mut conjuncts| {
            let rewrites = conjuncts.extract_if(.., |schema| matches!(schema, Schema::Relate(Relation::Rewrite, _)));
            let rewrites: Vec<Rewrite> =
                rewrites.filter_map(|schema| schema.designators().to_vec().try_into().ok()).collect();
            for schema in &mut conjuncts {
                schema.edit_designators(&mut |designator| apply(designator, &rewrites));
            }
            let mut conjuncts: Vec<Schema> = conjuncts.into_iter().map(without_deleted).collect();
            self.adjust(&mut conjuncts, span);
            Schema::all(conjuncts)
        });
        Schema::any(rewritten.collect::<Vec<_>>())
    }

    /// Disjunctive normal form, as far as the disjuncts differ in their rewrites, their PRED or
    /// the functions that they introduce. Other disjunctions stay factored.
    fn normal_form(&self, schema: Schema) -> Option<Vec<Vec<Schema>>> {
        let matters = |schema: &Schema| {
            let mut functions: Vec<Vec<Name>> = Vec::new();
            if let Schema::Any(parts) = schema {
                functions.extend(parts.iter().map(|part| self.introduced(std::slice::from_ref(part), &Designator::Up)));
            }
            schema.has_rewrites()
                || schema.mentions(|d| matches!(d, Designator::Form(_)))
                || functions.windows(2).any(|pair| pair[0] != pair[1])
        };
        let disjuncts = match schema {
            Schema::All(parts) => parts.into_iter().try_fold(vec![Vec::new()], |before, part| {
                let own = self.normal_form(part).filter(|own| own.len() * before.len() <= MAX_DISJUNCTS)?;
                Some(
                    before
                        .iter()
                        .flat_map(|left| own.iter().map(move |right| [left.as_slice(), right].concat()))
                        .collect(),
                )
            })?,
            Schema::Any(parts) if matters(&schema) => {
                parts.into_iter().map(|part| self.normal_form(part)).collect::<Option<Vec<_>>>()?.concat()
            }
            schema => vec![vec![schema]],
        };
        (disjuncts.len() <= MAX_DISJUNCTS).then_some(disjuncts)
    }

    /// The governable functions of `owner` that defining schemata mention.
    fn introduced(&self, schemata: &[Schema], owner: &Designator) -> Vec<Name> {
        let mut functions = Vec::new();
        for schema in schemata {
            match schema {
                Schema::All(parts) | Schema::Any(parts) => functions.extend(self.introduced(parts, owner)),
                Schema::Relate(Relation::Equal | Relation::Member(_) | Relation::Subsumes, sides)
                    if !sides.iter().any(is_null) =>
                {
                    for (_, segments) in
                        sides.iter().map(Designator::split).filter(|(start, _)| *start == owner.split().0)
                    {
                        if let Some([Segment::Attribute(name), ..]) = segments.strip_prefix(owner.split().1)
                            && self.settings.governable.matches(name)
                        {
                            functions.push(name.clone());
                        }
                    }
                }
                _ => {}
            }
        }
        functions.sort();
        functions.dedup();
        functions
    }

    /// Lets a PRED take, as nonthematic, the functions that its own disjunct introduces.
    fn adjust(&mut self, conjuncts: &mut [Schema], span: Span) {
        for at in 0..conjuncts.len() {
            let Some((owner, form)) = conjuncts[at].pred_equation() else { continue };
            let mut missing = self.introduced(conjuncts, &owner);
            missing.retain(|name| {
                let function = owner.clone().attribute(name);
                !form.arguments().any(|argument| argument.split().1.starts_with(function.split().1))
            });
            if self.parameters.warn_of_adjustment && !missing.is_empty() {
                self.warn(
                    span,
                    format!("{} becomes a nonthematic argument of the semantic form", missing.join(" and ")),
                );
            }
            conjuncts[at].edit_designators(&mut |designator| {
                if let Designator::Form(form) = designator {
                    form.nonthematic.extend(missing.iter().map(|name| owner.clone().attribute(name)));
                }
            });
        }
    }
}
