//! Scope relations: those that word order implies within a set, and their transitive closure.

use std::collections::BTreeSet;

use super::graph::{Goal, GoalKind, Graph, Solved, Stop, Value};
use crate::image::instruction::SurfaceScope;
use crate::image::symbol;

impl Graph<'_> {
    /// The first and last positions of the heads of an f-structure or of a set's members.
    fn heads(&self, value: Value) -> Option<(u32, u32)> {
        let mut span: Option<(u32, u32)> = None;
        let mut reached = vec![value];
        let mut next = 0;
        while let Some(node) = reached.get(next).and_then(|value| value.node()) {
            next += 1;
            if let Some(head) = self.read(node, symbol::HEAD).and_then(Value::position) {
                span = Some(span.map_or((head, head), |(first, last)| (first.min(head), last.max(head))));
            }
            for (_, member) in self.members(node) {
                if member.node().is_some() && !reached.contains(&member) {
                    reached.push(member);
                }
            }
        }
        span
    }

    /// Makes every implied relation an `Outscope` goal, so that hiding a node loses none
    /// between the others. Scope is antisymmetric, so a cycle is a clash.
    pub fn close_scope(&mut self) -> Solved {
        let mut pairs = BTreeSet::new();
        let mut ordered = Vec::new();
        for goal in &self.goals {
            let pair = || (self.find(goal.values[0]), self.find(goal.values[1]));
            match goal.kind {
                GoalKind::Outscope => pairs.extend([pair()]),
                GoalKind::Ordered(scope) => ordered.extend(self.heads(pair().0).map(|heads| (scope, pair(), heads))),
                _ => {}
            }
        }
        let is_transitive = pairs.is_empty();
        for &(scope, (earlier, set), (_, last)) in &ordered {
            for &(_, (later, _), _) in
                ordered.iter().filter(|(s, (_, other), (first, _))| (*s, *other) == (scope, set) && last < *first)
            {
                pairs.insert(if scope == SurfaceScope::EarlierIsWider { (earlier, later) } else { (later, earlier) });
            }
        }
        if pairs.is_empty() {
            return Ok(());
        }
        let middles: BTreeSet<Value> = pairs.iter().filter(|_| !is_transitive).map(|pair| pair.0).collect();
        for middle in middles {
            let narrower: Vec<Value> = pairs.iter().filter(|pair| pair.0 == middle).map(|pair| pair.1).collect();
            let wider: Vec<Value> = pairs.iter().filter(|pair| pair.1 == middle).map(|pair| pair.0).collect();
            pairs.extend(wider.iter().flat_map(|&wide| narrower.iter().map(move |&narrow| (wide, narrow))));
        }
        if pairs.iter().any(|(wide, narrow)| wide == narrow) {
            return Err(Stop::Clash);
        }
        self.goals.retain(|goal| goal.kind != GoalKind::Outscope);
        self.goals.extend(pairs.into_iter().map(|(wide, narrow)| Goal::new(GoalKind::Outscope, &[wide, narrow])));
        Ok(())
    }
}
