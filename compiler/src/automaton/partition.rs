//! Finds the equivalent states of a deterministic automaton, for rules and transducers alike.

use std::ops::Range;

/// For each of `count` states, the arcs that enter it, given their targets in rising order.
pub fn entering(count: usize, targets: impl Iterator<Item = u32>) -> Vec<Range<u32>> {
    let mut entering = vec![0..0; count];
    for (target, arc) in targets.zip(0..) {
        let own = &mut entering[target as usize];
        *own = if own.start == own.end { arc } else { own.start }..arc + 1;
    }
    entering
}

/// For each state, the first that accepts the same strings. An arc is a source, a label and a target, and
/// none may lead to a state that accepts nothing.
///
/// This is Valmari and Lehtinen's refinement: states are split by the cords (arcs that are alike so far)
/// that leave them, and cords by the blocks that they enter.
pub fn representatives<L: Copy + Ord>(accepts: &[bool], mut arcs: Vec<(u32, L, u32)>) -> Vec<u32> {
    arcs.sort_unstable_by_key(|arc| arc.2);
    let entering = entering(accepts.len(), arcs.iter().map(|arc| arc.2));
    let mut blocks = Partition::by_key(accepts.len(), |state| accepts[state]);
    let mut cords = Partition::by_key(arcs.len(), |arc| arcs[arc].1);
    let (mut block, mut cord) = (1, 0);
    while cord < cords.blocks() {
        cords.members(cord).iter().for_each(|&arc| blocks.mark(arcs[arc as usize].0));
        blocks.split();
        cord += 1;
        while block < blocks.blocks() {
            let members = blocks.members(block).iter();
            members.flat_map(|&state| entering[state as usize].clone()).for_each(|arc| cords.mark(arc));
            cords.split();
            block += 1;
        }
    }
    let mut firsts = vec![None; blocks.blocks()];
    blocks.block_of.iter().zip(0..).map(|(&block, state)| *firsts[block as usize].get_or_insert(state)).collect()
}

/// A partition of `0..n` that can be refined in time proportional to the elements marked.
struct Partition {
    /// The members of each block lie together, with the marked ones first.
    elements: Vec<u32>,
    places: Vec<u32>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

struct Block {
    places: Range<u32>,
    marked: u32,
}

impl Partition {
    /// Elements with equal keys share a block.
    fn by_key<K: Ord>(size: usize, key: impl Fn(usize) -> K) -> Partition {
        let mut elements: Vec<u32> = (0..size as u32).collect();
        elements.sort_by_cached_key(|&element| key(element as usize));
        let (mut places, mut block_of, mut blocks, mut place) = (vec![0; size], vec![0; size], Vec::new(), 0);
        for members in elements.chunk_by(|&a, &b| key(a as usize) == key(b as usize)) {
            let start = place;
            for &member in members {
                (places[member as usize], block_of[member as usize]) = (place, blocks.len() as u32);
                place += 1;
            }
            blocks.push(Block { places: start..place, marked: 0 });
        }
        Partition { elements, places, block_of, blocks, touched: Vec::new() }
    }

    fn blocks(&self) -> usize {
        self.blocks.len()
    }

    fn members(&self, block: usize) -> &[u32] {
        let places = &self.blocks[block].places;
        &self.elements[places.start as usize..places.end as usize]
    }

    /// No element may be marked twice between splits.
    fn mark(&mut self, element: u32) {
        let number = self.block_of[element as usize];
        let block = &mut self.blocks[number as usize];
        let (from, to) = (self.places[element as usize], block.places.start + block.marked);
        self.elements.swap(from as usize, to as usize);
        self.places[self.elements[from as usize] as usize] = from;
        self.places[element as usize] = to;
        self.touched.extend((block.marked == 0).then_some(number));
        block.marked += 1;
    }

    /// Parts the marked members of each block from the others. The smaller part is the new block.
    fn split(&mut self) {
        while let Some(number) = self.touched.pop() {
            let block = &mut self.blocks[number as usize];
            let middle = block.places.start + std::mem::take(&mut block.marked);
            let mut parts = [block.places.start..middle, middle..block.places.end];
            parts.sort_by_key(|part| part.len());
            let [smaller, larger] = parts;
            block.places = larger;
            for place in smaller.clone() {
                self.block_of[self.elements[place as usize] as usize] = self.blocks.len() as u32;
            }
            self.blocks.extend((!smaller.is_empty()).then_some(Block { places: smaller, marked: 0 }));
        }
    }
}
