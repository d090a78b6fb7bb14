//! A compiled grammar, read in place from its image.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use memmap2::Mmap;

use crate::error::OpenError;
use crate::image::container::{self, Container, FORMAT_VERSION};
use crate::image::index::Index;
use crate::image::metadata::Metadata;
use crate::image::storage::{Bytes, Storage};
use crate::image::tables::{IS_LEXICAL, Tables};
use crate::limits::Limits;
use crate::optimality::OptimalityOrder;
use crate::skimming::Skimming;

/// Opening passes over the lexical sections above this size, which bounds its cost for any lexicon.
const CHECKED_ON_OPENING: usize = 4 << 20;

/// Whether opening checks the section `index`, where it passes over lexical ones of more than `most` bytes.
fn is_checked(container: &Container, index: usize, most: usize) -> bool {
    container.sections[index].bytes.len() <= most || IS_LEXICAL.get(index) != Some(&true)
}

fn check(image: &[u8], container: &Container, most: usize) -> Result<(), String> {
    let mut checked = (0..container.sections.len()).filter(|&index| is_checked(container, index, most));
    checked.try_for_each(|index| container.verified(image, index).map(drop))
}

/// A compiled grammar. It is immutable, so any number of threads can share one. A clone shares its image.
#[derive(Clone)]
pub struct Grammar {
    storage: Arc<Storage>,
    container: Container,
    pub(crate) metadata: Metadata,
}

impl Grammar {
    /// Maps the image at `path` into memory.
    ///
    /// The largest tables are checked only as they are read, so damage never gives a wrong result, but there
    /// it makes the reader panic. [`Grammar::verify`] finds it beforehand, as an error.
    pub fn open(path: impl AsRef<Path>) -> Result<Grammar, OpenError> {
        let path = path.as_ref();
        let unreadable = |source| OpenError::Unreadable { path: path.to_owned(), source };
        let file = File::open(path).map_err(unreadable)?;
        // SAFETY: a mapping is sound while nobody changes the file. The compiler never does:
        // it writes a new file and renames it, which leaves existing mappings as they were.
        #[allow(unsafe_code)]
        let map = unsafe { Mmap::map(&file) }.map_err(unreadable)?;
        Grammar::of(Bytes::Mapped(map))
    }

    /// Copies an image that is already in memory.
    pub fn from_bytes(image: &[u8]) -> Result<Grammar, OpenError> {
        let mut words = vec![0u64; image.len().div_ceil(8)];
        bytemuck::cast_slice_mut(&mut words)[..image.len()].copy_from_slice(image);
        Grammar::of(Bytes::Owned(words, image.len()))
    }

    fn of(bytes: Bytes) -> Result<Grammar, OpenError> {
        let damaged = |reason| OpenError::Damaged { reason };
        let image = bytes.get();
        let container = Container::read(image).map_err(damaged)?;
        if container.version != FORMAT_VERSION {
            return Err(OpenError::Version { found: container.version, expected: FORMAT_VERSION });
        }
        check(image, &container, CHECKED_ON_OPENING).map_err(damaged)?;
        let malformed = || damaged("its tables are malformed".into());
        let storage = Arc::new(Storage::new(bytes, &container).ok_or_else(malformed)?);
        let tables = Tables::view(storage.bytes.get(), &container, Some(&storage), CHECKED_ON_OPENING);
        let tables = tables.ok_or_else(malformed)?;
        for index in [tables.symbol_index, tables.headword_index, tables.predicate_index] {
            Index::peek(index).ok_or_else(malformed)?;
        }
        let (metadata, _): (Metadata, _) =
            bincode::decode_from_slice(tables.metadata, container::encoding()).map_err(|_| malformed())?;
        for description in &metadata.morphology.descriptions {
            description.tables(&tables).ok_or_else(malformed)?;
            let own = description.image(&tables).ok_or_else(malformed)?;
            Container::read(own).and_then(|frame| check(own, &frame, 0)).map_err(damaged)?;
        }
        Ok(Grammar { storage, container, metadata })
    }

