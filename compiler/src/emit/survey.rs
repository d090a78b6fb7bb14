//! What a grammar uses anywhere, where that changes how the rest of it is compiled.

use std::collections::BTreeSet;

use ambigram_engine::image::instruction::SurfaceScope;
use ambigram_engine::image::metadata::Uses;

use super::range::Ranges;
use crate::model::description::{Designator, Move, Relation, Schema, Segment};
use crate::model::grammar::Grammar;
use crate::model::pattern::Patterns;
use crate::model::{Name, is_projection};

#[derive(Default)]
pub struct Survey {
    pub uses: Uses,
    /// Something needs the positions of heads.
    pub heads: bool,
    pub attributes: BTreeSet<Name>,
    /// The categories that some CAT names.
    pub tested_categories: BTreeSet<Name>,
    /// Some CAT is about a projection of the c-structure other than the f-structure.
    pub tests_nodes: bool,
    pub climbed: BTreeSet<Name>,
    pub climbs_anything: bool,
    pub governed_from_afar: BTreeSet<Name>,
    /// Any function may be licensed from afar: by restriction, or by an argument that does not name it.
    pub governs_anything: bool,
    pub governable: Patterns,
    /// The atoms that are among the alternatives of some value.
    pub alternatives: BTreeSet<Name>,
    /// The marks of both optimality orders.
    pub ranked: BTreeSet<Name>,
    /// It is filled in only if the grammar has a variable as an attribute or as a mark.
    pub ranges: Ranges,
    has_variables: bool,
}

/// The projections that lead to a designator, the last one first.
pub fn projections_of(designator: &Designator) -> impl Iterator<Item = &Name> {
    designator.split().1.iter().rev().filter_map(|segment| match segment {
        Segment::Attribute(name) if is_projection(name) => Some(name),
        _ => None,
    })
}

impl Survey {
    pub fn of(grammar: &Grammar) -> Survey {
        let mut survey = Survey { governable: grammar.settings.governable.clone(), ..Survey::default() };
        grammar.for_each_schema(&mut |schema| survey.schema(schema));
        survey.ranked = grammar.settings.marks().map(Name::from).collect();
        if survey.has_variables {
            survey.ranges = Ranges::new(grammar);
            survey.attributes.extend(survey.ranges.variable_attributes().into_iter().flatten());
        }
        survey
    }

    fn schema(&mut self, schema: &Schema) {
        match schema {
            Schema::Relate(Relation::Outscopes, _) => self.uses.explicit_scope = true,
            Schema::Concat(parts) => self.uses.compounds |= parts.contains(&Designator::Predicate),
            Schema::Mark { mark, .. } => self.has_variables |= mark.is_variable(),
            Schema::Relate(Relation::HeadPrecedes, _) => self.heads = true,
            Schema::Relate(Relation::Member(scope), _) => {
                self.uses.surface_scope |= *scope != SurfaceScope::None;
                self.heads |= self.uses.surface_scope;
            }
            Schema::Category(designator, categories) => {
                self.tested_categories.extend(categories.iter().cloned());
                self.tests_nodes |= matches!(designator.split().0, Designator::OwnNode | Designator::MotherNode);
                self.climbed.extend(projections_of(designator).cloned());
                self.uses.inside_out |= projections_of(designator).next().is_some();
            }
            _ => {}
        }
        let owner = schema.pred_equation().map(|(owner, _)| owner);
        for designator in schema.designators() {
            designator.walk(&mut |designator| self.designator(designator, owner.as_ref()));
        }
    }

    fn designator(&mut self, designator: &Designator, pred_owner: Option<&Designator>) {
        designator.for_each_attribute(&mut |name| {
            if !self.attributes.contains(name) {
                self.attributes.insert(name.clone());
            }
        });
        designator.for_each_move(&mut |term| {
            if let Some(Move::Parent(name)) = &term.symbol {
                self.climbed.insert(name.clone());
            }
        });
        let (start, segments) = designator.split();
        for segment in segments {
            match (start, segment) {
                (_, Segment::Variable(_)) => self.has_variables = true,
                (_, Segment::Uncertain { path, inside_out: true }) => {
                    self.uses.inside_out = true;
                    self.climbs_anything |= path.is_open_ended();
                }
                (Designator::OwnNode | Designator::MotherNode, Segment::Attribute(name)) => {
                    self.uses.weight |= &**name == "WEIGHT";
                    self.uses.tree_relations |= matches!(&**name, "MOTHER" | "LEFT_SISTER" | "RIGHT_SISTER");
                }
                _ => {}
            }
        }
        match designator {
            Designator::Alternatives(names) => {
                self.uses.alternatives = true;
                self.alternatives.extend(names.iter().cloned());
            }
            Designator::Restricted(..) => self.governs_anything = true,
            Designator::Form(form) => {
                for argument in form.arguments() {
                    let is_local = argument.last_attribute().is_some_and(|(_, start, before)| {
                        pred_owner.is_some_and(|owner| owner.split() == (start, before))
                    });
                    self.governs_anything |= argument.split().1.iter().any(|segment| match segment {
                        Segment::Attribute(_) => false,
                        Segment::Variable(_) => true,
                        Segment::Uncertain { path, .. } => path.is_open_ended(),
                    });
                    if !is_local {
                        argument.for_each_attribute(&mut |name| self.governed_from_afar.extend([name.clone()]));
                    }
                }
            }
            _ => {}
        }
    }
}
