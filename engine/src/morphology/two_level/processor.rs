//! Recognition, generation and synthesis with one two-level description.

use std::time::Duration;

use super::generation::{Surfaces, generate};
use super::morphs::Morphs;
use super::parses::{Builder, Segmentation};
use super::recognition::recognize;
use super::results::{Blocked, Cause, Found, Morph, Reading};
use super::search::Search;
use super::synthesis;
use super::word_grammar::WordGrammar;
use crate::budget::Budget;
use crate::error::Error;
use crate::grammar::Grammar;
use crate::image::morphology::UP;
use crate::image::tables::Tables;
use crate::image::two_level::{Description, NULL};
use crate::morphology::flags::Settings;
use crate::morphology::side::Side;
use crate::morphology::walk::{Form, walk};
use crate::normal_form::normal_form;

/// Runs a two-level description. It reuses its memory, so keep one for each thread.
pub struct TwoLevel<'g> {
    description: &'g Description,
    /// The lexicons for recognition and for synthesis.
    lexicons: Option<[Morphs<'g>; 2]>,
    network: Option<Side<'g>>,
    search: Search<'g>,
    word_grammar: Option<WordGrammar<'g>>,
    uses_word_grammar: bool,
    timeout: Option<Duration>,
    settings: Settings,
    sequences: Vec<Form>,
}

impl<'g> TwoLevel<'g> {
    /// The description that `grammar` is, or else the first that its morphology names.
    pub fn new(grammar: &'g Grammar) -> Option<TwoLevel<'g>> {
        let description = grammar.metadata.morphology.descriptions.first()?;
        Some(TwoLevel { timeout: grammar.timeout(), ..TwoLevel::of(description, &grammar.tables()) })
    }

    pub(crate) fn of(description: &'g Description, host: &Tables<'g>) -> TwoLevel<'g> {
        let tables = description.tables(host).expect("the tables were checked on opening");
        let lexicons = description.lexicons.first().zip(description.lexicons.last());
        TwoLevel {
            description,
            lexicons: lexicons.map(|(first, last)| [first, last].map(|lexicon| Morphs::new(&tables, lexicon))),
            network: (!tables.transducers.is_empty()).then(|| Side::new(&tables, 0, UP)),
            search: Search::new(&description.rules),
            word_grammar: description.word_grammar.as_ref().map(|settings| WordGrammar::new(tables, settings)),
            uses_word_grammar: true,
            timeout: None,
            settings: Settings::default(),
            sequences: Vec::new(),
        }
    }

    /// Whether it is the whole grammar, and not an analyser that a grammar's morphology names.
    pub fn stands_alone(&self) -> bool {
        self.description.stands_alone
    }

    /// Whether it has a lexicon. Without one it can only generate.
    pub fn has_lexicon(&self) -> bool {
        self.lexicons.is_some()
    }

    /// Whether it has a word grammar, in use or not.
    pub fn has_word_grammar(&self) -> bool {
        self.word_grammar.is_some()
    }

    /// The character that begins a comment in its files.
    pub fn comment_character(&self) -> char {
        self.description.comment
    }

