//! Defining schemata as programs.

use std::collections::BTreeSet;

use ambigram_engine::image::instruction::{
    DOWN, FIXED_REGISTERS, Instruction, MOTHER_NODE, OWN_NODE, Operand, SurfaceScope, UP,
};
use ambigram_engine::image::symbol::{self, Symbol};
use rustc_hash::FxHashMap;

use super::constraint::{self, Check, Scope};
use super::restriction;
use super::store::{Emitted, HEAD, SAVED, Store};
use crate::model::Name;
use crate::model::description::{Designator, Relation, Schema, Segment};

/// Stand for `!`, `*` and `%stem` among the local names that a program keeps or captures.
pub const DOWN_NAME: &str = "!";
pub const OWN_NAME: &str = "*";
pub const STEM_NAME: &str = "%stem";

pub type Names = BTreeSet<Name>;

/// Why a path is followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Define,
    Test,
    /// It is an argument of a semantic form, which licenses each function on the way.
    Govern,
}

pub struct Coder<'a> {
    pub(super) store: &'a mut Store,
    pub(super) code: Vec<Instruction>,
    registers: u32,
    locals: FxHashMap<Name, u32>,
    /// The local names used outside off-path schemata, which those can capture.
    pub(super) outer_names: Names,
    /// The attribute values that every way to this point has put in a register.
    pub(super) fetched: Vec<((Operand, Symbol), Operand)>,
    pub(super) is_off_path: bool,
}

/// The local names of `schema`, those of its off-path schemata too if `off_path`.
pub fn local_names(schema: &Schema, off_path: bool) -> Names {
    let mut names = Names::new();
    let mut note = |schema: &Schema| {
        for designator in schema.designators() {
            designator
                .walk(&mut |d| names.extend(if let Designator::Local(name) = d { Some(name.clone()) } else { None }));
        }
    };
    if off_path {
        schema.walk_off_path(&mut note)
    } else {
        schema.walk(&mut note)
    }
    names
}

impl Scope for Coder<'_> {
    fn store(&mut self) -> &mut Store {
        self.store
    }

    fn anchor(&mut self, start: &Designator) -> Emitted<Operand> {
        self.value(start)
    }

    fn has_nodes(&self) -> bool {
        true
    }
}

