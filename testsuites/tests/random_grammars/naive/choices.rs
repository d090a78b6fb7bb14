//! Makes every choice that a description leaves: disjuncts, paths, and members of closed sets.

use super::description::{Description, Search, Site};
use super::path::Move;
use super::structure::{Failure, Kind, Structure, Unified, Value};
use super::trees::OutOfReach;
use crate::syntax::{Name, name};

/// The minimal models of the defining schemata. Each attempt uses up some of `effort`.
pub fn models<'a>(description: Description<'a>, effort: &mut usize) -> Result<Vec<Description<'a>>, OutOfReach> {
    let (mut pending, mut models) = (vec![description], Vec::new());
    while let Some(mut description) = pending.pop() {
        *effort = effort.checked_sub(1).ok_or(OutOfReach)?;
        match description.branch() {
            Ok(Some(branches)) => pending.extend(branches),
            Ok(None) => models.push(description),
            Err(Failure::Clash) => {}
            Err(Failure::Endless) => return Err(OutOfReach),
        }
    }
    Ok(models)
}

fn is_same_move(structure: &Structure<'_>, first: &Move<'_>, second: &Move<'_>) -> bool {
    match (first, second) {
        (Move::Take(a, Some(here), _), Move::Take(b, Some(there), _)) => {
            a == b && structure.find(*here) == structure.find(*there)
        }
        // The value has become a set since, and the step that was declined has been distributed.
        (Move::Take(step, ..), Move::Distribute(_)) => {
            !step.climbs && step.name != "$" && structure.distributes(step.name)
        }
        (Move::Leave(here, _), Move::Leave(there, _)) => structure.find(*here) == structure.find(*there),
        _ => first == second,
    }
}

