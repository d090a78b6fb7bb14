//! The sections of an image, each a flat array of one record type.

use bytemuck::{Pod, Zeroable};

use super::container::{self, Container};
use super::storage::{Lexical, Storage};
use super::symbol::{self, Symbol};

/// Stands for a missing index.
pub const NONE: u32 = u32::MAX;

/// The path state in which every path has ended: final, without transitions.
pub const END: u32 = 0;

macro_rules! records {
    ($($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $kind:ty),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Pod, Zeroable)]
        #[repr(C)]
        pub struct $name { $($(#[$field_doc])* pub $field: $kind),* }
    )*};
}

records! {
    /// Consecutive records of another table.
    Run { start: u32, end: u32 }

    /// A symbol's spelling ends at `end` in the symbol text, and begins where the last one ended.
    SymbolRecord { end: u32, flags: u32 }

    Category {
        name: Symbol,
        /// The start state of its rule, or [`NONE`] for a category that only words have.
        start: u32,
        /// Backbone arcs that begin a rule with this category; their `category` is the mother.
        begins: Run,
        /// A list of the categories that can begin its rule.
        corners: Run,
        /// A list of the programs with which it can have no daughters.
        empty: Run,
        demand: u32,
        /// The attribute that records this category for CAT, or [`NONE`].
        fact: Symbol,
        /// Nonzero when a chain of single daughters can lead from it back to it.
        cyclic: u32,
        /// Nonzero when trees show its daughters in its place.
        spliced: u32,
    }

    /// A state of a rule's automaton, or of its backbone: the same automaton over categories alone.
    State { arcs: Run, mother: u32, accepts: u32, demand: u32 }

    /// The arcs of a state are sorted by category. A backbone arc has no program.
    Arc { category: u32, program: u32, target: u32 }

    /// `stages`, when there are any, do the same work as `code` in smaller steps.
    Program { code: Run, registers: u32, stages: Run }

    /// Leads from one junction of a staged program to a later one. Junction 0 is the entry,
    /// stages are sorted by `to`, and the last `to` is the exit.
    Stage { from: u32, to: u32, program: u32 }

    /// A state of the automaton of a path. `climbs` is nonzero if it can still go inside-out,
    /// and `endless` if it leads into a cycle.
    PathState { transitions: Run, accepts: u32, climbs: u32, endless: u32 }

    /// `off_path` is a program in a defining path and a formula in a constraining one, or [`NONE`].
    Transition { kind: u32, attribute: Symbol, target: u32, off_path: u32 }

    /// A branch of a demand: `attribute` is needed, and of its value the demand `below`, or all if that is [`NONE`].
    DemandBranch { attribute: Symbol, below: u32 }

    /// Each pair is for going up and for going down. `states` are `network_states`; `symbols` are the
    /// multi-character symbols read, each after its first character, and like the sorted `alphabet` are `words`.
    Transducer { states: [Run; 2], symbols: [Run; 2], alphabet: Run }

    /// The arcs of a state are sorted by input. `ahead` has the bit of each label that can be read next
    /// from `target`, after any arcs that read nothing, and another bit if the input can end there.
    /// `pairs` is the same for the next two labels together; see [`pair_ahead`].
    NetworkArc { input: u32, output: u32, target: u32, ahead: u32, pairs: u32 }

    /// A flag diacritic: the letter of its operation, and its value or [`NONE`].
    Flag { operation: u32, feature: Symbol, value: Symbol }

    /// An entry of a two-level lexicon. `form`, `gloss` and `item` are in `morph_text`.
    Morph {
        /// The item without its NULLs.
        form: Run,
        gloss: Run,
        /// What it can be in the word grammar. Morphs with the same features share these.
        entries: Run,
        /// Equal spellings have one number, which lies past the symbols unless it is one of them.
        gloss_atom: Symbol,
        item_atom: Symbol,
        item: Run,
        /// The letters of its form, in `words`.
        letters: Run,
        sublexicon: u32,
        /// The alternation that follows, or [`NONE`] at the end of a word.
        next: u32,
        has_features: u32,
    }

    /// One category of one headword. The entries of `-unknown` and `-token` have [`NONE`] as `word`.
    Entry {
        word: Symbol,
        /// [`NONE`] when the category's name is made from the stem; `pattern` then has it.
        category: u32,
        /// [`NONE`] when the entry had an error; `pattern` then says where.
        program: u32,
        /// The parameter of the program that names its semantic form.
        predicate: Symbol,
        /// Nonzero for a stem or tag of the morphology, zero for a whole token.
        morpheme: u32,
        /// A category name in which `%stem` is to be replaced.
        pattern: Symbol,
    }
}

