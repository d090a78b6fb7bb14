//! Runs the constraint program of one step on the graph.

use smallvec::SmallVec;

use super::check::Judge;
use super::graph::*;
use super::trace::{Trace, ends_schema};
use crate::budget::MAX_NEW_NODES;
use crate::chooser::Chooser;
use crate::image::formula::{Formula, Probe};
use crate::image::instruction::{FIXED_REGISTERS, Instruction, Operand, SurfaceScope};
use crate::image::metadata::Uses;
use crate::image::symbol::{self, Symbol};
use crate::image::tables::{NONE, Tables, list_at};
use crate::interner::NOTHING;
use crate::lexicon::Word;
use crate::symbols::Symbols;

/// The place of a step in its constituent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Word,
    /// A constituent without daughters.
    Empty,
    Daughter,
    LastDaughter,
    /// A later stage of a staged program.
    Stage,
    /// Closes the whole sentence: nothing more can be added.
    Root,
}

/// What a step does, apart from its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    pub role: Role,
    pub program: u32,
    /// For the root, the fact of its category instead.
    pub stem: Symbol,
    pub predicate: Symbol,
    /// In generation, the disjuncts that the input dictates and what must result: the number
    /// of forks, their outcomes, then each [`super::expected::Expected`].
    pub route: u32,
    /// How many clashes a lenient solver lets pass in it.
    pub spare: u8,
}

impl Action {
    pub fn new(role: Role, program: u32) -> Action {
        Action { role, program, stem: NONE, predicate: NONE, route: NOTHING, spare: 0 }
    }

    pub fn of_word(word: Word) -> Action {
        Action { stem: word.stem, predicate: word.predicate, ..Action::new(Role::Word, word.program) }
    }
}

/// A constituent, or the first daughters of one, as a c-structure node in the graph.
#[derive(Clone, Copy)]
pub struct Constituent {
    pub node: Value,
    /// How many tokens it covers, if the grammar asks.
    pub weight: u32,
}

const UNSET: Value = Value(u32::MAX);

struct Frame {
    registers: SmallVec<[Value; 16]>,
    stem: Symbol,
    predicate: Symbol,
}

pub struct Machine<'g> {
    pub graph: Graph<'g>,
    pub symbols: Symbols<'g>,
    pub uses: Uses,
    pub chooser: Chooser,
    /// Choices that are dictated rather than free, the next one last.
    pub script: Vec<u32>,
    /// The choices made, from which a step can be run again.
    pub log: Vec<u32>,
    pub marks: Vec<Symbol>,
    /// The members that this step gave a surface scope, each with its set.
    pub ordered: Vec<(Value, Value, SurfaceScope)>,
    /// The designators of this step's COMPLETE calls.
    pub completed: Vec<Probe<Value>>,
    /// The next unused position in the string.
    pub here: u32,
    pub keeps_checks: bool,
    pub keeps_order: bool,
    /// Only while a near miss is rebuilt.
    pub trace: Option<Box<Trace>>,
}