impl<'a> Description<'a> {
    /// One description for each option of the next choice, or nothing if all have been made.
    fn branch(&mut self) -> Unified<Option<Vec<Description<'a>>>> {
        while let Some((schema, site)) = self.agenda.pop() {
            self.assert(schema, site)?;
        }
        if let Some((disjuncts, site)) = self.disjunctions.pop() {
            return self.each(disjuncts, |branch, disjunct| {
                branch.agenda.extend(disjunct.map(|schema| (schema, site)));
                Ok(())
            });
        }
        let are_met = self.propagate()?;
        if let Some((index, moves)) = self.next_search() {
            // The search may also wait for a move that another choice will make possible.
            return self.each(moves.iter().map(Some).chain([None]), |branch, chosen| match chosen {
                Some(chosen) => branch.take(index, chosen.clone()),
                None => {
                    branch.searches[index].declined.extend(moves.iter().cloned());
                    Ok(())
                }
            });
        }
        if let Some((value, names)) = self.undecided_member() {
            return self.each(names, |branch, name| branch.structure.unify(value, Value::Atom(name)));
        }
        if are_met && self.searches.is_empty() { Ok(None) } else { Err(Failure::Clash) }
    }

    fn each<T>(
        &self,
        options: impl IntoIterator<Item = T>,
        choose: impl Fn(&mut Description<'a>, T) -> Unified,
    ) -> Unified<Option<Vec<Description<'a>>>> {
        let mut branches = Vec::new();
        for option in options {
            let mut branch = self.clone();
            match choose(&mut branch, option) {
                Ok(()) => branches.push(branch),
                Err(Failure::Clash) => {}
                Err(endless) => return Err(endless),
            }
        }
        Ok(Some(branches))
    }

    /// Draws what follows from variable attributes and CONCAT, and says whether they are all met.
    pub fn propagate(&mut self) -> Unified<bool> {
        self.structure.saturate()?;
        loop {
            let mut are_met = true;
            for (selection, governs) in self.selections.clone() {
                are_met &= self.select(selection, governs, &[])?;
            }
            for concatenation in self.concatenations.clone() {
                are_met &= self.concatenate(concatenation, &[])?;
            }
            if self.selections.len() + self.concatenations.len() == 0 || !self.structure.saturate()? {
                return Ok(are_met);
            }
        }
    }

    /// Whether there are copies of `source`, which is not in `trail`, and `meet` succeeds under the map to each.
    fn in_copies(
        &mut self,
        source: Value,
        trail: &[Value],
        meet: impl Fn(&mut Self, usize, &[Value]) -> Unified<bool>,
    ) -> Unified<bool> {
        let (copies, longer) = (self.structure.copies(source, false), [trail, &[source]].concat());
        if copies.is_empty() || trail.contains(&source) {
            return Ok(false);
        }
        copies.into_iter().try_fold(true, |are_met, (map, _)| Ok(meet(self, map, &longer)? && are_met))
    }

    fn concatenate(&mut self, sides: [Value; 2], trail: &[Value]) -> Unified<bool> {
        let sides = sides.map(|side| self.structure.uninstantiated(side));
        let (unknown, text) = match sides {
            [Value::Atom(part), whole] => (whole, format!("{part}x")),
            [part, Value::Atom(whole)] => (part, whole.strip_suffix('x').ok_or(Failure::Clash)?.into()),
            [part, whole] => {
                let source = if self.structure.copies(part, false).is_empty() { whole } else { part };
                return self.in_copies(source, trail, |this, map, trail| {
                    this.concatenate(sides.map(|side| this.structure.known_image(map, side).unwrap_or(side)), trail)
                });
            }
        };
        self.structure.unify(unknown, Value::Atom(name(&text))).map(|()| true)
    }

    fn select(&mut self, [owner, attribute, value]: [Value; 3], governs: bool, trail: &[Value]) -> Unified<bool> {
        let attribute = self.structure.uninstantiated(attribute);
        let Value::Atom(name) = attribute else {
            return self.in_copies(attribute, trail, |this, map, trail| {
                let attribute = this.structure.image(map, attribute);
                match this.structure.known_image(map, owner) {
                    Some(conjunct) => {
                        let value = this.structure.image(map, value);
                        this.select([conjunct, attribute, value], governs, trail)
                    }
                    None => this.select([owner, attribute, value], governs, trail),
                }
            });
        };
        self.structure.put(owner, name, value)?;
        if governs {
            self.structure.govern(owner, name)?;
        }
        Ok(true)
    }

    /// A search that can move, preferably not one that starts where another will end.
    fn next_search(&self) -> Option<(usize, Vec<Move<'a>>)> {
        let structure = &self.structure;
        let open = self.searches.iter().enumerate().filter_map(|(index, search)| {
            let mut moves = search.path.moves(structure, search.at);
            moves.retain(|new| !search.declined.iter().any(|old| is_same_move(structure, old, new)));
            (!moves.is_empty()).then_some((index, moves))
        });
        open.min_by_key(|&(index, _)| {
            self.searches.iter().any(|other| structure.find(other.target) == structure.find(self.searches[index].at))
        })
    }

    fn take(&mut self, index: usize, chosen: Move<'a>) -> Unified {
        let Search { at, path, target, site, mut visited, governs, .. } = self.searches.remove(index);
        let structure = &mut self.structure;
        if visited.iter().any(|(value, old)| structure.find(*value) == structure.find(at) && *old == path) {
            return Err(Failure::Endless);
        }
        visited.push((at, path));
        let search = |at, path, target| Search {
            at,
            path,
            target,
            site,
            visited: visited.clone(),
            declined: Vec::new(),
            governs,
        };
        match chosen {
            Move::End => structure.unify(at, target)?,
            Move::Leave(set, rest) => self.searches.insert(index, search(set, rest, target)),
            Move::Distribute(rest) => {
                for (map, member) in structure.conjuncts(at) {
                    self.searches.insert(index, search(member, rest.clone(), structure.image(map, target)));
                }
            }
            Move::Take(step, next, rest) => {
                let next = next.map_or_else(|| structure.get(at, step.name), Ok)?;
                if governs {
                    structure.govern(at, step.name)?;
                }
                let arrows = Some(if step.climbs { (next, at) } else { (at, next) });
                self.agenda.extend(step.off_path.map(|schema| (schema, Site { arrows, ..site })));
                match rest.is_over() {
                    true => structure.unify(next, target)?,
                    false => self.searches.insert(index, search(next, rest, target)),
                }
            }
        }
        Ok(())
    }

    /// A value that is in a closed set and is not yet one of its symbols. Each conjunct chooses for itself.
    fn undecided_member(&self) -> Option<(Value, Vec<Name>)> {
        let structure = &self.structure;
        structure.values().into_iter().find_map(|set| {
            let Kind::Closed(names) = &structure.node(set)?.kind else { return None };
            let mut reached: Vec<Value> = structure.members(set).into_iter().collect();
            for next in 0.. {
                let value = *reached.get(next)?;
                let mut copies = structure.copies(value, false);
                copies.retain(|copy| copy.1 != value);
                let is_listed = matches!(structure.uninstantiated(value), Value::Atom(name) if names.contains(name));
                if copies.is_empty() && !is_listed {
                    return Some((value, names.iter().copied().collect()));
                }
                copies.retain(|copy| !reached.contains(&copy.1));
                reached.extend(copies.iter().map(|copy| copy.1));
            }
            None
        })
    }
}