impl<'a> Coder<'a> {
    pub fn new(store: &'a mut Store, outer_names: Names) -> Coder<'a> {
        let locals = [(DOWN_NAME.into(), DOWN), (OWN_NAME.into(), OWN_NODE)].into_iter().collect();
        Coder {
            store,
            code: Vec::new(),
            registers: FIXED_REGISTERS,
            locals,
            outer_names,
            fetched: Vec::new(),
            is_off_path: false,
        }
    }

    pub fn finish(self) -> u32 {
        self.store.program(&self.code, self.registers)
    }

    pub(super) fn fresh(&mut self) -> u32 {
        self.registers += 1;
        self.registers - 1
    }

    fn local(&mut self, name: &Name) -> u32 {
        self.locals.get(name).copied().unwrap_or_else(|| {
            let register = self.fresh();
            self.locals.insert(name.clone(), register);
            register
        })
    }

    /// A local name that no grammar can spell. Its value must be taken before the next is made.
    fn unnamed(&self) -> Designator {
        Designator::Local(format!("\0{}", self.registers).into())
    }

    fn saved_as(&mut self, name: &str) -> Symbol {
        self.store.symbol(&format!("{SAVED}{name}"))
    }

    /// Leaves `names` on the mother node, for a later stage.
    pub fn save(&mut self, names: &Names) {
        self.link(Operand::Register(MOTHER_NODE), names);
    }

    pub fn resume(&mut self, names: &Names) {
        for name in names {
            let (attribute, register) = (self.saved_as(name), self.local(name));
            self.code.push(Instruction::Resume { attribute, register });
        }
    }

    /// Equates each of `names` with an attribute of `owner`.
    pub(super) fn link(&mut self, owner: Operand, names: &Names) {
        for name in names {
            let value = if &**name == STEM_NAME && !self.is_off_path {
                Operand::Stem
            } else {
                Operand::Register(self.local(name))
            };
            let attribute = self.saved_as(name);
            self.code.push(Instruction::Put { owner, attribute, value });
        }
    }

    pub fn assert(&mut self, schema: &Schema) -> Emitted<()> {
        match schema {
            // What is certain comes first, so that a clash in it is found once, before any fork.
            Schema::All(parts) => {
                let mut parts: Vec<&Schema> = parts.iter().collect();
                let forks = |part: &Schema| match part {
                    Schema::Mark { mark, .. } => mark.is_variable(),
                    _ => matches!(part, Schema::Any(_)),
                };
                parts.sort_by_key(|part| (part.is_ordered(), forks(part)));
                parts.into_iter().try_for_each(|part| self.assert(part))?;
            }
            Schema::Already(test) => {
                let test = constraint::formula(self, test)?;
                self.code.push(Instruction::Require { formula: self.store.formula(&test) });
            }
            Schema::Relate(Relation::Overlaid, [left, right]) => {
                let (name, start, before) = left.last_attribute().ok_or("priority union needs a path on its left")?;
                let (owner, value) = (self.follow(start, before, None, Purpose::Define)?, self.value(right)?);
                self.code.push(Instruction::Overlay { owner, attribute: self.store.symbol(name), value });
                self.fetched.clear();
            }
            Schema::Any(parts) => self.fork(parts.len(), |coder, branch| coder.assert(&parts[branch]))?,
            &Schema::Origin(origin) => self.code.push(Instruction::Origin { origin }),
            Schema::Not(inner) => match &**inner {
                Schema::Not(positive) => self.require(positive)?,
                _ => self.check(schema)?,
            },
            Schema::Exists(_) | Schema::Category(..) | Schema::Relate(Relation::Less | Relation::HeadPrecedes, _) => {
                self.require(schema)?
            }
            Schema::Relate(Relation::Equal, [left, right]) => {
                self.equate(left, right)?;
                // Only a PRED of the constituent's own f-structure makes it a head.
                if let Some((owner @ (Designator::Up | Designator::Down), _)) =
                    schema.pred_equation().filter(|_| self.store.survey.heads)
                {
                    let owner = self.value(&owner)?;
                    self.code.push(Instruction::Put { owner, attribute: symbol::HEAD, value: Operand::Here });
                }
            }
            Schema::Relate(Relation::Subsumes, [Designator::Closed(members), set]) => {
                let scope = SurfaceScope::None;
                let set = self.value(set)?;
                for member in members {
                    let member = self.value(member)?;
                    self.code.push(Instruction::Insert { member, set, scope });
                }
            }
            Schema::Relate(relation, [left, right]) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                self.code.push(match *relation {
                    Relation::Member(scope) => Instruction::Insert { member: left, set: right, scope },
                    Relation::Subsumes => Instruction::Subsume { general: left, specific: right },
                    Relation::Outscopes => Instruction::Outscope { wide: left, narrow: right },
                    _ => return Err("a designator rewrite can only stand in a template".into()),
                });
            }
            Schema::Concat(parts) => {
                let list = self.operand_list(parts)?;
                self.code.push(Instruction::Concat { list });
            }
            Schema::Complete(designator) => {
                let (start, segments) = designator.split();
                let (from, rest) = self.past_variables(start, segments)?;
                let path = constraint::probe(self, &Designator::join(&Designator::Up, rest))?.path;
                self.code.push(Instruction::Complete { from, path });
            }
            Schema::Mark { mark, on_mother } => self.mark(mark, *on_mother)?,
        }
        Ok(())
    }

    /// A choice among `count` branches, which `emit` writes.
    pub(super) fn fork(&mut self, count: usize, mut emit: impl FnMut(&mut Self, usize) -> Emitted<()>) -> Emitted<()> {
        let Some(last) = count.checked_sub(1) else {
            self.code.push(Instruction::Fail);
            return Ok(());
        };
        let (known, mut jumps) = (self.fetched.len(), Vec::new());
        for branch in 0..last {
            let fork = self.code.len();
            self.code.push(Instruction::Fail);
            emit(self, branch)?;
            self.fetched.truncate(known);
            jumps.push(self.code.len());
            self.code.push(Instruction::Fail);
            self.code[fork] = Instruction::Fork { skip: (self.code.len() - fork - 1) as u32 };
        }
        emit(self, last)?;
        self.fetched.truncate(known);
        for jump in jumps {
            self.code[jump] = Instruction::Jump { skip: (self.code.len() - jump - 1) as u32 };
        }
        Ok(())
    }

    pub(super) fn push_check(&mut self, check: &Check) {
        let formula = self.store.formula(check);
        self.code.push(Instruction::Check { formula });
    }

    fn check(&mut self, schema: &Schema) -> Emitted<()> {
        let check = constraint::formula(self, schema)?;
        self.push_check(&check);
        Ok(())
    }