/// The kinds of [`Transition`].
pub mod step {
    /// Follows an attribute that exists for other reasons.
    pub const EXISTING: u32 = 0;
    /// Follows an attribute, and creates it if need be.
    pub const CONSTRUCTIVE: u32 = 1;
    pub const MEMBER: u32 = 2;
    /// Goes to an f-structure that has this one as the attribute's value.
    pub const PARENT: u32 = 3;
    /// Goes to a set that contains this one.
    pub const CONTAINER: u32 = 4;
}

/// In the look-ahead of a [`NetworkArc`]: the input can end.
pub const END_AHEAD: u32 = 1 << 31;

/// A label's bit in a look-ahead. The letters of one alphabet seldom share one.
#[inline]
pub fn bit_ahead(label: u32) -> u32 {
    1 << (label % 31)
}

/// The bits for `first` and then any of the labels in `second`. The end of the input is followed by itself.
#[inline]
pub fn pair_ahead(first: u32, second: u32) -> u32 {
    second.rotate_left(first.trailing_zeros() * 11)
}

impl Transition {
    /// What a search needs to see of a node in order to take this transition from it.
    pub fn touches(&self) -> Symbol {
        if self.kind == step::MEMBER { symbol::EACH } else { self.attribute }
    }
}

impl Run {
    /// Appends `records` to `table` and says where they went.
    pub fn append<T>(table: &mut Vec<T>, records: impl IntoIterator<Item = T>) -> Run {
        let start = table.len() as u32;
        table.extend(records);
        Run { start, end: table.len() as u32 }
    }

    pub fn of<T>(self, table: &[T]) -> &[T] {
        &table[self.start as usize..self.end as usize]
    }

    pub fn indices(self) -> std::ops::Range<u32> {
        self.start..self.end
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// As the value of a key in an index.
    pub fn pack(self) -> u64 {
        u64::from(self.start) << 24 | u64::from(self.end - self.start)
    }

    pub fn unpack(packed: u64) -> Run {
        let start = (packed >> 24) as u32;
        Run { start, end: start + (packed & 0xff_ffff) as u32 }
    }
}

impl From<Run> for std::ops::Range<usize> {
    fn from(run: Run) -> Self {
        run.start as usize..run.end as usize
    }
}

/// A table that opening always checks. Damage in one could make a recursion endless or an allocation vast.
type Checked<'a, T> = &'a [T];

/// The two kinds of table.
trait Table<'a, T> {
    const IS_LEXICAL: bool;

    fn of(records: &'a [T], unchecked: Option<&'a Storage>) -> Self;
}

impl<'a, T> Table<'a, T> for Checked<'a, T> {
    const IS_LEXICAL: bool = false;

    fn of(records: &'a [T], _: Option<&'a Storage>) -> Self {
        records
    }
}

impl<'a, T: Pod> Table<'a, T> for Lexical<'a, T> {
    const IS_LEXICAL: bool = true;

    fn of(records: &'a [T], unchecked: Option<&'a Storage>) -> Self {
        Lexical::new(records, unchecked)
    }
}

