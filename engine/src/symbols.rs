//! The grammar's symbols, extended with those that arise at run time.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::image::index::Index;
use crate::image::symbol::Symbol;
use crate::image::tables::Tables;

/// Unknown words, the results of CONCAT and the like are numbered after the image's symbols.
pub struct Symbols<'g> {
    tables: Tables<'g>,
    index: Index<'g>,
    added: IndexSet<Box<str>, FxBuildHasher>,
}

impl<'g> Symbols<'g> {
    pub fn new(tables: Tables<'g>) -> Symbols<'g> {
        Symbols { tables, index: Index::of(tables.symbol_index), added: IndexSet::default() }
    }

    /// The symbol of the grammar that is spelt `name`.
    pub fn known(&self, name: &str) -> Option<Symbol> {
        self.index.get(name).map(|symbol| symbol as Symbol)
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        self.known(name).unwrap_or_else(|| {
            let at = self.added.get_index_of(name).unwrap_or_else(|| self.added.insert_full(name.into()).0);
            (self.tables.symbols.size() + at) as Symbol
        })
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match (symbol as usize).checked_sub(self.tables.symbols.size()) {
            Some(at) => &self.added[at],
            None => self.tables.spelling(symbol),
        }
    }

    /// How many symbols arose at run time.
    pub fn added(&self) -> usize {
        self.added.len()
    }
}
