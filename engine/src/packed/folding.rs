//! A tree as it is usually drawn: with whole words in place of their stems and tags.

use super::facts::{Fact, Packed};
use super::surface::{Span, align, is_sublexical};
use crate::budget::deeper;
use crate::tree::{Tree, TreeNode};

struct Folder<'a> {
    sentence: &'a str,
    /// The stretches of the leaves that are still to come. There are none if they could not be placed.
    spans: std::vec::IntoIter<Span>,
    tree: Tree,
}

fn is_folded(node: TreeNode<'_>) -> bool {
    !node.is_word() && is_sublexical(node.label())
}

impl Folder<'_> {
    /// The word that some sublexical sisters make.
    fn word(&mut self, sisters: &[TreeNode<'_>]) -> Option<usize> {
        let (mut stack, mut morphemes, mut spans) =
            (Vec::from_iter(sisters.iter().copied().rev()), Vec::new(), Vec::new());
        while let Some(node) = stack.pop() {
            if node.is_word() {
                morphemes.push(node.label());
                spans.extend(self.spans.next());
            }
            stack.extend(node.children().rev());
        }
        let written = spans.first().zip(spans.last()).and_then(|(first, last)| self.sentence.get(first.0..last.1));
        (!morphemes.is_empty()).then(|| self.tree.add(written.unwrap_or(&morphemes.concat()), Vec::new(), true))
    }

    fn node(&mut self, node: TreeNode<'_>) -> usize {
        let (daughters, mut children) = (Vec::from_iter(node.children()), Vec::new());
        for run in daughters.chunk_by(|&a, &b| is_folded(a) && is_folded(b)) {
            children.extend(if is_folded(run[0]) { self.word(run) } else { Some(deeper(|| self.node(run[0]))) });
        }
        if node.is_word() {
            self.spans.next();
        }
        let own = self.tree.add(node.label(), children, node.is_word());
        self.tree.set_unit(own, node.unit());
        own
    }
}

impl Tree {
    /// The same without its sublexical nodes, whose categories end in `_BASE`. Their words are spelt
    /// as in `sentence`, or like `owl+Noun+Pl` if they cannot be found there.
    pub fn folded(&self, sentence: &str) -> Tree {
        let packed = Packed::of_tree(self);
        let placed = align(&packed, sentence).unwrap_or_default();
        let span = |(_, fact): &(_, Fact)| if let Fact::Terminal { node, .. } = fact { placed.get(node) } else { None };
        let spans: Vec<Span> = packed.facts.iter().filter_map(span).copied().collect();
        let mut folder = Folder { sentence, spans: spans.into_iter(), tree: Tree::empty() };
        folder.node(self.root());
        folder.tree
    }
}
