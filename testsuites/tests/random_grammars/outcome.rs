//! What a parser says of a sentence, in a form that can be compared.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::syntax::Name;

/// A label, and the attribute and target of each edge.
type Vertex = (String, Vec<(String, usize)>);

/// An f-structure as a labelled graph. The root is first.
pub struct Matrix {
    nodes: Vec<Vertex>,
}

impl Matrix {
    /// `describe` gives the label and the edges of a node. An edge for scope never brings in a new node.
    pub fn explore<T: PartialEq + Clone>(root: T, describe: impl Fn(&T) -> (String, Vec<(String, T)>)) -> Matrix {
        let (mut reached, mut described) = (vec![root], Vec::new());
        while let Some(node) = reached.get(described.len()) {
            let (label, edges) = describe(node);
            for (attribute, value) in &edges {
                if attribute != ">s" && !reached.contains(value) {
                    reached.push(value.clone());
                }
            }
            described.push((label, edges));
        }
        let number = |(attribute, value)| Some((attribute, reached.iter().position(|other| *other == value)?));
        let number_all = |(label, edges): (String, Vec<_>)| (label, edges.into_iter().filter_map(number).collect());
        Matrix { nodes: described.into_iter().map(number_all).collect() }
    }

    /// Equal for equal graphs. XLE shows a copy that gained nothing as its original, so where
    /// there are copies, identity is left out, and with it arguments and scope.
    pub fn fingerprint(&self, has_copies: bool) -> u64 {
        fn hash(value: impl Hash) -> u64 {
            let mut hasher = DefaultHasher::new();
            value.hash(&mut hasher);
            hasher.finish()
        }
        let edges = || self.nodes.iter().flat_map(|node| &node.1);
        let is_symbol = |node: usize| !matches!(&*self.nodes[node].0, "" | "form");
        let parents =
            |node| if has_copies || is_symbol(node) { 0 } else { edges().filter(|edge| edge.1 == node).count() };
        let own: Vec<u64> = self.nodes.iter().zip(0..).map(|(node, at)| hash((&node.0, parents(at)))).collect();
        let mut colours = own.clone();
        for _ in 0..12 {
            let recolour = |((_, edges), own): (&Vertex, &u64)| {
                let below = edges.iter().filter(|edge| !has_copies || edge.0 != ">s").map(|(attribute, value)| {
                    hash((attribute, if has_copies && attribute.contains("ARG") { 0 } else { colours[*value] }))
                });
                hash((own, below.fold(0, u64::wrapping_add)))
            };
            colours = self.nodes.iter().zip(&own).map(recolour).collect();
        }
        colours[0]
    }

    fn write(&self, node: usize, seen: &mut Vec<usize>, text: &mut String) -> std::fmt::Result {
        let (label, edges) = &self.nodes[node];
        if edges.is_empty() && !label.is_empty() {
            return write!(text, "{label}");
        }
        if let Some(number) = seen.iter().position(|&other| other == node) {
            return write!(text, "#{number}");
        }
        write!(text, "#{}[{label}", seen.len())?;
        seen.push(node);
        let mut edges: Vec<_> = edges.iter().collect();
        edges.sort();
        for (attribute, value) in edges {
            write!(text, " {attribute} ")?;
            self.write(*value, seen, text)?;
        }
        write!(text, "]")
    }
}

pub struct Analysis {
    pub tree: String,
    pub matrix: Matrix,
    /// In alphabetical order.
    pub marks: Vec<Name>,
    pub optimal: bool,
}

#[derive(Default)]
pub struct Outcome {
    /// Optimal and unoptimal.
    pub counts: [u64; 2],
    pub is_starred: bool,
    pub analyses: Vec<Analysis>,
    /// Distribution or subsumption has copied part of some f-structure.
    pub has_copies: bool,
}

impl Outcome {
    /// Its analyses as a bag.
    pub fn bag(&self, has_copies: bool) -> Vec<(&str, u64, &[Name], bool)> {
        let mut bag: Vec<_> =
            self.analyses.iter().map(|a| (&*a.tree, a.matrix.fingerprint(has_copies), &*a.marks, a.optimal)).collect();
        bag.sort_unstable();
        bag
    }
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        writeln!(f, "{}{}+{}", if self.is_starred { "*" } else { "" }, self.counts[0], self.counts[1])?;
        for Analysis { tree, matrix, marks, .. } in self.analyses.iter().take(6) {
            let mut text = String::new();
            matrix.write(0, &mut Vec::new(), &mut text)?;
            writeln!(f, "  {tree} {text} {}", marks.join(" "))?;
        }
        Ok(())
    }
}
