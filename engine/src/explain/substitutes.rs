//! The words that a repair may put in: the other forms of a word, and function words.
//!
//! A *function word* has an entry that need not give its f-structure a PRED, in a category with few such entries.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::image::instruction::{self, Instruction, Operand};
use crate::image::morphology::{DOWN, Label};
use crate::image::symbol::{self, Symbol};
use crate::image::tables::{Entry, NONE, Tables};
use crate::lexicon::{Lexicon, Word};
use crate::morphology::realisation::{BETWEEN, WordAutomaton};
use crate::morphology::workspace::{Kind, Lexeme, Workspace, kind_of};
use crate::symbols::Symbols;

/// A category with more entries without a PRED than this is an open class.
const CLOSED_CLASS: usize = 48;
/// The most forms that are made of a word's own stem.
const OWN_FORMS: usize = 80;
/// The most forms that are made of any other stem, and the most entries with the same PRED that are tried.
const OTHER_FORMS: usize = 16;
/// The most sequences of tags that are looked at for one stem.
const TAG_SEQUENCES: usize = 2_000;

/// A word, with its tags if the morphology made it.
#[derive(Clone, PartialEq, Eq)]
pub struct Form {
    pub spelling: String,
    pub tags: Vec<String>,
}

/// What may stand in for one word.
#[derive(Default)]
pub struct Substitutes {
    /// The tags of each of its own readings.
    pub readings: Vec<Vec<String>>,
    /// The words with the same stem or the same PRED.
    pub forms: Vec<Form>,
    /// The categories in which it is a function word.
    pub classes: Vec<u32>,
}

pub struct Vocabulary<'a, 'g> {
    workspace: &'a mut Workspace<'g>,
    lexicon: &'a Lexicon<'g>,
    symbols: Symbols<'g>,
    automaton: WordAutomaton<'g>,
    /// By category.
    pub function_words: BTreeMap<u32, Vec<Form>>,
    /// The categories and stems of the function words.
    function_entries: Vec<(u32, Symbol)>,
}

/// Whether each way through a program gives `^` a PRED.
fn gives_pred(tables: &Tables<'_>, program: u32) -> bool {
    let code = tables.code_of(program);
    let mut is_reached_without = vec![false; code.len() + 1];
    is_reached_without[0] = true;
    for (at, &words) in code.iter().enumerate() {
        let skips = match Instruction::decode(words) {
            Instruction::Put { owner: Operand::Register(instruction::UP), attribute: symbol::PRED, .. }
            | Instruction::Fail => continue,
            Instruction::Fork { skip } => [0, skip],
            Instruction::Jump { skip } => [skip; 2],
            _ => [0; 2],
        };
        for skip in skips {
            is_reached_without[at + 1 + skip as usize] |= is_reached_without[at];
        }
    }
    !is_reached_without[code.len()]
}

fn is_listed(entry: &&Entry) -> bool {
    ![entry.word, entry.category, entry.program].contains(&NONE)
}

impl<'a, 'g> Vocabulary<'a, 'g> {
    pub fn new(workspace: &'a mut Workspace<'g>, lexicon: &'a Lexicon<'g>) -> Result<Vocabulary<'a, 'g>, Error> {
        let (tables, automaton) = (workspace.tables, WordAutomaton::new(workspace));
        let (mut verdicts, mut classes) = (FxHashMap::default(), BTreeMap::<u32, Vec<&Entry>>::new());
        for entry in tables.entries.whole().iter().filter(is_listed) {
            if !*verdicts.entry(entry.program).or_insert_with(|| gives_pred(&tables, entry.program)) {
                classes.entry(entry.category).or_default().push(entry);
            }
        }
        let (symbols, (function_words, function_entries)) = (Symbols::new(tables), Default::default());
        let mut vocabulary = Vocabulary { workspace, lexicon, symbols, automaton, function_words, function_entries };
        for entry in classes.into_values().filter(|entries| entries.len() <= CLOSED_CLASS).flatten() {
            let forms = vocabulary.forms_of(entry, &[])?;
            vocabulary.function_entries.extend((!forms.is_empty()).then_some((entry.category, entry.word)));
            vocabulary.function_words.entry(entry.category).or_default().extend(forms);
        }
        Ok(vocabulary)
    }

    fn words(&mut self, lexeme: Lexeme) -> Vec<Word> {
        let mut words = Vec::new();
        let is_known = self.workspace.look_up(lexeme, self.lexicon, &mut self.symbols, &mut words) == Ok(true);
        if is_known { words } else { Vec::new() }
    }

