//! The constructs under test, and how to take each one out of a grammar to see whether it mattered.

use crate::syntax::*;

macro_rules! constructs {
    ($($name:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Construct { $($name),* }

        pub const CONSTRUCTS: &[Construct] = &[$(Construct::$name),*];
    };
}

constructs! {
    Agreement ConstrainingEquation Negation Existential Disjunction Completeness Coherence Control
    Coordination Nondistributive OutsideIn InsideOut LocalName Category UnaryCycle Mark
    Repetition Intersection Difference Complement TermComplement Ignore Precedence Shuffle Epsilon
    Metacategory Macro Template ParameterizedRule LexicalRule
    Instantiation FormComponent VariableAttribute OffPath MemberInPath NegatedUncertainty
    Projection NodeProjection Sister Weight ClosedSet ConstrainingMembership
    Restriction Subsumption HeadPrecedence Scope SurfaceScope SemanticFunction Comparison Concat
    EditEntry Unknown
    Preference EqualRank Ungrammatical Nogood StopPoint CStructure MarkTest Neutral
    Complete PhantomNode Metarule EditRule EmptyNode Reparse TestedConcat OpenArgument NoCategory FormOutsidePred
    VariableMark UncertainOwner UncertainConcat UncertainComparison OffPathRelation TestedRestriction TestedClosedSet
}

impl Construct {
    /// The grammar with this construct dropped or made harmless.
    pub fn removed_from(self, grammar: &Grammar) -> Grammar {
        let mut grammar = grammar.clone();
        grammar.edit_schemata(&mut |schema| {
            if self.is_in(schema) {
                *schema = TRUE;
            } else if let (Construct::Disjunction, Schema::Any(parts)) = (self, &mut *schema) {
                parts.truncate(1);
            } else if let (Construct::Completeness, Schema::Relate(_, _, Designator::Form(_, thematic, others))) =
                (self, schema)
            {
                others.append(thematic);
            }
        });
        grammar.edit_predicates(&mut |predicate| {
            if let Some(plain) = self.plainer(predicate) {
                *predicate = plain;
            }
        });
        let marks = grammar.order.iter_mut().flatten();
        match self {
            Construct::Coherence => grammar.governable.clear(),
            Construct::SemanticFunction => grammar.semantic.clear(),
            Construct::Nondistributive => grammar.nondistributive.clear(),
            Construct::Coordination => grammar.nondistributive.extend(["NUM", "CASE"]),
            Construct::EditEntry => grammar.lexicons[1].clear(),
            Construct::Unknown => grammar.lexicons[0].retain(|entry| entry.headword != "-unknown"),
            Construct::Preference => marks.for_each(|mark| *mark = mark.trim_start_matches('+')),
            Construct::Ungrammatical => marks.for_each(|mark| *mark = mark.trim_start_matches('*')),
            Construct::EqualRank => grammar.order = marks.map(|mark| vec![*mark]).collect(),
            Construct::Nogood => grammar.order.retain(|rank| *rank != ["NOGOOD"]),
            Construct::StopPoint => grammar.order.retain(|rank| *rank != ["STOPPOINT"]),
            Construct::Neutral => grammar.order.iter_mut().for_each(|rank| rank.retain(|mark| *mark != "NEUTRAL")),
            Construct::Metarule => grammar.rules.retain(|rule| rule.kind != Definition::Metarule),
            Construct::EditRule => grammar.rules.retain(|rule| !matches!(rule.kind, Definition::Edit(_))),
            Construct::EmptyNode => grammar.allows_empty_nodes = false,
            Construct::Reparse => grammar.reparse = None,
            Construct::CStructure => grammar.order.retain(|rank| *rank != ["CSTRUCTURE"]),
            _ => {}
        }
        grammar
    }

    fn is_in(self, schema: &mut Schema) -> bool {
        use Construct as C;
        match (self, &*schema) {
            (C::Agreement, Schema::Relate(_, Relation::Equals, Designator::Atom(_)))
            | (C::Control, Schema::Relate(Designator::Attribute(_, "SUBJ"), _, Designator::Attribute(..)))
            | (C::ConstrainingEquation, Schema::Relate(_, Relation::MustEqual, _))
            | (C::ConstrainingMembership, Schema::Relate(_, Relation::MustBeIn, _))
            | (C::Subsumption, Schema::Relate(_, Relation::Subsumes, _))
            | (C::HeadPrecedence, Schema::Relate(_, Relation::HeadPrecedes, _))
            | (C::Scope, Schema::Relate(_, Relation::Outscopes, _))
            | (C::Concat, Schema::Relate(_, Relation::Begins, _))
            | (C::LexicalRule, Schema::Relate(_, Relation::Rewrites, _))
            | (C::Negation, Schema::Not(_))
            | (C::Existential, Schema::Exists(_))
            | (C::Category, Schema::Category(..))
            | (C::Restriction, Schema::Restrict(_))
            | (C::Mark, Schema::Mark(..))
            | (C::VariableMark, Schema::VariableMark(_))
            | (C::Sister, Schema::Relative(..))
            | (C::Weight, Schema::Heavier(..))
            | (C::Complete, Schema::Complete(_))
            | (C::FormOutsidePred, Schema::Relate(Designator::Attribute(_, "REL"), ..))
            | (C::Template, Schema::Call(..)) => return true,
            (C::Comparison, Schema::Not(part)) => {
                return matches!(
                    **part,
                    Schema::Relate(_, Relation::Subsumes | Relation::Outscopes, _) | Schema::Restrict(_)
                );
            }
            (C::UncertainConcat, Schema::Relate(_, Relation::Begins, _))
            | (C::UncertainComparison, Schema::Relate(_, Relation::Subsumes | Relation::Outscopes, _)) => {
                return schema.mentions(Designator::is_uncertain);
            }
            (C::NoCategory, Schema::Category(_, categories)) => return categories.contains(&"e"),
            (C::TestedConcat, Schema::Not(part)) => return matches!(**part, Schema::Relate(_, Relation::Begins, _)),
            (C::MarkTest, Schema::Not(part)) => return matches!(**part, Schema::Mark(..)),
            (C::NegatedUncertainty, Schema::Not(part)) => {
                return part.mentions(|d| matches!(d, Designator::OutsideIn(..)));
            }
            _ => {}
        }
        if let (C::SurfaceScope, Schema::Relate(_, relation @ (Relation::InAboveLater | Relation::InBelowLater), _)) =
            (self, &mut *schema)
        {
            *relation = Relation::In;
        }
        let mut found = false;
        schema.designators().into_iter().for_each(|whole| whole.edit(&mut |part| found |= self.is_at(part)));
        found
    }

    /// Some constructs are taken out of the designator at once, which leaves the rest of its schema.
    pub fn is_at(self, designator: &mut Designator) -> bool {
        use {Construct as C, Designator as D};
        match (self, &mut *designator) {
            (C::OutsideIn, D::OutsideIn(..))
            | (C::InsideOut, D::InsideOut(..))
            | (C::LocalName, D::Local(_))
            | (C::VariableAttribute, D::Variable(..))
            | (C::TestedRestriction, D::Restricted(..))
            | (C::TestedClosedSet, D::Listed(_))
            | (C::ClosedSet, D::Closed(_))
            | (C::FormComponent, D::Attribute(_, "FN" | "ARG1" | "ARG2" | "NOTARG1"))
            | (C::Projection, D::Attribute(_, "s::"))
            | (C::NodeProjection, D::Attribute(_, "m::")) => return true,
            (C::MemberInPath, D::OutsideIn(_, route) | D::InsideOut(_, route)) => {
                return route.has(|name, _| name == "$");
            }
            (C::UncertainOwner, D::Variable(owner, _)) => return owner.is_uncertain(),
            (C::OffPathRelation, D::OutsideIn(_, route)) => return route.has(|_, off_path| off_path),
            (C::OpenArgument, D::Form(_, thematic, others)) => {
                [thematic, others]
                    .into_iter()
                    .for_each(|own| own.retain(|argument| matches!(argument, D::Attribute(..))));
            }
            (C::Instantiation, D::Instance(base)) => *designator = D::Atom(base),
            (C::OffPath, D::OutsideIn(_, route) | D::InsideOut(_, route)) => route.edit(&mut |part| {
                if let Route::Step(_, off_path) = part {
                    *off_path = None;
                }
            }),
            _ => {}
        }
        false
    }

    fn plainer(self, predicate: &Predicate) -> Option<Predicate> {
        use {Construct as C, Operator as O, Predicate as P};
        let anything = || P::bare("?").repeated(0, None);
        Some(match (self, predicate) {
            (C::Intersection, P::Binary(O::Intersection, parts))
            | (C::Difference, P::Binary(O::Difference, parts))
            | (C::Ignore, P::Binary(O::Ignore, parts)) => parts[0].clone(),
            (C::Shuffle, P::Binary(O::Shuffle, parts)) => P::Sequence(parts.to_vec()),
            (C::Precedence, P::Binary(O::Precedes | O::Follows, _)) | (C::Complement, P::Complement(_)) => anything(),
            (C::TermComplement, P::TermComplement(_)) => P::bare("?"),
            (C::Repetition, P::Repeat(body, min, max)) if (*min).max(max.unwrap_or(0)) > 1 => {
                body.clone().repeated(0, None)
            }
            (C::Epsilon, P::Term("e", _)) => P::bare("e"),
            (C::Metacategory, P::Term("META", _)) => P::bare("META"),
            (C::PhantomNode, P::Term("@D", _)) => P::Union(Vec::new()),
            (C::Macro, P::Call(_, argument)) => (**argument).clone(),
            (C::ParameterizedRule, P::Term("C[a]", schemata)) => P::Term("C[b]", schemata.clone()),
            _ => return None,
        })
    }
}
