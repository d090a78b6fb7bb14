//! Where results and reports are written. Each place is vetted before the run, so that no input is overwritten
//! and no run is wasted.

use std::io::Read;
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::failure::Failure;

pub struct Destination(PathBuf);

/// The files that a run reads, and those that it has already set aside to write.
pub struct Reserved(Vec<PathBuf>);

/// Whether `path` is a regular file that is among `files` under any name. `-` there is standard input.
pub fn is_among<'p>(path: &Path, files: impl IntoIterator<Item = &'p Path>) -> bool {
    let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let mut handles =
        files.into_iter().filter_map(|file| if file == "-" { Handle::stdin().ok() } else { handle(file) });
    handle(path).is_some_and(|own| handles.any(|other| other == own))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// One name for a file, which need not exist yet.
fn identity(path: &Path) -> std::io::Result<PathBuf> {
    path.canonicalize().or_else(|_| Ok(folder_of(path).canonicalize()?.join(path.file_name().unwrap_or_default())))
}

impl Reserved {
    pub fn new<'p>(inputs: impl IntoIterator<Item = &'p Path>) -> Reserved {
        let mut reserved = Reserved(Vec::new());
        reserved.extend(inputs);
        reserved
    }

    pub fn extend<'p>(&mut self, inputs: impl IntoIterator<Item = &'p Path>) {
        self.0.extend(inputs.into_iter().filter_map(|path| identity(path).ok()));
    }

    pub fn claim(&mut self, path: &Path) -> Result<Destination, Failure> {
        let identity = identity(path).map_err(|error| Failure::cannot("write", path, error))?;
        if path.is_dir() {
            return Err(Failure::cannot("write", path, std::io::ErrorKind::IsADirectory.into()));
        } else if self.0.contains(&identity) {
            return Err(Failure::Message(format!(
                "{} is already a file of this run, and was not overwritten",
                path.display()
            )));
        }
        self.0.push(identity);
        Ok(Destination(path.into()))
    }

    /// The same for a path that the user typed, which may replace only a file of its own kind.
    pub fn claim_as(&mut self, path: &Path, kind: &str, signature: &str) -> Result<Destination, Failure> {
        let destination = self.claim(path)?;
        let mut start = Vec::new();
        if path.is_file() {
            let read =
                std::fs::File::open(path).and_then(|file| file.take(signature.len() as u64).read_to_end(&mut start));
            read.map_err(|error| Failure::cannot("read", path, error))?;
        }
        if !signature.as_bytes().starts_with(&start) {
            return Err(Failure::Message(format!("{} is not {kind}, and was not overwritten", path.display())));
        }
        Ok(destination)
    }
}

impl Destination {
    pub fn write(&self, text: &str) -> Result<(), Failure> {
        ambigram_compiler::atomic::write(&self.0, text.as_bytes())
            .map_err(|error| Failure::cannot("write", &self.0, error))
    }
}
