//! Writing a file so that it is either whole or untouched.

use std::io::{self, Write};
use std::path::Path;

/// Writes `contents` under a temporary name beside `path`, and then renames it.
pub fn write(path: &Path, contents: &[u8]) -> io::Result<()> {
    // Renaming over a device or a pipe would replace it.
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return std::fs::write(path, contents);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file =
        tempfile::Builder::new().prefix(".ambigram-").make_in(folder, |path| std::fs::File::create_new(path))?;
    file.write_all(contents)?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