macro_rules! sections {
    ($($(#[$doc:meta])* $name:ident: $kind:ident<$record:ty>),* $(,)?) => {
        /// The sections of an open image.
        #[derive(Clone, Copy)]
        pub struct Tables<'a> { $($(#[$doc])* pub $name: $kind<'a, $record>),* }

        /// The sections of an image under construction.
        #[derive(Default)]
        pub struct TablesBuilder { $($(#[$doc])* pub $name: Vec<$record>),* }

        /// For each section, whether it is [`Lexical`].
        pub(crate) const IS_LEXICAL: &[bool] = &[$(<$kind<'_, $record> as Table<'_, $record>>::IS_LEXICAL),*];

        impl<'a> Tables<'a> {
            /// Views `image`, or gives `None` if its sections are not these. Opening passed over the lexical
            /// ones of more than `most` bytes, which are then checked in `storage`.
            pub fn view(
                image: &'a [u8],
                container: &Container,
                storage: Option<&'a Storage>,
                most: usize,
            ) -> Option<Tables<'a>> {
                let mut sections = container.sections.iter().map(|section| &image[section.bytes.clone()]);
                Some(Tables { $($name: {
                    let bytes = sections.next()?;
                    Table::<$record>::of(bytemuck::try_cast_slice(bytes).ok()?, storage.filter(|_| bytes.len() > most))
                }),* })
            }
        }

        impl TablesBuilder {
            pub fn to_image(&self) -> Vec<u8> {
                container::write(&[$(bytemuck::cast_slice(&self.$name)),*])
            }
        }
    };
}

sections! {
    /// Cold: the compressed sources. Section 0 in every version.
    sources: Lexical<u8>,
    metadata: Checked<u8>,
    symbol_text: Lexical<u8>,
    symbols: Lexical<SymbolRecord>,
    /// An fst from spellings to symbols.
    symbol_index: Lexical<u8>,
    categories: Checked<Category>,
    states: Checked<State>,
    arcs: Checked<Arc>,
    backbone_states: Checked<State>,
    backbone_arcs: Checked<Arc>,
    programs: Checked<Program>,
    stages: Checked<Stage>,
    code: Lexical<[u32; 4]>,
    /// Lists and formulas that other records point into.
    words: Checked<u32>,
    path_states: Checked<PathState>,
    transitions: Checked<Transition>,
    demands: Checked<Run>,
    demand_branches: Checked<DemandBranch>,
    entries: Lexical<Entry>,
    /// An fst from headwords to packed runs of entries.
    headword_index: Lexical<u8>,
    /// An fst from predicates to packed runs of `postings`. The empty key has the entries
    /// that can serve without a predicate known in advance.
    predicate_index: Lexical<u8>,
    /// Serialized roaring bitmaps of entry numbers.
    postings: Lexical<u8>,
    transducers: Checked<Transducer>,
    /// Twice the index of a state's first arc, plus 1 if it is final. One more follows the last state.
    network_states: Lexical<u32>,
    network_arcs: Lexical<NetworkArc>,
    diacritics: Checked<Flag>,
    morphs: Lexical<Morph>,
    morph_text: Lexical<u8>,
    /// The images of two-level descriptions, each aligned as a file is.
    embedded: Lexical<u8>,
}

impl<'a> Tables<'a> {
    pub fn list(&self, at: u32) -> &'a [u32] {
        list_at(self.words, at)
    }

    /// The properties of a symbol. A word that arose at run time has none.
    pub fn flags(&self, symbol: Symbol) -> u32 {
        match self.symbols.get(symbol) {
            Some(record) => record.flags,
            None => symbol::scouted_transition(symbol).map_or(0, |_| symbol::INTERNAL | symbol::NONDISTRIBUTIVE),
        }
    }

    pub fn spelling(&self, symbol: Symbol) -> &'a str {
        let start = symbol.checked_sub(1).map_or(0, |previous| self.symbols.at(previous).end);
        let text = self.symbol_text.read(Run { start, end: self.symbols.at(symbol).end });
        std::str::from_utf8(text).unwrap_or("\u{fffd}")
    }

    #[inline]
    pub fn code_of(&self, program: u32) -> &'a [[u32; 4]] {
        self.code.read(self.programs[program as usize].code)
    }

    pub fn category_name(&self, category: u32) -> &'a str {
        self.spelling(self.categories[category as usize].name)
    }

    pub fn category_named(&self, name: &str) -> Option<u32> {
        (0..self.categories.len() as u32).find(|&category| self.category_name(category) == name)
    }
}

/// The list that begins, with its length, at `at` in `words`.
pub fn list_at(words: &[u32], at: u32) -> &[u32] {
    &words[at as usize + 1..][..words[at as usize] as usize]
}

/// Those of a state's `arcs` that read `category`.
pub fn arcs_reading(arcs: &[Arc], category: u32) -> &[Arc] {
    let arcs = &arcs[arcs.partition_point(|arc| arc.category < category)..];
    &arcs[..arcs.partition_point(|arc| arc.category == category)]
}
