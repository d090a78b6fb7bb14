//! The list commands that molt lacks, or has without `end`.

use molt::{MoltList, MoltResult, Value};

use super::command::{Command, error, options};
use super::evaluator::Evaluator;
use super::strings::{among, matches, range};

pub const COMMANDS: &[Command<Evaluator>] = &[
    Command::tcl("concat ?LISTS...?", |_, _, a| Ok(concat(a))),
    Command::tcl("lindex LIST ?INDEXES...?", |_, _, a| {
        a[1..].iter().try_fold(a[0].clone(), |list, at| Ok(part(&list, at, at)?.pop().unwrap_or_else(Value::empty)))
    }),
    // As text, since molt would free an endlessly nested list recursively.
    Command::tcl("list ?VALUES...?", |_, _, a| Ok(list(a))),
    Command::tcl("lrange LIST FIRST LAST", |_, _, a| Ok(part(&a[0], &a[1], &a[2])?.into())),
    Command::tcl("lsearch ?-exact? LIST PATTERN", |_, _, a| search(a)),
    Command::tcl("lsort ?OPTIONS...? LIST", |_, _, a| sort(a)),
    Command::tcl("split STRING ?CHARACTERS?", |_, _, a| {
        let pieces: MoltList = match a[0].as_str() {
            "" => Vec::new(),
            text if a.get(1) == Some(&Value::empty()) => text.chars().map(|c| c.to_string().into()).collect(),
            text => text.split(among(a.get(1))).map(Value::from).collect(),
        };
        Ok(pieces.into())
    }),
];

/// The text of a list. Molt would put a word with a backslash in braces that it may escape.
pub fn list(words: &[Value]) -> Value {
    let escaped = |c: char| match c {
        '\n' => "\\n".into(),
        _ if c.is_whitespace() || "\\{}[]$\";#".contains(c) => format!("\\{c}"),
        _ => c.to_string(),
    };
    let quoted = |word: &Value| match word.as_str() {
        text if text.contains('\\') || text.starts_with('"') => text.chars().map(escaped).collect(),
        _ => Value::from(std::slice::from_ref(word)).to_string(),
    };
    words.iter().map(quoted).collect::<Vec<String>>().join(" ").into()
}

pub fn concat(lists: &[Value]) -> Value {
    let trimmed = lists.iter().map(|list| list.as_str().trim()).filter(|list| !list.is_empty());
    trimmed.collect::<Vec<_>>().join(" ").into()
}

fn part(list: &Value, first: &Value, last: &Value) -> Result<MoltList, molt::Exception> {
    let items = list.as_list()?;
    Ok(items[range(first, last, items.len())?].to_vec())
}

fn search(arguments: &[Value]) -> MoltResult {
    let (given, [list, pattern]) = options(arguments, &["-exact", "-glob"], 2)? else {
        return Err(error("lsearch takes one list and one pattern"));
    };
    for (item, at) in list.as_list()?.iter().zip(0_i64..) {
        if if given.contains(&"-exact") { item == pattern } else { matches(pattern, item)? } {
            return Ok(at.into());
        }
    }
    Ok((-1_i64).into())
}

fn sort(arguments: &[Value]) -> MoltResult {
    let (given, [list]) = options(arguments, &["-decreasing", "-increasing", "-integer", "-unique"], 1)? else {
        return Err(error("lsort takes one list"));
    };
    let mut items = list.to_list()?;
    if given.contains(&"-integer") {
        items.iter().try_for_each(|item| item.as_int().map(drop))?;
        items.sort_by_key(|item| item.as_int().ok());
    } else {
        items.sort_by(|a, b| a.as_str().cmp(b.as_str()));
    }
    if given.contains(&"-unique") {
        items.dedup();
    }
    if given.contains(&"-decreasing") {
        items.reverse();
    }
    Ok(items.into())
}
