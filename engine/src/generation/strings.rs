//! A packed set of generated strings: counted, listed, or written in `a {b|c}` notation.

use crate::bitset::BitSet;
use crate::budget::deeper;
use crate::count::Count;
use crate::image::tables::NONE;
use crate::interner::NOTHING;
use crate::word_graph::{ENDS, WordGraph};

/// The distinct optimal strings of an f-structure. There may be astronomically many.
pub struct Strings {
    graph: WordGraph,
    root: u32,
    /// The spelling of each symbol of the graph.
    tokens: rustc_hash::FxHashMap<u32, String>,
    infinite: bool,
    /// Whether there is a space between two tokens.
    is_spaced: fn(&str, &str) -> bool,
}

impl Strings {
    /// `graph` holds nothing but the set `root`.
    pub(crate) fn new(
        graph: WordGraph,
        root: u32,
        infinite: bool,
        is_spaced: fn(&str, &str) -> bool,
        spelling: impl Fn(u32) -> String,
    ) -> Strings {
        let mut tokens = rustc_hash::FxHashMap::default();
        for &(symbol, _) in (0..graph.size()).flat_map(|node| graph.arcs(node)).filter(|&&arc| arc != ENDS) {
            tokens.entry(symbol).or_insert_with(|| spelling(symbol));
        }
        Strings { graph, root, tokens, infinite, is_spaced }
    }

    /// Whether nothing was generated.
    pub fn is_empty(&self) -> bool {
        self.root == NOTHING
    }

    /// Whether the grammar can repeat something without end. The set then holds only the
    /// strings that repeat nothing more than a few times, the shortest among them.
    pub fn is_infinite(&self) -> bool {
        self.infinite
    }

    /// How many strings the set holds.
    pub fn count(&self) -> Count {
        let mut counts = vec![Count::ZERO];
        for node in 1..self.graph.size() {
            let of_arc = |&arc: &(u32, u32)| if arc == ENDS { &Count::ONE } else { &counts[arc.1 as usize] };
            counts.push(self.graph.arcs(node).iter().map(of_arc).fold(Count::ZERO, |sum, count| sum.plus(count)));
        }
        counts.swap_remove(self.root as usize)
    }

