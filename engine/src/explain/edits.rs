//! The single edits that a repair is made of, with what each costs and how it is put in words.

use super::draft::{Action, Draft, is_punctuation};
use super::substitutes::{Form, Vocabulary};
use crate::error::Error;
use crate::image::tables::Tables;
use crate::morphology::alignment::{Alignment, Span};

/// Only so many words are edited, those nearest to a suspect.
const FOCUS: usize = 16;
/// A word moves past at most this many others.
const FURTHEST: usize = 3;
/// No edit costs less.
pub const CHEAPEST: u32 = 8;

/// The ways in which a repair changes a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// A word gives way to another with the same stem or the same PRED.
    Form,
    /// A word is moved.
    Order,
    /// A function word gives way to another of its category.
    Word,
    /// A function word is put in.
    Missing,
    /// A function word, or one that is written twice, is taken out.
    Extra,
}

impl ChangeKind {
    /// Its name in small letters.
    pub fn name(self) -> &'static str {
        match self {
            ChangeKind::Form => "form",
            ChangeKind::Order => "order",
            ChangeKind::Word => "word",
            ChangeKind::Missing => "missing",
            ChangeKind::Extra => "extra",
        }
    }

    /// The less of what was written a change keeps, the more it costs. Taking a word out mends
    /// almost anything, so it costs more than two other changes.
    fn cost(self) -> u32 {
        CHEAPEST
            + match self {
                ChangeKind::Form => 0,
                ChangeKind::Order => 1,
                ChangeKind::Word => 2,
                ChangeKind::Missing => 3,
                ChangeKind::Extra => 12,
            }
    }
}

/// One step of a repair.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// What sort of step it is.
    pub kind: ChangeKind,
    /// The word that it changes, in the sentence as it was given. Where one is missing it is empty.
    pub span: Span,
    /// The word that it puts in, if any.
    pub replacement: Option<String>,
    /// The same in a sentence, which names the words, and the tags in which two forms differ.
    pub message: String,
}

pub struct Edit {
    /// The number of the word.
    pub at: usize,
    pub action: Action,
    pub kind: ChangeKind,
    pub cost: u32,
    /// That of the function word which it puts in.
    pub category: Option<u32>,
    /// How many words away from a suspect it is.
    pub remoteness: usize,
    /// The tags of each reading of the word that goes, and of the one that comes.
    tags: [Vec<Vec<String>>; 2],
}

/// The words, stems and tags of a tree, each with its category.
pub type Leaves<'t> = [(&'t str, &'t str)];

fn lacking<'t>(tags: &'t [String], others: &[String]) -> Vec<&'t str> {
    tags.iter().filter(|tag| !others.contains(tag)).map(String::as_str).collect()
}

impl Edit {
    fn new(at: usize, action: Action, kind: ChangeKind) -> Edit {
        Edit { at, action, kind, cost: kind.cost(), category: None, remoteness: 0, tags: Default::default() }
    }

    /// Whether one repair can have both. A word may be both moved and replaced. Taking out a word
    /// that is not a repetition has to be enough by itself.
    pub fn goes_with(&self, other: &Edit) -> bool {
        if self.cost.max(other.cost) >= ChangeKind::Extra.cost() {
            return false;
        }
        let is_pair = |a: &Edit, b: &Edit| match a.action {
            Action::Move(_) => matches!(b.action, Action::Replace(_)),
            Action::Insert(_) => true,
            _ => false,
        };
        self.at != other.at || is_pair(self, other) || is_pair(other, self)
    }

    /// The tags that come and those that go. Of a word's readings, that in its tree is meant.
    fn retagging(&self, [missed, repaired]: [&Leaves<'_>; 2]) -> Option<String> {
        let is_in = |leaves: &Leaves<'_>, tags: &[String]| {
            leaves.windows(tags.len()).any(|own| own.iter().map(|leaf| leaf.0).eq(tags))
        };
        let [old, new] = self.tags.each_ref().map(|readings| readings.iter().filter(|tags| !tags.is_empty()));
        let pairs = new.filter(|new| is_in(repaired, new)).flat_map(|new| old.clone().map(move |old| (old, new)));
        let (old, new) =
            pairs.min_by_key(|(old, new)| (!is_in(missed, old), lacking(new, old).len() + lacking(old, new).len()))?;
        match [lacking(new, old), lacking(old, new)].map(|tags| tags.join(" ")) {
            [gained, lost] if gained.is_empty() => (!lost.is_empty()).then(|| format!(", without {lost}")),
            [gained, lost] if lost.is_empty() => Some(format!(", with {gained}")),
            [gained, lost] => Some(format!(", with {gained} for {lost}")),
        }
    }

    /// The category of the function word that it puts in. Of several, it is that in the `repaired` tree.
    fn category_in<'a>(&self, draft: &Draft, tables: &Tables<'a>, repaired: &Leaves<'a>) -> Option<&'a str> {
        let (Action::Replace(word) | Action::Insert(word)) = &self.action else { return None };
        let earlier = draft.slots[..self.at].iter().filter(|slot| slot.spelling == *word).count();
        let used = repaired.iter().filter(|leaf| leaf.0 == word).nth(earlier).map(|leaf| leaf.1);
        Some(used.unwrap_or(tables.category_name(self.category?)).trim_end_matches("_BASE"))
    }