impl<'g> Machine<'g> {
    pub fn new(tables: Tables<'g>, uses: Uses) -> Machine<'g> {
        Machine {
            graph: Graph { has_comparisons: uses.comparisons, ..Graph::new(tables) },
            symbols: Symbols::new(tables),
            uses,
            chooser: Chooser::default(),
            script: Vec::new(),
            log: Vec::new(),
            marks: Vec::new(),
            ordered: Vec::new(),
            completed: Vec::new(),
            here: 0,
            keeps_checks: true,
            keeps_order: false,
            trace: None,
        }
    }

    pub fn clear(&mut self) {
        self.graph.clear();
        self.script.clear();
        self.log.clear();
        self.marks.clear();
        self.ordered.clear();
        self.completed.clear();
    }

    /// Adds `daughter` to `left`, and runs the program. `expected` is the end of its route.
    pub fn apply(
        &mut self,
        action: Action,
        left: Option<Constituent>,
        daughter: Option<Constituent>,
        expected: &[u32],
    ) -> Solved<Constituent> {
        let graph = &mut self.graph;
        graph.node_limit = graph.nodes.len() + MAX_NEW_NODES;
        let mother = left.map_or_else(|| graph.add_node(FILLED), |left| left.node);
        let up = self.f_structure_of(mother)?;
        let (mut own, mut down) = (UNSET, UNSET);
        if let Some(daughter) = daughter {
            (own, down) = (daughter.node, self.f_structure_of(daughter.node)?);
        }
        let mut weight = left.map_or(0, |left| left.weight) + daughter.map_or(0, |daughter| daughter.weight);
        if action.role == Role::Word && (self.uses.weight || self.uses.tree_relations) {
            own = self.graph.add_node(FILLED);
            weight = u32::from(self.uses.weight && !self.is_tag(action.stem));
        }
        if own != UNSET {
            self.relate(action, own, mother, left.is_some(), daughter.map_or(weight, |daughter| daughter.weight))?;
        }
        if action.role == Role::Root && action.stem != NONE {
            for owner in [own, down] {
                self.graph.put(owner, action.stem, Value::of_atom(symbol::PLUS))?;
            }
        }
        let mut frame = self.frame(action.program, [mother, own, up, down]);
        (frame.stem, frame.predicate) = (action.stem, action.predicate);
        let first_goal = self.graph.goals.len();
        self.run(self.graph.tables.code_of(action.program), &mut frame)?;
        self.expect(expected, first_goal, |this, register| this.value(&mut frame, Operand::Register(register)))?;
        Ok(Constituent { node: mother, weight })
    }

    /// Runs what is certain of `program` with a daughter about which nothing is known, and returns `!`.
    pub fn anticipate(&mut self, program: u32, left: Option<Constituent>) -> Solved<Value> {
        let graph = &mut self.graph;
        graph.node_limit = graph.nodes.len() + MAX_NEW_NODES;
        let (mother, own) = (left.map_or_else(|| graph.add_node(FILLED), |left| left.node), graph.add_node(FILLED));
        let (up, down) = (self.f_structure_of(mother)?, self.f_structure_of(own)?);
        let (mut frame, code) = (self.frame(program, [mother, own, up, down]), self.graph.tables.code_of(program));
        // The last two depend on what is absent, which the real daughter may have.
        let is_uncertain = |&words: &[u32; 4]| {
            matches!(
                Instruction::decode(words),
                Instruction::Fork { .. } | Instruction::Require { .. } | Instruction::Overlay { .. }
            )
        };
        self.keeps_checks = false;
        self.run(&code[..code.iter().position(is_uncertain).unwrap_or(code.len())], &mut frame)?;
        Ok(down)
    }

    /// A tag of the morphology covers no token of its own.
    fn is_tag(&self, stem: Symbol) -> bool {
        self.symbols.name(stem).strip_prefix('+').is_some_and(|rest| !rest.is_empty())
    }

    pub fn f_structure_of(&mut self, node: Value) -> Solved<Value> {
        let index = self.graph.find(node).node().ok_or(Stop::Clash)?;
        Ok(self.graph.read(index, symbol::PHI).unwrap_or_else(|| {
            let f_structure = self.graph.add_node(FILLED);
            self.graph.attach(index, Label::Attribute(symbol::PHI), f_structure, false);
            f_structure
        }))
    }

    /// Records a node's place in the tree as attributes, which constraints then test as any others.
    fn relate(&mut self, action: Action, own: Value, mother: Value, has_left: bool, weight: u32) -> Solved {
        if self.uses.weight {
            let weight = Value::of_atom(self.symbols.intern(&weight.to_string()));
            self.graph.put(own, symbol::WEIGHT, weight)?;
        }
        if self.uses.tree_relations && action.role != Role::Root {
            self.graph.put(own, symbol::MOTHER, mother)?;
            for (sister, exists) in
                [(symbol::LEFT_SISTER, has_left), (symbol::RIGHT_SISTER, action.role == Role::Daughter)]
            {
                if exists {
                    self.graph.put(own, sister, Value::of_atom(symbol::PLUS))?;
                }
            }
        }
        Ok(())
    }

    pub fn run_off_path(&mut self, program: u32, captured: Value, owner: Value, value: Value) -> Solved {
        let mut frame = self.frame(program, [captured, UNSET, owner, value]);
        self.run(self.graph.tables.code_of(program), &mut frame)
    }

    fn frame(&self, program: u32, fixed: [Value; FIXED_REGISTERS as usize]) -> Frame {
        let size = self.graph.tables.programs[program as usize].registers.max(FIXED_REGISTERS);
        let mut registers = SmallVec::from_elem(UNSET, size as usize);
        registers[..fixed.len()].copy_from_slice(&fixed);
        Frame { registers, stem: NONE, predicate: NONE }
    }

    #[inline]
    fn value(&mut self, frame: &mut Frame, operand: Operand) -> Value {
        match operand {
            Operand::Register(register) => {
                let value = &mut frame.registers[register as usize];
                if *value == UNSET {
                    *value = self.graph.add_node(0);
                }
                *value
            }
            Operand::Symbol(symbol) => Value::of_atom(symbol),
            Operand::Stem => Value::of_atom(frame.stem),
            Operand::Predicate => Value::of_atom(frame.predicate),
            Operand::Here => {
                self.here += 1;
                Value::of_position(self.here)
            }
        }
    }

    fn assign(&mut self, frame: &mut Frame, operand: Operand, value: Value) -> Solved {
        match operand {
            Operand::Register(register) if frame.registers[register as usize] == UNSET => {
                frame.registers[register as usize] = value;
                Ok(())
            }
            _ => {
                let old = self.value(frame, operand);
                self.graph.equate(old, value)
            }
        }
    }

    fn wait(&mut self, frame: &mut Frame, kind: GoalKind, operands: impl IntoIterator<Item = Operand>) {
        let values: SmallVec<[Value; 4]> = operands.into_iter().map(|operand| self.value(frame, operand)).collect();
        self.graph.goals.push(Goal::new(kind, &values));
    }

    fn run(&mut self, code: &[[u32; 4]], frame: &mut Frame) -> Solved {
        let mut next = 0;
        while let Some(&words) = code.get(next) {
            next += 1;
            match Instruction::decode(words) {
                Instruction::Put { owner, attribute, value } => {
                    let owner = self.value(frame, owner);
                    match value {
                        Operand::Register(register) if frame.registers[register as usize] == UNSET => {
                            frame.registers[register as usize] = self.graph.get(owner, attribute)?;
                        }
                        _ => {
                            let value = self.value(frame, value);
                            self.graph.put(owner, attribute, value)?;
                        }
                    }
                }
                Instruction::Fork { skip } => {
                    let skips = self.script.pop().or_else(|| self.chooser.choose(2).map(|n| n as u32)).unwrap_or(0);
                    self.log.push(skips);
                    next += (skips * skip) as usize;
                }
                Instruction::Jump { skip } => next += skip as usize,
                Instruction::Origin { origin } => next += self.run_traced(origin, &code[next..], frame)?,
                other => self.execute(other, frame)?,
            }
        }
        Ok(())
    }

    /// Under a trace, runs and records the schema at the start of `code`. Returns how many instructions it ran.
    #[cold]
    fn run_traced(&mut self, origin: u32, code: &[[u32; 4]], frame: &mut Frame) -> Solved<usize> {
        let length = self.trace.as_ref().map_or(0, |_| code.iter().position(ends_schema).unwrap_or(code.len()));
        for &words in &code[..length] {
            let before = [self.graph.checks.len(), self.graph.goals.len()];
            self.run(&[words], frame)?;
            let value_of = |operand| match operand {
                Operand::Register(register) => frame.registers[register as usize],
                Operand::Symbol(symbol) => Value::of_atom(symbol),
                Operand::Stem => Value::of_atom(frame.stem),
                Operand::Predicate => Value::of_atom(frame.predicate),
                Operand::Here => Value::of_position(self.here),
            };
            if let Some(trace) = &mut self.trace {
                trace.record(origin, Instruction::decode(words), &self.graph, before, value_of);
            }
        }
        Ok(length)
    }

    fn execute(&mut self, instruction: Instruction, frame: &mut Frame) -> Solved {
        let words = self.graph.tables.words;
        let operands = |list| list_at(words, list).iter().map(|&word| Operand::from_word(word));
        match instruction {
            Instruction::Equate { left, right } => {
                let right = self.value(frame, right);
                self.assign(frame, left, right)?;
            }
            Instruction::Insert { member, set, scope } => {
                let (element, collection) = (self.value(frame, member), self.value(frame, set));
                self.graph.insert(element, collection)?;
                self.ordered.extend((scope != SurfaceScope::None).then_some((element, collection, scope)));
                if scope != SurfaceScope::None && self.keeps_order {
                    self.wait(frame, GoalKind::Ordered(scope), [member, set]);
                }
            }
            Instruction::Subsume { general, specific } => {
                let (general, specific) = (self.value(frame, general), self.value(frame, specific));
                self.graph.subsume(general, specific)?;
            }
            Instruction::Form { result, list } => {
                let form = self.graph.add_node(FORM | FILLED);
                for component in list_at(words, list).chunks_exact(2) {
                    let value = self.value(frame, Operand::from_word(component[1]));
                    self.graph.attach(form.0 as usize, Label::Attribute(component[0]), value, false);
                }
                self.assign(frame, result, form)?;
            }
            Instruction::Instance { result, base } => {
                let (instance, base) = (self.graph.add_node(INSTANCE | FILLED), self.value(frame, base));
                self.graph.attach(instance.0 as usize, Label::Attribute(symbol::BASE), base, false);
                self.assign(frame, result, instance)?;
            }
            Instruction::Closed { result, list } => {
                let set = self.graph.add_node(FILLED);
                for operand in operands(list) {
                    let member = self.value(frame, operand);
                    self.graph.insert(member, set)?;
                }
                self.graph.nodes[set.0 as usize].flags |= CLOSED;
                self.assign(frame, result, set)?;
            }
            Instruction::Among { result, list } => {
                let value = self.graph.add_alternatives(list_at(words, list));
                self.assign(frame, result, value)?;
            }
            Instruction::Govern { owner, attribute } => {
                let owner = self.value(frame, owner);
                self.graph.govern(owner, attribute)?;
            }
            Instruction::Restrict { left, right, list } => {
                let (left, right) = (self.value(frame, left), self.value(frame, right));
                self.graph.restrict(left, right, list)?;
            }
            Instruction::Search { from, path, to, captured } => {
                let captured = if captured == 0 { Operand::Symbol(symbol::NULL) } else { Operand::Register(captured) };
                self.wait(frame, GoalKind::Search(path), [from, to, captured]);
            }
            Instruction::Select { owner, name, value, optional, governs } => {
                self.wait(frame, GoalKind::Select { optional, governs }, [name, owner, value]);
            }
            Instruction::Concat { list } => self.wait(frame, GoalKind::Concat, operands(list)),
            Instruction::Outscope { wide, narrow } => self.wait(frame, GoalKind::Outscope, [wide, narrow]),
            Instruction::Check { formula } if self.keeps_checks => {
                let mut words = &words[formula as usize..];
                let check = Formula::decode(&mut words, &mut |word| self.value(frame, Operand::from_word(word)));
                self.graph.checks.push(Check::new(check));
            }
            Instruction::Require { formula } => {
                let mut words = &words[formula as usize..];
                let test = Formula::decode(&mut words, &mut |word| self.value(frame, Operand::from_word(word)));
                let truth = Judge::new(&self.graph, &self.symbols, &|_| true).simplify(&test).truth();
                if truth != Some(true) && !self.graph.has_missed() {
                    return Err(Stop::Clash);
                }
            }
            Instruction::Overlay { owner, attribute, value } => {
                let (owner, value) = (self.value(frame, owner), self.value(frame, value));
                self.graph.overlay(owner, attribute, value)?;
            }
            Instruction::Complete { from, path } => {
                let start = self.value(frame, from);
                self.completed.push(Probe { from: start, path });
                if matches!(from, Operand::Register(register) if register >= FIXED_REGISTERS) {
                    let is_named =
                        |goal: &&mut Goal| matches!(goal.kind, GoalKind::Search(_)) && goal.values[1] == start;
                    self.graph.goals.iter_mut().filter(is_named).for_each(|goal| goal.urgent = true);
                }
            }
            Instruction::Mark { node, mark } => {
                let node = self.value(frame, node);
                let node = self.graph.find(node).node().ok_or(Stop::Clash)?;
                let mark = self.value(frame, mark).atom().ok_or(Stop::Clash)?;
                // A node's marks are a set, so a second assertion adds nothing.
                if self.graph.read(node, mark).is_none() {
                    self.graph.attach(node, Label::Attribute(mark), Value::of_atom(symbol::PLUS), false);
                    self.marks.push(mark);
                }
            }
            Instruction::Resume { attribute, register } => {
                let mother = self.graph.find(frame.registers[0]).node().ok_or(Stop::Clash)?;
                frame.registers[register as usize] = self.graph.detach(mother, attribute).unwrap_or(UNSET);
            }
            Instruction::Fail => return Err(Stop::Clash),
            Instruction::Check { .. }
            | Instruction::Put { .. }
            | Instruction::Fork { .. }
            | Instruction::Jump { .. }
            | Instruction::Origin { .. } => {}
        }
        Ok(())
    }
}
