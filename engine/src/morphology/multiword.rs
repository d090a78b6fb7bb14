//! Multiwords: those that the lexicon or an analyser has, and the MULTIWORD transducers.

use rustc_hash::FxHashSet;

use super::segmentation::Vocabulary;
use super::side::Side;
use super::workspace::{Kind, Lexeme, Rebuilt, Workspace, kind_of};
use crate::budget::deeper;
use crate::error::Error;
use crate::image::morphology::{Line, Multiwords, Part, UP};
use crate::interner::NOTHING;
use crate::lexicon::Lexicon;
use crate::word_graph::ENDS;

/// The most tokens in a multiword of an analyser, since a guesser may accept any number.
const LONGEST_ANALYSED: usize = 32;

/// One pass that adds multiwords to a set.
struct Joining<'a, 'g> {
    settings: &'a Multiwords,
    /// Without it, the analysers are asked instead.
    lexicon: Option<&'a Lexicon<'g>>,
    joined: &'a mut FxHashSet<Lexeme>,
    rebuilt: Rebuilt,
}

impl<'g> Workspace<'g> {
    /// The tag that ends each token, if a MULTIWORD transducer wants to see it.
    pub fn kept_boundary(&mut self, direction: usize) -> Option<Lexeme> {
        let (label, lines) = (self.label("TB"), &self.config.pipelines[direction].multiword);
        lines
            .iter()
            .any(|line| self.sides(line, direction).any(|side| side.knows(label)))
            .then(|| self.lexeme(Kind::Tag, "TB"))
    }

    /// Applies the first line that gives a result. The tokens that became parts go into `joined`.
    pub fn multiwords(
        &mut self,
        lexemes: u32,
        direction: usize,
        lexicon: &Lexicon<'g>,
        joined: &mut FxHashSet<Lexeme>,
    ) -> Result<u32, Error> {
        let (config, boundary) = (self.config, self.kept_boundary(direction));
        let mut set = lexemes;
        for line in &config.pipelines[direction].multiword {
            set = lexemes;
            for &part in line {
                let (settings, lexicon) = match part {
                    Part::Transducer(transducer) => {
                        let labels = self.labels_of_set(set)?;
                        let output = self.apply(transducer, direction, labels, false)?;
                        set = self.lexemes_of(output)?;
                        continue;
                    }
                    Part::MultiwordsFromLexicon => (&config.from_lexicon, Some(lexicon)),
                    _ => (&config.from_morphology, None),
                };
                set =
                    self.join(set, boundary, &mut Joining { settings, lexicon, joined, rebuilt: Rebuilt::default() })?;
            }
            if set != NOTHING {
                break;
            }
        }
        match boundary {
            None => Ok(set),
            Some(_) => self.substitute(set, |this, lexeme| {
                Ok(this.graph.only(Some(lexeme).filter(|_| Some(lexeme) != boundary).as_slice()))
            }),
        }
    }

    fn join(&mut self, node: u32, boundary: Option<Lexeme>, pass: &mut Joining<'_, 'g>) -> Result<u32, Error> {
        if let Some(&set) = pass.rebuilt.get(&node) {
            return Ok(set);
        }
        let mut set = NOTHING;
        for (lexeme, next) in self.graph.arcs(node).to_vec() {
            let (first, rest) = match (lexeme, next) {
                ENDS => (None, self.graph.only(&[])),
                _ => (Some(lexeme), deeper(|| self.join(next, boundary, pass))?),
            };
            set = self.add_prefixed(set, first.as_slice(), rest)?;
        }
        let mut runs: Vec<(Vec<Lexeme>, u32)> = vec![(Vec::new(), node)];
        while let Some((tokens, at)) = runs.pop() {
            self.budget.tick()?;
            let text =
                tokens.iter().map(|&token| self.text_of(token)).collect::<Vec<_>>().join(&pass.settings.boundary);
            if tokens.len() > 1
                && let Some(readings) = self.multiword(&text, tokens.len(), pass)?
            {
                pass.joined.extend(&tokens);
                let rest = deeper(|| self.join(at, boundary, pass))?;
                set = self.add_product(set, readings, rest)?;
            }
            let beginning = text + &pass.settings.boundary;
            let goes_on = match pass.lexicon {
                _ if tokens.is_empty() => true,
                Some(lexicon) => lexicon.begins_word(&beginning),
                None => tokens.len() < LONGEST_ANALYSED && self.begins_analysed(&beginning),
            };
            let after_boundary = self
                .graph
                .arcs(at)
                .iter()
                .find(|arc| Some(arc.0) == boundary && !tokens.is_empty())
                .map_or(at, |arc| arc.1);
            let nexts = self
                .graph
                .arcs(after_boundary)
                .iter()
                .filter(|&&arc| goes_on && arc != ENDS && kind_of(arc.0) == Kind::Token);
            runs.extend(nexts.map(|&(token, next)| ([tokens.as_slice(), &[token]].concat(), next)));
        }
        pass.rebuilt.insert(node, set);
        Ok(set)
    }

    /// Whether an analyser that is alone on its line has a word that begins with `text`, flags aside.
    fn begins_analysed(&self, text: &str) -> bool {
        let pipeline = &self.config.pipelines[UP];
        pipeline.use_first.iter().chain(&pipeline.use_all).any(|line| {
            let [Part::Transducer(transducer)] = line[..] else { return false };
            let (side, labels) = (Side::new(&self.tables, transducer, UP), self.labels_for(text, line, UP));
            let (mut stack, mut seen) = (vec![(0, 0)], FxHashSet::default());
            while let Some((state, at)) = stack.pop() {
                let Some(&label) = labels.get(at) else { return true };
                let silent = side.silent(state).iter().map(|arc| (arc.target, at));
                let reading = side.reading(state, label).iter().map(|arc| (arc.target, at + 1));
                stack.extend(silent.chain(reading).filter(|&place| seen.insert(place)));
            }
            false
        })
    }

    /// The readings of `text`, which is `tokens` tokens, if it is a multiword.
    fn multiword(&mut self, text: &str, tokens: usize, pass: &Joining<'_, 'g>) -> Result<Option<u32>, Error> {
        let mut readings = NOTHING;
        match pass.lexicon {
            Some(lexicon) if lexicon.has_token(text) => {
                let lexeme = self.lexeme(Kind::Multiword, text);
                readings = self.graph.only(&[lexeme]);
            }
            Some(_) => {}
            None => {
                // A guesser would accept any run of tokens, so only an analyser that spells the boundary is asked.
                let (tables, pipeline) = (self.tables, &self.config.pipelines[UP]);
                let is_asked = |line: &&Line| match line[..] {
                    [Part::Transducer(transducer)] => {
                        pass.settings.boundary.chars().all(|c| Side::new(&tables, transducer, UP).knows(c.into()))
                    }
                    _ => false,
                };
                let word = |this: &Workspace<'g>, line: &[Part]| this.labels_for(text, line, UP);
                let first = self.of_first(pipeline.use_first.iter().filter(is_asked), UP, &word)?;
                let forms = self.of_all(pipeline.use_all.iter().filter(is_asked), UP, &word, first)?;
                readings = self.as_morphemes(&forms)?;
            }
        }
        let tags = pass.settings.tag.as_ref().map_or(Vec::new(), |tag| vec![self.lexeme(Kind::Tag, tag); tokens - 1]);
        let tags = self.graph.only(&tags);
        (readings != NOTHING).then(|| self.add_product(NOTHING, readings, tags)).transpose()
    }
}
