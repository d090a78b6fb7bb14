//! The one form that every transducer format is read into.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub const EPSILON: u32 = 0;
/// Any symbol outside the alphabet.
pub const UNKNOWN: u32 = 1;
/// Any symbol outside the alphabet, the same on both sides.
pub const IDENTITY: u32 = 2;

/// How foma and HFST spell those three.
pub const RESERVED: [&str; 3] = ["@_EPSILON_SYMBOL_@", "@_UNKNOWN_SYMBOL_@", "@_IDENTITY_SYMBOL_@"];

/// The upper side is the lexical one. Both sides are indexes into the symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Arc {
    pub upper: u32,
    pub lower: u32,
    pub target: u32,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    pub arcs: Vec<Arc>,
    pub accepts: bool,
}

/// State 0 is the start. The first three symbols are the reserved ones.
#[derive(Clone, Debug)]
pub struct Transducer {
    pub symbols: Vec<String>,
    pub states: Vec<State>,
}

impl Transducer {
    /// Whether there are tags on the lower side and none on the upper.
    pub fn seems_inverted(&self) -> bool {
        let is_tag = |name: &String| name.len() > 2 && name.starts_with(['+', '<', '[']);
        let tags: Vec<bool> = self.symbols.iter().map(is_tag).collect();
        let arcs = || self.states.iter().flat_map(|state| &state.arcs);
        !arcs().any(|arc| tags[arc.upper as usize]) && arcs().any(|arc| tags[arc.lower as usize])
    }
}

/// The operation, the feature and the value of a symbol such as `@U.CASE.acc@`.
pub fn flag_diacritic(symbol: &str) -> Option<(char, &str, Option<&str>)> {
    let (operation, rest) = symbol.strip_prefix('@')?.strip_suffix('@')?.split_once('.')?;
    let (feature, value) = rest.split_once('.').map_or((rest, None), |(feature, value)| (feature, Some(value)));
    let operations = if value.is_some() { "PNRDUE" } else { "RDC" };
    let operation = operation.parse().ok().filter(|&letter| operations.contains(letter))?;
    (!feature.is_empty() && value != Some("")).then_some((operation, feature, value))
}

/// A transducer under construction. It grows only with what it is given, whatever counts and
/// state numbers a file claims.
pub struct Builder {
    symbols: IndexSet<String, FxBuildHasher>,
    states: Vec<State>,
    /// The states by the numbers that the file gives them.
    numbered: FxHashMap<u32, u32>,
    /// The arcs of [`Builder::pair`], through which pairs share their beginnings.
    branches: FxHashMap<(u32, u32, u32), u32>,
}

impl Builder {
    /// `start` is the file's number for the start state.
    pub fn starting_at(start: u32) -> Builder {
        Builder {
            symbols: RESERVED.into_iter().map(String::from).collect(),
            states: vec![State::default()],
            numbered: [(start, 0)].into_iter().collect(),
            branches: FxHashMap::default(),
        }
    }

    /// Adds a symbol to the alphabet.
    pub fn symbol(&mut self, name: &str) -> u32 {
        if name.is_empty() {
            return EPSILON;
        }
        self.symbols.get_index_of(name).unwrap_or_else(|| self.symbols.insert_full(name.to_owned()).0) as u32
    }

    /// The symbol of one character.
    pub fn letter(&mut self, c: char) -> u32 {
        self.symbol(c.encode_utf8(&mut [0; 4]))
    }

    pub fn letters(&mut self, text: &str) -> Vec<u32> {
        text.chars().map(|c| self.letter(c)).collect()
    }

    fn state(&mut self, number: u32) -> u32 {
        *self.numbered.entry(number).or_insert_with(|| {
            self.states.push(State::default());
            self.states.len() as u32 - 1
        })
    }

    pub fn arc(&mut self, source: u32, upper: u32, lower: u32, target: u32) {
        let (source, target) = (self.state(source), self.state(target));
        let [upper, lower] =
            [upper, lower].map(|symbol| if symbol == IDENTITY && upper != lower { UNKNOWN } else { symbol });
        self.states[source as usize].arcs.push(Arc { upper, lower, target });
    }

    pub fn accept(&mut self, number: u32) {
        let state = self.state(number);
        self.states[state as usize].accepts = true;
    }

    /// Adds a path for two strings, which are aligned from the left.
    pub fn pair(&mut self, upper: &[u32], lower: &[u32]) {
        let mut state = 0;
        for at in 0..upper.len().max(lower.len()) {
            let [upper, lower] = [upper, lower].map(|side| side.get(at).copied().unwrap_or(EPSILON));
            state = *self.branches.entry((state, upper, lower)).or_insert_with(|| {
                let target = self.states.len() as u32;
                self.states.push(State::default());
                self.states[state as usize].arcs.push(Arc { upper, lower, target });
                target
            });
        }
        self.states[state as usize].accepts = true;
    }

    pub fn finish(self) -> Transducer {
        Transducer { symbols: self.symbols.into_iter().collect(), states: self.states }
    }
}
