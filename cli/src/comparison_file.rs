//! PC-KIMMO's comparison files: groups of an input and the results that it should give.

use std::path::{Path, PathBuf};

use crate::decoding::Decoding;
use crate::failure::Failure;
use crate::format::two_level::answer::NO_RESULT;
use crate::input;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Generation,
    Recognition,
    Pairs,
    Synthesis,
}

const KINDS: [(&str, Kind); 4] =
    [("gen", Kind::Generation), ("rec", Kind::Recognition), ("pai", Kind::Pairs), ("syn", Kind::Synthesis)];

/// The name that PC-KIMMO takes when none is given.
const DEFAULT_NAME: &str = "data";

pub struct Group {
    /// Counted from 1.
    pub line: usize,
    pub input: String,
    pub expected: Vec<String>,
}

pub struct ComparisonFile {
    pub path: PathBuf,
    pub kind: Kind,
    pub groups: Vec<Group>,
}

pub fn kind_of(path: &Path) -> Option<Kind> {
    KINDS
        .iter()
        .find(|(own, _)| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(own)))
        .map(|own| own.1)
}

/// A line without its comment, the `^Z` with which DOS ends a file, and the white space around it.
pub fn content(line: &str, comment: char) -> &str {
    line.split([comment, '\x1a']).next().unwrap_or("").trim_ascii()
}

/// The first word of a line, which is its form, and the rest, which is its gloss.
pub fn form_and_gloss(line: &str) -> (&str, &str) {
    line.split_once(|c: char| c.is_ascii_whitespace()).map_or((line, ""), |(form, gloss)| (form, gloss.trim_ascii()))
}

/// The file at `path`, or else one whose name differs only in letter case.
fn in_any_case(path: PathBuf) -> Option<PathBuf> {
    if path.exists() {
        return Some(path);
    }
    let (name, entries) = (path.file_name()?, Path::new(".").join(path.parent()?).read_dir().ok()?);
    let alike = entries.flatten().map(|entry| entry.file_name()).filter(|own| own.eq_ignore_ascii_case(name));
    alike.min().map(|name| path.with_file_name(name))
}

/// A name without one of the four extensions stands for each file that has one. With no name at
/// all, that is DATA, here or else beside the grammar.
fn locate(names: &[PathBuf], grammar: &Path) -> Result<Vec<(PathBuf, Kind)>, Failure> {
    let extended = |name: &Path| -> Vec<(PathBuf, Kind)> {
        KINDS
            .iter()
            .filter_map(|&(ending, kind)| Some((in_any_case(name.with_added_extension(ending))?, kind)))
            .collect()
    };
    let missing = |name: &Path| {
        let name = name.display();
        Failure::Message(format!(
            "there is no {name}.gen, {name}.rec, {name}.pai or {name}.syn; a comparison file's extension tells its kind"
        ))
    };
    if names.is_empty() {
        let mut found = [Path::new(DEFAULT_NAME), &grammar.with_file_name(DEFAULT_NAME)].map(extended).into_iter();
        return found.find(|files| !files.is_empty()).ok_or_else(|| missing(Path::new(DEFAULT_NAME)));
    }
    let files = names.iter().map(|name| match kind_of(name) {
        Some(kind) => Ok(vec![(in_any_case(name.clone()).unwrap_or_else(|| name.clone()), kind)]),
        None => Some(extended(name)).filter(|files| !files.is_empty()).ok_or_else(|| missing(name)),
    });
    Ok(files.collect::<Result<Vec<_>, _>>()?.concat())
}

impl ComparisonFile {
    pub fn read_all(
        names: &[PathBuf],
        grammar: &Path,
        comment: char,
        decoding: Decoding,
    ) -> Result<Vec<Self>, Failure> {
        locate(names, grammar)?.into_iter().map(|(path, kind)| Self::read(path, kind, comment, decoding)).collect()
    }

    /// A line that has only a comment ends a group, as a blank one does.
    fn read(path: PathBuf, kind: Kind, comment: char, decoding: Decoding) -> Result<ComparisonFile, Failure> {
        let (mut groups, mut is_open) = (Vec::<Group>::new(), false);
        for (text, line) in input::lines(Some(&path), decoding)?.zip(1..) {
            let text = text?;
            match (content(&text, comment), groups.last_mut().filter(|_| is_open)) {
                ("", _) => is_open = false,
                (NO_RESULT, Some(_)) => {}
                (result, Some(group)) => {
                    group.expected.push(result.into());
                    is_open = kind != Kind::Pairs;
                }
                (input, None) => {
                    groups.push(Group { line, input: input.into(), expected: Vec::new() });
                    is_open = true;
                }
            }
        }
        let name = path.display();
        if let Some(Group { line, input, .. }) =
            groups.iter().find(|group| kind == Kind::Pairs && group.expected.is_empty())
        {
            return Err(Failure::Message(format!("{name}:{line}: {input} has no surface form on the line after it")));
        } else if groups.is_empty() {
            return Err(Failure::Message(format!("{name} has no form to test")));
        }
        Ok(ComparisonFile { path, kind, groups })
    }
}
