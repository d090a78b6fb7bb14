//! C-structure trees.

use crate::fstructure::UnitId;

#[derive(Clone)]
struct Node {
    label: String,
    children: Vec<usize>,
    is_word: bool,
    unit: Option<UnitId>,
}

/// A c-structure. Its nodes are reached from [`Tree::root`].
#[derive(Clone)]
pub struct Tree {
    /// Daughters come before their mother, so the root is last.
    nodes: Vec<Node>,
}

/// A node of a [`Tree`]: a constituent or a word.
#[derive(Clone, Copy)]
pub struct TreeNode<'t> {
    tree: &'t Tree,
    index: usize,
}

impl Tree {
    /// A tree that is one word.
    pub fn word(spelling: &str) -> Tree {
        let mut tree = Tree::empty();
        tree.add(spelling, Vec::new(), true);
        tree
    }

    /// A constituent over `daughters`.
    pub fn constituent(category: &str, unit: Option<UnitId>, daughters: impl IntoIterator<Item = Tree>) -> Tree {
        let (mut tree, mut children) = (Tree::empty(), Vec::new());
        for mut daughter in daughters {
            daughter.nodes.iter_mut().flat_map(|node| &mut node.children).for_each(|child| *child += tree.nodes.len());
            tree.nodes.append(&mut daughter.nodes);
            children.push(tree.nodes.len() - 1);
        }
        tree.nodes.push(Node { label: category.to_owned(), children, is_word: false, unit });
        tree
    }

    /// It has no root until a node is added.
    pub(crate) fn empty() -> Tree {
        Tree { nodes: Vec::new() }
    }

    pub(crate) fn add(&mut self, label: &str, children: Vec<usize>, is_word: bool) -> usize {
        self.nodes.push(Node { label: label.to_owned(), children, is_word, unit: None });
        self.nodes.len() - 1
    }

    pub(crate) fn set_unit(&mut self, node: usize, unit: Option<UnitId>) {
        self.nodes[node].unit = unit;
    }

    /// The node that dominates all others.
    pub fn root(&self) -> TreeNode<'_> {
        TreeNode { tree: self, index: self.nodes.len() - 1 }
    }
}

impl<'t> TreeNode<'t> {
    fn node(self) -> &'t Node {
        &self.tree.nodes[self.index]
    }

    /// The category, or the spelling of a word.
    pub fn label(self) -> &'t str {
        &self.node().label
    }

    /// Whether it is a word. An empty constituent is not, although it has no children.
    pub fn is_word(self) -> bool {
        self.node().is_word
    }

    /// Its daughters, from left to right.
    pub fn children(self) -> impl DoubleEndedIterator<Item = TreeNode<'t>> + ExactSizeIterator {
        self.node().children.iter().map(move |&index| TreeNode { tree: self.tree, index })
    }

    /// The unit that it projects, if the analysis's f-structure shows one.
    pub fn unit(self) -> Option<UnitId> {
        self.node().unit
    }
}

/// Labelled brackets on one line: `(S (NP (N owls)) (VP (V hunt)))`.
impl std::fmt::Display for Tree {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut stack = vec![Some(self.root())];
        let mut space = "";
        while let Some(next) = stack.pop() {
            match next {
                None => f.write_str(")")?,
                Some(node) if node.is_word() => write!(f, "{space}{}", node.label())?,
                Some(node) => {
                    write!(f, "{space}({}", node.label())?;
                    stack.push(None);
                    stack.extend(node.children().rev().map(Some));
                }
            }
            space = " ";
        }
        Ok(())
    }
}

impl std::fmt::Debug for Tree {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}
