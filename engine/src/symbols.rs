//! The grammar's symbols, extended with those that arise at run time.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::image::symbol::Symbol;
use crate::image::tables::Tables;

/// Opens one of the image's indexes.
pub fn index(bytes: &[u8]) -> fst::Map<&[u8]> {
    fst::Map::new(bytes).expect("the indexes were checked on opening")
}

/// Unknown words, the results of CONCAT and the like are numbered after the image's symbols.
pub struct Symbols<'g> {
    tables: Tables<'g>,
    index: fst::Map<&'g [u8]>,
    added: IndexSet<Box<str>, FxBuildHasher>,
}

impl<'g> Symbols<'g> {
    pub fn new(tables: Tables<'g>) -> Symbols<'g> {
        Symbols { tables, index: index(tables.symbol_index), added: IndexSet::default() }
    }

    /// The symbol of the grammar that is spelt `name`.
    pub fn known(&self, name: &str) -> Option<Symbol> {
        self.index.get(name).map(|symbol| symbol as Symbol)
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        self.known(name).unwrap_or_else(|| {
            let at = self.added.get_index_of(name).unwrap_or_else(|| self.added.insert_full(name.into()).0);
            (self.tables.symbols.len() + at) as Symbol
        })
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match (symbol as usize).checked_sub(self.tables.symbols.len()) {
            Some(at) => &self.added[at],
            None => self.tables.spelling(symbol),
        }
    }

    /// How many symbols arose at run time.
    pub fn added(&self) -> usize {
        self.added.len()
    }
}
