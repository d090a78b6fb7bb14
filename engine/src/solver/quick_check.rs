//! Rejects most pairs that would clash, by comparing a few bytes.
//!
//! A *signature* has one byte for each short path of attributes: 0 if the path has no value, and
//! otherwise a digest of its atom. Two f-structures whose signatures differ in a byte that both
//! have set cannot unify. A daughter's signature is compared with an *expectation*: the signature
//! that `!` gets from the rule's earlier daughters and from the part of the program before any fork.

use rustc_hash::FxHashMap;

use super::graph::{Edge, Graph, Label, Value};
use crate::image::symbol::{self, Symbol};
use crate::image::tables::{NONE, Run};

const BLOCK: usize = 32;
/// Paths get their bytes as they are first met, so no signature ever lacks one that it should have.
const MAX_PATHS: usize = 8 * BLOCK;
/// The rest is left for paths of one attribute, which tell the most.
const MAX_LONG_PATHS: usize = 6 * BLOCK;
const MAX_DEPTH: usize = 3;
/// The digest of a value that has attributes.
const COMPLEX: u8 = u8::MAX;

pub type Block = [u8; BLOCK];

#[derive(Clone, Copy)]
pub struct Signature(Run);

/// What a step asks of its daughter.
#[derive(Clone, Copy)]
pub enum Expectation {
    /// It clashes whatever the daughter is.
    Impossible,
    Like(Signature),
}

#[derive(Default)]
pub struct Signatures {
    /// From a path, or `NONE` for the empty one, and an attribute to the longer path.
    paths: FxHashMap<(u32, Symbol), u32>,
    blocks: Vec<Block>,
    /// The nodes of one walk, each with its path and its depth.
    queue: Vec<(usize, u32, usize)>,
}

impl Signatures {
    pub fn footprint(&self) -> usize {
        self.blocks.len() * BLOCK
    }

    pub fn of(&mut self, graph: &Graph<'_>, f_structure: Option<Value>) -> Signature {
        let (mut bytes, mut length, mut next) = ([0; MAX_PATHS], 0, 0);
        self.queue.clear();
        self.queue.extend(f_structure.and_then(|value| graph.find(value).node()).map(|node| (node, NONE, 1)));
        while let Some(&(node, parent, depth)) = self.queue.get(next) {
            next += 1;
            for edge in graph.edges_of(node) {
                let Some(attribute) = feature(&edge) else { continue };
                let digest = match (edge.value.atom(), edge.value.node()) {
                    _ if graph.is_conflict(edge.value) => continue,
                    (Some(atom), _) => 1 + (atom % 254) as u8,
                    (_, Some(node)) if graph.edges_of(node).any(|edge| feature(&edge).is_some()) => COMPLEX,
                    _ => continue,
                };
                let Some(path) = self.path(parent, attribute) else { continue };
                (bytes[path], length) = (digest, length.max(path + 1));
                self.queue.extend(edge.value.node().filter(|_| depth < MAX_DEPTH).map(|n| (n, path as u32, depth + 1)));
            }
        }
        let blocks = bytes.as_chunks::<BLOCK>().0[..length.div_ceil(BLOCK)].iter().copied();
        Signature(Run::append(&mut self.blocks, blocks))
    }

    fn path(&mut self, parent: u32, attribute: Symbol) -> Option<usize> {
        let known = self.paths.get(&(parent, attribute)).map(|&path| path as usize);
        let new = self.paths.len();
        if known.is_some() || new >= if parent == NONE { MAX_PATHS } else { MAX_LONG_PATHS } {
            return known;
        }
        self.paths.insert((parent, attribute), new as u32);
        Some(new)
    }

    /// The block of the paths that were met first, which decides most pairs.
    #[inline]
    pub fn head(&self, signature: Signature) -> Block {
        signature.0.of(&self.blocks).first().copied().unwrap_or_default()
    }

    #[inline]
    pub fn clash(&self, a: Signature, b: Signature) -> bool {
        a.0.of(&self.blocks).iter().zip(b.0.of(&self.blocks)).any(|(a, b)| blocks_clash(a, b))
    }
}

/// It has no branches, so that it compiles to vector instructions.
#[inline]
pub fn blocks_clash(a: &Block, b: &Block) -> bool {
    a.iter().zip(b).fold(0, |found, (&a, &b)| found | (a ^ b).min(a).min(b)) != 0
}

/// The attribute of an edge whose value must unify with any other value of it.
fn feature(edge: &Edge) -> Option<Symbol> {
    let Label::Attribute(attribute) = edge.label else { return None };
    (!edge.value.is_marker() && !edge.is_report() && attribute != symbol::DEFAULT).then_some(attribute)
}