    /// Checks every checksum, including those of the large sections that opening passes over.
    pub fn verify(&self) -> Result<(), OpenError> {
        check(self.storage.bytes.get(), &self.container, usize::MAX)
            .and_then(|()| self.storage.verify())
            .map_err(|reason| OpenError::Damaged { reason })
    }

    /// Whether opening has checked every checksum. If not, call [`Grammar::verify`] on an image that may be damaged.
    pub fn is_verified(&self) -> bool {
        (0..self.container.sections.len()).all(|index| is_checked(&self.container, index, CHECKED_ON_OPENING))
    }

    /// The bytes of its image.
    pub fn image(&self) -> &[u8] {
        self.storage.bytes.get()
    }

    /// A number that tells its image from others, and costs the same at any size.
    pub fn checksum(&self) -> u32 {
        let checksums: Vec<u32> = self.container.sections.iter().map(|section| section.checksum).collect();
        crc32fast::hash(bytemuck::cast_slice(&checksums))
    }

    /// The name of its configuration, such as `STARTER ENGLISH`.
    pub fn name(&self) -> &str {
        &self.metadata.name
    }

    /// Its GRAMMARVERSION.
    pub fn version(&self) -> Option<&str> {
        self.metadata.version.as_deref()
    }

    /// The name of the encoding that its sources were declared or said to be in.
    pub fn encoding(&self) -> Option<&str> {
        self.metadata.encoding.as_deref()
    }

    /// The name and the version of each of the morphology's VERSIONFILES.
    pub fn versions(&self) -> impl Iterator<Item = (&str, &str)> {
        self.metadata.morphology.versions.iter().map(|(name, version)| (name.as_str(), version.as_str()))
    }

    /// The category of a whole sentence.
    pub fn root_category(&self) -> &str {
        self.tables().category_name(self.metadata.root)
    }

    /// The category that a sentence is parsed as when the root category fails.
    pub fn reparse_category(&self) -> Option<&str> {
        self.metadata.reparse.map(|category| self.tables().category_name(category))
    }

    /// Whether `name` occurs in it as an attribute, a value, a mark or a word.
    pub fn has_symbol(&self, name: &str) -> bool {
        Index::of(self.tables().symbol_index).contains(name)
    }

    /// Whether a rule or an entry mentions the category `name`.
    pub fn has_category(&self, name: &str) -> bool {
        self.tables().category_named(name).is_some()
    }

    /// The time per item that its performance variables ask for.
    pub fn timeout(&self) -> Option<Duration> {
        self.metadata.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
    }

    /// The bytes per item that its performance variables allow.
    pub fn memory_limit(&self) -> Option<usize> {
        self.limits().memory_limit()
    }

    /// The skimming that its performance variables ask for.
    pub fn skimming(&self) -> Option<Skimming> {
        Skimming::of(self.limits())
    }

    /// Those variables as they were set.
    #[doc(hidden)]
    pub fn limits(&self) -> Limits {
        self.metadata.limits
    }

    /// Its OPTIMALITYORDER.
    pub fn parse_order(&self) -> OptimalityOrder {
        OptimalityOrder::from_ranks(self.metadata.parse_order.clone())
    }

    /// Its GENOPTIMALITYORDER.
    pub fn generation_order(&self) -> OptimalityOrder {
        OptimalityOrder::from_ranks(self.metadata.generation_order.clone())
    }

    pub(crate) fn tables(&self) -> Tables<'_> {
        Tables::view(self.storage.bytes.get(), &self.container, Some(&self.storage), CHECKED_ON_OPENING)
            .expect("the tables were checked on opening")
    }
}

impl std::fmt::Debug for Grammar {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Grammar").field("name", &self.name()).finish_non_exhaustive()
    }
}
