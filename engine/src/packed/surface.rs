//! Finds the stretch of the sentence that each terminal came from.
//!
//! A whole word must be spelt as in the sentence, but for case. The stems and tags under one
//! lexical node share the next word of the sentence. Unless every analysis uses up the sentence
//! exactly in this way, nothing is said.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Context, Fact, Packed};
use crate::budget::deeper;

pub type Span = (usize, usize);

struct Aligner<'a> {
    sentence: &'a str,
    facts: FxHashMap<u32, Vec<&'a Fact>>,
    /// Where each node starts and ends. The end is `None` while it is being found.
    places: FxHashMap<u32, (usize, Option<usize>)>,
    terminals: FxHashMap<u32, Span>,
}

/// Whether `category` is that of a stem or a tag, or of a part of a word that holds some.
pub fn is_sublexical(category: &str) -> bool {
    category.ends_with("_BASE")
}

/// How many bytes at the start of `text` spell `form`.
pub fn spelt(text: &str, form: &str) -> Option<usize> {
    let mut rest = text.chars();
    let is_alike = |c: char| rest.next().is_some_and(|own| own.to_lowercase().eq(c.to_lowercase()));
    form.chars().all(is_alike).then(|| text.len() - rest.as_str().len())
}

impl Aligner<'_> {
    fn is_sublexical(&self, node: u32) -> bool {
        let first = self.facts.get(&node).map(|facts| facts[0]);
        matches!(first, Some(Fact::Subtree { category, .. }) if is_sublexical(category))
    }

    /// Each terminal below `top`, with its form.
    fn morphemes(&self, top: u32) -> Vec<(u32, &str)> {
        let (mut stack, mut seen, mut found) = (vec![top], FxHashSet::default(), Vec::new());
        while let Some(node) = stack.pop() {
            for fact in self.facts.get(&node).filter(|_| seen.insert(node)).into_iter().flatten() {
                match fact {
                    Fact::Subtree { left, right, .. } => stack.extend(left.iter().chain(right)),
                    Fact::Terminal { form, .. } => found.push((node, form.as_str())),
                    _ => {}
                }
            }
        }
        found
    }

    fn place(&mut self, terminal: u32, span: Span) -> Option<usize> {
        (span.0 < span.1 && *self.terminals.entry(terminal).or_insert(span) == span).then_some(span.1)
    }

    fn inflected(&mut self, node: u32, start: usize) -> Option<usize> {
        let (text, morphemes) = (&self.sentence[start..], self.morphemes(node));
        let stem = morphemes.iter().filter_map(|(_, form)| spelt(text, form)).max().unwrap_or(0);
        let is_break = |c: char| c.is_whitespace() || c != '-' && c.is_ascii_punctuation() || "«»“”’…。、।".contains(c);
        let is_word = stem == 0 || text[..stem].ends_with(|c| !is_break(c));
        let length = if is_word { text[stem..].find(is_break).map_or(text.len(), |more| stem + more) } else { stem };
        let terminals: Vec<u32> = morphemes.into_iter().map(|(terminal, _)| terminal).collect();
        terminals.into_iter().try_fold(start, |_, terminal| self.place(terminal, (start, start + length)))
    }

    /// Where the text after `node` starts.
    fn end(&mut self, node: u32, start: usize) -> Option<usize> {
        if let Some(&(known, end)) = self.places.get(&node) {
            return end.filter(|_| known == start);
        }
        self.places.insert(node, (start, None));
        let mut agreed = None;
        for fact in self.facts.get(&node)?.clone() {
            let end = match fact {
                Fact::Terminal { form, .. } => {
                    self.place(node, (start, start + spelt(&self.sentence[start..], form)?))?
                }
                Fact::Subtree { right: Some(right), .. } if self.is_sublexical(*right) => {
                    self.inflected(node, start)?
                }
                Fact::Subtree { left, right, .. } => {
                    left.iter().chain(right).try_fold(start, |at, &part| deeper(|| self.end(part, at)))?
                }
                _ => start,
            };
            let end = self.sentence.len() - self.sentence[end..].trim_start().len();
            if *agreed.get_or_insert(end) != end {
                return None;
            }
        }
        self.places.insert(node, (start, agreed));
        agreed
    }
}

/// The stretch of `sentence` for each terminal.
pub fn align(packed: &Packed, sentence: &str) -> Option<FxHashMap<u32, Span>> {
    let (facts, places, terminals) = Default::default();
    let (mut aligner, mut daughters) = (Aligner { sentence, facts, places, terminals }, FxHashSet::<u32>::default());
    for (_, fact) in &packed.facts {
        if let Fact::Subtree { node, .. } | Fact::Terminal { node, .. } = fact {
            aligner.facts.entry(*node).or_default().push(fact);
        }
        if let Fact::Subtree { left, right, .. } = fact {
            daughters.extend(left.iter().chain(right));
        }
    }
    let roots: Vec<u32> = aligner.facts.keys().copied().filter(|node| !daughters.contains(node)).collect();
    let start = sentence.len() - sentence.trim_start().len();
    roots.into_iter().all(|root| aligner.end(root, start) == Some(sentence.len())).then_some(aligner.terminals)
}

impl Packed {
    /// Adds the tokens of `sentence`, if its terminals can all be placed.
    pub fn add_tokens(&mut self, sentence: &str) {
        let Some(spans) = align(self, sentence) else { return };
        let mut found: BTreeMap<Span, (u32, Vec<Context>)> = BTreeMap::new();
        for (context, fact) in &mut self.facts {
            if let Fact::Terminal { node, tokens, .. } = fact
                && let Some(&span) = spans.get(node)
            {
                let (token, contexts) = found.entry(span).or_insert((*node, Vec::new()));
                contexts.extend((!contexts.contains(context)).then(|| context.clone()));
                *tokens = vec![*token];
            }
        }
        let is_one_tokenization = found.keys().zip(found.keys().skip(1)).all(|(a, b)| a.1 <= b.0);
        for ((from, to), (token, mut contexts)) in found {
            let context = match contexts.len() {
                _ if is_one_tokenization => Context::True,
                1 => contexts.remove(0),
                _ => Context::Or(contexts),
            };
            let form = sentence[from..to].into();
            self.facts.push((context, Fact::Token { token, form, from: from as u32 + 1, to: to as u32 + 1 }));
        }
    }
}
