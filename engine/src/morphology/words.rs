//! The ANALYZE and NORMALIZE TOKENS subsections: one word at a time.

use super::plugin::Morpheme;
use super::side::Side;
use super::walk::{Form, walk};
use super::workspace::{Kind, Lexeme, Workspace};
use crate::error::Error;
use crate::image::morphology::{Line, Part, UP};
use crate::interner::NOTHING;

/// Gives the labels of a word as a line's first transducer reads them.
type Spelling<'a, 'g> = dyn Fn(&Workspace<'g>, &[Part]) -> Form + 'a;

impl<'g> Workspace<'g> {
    /// What a line makes of `set`. It is `None` if that reaches a `*BLOCK*`.
    pub fn through(&mut self, line: &[Part], direction: usize, mut set: u32) -> Result<Option<u32>, Error> {
        for part in line {
            match *part {
                _ if set == NOTHING => break,
                Part::Transducer(transducer) => set = self.apply(transducer, direction, set, false)?,
                Part::Description(number) => {
                    let inputs: Vec<Form> = self.sequences(set)?.into_iter().map(Form::from_vec).collect();
                    let outputs = self.of_description(number, direction, &inputs)?;
                    set = outputs.iter().try_fold(NOTHING, |set, form| self.add_sequence(set, form))?;
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(set))
    }

    /// What a line makes of one word. It is `None` if that reaches a `*BLOCK*`.
    fn of_line(&mut self, line: &[Part], direction: usize, word: Form) -> Result<Option<Vec<Form>>, Error> {
        let mut forms: Option<Vec<Form>> = None;
        for part in line {
            let (inputs, mut outputs) = (forms.as_deref().unwrap_or(std::slice::from_ref(&word)), Vec::new());
            match *part {
                Part::Transducer(transducer) => {
                    let side = Side::new(&self.tables, transducer, direction);
                    if walk(side, inputs, &mut self.lookup.settings, &mut outputs).is_none() {
                        let input = self.graph.only(&word);
                        let Some(set) = self.through(line, direction, input)? else { return Ok(None) };
                        return Ok(Some(self.sequences(set)?.into_iter().map(Form::from_vec).collect()));
                    }
                }
                Part::Description(number) => outputs = self.of_description(number, direction, inputs)?,
                _ => return Ok(inputs.is_empty().then_some(outputs)),
            }
            outputs.sort_unstable();
            outputs.dedup();
            forms = Some(outputs);
        }
        Ok(forms)
    }

    /// The priority union of `lines`.
    pub fn of_first<'l>(
        &mut self,
        lines: impl IntoIterator<Item = &'l Line>,
        direction: usize,
        word: &Spelling<'_, 'g>,
    ) -> Result<Vec<Form>, Error> {
        for line in lines {
            match self.of_line(line, direction, word(self, line))? {
                Some(forms) if forms.is_empty() => {}
                found => return Ok(found.unwrap_or_default()),
            }
        }
        Ok(Vec::new())
    }

    /// Adds the union of `lines` to `forms`.
    pub fn of_all<'l>(
        &mut self,
        lines: impl IntoIterator<Item = &'l Line>,
        direction: usize,
        word: &Spelling<'_, 'g>,
        mut forms: Vec<Form>,
    ) -> Result<Vec<Form>, Error> {
        for line in lines {
            forms.extend(self.of_line(line, direction, word(self, line))?.unwrap_or_default());
        }
        Ok(forms)
    }

    /// What the analysers make of one word. Two lines may give the same form.
    pub fn of_analysers(&mut self, direction: usize, word: &Spelling<'_, 'g>) -> Result<Vec<Form>, Error> {
        let pipeline = &self.config.pipelines[direction];
        let first = self.of_first(&pipeline.use_first, direction, word)?;
        self.of_all(&pipeline.use_all, direction, word, first)
    }

    /// The analyses in `forms`, as a set of stems and tags.
    pub fn as_morphemes(&mut self, forms: &[Form]) -> Result<u32, Error> {
        let set = forms.iter().try_fold(NOTHING, |set, form| self.add_sequence(set, form))?;
        self.lexemes_of(set)
    }

    /// The analyses of a token, as stems and tags.
    fn analyses(&mut self, token: &str) -> Result<u32, Error> {
        let word = |this: &Workspace<'g>, line: &[Part]| this.labels_for(token, line, UP);
        let supplied = self.analyzer.as_ref().map_or(Vec::new(), |analyzer| analyzer.analyze(token));
        let found = match supplied.is_empty() {
            true => self.of_analysers(UP, &word)?,
            false => self.of_all(&self.config.pipelines[UP].use_all, UP, &word, Vec::new())?,
        };
        supplied.iter().try_fold(self.as_morphemes(&found)?, |set, morphemes| {
            let kind = |morpheme: &Morpheme| if matches!(morpheme, Morpheme::Stem(_)) { Kind::Stem } else { Kind::Tag };
            let lexemes: Vec<Lexeme> =
                morphemes.iter().map(|morpheme| self.lexeme(kind(morpheme), morpheme.text())).collect();
            self.add_sequence(set, &lexemes)
        })
    }

    /// Each of `forms` as a token of its own.
    pub fn as_tokens(&mut self, forms: &[Form]) -> Result<u32, Error> {
        forms.iter().try_fold(NOTHING, |tokens, labels| {
            let token = (!labels.is_empty()).then(|| self.lexeme(Kind::Token, &self.spell(labels)));
            self.add_sequence(tokens, token.as_slice())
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
        self.as_tokens(&spellings)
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
