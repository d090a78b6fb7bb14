//! Small dense sets of numbers.

use smallvec::SmallVec;

/// It has no trailing zero word, so equal sets compare equal.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct BitSet(SmallVec<[u64; 2]>);

/// The derived one would copy word by word.
impl Clone for BitSet {
    fn clone(&self) -> BitSet {
        BitSet(SmallVec::from_slice(&self.0))
    }
}

impl BitSet {
    fn word(&self, at: usize) -> u64 {
        self.0.get(at).copied().unwrap_or(0)
    }

    fn widen(&mut self, words: usize) {
        while self.0.len() < words {
            self.0.push(0);
        }
    }

    pub fn has(&self, number: u32) -> bool {
        self.word(number as usize / 64) >> (number % 64) & 1 != 0
    }

    /// Says whether it was new.
    pub fn insert(&mut self, number: u32) -> bool {
        let (at, is_new) = (number as usize / 64, !self.has(number));
        self.widen(at + 1);
        self.0[at] |= 1 << (number % 64);
        is_new
    }

    /// Says whether anything was new.
    pub fn add_all(&mut self, other: &BitSet) -> bool {
        self.widen(other.0.len());
        self.0
            .iter_mut()
            .zip(&other.0)
            .fold(false, |grew, (own, new)| std::mem::replace(own, *own | new) != *own || grew)
    }

    /// Whether it shares a member of `among` with `other`.
    pub fn meets_within(&self, other: &BitSet, among: &BitSet) -> bool {
        self.0.iter().zip(&other.0).zip(&among.0).any(|((a, b), mask)| a & b & mask != 0)
    }

    /// Whether each of its members is in `a` or in `b`.
    pub fn is_covered_by(&self, a: &BitSet, b: &BitSet) -> bool {
        self.0.iter().enumerate().all(|(at, own)| own & !(a.word(at) | b.word(at)) == 0)
    }

    /// Its members in rising order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().zip(0..).flat_map(|(&word, at)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0);
            rests.map(move |rest| at * 64 + rest.trailing_zeros())
        })
    }
}
