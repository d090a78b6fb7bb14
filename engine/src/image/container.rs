//! The frame of an image: magic, format version, and a table of checksummed sections.
//!
//! Version policy: [`FORMAT_VERSION`] rises whenever the meaning of a table changes. The frame
//! and section 0, the compressed sources, never change, so any later compiler can rebuild an
//! image of an earlier version from the image alone.

use std::ops::Range;

use bincode::{Decode, Encode};

/// The version of the tables that this engine reads.
pub const FORMAT_VERSION: u32 = 3;

/// The first bytes of every image. The line ends reveal a transfer in text mode.
pub const MAGIC: [u8; 8] = *b"\x89AMB\r\n\x1a\n";

/// The last section has a checksum for every so many bytes of the others, by which a part of a large one can be checked.
pub const BLOCK: usize = 16 << 10;

const PREAMBLE: usize = MAGIC.len() + 12;
const ALIGNMENT: usize = 8;

#[cfg(target_endian = "big")]
compile_error!("images are little-endian and are read in place");

#[derive(Encode, Decode)]
struct Entry {
    offset: u64,
    length: u64,
    checksum: u32,
}

/// Where a section lies in the file, and the CRC-32 of its bytes.
#[derive(Clone, Debug)]
pub struct Section {
    pub bytes: Range<usize>,
    pub checksum: u32,
}

/// A frame whose section table is sound and whose sections all lie within the file.
#[derive(Clone, Debug)]
pub struct Container {
    pub version: u32,
    pub sections: Vec<Section>,
}

/// The bincode settings of the section table, the metadata and the sources.
pub fn encoding() -> impl bincode::config::Config {
    bincode::config::standard().with_fixed_int_encoding().with_limit::<{ 1 << 31 }>()
}

/// Frames `sections` as an image of the current version, with the checksums of their blocks after them.
pub fn write(sections: &[&[u8]]) -> Vec<u8> {
    let checksums: Vec<u32> = {
        let draft = frame(&[sections, &[&[]]].concat());
        let blocks = Container::read(&draft).ok().and_then(|container| container.blocks()).unwrap_or_default();
        draft[blocks].chunks(BLOCK).map(crc32fast::hash).collect()
    };
    frame(&[sections, &[bytemuck::cast_slice(&checksums)]].concat())
}

fn frame(sections: &[&[u8]]) -> Vec<u8> {
    let table_at = |start: usize| {
        let mut offset = start;
        let entries: Vec<Entry> = sections
            .iter()
            .map(|bytes| {
                let at = offset.next_multiple_of(ALIGNMENT);
                offset = at + bytes.len();
                Entry { offset: at as u64, length: bytes.len() as u64, checksum: crc32fast::hash(bytes) }
            })
            .collect();
        bincode::encode_to_vec(entries, encoding()).expect("writing to memory cannot fail")
    };
    // Integers have a fixed width, so the table's size does not depend on the offsets in it.
    let table = table_at(PREAMBLE + table_at(0).len());
    let mut image = MAGIC.to_vec();
    for word in [FORMAT_VERSION, table.len() as u32, crc32fast::hash(&table)] {
        image.extend(word.to_le_bytes());
    }
    image.extend(table);
    for bytes in sections {
        image.resize(image.len().next_multiple_of(ALIGNMENT), 0);
        image.extend_from_slice(bytes);
    }
    image
}

/// Whether a file that begins with `start` is an image, whole or cut short.
pub fn is_image(start: &[u8]) -> bool {
    let known = start.len().min(4);
    known > 0 && start[..known] == MAGIC[..known]
}

impl Container {
    /// Reads the frame of any version. The error says what is wrong, as a clause.
    pub fn read(image: &[u8]) -> Result<Container, String> {
        let cut = || format!("it is truncated: it ends after {} bytes", image.len());
        if !is_image(image) {
            return Err("it does not begin as an Ambigram image does".into());
        }
        let preamble = image.get(..PREAMBLE).ok_or_else(cut)?;
        if preamble[..MAGIC.len()] != MAGIC {
            return Err("its first bytes are damaged, perhaps by a transfer in text mode".into());
        }
        let word = |n: usize| bytemuck::pod_read_unaligned::<u32>(&preamble[MAGIC.len() + 4 * n..][..4]);
        let table = image[PREAMBLE..].get(..word(1) as usize).ok_or_else(cut)?;
        let damaged = || "its section table is damaged".to_string();
        if crc32fast::hash(table) != word(2) {
            return Err(damaged());
        }
        let (entries, _): (Vec<Entry>, _) = bincode::decode_from_slice(table, encoding()).map_err(|_| damaged())?;
        let size = entries.iter().map(|e| e.offset.saturating_add(e.length)).max().ok_or_else(damaged)?;
        if size > image.len() as u64 {
            return Err(format!("it is truncated: it has {} of its {size} bytes", image.len()));
        }
        let sections = entries
            .iter()
            .map(|e| Section { bytes: e.offset as usize..(e.offset + e.length) as usize, checksum: e.checksum })
            .collect();
        Ok(Container { version: word(0), sections })
    }

    /// The bytes before the last section, which are cut into blocks. It is `None` if a section lies outside them.
    pub fn blocks(&self) -> Option<Range<usize>> {
        let (last, others) = self.sections.split_last()?;
        let blocks = self.sections[0].bytes.start..last.bytes.start;
        others.iter().all(|own| blocks.start <= own.bytes.start && own.bytes.end <= blocks.end).then_some(blocks)
    }

    /// The bytes of section `index`, once they match their checksum.
    pub fn verified<'a>(&self, image: &'a [u8], index: usize) -> Result<&'a [u8], String> {
        let section = self.sections.get(index).ok_or_else(|| format!("it has no section {index}"))?;
        let bytes = &image[section.bytes.clone()];
        if crc32fast::hash(bytes) != section.checksum {
            return Err(format!("it is damaged: section {index} does not match its checksum"));
        }
        Ok(bytes)
    }
}
