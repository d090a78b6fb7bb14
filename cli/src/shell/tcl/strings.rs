//! Tcl's `string` command, and the indexes and patterns that lists share with it.

use std::cmp::Ordering;
use std::ops::Range;

use molt::{Exception, MoltResult, Value};

use super::command::{Command, error, options};
use super::evaluator::{Evaluator, check_length};

pub const COMMANDS: &[Command<Evaluator>] = &[
    Command::tcl("string cat ?STRINGS...?", |_, _, a| Ok(a.iter().map(Value::as_str).collect::<String>().into())),
    Command::tcl("string compare ?-nocase? A B", |_, _, a| Ok((compare(a)? as i64).into())),
    Command::tcl("string equal ?-nocase? A B", |_, _, a| Ok(compare(a)?.is_eq().into())),
    Command::tcl("string first PART STRING", |_, _, a| position(&a[1], a[1].as_str().find(a[0].as_str()))),
    Command::tcl("string index STRING INDEX", |_, _, a| substring(&a[0], &a[1], &a[1])),
    Command::tcl("string last PART STRING", |_, _, a| position(&a[1], a[1].as_str().rfind(a[0].as_str()))),
    Command::tcl("string length STRING", |_, _, a| position(&a[0], Some(a[0].as_str().len()))),
    Command::tcl("string map PAIRS STRING", |_, _, a| map(&a[0].as_list()?, a[1].as_str())),
    Command::tcl("string match ?-nocase? PATTERN STRING", |_, _, a| {
        let [pattern, text] = operands(a)?;
        Ok(matches(&pattern, &text)?.into())
    }),
    Command::tcl("string range STRING FIRST LAST", |_, _, a| substring(&a[0], &a[1], &a[2])),
    Command::tcl("string repeat STRING COUNT", |_, _, a| {
        let (text, count) = (a[0].as_str(), a[1].as_int()?.max(0) as usize);
        check_length(text.len().saturating_mul(count)).map(|()| text.repeat(count).into())
    }),
    Command::tcl("string tolower STRING", |_, _, a| Ok(a[0].as_str().to_lowercase().into())),
    Command::tcl("string toupper STRING", |_, _, a| Ok(a[0].as_str().to_uppercase().into())),
    Command::tcl("string trim STRING ?CHARACTERS?", |_, _, a| Ok(a[0].as_str().trim_matches(among(a.get(1))).into())),
    Command::tcl("string trimleft STRING ?CHARACTERS?", |_, _, a| {
        Ok(a[0].as_str().trim_start_matches(among(a.get(1))).into())
    }),
    Command::tcl("string trimright STRING ?CHARACTERS?", |_, _, a| {
        Ok(a[0].as_str().trim_end_matches(among(a.get(1))).into())
    }),
];

/// Tests for one of `characters`, or without them for white space.
pub fn among(characters: Option<&Value>) -> impl Fn(char) -> bool {
    move |c| characters.map_or(c.is_whitespace(), |characters| characters.as_str().contains(c))
}

pub fn matches(pattern: &Value, text: &Value) -> Result<bool, Exception> {
    let mut characters = pattern.as_str().chars();
    let mut translated = String::new();
    while let Some(next) = characters.next() {
        match next {
            '\\' => translated.extend(characters.next().map(|c| glob::Pattern::escape(&c.to_string()))),
            '*' if translated.ends_with('*') => {}
            _ => translated.push(next),
        }
    }
    let compiled =
        glob::Pattern::new(&translated).map_err(|fault| error(format!("bad pattern {pattern}: {}", fault.msg)));
    Ok(compiled?.matches(text.as_str()))
}

/// Reads `3`, `end` or `end-1`.
fn index(text: &Value, length: usize) -> Result<i64, Exception> {
    let (base, offset) = text.as_str().strip_prefix("end").map_or((0, text.as_str()), |rest| (length as i64 - 1, rest));
    let offset = if text.as_str() == "end" { Ok(0) } else { offset.parse::<i64>() };
    offset.map(|offset| base.saturating_add(offset)).map_err(|_| error(format!("bad index \"{text}\"")))
}

/// The part of `0..length` from the index `first` to `last`.
pub fn range(first: &Value, last: &Value, length: usize) -> Result<Range<usize>, Exception> {
    let start = index(first, length)?.clamp(0, length as i64);
    Ok(start as usize..index(last, length)?.saturating_add(1).clamp(start, length as i64) as usize)
}

fn substring(text: &Value, first: &Value, last: &Value) -> MoltResult {
    let characters: Vec<char> = text.as_str().chars().collect();
    Ok(characters[range(first, last, characters.len())?].iter().collect::<String>().into())
}

/// A byte offset in characters, or -1.
fn position(text: &Value, at: Option<usize>) -> MoltResult {
    Ok(at.map_or(-1, |at| text.as_str()[..at].chars().count() as i64).into())
}

/// The last two arguments, in lower case after `-nocase`.
fn operands(arguments: &[Value]) -> Result<[Value; 2], Exception> {
    let (given, [a, b]) = options(arguments, &["-nocase"], 2)? else { return Err(error("the only option is -nocase")) };
    Ok([a, b].map(|text| if given.contains(&"-nocase") { text.as_str().to_lowercase().into() } else { text.clone() }))
}

fn compare(arguments: &[Value]) -> Result<Ordering, Exception> {
    operands(arguments).map(|[a, b]| a.as_str().cmp(b.as_str()))
}

fn map(pairs: &[Value], mut rest: &str) -> MoltResult {
    let (pairs, []) = pairs.as_chunks::<2>() else { return Err(error("the last string to map has no replacement")) };
    let mut mapped = String::new();
    while let Some(next) = rest.chars().next() {
        let (own, pairs) = (&rest[..next.len_utf8()], pairs.iter().map(|[old, new]| (old.as_str(), new.as_str())));
        let (old, new) =
            pairs.into_iter().find(|(old, _)| !old.is_empty() && rest.starts_with(old)).unwrap_or((own, own));
        mapped.push_str(new);
        check_length(mapped.len())?;
        rest = &rest[old.len()..];
    }
    Ok(mapped.into())
}
