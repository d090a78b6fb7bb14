//! The trees of a word, in PC-KIMMO's three styles.

use ambigram_engine::{Morph, Segmentation};
use indexmap::IndexMap;
use unicode_width::UnicodeWidthStr;

use crate::arguments::TreeStyle;

const NARROWEST_SLOT: usize = 7;
const FLAT_WIDTH: usize = 75;

pub struct Trees<'a> {
    word: &'a Segmentation<'a>,
    /// The nodes from the top down, each with how many of the parses have it.
    uses: IndexMap<usize, usize>,
    is_numbered: bool,
}

/// Pieces of text by row, each with the column where it should begin.
type Picture = Vec<Vec<(usize, String)>>;

impl<'a> Trees<'a> {
    /// Nodes are numbered if there are several parses, or if `numbers` asks for it.
    pub fn new(word: &'a Segmentation<'a>, numbers: bool) -> Trees<'a> {
        let mut trees = Trees { word, uses: IndexMap::new(), is_numbered: numbers || word.roots.len() > 1 };
        for &root in &word.roots {
            trees.top_down(root).into_iter().for_each(|(node, _)| *trees.uses.entry(node).or_default() += 1);
        }
        trees
    }

    /// The nodes under `root`, each before its daughters and with its depth.
    pub fn top_down(&self, root: usize) -> Vec<(usize, usize)> {
        let (mut nodes, mut stack) = (Vec::new(), vec![(root, 0)]);
        while let Some((node, depth)) = stack.pop() {
            nodes.push((node, depth));
            stack.extend(self.word.nodes[node].children.iter().rev().map(|&child| (child, depth + 1)));
        }
        nodes
    }

    pub fn name(&self, node: usize) -> String {
        let (category, number) = (self.word.nodes[node].category, self.uses.get_index_of(&node).unwrap_or(0) + 1);
        if self.is_numbered { format!("{category}_{number}") } else { category.into() }
    }

    /// A plus sign marks a node that all the parses have.
    fn label(&self, node: usize) -> String {
        let parses = self.word.roots.len();
        self.name(node) + if parses > 1 && self.uses[&node] >= parses { "+" } else { "" }
    }

    fn morph(&self, node: usize) -> Option<Morph<'a>> {
        self.word.nodes[node].morph.map(|at| self.word.morphs[at])
    }

    fn line(&self, node: usize) -> String {
        let rest = self.morph(node).map_or(" ".into(), |morph| format!("  {}  '{}'", morph.item, morph.gloss));
        self.label(node) + &rest
    }

    pub fn written(&self, root: usize, style: TreeStyle) -> String {
        match style {
            TreeStyle::Full => self.full(root),
            TreeStyle::Flat => self.flat(root),
            TreeStyle::Indented => {
                let line = |(node, depth): (usize, usize)| "    ".repeat(depth) + &self.line(node) + "\n";
                self.top_down(root).into_iter().map(line).collect()
            }
        }
    }

    fn flat(&self, root: usize) -> String {
        let (nodes, mut text, mut column) = (self.top_down(root), String::new(), 0);
        for (at, &(node, depth)) in nodes.iter().enumerate() {
            let closed = depth + 1 - nodes.get(at + 1).map_or(0, |next| next.1);
            let piece = format!("({}{}", self.line(node), ")".repeat(closed));
            if column > 8 && column + piece.width() > FLAT_WIDTH {
                text.push_str("\n        ");
                column = 8;
            }
            column += piece.width();
            text.push_str(&piece);
        }
        text + "\n"
    }

    fn full(&self, root: usize) -> String {
        let mut picture = Picture::new();
        self.draw(root, 0, &mut 0, &mut picture);
        let line = |pieces: Vec<(usize, String)>| {
            let padded = |line: String, (start, piece): (usize, String)| {
                let gap = " ".repeat(start.saturating_sub(line.width()));
                line + &gap + &piece
            };
            pieces.into_iter().fold(String::new(), padded) + "\n"
        };
        picture.into_iter().map(line).collect()
    }

    /// Gives each leaf a slot from the column `free` on, and returns the node's middle column.
    fn draw(&self, node: usize, row: usize, free: &mut usize, picture: &mut Picture) -> usize {
        let draw = |&child| stacker::maybe_grow(64 << 10, 1 << 20, || self.draw(child, row + 2, free, picture));
        let middles: Vec<usize> = self.word.nodes[node].children.iter().map(draw).collect();
        let mut texts = vec![self.label(node)];
        texts.extend(self.morph(node).into_iter().flat_map(|morph| [morph.item.into(), morph.gloss.into()]));
        picture.resize(picture.len().max(row + texts.len()), Vec::new());
        let middle = match (middles.first(), middles.last()) {
            (Some(&first), Some(&last)) => {
                let middle = (first + last) / 2;
                picture[row + 1].push((first, "_".repeat(middle - first) + "|" + &"_".repeat(last - middle)));
                middle
            }
            _ => {
                let widest = texts[1..].iter().map(|text| text.width()).fold(self.name(node).width(), usize::max);
                let slot = NARROWEST_SLOT.max(widest + 1);
                std::mem::replace(free, *free + slot) + slot / 2
            }
        };
        for (text, pieces) in texts.into_iter().zip(&mut picture[row..]) {
            pieces.push((middle.saturating_sub(text.width() / 2), text + " "));
        }
        middle
    }
}
