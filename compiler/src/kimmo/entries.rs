//! Reads a file of lexical entries, in field-oriented standard format.

use rustc_hash::FxHashMap;

use super::cursor::{Cursor, Token, is_blank};
use super::files::Text;
use crate::diagnostic::Report;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Field {
    Item,
    Sublexicon,
    Alternation,
    Features,
    Gloss,
}

#[derive(Default)]
pub struct FieldCodes {
    pub fields: FxHashMap<String, Field>,
    /// The field that begins a record: the one that was declared first.
    pub marker: Option<Field>,
}

pub struct Record<'t> {
    pub span: Span,
    /// The lines of each field that is there.
    fields: [Option<Vec<Token<'t>>>; 5],
}

impl<'t> Record<'t> {
    pub fn words(&self, field: Field) -> impl Iterator<Item = Token<'t>> {
        self.fields[field as usize].iter().flatten().flat_map(|line| line.words())
    }

    /// The gloss keeps its inner spaces, and a line break in it is one space.
    pub fn gloss(&self) -> Option<String> {
        let lines = self.fields[Field::Gloss as usize].as_ref()?;
        Some(lines.iter().map(|line| line.text).collect::<Vec<_>>().join(" "))
    }
}

/// Fields whose codes are not declared are for other programs, and are passed over.
pub fn read<'t>(text: &'t Text, codes: &FieldCodes, comment: char, report: &mut Report) -> Vec<Record<'t>> {
    let mut cursor = Cursor::new(&text.contents, text.file, comment);
    let (mut records, mut current, mut has_fields) = (Vec::<Record<'t>>::new(), None, false);
    while let Some(mut line) = cursor.line() {
        let begins_line = text.contents[..line.span.start as usize].chars().next_back().is_none_or(|c| c == '\n');
        let marker = line.words().next().filter(|word| word.text.starts_with('\\'));
        let field = marker.and_then(|marker| codes.fields.get(&marker.text[1..])).copied();
        if let Some(marker) = marker.filter(|_| begins_line) {
            (current, has_fields) = (field, true);
            let Some(field) = field else { continue };
            if current == codes.marker {
                records.push(Record { span: line.span, fields: Default::default() });
            }
            let Some(record) = records.last_mut() else {
                report.warn(marker.span, "this field comes before the first record, and is passed over");
                continue;
            };
            if record.fields[field as usize].replace(Vec::new()).is_some() {
                report.warn(marker.span, format!("the entry has {} twice, and only the last counts", marker.text));
            }
            line = line.part(line.text[marker.text.len()..].trim_start_matches(is_blank));
        } else if field.is_some() {
            report.warn(
                line.span,
                "a field marker must be at the very start of its line, so this continues the field before",
            );
        } else if !std::mem::replace(&mut has_fields, true) {
            report.warn(line.span, "text before the first field is passed over; an included file has only entries");
        }
        let lines = current.zip(records.last_mut()).and_then(|(field, record)| record.fields[field as usize].as_mut());
        if let Some(lines) = lines.filter(|_| !line.text.is_empty()) {
            lines.push(line);
        }
    }
    records
}
