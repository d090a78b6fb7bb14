//! Reads a rules file: the alphabet, the subsets and the state tables, in either syntax.

use super::cursor::{Cursor, Read, Token};
use super::files::Text;
use crate::diagnostic::{Finding, Report, suggestion};
use crate::source::Span;

const KEYWORDS: [&str; 8] = ["COMMENT", "ALPHABET", "NULL", "ANY", "BOUNDARY", "SUBSET", "RULE", "END"];

pub struct Table<'t> {
    pub name: Token<'t>,
    pub width: usize,
    /// The lexical and the surface header of each column. A table from twolc has none.
    pub headers: Vec<[Token<'t>; 2]>,
    pub rows: Vec<Vec<u32>>,
    pub is_final: Vec<bool>,
}

/// A pair of a file from twolc, with its column in each table, from 0.
pub struct Aligned<'t> {
    pub pair: [Token<'t>; 2],
    pub columns: Vec<u32>,
}

#[derive(Default)]
pub struct RulesFile<'t> {
    pub start: Span,
    pub comment: char,
    pub alphabet: Option<Vec<Token<'t>>>,
    pub null: Option<Token<'t>>,
    pub any: Option<Token<'t>>,
    pub boundary: Option<Token<'t>>,
    pub subsets: Vec<(Token<'t>, Vec<Token<'t>>)>,
    pub tables: Vec<Table<'t>>,
    /// Only a file from twolc has it.
    pub alignment: Option<Vec<Aligned<'t>>>,
}

struct Reader<'t, 'r> {
    cursor: Cursor<'t>,
    file: RulesFile<'t>,
    report: &'r mut Report,
}

/// Reads on past an error, at the next keyword.
pub fn read<'t>(text: &'t Text, report: &mut Report) -> RulesFile<'t> {
    let cursor = Cursor::new(&text.contents, text.file, ';');
    let mut reader = Reader { cursor, file: RulesFile { start: cursor.here(), ..RulesFile::default() }, report };
    while let Some(keyword) = reader.cursor.token().filter(|token| token.text != "END") {
        if let Err(finding) = reader.declaration(keyword) {
            reader.report.add(finding);
            reader.cursor.list(&KEYWORDS);
        }
    }
    if reader.cursor.token_if(|text| text == "AUTOMATA").is_some() {
        reader.automata().unwrap_or_else(|finding| reader.report.add(finding));
    }
    RulesFile { comment: reader.cursor.comment, ..reader.file }
}

