//! `new`: writes out the starter grammar.

use ambigram_testsuites::ENGLISH;

use crate::arguments::New;
use crate::failure::{Failure, Outcome, tell};

pub fn run(New { folder }: &New) -> Outcome {
    if let Some(path) = ENGLISH.iter().map(|(name, _)| folder.join(name)).find(|path| path.symlink_metadata().is_ok()) {
        return Err(Failure::Message(format!("{} already exists, so nothing was written", path.display())));
    }
    std::fs::create_dir_all(folder).map_err(|error| Failure::cannot("create", folder, error))?;
    for (name, text) in ENGLISH {
        std::fs::write(folder.join(name), text).map_err(|error| Failure::cannot("write", &folder.join(name), error))?;
    }
    let (grammar, tests) = (folder.join(ENGLISH[0].0), folder.join("sentences.lfg"));
    let (grammar, tests) = (grammar.display(), tests.display());
    tell(format_args!(
        "Wrote an English grammar. Try:\n  ambigram parse {grammar} \"the owl hunts\"\n  ambigram test {grammar} {tests}"
    ));
    Ok(true)
}
