//! The sets that the morphology works on, and the conversions between their two alphabets.
//!
//! Transducers see *labels*: characters and multi-character symbols. The lexicon sees
//! *lexemes*: whole tokens, stems and tags.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::plugin::{Analyzer, Tokenizer};
use super::side::Side;
use super::transducer::{Application, Lookup};
use super::two_level::processor::TwoLevel;
use super::walk::Form;
use crate::budget::{Budget, deeper};
use crate::error::Error;
use crate::image::morphology::{DOWN, Label, MorphologyConfig, Part, label_of_symbol, symbol_of_label};
use crate::image::tables::Tables;
use crate::interner::NOTHING;
use crate::normal_form::normal_form;
use crate::symbols::Symbols;
use crate::word_graph::{ENDS, WordGraph};

/// The most spellings of one token, or analyses of one word, that are listed.
const MAX_SEGMENTS: usize = 100_000;
/// The graph is swept between items once it has gained this many nodes, or doubled. That keeps it in the cache.
const SWEPT_AFTER: u32 = 30_000;
/// The analyses of tokens outlast a sweep, until they take this many nodes or symbols.
const MOST_KEPT: usize = 250_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Token,
    /// A token made of several, which `-token` does not match.
    Multiword,
    Stem,
    Tag,
}

/// A symbol and its kind in one word.
pub type Lexeme = u32;

pub fn kind_of(lexeme: Lexeme) -> Kind {
    [Kind::Token, Kind::Multiword, Kind::Stem, Kind::Tag][lexeme as usize & 3]
}

/// Some labels, the one that stopped them unless the string ended, and the node after that.
pub type Segment = (Vec<Label>, Option<Label>, u32);

/// What one pass over a set has already made of each node.
pub type Rebuilt = FxHashMap<u32, u32>;

pub struct Workspace<'g> {
    pub tables: Tables<'g>,
    pub config: &'g MorphologyConfig,
    pub symbols: Symbols<'g>,
    pub graph: WordGraph,
    pub budget: Budget,
    pub lookup: Lookup,
    pub tokenizer: Option<Arc<dyn Tokenizer>>,
    pub analyzer: Option<Arc<dyn Analyzer>>,
    /// The lexeme sequences of each token that has been analysed.
    pub analysed: FxHashMap<Lexeme, u32>,
    /// The size of the graph after its last sweep.
    kept: u32,
    /// The two-level descriptions that have been used, by number.
    pub descriptions: FxHashMap<u32, Box<TwoLevel<'g>>>,
}

