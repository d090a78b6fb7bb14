//! The bytes of an open image, and the tables in it that are checked only as they are read.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use memmap2::Mmap;

use super::container::{BLOCK, Container};

pub enum Bytes {
    Mapped(Mmap),
    /// Words rather than bytes, for the alignment of the tables; and the length in bytes.
    Owned(Vec<u64>, usize),
}

impl Bytes {
    pub fn get(&self) -> &[u8] {
        match self {
            Bytes::Mapped(map) => map,
            Bytes::Owned(words, length) => &bytemuck::cast_slice(words)[..*length],
        }
    }
}

pub struct Storage {
    pub bytes: Bytes,
    /// The part of the image that is cut into blocks, and their checksums.
    blocks: Range<usize>,
    checksums: Range<usize>,
    /// The address of the first block.
    base: usize,
    is_sound: Box<[AtomicBool]>,
}

impl Storage {
    /// It is `None` unless the last section has a checksum for each block.
    pub fn new(bytes: Bytes, container: &Container) -> Option<Storage> {
        let (blocks, checksums) = (container.blocks()?, container.sections.last()?.bytes.clone());
        let count = Some(blocks.len().div_ceil(BLOCK)).filter(|count| 4 * count == checksums.len())?;
        let (base, is_sound) = (bytes.get().as_ptr().addr() + blocks.start, (0..count).map(|_| false.into()).collect());
        Some(Storage { bytes, blocks, checksums, base, is_sound })
    }

    /// Checks the blocks that hold `part`, each only once.
    #[inline]
    fn check(&self, part: &[u8]) {
        let start = part.as_ptr().addr() - self.base;
        for block in start / BLOCK..(start + part.len()).div_ceil(BLOCK) {
            if !self.is_sound[block].load(Ordering::Relaxed) {
                self.verify_block(block).unwrap_or_else(|reason| panic!("the image cannot be used: {reason}"));
            }
        }
    }

    #[inline(never)]
    fn verify_block(&self, block: usize) -> Result<(), String> {
        let (image, start) = (self.bytes.get(), self.blocks.start + block * BLOCK);
        let found = crc32fast::hash(&image[start..self.blocks.end.min(start + BLOCK)]).to_le_bytes();
        if !image[self.checksums.start + 4 * block..].starts_with(&found) {
            return Err(format!("it is damaged: the block at byte {start} does not match its checksum"));
        }
        self.is_sound[block].store(true, Ordering::Relaxed);
        Ok(())
    }

    /// Checks every block. The error says what is wrong, as a clause.
    pub fn verify(&self) -> Result<(), String> {
        (0..self.is_sound.len()).try_for_each(|block| self.verify_block(block))
    }
}

/// A table that grows with the lexicon. If opening passed over it, its records are checked as they are read.
#[derive(Clone, Copy)]
pub struct Lexical<'a, T> {
    records: &'a [T],
    /// All of them if opening checked them, and otherwise none. So the usual read costs only its bounds check.
    sound: &'a [T],
    pub(super) unchecked: Option<&'a Storage>,
}

impl<'a, T: bytemuck::Pod> Lexical<'a, T> {
    pub(super) fn new(records: &'a [T], unchecked: Option<&'a Storage>) -> Lexical<'a, T> {
        Lexical { records, sound: if unchecked.is_none() { records } else { &[] }, unchecked }
    }

    pub fn size(&self) -> usize {
        self.records.len()
    }

    /// A part of it, as a table of its own.
    pub fn part(&self, range: impl Into<Range<usize>>) -> Lexical<'a, T> {
        Lexical::new(&self.records[range.into()], self.unchecked)
    }

    #[inline]
    pub fn read(&self, range: impl Into<Range<usize>>) -> &'a [T] {
        let range = range.into();
        match self.sound.get(range.clone()) {
            Some(records) => records,
            None => self.check(range),
        }
    }

    #[cold]
    fn check(&self, range: Range<usize>) -> &'a [T] {
        let records = &self.records[range];
        if let Some(storage) = self.unchecked {
            storage.check(bytemuck::cast_slice(records));
        }
        records
    }

    #[inline]
    pub fn at(&self, index: u32) -> &'a T {
        self.get(index).expect("a table has the records that the image refers to")
    }

    #[inline]
    pub fn get(&self, index: u32) -> Option<&'a T> {
        let index = index as usize;
        match self.sound.get(index) {
            None if index < self.size() => self.check(index..index + 1).first(),
            record => record,
        }
    }

    pub fn whole(&self) -> &'a [T] {
        self.read(0..self.size())
    }

    /// For a reader that checks what it uses.
    pub(super) fn as_it_is(&self) -> &'a [T] {
        self.records
    }
}
