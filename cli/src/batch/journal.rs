//! The journal beside an output file, from which `--resume` learns how far a run came.
//!
//! Its first line says what was run, and each further line is a checkpoint. A checkpoint counts only
//! if the output still has its checksum, so nothing needs to reach the disk in any order, or at all.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::CommandFactory;
use serde::{Deserialize, Serialize};

use super::record::Tally;
use crate::arguments::Arguments;
use crate::failure::Failure;
use crate::input::Items;
use crate::load::Loaded;

/// The options that may differ when a run is resumed. The grammar and the input are told by their contents.
const FREE: [&str; 12] = [
    "input",
    "output",
    "resume",
    "jobs",
    "quiet",
    "profile",
    "timeout",
    "max-memory",
    "skim",
    "skim-after",
    "skim-effort",
    "no-skim",
];
/// A kill loses at most this much work, or a fiftieth of the run if that is less.
const INTERVAL: Duration = Duration::from_secs(5);

/// All that decides what is written for an item, by the name that a message gives it.
type Settings = BTreeMap<String, String>;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Checkpoint {
    pub tally: Tally,
    /// A checksum of the items' digests.
    input: u32,
    /// Of the output, in bytes.
    pub length: u64,
    output: u32,
}

pub struct Journal {
    path: PathBuf,
    settings: Settings,
    /// The checkpoints that a resumed run has found to be true.
    earlier: Vec<Checkpoint>,
    file: Option<File>,
    started: Instant,
    last: Instant,
}

fn extend(checksum: u32, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(checksum);
    hasher.update(bytes);
    hasher.finalize()
}

pub fn digest(item: &str) -> u32 {
    extend(0, item.as_bytes())
}

pub fn path_beside(output: &Path) -> PathBuf {
    output.with_added_extension("resume")
}

/// Removes the journal of an output that is being replaced.
pub fn discard(output: &Path) {
    _ = std::fs::remove_file(path_beside(output));
}

fn refusal(output: &Path, reason: &str) -> Failure {
    let output = output.display();
    Failure::Message(format!("cannot resume {output}, because {reason}; without --resume it is written afresh"))
}

/// Read from the command line itself, so that no option can be forgotten here.
fn settings(loaded: &Loaded) -> Settings {
    let definition = Arguments::command();
    let given = definition.clone().get_matches();
    let (mut command, mut matches, mut words) = (&definition, &given, Vec::new());
    while let Some((name, inner)) = matches.subcommand() {
        words.push(name);
        (command, matches) = (command.find_subcommand(name).unwrap_or(command), inner);
    }
    let options = command.get_arguments().filter_map(|option| {
        let name = option.get_long().filter(|name| !FREE.contains(name))?;
        let values: Vec<_> = matches.get_raw(option.get_id().as_str())?.map(|value| value.to_string_lossy()).collect();
        Some((format!("--{name}"), values.join("\n")))
    });
    let rest = [
        ("the command", words.join(" ")),
        ("the grammar", format!("{:08x}", loaded.grammar.checksum())),
        ("the release of Ambigram", env!("CARGO_PKG_VERSION").into()),
    ];
    options.chain(rest.map(|(name, value)| (name.into(), value))).collect()
}

fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("strings and numbers can be written") + "\n"
}

impl Checkpoint {
    pub fn note_item(&mut self, digest: u32) {
        self.input = extend(self.input, &digest.to_le_bytes());
    }

    pub fn note_output(&mut self, bytes: &[u8]) {
        (self.length, self.output) = (self.length + bytes.len() as u64, extend(self.output, bytes));
    }

    /// Takes the items that were done by this checkpoint, which must be the same ones.
    pub fn pass_over<T: AsRef<str>>(&self, items: &mut Items<'_, T>, output: &Path) -> Result<(), Failure> {
        let (mut read, count) = (Checkpoint::default(), self.tally.total());
        for _ in 0..count {
            let too_few = || refusal(output, &format!("it has {count} items, and the input has fewer"));
            read.note_item(digest(items.next().ok_or_else(too_few)??.as_ref()));
        }
        if read.input != self.input {
            return Err(refusal(output, &format!("the input's first {count} items are not the ones that it has")));
        }
        Ok(())
    }

    /// Reads on in `output`, and says whether it is as `next` describes it.
    fn read_to(&mut self, next: &Checkpoint, output: &mut impl BufRead) -> io::Result<bool> {
        let mut stretch = output.take(next.length.saturating_sub(self.length));
        while let bytes @ [_, ..] = stretch.fill_buf()? {
            let length = bytes.len();
            self.note_output(bytes);
            stretch.consume(length);
        }
        Ok((self.length, self.output) == (next.length, next.output))
    }
}

impl Journal {
    pub fn new(output: &Path, loaded: &Loaded) -> Journal {
        let (path, now) = (path_beside(output), Instant::now());
        Journal { path, settings: settings(loaded), earlier: Vec::new(), file: None, started: now, last: now }
    }

    /// The last checkpoint that is true of `output`, which is open at its start.
    pub fn recover(&mut self, path: &Path, output: &File) -> Result<Checkpoint, Failure> {
        let unreadable = |error| Failure::cannot("read", path, error);
        if output.metadata().map_err(unreadable)?.len() == 0 {
            return Ok(Checkpoint::default());
        }
        let unusable = |reason: String| refusal(path, &format!("its journal {} {reason}", self.path.display()));
        let text = std::fs::read(&self.path).map_err(|error| unusable(format!("cannot be read: {error}")))?;
        let mut lines = text.split(|&byte| byte == b'\n');
        let old: Option<Settings> = lines.next().and_then(|first| serde_json::from_slice(first).ok());
        let old = old.ok_or_else(|| unusable("is damaged".into()))?;
        // The options sort first, and are beside the point if the command itself differs.
        if let Some(name) =
            old.keys().chain(self.settings.keys()).rfind(|&name| old.get(name) != self.settings.get(name))
        {
            return Err(refusal(path, &format!("{name} is not what it was")));
        }
        let (mut read, mut output) = (Checkpoint::default(), BufReader::with_capacity(1 << 20, output));
        for checkpoint in lines.map_while(|line| serde_json::from_slice(line).ok()) {
            if !read.read_to(&checkpoint, &mut output).map_err(unreadable)? {
                break;
            }
            self.earlier.push(checkpoint);
        }
        Ok(self.earlier.last().copied().unwrap_or_default())
    }

    /// Writes the journal anew, without whatever followed its last true checkpoint.
    pub fn begin(&mut self) -> Result<(), Failure> {
        let text: String = std::iter::once(line(&self.settings)).chain(self.earlier.iter().map(line)).collect();
        let written = ambigram_compiler::atomic::write(&self.path, text.as_bytes());
        let opened = written.and_then(|()| File::options().append(true).open(&self.path));
        self.file = Some(opened.map_err(|error| Failure::cannot("write", &self.path, error))?);
        Ok(())
    }

    pub fn is_due(&self) -> bool {
        self.last.elapsed() >= INTERVAL.min(self.started.elapsed() / 50)
    }

    pub fn add(&mut self, checkpoint: &Checkpoint) -> Result<(), Failure> {
        self.last = Instant::now();
        let written = self.file.iter_mut().try_for_each(|file| file.write_all(line(checkpoint).as_bytes()));
        written.map_err(|error| Failure::cannot("write", &self.path, error))
    }
}