    /// Whether the set holds `sentence`. Spaces count only between two letters or digits.
    pub fn contains(&self, sentence: &str) -> bool {
        let (mut stack, mut seen) = (vec![(self.root, sentence.trim())], rustc_hash::FxHashSet::default());
        while let Some((node, rest)) = stack.pop() {
            if rest.is_empty() && self.graph.arcs(node).contains(&ENDS) {
                return true;
            }
            for (token, target) in self.arcs(node) {
                let after = token.split_whitespace().try_fold(rest, |rest, word| {
                    let after = rest.strip_prefix(word)?;
                    let runs_on = word.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric);
                    (!runs_on).then(|| after.trim_start())
                });
                stack.extend(after.filter(|after| seen.insert((target, after.len()))).map(|after| (target, after)));
            }
        }
        false
    }

    /// A node's arcs in alphabetical order, without the one that ends a string.
    fn arcs(&self, node: u32) -> Vec<(&str, u32)> {
        let arcs = self.graph.arcs(node).iter().filter(|&&arc| arc != ENDS);
        let mut arcs: Vec<(&str, u32)> = arcs.map(|(symbol, target)| (self.tokens[symbol].as_str(), *target)).collect();
        arcs.sort_unstable();
        arcs
    }

    /// The strings, those with the fewest tokens first, and then alphabetically.
    pub fn iter(&self) -> impl Iterator<Item = String> {
        let mut lengths = vec![BitSet::default(); self.graph.size() as usize];
        for node in 1..lengths.len() {
            let mut own = BitSet::default();
            for &arc in self.graph.arcs(node as u32) {
                lengths[arc.1 as usize]
                    .iter()
                    .map(|length| length + 1)
                    .chain((arc == ENDS).then_some(0))
                    .for_each(|length| _ = own.insert(length));
            }
            lengths[node] = own;
        }
        // Each entry is a node, how many tokens are still to come, and the tokens so far.
        let mut stack: Vec<(u32, u32, Vec<&str>)> =
            lengths[self.root as usize].iter().map(|length| (self.root, length, Vec::new())).collect();
        stack.reverse();
        std::iter::from_fn(move || {
            loop {
                let (node, remaining, tokens) = stack.pop()?;
                let Some(remaining) = remaining.checked_sub(1) else { return Some(self.join(&tokens)) };
                let arcs =
                    self.arcs(node).into_iter().rev().filter(|&(_, target)| lengths[target as usize].has(remaining));
                stack.extend(arcs.map(|(token, target)| (target, remaining, [tokens.as_slice(), &[token]].concat())));
            }
        })
    }

    /// The whole set as one expression, such as `the {owl|bat} {|often} hunts`, in which a
    /// backquote escapes `{`, `|`, `}` and itself. It is `None` if that is longer than `limit`
    /// bytes, as it must be for the orders of a dozen adjectives.
    pub fn packed(&self, limit: usize) -> Option<String> {
        // The first node that every path from a node passes. Every path ends in `NOTHING`.
        let mut joins = vec![NOTHING; self.graph.size() as usize];
        for node in 1..joins.len() {
            let meet = |mut a: u32, mut b: u32| {
                while a != b {
                    (a, b) = (a.min(b), joins[a.max(b) as usize]);
                }
                a
            };
            joins[node] = self.graph.arcs(node as u32).iter().map(|arc| arc.1).reduce(meet).unwrap_or(NOTHING);
        }
        let mut text = String::new();
        self.write(self.root, NOTHING, &joins, limit, &mut text).map(|()| text)
    }

    fn write(&self, mut node: u32, stop: u32, joins: &[u32], limit: usize, text: &mut String) -> Option<()> {
        while node != stop && self.graph.arcs(node) != [ENDS] {
            let (join, arcs) = (joins[node as usize], self.arcs(node));
            // Tokens that lead to the same node share what follows them.
            let mut groups: Vec<(u32, Vec<&str>)> = Vec::new();
            groups.extend(self.graph.arcs(node).contains(&ENDS).then_some((NONE, Vec::new())));
            for (token, target) in arcs {
                match groups.iter_mut().find(|group| group.0 == target && target != join) {
                    Some(group) => group.1.push(token),
                    None => groups.push((target, vec![token])),
                }
            }
            self.space_before(groups.iter().flat_map(|group| &group.1), text);
            alternatives(&groups, text, &mut |(target, tokens), text| {
                alternatives(tokens, text, &mut |token, text| {
                    token.chars().for_each(|c| text.extend("{|}`".contains(c).then_some('`').into_iter().chain([c])));
                    (text.len() <= limit).then_some(())
                })?;
                if *target == NONE { Some(()) } else { deeper(|| self.write(*target, join, joins, limit, text)) }
            })?;
            node = join;
        }
        Some(())
    }

    /// Writes a space if any of the `tokens` that can come next takes one.
    fn space_before<'t>(&self, mut tokens: impl Iterator<Item = &'t &'t str>, text: &mut String) {
        let is_at_start = text.is_empty() || text.ends_with(['{', '|']) && !text[..text.len() - 1].ends_with('`');
        let last = text.rsplit([' ', '{', '|']).next().unwrap_or("");
        if !is_at_start && tokens.any(|token| (self.is_spaced)(last, token)) {
            text.push(' ');
        }
    }

    fn join(&self, tokens: &[&str]) -> String {
        let spaces = [false].into_iter().chain(tokens.windows(2).map(|pair| (self.is_spaced)(pair[0], pair[1])));
        tokens.iter().zip(spaces).flat_map(|(token, is_spaced)| [if is_spaced { " " } else { "" }, token]).collect()
    }
}

fn alternatives<T>(items: &[T], text: &mut String, write: &mut dyn FnMut(&T, &mut String) -> Option<()>) -> Option<()> {
    if items.len() <= 1 {
        return items.iter().try_for_each(|only| write(only, text));
    }
    for (at, item) in items.iter().enumerate() {
        text.push(if at == 0 { '{' } else { '|' });
        write(item, text)?;
    }
    text.push('}');
    Some(())
}

impl std::fmt::Debug for Strings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Strings").field("count", &self.count()).field("packed", &self.packed(1000)).finish()
    }
}