impl<'g> Workspace<'g> {
    pub fn new(tables: Tables<'g>, config: &'g MorphologyConfig) -> Workspace<'g> {
        let (graph, budget, lookup, analysed, descriptions) = Default::default();
        Workspace {
            tables,
            config,
            symbols: Symbols::new(tables),
            graph,
            budget,
            lookup,
            tokenizer: None,
            analyzer: None,
            analysed,
            kept: 0,
            descriptions,
        }
    }

    /// Call it before each item.
    pub fn begin(&mut self, budget: Budget) {
        if self.graph.size() - self.kept > self.kept.max(SWEPT_AFTER) {
            self.graph.keep_only(self.analysed.values_mut());
            self.kept = self.graph.size();
        }
        if self.symbols.added().max(self.kept as usize) > MOST_KEPT {
            let (tokenizer, analyzer) = (self.tokenizer.take(), self.analyzer.take());
            *self = Workspace { tokenizer, analyzer, ..Workspace::new(self.tables, self.config) };
        }
        self.budget = budget;
        self.lookup.was_bounded = false;
    }

    pub fn lexeme(&mut self, kind: Kind, text: &str) -> Lexeme {
        self.symbols.intern(&normal_form(text)) << 2 | kind as u32
    }

    pub fn text_of(&self, lexeme: Lexeme) -> &str {
        self.symbols.name(lexeme >> 2)
    }

    pub fn label(&mut self, symbol: &str) -> Label {
        label_of_symbol(self.symbols.intern(symbol))
    }

    pub fn spell(&self, labels: &[Label]) -> String {
        let mut text = String::with_capacity(labels.len());
        self.spell_into(labels, &mut text);
        text
    }

    #[inline]
    pub fn spell_into(&self, labels: &[Label], text: &mut String) {
        for &label in labels {
            match symbol_of_label(label) {
                Some(symbol) => text.push_str(self.symbols.name(symbol)),
                None => text.push(char::from_u32(label).unwrap_or(char::REPLACEMENT_CHARACTER)),
            }
        }
    }

    pub fn sides(&self, line: &[Part], direction: usize) -> impl Iterator<Item = Side<'g>> {
        line.iter().filter_map(move |part| {
            if let Part::Transducer(number) = part { Some(Side::new(&self.tables, *number, direction)) } else { None }
        })
    }

    /// `text` as the first transducer of `line` reads it, by the longest match among its symbols.
    /// On the way down the others' symbols count too, since the first may just copy their tags.
    pub fn labels_for(&self, text: &str, line: &[Part], direction: usize) -> Form {
        if text.is_ascii() {
            return self.cut(text, line, direction);
        }
        self.respelt(&self.cut(&normal_form(text), line, direction), line, direction)
    }

    /// `labels` with accents apart from their letters, where the line's first transducer has them so.
    pub fn respelt(&self, labels: &[Label], line: &[Part], direction: usize) -> Form {
        self.sides(line, direction).next().map_or_else(|| labels.into(), |side| side.respelt(labels))
    }

    #[inline]
    fn cut(&self, mut text: &str, line: &[Part], direction: usize) -> Form {
        let readers = if direction == DOWN { line } else { &line[..line.len().min(1)] };
        let (mut sides, mut labels) = (SmallVec::<[Side<'g>; 2]>::new(), Form::new());
        self.sides(readers, direction).for_each(|side| sides.push(side));
        while let Some(c) = text.chars().next() {
            let (mut label, mut length) = (c.into(), 0);
            for side in &sides {
                for symbol in side.symbols_beginning(c) {
                    let name = symbol_of_label(symbol).map_or("", |symbol| self.tables.spelling(symbol));
                    if name.len() > length && text.starts_with(name) {
                        (label, length) = (symbol, name.len());
                        break;
                    }
                }
            }
            labels.push(label);
            text = &text[length.max(c.len_utf8())..];
        }
        labels
    }

    pub fn apply(&mut self, transducer: u32, direction: usize, set: u32, keeps_case: bool) -> Result<u32, Error> {
        let side = Side::new(&self.tables, transducer, direction);
        Application { side, graph: &mut self.graph, budget: &mut self.budget, lookup: &mut self.lookup, keeps_case }
            .to(set)
    }

    pub fn union(&mut self, a: u32, b: u32) -> Result<u32, Error> {
        self.graph.union(a, b, &mut self.budget)
    }

    pub fn add_sequence(&mut self, set: u32, symbols: &[u32]) -> Result<u32, Error> {
        let only = self.graph.only(symbols);
        self.union(set, only)
    }

    /// Adds to `set` each sequence of `first` followed by each of `rest`.
    pub fn add_product(&mut self, set: u32, first: u32, rest: u32) -> Result<u32, Error> {
        let product = self.graph.product(first, rest, &mut self.budget)?;
        self.union(set, product)
    }

    /// Adds to `set` each sequence of `rest` after `symbols`.
    pub fn add_prefixed(&mut self, set: u32, symbols: &[u32], rest: u32) -> Result<u32, Error> {
        let longer = if rest == NOTHING {
            rest
        } else {
            symbols.iter().rev().fold(rest, |rest, &symbol| self.graph.node(&[(symbol, rest)]))
        };
        self.union(set, longer)
    }

    /// The ways from `node` to the first label that `stops`, or to the end.
    pub fn segments(&self, node: u32, stops: impl Fn(Label) -> bool) -> Result<Vec<Segment>, Error> {
        let (mut segments, mut labels) = (Vec::new(), Vec::new());
        let mut stack: Vec<(usize, (Label, u32))> = self.graph.arcs(node).iter().map(|&arc| (0, arc)).collect();
        while let Some((length, (label, next))) = stack.pop() {
            labels.truncate(length);
            if (label, next) == ENDS || stops(label) {
                segments.push((labels.clone(), (next != NOTHING).then_some(label), next));
            } else {
                labels.push(label);
                stack.extend(self.graph.arcs(next).iter().map(|&arc| (length + 1, arc)));
            }
            if segments.len() > MAX_SEGMENTS {
                return Err(Error::Limit("the morphology gives more than 100,000 results for one word"));
            }
        }
        Ok(segments)
    }

    /// Every sequence of a small set.
    pub fn sequences(&self, set: u32) -> Result<Vec<Vec<u32>>, Error> {
        Ok(self.segments(set, |_| false)?.into_iter().map(|(labels, ..)| labels).collect())
    }

    /// Cuts the strings of `node` where a label `stops`, and has `replace` give the set that
    /// stands for each piece.
    pub fn regroup(
        &mut self,
        node: u32,
        rebuilt: &mut Rebuilt,
        stops: &dyn Fn(Label) -> bool,
        replace: &mut Replace<'_, 'g>,
    ) -> Result<u32, Error> {
        if let Some(&set) = rebuilt.get(&node) {
            return Ok(set);
        }
        self.budget.tick()?;
        let mut set = NOTHING;
        for (labels, stop, next) in self.segments(node, stops)? {
            let own = replace(self, &labels, stop)?;
            let rest = match stop {
                Some(_) if own != NOTHING => deeper(|| self.regroup(next, rebuilt, stops, replace))?,
                _ => self.graph.only(&[]),
            };
            set = self.add_product(set, own, rest)?;
        }
        rebuilt.insert(node, set);
        Ok(set)
    }

    /// Replaces each symbol of a set by a set.
    pub fn substitute(
        &mut self,
        set: u32,
        mut replace: impl FnMut(&mut Self, u32) -> Result<u32, Error>,
    ) -> Result<u32, Error> {
        self.regroup(set, &mut Rebuilt::default(), &|_| true, &mut |this, _, symbol| match symbol {
            Some(symbol) => replace(this, symbol),
            None => Ok(this.graph.only(&[])),
        })
    }

    /// Labels as lexemes: characters make a stem, and each other symbol is a tag. Characters
    /// before `+Token` or `+MWToken` are a token instead.
    pub fn lexemes_of(&mut self, set: u32) -> Result<u32, Error> {
        self.regroup(
            set,
            &mut Rebuilt::default(),
            &|label| symbol_of_label(label).is_some(),
            &mut |this, characters, stop| {
                let (text, tag) = (this.spell(characters), this.spell(stop.as_slice()));
                let (kind, tag) = match tag.as_str() {
                    "+Token" => (Kind::Token, ""),
                    "+MWToken" => (Kind::Multiword, ""),
                    tag => (Kind::Stem, tag),
                };
                let parts = [(kind, text.as_str()), (Kind::Tag, tag)].into_iter().filter(|part| !part.1.is_empty());
                let lexemes: Vec<Lexeme> = parts.map(|(kind, text)| this.lexeme(kind, text)).collect();
                Ok(this.graph.only(&lexemes))
            },
        )
    }

    pub fn labels_of(&mut self, lexeme: Lexeme) -> Vec<Label> {
        let tag = match kind_of(lexeme) {
            Kind::Tag => return vec![label_of_symbol(lexeme >> 2)],
            Kind::Stem => None,
            Kind::Token => Some(self.label("+Token")),
            Kind::Multiword => Some(self.label("+MWToken")),
        };
        self.text_of(lexeme).chars().map(Label::from).chain(tag).collect()
    }

    pub fn labels_of_set(&mut self, set: u32) -> Result<u32, Error> {
        self.substitute(set, |this, lexeme| {
            let labels = this.labels_of(lexeme);
            Ok(this.graph.only(&labels))
        })
    }
}

pub type Replace<'a, 'g> = dyn FnMut(&mut Workspace<'g>, &[Label], Option<Label>) -> Result<u32, Error> + 'a;