    /// A positive constraint. A path with off-path schemata is a real choice even here.
    fn require(&mut self, schema: &Schema) -> Emitted<()> {
        let mut schema = schema.clone();
        let mut outcome = Ok(());
        if !schema.designators().is_empty() {
            schema.edit_designators(&mut |designator| {
                let (start, segments) = designator.split();
                let has_off_path = |segment: &Segment| {
                    let mut found = false;
                    Designator::Up.then(segment.clone()).for_each_move(&mut |term| found |= !term.schemata.is_empty());
                    found
                };
                let Some(last) = segments.iter().rposition(has_off_path) else { return };
                let end = self.unnamed();
                let search = self.value(&end).and_then(|to| {
                    let (from, rest) = self.past_variables(start, &segments[..=last])?;
                    self.search(from, rest, to, Purpose::Test)
                });
                outcome = outcome.clone().and(search);
                *designator = Designator::join(&end, &segments[last + 1..]);
            });
        }
        outcome.and_then(|()| self.check(&schema))
    }

    fn equate(&mut self, left: &Designator, right: &Designator) -> Emitted<()> {
        match (left, right) {
            (Designator::Restricted(..), _) | (_, Designator::Restricted(..)) => {
                let mut excluded = Names::new();
                let wholes = [self.restricted(left, &mut excluded)?, self.restricted(right, &mut excluded)?];
                for (side, whole) in [left, right].into_iter().zip(wholes) {
                    if !matches!(side, Designator::Restricted(..)) {
                        self.forbid(whole, &excluded)?;
                    }
                }
                self.restrict(wholes[0], wholes[1], excluded);
            }
            (Designator::Path(start, segments), other) | (other, Designator::Path(start, segments)) => {
                let value = match (other, segments.last()) {
                    (Designator::Form(form), Some(Segment::Attribute(name))) if &**name != "PRED" => {
                        let result = Operand::Register(self.fresh());
                        self.form(form, result, false)?;
                        result
                    }
                    _ => self.value(other)?,
                };
                self.follow(start, segments, Some(value), Purpose::Define)?;
            }
            _ => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                self.code.push(Instruction::Equate { left, right });
            }
        }
        Ok(())
    }

    /// The structure under a restriction, in which the restricted functions are allowed.
    fn restricted(&mut self, designator: &Designator, excluded: &mut Names) -> Emitted<Operand> {
        let Designator::Restricted(whole, names) = designator else { return self.value(designator) };
        let owner = self.restricted(whole, excluded)?;
        for name in names {
            excluded.insert(name.clone());
            self.govern(owner, name);
        }
        Ok(owner)
    }

    fn forbid(&mut self, owner: Operand, attributes: &Names) -> Emitted<()> {
        let name = self.unnamed();
        let left = self.value(&name)?;
        self.code.push(Instruction::Equate { left, right: owner });
        self.check(&restriction::lacking(&name, attributes))
    }

    fn restrict(&mut self, left: Operand, right: Operand, mut excluded: Names) {
        if excluded.contains("PRED") {
            excluded.insert(HEAD.into());
        }
        let list = self.store.symbol_list(&excluded);
        self.code.push(Instruction::Restrict { left, right, list });
    }

    fn operand_list(&mut self, designators: &[Designator]) -> Emitted<u32> {
        let words = designators
            .iter()
            .map(|designator| self.value(designator).map(Operand::to_word))
            .collect::<Emitted<Vec<_>>>()?;
        Ok(self.store.list(&words))
    }

    pub(super) fn value(&mut self, designator: &Designator) -> Emitted<Operand> {
        let register = match designator {
            Designator::Up => UP,
            Designator::Down => DOWN,
            Designator::OwnNode => OWN_NODE,
            Designator::MotherNode => MOTHER_NODE,
            Designator::Local(name) => self.local(name),
            Designator::Stem if self.is_off_path => self.local(&STEM_NAME.into()),
            Designator::Stem => return Ok(Operand::Stem),
            Designator::Predicate => return Ok(Operand::Predicate),
            Designator::Atom(name) => return Ok(Operand::Symbol(self.store.symbol(name))),
            Designator::Path(start, segments) => return self.follow(start, segments, None, Purpose::Define),
            _ => self.fresh(),
        };
        let result = Operand::Register(register);
        match designator {
            Designator::Instance(base) => {
                let base = self.value(base)?;
                self.code.push(Instruction::Instance { result, base });
            }
            Designator::Closed(members) => {
                let list = self.operand_list(members)?;
                self.code.push(Instruction::Closed { result, list });
            }
            Designator::Restricted(..) => {
                let mut excluded = Names::new();
                let whole = self.restricted(designator, &mut excluded)?;
                self.forbid(result, &excluded)?;
                self.restrict(result, whole, excluded);
            }
            Designator::Alternatives(names) => {
                let list = self.store.symbol_list(names);
                self.code.push(Instruction::Among { result, list });
            }
            Designator::Form(form) => self.form(form, result, true)?,
            _ => {}
        }
        Ok(result)
    }
}
