//! From the generator's stems and tags down to text.
//!
//! A [`WordAutomaton`] knows which sequences of lexemes the analysers could inflect. The
//! generation chart is intersected with it, so that `TAG+` in a sublexical rule yields only real
//! words and ranking chooses among those. It then shows where the words end.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::side::Side;
use super::workspace::{Kind, Lexeme, Rebuilt, Workspace, kind_of};
use crate::budget::deeper;
use crate::error::Error;
use crate::image::morphology::{DOWN, Label, label_of_symbol, symbol_of_label};
use crate::image::symbol::Symbol;
use crate::interner::{Interner, NOTHING};
use crate::lexicon::Lexicon;
use crate::word_graph::ENDS;

/// The state between words.
pub const BETWEEN: u32 = NOTHING;

/// The lexical side of the analysers, determinized on demand. It passes over flag diacritics
/// and all but the first transducer of a line, so it may accept too much, but never too little.
#[derive(Default)]
pub struct WordAutomaton<'g> {
    sides: Vec<Side<'g>>,
    /// Sets of pairs of a side and one of its states.
    states: Interner<(u32, u32)>,
    moves: FxHashMap<(u32, Label), Option<u32>>,
}

impl<'g> WordAutomaton<'g> {
    pub fn new(workspace: &Workspace<'g>) -> WordAutomaton<'g> {
        let pipeline = &workspace.config.pipelines[DOWN];
        let sides =
            pipeline.use_first.iter().chain(&pipeline.use_all).filter_map(|line| workspace.sides(line, DOWN).next());
        WordAutomaton { sides: sides.collect(), ..WordAutomaton::default() }
    }

    fn closure(&self, mut states: Vec<(u32, u32)>) -> Vec<(u32, u32)> {
        let mut seen: FxHashSet<(u32, u32)> = states.iter().copied().collect();
        let mut next = 0;
        while let Some(&(side, state)) = states.get(next) {
            states.extend(
                self.sides[side as usize]
                    .silent(state)
                    .iter()
                    .map(|arc| (side, arc.target))
                    .filter(|&target| seen.insert(target)),
            );
            next += 1;
        }
        states.sort_unstable();
        states.dedup();
        states
    }

    fn read(&mut self, state: u32, label: Label, is_known: bool) -> Option<u32> {
        // The number of a label that arose at run time does not last, but all such labels move alike.
        let key = (state, if is_known { label } else { Label::MAX });
        if let Some(&known) = self.moves.get(&key) {
            return known;
        }
        let sources = if state == BETWEEN {
            self.closure((0..self.sides.len() as u32).map(|side| (side, 0)).collect())
        } else {
            self.states.get(state).to_vec()
        };
        let mut targets = Vec::new();
        for own in sources.chunk_by(|a, b| a.0 == b.0) {
            let (number, side) = (own[0].0, self.sides[own[0].0 as usize]);
            targets.extend(side.respelt::<Vec<Label>>(&[label]).iter().fold(own.to_vec(), |states, &label| {
                let arcs = states.iter().flat_map(|&(_, state)| side.reading(state, label));
                self.closure(arcs.map(|arc| (number, arc.target)).collect())
            }));
        }
        let next = (!targets.is_empty()).then(|| self.states.intern(&targets));
        self.moves.insert(key, next);
        next
    }

    pub fn after(&mut self, state: u32, lexeme: Lexeme, workspace: &Workspace<'g>) -> Option<u32> {
        match kind_of(lexeme) {
            Kind::Tag => self.read(
                state,
                label_of_symbol(lexeme >> 2),
                ((lexeme >> 2) as usize) < workspace.tables.symbols.size(),
            ),
            Kind::Stem => {
                workspace.text_of(lexeme).chars().try_fold(state, |state, c| self.read(state, c.into(), true))
            }
            Kind::Token | Kind::Multiword => None,
        }
    }

    /// The tags that can be read next inside a word.
    pub fn tags_after(&self, state: u32) -> BTreeSet<Symbol> {
        let arcs = self.states.get(state).iter().flat_map(|&(side, state)| self.sides[side as usize].arcs(state));
        arcs.filter_map(|arc| symbol_of_label(arc.input)).collect()
    }

    pub fn ends_word(&self, state: u32) -> bool {
        self.states.get(state).iter().any(|&(side, state)| self.sides[side as usize].accepts(state))
    }

    /// For each of `morphemes`, the pairs of states that it can stand between.
    pub fn spans(
        &mut self,
        morphemes: &[Lexeme],
        workspace: &mut Workspace<'g>,
    ) -> Result<Vec<Vec<(u32, u32)>>, Error> {
        // A multiword transducer may rearrange anything before the analysers see it.
        if !workspace.config.pipelines[DOWN].multiword.is_empty() {
            return Ok(vec![vec![(BETWEEN, BETWEEN)]; morphemes.len()]);
        }
        let (mut spans, mut states, mut seen) =
            (vec![Vec::new(); morphemes.len()], vec![BETWEEN], FxHashSet::default());
        while let Some(state) = states.pop() {
            workspace.budget.tick()?;
            for (&morpheme, spans) in morphemes.iter().zip(&mut spans) {
                let Some(next) = self.after(state, morpheme, workspace) else { continue };
                spans.push((state, next));
                spans.extend(self.ends_word(next).then_some((state, BETWEEN)));
                states.extend(seen.insert(next).then_some(next));
            }
        }
        Ok(spans)
    }
}

impl<'g> Workspace<'g> {
    /// The lexeme for a headword with a morphcode: a tag if some transducer has it as one symbol.
    pub fn morpheme(&mut self, text: &str) -> Lexeme {
        let (pipeline, label) = (&self.config.pipelines[DOWN], self.label(text));
        let mut lines = pipeline.use_first.iter().chain(&pipeline.use_all).chain(&pipeline.multiword);
        let is_tag = lines.any(|line| self.sides(line, DOWN).any(|side| side.knows(label)));
        self.lexeme(if is_tag { Kind::Tag } else { Kind::Stem }, text)
    }