    /// The encoding in which its files were read where they were not Unicode, unless that was the default.
    pub fn encoding(&self) -> Option<&'g str> {
        self.description.encoding.as_deref()
    }

    /// Limits the time for each call.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// Whether results must have a parse by the word grammar, as they must at first.
    pub fn set_word_grammar(&mut self, is_used: bool) {
        self.uses_word_grammar = is_used;
    }

    /// Whether to fill in [`Found::blocked`]. That makes analysis much slower.
    pub fn set_tracing(&mut self, is_on: bool) {
        self.search.trace = is_on.then(Default::default);
    }

    /// The readings of a surface form, in alphabetical order.
    pub fn analyze(&mut self, surface: &str) -> Result<Found<Reading>, Error> {
        self.analyze_within(&normal_form(surface), Budget::starting_now(self.timeout))
    }

    pub(crate) fn analyze_within(&mut self, surface: &str, budget: Budget) -> Result<Found<Reading>, Error> {
        self.search.begin(budget);
        let (Some([morphs, _]), mut input) = (self.lexicons, Form::new()) else { return Ok(self.found(Vec::new())) };
        if let Err(unknown) = self.description.rules.alphabet.cut(surface, &mut input) {
            return Ok(self.unknown(unknown));
        }
        let mut sequences = std::mem::take(&mut self.sequences);
        let network = self.network.filter(|_| self.search.trace.is_none() && !input.contains(&NULL));
        let inputs = std::slice::from_ref(&input);
        if network.and_then(|network| walk(network, inputs, &mut self.settings, &mut sequences)).is_some() {
            // A morph's label is one more than its number, since 0 is epsilon.
            sequences.iter_mut().flatten().for_each(|label| *label -= 1);
        } else {
            sequences.clear();
            recognize(&mut self.search, morphs, &input, &mut sequences)?;
        }
        let mut readings = Vec::with_capacity(sequences.len());
        for sequence in sequences.drain(..) {
            if self.is_grammatical(morphs, &sequence, surface)? {
                let mut text = String::with_capacity(2 * surface.len() + 32);
                morphs.spell(&sequence, |morph| morph.form, &mut text);
                let form_length = text.len();
                morphs.spell(&sequence, |morph| morph.gloss, &mut text);
                readings.push(Reading { text, form_length, morphs: sequence, homographs: Vec::new() });
            }
        }
        self.sequences = sequences;
        readings.sort_unstable_by(|a, b| (a.form(), a.gloss(), &a.morphs).cmp(&(b.form(), b.gloss(), &b.morphs)));
        readings.dedup_by(|later, first| {
            let is_same = later.form_length == first.form_length && later.text == first.text;
            if is_same && later.morphs != *first.homographs.last().unwrap_or(&first.morphs) {
                first.homographs.push(std::mem::take(&mut later.morphs));
            }
            is_same
        });
        Ok(self.found(readings))
    }

    /// The ways to cut a reading of this description into morphs, each with at most `limit` of its parses.
    pub fn segmentations(&mut self, reading: &Reading, limit: usize) -> Result<Vec<Segmentation<'g>>, Error> {
        let Some([morphs, _]) = self.lexicons else { return Ok(Vec::new()) };
        let (mut budget, mut segmentations) = (Budget::starting_now(self.timeout), Vec::new());
        let mut seen = Vec::new();
        let is_own = |sequence: &&Form| sequence.iter().all(|&morph| (morph as usize) < morphs.lexicon.by_gloss.len());
        for sequence in [&reading.morphs].into_iter().chain(&reading.homographs).filter(is_own) {
            // Entries may differ in their continuation alone, which a segmentation does not show.
            let shown: Vec<Morph<'g>> = sequence.iter().map(|&morph| morphs.shown(morph)).collect();
            let grammar = self.word_grammar.as_mut().filter(|_| self.uses_word_grammar && limit > 0);
            let entries = sequence.iter().filter(|_| grammar.is_some()).map(|&morph| morphs.record(morph).entries);
            let identity = (shown.clone(), entries.collect::<Vec<_>>());
            if seen.contains(&identity) {
                continue;
            }
            seen.push(identity);
            match grammar {
                Some(grammar) => {
                    if let Some(root) = grammar.parse(morphs, sequence, &mut budget)? {
                        segmentations.push(Builder::new(grammar, &mut budget).build(shown, root, limit)?);
                    }
                }
                None => segmentations.push(Segmentation { morphs: shown, count: None, roots: vec![], nodes: vec![] }),
            }
        }
        Ok(segmentations)
    }

    /// The glosses of each way to cut `reading` into morphs.
    pub(crate) fn glosses(&self, reading: &Reading) -> impl Iterator<Item = impl Iterator<Item = &'g str>> {
        let sequences = [&reading.morphs].into_iter().chain(&reading.homographs);
        let lexicon = self.lexicons.map(|[morphs, _]| morphs);
        sequences.map(move |sequence| sequence.iter().filter_map(move |&morph| Some(lexicon?.shown(morph).gloss)))
    }

    /// The surface forms of a lexical form, by the rules alone.
    pub fn generate(&mut self, lexical: &str) -> Result<Found<String>, Error> {
        self.search.begin(Budget::starting_now(self.timeout));
        let (mut input, mut surfaces) = (Form::new(), Surfaces::default());
        if let Err(unknown) = self.description.rules.alphabet.cut(&normal_form(lexical), &mut input) {
            return Ok(self.unknown(unknown));
        }
        generate(&mut self.search, &input, &mut surfaces)?;
        Ok(self.found(surfaces.into_iter().collect()))
    }

    /// The surface forms of glosses that are separated by white space, such as `mouse +PL`.
    pub fn synthesize(&mut self, glosses: &str) -> Result<Found<String>, Error> {
        self.synthesize_within(&synthesis::glosses(&normal_form(glosses)), false, Budget::starting_now(self.timeout))
    }

    /// With `inverts_analysis`, it uses the lexicon for recognition, and the word grammar sees no silent morph.
    pub(crate) fn synthesize_within(
        &mut self,
        glosses: &[&str],
        inverts_analysis: bool,
        budget: Budget,
    ) -> Result<Found<String>, Error> {
        self.search.begin(budget);
        let Some(lexicons) = self.lexicons else { return Ok(self.found(Vec::new())) };
        let morphs = lexicons[usize::from(!inverts_analysis)];
        let glossed: Vec<&[u32]> = glosses.iter().map(|gloss| morphs.glossed(gloss)).collect();
        if let Some(at) = glossed.iter().position(|morphs| morphs.is_empty()) {
            return Ok(self.unknown(glosses[at]));
        }
        let (mut forms, mut surfaces) = (Surfaces::default(), Surfaces::default());
        for mut sequence in synthesis::sequences(&mut self.search, morphs, &glossed)? {
            sequence.retain(|morph| {
                let record = morphs.record(*morph);
                !record.is_silent() || record.has_features != 0 && !inverts_analysis
            });
            if self.is_grammatical(morphs, &sequence, "")? {
                let mut form = String::new();
                morphs.spell(&sequence, |morph| morph.form, &mut form);
                forms.insert(form);
            }
        }
        for form in forms {
            // The whole form is cut anew, so a multigraph can span two morphs.
            let mut input = Form::new();
            if self.description.rules.alphabet.cut(&form, &mut input).is_ok() {
                generate(&mut self.search, &input, &mut surfaces)?;
            }
        }
        Ok(self.found(surfaces.into_iter().collect()))
    }

    fn is_grammatical(&mut self, morphs: Morphs<'g>, sequence: &[u32], surface: &str) -> Result<bool, Error> {
        let Some(grammar) = self.word_grammar.as_mut().filter(|_| self.uses_word_grammar) else { return Ok(true) };
        let accepts = grammar.accepts(morphs, sequence, &mut self.search.budget)?;
        if let Some(trace) = self.search.trace.as_mut().filter(|_| !accepts) {
            let (mut lexical, mut gloss) = Default::default();
            morphs.spell(sequence, |morph| morph.form, &mut lexical);
            morphs.spell(sequence, |morph| morph.gloss, &mut gloss);
            trace.insert(Blocked { lexical, surface: surface.into(), cause: Cause::WordGrammar(gloss) }, usize::MAX);
        }
        Ok(accepts)
    }

    fn found<T>(&mut self, results: Vec<T>) -> Found<T> {
        Found { results, is_bounded: self.search.is_bounded, unknown: None, blocked: self.search.blocked() }
    }

    fn unknown<T>(&mut self, unknown: impl Into<String>) -> Found<T> {
        Found { unknown: Some(unknown.into()), ..self.found(Vec::new()) }
    }
}
