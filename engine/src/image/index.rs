//! An index of the image: a finite-state map from spellings to numbers.

use fst::raw::{Fst, Node, Output};

use super::storage::Lexical;

/// The header of a map is shorter than this. So is a node, which ends at its address, and so is the root with the footer.
const REACH: usize = 4800;

pub struct Index<'a> {
    bytes: Lexical<'a, u8>,
    fst: Fst<&'a [u8]>,
}

impl<'a> Index<'a> {
    /// It is `None` if `bytes` are no index. Nothing is checked, so it serves only to find that out.
    pub fn peek(bytes: Lexical<'a, u8>) -> Option<Index<'a>> {
        Some(Index { bytes, fst: Fst::new(bytes.as_it_is()).ok()? })
    }

    pub fn of(bytes: Lexical<'a, u8>) -> Index<'a> {
        bytes.read(0..bytes.size().min(REACH));
        bytes.read(bytes.size().saturating_sub(REACH)..bytes.size());
        Index::peek(bytes).expect("the indexes were checked on opening")
    }

    fn follow(&self, key: &str) -> Option<(Node<'_>, Output)> {
        key.bytes().try_fold((self.fst.root(), Output::zero()), |(node, output), byte| {
            let transition = node.transition(node.find_input(byte)?);
            self.bytes.read(transition.addr.saturating_sub(REACH)..transition.addr + 1);
            Some((self.fst.node(transition.addr), output.cat(transition.out)))
        })
    }

    pub fn get(&self, key: &str) -> Option<u64> {
        if self.bytes.unchecked.is_none() {
            return self.fst.get(key).map(Output::value);
        }
        let (node, output) = self.follow(key).filter(|(node, _)| node.is_final())?;
        Some(output.cat(node.final_output()).value())
    }

    pub fn contains(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// Whether some key begins with `prefix`.
    pub fn begins(&self, prefix: &str) -> bool {
        self.follow(prefix).is_some() && !self.fst.is_empty()
    }

    /// How many keys it has.
    pub fn size(&self) -> usize {
        self.fst.len()
    }

    /// For going through its keys.
    pub fn whole(&self) -> fst::Map<&'a [u8]> {
        self.bytes.whole();
        self.fst.clone().into()
    }
}
