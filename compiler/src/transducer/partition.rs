//! A partition of `0..n` that can be refined in time proportional to the elements marked.

use std::ops::Range;

pub struct Partition {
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
    pub fn by_key<K: Ord>(size: usize, key: impl Fn(usize) -> K) -> Partition {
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

    pub fn blocks(&self) -> usize {
        self.blocks.len()
    }

    pub fn block_of(&self, element: u32) -> u32 {
        self.block_of[element as usize]
    }

    pub fn members(&self, block: usize) -> &[u32] {
        let places = &self.blocks[block].places;
        &self.elements[places.start as usize..places.end as usize]
    }

    /// No element may be marked twice between splits.
    pub fn mark(&mut self, element: u32) {
        let number = self.block_of(element);
        let block = &mut self.blocks[number as usize];
        let (from, to) = (self.places[element as usize], block.places.start + block.marked);
        self.elements.swap(from as usize, to as usize);
        self.places[self.elements[from as usize] as usize] = from;
        self.places[element as usize] = to;
        self.touched.extend((block.marked == 0).then_some(number));
        block.marked += 1;
    }

    /// Parts the marked members of each block from the others. The smaller part is the new block.
    pub fn split(&mut self) {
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