    /// The token sequences of a set of lexeme sequences.
    pub fn inflect(
        &mut self,
        mut lexemes: u32,
        automaton: &mut WordAutomaton<'g>,
        lexicon: &Lexicon<'g>,
    ) -> Result<u32, Error> {
        if let Some(boundary) = self.kept_boundary(DOWN) {
            lexemes = self.substitute(lexemes, |this, lexeme| {
                let (plain, bounded) = (this.graph.only(&[lexeme]), this.graph.only(&[lexeme, boundary]));
                this.union(plain, bounded)
            })?;
        }
        let lexemes = self.multiwords(lexemes, DOWN, lexicon, &mut FxHashSet::default())?;
        self.inflect_from(lexemes, automaton, &mut Rebuilt::default())
    }

    fn inflect_from(
        &mut self,
        node: u32,
        automaton: &mut WordAutomaton<'g>,
        rebuilt: &mut Rebuilt,
    ) -> Result<u32, Error> {
        if let Some(&set) = rebuilt.get(&node) {
            return Ok(set);
        }
        let mut set = if self.graph.arcs(node).contains(&ENDS) { self.graph.only(&[]) } else { NOTHING };
        let mut words: Vec<(Vec<Label>, u32, u32)> = vec![(Vec::new(), BETWEEN, node)];
        while let Some((labels, state, at)) = words.pop() {
            self.budget.tick()?;
            for (lexeme, next) in self.graph.arcs(at).to_vec().into_iter().filter(|&arc| arc != ENDS) {
                let tokens = match automaton.after(state, lexeme, self) {
                    Some(state) => {
                        let labels = [labels.clone(), self.labels_of(lexeme)].concat();
                        let forms = if automaton.ends_word(state) {
                            self.of_analysers(DOWN, &|this, line| this.respelt(&labels, line, DOWN))?
                        } else {
                            Vec::new()
                        };
                        words.push((labels, state, next));
                        self.as_tokens(&forms)?
                    }
                    None if at == node && matches!(kind_of(lexeme), Kind::Token | Kind::Multiword) => {
                        self.normalised(lexeme, DOWN)?
                    }
                    None => NOTHING,
                };
                if tokens != NOTHING {
                    let rest = deeper(|| self.inflect_from(next, automaton, rebuilt))?;
                    set = self.add_product(set, tokens, rest)?;
                }
            }
        }
        rebuilt.insert(node, set);
        Ok(set)
    }
}
