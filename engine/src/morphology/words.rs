//! The ANALYZE and NORMALIZE TOKENS subsections: one word at a time.

use super::plugin::Morpheme;
use super::workspace::{Kind, Lexeme, Workspace};
use crate::error::Error;
use crate::image::morphology::{Label, Line, Part, UP};
use crate::interner::NOTHING;

/// Gives the labels of a word as a line's first transducer reads them.
type Spelling<'a, 'g> = dyn Fn(&Workspace<'g>, &[Part]) -> Vec<Label> + 'a;

impl<'g> Workspace<'g> {
    /// What a line makes of `set`. It is `None` if that reaches a `*BLOCK*`.
    pub fn through(&mut self, line: &[Part], direction: usize, mut set: u32) -> Result<Option<u32>, Error> {
        for part in line {
            match *part {
                _ if set == NOTHING => break,
                Part::Transducer(transducer) => set = self.apply(transducer, direction, set, false)?,
                _ => return Ok(None),
            }
        }
        Ok(Some(set))
    }

    fn of_line(&mut self, line: &[Part], direction: usize, word: &Spelling<'_, 'g>) -> Result<Option<u32>, Error> {
        let labels = word(self, line);
        let input = self.graph.only(&labels);
        self.through(line, direction, input)
    }

    /// The priority union of `lines`.
    fn of_first(&mut self, lines: &[Line], direction: usize, word: &Spelling<'_, 'g>) -> Result<u32, Error> {
        for line in lines {
            match self.of_line(line, direction, word)? {
                Some(NOTHING) => {}
                found => return Ok(found.unwrap_or(NOTHING)),
            }
        }
        Ok(NOTHING)
    }

    fn of_all(&mut self, lines: &[Line], direction: usize, word: &Spelling<'_, 'g>, start: u32) -> Result<u32, Error> {
        lines.iter().try_fold(start, |set, line| {
            let found = self.of_line(line, direction, word)?.unwrap_or(NOTHING);
            self.union(set, found)
        })
    }

    /// What the analysers make of one word, as labels.
    pub fn of_analysers(&mut self, direction: usize, word: &Spelling<'_, 'g>) -> Result<u32, Error> {
        let pipeline = &self.config.pipelines[direction];
        let first = self.of_first(&pipeline.use_first, direction, word)?;
        self.of_all(&pipeline.use_all, direction, word, first)
    }

    /// The analyses of a token, as stems and tags.
    pub fn analyses(&mut self, token: &str) -> Result<u32, Error> {
        let word = |this: &Workspace<'g>, line: &[Part]| this.labels_for(token, line, UP);
        let supplied = self.analyzer.as_ref().map_or(Vec::new(), |analyzer| analyzer.analyze(token));
        let found = match supplied.is_empty() {
            true => self.of_analysers(UP, &word)?,
            false => self.of_all(&self.config.pipelines[UP].use_all, UP, &word, NOTHING)?,
        };
        supplied.iter().try_fold(self.to_lexemes(found)?, |set, morphemes| {
            let kind = |morpheme: &Morpheme| if matches!(morpheme, Morpheme::Stem(_)) { Kind::Stem } else { Kind::Tag };
            let lexemes: Vec<Lexeme> =
                morphemes.iter().map(|morpheme| self.lexeme(kind(morpheme), morpheme.text())).collect();
            let only = self.graph.only(&lexemes);
            self.union(set, only)
        })
    }

    /// The spellings of `set`, each as a token of its own.
    pub fn as_tokens(&mut self, set: u32) -> Result<u32, Error> {
        self.sequences(set)?.iter().try_fold(NOTHING, |tokens, labels| {
            let token = (!labels.is_empty()).then(|| self.lexeme(Kind::Token, &self.spell(labels)));
            let only = self.graph.only(token.as_slice());
            self.union(tokens, only)
        })
    }

    /// A token as the normaliser leaves it.
    pub fn normalised(&mut self, token: Lexeme, direction: usize) -> Result<u32, Error> {
        let (lines, text) = (&self.config.pipelines[direction].normalize, self.text_of(token).to_owned());
        if lines.is_empty() {
            let token = self.lexeme(Kind::Token, &text);
            return Ok(self.graph.only(&[token]));
        }
        let spellings = self.of_first(lines, direction, &|this, line| this.labels_for(&text, line, direction))?;
        self.as_tokens(spellings)
    }

    /// Everything that the lexicon is asked about for one token: itself, and its analyses.
    pub fn readings(&mut self, token: Lexeme) -> Result<u32, Error> {
        if let Some(&readings) = self.analysed.get(&token) {
            return Ok(readings);
        }
        let text = self.text_of(token).to_owned();
        let (whole, analyses) = (self.normalised(token, UP)?, self.analyses(&text)?);
        let readings = self.union(whole, analyses)?;
        self.analysed.insert(token, readings);
        Ok(readings)
    }
}
