//! Makes a failing case as small as it can while it still fails.

use crate::syntax::*;

/// Counts down the places where a case could be made smaller, and makes the one that it reaches.
struct Countdown(Option<usize>);

impl Countdown {
    fn is_due(&mut self) -> bool {
        let is_due = self.0 == Some(0);
        self.0 = self.0.and_then(|left| left.checked_sub(1));
        is_due
    }

    fn drop_one<T>(&mut self, items: &mut Vec<T>, least: usize) {
        if let Some(at) = (0..items.len()).find(|_| items.len() > least && self.is_due()) {
            items.remove(at);
        }
    }

    fn promote<T: Clone>(&mut self, parts: &[T]) -> Option<T> {
        parts.iter().find(|_| self.is_due()).cloned()
    }

    fn predicate(&mut self, predicate: &mut Predicate) {
        match predicate {
            Predicate::Term(_, schemata) => self.drop_one(schemata, 0),
            Predicate::Sequence(parts) | Predicate::Union(parts) => self.drop_one(parts, 2),
            _ => {}
        }
        let operands = if matches!(predicate, Predicate::Binary(..)) { 1 } else { usize::MAX };
        let parts = predicate.parts();
        if let Some(part) = self.promote(&parts[..operands.min(parts.len())]) {
            *predicate = part;
        }
    }

    fn schema(&mut self, schema: &mut Schema) {
        match schema {
            Schema::All(parts) => self.drop_one(parts, 0),
            Schema::Any(parts) => self.drop_one(parts, 2),
            _ => {}
        }
        for designator in schema.designators() {
            designator.edit(&mut |part| match part {
                Designator::OutsideIn(_, route) | Designator::InsideOut(_, route) => {
                    route.edit(&mut |part| self.route(part))
                }
                Designator::Form(_, thematic, others) => {
                    [thematic, others].into_iter().for_each(|a| self.drop_one(a, 0))
                }
                _ => {}
            });
        }
        if let Some(part) = self.promote(schema.parts()) {
            *schema = part;
        }
    }

    fn route(&mut self, route: &mut Route) {
        match route {
            Route::Step(_, off_path) => drop(off_path.take_if(|_| self.is_due())),
            Route::Union(parts) => self.drop_one(parts, 1),
            // A bare attribute would be constructive.
            _ => {
                if let Some(part) = self.promote(route.parts()) {
                    *route = Route::Union(vec![part]);
                }
            }
        }
    }

    fn case(&mut self, grammar: &mut Grammar, words: &mut Vec<Name>) {
        self.drop_one(words, 1);
        self.drop_one(&mut grammar.rules, 1);
        for lexicon in &mut grammar.lexicons {
            self.drop_one(lexicon, 0);
            lexicon.iter_mut().for_each(|entry| self.drop_one(&mut entry.subentries, 1));
        }
        self.drop_one(&mut grammar.templates, 0);
        self.drop_one(&mut grammar.order, 0);
        for attributes in [&mut grammar.governable, &mut grammar.semantic, &mut grammar.nondistributive] {
            self.drop_one(attributes, 0);
        }
        grammar.edit_predicates(&mut |predicate| self.predicate(predicate));
        grammar.edit_schemata(&mut |schema| self.schema(schema));
    }
}

pub fn shrink(grammar: &mut Grammar, words: &mut Vec<Name>, fails: impl Fn(&Grammar, &[Name]) -> bool) {
    let (mut place, mut has_shrunk) = (0, false);
    loop {
        let (mut smaller, mut fewer, mut countdown) = (grammar.clone(), words.clone(), Countdown(Some(place)));
        countdown.case(&mut smaller, &mut fewer);
        match countdown.0 {
            Some(_) if !has_shrunk => return,
            Some(_) => (place, has_shrunk) = (0, false),
            None if fails(&smaller, &fewer) => (*grammar, *words, has_shrunk) = (smaller, fewer, true),
            None => place += 1,
        }
    }
}
