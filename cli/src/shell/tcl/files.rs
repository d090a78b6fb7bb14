//! File names and folders: `file`, `glob`, `pwd` and `cd`.

use std::path::{Component, Path, PathBuf};

use molt::{MoltResult, Value};

use super::command::{Command, done, error, options};
use super::evaluator::Evaluator;
use crate::failure::Failure;

pub const COMMANDS: &[Command<Evaluator>] = &[
    Command::tcl("cd ?FOLDER?", |_, _, a| {
        let folder = path(a.first().unwrap_or(&"~".into()));
        std::env::set_current_dir(&folder).map_err(|error| Failure::cannot("enter", &folder, error))?;
        done()
    }),
    Command::tcl("file dirname NAME", |_, _, a| {
        let name = Path::new(a[0].as_str());
        let folder = name.parent().unwrap_or(name);
        Ok(if folder.as_os_str().is_empty() { ".".into() } else { shown(folder) })
    }),
    Command::tcl("file exists NAME", |_, _, a| Ok(path(&a[0]).exists().into())),
    Command::tcl("file extension NAME", |_, _, a| Ok(split_extension(a[0].as_str()).1.into())),
    Command::tcl("file isdirectory NAME", |_, _, a| Ok(path(&a[0]).is_dir().into())),
    Command::tcl("file isfile NAME", |_, _, a| Ok(path(&a[0]).is_file().into())),
    Command::tcl("file join NAMES...", |_, _, a| {
        Ok(shown(&a.iter().flat_map(|name| Path::new(name.as_str()).components()).collect::<PathBuf>()))
    }),
    Command::tcl("file mkdir NAMES...", |_, _, a| {
        for folder in a.iter().map(path) {
            std::fs::create_dir_all(&folder).map_err(|error| Failure::cannot("make", &folder, error))?;
        }
        done()
    }),
    Command::tcl("file normalize NAME", |_, _, a| normalize(&path(&a[0]))),
    Command::tcl("file rootname NAME", |_, _, a| Ok(split_extension(a[0].as_str()).0.into())),
    Command::tcl("file tail NAME", |_, _, a| {
        let last = Path::new(a[0].as_str()).components().next_back().filter(|part| *part != Component::RootDir);
        Ok(last.map_or_else(Value::empty, |last| shown(last.as_ref())))
    }),
    Command::tcl("glob ?-nocomplain? PATTERNS...", |_, _, a| find(a)),
    Command::tcl("pwd", |_, _, _| normalize(Path::new("."))),
];

/// The file that an argument names, where `~` is the home folder.
pub fn path(name: &Value) -> PathBuf {
    match (Path::new(name.as_str()).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => name.as_str().into(),
    }
}

fn shown(path: &Path) -> Value {
    path.display().to_string().into()
}

fn split_extension(name: &str) -> (&str, &str) {
    name.split_at(name.rfind('.').filter(|&at| !name[at..].contains('/')).unwrap_or(name.len()))
}

/// `..` leaves the folder that a link leads to, as it does when the file is opened.
fn normalize(name: &Path) -> MoltResult {
    let mut normal = std::env::current_dir().map_err(|error| Failure::cannot("find", Path::new("."), error))?;
    for part in name.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => {
                normal = normal.canonicalize().unwrap_or(normal);
                normal.pop();
            }
            _ => normal.push(part),
        }
    }
    Ok(shown(&normal))
}

fn find(arguments: &[Value]) -> MoltResult {
    let (given, patterns) = options(arguments, &["-nocomplain"], 1)?;
    let (mut found, visible) =
        (Vec::new(), glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() });
    for pattern in patterns {
        let names = glob::glob_with(&path(pattern).to_string_lossy(), visible);
        let names = names.map_err(|fault| error(format!("bad pattern {pattern}: {}", fault.msg)))?;
        found.extend(names.flatten().map(|name| shown(&name)));
    }
    if found.is_empty() && !given.contains(&"-nocomplain") {
        return Err(error(format!("no file matches {}", Value::from(patterns))));
    }
    Ok(found.into())
}
