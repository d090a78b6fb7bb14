//! What schemata can say about c-structure nodes: sisters, mothers, weight and optimality marks.

use super::expander::Expander;
use crate::model::description::{Designator, Schema, Segment};
use crate::model::is_projection;
use crate::source::Span;

const MARKS: &str = "o::";

/// Where a designator that begins at `*` or `M*` ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// `*` or `M*` itself.
    Node,
    /// A sister or a grandmother, of which only the existence is known.
    Relative,
    Weight,
    /// A structure that is projected from `*` or `M*`.
    Projection,
    Nowhere,
}

pub fn end_of(designator: &Designator) -> Option<End> {
    let (Designator::OwnNode | Designator::MotherNode, segments) = designator.split() else { return None };
    let name = |at: usize| match segments.get(at) {
        Some(Segment::Attribute(name)) => &**name,
        _ => "",
    };
    let mothers = (0..).take_while(|&at| name(at) == "MOTHER").count();
    Some(match (mothers, segments.len() - mothers, name(mothers)) {
        (0, 0, _) => End::Node,
        (_, 0, _) | (_, 1, "LEFT_SISTER" | "RIGHT_SISTER") => End::Relative,
        (_, 1, "WEIGHT") => End::Weight,
        (0, _, projection) if is_projection(projection) => End::Projection,
        _ => End::Nowhere,
    })
}

/// What `set` is the optimality projection of.
pub fn marked_by(set: &Designator) -> Option<Designator> {
    let (_, start, before) = set.last_attribute().filter(|(name, ..)| &***name == MARKS)?;
    Some(Designator::join(start, before))
}

impl Expander<'_> {
    /// `mark $ o::owner`. Marks are counted by node, whatever they are projected from.
    pub fn mark(&mut self, mark: Designator, owner: Designator, span: Span) -> Schema {
        let mark = match mark {
            Designator::Instance(base) => *base,
            mark => mark,
        };
        if !matches!(mark, Designator::Atom(_) | Designator::Stem) && !mark.is_variable() {
            return self.fault(span, "an optimality mark must be a symbol, or a path or a local name for one");
        } else if !owner.split().1.is_empty() || matches!(owner, Designator::Local(_)) {
            self.advise(span, "marks are counted by node, so this one is taken to be in o::*");
        }
        let on_mother = matches!(owner, Designator::MotherNode | Designator::Up) && !self.context.off_path;
        // Even here, `!` suspends the default `^=!`.
        let mention = (*owner.split().0 == Designator::Down).then(|| Schema::equal(Designator::Down, Designator::Down));
        Schema::all([self.elementary(Schema::Mark { mark, on_mother }, span)].into_iter().chain(mention))
    }

    /// Says whether an elementary schema keeps to what is known of the tree, and reports it if not.
    pub fn keeps_to_the_tree(&mut self, schema: &Schema, span: Span) -> bool {
        let (mut ends, mut has_marks) = (Vec::new(), false);
        for designator in schema.designators() {
            ends.extend(end_of(designator));
            designator.for_each_attribute(&mut |name| has_marks |= &**name == MARKS);
        }
        if has_marks {
            self.advise(span, "this has no effect on ranking: a mark counts only where it is written `Mark $ o::*`");
        }
        let has_constant = schema.designators().iter().any(|designator| matches!(designator, Designator::Atom(_)));
        let is_path = |designator: &Designator| end_of(designator).is_none() && !designator.split().1.is_empty();
        let fault = match schema {
            _ if ends.contains(&End::Nowhere) => {
                "from `*` a path can take MOTHER, and then end in LEFT_SISTER, RIGHT_SISTER or WEIGHT; \
                 only `*` and `M*` have projections"
            }
            Schema::Exists(_) => return true,
            _ if ends.contains(&End::Relative) => "sisters and grandmothers can only be tested for existence",
            Schema::Relate(_, sides) if ends.contains(&End::Node) && (has_constant || sides.iter().any(is_path)) => {
                self.advise(span, "`*` and `M*` are c-structure nodes; as a symbol, `*` needs a backquote before it");
                return true;
            }
            _ => return true,
        };
        self.error(span, fault);
        false
    }
}