    /// The `leaves` are those of the likest miss, if any, and of the repaired sentence.
    pub fn change(
        &self,
        draft: &Draft,
        alignment: &Alignment,
        tables: &Tables<'_>,
        leaves: [&Leaves<'_>; 2],
    ) -> Change {
        let (at, cite) = (self.at, |at: usize| alignment.cite(&draft.slots[at].span));
        let end = alignment.sentence.trim_end().len();
        let mut span = draft.slots.get(at).map_or(end..end, |slot| slot.span.clone());
        let category = self.category_in(draft, tables, leaves[1]).unwrap_or_default();
        let replacement = match &self.action {
            Action::Replace(word) | Action::Insert(word) => Some(draft.written(at, word)),
            Action::Move(_) | Action::Delete => None,
        };
        let new = format!("“{}”", replacement.as_deref().unwrap_or_default());
        let message = match self.action {
            Action::Replace(_) if self.kind == ChangeKind::Word => {
                format!("{} is the wrong {category} here; it would be {new}", cite(at))
            }
            Action::Replace(_) => {
                let tags = self.retagging(leaves).unwrap_or_default();
                format!("{} is the wrong form here; it would be {new}{tags}", cite(at))
            }
            Action::Move(beyond) => {
                let side = if beyond > at { "after" } else { "before" };
                format!("{} is out of place; it would come {side} {}", cite(at), cite(beyond))
            }
            Action::Insert(_) => {
                span.end = span.start;
                let place = if at < draft.slots.len() { format!("before {}", cite(at)) } else { "at the end".into() };
                format!("the {category} {new} is missing {place}")
            }
            Action::Delete => format!("{} does not belong here", cite(at)),
        };
        Change { kind: self.kind, span, replacement, message }
    }
}

/// Each move of word `at` that passes no punctuation. Of two neighbours, it is the second that moves.
fn moves(draft: &Draft, at: usize) -> impl Iterator<Item = Edit> {
    let is_word = |at: &usize| !is_punctuation(&draft.slots[*at].spelling);
    let left = (0..=at).rev().take_while(is_word).take(FURTHEST + 1).skip(1);
    let right = (at..draft.slots.len()).take_while(is_word).take(FURTHEST + 1).skip(2);
    left.chain(right).map(move |beyond| {
        let edit = Edit::new(at, Action::Move(beyond), ChangeKind::Order);
        Edit { cost: edit.cost + 2 * (at.abs_diff(beyond) as u32 - 1), ..edit }
    })
}

/// The edits that replace or delete word `at`.
fn substitutions(draft: &Draft, at: usize, vocabulary: &mut Vocabulary<'_, '_>) -> Result<Vec<Edit>, Error> {
    let (slot, mut edits) = (&draft.slots[at], Vec::<Edit>::new());
    let own = vocabulary.substitutes(&slot.readings)?;
    let rivals = own.classes.iter().flat_map(|class| {
        vocabulary.function_words[class].iter().map(move |form| (form, ChangeKind::Word, Some(*class)))
    });
    let forms = own.forms.iter().map(|form| (form, ChangeKind::Form, None)).chain(rivals);
    for (Form { spelling, tags }, kind, category) in forms.filter(|(form, ..)| form.spelling != slot.spelling) {
        let action = Action::Replace(spelling.clone());
        match edits
            .iter_mut()
            .find(|edit| edit.action == action && edit.category.is_none_or(|own| Some(own) == category))
        {
            Some(edit) => edit.tags[1].push(tags.clone()),
            None => {
                let tags = [own.readings.clone(), vec![tags.clone()]];
                edits.push(Edit { category, tags, ..Edit::new(at, action, kind) });
            }
        }
    }
    let deletion = Edit::new(at, Action::Delete, ChangeKind::Extra);
    if at > 0 && draft.slots[at - 1].spelling == slot.spelling {
        edits.push(Edit { cost: CHEAPEST, ..deletion });
    } else if !own.classes.is_empty() {
        edits.push(deletion);
    }
    Ok(edits)
}

/// The edits worth trying. Those of words near one of the `suspects`, which are offsets, come first.
pub fn edits(draft: &Draft, suspects: &[usize], vocabulary: &mut Vocabulary<'_, '_>) -> Result<Vec<Edit>, Error> {
    let word_at = |&offset: &usize| draft.slots.partition_point(|slot| slot.span.end <= offset);
    let suspects: Vec<usize> = suspects.iter().map(word_at).collect();
    let remoteness = |at: usize| suspects.iter().map(|suspect| suspect.abs_diff(at)).min().unwrap_or(0);
    let (mut places, mut edits) = (Vec::from_iter(0..=draft.slots.len()), Vec::new());
    places.sort_by_cached_key(|&at| remoteness(at));
    for &at in places.iter().take(FOCUS) {
        if at < draft.slots.len() {
            edits.extend(substitutions(draft, at, vocabulary)?.into_iter().chain(moves(draft, at)));
        }
        for (&category, forms) in &vocabulary.function_words {
            let insertion = |form: &Form| Edit::new(at, Action::Insert(form.spelling.clone()), ChangeKind::Missing);
            edits.extend(forms.iter().map(|form| Edit { category: Some(category), ..insertion(form) }));
        }
    }
    for edit in &mut edits {
        let other = match edit.action {
            Action::Move(beyond) => beyond,
            Action::Insert(_) => edit.at.saturating_sub(1),
            Action::Replace(_) | Action::Delete => edit.at,
        };
        edit.remoteness = remoteness(edit.at).min(remoteness(other));
    }
    edits.sort_by_key(|edit| (edit.remoteness > 1, edit.cost));
    Ok(edits)
}
