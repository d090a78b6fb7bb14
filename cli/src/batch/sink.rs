//! Where records are written: standard output or a file, through one buffer.

use std::fs::File;
use std::io::{self, IsTerminal, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::journal::{self, Checkpoint, Journal};
use super::record::{Standing, Tally};
use crate::destination::is_among;
use crate::failure::Failure;
use crate::input::{Items, Origin};
use crate::load::Loaded;

const BUFFER: usize = 64 << 10;

struct Target {
    path: PathBuf,
    file: File,
    /// It can be cut short, as a pipe or a device cannot.
    is_regular: bool,
    journal: Option<Journal>,
}

#[derive(Default)]
pub struct Sink {
    /// None for standard output.
    target: Option<Target>,
    is_terminal: bool,
    buffer: Vec<u8>,
    /// It describes the output whenever the buffer is empty.
    reached: Checkpoint,
}

/// Refuses to write a file that the run reads.
fn spare(path: &Path, origin: &Origin, loaded: &Loaded) -> Result<(), Failure> {
    if is_among(path, origin.files.iter().chain(&loaded.files).map(PathBuf::as_path)) {
        return Err(Failure::Message(format!("{} is read by this run, and was not overwritten", path.display())));
    }
    Ok(())
}

impl Sink {
    pub fn standard() -> Sink {
        Sink { is_terminal: io::stdout().is_terminal(), ..Sink::default() }
    }

    pub fn file(path: &Path, resumes: bool, origin: &Origin, loaded: &Loaded) -> Result<Sink, Failure> {
        if path == "-" && !resumes {
            return Ok(Sink::standard());
        }
        let is_regular = path != "-" && path.metadata().map_or(true, |metadata| metadata.is_file());
        if resumes && !is_regular {
            return Err(Failure::Message(format!("--resume needs a regular file, and {} is none", path.display())));
        }
        [path, &journal::path_beside(path)].into_iter().try_for_each(|path| spare(path, origin, loaded))?;
        // What a damaged image gave would outlast its repair, by way of the journal.
        loaded.verify()?;
        let opened = File::options().read(is_regular).write(true).create(true).truncate(false).open(path);
        let file = opened.map_err(|error| Failure::cannot("write", path, error))?;
        if is_regular && matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock)) {
            return Err(Failure::Message(format!("another run is writing {}", path.display())));
        }
        let mut journal = (resumes || is_regular && !origin.files.is_empty()).then(|| Journal::new(path, loaded));
        let reached = match journal.as_mut().filter(|_| resumes) {
            Some(journal) => journal.recover(path, &file)?,
            None => Checkpoint::default(),
        };
        let (is_terminal, path) = (file.is_terminal(), path.into());
        Ok(Sink { target: Some(Target { path, file, is_regular, journal }), is_terminal, buffer: Vec::new(), reached })
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub fn has_journal(&self) -> bool {
        self.target.as_ref().is_some_and(|target| target.journal.is_some())
    }

    /// Of every item in the output, those before a resumption included.
    pub fn tally(&self) -> &Tally {
        &self.reached.tally
    }

    /// Passes over the items that are done, and only then cuts the file back to where they end.
    pub fn begin<T: AsRef<str>>(&mut self, opening: &str, items: &mut Items<'_, T>) -> Result<(), Failure> {
        if let Some(Target { path, file, is_regular: true, journal }) = &mut self.target {
            self.reached.pass_over(items, path)?;
            let length = self.reached.length;
            let cut = file.set_len(length).and_then(|()| file.seek(SeekFrom::Start(length)));
            cut.map_err(|error| Failure::cannot("write", path, error))?;
            match journal {
                Some(journal) => journal.begin()?,
                None => journal::discard(path),
            }
        }
        if self.reached.length == 0 {
            self.buffer.extend_from_slice(opening.as_bytes());
        }
        Ok(())
    }

    pub fn add(&mut self, text: &str, standing: Standing, digest: Option<u32>, is_due: bool) -> Result<(), Failure> {
        self.buffer.extend_from_slice(text.as_bytes());
        self.reached.tally.add(standing);
        digest.into_iter().for_each(|digest| self.reached.note_item(digest));
        if is_due || self.is_terminal || self.buffer.len() >= BUFFER {
            self.flush()?;
            self.checkpoint(false)?;
        }
        Ok(())
    }

    /// Writes out every record so far.
    pub fn settle(&mut self) -> Result<(), Failure> {
        self.flush()?;
        self.checkpoint(true)
    }

    /// The ending is after the last checkpoint, so a resumption with more input writes it anew.
    pub fn end(&mut self, ending: &str) -> Result<(), Failure> {
        self.buffer.extend_from_slice(ending.as_bytes());
        self.flush()
    }

    fn checkpoint(&mut self, is_last: bool) -> Result<(), Failure> {
        match self.target.as_mut().and_then(|target| target.journal.as_mut()) {
            Some(journal) if is_last || journal.is_due() => journal.add(&self.reached),
            _ => Ok(()),
        }
    }

    fn flush(&mut self) -> Result<(), Failure> {
        let Some(Target { path, file, journal, .. }) = &mut self.target else {
            let mut output = io::stdout().lock();
            let written = output.write_all(&self.buffer).and_then(|()| output.flush());
            self.buffer.clear();
            return Ok(written?);
        };
        let is_needed = !self.buffer.is_empty() || self.reached.length == 0;
        // Each write is a whole gzip member, so the file can be cut at any checkpoint.
        if path.extension().is_some_and(|extension| extension == "gz") && is_needed {
            let mut member = GzEncoder::new(Vec::new(), Compression::fast());
            self.buffer = member.write_all(&self.buffer).and_then(|()| member.finish())?;
        }
        let written = file.write_all(&self.buffer);
        self.reached.note_output(&self.buffer);
        self.buffer.clear();
        written.map_err(|error| {
            // No later checkpoint could be true.
            *journal = None;
            Failure::cannot("write", path, error)
        })
    }
}
