//! Generation: from an f-structure to the packed set of its optimal strings.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::budget::Budget;
use crate::error::Error;
use crate::fstructure::FStructure;
use crate::generation::obstacle::{self, Obstacle};
use crate::generation::realiser::{Found, Realiser};
use crate::generation::skeleton::Extent;
use crate::generation::strings::Strings;
use crate::generation::underspecification::Underspecification;
use crate::grammar::Grammar;
use crate::optimality::{OptimalityOrder, Scale};

/// How many of an infinite set's strings are made sure to be the shortest, at most.
const MOST_COMPARED: usize = 1_000;

/// Generates with one grammar. It reuses its memory, so keep one for each thread.
pub struct Generator<'g> {
    grammar: &'g Grammar,
    realiser: Realiser<'g>,
    underspecification: Underspecification,
    timeout: Option<Duration>,
    memory_limit: Option<usize>,
    interrupt: Option<Arc<AtomicBool>>,
    shortest: usize,
}

impl<'g> Generator<'g> {
    /// A generator with the grammar's own GENOPTIMALITYORDER and limits.
    pub fn new(grammar: &'g Grammar) -> Generator<'g> {
        let realiser = Realiser::new(grammar);
        let mut generator = Generator {
            grammar,
            realiser,
            underspecification: Underspecification::default(),
            timeout: grammar.timeout(),
            memory_limit: grammar.memory_limit(),
            interrupt: None,
            shortest: 0,
        };
        generator.set_order(&grammar.generation_order());
        generator
    }

    /// Limits the time for each call.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// Limits the bytes that each call may build, as [`Parser::set_memory_limit`](crate::Parser::set_memory_limit) does.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.memory_limit = bytes;
    }

    /// Gives up with [`Error::Interrupted`] while `interrupt` is set, as by another thread or a signal.
    pub fn set_interrupt(&mut self, interrupt: Option<Arc<AtomicBool>>) {
        self.interrupt = interrupt;
    }

    /// Ranks by `order` from now on.
    pub fn set_order(&mut self, order: &OptimalityOrder) {
        let solver = &mut self.realiser.solver;
        solver.scale = Scale::new(order, solver.symbols());
    }

    /// Says which features to take out of inputs, and which the grammar may supply.
    pub fn set_underspecification(&mut self, underspecification: Underspecification) {
        self.underspecification = underspecification;
    }

    /// Has an infinite set hold its `count` shortest strings, as far as 100 laps of a cycle give them.
    /// Otherwise it holds those that two laps give.
    pub fn set_shortest(&mut self, count: usize) {
        self.shortest = count;
    }

    /// The optimal sentences whose f-structure is `f_structure`.
    pub fn generate(&mut self, f_structure: &FStructure) -> Result<Strings, Error> {
        self.generate_all(self.grammar.root_category(), [f_structure])
    }

    /// The optimal phrases of `category` for each of `f_structures`, all in one set.
    pub fn generate_all<'f>(
        &mut self,
        category: &str,
        f_structures: impl IntoIterator<Item = &'f FStructure>,
    ) -> Result<Strings, Error> {
        let (root, inputs, mut found) = (self.begin(category)?, Vec::from_iter(f_structures), Found::default());
        let mut strings = self.realise(root, &inputs, &mut found)?;
        while let Some(mut deeper) = found.deepened().filter(|_| self.shortest > 0) {
            // Running out of time or room now does not undo what has been found.
            if self.realiser.has_settled(&found, &strings, self.shortest.min(MOST_COMPARED)) != Ok(false) {
                break;
            }
            let Ok(more) = self.realise(root, &inputs, &mut deeper) else { break };
            (strings, found) = (more, deeper);
        }
        Ok(strings)
    }

    fn realise(&mut self, root: u32, inputs: &[&FStructure], found: &mut Found) -> Result<Strings, Error> {
        for f_structure in inputs {
            let mut attempt = |looseness: &Underspecification| {
                let specialised = self.realiser.specialise(f_structure, root, looseness, Extent::Derivable)?;
                self.realiser.realise(&specialised, root, found)
            };
            // An input may have chosen among alternatives that no word or rule decides.
            if !attempt(&self.underspecification)? && self.grammar.metadata.uses.alternatives {
                attempt(&self.underspecification.widened())?;
            }
        }
        self.realiser.spell_out(found)
    }

    /// Why `f_structure` generates no phrase of `category`. It is empty if it does generate.
    /// Finding out takes about one generation for each feature.
    pub fn explain(&mut self, category: &str, f_structure: &FStructure) -> Result<Vec<Obstacle>, Error> {
        let root = self.begin(category)?;
        obstacle::find(&mut self.realiser, f_structure, root, &self.underspecification)
    }

    fn begin(&mut self, category: &str) -> Result<u32, Error> {
        self.realiser
            .begin(Budget::starting_now(self.timeout).within(self.memory_limit).or_until(self.interrupt.clone()));
        if category == self.grammar.root_category() {
            return Ok(self.grammar.metadata.root);
        }
        self.realiser.solver.tables.category_named(category).ok_or_else(|| Error::UnknownCategory(category.into()))
    }
}
