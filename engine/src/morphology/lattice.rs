//! The lattice of a sentence: its tokens, stems and tags between numbered positions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::workspace::{Kind, Lexeme, Workspace, kind_of};
use crate::budget::{MAX_SENTENCE, MAX_TOKENS};
use crate::chart::Placed;
use crate::error::Error;
use crate::image::morphology::UP;
use crate::interner::NOTHING;
use crate::lexicon::{Lexicon, Word};
use crate::normal_form::normal_form;
use crate::symbols::Symbols;
use crate::word_graph::ENDS;

/// The edges `(from, to, lexeme)` in order of `from`, and the last position.
#[derive(Default)]
pub struct Lattice {
    pub edges: Vec<(u32, u32, Lexeme)>,
    pub end: u32,
}

/// A sentence at both levels.
pub struct Levels {
    pub tokens: Lattice,
    pub lexemes: Lattice,
    /// The tokens that are parts of multiwords.
    joined: FxHashSet<Lexeme>,
}

impl<'g> Workspace<'g> {
    /// Each sequence of `set` is exactly one path, so no reading is counted twice. The numbers of nodes and
    /// lexemes depend on what came before, so positions and edges are put in order by spelling alone.
    fn lattice(&self, set: u32) -> Lattice {
        // Depth first, so a node is left after all that it leads to. The first to be left is the one that only ends.
        let (mut arcs, mut left, mut ranks) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut stack = vec![(set, None)];
        while let Some((node, entered)) = stack.pop() {
            if let Some(own) = entered {
                ranks.insert(node, left.len() as u32);
                left.push(own);
            } else if !ranks.contains_key(&node) {
                let start = arcs.len();
                arcs.extend(self.graph.arcs(node).iter().filter(|&&arc| arc != ENDS));
                arcs[start..].sort_unstable_by_key(|&(lexeme, _): &(Lexeme, u32)| (lexeme & 3, self.text_of(lexeme)));
                stack.push((node, Some(start..arcs.len())));
                stack.extend(arcs[start..].iter().map(|&(_, next)| (next, None)));
            }
        }
        let (end, mut edges) = (left.len() as u32 - 1, Vec::with_capacity(arcs.len()));
        for (own, from) in left.into_iter().rev().zip(0..) {
            for &(lexeme, next) in &arcs[own] {
                let to = end - ranks[&next];
                let may_end = to != end && self.graph.arcs(next).contains(&ENDS);
                edges.extend([to].into_iter().chain(may_end.then_some(end)).map(|to| (from, to, lexeme)));
            }
        }
        Lattice { edges, end }
    }

    pub fn levels(&mut self, sentence: &str, lexicon: &Lexicon<'g>) -> Result<Levels, Error> {
        let too_long = Error::Limit("the sentence has more than 2,000 tokens");
        if sentence.split_whitespace().nth(MAX_TOKENS).is_some() {
            return Err(too_long);
        } else if sentence.len() > MAX_SENTENCE {
            return Err(Error::Limit("the sentence has more than 200,000 bytes"));
        }
        let (tokens, boundary) = (self.tokens(&normal_form(sentence), lexicon)?, self.kept_boundary(UP));
        let token_lattice = self.lattice(tokens);
        if token_lattice.end as usize > MAX_TOKENS {
            return Err(too_long);
        }
        let readings = self.substitute(tokens, |this, token| {
            let (readings, after) = (this.readings(token)?, this.graph.only(boundary.as_slice()));
            this.add_product(NOTHING, readings, after)
        })?;
        let mut joined = FxHashSet::default();
        let lexemes = self.multiwords(readings, UP, lexicon, &mut joined)?;
        Ok(Levels { tokens: token_lattice, lexemes: self.lattice(lexemes), joined })
    }

    /// Adds the words of a lexeme, and says whether it has any but those of `-token`.
    pub fn look_up(
        &self,
        lexeme: Lexeme,
        lexicon: &Lexicon<'g>,
        symbols: &mut Symbols<'_>,
        words: &mut Vec<Word>,
    ) -> Result<bool, Error> {
        let text = self.text_of(lexeme);
        match kind_of(lexeme) {
            Kind::Token => lexicon.token(text, true, symbols, words),
            Kind::Multiword => lexicon.token(text, false, symbols, words),
            kind => lexicon.morpheme(text, kind == Kind::Stem, symbols, words),
        }
    }

    /// Fills `placed`, and returns the tokens that have to be passed over on the best path.
    pub fn place(
        &mut self,
        levels: &Levels,
        lexicon: &Lexicon<'g>,
        symbols: &mut Symbols<'_>,
        placed: &mut Vec<Placed>,
    ) -> Result<Vec<String>, Error> {
        let (mut words, mut is_reached) = (Vec::new(), vec![false; levels.lexemes.end as usize + 1]);
        is_reached[0] = true;
        for &(from, to, lexeme) in &levels.lexemes.edges {
            is_reached[to as usize] |= self.look_up(lexeme, lexicon, symbols, &mut words)? && is_reached[from as usize];
            placed.extend(words.drain(..).map(|word| Placed { from, to, word }));
        }
        if is_reached[levels.lexemes.end as usize] {
            return Ok(Vec::new());
        }
        let mut unknown: Vec<Option<Vec<Lexeme>>> = vec![None; levels.tokens.end as usize + 1];
        unknown[0] = Some(Vec::new());
        for &(from, to, token) in &levels.tokens.edges {
            let readings = self.readings(token)?;
            let mut is_whole = |reading: &Vec<Lexeme>| {
                reading.iter().all(|&lexeme| self.look_up(lexeme, lexicon, symbols, &mut words) != Ok(false))
            };
            let is_known = levels.joined.contains(&token) || self.sequences(readings)?.iter().any(&mut is_whole);
            let mut path = unknown[from as usize].clone().unwrap_or_default();
            path.extend(Some(token).filter(|token| !is_known && !path.contains(token)));
            if unknown[to as usize].as_ref().is_none_or(|best| path.len() < best.len()) {
                unknown[to as usize] = Some(path);
            }
        }
        Ok(unknown
            .pop()
            .flatten()
            .unwrap_or_default()
            .into_iter()
            .map(|token| self.text_of(token).to_owned())
            .collect())
    }
}
