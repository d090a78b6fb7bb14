//! The morphology on its own: single words, lattices, and running text.

use std::ops::Range;
use std::time::Duration;

use smallvec::SmallVec;

use crate::budget::Budget;
use crate::error::Error;
use crate::grammar::Grammar;
use crate::image::morphology::{DOWN, Label, UP, symbol_of_label};
use crate::lexicon::Lexicon;
use crate::morphology::lattice::Lattice;
use crate::morphology::plugin::Morpheme;
use crate::morphology::workspace::{Workspace, kind_of};
use crate::normal_form::normal_form;
use crate::symbols::Symbols;

/// Runs a grammar's tokenizers and analysers without its rules. Keep one for each thread.
pub struct Morphology<'g> {
    workspace: Workspace<'g>,
    lexicon: Lexicon<'g>,
    timeout: Option<Duration>,
    spelt: Spelt,
    /// The analyses of the last token, each as some of the morphemes in `spelt`.
    analyses: Vec<Range<usize>>,
}

/// Morphemes in one buffer, each with whether it is a tag.
#[derive(Default)]
struct Spelt {
    text: String,
    morphemes: Vec<(bool, Range<usize>)>,
}

impl Spelt {
    fn morphemes(&self, analysis: &Range<usize>) -> impl Iterator<Item = (bool, &str)> {
        self.morphemes[analysis.clone()].iter().map(|(is_tag, text)| (*is_tag, &self.text[text.clone()]))
    }
}

/// A token, a stem or a tag between two positions of a sentence's lattice.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LatticeEdge {
    /// The position where it begins. The lattice begins at 0.
    pub from: usize,
    /// A later position.
    pub to: usize,
    /// Its spelling.
    pub text: String,
    /// `token`, `multiword`, `stem` or `tag`.
    pub kind: &'static str,
    /// The categories that the lexicon gives it.
    pub categories: Vec<String>,
}

impl<'g> Morphology<'g> {
    /// The morphology of `grammar`, with its timeout.
    pub fn new(grammar: &'g Grammar) -> Morphology<'g> {
        let (tables, metadata) = (grammar.tables(), &grammar.metadata);
        Morphology {
            workspace: Workspace::new(tables, &metadata.morphology),
            lexicon: Lexicon::new(tables, metadata),
            timeout: grammar.timeout(),
            spelt: Spelt::default(),
            analyses: Vec::new(),
        }
    }

    /// Limits the time for each call.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    fn begin(&mut self) {
        self.workspace.begin(Budget::starting_now(self.timeout));
    }

    /// Whether the last call met a cycle that reads nothing, and left out what goes round it.
    pub fn was_bounded(&self) -> bool {
        self.workspace.lookup.was_bounded
    }

    /// The analyses of one token, sorted by their morphemes.
    pub fn analyze(&mut self, token: &str) -> Result<Vec<Vec<Morpheme>>, Error> {
        self.spell_analyses(token)?;
        let owned = |(is_tag, text): (bool, &str)| {
            if is_tag { Morpheme::Tag(text.into()) } else { Morpheme::Stem(text.into()) }
        };
        Ok(self.analyses.iter().map(|analysis| self.spelt.morphemes(analysis).map(owned).collect()).collect())
    }

    /// Shows `visit` the stems and tags of each of the same analyses. It copies none of them, which
    /// is quicker for a long list of words.
    pub fn for_each_analysis(&mut self, token: &str, mut visit: impl FnMut(&[&str])) -> Result<(), Error> {
        self.spell_analyses(token)?;
        let mut texts = SmallVec::<[&str; 16]>::new();
        for analysis in &self.analyses {
            texts.clear();
            self.spelt.morphemes(analysis).for_each(|(_, text)| texts.push(text));
            visit(&texts);
        }
        Ok(())
    }

    fn spell_analyses(&mut self, token: &str) -> Result<(), Error> {
        self.begin();
        let Morphology { workspace, spelt, analyses, .. } = self;
        spelt.text.clear();
        spelt.morphemes.clear();
        analyses.clear();
        let are_letters = |&a: &Label, &b: &Label| symbol_of_label(a).or(symbol_of_label(b)).is_none();
        for form in workspace.of_analysers(UP, &|workspace, line| workspace.labels_for(token, line, UP))?.iter() {
            let first = spelt.morphemes.len();
            for labels in form.chunk_by(are_letters) {
                let start = spelt.text.len();
                workspace.spell_into(labels, &mut spelt.text);
                if spelt.text.len() > start {
                    spelt.morphemes.push((symbol_of_label(labels[0]).is_some(), start..spelt.text.len()));
                }
            }
            analyses.push(first..spelt.morphemes.len());
        }
        analyses.sort_unstable_by(|a, b| spelt.morphemes(a).cmp(spelt.morphemes(b)));
        analyses.dedup_by(|a, b| spelt.morphemes(a).eq(spelt.morphemes(b)));
        Ok(())
    }

    /// The forms of an analysis that is written like `owl+Noun+Pl`, in alphabetical order.
    pub fn generate(&mut self, analysis: &str) -> Result<Vec<String>, Error> {
        self.begin();
        let workspace = &mut self.workspace;
        let forms = workspace.of_analysers(DOWN, &|workspace, line| workspace.labels_for(analysis, line, DOWN))?;
        let mut forms: Vec<String> =
            forms.iter().map(|labels| normal_form(&workspace.spell(labels)).into_owned()).collect();
        forms.sort();
        forms.dedup();
        Ok(forms)
    }

    /// The tokenizer's lattice of `sentence`.
    pub fn tokens(&mut self, sentence: &str) -> Result<Vec<LatticeEdge>, Error> {
        self.begin();
        let levels = self.workspace.levels(sentence, &self.lexicon)?;
        self.edges(&levels.tokens)
    }

    /// The lattice that the chart is given: tokens, their stems and tags, and multiwords.
    pub fn lattice(&mut self, sentence: &str) -> Result<Vec<LatticeEdge>, Error> {
        self.begin();
        let levels = self.workspace.levels(sentence, &self.lexicon)?;
        self.edges(&levels.lexemes)
    }

    fn edges(&self, lattice: &Lattice) -> Result<Vec<LatticeEdge>, Error> {
        let (workspace, mut symbols) = (&self.workspace, Symbols::new(self.workspace.tables));
        let edge = |&(from, to, lexeme): &(u32, u32, u32)| {
            let mut words = Vec::new();
            workspace.look_up(lexeme, &self.lexicon, &mut symbols, &mut words)?;
            let mut categories: Vec<String> =
                words.iter().map(|word| workspace.tables.category_name(word.category).to_owned()).collect();
            categories.dedup();
            let kind = ["token", "multiword", "stem", "tag"][kind_of(lexeme) as usize];
            Ok(LatticeEdge {
                from: from as usize,
                to: to as usize,
                text: workspace.text_of(lexeme).to_owned(),
                kind,
                categories,
            })
        };
        lattice.edges.iter().map(edge).collect()
    }

    /// The sentences of running text, by the BREAKTEXT transducer. Without one, a sentence ends
    /// at `.`, `!` or `?` before white space.
    pub fn break_text(&mut self, text: &str) -> Result<Vec<String>, Error> {
        self.begin();
        self.workspace.break_text(text)
    }
}