impl<'t> Reader<'t, '_> {
    fn argument(&mut self, wanted: &str) -> Read<Token<'t>> {
        self.cursor.token_if(|text| !KEYWORDS.contains(&text)).ok_or_else(|| self.cursor.expected(wanted))
    }

    /// The one character that a keyword declares.
    fn character(&mut self, keyword: Token<'t>) -> Read<Token<'t>> {
        let (name, comment) = (keyword.text, self.cursor.comment);
        let token = self.argument("").map_err(|_| {
            Finding::error(keyword.span, format!("{name} needs a character, and {comment} begins a comment already"))
        })?;
        let first = token.part(&token.text[..token.text.chars().next().map_or(0, char::len_utf8)]);
        if first.text != token.text {
            self.report.warn(token.span, format!("{name} is one character, so only {} counts", first.text));
        }
        Ok(first)
    }

    fn declaration(&mut self, keyword: Token<'t>) -> Read<()> {
        let is_repeated = match keyword.text {
            "COMMENT" => {
                self.cursor.comment = self.character(keyword)?.text.chars().next().unwrap_or(';');
                false
            }
            "ALPHABET" => self.file.alphabet.replace(self.cursor.list(&KEYWORDS)).is_some(),
            "NULL" | "ANY" | "BOUNDARY" => {
                let character = self.character(keyword)?;
                let declared = match keyword.text {
                    "NULL" => &mut self.file.null,
                    "ANY" => &mut self.file.any,
                    _ => &mut self.file.boundary,
                };
                declared.replace(character).is_some()
            }
            "SUBSET" => {
                let name = self.argument("the name of the subset")?;
                self.file.subsets.push((name, self.cursor.list(&KEYWORDS)));
                false
            }
            "RULE" => self.table(true).map(|()| false)?,
            other => {
                let advice = match (other.parse::<u32>(), self.file.tables.last()) {
                    (Ok(_), Some(table)) => format!("; the table before it declares only {} columns", table.width),
                    (_, Some(table)) if other.starts_with(|c: char| c.is_ascii_digit()) => {
                        format!("; the table before it declares only {} states", table.rows.len())
                    }
                    _ => suggestion(other, KEYWORDS),
                };
                return Err(Finding::error(
                    keyword.span,
                    format!("expected a keyword such as RULE, but found `{other}`{advice}"),
                ));
            }
        };
        if is_repeated {
            return Err(Finding::error(keyword.span, format!("{} can be declared only once", keyword.text)));
        }
        Ok(())
    }

    fn number(&mut self, range: std::ops::RangeInclusive<u32>, wanted: impl FnOnce() -> String) -> Read<u32> {
        let number =
            self.cursor.peek().and_then(|token| token.text.parse().ok()).filter(|number| range.contains(number));
        number.inspect(|_| _ = self.cursor.token()).ok_or_else(|| self.cursor.expected(&wanted()))
    }

    /// A name is on one line, between two of whatever character it begins with.
    fn name(&mut self) -> Read<Token<'t>> {
        let line = { self.cursor }.line().ok_or_else(|| self.cursor.expected("the name of the rule"))?;
        let mark = line.text.chars().next().unwrap_or('"');
        let Some((name, _)) = line.text[mark.len_utf8()..].split_once(mark) else {
            let message = format!("the name of a rule must end on its own line, with the {mark} that it begins with");
            self.cursor.line();
            return Err(Finding::error(line.span, message));
        };
        self.cursor.rest();
        Ok(Token { text: name.trim(), ..self.cursor.take(name.len() + 2 * mark.len_utf8()) })
    }

    fn headers(&mut self, width: usize) -> Read<Vec<[Token<'t>; 2]>> {
        let mut headers = Vec::new();
        while headers.len() < 2 * width {
            let is_header = |text: &str| !KEYWORDS.contains(&text) && !matches!(text, "1:" | "1.");
            headers.push(self.cursor.token_if(is_header).ok_or_else(|| {
                let (wanted, found) = (2 * width, headers.len());
                let message =
                    format!("the rule declares {width} columns, which need {wanted} headers, but has {found}");
                Finding::error(self.cursor.here(), message)
            })?);
        }
        Ok(headers.iter().zip(&headers[width..]).map(|(&lexical, &surface)| [lexical, surface]).collect())
    }

    /// Reads the label of a row, and says whether its state is final.
    fn label(&mut self, state: u32, width: usize) -> Read<bool> {
        let mut cursor = self.cursor;
        let number = cursor.token_until(|rest| rest.starts_with([':', '.'])).and_then(|token| token.text.parse().ok());
        let Some(mark) = cursor.token_if(|text| text.starts_with([':', '.'])).filter(|_| number == Some(state)) else {
            return Err(self.cursor.expected(&format!("`{state}:` or `{state}.` after {width} columns")));
        };
        if mark.text.len() > 1 {
            self.report
                .warn(mark.span, "what directly follows the mark of a state is passed over; put a space between");
        }
        self.cursor = cursor;
        Ok(mark.text.starts_with(':'))
    }

    fn table(&mut self, has_headers: bool) -> Read<()> {
        let name = self.name()?;
        let states = self.number(1..=u32::MAX, || "the number of states".into())?;
        let width = self.number(1..=u32::MAX, || "the number of columns".into())? as usize;
        let headers = if has_headers { self.headers(width)? } else { Vec::new() };
        let mut table = Table { name, width, headers, rows: Vec::new(), is_final: Vec::new() };
        for state in 1..=states {
            table.is_final.push(self.label(state, width)?);
            let cell = |column| {
                self.number(0..=states, || format!("a state from 0 to {states} in column {column} of {width}"))
            };
            table.rows.push((1..=width).map(cell).collect::<Read<_>>()?);
        }
        self.file.tables.push(table);
        Ok(())
    }

    /// The tables that twolc writes, which have no headers, and then the columns of each pair.
    fn automata(&mut self) -> Read<()> {
        self.file.alignment = Some(Vec::new());
        if let Some((name, _)) = self.file.subsets.first() {
            return Err(Finding::error(name.span, "a file with AUTOMATA can have no subsets"));
        } else if let Some(table) = self.file.tables.first() {
            return Err(Finding::error(table.name.span, "a file with AUTOMATA has all its tables after that keyword"));
        }
        while self.cursor.token_if(|text| text == "ALIGNMENT").is_none() {
            if self.cursor.peek().is_none_or(|token| token.text == "END") {
                return Err(self.cursor.expected("a table or ALIGNMENT"));
            }
            self.cursor.token_if(|text| text == "RULE");
            self.table(false)?;
        }
        let widths: Vec<u32> = self.file.tables.iter().map(|table| table.width as u32).collect();
        while let Some(lexical) = self.cursor.token().filter(|token| token.text != "END") {
            let pair = [lexical, self.argument("the surface symbol of the pair")?];
            let column = |(&width, table): (&u32, u32)| {
                Ok(self.number(1..=width, || format!("the pair's column in table {table}, from 1 to {width}"))? - 1)
            };
            let columns = widths.iter().zip(1..).map(column).collect::<Read<_>>()?;
            self.file.alignment.get_or_insert_default().push(Aligned { pair, columns });
        }
        Ok(())
    }
}
