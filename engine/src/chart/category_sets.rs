//! The sets that the chart's two filters consult.

/// A set of categories for each position.
#[derive(Default)]
pub struct CategorySets {
    bits: Vec<u64>,
    width: usize,
}

impl CategorySets {
    pub fn reset(&mut self, positions: u32, categories: usize, fill: bool) {
        self.width = categories.div_ceil(64);
        self.bits.clear();
        self.bits.resize(self.width * positions as usize, if fill { !0 } else { 0 });
    }

    #[inline]
    pub fn has(&self, position: u32, category: u32) -> bool {
        self.bits[position as usize * self.width + category as usize / 64] >> (category % 64) & 1 != 0
    }

    pub fn add(&mut self, position: u32, category: u32) -> bool {
        let new = !self.has(position, category);
        self.bits[position as usize * self.width + category as usize / 64] |= 1 << (category % 64);
        new
    }
}
