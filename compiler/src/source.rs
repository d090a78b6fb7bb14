//! The files of a grammar: read from disk or from an image, decoded, and kept for messages.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ambigram_engine::Grammar;
use ambigram_engine::image::container;
use ambigram_engine::normal_form::normal_form;
use bincode::{Decode, Encode};
use encoding_rs::Encoding;

use crate::text::{Charset, doubt};

/// Enough for the deepest nesting that the readers accept, in the deepest chain of calls.
pub const STACK: usize = 512 << 20;

/// A stretch of one source file, in bytes of its decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

/// Everything needed to compile a grammar again. Its encoding is part of every image version.
#[derive(Default, Encode, Decode)]
pub struct Archive {
    pub roots: Vec<String>,
    pub encoding: Option<String>,
    /// By name relative to the root's folder, so that the image does not depend on where that is.
    pub files: BTreeMap<String, Vec<u8>>,
}

impl Archive {
    pub fn compress(&self) -> Vec<u8> {
        let plain = bincode::encode_to_vec(self, container::encoding()).expect("writing to memory cannot fail");
        let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&plain).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
    }

    /// The sources of an image of any version. The error is a clause that says what is wrong.
    pub fn of_image(image: &[u8]) -> Result<Archive, String> {
        let compressed = container::Container::read(image)?.verified(image, 0)?;
        let mut plain = Vec::new();
        let inflated = flate2::read::DeflateDecoder::new(compressed).read_to_end(&mut plain).ok();
        let archive = inflated.and_then(|_| bincode::decode_from_slice(&plain, container::encoding()).ok());
        archive.map(|(archive, _)| archive).ok_or_else(|| "its sources are damaged".into())
    }
}

/// The name and the size in bytes of each source file that a grammar's image carries.
/// The error is a clause that says what is wrong with the image.
pub fn sources_of(grammar: &Grammar) -> Result<Vec<(String, usize)>, String> {
    Ok(Archive::of_image(grammar.image())?.files.into_iter().map(|(name, bytes)| (name, bytes.len())).collect())
}

pub struct SourceFile {
    /// Relative to the root's folder.
    pub name: String,
    /// As messages show it.
    pub path: String,
    pub text: Rc<str>,
}

pub struct Sources {
    pub archive: Archive,
    /// Where files not yet in the archive are looked for.
    folder: Option<PathBuf>,
    files: Vec<SourceFile>,
    /// For each file by its path, why it may have been decoded wrongly.
    pub doubts: BTreeMap<String, Option<&'static str>>,
}

impl Sources {
    pub fn new(archive: Archive, folder: Option<PathBuf>) -> Sources {
        Sources { archive, folder, files: Vec::new(), doubts: BTreeMap::new() }
    }

    pub fn shown_path(&self, name: &str) -> String {
        self.folder.as_deref().unwrap_or(Path::new("")).join(name).display().to_string()
    }

    /// The name under which the file `name` exists. It may differ in letter case, and in how accents are stored.
    pub fn real_name(&self, name: &str) -> io::Result<String> {
        let exists = |name: &str| {
            self.archive.files.contains_key(name) || self.folder.as_ref().is_some_and(|root| root.join(name).exists())
        };
        if exists(name) {
            return Ok(name.to_owned());
        }
        let folded = |name: &str| normal_form(name).to_lowercase();
        let start = String::from(if name.starts_with('/') { "/" } else { "" });
        name.split('/').filter(|part| !part.is_empty()).try_fold(start, |folder, part| {
            let mut alike = self.names_in(&folder);
            alike.retain(|other| folded(other) == folded(part));
            match &alike[..] {
                [first, second, ..] if !alike.iter().any(|other| other == part) => {
                    Err(io::Error::other(format!("there is no {part}, and both {first} and {second} could be meant")))
                }
                [only] => Ok(within(&folder, only)),
                _ => Ok(within(&folder, part)),
            }
        })
    }

    pub fn bytes(&mut self, name: &str) -> io::Result<&[u8]> {
        let name = self.real_name(name)?;
        if !self.archive.files.contains_key(&name) {
            let path = self.folder.as_ref().ok_or(io::ErrorKind::NotFound)?.join(&name);
            // A device or a pipe might never end.
            if path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir()) {
                return Err(io::Error::other("it is not a regular file"));
            }
            self.archive.files.insert(name.clone(), std::fs::read(path)?);
        }
        Ok(&self.archive.files[&name])
    }

    /// The text of a file, in the encoding that the user or else the grammar `declared`.
    pub fn as_written(&mut self, name: &str, declared: Option<&'static Encoding>) -> io::Result<String> {
        let chosen = self.archive.encoding.as_deref().and_then(Charset::named);
        let (charset, path) = (chosen.or(declared.map(Charset::Standard)), self.shown_path(name));
        let bytes = self.bytes(name)?;
        let (text, doubt) =
            (Charset::decode_as_written(bytes, charset), charset.map_or_else(|| doubt(bytes), |_| None));
        // A root file is read again once its declared encoding is known.
        self.doubts.insert(path, doubt);
        Ok(text)
    }

    /// Keeps that text in the normal form, without the `^Z` with which DOS ends a file.
    pub fn read(&mut self, name: &str, declared: Option<&'static Encoding>) -> io::Result<u32> {
        let text = self.as_written(name, declared)?;
        Ok(self.add(name, &normal_form(text.trim_end_matches('\x1a'))))
    }

    /// Keeps the decoded text of a file, for spans to refer to.
    pub fn add(&mut self, name: &str, text: &str) -> u32 {
        let name = self.real_name(name).unwrap_or_else(|_| name.to_owned());
        self.files.push(SourceFile { path: self.shown_path(&name), name, text: text.into() });
        self.files.len() as u32 - 1
    }

    /// The names of the files and folders directly within `folder`, sorted.
    pub fn names_in(&self, folder: &str) -> Vec<String> {
        let prefix = within(folder, "");
        let archived = self.archive.files.keys().filter_map(|name| name.strip_prefix(&prefix)?.split('/').next());
        let listing = self.folder.as_ref().and_then(|root| Path::new(".").join(root).join(folder).read_dir().ok());
        let on_disk = listing.into_iter().flatten().filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        let mut names: Vec<String> = archived.map(str::to_owned).chain(on_disk).collect();
        names.sort();
        names.dedup();
        names
    }

    /// A file and line that do not depend on where the grammar is kept.
    pub fn place(&self, span: Span) -> String {
        let file = self.file(span.file);
        format!("{}:{}", file.name, file.text[..span.start as usize].matches('\n').count() + 1)
    }

    pub fn file(&self, file: u32) -> &SourceFile {
        &self.files[file as usize]
    }
}

/// The name of the file that `name` means when it is written in a file of `folder`.
pub fn within(folder: &str, name: &str) -> String {
    let name = name.replace('\\', "/");
    if folder.is_empty() || Path::new(&name).is_absolute() {
        name
    } else {
        format!("{}/{name}", folder.trim_end_matches('/'))
    }
}

pub fn folder_of(name: &str) -> &str {
    name.rsplit_once('/').map_or("", |(folder, _)| if folder.is_empty() { "/" } else { folder })
}
