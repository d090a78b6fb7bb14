//! The tables of an image under construction, with everything in them stored once.

use ambigram_engine::image::formula::Formula;
use ambigram_engine::image::instruction::{FIXED_REGISTERS, Instruction, Operand};
use ambigram_engine::image::symbol::{self, Symbol};
use ambigram_engine::image::tables::{PathState, Program, Run, SymbolRecord, TablesBuilder, Transition};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::survey::Survey;
use crate::model::grammar::Settings;
use crate::model::{Name, is_projection};

/// Why a description cannot be compiled.
pub type Emitted<T> = Result<T, String>;

/// Begins the name of the attribute that records a category.
pub const CATEGORY_FACT: &str = "\0category ";
/// Begins the name of an attribute under which a program keeps a register for later.
pub const SAVED: &str = "\0saved ";
pub const HEAD: &str = symbol::RESERVED[symbol::HEAD as usize];

pub struct Store {
    pub tables: TablesBuilder,
    pub survey: Survey,
    symbols: IndexSet<Name, FxBuildHasher>,
    pub categories: IndexSet<Name, FxBuildHasher>,
    words: FxHashMap<Vec<u32>, u32>,
    programs: FxHashMap<Vec<[u32; 4]>, u32>,
    path_states: FxHashMap<(bool, Vec<Transition>), u32>,
}

impl Store {
    pub fn new(survey: Survey) -> Store {
        let mut store = Store {
            tables: TablesBuilder::default(),
            survey,
            symbols: symbol::RESERVED.into_iter().map(Name::from).collect(),
            categories: IndexSet::default(),
            words: FxHashMap::default(),
            programs: FxHashMap::default(),
            path_states: FxHashMap::default(),
        };
        // The engine knows these as `EMPTY_PROGRAM` and `END`.
        store.program(&[], FIXED_REGISTERS);
        store.path_state(true, Vec::new(), false);
        store
    }

    pub fn symbol(&mut self, name: &str) -> Symbol {
        self.symbols.get_index_of(name).unwrap_or_else(|| self.symbols.insert_full(name.into()).0) as Symbol
    }

    pub fn category(&mut self, name: &Name) -> u32 {
        self.categories.insert_full(name.clone()).0 as u32
    }

    fn words(&mut self, words: Vec<u32>) -> u32 {
        *self
            .words
            .entry(words)
            .or_insert_with_key(|words| Run::append(&mut self.tables.words, words.iter().copied()).start)
    }

    pub fn list(&mut self, items: &[u32]) -> u32 {
        self.words([&[items.len() as u32], items].concat())
    }

    pub fn symbol_list<S: AsRef<str>>(&mut self, names: impl IntoIterator<Item = S>) -> u32 {
        let symbols: Vec<Symbol> = names.into_iter().map(|name| self.symbol(name.as_ref())).collect();
        self.list(&symbols)
    }

    pub fn formula(&mut self, formula: &Formula<Operand>) -> u32 {
        let mut words = Vec::new();
        formula.encode(&mut words, &mut Operand::to_word);
        self.words(words)
    }

    pub fn program(&mut self, code: &[Instruction], registers: u32) -> u32 {
        let tables = &mut self.tables;
        *self.programs.entry(code.iter().map(|instruction| instruction.encode()).collect()).or_insert_with_key(|code| {
            let code = Run::append(&mut tables.code, code.iter().copied());
            tables.programs.push(Program { code, registers, stages: Run::default() });
            tables.programs.len() as u32 - 1
        })
    }

    /// A state whose targets all exist already. Equal ones are one, so equal suffixes are too.
    pub fn path_state(&mut self, accepts: bool, transitions: Vec<Transition>, climbs: bool) -> u32 {
        let tables = &mut self.tables;
        *self.path_states.entry((accepts, transitions)).or_insert_with_key(|(_, transitions)| {
            let transitions = Run::append(&mut tables.transitions, transitions.iter().copied());
            tables.path_states.push(PathState {
                transitions,
                accepts: accepts.into(),
                climbs: climbs.into(),
                endless: 0,
            });
            tables.path_states.len() as u32 - 1
        })
    }

    fn flags(&self, name: &str, settings: &Settings) -> u32 {
        let when = |holds: bool, flags: u32| if holds { flags } else { 0 };
        if name.starts_with('\0') {
            let is_reserved = |symbol: Symbol| name == symbol::RESERVED[symbol as usize];
            let is_kept = is_reserved(symbol::PHI) || is_reserved(symbol::DEFAULT) || name.starts_with(SAVED);
            return symbol::INTERNAL
                | when(name != HEAD, symbol::NONDISTRIBUTIVE)
                | when(is_kept, symbol::ALWAYS_VISIBLE)
                | when(name.starts_with(CATEGORY_FACT), symbol::CATEGORY_FACT);
        }
        let survey = &self.survey;
        when(settings.governable.matches(name), symbol::GOVERNABLE)
            | when(settings.semantic.matches(name), symbol::SEMANTIC)
            | when(settings.nondistributive.matches(name), symbol::NONDISTRIBUTIVE)
            | when(settings.distributive.as_ref().is_some_and(|only| !only.matches(name)), symbol::NONDISTRIBUTIVE)
            | when(settings.extended_coherence, symbol::NEEDS_GOVERNOR)
            | when(survey.alternatives.contains(name), symbol::ALTERNATIVE)
            | when(settings.external.matches(name), symbol::EXTERNAL)
            | when(is_projection(name), symbol::PROJECTION | symbol::NONDISTRIBUTIVE)
            | when(survey.climbs_anything || survey.climbed.contains(name), symbol::CLIMBED)
            | when(survey.governs_anything || survey.governed_from_afar.contains(name), symbol::GOVERNED_FROM_AFAR)
            | when(matches!(name, "PRED" | "BASE"), symbol::ALWAYS_VISIBLE)
    }

    /// Writes the symbols, once no more can be added.
    pub fn write_symbols(&mut self, settings: &Settings) {
        for name in &self.symbols {
            self.tables.symbol_text.extend(name.bytes());
            let record = SymbolRecord { end: self.tables.symbol_text.len() as u32, flags: self.flags(name, settings) };
            self.tables.symbols.push(record);
        }
        self.tables.symbol_index = index(self.symbols.iter().map(|name| &**name).zip(0..).collect());
    }
}

/// Sorts stably by key. Each key's first bytes are copied beside it, since a million keys lie all over the heap.
pub fn sorted<T: Copy>(pairs: Vec<(&str, T)>) -> Vec<(&str, T)> {
    let start = |key: &str| u64::from_be_bytes(std::array::from_fn(|at| key.as_bytes().get(at).copied().unwrap_or(0)));
    let mut keyed: Vec<_> = pairs.into_iter().map(|(key, value)| ((start(key), key), value)).collect();
    keyed.sort_by_key(|&(key, _)| key);
    keyed.into_iter().map(|((_, key), value)| (key, value)).collect()
}

/// The bytes of an fst of distinct keys.
pub fn index(pairs: Vec<(&str, u64)>) -> Vec<u8> {
    fst::Map::from_iter(sorted(pairs)).expect("the keys are sorted and distinct").into_fst().into_inner()
}