    /// The readings of a token whose parts all have entries.
    pub fn readings(&mut self, token: Lexeme) -> Result<Vec<Vec<Lexeme>>, Error> {
        let readings = self.workspace.readings(token)?;
        let mut readings = self.workspace.sequences(readings)?;
        readings.retain(|reading| reading.iter().all(|&lexeme| !self.words(lexeme).is_empty()));
        Ok(readings)
    }

    pub fn text_of(&self, lexeme: Lexeme) -> &str {
        self.workspace.text_of(lexeme)
    }

    fn tags(&self, reading: &[Lexeme]) -> Vec<String> {
        reading.iter().filter(|&&lexeme| kind_of(lexeme) == Kind::Tag).map(|&tag| self.text_of(tag).into()).collect()
    }

    /// The substitutes for a word with these `readings`.
    pub fn substitutes(&mut self, readings: &[Vec<Lexeme>]) -> Result<Substitutes, Error> {
        let (tables, mut found) = (self.workspace.tables, Substitutes::default());
        let (model, mut stems, mut predicates) = (readings.concat(), Vec::new(), Vec::new());
        for reading in readings {
            found.readings.push(self.tags(reading));
            let Some(last) = reading.iter().rposition(|&lexeme| kind_of(lexeme) != Kind::Tag) else { continue };
            if stems.contains(&&reading[..=last]) {
                continue;
            }
            stems.push(&reading[..=last]);
            found.forms.extend(self.paradigm(&reading[..=last], &model, OWN_FORMS)?);
            for word in self.words(reading[last]) {
                predicates.extend(Some(word.predicate).filter(|&own| own != NONE));
                let is_function_word = self.function_entries.contains(&(word.category, word.stem));
                found.classes.extend(is_function_word.then_some(word.category));
            }
        }
        let kin = tables.entries.whole().iter().filter(is_listed).filter(|entry| predicates.contains(&entry.predicate));
        for entry in kin.take(OWN_FORMS) {
            found.forms.extend(self.forms_of(entry, &model)?);
        }
        Ok(found)
    }

    /// The headword, or else some forms of the stem. A tag has none.
    fn forms_of(&mut self, entry: &Entry, model: &[Lexeme]) -> Result<Vec<Form>, Error> {
        let headword = self.workspace.tables.spelling(entry.word);
        if entry.morpheme == 0 {
            return Ok(vec![Form { spelling: headword.into(), tags: Vec::new() }]);
        }
        let stem = self.workspace.morpheme(headword);
        if kind_of(stem) == Kind::Stem { self.paradigm(&[stem], model, OTHER_FORMS) } else { Ok(Vec::new()) }
    }

    /// About `most` words that are `stem` and then tags. Those with the fewest tags outside `model` come first.
    fn paradigm(&mut self, stem: &[Lexeme], model: &[Lexeme], most: usize) -> Result<Vec<Form>, Error> {
        let start = stem.iter().try_fold(BETWEEN, |state, &lexeme| self.automaton.after(state, lexeme, self.workspace));
        let mut queue = BinaryHeap::from_iter(start.map(|state| Reverse((0, stem.len(), stem.to_vec(), state))));
        let mut forms = Vec::new();
        for _ in 0..TAG_SEQUENCES {
            let Some(Reverse((novel, length, reading, state))) = queue.pop().filter(|_| forms.len() < most) else {
                break;
            };
            self.workspace.budget.tick()?;
            if self.automaton.ends_word(state) {
                let labels: Vec<Label> = reading.iter().flat_map(|&own| self.workspace.labels_of(own)).collect();
                let spelt = self.workspace.of_analysers(DOWN, &|this, line| this.respelt(&labels, line, DOWN))?;
                let form = |own: &[Label]| Form { spelling: self.workspace.spell(own), tags: self.tags(&reading) };
                forms.extend(spelt.iter().filter(|own| !own.is_empty()).map(|own| form(own)));
            }
            for tag in self.automaton.tags_after(state) {
                let tag = self.workspace.lexeme(Kind::Tag, self.workspace.tables.spelling(tag));
                let next = self.automaton.after(state, tag, self.workspace).filter(|_| !self.words(tag).is_empty());
                let novel = novel + usize::from(!model.contains(&tag) || reading.contains(&tag));
                queue.extend(next.map(|next| Reverse((novel, length + 1, [&reading[..], &[tag]].concat(), next))));
            }
        }
        Ok(forms)
    }
}
